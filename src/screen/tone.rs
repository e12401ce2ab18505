//! Makes mean brightness equal the light.
//!
//! What reaches the threshold is never a stored texel: it is a blend of eight, from two levels, and blending pulls
//! values toward the middle. So the map from a texel's rank to its G is fitted to filtered samples, at every fraction
//! between levels at once. What error is left on average becomes a curve.

use super::FULL_INK;
use super::field::{Field, scatter};

const KNOTS: usize = 13;
const SAMPLES: usize = 2048;
/// Tone is measured at every 32nd of the light.
const STEPS: usize = 32;
/// Fractions of the way from one level to the next. The blend is nearly symmetric, so a fit tries only half.
const FRACTIONS: [f32; 3] = [0.0, 0.25, 0.5];

/// The share of mid grey that a fit may leave. Near white only grey strokes can give the tone, so some must stay.
const MOST_GREY: f32 = 0.28;

/// Mean brightness at each step of the light.
type Response = [f32; STEPS + 1];

/// The mean of `sat(4(I - G))` over some values of G, and the largest share of them that is mid grey in any light.
fn response(thresholds: impl Iterator<Item = f32>) -> (Response, f32) {
    let mut bins = [(0.0, 0.0); STEPS + 1];
    for g in thresholds {
        let bin = &mut bins[((g * STEPS as f32) as usize).min(STEPS)];
        *bin = (bin.0 + 1.0, bin.1 + g);
    }
    // The threshold is the difference of two ramps, max(I - G, 0) and the same a quarter later.
    let (mut count, mut sum) = (0.0, 0.0);
    let ramp: Response = std::array::from_fn(|step| {
        let mean = count * step as f32 / STEPS as f32 - sum;
        (count, sum) = (count + bins[step].0, sum + bins[step].1);
        mean
    });
    let tone = |step: usize| ramp[step] - step.checked_sub(STEPS / 4).map_or(0.0, |s| ramp[s]);
    // The greys from 0.25 to 0.75 come from an eighth of the range of G.
    let greys = bins.windows(STEPS / 8).map(|bins| bins.iter().map(|bin| bin.0).sum::<f32>());
    (std::array::from_fn(|step| 4.0 * tone(step) / count), greys.fold(0.0, f32::max) / count)
}

fn responses(samples: &[[f32; 2]]) -> [(Response, f32); 3] {
    FRACTIONS.map(|fraction| response(blend(samples, fraction)))
}

fn blend(samples: &[[f32; 2]], fraction: f32) -> impl Iterator<Item = f32> {
    samples.iter().map(move |[fine, coarse]| fine + (coarse - fine) * fraction)
}

/// The bilinear taps of one point of the surface, in a level and in the next, for many points.
fn tap_pairs(tile: &Field, count: usize) -> impl Iterator<Item = [[(f32, f32); 4]; 2]> {
    scatter(count).map(|[u, v]| {
        [2.0, 1.0]
            .map(|scale| tile.taps(u * scale * tile.width as f32, v * scale * tile.height as f32))
    })
}

/// A rising map from rank to G.
#[derive(Clone, Copy, Debug)]
pub(super) struct Transfer([f32; KNOTS]);

impl Transfer {
    /// Fits the map to a tile of ranks, by coordinate descent.
    pub fn fit(ranks: &Field) -> Self {
        // A filtered sample is linear in the knots, so moving one knot needs no new filtering.
        let mut weights = vec![vec![[0.0; 2]; SAMPLES]; KNOTS];
        for (sample, levels) in tap_pairs(ranks, SAMPLES).enumerate() {
            for (level, taps) in levels.into_iter().enumerate() {
                for (rank, weight) in taps {
                    let (knot, beyond) = segment(rank, KNOTS);
                    weights[knot][sample][level] += weight * (1.0 - beyond);
                    weights[knot + 1][sample][level] += weight * beyond;
                }
            }
        }
        let shift = |samples: &[[f32; 2]], knot: usize, by: f32| -> Vec<[f32; 2]> {
            samples
                .iter()
                .zip(&weights[knot])
                .map(|(s, w)| [s[0] + by * w[0], s[1] + by * w[1]])
                .collect()
        };

        let start = |knot: usize| {
            (0.375 + 1.1 * (knot as f32 / (KNOTS - 1) as f32 - 0.5)).clamp(0.0, FULL_INK)
        };
        let mut best = Self(std::array::from_fn(start));
        let mut samples =
            (0..KNOTS).fold(vec![[0.0; 2]; SAMPLES], |sum, knot| shift(&sum, knot, best.0[knot]));
        let mut least = cost(&samples);
        for stride in [0.04, 0.04, 0.04, 0.02, 0.02, 0.02, 0.01, 0.01] {
            for knot in 1..KNOTS - 1 {
                for by in [stride, -stride] {
                    let moved = (best.0[knot] + by).clamp(best.0[knot - 1], best.0[knot + 1]);
                    if moved == best.0[knot] {
                        continue;
                    }
                    let trial = shift(&samples, knot, moved - best.0[knot]);
                    let trial_cost = cost(&trial);
                    if trial_cost < least {
                        (best.0[knot], samples, least) = (moved, trial, trial_cost);
                        break;
                    }
                }
            }
        }
        best
    }

