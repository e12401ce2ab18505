//! Asking a robust context whether the GPU has been reset. glow has no such call.

use std::ffi::c_void;

use glow::HasContext;

use super::gl::{Gl, Loader};

type Function = unsafe extern "system" fn() -> u32;

/// `glGetGraphicsResetStatus`, by whichever name the driver has it.
pub(crate) struct ResetStatus(Function);

impl ResetStatus {
    /// # Safety
    /// `loader` must be the one that `gl` was loaded with.
    pub(crate) unsafe fn load(gl: &Gl, loader: &mut Loader) -> Option<Self> {
        let has = |extension| gl.glow.supported_extensions().contains(extension);
        let address = loader(if gl.caps.since((4, 5), Some((3, 2))) {
            c"glGetGraphicsResetStatus"
        } else if has("GL_ARB_robustness") {
            c"glGetGraphicsResetStatusARB"
        } else if has("GL_EXT_robustness") {
            c"glGetGraphicsResetStatusEXT"
        } else {
            return None;
        });
        // SAFETY: the address is null, which is `None`, or that of a function with this signature.
        unsafe { std::mem::transmute::<*const c_void, Option<Function>>(address) }.map(Self)
    }

    /// # Safety
    /// The context must be current.
    pub(crate) unsafe fn is_reset(&self) -> bool {
        // SAFETY: passed on to the caller.
        unsafe { self.0() != glow::NO_ERROR }
    }
}
