//! A pbuffer on one of EGL's devices, which needs no display server.

use glutin::api::egl::device::Device;
use glutin::display::Display;

use super::{Buffer, first_that_works, pbuffer};
use crate::backend::Api;
use crate::context::kind::first_kind;
use crate::context::{Context, Error};

/// On the first device that gives one.
pub(super) fn context(api: Option<Api>, buffer: Buffer) -> Result<Context, Error> {
    match &devices()[..] {
        [] => Err(Error::NoDriver("EGL has no device".into())),
        devices => first_that_works(devices.iter().map(|device| on_device(device, api, buffer))),
    }
}

/// On the device that the environment names, if it names one.
pub(super) fn on_chosen_device(api: Option<Api>, buffer: Buffer) -> Option<Result<Context, Error>> {
    let choice = std::env::var_os("INKSTAGE_EGL_DEVICE").filter(|choice| !choice.is_empty())?;
    let (choice, devices) = (choice.to_string_lossy(), devices());
    let refuse = |cause: String| {
        let list = Vec::from_iter((0..).zip(&devices).map(|(i, it)| format!("{i} ({})", name(it))));
        let list = if list.is_empty() { "none".into() } else { list.join(", ") };
        Error::NoSuchDevice(format!("{cause}; EGL has {list}"))
    };
    let Some(device) = choice.parse().ok().and_then(|index: usize| devices.get(index)) else {
        return Some(Err(refuse(format!("`{choice}` is not the number of one"))));
    };
    Some(on_device(device, api, buffer).map_err(|error| match error {
        Error::NoDriver(cause) => refuse(cause),
        error => error,
    }))
}

fn devices() -> Vec<Device> {
    Device::query_devices().into_iter().flatten().collect()
}

fn name(device: &Device) -> String {
    let is_software = device.extensions().contains("EGL_MESA_device_software");
    (device.name().map(String::from))
        .or_else(|| device.drm_device_node_path().map(|path| path.display().to_string()))
        .unwrap_or_else(|| if is_software { "software" } else { "unnamed" }.into())
}

fn on_device(device: &Device, api: Option<Api>, buffer: Buffer) -> Result<Context, Error> {
    // SAFETY: no native display is handed over.
    let display = unsafe { glutin::api::egl::display::Display::with_device(device, None) }
        .map(Display::Egl)
        .map_err(|error| Error::NoDriver(format!("EGL cannot start {}: {error}", name(device))))?;
    first_kind(api, |api| pbuffer::context(&display, api, buffer))
}
