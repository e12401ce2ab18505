//! Colours as text, as bytes and as greys.

use glam::Vec3;

use crate::luma::WEIGHTS;

/// An opaque colour written as `ffcc88`, or as in CSS: `#ffcc88`, `#fc8`, `wheat` or `rgb(255, 204, 136)`.
pub fn parse_color(text: &str) -> Option<Vec3> {
    let [red, green, blue, alpha] = csscolorparser::parse(text).ok()?.to_rgba8();
    (alpha == u8::MAX).then(|| floats([red, green, blue]))
}

/// A colour as it is stored: clamped, and rounded to 8 bits a channel.
pub(crate) fn bytes(color: Vec3) -> [u8; 3] {
    color.saturate().to_array().map(|value| (value * 255.0 + 0.5) as u8)
}

/// A stored colour, from 0 to 1.
pub(crate) fn floats(color: [u8; 3]) -> Vec3 {
    Vec3::from(color.map(f32::from)) / 255.0
}

/// A texel's grey, as the styles of ink on paper see it: Rec. 601 luma of the stored values.
pub fn luma([red, green, blue]: [u8; 3]) -> u8 {
    const fn fixed(weight: f32) -> u32 {
        (weight * 65_536.0 + 0.5) as u32
    }
    const FIXED: [u32; 3] = [fixed(WEIGHTS.x), fixed(WEIGHTS.y), fixed(WEIGHTS.z)];
    let sum = FIXED[0] * u32::from(red) + FIXED[1] * u32::from(green) + FIXED[2] * u32::from(blue);
    ((sum + 32_768) >> 16) as u8
}

/// A colour's grey, by the luma weights of Rec. 601 on stored values.
pub(crate) fn grey(color: Vec3) -> f32 {
    color.dot(WEIGHTS)
}
