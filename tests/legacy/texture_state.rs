//! Textures in display lists and on the attribute stack, and pixels in buffer objects.

use inkstage::backend::Card;
use inkstage::legacy::{Legacy, gl};

use crate::texture_rig::{FLAT, Rig, card};

#[test]
fn a_list_keeps_its_pixels_as_they_were_unpacked_and_runs_a_proxy_at_once() {
    let (mut rig, proxy) = (Rig::new(card(Card::Gdi)), gl::PROXY_TEXTURE_2D);
    rig.gl.new_list(1, gl::COMPILE);
    rig.row(0, gl::RGB, &[10, 20]);
    rig.gl.tex_image_2d(proxy, 0, gl::RGB, 4, 4, 0, gl::RGB, gl::UNSIGNED_BYTE, None);
    rig.gl.end_list();
    let widths = [FLAT, proxy].map(|it| rig.gl.get_tex_level_parameter(it, 0, gl::TEXTURE_WIDTH));
    assert_eq!(widths, [0, 4]);
    // Storage modes act when a list is made, and pixel transfer when it is called.
    rig.gl.pixel_store(gl::UNPACK_SKIP_PIXELS, 1);
    rig.gl.pixel_transfer(gl::RED_SCALE, 2.0);
    rig.gl.call_list(1);
    assert_eq!(rig.image(FLAT, 0, gl::RED), [20, 40]);
}

#[test]
fn texture_bit_brings_back_bindings_parameters_and_the_units_bias() {
    let mut gl = Legacy::new(1, 1);
    let (volume, control) = (gl::TEXTURE_3D, gl::TEXTURE_FILTER_CONTROL);
    gl.bind_texture(volume, 5);
    gl.tex_parameter(volume, gl::TEXTURE_MIN_LOD, 2.5);
    gl.tex_env(control, gl::TEXTURE_LOD_BIAS, 1.5);
    gl.push_attrib(gl::TEXTURE_BIT);
    gl.tex_parameter(volume, gl::TEXTURE_MIN_LOD, 0.0);
    gl.tex_env(control, gl::TEXTURE_LOD_BIAS, 0.0);
    gl.bind_texture(volume, 6);
    gl.active_texture(gl::TEXTURE2);
    gl.pop_attrib();
    let answers = [
        gl.query(gl::TEXTURE_BINDING_3D),
        gl.query_tex_parameter(volume, gl::TEXTURE_MIN_LOD),
        gl.query_tex_env(control, gl::TEXTURE_LOD_BIAS),
    ];
    assert_eq!(Vec::from_iter(answers.iter().flat_map(|it| it.floats())), [5.0, 2.5, 1.5]);
}

#[test]
fn a_pixel_buffer_gives_its_bytes_only_while_they_exist_and_are_not_mapped() {
    let (mut gl, target) = (Legacy::new(1, 1), gl::PIXEL_UNPACK_BUFFER);
    let found =
        |gl: &mut Legacy, offset| gl.pixel_buffer_bytes(target, offset, 4).map(|it| it.len());
    assert_eq!(found(&mut gl, 0), None);
    gl.bind_buffer(target, 1);
    gl.buffer_data(target, 8, None, gl::STREAM_DRAW);
    assert_eq!([4, 5, usize::MAX].map(|offset| found(&mut gl, offset)), [4, 0, 0].map(Some));

    let start = gl.pixel_buffer_bytes(target, 0, 8).unwrap().addr();
    assert_eq!(gl.map_buffer_range(target, 2, 4, gl::MAP_WRITE_BIT).addr(), start + 2);
    assert_eq!(found(&mut gl, 0), Some(0));
    assert!(gl.unmap_buffer(target));
    assert!(gl.map_buffer_range(target, 6, 4, gl::MAP_READ_BIT).is_null());
    assert_eq!(gl.get_error(), gl::INVALID_VALUE);

    gl.push_client_attrib(gl::CLIENT_PIXEL_STORE_BIT);
    gl.bind_buffer(target, 0);
    gl.pop_client_attrib();
    assert_eq!(found(&mut gl, 0), Some(4));
    gl.delete_buffers(&[1]);
    assert_eq!(found(&mut gl, 0), None);
}
