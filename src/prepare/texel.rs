//! Sampling a material at one place.

use glam::{Vec2, Vec4};

use super::sampling::scatter;
use crate::scene::{Alpha, Material, Texture, bytes, luma};

/// The nearest texel, from 0 to 1. No texture is white.
pub(super) fn texel(texture: Option<&Texture>, uv: Vec2) -> Vec4 {
    texture.map_or(Vec4::ONE, |texture| texture.texel(uv))
}

/// Its grey, rounded as the grey texture's will be.
pub(super) fn texel_grey(texture: Option<&Texture>, uv: Vec2) -> f32 {
    f32::from(luma(bytes(texel(texture, uv).truncate()))) / 255.0
}

/// Whether the material is neither a hole nor see-through at `uv`.
pub(super) fn is_solid(material: &Material, uv: Vec2) -> bool {
    match material.solid_alpha() {
        Alpha::Opaque => true,
        Alpha::CutOut(least) => material.opacity * texel(material.texture.as_ref(), uv).w >= least,
        Alpha::Blend => false,
    }
}

/// Whether the material shines over most of its area, as a lit window or a flame does.
pub(crate) fn glows(material: &Material) -> bool {
    const SAMPLES: u32 = 64;
    const BRIGHT: f32 = 0.2;
    let bright = |&index: &u32| {
        let texel = texel(material.emission_texture.as_ref(), scatter(index));
        (material.emission * texel.truncate()).max_element() > BRIGHT
    };
    (0..SAMPLES).filter(bright).count() > SAMPLES as usize / 3
}
