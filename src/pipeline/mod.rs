//! Fixed-function state as plain data, and what it means.
//!
//! One [`Pipeline`] value says what a draw does. The driver's combiners and generated GLSL both
//! run it, and the CPU functions here ([`Pipeline::vertex`], [`Pipeline::fragment`],
//! [`Cascade::eval`]) define the answer that they must give. Nothing here calls GL. Section and
//! table numbers are those of the OpenGL 1.5 specification.
//!
//! ```
//! use inkstage::glam::Vec4;
//! use inkstage::pipeline::Source::{Previous, Texture};
//! use inkstage::pipeline::{Cascade, Fragment, Scale, Stage};
//!
//! // 1 - 4((1 - L) - H), with L the lit vertex colour and H the screen
//! let threshold = Cascade::new([
//!     Stage::subtract(Previous.inverted(), Texture).scale(Scale::Four),
//!     Stage::replace(Previous.inverted()),
//! ]);
//! let fragment = Fragment::new(Vec4::splat(0.5)).texel(0, Vec4::splat(0.375));
//! assert_eq!(threshold.eval(&fragment).x, 0.5);
//! ```

mod blend;
mod cascade;
mod combine;
mod coords;
mod env;
mod fog;
mod image;
mod lighting;
mod operand;
mod raster;
mod reference;
mod sampling;
mod stencil;
mod validate;

use glam::Vec4;

pub use blend::{Blend, Equation, Factor, LogicOp};
pub use cascade::{Cascade, Stage};
pub use combine::{Combine, Dot3, Function, RgbFunction, Scale};
pub use coords::{Coords, TexGen};
pub use env::{Env, Format, Target};
pub use fog::{Fog, FogMode, FogSource};
pub use image::{Image, ImageError};
pub use lighting::{Attenuation, ColorMaterial, Light, Lighting, Material, Normals, Spot, Tracked};
pub use operand::{Operand, Source};
pub use raster::{AlphaTest, Compare, Depth, Face, PolygonOffset, Raster, Winding};
pub use reference::{Fragment, Varyings, Vertex};
pub use sampling::{Filter, Sampling, Wrap};
pub use stencil::{Stencil, StencilOp};
pub use validate::Invalid;

/// The most stages that a cascade can have, and the most coordinate sets of a mesh.
pub const MAX_UNITS: usize = 8;
/// The most lights that can shine on a draw.
pub const MAX_LIGHTS: usize = 8;
/// The most planes that can clip a draw.
pub const MAX_CLIP_PLANES: usize = 6;

/// Everything that a draw means, apart from its mesh, textures and matrices.
///
/// The default draws the mesh's own colours, unlit and untextured, with a depth test.
///
/// The common settings have builders. Here and in the other structs, the rest are fields to assign:
///
/// ```
/// use inkstage::glam::{Mat4, Vec3};
/// use inkstage::pipeline::{Cascade, Env, Face, Light, Lighting, Normals, Pipeline, Stage};
///
/// // Lights are in eye space, so one that is fixed in the world goes through the view matrix.
/// let view = Mat4::from_rotation_y(0.5);
/// let sun = Light::directional(Vec3::Y).transformed(view);
/// let textured = Cascade::new([Stage::new(Env::Modulate)]);
///
/// let mut pipeline = Pipeline::new(textured).lighting(Lighting::new([sun]));
/// pipeline.normals = Normals::Normalize;
/// pipeline.raster.cull = Some(Face::Back);
/// pipeline.validate()?;
/// # Ok::<(), inkstage::pipeline::Invalid>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Pipeline {
    /// The texture stages.
    pub cascade: Cascade,
    /// One colour for every vertex, in place of the mesh's. A mesh without colours is white.
    pub color: Option<Vec4>,
    /// Per-vertex lighting.
    pub lighting: Option<Lighting>,
    /// What is done to normals in eye space, before lighting and texgen read them.
    pub normals: Normals,
    /// Whether each primitive takes the colour of its last vertex throughout.
    pub flat: bool,
    /// Planes in eye space. A point is kept where its dot product with each is at least 0.
    pub clip_planes: Vec<Vec4>,
    /// Fog, applied after the cascade and the separate specular colour.
    pub fog: Option<Fog>,
    /// Discards fragments by their alpha.
    pub alpha_test: Option<AlphaTest>,
    /// Culling, depth, blending and the colour mask.
    pub raster: Raster,
    /// Whether the mesh's secondary colours are added after the cascade. Lighting has its own, and ignores this.
    pub color_sum: bool,
    /// A pattern of 32x32 pixels that repeats from the window's corner. Triangles are drawn only where it
    /// has a 1. The bottom row is first, and the leftmost pixel is the highest bit.
    #[doc(alias = "glPolygonStipple")]
    pub stipple: Option<[u32; 32]>,
}

impl Pipeline {
    /// The default pipeline with these texture stages.
    pub fn new(cascade: Cascade) -> Self {
        Self { cascade, ..Self::default() }
    }

    /// The same pipeline with one colour for every vertex.
    #[must_use]
    pub fn color(self, color: Vec4) -> Self {
        Self { color: Some(color), ..self }
    }

    /// The same pipeline, lit.
    #[must_use]
    pub fn lighting(self, lighting: Lighting) -> Self {
        Self { lighting: Some(lighting), ..self }
    }

    /// The same pipeline, fogged.
    #[must_use]
    pub fn fog(self, fog: Fog) -> Self {
        Self { fog: Some(fog), ..self }
    }

    /// The same pipeline, keeping only fragments whose alpha passes `compare` with `reference`.
    #[must_use]
    pub fn alpha_test(self, compare: Compare, reference: f32) -> Self {
        Self { alpha_test: Some(AlphaTest { compare, reference }), ..self }
    }

    /// The same pipeline, blended into the framebuffer.
    #[must_use]
    pub fn blend(mut self, blend: Blend) -> Self {
        self.raster.blend = Some(blend);
        self
    }

    /// Whether lighting or texgen reads the normals.
    pub(crate) fn reads_normals(&self) -> bool {
        let mut modes =
            self.cascade.stages().iter().flat_map(|stage| stage.coords.texgen.iter().flatten());
        self.lighting.is_some()
            || modes.any(|mode| !matches!(mode, TexGen::ObjectLinear(_) | TexGen::EyeLinear(_)))
    }

    /// Whether the mesh's secondary colours are added after the cascade.
    pub(crate) fn adds_secondary(&self) -> bool {
        self.color_sum && self.lighting.is_none()
    }

    /// Whether the stipple lets a triangle touch the pixel (x, y).
    pub fn stipple_keeps(&self, x: u32, y: u32) -> bool {
        self.stipple.is_none_or(|rows| rows[y as usize % 32] << (x % 32) >> 31 != 0)
    }

    /// Whether a specular colour is added after the cascade.
    pub(crate) fn adds_specular(&self) -> bool {
        self.lighting.as_ref().is_some_and(|lighting| lighting.separate_specular)
    }
}

impl From<Cascade> for Pipeline {
    fn from(cascade: Cascade) -> Self {
        Self::new(cascade)
    }
}
