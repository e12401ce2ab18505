//! State that GL accepts and gives no meaning, against the driver's own GL 1.x.

use inkstage::legacy::{Legacy, gl};

use crate::rasterization::{everywhere, ring};
use crate::twin::Twin;

fn light(gl: &mut Twin) {
    [gl::LIGHTING, gl::LIGHT0].into_iter().for_each(|it| gl.enable(it));
}

#[test]
fn flattened_shape_is_still_lit() {
    everywhere(|gl| {
        light(gl);
        gl.scale(1.0, 1.0, 0.0);
        ring(gl, gl::POLYGON, 7, |_, _| {});
    });
}

#[test]
fn projection_in_the_model_view_matrix_turns_normals_too() {
    everywhere(|gl| {
        light(gl);
        gl.light(gl::LIGHT0, gl::DIFFUSE, [0.2, 0.3, 0.4, 1.0]);
        gl.frustum(-1.0, 1.0, -1.0, 1.0, 1.0, 5.0);
        gl.translate(0.0, 0.0, -2.0);
        ring(gl, gl::POLYGON, 7, |_, _| {});
    });
}

#[test]
fn light_that_is_nowhere_leaves_the_others_shining() {
    everywhere(|gl| {
        light(gl);
        gl.enable(gl::LIGHT1);
        gl.light(gl::LIGHT1, gl::POSITION, [f32::INFINITY, 0.0, 0.0, 1.0]);
        ring(gl, gl::POLYGON, 7, |_, _| {});
    });
}

#[test]
fn fog_without_end_can_be_drawn() {
    let mut gl = Legacy::new(64, 64);
    gl.enable(gl::FOG);
    gl.fog(gl::FOG_MODE, gl::LINEAR);
    gl.fog(gl::FOG_END, f32::INFINITY);
    gl.rect(0.0, 0.0, 1.0, 1.0);
    gl.batches()[0].pipeline().validate().unwrap();
}
