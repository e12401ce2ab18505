//! Making, changing, copying and reading images: sections 3.8.1, 3.8.2 and 6.1.4.

use inkstage::backend::Card;
use inkstage::legacy::{Legacy, gl};

use crate::heap::{ALLOCATIONS, BYTES};
use crate::texture_rig::{FLAT, Rig, card, everywhere};

const WHOLE: [f32; 2] = [0.0, 1.0];
const RAMP: [u8; 8] = [10, 30, 50, 70, 90, 110, 130, 150];
const BYTE: u32 = gl::UNSIGNED_BYTE;

/// Draws the ramp in row 7, and leaves a new texture bound.
fn draw_ramp(rig: &mut Rig) {
    rig.row(0, gl::RGB, &RAMP);
    rig.strip(7, WHOLE, 0.0);
    rig.gl.bind_texture(FLAT, 2);
    rig.filter(FLAT, gl::NEAREST);
}

#[test]
fn each_draw_of_a_flush_sees_the_texels_of_its_own_moment() {
    everywhere(|rig| {
        rig.row(0, gl::LUMINANCE_ALPHA, &[1, 2, 3, 4]);
        rig.strip(0, WHOLE, 0.0);
        rig.patch(1, &[7, 8]);
        rig.strip(1, WHOLE, 0.0);
        rig.row(0, gl::RGB, &[5, 6]);
        rig.strip(2, WHOLE, 0.0);
        rig.gl.delete_textures(&[1]);
        assert_eq!(rig.channel(0, 0), [1, 1, 2, 2, 3, 3, 4, 4]);
        assert_eq!(rig.channel(1, 0), [1, 1, 7, 7, 8, 8, 4, 4]);
        assert_eq!(rig.channel(2, 0), [5, 5, 5, 5, 6, 6, 6, 6]);
    });
}

#[test]
fn discard_keeps_changes_to_texels() {
    let mut rig = Rig::new(card(Card::Gdi));
    rig.row(0, gl::RGB, &[1, 2]);
    rig.strip(0, WHOLE, 0.0);
    rig.patch(0, &[9]);
    rig.gl.discard();
    assert_eq!(rig.reds(WHOLE, 0.0), [9, 9, 9, 9, 2, 2, 2, 2]);
}

#[test]
fn a_copy_can_be_drawn_with_changed_and_read_back() {
    everywhere(|rig| {
        draw_ramp(rig);
        for internal in [gl::RGBA, gl::RGB, gl::LUMINANCE_ALPHA, gl::INTENSITY] {
            rig.gl.copy_tex_image_2d(FLAT, 0, internal, 4, 7, 4, 1, 0);
            assert_eq!(rig.reds(WHOLE, 0.0), [90, 90, 110, 110, 130, 130, 150, 150]);
            rig.patch(0, &[1, 2]);
            // The first of these pixels is outside the window.
            rig.gl.copy_tex_sub_image_2d(FLAT, 0, 1, 0, -1, 7, 2, 1);
            assert_eq!(rig.reds(WHOLE, 0.0), [1, 1, 2, 2, 10, 10, 150, 150]);
            assert_eq!(rig.image(FLAT, 0, gl::RED), [1, 2, 10, 150]);
        }
    });
}

#[test]
fn a_copy_goes_through_pixel_transfer_and_generates_mipmaps() {
    everywhere(|rig| {
        draw_ramp(rig);
        rig.set(gl::GENERATE_MIPMAP, true);
        rig.gl.copy_tex_image_2d(FLAT, 0, gl::RGB, 0, 7, 4, 1, 0);
        assert_eq!(rig.image(FLAT, 1, gl::RED), [20, 60]);
        rig.gl.pixel_transfer(gl::RED_SCALE, 2.0);
        rig.gl.copy_tex_sub_image_2d(FLAT, 0, 0, 0, 0, 7, 2, 1);
        assert_eq!(rig.image(FLAT, 0, gl::RED), [20, 60, 50, 70]);
        assert_eq!(rig.image(FLAT, 2, gl::RED), [50]);
    });
}

