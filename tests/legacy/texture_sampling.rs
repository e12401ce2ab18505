//! How textures are read: sections 3.8.7 to 3.8.14.

use inkstage::backend::{Card, Error, Feature};
use inkstage::legacy::gl;

use crate::texture_rig::{FLAT, Rig, assert_near, card, everywhere};

const WHOLE: [f32; 2] = [0.0, 1.0];

/// Levels of 32 texels down to 1, each of one grey: 10, 20 and so on. The whole of it across eight
/// pixels has a level of detail of 2.
fn ladder(rig: &mut Rig) {
    (0..6).for_each(|at| rig.row(at, gl::LUMINANCE, &vec![10 * (at as u8 + 1); 32 >> at]));
    rig.set(gl::TEXTURE_MIN_FILTER, gl::NEAREST_MIPMAP_NEAREST);
}

#[test]
fn clamp_takes_half_of_the_border_and_clamp_to_border_all_of_it() {
    everywhere(|rig| {
        rig.row(0, gl::INTENSITY, &[200, 200]);
        rig.filter(FLAT, gl::LINEAR);
        // An intensity's border is its red, in alpha too.
        rig.set(gl::TEXTURE_BORDER_COLOR, [40.0 / 255.0, 1.0, 1.0, 1.0]);
        // Pixel centres are at -0.75, -0.25, 0.25 and so on texels.
        let modes = [
            (gl::CLAMP_TO_EDGE, [200; 8]),
            (gl::CLAMP, [120, 120, 160, 200, 200, 160, 120, 120]),
            (gl::CLAMP_TO_BORDER, [40, 80, 160, 200, 200, 160, 80, 40]),
        ];
        for (mode, expected) in modes {
            rig.set(gl::TEXTURE_WRAP_S, mode);
            assert_near(&rig.reds([-0.5, 1.5], 0.0), expected);
            assert_near(&rig.channel(0, 3), expected);
        }
        rig.set(gl::TEXTURE_WRAP_S, gl::CLAMP);
        rig.filter(FLAT, gl::NEAREST);
        assert_eq!(rig.reds([-0.5, 1.5], 0.0), [200; 8]);
    });
}

#[test]
fn levels_limits_and_biases_choose_the_mip_level() {
    everywhere(|rig| {
        ladder(rig);
        assert_eq!(rig.reds(WHOLE, 0.0), [30; 8]);
        let changes = [
            (gl::TEXTURE_MAX_LEVEL, 1.0, 1000.0, 20),
            (gl::TEXTURE_BASE_LEVEL, 3.0, 0.0, 40),
            (gl::TEXTURE_MIN_LOD, 4.0, -1000.0, 50),
            (gl::TEXTURE_MAX_LOD, 1.0, 1000.0, 20),
            (gl::TEXTURE_LOD_BIAS, 1.0, 0.0, 40),
        ];
        for (name, value, initial, grey) in changes {
            rig.set(name, value);
            assert_eq!(rig.reds(WHOLE, 0.0), [grey; 8], "{name:#x}");
            rig.set(name, initial);
        }
        rig.set(gl::TEXTURE_LOD_BIAS, -1.0);
        rig.gl.tex_env(gl::TEXTURE_FILTER_CONTROL, gl::TEXTURE_LOD_BIAS, 3.0);
        assert_eq!(rig.reds(WHOLE, 0.0), [50; 8]);
    });
}

#[test]
fn a_3d_texture_comes_before_a_2d_one_and_wraps_along_r() {
    everywhere(|rig| {
        rig.row(0, gl::LUMINANCE, &[99]);
        let (target, grey, kind) = (gl::TEXTURE_3D, gl::LUMINANCE, gl::UNSIGNED_BYTE);
        rig.gl.tex_image_3d(target, 0, grey, 2, 1, 2, 0, grey, kind, Some(&[1, 2, 3, 4]));
        rig.filter(target, gl::NEAREST);
        rig.gl.enable(target);
        assert_eq!(rig.reds(WHOLE, 1.25), [1, 1, 1, 1, 2, 2, 2, 2]);
        rig.gl.tex_parameter(target, gl::TEXTURE_WRAP_R, gl::CLAMP_TO_EDGE);
        rig.gl.tex_sub_image_3d(target, 0, 1, 0, 1, 1, 1, 1, grey, kind, &[9]);
        assert_eq!(rig.reds(WHOLE, 1.25), [3, 3, 3, 3, 9, 9, 9, 9]);
    });
}

