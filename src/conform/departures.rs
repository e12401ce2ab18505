//! Where Mesa's fixed function departs from the specification, and no call can put it right.
//!
//! Pixels that these touch are left out on Mesa's combiners alone. GLSL, and every other driver,
//! is held to the specification.

use super::tolerance::Inexact;
use crate::pipeline::{Fragment, Lighting, Pipeline};

/// Whether any of them can touch this pipeline.
pub(super) fn may_touch(pipeline: &Pipeline) -> bool {
    let dull = |it: &Lighting| it.front.shininess == 0.0 || it.back.shininess == 0.0;
    pipeline.lighting.as_ref().is_some_and(dull)
        || fogs_a_sum(pipeline)
        || garbles_back_faces(pipeline)
}

/// Mesa adds stray green and blue to back faces whose material alone follows the vertex colour.
pub(super) fn garbles_back_faces(pipeline: &Pipeline) -> bool {
    pipeline.lighting.as_ref().is_some_and(Lighting::tracks_the_back_alone)
}

fn fogs_a_sum(pipeline: &Pipeline) -> bool {
    (pipeline.adds_specular() || pipeline.adds_secondary()) && pipeline.fog.is_some()
}

/// Mesa may take 0 to the power 0 as 0, as if the shininess were just above 0.
pub(super) fn as_mesa_may_light(lighting: &mut Lighting) {
    for material in [&mut lighting.front, &mut lighting.back] {
        material.shininess = material.shininess.max(f32::MIN_POSITIVE);
    }
}

/// Mesa does not clamp the sum of the two colours before fog (section 3.9).
pub(super) fn overflows_into_fog(
    pipeline: &Pipeline,
    fragment: &Fragment,
    shaded: Inexact,
) -> bool {
    let sum = || pipeline.cascade.eval(fragment).truncate() + fragment.secondary;
    fogs_a_sum(pipeline) && (sum() + shaded.error.truncate()).max_element() > 1.0
}
