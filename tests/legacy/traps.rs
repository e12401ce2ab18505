//! The traps of the specifications and the faults of other emulators, met through legacy calls.
//! Each listing must match the driver's own GL 1.x, and the value that the specification gives.

use inkstage::backend::{Api, Rect};
use inkstage::legacy::{Incomplete, Legacy, Note, gl};

use crate::drivers::{LATEST, on_softpipe};
use crate::rig::context;
use crate::twin::{Twin, same_picture};

/// Makes `unit` active, with a complete texture of one texel and these settings.
fn stage(gl: &mut Twin, unit: u32, format: u32, texel: [u8; 4], settings: &[(u32, u32)]) {
    gl.active_texture(gl::TEXTURE0 + unit);
    gl.bind_texture(gl::TEXTURE_2D, unit + 1);
    gl.tex_image(gl::TEXTURE_2D, 0, format, [1, 1], gl::RGBA, gl::UNSIGNED_BYTE, &texel);
    gl.enable(gl::TEXTURE_2D);
    settings.iter().for_each(|&(name, value)| gl.tex_env(gl::TEXTURE_ENV, name, value));
}

const MODE: u32 = gl::TEXTURE_ENV_MODE;
const COMBINE: (u32, u32) = (MODE, gl::COMBINE);
const INVERT: [(u32, u32); 4] = [
    COMBINE,
    (gl::COMBINE_RGB, gl::REPLACE),
    (gl::SOURCE0_RGB, gl::PREVIOUS),
    (gl::OPERAND0_RGB, gl::ONE_MINUS_SRC_COLOR),
];

/// Fills the window with the colour (0.2, 0.4, 0.6, 0.8), in the state that `prepare` leaves.
#[track_caller]
fn fills(expected: [u8; 4], prepare: impl Fn(&mut Twin)) {
    let found = same_picture(|gl| {
        gl.color([0.2, 0.4, 0.6, 0.8]);
        prepare(gl);
        gl.rect(-1.0, -1.0, 1.0, 1.0);
    });
    assert!((0..4).all(|c| found[c].abs_diff(expected[c]) <= 1), "{found:?} is not {expected:?}");
}

const UNTOUCHED: [u8; 4] = [51, 102, 153, 204];

#[test]
fn disabled_unit_skips_its_stage_even_if_it_reads_no_texture() {
    fills([204, 153, 102, 204], |gl| stage(gl, 1, gl::RGB, [0; 4], &INVERT));
    fills(UNTOUCHED, |gl| {
        stage(gl, 1, gl::RGB, [0; 4], &INVERT);
        gl.disable(gl::TEXTURE_2D);
        assert_eq!(gl.front.explain(), [Note::Disabled(1)]);
    });
}

#[test]
fn texture_without_mipmaps_skips_its_stage_under_the_default_filter() {
    fills(UNTOUCHED, |gl| {
        stage(gl, 0, gl::RGB, [0; 4], &INVERT);
        gl.tex_image(gl::TEXTURE_2D, 0, gl::RGB, [2, 2], gl::RGBA, gl::UNSIGNED_BYTE, &[0; 16]);
        let why = Incomplete::MissingLevel(1);
        assert!(matches!(gl.front.explain()[..], [Note::Incomplete { why: it, .. }] if it == why));
    });
}

#[test]
fn mip_level_of_another_size_or_format_skips_the_stage() {
    for (format, size) in [(gl::RGBA, [1, 1]), (gl::RGB, [2, 1])] {
        fills(UNTOUCHED, |gl| {
            stage(gl, 0, gl::RGB, [0; 4], &[]);
            gl.tex_image(gl::TEXTURE_2D, 0, gl::RGB, [2, 2], gl::RGBA, gl::UNSIGNED_BYTE, &[0; 16]);
            gl.tex_image(gl::TEXTURE_2D, 1, format, size, gl::RGBA, gl::UNSIGNED_BYTE, &[0; 8]);
        });
    }
}

