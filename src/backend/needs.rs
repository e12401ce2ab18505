//! What a pipeline needs of a driver besides texture units, and the nearest thing without it.

use super::{Caps, Feature, Primitive};
use crate::pipeline::{Blend, Equation, Factor, FogSource, LogicOp, Pipeline, StencilOp};

/// What is asked for, and what that needs.
pub(super) type Need = (&'static str, Feature);

fn first_lack<const N: usize>(caps: &Caps, needs: [(bool, Need); N]) -> Option<Need> {
    needs.into_iter().find(|&(is_used, (_, feature))| is_used && !caps.has(feature)).map(|it| it.1)
}

impl Pipeline {
    /// What `caps` lack for it on either back end.
    pub(crate) fn raster_lack(&self, caps: &Caps, primitive: Primitive) -> Option<Need> {
        let raster = &self.raster;
        let wraps = |op| matches!(op, StencilOp::IncrementWrap | StencilOp::DecrementWrap);
        let compares = |blend: Blend| matches!(blend.equation, Equation::Min | Equation::Max);
        first_lack(
            caps,
            [
                (raster.logic_op.is_some(), ("a logical operation", Feature::LogicOp)),
                (
                    raster.blend.is_some_and(compares),
                    ("blending by the lesser or the greater", Feature::BlendMinMax),
                ),
                (
                    raster.blend.is_some_and(|it| !it.is_plain() && !compares(it)),
                    ("this kind of blending", Feature::BlendEquation),
                ),
                (
                    raster
                        .stencil
                        .is_some_and(|it| [it.fail, it.depth_fail, it.pass].into_iter().any(wraps)),
                    ("a stencil operation that wraps", Feature::StencilWrap),
                ),
                (
                    raster.smooth == Some(true) && primitive != Primitive::Points,
                    ("a smooth line or polygon", Feature::Smoothing),
                ),
            ],
        )
    }

    /// What their fixed function lacks for it, which GLSL has.
    pub(super) fn combiner_lack(&self, caps: &Caps) -> Option<Need> {
        let fog = self.fog.map(|fog| fog.source);
        first_lack(
            caps,
            [
                (self.adds_secondary(), ("a secondary colour", Feature::SecondaryColor)),
                (fog == Some(FogSource::Coordinate), ("a fog coordinate", Feature::FogCoord)),
                (fog == Some(FogSource::Radial), ("radial fog", Feature::RadialFog)),
            ],
        )
    }

    /// What their combiners lack for it, to draw triangles.
    pub(super) fn lack(&self, caps: &Caps) -> Option<Need> {
        self.raster_lack(caps, Primitive::Triangles).or(self.combiner_lack(caps))
    }

    /// Whether it does something that the planner cannot share out among passes.
    pub(super) fn needs_one_pass(&self) -> bool {
        self.adds_secondary()
            || self.raster.logic_op.is_some()
            || self.raster.blend.is_some_and(|it| !it.is_plain())
    }

    /// The nearest pipeline that does not need `feature`, if this one does.
    pub(crate) fn without(&self, feature: Feature) -> Option<Self> {
        let mut nearest = self.clone();
        let Self { raster, fog, color_sum, .. } = &mut nearest;
        match feature {
            Feature::LogicOp => raster.blend = Some(as_blend(raster.logic_op.take()?)),
            Feature::BlendMinMax | Feature::BlendEquation => {
                let plain = |it: Factor| {
                    if Factor::CONSTANTS.contains(&it) { Factor::SrcAlpha } else { it }
                };
                raster.blend =
                    raster.blend.map(|it| Blend::new(plain(it.source), plain(it.destination)));
            }
            Feature::StencilWrap => {
                let clamped = |op| match op {
                    StencilOp::IncrementWrap => StencilOp::Increment,
                    StencilOp::DecrementWrap => StencilOp::Decrement,
                    op => op,
                };
                raster.stencil = raster
                    .stencil
                    .map(|it| it.ops(clamped(it.fail), clamped(it.depth_fail), clamped(it.pass)));
            }
            Feature::Smoothing => raster.smooth = None,
            Feature::SecondaryColor => *color_sum = false,
            Feature::FogCoord | Feature::RadialFog => fog.as_mut()?.source = FogSource::Plane,
            _ => return None,
        }
        // A colour or a matrix that is no number must not count as a change.
        let changed = (nearest.color_sum, nearest.fog.map(|it| it.source))
            != (self.color_sum, self.fog.map(|it| it.source))
            || (
                nearest.raster.blend,
                nearest.raster.logic_op,
                nearest.raster.stencil,
                nearest.raster.smooth,
            ) != (
                self.raster.blend,
                self.raster.logic_op,
                self.raster.stencil,
                self.raster.smooth,
            );
        changed.then_some(nearest)
    }
}

/// A blend that does the same for channels that are 0 or 1, where there is one. Otherwise it is exact
/// for a white fragment, which is how cursors and rubber bands are drawn.
fn as_blend(operation: LogicOp) -> Blend {
    use Factor::{DstColor, One, OneMinusDstColor, OneMinusSrcColor, Zero};
    let [both, new_alone, old_alone] = [0, 1, 2].map(|row| operation as u32 >> row & 1 != 0);
    let source = match (both, new_alone) {
        (true, true) => One,
        (true, false) => DstColor,
        (false, true) => OneMinusDstColor,
        (false, false) => Zero,
    };
    Blend::new(source, if old_alone { OneMinusSrcColor } else { Zero })
}
