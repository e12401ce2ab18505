//! A context in a winit window.

use std::any::Any;
use std::num::NonZeroU32;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use glutin::config::{Config, ConfigTemplateBuilder};
use glutin::display::GetGlDisplay;
use glutin::prelude::*;
use glutin::surface::{SwapInterval, WindowSurface};
use glutin_winit::{DisplayBuilder, GlWindow};
use winit::event_loop::ActiveEventLoop;
use winit::raw_window_handle::HasWindowHandle;
use winit::window::{Window, WindowAttributes};

use super::kind::{create, first_kind};
use super::native::Glutin;
use super::{Context, Error, config};
use crate::backend::Api;

type OnScreen = Glutin<WindowSurface, Window>;

impl Context {
    /// Opens a window with a context of the kind `api`, or else the first of compatibility, core and
    /// ES that the driver has. Call it from winit's `ApplicationHandler::resumed`.
    ///
    /// On macOS a window can only have a core context, and has no multisampling.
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
        first_kind(api, |api| open(events, &attributes, api, samples))
    }

    fn on_screen(&self) -> Option<&OnScreen> {
        (&*self.0.native as &dyn Any).downcast_ref()
    }

    /// The window, if there is one.
    pub fn window(&self) -> Option<&Window> {
        self.on_screen().map(|native| &native.window)
    }

    /// Gives the buffers the window's present size. Call it when the window has been resized.
    pub fn fit_window(&self) {
        if let Some(OnScreen { context, surface, window }) = self.on_screen() {
            self.enter();
            window.resize_surface(surface, context);
        }
    }

    /// Shows what has been drawn. Off screen there is nothing to show.
    ///
    /// # Errors
    /// If the driver has lost the context or its window.
    pub fn present(&self) -> Result<(), Error> {
        if self.is_lost() {
            return Err(Error::Lost);
        }
        if let Some(OnScreen { context, surface, window }) = self.on_screen() {
            window.pre_present_notify();
            surface.swap_buffers(context).map_err(Error::in_use)?;
        }
        Ok(())
    }
}

fn open(
    events: &ActiveEventLoop,
    attributes: &WindowAttributes,
    api: Api,
    samples: u32,
) -> Result<Context, Error> {
    let [best, least] = config::templates(api, 0);
    let build = |wanted| window_for(events, attributes.clone(), wanted, samples);
    let (window, config) = match build(best) {
        Ok(Some(built)) => built,
        _ => build(least)?.ok_or_else(|| Error::NoSuchContext {
            api,
            cause: "it has no window with depth".into(),
        })?,
    };
    let handle = window.window_handle().ok().map(|handle| handle.as_raw());
    // SAFETY: the window is kept beside the context, and dropped after it.
    let context = unsafe { create(&config, api, handle) }?;
    let attributes = window.build_surface_attributes(Default::default()).map_err(Error::surface)?;
    // SAFETY: the same holds for the surface.
    let surface = unsafe { config.display().create_window_surface(&config, &attributes) }
        .map_err(Error::surface)?;
    let context = Context::new(OnScreen { context, surface, window }, api)?;
    if let Some(OnScreen { context, surface, .. }) = context.on_screen() {
        // Without this the picture may tear, which is no reason to refuse the window.
        surface.set_swap_interval(context, SwapInterval::Wait(NonZeroU32::MIN)).ok();
    }
    Ok(context)
}

/// A window with the best configuration that has what is `wanted`, if any has.
fn window_for(
    events: &ActiveEventLoop,
    attributes: WindowAttributes,
    wanted: ConfigTemplateBuilder,
    samples: u32,
) -> Result<Option<(Window, Config)>, Error> {
    /// What the picker unwinds with, so that this is told from a panic.
    struct NoConfig;
    // The picker must return a config even if it is offered none, so unwinding is its one way out.
    let pick = |configs: Box<dyn Iterator<Item = Config> + '_>| {
        config::best(configs, samples).unwrap_or_else(|| resume_unwind(Box::new(NoConfig)))
    };
    let builder = DisplayBuilder::new().with_window_attributes(Some(attributes));
    match catch_unwind(AssertUnwindSafe(|| builder.build(events, wanted, pick))) {
        Ok(Ok((window, config))) => Ok(window.map(|window| (window, config))),
        Ok(Err(error)) => Err(Error::NoDriver(error.to_string())),
        Err(payload) if payload.is::<NoConfig>() => Ok(None),
        Err(panic) => resume_unwind(panic),
    }
}
