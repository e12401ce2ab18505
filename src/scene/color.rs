//! Colours as text, as bytes and as greys.

use glam::Vec3;

use crate::luma::WEIGHTS;

/// A colour written as `ffcc88` or `#ffcc88`.
pub fn parse_color(text: &str) -> Option<Vec3> {
    let digits = text.strip_prefix('#').unwrap_or(text);
    let valid = digits.len() == 6 && digits.bytes().all(|byte| byte.is_ascii_hexdigit());
    let [_, rgb @ ..] = u32::from_str_radix(digits, 16).ok().filter(|_| valid)?.to_be_bytes();
    Some(floats(rgb))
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
