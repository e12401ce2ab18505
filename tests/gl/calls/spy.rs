//! A loader that notes each GL call on its way to the driver.
//!
//! It gives no address for a function that is not listed here, so no call can go unseen. If a test
//! panics with "not loaded", or fails with `Error::EntryPoint`, add that function to the list.

use std::cell::{Cell, RefCell};
use std::ffi::{CStr, CString, c_char, c_void};
use std::fmt;

use inkstage::context::Context;
use inkstage::glow;

/// One argument of a call.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Arg {
    Enum(u32),
    Number(f64),
    Pointer,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Call {
    pub name: String,
    pub args: Vec<Arg>,
}

impl Call {
    /// An argument as a whole number.
    pub fn arg(&self, index: usize) -> u32 {
        match self.args[index] {
            Arg::Enum(value) => value,
            Arg::Number(value) => value as u32,
            Arg::Pointer => panic!("argument {index} of {self} is a pointer"),
        }
    }
}

impl fmt::Display for Call {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let args = self.args.iter().map(|arg| match arg {
            Arg::Enum(value) => format!("{value:#06x}"),
            Arg::Number(value) => value.to_string(),
            Arg::Pointer => "..".into(),
        });
        write!(f, "{}({})", self.name, Vec::from_iter(args).join(", "))
    }
}

/// What the driver is to say of itself, in place of the truth.
pub struct Pose {
    pub version: CString,
    pub renderer: CString,
    pub extensions: CString,
    pub units: i32,
    pub max_texture_size: i32,
}

thread_local! {
    static CALLS: RefCell<Vec<Call>> = const { RefCell::new(Vec::new()) };
    static POSE: RefCell<Option<Pose>> = const { RefCell::new(None) };
    static REWRITE: Cell<Option<(&'static str, &'static str)>> = const { Cell::new(None) };
    static SHADERS: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) };
    static LIMIT: Cell<Option<(u32, i32)>> = const { Cell::new(None) };
    static LACKS_HIGHP: Cell<bool> = const { Cell::new(false) };
}

/// The text of each shader that this thread has compiled since the last time.
pub fn take_shaders() -> Vec<String> {
    SHADERS.take()
}

/// Has the driver give this answer to one integer query.
pub fn limit(limit: Option<(u32, i32)>) {
    LIMIT.set(limit);
}

#[cfg(all(feature = "ink", target_os = "linux"))]
pub fn hide_highp(is_hidden: bool) {
    LACKS_HIGHP.set(is_hidden);
}

/// This thread's calls since the last time.
pub fn take_calls() -> Vec<Call> {
    CALLS.take()
}

/// Strikes some of those calls from the record.
pub fn forget(unwanted: fn(&Call) -> bool) {
    CALLS.with_borrow_mut(|calls| calls.retain(|call| !unwanted(call)));
}

pub fn pose(pose: Option<Pose>) {
    POSE.set(pose);
}

/// Replaces one text with another in every shader that this thread compiles.
pub fn rewrite_shaders(change: Option<(&'static str, &'static str)>) {
    REWRITE.set(change);
}

/// The context's function of this name, watched.
pub fn load(context: &Context, name: &CStr) -> *const c_void {
    let real = context.get_proc_address(name);
    if real.is_null() { real } else { wrap(name.to_str().unwrap(), real) }
}

/// A `GLenum`.
#[derive(Clone, Copy)]
#[repr(transparent)]
struct E(u32);
/// Floats, of which the first is noted.
#[derive(Clone, Copy)]
#[repr(transparent)]
struct Floats(*const f32);
type I = i32;
type U = u32;
type F = f32;
type B = u8;
type P = *mut c_void;

macro_rules! args {
    ($($type:ty: |$value:pat_param| $arg:expr;)*) => {
        $(impl From<$type> for Arg {
            fn from($value: $type) -> Arg { $arg }
        })*
    };
}

args! {
    E: |value| Arg::Enum(value.0);
    I: |value| Arg::Number(value.into());
    U: |value| Arg::Number(value.into());
    F: |value| Arg::Number(value.into());
    B: |value| Arg::Number(value.into());
    f64: |value| Arg::Number(value);
    isize: |value| Arg::Number(value as f64);
    P: |_| Arg::Pointer;
    // SAFETY: GL is about to read it too.
    Floats: |values| Arg::Number(unsafe { *values.0 }.into());
}