#[test]
fn crossbar_names_units_and_not_stages() {
    fills([10, 20, 30, 204], |gl| {
        stage(gl, 2, gl::RGB, [10, 20, 30, 0], &[]);
        stage(gl, 3, gl::RGB, [99; 4], &[]);
        stage(gl, 5, gl::RGB, [200; 4], &INVERT[..2]);
        gl.tex_env(gl::TEXTURE_ENV, gl::SOURCE0_RGB, gl::TEXTURE2);
    });
}

#[test]
fn crossbar_to_a_disabled_unit_is_drawn_and_explained() {
    let mut gl = Legacy::new(1, 1);
    gl.tex_image_2d(gl::TEXTURE_2D, 0, gl::RGB, 1, 1, 0, gl::RGB, gl::UNSIGNED_BYTE, None);
    gl.enable(gl::TEXTURE_2D);
    gl.tex_env(gl::TEXTURE_ENV, MODE, gl::COMBINE);
    gl.tex_env(gl::TEXTURE_ENV, gl::SOURCE1_RGB, gl::TEXTURE3);
    gl.rect(0.0, 0.0, 1.0, 1.0);
    assert_eq!((gl.get_error(), gl.batches().len()), (gl::NO_ERROR, 1));
    assert!(matches!(gl.explain()[..], [Note::Crossbar { unit: 0, reads: 3, .. }]));
}

#[test]
fn default_sources_are_texture_previous_and_the_alpha_of_the_constant() {
    // 0.25 of white and 0.75 of the colour
    fills([102, 140, 179, 204], |gl| {
        stage(gl, 0, gl::RGB, [255; 4], &[COMBINE, (gl::COMBINE_RGB, gl::INTERPOLATE)]);
        gl.tex_env(gl::TEXTURE_ENV, gl::TEXTURE_ENV_COLOR, [1.0, 1.0, 1.0, 0.25]);
    });
}

#[test]
fn dot3_is_a_dot_product_that_only_arb_scales_and_that_rgba_writes_to_alpha() {
    // 4 (0.2 - 0.5) (0.4 - 0.5), and nothing from the channels that hold a half
    let forms = [
        (gl::DOT3_RGB, [61, 61, 61, 204]),
        (gl::DOT3_RGB_EXT, [31, 31, 31, 204]),
        (gl::DOT3_RGBA_EXT, [31; 4]),
    ];
    for (form, expected) in forms {
        fills(expected, |gl| {
            let settings = [COMBINE, (gl::COMBINE_RGB, form), (gl::RGB_SCALE, 2)];
            stage(gl, 0, gl::RGB, [102, 0, 0, 0], &settings);
            gl.color([0.2, 0.5, 0.5, 0.8]);
        });
    }
}

#[test]
fn alpha_texture_keeps_the_colour_but_reads_as_black_under_combine() {
    let texel = [9, 9, 9, 51];
    fills([51, 102, 153, 51], |gl| stage(gl, 0, gl::ALPHA, texel, &[(MODE, gl::REPLACE)]));
    fills([51, 102, 153, 41], |gl| stage(gl, 0, gl::ALPHA, texel, &[]));
    fills([0, 0, 0, 41], |gl| stage(gl, 0, gl::ALPHA, texel, &INVERT[..2]));
}

#[test]
fn combine3_multiplies_its_first_and_third_argument() {
    // 0.2 * 0.5 + the colour
    fills([77, 128, 179, 204], |gl| {
        stage(gl, 0, gl::RGB, [51; 4], &[COMBINE, (gl::COMBINE_RGB, gl::MODULATE_ADD_ATI)]);
        gl.tex_env(gl::TEXTURE_ENV, gl::TEXTURE_ENV_COLOR, [0.0, 0.0, 0.0, 0.5]);
    });
}

