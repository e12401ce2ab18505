//! Listings of the kind that old programs have, on the driver's own GL 1.x and through the front.

use inkstage::legacy::gl;

use crate::twin::{Twin, same_picture};

fn camera(gl: &mut Twin) {
    gl.matrix_mode(gl::PROJECTION);
    gl.frustum(-0.5, 0.5, -0.5, 0.5, 1.0, 9.0);
    gl.matrix_mode(gl::MODELVIEW);
    gl.translate(0.0, 0.0, -3.0);
    gl.enable(gl::DEPTH_TEST);
}

/// A unit sphere of quad strips, with `each` called before each vertex.
fn sphere(gl: &mut Twin, each: impl Fn(&mut Twin, [f32; 2])) {
    for ring in 0..6 {
        gl.begin(gl::QUAD_STRIP);
        for step in 0..22 {
            let [s, t] = [(step / 2) as f32 / 10.0, (ring + step % 2) as f32 / 6.0];
            let (around, down) = (s * std::f32::consts::TAU, t * std::f32::consts::PI);
            let point = [down.sin() * around.sin(), down.cos(), down.sin() * around.cos()];
            gl.tex_coord([s, t]);
            gl.normal(point);
            each(gl, [s, t]);
            gl.vertex(point);
        }
        gl.end();
    }
}

fn noise(count: usize) -> Vec<u8> {
    let mut rng = fastrand::Rng::with_seed(count as u64);
    (0..count).map(|_| rng.u8(..)).collect()
}

fn textured_square(gl: &mut Twin, [x, y]: [f32; 2], side: f32) {
    gl.begin(gl::QUADS);
    for [s, t] in [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]] {
        gl.tex_coord([s, t]);
        gl.vertex([x + s * side, y + t * side, 0.0]);
    }
    gl.end();
}

#[test]
fn all_ten_modes_keep_their_winding_and_their_provoking_vertex() {
    let ring = [[4, 1], [9, 0], [13, 4], [14, 9], [9, 14], [3, 13], [0, 8], [1, 3], [2, 2]];
    let zigzag = [[0, 14], [1, 0], [4, 13], [5, 1], [8, 14], [9, 0], [12, 13], [13, 1], [15, 14]];
    same_picture(|gl| {
        gl.shade_model(gl::FLAT);
        gl.enable(gl::CULL_FACE);
        gl.ortho(-0.3, 15.7, -0.4, 15.6, -1.0, 1.0);
        for mode in gl::POINTS..=gl::POLYGON {
            gl.viewport(mode as i32 % 4 * 16, mode as i32 / 4 * 16, 16, 16);
            let strip = matches!(mode, gl::TRIANGLE_STRIP | gl::QUAD_STRIP);
            gl.begin(mode);
            for (index, [x, y]) in if strip { zigzag } else { ring }.into_iter().enumerate() {
                gl.color([index as f32 / 8.0, (index % 3) as f32 / 2.0, 0.5, 1.0]);
                gl.vertex([x as f32, y as f32, 0.0]);
            }
            gl.end();
        }
    });
}

#[test]
fn lit_and_fogged_sphere_with_separate_highlights() {
    same_picture(|gl| {
        camera(gl);
        gl.light(gl::LIGHT0, gl::POSITION, [1.0, 2.0, 3.0, 1.0]);
        gl.light_model(gl::LIGHT_MODEL_COLOR_CONTROL, gl::SEPARATE_SPECULAR_COLOR);
        gl.material(gl::FRONT, gl::SPECULAR, [1.0; 4]);
        gl.material(gl::FRONT, gl::SHININESS, 20.0);
        gl.fog(gl::FOG_DENSITY, 0.2);
        gl.tex_parameter(gl::TEXTURE_2D, gl::TEXTURE_MIN_FILTER, gl::LINEAR);
        gl.tex_image(gl::TEXTURE_2D, 0, 3, [8, 8], gl::RGB, gl::UNSIGNED_BYTE, &noise(192));
        for capability in [gl::LIGHTING, gl::LIGHT0, gl::FOG, gl::TEXTURE_2D, gl::COLOR_MATERIAL] {
            gl.enable(capability);
        }
        gl.rotate(30.0, 1.0, 1.0, 0.0);
        sphere(gl, |gl, [s, t]| gl.color([s, t, 1.0, 1.0]));
    });
}

#[test]
fn material_can_change_at_every_vertex_under_two_sided_lighting() {
    same_picture(|gl| {
        camera(gl);
        gl.light_model(gl::LIGHT_MODEL_TWO_SIDE, 1);
        gl.clip_plane(gl::CLIP_PLANE0, [1.0, 0.0, -1.0, 0.3]);
        for capability in [gl::LIGHTING, gl::LIGHT0, gl::CLIP_PLANE0, gl::NORMALIZE] {
            gl.enable(capability);
        }
        gl.scale(1.2, 0.9, 1.0);
        gl.material(gl::BACK, gl::EMISSION, [0.0, 0.0, 0.5, 1.0]);
        sphere(gl, |gl, [s, t]| gl.material(gl::FRONT, gl::DIFFUSE, [s, t, 0.2, 1.0]));
    });
}

