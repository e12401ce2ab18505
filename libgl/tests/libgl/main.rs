//! The library, as C programs meet it. These tests need `cc` and the headers of GL, EGL and Xlib.

#![cfg(target_os = "linux")]

mod egl;
mod fuzz;
mod glx;
mod program;
#[expect(dead_code, reason = "the build script uses the rest")]
#[path = "../../build/registry.rs"]
mod registry;