#[test]
fn combine4_sums_two_products() {
    // 0.2 * the colour + 0.4 * (1 - 0)
    fills([112, 122, 133, 143], |gl| {
        let sums =
            [(MODE, gl::COMBINE4_NV), (gl::COMBINE_RGB, gl::ADD), (gl::COMBINE_ALPHA, gl::ADD)];
        // These are the extension's defaults, which Mesa does not start with.
        let fourth = [
            (gl::SOURCE3_RGB_NV, gl::ZERO),
            (gl::SOURCE3_ALPHA_NV, gl::ZERO),
            (gl::OPERAND3_RGB_NV, gl::ONE_MINUS_SRC_COLOR),
            (gl::OPERAND3_ALPHA_NV, gl::ONE_MINUS_SRC_ALPHA),
        ];
        for (name, value) in fourth {
            assert_eq!(gl.front.get_tex_env(gl::TEXTURE_ENV, name), [value as f32]);
        }
        stage(gl, 0, gl::RGBA, [51; 4], &[&sums[..], &fourth].concat());
        gl.tex_env(gl::TEXTURE_ENV, gl::TEXTURE_ENV_COLOR, [0.0, 0.0, 0.0, 0.4]);
    });
}

#[test]
fn blend_mode_multiplies_the_alphas() {
    fills([0, 102, 153, 41], |gl| stage(gl, 0, gl::RGBA, [255, 0, 0, 51], &[(MODE, gl::BLEND)]));
}

#[test]
fn stage_can_read_its_texture_twice() {
    fills([41, 41, 41, 204], |gl| {
        stage(gl, 0, gl::RGB, [102; 4], &[COMBINE, (gl::SOURCE1_RGB, gl::TEXTURE)]);
    });
}

#[test]
fn every_stage_clamps() {
    fills([128, 128, 128, 255], |gl| {
        gl.color([0.75, 0.75, 0.75, 1.0]);
        stage(gl, 0, gl::RGB, [191; 4], &[(MODE, gl::ADD)]);
        stage(gl, 1, gl::RGB, [128; 4], &[]);
    });
}

#[test]
fn alpha_takes_its_own_scale() {
    fills([41, 82, 122, 82], |gl| {
        stage(gl, 0, gl::RGBA, [51; 4], &[COMBINE, (gl::RGB_SCALE, 4), (gl::ALPHA_SCALE, 2)]);
    });
}

/// Light 0 alone, on a material whose only colour is a white `part`.
fn light(gl: &mut Twin, part: u32) {
    gl.enable(gl::LIGHTING);
    gl.enable(gl::LIGHT0);
    gl.material(gl::FRONT, gl::AMBIENT_AND_DIFFUSE, [0.0, 0.0, 0.0, 1.0]);
    gl.material(gl::FRONT, part, [1.0; 4]);
}

#[test]
fn directional_light_is_normalised() {
    fills([204, 204, 204, 255], |gl| {
        light(gl, gl::DIFFUSE);
        gl.light(gl::LIGHT0, gl::POSITION, [0.0, 3.0, 4.0, 0.0]);
    });
}

#[test]
fn lighting_is_done_at_the_vertices() {
    // The light is straight above the middle, but each corner sees it at a cosine of 1 / sqrt(3).
    fills([147, 147, 147, 255], |gl| {
        light(gl, gl::DIFFUSE);
        gl.light(gl::LIGHT0, gl::POSITION, [0.0, 0.0, 1.0, 1.0]);
    });
}

#[test]
fn position_and_spot_direction_are_fixed_in_eye_space_when_set() {
    fills([255; 4], |gl| {
        light(gl, gl::DIFFUSE);
        gl.light(gl::LIGHT0, gl::SPOT_CUTOFF, 10.0);
        gl.rotate(90.0, 0.0, 1.0, 0.0);
        gl.light(gl::LIGHT0, gl::POSITION, [-100.0, 0.0, 0.0, 1.0]);
        gl.light(gl::LIGHT0, gl::SPOT_DIRECTION, [1.0, 0.0, 0.0, 0.0]);
        gl.load_identity();
    });
}

#[test]
fn clip_plane_is_fixed_in_eye_space_when_set() {
    fills(UNTOUCHED, |gl| {
        gl.translate(-0.75, 0.0, 0.0);
        gl.clip_plane(gl::CLIP_PLANE3, [1.0, 0.0, 0.0, -0.5]);
        gl.enable(gl::CLIP_PLANE3);
        gl.load_identity();
    });
}

