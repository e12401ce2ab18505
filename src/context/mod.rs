//! GL contexts: off screen on any thread, or in a winit window.
//!
//! ```
//! use inkstage::context::Context;
//!
//! let context = Context::offscreen(None, 640, 480)?;
//! let device = context.device()?;
//! println!("{}", device.driver().renderer);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![allow(unsafe_code)]

mod config;
mod error;
mod kind;
mod native;
mod offscreen;
#[cfg(test)]
mod tests;
mod window;

use std::cell::Cell;
use std::ffi::{CStr, c_void};
use std::fmt;
use std::rc::{Rc, Weak};
use std::sync::atomic::{AtomicU64, Ordering};

pub use error::Error;
use native::{Native, address_in};

use crate::backend::gl::Gl;
use crate::backend::reset::ResetStatus;
use crate::backend::{self, Api, Caps, Device};

/// A GL context with something to draw on.
///
/// Its devices keep it alive and make it current when they need to, so any number of contexts can
/// share a thread. After a context made elsewhere has been current, call [`Context::make_current`].
#[derive(Clone)]
pub struct Context(Rc<Parts>);

struct Parts {
    native: Box<dyn Native>,
    /// The kind that the driver gave, whichever it was asked for.
    api: Api,
    /// Told apart from a later context at the same address.
    id: u64,
    in_frame: Rc<Cell<bool>>,
    reset_status: Option<ResetStatus>,
    /// Kept, because a driver reports a reset only until it is over.
    lost: Cell<bool>,
}

thread_local! {
    /// The context that this module last made current on this thread. Asking the driver instead would
    /// cost more than a small draw does.
    static CURRENT: Cell<Option<u64>> = const { Cell::new(None) };
    /// The same context, or the one before it if an attempt to switch has failed since.
    static PREVIOUS: Cell<Weak<Parts>> = const { Cell::new(Weak::new()) };
}

/// EGL and GLX each refuse a thread on which a context of the other is current, until that is released.
fn switch_to(native: &dyn Native) -> Result<(), Error> {
    CURRENT.set(None);
    native.make_current().or_else(|error| {
        let previous = PREVIOUS.try_with(Cell::take).unwrap_or_default();
        previous.upgrade().ok_or(error)?.native.release();
        native.make_current()
    })
}

impl Context {
    /// Makes current what the driver gave when it was `asked` for a kind, and finds out what that is.
    fn new(native: impl Native, asked: Api) -> Result<Self, Error> {
        static MADE: AtomicU64 = AtomicU64::new(0);
        switch_to(&native)?;
        let loader = &mut |name: &CStr| address_in(&native, name);
        // SAFETY: the loader is this context's, which is current for as long as `gl` is used.
        let gl = unsafe { Gl::load(loader, None) }
            .map_err(|error| Error::NoSuchContext { api: asked, cause: error.to_string() })?;
        // SAFETY: the same loader.
        let reset_status = unsafe { ResetStatus::load(&gl, loader) };
        let context = Self(Rc::new(Parts {
            native: Box::new(native),
            api: gl.api(),
            id: MADE.fetch_add(1, Ordering::Relaxed),
            in_frame: Rc::default(),
            reset_status,
            lost: Cell::new(false),
        }));
        context.note_as_current();
        Ok(context)
    }

    fn note_as_current(&self) {
        CURRENT.set(Some(self.0.id));
        // This fails only while the thread ends, when a user's own thread-local device may yet be dropped.
        PREVIOUS.try_with(|previous| previous.set(Rc::downgrade(&self.0))).ok();
    }

    /// Makes this the thread's current context.
    ///
    /// # Errors
    /// If the driver has lost the context or its surface.
    pub fn make_current(&self) -> Result<(), Error> {
        switch_to(&*self.0.native).map(|()| self.note_as_current())
    }

    /// The same, unless it is current already. Draws cannot report a failure, so it is kept for
    /// [`Device::check`] and [`Context::present`].
    fn enter(&self) {
        if CURRENT.get() != Some(self.0.id) && self.make_current().is_err() {
            self.0.lost.set(true);
        }
    }

    /// Whether the GPU has been reset, or a call could not reach this context.
    fn is_lost(&self) -> bool {
        self.enter();
        // SAFETY: this context is current, or else it is known to be lost.
        let is_reset = |status: &ResetStatus| unsafe { status.is_reset() };
        let lost = self.0.lost.get() || self.0.reset_status.as_ref().is_some_and(is_reset);
        self.0.lost.set(lost);
        lost
    }

    /// The address of a GL function, for glow or any other loader. It makes the context current,
    /// which Windows needs.
    pub fn get_proc_address(&self, name: &CStr) -> *const c_void {
        self.enter();
        address_in(&*self.0.native, name)
    }

    /// A device that may use all that the driver offers, and is [lent](Device::lend_stencil) the
    /// stencil buffer.
    ///
    /// A context may have several devices, but only one of them may have a frame at a time.
    ///
    /// # Errors
    /// If the driver has lost the context.
    pub fn device(&self) -> Result<Device, backend::Error> {
        self.device_for(None)
    }

    /// A device that uses nothing beyond `limit`, such as a [`Card`](backend::Card)'s.
    ///
    /// # Errors
    /// As [`Context::device`], and if `limit` has texture combiners and the context has none.
    pub fn device_within(&self, limit: &Caps) -> Result<Device, backend::Error> {
        self.device_for(Some(limit))
    }

    fn device_for(&self, limit: Option<&Caps>) -> Result<Device, backend::Error> {
        if self.make_current().is_err() || self.0.lost.get() {
            return Err(backend::Error::ContextLost);
        }
        // SAFETY: the loader is this context's, which is current now, and which the hook that a
        // device is given keeps alive and current.
        let mut gl = unsafe { Gl::load(&mut |name| self.get_proc_address(name), limit) }?;
        gl.in_frame = Rc::clone(&self.0.in_frame);
        let context = self.clone();
        gl.make_current = Some(Box::new(move || context.enter()));
        let context = self.clone();
        gl.is_lost = Some(match limit {
            // No old card has the call that asks about a reset.
            Some(_) => Box::new(move || context.0.lost.get()),
            None => Box::new(move || context.is_lost()),
        });
        let mut device = Device::new(gl)?;
        device.lend_stencil(true);
        Ok(device)
    }
}

impl fmt::Debug for Context {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Context({:?})", self.0.api)
    }
}
