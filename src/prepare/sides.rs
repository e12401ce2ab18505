//! Which shells show their backs.
//!
//! A vertex has one colour, so a surface that is seen from both sides needs a second set of
//! vertices. The inside of a solid does not, and most faces are on solids. Winding cannot tell a
//! solid from a room or from a model that is inside out, so rays decide.

use rayon::prelude::*;

use super::rays::{CLEARANCE, Tracer};
use super::sampling::{around, hemisphere, scatter, scatter_in_triangle};
use super::topology::Topology;
use super::views::Views;
use super::weld::blend;
use crate::scene::{Alpha, Part, Sides};

/// A space narrower than this, as between a moulding and its wall, has no room for an eye.
const NOOK: f32 = 0.05;
/// A back counts as seen if the viewpoints see one point of it for this many of the front.
const SEEN_RATIO: u32 = 30;
/// A part is a cutaway if one in this many points is seen through it.
const CUTAWAY_RATIO: usize = 100;
const RAYS_PER_AREA: f32 = 2e5;

/// How much is seen of the back of a face.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Back {
    /// Its material has no back.
    Culled,
    /// It is the inside of a solid.
    Hidden,
    /// It lies open, but no viewpoint faces it.
    Open,
    /// A viewpoint sees it.
    Seen,
}

impl Back {
    pub fn is_drawn(self) -> bool {
        matches!(self, Back::Open | Back::Seen)
    }
}

/// For each part, whether the first view looks in through the backs of its single-sided faces, as into
/// a cutaway room or an inverted hull. Light must get in there too.
pub(super) fn cutaways(tracer: &Tracer, views: &Views) -> Vec<bool> {
    let (welded, seen) = (tracer.welded, &views.visible[..views.in_first]);
    let mut counts = vec![0; welded.parts.len()];
    if welded
        .parts
        .iter()
        .any(|part| part.material.sides == Sides::Front && !part.material.is_prelit())
    {
        for point in seen {
            let (toward, reach) = views.first().seen_from(point.probe);
            tracer.meets(point.probe, toward, reach, |face| {
                let is_back = welded.normals[face].dot(toward) < 0.0
                    && welded.source(face).0.material.sides == Sides::Front
                    && welded.source(face).0.material.alpha == Alpha::Opaque;
                counts[welded.part_index(face)] += usize::from(is_back);
                false
            });
        }
    }
    counts.into_iter().map(|count| count * CUTAWAY_RATIO > seen.len()).collect()
}

/// The verdict on each face: its material's, or else that on its shell.
pub(super) fn backs(topology: &Topology, tracer: &Tracer, views: &Views) -> Vec<Back> {
    let stated = |part: &Part| match part.material.sides {
        Sides::Visible => None,
        Sides::Front => Some(Back::Culled),
        Sides::Both => Some(Back::Seen),
    };
    let parts = tracer.welded.parts;
    let is_open_question = parts.iter().any(|part| stated(part).is_none());
    let shells = if is_open_question { shell_backs(topology, tracer, views) } else { Vec::new() };
    let faces =
        parts.iter().flat_map(|part| part.mesh.triangles().iter().map(move |_| stated(part)));
    let verdict =
        |(stated, &shell): (Option<Back>, &u32)| stated.unwrap_or_else(|| shells[shell as usize]);
    faces.zip(&topology.shells.of).map(verdict).collect()
}

fn shell_backs(topology: &Topology, tracer: &Tracer, views: &Views) -> Vec<Back> {
    let (welded, shells) = (tracer.welded, &topology.shells);
    let mut counts = vec![[0_u32; 2]; shells.count];
    for point in &views.visible {
        counts[shells.of[point.face] as usize][usize::from(point.from_behind)] += 1;
    }
    let members = shells.members();
    let judge = |shell: usize| {
        let [front, back] = counts[shell];
        if back * SEEN_RATIO > front {
            return Back::Seen;
        }
        let faces = members.get(shell);
        let area: f32 = faces.iter().map(|&face| welded.area(face as usize)).sum();
        let rays = ((area * RAYS_PER_AREA) as usize).clamp(3, 96);
        let (mut open, mut cast, mut passed) = (0, 0, 0.0);
        for face in faces.iter().map(|&face| face as usize) {
            if welded.source(face).0.material.alpha != Alpha::Opaque {
                return Back::Open;
            }
            passed += welded.area(face);
            while (cast as f32 + 0.5) * area < passed * rays as f32 {
                let normal = -welded.normals[face];
                let place = blend(welded.corners(face), scatter_in_triangle(7 * cast as u32));
                let direction = around(normal) * hemisphere(scatter(cast as u32));
                // A ray that starts in a solid ends on a back. One that escapes scores 3, one that
                // ends on a front 2, and a mean of 0.6 makes the back open.
                let hit = tracer.first(place + CLEARANCE * normal, direction);
                open += match hit {
                    None => 3,
                    Some(hit) if hit.distance < NOOK => 0,
                    Some(hit) => 2 * usize::from(welded.normals[hit.face].dot(direction) < 0.0),
                };
                cast += 1;
            }
        }
        if open * 5 > cast * 3 { Back::Open } else { Back::Hidden }
    };
    (0..shells.count).into_par_iter().map(judge).collect()
}