/// A function after `=>` is handed the real one and the arguments, and makes the call itself.
macro_rules! functions {
    (@call $real:ident($($arg:ident),*)) => { $real($($arg),*) };
    (@call $real:ident($($arg:ident),*) $through:ident) => { $through($real, $($arg),*) };
    ($($name:ident($($arg:ident: $type:ty),*) $(-> $result:ty)? $(=> $through:ident)?;)*) => {
        fn wrap(name: &str, address: *const c_void) -> *const c_void {
            $(if name == stringify!($name) {
                type Real = unsafe extern "system" fn($($type),*) $(-> $result)?;
                thread_local!(static REAL: Cell<Option<Real>> = const { Cell::new(None) });
                unsafe extern "system" fn watched($($arg: $type),*) $(-> $result)? {
                    let call = Call { name: stringify!($name).into(), args: vec![$($arg.into()),*] };
                    CALLS.with_borrow_mut(|calls| calls.push(call));
                    let real = REAL.get().unwrap();
                    // SAFETY: the arguments are the caller's own.
                    unsafe { functions!(@call real($($arg),*) $($through)?) }
                }
                // SAFETY: the signature is that of gl.h.
                REAL.set(Some(unsafe { std::mem::transmute::<*const c_void, Real>(address) }));
                return watched as *const c_void;
            })*
            std::ptr::null()
        }
    };
}

unsafe fn get_string(
    real: unsafe extern "system" fn(E) -> *const c_char,
    name: E,
) -> *const c_char {
    POSE.with_borrow(|pose| match (pose, name.0) {
        (Some(pose), glow::VERSION) => pose.version.as_ptr(),
        (Some(pose), glow::RENDERER) => pose.renderer.as_ptr(),
        (Some(pose), glow::EXTENSIONS) => pose.extensions.as_ptr(),
        // SAFETY: values alone.
        _ => unsafe { real(name) },
    })
}

unsafe fn get_integer(real: unsafe extern "system" fn(E, P), name: E, out: P) {
    const MAX_TEXTURE_UNITS: u32 = 0x84E2;
    // SAFETY: the caller has room for the answer.
    POSE.with_borrow(|pose| unsafe {
        match (pose, name.0) {
            (Some(pose), MAX_TEXTURE_UNITS) => *out.cast() = pose.units,
            (Some(pose), glow::MAX_TEXTURE_SIZE) => *out.cast() = pose.max_texture_size,
            _ => match LIMIT.get() {
                Some((query, answer)) if query == name.0 => *out.cast() = answer,
                _ => real(name, out),
            },
        }
    });
}

unsafe fn source(real: unsafe extern "system" fn(U, I, P, P), shader: U, n: I, texts: P, sizes: P) {
    // SAFETY: glow passes one text, with its length.
    unsafe {
        let bytes = std::slice::from_raw_parts(*texts.cast(), *sizes.cast::<I>() as usize);
        let text = String::from_utf8_lossy(bytes).into_owned();
        let text = REWRITE.get().map_or(text.clone(), |(from, to)| text.replace(from, to));
        SHADERS.with_borrow_mut(|shaders| shaders.push(text.clone()));
        let (mut start, mut size) = (text.as_ptr(), text.len() as I);
        real(shader, n, (&raw mut start).cast(), (&raw mut size).cast());
    }
}

unsafe fn precision(real: unsafe extern "system" fn(E, E, P, P), a: E, b: E, range: P, bits: P) {
    // An absent precision has a range of 0 and no bits, which is what glow starts with.
    if !LACKS_HIGHP.get() {
        // SAFETY: the arguments are the caller's own.
        unsafe { real(a, b, range, bits) }
    }
}

