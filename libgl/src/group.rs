//! The contexts that share objects, and the one real context that draws for them all.
//!
//! Each of the program's contexts is also a real one, its *handle*, so that the driver checks and answers all that
//! GLX and EGL ask of it. Nothing is drawn there: the group's *worker* takes its place on the thread first. A
//! real context is current on one thread at a time, so in a group of several the worker is given back after each
//! call that needs it.

use std::mem::ManuallyDrop;
use std::ptr::NonNull;
use std::sync::{Condvar, Mutex, PoisonError};

use inkstage::backend::{Api, Device, Error, Frame};
use inkstage::legacy::Legacy;

use crate::driver::Library;
use crate::settings::SETTINGS;
use crate::window::{Handle, System};

pub struct Group {
    pub system: System,
    pub display: Handle,
    pub worker: Handle,
    /// The config that the worker was made with.
    pub config: Handle,
    pub api: Api,
    pub shared: Mutex<Shared>,
    /// Signalled when the worker is given back.
    pub worker_is_free: Condvar,
}

#[derive(Default)]
pub struct Shared {
    pub renderer: Option<Renderer>,
    /// Holds the shared objects, whichever contexts come and go.
    pub objects: Option<Legacy>,
    /// Destroyed contexts. Their GL objects can be freed only while a context of this group is current.
    pub retired: Vec<Legacy>,
    /// The context in whose place the worker is current.
    pub holder: Option<Handle>,
    /// The config whose buffer the worker draws to and reads from, where a program has chosen none.
    pub config: Handle,
    /// Whether a thread has waited for the present holder in vain.
    pub is_holder_idle: bool,
    pub contexts: usize,
}

// SAFETY: every `Rc` in here is shared only with the group's contexts, which touch them only under the group's lock.
unsafe impl Send for Shared {}

impl Group {
    pub fn new(system: System, display: Handle, config: Handle, worker: Handle, api: Api) -> Self {
        Self {
            system,
            display,
            worker,
            config,
            api,
            shared: Mutex::new(Shared { config, ..Shared::default() }),
            worker_is_free: Condvar::new(),
        }
    }
}

impl Drop for Group {
    fn drop(&mut self) {
        let shared = std::mem::take(self.shared.get_mut().unwrap_or_else(PoisonError::into_inner));
        if shared.renderer.is_none() {
            return;
        }
        // Objects delete their GL names as they drop, and here those would be another context's. A new thread has
        // none, so there the calls do nothing, and the driver frees the objects with the worker.
        let shared = ManuallyDrop::new(shared);
        let dropping = std::thread::Builder::new().spawn(|| drop(ManuallyDrop::into_inner(shared)));
        _ = dropping.map(|thread| thread.join());
    }
}

/// A device with a frame that stays open, since opening one reads about a hundred values from the driver.
pub struct Renderer {
    frame: ManuallyDrop<Frame<'static>>,
    device: NonNull<Device>,
}

impl Renderer {
    /// # Safety
    /// The worker must be current now and whenever the frame is used, and nothing else may draw in it.
    pub unsafe fn new(library: &Library) -> Result<Self, Error> {
        let loader = |name: &_| library.find(name).cast_const();
        // SAFETY: passed on to the caller.
        let mut device = unsafe {
            match SETTINGS.card {
                Some(card) => Device::from_loader_within(loader, &card.caps()),
                None => Device::from_loader(loader),
            }
        }?;
        device.set_backend(SETTINGS.backend)?;
        let mut device = NonNull::from(Box::leak(Box::new(device)));
        // SAFETY: only the frame uses the device, and `drop` ends the frame first.
        Ok(Self { frame: ManuallyDrop::new(unsafe { device.as_mut() }.frame()), device })
    }

    pub fn frame(&mut self) -> &mut Frame<'static> {
        &mut self.frame
    }
}

impl Drop for Renderer {
    fn drop(&mut self) {
        // SAFETY: the frame is not used again, and was the only borrower of the box that `new` leaked.
        unsafe {
            ManuallyDrop::drop(&mut self.frame);
            drop(Box::from_raw(self.device.as_ptr()));
        }
    }
}
