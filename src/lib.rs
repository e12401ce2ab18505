//! Fixed-function multitexturing on any OpenGL driver, and real-time pen and ink on top of it.
//!
//! Describe texture combiners and per-vertex lighting once. They run on the driver's own combiners
//! where there are any, and as generated GLSL where there are none, with the same pixels.
//!
//! | To | Start at | Cargo feature |
//! |---|---|---|
//! | Say what a draw means, and work it out on the CPU | [`pipeline`] | |
//! | Draw it in your own context, get its GLSL, or fit it to an old card | [`backend`] | |
//! | Port a GL 1.x listing line by line | [`legacy`] | |
//! | Check a driver against the specification | [`conform`] | |
//! | Get a context, in a window or off screen | `context` | `context` |
//! | Draw a scene in pen and ink | `render`, with `scene`, `style` and `screen` | `ink` |
//!
//! The default features have all of these, and build the `inkstage` program. With
//! `default-features = false`, the crate brings no window, image, loader or command-line crate.
//! [`glam`], [`glow`], `image` and `winit` are re-exported, so that their versions match.

#![deny(unsafe_code)]
#![warn(missing_debug_implementations)]

#[cfg(feature = "ink")]
pub use image;
#[cfg(feature = "context")]
pub use winit;
pub use {glam, glow};

pub mod backend;
pub mod conform;
pub mod legacy;
pub mod pipeline;

#[cfg(feature = "context")]
pub mod context;

#[cfg(feature = "ink")]
pub mod render;
#[cfg(feature = "ink")]
pub mod scene;
#[cfg(feature = "ink")]
pub mod screen;
#[cfg(feature = "ink")]
pub mod style;

/// The README's examples, which `cargo test` runs.
#[cfg(all(doctest, feature = "cli"))]
#[doc = include_str!("../README.md")]
struct Readme;
