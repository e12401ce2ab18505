//! Points, lines and unfilled polygons, against the driver's own GL 1.x.

use inkstage::backend::Api;
use inkstage::legacy::{Legacy, gl};

use crate::rig::ROUTES;
use crate::twin::{Twin, same_picture_on};

/// Asserts the same picture as the driver's on every route.
pub fn everywhere(listing: impl Fn(&mut Twin)) {
    ROUTES.into_iter().for_each(|route| _ = same_picture_on(route, &listing));
}

/// The same, for what ES lacks.
pub fn on_desktop(listing: impl Fn(&mut Twin)) {
    let routes = ROUTES.into_iter().filter(|route| route.0 != Api::Es);
    routes.for_each(|route| _ = same_picture_on(route, &listing));
}

/// `count` coloured vertices around a tilted ellipse, none on a pixel's edge or centre.
pub fn ring(gl: &mut Twin, mode: u32, count: usize, each: impl Fn(&mut Twin, usize)) {
    gl.begin(mode);
    for index in 0..count {
        let (y, x) = (0.3 + index as f32 * std::f32::consts::TAU / count as f32).sin_cos();
        gl.color([0.6 + 0.4 * x, 0.6 + 0.4 * y, 0.5, 0.7]);
        gl.normal([0.5 * x, 0.5 * y, 0.7]);
        each(gl, index);
        gl.vertex([0.83 * x, 0.71 * y, 0.4 * x]);
    }
    gl.end();
}

#[test]
fn unfilled_polygons_show_their_flagged_edges_and_no_diagonals() {
    for mode in [
        gl::TRIANGLES,
        gl::TRIANGLE_STRIP,
        gl::TRIANGLE_FAN,
        gl::QUADS,
        gl::QUAD_STRIP,
        gl::POLYGON,
    ] {
        everywhere(|gl| {
            gl.polygon_mode(gl::FRONT_AND_BACK, gl::LINE);
            ring(gl, mode, 8, |gl, index| {
                gl.color([1.0; 4]);
                // Mesa heeds the flags in strips and fans too, where the specification does not.
                gl.edge_flag(
                    index % 3 != 1 || !matches!(mode, gl::TRIANGLES | gl::QUADS | gl::POLYGON),
                );
            });
        });
    }
}

#[test]
fn each_side_has_its_own_mode_and_its_own_flat_light() {
    everywhere(|gl| {
        gl.polygon_mode(gl::FRONT, gl::POINT);
        gl.polygon_mode(gl::BACK, gl::LINE);
        gl.point_size(3.0);
        gl.shade_model(gl::FLAT);
        gl.light_model(gl::LIGHT_MODEL_TWO_SIDE, 1);
        gl.material(gl::BACK, gl::EMISSION, [0.0, 0.0, 0.9, 1.0]);
        [gl::LIGHTING, gl::LIGHT0].into_iter().for_each(|it| gl.enable(it));
        ring(gl, gl::TRIANGLES, 6, |_, _| {});
        gl.scale(-0.6, 0.6, 1.0);
        ring(gl, gl::TRIANGLES, 6, |_, _| {});
    });
}

#[test]
fn offset_outline_wins_over_its_own_face() {
    everywhere(|gl| {
        gl.enable(gl::DEPTH_TEST);
        ring(gl, gl::POLYGON, 5, |_, _| {});
        gl.enable(gl::POLYGON_OFFSET_LINE);
        gl.polygon_offset(-2.0, -2.0);
        gl.polygon_mode(gl::FRONT_AND_BACK, gl::LINE);
        ring(gl, gl::POLYGON, 5, |gl, _| gl.color([1.0; 4]));
    });
}

#[test]
fn stipple_runs_on_along_a_loop_and_starts_again_for_each_line() {
    for mode in [gl::LINES, gl::LINE_LOOP] {
        everywhere(|gl| {
            gl.ortho(-0.5, 63.5, -0.5, 63.5, -1.0, 1.0);
            gl.enable(gl::LINE_STIPPLE);
            gl.line_stipple(3, 0xf731);
            gl.begin(mode);
            [[3, 5], [58, 5], [58, 41], [3, 41]]
                .into_iter()
                .for_each(|[x, y]| gl.vertex([x as f32, y as f32, 0.0]));
            gl.end();
        });
    }
}

