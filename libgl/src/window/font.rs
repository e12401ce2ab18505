//! `glXUseXFont`. The driver's own would put its display lists in the real context.

use inkstage::legacy::gl;

use super::xlib::{Extents, XLIB, Xlib};
use super::{Handle, System};
use crate::contexts;
use crate::exports::{self, real};

const XY_PIXMAP: i32 = 1;

#[unsafe(no_mangle)]
pub unsafe extern "C" fn glXUseXFont(font: Handle, first: i32, count: i32, base: i32) {
    // SAFETY: see the parent module. The display is the current context's.
    unsafe {
        let Some(xlib) = contexts::current(System::Glx).and(XLIB.as_ref()) else {
            return real::glXUseXFont(font, first, count, base);
        };
        let display = real::glXGetCurrentDisplay();
        let metrics = (xlib.XQueryFont)(display, font);
        if metrics == 0 {
            return;
        }
        exports::glPushClientAttrib(gl::CLIENT_PIXEL_STORE_BIT);
        for name in [
            gl::UNPACK_LSB_FIRST,
            gl::UNPACK_ROW_LENGTH,
            gl::UNPACK_SKIP_ROWS,
            gl::UNPACK_SKIP_PIXELS,
        ] {
            exports::glPixelStorei(name, 0);
        }
        exports::glPixelStorei(gl::UNPACK_ALIGNMENT, 1);
        for index in 0..count {
            let code = (first.wrapping_add(index) as u16).to_be_bytes();
            let (mut extents, [mut direction, mut ascent, mut descent]) =
                (Extents::default(), [0; 3]);
            let text = code.as_ptr().cast();
            (xlib.XTextExtents16)(
                metrics,
                text,
                1,
                &mut direction,
                &mut ascent,
                &mut descent,
                &mut extents,
            );
            let (width, height) = size(&extents);
            let rows = glyph(xlib, display, font, code, &extents);
            let (x, y) = (-f32::from(extents.left), extents.descent.into());
            exports::glNewList(base.wrapping_add(index) as u32, gl::COMPILE);
            exports::glBitmap(width, height, x, y, extents.advance.into(), 0.0, rows.as_ptr());
            exports::glEndList();
        }
        exports::glPopClientAttrib();
        (xlib.XFreeFontInfo)(0, metrics, 1);
    }
}

fn size(extents: &Extents) -> (i32, i32) {
    let width = i32::from(extents.right) - i32::from(extents.left);
    (width.max(0), (i32::from(extents.ascent) + i32::from(extents.descent)).max(0))
}

/// The bits of a character, with the bottom row first and each row in whole bytes.
///
/// # Safety
/// `display` must be open.
unsafe fn glyph(
    xlib: &Xlib,
    display: Handle,
    font: Handle,
    code: [u8; 2],
    extents: &Extents,
) -> Vec<u8> {
    let (width, height) = size(extents);
    let (columns, rows) = (width as u32, height as u32);
    let stride = columns.div_ceil(8) as usize;
    let mut bits = vec![0; stride * rows as usize];
    if bits.is_empty() {
        return bits;
    }
    // SAFETY: each resource is made here, and freed after its last use.
    unsafe {
        let pixmap =
            (xlib.XCreatePixmap)(display, (xlib.XDefaultRootWindow)(display), columns, rows, 1);
        let pen = (xlib.XCreateGC)(display, pixmap, 0, 0);
        (xlib.XFillRectangle)(display, pixmap, pen, 0, 0, columns, rows);
        (xlib.XSetForeground)(display, pen, 1);
        (xlib.XSetFont)(display, pen, font);
        let (x, y) = (-i32::from(extents.left), extents.ascent.into());
        (xlib.XDrawString16)(display, pixmap, pen, x, y, code.as_ptr().cast(), 1);
        let image = (xlib.XGetImage)(display, pixmap, 0, 0, columns, rows, 1, XY_PIXMAP);
        if image != 0 {
            for (row, y) in bits.chunks_mut(stride).zip((0..height).rev()) {
                for x in (0..width).filter(|&x| (xlib.XGetPixel)(image, x, y) != 0) {
                    row[x as usize / 8] |= 0x80 >> (x % 8);
                }
            }
            (xlib.XDestroyImage)(image);
        }
        (xlib.XFreeGC)(display, pen);
        (xlib.XFreePixmap)(display, pixmap);
    }
    bits
}
