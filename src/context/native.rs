//! The window system's side of a context.

use std::any::Any;
use std::ffi::{CStr, c_void};

use glutin::context::PossiblyCurrentContext;
use glutin::display::GetGlDisplay;
use glutin::prelude::*;
use glutin::surface::{Surface, SurfaceTypeTrait};

use super::Error;

/// A context of EGL, GLX, WGL or CGL, with all that must live as long as it does.
pub(super) trait Native: Any {
    fn make_current(&self) -> Result<(), Error>;

    /// Leaves the thread with no current context, if this is its current one.
    fn release(&self);

    /// WGL answers for the context that is current.
    fn get_proc_address(&self, name: &CStr) -> *const c_void;
}

/// One that glutin made. Fields drop in order: the context before its surface, and that before its
/// window.
pub(super) struct Glutin<Kind: SurfaceTypeTrait, Window> {
    pub(super) context: PossiblyCurrentContext,
    pub(super) surface: Surface<Kind>,
    pub(super) window: Window,
}

impl<Kind: SurfaceTypeTrait + 'static, Window: 'static> Native for Glutin<Kind, Window> {
    fn make_current(&self) -> Result<(), Error> {
        self.context.make_current(&self.surface).map_err(Error::in_use)
    }

    fn release(&self) {
        release(&self.context);
    }

    fn get_proc_address(&self, name: &CStr) -> *const c_void {
        self.context.display().get_proc_address(name)
    }
}

impl<Kind: SurfaceTypeTrait, Window> Drop for Glutin<Kind, Window> {
    /// A driver frees neither a context nor a surface while it is current, even on a thread that ends.
    fn drop(&mut self) {
        release(&self.context);
    }
}

fn release(context: &PossiblyCurrentContext) {
    if context.is_current() {
        context.make_not_current_in_place().ok();
    }
}

/// The address of a function, or null. Some drivers make `wglGetProcAddress` fail with 1, 2, 3 or -1,
/// which glutin takes for an address, and so does not go on to look in opengl32.dll.
pub(super) fn address_in(native: &dyn Native, name: &CStr) -> *const c_void {
    let address = native.get_proc_address(name);
    if matches!(address.addr(), 1..=3 | usize::MAX) { exported(name) } else { address }
}

/// The functions of GL 1.1, which Windows has itself.
#[cfg(windows)]
fn exported(name: &CStr) -> *const c_void {
    use windows_sys::Win32::System::LibraryLoader::{GetModuleHandleW, GetProcAddress};
    // SAFETY: both names end in a zero, and the program links to the library, so it stays loaded.
    let function = unsafe {
        GetProcAddress(GetModuleHandleW(windows_sys::w!("opengl32.dll")), name.as_ptr().cast())
    };
    function.map_or(std::ptr::null(), |function| function as *const c_void)
}

#[cfg(not(windows))]
fn exported(_: &CStr) -> *const c_void {
    std::ptr::null()
}
