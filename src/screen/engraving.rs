//! One family of thin, parallel strokes along u, drawn straight into thresholds G.
//!
//! GL takes the mip level from the direction in which texels shrink fastest. These texels are far longer
//! than they are high, so only the direction across the strokes counts, and a stroke keeps its width
//! however the surface turns. Such texels cannot hold a crossing family, which is a second screen.
//!
//! Lines come in three ranks: every fourth, those halfway between, and the rest. Each rank is inked
//! later than the last, so light tones are a few black strokes and not many grey ones. A level's first
//! two ranks are all the lines of the next level, so a blend of the two differs little from either.

use fastrand::Rng;

use super::FULL_INK;
use super::field::Field;
use super::pen::signed;

/// How many times longer than high a texel is. Strokes keep their width up to a slant of 86°.
pub(super) const STRETCH: u32 = 16;

/// The mean length of a stroke in periods, and the least in texels that still lets it taper.
const LENGTH: f32 = 16.0;
const LEAST_LENGTH: usize = 4;
/// How much strokes differ in depth.
const PRESSURE: f32 = 0.03;
/// No crest is above this less its stroke's lateness, which blunts it. A sharp one would be a row of dashes.
const CREST: f32 = FULL_INK + 0.1;
/// Each texel of the period below this makes the second rank so much later, or its strokes would be
/// too thin to be black.
const FINE_PERIOD: f32 = 4.6;
const LATENESS_PER_TEXEL: f32 = 0.12;
/// Samples across each texel.
const SAMPLES: usize = 3;

/// The shape of a family's strokes, in units of G. The values were searched for, to hold the tone
/// between levels with few grey pixels.
#[derive(Clone, Copy, Debug)]
pub(super) struct Burin {
    /// The distance between lines, for a spacing of 1. Those of the last rank show only in dark tones.
    pub period: f32,
    /// How much later each rank is inked than the first.
    lateness: [f32; 3],
    /// How much later a stroke's ends are inked than its middle.
    taper: f32,
    /// Where a stroke's two flanks would meet, and how far they fall in one period.
    peak: f32,
    fall: f32,
    /// The share of its lateness by which a stroke's flanks sink too, which keeps it thinner.
    sink: f32,
    /// How much more a stroke swells to one side than to the other. Strokes that swell toward their
    /// neighbours leave a few white lines in dark tones, where even ones would leave many grey ones.
    skew: f32,
}

impl Burin {
    /// Strokes that lengthen as the light fails, then join up and swell.
    pub const HATCHING: Self =
        Self { lateness: [0.0, 0.11, 1.2], taper: 0.2, peak: 1.06, fall: 0.99, ..Self::STRIPES };
    /// Unbroken lines that swell.
    pub const STRIPES: Self = Self {
        period: 0.53,
        lateness: [0.0, 0.15, 1.2],
        taper: 0.05,
        peak: 0.98,
        fall: 0.9,
        sink: 1.02,
        skew: 0.9,
    };
    /// The two families of cross-hatching. They stay thin, since neither has to draw a dark tone alone.
    pub const THIN_HATCHING: Self = Self {
        lateness: [0.0, 0.14, 0.5],
        taper: 0.3,
        peak: 1.04,
        sink: 0.65,
        ..Self::THIN_STRIPES
    };
    pub const THIN_STRIPES: Self = Self {
        period: 0.66,
        lateness: [0.0, 0.17, 0.57],
        taper: 0.06,
        peak: 1.12,
        fall: 2.2,
        sink: 0.9,
        skew: 0.0,
    };

    /// A square of surface, `side` texels high, with a line about every `period` texels.
    pub fn engrave(self, side: u32, period: f32, seed: u64) -> Field {
        let (width, rows) = ((side / STRETCH).max(1) as usize, SAMPLES * side as usize);
        let lines = (side as f32 / period).round().max(1.0) as usize;
        let strokes = ((lines as f32 / LENGTH).round() as usize).min(width / LEAST_LENGTH).max(1);
        let (pitch, rng) = (rows as f32 / lines as f32, &mut Rng::with_seed(seed));
        let reach = pitch * (1.0 + self.skew) * self.peak / self.fall + 1.0;
        let mut lateness = self.lateness;
        lateness[1] += LATENESS_PER_TEXEL * (FINE_PERIOD - period).max(0.0);

        let (mut fine, mut starts) = (Field::filled(width, rows, 0.0), [0.0_f32; 3]);
        for line in 0..lines {
            let rank = 2 - line.trailing_zeros().min(2) as usize;
            // The golden ratio keeps the joints of neighbouring lines apart, where chance would leave rivers.
            starts[rank] = (starts[rank] + 0.382 + 0.12 * signed(rng)).fract();
            let centre = line as f32 * pitch;
            for (x, late) in self.along(starts[rank], strokes, width, rng).enumerate() {
                let late = lateness[rank] + late;
                for y in (centre - reach) as i32..=(centre + reach) as i32 {
                    let offset = (y as f32 + 0.5 - centre) / pitch;
                    let distance = offset.abs() / (1.0 + self.skew * offset.signum());
                    let flank = self.peak - self.fall * distance;
                    let g = (flank - self.sink * late).min(CREST - late).min(FULL_INK);
                    fine.raise(x as i32, y, g);
                }
            }
        }
        Field::from_fn(width, side as usize, |x, y| {
            let samples = (0..SAMPLES).map(|at| fine.at(x as i32, (SAMPLES * y + at) as i32));
            samples.sum::<f32>() / SAMPLES as f32
        })
    }

    /// How late each of a line's `width` texels is inked. The first of its strokes begins at `start`.
    fn along(
        self,
        start: f32,
        strokes: usize,
        width: usize,
        rng: &mut Rng,
    ) -> impl Iterator<Item = f32> + use<> {
        let joint = |index: usize| {
            ((start + index as f32 + 0.2 * signed(rng)) / strokes as f32, PRESSURE * signed(rng))
        };
        let mut joints = Vec::from_iter((0..strokes).map(joint));
        joints.push((joints[0].0 + 1.0, 0.0));
        (0..width).map(move |x| {
            // Too few texels for a taper get its mean, which keeps the tone.
            if width < LEAST_LENGTH {
                return self.taper / 3.0;
            }
            let u = joints[0].0 + ((x as f32 + 0.5) / width as f32 - joints[0].0).rem_euclid(1.0);
            let next = joints.partition_point(|joint| joint.0 <= u).clamp(1, strokes);
            let ((from, pressure), (to, _)) = (joints[next - 1], joints[next]);
            pressure + self.taper * (2.0 * (u - from) / (to - from) - 1.0).powi(2)
        })
    }
}
