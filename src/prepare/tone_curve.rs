//! From the light on a surface to the tone that an inker would give it.
//!
//! Lit surfaces are clean paper, hatching begins where the light fails, and the deepest shade is solid.

use std::ops::Range;

/// Tones from the first of these up are stretched to reach paper at the second. Strokes as light as
/// those between would be grey stripes over everything.
const SHOULDER: Range<f32> = 0.77..0.88;
/// Tones from the second down are stretched to reach black at the first, since strokes as heavy as
/// those leave only specks of paper.
const TOE: Range<f32> = 0.11..0.3;
/// Light past the white point still counts, by this power and up to this level, so that it can bleach a
/// dark material.
const BLEACHING_POWER: f32 = 0.35;
const BRIGHTEST: f32 = 1.6;

/// The share of what is seen that is darker than the white point, and how far that may be moved.
const INKED_SHARE: f32 = 0.6;
const INKED_SHARES: [f32; 2] = [0.35, 0.95];
/// The share that is black, unless that leaves the black point outside this part of the white one.
const BLACK_SHARE: f32 = 0.015;
const BLACK_POINTS: Range<f32> = 0.04..0.18;
/// The curve is bent within this range, toward this mean tone of all views.
const BENDS: Range<f32> = 0.2..1.2;
const MEAN_TONE: f32 = 0.8;
/// It is bent further if more than this share would be darker than this tone, in which lines are lost.
const SHADE_SHARE: f32 = 0.12;
const SHADE_TONE: f32 = 0.52;
/// That share is no paler than this, if the light that the second share lies below is so many times as bright.
const PALEST_SHADE: f32 = 0.66;
const LIT_SHARE: f32 = 0.8;
const SHADE_RATIO: f32 = 2.0;
/// The least and the most ink that strokes should put on the first view.
const FIRST_VIEW_INK: Range<f32> = 0.175..0.27;
/// The ink of a busy drawing's lines, which counts toward that least.
const BUSY_INK: f32 = 0.08;
/// The darkest that the ground is made, to stand against a large sky.
const DARKEST_GROUND: f32 = 0.27;
/// A first view with this share of sky is out of doors.
const OPEN_SKY: f32 = 0.1;
/// Light is even if its black share is no darker than this share of the white point.
const EVEN: f32 = 0.8;
/// How far past the brightest light the white point may go, out of doors and in a lightmap.
const OPEN_HEADROOM: f32 = 16.0;
const PRELIT_HEADROOM: f32 = 1.4;

/// How light maps to tone in one scene.
#[derive(Clone, Copy, Debug)]
pub(super) struct LightCurve {
    black: f32,
    white: f32,
    /// Schlick's bias: 1 is straight, and more is darker.
    bend: f32,
}

/// What the tone of a place that is seen is made of.
pub(super) struct ToneParts {
    pub light: f32,
    /// The tone of its material in full light.
    pub material: f32,
    pub glow: f32,
    pub texel: f32,
    /// Whether many lines are drawn on it.
    pub is_busy: bool,
}

/// The view that a scene opens with.
#[derive(Clone, Copy, Debug)]
pub(super) struct FirstView {
    /// How many of the places that are seen, from the first on, are in it.
    pub samples: usize,
    /// The share of it that is sky.
    pub sky: f32,
    /// Whether all its light comes from lightmaps and vertex colours.
    pub is_prelit: bool,
}

