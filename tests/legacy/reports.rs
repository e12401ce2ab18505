//! Selection and feedback, against sections 5.2 and 5.3.

use inkstage::legacy::{Legacy, gl};

fn fed_back(kind: u32, calls: impl Fn(&mut Legacy)) -> Vec<f32> {
    let mut gl = Legacy::new(8, 8);
    gl.feedback_buffer(99, kind);
    gl.render_mode(gl::FEEDBACK);
    calls(&mut gl);
    assert_eq!(gl.render_mode(gl::RENDER) as usize, gl.feedback().len());
    assert_eq!((gl.get_error(), gl.batches().len()), (gl::NO_ERROR, 0));
    gl.feedback().to_vec()
}

#[test]
fn lines_are_clipped_with_their_colours_and_only_the_first_resets_the_stipple() {
    let values = fed_back(gl::FEEDBACK_3D_COLOR, |gl| {
        gl.pass_through(7.0);
        gl.begin(gl::LINE_STRIP);
        for (red, x, y) in [(0.0, -2.0, 0.0), (1.0, 0.0, 0.0), (1.0, 0.0, 0.5)] {
            gl.color([red, 0.0, 0.0]);
            gl.vertex([x, y]);
        }
        gl.end();
    });
    let vertex = |x, y, red| vec![x, y, 0.5, red, 0.0, 0.0, 1.0];
    let token = |token: u32| vec![token as f32];
    let expected = [
        token(gl::PASS_THROUGH_TOKEN),
        vec![7.0],
        token(gl::LINE_RESET_TOKEN),
        vertex(0.0, 4.0, 0.5),
        vertex(4.0, 4.0, 1.0),
        token(gl::LINE_TOKEN),
        vertex(4.0, 4.0, 1.0),
        vertex(4.0, 6.0, 1.0),
    ];
    assert_eq!(values, expected.concat());
}

#[test]
fn polygon_is_reported_whole_after_clipping_unless_it_is_culled() {
    let values = fed_back(gl::FEEDBACK_2D, |gl| {
        gl.enable(gl::CULL_FACE);
        gl.rect(0.0, 0.0, 3.0, 0.5);
        gl.rect(3.0, 0.0, 0.0, 0.5);
    });
    assert_eq!(values, [gl::POLYGON_TOKEN as f32, 4.0, 4.0, 4.0, 8.0, 4.0, 8.0, 6.0, 4.0, 6.0]);
}

#[test]
fn coordinates_are_fed_back_through_the_texture_matrix_with_texturing_off() {
    let values = fed_back(gl::FEEDBACK_4D_COLOR_TEXTURE, |gl| {
        gl.matrix_mode(gl::TEXTURE);
        gl.scale(3.0, 1.0, 1.0);
        gl.tex_coord([2, 5]);
        gl.begin(gl::POINTS);
        gl.vertex([1, 0, 0, 2]);
        gl.end();
    });
    assert_eq!(values[1..], [6.0, 4.0, 0.5, 2.0, 1.0, 1.0, 1.0, 1.0, 6.0, 5.0, 0.0, 1.0]);
}

#[test]
fn hit_has_the_names_and_the_depths_of_what_is_left_after_clipping() {
    let mut gl = Legacy::new(8, 8);
    let pick = |gl: &mut Legacy, room: i32| {
        gl.select_buffer(room);
        gl.render_mode(gl::SELECT);
        gl.push_name(3);
        gl.push_name(4);
        gl.begin(gl::LINES);
        gl.vertex([0.0, 0.0, -1.0]);
        gl.vertex([2.0, 0.0, 1.0]);
        gl.end();
        gl.pop_name();
        gl.rect(2.0, 2.0, 3.0, 3.0);
        gl.render_mode(gl::RENDER)
    };
    assert_eq!(pick(&mut gl, 5), 1);
    assert_eq!(gl.selection(), [2, 0, 1 << 31, 3, 4]);
    assert_eq!((pick(&mut gl, 4), gl.selection().len()), (-1, 4));
}
