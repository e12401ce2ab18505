//! Where a call's pixels are: at its pointer, or that far into a buffer object.
//!
//! # Safety
//! With no buffer bound, a pointer must be null or valid for `length` bytes. The bytes may be used only for the one call.

use std::ffi::c_void;

use inkstage::legacy::Legacy;
use inkstage::legacy::gl::{PIXEL_PACK_BUFFER, PIXEL_UNPACK_BUFFER};

use crate::pointers::{bytes_mut, optional_bytes};

/// The pixels that a call is given, or `None` for a null pointer.
pub unsafe fn source<'a>(
    legacy: &mut Legacy,
    pointer: *const c_void,
    length: usize,
) -> Option<&'a [u8]> {
    match legacy.pixel_buffer_bytes(PIXEL_UNPACK_BUFFER, pointer.addr(), length) {
        // SAFETY: no call that takes pixels changes a buffer.
        Some(bytes) => Some(unsafe { &*bytes }),
        // SAFETY: see the module.
        None => unsafe { optional_bytes(pointer, length) },
    }
}

/// The room for the pixels that a call returns.
pub unsafe fn destination<'a>(
    legacy: &mut Legacy,
    pointer: *mut c_void,
    length: usize,
) -> &'a mut [u8] {
    match legacy.pixel_buffer_bytes(PIXEL_PACK_BUFFER, pointer.addr(), length) {
        // SAFETY: no call that returns pixels reads or changes a buffer in any other way.
        Some(bytes) => unsafe { &mut *bytes },
        // SAFETY: see the module.
        None => unsafe { bytes_mut(pointer, length) },
    }
}

calls! { gl:
    glMapBufferRange(target, offset, length, flags) => gl.map_buffer_range(target, offset, length, flags).cast();
    glFlushMappedBufferRange(target, offset, length) => gl.flush_mapped_buffer_range(target, offset, length);
}
