//! A drawing's lines on the faces that carry its texture.
//!
//! In a texture a line would fatten near the eye and at a slant. As geometry it keeps a pen's width. A
//! level repeats its textures far too often for all those lines to be stored, so each frame places the
//! ones that are in view and have room to be seen.

use std::ops::Range;
use std::sync::Arc;

use glam::{Mat2, Vec2, Vec3, Vec3A, Vec4Swizzles};
use rayon::prelude::*;

use super::ribbons::Ribbons;
use super::straight::Straight;
use super::view::LineView;
use super::{Lines, clip_segment};
use crate::prepare::sides::Back;
use crate::prepare::topology::Topology;
use crate::prepare::weld::{Welded, z_order};
use crate::scene::{Bounds, Mesh};
use crate::screen::drawing::{Segment, SegmentIndex};

/// The room beside a line, in line widths, at which it is gone and at which it is whole.
const FADE: Range<f32> = 2.9..3.6;
/// A line's length counts as this much room, so that a short one goes before it is a mere dot.
const ROOM_PER_LENGTH: f32 = 0.8;
/// A face that shows more cells of its drawing than this is too finely drawn for any to be seen.
const MOST_CELLS: f32 = 100_000.0;
/// How many faces are culled at once.
const GROUP: usize = 16;

/// What decides where a face's drawing shows.
#[derive(Clone, Copy, Debug)]
pub(super) struct FaceKind {
    two_sided: bool,
    sides: [Side; 3],
}

/// What lies past a side of a face.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Side {
    /// The same texture, carried on.
    Continuous,
    /// No face that is joined to it, though one may touch it and carry the texture on.
    Open,
    /// A crease, another material or another island of an atlas. A line of the drawing that runs along
    /// it would double a crease, or be the island's rim.
    Seam,
}

/// For each part, the kind of each face. A part with no UVs has none.
pub(super) fn face_kinds(
    welded: &Welded,
    topology: &Topology,
    backs: &[Back],
) -> Vec<Vec<FaceKind>> {
    let uv = |edge: usize, end: usize| welded.uv(edge / 3, Vec3::AXES[(edge + end) % 3]);
    let side = |edge: usize| {
        let twin = topology.across(edge);
        // Whole repeats apart is the same place in the texture.
        let meets = |end: usize| {
            (uv(edge, end) - uv(twin, 1 - end)).map(|gap| (gap - gap.round()).abs()).max_element()
                < 1e-3
        };
        let is_same_part = welded.part_index(edge / 3) == welded.part_index(twin / 3);
        match topology.smooth[edge] && is_same_part && meets(0) && meets(1) {
            _ if twin == edge => Side::Open,
            true => Side::Continuous,
            false => Side::Seam,
        }
    };
    let kind = |face: usize| FaceKind {
        two_sided: backs[face].is_drawn(),
        sides: [0, 1, 2].map(|slot| side(3 * face + slot)),
    };
    let mut first = 0;
    let of_part = |part: &crate::scene::Part| {
        let faces = first..first + part.mesh.triangles().len();
        first = faces.end;
        if part.mesh.uvs().is_some() {
            faces.into_par_iter().map(kind).collect()
        } else {
            Vec::new()
        }
    };
    welded.parts.iter().map(of_part).collect()
}

/// One part's faces, and the drawing on them.
#[derive(Debug)]
pub struct TextureLines {
    index: Arc<SegmentIndex>,
    /// How much is drawn, where 1 is usual.
    amount: f32,
    /// Those that have any lines, with neighbours together.
    faces: Vec<Face>,
    /// For each group of faces, the middle and the radius of a ball around it.
    balls: Vec<(Vec3, f32)>,
}

#[derive(Clone, Copy, Debug)]
struct Face {
    /// In unit space.
    corners: [Vec3; 3],
    /// Moved by whole repeats to be near 0, where they are exact.
    uvs: [Vec2; 3],
    kind: FaceKind,
}

