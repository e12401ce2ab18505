//! Screen coordinates: a length of surface is the same length in u and v, and strokes run along u.
//!
//! Each smooth patch is mapped in the best of four ways, so most seams lie on creases.
//! - A [slender](super::slender) one is followed along its length.
//! - A flat one is projected. The projection depends on its normal alone, so coplanar faces share it.
//! - A column or a vault is unrolled.
//! - Any other is sliced by parallel planes, as an engraver follows a bust. The strokes are the
//!   cuts, so they run on unbroken over the whole form; only u changes from one side to the next.

use std::collections::VecDeque;

use glam::{IVec3, Mat3, Vec2, Vec3};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::slender::Slender;
use super::topology::Topology;
use super::views::{Viewpoint, Views};
use super::weld::Welded;
use crate::screen::STROKE_SLANT;

/// A face whose normal is nearer than this cosine to the vertical is a floor or a ceiling.
const LEVEL: f32 = 0.9;
/// Where a normal is nearer than this cosine to the slicing axis, the cuts lie too far apart.
const POLE: f32 = 0.88;
/// The share of a curved patch that faces with one normal must have to count as a wall of their own.
const FACET: f32 = 0.15;
/// A patch is flat if the mean of its unit normals is at least this long.
const FLAT: f32 = 0.96;
/// By the lean that `ruling` gives, a patch is a cylinder below the first of these, and below the
/// second near enough to one to be sliced along its axis.
const CYLINDER: f32 = 0.03;
const NEAR_CYLINDER: f32 = 0.16;
/// Slicing axes as right, up and toward the viewer, the best first. A plane through the eye would cut
/// a straight line, so each leans along the view. The first points at the key light, whose highlight
/// hides its pole.
const SLICING_AXES: [[f32; 3]; 4] =
    [[-0.5, 0.7, 0.5], [0.5, 0.7, 0.5], [-0.8, 0.5, -0.4], [-0.4, 0.8, -0.5]];
/// The share of a patch past which a pole is worth a seam. A smaller one is a bump that the cuts ring.
const LARGE_POLE: f32 = 0.015;

/// The coordinates of each face's corners, in the scene's own units.
pub(super) fn screen_coords(welded: &Welded, topology: &Topology, views: &Views) -> Vec<[Vec2; 3]> {
    let (Viewpoint { right, forward, .. }, up) = (views.first(), views.up);
    let across =
        Vec3::AXES.into_iter().max_by(|a, b| a.dot(right).abs().total_cmp(&b.dot(right).abs()));
    let unwrapper = Unwrapper {
        welded,
        topology,
        up,
        across: across.unwrap_or(Vec3::X),
        slant: Vec2::from_angle(-STROKE_SLANT.to_radians()),
        tilted: SLICING_AXES
            .map(|[x, y, z]| (x * right + y * right.cross(forward) - z * forward).normalize()),
        forward,
        broad_normals: broad_normals(welded, topology),
    };
    let patches = topology.patches.members();
    let mut coords = vec![[Vec2::ZERO; 3]; welded.faces.len()];
    let mut unrolled = vec![false; welded.faces.len()];
    for faces in patches.iter() {
        let area = faces.iter().map(|&face| welded.area(face as usize)).sum();
        if !(Slender { welded, topology }).map(faces, area, views, &mut coords, &mut unrolled) {
            unwrapper.patch(faces, &mut coords, &mut unrolled);
        }
    }
    coords.par_iter_mut().flatten_iter().for_each(|coord| *coord *= welded.space.size);
    coords
}

struct Unwrapper<'a> {
    welded: &'a Welded<'a>,
    topology: &'a Topology,
    up: Vec3,
    /// The axis that runs most nearly across the first view. Strokes on a floor follow it: the mip
    /// level follows the foreshortened direction, so strokes that ran away from the eye would be fat.
    across: Vec3,
    /// The rotation of upright surfaces' coordinates.
    slant: Vec2,
    /// The direction of the first view.
    forward: Vec3,
    /// `SLICING_AXES` in unit space.
    tilted: [Vec3; 4],
    broad_normals: Vec<Vec3>,
}

