//! Pixel rectangles, bitmaps, and the accumulation buffer.

use std::ffi::c_void;

use inkstage::legacy::gl::{
    BITMAP, COLOR_INDEX, INVALID_OPERATION, PIXEL_MAP_I_TO_I, PIXEL_MAP_S_TO_S,
};
use inkstage::legacy::{Legacy, Scalar};

use super::pixel_buffer::{destination, source};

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

    glPixelMapfv(map, size, values) => set_map(gl, map, size, values.cast(), f32::from_ne_bytes);
    glPixelMapuiv(map, size, values) => set_map(gl, map, size, values.cast(), u32::from_ne_bytes);
    glPixelMapusv(map, size, values) => set_map(gl, map, size, values.cast(), u16::from_ne_bytes);
    glGetPixelMapfv(map, out) => get_map(gl, map, out.cast(), 1.0, |it| (it as f32).to_ne_bytes());
    glGetPixelMapuiv(map, out) => get_map(gl, map, out.cast(), u32::MAX.into(), |it| (it.round() as u32).to_ne_bytes());
    glGetPixelMapusv(map, out) => get_map(gl, map, out.cast(), u16::MAX.into(), |it| (it.round() as u16).to_ne_bytes());

    glReadBuffer(buffer) => gl.read_buffer(buffer);
    glReadPixels(x, y, width, height, format, kind, out) => {
        let length = gl.pack_length(format, kind, width, height, None);
        let out = destination(gl, out, length);
        gl.on_frame(|gl, frame| gl.read_pixels(frame, x, y, width, height, format, kind, out))
    };
    glDrawPixels(width, height, format, kind, pixels) => {
        let length = gl.unpack_length(format, kind, width, height, None);
        let pixels = source(gl, pixels, length).unwrap_or_default();
        gl.draw_pixels(width, height, format, kind, pixels)
    };
    glCopyPixels(x, y, width, height, kind) => gl.copy_pixels(x, y, width, height, kind);

    glBitmap(width, height, x_origin, y_origin, x_move, y_move, bits) => {
        let length = gl.unpack_length(COLOR_INDEX, BITMAP, width, height, None);
        let bits = source(gl, bits.cast(), length);
        gl.bitmap(width, height, x_origin, y_origin, x_move, y_move, bits)
    };
    glPolygonStipple(bits) => {
        let length = gl.unpack_length(COLOR_INDEX, BITMAP, STIPPLE, STIPPLE, None);
        let bits = source(gl, bits.cast(), length).unwrap_or_default();
        gl.polygon_stipple(bits)
    };
    glGetPolygonStipple(out) => {
        let length = gl.pack_length(COLOR_INDEX, BITMAP, STIPPLE, STIPPLE, None);
        let out = destination(gl, out.cast(), length);
        gl.get_polygon_stipple(out)
    };

    glClearAccum(red, green, blue, alpha) => gl.clear_accum(red, green, blue, alpha);
    glAccum(operation, value) => gl.accum(operation, value);
}

/// Whether a map's values are indices. In the others, an integer is a fraction of its range.
fn gives_indices(map: u32) -> bool {
    matches!(map, PIXEL_MAP_I_TO_I | PIXEL_MAP_S_TO_S)
}

/// # Safety
/// As for [`source`], with `size` values.
unsafe fn set_map<T: Scalar, const N: usize>(
    gl: &mut Legacy,
    map: u32,
    size: i32,
    values: *const c_void,
    read: fn([u8; N]) -> T,
) {
    let length = N * size.clamp(0, TOO_MANY) as usize;
    // SAFETY: passed on to the caller.
    let bytes = unsafe { source(gl, values, length) }.unwrap_or_default();
    if bytes.len() < length {
        return gl.refuse("pixel_map", INVALID_OPERATION, "there are too few bytes");
    }
    let convert = if gives_indices(map) { T::widened } else { T::normalized };
    gl.pixel_map(map, &Vec::from_iter(bytes.as_chunks().0.iter().map(|&it| convert(read(it)))));
}

/// Writes a map's values in a type where a full colour is `one`.
///
/// # Safety
/// As for [`destination`], with as many values as the map has.
unsafe fn get_map<const N: usize>(
    gl: &mut Legacy,
    map: u32,
    out: *mut c_void,
    one: f64,
    write: fn(f64) -> [u8; N],
) {
    let (values, scale) = (gl.query_pixel_map(map), if gives_indices(map) { 1.0 } else { one });
    // SAFETY: passed on to the caller.
    let out = unsafe { destination(gl, out, N * values.len()) }.as_chunks_mut().0;
    if out.len() < values.len() {
        return gl.refuse("query_pixel_map", INVALID_OPERATION, "there are too few bytes");
    }
    out.iter_mut().zip(values.doubles()).for_each(|(out, value)| *out = write(value * scale));
}
