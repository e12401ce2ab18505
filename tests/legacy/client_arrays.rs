//! The pointer calls and buffer objects.

use inkstage::legacy::{Legacy, gl};

use crate::twin::same_picture;

/// `values` in the type `kind`, each times `scale`.
fn encoded(kind: u32, values: &[f64], scale: f64) -> Vec<u8> {
    let encode = |value: f64| match kind {
        gl::BYTE => (value as i8).to_ne_bytes().to_vec(),
        gl::UNSIGNED_BYTE => (value as u8).to_ne_bytes().to_vec(),
        gl::SHORT => (value as i16).to_ne_bytes().to_vec(),
        gl::UNSIGNED_SHORT => (value as u16).to_ne_bytes().to_vec(),
        gl::INT => (value as i32).to_ne_bytes().to_vec(),
        gl::UNSIGNED_INT => (value as u32).to_ne_bytes().to_vec(),
        gl::FLOAT => (value as f32).to_ne_bytes().to_vec(),
        _ => value.to_ne_bytes().to_vec(),
    };
    values.iter().flat_map(|value| encode(value * scale)).collect()
}

#[test]
fn positions_and_colours_of_every_type_are_read_from_buffers() {
    let colors = [
        (gl::BYTE, 127.0),
        (gl::UNSIGNED_BYTE, 255.0),
        (gl::SHORT, 32767.0),
        (gl::UNSIGNED_SHORT, 65535.0),
        (gl::INT, i32::MAX.into()),
        (gl::UNSIGNED_INT, u32::MAX.into()),
        (gl::FLOAT, 1.0),
        (gl::DOUBLE, 1.0),
    ];
    same_picture(|gl| {
        gl.scale(0.125, 0.125, 1.0);
        gl.translate(-8.0, 0.0, 0.0);
        [gl::VERTEX_ARRAY, gl::COLOR_ARRAY].into_iter().for_each(|it| gl.enable_client_state(it));
        for (place, (color, most)) in
            [gl::SHORT, gl::INT, gl::FLOAT, gl::DOUBLE].into_iter().cycle().zip(colors)
        {
            gl.bind_buffer(gl::ARRAY_BUFFER, 1);
            gl.buffer_data(
                gl::ARRAY_BUFFER,
                &encoded(place, &[9.0, 9.0, 0.0, -7.0, 2.0, -7.0, 1.0, 7.0], 1.0),
            );
            gl.vertex_pointer(2, place, 0, 0);
            gl.bind_buffer(gl::ARRAY_BUFFER, 2);
            let channels = Vec::from_iter((0..16).map(|index| f64::from(index * 5 % 8) / 7.0));
            gl.buffer_data(gl::ARRAY_BUFFER, &encoded(color, &channels, most));
            gl.color_pointer(4, color, 0, 0);
            gl.draw_buffers(gl::TRIANGLES, 1, 3);
            gl.translate(2.0, 0.0, 0.0);
        }
    });
}

#[test]
fn every_interleaved_format_has_the_drivers_sizes_and_offsets() {
    let mut random = fastrand::Rng::with_seed(3);
    let values = Vec::from_iter((0..64).map(|_| 0.3 + 0.7 * random.f64()));
    same_picture(|gl| {
        gl.bind_buffer(gl::ARRAY_BUFFER, 1);
        gl.buffer_data(gl::ARRAY_BUFFER, &encoded(gl::FLOAT, &values, 1.0));
        gl.matrix_mode(gl::PROJECTION);
        gl.ortho(0.0, 1.0, 0.0, 1.0, -4.0, 4.0);
        for (index, format) in (0..).zip(gl::V2F..=gl::T4F_C4F_N3F_V4F) {
            gl.viewport(index % 4 * 16, index / 4 * 16, 16, 16);
            gl.color([1.0; 4]);
            gl.interleaved_arrays(format, 0, 8);
            gl.draw_buffers(gl::TRIANGLES, 0, 3);
            let names = [
                gl::VERTEX_ARRAY_STRIDE,
                gl::COLOR_ARRAY,
                gl::COLOR_ARRAY_TYPE,
                gl::NORMAL_ARRAY,
                gl::TEXTURE_COORD_ARRAY_SIZE,
            ];
            names.into_iter().for_each(|name| gl.get_float(name));
        }
    });
}

#[test]
fn draw_that_would_read_past_a_buffer_or_from_a_mapped_or_deleted_one_is_refused() {
    let (mut gl, memory) = (Legacy::new(1, 1), &[0_u8; 64][..]);
    gl.bind_buffer(gl::ARRAY_BUFFER, 1);
    gl.buffer_data(gl::ARRAY_BUFFER, 16, None, gl::STATIC_DRAW);
    gl.vertex_pointer(2, gl::FLOAT, 0, 0);
    gl.enable_client_state(gl::VERTEX_ARRAY);
    let draw = |gl: &mut Legacy, count| {
        gl.draw_client_arrays(gl::POINTS, 0, count, memory);
        gl.get_error()
    };
    assert_eq!([draw(&mut gl, 2), draw(&mut gl, 3)], [gl::NO_ERROR, gl::INVALID_OPERATION]);
    assert!(!gl.map_buffer(gl::ARRAY_BUFFER, gl::WRITE_ONLY).is_null());
    assert_eq!(draw(&mut gl, 2), gl::INVALID_OPERATION);
    gl.delete_buffers(&[1]);
    assert_eq!(draw(&mut gl, 2), gl::INVALID_OPERATION);
    assert_eq!(
        (gl.get_integer(gl::VERTEX_ARRAY_BUFFER_BINDING), gl.batches()[0].corners()),
        ([0], 2)
    );
}

#[test]
fn list_keeps_the_vertices_that_the_arrays_had_and_the_client_stack_keeps_pointers() {
    let mut gl = Legacy::new(2, 2);
    gl.enable_client_state(gl::VERTEX_ARRAY);
    gl.vertex_pointer(2, gl::FLOAT, 0, 2);
    gl.push_client_attrib(gl::CLIENT_ALL_ATTRIB_BITS);
    gl.vertex_pointer(3, gl::SHORT, 0, 9);
    gl.pop_client_attrib();
    assert_eq!(gl.get_pointer(gl::VERTEX_ARRAY_POINTER), Some(2));

    let memory = [vec![1, 0], encoded(gl::FLOAT, &[0.0, 0.5, -0.5, 0.25], 1.0)].concat();
    gl.enable_client_state(gl::NORMAL_ARRAY);
    gl.normal_pointer(gl::BYTE, 0, 0);
    gl.new_list(1, gl::COMPILE);
    gl.draw_client_elements(gl::POINTS, 2, gl::UNSIGNED_BYTE, 0, &memory[..]);
    gl.end_list();
    gl.disable_client_state(gl::VERTEX_ARRAY);
    gl.feedback_buffer(9, gl::FEEDBACK_2D);
    gl.render_mode(gl::FEEDBACK);
    gl.call_list(1);
    gl.render_mode(gl::RENDER);
    let point = gl::POINT_TOKEN as f32;
    assert_eq!(gl.feedback(), [point, 0.5, 1.25, point, 1.0, 1.5]);
    // GL leaves this open, and programs rely on what drivers do.
    assert_eq!(gl.get_float(gl::CURRENT_NORMAL), [0.0, 0.0, 1.0]);
}
