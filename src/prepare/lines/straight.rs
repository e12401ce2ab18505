//! Drawing straight lines between two faces: creases, borders, and the pieces of a texture's drawing.

use std::ops::Range;

use glam::{Vec2, Vec3A};

use super::cluster::Clusters;
use super::ribbons::{LinePoint, Ribbons, reach};
use super::view::LineView;
use super::{Edge, Lines, SeenFrom};

/// The least and the most that a line's side is pulled toward the eye, as multiples of how far it
/// reaches. The least clears a floor that the edge only stands on.
const PULL: Range<f32> = 2.5..10.0;
/// An outline is pulled by up to this many times its reach, if the face that it ends comes as near.
const OUTLINE_PULL: f32 = 120.0;
/// The room around a line, in widths, at which it is gone and at which it is whole.
pub(super) const FADE: Range<f32> = 0.8..2.0;
/// An outline counts its room this many times, so that it outlasts the creases within it.
pub(super) const OUTLINE_PERSISTENCE: f32 = 2.0;
/// A line's strength is 1 where it is whole. It has the room for a halo between these.
const HALO_STRENGTH: Range<f32> = 3.0..5.0;
/// A crease grows into an outline while the cosine between the eye and one of its faces falls from this to 0.
const TURNING_AWAY: f32 = 0.12;

/// The share of a halo that a line of some strength has.
pub(super) fn halo_share(strength: f32) -> f32 {
    ((strength - HALO_STRENGTH.start) / (HALO_STRENGTH.end - HALO_STRENGTH.start)).clamp(0.0, 1.0)
}

pub(super) fn append_edges(
    edges: &Clusters<Edge>,
    lines: &Lines,
    view: &LineView,
    out: &mut Ribbons,
) {
    for (cluster, edges) in edges.iter() {
        let Some(may_be_cut) = view.sees(cluster.center, cluster.radius) else { continue };
        edges.iter().for_each(|edge| append_edge(edge, lines, may_be_cut, view, out));
    }
}

fn append_edge(edge: &Edge, lines: &Lines, may_be_cut: bool, view: &LineView, out: &mut Ribbons) {
    let points = &lines.points;
    let ([a, b], wings) = (
        edge.ends.map(|at| Vec3A::from(points[at as usize])),
        edge.wings.map(|at| Vec3A::from(points[at as usize])),
    );
    let (normals, toward) =
        ([(b - a).cross(wings[0] - a), (wings[1] - a).cross(b - a)], view.toward_eye(a));
    let mut fronts = normals.map(|normal| normal.dot(toward) > 0.0);
    // A face that has only just turned away may still be within its contour, which then ends farther on.
    if let (Some(wedges), [false, false]) = (edge.wedges, fronts) {
        fronts = wedges
            .map(|side| side.into_iter().all(|wedge| lines.contours.facing(wedge, view) > 0.0));
    }
    let [first, second] = fronts;
    // An edge in a hollow of a solid is hidden as soon as one of its faces is.
    let is_convex = normals[0].dot(wings[1] - a) <= 0.0;
    let is_seen = match edge.seen_from {
        SeenFrom::Anywhere => true,
        SeenFrom::Front => first || (second && edge.wings[0] != edge.wings[1]),
        SeenFrom::Outside => (first && second) || (first != second && is_convex),
    };
    if !is_seen {
        return;
    }
    let cosines =
        normals.map(|normal| normal.normalize_or_zero().dot(toward.normalize_or_zero()).abs());
    let (outline, persistence) = match (edge.wings[0] == edge.wings[1], first == second) {
        (true, _) => (f32::from(edge.is_rim), 1.0),
        (false, true) if is_convex != first => (0.0, 1.0),
        (false, is_within) => {
            let outline = if is_within {
                (1.0 - cosines[0].min(cosines[1]) / TURNING_AWAY).max(0.0)
            } else {
                1.0
            };
            (outline, 1.0 + (OUTLINE_PERSISTENCE - 1.0) * outline)
        }
    };

    // An edge whose two ends lead to different free ends is heaviest between them.
    let (length, [from_a, from_b]) = (a.distance(b), edge.to_free_end);
    let peak = (length + from_b - from_a) / (2.0 * length);
    let spans = if (0.01..0.99).contains(&peak) && from_a.min(from_b) < f32::MAX {
        &[0.0, peak, 1.0][..]
    } else {
        &[0.0, 1.0]
    };
    for span in spans.windows(2) {
        let ends = [a.lerp(b, span[0]), a.lerp(b, span[1])];
        let Some(ends) = (if may_be_cut { view.clipped(ends) } else { Some(ends) }) else {
            continue;
        };
        let strengths = ends.map(|end| {
            let strength = |room: f32| {
                (persistence * room / (view.line_width() * view.depth(end)) - FADE.start)
                    / (FADE.end - FADE.start)
            };
            let to_free_end = (from_a + end.distance(a)).min(from_b + end.distance(b));
            let within =
                strength(edge.inner_room).min(to_free_end / view.pixel_at(end) / view.taper());
            // An outline runs on as a contour, so it has no free end.
            within + (strength(edge.room) - within) * outline
        });
        Straight { ends, wings, strengths, outline }.append(view, out);
    }
}