impl Unwrapper<'_> {
    fn patch(&self, faces: &[u32], coords: &mut [[Vec2; 3]], unrolled: &mut [bool]) {
        let welded = self.welded;
        // A few thousand faces tell a patch's shape as well as all of them.
        let sample: Vec<(Vec3, f32)> = (faces.iter().step_by(faces.len().div_ceil(4001)))
            .map(|&face| (welded.normals[face as usize], welded.area(face as usize)))
            .collect();
        let area: f32 = sample.iter().map(|&(_, area)| area).sum();
        let mean = sample.iter().map(|&(normal, area)| normal * area).sum::<Vec3>() / area;
        let faces = faces.iter().map(|&face| face as usize);
        let mut facets: FxHashMap<IVec3, f32> = FxHashMap::default();

        if mean.length() < FLAT {
            for &(normal, share) in &sample {
                *facets.entry(rounded(normal)).or_default() += share / area;
            }
            facets.retain(|_, share| *share > FACET);
            let (axis, lean) = ruling(&sample, area);
            if lean < CYLINDER {
                self.unroll(faces.clone(), axis, coords, unrolled);
            } else {
                let axis =
                    if lean < NEAR_CYLINDER { axis } else { self.slicing_axis(&sample, area) };
                self.slice(
                    faces.clone(),
                    axis,
                    area * faces.len() as f32 / sample.len() as f32,
                    coords,
                );
            }
        } else {
            let axes = self.plane(rounded(mean.normalize_or(self.up)));
            faces.clone().for_each(|face| coords[face] = self.project(face, axes));
        }
        if !facets.is_empty() {
            for face in faces {
                let normal = rounded(welded.normals[face]);
                if facets.contains_key(&normal) {
                    coords[face] = self.project(face, self.plane(normal));
                }
            }
        }
    }

    fn project(&self, face: usize, [u, v]: [Vec3; 2]) -> [Vec2; 3] {
        self.welded.corners(face).map(|point| Vec2::new(point.dot(u), point.dot(v)))
    }

    /// The directions of u and v on a plane.
    fn plane(&self, normal: IVec3) -> [Vec3; 2] {
        let normal = normal.as_vec3().normalize_or(self.up);
        if normal.dot(self.up).abs() > LEVEL {
            let u = self.across.reject_from_normalized(normal).normalize_or(self.across);
            return [u, normal.cross(u) * normal.dot(self.up).signum()];
        }
        let level = self.up.cross(normal).normalize();
        let rising = normal.cross(level);
        let Vec2 { x: cos, y: sin } = self.slant;
        [cos * level - sin * rising, sin * level + cos * rising]
    }

    /// Walks outward from the face that is most toward the viewer, so that the seam of a closed
    /// column falls behind it.
    fn unroll(
        &self,
        faces: impl Iterator<Item = usize>,
        axis: Vec3,
        coords: &mut [[Vec2; 3]],
        done: &mut [bool],
    ) {
        let (welded, topology) = (self.welded, self.topology);

        let facing = |&face: &usize| welded.normals[face].dot(self.forward);
        let Some(seed) = faces.min_by(|a, b| facing(a).total_cmp(&facing(b))) else { return };
        let axis = if axis.dot(self.tilted[0]) < 0.0 { -axis } else { axis };
        let upright = axis.dot(self.up).abs() > 0.7;
        // Half a wall's slant: steeper strokes would no longer show the curve.
        let turn = if upright { (self.slant + Vec2::X).normalize_or(Vec2::Y) } else { Vec2::X };
        let tangent = |face: usize| axis.cross(welded.normals[face]).normalize_or_zero();

        let mut known: FxHashMap<u32, f32> = FxHashMap::default();
        let first = welded.corners(seed).map(|point| point.dot(tangent(seed)));
        let mut queue = VecDeque::from([(seed, first)]);
        done[seed] = true;
        while let Some((face, us)) = queue.pop_front() {
            let corners = welded.corners(face);
            coords[face] =
                [0, 1, 2].map(|at| turn.rotate(Vec2::new(us[at], corners[at].dot(axis))));
            for edge in (3 * face..3 * face + 3).filter(|&edge| topology.smooth[edge]) {
                let twin = topology.across(edge);
                let next = twin / 3;
                if done[next] || topology.patches.of[next] != topology.patches.of[face] {
                    continue;
                }
                done[next] = true;
                let ids = welded.edge(twin);
                let [a, b, c] = ids.map(|point| welded.points[point as usize]);
                let (at_a, at_b) = (us[(edge + 1) % 3], us[edge % 3]);
                let steps = [c - a, c - b].map(|step| step.dot(tangent(next)));
                let found = (at_a + steps[0] + at_b + steps[1]) / 2.0;
                // A tapering form does not unroll exactly: small gaps are closed, large ones are seams.
                let before = known.entry(ids[2]).or_insert(found);
                if (*before - found).abs() > 0.3 * steps[0].abs().max(steps[1].abs()) {
                    *before = found;
                }
                let mut us = [at_a, at_b, *before];
                us.rotate_right(twin % 3);
                queue.push_back((next, us));
            }
        }
    }

    /// The first of the tilted axes that few faces look along.
    fn slicing_axis(&self, sample: &[(Vec3, f32)], area: f32) -> Vec3 {
        let cost = |rank: usize| {
            let polar = sample.iter().filter(|face| face.0.dot(self.tilted[rank]).abs() > POLE);
            polar.map(|face| face.1).sum::<f32>() / area + 0.05 * rank as f32
        };
        self.tilted
            [(0..self.tilted.len()).min_by(|&a, &b| cost(a).total_cmp(&cost(b))).unwrap_or(0)]
    }

    fn slice(
        &self,
        faces: impl Iterator<Item = usize>,
        axis: Vec3,
        area: f32,
        coords: &mut [[Vec2; 3]],
    ) {
        let (welded, topology) = (self.welded, self.topology);
        let side = self.across.cross(axis).try_normalize().unwrap_or(axis.any_orthonormal_vector());
        let sides = [side, axis.cross(side)];
        let mut polar = rustc_hash::FxHashSet::default();
        let mut seeds = Vec::new();
        for face in faces {
            let own = welded.normals[face];
            let broad = self.broad_normals[face];
            let tangent = axis.cross(if broad.dot(own) > 0.7 { broad } else { own });
            let [x, y] = sides.map(|side| side.dot(tangent));
            let u = if x.abs() > y.abs() { sides[0] * x.signum() } else { sides[1] * y.signum() };
            coords[face] = self.project(face, [u, axis]);
            if broad.dot(axis).abs() > POLE {
                polar.insert(face);
                seeds.push(face);
            }
        }
        for seed in seeds {
            let mut cap = Vec::from_iter(polar.take(&seed));
            let mut next = 0;
            while let Some(&face) = cap.get(next) {
                let neighbours = (3 * face..3 * face + 3).map(|edge| topology.across(edge) / 3);
                cap.extend(neighbours.filter(|neighbour| polar.remove(neighbour)));
                next += 1;
            }
            if cap.iter().map(|&face| welded.area(face)).sum::<f32>() > LARGE_POLE * area {
                cap.iter()
                    .for_each(|&face| coords[face] = self.project(face, [sides[1], sides[0]]));
            }
        }
    }
}

