//! Screens whose strokes keep their size on screen and their tone at any distance.
//!
//! Every level that can hold the tile is that same tile repeated, so a level is the one above it at twice the scale in
//! the world. Smaller levels get smaller tiles with strokes of the same size.

use glam::Vec2;
use image::GrayImage;

use super::chain::{MipChain, check_size, repeat};
use super::engraving::Burin;
use super::field::Field;
use super::tone::{ToneCurve, Transfer};
use super::{Error, FULL_INK, Pattern, Screen, given};

/// The usual side of a tile in texels: the most that every card takes, and enough to hide the repeat.
pub(super) const TILE: u32 = 256;

/// How strongly a level of a user's image echoes the next.
const ECHO: f32 = 0.6;
/// Strokes that are closer than this many texels lose more contrast to filtering, so to hold their tone
/// they echo more, by up to the second factor.
const ECHO_PERIOD: f32 = 8.0;
const MOST_FINE_ECHO: f32 = 1.8;

/// What a calibrated screen is built for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Calibration {
    size: u32,
    spacing: f32,
    keep_white: bool,
    engraved: bool,
    is_crossed: bool,
}

impl Calibration {
    /// A top level `size` texels high, for strokes about `spacing` pixels apart.
    ///
    /// # Errors
    /// Unless `size` is a power of two from 64 to 4096 and `spacing` is from 3 to 64.
    pub fn new(size: u32, spacing: f32) -> Result<Self, Error> {
        check_size(size, 64)?;
        if !(3.0..=64.0).contains(&spacing) {
            return Err(Error::Spacing(spacing));
        }
        Ok(Self { size, spacing, ..Self::default() })
    }

    /// Keeps the strokes of stroke layers as drawn and their white uninked, at the price of every tone darker than all
    /// the strokes together. It relies on [`CalibratedScreen::light`], and changes nothing for other screens.
    #[must_use]
    pub fn keeping_white(self) -> Self {
        Self { keep_white: true, ..self }
    }

    /// Draws [`Pattern::Hatching`] and [`Pattern::Stripes`] as `comic` and `woodcut` do: as one family of black strokes
    /// that keep their width at any slant. It relies on [`CalibratedScreen::light`], and changes nothing for other screens.
    #[must_use]
    pub fn engraved(self) -> Self {
        Self { engraved: true, ..self }
    }

    /// Whether an engraved screen is one of the two families of cross-hatching.
    pub(crate) fn crossed(self, is_crossed: bool) -> Self {
        Self { is_crossed, ..self }
    }
}

impl Default for Calibration {
    /// 1024 texels, and strokes 8 pixels apart.
    fn default() -> Self {
        Self { size: 1024, spacing: 8.0, keep_white: false, engraved: false, is_crossed: false }
    }
}

/// A mip chain of G = 0.75 - H for the one-stage threshold `sat(4(I - G))`, to be read with trilinear filtering.
///
/// One unit of u and one of v cover the same length of surface, even where the levels are narrower than they are high.
#[derive(Clone, Debug)]
pub struct CalibratedScreen {
    chain: MipChain,
    curve: ToneCurve,
    tile: u32,
    period: f32,
}

impl CalibratedScreen {
    /// Draws a pattern at every level.
    pub fn from_pattern(pattern: Pattern, seed: u64, calibration: Calibration) -> Self {
        let Calibration { size, spacing, engraved, is_crossed, .. } = calibration;
        if let Some(burin) = pattern.burin(is_crossed).filter(|_| engraved) {
            return Self::from_burin(burin, seed, size, spacing);
        }
        let wanted = spacing * pattern.period_in_spacings();
        let side = (size / 2).min(if wanted > 16.0 { TILE } else { TILE / 2 });
        let period = side as f32 / halvable(side as f32 / wanted);
        let stretch = pattern.stretch(period);
        let draw = |side: u32| {
            let periods = (side as f32 / period).round().max(1.0) as u32;
            pattern.draw((side / stretch).max(1) as usize, side as usize, periods, seed).ranked()
        };
        let echo = pattern.echo() * (ECHO_PERIOD / period).powf(1.4).clamp(1.0, MOST_FINE_ECHO);
        Self::from_ranks(&draw(side), draw, echo, size, period)
    }

