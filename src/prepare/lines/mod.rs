//! Silhouettes, creases and borders.
//!
//! Creases and borders are found once. Silhouettes depend on the eye, so edges are kept in small
//! clusters that lie close together and face nearly one way, and a frame skips whole clusters.
//! A new kind of line is a file here that gives `Edge`s to `Lines::new`, and if it depends on the
//! eye, a loop in `Lines::append_ribbons`, in ribbons.rs.
//! Lines are drawn as triangles, since drivers differ on GL's own wide and smooth lines.

mod cluster;
mod detail;
mod find;
mod junctions;
mod ribbons;
mod tracing;

use std::convert::identity;

use glam::Vec3;

use super::rays::Tracer;
use super::sides::Back;
use super::topology::Topology;
use super::weld::UnitSpace;
use crate::scene::Scene;
use cluster::Clusters;
pub use ribbons::Ribbons;

/// Every edge of a scene that can be a line.
#[derive(Clone, Debug)]
pub struct Lines {
    space: UnitSpace,
    points: Vec<Vec3>,
    /// Creases and borders.
    creases: Clusters,
    /// Smooth edges, which are lines only on a silhouette.
    smooth_edges: Clusters,
    /// The lines of drawn detail.
    detail: Clusters,
}

#[derive(Clone, Copy, Debug)]
struct Edge {
    ends: [u32; 2],
    /// The third points of the faces on either side; the same twice for a border. The first face
    /// is anticlockwise from the first end through the second.
    wings: [u32; 2],
    /// How far it is to the next line, in unit space. Lines fade out when that looks small.
    room: f32,
    /// Whether its faces are on a solid, and so cannot be seen from behind.
    on_solid: bool,
}

impl Lines {
    pub(super) fn new(scene: &Scene, topology: &Topology, tracer: &Tracer, backs: &[Back]) -> Self {
        let find::GeometricEdges { mut points, creases, smooth_edges } =
            find::edges(topology, tracer, backs);
        let back = |face: usize| backs[face];
        let detail = detail::edges(scene, tracer.welded, back, &mut points);
        let detail = Clusters::new(&detail, identity, &points, true);
        let creases = Clusters::new(&creases, identity, &points, false);
        Self { space: tracer.welded.space, points, creases, smooth_edges, detail }
    }

    /// The ends of each crease and border.
    #[cfg(test)]
    pub fn creases(&self) -> impl Iterator<Item = [Vec3; 2]> {
        let place = |point: u32| self.space.leave(self.points[point as usize]);
        self.creases.edges.iter().map(move |edge| edge.ends.map(place))
    }
}

/// The stretch of a segment, from 0 to 1, that is in front of some planes, given how far in front of
/// each its two ends are.
fn clip_segment<const N: usize>(distances: [[f32; 2]; N]) -> Option<[f32; 2]> {
    let (mut from, mut to) = (0.0_f32, 1.0_f32);
    for [at_a, at_b] in distances {
        match (at_a < 0.0, at_b < 0.0) {
            (true, true) => return None,
            (true, false) => from = from.max(at_a / (at_a - at_b)),
            (false, true) => to = to.min(at_a / (at_a - at_b)),
            (false, false) => {}
        }
    }
    (from < to).then_some([from, to])
}
