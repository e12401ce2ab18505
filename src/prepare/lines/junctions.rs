//! Where one shell passes through another, as a column does through a floor. There is a crease
//! to be seen there, though neither mesh has an edge.

use glam::{IVec3, Vec3};
use rayon::prelude::*;

use crate::prepare::rays::{CLEARANCE, Tracer};
use crate::prepare::topology::{GENTLE, Topology};
use crate::scene::Alpha;

/// The most faces that one is tried against, which keeps a heap of faces from taking quadratic time.
const NEIGHBOURS: usize = 2048;
/// How far from a junction its wings are. Any distance that `f32` resolves well would do.
const WING: f32 = 0.01;

pub(super) struct Junction {
    pub faces: [usize; 2],
    pub ends: [Vec3; 2],
    /// For each face, a point in its plane that is in front of the other.
    pub wings: [Vec3; 2],
}

pub(super) fn junctions(topology: &Topology, tracer: &Tracer) -> Vec<Junction> {
    let (welded, shells) = (tracer.welded, &topology.shells);
    let mut sizes = vec![0_u32; shells.count];
    shells.of.iter().for_each(|&shell| sizes[shell as usize] += 1);
    // The shell with most faces is only searched for, so a model in one piece costs nothing.
    let largest = (0..shells.count).max_by_key(|&shell| sizes[shell]).unwrap_or(0) as u32;
    let is_opaque = |face: usize| welded.source(face).0.material.solid_alpha() == Alpha::Opaque;

    let search = |own: usize| {
        let (mut found, corners, area) = (Vec::new(), welded.corners(own), welded.area(own));
        tracer.overlapping(corners, NEIGHBOURS, |other| {
            let normals = [own, other].map(|face| welded.normals[face]);
            if shells.of[other] != shells.of[own]
                && normals[0].dot(normals[1]).abs() < GENTLE
                && let Some(ends) = crossing([corners, welded.corners(other)], normals)
                && (shells.of[other] == largest || (area, own) < (welded.area(other), other))
                && is_opaque(other)
            {
                // The face on the lower patch comes first, whichever of the two was searched from.
                let (mut faces, mut ends, mut normals) = ([own, other], ends, normals);
                if topology.patches.of[own] > topology.patches.of[other] {
                    faces.reverse();
                    ends.reverse();
                    normals.reverse();
                }
                let along = (ends[1] - ends[0]).normalize() * WING;
                let wings = [normals[0].cross(along), along.cross(normals[1])];
                found.push(Junction { faces, ends, wings: wings.map(|wing| ends[0] + wing) });
            }
        });
        found
    };
    let faces = (0..welded.faces.len()).into_par_iter();
    let faces = faces.filter(|&face| shells.of[face] != largest && is_opaque(face));
    let mut all: Vec<Junction> = faces.flat_map_iter(search).collect();

    // Each pair of triangles gives a piece. Those of one straight line are joined up.
    let line = |junction: &Junction| {
        let along = (junction.ends[1] - junction.ends[0]).normalize();
        (
            junction.faces.map(|face| topology.patches.of[face]),
            (along * 50.0).round().as_ivec3().to_array(),
        )
    };
    all.par_sort_by_cached_key(|junction| {
        let (patches, along) = line(junction);
        (patches, along, (junction.ends[0].dot(IVec3::from(along).as_vec3()) * 1e6) as i32)
    });
    all.dedup_by(|next, kept| {
        let turn = (next.ends[1] - next.ends[0]).normalize().cross(kept.ends[1] - kept.ends[0]);
        let joins = line(next) == line(kept)
            && next.ends[0].distance(kept.ends[1]) < CLEARANCE
            && turn.length() < CLEARANCE;
        if joins {
            kept.ends[1] = next.ends[1];
        }
        joins
    });
    all
}

/// The segment that two triangles share, if each passes right through the other's plane (Möller).
fn crossing([first, second]: [[Vec3; 3]; 2], normals: [Vec3; 2]) -> Option<[Vec3; 2]> {
    let along = normals[0].cross(normals[1]).try_normalize()?;
    let [a, b] = section(first, second[0], normals[1], along)?;
    let [c, d] = section(second, first[0], normals[0], along)?;
    let from = if (c - a).dot(along) > 0.0 { c } else { a };
    let to = if (d - b).dot(along) < 0.0 { d } else { b };
    ((to - from).dot(along) > CLEARANCE).then_some([from, to])
}

/// Where a plane cuts a triangle, in the order of `along`.
fn section(corners: [Vec3; 3], origin: Vec3, normal: Vec3, along: Vec3) -> Option<[Vec3; 2]> {
    let heights = Vec3::from(corners.map(|corner| (corner - origin).dot(normal)));
    // A face that only touches the plane has an edge of its own there.
    if heights.min_element() > -CLEARANCE || heights.max_element() < CLEARANCE {
        return None;
    }
    let mut cuts = [(0, 1), (1, 2), (2, 0)]
        .into_iter()
        .filter(|&(from, to)| (heights[from] > 0.0) != (heights[to] > 0.0))
        .map(|(from, to)| {
            corners[from].lerp(corners[to], heights[from] / (heights[from] - heights[to]))
        });
    let (a, b) = (cuts.next()?, cuts.next()?);
    Some(if (b - a).dot(along) > 0.0 { [a, b] } else { [b, a] })
}
