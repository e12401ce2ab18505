//! GLX 1.4, and the extensions that make contexts or show a picture.

use std::ffi::{c_char, c_void};

use inkstage::backend::Api;
use inkstage::legacy::Visual;

use super::xlib::{VisualInfo, XLIB};
use super::{Binding, Handle, System, attribute, beyond_emulation};
use crate::current::shared;
use crate::driver::GLX;
use crate::exports::{self, real};
use crate::{contexts, pointers, report};

const DOUBLEBUFFER: i32 = 5;
const COLOR_SIZES: [i32; 4] = [8, 9, 10, 11];
const DEPTH_SIZE: i32 = 12;
const STENCIL_SIZE: i32 = 13;
const ACCUM_SIZES: [i32; 4] = [14, 15, 16, 17];
const SAMPLES: i32 = 100_001;
const VISUAL_ID: i32 = 0x800B;
const RENDER_TYPE: i32 = 0x8011;
const RGBA_BIT: u32 = 1;
const RGBA_TYPE: i32 = 0x8014;
const WIDTH: i32 = 0x801D;
const HEIGHT: i32 = 0x801E;
const MAJOR_VERSION: i32 = 0x2091;
const MINOR_VERSION: i32 = 0x2092;
const PROFILE_MASK: i32 = 0x9126;
const CORE_PROFILE_BIT: i32 = 1;
const ES_PROFILE_BIT: i32 = 4;

const NOT_RGBA: &str = "a context that is not RGBA";

pub(super) fn size(binding: Binding) -> (u32, u32) {
    let side = |name| {
        let mut value = 0;
        // SAFETY: the drawable is current, and there is room for the one value.
        unsafe { real::glXQueryDrawable(binding.display, binding.draw, name, &mut value) };
        value
    };
    (side(WIDTH), side(HEIGHT))
}

pub(super) fn visual(binding: Binding, config: Handle) -> Visual {
    let mut visual = Visual::new(0, 0);
    if config != 0 {
        let value = |name| config_value(binding.display, config, name);
        (visual.color_bits, visual.accum_bits) = (COLOR_SIZES.map(value), ACCUM_SIZES.map(value));
        (visual.depth_bits, visual.stencil_bits) = (value(DEPTH_SIZE), value(STENCIL_SIZE));
        (visual.samples, visual.double_buffered) = (value(SAMPLES), value(DOUBLEBUFFER) != 0);
    }
    visual
}

fn config_value(display: Handle, config: Handle, name: i32) -> u32 {
    let mut value = 0;
    // SAFETY: the config is of this display, and there is room for the one value.
    unsafe { real::glXGetFBConfigAttrib(display, config, name, &mut value) };
    value as u32
}

/// The RGBA config of an `XVisualInfo`.
unsafe fn config_of(display: Handle, visual: Handle) -> Option<Handle> {
    // SAFETY: the program vouches for the visual, and the driver for the list, which is freed after its last use.
    unsafe {
        let (visual, xlib) = ((visual as *const VisualInfo).as_ref()?, XLIB.as_ref()?);
        let mut count = 0;
        let list = real::glXGetFBConfigs(display, visual.screen, &mut count);
        let found = pointers::slice(list as *const Handle, count).iter().copied().find(|&config| {
            let value = |name| config_value(display, config, name);
            visual.id == value(VISUAL_ID) as std::ffi::c_ulong && value(RENDER_TYPE) & RGBA_BIT != 0
        });
        (xlib.XFree)(list);
        found
    }
}