#[test]
fn light_map_that_changes_between_draws_keeps_each_version() {
    same_picture(|gl| {
        gl.enable(gl::TEXTURE_2D);
        gl.tex_parameter(gl::TEXTURE_2D, gl::TEXTURE_MIN_FILTER, gl::LINEAR);
        gl.tex_image(gl::TEXTURE_2D, 0, 1, [8, 8], gl::LUMINANCE, gl::UNSIGNED_BYTE, &noise(64));
        textured_square(gl, [-1.0, -1.0], 1.0);
        gl.tex_sub_image([1, 2, 3, 4], gl::RGB, &noise(48));
        textured_square(gl, [0.0, -1.0], 1.0);
        gl.tex_parameter(gl::TEXTURE_2D, gl::TEXTURE_WRAP_S, gl::CLAMP_TO_EDGE);
        textured_square(gl, [-1.0, 0.0], 1.0);
    });
}

#[test]
fn deleted_texture_is_unbound_but_what_it_drew_stays() {
    same_picture(|gl| {
        gl.enable(gl::TEXTURE_2D);
        gl.bind_texture(gl::TEXTURE_2D, 7);
        gl.tex_image(gl::TEXTURE_2D, 0, 4, [1, 1], gl::RGBA, gl::UNSIGNED_BYTE, &noise(4));
        textured_square(gl, [-1.0, -1.0], 1.0);
        gl.delete_texture(7);
        gl.get_float(gl::TEXTURE_BINDING_2D);
        textured_square(gl, [0.0, 0.0], 1.0);
    });
}

#[test]
fn every_pixel_layout_unpacks_with_padding_and_skips() {
    let bytes = [gl::RED, gl::GREEN, gl::BLUE, gl::ALPHA, gl::LUMINANCE, gl::LUMINANCE_ALPHA]
        .into_iter()
        .chain([gl::RGB, gl::BGR, gl::RGBA, gl::BGRA])
        .map(|format| (format, gl::UNSIGNED_BYTE));
    let packed = [
        (gl::RGB, gl::UNSIGNED_SHORT_5_6_5),
        (gl::RGB, gl::UNSIGNED_SHORT_5_6_5_REV),
        (gl::RGBA, gl::UNSIGNED_SHORT_4_4_4_4),
        (gl::BGRA, gl::UNSIGNED_SHORT_4_4_4_4_REV),
        (gl::RGBA, gl::UNSIGNED_SHORT_5_5_5_1),
        (gl::BGRA, gl::UNSIGNED_SHORT_1_5_5_5_REV),
        (gl::RGBA, gl::UNSIGNED_INT_8_8_8_8),
        (gl::BGRA, gl::UNSIGNED_INT_8_8_8_8_REV),
    ];
    same_picture(|gl| {
        gl.enable(gl::TEXTURE_2D);
        gl.tex_parameter(gl::TEXTURE_2D, gl::TEXTURE_MIN_FILTER, gl::LINEAR);
        for (index, (format, kind)) in (0..).zip(bytes.clone().chain(packed)) {
            gl.pixel_store(gl::UNPACK_ALIGNMENT, 1 << (index % 4));
            gl.pixel_store(gl::UNPACK_ROW_LENGTH, index % 2 * 7);
            gl.pixel_store(gl::UNPACK_SKIP_PIXELS, index % 2 * 2);
            gl.pixel_store(gl::UNPACK_SKIP_ROWS, index % 3);
            gl.tex_image(gl::TEXTURE_2D, 0, gl::RGBA8, [3, 3], format, kind, &noise(256));
            textured_square(gl, [index % 5, index / 5].map(|at| at as f32 * 0.4 - 1.0), 0.375);
        }
    });
}

#[test]
fn given_and_generated_mip_levels_are_read_at_a_distance() {
    for way in ["given", "parameter", "call"] {
        same_picture(|gl| {
            gl.enable(gl::TEXTURE_2D);
            gl.tex_parameter(gl::TEXTURE_2D, gl::GENERATE_MIPMAP, u32::from(way == "parameter"));
            for level in 0..if way == "given" { 6 } else { 1 } {
                let (size, texels) = ([32 >> level; 2], noise(4096 >> level));
                gl.tex_image(gl::TEXTURE_2D, level, 4, size, gl::RGBA, gl::UNSIGNED_BYTE, &texels);
            }
            if way == "call" {
                gl.generate_mipmap(gl::TEXTURE_2D);
            }
            for side in [1.0, 0.5, 0.25, 0.125] {
                textured_square(gl, [1.0 - 2.0 * side; 2], side);
            }
        });
    }
}

