//! Pixels in a program's memory: formats, types, storage modes and transfer.

use inkstage::legacy::{Legacy, Visual, gl};

use crate::pixel_rig::*;

const ONE: [i32; 4] = [0, 0, 1, 1];

fn shorts(values: &[u16]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_ne_bytes()).collect()
}

fn int(value: u32) -> Vec<u8> {
    value.to_ne_bytes().to_vec()
}

#[test]
fn every_type_is_unpacked_and_packed_by_the_tables() {
    // Full red, no green, full blue, and an alpha of a third where there are the bits for it.
    let (third, opaque) = ([255, 0, 255, 85], [255, 0, 255, 255]);
    let cases = [
        (gl::RGB, gl::UNSIGNED_BYTE_3_3_2, vec![0b1110_0011], opaque),
        (gl::RGB, gl::UNSIGNED_BYTE_2_3_3_REV, vec![0b1100_0111], opaque),
        (gl::RGB, gl::UNSIGNED_SHORT_5_6_5, shorts(&[0xF800]), RED),
        (gl::RGB, gl::UNSIGNED_SHORT_5_6_5_REV, shorts(&[0xF800]), BLUE),
        (gl::RGBA, gl::UNSIGNED_SHORT_4_4_4_4, shorts(&[0xF0F5]), third),
        (gl::RGBA, gl::UNSIGNED_SHORT_4_4_4_4_REV, shorts(&[0x5F0F]), third),
        (gl::RGBA, gl::UNSIGNED_SHORT_5_5_5_1, shorts(&[0xF801]), RED),
        (gl::BGRA, gl::UNSIGNED_SHORT_1_5_5_5_REV, shorts(&[0xFC00]), RED),
        (gl::RGBA, gl::UNSIGNED_INT_8_8_8_8, int(0x0102_0304), [1, 2, 3, 4]),
        (gl::BGRA, gl::UNSIGNED_INT_8_8_8_8_REV, int(0x0102_0304), [2, 3, 4, 1]),
        (gl::RGBA, gl::UNSIGNED_INT_10_10_10_2, int(0xFFC0_0FFD), third),
        (gl::RGBA, gl::UNSIGNED_INT_2_10_10_10_REV, int(0x7FF0_03FF), third),
        (gl::BGR, gl::UNSIGNED_BYTE, vec![1, 2, 3], [3, 2, 1, 255]),
        (gl::GREEN, gl::BYTE, vec![25], [0, 51, 0, 255]),
        (gl::ALPHA, gl::UNSIGNED_SHORT, shorts(&[0x3333]), [0, 0, 0, 51]),
        (gl::RED, gl::SHORT, shorts(&[0x7FFF]), RED),
        (gl::BLUE, gl::UNSIGNED_INT, int(u32::MAX), BLUE),
        (gl::BLUE, gl::INT, int(0x7FFF_FFFF), BLUE),
        (gl::RGB, gl::FLOAT, floats(&[0.2, 0.0, 1.0]), [51, 0, 255, 255]),
    ];
    let mut window = Window::core();
    for (format, kind, bytes, color) in cases {
        window.gl.draw_pixels(1, 1, format, kind, &bytes);
        assert_eq!(window.colors(ONE), [color], "{format:#x} {kind:#x}");
        assert_eq!(window.read(ONE, format, kind), bytes, "{format:#x} {kind:#x}");
    }
}

#[test]
fn luminance_spreads_on_the_way_in_and_sums_on_the_way_out() {
    let mut window = Window::core();
    window.gl.draw_pixels(2, 1, gl::LUMINANCE_ALPHA, gl::UNSIGNED_BYTE, &[20, 7, 100, 9]);
    assert_eq!(window.colors([0, 0, 2, 1]), [[20, 20, 20, 7], [100, 100, 100, 9]]);
    assert_eq!(window.read([0, 0, 2, 1], gl::LUMINANCE, gl::UNSIGNED_BYTE), [60, 255]);
}

#[test]
fn storage_modes_place_rows_and_leave_the_bytes_between() {
    let mut window = Window::core();
    let modes = [
        (gl::UNPACK_ROW_LENGTH, gl::PACK_ROW_LENGTH, 3),
        (gl::UNPACK_ALIGNMENT, gl::PACK_ALIGNMENT, 8),
        (gl::UNPACK_SKIP_ROWS, gl::PACK_SKIP_ROWS, 1),
        (gl::UNPACK_SKIP_PIXELS, gl::PACK_SKIP_PIXELS, 2),
        (gl::UNPACK_SWAP_BYTES, gl::PACK_SWAP_BYTES, 1),
    ];
    let swapped = |value: u16| value.swap_bytes();
    let bytes = shorts(&[9, 9, 9, 9, 9, 9, swapped(0xF800), 9, 9, 9, swapped(0x001F)]);
    modes.iter().for_each(|&(name, _, value)| window.gl.pixel_store(name, value));
    let (format, kind) = (gl::RGB, gl::UNSIGNED_SHORT_5_6_5);
    assert_eq!(window.gl.unpack_length(format, kind, 1, 2, None), bytes.len());
    window.gl.draw_pixels(1, 2, format, kind, &bytes);
    assert_eq!(window.colors([0, 0, 1, 2]), [RED, BLUE]);

    modes.iter().for_each(|&(_, name, value)| window.gl.pixel_store(name, value));
    let mut read = shorts(&[9; 11]);
    window.read_into([0, 0, 1, 2], format, kind, &mut read);
    assert_eq!(read, bytes);
}

