//! The few functions of Xlib that are needed. It is loaded at run time, since a program on EGL may not have it.

use std::ffi::{c_char, c_int, c_uint, c_ulong, c_void};
use std::sync::LazyLock;

use super::Handle;
use crate::driver;

type ErrorHandler = Option<extern "C" fn(Handle, Handle) -> c_int>;

/// The start of an `XVisualInfo`.
#[repr(C)]
pub struct VisualInfo {
    _visual: Handle,
    pub id: c_ulong,
    pub screen: c_int,
}

/// An `XCharStruct`.
#[repr(C)]
#[derive(Default)]
pub struct Extents {
    pub left: i16,
    pub right: i16,
    pub advance: i16,
    pub ascent: i16,
    pub descent: i16,
    _attributes: u16,
}

macro_rules! functions {
    ($($name:ident($($parameter:ty),*) -> $result:ty;)*) => {
        pub struct Xlib {
            $(pub $name: unsafe extern "C" fn($($parameter),*) -> $result,)*
        }

        pub static XLIB: LazyLock<Option<Xlib>> = LazyLock::new(|| {
            let library = driver::open(c"libX11.so.6")?;
            let find = |name: &str| Some(driver::symbol(library, &std::ffi::CString::new(name).ok()?));
            Some(Xlib {
                // SAFETY: the type is the one in Xlib's header, and null becomes `None`.
                $($name: unsafe {
                    std::mem::transmute::<*mut c_void, Option<unsafe extern "C" fn($($parameter),*) -> $result>>(
                        find(stringify!($name))?,
                    )
                }?,)*
            })
        });
    };
}

functions! {
    XSync(Handle, c_int) -> c_int;
    XFree(Handle) -> c_int;
    XSetErrorHandler(ErrorHandler) -> ErrorHandler;
    XDefaultRootWindow(Handle) -> Handle;
    XQueryFont(Handle, Handle) -> Handle;
    XFreeFontInfo(Handle, Handle, c_int) -> c_int;
    XTextExtents16(Handle, *const c_char, c_int, *mut c_int, *mut c_int, *mut c_int, *mut Extents) -> c_int;
    XCreatePixmap(Handle, Handle, c_uint, c_uint, c_uint) -> Handle;
    XFreePixmap(Handle, Handle) -> c_int;
    XCreateGC(Handle, Handle, c_ulong, Handle) -> Handle;
    XFreeGC(Handle, Handle) -> c_int;
    XSetFont(Handle, Handle, Handle) -> c_int;
    XSetForeground(Handle, Handle, c_ulong) -> c_int;
    XFillRectangle(Handle, Handle, Handle, c_int, c_int, c_uint, c_uint) -> c_int;
    XDrawString16(Handle, Handle, Handle, c_int, c_int, *const c_char, c_int) -> c_int;
    XGetImage(Handle, Handle, c_int, c_int, c_uint, c_uint, c_ulong, c_int) -> Handle;
    XGetPixel(Handle, c_int, c_int) -> c_ulong;
    XDestroyImage(Handle) -> c_int;
}

impl Xlib {
    /// Runs `work` with its X errors ignored. By default they end the program.
    ///
    /// # Safety
    /// `display` must be open.
    pub unsafe fn ignoring_errors<T>(&self, display: Handle, work: impl FnOnce() -> T) -> T {
        extern "C" fn ignore(_: Handle, _: Handle) -> c_int {
            0
        }
        // Two threads must not each put back the other's handler.
        static HANDLER: std::sync::Mutex<()> = std::sync::Mutex::new(());
        // SAFETY: passed on to the caller.
        unsafe {
            (self.XSync)(display, 0);
            let _alone = crate::current::lock(&HANDLER);
            let handler = (self.XSetErrorHandler)(Some(ignore));
            let result = work();
            (self.XSync)(display, 0);
            (self.XSetErrorHandler)(handler);
            result
        }
    }
}