impl Lines {
    /// `mesh` is that of the scene's part of this index.
    pub fn on_part(
        &self,
        part: usize,
        mesh: &Mesh,
        index: Arc<SegmentIndex>,
        amount: f32,
    ) -> TextureLines {
        let uvs = mesh.uvs().unwrap_or_default();
        let face = |(triangle, &kind): (&[u32; 3], &FaceKind)| {
            let corners =
                triangle.map(|vertex| self.space.enter(mesh.positions()[vertex as usize]));
            let own = triangle.map(|vertex| uvs[vertex as usize]);
            let repeat = if index.repeats { own[0].floor() } else { Vec2::ZERO };
            Some(Face { corners, uvs: own.map(|uv| uv - repeat), kind })
                .filter(|face| face.has_lines(&index))
        };
        let mut faces: Vec<Face> =
            mesh.triangles().par_iter().zip(&self.face_kinds[part]).filter_map(face).collect();
        faces.par_sort_by_key(|face| z_order(face.corners.iter().sum::<Vec3>() / 3.0));
        let ball = |faces: &[Face]| {
            let bounds: Bounds = faces.iter().flat_map(|face| face.corners).collect();
            (bounds.center(), bounds.diagonal() / 2.0)
        };
        TextureLines { balls: faces.chunks(GROUP).map(ball).collect(), faces, index, amount }
    }
}

impl TextureLines {
    pub(super) fn append_ribbons(&self, view: &LineView, out: &mut Ribbons) {
        for (faces, &(center, radius)) in self.faces.chunks(GROUP).zip(&self.balls) {
            if let Some(may_be_cut) = view.sees(center, radius) {
                faces.iter().for_each(|face| self.append_face(face, may_be_cut, view, out));
            }
        }
    }

    fn append_face(&self, face: &Face, may_be_cut: bool, view: &LineView, out: &mut Ribbons) {
        let [a, b, c] = face.corners.map(Vec3A::from);
        let normal = (b - a).cross(c - a);
        if !face.kind.two_sided && normal.dot(view.toward_eye(a)) <= 0.0 {
            return;
        }
        let map = FaceMap::new(face);
        // The most line widths that a unit of room in the texture can cover, times the depth.
        let scale = map.stretch() * self.amount.sqrt() / view.line_width();
        let depth = |uv: Vec2| view.depth(map.point(uv));
        let farthest = self.index.most_room * scale / FADE.start;
        let Some(window) = visible_uvs(face, view, farthest) else { return };
        if self.index.cells_in(window[0], window[1]) > MOST_CELLS {
            return;
        }

        let depth_slope = Vec2::new(depth(face.uvs[0] + Vec2::X), depth(face.uvs[0] + Vec2::Y))
            - depth(face.uvs[0]);
        let least_room = |middle: Vec2, half: Vec2| {
            let is_off_face = (map.weights(middle) + map.weight_spread(half)).min_element() < 0.0;
            let nearest = depth(middle) - depth_slope.abs().dot(half);
            if is_off_face { f32::MAX } else { FADE.start * nearest / scale }
        };
        self.index.visit(window, least_room, |segment, shift| {
            let Some(uvs) =
                map.piece(segment, shift).filter(|_| segment.least_amount <= self.amount)
            else {
                return;
            };
            let ends = uvs.map(|uv| map.point(uv));
            let Some(ends) = (if may_be_cut { view.clipped(ends) } else { Some(ends) }) else {
                return;
            };
            let (along, aside) =
                (map.vector(segment.ends[1] - segment.ends[0]), map.vector(segment.room));
            // How much of the room and of the length is left by foreshortening, in line widths.
            let widths = ends.map(|end| {
                let (side, length) =
                    view.toward_eye(end).normalize_or_zero().cross(along).normalize_and_length();
                let room = side.dot(aside).abs().min(ROOM_PER_LENGTH * length * segment.line_ratio);
                room * self.amount.sqrt() / (view.line_width() * view.depth(end))
            });
            let strengths = widths.map(|widths| (widths - FADE.start) / (FADE.end - FADE.start));
            Straight { ends, wings: [ends[0] + aside, ends[0] - aside], strengths, outline: 0.0 }
                .append(view, out);
        });
    }
}

/// The box around the texture coordinates of the part of a face that is in view, and within `farthest`.
fn visible_uvs(face: &Face, view: &LineView, farthest: f32) -> Option<[Vec2; 2]> {
    // Each of the seven planes can add one corner.
    let (mut polygon, mut count) = ([(Vec3::ZERO, Vec2::ZERO); 10], 3);
    (0..3).for_each(|at| polygon[at] = (face.corners[at], face.uvs[at]));
    for plane in view.planes_within(farthest) {
        let (old, height) = (polygon, |point: Vec3| plane.xyz().dot(point) + plane.w);
        let old = &old[..std::mem::take(&mut count)];
        for (&from, &to) in old.iter().zip(old.iter().cycle().skip(1)) {
            let (start, end) = (height(from.0), height(to.0));
            let share = start / (start - end);
            let crossing = ((start < 0.0) != (end < 0.0))
                .then(|| (from.0.lerp(to.0, share), from.1.lerp(to.1, share)));
            for corner in (start >= 0.0).then_some(from).into_iter().chain(crossing) {
                *polygon.get_mut(count)? = corner;
                count += 1;
            }
        }
    }
    let boxes = polygon[..count].iter().map(|&(_, uv)| [uv; 2]);
    boxes.reduce(|[low, high], [uv, _]| [low.min(uv), high.max(uv)])
}