#[test]
fn clears_obey_the_masks_the_scissor_box_and_the_clear_depth() {
    same_picture(|gl| {
        camera(gl);
        gl.viewport(8, 8, 48, 48);
        gl.clear_color(0.2, 0.4, 0.6, 0.8);
        gl.color_mask(true, false, true, true);
        gl.clear(gl::COLOR_BUFFER_BIT);
        gl.color_mask(true, true, true, true);
        gl.scissor(0, 0, 32, 40);
        gl.enable(gl::SCISSOR_TEST);
        gl.clear_depth(0.6);
        gl.clear(gl::DEPTH_BUFFER_BIT);
        gl.depth_mask(false);
        gl.clear_depth(0.0);
        gl.scissor(20, 30, 30, 30);
        gl.clear(gl::COLOR_BUFFER_BIT | gl::DEPTH_BUFFER_BIT);
        gl.disable(gl::SCISSOR_TEST);
        sphere(gl, |gl, [s, t]| gl.color([s, t, 0.0, 1.0]));
    });
}

#[test]
fn weapon_in_a_short_depth_range_stays_in_front_and_is_still_clipped() {
    same_picture(|gl| {
        camera(gl);
        sphere(gl, |gl, [s, t]| gl.color([s, t, 0.0, 1.0]));
        gl.depth_range(0.0, 0.3);
        gl.begin(gl::TRIANGLES);
        [[-0.3, -0.3, 2.5], [0.3, -0.3, 2.5], [0.1, 4.0, -12.0]]
            .into_iter()
            .for_each(|it| gl.vertex(it));
        gl.end();
    });
}

#[test]
fn decal_is_offset_tested_and_blended_inside_pushed_attributes() {
    same_picture(|gl| {
        camera(gl);
        sphere(gl, |_, _| ());
        gl.push_attrib(gl::ALL_ATTRIB_BITS);
        gl.polygon_offset(-1.0, -4.0);
        gl.alpha_func(gl::GREATER, 0.4);
        gl.blend_func(gl::SRC_ALPHA, gl::ONE_MINUS_SRC_ALPHA);
        [gl::POLYGON_OFFSET_FILL, gl::ALPHA_TEST, gl::BLEND]
            .into_iter()
            .for_each(|it| gl.enable(it));
        sphere(gl, |gl, [_, t]| gl.color([1.0, 0.0, 0.0, t]));
        gl.pop_attrib();
        gl.rect(0.5, 0.5, 1.4, 1.4);
    });
}

#[test]
fn calls_between_begin_and_end_are_refused_and_change_nothing() {
    let illegal: [fn(&mut Twin); 9] = [
        |gl| gl.enable(gl::LIGHTING),
        |gl| gl.translate(1.0, 0.0, 0.0),
        |gl| gl.begin(gl::POINTS),
        |gl| gl.bind_texture(gl::TEXTURE_2D, 1),
        |gl| gl.light(gl::LIGHT0, gl::DIFFUSE, [0.5; 4]),
        |gl| gl.clear(gl::COLOR_BUFFER_BIT),
        |gl| gl.push_attrib(gl::ALL_ATTRIB_BITS),
        |gl| gl.rect(0.0, 0.0, 1.0, 1.0),
        |gl| gl.get_float(gl::VIEWPORT),
    ];
    same_picture(|gl| {
        for call in illegal {
            gl.begin(gl::TRIANGLES);
            gl.vertex([-1.0, -1.0, 0.0]);
            call(gl);
            gl.vertex([0.0, -1.0, 0.0]);
            gl.vertex([0.0, 0.5, 0.0]);
            gl.end();
        }
        gl.end();
        assert_eq!(std::mem::take(&mut gl.errors), [gl::INVALID_OPERATION; 10]);
    });
}

#[test]
fn first_error_sticks_until_it_is_taken() {
    let mut gl = Twin::new();
    gl.begin(gl::POINTS);
    gl.material(gl::FRONT, gl::SHININESS, 129.0);
    gl.enable(gl::FOG);
    gl.end();
    gl.hint(gl::FOG_HINT, gl::NICEST);
    assert_eq!(gl.errors, [gl::INVALID_VALUE]);
}

#[test]
fn stacks_overflow_and_underflow() {
    let mut gl = Twin::new();
    (0..32).for_each(|_| gl.push_matrix());
    (0..32).for_each(|_| gl.pop_matrix());
    (0..17).for_each(|_| gl.push_attrib(gl::FOG_BIT));
    (0..17).for_each(|_| gl.pop_attrib());
    assert_eq!(gl.errors, [gl::STACK_OVERFLOW, gl::STACK_UNDERFLOW].repeat(2));
}
