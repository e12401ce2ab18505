//! Pixel rectangles, bitmaps, and the accumulation buffer.

use inkstage::legacy::gl::{BITMAP, COLOR_INDEX, PIXEL_MAP_I_TO_I, PIXEL_MAP_S_TO_S};
use inkstage::legacy::{Legacy, Scalar};

use crate::pointers::{answer, bytes, bytes_mut, optional_bytes, slice, write};

/// The rows and columns of the polygon stipple.
const STIPPLE: i32 = 32;

/// One more value than any pixel map may have, which is enough to be refused.
const TOO_MANY: i32 = 257;

calls! { gl:
    glPixelStorei(name, value) => gl.pixel_store(name, value);
    glPixelStoref(name, value) => gl.pixel_store_float(name, value);
    glPixelTransferi(name, value) => gl.pixel_transfer(name, value);
    glPixelTransferf(name, value) => gl.pixel_transfer(name, value);
    glPixelZoom(x, y) => gl.pixel_zoom(x, y);

    glPixelMapfv(map, size, values) => set_map(gl, map, slice(values, size.min(TOO_MANY)));
    glPixelMapuiv(map, size, values) => set_map(gl, map, slice(values, size.min(TOO_MANY)));
    glPixelMapusv(map, size, values) => set_map(gl, map, slice(values, size.min(TOO_MANY)));
    glGetPixelMapfv(map, out) => answer(gl.query_pixel_map(map), out);
    glGetPixelMapuiv(map, out) => write(whole_map(gl, map, u32::MAX), out);
    glGetPixelMapusv(map, out) => write(whole_map(gl, map, u16::MAX.into()).map(|it| it as u16), out);

    glReadBuffer(buffer) => gl.read_buffer(buffer);
    glReadPixels(x, y, width, height, format, kind, out) => {
        let out = bytes_mut(out, gl.pack_length(format, kind, width, height, None));
        gl.on_frame(|gl, frame| gl.read_pixels(frame, x, y, width, height, format, kind, out))
    };
    glDrawPixels(width, height, format, kind, pixels) => {
        let pixels = bytes(pixels, gl.unpack_length(format, kind, width, height, None));
        gl.draw_pixels(width, height, format, kind, pixels)
    };
    glCopyPixels(x, y, width, height, kind) => gl.copy_pixels(x, y, width, height, kind);

    glBitmap(width, height, x_origin, y_origin, x_move, y_move, bits) => {
        let length = gl.unpack_length(COLOR_INDEX, BITMAP, width, height, None);
        gl.bitmap(width, height, x_origin, y_origin, x_move, y_move, optional_bytes(bits.cast(), length))
    };
    glPolygonStipple(bits) => {
        let bits = slice(bits, gl.unpack_length(COLOR_INDEX, BITMAP, STIPPLE, STIPPLE, None));
        gl.polygon_stipple(bits)
    };
    glGetPolygonStipple(out) => {
        let out = bytes_mut(out.cast(), gl.pack_length(COLOR_INDEX, BITMAP, STIPPLE, STIPPLE, None));
        gl.get_polygon_stipple(out)
    };

    glClearAccum(red, green, blue, alpha) => gl.clear_accum(red, green, blue, alpha);
    glAccum(operation, value) => gl.accum(operation, value);
}

/// Whether a map's values are indices. In the others, an integer is a fraction of its range.
fn gives_indices(map: u32) -> bool {
    matches!(map, PIXEL_MAP_I_TO_I | PIXEL_MAP_S_TO_S)
}

fn set_map<T: Scalar>(gl: &mut Legacy, map: u32, values: &[T]) {
    let convert = if gives_indices(map) { T::widened } else { T::normalized };
    gl.pixel_map(map, &Vec::from_iter(values.iter().copied().map(convert)));
}

/// A map's values as integers of which the largest is `most`.
fn whole_map(gl: &mut Legacy, map: u32, most: u32) -> impl Iterator<Item = u32> {
    let scale = if gives_indices(map) { 1.0 } else { most.into() };
    let values = gl.query_pixel_map(map);
    Vec::from_iter(values.doubles().map(|value| (value * scale).round() as u32)).into_iter()
}
