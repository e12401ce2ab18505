//! An image on a surface, and how it is read.

use std::sync::Arc;

use glam::{BVec2, Vec2, Vec4};
use image::RgbaImage;

/// An image on a surface. Its first row is the top, at v = 1.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Texture {
    /// The texels. Materials that name one file share one image.
    pub image: Arc<RgbaImage>,
    /// Whether coordinates outside [0, 1] take the edge's colour instead of repeating.
    pub clamp: bool,
    /// The same for u alone and for v alone, where `clamp` is false.
    pub clamp_axes: [bool; 2],
    /// Whether texels that are larger than a pixel are sharp squares, as in pixel art.
    pub nearest: bool,
}

/// A texture's image, by its address, and how it is read.
pub(crate) type TextureKey = (*const RgbaImage, [bool; 2], bool);

impl Texture {
    /// A repeating texture.
    pub fn new(image: impl Into<Arc<RgbaImage>>) -> Self {
        Self { image: image.into(), clamp: false, clamp_axes: [false; 2], nearest: false }
    }

    /// Whether it is clamped along u, and along v.
    pub(crate) fn clamped(&self) -> [bool; 2] {
        self.clamp_axes.map(|own| own || self.clamp)
    }

    /// Equal for two textures that look the same because they share an image.
    pub(crate) fn key(&self) -> TextureKey {
        (Arc::as_ptr(&self.image), self.clamped(), self.nearest)
    }

    /// The column and row of the nearest texel.
    pub(crate) fn place(&self, uv: Vec2) -> (u32, u32) {
        let uv = Vec2::select(BVec2::from(self.clamped()), uv, uv - uv.floor());
        let index = |share: f32, size: u32| ((share * size as f32) as u32).min(size.max(1) - 1);
        (index(uv.x, self.image.width()), index(1.0 - uv.y, self.image.height()))
    }

    /// The nearest texel, from 0 to 1. An empty image is white.
    pub(crate) fn texel(&self, uv: Vec2) -> Vec4 {
        let (x, y) = self.place(uv);
        let texel = self.image.get_pixel_checked(x, y);
        texel.map_or(Vec4::ONE, |texel| Vec4::from(texel.0.map(f32::from)) / 255.0)
    }
}
