//! What lies just past an edge that is not joined smoothly to another face.

use glam::Vec3;

use crate::prepare::rays::{CLEARANCE, Tracer};
use crate::prepare::sides::Back;
use crate::prepare::topology::Topology;

/// Faces that only touch are in one plane within this cosine, which is that of 8°.
const FLUSH: f32 = 0.99;
/// The widest gap or step between faces that still makes one surface of them, in unit space.
pub(super) const GAP: f32 = 3.0 * CLEARANCE;
/// How closely an edge is probed for a face that carries the surface on.
const PROBES_PER_LENGTH: f32 = 150.0;
const MOST_PROBES: usize = 48;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Beyond {
    /// No face carries the surface on in its plane.
    Nothing,
    SameMaterial,
    OtherMaterial,
}

/// A stretch of an edge.
pub(super) struct Span {
    pub edge: usize,
    /// Where it starts and ends, from 0 to 1.
    pub shares: [f32; 2],
    pub beyond: Beyond,
}

/// The stretches of an edge past which its own material does not carry on. `appearance` tells faces'
/// materials apart.
///
/// Welding finds neither T-junctions nor blocks that stand side by side, so this feels for a face
/// just past the edge.
pub(super) fn spans(
    topology: &Topology,
    tracer: &Tracer,
    edge: usize,
    backs: &[Back],
    appearance: &impl Fn(usize) -> usize,
) -> Vec<Span> {
    let welded = tracer.welded;
    let place = |point: u32| welded.points[point as usize];
    let [a, b, _] = welded.edge(edge).map(place);
    let is_turned = |face: usize| backs[face] == Back::Seen;
    let border = topology.across(edge) == edge;
    let sharers = topology.around(edge).take(8);
    // A face that another stands up from makes a line, whatever lies beyond.
    let outermost = sharers.clone().filter_map(|own| {
        let ([from, to, _], normal) = (welded.edge(own).map(place), welded.normals[own / 3]);
        let behind = |other| (place(welded.edge(other)[2]) - a).dot(normal) < GAP;
        sharers
            .clone()
            .all(behind)
            .then(|| (own / 3, (to - from).cross(normal).normalize_or_zero()))
    });
    let outermost: Vec<(usize, Vec3)> = outermost.collect();
    let beyond = |at: f32| {
        let mut found = Beyond::Nothing;
        for &(own, outward) in &outermost {
            let normal = welded.normals[own];
            let is_same = tracer.meets(
                a.lerp(b, at) + GAP * (outward + normal),
                -normal,
                2.0 * GAP,
                |face| {
                    let cosine = welded.normals[face].dot(normal);
                    // A floor that is seen from behind does not carry on the underside of a block, and a
                    // face that has no back carries on nothing behind it.
                    let is_flush = (cosine > FLUSH && is_turned(face) == is_turned(edge / 3))
                        || (border && cosine.abs() > FLUSH && backs[face] != Back::Culled);
                    if is_flush {
                        found = Beyond::OtherMaterial;
                    }
                    is_flush && appearance(face) == appearance(own)
                },
            );
            if is_same {
                return Beyond::SameMaterial;
            }
        }
        found
    };

    let steps = ((a.distance(b) * PROBES_PER_LENGTH) as usize).clamp(1, MOST_PROBES);
    let at = |step: usize| (step as f32 + 0.5) / steps as f32;
    let (mut spans, mut span) =
        (Vec::new(), Span { edge, shares: [0.0, 1.0], beyond: beyond(at(0)) });
    for step in 1..steps {
        let next = beyond(at(step));
        if next != span.beyond {
            let (mut before, mut after) = (at(step - 1), at(step));
            for _ in 0..8 {
                let middle = before.midpoint(after);
                *if beyond(middle) == span.beyond { &mut before } else { &mut after } = middle;
            }
            span.shares[1] = before;
            spans.push(std::mem::replace(
                &mut span,
                Span { edge, shares: [after, 1.0], beyond: next },
            ));
        }
    }
    spans.push(span);
    spans.retain(|span| span.beyond != Beyond::SameMaterial);
    spans
}
