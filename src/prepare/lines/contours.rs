//! The outlines of smooth forms, found anew for each view.
//!
//! A mesh's own silhouette edges zigzag, and come and go one by one as it turns. So a contour is traced
//! where the interpolated normal is square to the line of sight (Hertzmann and Zorin), from face to face,
//! and drawn as one stroke. On a coarse mesh that curve strays, so it is kept close to the silhouette.

use glam::{Vec2, Vec3, Vec3A};
use rayon::prelude::*;

use super::cluster::{Clusters, Extent};
use super::ribbons::{LinePoint, Ribbons, reach};
use super::straight::{FADE, OUTLINE_PERSISTENCE, halo_share};
use super::view::LineView;
use crate::prepare::curvature::Wedges;
use crate::prepare::sides::Back;
use crate::prepare::topology::{Topology, wound_alike};
use crate::prepare::weld::Welded;

const NONE: u32 = u32::MAX;
/// A face whose corners' normals are within this cosine is flat, and has no contour.
const FLAT: f32 = 0.999_999;
/// A closed contour is gone, and is whole, when it is this many widths long. Shorter ones are specks.
const SPECK: [f32; 2] = [8.0, 20.0];
/// How far a contour may stray from the mesh's own silhouette to be smooth, in widths.
const LEEWAY: f32 = 0.5;
/// A step that would bow by fewer pixels than this is left straight.
const LEAST_BOW: f32 = 0.2;
/// A facet is taken to be no deeper than this many times its width, or that of its patch.
const FACET_PER_WIDTH: f32 = 2.0;
/// The most that a line is pulled toward the eye for each pixel that it reaches over its surface.
const STEEPEST: f32 = 60.0;

#[derive(Clone, Debug)]
pub(super) struct Contours {
    wedges: Vec<Wedge>,
    /// The wedges at each face's corners.
    corners: Vec<[u32; 3]>,
    /// For each edge, its twin if a contour can pass over it.
    twins: Vec<u32>,
    /// The faces that can have a contour.
    faces: Clusters<u32>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Wedge {
    point: Vec3,
    normal: Vec3,
    /// The width of its patch.
    room: f32,
    has_back: bool,
}

/// What tracing needs within a frame.
#[derive(Clone, Debug, Default)]
pub(super) struct Scratch {
    /// A bit for each face.
    traced: Vec<u64>,
    points: Vec<LinePoint>,
    /// The normal at the last of those.
    outward: Vec3A,
    runs: Vec<Run>,
}

/// A stretch of a contour between two cusps, where it turns back on itself in the picture.
#[derive(Clone, Copy, Debug)]
struct Run {
    /// Its first point.
    start: usize,
    /// In pixels.
    length: f32,
    /// Whether the surface bulges there. If not, it is seen only from behind.
    is_convex: bool,
}

impl Contours {
    /// `room` gives the width of a face's patch, if the face is opaque enough for an outline.
    pub fn new(
        welded: &Welded,
        topology: &Topology,
        smooth: &Wedges,
        backs: &[Back],
        room: impl Fn(usize) -> Option<f32> + Sync,
    ) -> Self {
        let wedge = |(&point, &normal): (&Vec3, &Vec3)| Wedge { point, normal, ..Wedge::default() };
        let mut wedges = Vec::from_iter(smooth.points.iter().zip(&smooth.normals).map(wedge));
        let rooms: Vec<Option<f32>> = (0..smooth.of.len()).into_par_iter().map(&room).collect();
        let mut bent = Vec::new();
        for (face, corners) in smooth.of.iter().enumerate() {
            let Some(room) = rooms[face] else { continue };
            for &corner in corners {
                (wedges[corner as usize].room, wedges[corner as usize].has_back) =
                    (room, backs[face].is_drawn());
            }
            let [a, b, c] = corners.map(|corner| smooth.normals[corner as usize]);
            bent.extend((a.dot(b).min(a.dot(c)) < FLAT).then_some(face as u32));
        }
        let twin = |edge: usize| {
            let twin = topology.across(edge);
            let passes = topology.smooth[edge] && wound_alike(welded, edge, twin);
            if passes && rooms[edge / 3].and(rooms[twin / 3]).is_some() {
                twin as u32
            } else {
                NONE
            }
        };
        let twins = (0..topology.smooth.len()).into_par_iter().map(twin).collect();
        let extent = |&face: &u32| {
            let corners = smooth.of[face as usize].map(|corner| corner as usize);
            Extent {
                points: corners.map(|at| smooth.points[at]),
                normals: corners.map(|at| smooth.normals[at]),
            }
        };
        Self { wedges, corners: smooth.of.clone(), twins, faces: Clusters::new(&bent, extent) }
    }