#[test]
fn colour_stays_in_the_material_when_tracking_stops() {
    // The colour times the light of 1 and the ambient of 0.2
    fills([61, 122, 184, 204], |gl| {
        gl.enable(gl::LIGHTING);
        gl.enable(gl::LIGHT0);
        gl.enable(gl::COLOR_MATERIAL);
        gl.material(gl::FRONT, gl::DIFFUSE, [1.0; 4]);
        gl.disable(gl::COLOR_MATERIAL);
        gl.color([1.0; 4]);
        gl.get_material(gl::FRONT, gl::DIFFUSE);
    });
}

/// Shows the texel at s, of four that are 0, 85, 170 and 255.
fn ramp(gl: &mut Twin) {
    stage(gl, 0, gl::RGB, [0; 4], &[(MODE, gl::REPLACE)]);
    let (grey, texels) = (gl::LUMINANCE, [0, 85, 170, 255]);
    gl.tex_image(gl::TEXTURE_2D, 0, grey, [4, 1], grey, gl::UNSIGNED_BYTE, &texels);
    gl.tex_parameter(gl::TEXTURE_2D, gl::TEXTURE_MIN_FILTER, gl::NEAREST);
    gl.tex_parameter(gl::TEXTURE_2D, gl::TEXTURE_MAG_FILTER, gl::NEAREST);
}

#[test]
fn coordinates_are_divided_by_the_generated_q_and_not_by_r() {
    fills([85, 85, 85, 204], |gl| {
        ramp(gl);
        gl.tex_coord([0.75, 0.0]);
        gl.tex_gen(gl::R, gl::EYE_PLANE, [0.0, 0.0, 0.0, 8.0]);
        gl.tex_gen(gl::Q, gl::EYE_PLANE, [0.0, 0.0, 0.0, 2.0]);
        gl.enable(gl::TEXTURE_GEN_R);
        gl.enable(gl::TEXTURE_GEN_Q);
    });
}

#[test]
fn eye_plane_is_fixed_in_eye_space_when_set() {
    fills([170, 170, 170, 204], |gl| {
        ramp(gl);
        gl.translate(0.0, 0.0, -0.625);
        gl.tex_gen(gl::S, gl::EYE_PLANE, [0.0, 0.0, 1.0, 0.0]);
        gl.enable(gl::TEXTURE_GEN_S);
        gl.load_identity();
    });
}

#[test]
fn reflection_of_a_facing_mirror_points_back_at_the_eye() {
    // The face +z is the fifth.
    fills([200, 200, 200, 204], |gl| {
        for face in 0..6 {
            let (target, texel) = (gl::TEXTURE_CUBE_MAP_POSITIVE_X + face, [face as u8 * 50; 4]);
            gl.tex_image(target, 0, gl::RGB, [1, 1], gl::RGB, gl::UNSIGNED_BYTE, &texel);
        }
        gl.enable(gl::TEXTURE_CUBE_MAP);
        gl.tex_parameter(gl::TEXTURE_CUBE_MAP, gl::TEXTURE_MAG_FILTER, gl::NEAREST);
        gl.tex_env(gl::TEXTURE_ENV, MODE, gl::REPLACE);
        for coordinate in 0..3 {
            gl.tex_gen(gl::S + coordinate, gl::TEXTURE_GEN_MODE, gl::REFLECTION_MAP);
            gl.enable(gl::TEXTURE_GEN_S + coordinate);
        }
        step_back(gl);
    });
}

/// Puts the square ten units from the eye, where it still fills the window.
fn step_back(gl: &mut Twin) {
    gl.matrix_mode(gl::PROJECTION);
    gl.ortho(-1.0, 1.0, -1.0, 1.0, 0.0, 20.0);
    gl.matrix_mode(gl::MODELVIEW);
    gl.translate(0.0, 0.0, -10.0);
}

#[test]
fn fog_is_clamped_and_leaves_alpha_alone() {
    for (start, end, expected) in [(1.0, 2.0, [255, 0, 0, 204]), (15.0, 16.0, UNTOUCHED)] {
        fills(expected, |gl| {
            gl.enable(gl::FOG);
            gl.fog(gl::FOG_MODE, gl::LINEAR);
            gl.fog(gl::FOG_START, start);
            gl.fog(gl::FOG_END, end);
            gl.fog(gl::FOG_COLOR, [1.0, 0.0, 0.0, 0.0]);
            step_back(gl);
        });
    }
}

