//! Fixed-function multitexturing on any OpenGL driver, and real-time pen and ink on top of it.

#![deny(unsafe_code)]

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
