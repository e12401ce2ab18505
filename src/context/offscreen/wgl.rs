//! On Windows every context comes from a window, so this makes a plain hidden one. The context draws on
//! a pbuffer, or else on a framebuffer object, or else on that window.

use std::num::NonZeroIsize;
use std::sync::Once;

use glam::Vec4;
use glutin::config::{Config, ConfigSurfaceTypes};
use glutin::display::{Display, DisplayApiPreference, GetGlDisplay};
use glutin::prelude::*;
use glutin::surface::{SurfaceAttributesBuilder, WindowSurface};
use windows_sys::Win32::System::LibraryLoader::GetModuleHandleW;
use windows_sys::Win32::UI::WindowsAndMessaging as win32;
use winit::raw_window_handle::{RawWindowHandle, Win32WindowHandle, WindowsDisplayHandle};

use super::{Buffer, pbuffer};
use crate::backend::{self, Api, Rect};
use crate::context::kind::{create, first_kind};
use crate::context::native::Glutin;
use crate::context::{Context, Error};

pub(super) fn context(api: Option<Api>, buffer: Buffer) -> Result<Context, Error> {
    // A window's pixel format can be set only once, so each attempt has a window of its own.
    first_kind(api, |api| on_pbuffer(api, buffer).or_else(|_| on_window(api, buffer)))
}

fn on_pbuffer(api: Api, buffer: Buffer) -> Result<Context, Error> {
    let window = HiddenWindow::new((1, 1))?;
    let config = window.config(api, ConfigSurfaceTypes::WINDOW | ConfigSurfaceTypes::PBUFFER)?;
    // SAFETY: the handle is the window's.
    unsafe { pbuffer::with_config(&config, api, buffer, Some(window.handle()), window) }
}

fn on_window(api: Api, buffer: Buffer) -> Result<Context, Error> {
    let window = HiddenWindow::new(buffer.size)?;
    let config = window.config(api, ConfigSurfaceTypes::WINDOW)?;
    // WGL takes the size from the window.
    let any = std::num::NonZeroU32::MIN;
    let attributes =
        SurfaceAttributesBuilder::<WindowSurface>::new().build(window.handle(), any, any);
    // SAFETY: the window is kept beside the context and the surface, and dropped after them.
    let (context, surface) = unsafe {
        let context = create(&config, api, Some(window.handle()))?;
        (context, config.display().create_window_surface(&config, &attributes))
    };
    let surface = surface.map_err(Error::surface)?;
    let context = Context::new(Glutin { context, surface, window }, api)?;
    match context.own_framebuffer()? {
        Some(own) => own.bind(buffer.size, buffer.samples).map_err(Error::surface)?,
        None if keeps_every_pixel(&context, buffer.size).map_err(Error::surface)? => {}
        None => {
            let (width, height) = buffer.size;
            return Err(Error::Surface(format!(
                "it has no pbuffers or framebuffer objects, and does not keep what is drawn to a \
                 hidden window of {width}x{height}; try a size that fits on the screen"
            )));
        }
    }
    Ok(context)
}

/// A hidden window owns no pixels, so GL lets a driver discard what is drawn to it. Windows may also have
/// made it smaller than it was asked to. Two colours are tried, since stale memory might hold one.
fn keeps_every_pixel(context: &Context, size: (u32, u32)) -> Result<bool, backend::Error> {
    let mut device = context.device()?;
    let (widest, tallest) = device.max_viewport();
    let (all, mut frame) = (Rect::sized(size.0.min(widest), size.1.min(tallest)), device.frame());
    frame.set_viewport(all);
    for level in [u8::MAX, 0] {
        frame.clear(Vec4::splat(f32::from(level) / 255.0));
        if frame.read(all)?.as_chunks::<4>().0.iter().any(|pixel| pixel[..3] != [level; 3]) {
            return Ok(false);
        }
    }
    Ok(true)
}

/// It belongs to the thread that made it, which need not take its messages.
struct HiddenWindow(Win32WindowHandle);

impl HiddenWindow {
    fn new((width, height): (u32, u32)) -> Result<Self, Error> {
        static REGISTERED: Once = Once::new();
        let name = windows_sys::w!("inkstage off screen");
        // SAFETY: the name is static and ends in a zero, and every field of a class may be zero.
        let (instance, window) = unsafe {
            let instance = GetModuleHandleW(std::ptr::null());
            REGISTERED.call_once(|| {
                win32::RegisterClassW(&win32::WNDCLASSW {
                    style: win32::CS_OWNDC,
                    lpfnWndProc: Some(win32::DefWindowProcW),
                    hInstance: instance,
                    lpszClassName: name,
                    ..std::mem::zeroed()
                });
            });
            // A pop-up has no frame, and no least or greatest size.
            let style = win32::WS_POPUP | win32::WS_CLIPCHILDREN | win32::WS_CLIPSIBLINGS;
            let (width, height, data) = (width as i32, height as i32, std::ptr::null());
            let window = win32::CreateWindowExW(
                0, name, name, style, 0, 0, width, height, 0, 0, instance, data,
            );
            (instance, window)
        };
        let window = NonZeroIsize::new(window).ok_or_else(|| {
            Error::NoDriver(format!("WGL has no window: {}", std::io::Error::last_os_error()))
        })?;
        let mut handle = Win32WindowHandle::new(window);
        handle.hinstance = NonZeroIsize::new(instance);
        Ok(Self(handle))
    }

    fn handle(&self) -> RawWindowHandle {
        self.0.into()
    }

    fn config(&self, api: Api, surfaces: ConfigSurfaceTypes) -> Result<Config, Error> {
        let preference = DisplayApiPreference::Wgl(Some(self.handle()));
        // SAFETY: the window is open, and whoever uses the configuration keeps it so.
        unsafe {
            let display = Display::new(WindowsDisplayHandle::new().into(), preference)
                .map_err(|error| Error::NoDriver(format!("WGL cannot start: {error}")))?;
            pbuffer::find_config(&display, api, surfaces, Some(self.handle()))
        }
    }
}

impl Drop for HiddenWindow {
    fn drop(&mut self) {
        // SAFETY: the window is ours, and a context never leaves the thread that made it.
        unsafe { win32::DestroyWindow(self.0.hwnd.get()) };
    }
}