unsafe fn create(display: Handle, config: Handle, share: Handle) -> Handle {
    let Some(xlib) = XLIB.as_ref() else { return 0 };
    // Mesa gives its latest version, whichever is asked for. Other drivers give the one that is asked for.
    let versioned = |profile, versions: [(i32, i32); 2], share| {
        let made = versions.into_iter().map(|(major, minor)| {
            let list = [MAJOR_VERSION, major, MINOR_VERSION, minor, PROFILE_MASK, profile, 0];
            // SAFETY: the program vouches for the display and the config, and the list is terminated.
            unsafe {
                let make =
                    || real::glXCreateContextAttribsARB(display, config, share, 1, list.as_ptr());
                xlib.ignoring_errors(display, make)
            }
        });
        made.into_iter().find(|&context| context != 0).unwrap_or(0)
    };
    contexts::create(System::Glx, display, config, share, |api, share| match api {
        // SAFETY: as above.
        Api::Compatibility => unsafe {
            xlib.ignoring_errors(display, || {
                real::glXCreateNewContext(display, config, RGBA_TYPE, share, 1)
            })
        },
        Api::Core => versioned(CORE_PROFILE_BIT, [(3, 3), (3, 2)], share),
        Api::Es => versioned(ES_PROFILE_BIT, [(3, 0), (2, 0)], share),
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn glXCreateContext(
    display: Handle,
    visual: Handle,
    share: Handle,
    direct: i32,
) -> Handle {
    // SAFETY: see the parent module.
    unsafe {
        match config_of(display, visual) {
            Some(config) => create(display, config, share),
            None => {
                contexts::pass_on(real::glXCreateContext(display, visual, share, direct), NOT_RGBA)
            }
        }
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn glXCreateNewContext(
    display: Handle,
    config: Handle,
    kind: i32,
    share: Handle,
    direct: i32,
) -> Handle {
    // SAFETY: see the parent module.
    unsafe {
        if kind == RGBA_TYPE && config != 0 {
            return create(display, config, share);
        }
        contexts::pass_on(real::glXCreateNewContext(display, config, kind, share, direct), NOT_RGBA)
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn glXCreateContextWithConfigSGIX(
    display: Handle,
    config: Handle,
    kind: i32,
    share: Handle,
    direct: i32,
) -> Handle {
    // SAFETY: see the parent module.
    unsafe { glXCreateNewContext(display, config, kind, share, direct) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn glXCreateContextAttribsARB(
    display: Handle,
    config: Handle,
    share: Handle,
    direct: i32,
    list: *const i32,
) -> Handle {
    // SAFETY: see the parent module.
    unsafe {
        let value = |name| attribute(list, 0, name);
        let is_es = value(PROFILE_MASK) == Some(ES_PROFILE_BIT);
        let beyond = beyond_emulation(is_es, value(MAJOR_VERSION), value(MINOR_VERSION))
            .or_else(|| {
                value(RENDER_TYPE).filter(|&kind| kind != RGBA_TYPE).map(|_| NOT_RGBA.into())
            })
            .or_else(|| (config == 0).then(|| "a context with no config".into()));
        let Some(asked_for) = beyond else { return create(display, config, share) };
        let refused = contexts::refused_version(&asked_for).map(|it| [MAJOR_VERSION, it, 0]);
        let list = refused.as_ref().map_or(list, |it| it.as_ptr());
        contexts::pass_on(
            real::glXCreateContextAttribsARB(display, config, share, direct, list),
            &asked_for,
        )
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn glXDestroyContext(display: Handle, context: Handle) {
    if !contexts::destroy(context) {
        // SAFETY: see the parent module.
        unsafe { real::glXDestroyContext(display, context) }
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn glXCopyContext(display: Handle, from: Handle, to: Handle, mask: Handle) {
    if contexts::is_emulated(from) || contexts::is_emulated(to) {
        return report::unsupported("glXCopyContext");
    }
    // SAFETY: see the parent module.
    unsafe { real::glXCopyContext(display, from, to, mask) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn glXMakeCurrent(display: Handle, draw: Handle, context: Handle) -> i32 {
    // SAFETY: see the parent module.
    let real = || unsafe { real::glXMakeCurrent(display, draw, context) != 0 };
    contexts::make_current(System::Glx, Binding { display, draw, read: draw, context }, real).into()
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn glXMakeContextCurrent(
    display: Handle,
    draw: Handle,
    read: Handle,
    context: Handle,
) -> i32 {
    let binding = Binding { display, draw, read, context };
    contexts::make_current(System::Glx, binding, || System::Glx.bind(binding)).into()
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn glXMakeCurrentReadSGI(
    display: Handle,
    draw: Handle,
    read: Handle,
    context: Handle,
) -> i32 {
    // SAFETY: see the parent module.
    unsafe { glXMakeContextCurrent(display, draw, read, context) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn glXGetCurrentContext() -> Handle {
    // SAFETY: it takes nothing.
    contexts::current(System::Glx).unwrap_or_else(|| unsafe { real::glXGetCurrentContext() })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn glXSwapBuffers(display: Handle, drawable: Handle) {
    // SAFETY: see the parent module.
    super::present(|| unsafe { real::glXSwapBuffers(display, drawable) });
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn glXSwapBuffersMscOML(
    display: Handle,
    drawable: Handle,
    target: i64,
    divisor: i64,
    remainder: i64,
) -> i64 {
    // SAFETY: see the parent module.
    super::present(|| unsafe {
        real::glXSwapBuffersMscOML(display, drawable, target, divisor, remainder)
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn glXCopySubBufferMESA(
    display: Handle,
    drawable: Handle,
    x: i32,
    y: i32,
    width: i32,
    height: i32,
) {
    // SAFETY: see the parent module.
    super::present(|| unsafe {
        real::glXCopySubBufferMESA(display, drawable, x, y, width, height)
    });
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn glXWaitGL() {
    shared("glXWaitGL", |call| call.finish());
    // SAFETY: it takes nothing.
    unsafe { real::glXWaitGL() }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn glXGetProcAddress(name: *const c_char) -> *const c_void {
    // SAFETY: see the parent module.
    unsafe { exports::address(&GLX, name) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn glXGetProcAddressARB(name: *const c_char) -> *const c_void {
    // SAFETY: see the parent module.
    unsafe { exports::address(&GLX, name) }
}
