//! From the light on a surface to the tone that an inker would give it.
//!
//! Lit surfaces are clean paper, hatching begins where the light fails, and the deepest shade is solid.

use std::ops::Range;

use crate::screen::drawing::tune;

/// Tones from the first of these up are stretched to reach paper at the second. Strokes as light as
/// those between would be grey stripes over everything.
const SHOULDER: Range<f32> = 0.74..0.87;
/// Tones from the second down are stretched to reach black at the first, since strokes as heavy as
/// those leave only specks of paper.
const TOE: Range<f32> = 0.12..0.4;
/// Light past the white point still counts up to this level, so that it can bleach a dark material.
const BRIGHTEST: f32 = 1.12;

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
}

impl LightCurve {
    pub fn fit(seen: &[ToneParts]) -> Self {
        let mut lights = Vec::from_iter(seen.iter().filter(|it| it.glow < 0.5).map(|it| it.light));
        let whites = [tune("W0", 0.4), tune("W1", 0.58), tune("W2", 0.8), 1.0].map(|share| percentile(&mut lights, share));
        let Some(&white) = whites[1..].iter().find(|&&white| white > 0.0) else {
            return Self { black: 0.0, white: 1.0, bend: 1.0 };
        };
        let dark = percentile(&mut lights, tune("BL", 0.03));
        let curve = |white: f32, bend: f32| Self { black: dark.clamp(0.05 * white, tune("BM", 0.24) * white), white, bend };
        let mean = |curve: Self| {
            let tones = seen.iter().map(|it| (curve.tone(it.light, it.material) + it.glow).min(1.0) * it.texel);
            tones.sum::<f32>() / seen.len() as f32
        };
        let bends = tune("B0", 0.25)..tune("B1", 1.2);
        let for_mean = solve(bends.clone(), tune("MEAN", 0.8), |bend| mean(curve(white, bend)));
        let shade = percentile(&mut lights, tune("SS", 0.12));
        let bend = for_mean.min(solve(bends, tune("ST", 0.52), |bend| curve(white, bend).tone(shade, 1.0)));
        // Where no bend will do, more or less of the picture becomes paper.
        let aim = mean(curve(white, bend)).clamp(tune("M0", 0.7), tune("M1", 0.84));
        let range = whites[0].max(0.05 * white)..whites[2].max(white);
        curve(solve(range, aim, |white| mean(curve(white, bend))), bend)
    }

    /// The tone of a material whose tone in full light is `material`.
    pub fn tone(self, light: f32, material: f32) -> f32 {
        let level = ((light - self.black) / (self.white - self.black)).max(0.0);
        let level = match level {
            ..1.0 => level / (level + self.bend * (1.0 - level)),
            _ => level.powf(0.2).min(BRIGHTEST),
        };
        match level * material {
            tone if tone > SHOULDER.start => (SHOULDER.start + share_of(SHOULDER, tone) * (1.0 - SHOULDER.start)).min(1.0),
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
