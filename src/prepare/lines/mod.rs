//! Silhouettes, creases, borders, and the lines of textures.
//!
//! Creases and borders are found once. Silhouettes depend on the eye, so edges are kept in small
//! clusters that lie close together and face nearly one way, and a frame skips whole clusters.
//! A new kind of line is a file here that gives `Edge`s to `Lines::new`, and if it depends on the
//! eye, a loop in `Lines::append_ribbons`, in ribbons.rs.
//! Lines are drawn as triangles, since drivers differ on GL's own wide and smooth lines.

mod cluster;
mod find;
mod junctions;
mod ribbons;
mod spans;
mod texture;

use std::convert::identity;

use glam::Vec3;

use super::rays::Tracer;
use super::sides::Back;
use super::topology::Topology;
use super::weld::UnitSpace;
use cluster::Clusters;
pub use ribbons::Ribbons;
use texture::FaceKind;
pub use texture::TextureLines;

/// Every edge of a scene that can be a line.
#[derive(Clone, Debug)]
pub struct Lines {
    space: UnitSpace,
    points: Vec<Vec3>,
    /// Creases and borders.
    creases: Clusters,
    /// Smooth edges, which are lines only on a silhouette.
    smooth_edges: Clusters,
    /// Where a surface runs on smoothly in another material.
    material_borders: Clusters,
    /// For each part.
    face_kinds: Vec<Vec<FaceKind>>,
}

/// The lines that depend on the style and its settings.
#[derive(Debug, Default)]
pub struct DrawnLines {
    pub textures: Vec<TextureLines>,
    pub material_borders: bool,
}

#[derive(Clone, Copy, Debug)]
struct Edge {
    ends: [u32; 2],
    /// The third points of the faces on either side; the same twice for a border. The first face
    /// is anticlockwise from the first end through the second.
    wings: [u32; 2],
    /// How far it is to the next line, in unit space. Lines fade out when that looks small.
    room: f32,
    seen_from: SeenFrom,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum SeenFrom {
    Anywhere,
    /// Its two faces have no backs, as on a solid.
    Outside,
    /// It is the border of a face that has no back.
    Front,
}

impl Lines {
    pub(super) fn new(topology: &Topology, tracer: &Tracer, backs: &[Back]) -> Self {
        let find::GeometricEdges { points, creases, material_borders, smooth_edges } =
            find::edges(topology, tracer, backs);
        let [creases, material_borders] = [creases, material_borders]
            .map(|edges| Clusters::new(&edges, identity, &points, false));
        let face_kinds = texture::face_kinds(tracer.welded, topology, backs);
        Self {
            space: tracer.welded.space,
            points,
            creases,
            smooth_edges,
            material_borders,
            face_kinds,
        }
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
