//! Screen coordinates, in the scene's units of length. Strokes run along u.
//!
//! Each smooth patch is mapped in one of three ways, so seams lie on creases.
//! - A [slender] one is followed along its length.
//! - A [flat] one is projected, as is a large flat side of any other.
//! - A [curved] one follows a [field] of its principal directions, which is solved on a [coarse] mesh.

mod coarse;
mod curved;
mod field;
mod flat;
mod loops;
mod slender;
mod sparse;

use std::cmp::Reverse;

use glam::{IVec3, Vec2, Vec3};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::curvature::Wedges;
use super::topology::Topology;
use super::views::{Viewpoint, Views};
use super::weld::Welded;
use coarse::{CoarseMesh, NODES, Patch};
use flat::{Plane, Projector, rounded};
use slender::Slender;

/// A patch is flat if the mean of its unit normals is at least this long.
const FLAT: f32 = 0.98;
/// The share of a curved patch that faces with one normal must have to count as a flat side.
const SIDE: f32 = 0.15;
/// The most faces of coarse meshes that are solved on: about a second's work. Other curved patches are sliced.
const SOLVED_FACES: usize = 100_000;
/// The pole that strokes ring on a ball, as right, up and toward the viewer. It points at the key
/// light, whose highlight hides it.
const POLE: Vec3 = Vec3::new(-0.5, 0.7, 0.5);

/// The coordinates of each face's corners.
pub(super) fn screen_coords(
    welded: &Welded,
    topology: &Topology,
    wedges: &Wedges,
    views: &Views,
) -> Vec<[Vec2; 3]> {
    let (Viewpoint { right, forward, .. }, up) = (views.first(), views.up);
    let patches = topology.patches.members();
    let mut coords = vec![[Vec2::ZERO; 3]; welded.faces.len()];
    let mut unfolded = vec![false; welded.faces.len()];
    let (mut flat_faces, mut curved_patches) = (Vec::new(), Vec::new());
    for faces in patches.iter() {
        let area = faces.iter().map(|&face| welded.area(face as usize)).sum();
        if (Slender { welded, topology }).map(faces, area, views, &mut coords, &mut unfolded) {
            faces.iter().for_each(|&face| {
                coords[face as usize] = coords[face as usize].map(|coord| coord * welded.space.size)
            });
            continue;
        }
        let before = flat_faces.len();
        flat_faces.extend(flat_parts(welded, faces));
        if flat_faces.len() - before < faces.len() {
            curved_patches.push((faces, area));
        }
    }

    let pole = (POLE.x * right + POLE.y * right.cross(forward) - POLE.z * forward).normalize();
    let solve = |&(faces, area): &(&[u32], f32)| {
        let patch = Patch::new(faces, wedges);
        let mesh = CoarseMesh::new(&patch, faces, area, welded, wedges);
        let field =
            field::across_strokes(&mesh, up, pole).filter(|_| !mesh.triangles.is_empty())?;
        curved::coords(&patch, &mesh, &field, welded.space.size)
    };
    // The patches that look largest come first, until the budget is spent.
    let size = |&(faces, area): &(&[u32], f32)| {
        area / views.distance(welded.corners(faces[0] as usize)[0]).powi(2)
    };
    curved_patches.sort_by_cached_key(|patch| Reverse(size(patch).to_bits()));
    let spent = curved_patches.iter().scan(0, |sum, (faces, _)| {
        *sum += faces.len().min(4 * NODES);
        Some(*sum)
    });
    let affordable = spent.take_while(|&spent| spent <= SOLVED_FACES).count();
    let solved: Vec<Option<Vec<[Vec2; 3]>>> =
        curved_patches[..affordable].par_iter().map(solve).collect();
    let solved = solved.into_iter().chain(std::iter::repeat(None));
    let projector =
        Projector { welded, topology, up, across: Vec3::AXES[right.abs().max_position()] };
    for ((faces, _), solved) in curved_patches.into_iter().zip(solved) {
        match solved {
            Some(solved) => {
                faces.iter().zip(solved).for_each(|(&face, own)| coords[face as usize] = own)
            }
            None => faces
                .iter()
                .for_each(|&face| coords[face as usize] = projector.sliced(face as usize)),
        }
    }
    projector.map(&flat_faces, &mut coords);
    coords
}

/// Those faces of a patch that are projected, each with its plane.
fn flat_parts(welded: &Welded, faces: &[u32]) -> Vec<(u32, Plane)> {
    // A few thousand faces tell a patch's shape as well as all of them.
    let sample = || {
        faces
            .iter()
            .step_by(faces.len().div_ceil(4001))
            .map(|&face| (welded.normals[face as usize], welded.area(face as usize)))
    };
    let area: f32 = sample().map(|(_, area)| area).sum();
    let mean = sample().map(|(normal, area)| normal * area).sum::<Vec3>();
    if mean.length() >= FLAT * area {
        let plane = Plane::through(welded.corners(faces[0] as usize)[0], mean.normalize_or_zero());
        return faces.iter().map(|&face| (face, plane)).collect();
    }
    let mut sides: FxHashMap<IVec3, f32> = FxHashMap::default();
    sample().for_each(|(normal, area)| *sides.entry(rounded(normal)).or_default() += area);
    sides.retain(|_, own| *own > SIDE * area);
    let on_side = |&&face: &&u32| {
        !sides.is_empty() && sides.contains_key(&rounded(welded.normals[face as usize]))
    };
    faces.iter().filter(on_side).map(|&face| (face, plane_of(welded, face))).collect()
}

fn plane_of(welded: &Welded, face: u32) -> Plane {
    Plane::through(welded.corners(face as usize)[0], welded.normals[face as usize])
}