#[test]
fn polygon_stipple_is_fixed_to_the_window_and_spares_lines() {
    let mut random = fastrand::Rng::with_seed(1);
    let rows = Vec::from_iter((0..128).map(|_| random.u8(..)));
    everywhere(|gl| {
        gl.polygon_stipple(&rows);
        gl.enable(gl::POLYGON_STIPPLE);
        ring(gl, gl::POLYGON, 7, |_, _| {});
        ring(gl, gl::LINE_LOOP, 3, |_, _| {});
    });
}

#[test]
fn points_are_whole_pixels_wide_or_round_and_lines_are_wide() {
    everywhere(|gl| {
        for (size, is_smooth) in [(2.4, false), (4.7, false), (5.5, true)] {
            gl.point_size(size);
            if is_smooth {
                gl.enable(gl::POINT_SMOOTH);
            }
            // Mesa takes the middle of a smooth point as more than covered, which an alpha of 1 hides.
            ring(gl, gl::POINTS, 5, |gl, index| gl.color([1.0, index as f32 / 4.0, 0.0, 1.0]));
            gl.scale(0.7, 0.7, 1.0);
        }
        gl.line_width(3.0);
        ring(gl, gl::LINE_STRIP, 3, |_, _| {});
    });
}

#[test]
fn smooth_lines_have_soft_edges() {
    on_desktop(|gl| {
        gl.enable(gl::LINE_SMOOTH);
        ring(gl, gl::LINE_LOOP, 3, |_, _| {});
    });
}

#[test]
fn sprites_shrink_with_distance_and_have_their_texture_upright() {
    everywhere(|gl| {
        gl.enable(gl::TEXTURE_2D);
        gl.tex_parameter(gl::TEXTURE_2D, gl::TEXTURE_MIN_FILTER, gl::LINEAR);
        gl.tex_parameter(gl::TEXTURE_2D, gl::TEXTURE_WRAP_T, gl::CLAMP_TO_EDGE);
        gl.tex_image(
            gl::TEXTURE_2D,
            0,
            4,
            [1, 2],
            gl::RGBA,
            gl::UNSIGNED_BYTE,
            &[255, 0, 0, 255, 0, 255, 0, 255],
        );
        gl.tex_env(gl::POINT_SPRITE, gl::COORD_REPLACE, gl::TRUE);
        [gl::POINT_SPRITE, gl::CULL_FACE].into_iter().for_each(|it| gl.enable(it));
        gl.front_face(gl::CW);
        gl.point_size(24.0);
        gl.point_parameter(gl::POINT_DISTANCE_ATTENUATION, [0.0, 0.0, 1.0, 0.0]);
        gl.matrix_mode(gl::PROJECTION);
        gl.ortho(-0.02, 0.02, -0.02, 0.02, 1.0, 4.0);
        gl.begin(gl::POINTS);
        gl.vertex([-0.01, 0.0, -1.5]);
        gl.vertex([0.01, 0.0, -3.0]);
        gl.end();
    });
}

#[test]
fn plain_points_shrink_with_distance_and_share_a_draw() {
    everywhere(|gl| {
        gl.point_size(12.0);
        gl.point_parameter(gl::POINT_DISTANCE_ATTENUATION, [0.0, 0.0, 1.0, 0.0]);
        gl.matrix_mode(gl::PROJECTION);
        gl.ortho(-0.02, 0.02, -0.02, 0.02, 1.0, 5.0);
        gl.begin(gl::POINTS);
        gl.vertex([-0.011, 0.003, -1.5]);
        gl.vertex([0.011, 0.007, -4.0]);
        gl.end();
    });
    let mut gl = Legacy::new(64, 64);
    gl.point_parameter(gl::POINT_DISTANCE_ATTENUATION, [0.0, 0.0, 1.0]);
    gl.begin(gl::POINTS);
    [0.5, 0.1, 0.25].into_iter().for_each(|x| gl.vertex([x, 0.0]));
    gl.end();
    assert_eq!(gl.batches().len(), 1);
}
