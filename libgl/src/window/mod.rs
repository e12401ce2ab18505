//! GLX and EGL. The functions that are written here replace the driver's, and the rest are passed on.
//!
//! # Safety
//! Each exported function asks of its caller what the GLX or EGL specification does.

pub mod egl;
pub mod font;
pub mod glx;
mod xlib;

use std::ffi::c_void;

use inkstage::legacy::{Visual, gl};

use crate::driver::{EGL, GLX, Library};
use crate::exports::real;

/// A display, a config, a drawable or a context. 0 is none.
pub type Handle = usize;

/// The arguments of a call that makes a context current.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Binding {
    pub display: Handle,
    pub draw: Handle,
    pub read: Handle,
    pub context: Handle,
}

/// A window system. Its methods take only handles that the program or the driver gave.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum System {
    Glx,
    Egl,
}

impl System {
    pub fn library(self) -> &'static Library {
        match self {
            System::Glx => &GLX,
            System::Egl => &EGL,
        }
    }

    /// Makes a real context current.
    pub fn bind(self, Binding { display, draw, read, context }: Binding) -> bool {
        // SAFETY: the program keeps a display open while it has a context current.
        unsafe {
            match self {
                System::Glx => real::glXMakeContextCurrent(display, draw, read, context) != 0,
                System::Egl => real::eglMakeCurrent(display, draw, read, context) != 0,
            }
        }
    }

    /// Has the current context draw and read where a new one of `config` would. Single-buffered and double-buffered
    /// contexts can share, and then one worker draws for both. EGL goes by the surface alone.
    pub fn choose_first_buffer(self, binding: Binding, config: Handle, workers: Handle) {
        if self != System::Glx || binding.draw == 0 {
            return;
        }
        let [has_back, worker_has_back] =
            [config, workers].map(|it| self.visual(binding, it).double_buffered);
        if worker_has_back && !has_back {
            crate::report::unsupported(
                "showing a single-buffered window whose context shares with an earlier, double-buffered one",
            );
        }
        let buffer = if has_back { gl::BACK } else { gl::FRONT };
        for address in [c"glDrawBuffer", c"glReadBuffer"].map(|name| self.library().find(name)) {
            type Choose = Option<unsafe extern "C" fn(u32)>;
            // SAFETY: that is the type of both functions, and they take a value alone.
            unsafe { std::mem::transmute::<*mut c_void, Choose>(address).map(|it| it(buffer)) };
        }
    }

    /// Runs `work` so that an error does not end the program, as Xlib's would.
    pub fn ignoring_errors<T>(self, display: Handle, work: impl FnOnce() -> T) -> T {
        match (self == System::Glx).then(|| xlib::XLIB.as_ref()).flatten() {
            // SAFETY: the program keeps a display open while it has a context current.
            Some(xlib) => unsafe { xlib.ignoring_errors(display, work) },
            None => work(),
        }
    }

    /// Destroys a real context.
    pub fn destroy(self, display: Handle, context: Handle) {
        // SAFETY: the context is of this display, and is not used again.
        unsafe {
            match self {
                System::Glx => real::glXDestroyContext(display, context),
                System::Egl => _ = real::eglDestroyContext(display, context),
            }
        }
    }

    /// The size of what is drawn to.
    pub fn size(self, binding: Binding) -> (u32, u32) {
        match self {
            _ if binding.draw == 0 => (0, 0),
            System::Glx => glx::size(binding),
            System::Egl => egl::size(binding),
        }
    }

    /// The buffers of what is drawn to, with no size.
    pub fn visual(self, binding: Binding, config: Handle) -> Visual {
        match self {
            System::Glx => glx::visual(binding, config),
            System::Egl => egl::visual(binding, config),
        }
    }
}

/// The value of `name` in a list of pairs that ends at `end`.
///
/// # Safety
/// `list` must be null or such a list.
unsafe fn attribute(mut list: *const i32, end: i32, name: i32) -> Option<i32> {
    let mut found = None;
    // SAFETY: passed on to the caller.
    unsafe {
        while !list.is_null() && *list != end {
            found = (*list == name).then(|| *list.add(1)).or(found);
            list = list.add(2);
        }
    }
    found
}

/// What the program has asked for, if that is more than is emulated.
fn beyond_emulation(is_es: bool, major: Option<i32>, minor: Option<i32>) -> Option<String> {
    let (major, minor) = (major.unwrap_or(1), minor.unwrap_or(0));
    let name = if is_es { "OpenGL ES" } else { "OpenGL" };
    (is_es || (major, minor) > (1, 5)).then(|| format!("{name} {major}.{minor}"))
}

/// Runs a call that shows the picture, after all that is queued has been drawn.
fn present<T: Default>(show: impl Fn() -> T) -> T {
    let shown = crate::current::shared("swap_buffers", |call| {
        call.end_frame();
        show()
    });
    shown.unwrap_or_else(show)
}