    /// Scales a screen until its strokes are the wanted distance apart, and calibrates it.
    ///
    /// Its greys give only the order in which texels are inked. Where they run out, strokes swell until all is black.
    ///
    /// # Errors
    /// If the screen is empty or all one grey.
    pub fn from_screen(screen: &Screen, calibration: Calibration) -> Result<Self, Error> {
        let Calibration { size, spacing, keep_white, .. } = calibration;
        let darkness = given::tile(screen, size / 2, spacing)?;
        if let Some(layers) = screen.layers.filter(|_| keep_white) {
            let tile = given::nested(&darkness, spacing)
                .map(|darkness| given::layer_threshold(darkness, layers));
            // At this light a G of 0 is still clean paper.
            return Ok(Self::assemble(&tile, size, spacing, 0.25, |side| {
                given::crop(&tile, side as usize)
            }));
        }
        let ranks = given::swelling(darkness, spacing, screen.layers.unwrap_or(1)).ranked();
        let ranks = given::nested(&ranks, spacing);
        let smaller = |side: u32| given::crop(&ranks, side as usize).ranked();
        Ok(Self::from_ranks(&ranks, smaller, ECHO, size, spacing))
    }

    fn from_burin(burin: Burin, seed: u64, size: u32, spacing: f32) -> Self {
        let wanted = spacing * burin.period;
        // Ranks repeat every four lines, and must still do so in a tile of half the size.
        let side = size.min(if wanted > 8.0 { 2 * TILE } else { TILE });
        let period = side as f32 / (4.0 * halvable(side as f32 / wanted / 4.0));
        let draw = |side: u32| burin.engrave(side, period, seed);
        Self::assemble(&draw(side), size, period, 0.0, draw)
    }

    /// Calibrates a drawing of ranks, of which `smaller` gives versions with fewer strokes for each smaller side.
    fn from_ranks(
        drawing: &Field,
        smaller: impl Fn(u32) -> Field,
        echo: f32,
        size: u32,
        period: f32,
    ) -> Self {
        let ranks = echoed(drawing, drawing, echo, [2 * drawing.width, 2 * drawing.height]);
        let transfer = Transfer::fit(&ranks);
        let threshold = |ranks: Field| ranks.map(|rank| transfer.apply(rank));
        Self::assemble(&threshold(ranks), size, period, 0.0, |side| {
            let own = if side as usize == drawing.height { drawing.clone() } else { smaller(side) };
            threshold(echoed(&own, &smaller(side / 2), echo, [own.width, own.height]))
        })
    }

    fn assemble(
        tile: &Field,
        size: u32,
        period: f32,
        floor: f32,
        smaller: impl Fn(u32) -> Field,
    ) -> Self {
        let image = tile.to_image(|g| g);
        let chain =
            MipChain::from_fn(size / image.height() * image.width(), size, |width, height| {
                match height {
                    _ if height >= image.height() => repeat(&image, width, height),
                    4.. => smaller(height).to_image(|g| g),
                    // There is no room for a stroke. A black and a white row, which filtering spreads evenly over the range,
                    // keep the tone best, and one texel can only be their mean.
                    _ => {
                        let high =
                            if floor > 0.0 { (2.0 * tile.mean()).min(FULL_INK) } else { FULL_INK };
                        let row = |_, y| if height == 1 { high / 2.0 } else { high * y as f32 };
                        Field::from_fn(width as usize, height as usize, row).to_image(|g| g)
                    }
                }
            });
        Self { chain, curve: ToneCurve::measure(tile, floor), tile: image.height(), period }
    }

