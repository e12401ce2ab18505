//! A context on a pbuffer, which EGL, GLX and WGL make alike.

use std::num::NonZeroU32;

use glutin::config::{Config, ConfigSurfaceTypes, ConfigTemplateBuilder};
use glutin::display::{Display, GetGlDisplay};
use glutin::prelude::*;
use glutin::surface::{PbufferSurface, SurfaceAttributesBuilder};
use winit::raw_window_handle::RawWindowHandle;

use super::Buffer;
use crate::backend::Api;
use crate::context::kind::create;
use crate::context::native::Glutin;
use crate::context::{Context, Error, config};

/// One that needs no window.
pub(super) fn context(display: &Display, api: Api, buffer: Buffer) -> Result<Context, Error> {
    // SAFETY: there is no window.
    unsafe {
        let config = find_config(display, api, ConfigSurfaceTypes::PBUFFER, None)?;
        with_config(&config, api, buffer, None, ())
    }
}

/// The best configuration for these `surfaces`, with alpha if any has it.
///
/// # Safety
/// `window`, if there is one, must outlive the result.
pub(super) unsafe fn find_config(
    display: &Display,
    api: Api,
    surfaces: ConfigSurfaceTypes,
    window: Option<RawWindowHandle>,
) -> Result<Config, Error> {
    let best_for = |wanted: ConfigTemplateBuilder| {
        let wanted = (window.into_iter()).fold(wanted.with_surface_type(surfaces), |it, on| {
            it.compatible_with_native_window(on)
        });
        // SAFETY: the caller vouches for the window.
        config::best(unsafe { display.find_configs(wanted.build()) }.ok()?, 1)
    };
    let mut templates = [8, 0].into_iter().flat_map(|alpha| config::templates(api, alpha));
    let cause = || "it has no off-screen buffer with depth".into();
    templates.find_map(best_for).ok_or_else(|| Error::NoSuchContext { api, cause: cause() })
}

/// WGL makes even a pbuffer's context through a window.
///
/// # Safety
/// `handle`, if there is one, must be valid for as long as `window` lives.
pub(super) unsafe fn with_config<Window: 'static>(
    config: &Config,
    api: Api,
    buffer: Buffer,
    handle: Option<RawWindowHandle>,
    window: Window,
) -> Result<Context, Error> {
    // SAFETY: the window is kept beside the context, and dropped after it.
    let context = unsafe { create(config, api, handle) }?;
    let [width, height] =
        <[u32; 2]>::from(buffer.size).map(|side| NonZeroU32::new(side).unwrap_or(NonZeroU32::MIN));
    let attributes = SurfaceAttributesBuilder::<PbufferSurface>::new().build(width, height);
    // SAFETY: the surface has no native handle that could dangle.
    let surface = unsafe { config.display().create_pbuffer_surface(config, &attributes) }
        .map_err(Error::surface)?;
    let context = Context::new(Glutin { context, surface, window }, api)?;
    // Mesa offers multisampled pbuffers too, but they have one sample.
    if buffer.samples > 1
        && let Some(own) = context.own_framebuffer()?.filter(|own| own.can_multisample())
    {
        own.bind(buffer.size, buffer.samples).map_err(Error::surface)?;
    }
    Ok(context)
}
