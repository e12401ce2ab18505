//! Stroke layers: black pen strokes on transparent images, each darkening the stones further.

use glam::{DVec2, dvec2};
use image::{DynamicImage, GrayAlphaImage, LumaA};

use super::bond::{Bond, Stone};
use super::noise::random;
use crate::trig::{direction, sin};

/// The layers' names, in the order in which they appear as the light fails.
pub const LAYERS: [&str; 5] = ["0-joints", "1-shading", "2-hatching", "3-crossing", "4-filling"];

const SIZE: u32 = 512;
/// Between strokes, in texels.
const SPACING: f64 = 13.0;

/// A transparent sheet that wraps at its edges, and the pen that draws on it.
struct Sheet {
    image: GrayAlphaImage,
    hand: fastrand::Rng,
}

impl Sheet {
    fn new(seed: u64) -> Self {
        Self { image: GrayAlphaImage::new(SIZE, SIZE), hand: fastrand::Rng::with_seed(seed) }
    }

    /// A slip of the hand, within ±1.
    fn slip(&mut self) -> f64 {
        f64::from(self.hand.i32(-1000..=1000)) / 1000.0
    }

    /// A stroke that wobbles, and thins at both ends by the share `taper`. Units are texels.
    fn stroke(&mut self, from: DVec2, to: DVec2, width: f64, taper: f64) {
        let (along, length) = (to - from).normalize_and_length();
        let (bow, phase, pressure) = (self.slip(), 180.0 * self.slip(), 1.0 + 0.15 * self.slip());
        let steps = (length * 2.0).ceil() as u32;
        for step in 0..=steps {
            let t = f64::from(step) / f64::from(steps);
            let wobble = bow * sin(180.0 * t) + 0.45 * sin(phase + 7.0 * t * length);
            // A pen comes down quickly and lifts slowly.
            let swell = 1.0 - taper * (1.0 - sin(180.0 * t.sqrt()));
            self.dab(from.lerp(to, t) + along.perp() * wobble, width * pressure * swell / 2.0);
        }
    }

    fn dab(&mut self, centre: DVec2, radius: f64) {
        let [low, high] = [-1.0, 1.0].map(|side| (centre + side * (radius + 1.0)).as_ivec2());
        for y in low.y - 1..=high.y {
            for x in low.x - 1..=high.x {
                let distance = centre.distance(dvec2(x.into(), y.into()) + 0.5);
                let cover = ((radius + 0.5 - distance).clamp(0.0, 1.0) * 5.0).round() as u8 * 51;
                let [x, y] = [x, y].map(|at| at.rem_euclid(SIZE as i32) as u32);
                let LumaA([_, alpha]) = self.image.get_pixel_mut(x, y);
                *alpha = cover.max(*alpha);
            }
        }
    }

    /// Parallel strokes across a stone, `phase` of a spacing from its middle. Each stone has
    /// a slant of its own. Only the last `reach` of each stroke is drawn.
    fn hatch(&mut self, stone: &Stone, slant: f64, phase: f64, width: f64, reach: f64) {
        let (min, max) = (stone.min * f64::from(SIZE), stone.max * f64::from(SIZE));
        let along = direction(slant + 5.0 * random(&[stone.id, 9]));
        for line in -16..=16 {
            let shift = (f64::from(line) + phase + 0.06 * self.slip()) * SPACING;
            let through = min.midpoint(max) + along.perp() * shift;
            let (a, b) = ((min - through) / along, (max - through) / along);
            let (enter, leave) = (a.min(b).max_element(), a.max(b).min_element());
            if leave - enter > 5.0 {
                let share = (reach * (1.0 + 0.45 * self.slip())).min(1.0);
                let end = enter + (leave - enter) * share;
                self.stroke(through + along * enter, through + along * end, width, 0.6);
            }
        }
    }
}

/// The layers for a bond, with hatching at an angle in degrees.
pub fn layers(bond: &Bond, slant: f64) -> [DynamicImage; 5] {
    let mut sheets = [1, 2, 3, 4, 5].map(Sheet::new);
    let [joints, shading, hatching, crossing, filling] = &mut sheets;
    for stone in &bond.stones {
        let (min, max) = (stone.min * f64::from(SIZE), stone.max * f64::from(SIZE));
        joints.stroke(dvec2(min.x, max.y), max, 3.4, 0.35);
        joints.stroke(min, dvec2(min.x, max.y), 3.0, 0.35);
        shading.hatch(stone, slant, 0.0, 3.0, 0.4);
        hatching.hatch(stone, slant, 0.0, 4.4, 2.0);
        crossing.hatch(stone, slant + 75.0, 0.0, 5.0, 2.0);
        filling.hatch(stone, slant, 0.5, 10.5, 2.0);
        filling.hatch(stone, slant + 75.0, 0.5, 7.0, 2.0);
    }
    sheets.map(|sheet| sheet.image.into())
}
