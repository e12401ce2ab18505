//! EGL 1.5, and the extensions that show a picture.

use std::ffi::{c_char, c_void};

use inkstage::backend::Api;
use inkstage::legacy::Visual;

use super::{Binding, Handle, System, attribute, beyond_emulation};
use crate::current::shared;
use crate::driver::EGL;
use crate::exports::{self, real};
use crate::{contexts, pointers};

const COLOR_SIZES: [i32; 4] = [0x3024, 0x3023, 0x3022, 0x3021];
const DEPTH_SIZE: i32 = 0x3025;
const STENCIL_SIZE: i32 = 0x3026;
const CONFIG_ID: i32 = 0x3028;
const SAMPLES: i32 = 0x3031;
const NONE: i32 = 0x3038;
const HEIGHT: i32 = 0x3056;
const WIDTH: i32 = 0x3057;
const SINGLE_BUFFER: u32 = 0x3085;
const RENDER_BUFFER: i32 = 0x3086;
const CLIENT_TYPE: i32 = 0x3097;
const MAJOR_VERSION: i32 = 0x3098;
const MINOR_VERSION: i32 = 0x30FB;
const PROFILE_MASK: i32 = 0x30FD;
const CORE_PROFILE_BIT: i32 = 1;
const OPENGL_ES_API: u32 = 0x30A0;
const OPENGL_API: u32 = 0x30A2;

fn surface_value(binding: Binding, name: i32) -> u32 {
    let mut value = 0;
    // SAFETY: EGL checks its handles, and there is room for the one value.
    unsafe { real::eglQuerySurface(binding.display, binding.draw, name, &mut value) };
    value as u32
}

pub(super) fn size(binding: Binding) -> (u32, u32) {
    (surface_value(binding, WIDTH), surface_value(binding, HEIGHT))
}

pub(super) fn visual(binding: Binding, mut config: Handle) -> Visual {
    let mut visual = Visual::new(0, 0);
    if binding.draw == 0 {
        return visual;
    }
    if config == 0 {
        let list = [CONFIG_ID, surface_value(binding, CONFIG_ID) as i32, NONE];
        // SAFETY: the list is terminated, and there is room for the one config.
        unsafe {
            real::eglChooseConfig(
                binding.display,
                list.as_ptr(),
                (&raw mut config) as Handle,
                1,
                &mut 0,
            )
        };
    }
    let value = |name| {
        let mut value = 0;
        // SAFETY: EGL checks its handles, and there is room for the one value.
        unsafe { real::eglGetConfigAttrib(binding.display, config, name, &mut value) };
        value as u32
    };
    (visual.color_bits, visual.samples) = (COLOR_SIZES.map(value), value(SAMPLES));
    (visual.depth_bits, visual.stencil_bits) = (value(DEPTH_SIZE), value(STENCIL_SIZE));
    visual.double_buffered = surface_value(binding, RENDER_BUFFER) != SINGLE_BUFFER;
    visual
}

