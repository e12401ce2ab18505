//! Screen coordinates for ribs, rails and mouldings, whose strokes run along them.
//!
//! Across something only a few strokes wide, hatching is a row of blots. An engraver shades it with
//! one long line that swells on the dark side, and so does a stroke that follows its length.

use std::collections::VecDeque;

use glam::{Vec2, Vec3};
use rustc_hash::FxHashMap;

use crate::prepare::topology::Topology;
use crate::prepare::views::Views;
use crate::prepare::weld::Welded;
use crate::scene::Bounds;

/// The largest radius of a slender patch over its distance from the eye: about 15 pixels in a
/// picture 720 high.
const RADIUS: f32 = 0.016;
/// It must also be long, with an area under this share of its diagonal squared.
const NARROW: f32 = 0.12;
/// Or else it must be ruled like a moulding: each face bends about one edge, by this share of all.
const RULED: f32 = 0.7;
/// What a crease or a border counts as, in radians.
const FOLD: f32 = 0.8;
/// A ridge carries on the direction of the last face if it is within this cosine of it.
const ALIGNED: f32 = 0.85;

pub(super) struct Slender<'a> {
    pub welded: &'a Welded<'a>,
    pub topology: &'a Topology,
}

impl Slender<'_> {
    /// Maps a patch of this area if it is slender, and says whether it was.
    pub fn map(
        &self,
        faces: &[u32],
        area: f32,
        views: &Views,
        coords: &mut [[Vec2; 3]],
        done: &mut [bool],
    ) -> bool {
        let faces = || faces.iter().map(|&face| face as usize);
        let sample = || faces().step_by(faces().len().div_ceil(500).max(1));
        let bounds: Bounds = sample().flat_map(|face| self.welded.corners(face)).collect();
        let distances = views.points.iter().map(|view| view.eye.distance(bounds.center()));
        let distance = distances.sum::<f32>() / views.points.len() as f32;
        let normal: Vec3 = sample().map(|face| self.welded.normals[face]).sum();
        let flat = normal.length() > 0.9 * sample().len() as f32;
        // A scan turns as much as a moulding does, but every way and not about one axis.
        let ridges =
            |face: usize| Vec3::from([0, 1, 2].map(|slot| self.ridge(3 * face + slot).length()));
        let (most, all) = sample().map(ridges).fold((0.0, 0.0), |(most, all), ridges| {
            (most + ridges.max_element(), all + ridges.element_sum())
        });
        let long = area < NARROW * bounds.diagonal().powi(2);
        if !(long || (!flat && most > RULED * all)) {
            return false;
        }
        let edges = || faces().flat_map(|face| 3 * face..3 * face + 3);
        let shared = |edge: usize| if self.topology.smooth[edge] { 0.5 } else { 1.0 };
        let turning: f32 = edges().map(|edge| self.ridge(edge).length() * shared(edge)).sum();
        let strongest =
            edges().max_by(|&a, &b| self.ridge(a).length().total_cmp(&self.ridge(b).length()));
        let Some(seed) = strongest.filter(|_| area < RADIUS * distance * turning) else {
            return false;
        };
        self.unfold(seed, coords, done);
        true
    }

    /// An edge as a vector, times how far the surface turns over it.
    fn ridge(&self, edge: usize) -> Vec3 {
        let Self { welded, topology } = self;
        let [a, b, _] = welded.edge(edge).map(|point| welded.points[point as usize]);
        let turn = || welded.normals[edge / 3].distance(welded.normals[topology.across(edge) / 3]);
        (b - a) * if topology.smooth[edge] { turn().min(FOLD) } else { FOLD }
    }

    /// The directions of u and v on a face: along its strongest ridge that runs much as `before` does.
    fn axes(&self, face: usize, before: Vec3) -> [Vec3; 2] {
        let normal = self.welded.normals[face];
        let ridges = (3 * face..3 * face + 3).map(|edge| self.ridge(edge));
        let alike = ridges.filter(|ridge| ridge.dot(before).abs() > ALIGNED * ridge.length());
        let strongest = alike.max_by(|a, b| a.length_squared().total_cmp(&b.length_squared()));
        let along = strongest.map_or(before.reject_from_normalized(normal), |ridge| {
            ridge * ridge.dot(before).signum()
        });
        let along = along.normalize_or(before);
        [along, normal.cross(along)]
    }

    /// Walks outward over the patch from the face of the edge `seed`.
    fn unfold(&self, seed: usize, coords: &mut [[Vec2; 3]], done: &mut [bool]) {
        let Self { welded, topology } = self;
        let flat = |step: Vec3, [u, v]: [Vec3; 2]| Vec2::new(step.dot(u), step.dot(v));
        let axes = self.axes(seed / 3, self.ridge(seed).normalize_or(Vec3::X));
        coords[seed / 3] = welded.corners(seed / 3).map(|point| flat(point, axes));
        done[seed / 3] = true;
        let mut known: FxHashMap<u32, Vec2> = FxHashMap::default();
        let mut queue = VecDeque::from([(seed / 3, axes[0])]);
        while let Some((face, along)) = queue.pop_front() {
            for edge in (3 * face..3 * face + 3).filter(|&edge| topology.smooth[edge]) {
                let (twin, own) = (topology.across(edge), coords[face]);
                let next = twin / 3;
                if done[next] || topology.patches.of[next] != topology.patches.of[face] {
                    continue;
                }
                done[next] = true;
                let (axes, ids) = (self.axes(next, along), welded.edge(twin));
                let [a, b, c] = ids.map(|point| welded.points[point as usize]);
                let (at_a, at_b) = (own[(edge + 1) % 3], own[edge % 3]);
                let steps = [c - a, c - b].map(|step| flat(step, axes));
                // From the corner that lies most nearly along the stroke, so that v does not drift.
                let found = if steps[0].y.abs() < steps[1].y.abs() {
                    at_a + steps[0]
                } else {
                    at_b + steps[1]
                };
                // The inside of a curve is shorter than its outside: small gaps close, large ones are seams.
                let before = known.entry(ids[2]).or_insert(found);
                if (*before - found)
                    .abs()
                    .cmpgt(Vec2::new(0.3, 0.15) * steps[0].abs().max(steps[1].abs()))
                    .any()
                {
                    *before = found;
                }
                coords[next] = [at_a, at_b, *before];
                coords[next].rotate_right(twin % 3);
                queue.push_back((next, axes[0]));
            }
        }
    }
}
