//! Pixel rectangles, bitmaps, and the accumulation buffer.

use crate::pointers::bytes_mut;

calls! { gl:
    glPixelStorei(name, value) => gl.pixel_store(name, value);
    glPixelStoref(name, value) => gl.pixel_store_float(name, value);
    glReadBuffer(buffer) => gl.read_buffer(buffer);
    glReadPixels(x, y, width, height, format, kind, out) => {
        let out = bytes_mut(out, gl.pack_length(format, kind, width, height, None));
        gl.on_frame(|gl, frame| gl.read_pixels(frame, x, y, width, height, format, kind, out))
    };
}