#[test]
fn only_volumes_skip_images() {
    let mut gl = Legacy::new(1, 1);
    gl.pixel_store_float(gl::UNPACK_IMAGE_HEIGHT, 4.6);
    gl.pixel_store(gl::UNPACK_SKIP_IMAGES, 1);
    let length = |depth| gl.unpack_length(gl::RGBA, gl::UNSIGNED_BYTE, 1, 2, depth);
    assert_eq!([None, Some(2), Some(0), Some(-1)].map(length), [8, 2 * 5 * 4 + 8, 0, 0]);
    assert_eq!(gl.unpack_length(gl::RGBA, gl::FLOAT, i32::MAX, i32::MAX, Some(i32::MAX)), 0);
}

#[test]
fn reads_leave_the_bytes_of_pixels_outside_the_window() {
    on_every_device(|window| {
        window.draw(1, &[RED]);
        let mut bytes = [7; 4];
        window.read_into([-1, -1, 2, 2], gl::RED, gl::UNSIGNED_BYTE, &mut bytes);
        window.read_into([i32::MAX, i32::MIN, 2, 2], gl::RED, gl::UNSIGNED_BYTE, &mut bytes);
        assert_eq!(bytes, [7, 7, 7, 255]);
    });
}

#[test]
fn colors_are_scaled_biased_and_mapped_both_ways() {
    let mut window = Window::core();
    window.gl.push_attrib(gl::PIXEL_MODE_BIT);
    window.gl.pixel_transfer(gl::RED_SCALE, 0.5);
    window.gl.pixel_transfer(gl::GREEN_BIAS, 0.2);
    window.draw(1, &[[200, 0, 9, 255]]);
    assert_eq!(window.colors(ONE), [[50, 102, 9, 255]]);

    window.gl.pixel_map(gl::PIXEL_MAP_G_TO_G, &[0.0, 0.6, 1.0]);
    window.gl.pixel_transfer(gl::MAP_COLOR, true);
    assert_eq!(window.colors(ONE), [[0, 153, 0, 0]]);

    window.gl.pop_attrib();
    assert_eq!(window.colors(ONE), [[100, 51, 9, 255]]);
    assert_eq!(
        Vec::from_iter(window.gl.query_pixel_map(gl::PIXEL_MAP_G_TO_G).floats()),
        [0.0, 0.6, 1.0]
    );
}

#[test]
fn indices_are_shifted_offset_and_looked_up() {
    let mut window = Window::core();
    window.gl.pixel_map(gl::PIXEL_MAP_I_TO_R, &[0.0, 0.2, 0.4, 0.6]);
    window.gl.pixel_transfer(gl::INDEX_SHIFT, -1);
    window.gl.pixel_transfer(gl::INDEX_OFFSET, 1);
    window.gl.draw_pixels(3, 1, gl::COLOR_INDEX, gl::UNSIGNED_BYTE, &[0, 5, 6]);
    assert_eq!(window.read([0, 0, 3, 1], gl::RED, gl::UNSIGNED_BYTE), [51, 153, 0]);
}

#[test]
fn stipple_is_unpacked_and_packed_as_a_bitmap() {
    let (mut gl, mut read) = (Legacy::new(1, 1), [0; 128]);
    let bits: [u8; 128] = std::array::from_fn(|i| i as u8);
    gl.polygon_stipple(&bits);
    gl.pixel_store(gl::PACK_LSB_FIRST, 1);
    gl.get_polygon_stipple(&mut read);
    assert_eq!(read, bits.map(u8::reverse_bits));
}

#[test]
fn bad_arguments_give_gls_errors() {
    let mut window = Window::core();
    let mut visual = Visual::new(1, 1);
    (visual.depth_bits, visual.accum_bits, visual.double_buffered) = (0, [0; 4], false);
    window.gl.adapt_to(&mut window.device.frame(), visual);
    type Call = fn(&mut Legacy);
    let cases: [(Call, u32); 14] = [
        (|gl| gl.draw_pixels(-1, 1, gl::RGB, gl::BYTE, &[]), gl::INVALID_VALUE),
        (|gl| gl.draw_pixels(1, 1, gl::RGB, gl::BITMAP, &[0; 4]), gl::INVALID_ENUM),
        (|gl| gl.draw_pixels(1, 1, gl::RGB, gl::DOUBLE, &[0; 24]), gl::INVALID_ENUM),
        (|gl| gl.draw_pixels(1, 1, gl::BGR, gl::UNSIGNED_BYTE_3_3_2, &[0]), gl::INVALID_OPERATION),
        (|gl| gl.draw_pixels(1, 1, gl::DEPTH_COMPONENT, gl::BYTE, &[0]), gl::INVALID_OPERATION),
        (|gl| gl.draw_pixels(i32::MAX, i32::MAX, gl::RGB, gl::INT, &[0]), gl::INVALID_OPERATION),
        (|gl| gl.copy_pixels(0, 0, 1, 1, gl::RGB), gl::INVALID_ENUM),
        (|gl| gl.bitmap(1, -1, 0.0, 0.0, 0.0, 0.0, None), gl::INVALID_VALUE),
        (|gl| gl.pixel_map(gl::PIXEL_MAP_I_TO_R, &[0.0; 3]), gl::INVALID_VALUE),
        (|gl| gl.pixel_store(gl::PACK_ALIGNMENT, 3), gl::INVALID_VALUE),
        (|gl| gl.read_buffer(gl::BACK), gl::INVALID_OPERATION),
        (|gl| gl.read_buffer(gl::RGB), gl::INVALID_ENUM),
        (|gl| gl.accum(gl::LOAD, 1.0), gl::INVALID_OPERATION),
        (|gl| gl.accum(gl::RGB, 1.0), gl::INVALID_ENUM),
    ];
    for (index, (call, code)) in cases.into_iter().enumerate() {
        call(&mut window.gl);
        assert_eq!(window.gl.get_error(), code, "case {index}");
    }
}
