//! How far a right driver may stray from the reference, given how far its inputs may.
//!
//! Every combine function is linear in each operand, so its extremes over a box of operands lie at
//! the box's corners. That carries an error through a stage exactly, scale and clamp included.

use glam::{Vec3, Vec4};

use crate::pipeline::{
    Combine, Fragment, MAX_UNITS, Operand, Pipeline, Raster, RgbFunction, Source,
};

/// One step of an 8-bit channel.
pub(super) const STEP: f32 = 1.0 / 255.0;

/// A colour, and how far off each of its channels may be.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Inexact {
    pub(super) value: Vec4,
    pub(super) error: Vec4,
}

impl Inexact {
    pub(super) fn exact(value: Vec4) -> Self {
        Self { value, error: Vec4::ZERO }
    }

    /// `value`, which may be anywhere from `low` to `high`, all three clamped.
    fn clamped(value: Vec4, low: Vec4, high: Vec4) -> Self {
        let value = value.saturate();
        Self { value, error: (high.saturate() - value).max(value - low.saturate()) }
    }
}

/// How far off each part of a [`Fragment`] may be.
#[derive(Default)]
pub(super) struct Errors {
    pub(super) primary: Vec4,
    pub(super) secondary: Vec3,
    pub(super) texels: [Vec4; MAX_UNITS],
    pub(super) depth: f32,
}

/// The colour before the alpha test, when each step of the arithmetic may be off by `rounding`.
pub(super) fn shade(
    pipeline: &Pipeline,
    fragment: &Fragment,
    errors: &Errors,
    rounding: f32,
) -> Inexact {
    let stages = pipeline.cascade.stages();
    let primary = Inexact { value: fragment.primary.saturate(), error: errors.primary };
    let texel = |unit: usize| {
        let read = |texel: Vec4| stages[unit].format.read(texel);
        let value = read(fragment.texels[unit]);
        Inexact { value, error: read(fragment.texels[unit] + errors.texels[unit]) - value }
    };
    let mut color = stages.iter().enumerate().fold(primary, |previous, (unit, stage)| {
        through_stage(&stage.combine(), rounding, |source| match source {
            Source::Previous => previous,
            Source::Primary => primary,
            Source::Constant => Inexact::exact(stage.constant.saturate()),
            Source::Texture => texel(unit),
            Source::Unit(other) => texel(other.into()),
            Source::Zero => Inexact::exact(Vec4::ZERO),
            Source::One => Inexact::exact(Vec4::ONE),
        })
    });
    if pipeline.adds_specular() || pipeline.adds_secondary() {
        let sum = color.value + fragment.secondary.extend(0.0);
        let error = color.error + errors.secondary.extend(0.0);
        color = Inexact::clamped(sum, sum - error, sum + error);
    }
    if let Some(fog) = &pipeline.fog {
        let (value, error) = (color.value.truncate(), color.error.truncate());
        let depth = fragment.depth(fog.source);
        let fogged = fog.eval(value, depth);
        let strays = [(-1.0, -1.0), (-1.0, 1.0), (1.0, -1.0), (1.0, 1.0)].map(|(shift, back)| {
            (fog.eval(value + shift * error, depth + back * errors.depth) - fogged).abs()
        });
        // The factor is rounded, and so is the mix.
        let error = strays.into_iter().fold(Vec3::ZERO, Vec3::max) + 2.0 * rounding;
        color = Inexact { value: fogged.extend(color.value.w), error: error.extend(color.error.w) };
    }
    color
}

fn through_stage(combine: &Combine, rounding: f32, of: impl Fn(Source) -> Inexact) -> Inexact {
    let read = |operand: Operand| {
        let Inexact { value, error } = of(operand.source);
        let pick = |all: Vec4| if operand.alpha { Vec3::splat(all.w) } else { all.truncate() };
        (if operand.inverted { 1.0 - pick(value) } else { pick(value) }, pick(error))
    };
    let rgb = range(combine.rgb.map(read), rounding);
    let alpha = match combine.dot3_writes_alpha() {
        true => rgb,
        false => range(combine.alpha.map(|operand| read(operand.alpha())).into(), rounding),
    };
    let (rgb_scale, alpha_scale) = combine.scales();
    let [value, low, high] =
        [0, 1, 2].map(|i| (rgb[i] * rgb_scale.factor()).extend(alpha[i].x * alpha_scale.factor()));
    Inexact::clamped(value, low, high)
}