/// A real context, or 0.
fn create(display: Handle, config: Handle, api: Api, share: Handle) -> Handle {
    let core =
        |minor| [MAJOR_VERSION, 3, MINOR_VERSION, minor, PROFILE_MASK, CORE_PROFILE_BIT, NONE];
    let (client, lists): (_, &[&[i32]]) = match api {
        Api::Compatibility => (OPENGL_API, &[&[NONE]]),
        Api::Core => (OPENGL_API, &[&core(3), &core(2)]),
        Api::Es => (OPENGL_ES_API, &[&[MAJOR_VERSION, 3, NONE], &[MAJOR_VERSION, 2, NONE]]),
    };
    // SAFETY: EGL checks its handles, and the lists are terminated.
    unsafe {
        real::eglBindAPI(client);
        let mut made =
            lists.iter().map(|list| real::eglCreateContext(display, config, share, list.as_ptr()));
        let context = made.find(|&context| context != 0).unwrap_or(0);
        // Any call clears the error that the program may ask for.
        if client != OPENGL_API {
            real::eglBindAPI(OPENGL_API);
        }
        context
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglCreateContext(
    display: Handle,
    config: Handle,
    share: Handle,
    list: *const i32,
) -> Handle {
    // SAFETY: see the parent module.
    unsafe {
        let value = |name| attribute(list, NONE, name);
        match beyond_emulation(
            real::eglQueryAPI() != OPENGL_API,
            value(MAJOR_VERSION),
            value(MINOR_VERSION),
        ) {
            Some(asked_for) => {
                let refused =
                    contexts::refused_version(&asked_for).map(|it| [MAJOR_VERSION, it, NONE]);
                let list = refused.as_ref().map_or(list, |it| it.as_ptr());
                contexts::pass_on(real::eglCreateContext(display, config, share, list), &asked_for)
            }
            None => contexts::create(System::Egl, display, config, share, |api, share| {
                create(display, config, api, share)
            }),
        }
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglDestroyContext(display: Handle, context: Handle) -> u32 {
    if contexts::destroy(context) {
        return 1;
    }
    // SAFETY: see the parent module.
    unsafe { real::eglDestroyContext(display, context) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglTerminate(display: Handle) -> u32 {
    shared("eglTerminate", |call| call.draw());
    contexts::destroy_all(display);
    // SAFETY: see the parent module.
    unsafe { real::eglTerminate(display) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglQueryContext(
    display: Handle,
    context: Handle,
    name: i32,
    value: *mut i32,
) -> u32 {
    // SAFETY: see the parent module.
    unsafe {
        let done = real::eglQueryContext(display, context, name, value);
        if done != 0 && name == CLIENT_TYPE && contexts::is_emulated(context) {
            pointers::write([OPENGL_API as i32], value);
        }
        done
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglMakeCurrent(
    display: Handle,
    draw: Handle,
    read: Handle,
    context: Handle,
) -> u32 {
    let binding = Binding { display, draw, read, context };
    contexts::make_current(System::Egl, binding, || System::Egl.bind(binding)).into()
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglReleaseThread() -> u32 {
    let none = Binding { display: 0, draw: 0, read: 0, context: 0 };
    // SAFETY: it takes nothing.
    contexts::make_current(System::Egl, none, || unsafe { real::eglReleaseThread() != 0 }).into()
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglGetCurrentContext() -> Handle {
    // SAFETY: it takes nothing.
    contexts::current(System::Egl).unwrap_or_else(|| unsafe { real::eglGetCurrentContext() })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglSwapBuffers(display: Handle, surface: Handle) -> u32 {
    // SAFETY: see the parent module.
    super::present(|| unsafe { real::eglSwapBuffers(display, surface) })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglSwapBuffersWithDamageKHR(
    display: Handle,
    surface: Handle,
    rects: *mut i32,
    count: i32,
) -> u32 {
    // SAFETY: see the parent module.
    super::present(|| unsafe { real::eglSwapBuffersWithDamageKHR(display, surface, rects, count) })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglSwapBuffersWithDamageEXT(
    display: Handle,
    surface: Handle,
    rects: *mut i32,
    count: i32,
) -> u32 {
    // SAFETY: see the parent module.
    super::present(|| unsafe { real::eglSwapBuffersWithDamageEXT(display, surface, rects, count) })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglCopyBuffers(display: Handle, surface: Handle, pixmap: Handle) -> u32 {
    // SAFETY: see the parent module.
    super::present(|| unsafe { real::eglCopyBuffers(display, surface, pixmap) })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglWaitClient() -> u32 {
    shared("eglWaitClient", |call| call.finish());
    // SAFETY: it takes nothing.
    unsafe { real::eglWaitClient() }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglWaitGL() -> u32 {
    shared("eglWaitGL", |call| call.finish());
    // SAFETY: it takes nothing.
    unsafe { real::eglWaitGL() }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn eglGetProcAddress(name: *const c_char) -> *const c_void {
    // SAFETY: see the parent module.
    unsafe { exports::address(&EGL, name) }
}
