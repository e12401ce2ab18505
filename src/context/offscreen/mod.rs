//! A context with no window on show.
//!
//! Each window system has a file here. None goes through winit, which allows one event loop in a
//! program, and only on its main thread.

#[cfg(target_os = "macos")]
mod cgl;
#[cfg(not(target_vendor = "apple"))]
mod egl;
#[cfg(all(unix, not(any(target_vendor = "apple", target_os = "android"))))]
mod glx;
#[cfg(not(target_vendor = "apple"))]
mod pbuffer;
#[cfg(windows)]
mod wgl;

use std::sync::{Mutex, PoisonError};

use super::{Context, Error};
use crate::backend::Api;
use crate::backend::own_framebuffer::OwnFramebuffer;

/// X11 and Windows keep sizes in 16 bits, with a sign.
const LONGEST_SIDE: u32 = i16::MAX as u32;

/// What an off-screen context is to draw on.
#[derive(Clone, Copy)]
struct Buffer {
    size: (u32, u32),
    samples: u32,
}

type Source = fn(Option<Api>, Buffer) -> Result<Context, Error>;

/// The window systems to try, in order. On Windows, EGL is usually ANGLE, which has only ES.
const SOURCES: &[Source] = cfg_select! {
    windows => &[wgl::context, egl::context],
    target_os = "macos" => &[cgl::context],
    target_os = "android" => &[egl::context],
    _ => &[egl::context, glx::context],
};

impl Context {
    /// A context of the kind `api`, or else the first of compatibility, core and ES that the driver
    /// has, with a colour buffer of this size and a depth buffer. It has alpha, 24 bits of depth and a
    /// stencil wherever the driver does. A side of 0 counts as 1, and the driver may cut one to the
    /// longest that it has.
    ///
    /// Any thread may call this, in a program with or without an event loop. Join such a thread before
    /// the program ends, or it may race with the driver's own cleaning up.
    ///
    /// On Linux this needs either EGL or an X display. The variable `INKSTAGE_EGL_DEVICE` chooses among
    /// EGL's devices, counted from 0.
    ///
    /// # Errors
    /// If there is no driver, or it has no such context or no buffer of this size.
    pub fn offscreen(api: Option<Api>, width: u32, height: u32) -> Result<Self, Error> {
        Self::offscreen_multisampled(api, width, height, 1)
    }

    /// The same with up to this many samples a pixel, where the driver has multisampled framebuffer
    /// objects. [`Frame::samples`](crate::backend::Frame::samples) says how many it got. A device that is
    /// held to an old card cannot read from those.
    ///
    /// # Errors
    /// As [`Context::offscreen`].
    pub fn offscreen_multisampled(
        api: Option<Api>,
        width: u32,
        height: u32,
        samples: u32,
    ) -> Result<Self, Error> {
        /// A driver loads itself and fills its tables as contexts are made, which threads must not race to do.
        static MAKING: Mutex<()> = Mutex::new(());
        let _alone = MAKING.lock().unwrap_or_else(PoisonError::into_inner);
        let size = [width, height].map(|side| side.clamp(1, LONGEST_SIDE)).into();
        let buffer = Buffer { size, samples };
        #[cfg(not(target_vendor = "apple"))]
        if let Some(chosen) = egl::on_chosen_device(api, buffer) {
            return chosen;
        }
        first_that_works(SOURCES.iter().map(|source| source(api, buffer)))
    }

    /// What can stand in for the context's own buffer. Use it before another context is made current.
    fn own_framebuffer(&self) -> Result<Option<OwnFramebuffer>, Error> {
        // SAFETY: the loader is this context's, and makes it current.
        unsafe { OwnFramebuffer::load(&mut |name| self.get_proc_address(name)) }
            .map_err(Error::surface)
    }
}

/// The first attempt that succeeds. Otherwise the error is that of the first driver that started, or
/// else it says why each did not.
pub(super) fn first_that_works<T>(
    attempts: impl Iterator<Item = Result<T, Error>>,
) -> Result<T, Error> {
    let (mut refusal, mut absent) = (None, Vec::new());
    for attempt in attempts {
        match attempt {
            Ok(made) => return Ok(made),
            Err(Error::NoDriver(cause)) => absent.push(cause),
            Err(error) => refusal = refusal.or(Some(error)),
        }
    }
    Err(refusal.unwrap_or_else(|| Error::NoDriver(absent.join(", and "))))
}
