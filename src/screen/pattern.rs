//! The built-in patterns. Each can be drawn at any size with any number of strokes, so a mip level is never a
//! shrunken copy of another.

use std::fmt;
use std::str::FromStr;

use fastrand::Rng;

use super::engraving::Burin;
use super::field::Field;
use super::pen::Pen;
use super::{Error, FULL_INK, Screen, spots};

/// A built-in, generated screen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Pattern {
    /// Unbroken lines along u that swell and thin, as in a woodcut.
    Stripes,
    /// A printer's round dots in staggered rows.
    Dots,
    /// Tapered strokes along u, with a crossing layer in the shadows.
    Hatching,
    /// Two families of strokes that cross from the light tones on.
    CrossHatching,
    /// Scattered dots of a pen.
    Stipple,
    /// The outlines of bricks first, then hatching.
    Brick,
    /// Hearts that grow.
    Heart,
}

impl Pattern {
    /// Every pattern.
    pub const ALL: &[Self] = &[
        Self::Stripes,
        Self::Dots,
        Self::Hatching,
        Self::CrossHatching,
        Self::Stipple,
        Self::Brick,
        Self::Heart,
    ];

    /// The seed that the styles use. Of the first few, its hatching is truest in tone.
    pub const SEED: u64 = 1;

    /// The pattern whose [`screen`](Self::screen) with [`SEED`](Self::SEED) this is, texel for texel.
    pub(crate) fn of_screen(screen: &Screen) -> Option<Self> {
        let mut candidates =
            Self::ALL.iter().copied().filter(|_| screen.image().dimensions() == (256, 256));
        candidates.find(|pattern| pattern.screen(Self::SEED).image() == screen.image())
    }

    /// The name of each of [`ALL`](Self::ALL).
    pub(crate) fn names() -> impl Iterator<Item = &'static str> {
        Self::ALL.iter().map(|pattern| pattern.name())
    }

    /// The name that [`FromStr`] reads.
    pub fn name(self) -> &'static str {
        match self {
            Self::Stripes => "stripes",
            Self::Dots => "dots",
            Self::Hatching => "hatching",
            Self::CrossHatching => "cross-hatching",
            Self::Stipple => "stipple",
            Self::Brick => "brick",
            Self::Heart => "heart",
        }
    }

    /// How many stroke periods span the tile of [`screen`](Self::screen).
    fn strokes(self) -> u32 {
        match self {
            Self::Heart => 8,
            Self::Stripes | Self::Dots | Self::Hatching | Self::CrossHatching => 16,
            Self::Stipple | Self::Brick => 32,
        }
    }

    /// A tile of 256 by 256 thresholds from 0 to 0.75, so that `4(H + I) - 3` is black in no light and white in full.
    ///
    /// `seed` varies the strokes. The styles use [`SEED`](Self::SEED).
    pub fn screen(self, seed: u64) -> Screen {
        // An eighth of the tile at each end of the range makes mean brightness equal the light in the mid tones.
        let threshold = |rank: f32| (0.875 - rank).clamp(0.0, FULL_INK);
        Screen::from_grey(self.draw(256, 256, self.strokes(), seed).ranked().to_image(threshold))
    }

    /// How it is [engraved](super::Calibration::engraved), if it can be.
    pub(super) fn burin(self, is_crossed: bool) -> Option<Burin> {
        match self {
            Self::Hatching if is_crossed => Some(Burin::THIN_HATCHING),
            Self::Stripes if is_crossed => Some(Burin::THIN_STRIPES),
            Self::Hatching => Some(Burin::HATCHING),
            Self::Stripes => Some(Burin::STRIPES),
            _ => None,
        }
    }

    /// How strongly a calibrated level echoes the next. More holds tone better, and makes marks less alike.
    pub(super) fn echo(self) -> f32 {
        match self {
            Self::Brick | Self::Heart => 0.3,
            Self::Stripes => 0.4,
            Self::Hatching | Self::Stipple => 0.55,
            Self::CrossHatching | Self::Dots => 0.6,
        }
    }

    /// The distance between marks for a spacing of 1: a heart needs room to be read, and a pen's dots are fine.
    pub(super) fn period_in_spacings(self) -> f32 {
        match self {
            Self::Heart => 2.0,
            Self::Stipple => 2.0 / 3.0,
            _ => 1.0,
        }
    }

    /// How many times longer than high a texel can be without harm, for a period in texels.
    ///
    /// GL picks the level by the direction in which texels shrink fastest. Long texels leave that choice to v, across
    /// the strokes, so that strokes do not fatten where a surface turns away along them.
    pub(super) fn stretch(self, period: f32) -> u32 {
        match self {
            Self::Stripes => 4,
            Self::Hatching | Self::CrossHatching if period > 5.0 => 2,
            _ => 1,
        }
    }

    /// A square of surface, `periods` strokes a side, on a grid of `width` by `height` texels.
    pub(super) fn draw(self, width: usize, height: usize, periods: u32, seed: u64) -> Field {
        // A stroke's steep side is narrower than a texel, and would climb in steps if it were sampled once.
        let pens = self.pens(periods);
        let rows = if pens.is_empty() { height } else { 3 * height };
        let mut field = Field::filled(width, rows, -1.0);
        let rng = &mut Rng::with_seed(seed);
        match self {
            Self::Dots => spots::dots(&mut field, periods, rng),
            Self::Stipple => spots::stipple(&mut field, periods, rng),
            Self::Heart => spots::hearts(&mut field, periods, rng),
            Self::Brick => spots::mortar(&mut field, periods, 1.6, rng),
            Self::Stripes | Self::Hatching | Self::CrossHatching => {}
        }
        for pen in pens {
            pen.draw(&mut field, periods as f32, rng);
        }
        field.resampled([width, height], [1; 2], 0.7)
    }

    fn pens(self, periods: u32) -> Vec<Pen> {
        let along = Pen {
            lines: periods,
            climb: 0,
            crest: 1.0,
            slope: 2.5,
            length: 10.0,
            taper: 0.3,
            pressure: 0.08,
            wobble: 0.06,
            skew: 0.8,
        };
        let part = |share: f32| (periods as f32 * share).round().max(1.0) as u32;
        // Engravers cross at a shallow angle, which also survives long texels.
        let rising = Pen { lines: part(0.75), climb: part(0.5) as i32, ..along };
        match self {
            Self::Stripes => vec![Pen { taper: 0.1, wobble: 0.04, ..along }],
            Self::Hatching => {
                let long = Pen { length: 16.0, taper: 0.22, ..along };
                vec![long, Pen { crest: 0.66, slope: 3.0, climb: part(0.375) as i32, ..rising }]
            }
            Self::CrossHatching => vec![along, Pen { crest: 0.9, ..rising }],
            Self::Brick => vec![Pen { length: 8.0, ..rising }],
            Self::Dots | Self::Stipple | Self::Heart => Vec::new(),
        }
    }
}

impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Pattern {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::ALL
            .iter()
            .copied()
            .find(|pattern| pattern.name() == name)
            .ok_or_else(|| Error::UnknownPattern(name.to_owned()))
    }
}
