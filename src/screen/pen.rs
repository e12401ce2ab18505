//! Draws families of parallel strokes.
//!
//! A stroke is a ridge. The threshold cuts it at a height set by the light, so a ridge that sinks toward its ends is a
//! stroke that tapers, and that lengthens and swells as the light fails. Every family has a line through the tile's
//! corner, so at twice the scale its lines fall on every other line of the original: that nests the mip levels.

use std::f32::consts::TAU;

use fastrand::Rng;

use super::field::Field;

/// A family of strokes. Lengths are in stroke periods, and heights in the field's units.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pen {
    /// How many lines cross the tile's left edge.
    pub lines: u32,
    /// How many lines each climbs from the left edge to the right: 0 runs along u.
    pub climb: i32,
    /// The height of a stroke's crest.
    pub crest: f32,
    /// How far the ridge falls over one period to either side.
    pub slope: f32,
    /// The mean length of a stroke.
    pub length: f32,
    /// How far the crest sinks where one stroke hands over to the next.
    pub taper: f32,
    /// How much crests differ between strokes and along each.
    pub pressure: f32,
    /// How far a stroke strays from its line.
    pub wobble: f32,
    /// How much more a stroke swells to one side than to the other, from 0 to under 1. Lopsided ridges are more like
    /// themselves at twice the scale than even ones, and so hold their tone better between levels.
    pub skew: f32,
}

impl Pen {
    /// Draws the family on a square of surface that is `periods` stroke periods a side.
    pub fn draw(&self, field: &mut Field, periods: f32, rng: &mut Rng) {
        // A climbing line leaves at the right and comes back at the left as another, until it closes.
        let loops = gcd(self.lines, self.climb.unsigned_abs());
        let loop_length = (self.lines / loops) as f32;
        let gradient = self.climb as f32 / self.lines as f32;
        let count =
            (loop_length * periods * gradient.hypot(1.0) / self.length).round().max(1.0) as usize;
        let mut start = rng.f32();
        for line in 0..loops {
            // The golden ratio keeps the joints of neighbouring lines apart, where chance would leave clots and rivers.
            start += 0.382 + 0.15 * signed(rng);
            let joints: Vec<f32> = (0..count)
                .map(|joint| {
                    (start.fract() + joint as f32 + 0.22 * signed(rng)) * loop_length / count as f32
                })
                .collect();
            // The middle of the steep side is what must stay in place from level to level.
            let shift = self.skew * (1.0 - self.skew) / 3.0;
            let v = (line as f32 + shift) / self.lines as f32;
            for (index, &from) in joints.iter().enumerate() {
                let to = joints.get(index + 1).copied().unwrap_or(joints[0] + loop_length);
                self.stroke(field, periods, v, [from, to], rng);
            }
        }
    }

    /// One stroke between two values of u, on the line that starts at `v`.
    fn stroke(&self, field: &mut Field, periods: f32, v: f32, [from, to]: [f32; 2], rng: &mut Rng) {
        /// How far a stroke runs on past its joints, in half-lengths.
        const OVERRUN: f32 = 0.3;
        let (width, height) = (field.width as f32, field.height as f32);
        let gradient = self.climb as f32 / self.lines as f32;
        let fall = self.slope * periods / height / gradient.hypot(1.0);
        let reach = (height / self.lines as f32 * (0.75 + self.skew / 2.0)).ceil() as i32;
        let (middle, half) = ((from + to) / 2.0, (to - from) / 2.0);

        let crest = self.crest + self.pressure * signed(rng);
        let [offset, tilt, bow] =
            [0.4, 0.9, 0.8].map(|share| share * self.wobble * signed(rng) / periods);
        let (phase, waves) = (TAU * rng.f32(), 3.0 + 3.0 * rng.f32());
        // A pen lands with more weight than it lifts with.
        let lean = 0.25 + 0.25 * signed(rng);

        let ends = [-1.0, 1.0]
            .map(|side| ((middle + side * half * (1.0 + OVERRUN)) * width).round() as i32);
        for x in ends[0]..ends[1] {
            let u = (x as f32 + 0.5) / width;
            let t = (u - middle) / half;
            let tremor = (phase + waves * t).sin();
            let centre =
                (v - gradient * u + offset + tilt * t + bow * (t * t - 0.4 + 0.25 * tremor))
                    * height;
            let skewed = t + lean * (1.0 - t * t).max(0.0) * 0.6;
            let top = crest - self.taper * skewed.powi(4) + 0.4 * self.pressure * tremor;
            let row = centre.floor() as i32;
            for y in row - reach..=row + reach {
                let across = y as f32 + 0.5 - centre;
                field.raise(x, y, top - fall * across.abs() / (1.0 + self.skew * across.signum()));
            }
        }
    }
}

/// A random number from -1 to 1.
pub(super) fn signed(rng: &mut Rng) -> f32 {
    2.0 * rng.f32() - 1.0
}

fn gcd(a: u32, b: u32) -> u32 {
    if b == 0 { a } else { gcd(b, a % b) }
}