functions! {
    glActiveTexture(a: E);
    glActiveTextureARB(a: E);
    glAlphaFunc(a: E, b: F);
    glAttachShader(a: U, b: U);
    glBindAttribLocation(a: U, b: U, c: P);
    glBindBuffer(a: E, b: U);
    glBindFramebuffer(a: E, b: U);
    glBindRenderbuffer(a: E, b: U);
    glBindSampler(a: U, b: U);
    glBindTexture(a: E, b: U);
    glBindVertexArray(a: U);
    glBlendColor(a: F, b: F, c: F, d: F);
    glBlendEquation(a: E);
    glBlendEquationSeparate(a: E, b: E);
    glBlendFunc(a: E, b: E);
    glBlendFuncSeparate(a: E, b: E, c: E, d: E);
    glBufferData(a: E, b: isize, c: P, d: E);
    glCheckFramebufferStatus(a: E) -> U;
    glClear(a: U);
    glClearColor(a: F, b: F, c: F, d: F);
    glClearDepth(a: f64);
    glClearDepthf(a: F);
    glClearStencil(a: I);
    glClientActiveTexture(a: E);
    glClientActiveTextureARB(a: E);
    glClipPlane(a: E, b: P);
    glColor4fv(a: P);
    glColorMask(a: B, b: B, c: B, d: B);
    glColorMaterial(a: E, b: E);
    glColorPointer(a: I, b: E, c: I, d: P);
    glCompileShader(a: U);
    glCopyTexImage2D(a: E, b: I, c: E, d: I, e: I, f: I, g: I, h: I);
    glCopyTexSubImage1D(a: E, b: I, c: I, d: I, e: I, f: I);
    glCopyTexSubImage2D(a: E, b: I, c: I, d: I, e: I, f: I, g: I, h: I);
    glCopyTexSubImage3D(a: E, b: I, c: I, d: I, e: I, f: I, g: I, h: I, i: I);
    glCopyTexSubImage3DOES(a: E, b: I, c: I, d: I, e: I, f: I, g: I, h: I, i: I);
    glCreateProgram() -> U;
    glCreateShader(a: E) -> U;
    glCullFace(a: E);
    glDeleteBuffers(a: I, b: P);
    glDeleteFramebuffers(a: I, b: P);
    glDeleteProgram(a: U);
    glDeleteRenderbuffers(a: I, b: P);
    glDeleteShader(a: U);
    glDeleteTextures(a: I, b: P);
    glDeleteVertexArrays(a: I, b: P);
    glDepthFunc(a: E);
    glDepthMask(a: B);
    glDepthRange(a: f64, b: f64);
    glDepthRangef(a: F, b: F);
    glDisable(a: E);
    glDisableClientState(a: E);
    glDisableVertexAttribArray(a: U);
    glDrawArrays(a: E, b: I, c: I);
    glDrawBuffer(a: E);
    glDrawElements(a: E, b: I, c: E, d: P);
    glEnable(a: E);
    glEnableClientState(a: E);
    glEnableVertexAttribArray(a: U);
    glFinish();
    glFlush();
    glFogCoordPointer(a: E, b: I, c: P);
    glFogCoordf(a: F);
    glFogfv(a: E, b: P);
    glFogi(a: E, b: E);
    glFramebufferRenderbuffer(a: E, b: E, c: E, d: U);
    glFramebufferTexture2D(a: E, b: E, c: E, d: U, e: I);
    glFrontFace(a: E);
    glGenBuffers(a: I, b: P);
    glGenFramebuffers(a: I, b: P);
    glGenRenderbuffers(a: I, b: P);
    glGenTextures(a: I, b: P);
    glGenVertexArrays(a: I, b: P);
    glGenerateMipmap(a: E);
    glGetBooleanv(a: E, b: P);
    glGetAttribLocation(a: U, b: P) -> I;
    glGetError() -> U;
    glGetFloatv(a: E, b: P);
    glGetFramebufferAttachmentParameteriv(a: E, b: E, c: E, d: P);
    glGetIntegerv(a: E, b: P) => get_integer;
    glGetProgramInfoLog(a: U, b: I, c: P, d: P);
    glGetProgramiv(a: U, b: E, c: P);
    glGetShaderInfoLog(a: U, b: I, c: P, d: P);
    glGetShaderPrecisionFormat(a: E, b: E, c: P, d: P) => precision;
    glGetShaderiv(a: U, b: E, c: P);
    glGetString(a: E) -> *const c_char => get_string;
    glGetStringi(a: E, b: U) -> *const c_char;
    glGetTexImage(a: E, b: I, c: E, d: E, e: P);
    glGetUniformLocation(a: U, b: P) -> I;
    glGetVertexAttribPointerv(a: U, b: E, c: P);
    glGetVertexAttribiv(a: U, b: E, c: P);
    glHint(a: E, b: E);
    glIsEnabled(a: E) -> B;
    glLightModelfv(a: E, b: P);
    glLightModeli(a: E, b: E);
    glLightfv(a: E, b: E, c: P);
    glLineWidth(a: F);
    glLinkProgram(a: U);
    glLoadMatrixf(a: P);
    glLogicOp(a: E);
    glMaterialfv(a: E, b: E, c: P);
    glMatrixMode(a: E);
    glMultiTexCoord4fv(a: E, b: P);
    glMultiTexCoord4fvARB(a: E, b: P);
    glNormal3fv(a: P);
    glNormalPointer(a: E, b: I, c: P);
    glPixelStorei(a: E, b: I);
    glPixelTransferf(a: E, b: F);
    glPointSize(a: F);
    glPolygonOffset(a: F, b: F);
    glPolygonStipple(a: P);
    glPopAttrib();
    glPopClientAttrib();
    glProvokingVertex(a: E);
    glPushAttrib(a: U);
    glPushClientAttrib(a: U);
    glReadBuffer(a: E);
    glReadPixels(a: I, b: I, c: I, d: I, e: E, f: E, g: P);
    glRenderbufferStorage(a: E, b: E, c: I, d: I);
    glSampleCoverage(a: F, b: B);
    glScissor(a: I, b: I, c: I, d: I);
    glSecondaryColor3fv(a: P);
    glSecondaryColorPointer(a: I, b: E, c: I, d: P);
    glShadeModel(a: E);
    glShaderSource(a: U, b: I, c: P, d: P) => source;
    glStencilFunc(a: E, b: I, c: U);
    glStencilMask(a: U);
    glStencilOp(a: E, b: E, c: E);
    glTexCoord4fv(a: P);
    glTexCoordPointer(a: I, b: E, c: I, d: P);
    glTexEnvfv(a: E, b: E, c: Floats);
    glTexEnvi(a: E, b: E, c: E);
    glTexGenfv(a: E, b: E, c: P);
    glTexGeni(a: E, b: E, c: E);
    glTexImage1D(a: E, b: I, c: E, d: I, e: I, f: E, g: E, h: P);
    glTexImage2D(a: E, b: I, c: E, d: I, e: I, f: I, g: E, h: E, i: P);
    glTexImage3D(a: E, b: I, c: E, d: I, e: I, f: I, g: I, h: E, i: E, j: P);
    glTexImage3DOES(a: E, b: I, c: E, d: I, e: I, f: I, g: I, h: E, i: E, j: P);
    glTexParameterf(a: E, b: E, c: F);
    glTexParameterfv(a: E, b: E, c: P);
    glTexParameteri(a: E, b: E, c: E);
    glTexSubImage1D(a: E, b: I, c: I, d: I, e: E, f: E, g: P);
    glTexSubImage2D(a: E, b: I, c: I, d: I, e: I, f: I, g: E, h: E, i: P);
    glTexSubImage3D(a: E, b: I, c: I, d: I, e: I, f: I, g: I, h: I, i: E, j: E, k: P);
    glTexSubImage3DOES(a: E, b: I, c: I, d: I, e: I, f: I, g: I, h: I, i: E, j: E, k: P);
    glUniform1f(a: I, b: F);
    glUniform1i(a: I, b: I);
    glUniform2fv(a: I, b: I, c: P);
    glUniform3fv(a: I, b: I, c: P);
    glUniform4fv(a: I, b: I, c: P);
    glUniformMatrix3fv(a: I, b: I, c: B, d: P);
    glUniformMatrix4fv(a: I, b: I, c: B, d: P);
    glUseProgram(a: U);
    glVertexAttribPointer(a: U, b: I, c: E, d: B, e: I, f: P);
    glVertexPointer(a: I, b: E, c: I, d: P);
    glViewport(a: I, b: I, c: I, d: I);
}
