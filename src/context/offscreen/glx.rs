//! A pbuffer on the X display, through a connection of our own that all threads share.

use std::ffi::{c_int, c_void};
use std::ptr::NonNull;
use std::sync::{Mutex, OnceLock, PoisonError};

use glutin::display::{Display, DisplayApiPreference};
use winit::platform::x11::{XlibErrorHook, register_xlib_error_hook};
use winit::raw_window_handle::XlibDisplayHandle;
use x11_dl::xlib::{self, XErrorEvent, Xlib};

use super::{Buffer, pbuffer};
use crate::backend::Api;
use crate::context::kind::first_kind;
use crate::context::{Context, Error};

pub(super) fn context(api: Option<Api>, buffer: Buffer) -> Result<Context, Error> {
    /// It is never closed, since drivers keep their own state on it until the program ends.
    static DISPLAY: Mutex<Option<Display>> = Mutex::new(None);
    let display = match &mut *DISPLAY.lock().unwrap_or_else(PoisonError::into_inner) {
        Some(display) => display.clone(),
        slot => slot.insert(connect().map_err(Error::NoDriver)?).clone(),
    };
    first_kind(api, |api| pbuffer::context(&display, api, buffer))
}

fn connect() -> Result<Display, String> {
    /// The address of the connection, which is kept even if it turns out to have no GL.
    static CONNECTION: OnceLock<usize> = OnceLock::new();
    let xlib = Xlib::open().map_err(|_| "GLX needs libX11")?;
    let connection = match CONNECTION.get() {
        Some(&address) => address as *mut xlib::Display,
        // SAFETY: with no name, Xlib reads DISPLAY.
        None => unsafe {
            (xlib.XInitThreads)();
            (xlib.XOpenDisplay)(std::ptr::null())
        },
    };
    let pointer = NonNull::new(connection.cast()).ok_or("GLX has no display")?;
    let address = *CONNECTION.get_or_init(|| connection as usize);
    // SAFETY: the connection is open.
    let screen = unsafe { (xlib.XDefaultScreen)(connection) };
    let set_handler = xlib.XSetErrorHandler;
    // Some drivers for ES have EGL, but no list of devices and no GLX.
    let preference = DisplayApiPreference::GlxThenEgl(Box::new(move |hook| {
        catch_errors(set_handler, address, hook)
    }));
    // SAFETY: the connection stays open, and glutin's hook is given its errors.
    unsafe { Display::new(XlibDisplayHandle::new(Some(pointer), screen).into(), preference) }
        .map_err(|error| format!("the X display has no GL: {error}"))
}

type Handler = Option<unsafe extern "C" fn(*mut xlib::Display, *mut XErrorEvent) -> c_int>;

/// Where the errors of our connection go.
static OURS: OnceLock<(usize, XlibErrorHook)> = OnceLock::new();
/// Where those of any other went before.
static OTHERS: OnceLock<Handler> = OnceLock::new();

/// GLX refuses a context with an X error, at which Xlib's own handler ends the program. There is one
/// handler for all connections, so ours passes on what is not its own. winit replaces it if an event loop
/// is made later, and then calls its hooks.
fn catch_errors(
    set_handler: unsafe extern "C" fn(Handler) -> Handler,
    connection: usize,
    hook: XlibErrorHook,
) {
    if OURS.set((connection, hook)).is_ok() {
        register_xlib_error_hook(Box::new(take_if_ours));
        // SAFETY: the handler is a function, and so lives as long as the program.
        OTHERS.get_or_init(|| unsafe { set_handler(Some(on_error)) });
    }
}

fn take_if_ours(display: *mut c_void, event: *mut c_void) -> bool {
    let ours = OURS.get().filter(|(connection, _)| *connection == display as usize);
    ours.map(|(_, hook)| hook(display, event)).is_some()
}

unsafe extern "C" fn on_error(display: *mut xlib::Display, event: *mut XErrorEvent) -> c_int {
    if take_if_ours(display.cast(), event.cast()) {
        return 0;
    }
    // SAFETY: the arguments are Xlib's own.
    OTHERS.wait().map_or(0, |handler| unsafe { handler(display, event) })
}