/// A straight line that is in view.
pub(super) struct Straight {
    pub ends: [Vec3A; 2],
    /// Points on the faces to either side.
    pub wings: [Vec3A; 2],
    /// It is gone at 0 and whole at 1. The strength runs evenly from one end to the other in the picture.
    pub strengths: [f32; 2],
    /// As for [`LineView::weight`].
    pub outline: f32,
}

impl Straight {
    /// It is cut where its strength is 0 and 1, so that only a short stretch of a long line is thin.
    pub fn append(&self, view: &LineView, out: &mut Ribbons) {
        let Self { ends, strengths, .. } = *self;
        let (least, most) = (strengths[0].min(strengths[1]), strengths[0].max(strengths[1]));
        if most <= 0.0 {
            return;
        }
        let (slopes, lift, side) = self.sides(view);
        let point = |point: Vec3A, strength: f32| LinePoint {
            point,
            width: view.weight(point, self.outline) * strength.clamp(0.0, 1.0),
            halo: side * halo_share(strength),
            slopes,
            lift,
        };
        if least >= 1.0 || most - least <= 1.0 {
            return out.segment(view, [0, 1].map(|end| point(ends[end], strengths[end])));
        }
        let at = |strength: f32| {
            let share = (strength - strengths[0]) / (strengths[1] - strengths[0]);
            let weights = [(1.0 - share) / view.depth(ends[0]), share / view.depth(ends[1])];
            point(ends[0].lerp(ends[1], weights[1] / (weights[0] + weights[1])), strength)
        };
        let whole = HALO_STRENGTH.end.min(most);
        for mut span in [[least.max(0.0), most.min(1.0)], [1.0, whole], [whole, most]]
            .into_iter()
            .filter(|[from, to]| from < to)
        {
            if strengths[0] > strengths[1] {
                span.reverse();
            }
            out.segment(view, span.map(at));
        }
    }

    /// The `slopes` and the `lift` of its points, and the side of its halo,
    /// which is always on one of those faces.
    fn sides(&self, view: &LineView) -> (Vec2, f32, f32) {
        let [a, b] = self.ends;
        let (toward, left) =
            (view.toward_eye(a).normalize_or_zero(), view.left_of(a, b - a).normalize_or_zero());
        let (mut slopes, mut lift, mut lowest) =
            (Vec2::splat(PULL.start), 0.0_f32, (f32::MIN, 0.0));
        for wing in self.wings.map(|wing| wing - a) {
            let (normal, side) = ((b - a).cross(wing), wing.dot(left).signum());
            let rise = -side * normal.dot(left) / normal.dot(toward);
            let own = &mut slopes[usize::from(side < 0.0)];
            *own = own.max(rise + 1.0).min(PULL.end);
            // A face that is seen almost edge on would hide the inner half of its outline. Its depth is
            // taken from the point of the line that lies beside its wing in the picture.
            let along = (b - a).reject_from_normalized(toward);
            let beside = (b - a) * (wing.dot(along) / along.length_squared());
            let depth = (wing - beside).dot(toward).abs() / view.pixel_at(a);
            lift = lift.max(
                self.outline * depth.min((rise - PULL.end).min(OUTLINE_PULL) * reach(view.width)),
            );
            let descent = normal.cross(b - a).normalize_or_zero().dot(view.downward);
            if descent > lowest.0 {
                lowest = (descent, side);
            }
        }
        (slopes, lift, lowest.1)
    }
}
