//! Which shells show their backs.
//!
//! A vertex has one colour, so a surface that is seen from both sides needs a second set of
//! vertices. The inside of a solid does not, and most faces are on solids. Winding cannot tell a
//! solid from a room or from a model that is inside out, so rays decide.

use rayon::prelude::*;

use super::rays::{CLEARANCE, Tracer, around, hemisphere};
use super::texel::{scatter, scatter_in_triangle};
use super::topology::Topology;
use super::views::Views;
use super::weld::blend;
use crate::scene::Alpha;

/// A space narrower than this, as between a moulding and its wall, has no room for an eye.
const NOOK: f32 = 0.05;

/// How much is seen of the back of a shell.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Back {
    /// It is the inside of a solid.
    Hidden,
    /// It lies open, but no viewpoint faces it.
    Open,
    /// A viewpoint sees it.
    Seen,
}

/// The verdict on each shell.
pub(super) fn backs(topology: &Topology, tracer: &Tracer, views: &Views) -> Vec<Back> {
    let (welded, shells) = (tracer.welded, &topology.shells);
    let mut sightings = vec![[0_u32; 2]; shells.count];
    for sighting in &views.sightings {
        sightings[shells.of[sighting.face] as usize][usize::from(sighting.from_behind)] += 1;
    }
    let members = shells.members();
    let judge = |shell: usize| {
        let [front, back] = sightings[shell];
        if back * 30 > front {
            return Back::Seen;
        }
        let faces = members.get(shell);
        let area: f32 = faces.iter().map(|&face| welded.area(face as usize)).sum();
        let rays = ((area * 2e5) as usize).clamp(3, 96);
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
                // A ray that starts in a solid ends on a back; one in the open, on a front or nowhere.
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