#[test]
fn depths_are_copied_from_the_depth_buffer() {
    let mut rig = Rig::new(card(Card::I915));
    rig.gl.clear_depth(0.4);
    rig.gl.clear(gl::DEPTH_BUFFER_BIT);
    rig.gl.copy_tex_image_2d(FLAT, 0, gl::DEPTH_COMPONENT24, 0, 0, 2, 1, 0);
    assert_eq!(rig.reds(WHOLE, 0.0), [102; 8]);
    assert_eq!(rig.image(FLAT, 0, gl::DEPTH_COMPONENT), [102; 2]);
}

#[test]
fn each_base_format_reads_back_as_table_6_1_says() {
    let mut rig = Rig::new(card(Card::Gdi));
    let formats = [
        (gl::COMPRESSED_ALPHA, [0, 0, 0, 4]),
        (gl::LUMINANCE12, [1, 0, 0, 255]),
        (2, [1, 0, 0, 4]),
        (gl::INTENSITY8, [1, 0, 0, 255]),
        (gl::R3_G3_B2, [1, 2, 3, 255]),
        (gl::RGBA, [1, 2, 3, 4]),
    ];
    for (internal, expected) in formats {
        rig.gl.tex_image_2d(FLAT, 0, internal, 1, 1, 0, gl::RGBA, BYTE, Some(&[1, 2, 3, 4]));
        assert_eq!(rig.image(FLAT, 0, gl::RGBA), expected);
        assert_eq!(rig.image(FLAT, 0, gl::LUMINANCE), [expected[0]]);
    }
}

#[test]
fn a_border_counts_in_sizes_and_offsets_and_is_not_drawn() {
    let mut rig = Rig::new(card(Card::Gdi));
    let texels = [9, 9, 9, 9, 9, 1, 2, 9, 9, 9, 9, 9];
    rig.gl.tex_image_2d(FLAT, 0, gl::RGB, 4, 3, 1, gl::LUMINANCE, BYTE, Some(&texels));
    rig.patch(-1, &[8, 5]);
    assert_eq!(rig.reds(WHOLE, 0.0), [5, 5, 5, 5, 2, 2, 2, 2]);
    let names = [gl::TEXTURE_WIDTH, gl::TEXTURE_HEIGHT, gl::TEXTURE_DEPTH, gl::TEXTURE_BORDER];
    assert_eq!(names.map(|name| rig.gl.get_tex_level_parameter(FLAT, 0, name)), [4, 3, 1, 1]);
}

#[test]
fn a_proxy_answers_for_the_cards_limit_with_no_error() {
    let (mut gl, proxy) = (Rig::new(card(Card::Voodoo3)).gl, gl::PROXY_TEXTURE_2D);
    assert_eq!(Vec::from_iter(gl.query(gl::MAX_TEXTURE_SIZE).integers()), [256]);
    for (level, side, width) in [(0, 256, 256), (0, 512, 0), (1, 256, 0)] {
        gl.tex_image_2d(proxy, level, gl::RGB, side, side, 0, gl::RGB, BYTE, None);
        assert_eq!(gl.get_tex_level_parameter(proxy, level, gl::TEXTURE_WIDTH), width);
    }
    assert_eq!(gl.get_error(), gl::NO_ERROR);
    gl.tex_image_2d(FLAT, 0, gl::RGB, 512, 512, 0, gl::RGB, BYTE, None);
    assert_eq!(gl.get_error(), gl::INVALID_VALUE);
}

