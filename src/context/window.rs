//! A context in a winit window.

use std::num::NonZeroU32;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use glutin::config::Config;
use glutin::display::GetGlDisplay;
use glutin::prelude::*;
use glutin::surface::SwapInterval;
use glutin_winit::{DisplayBuilder, GlWindow};
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::raw_window_handle::HasWindowHandle;
use winit::window::{Window, WindowAttributes};

use super::{Context, Error, Target, create, first_kind, merit, template};
use crate::backend::Api;

impl Context {
    /// Opens a window with a context of the kind `api`, or else the first of compatibility, core and
    /// ES that the driver has. Call it from winit's `ApplicationHandler::resumed`.
    ///
    /// # Errors
    /// If there is no driver, or it has no such context for a window.
    pub fn in_window(
        api: Option<Api>,
        events: &ActiveEventLoop,
        attributes: WindowAttributes,
    ) -> Result<Self, Error> {
        Self::in_window_multisampled(api, events, attributes, 1)
    }

    /// The same with about this many samples a pixel, where the driver has multisampling.
    ///
    /// # Errors
    /// As [`Context::in_window`].
    pub fn in_window_multisampled(
        api: Option<Api>,
        events: &ActiveEventLoop,
        attributes: WindowAttributes,
        samples: u32,
    ) -> Result<Self, Error> {
        first_kind(api, |api| open(Events::Running(events), attributes.clone(), api, samples))
    }

    /// The window, if there is one.
    pub fn window(&self) -> Option<&Window> {
        match &self.0.target {
            Target::Window(_, window) => Some(window),
            Target::Buffer(_) => None,
        }
    }

    /// Gives the buffers the window's present size. Call it when the window has been resized.
    pub fn fit_window(&self) {
        if let Target::Window(surface, window) = &self.0.target {
            self.enter();
            window.resize_surface(surface, &self.0.context);
        }
    }

    /// Shows what has been drawn. Off screen it does nothing.
    ///
    /// # Errors
    /// If the driver has lost the context or its window.
    pub fn present(&self) -> Result<(), Error> {
        if let Target::Window(surface, window) = &self.0.target {
            self.enter();
            window.pre_present_notify();
            surface.swap_buffers(&self.0.context).map_err(Error::surface)?;
        }
        Ok(())
    }
}

#[derive(Clone, Copy)]
pub(super) enum Events<'a> {
    Running(&'a ActiveEventLoop),
    Idle(&'a EventLoop<()>),
}

/// What the config picker unwinds with, so that this is told from a panic.
struct NoConfig;

pub(super) fn open(
    events: Events,
    attributes: WindowAttributes,
    api: Api,
    samples: u32,
) -> Result<Context, Error> {
    let builder = DisplayBuilder::new().with_window_attributes(Some(attributes));
    // The picker must return a config even if it is offered none, so unwinding is its one way out.
    let pick = |configs: Box<dyn Iterator<Item = Config> + '_>| {
        configs
            .max_by_key(|config| merit(config, samples))
            .unwrap_or_else(|| resume_unwind(Box::new(NoConfig)))
    };
    let wanted = template(api).with_alpha_size(0);
    let built = catch_unwind(AssertUnwindSafe(|| match events {
        Events::Running(events) => builder.build(events, wanted, pick),
        Events::Idle(events) => builder.build(events, wanted, pick),
    }));
    let unsuited = || Error::NoSuchContext { api, cause: "it has no window with depth".into() };
    let (window, config) = match built {
        Ok(built) => built.map_err(|error| Error::NoDriver(error.to_string()))?,
        Err(payload) if payload.is::<NoConfig>() => return Err(unsuited()),
        Err(panic) => resume_unwind(panic),
    };
    let window = window.ok_or_else(unsuited)?;

    let context = create(&config, api, window.window_handle().ok().map(|handle| handle.as_raw()))?;
    let attributes = window.build_surface_attributes(Default::default()).map_err(Error::surface)?;
    // SAFETY: the window is kept beside the surface, and dropped after it.
    let surface = unsafe { config.display().create_window_surface(&config, &attributes) }
        .map_err(Error::surface)?;
    let context = Context::new(context, Target::Window(surface, Box::new(window)))?;
    if let Target::Window(surface, _) = &context.0.target {
        // Without this the picture may tear, which is no reason to refuse the window.
        surface.set_swap_interval(&context.0.context, SwapInterval::Wait(NonZeroU32::MIN)).ok();
    }
    Ok(context)
}