/// A normal in coarse steps, so that the rounding in a file does not tell coplanar faces apart.
fn rounded(normal: Vec3) -> IVec3 {
    (normal * 24.0).round().as_ivec3()
}

/// The direction that the normals avoid most, which is a cylinder's axis, and the mean square of
/// their part along it: 0 for a cylinder, a third for a ball.
fn ruling(sample: &[(Vec3, f32)], area: f32) -> (Vec3, f32) {
    let outer =
        |&(n, share): &(Vec3, f32)| Mat3::from_cols(n * n.x, n * n.y, n * n.z) * (share / area);
    let spread: Mat3 = sample.iter().map(outer).sum();
    // Powers of the inverse leave only the least eigenvector.
    let mut power = (spread + Mat3::IDENTITY * 1e-3).inverse();
    for _ in 0..5 {
        power *= (power.x_axis.x + power.y_axis.y + power.z_axis.z).recip();
        power *= power;
    }
    let columns = [power.x_axis, power.y_axis, power.z_axis].into_iter();
    let longest = columns.max_by(|a, b| a.length_squared().total_cmp(&b.length_squared()));
    let axis = longest.and_then(Vec3::try_normalize).unwrap_or(Vec3::Y);
    (axis, axis.dot(spread * axis))
}

/// Each face's normal, averaged with its neighbours' until a scan's roughness is gone.
fn broad_normals(welded: &Welded, topology: &Topology) -> Vec<Vec3> {
    let mut normals = welded.normals.clone();
    let mut next = Vec::new();
    for _ in 0..4 {
        let average = |face: usize| {
            let edges = (3 * face..3 * face + 3).filter(|&edge| topology.smooth[edge]);
            let sum: Vec3 = edges.map(|edge| normals[topology.across(edge) / 3]).sum();
            (sum + 0.5 * normals[face]).normalize_or(normals[face])
        };
        (0..normals.len()).into_par_iter().map(average).collect_into_vec(&mut next);
        std::mem::swap(&mut normals, &mut next);
    }
    normals
}