#[test]
fn refused_calls_have_gls_errors_and_change_nothing() {
    use gl::{DEPTH_COMPONENT, INVALID_ENUM, INVALID_OPERATION, INVALID_VALUE, RGB, TEXTURE_3D};
    type Call = fn(&mut Legacy);
    let calls: [(u32, Call); 10] = [
        (INVALID_VALUE, |gl| gl.tex_image_2d(FLAT, 0, RGB, 1, 1, 1, RGB, BYTE, None)),
        (INVALID_VALUE, |gl| gl.tex_image_2d(FLAT, 0, RGB, i32::MAX, 1, 0, RGB, BYTE, None)),
        (INVALID_OPERATION, |gl| {
            gl.tex_image_2d(FLAT, 0, DEPTH_COMPONENT, 1, 1, 0, RGB, BYTE, None)
        }),
        (INVALID_OPERATION, |gl| gl.tex_image_2d(FLAT, 0, RGB, 1, 1, 0, RGB, BYTE, Some(&[0]))),
        (INVALID_ENUM, |gl| gl.tex_image_2d(TEXTURE_3D, 0, RGB, 1, 1, 0, RGB, BYTE, None)),
        (gl::OUT_OF_MEMORY, |gl| {
            gl.tex_image_3d(TEXTURE_3D, 0, RGB, 2048, 2048, 2048, 0, RGB, BYTE, None)
        }),
        (INVALID_VALUE, |gl| gl.tex_sub_image_2d(FLAT, 0, i32::MAX, 0, 1, 1, RGB, BYTE, &[0; 3])),
        (INVALID_OPERATION, |gl| gl.copy_tex_sub_image_2d(FLAT, 1, 0, 0, 0, 0, 1, 1)),
        (INVALID_ENUM, |gl| gl.copy_tex_image_2d(gl::PROXY_TEXTURE_2D, 0, RGB, 0, 0, 1, 1, 0)),
        (INVALID_VALUE, |gl| gl.tex_parameter(FLAT, gl::TEXTURE_BASE_LEVEL, -1)),
    ];
    let mut gl = Legacy::new(1, 1);
    gl.tex_image_2d(FLAT, 0, RGB, 2, 2, 0, RGB, BYTE, None);
    for (index, (error, call)) in calls.into_iter().enumerate() {
        call(&mut gl);
        assert_eq!(gl.get_error(), error, "call {index}");
        assert_eq!(gl.get_tex_level_parameter(FLAT, 0, gl::TEXTURE_WIDTH), 2);
    }
}

#[test]
fn contexts_share_named_textures_and_not_the_default_ones() {
    let mut rig = Rig::new(card(Card::Gdi));
    rig.row(0, gl::RGB, &RAMP);
    rig.gl.bind_texture(FLAT, 0);
    rig.row(0, gl::RGB, &[1]);
    rig.gl = rig.gl.sharing(8, 8);
    rig.gl.enable(FLAT);
    assert_eq!(rig.reds(WHOLE, 0.0), [255; 8]);
    rig.gl.bind_texture(FLAT, 1);
    assert_eq!(rig.reds(WHOLE, 0.0), RAMP);
}

#[test]
fn small_changes_to_a_large_texture_take_little_memory_and_binding_none() {
    everywhere(|rig| {
        rig.gl.tex_image_2d(FLAT, 0, gl::RGBA, 1024, 1024, 0, gl::RGBA, BYTE, None);
        let taken = |rig: &mut Rig, change: &dyn Fn(&mut Rig, i32)| {
            [(); 2].map(|()| {
                let before = (ALLOCATIONS.get(), BYTES.get());
                for index in 0..4 {
                    change(rig, index);
                    rig.strip(0, WHOLE, 0.0);
                }
                rig.flush().unwrap();
                (ALLOCATIONS.get() - before.0, BYTES.get().wrapping_sub(before.1))
            })[1]
        };
        assert!(taken(rig, &|rig, x| rig.patch(x, &RAMP)).1 < 4096);
        let wraps = [gl::REPEAT, gl::CLAMP_TO_EDGE];
        assert_eq!(
            taken(rig, &|rig, at| rig.set(gl::TEXTURE_WRAP_S, wraps[at as usize % 2])),
            (0, 0)
        );
        assert_eq!(taken(rig, &|rig, at| rig.gl.bind_texture(FLAT, at as u32 % 2)), (0, 0));
    });
}
