//! On macOS a context needs no surface, and draws on a framebuffer object. It is made with CGL itself,
//! because glutin always takes the core profile, which has no combiners.

use std::ffi::{CStr, c_void};
use std::ptr::null_mut;

use glutin::display::{Display, DisplayApiPreference};
use glutin::prelude::*;
use winit::raw_window_handle::AppKitDisplayHandle;

use super::Buffer;
use crate::backend::Api;
use crate::context::kind::first_kind;
use crate::context::native::Native;
use crate::context::{Context, Error};

/// `kCGLOGLPVersion_Legacy`, which is GL 2.1.
const LEGACY_PROFILE: cgl::CGLPixelFormatAttribute = 0x1000;
/// `kCGLOGLPVersion_3_2_Core`, which is that version or a later one.
const CORE_PROFILE: cgl::CGLPixelFormatAttribute = 0x3200;

pub(super) fn context(api: Option<Api>, buffer: Buffer) -> Result<Context, Error> {
    first_kind(api, |api| {
        let context = Context::new(Cgl::new(api)?, api)?;
        let own = context.own_framebuffer()?;
        let own = own.ok_or_else(|| Error::surface("it has no framebuffer objects"))?;
        own.bind(buffer.size, buffer.samples).map_err(Error::surface)?;
        Ok(context)
    })
}

struct Cgl {
    context: cgl::CGLContextObj,
    /// Finds functions in the OpenGL framework.
    display: Display,
}

impl Cgl {
    fn new(api: Api) -> Result<Self, Error> {
        let refused = |cause: String| Error::NoSuchContext { api, cause };
        let profile = match api {
            Api::Compatibility => LEGACY_PROFILE,
            Api::Core => CORE_PROFILE,
            Api::Es => return Err(refused("macOS has no ES".into())),
        };
        // A GPU with no screen on it is as good as any.
        let wanted = [cgl::kCGLPFAOpenGLProfile, profile, cgl::kCGLPFAAllowOfflineRenderers, 0];
        let (mut format, mut screens, mut context) = (null_mut(), 0, null_mut());
        // SAFETY: the list ends in a zero, and the context keeps its own hold on the format.
        unsafe {
            let display =
                Display::new(AppKitDisplayHandle::new().into(), DisplayApiPreference::Cgl)
                    .map_err(|error| Error::NoDriver(error.to_string()))?;
            checked(cgl::CGLChoosePixelFormat(wanted.as_ptr(), &mut format, &mut screens))
                .map_err(|cause| Error::NoDriver(format!("CGL cannot start: {cause}")))?;
            if format.is_null() {
                return Err(refused("no renderer has that profile".into()));
            }
            let made = checked(cgl::CGLCreateContext(format, null_mut(), &mut context));
            cgl::CGLReleasePixelFormat(format);
            made.map(|()| Self { context, display }).map_err(refused)
        }
    }
}

impl Native for Cgl {
    fn make_current(&self) -> Result<(), Error> {
        // SAFETY: the context lives as long as `self`.
        checked(unsafe { cgl::CGLSetCurrentContext(self.context) }).map_err(Error::Surface)
    }

    fn release(&self) {
        // SAFETY: no context is named but the one that is current.
        unsafe {
            if cgl::CGLGetCurrentContext() == self.context {
                cgl::CGLSetCurrentContext(null_mut());
            }
        }
    }

    fn get_proc_address(&self, name: &CStr) -> *const c_void {
        self.display.get_proc_address(name)
    }
}

impl Drop for Cgl {
    fn drop(&mut self) {
        self.release();
        // SAFETY: the context is ours, and can be current on no other thread.
        unsafe { cgl::CGLDestroyContext(self.context) };
    }
}

fn checked(error: cgl::CGLError) -> Result<(), String> {
    if error == cgl::kCGLNoError {
        return Ok(());
    }
    // SAFETY: CGL has a static string for any code.
    Err(unsafe { CStr::from_ptr(cgl::CGLErrorString(error)) }.to_string_lossy().into_owned())
}
