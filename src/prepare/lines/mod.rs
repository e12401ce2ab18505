//! Contours, creases, borders, ridges, and the lines of textures.
//!
//! Contours depend on the eye, and the rest are found once. All are kept in small clusters that a frame
//! can skip at once. A new kind of line is a file here that gives [`Ribbons`] its segments or strokes, and
//! a line in [`Lines::append_ribbons`].
//! Lines are drawn as triangles, since drivers differ on GL's own wide and smooth lines.

mod cluster;
mod contours;
mod find;
mod junctions;
mod relief;
mod ribbons;
mod ridges;
mod spans;
mod straight;
mod texture;
mod view;

use glam::{Mat4, UVec2, Vec3};

use super::curvature::Wedges;
use super::rays::Tracer;
use super::sides::Back;
use super::topology::Topology;
use super::views::Views;
use super::weld::UnitSpace;
use crate::scene::{Alpha, Bounds};
use cluster::{Clusters, Extent};
use contours::Contours;
pub use ribbons::{Ribbons, Strips};
use ridges::Ridges;
use texture::FaceKind;
pub use texture::TextureLines;
use view::LineView;

/// Lines have their full weight for at most this share of the scene's diagonal behind its nearest point.
const DEEPEST_FOREGROUND: f32 = 0.35;

/// Everything in a scene that can be a line.
#[derive(Clone, Debug)]
pub struct Lines {
    space: UnitSpace,
    bounds: Bounds,
    up: Vec3,
    /// How far behind the nearest of the scene lines have their full weight.
    foreground: f32,
    points: Vec<Vec3>,
    /// Creases and borders.
    creases: Clusters<Edge>,
    contours: Contours,
    ridges: Ridges,
    /// Where a surface runs on smoothly in another material.
    material_borders: Clusters<Edge>,
    /// For each part.
    face_kinds: Vec<Vec<FaceKind>>,
}

/// How lines are drawn.
#[derive(Clone, Copy, Debug)]
pub struct Pen {
    /// Of an outline, in pixels.
    pub width: f32,
    pub has_halos: bool,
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
    /// The wedges at its ends on either side, if it is an edge of the mesh.
    wedges: Option<[[u32; 2]; 2]>,
    /// How far it is to the next line, in unit space. Lines fade out when that looks small.
    room: f32,
    /// The same, if it is no outline. A short chain of creases has less.
    inner_room: f32,
    seen_from: SeenFrom,
    /// Whether it is a border with nothing against it, and so an outline.
    is_rim: bool,
    /// How far it is from each end, along its crease, to where that melts into a smooth surface.
    /// `f32::MAX` if it does not.
    to_free_end: [f32; 2],
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum SeenFrom {
    Anywhere,
    /// Its two faces have no backs, as on a solid.
    Outside,
    /// Its faces have no backs and hide nothing: it is the border of one, or an edge of a cutaway.
    Front,
}

impl Lines {
    pub(super) fn new(
        topology: &Topology,
        tracer: &Tracer,
        wedges: &Wedges,
        views: &Views,
        backs: &[Back],
    ) -> Self {
        let (welded, widths) = (tracer.welded, find::patch_widths(tracer.welded, topology));
        let find::GeometricEdges { points, creases, material_borders } =
            find::edges(topology, tracer, wedges, backs, &widths);
        let extent = |edge: &Edge| Extent {
            points: [0, 1, 1].map(|end| points[edge.ends[end] as usize]),
            normals: [Vec3::ZERO; 3],
        };
        let [creases, material_borders] =
            [creases, material_borders].map(|edges| Clusters::new(&edges, extent));
        let room = |face: usize| {
            let is_solid = (3 * face..3 * face + 3).any(|edge| find::is_solid_along(welded, edge));
            is_solid
                .then(|| find::room_of(welded, face, widths[topology.patches.of[face] as usize]))
        };
        let patches = topology.patches.members();
        let is_opaque = |(faces, _): &(&[u32], f32)| {
            welded.source(faces[0] as usize).0.material.solid_alpha() == Alpha::Opaque
        };
        Self {
            space: welded.space,
            bounds: welded.points.iter().copied().collect(),
            up: views.up,
            foreground: views.depth.min(DEEPEST_FOREGROUND),
            points,
            creases,
            contours: Contours::new(welded, topology, wedges, backs, room),
            ridges: Ridges::new(
                patches.iter().zip(widths.iter().copied()).filter(is_opaque),
                views.depth,
                tracer,
                wedges,
            ),
            material_borders,
            face_kinds: texture::face_kinds(welded, topology, backs),
        }
    }

    /// Adds the lines in view to `ribbons`, for a viewport of that many pixels. The projection in
    /// `clip_from_model` may be off centre, or parallel.
    pub fn append_ribbons(
        &self,
        clip_from_model: Mat4,
        viewport: UVec2,
        pen: Pen,
        drawn: &DrawnLines,
        ribbons: &mut Ribbons,
    ) {
        let Some(view) = &LineView::new(self, clip_from_model, viewport, pen) else { return };
        straight::append_edges(&self.creases, self, view, ribbons);
        if drawn.material_borders {
            straight::append_edges(&self.material_borders, self, view, ribbons);
        }
        drawn.textures.iter().for_each(|texture| texture.append_ribbons(view, ribbons));
        self.ridges.append(view, ribbons);
        self.contours.append(view, ribbons);
    }

    /// The ends of each crease and border.
    #[cfg(test)]
    pub fn creases(&self) -> impl Iterator<Item = [Vec3; 2]> {
        let place = |point: u32| self.space.leave(self.points[point as usize]);
        self.creases.items.iter().map(move |edge| edge.ends.map(place))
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
