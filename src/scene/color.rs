//! From the colours and alphas that files hold to the ones that we draw with.

use std::sync::Arc;

use glam::Vec3;
use image::RgbaImage;
use rustc_hash::FxHashMap;

use super::Alpha;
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

/// The sRGB encoding of a linear colour (IEC 61966-2-1), clamped to [0, 1].
///
/// All arithmetic here is on stored values. The encoding is close to a power, so the product of
/// an encoded factor and a stored texel is close to the encoding of their linear product.
pub(super) fn stored(linear: Vec3) -> Vec3 {
    linear.map(|value| match value {
        1.0.. => 1.0,
        0.003_130_8.. => 1.055 * value.powf(1.0 / 2.4) - 0.055,
        _ => 12.92 * value.max(0.0),
    })
}

/// Whether a file says that a texture's alpha is opacity, or the texture merely has an alpha.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum AlphaUse {
    Stated,
    Guessed,
}

/// Whether an opacity is low enough to see through.
pub(super) fn is_see_through(opacity: f32) -> bool {
    opacity < 0.99
}

/// The verdict on each image, since many materials may share one. It holds the image so that the
/// address stays its own.
#[derive(Default)]
pub(super) struct Alphas(FxHashMap<(*const RgbaImage, AlphaUse), (Alpha, Arc<RgbaImage>)>);

impl Alphas {
    pub fn of(&mut self, image: &Arc<RgbaImage>, usage: AlphaUse) -> Alpha {
        let verdict = self.0.entry((Arc::as_ptr(image), usage));
        verdict.or_insert_with(|| (alpha_of(image, usage), image.clone())).0
    }
}

/// What the alpha of `image` is for, going by what it holds.
///
/// A cut-out has part-way alphas only along its edges, while glass and glows have areas of them.
/// Game art often leaves a stray alpha of 0.9 or so on solid walls, so unless the file says that
/// alpha is opacity, anything from 0.8 up is solid.
fn alpha_of(image: &RgbaImage, usage: AlphaUse) -> Alpha {
    const CLEAR: u8 = 8;
    let solid = if usage == AlphaUse::Stated { 248 } else { 204 };
    if image.pixels().all(|texel| texel[3] >= solid) {
        return Alpha::Opaque;
    }
    let (width, height) = image.dimensions();
    let part_way = |x: u32, y: u32| (CLEAR..solid).contains(&image[(x % width, y % height)][3]);
    let (mut visible, mut soft, mut holes) = (0_u64, 0_u64, false);
    for (x, y, texel) in image.enumerate_pixels() {
        visible += u64::from(texel[3] >= CLEAR);
        holes |= texel[3] < 128;
        let around = [(x + 1, y), (x + width - 1, y), (x, y + 1), (x, y + height - 1)];
        let own = (CLEAR..solid).contains(&texel[3]);
        soft += u64::from(own && around.into_iter().all(|(x, y)| part_way(x, y)));
    }
    match (soft * 4 > visible, holes) {
        (true, _) => Alpha::Blend,
        (false, true) => Alpha::CutOut(0.5),
        (false, false) if usage == AlphaUse::Stated => Alpha::Blend,
        (false, false) => Alpha::Opaque,
    }
}
