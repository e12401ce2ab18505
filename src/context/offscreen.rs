//! A context with no window on show.

use winit::dpi::PhysicalSize;
use winit::event_loop::EventLoop;
use winit::window::Window;

use super::{Context, Error, first_kind, window};
use crate::backend::{Api, Device, Feature, multisample};
use crate::pipeline::Sampling;

impl Context {
    /// A context of the kind `api`, or else the first of compatibility, core and ES that the driver
    /// has, with an RGBA buffer of this size and a depth buffer. A side of 0 counts as 1, and the driver
    /// may cut one to the longest that it has.
    ///
    /// Where EGL is present, this needs no display server. Elsewhere it makes a hidden window, which
    /// winit allows only on the main thread, and only in a program with no event loop of its own.
    ///
    /// # Errors
    /// If there is no driver, or it has no such context or no buffer of this size.
    pub fn offscreen(api: Option<Api>, width: u32, height: u32) -> Result<Self, Error> {
        let size = (width.max(1), height.max(1));
        match egl::context(api, size) {
            Err(Error::NoDriver(egl)) => hidden(api, size).map_err(|error| match error {
                Error::NoDriver(window) => Error::NoDriver(format!("{egl}, and {window}")),
                error => error,
            }),
            result => result,
        }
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
        let context = Self::offscreen(api, width, height)?;
        // Mesa offers multisampled pbuffers too, but they have one sample.
        if samples > 1 {
            let size = (width.max(1), height.max(1));
            context
                .load(None)
                .and_then(|gl| multisample::take_over(gl, size, samples))
                .map_err(Error::surface)?;
        }
        Ok(context)
    }
}

fn hidden(api: Option<Api>, (width, height): (u32, u32)) -> Result<Context, Error> {
    thread_local! {
        /// winit gives a program one event loop, once.
        static EVENTS: Option<EventLoop<()>> = EventLoop::new().ok();
    }
    if std::thread::current().name() != Some("main") {
        return Err(Error::NoDriver("a hidden window needs the main thread".into()));
    }
    let attributes = Window::default_attributes()
        .with_visible(false)
        .with_inner_size(PhysicalSize::new(width, height));
    let context = EVENTS.with(|events| {
        let events =
            events.as_ref().ok_or_else(|| Error::NoDriver("there is no display".into()))?;
        first_kind(api, |api| {
            window::open(window::Events::Idle(events), attributes.clone(), api, 1)
        })
    })?;

    // A hidden window owns no pixels, so drivers may discard what is drawn to it.
    let device = context.load(None).and_then(Device::new).map_err(Error::surface)?;
    if device.caps().has(Feature::Framebuffers) {
        let canvas = device.canvas(width, height, Sampling::NEAREST).map_err(Error::surface)?;
        canvas.take_over();
        // It is the context's own buffer now, and goes when the context does.
        std::mem::forget(canvas);
    }
    Ok(context)
}

#[cfg(not(target_vendor = "apple"))]
mod egl {
    use std::num::NonZeroU32;

    use glutin::api::egl;
    use glutin::config::ConfigSurfaceTypes;
    use glutin::display::Display;
    use glutin::prelude::*;
    use glutin::surface::{PbufferSurface, SurfaceAttributesBuilder};

    use crate::backend::Api;
    use crate::context::{Context, Error, Target, create, first_kind, merit, template};

    /// A pbuffer on the first EGL device that gives one.
    pub(super) fn context(api: Option<Api>, size: (u32, u32)) -> Result<Context, Error> {
        let devices = egl::device::Device::query_devices();
        let mut result = Err(Error::NoDriver("EGL has no device".into()));
        for device in devices.into_iter().flatten() {
            // SAFETY: no native display is handed over.
            if let Ok(display) = unsafe { egl::display::Display::with_device(&device, None) } {
                let display = Display::Egl(display);
                result = first_kind(api, |api| pbuffer(&display, api, size));
            }
            if result.is_ok() {
                break;
            }
        }
        result
    }

    fn pbuffer(display: &Display, api: Api, (width, height): (u32, u32)) -> Result<Context, Error> {
        let wanted =
            template(api).with_surface_type(ConfigSurfaceTypes::PBUFFER).with_alpha_size(8);
        // SAFETY: the template names no window.
        let configs = unsafe { display.find_configs(wanted.build()) };
        let config =
            configs.into_iter().flatten().max_by_key(|config| merit(config, 1)).ok_or_else(
                || Error::NoSuchContext { api, cause: "it has no RGBA buffer with depth".into() },
            )?;
        let context = create(&config, api, None)?;
        let [width, height] =
            [width, height].map(|side| NonZeroU32::new(side).unwrap_or(NonZeroU32::MIN));
        let attributes = SurfaceAttributesBuilder::<PbufferSurface>::new().build(width, height);
        // SAFETY: the surface has no native handle that could dangle.
        let surface = unsafe { display.create_pbuffer_surface(&config, &attributes) }
            .map_err(Error::surface)?;
        Context::new(context, Target::Buffer(surface))
    }
}

#[cfg(target_vendor = "apple")]
mod egl {
    use super::{Api, Context, Error};

    pub(super) fn context(_: Option<Api>, _: (u32, u32)) -> Result<Context, Error> {
        Err(Error::NoDriver("this system has no EGL".into()))
    }
}
