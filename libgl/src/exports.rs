//! The C functions that build/main.rs generates from Khronos's registries.

#![allow(clippy::all, clippy::undocumented_unsafe_blocks, reason = "generated code")]

use std::ffi::{CStr, c_char, c_void};
use std::mem::transmute;

use inkstage::legacy::Scalar;

pub use self::{emulated::*, later::*};
use crate::calls;
use crate::current::{private, shared};
use crate::driver::{Function, Library};
use crate::pointers::array;
use crate::window::egl::*;
use crate::window::font::glXUseXFont;
use crate::window::glx::*;

/// GL 1.5, its other names, and the extensions that have bindings.
mod emulated {
    use super::*;
    include!(concat!(env!("OUT_DIR"), "/emulated.rs"));
}

/// The rest of GL, for programs that link to it and for the contexts that are the driver's.
mod later {
    use super::*;
    include!(concat!(env!("OUT_DIR"), "/later.rs"));
}

/// The driver's own GLX and EGL.
pub mod real {
    #![allow(dead_code, reason = "a function that is written by hand may not need the driver's")]
    use super::*;
    include!(concat!(env!("OUT_DIR"), "/real.rs"));
}

include!(concat!(env!("OUT_DIR"), "/forwarded.rs"));

struct Address(*const c_void);

// SAFETY: it is the address of a function.
unsafe impl Sync for Address {}

include!(concat!(env!("OUT_DIR"), "/addresses.rs"));

/// `GetProcAddress`: our function of that name, or else the library's.
///
/// # Safety
/// `name` must be null or a C string.
pub unsafe fn address(library: &Library, name: *const c_char) -> *const c_void {
    if name.is_null() {
        return std::ptr::null();
    }
    // SAFETY: passed on to the caller.
    let name = unsafe { CStr::from_ptr(name) };
    match ADDRESSES.binary_search_by_key(&name.to_bytes(), |(name, _)| name.as_bytes()) {
        Ok(index) => ADDRESSES[index].1.0,
        Err(_) => library.find(name),
    }
}