    pub fn append(&self, view: &LineView, out: &mut Ribbons) {
        let mut scratch = std::mem::take(&mut out.contours);
        scratch.traced.clear();
        scratch.traced.resize(self.corners.len().div_ceil(64), 0);
        for (cluster, faces) in self.faces.iter() {
            if !cluster.may_hold_contour(view.eye)
                || view.sees(cluster.center, cluster.radius).is_none()
            {
                continue;
            }
            for face in faces.iter().map(|&face| face as usize) {
                if scratch.traced[face / 64] >> (face % 64) & 1 == 0
                    && let Some(is_closed) = self.trace(face, view, &mut scratch)
                {
                    let has_back = self.wedges[self.corners[face][0] as usize].has_back;
                    scratch.draw(is_closed, has_back, view, out);
                }
            }
        }
        out.contours = scratch;
    }

    /// Positive where a wedge is turned toward the eye.
    pub fn facing(&self, wedge: u32, view: &LineView) -> f32 {
        let Wedge { point, normal, .. } = self.wedges[wedge as usize];
        view.toward_eye(point.into()).dot(normal.into())
    }

    /// The edge of a face that starts turned toward the eye and ends turned away, or else the reverse.
    fn crossed_edge(&self, face: usize, starts_toward: bool, view: &LineView) -> Option<usize> {
        let toward = self.corners[face].map(|wedge| self.facing(wedge, view) > 0.0);
        (0..3)
            .find(|&slot| toward[slot] == starts_toward && toward[(slot + 1) % 3] != starts_toward)
            .map(|slot| 3 * face + slot)
    }

    /// Follows the whole contour that passes through a face, if one does, and says whether it closes.
    fn trace(&self, seed: usize, view: &LineView, scratch: &mut Scratch) -> Option<bool> {
        let mut first = self.crossed_edge(seed, true, view)?;
        // Back to where it begins. Each face has one way in and one way out, so this cannot go astray.
        while self.twins[first] != NONE {
            first = self.crossed_edge(self.twins[first] as usize / 3, true, view)?;
            if first / 3 == seed {
                break;
            }
        }
        scratch.points.clear();
        scratch.runs.clear();
        self.cross(first, view, scratch);
        let mut face = first / 3;
        loop {
            scratch.traced[face / 64] |= 1 << (face % 64);
            let edge = self.crossed_edge(face, false, view)?;
            self.cross(edge, view, scratch);
            match self.twins[edge] {
                NONE => return Some(false),
                twin if twin as usize == first => return Some(true),
                twin => face = twin as usize / 3,
            }
        }
    }

    /// Whether a face itself is turned toward the eye.
    fn is_front(&self, face: usize, view: &LineView) -> bool {
        let [a, b, c] =
            self.corners[face].map(|wedge| Vec3A::from(self.wedges[wedge as usize].point));
        view.toward_eye(a).dot((b - a).cross(c - a)) > 0.0
    }