/// A function's value, then its least and its greatest, from each operand's value and error.
fn range(function: RgbFunction<(Vec3, Vec3)>, rounding: f32) -> [Vec3; 3] {
    let value = function.map(|(value, _)| value).value();
    let count = function.operands().count();
    let RgbFunction::Channels(function) = function else {
        let mut operands = function.operands().map(|(value, error)| ((value - 0.5).abs(), error));
        let ((a, da), (b, db)) = operands.next().zip(operands.next()).unwrap_or_default();
        // Each of the three products is rounded after it is multiplied by 4.
        let error = 4.0 * (a.dot(db) + b.dot(da) + da.dot(db)) + 3.0 * rounding;
        return [value, value - error, value + error];
    };
    let corners = (0..1u32 << count).map(|mut signs| {
        let corner = function.map(|(value, error)| {
            let sign = if signs & 1 == 0 { -1.0 } else { 1.0 };
            signs >>= 1;
            value + sign * error
        });
        corner.value()
    });
    let (low, high) = corners.fold((value, value), |(low, high), it| (low.min(it), high.max(it)));
    // A copy rounds nothing, and a function of three or four operands has two products.
    let rounding = rounding * (count - 1).min(2) as f32;
    [value, low - rounding, high + rounding]
}

/// What the framebuffer holds once `source` is written over `background`.
pub(super) fn merge(raster: &Raster, source: Inexact, background: Vec4, rounding: f32) -> Inexact {
    let value = raster.merge(source.value, background);
    // The fragment is rounded to the framebuffer's 8 bits, and then each of a blend's products.
    let error = source.error + STEP / 2.0;
    if raster.logic_op.is_some() {
        // Bits do not change smoothly, so each level that the fragment might round to is tried.
        let most = (error.max_element() / STEP).ceil() as i32;
        let strays = (-most..=most).map(|steps| {
            let level = source.value + Vec4::splat(steps as f32 * STEP).clamp(-error, error);
            (raster.merge(level, background) - value).abs()
        });
        return Inexact { value, error: strays.fold(Vec4::ZERO, Vec4::max) };
    }
    let strays = [(-1.0, -1.0), (-1.0, 1.0), (1.0, -1.0), (1.0, 1.0)].map(|(rgb, alpha)| {
        let corner = source.value + error * Vec3::splat(rgb).extend(alpha);
        (raster.merge(corner.saturate(), background) - value).abs()
    });
    let products = if raster.blend.is_some() { 2.0 * rounding } else { 0.0 };
    Inexact { value, error: strays.into_iter().fold(Vec4::ZERO, Vec4::max) + products }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pipeline::Source::{Previous, Texture};
    use crate::pipeline::{Cascade, Scale, Stage};

    /// The red error, in steps, of a primary colour that is off by one and a texel of 0.5.
    fn steps(primary: f32, stages: &[Stage]) -> f32 {
        let fragment = Fragment::new(Vec4::splat(primary)).texel(0, Vec4::splat(0.5));
        let errors = Errors { primary: Vec4::splat(STEP), ..Errors::default() };
        let pipeline = Pipeline::new(Cascade::new(stages.iter().copied()));
        shade(&pipeline, &fragment, &errors, STEP / 2.0).error.x / STEP
    }

    #[test]
    fn scales_multiply_the_error_and_the_rounding() {
        let stages = [
            Stage::subtract(Previous, Texture).scale(Scale::Four),
            Stage::replace(Previous.inverted()).scale(Scale::Two),
        ];
        assert!((steps(0.7, &stages) - (1.0 + 0.5) * 4.0 * 2.0).abs() < 0.01);
    }

    #[test]
    fn a_product_shrinks_the_error_by_its_other_factor() {
        assert!((steps(0.7, &[Stage::modulate(Previous, Texture)]) - (0.5 + 0.5)).abs() < 0.01);
    }

    #[test]
    fn a_clamped_result_has_no_error() {
        assert_eq!(steps(0.7, &[Stage::add(Previous, Texture)]), 0.0);
    }
}
