//! The colour sum, fog coordinates, stencil, blending and logical operations, against the driver's own GL 1.x.

use inkstage::backend::{Api, Card, Rect};
use inkstage::legacy::{Legacy, Visual, gl};

use crate::rasterization::{everywhere, on_desktop, ring};
use crate::rig::context;
use crate::twin::Twin;

#[test]
fn secondary_colour_is_added_before_fog_by_coordinates() {
    everywhere(|gl| {
        [gl::COLOR_SUM, gl::FOG].into_iter().for_each(|it| gl.enable(it));
        gl.fog(gl::FOG_COORD_SRC, gl::FOG_COORD);
        gl.fog(gl::FOG_COLOR, [0.0, 0.0, 1.0, 1.0]);
        ring(gl, gl::POLYGON, 6, |gl, index| {
            gl.color([0.1, 0.5, 0.0, 1.0]);
            gl.secondary_color([index as f32 / 8.0, 0.2, 0.0]);
            gl.fog_coord(index as f32 % 3.0 * 0.6);
        });
    });
}

/// A band for each of the lowest stencil values, in a colour of its own.
fn show_stencil(gl: &mut Twin) {
    gl.stencil_op(gl::KEEP, gl::KEEP, gl::KEEP);
    for value in 0..16 {
        gl.stencil_func(gl::EQUAL, value, 15);
        gl.color([value as f32 / 15.0, 0.5, 0.0, 1.0]);
        gl.rect(-1.0, -1.0, 1.0, 1.0);
    }
}

#[test]
fn stencil_operations_and_clears_obey_the_write_mask() {
    everywhere(|gl| {
        gl.clear(gl::STENCIL_BUFFER_BIT);
        gl.stencil_mask(6);
        gl.clear_stencil(3);
        gl.clear(gl::STENCIL_BUFFER_BIT);
        gl.stencil_mask(13);
        gl.enable(gl::STENCIL_TEST);
        for op in [gl::DECR_WRAP, gl::INVERT, gl::INCR, gl::REPLACE, gl::INCR_WRAP] {
            gl.stencil_func(gl::LESS, 2, 7);
            gl.stencil_op(op, gl::ZERO, gl::DECR);
            gl.rotate(47.0, 0.0, 0.0, 1.0);
            ring(gl, gl::TRIANGLES, 3, |_, _| {});
        }
        gl.load_identity();
        show_stencil(gl);
    });
}

fn over_a_backdrop(gl: &mut Twin, modes: impl IntoIterator<Item = u32>, set: fn(&mut Twin, u32)) {
    gl.clear_color(0.4, 0.8, 0.2, 0.6);
    gl.clear(gl::COLOR_BUFFER_BIT);
    gl.color([0.6, 0.2, 0.8, 0.4]);
    for (band, mode) in modes.into_iter().enumerate() {
        set(gl, mode);
        gl.rect(band as f32 / 8.0 - 1.0, -1.0, (band + 1) as f32 / 8.0 - 1.0, 1.0);
    }
}

#[test]
fn every_blend_equation_takes_constant_and_separate_factors() {
    everywhere(|gl| {
        gl.enable(gl::BLEND);
        gl.blend_color(0.9, 0.3, 0.5, 0.25);
        gl.blend_func_separate(
            gl::CONSTANT_COLOR,
            gl::ONE_MINUS_CONSTANT_ALPHA,
            gl::ONE,
            gl::SRC_ALPHA,
        );
        let equations =
            [gl::FUNC_SUBTRACT, gl::FUNC_REVERSE_SUBTRACT, gl::MIN, gl::MAX, gl::FUNC_ADD];
        over_a_backdrop(gl, equations, Twin::blend_equation);
    });
}

#[test]
fn every_logical_operation_takes_the_place_of_blending() {
    on_desktop(|gl| {
        [gl::BLEND, gl::COLOR_LOGIC_OP].into_iter().for_each(|it| gl.enable(it));
        gl.blend_func(gl::ONE, gl::ONE);
        over_a_backdrop(gl, gl::CLEAR..=gl::SET, Twin::logic_op);
    });
}

#[test]
fn what_a_card_lacks_is_named_and_the_rest_is_drawn() {
    let mut device = context(Api::Compatibility, 1).device_within(&Card::Tnt2.caps()).unwrap();
    let mut gl = Legacy::new(1, 1);
    gl.enable(gl::COLOR_SUM);
    gl.secondary_color([0, 255, 0]);
    gl.color([255, 0, 0]);
    gl.rect(-1.0, -1.0, 1.0, 1.0);
    assert_eq!(gl.flush(&mut device).unwrap_err().to_string(), "a secondary colour needs GL 1.4");
    assert_eq!(device.frame().read(Rect::sized(1, 1)).unwrap(), [255, 0, 0, 255]);

    gl.adapt_to(&mut device.frame(), Visual::new(1, 1));
    assert!(gl.get_string(gl::VERSION).unwrap().to_bytes().starts_with(b"1.2 "));
    let extensions = gl.get_string(gl::EXTENSIONS).unwrap().to_str().unwrap();
    assert!(
        extensions.contains("GL_NV_texture_env_combine4 ") && !extensions.contains("secondary")
    );
}

#[test]
#[cfg(target_os = "linux")]
fn es_names_a_logical_operation_and_still_draws_a_rubber_band() {
    let (mut device, mut gl) = (context(Api::Es, 1).device().unwrap(), Legacy::new(1, 1));
    gl.clear_color(0.2, 0.4, 1.0, 0.0);
    gl.clear(gl::COLOR_BUFFER_BIT);
    gl.enable(gl::COLOR_LOGIC_OP);
    gl.logic_op(gl::XOR);
    gl.rect(-1.0, -1.0, 1.0, 1.0);
    assert_eq!(
        gl.flush(&mut device).unwrap_err().to_string(),
        "a logical operation needs desktop GL"
    );
    assert_eq!(device.frame().read(Rect::sized(1, 1)).unwrap(), [51 ^ 255, 102 ^ 255, 0, 255]);
}

#[test]
fn query_counts_its_own_samples_across_flushes_and_not_those_between() {
    let (mut device, mut gl) = (context(Api::Core, 8).device().unwrap(), Legacy::new(8, 8));
    let mut other = Legacy::new(8, 8);
    gl.rect(-1.0, -1.0, 1.0, 1.0);
    gl.begin_query(gl::SAMPLES_PASSED, 5);
    gl.rect(-1.0, -1.0, 0.0, 0.0);
    gl.flush(&mut device).unwrap();
    other.rect(-1.0, -1.0, 1.0, 1.0);
    other.flush(&mut device).unwrap();
    gl.rect(0.0, 0.0, 0.5, 0.25);
    gl.end_query(gl::SAMPLES_PASSED);
    gl.rect(-1.0, -1.0, 1.0, 1.0);
    let answer = gl.query_query_object(&mut device.frame(), 5, gl::QUERY_RESULT).unwrap();
    assert_eq!(Vec::from_iter(answer.integers()), [4 * 4 + 2]);
}

#[test]
fn flush_between_begin_and_end_is_an_error_and_loses_nothing() {
    let (mut device, mut gl) = (context(Api::Core, 1).device().unwrap(), Legacy::new(1, 1));
    gl.rect(-1.0, -1.0, 1.0, 1.0);
    gl.begin(gl::POINTS);
    assert!(gl.flush(&mut device).is_err());
    gl.end();
    assert_eq!((gl.get_error(), gl.batches().len()), (gl::INVALID_OPERATION, 1));
}