#[test]
fn depths_are_read_or_compared_in_the_depth_texture_mode() {
    everywhere(|rig| {
        let (depth, kind) = (gl::DEPTH_COMPONENT, gl::UNSIGNED_BYTE);
        rig.gl.tex_image_2d(FLAT, 0, depth, 2, 1, 0, depth, kind, Some(&[51, 204]));
        assert_eq!(rig.reds(WHOLE, 0.5), [51, 51, 51, 51, 204, 204, 204, 204]);
        rig.set(gl::TEXTURE_COMPARE_MODE, gl::COMPARE_R_TO_TEXTURE);
        assert_eq!(rig.reds(WHOLE, 0.5), [0, 0, 0, 0, 255, 255, 255, 255]);
        rig.set(gl::TEXTURE_COMPARE_FUNC, gl::GREATER);
        rig.set(gl::DEPTH_TEXTURE_MODE, gl::ALPHA);
        assert_eq!(rig.reds(WHOLE, 0.5), [255; 8]);
        assert_eq!(rig.channel(0, 3), [255, 255, 255, 255, 0, 0, 0, 0]);
    });
}

#[test]
fn a_stage_that_reads_a_disabled_unit_does_nothing_but_lend_its_texture() {
    everywhere(|rig| {
        let replace = |rig: &mut Rig, source: u32| {
            rig.gl.tex_env(gl::TEXTURE_ENV, gl::TEXTURE_ENV_MODE, gl::COMBINE);
            rig.gl.tex_env(gl::TEXTURE_ENV, gl::COMBINE_RGB, gl::REPLACE);
            rig.gl.tex_env(gl::TEXTURE_ENV, gl::SOURCE0_RGB, source);
        };
        rig.row(0, gl::LUMINANCE, &[70]);
        replace(rig, gl::TEXTURE3);
        assert_eq!(rig.reds(WHOLE, 0.0), [255; 8]);
        rig.gl.active_texture(gl::TEXTURE1);
        rig.row(0, gl::LUMINANCE, &[0]);
        rig.gl.enable(FLAT);
        replace(rig, gl::TEXTURE0);
        assert_eq!(rig.reds(WHOLE, 0.0), [70; 8]);
    });
}

#[test]
fn an_old_card_draws_the_nearest_thing_and_names_what_it_lacks() {
    let lacks = [
        (gl::TEXTURE_WRAP_S, gl::CLAMP_TO_BORDER, Feature::ClampToBorder),
        (gl::TEXTURE_WRAP_S, gl::MIRRORED_REPEAT, Feature::MirroredRepeat),
        (gl::TEXTURE_MIN_LOD, 1, Feature::TextureLod),
        (gl::TEXTURE_LOD_BIAS, 1, Feature::LodBias),
    ];
    for (name, value, lack) in lacks {
        let mut rig = Rig::new(card(Card::Gdi));
        ladder(&mut rig);
        rig.set(name, value);
        rig.strip(0, WHOLE, 0.0);
        assert!(matches!(rig.flush(), Err(Error::Missing { feature, .. }) if feature == lack));
        assert_eq!(rig.channel(0, 0), [30; 8]);
    }
}

#[test]
fn a_card_without_depth_textures_draws_the_depths_as_greys_and_says_so() {
    let (mut rig, depth) = (Rig::new(card(Card::GeForce2)), gl::DEPTH_COMPONENT);
    rig.gl.tex_image_2d(FLAT, 0, depth, 1, 1, 0, depth, gl::UNSIGNED_BYTE, Some(&[51]));
    rig.set(gl::TEXTURE_COMPARE_MODE, gl::COMPARE_R_TO_TEXTURE);
    rig.strip(0, WHOLE, 0.5);
    assert!(matches!(rig.flush(), Err(Error::Missing { feature: Feature::DepthTexture, .. })));
    assert_eq!(rig.channel(0, 0), [51; 8]);
}

#[test]
fn gl_1_1_reads_from_a_base_level_and_resamples_odd_sizes() {
    let mut rig = Rig::new(card(Card::Gdi));
    ladder(&mut rig);
    rig.set(gl::TEXTURE_BASE_LEVEL, 3);
    assert_eq!(rig.reds(WHOLE, 0.0), [40; 8]);
    rig.set(gl::TEXTURE_BASE_LEVEL, 0);
    assert_eq!(rig.reds(WHOLE, 0.0), [30; 8]);
    rig.filter(FLAT, gl::NEAREST);
    rig.row(0, gl::LUMINANCE, &[0, 80, 160]);
    // Centres at 0.375, 1.125, 1.875 and 2.625 texels.
    assert_eq!(rig.reds(WHOLE, 0.0), [0, 0, 50, 50, 110, 110, 160, 160]);
    assert_eq!(rig.image(FLAT, 0, gl::RED), [0, 80, 160]);
}
