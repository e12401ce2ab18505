//! The vertex work that the oldest drivers lack, done on the CPU: `NORMAL_MAP` and
//! `REFLECTION_MAP` before GL 1.3, and `RESCALE_NORMAL` before GL 1.2.

use std::ops::Range;

use glam::{Mat4, Vec3, Vec4};

use crate::backend::mesh::{COORDS, NORMAL, POSITION};
use crate::backend::{Bindings, Caps, Feature, Mesh};
use crate::pipeline::{Coords, MAX_UNITS, Normals, Pipeline, Stage, TexGen};

/// If the card lacks any of these for `pipeline`, returns a copy of the mesh's `corners` with their
/// results, and the pipeline that reads them there.
pub(super) fn make_up_for_texgen(
    caps: &Caps,
    pipeline: &Pipeline,
    (mesh, corners): (&Mesh, Range<usize>),
    bindings: &Bindings,
) -> Option<(Pipeline, Mesh)> {
    let lacks = |stage: &Stage| {
        let mut modes = stage.coords.texgen.iter().flatten();
        !caps.has(Feature::TexGenVectors)
            && modes.any(|mode| matches!(mode, TexGen::NormalMap | TexGen::ReflectionMap))
    };
    let stages = pipeline.cascade.stages();
    let rescales = pipeline.normals == Normals::Rescale
        && !caps.has(Feature::RescaleNormal)
        && pipeline.reads_normals();
    if !rescales && !stages.iter().any(lacks) {
        return None;
    }

    let (mut result, model_view) = (pipeline.clone(), bindings.model_view);
    let mut derived = mesh.expand(corners.clone(), false);
    let vertices = corners.map(|corner| mesh.vertex(corner));
    let normal = |vertex| mesh.value(NORMAL, vertex, Vec4::Z).truncate();
    let to_eye = pipeline.normals.matrix(model_view);
    if rescales {
        let undo = Normals::AsGiven.matrix(model_view).inverse_or_zero() * to_eye;
        derived.set_normals(&Vec::<Vec3>::from_iter(vertices.clone().map(|v| undo * normal(v))));
        result.normals = Normals::AsGiven;
    }

    // There are as many sets as stages, so each of these finds one that no other reads.
    let taken = |set: &u8| stages.iter().any(|stage| !lacks(stage) && stage.coords.set == *set);
    let free = (0..MAX_UNITS as u8).filter(|set| !taken(set));
    for (stage, set) in result.cascade.stages_mut().iter_mut().filter(|s| lacks(s)).zip(free) {
        let generator = stage.coords.matrix(Mat4::IDENTITY);
        let generate = |vertex| {
            let given = mesh.value(COORDS + usize::from(generator.set), vertex, Vec4::W);
            let (position, turned) =
                (mesh.value(POSITION, vertex, Vec4::W), to_eye * normal(vertex));
            let unit = pipeline.normals == Normals::Normalize;
            let turned = if unit { turned.normalize_or_zero() } else { turned };
            generator.eval(given, position, model_view * position, turned)
        };
        derived.set_coords(set.into(), &Vec::from_iter(vertices.clone().map(generate)));
        stage.coords = Coords::set(set).matrix(stage.coords.matrix);
    }
    Some((result, derived))
}
