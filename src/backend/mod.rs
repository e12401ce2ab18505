//! Runs pipelines: on the driver's own combiners where there are any, and as generated GLSL where
//! there are none. Every GL call of the crate is in this module.
//!
//! ```
//! use inkstage::backend::{Bindings, Mesh, Primitive, Rect};
//! use inkstage::glam::{Vec2, Vec4};
//! use inkstage::pipeline::Source::{Previous, Texture};
//! use inkstage::pipeline::{Cascade, Format, Image, Pipeline, Scale, Stage};
//! # #[cfg(not(feature = "context"))] fn main() {}
//! # #[cfg(feature = "context")] fn main() -> Result<(), Box<dyn std::error::Error>> {
//! # let context = inkstage::context::Context::offscreen(None, 4, 4)?;
//! # let mut device = context.device()?;
//!
//! let threshold = Cascade::new([
//!     Stage::subtract(Previous.inverted(), Texture).scale(Scale::Four),
//!     Stage::replace(Previous.inverted()),
//! ]);
//! let pipeline = Pipeline::new(threshold).color(Vec4::splat(0.6));
//! let screen = device.texture(&Image::new(Format::Luminance, 1, 1, [51])?)?;
//! let corners = [Vec2::new(-1.0, -1.0), Vec2::new(3.0, -1.0), Vec2::new(-1.0, 3.0)];
//! let mesh = Mesh::new(Primitive::Triangles, &corners);
//!
//! let mut frame = device.frame();
//! frame.clear(Vec4::ONE);
//! frame.draw(&pipeline, &mesh, &Bindings::default().texture(0, &screen))?;
//! // 1 - 4((1 - 0.6) - 0.2) is 0.2
//! assert_eq!(frame.read(Rect::sized(1, 1))?[..3], [51, 51, 51]);
//! # Ok(()) }
//! ```

#![allow(unsafe_code)]

mod bindings;
mod bits;
mod canvas;
mod caps;
mod card;
mod combiner;
mod counter;
mod device;
mod draw;
mod error;
mod frame;
pub(crate) mod gl;
mod glsl;
mod host;
mod mesh;
mod multisample;
mod needs;
mod output;
mod overrides;
#[cfg(feature = "context")]
pub(crate) mod own_framebuffer;
mod pixels;
mod plan;
#[cfg(feature = "context")]
pub(crate) mod reset;
mod state;
pub(crate) mod texture;

pub use bindings::Bindings;
pub use canvas::Canvas;
pub use caps::{Api, Caps, Feature};
pub use card::Card;
pub(crate) use counter::Counter;
pub use device::{Backend, Device, Driver, Stats};
pub(crate) use draw::Route;
pub use error::Error;
pub use frame::{Frame, Rect};
pub(crate) use gl::RasterLimits;
pub use glsl::{Glsl, Program, Shader, Value};
pub use mesh::{Components, Mesh, Primitive};
pub(crate) use output::{Clear, Output};
pub use plan::{Input, Pass, Plan, Unfit};
pub use texture::Texture;