    /// Adds the contour's point on an edge.
    fn cross(&self, edge: usize, view: &LineView, scratch: &mut Scratch) {
        let mut ends = [edge % 3, (edge + 1) % 3].map(|slot| self.corners[edge / 3][slot]);
        ends.sort_by_key(|&end| self.facing(end, view) <= 0.0);
        let ([from, to], [a, b]) =
            (ends.map(|end| self.facing(end, view)), ends.map(|end| self.wedges[end as usize]));
        let (share, side, turn) =
            (from / (from - to), Vec3A::from(b.point - a.point), Vec3A::from(b.normal - a.normal));
        let on_edge = Vec3A::from(a.point) + side * share;
        let toward = view.toward_eye(on_edge).normalize_or_zero();
        let outward = (Vec3A::from(a.normal) + turn * share)
            .reject_from_normalized(toward)
            .normalize_or_zero();
        let smooth = on_edge + outward * side.dot(turn) * share * (1.0 - share) / 2.0;

        // The mesh's own silhouette passes through the end that has faces turned both ways.
        let other =
            Some(self.twins[edge]).filter(|&twin| twin != NONE).map_or(edge, |twin| twin as usize);
        let on_mesh = match [edge, other].map(|edge| self.is_front(edge / 3, view)) {
            [true, true] => b.point.into(),
            [false, false] => a.point.into(),
            _ => on_edge,
        };
        let pixel = view.pixel_at(on_edge);
        let leeway = LEEWAY * view.width * pixel;
        // Where it ends on a crease, the crease carries the outline on from the mesh's own silhouette.
        let smoothness = if other == edge {
            0.0
        } else {
            leeway / (smooth - on_mesh).dot(outward).abs().max(leeway)
        };
        let point = on_mesh.lerp(smooth, smoothness);

        // Only an edge's run round the form counts. Along a rod, the line comes nearer just as the surface does.
        let across = side.dot(turn.normalize_or_zero()).abs();
        // A pixel inside its silhouette, a round form is nearer by the root of twice its radius.
        let radius = (across / turn.length()).min(a.room) / pixel;
        let slope = (2.0 * radius).sqrt().min(STEEPEST);
        // On a coarse mesh, a whole facet may lie within that pixel.
        let facet = (side.dot(toward).abs().min(FACET_PER_WIDTH * across.min(a.room)) / pixel)
            .min(2.0 * STEEPEST * reach(view.width));
        let room = OUTLINE_PERSISTENCE * a.room * view.pixel / (pixel * view.line_width());
        let strength = (room - FADE.start) / (FADE.end - FADE.start);
        let next = LinePoint {
            point,
            width: view.weight(point, 1.0) * strength.clamp(0.0, 1.0),
            halo: halo_share(strength / OUTLINE_PERSISTENCE),
            slopes: Vec2::splat(slope),
            lift: facet + slope,
        };
        scratch.add(next, outward, view);
    }
}

impl Scratch {
    /// Draws the contour that has been traced, as one stroke for each run.
    fn draw(&mut self, is_closed: bool, has_back: bool, view: &LineView, out: &mut Ribbons) {
        let whole: f32 = self.runs.iter().map(|run| run.length).sum();
        let share = ((whole / view.width - SPECK[0]) / (SPECK[1] - SPECK[0])).clamp(0.0, 1.0);
        // One that ends on a crease is part of a longer outline.
        let share = if is_closed { share } else { 1.0 };
        let count = self.runs.len();
        // Tracing began in the middle of a run if a closed contour has an odd number of them.
        let is_cut = is_closed && count % 2 == 1;
        let length = |index: usize| match index {
            _ if is_cut && count > 1 && (index == 0 || index == count - 1) => {
                self.runs[0].length + self.runs[count - 1].length
            }
            _ => self.runs[index].length,
        };
        for (index, run) in
            self.runs.iter().enumerate().filter(|(_, run)| run.is_convex || has_back)
        {
            let wraps = is_closed && !is_cut;
            let before = index.checked_sub(1).or(wraps.then_some(count - 1));
            let after = Some(index + 1).filter(|&next| next < count).or(wraps.then_some(0));
            // Runs overlap by as much as lies hidden between them, so a wrinkle leaves an outline whole.
            let taper = |other: Option<usize>| {
                other.map_or(0.0, |other| view.taper().min(length(other) / 2.0))
            };
            let end = self.runs.get(index + 1).map_or(self.points.len() - 1, |next| next.start);
            let points = &mut self.points[run.start..=end];
            let side = if run.is_convex { view.front_side() } else { -view.front_side() };
            points.iter_mut().for_each(|point| point.halo = point.halo.abs() * side);
            out.stroke(view, points, share, [taper(before), taper(after)]);
        }
    }

    /// Adds a point, given which way is out there.
    fn add(&mut self, next: LinePoint, outward: Vec3A, view: &LineView) {
        let before = std::mem::replace(&mut self.outward, outward);
        if let Some(&last) = self.points.last() {
            let (from, to) = (last.point, next.point);
            let is_convex = view.toward_eye(from).cross(to - from).dot(before + outward) < 0.0;
            let length = view.pixels_between(from, to);
            match self.runs.last_mut() {
                Some(run) if run.is_convex == is_convex || length < 0.1 => run.length += length,
                _ => self.runs.push(Run { start: self.points.len() - 1, length, is_convex }),
            }
            // A long step bows out to be square to the normals at its ends.
            let (leeway, step) = (LEEWAY * view.width * view.pixel_at(to), to - from);
            let bow = (outward - before).dot(step.reject_from(view.toward_eye(to))) / 8.0;
            if bow.abs().min(leeway) > LEAST_BOW * view.pixel_at(to) {
                self.points.extend([0.25, 0.5, 0.75].map(|share| {
                    let between = last.toward(next, share);
                    let out = before.lerp(outward, share)
                        * bow.clamp(-leeway, leeway)
                        * 4.0
                        * share
                        * (1.0 - share);
                    LinePoint { point: between.point + out, ..between }
                }));
            }
        }
        self.points.push(next);
    }
}