/// What the front draws of a square that fills one pixel.
fn alone(mut gl: Legacy) -> Vec<u8> {
    gl.rect(-1.0, -1.0, 1.0, 1.0);
    flushed(gl)
}

fn flushed(mut gl: Legacy) -> Vec<u8> {
    let mut device = context(Api::Core, 1).device().unwrap();
    gl.flush(&mut device).unwrap();
    device.frame().read(Rect::sized(1, 1)).unwrap()
}

/// Through the front alone, because the specification divides by 0.
#[test]
fn fog_that_starts_where_it_ends_is_a_wall() {
    for (wall, expected) in [(0.6, [255; 4]), (0.4, [0, 0, 0, 255])] {
        let mut gl = Legacy::new(1, 1);
        gl.enable(gl::FOG);
        gl.fog(gl::FOG_MODE, gl::LINEAR);
        gl.fog(gl::FOG_START, wall);
        gl.fog(gl::FOG_END, wall);
        gl.translate(0.0, 0.0, -0.5);
        assert_eq!(alone(gl), expected);
    }
}

/// Through the front alone, because drivers differ here.
#[test]
fn shininess_0_gives_a_full_highlight_where_the_halfway_vector_is_not_faced() {
    let mut gl = Legacy::new(1, 1);
    gl.enable(gl::LIGHTING);
    gl.enable(gl::LIGHT0);
    gl.light(gl::LIGHT0, gl::POSITION, [1.0, 0.0, 0.0, 0.0]);
    gl.material(gl::FRONT, gl::AMBIENT_AND_DIFFUSE, [0.0, 0.0, 0.0, 1.0]);
    gl.material(gl::FRONT, gl::SPECULAR, [0.4, 0.4, 0.4, 1.0]);
    gl.normal([0.6, 0.0, -0.8]);
    assert_eq!(alone(gl), [102, 102, 102, 255]);
}

/// Two-sided lighting by a white ambient light alone, so that a side shows its ambient material.
fn ambient_on_two_sides() -> Legacy {
    let mut gl = Legacy::new(1, 1);
    gl.enable(gl::LIGHTING);
    gl.enable(gl::LIGHT0);
    gl.light_model(gl::LIGHT_MODEL_TWO_SIDE, true);
    gl.light_model(gl::LIGHT_MODEL_AMBIENT, [0.0; 4]);
    gl.light(gl::LIGHT0, gl::AMBIENT, [1.0; 4]);
    gl.light(gl::LIGHT0, gl::DIFFUSE, [0.0; 4]);
    gl
}

/// Through the front alone, because Mesa gives a back face the green and blue of the front.
#[test]
fn each_side_takes_its_own_material_where_both_change_at_every_vertex() {
    // The pixel has half of the first corner, and a quarter of each of the others.
    let corners =
        [([-1, -1], [0.8, 0.0, 0.0]), ([3, -1], [0.0, 0.8, 0.0]), ([-1, 3], [0.0, 0.0, 0.8])];
    for (front_face, expected) in [(gl::CCW, [102, 51, 51, 255]), (gl::CW, [153, 204, 204, 255])] {
        let mut gl = ambient_on_two_sides();
        gl.front_face(front_face);
        gl.begin(gl::TRIANGLES);
        for (corner, [red, green, blue]) in corners {
            gl.material(gl::FRONT, gl::AMBIENT, [red, green, blue, 1.0]);
            gl.material(gl::BACK, gl::AMBIENT, [1.0 - red, 1.0 - green, 1.0 - blue, 1.0]);
            gl.vertex(corner);
        }
        gl.end();
        assert_eq!(flushed(gl), expected);
    }
}

#[test]
fn point_takes_the_front_material_under_two_sided_lighting() {
    on_softpipe(LATEST, || {
        for front_face in [gl::CCW, gl::CW] {
            let mut gl = ambient_on_two_sides();
            gl.front_face(front_face);
            gl.material(gl::BACK, gl::AMBIENT, [1.0; 4]);
            gl.begin(gl::POINTS);
            gl.vertex([0, 0]);
            gl.end();
            assert_eq!(flushed(gl), [51, 51, 51, 255]);
        }
    });
}
