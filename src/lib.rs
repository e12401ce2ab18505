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
//! | Get a context, in a window or off screen | [`context`] | `context` |
//! | Draw a scene in pen and ink | [`render`], with [`scene`], [`style`] and [`screen`] | `ink` |
//!
//! The default features have all of these, and build the `inkstage` program. With
//! `default-features = false`, the crate brings no window, image, loader or command-line crate.
//!
//! # A first picture
//!
//! A lit triangle, engraved by the two-stage threshold on each back end:
//!
//! ```
//! use inkstage::backend::{Backend, Bindings, Mesh, Primitive, Rect};
//! use inkstage::glam::{Vec3, Vec4};
//! use inkstage::pipeline::Source::{Previous, Texture};
//! use inkstage::pipeline::{Cascade, Format, Image, Light, Lighting, Pipeline, Scale, Stage};
//! # #[cfg(not(feature = "context"))] fn main() {}
//! # #[cfg(feature = "context")] fn main() -> Result<(), Box<dyn std::error::Error>> {
//!
//! // 1 - 4((1 - L) - H), with L the lit vertex colour and H the screen
//! let threshold = Cascade::new([
//!     Stage::subtract(Previous.inverted(), Texture).scale(Scale::Four),
//!     Stage::replace(Previous.inverted()),
//! ]);
//! let sun = Light::directional(Vec3::new(2.0, 0.0, 1.0));
//! let pipeline = Pipeline::new(threshold).lighting(Lighting::new([sun]));
//! let mesh = Mesh::new(Primitive::Triangles, &[[-1.0, -1.0], [1.0, -1.0], [0.0, 1.0]])
//!     .normals(&[Vec3::Z; 3])
//!     .coords(0, &[0.0, 0.0, 8.0]);
//!
//! // In a context of your own, use `Device::from_loader` or `Device::from_glow`.
//! let mut device = inkstage::context::Context::offscreen(None, 64, 64)?.device()?;
//! let stripes = device.texture(&Image::row(Format::Luminance, [0, 96, 191, 96])?)?;
//! for backend in [Backend::Combiner, Backend::Glsl] {
//!     device.set_backend(backend)?;
//!     let mut frame = device.frame();
//!     frame.clear(Vec4::ONE);
//!     frame.draw(&pipeline, &mesh, &Bindings::default().texture(0, &stripes))?;
//!     let rgba = frame.read(Rect::sized(64, 64))?; // the bottom row first
//!     assert!(rgba.contains(&0));
//! }
//! # Ok(()) }
//! ```
//!
//! # Conventions
//!
//! - Colours run from 0 to 1, and are stored values: nothing is decoded from sRGB or encoded to it.
//! - Angles are in degrees. Projections are GL's, with depth from -1 to 1: glam has them in
//!   `camera::rh::proj::opengl`, and view matrices in `camera::rh::view`.
//! - Rows run from the bottom up in [`pipeline`], [`backend`] and [`legacy`], as in GL. The images of
//!   the `ink` modules run from the top down, as in a file.
//! - `Mesh`, `Light`, `Material` and `Texture` are each two types. Those in [`pipeline`] and [`backend`]
//!   are what a card draws; those in [`scene`] are what a file holds. Import by name, not with `*`.
//! - What may hold GL objects stays on its thread: all that a device makes, and a `backend::Mesh`, a
//!   `Legacy` and a `Renderer`. Pipelines, images, scenes, sets and errors are `Send` and `Sync`.
//!
//! # Stability
//!
//! [`glam`], [`glow`], [`image`] and [`winit`] appear in signatures. Use them through these re-exports,
//! so that the versions match. The wording of messages and of generated GLSL is not part of the API.

#![cfg_attr(docsrs, feature(doc_cfg))]
// The page above links to the modules of every feature.
#![cfg_attr(not(feature = "cli"), allow(rustdoc::broken_intra_doc_links))]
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
mod load;
#[cfg(feature = "ink")]
mod luma;
#[cfg(feature = "ink")]
mod prepare;
#[cfg(feature = "ink")]
pub mod render;
#[cfg(feature = "ink")]
pub mod scene;
#[cfg(feature = "ink")]
pub mod screen;
#[cfg(feature = "ink")]
pub mod style;

/// Auto traits are part of the API, and a private field could take them away unnoticed.
#[cfg(all(test, feature = "cli"))]
const _: () = {
    const fn shared<T: Send + Sync + 'static>() {}
    shared::<(pipeline::Pipeline, pipeline::Image, backend::Caps, backend::Plan, backend::Shader)>(
    );
    shared::<(scene::Scene, screen::CalibratedScreen, style::Choices, render::Set, render::View)>();
    shared::<(backend::Error, context::Error, legacy::Refusal, conform::Mismatch)>();
    shared::<(scene::Error, screen::Error, style::Error, render::Error)>();
};

/// The README's examples, which `cargo test` runs.
#[cfg(all(doctest, feature = "cli"))]
#[doc = include_str!("../README.md")]
struct Readme;