impl Face {
    fn has_lines(&self, index: &SegmentIndex) -> bool {
        /// A face that spans more cells than this is taken to have some.
        const FEW_CELLS: f32 = 16.0;
        let ([a, b, c], map) = (self.uvs, FaceMap::new(self));
        let (low, high) = (a.min(b).min(c), a.max(b).max(c));
        if index.segments().is_empty() || !map.to_weights.is_finite() {
            return false;
        }
        let mut found = index.cells_in(low, high) > FEW_CELLS;
        if !found {
            index.visit(
                [low, high],
                |_, _| 0.0,
                |segment, shift| found = found || map.piece(segment, shift).is_some(),
            );
        }
        found
    }
}

/// From texture coordinates to places on a face.
struct FaceMap<'a> {
    face: &'a Face,
    /// From an offset from the first corner to the weights of the other two.
    to_weights: Mat2,
    /// In unit space, for a unit of u and of v.
    axes: [Vec3A; 2],
}

impl<'a> FaceMap<'a> {
    fn new(face: &'a Face) -> Self {
        let ([a, b, c], [p, q, r]) = (face.uvs, face.corners);
        let (first, second) = (b - a, c - a);
        let to_weights = Mat2::from_cols_array(&[second.y, -first.y, -second.x, first.x])
            / first.perp_dot(second);
        let axes = [to_weights.x_axis, to_weights.y_axis]
            .map(|weights| (weights.x * (q - p) + weights.y * (r - p)).into());
        Self { face, to_weights, axes }
    }

    fn weights(&self, uv: Vec2) -> Vec3 {
        let Vec2 { x, y } = self.to_weights * (uv - self.face.uvs[0]);
        Vec3::new(1.0 - x - y, x, y)
    }

    /// The most by which each weight changes within `half` of a place.
    fn weight_spread(&self, half: Vec2) -> Vec3 {
        let change = |axis: Vec2| Vec3::new(axis.x + axis.y, axis.x, axis.y).abs();
        change(self.to_weights.x_axis) * half.x + change(self.to_weights.y_axis) * half.y
    }

    fn vector(&self, step: Vec2) -> Vec3A {
        self.axes[0] * step.x + self.axes[1] * step.y
    }

    fn point(&self, uv: Vec2) -> Vec3A {
        Vec3A::from(self.face.corners[0]) + self.vector(uv - self.face.uvs[0])
    }

    /// No step of length 1 in the texture is longer than this on the face.
    fn stretch(&self) -> f32 {
        let [u, v] = self.axes;
        (u.length_squared().max(v.length_squared()) + u.dot(v).abs()).sqrt()
    }

    /// The part of one repeat of a segment that is drawn on the face.
    fn piece(&self, segment: &Segment, shift: Vec2) -> Option<[Vec2; 2]> {
        let uvs = segment.ends.map(|end| end + shift);
        let [first, second] = uvs.map(|uv| self.weights(uv));
        let span = clip_segment([0, 1, 2].map(|corner| [first[corner], second[corner]]))?;
        let slack = self.weight_spread(segment.slack);
        // Side n lies opposite corner n + 2, whose weight is 0 along it.
        let runs_along = |side: usize| {
            let (corner, [from, to]) =
                ((side + 2) % 3, [side, (side + 1) % 3].map(|at| self.face.uvs[at]));
            let is_near = span
                .iter()
                .all(|&at| first[corner] + (second[corner] - first[corner]) * at < slack[corner]);
            is_near
                && (to - from).normalize_or_zero().dot((uvs[1] - uvs[0]).normalize_or_zero()).abs()
                    > 0.85
        };
        let is_hidden = |side: usize| match self.face.kind.sides[side] {
            Side::Continuous => false,
            Side::Open => segment.is_step && runs_along(side),
            Side::Seam => runs_along(side),
        };
        (span[1] - span[0] > 1e-3 && !(0..3).any(is_hidden))
            .then(|| span.map(|at| uvs[0].lerp(uvs[1], at)))
    }
}