impl LightCurve {
    pub fn fit(seen: &[ToneParts], first_view: FirstView) -> Self {
        let mut lights = Vec::from_iter(seen.iter().filter(|it| it.glow < 0.5).map(|it| it.light));
        let [least, usual, most, brightest] = [INKED_SHARES[0], INKED_SHARE, INKED_SHARES[1], 1.0]
            .map(|share| percentile(&mut lights, share));
        let Some(white) = [usual, most, brightest].into_iter().find(|&white| white > 0.0) else {
            return Self { black: 0.0, white: 1.0, bend: 1.0 };
        };
        let [dark, shade] = [BLACK_SHARE, SHADE_SHARE].map(|share| percentile(&mut lights, share));
        let curve = |white: f32, bend: f32| Self {
            black: dark.clamp(BLACK_POINTS.start * white, BLACK_POINTS.end * white),
            white,
            bend,
        };
        let for_mean = solve(BENDS, MEAN_TONE, |bend| curve(white, bend).mean(seen));
        let bend =
            for_mean.min(solve(BENDS, SHADE_TONE, |bend| curve(white, bend).tone(shade, 1.0)));

        // Where no bend will do, more or less of the picture becomes paper. Sky is paper too, so the
        // more there is of it, the more ink the ground needs to stand against it.
        let first = if first_view.samples > 0 { &seen[..first_view.samples] } else { seen };
        let lines =
            BUSY_INK * first.iter().filter(|it| it.is_busy).count() as f32 / first.len() as f32;
        let lightest =
            (1.0 + lines - FIRST_VIEW_INK.start / (1.0 - first_view.sky)).max(DARKEST_GROUND);
        let aim = curve(white, bend).mean(first).max(1.0 - FIRST_VIEW_INK.end).min(lightest);
        let highest = match first_view {
            FirstView { sky: OPEN_SKY.., .. } => OPEN_HEADROOM * brightest,
            // A lightmap is clipped, so much of a bright room may have its very brightest value.
            FirstView { is_prelit: true, .. } if dark < EVEN * white => PRELIT_HEADROOM * brightest,
            _ => most.max(white),
        };
        // However much ink that takes, shade must still be told from light, if a fair share is far brighter.
        let lit = percentile(&mut lights, LIT_SHARE);
        let most_for_shade = if lit > SHADE_RATIO * shade { lit.max(white) } else { white };
        let lowest =
            solve(least.max(BLACK_POINTS.start * white)..most_for_shade, PALEST_SHADE, |white| {
                curve(white, bend).tone(shade, 1.0)
            });
        curve(solve(lowest..highest.max(lowest), aim, |white| curve(white, bend).mean(first)), bend)
    }

    fn mean(self, seen: &[ToneParts]) -> f32 {
        let tones =
            seen.iter().map(|it| (self.tone(it.light, it.material) + it.glow).min(1.0) * it.texel);
        tones.sum::<f32>() / seen.len() as f32
    }

    /// The tone of a material whose tone in full light is `material`.
    pub fn tone(self, light: f32, material: f32) -> f32 {
        let level = ((light - self.black) / (self.white - self.black)).max(0.0);
        let level = match level {
            ..1.0 => level / (level + self.bend * (1.0 - level)),
            _ => level.powf(BLEACHING_POWER).min(BRIGHTEST),
        };
        match level * material {
            tone if tone > SHOULDER.start => {
                // It starts with the slope that it meets, and hurries through the palest tones.
                let (share, width) = (share_of(SHOULDER, tone), SHOULDER.end - SHOULDER.start);
                (SHOULDER.start + share * width + share * share * (1.0 - SHOULDER.end)).min(1.0)
            }
            tone if tone < TOE.end => (share_of(TOE, tone) * TOE.end).max(0.0),
            tone => tone,
        }
    }
}

fn share_of(range: Range<f32>, value: f32) -> f32 {
    (value - range.start) / (range.end - range.start)
}

/// Where in a range a falling function comes nearest to `target`.
fn solve(
    Range { start: mut low, end: mut high }: Range<f32>,
    target: f32,
    function: impl Fn(f32) -> f32,
) -> f32 {
    for _ in 0..10 {
        let middle = (low * high).sqrt();
        *if function(middle) > target { &mut low } else { &mut high } = middle;
    }
    (low * high).sqrt()
}

/// The value that `share` of them lie below, or 0 if there are none.
pub(super) fn percentile(values: &mut [f32], share: f32) -> f32 {
    let Some(last) = values.len().checked_sub(1) else { return 0.0 };
    *values.select_nth_unstable_by((last as f32 * share) as usize, f32::total_cmp).1
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn light_that_fades_away_ends_in_solid_black() {
        for strength in [0.01, 1.0, 500.0] {
            let part = |step: u16| ToneParts {
                light: strength * f32::from(step) / 1000.0,
                material: 1.0,
                glow: 0.0,
                texel: 1.0,
                is_busy: false,
            };
            let seen = Vec::from_iter((50..1050).map(part));
            let curve = LightCurve::fit(
                &seen,
                FirstView { samples: seen.len(), sky: 0.0, is_prelit: false },
            );
            let count =
                |tone: f32| seen.iter().filter(|it| curve.tone(it.light, 1.0) == tone).count();
            assert!(count(0.0) > 30 && count(1.0) > 400, "{} and {}", count(0.0), count(1.0));
        }
    }
}