    pub fn apply(&self, rank: f32) -> f32 {
        interpolate(&self.0, rank)
    }
}

/// High powers of each fault over its allowance, so that the worst decides: the error in tone, the part of it that
/// changes with distance and so outlasts the curve, and the share of grey.
fn cost(samples: &[[f32; 2]]) -> f32 {
    let responses = responses(samples);
    let [(sharp, _), _, (blended, _)] = responses;
    let mut cost = 0.0;
    for step in 0..=STEPS {
        let light = step as f32 / STEPS as f32;
        cost +=
            responses.iter().map(|(tones, _)| ((tones[step] - light) / 0.07).powi(6)).sum::<f32>();
        cost += ((sharp[step] - blended[step]) / 0.07).powi(6);
    }
    cost + responses.iter().map(|(_, grey)| 4.0 * (grey / MOST_GREY).powi(24)).sum::<f32>()
}

/// Which of the spans between `count` even knots holds `x`, and how far along it.
fn segment(x: f32, count: usize) -> (usize, f32) {
    let position = x.clamp(0.0, 1.0) * (count - 1) as f32;
    let knot = (position as usize).min(count - 2);
    (knot, position - knot as f32)
}

fn interpolate(knots: &[f32], x: f32) -> f32 {
    let (knot, beyond) = segment(x, knots.len());
    knots[knot] + (knots[knot + 1] - knots[knot]) * beyond
}

/// The light that gives each mean brightness: the inverse of a screen's response, midway between its extremes.
#[derive(Clone, Debug)]
pub(crate) struct ToneCurve {
    lights: [f32; 2 * STEPS + 1],
}

impl ToneCurve {
    /// Measures a tile of G. The curve gives no light below `floor`.
    pub(super) fn measure(tile: &Field, floor: f32) -> Self {
        let filter = |taps: [(f32, f32); 4]| taps.into_iter().map(|(g, weight)| g * weight).sum();
        let samples: Vec<[f32; 2]> =
            tap_pairs(tile, 4 * SAMPLES).map(|levels| levels.map(filter)).collect();
        let responses =
            [0.0, 0.25, 0.5, 0.75].map(|fraction| response(blend(&samples, fraction)).0);
        let tones: Response = std::array::from_fn(|step| {
            let tones = responses.map(|tones| tones[step]).into_iter();
            (tones.clone().fold(1.0, f32::min) + tones.fold(0.0, f32::max)) / 2.0
        });
        Self::undoing(&tones, floor)
    }

    /// For the published threshold on a screen as it is given, which is `4(I - G)` with G = 0.75 - H.
    pub(super) fn of_thresholds(thresholds: &image::GrayImage) -> Self {
        let sample = thresholds.iter().step_by(thresholds.len().div_ceil(4 * SAMPLES) | 1);
        // Not by `response`, which takes no G below 0.
        let tones = std::array::from_fn(|step| {
            let light = step as f32 / STEPS as f32;
            let shade = |&h: &u8| (4.0 * (f32::from(h) / 255.0 + light) - 3.0).clamp(0.0, 1.0);
            sample.clone().map(shade).sum::<f32>() / sample.len().max(1) as f32
        });
        Self::undoing(&tones, 0.0)
    }

    /// The same curve, for tones that first go through `change`.
    pub fn after(&self, change: impl Fn(f32) -> f32) -> Self {
        Self { lights: Self::straight().lights.map(|tone| self.apply(change(tone))) }
    }

    /// The same curve with `step` added to every light.
    pub fn raised(&self, step: f32) -> Self {
        Self { lights: self.lights.map(|light| (light + step).min(1.0)) }
    }

    /// The same curve, but that it gives no light above `most`.
    pub fn at_most(&self, most: f32) -> Self {
        Self { lights: self.lights.map(|light| light.min(most)) }
    }

    /// The curve that changes nothing.
    pub fn straight() -> Self {
        Self { lights: std::array::from_fn(|index| index as f32 / (2 * STEPS) as f32) }
    }

    fn undoing(tones: &Response, floor: f32) -> Self {
        let mut lights = std::array::from_fn(|index| {
            let tone = index as f32 / (2 * STEPS) as f32;
            let above = tones.iter().position(|&reached| reached >= tone).unwrap_or(STEPS).max(1);
            let beyond = (tone - tones[above - 1]) / (tones[above] - tones[above - 1]).max(1e-6);
            (((above - 1) as f32 + beyond) / STEPS as f32).clamp(floor, 1.0)
        });
        (lights[0], lights[2 * STEPS]) = (floor, 1.0);
        Self { lights }
    }

    pub fn apply(&self, tone: f32) -> f32 {
        interpolate(&self.lights, tone)
    }
}
