//! From the colours and alphas that files hold to the ones that we draw with.

use std::sync::Arc;

use glam::Vec3;
use image::RgbaImage;
use rustc_hash::FxHashMap;

use crate::scene::Alpha;

/// The sRGB encoding of a linear colour (IEC 61966-2-1), clamped to [0, 1].
///
/// All arithmetic here is on stored values. The encoding is close to a power, so the product of
/// an encoded factor and a stored texel is close to the encoding of their linear product.
pub(super) fn srgb_from_linear(linear: Vec3) -> Vec3 {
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
    } else if usage == AlphaUse::Stated {
        // The repair of the mesh then judges it by the texels that the faces use.
        return Alpha::Blend;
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
        (false, false) => Alpha::Opaque,
    }
}