    /// The levels of G.
    pub fn chain(&self) -> &MipChain {
        &self.chain
    }

    /// How many levels, from the top, are the same tile repeated. While the level of detail stays from 0 to one less
    /// than this, doubling or halving the coordinates leaves the picture as it was.
    pub fn full_levels(&self) -> usize {
        (self.size() / self.tile).ilog2() as usize + 1
    }

    /// How many levels, from the top, hold two strokes or more. Size and tone hold down to the last of them.
    pub fn stroke_levels(&self) -> usize {
        (0..self.chain.levels().len()).take_while(|&level| self.strokes(level) >= 2.0).count()
    }

    /// How many strokes cross one unit of v in a level.
    fn strokes(&self, level: usize) -> f32 {
        self.size() as f32 / self.period / (level as f32).exp2()
    }

    /// The height of the top level in texels.
    pub fn size(&self) -> u32 {
        self.chain.levels()[0].height()
    }

    /// The tone curve: the light I at which mean brightness is `tone`.
    ///
    /// It is close to the identity unless the screen is [engraved](Calibration::engraved). With [`Calibration::keeping_white`] it never
    /// falls below 0.25, which is what keeps white uninked.
    pub fn light(&self, tone: f32) -> f32 {
        self.curve.apply(tone)
    }

    pub(crate) fn curve(&self) -> ToneCurve {
        self.curve.clone()
    }

    /// The brightness of one pixel, `sat(4(I - G))`, as a card computes it. No tone curve is applied.
    pub fn shade(&self, uv: Vec2, lod: f32, light: f32) -> f32 {
        (4.0 * (light - self.chain.sample(uv, lod))).clamp(0.0, 1.0)
    }

    /// Strips from white at the left to black at the right, through the tone curve, with white lines between them.
    ///
    /// The first is at level of detail 0, and each of the others is `lod_step` farther: 1 is twice the distance. A side
    /// longer than 16,384 is cut to that.
    pub fn preview(&self, width: u32, height: u32, strips: u32, lod_step: f32) -> GrayImage {
        const GUTTER: u32 = 6;
        const LONGEST: u32 = 16_384;
        let (width, height) = (width.min(LONGEST), height.min(LONGEST));
        let pitch = (height + GUTTER).div_ceil(strips.max(1));
        GrayImage::from_fn(width, height, |x, y| {
            if pitch > 2 * GUTTER && y % pitch >= pitch - GUTTER {
                return [255].into();
            }
            let lod = (y / pitch) as f32 * lod_step;
            let uv = Vec2::new(x as f32 + 0.5, -(y as f32 + 0.5)) * lod.exp2() / self.size() as f32;
            let light = self.light(1.0 - x as f32 / (width - 1).max(1) as f32);
            [(255.0 * self.shade(uv, lod, light)).round() as u8].into()
        })
    }
}

/// The ranks of a level: its own drawing repeated over `size`, plus `echo` times the next level's stretched over it.
///
/// A blend of two unrelated levels has less contrast than either, so tone would swing with distance. The echo makes
/// neighbours alike: the strokes that live on in the next level come first, and those between them later.
fn echoed(own: &Field, next: &Field, echo: f32, size: [usize; 2]) -> Field {
    let next = next.resampled(size, [1; 2], 1.0);
    Field::from_fn(size[0], size[1], |x, y| {
        own.at(x as i32, y as i32) + echo * next.values[y * size[0] + x]
    })
    .ranked()
}

/// The nearest count of the form 4, 5, 6 or 7 times a power of two: one that halves from level to level, and so nests,
/// until few strokes are left. That moves a spacing by up to an eighth, and leaves 4, 8 and 16 as they are.
fn halvable(count: f32) -> f32 {
    let unit = (1 << (count.max(1.0) as u32).ilog2().saturating_sub(2)) as f32;
    (count / unit).round().max(1.0) * unit
}
