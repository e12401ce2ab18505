//! Draws a scene in a style.
//!
//! A [`Set`] is a scene made ready to draw in any style, with no GL. A [`Renderer`] draws one set in
//! one style on one device, from any [`View`].
//!
//! ```
//! use inkstage::context::Context;
//! use inkstage::glam::Vec3;
//! use inkstage::render::{Renderer, Set, View};
//! use inkstage::scene::{Camera, Material, Mesh, Model, Part, Scene};
//! use inkstage::style::Choices;
//!
//! let corners = vec![Vec3::ZERO, Vec3::X, Vec3::Y, Vec3::Z];
//! let mesh = Mesh::from_triangles(corners, vec![[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]])?;
//! let set = Set::baked(Scene::new(Model::new(vec![Part::new(mesh, Material::default())])), |_| ());
//!
//! let mut device = Context::offscreen(None, 320, 240)?.device()?;
//! let mut renderer = Renderer::new(&device, &set, &Choices::default())?;
//! let view = View::new(Camera::new(Vec3::new(2.0, 1.0, -1.0), Vec3::splat(0.25)), set.up());
//! let picture = renderer.picture(&mut device, &view, 320, 240)?;
//! assert!(picture.pixels().any(|pixel| pixel[0] == 0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// Each file imports only those above it in this list.
//
// view, chunk, set   the camera as matrices; a surface's pieces; the prepared scene, with no GL
// state, textures    what a frame's draws share; uploaded images
// vertex_colors      vertex colours, from the light or from a style's formula
// lights, shadows    lights as uniforms, and shadow maps, for the per-pixel styles
// programs           the per-pixel styles' programs
// shades             a chunk's triangles, by how many screens they need
// surface            one surface's meshes and passes
// sky, lines, hull   the sky, and the two kinds of outline
// renderer           the order of a frame
// picture            a frame read back as an image, which `difference` can compare with another

mod blank;
mod chunk;
mod clearance;
mod depth_sort;
mod difference;
mod hull;
mod lights;
mod lines;
mod picture;
mod programs;
mod renderer;
mod set;
mod shades;
mod shadows;
mod sky;
mod state;
mod surface;
mod textures;
mod vertex_colors;
mod view;

pub use difference::Difference;
pub use renderer::Renderer;
pub use set::Set;
pub use view::View;

/// Why a scene cannot be drawn.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A style, screen or setting cannot be used.
    #[error(transparent)]
    Style(#[from] crate::style::Error),
    /// The device cannot draw.
    #[error(transparent)]
    Backend(#[from] crate::backend::Error),
    /// The device cannot run a style's passes for a material.
    #[error("`{style}` cannot draw the material `{material}` here: {cause}")]
    Unfit {
        /// The style.
        style: crate::style::Style,
        /// The material's name.
        material: String,
        /// What the device lacks.
        cause: crate::backend::Error,
    },
    /// The view shows nothing.
    #[error("{0}")]
    View(&'static str),
    /// A picture's side is 0, or past [`Renderer::LARGEST_SIDE`].
    #[error("a picture's sides must be from 1 to {most} pixels, not {0}x{1}", most = Renderer::LARGEST_SIDE)]
    Size(u32, u32),
}
