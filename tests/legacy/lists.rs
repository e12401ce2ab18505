//! Display lists.

use inkstage::backend::{Api, Rect};
use inkstage::legacy::{Legacy, gl};

use crate::heap::BYTES;
use crate::rasterization::{everywhere, ring};
use crate::rig::context;
use crate::twin::Twin;

/// Enough vertices to be compiled to a mesh, with only what `each` gives them.
fn disc(gl: &mut Twin, each: impl Fn(&mut Twin, usize)) {
    gl.begin(gl::POLYGON);
    for index in 0..60 {
        let (y, x) = (index as f32 * 6.0).to_radians().sin_cos();
        each(gl, index);
        gl.vertex([0.3 * x, 0.3 * y, 0.0]);
    }
    gl.end();
}

#[test]
fn what_a_list_does_not_give_comes_from_the_moment_of_its_call() {
    let givers: [fn(&mut Twin, usize); 3] = [
        |_, _| {},
        |gl, index| gl.normal([0.0, index as f32 / 60.0, 0.8]),
        |gl, index| {
            if index == 30 {
                gl.color([0.0, 1.0, 0.0, 1.0])
            }
        },
    ];
    for each in givers {
        everywhere(|gl| {
            gl.new_list(1, gl::COMPILE);
            disc(gl, each);
            gl.translate(0.6, 0.1, 0.0);
            gl.end_list();
            gl.translate(-0.6, 0.0, 0.0);
            gl.color([1.0, 0.0, 0.0, 1.0]);
            gl.call_list(1);
            [gl::LIGHTING, gl::LIGHT0, gl::COLOR_MATERIAL].into_iter().for_each(|it| gl.enable(it));
            gl.normal([0.0, 0.8, 0.6]);
            gl.color([0.0, 0.0, 1.0, 1.0]);
            gl.call_list(1);
            gl.get_float(gl::CURRENT_COLOR);
            gl.get_float(gl::CURRENT_NORMAL);
        });
    }
}

#[test]
fn compiled_mesh_follows_the_polygon_mode_and_lists_call_lists() {
    everywhere(|gl| {
        gl.new_list(2, gl::COMPILE);
        gl.scale(0.5, 0.5, 1.0);
        gl.call_list(1);
        gl.end_list();
        gl.new_list(1, gl::COMPILE_AND_EXECUTE);
        ring(gl, gl::POLYGON, 50, |_, _| {});
        gl.end_list();
        gl.polygon_mode(gl::FRONT_AND_BACK, gl::POINT);
        gl.call_list(2);
    });
}

#[test]
fn list_draws_its_mesh_without_copying_a_vertex() {
    let (mut device, mut gl) = (context(Api::Core, 1).device().unwrap(), Legacy::new(1, 1));
    gl.new_list(1, gl::COMPILE);
    (0..5000).for_each(|_| gl.rect(-1.0, -1.0, 1.0, 1.0));
    gl.end_list();
    let before = BYTES.get();
    gl.color([0, 51, 0]);
    gl.call_list(1);
    assert!(BYTES.get().wrapping_sub(before) < 5000);
    assert_eq!(gl.batches()[0].corners(), 5000 * 6);
    gl.delete_lists(1, 1);
    gl.flush(&mut device).unwrap();
    assert_eq!(device.frame().read(Rect::sized(1, 1)).unwrap(), [0, 51, 0, 255]);
}

fn shift(gl: &mut Legacy) -> f32 {
    gl.get_float::<16>(gl::MODELVIEW_MATRIX)[12]
}

#[test]
fn list_that_calls_itself_stops_at_the_nesting_limit() {
    for (calls, error) in [(1, gl::NO_ERROR), (2, gl::OUT_OF_MEMORY)] {
        let mut gl = Legacy::new(1, 1);
        gl.new_list(1, gl::COMPILE);
        gl.translate(1.0, 0.0, 0.0);
        (0..calls).for_each(|_| gl.call_list(1));
        gl.end_list();
        gl.call_list(1);
        assert_eq!(gl.get_error(), error);
        assert_eq!(gl.get_integer(gl::MAX_LIST_NESTING), [64]);
        assert!(calls > 1 || shift(&mut gl) == 64.0);
    }
}

#[test]
fn error_in_a_list_comes_when_it_is_called() {
    let mut gl = Legacy::new(1, 1);
    gl.new_list(1, gl::COMPILE);
    gl.rect(0.0, 0.0, 1.0, 1.0);
    gl.end_list();
    gl.new_list(2, gl::COMPILE);
    gl.line_width(0.0);
    gl.end_list();
    assert_eq!(gl.get_error(), gl::NO_ERROR);
    gl.call_list(2);
    assert_eq!(gl.get_error(), gl::INVALID_VALUE);
    gl.begin(gl::POINTS);
    gl.call_list(1);
    gl.vertex([0, 0]);
    gl.end();
    assert_eq!((gl.get_error(), gl.batches()[0].corners()), (gl::INVALID_OPERATION, 1));
}

#[test]
fn names_of_every_type_are_added_to_the_base_and_are_shared() {
    let mut first = Legacy::new(1, 1);
    let mut gl = first.sharing(1, 1);
    assert_eq!([first.gen_lists(300), gl.gen_lists(2), gl.gen_lists(0)], [1, 301, 0]);
    for name in [9, 268] {
        first.new_list(name, gl::COMPILE);
        first.translate(name as f32, 0.0, 0.0);
        first.end_list();
    }
    gl.list_base(10);
    let names: [(u32, &[u8], f32); 5] = [
        (gl::BYTE, &[255], 9.0),
        (gl::SHORT, &(-1_i16).to_ne_bytes(), 9.0),
        (gl::FLOAT, &258_f32.to_ne_bytes(), 268.0),
        (gl::BYTES_2, &[1, 2], 268.0),
        (gl::BYTES_3, &[0, 1, 2], 268.0),
    ];
    for (kind, bytes, expected) in names {
        gl.load_identity();
        gl.call_lists(1, kind, bytes);
        assert_eq!(shift(&mut gl), expected, "{kind:x}");
    }
    gl.delete_lists(9, 259);
    assert_eq!([8, 9, 267, 268].map(|name| first.is_list(name)), [true, false, false, true]);
}
