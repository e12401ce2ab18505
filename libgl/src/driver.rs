//! The system's own GL libraries, whose names this library has taken.

use std::ffi::{CStr, CString, OsStr, c_char, c_void};
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::{Path, PathBuf};
use std::ptr::null_mut;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicPtr, Ordering};

use inkstage::legacy::gl;

use crate::{current, report};

/// Tells any copy of this library from the system's.
#[unsafe(no_mangle)]
static inkstage_libgl: u8 = 0;

/// The names that `inkstage run` gives to this library.
const NAMES: [&CStr; 4] = [c"libGL.so.1", c"libOpenGL.so.0", c"libGLX.so.0", c"libEGL.so.1"];

/// One of the system's libraries, which is loaded at its first use.
pub struct Library {
    /// Its file's name with libglvnd, and then without.
    files: &'static [&'static str],
    get_proc_address: &'static CStr,
    handle: OnceLock<Option<usize>>,
}

pub static GLX: Library = Library::new(&["libGLX.so.0", "libGL.so.1"], c"glXGetProcAddressARB");
pub static EGL: Library = Library::new(&["libEGL.so.1"], c"eglGetProcAddress");

impl Library {
    const fn new(files: &'static [&'static str], get_proc_address: &'static CStr) -> Self {
        Self { files, get_proc_address, handle: OnceLock::new() }
    }

    /// The address of a function, or null.
    pub fn find(&self, name: &CStr) -> *mut c_void {
        let Some(handle) = *self.handle.get_or_init(|| self.load()) else { return null_mut() };
        let [exported, lookup] = [name, self.get_proc_address].map(|name| symbol(handle, name));
        if !exported.is_null() || lookup.is_null() {
            return exported;
        }
        type Lookup = unsafe extern "C" fn(*const c_char) -> *mut c_void;
        // SAFETY: that is the type of both libraries' GetProcAddress.
        unsafe { std::mem::transmute::<*mut c_void, Lookup>(lookup)(name.as_ptr()) }
    }

    fn load(&self) -> Option<usize> {
        // The loader answers a name with the first loaded library that has gone by it. So this one must go by
        // them all before the real ones arrive.
        NAMES.into_iter().for_each(|name| _ = open(name));
        let folders = folders();
        let paths = self.files.iter().flat_map(|file| folders.iter().map(move |it| it.join(file)));
        let found = paths
            .filter_map(|path| open(&CString::new(path.into_os_string().into_vec()).ok()?))
            .find(|&handle| symbol(handle, c"inkstage_libgl").is_null());
        if found.is_none() {
            let file = self.files[0];
            report::once(format_args!(
                "error: the system's own {file} was not found; install it, or add its folder to LD_LIBRARY_PATH"
            ));
        }
        found
    }
}

/// Where the real libraries may be: on `LD_LIBRARY_PATH`, or beside others that the loader can still find by name.
fn folders() -> Vec<PathBuf> {
    let path = std::env::var_os("LD_LIBRARY_PATH").unwrap_or_default();
    let neighbours = [(c"libGLdispatch.so.0", c"__glDispatchInit"), (c"libc.so.6", c"confstr")];
    let beside = neighbours.into_iter().filter_map(|(library, function)| {
        // SAFETY: all zeros is a `Dl_info`, and `dladdr` fills it with a C string if it succeeds.
        let file = unsafe {
            let mut info = std::mem::zeroed();
            let found = libc::dladdr(symbol(open(library)?, function), &mut info) != 0;
            found.then(|| CStr::from_ptr(info.dli_fname))?
        };
        Some(Path::new(OsStr::from_bytes(file.to_bytes())).parent()?.to_owned())
    });
    std::env::split_paths(&path).filter(|it| !it.as_os_str().is_empty()).chain(beside).collect()
}

/// Loads a library for good.
pub fn open(name: &CStr) -> Option<usize> {
    // SAFETY: only GL's and X's libraries are loaded, which the program would load itself.
    let handle = unsafe { libc::dlopen(name.as_ptr(), libc::RTLD_LAZY) };
    (!handle.is_null()).then_some(handle as usize)
}

pub fn symbol(handle: usize, name: &CStr) -> *mut c_void {
    // SAFETY: the handle is from `open`, and is never closed.
    unsafe { libc::dlsym(handle as *mut c_void, name.as_ptr()) }
}

/// One of the driver's functions, which is looked up at its first use.
pub struct Function {
    name: &'static CStr,
    /// GL's own functions come from whichever library the program has used.
    library: Option<&'static Library>,
    address: AtomicPtr<c_void>,
}

impl Function {
    pub const fn gl(name: &'static CStr) -> Self {
        Self { name, library: None, address: AtomicPtr::new(null_mut()) }
    }

    pub const fn glx(name: &'static CStr) -> Self {
        Self { library: Some(&GLX), ..Self::gl(name) }
    }

    pub const fn egl(name: &'static CStr) -> Self {
        Self { library: Some(&EGL), ..Self::gl(name) }
    }

    /// The function, or else one that does nothing.
    #[inline(never)]
    pub extern "C" fn address(&self) -> *const c_void {
        let mut address = self.address.load(Ordering::Relaxed);
        if address.is_null() {
            let used =
                || [&GLX, &EGL].into_iter().find(|it| it.handle.get().is_some_and(Option::is_some));
            address = self.library.or_else(used).map_or(null_mut(), |it| it.find(self.name));
            self.address.store(address, Ordering::Relaxed);
        }
        if address.is_null() { nothing as *const c_void } else { address }
    }

    /// The same for a function that is not emulated. An emulated context refuses it.
    #[inline(never)]
    pub extern "C" fn unless_emulated(&self) -> *const c_void {
        let name = self.name.to_str().unwrap_or_default();
        let refused = current::shared(name, |call| {
            report::unsupported(format_args!("{name}, which is not part of OpenGL 1.5"));
            call.refuse(name, gl::INVALID_OPERATION, "it is not part of OpenGL 1.5");
        });
        refused.map_or_else(|| self.address(), |()| nothing as *const c_void)
    }
}

/// Stands in for a function of any type. On Linux the caller removes the arguments, and reads this as 0 or null.
extern "C" fn nothing() -> u64 {
    0
}
