//! Ray casting in unit space.

use std::f32::consts::TAU;
use std::time::Duration;

use glam::{Vec2, Vec3, Vec3A};
use obvhs::BvhBuildParams;
use obvhs::aabb::Aabb;
use obvhs::bvh2::Bvh2;
use obvhs::bvh2::builder::build_bvh2;
use obvhs::ray::{Ray, RayHit};
use rayon::prelude::*;

use super::texel::{glows, is_solid};
use super::weld::{Welded, z_order};
use crate::scene::Alpha;

/// How far from a surface a ray starts, so as not to hit it.
pub(super) const CLEARANCE: f32 = 4e-5;
/// A distance that takes a ray from anywhere in the scene out of it.
pub(super) const BEYOND: f32 = 2.0;
/// Past this many faces, neighbours share a box: the tree would cost more than all the rays.
const BOXES: usize = 150_000;

/// What stops a ray at a face.
#[derive(Clone, Copy, PartialEq)]
enum Cover {
    Solid,
    CutOut,
    /// Stops the eye, but not light.
    Glowing,
    Clear,
}

#[derive(Clone, Copy)]
pub(super) struct Hit {
    pub face: usize,
    pub distance: f32,
    pub weights: Vec3,
}

pub(super) struct Tracer<'a> {
    pub welded: &'a Welded<'a>,
    tree: Bvh2,
    /// Faces in the order of the tree's leaves, `bundle` to each.
    order: Vec<Target>,
    bundle: usize,
}

/// A face as rays meet it, with its corners at hand and in the order in which the tree is walked.
#[derive(Clone, Copy)]
struct Target {
    corner: Vec3,
    sides: [Vec3; 2],
    face: u32,
    cover: Cover,
}

impl<'a> Tracer<'a> {
    pub fn new(welded: &'a Welded<'a>) -> Self {
        let covers: Vec<Cover> = (welded.parts.iter())
            .map(|part| match part.material.alpha {
                Alpha::Blend => Cover::Clear,
                _ if glows(&part.material) => Cover::Glowing,
                Alpha::CutOut(_) => Cover::CutOut,
                Alpha::Opaque => Cover::Solid,
            })
            .collect();
        let key = |face| (z_order(welded.corners(face).iter().sum::<Vec3>() / 3.0), face as u32);
        let mut sorted: Vec<_> = (0..welded.faces.len()).into_par_iter().map(key).collect();
        sorted.par_sort_unstable();

        let bundle = sorted.len().div_ceil(BOXES).clamp(1, 4);
        let enclose = |faces: &[(u32, u32)]| {
            let mut aabb = Aabb::empty();
            for corner in faces.iter().flat_map(|&(_, face)| welded.corners(face as usize)) {
                aabb.extend(corner.into());
            }
            Aabb::new(aabb.min - 1e-6, aabb.max + 1e-6)
        };
        let boxes: Vec<Aabb> = sorted.par_chunks(bundle).map(enclose).collect();
        let quality = match bundle {
            1 => BvhBuildParams::fast_build(),
            _ => BvhBuildParams::fastest_build(),
        };
        let tree = build_bvh2(&boxes, quality, &mut Duration::default());
        let target = |slot: usize| {
            let index = tree.primitive_indices[slot / bundle] as usize * bundle + slot % bundle;
            let face = sorted[index.min(sorted.len() - 1)].1;
            let ([a, b, c], part) =
                (welded.corners(face as usize), welded.part_index(face as usize));
            Target { corner: a, sides: [b - a, c - a], face, cover: covers[part] }
        };
        let order =
            (0..tree.primitive_indices.len() * bundle).into_par_iter().map(target).collect();
        Self { welded, tree, order, bundle }
    }

    /// Whether light travels `reach` from `origin` along the unit vector `direction`.
    pub fn is_clear(&self, origin: Vec3, direction: Vec3, reach: f32) -> bool {
        self.is_clear_after(&mut None, origin, direction, reach)
    }

    /// The same for one of a run of similar rays. `blocker` is the face that stopped the last, and
    /// is tried first: it often stops this one too.
    pub fn is_clear_after(
        &self,
        blocker: &mut Option<u32>,
        origin: Vec3,
        direction: Vec3,
        reach: f32,
    ) -> bool {
        let Some(ray) = self.ray(origin, direction, reach) else { return true };
        if blocker.is_some_and(|slot| self.order[slot as usize].hit(&ray).is_some()) {
            return false;
        }
        self.tree.ray_traverse_miss(ray, |ray, leaf| {
            for (slot, target) in (leaf * self.bundle..).zip(self.leaf(leaf)) {
                if let Some(hit) = target.hit(ray)
                    && matches!(target.cover, Cover::Solid | Cover::CutOut)
                    && self.stops(hit, target.cover)
                {
                    *blocker = (target.cover == Cover::Solid).then_some(slot as u32);
                    return 0.0;
                }
            }
            f32::INFINITY
        })
    }

    /// Visits about `most` of the faces that are near the box around a triangle.
    pub fn overlapping(&self, corners: [Vec3; 3], most: usize, mut visit: impl FnMut(usize)) {
        let mut visited = 0;
        self.tree.aabb_traverse(Aabb::from_points(&corners.map(Vec3A::from)), |tree, node| {
            let node = &tree.nodes[node as usize];
            for leaf in node.first_index..node.first_index + node.prim_count {
                self.leaf(leaf as usize).iter().for_each(|target| visit(target.face as usize));
                visited += self.bundle;
            }
            visited < most
        });
    }

    /// The first surface that an eye sees.
    pub fn first(&self, origin: Vec3, direction: Vec3) -> Option<Hit> {
        self.first_within(origin, direction, origin.length() + BEYOND)
    }

    pub fn first_within(&self, origin: Vec3, direction: Vec3, reach: f32) -> Option<Hit> {
        let mut first: Option<Hit> = None;
        let ray = self.ray(origin, direction, reach)?;
        self.tree.ray_traverse(ray, &mut RayHit::none(), |ray, leaf| {
            for target in self.leaf(leaf) {
                if let Some(hit) = target.hit(ray)
                    && first.is_none_or(|first| hit.distance < first.distance)
                    && self.stops(hit, target.cover)
                {
                    first = Some(hit);
                }
            }
            first.map_or(f32::INFINITY, |hit| hit.distance)
        });
        first
    }

    /// Whether the ray meets any face, of any material, that passes the test.
    pub fn meets(
        &self,
        origin: Vec3,
        direction: Vec3,
        reach: f32,
        test: impl Fn(usize) -> bool,
    ) -> bool {
        let Some(ray) = self.ray(origin, direction, reach) else { return false };
        !self.tree.ray_traverse_miss(ray, |ray, leaf| {
            let passes = |target: &Target| target.hit(ray).is_some() && test(target.face as usize);
            if self.leaf(leaf).iter().any(passes) { 0.0 } else { f32::INFINITY }
        })
    }

    fn ray(&self, origin: Vec3, direction: Vec3, reach: f32) -> Option<Ray> {
        let valid = origin.is_finite() && direction.is_finite() && reach > 0.0;
        (valid && !self.order.is_empty())
            .then(|| Ray::new(origin.into(), direction.into(), 0.0, reach))
    }

    fn leaf(&self, leaf: usize) -> &[Target] {
        &self.order[leaf * self.bundle..][..self.bundle]
    }

    fn stops(&self, hit: Hit, cover: Cover) -> bool {
        cover == Cover::Solid || self.is_solid_at(hit)
    }

    /// Apart, so that the common case is small enough to be inlined into the walk of the tree.
    #[cold]
    fn is_solid_at(&self, Hit { face, weights, .. }: Hit) -> bool {
        is_solid(&self.welded.source(face).0.material, self.welded.uv(face, weights))
    }
}

impl Target {
    /// Möller and Trumbore's test, a little generous so that no ray slips between two faces.
    #[inline(always)]
    fn hit(&self, ray: &Ray) -> Option<Hit> {
        let (ab, ac) = (Vec3A::from(self.sides[0]), Vec3A::from(self.sides[1]));
        let offset = ray.origin - Vec3A::from(self.corner);
        let (p, q) = (ray.direction.cross(ac), offset.cross(ab));
        let scale = ab.dot(p).recip();
        let (u, v, distance) =
            (offset.dot(p) * scale, ray.direction.dot(q) * scale, ac.dot(q) * scale);
        let inside = (u >= -1e-5) & (v >= -1e-5) & (u + v <= 1.00001);
        (inside & (distance > 0.0) & (distance < ray.tmax)).then(|| Hit {
            face: self.face as usize,
            distance,
            weights: Vec3::new(1.0 - u - v, u, v),
        })
    }
}

/// Maps the unit square to directions around +Z, as densely as their cosine.
pub(super) fn hemisphere(square: Vec2) -> Vec3 {
    (Vec2::from_angle(TAU * square.y) * square.x.sqrt()).extend((1.0 - square.x).sqrt())
}

/// Turns a direction around +Z into the same around `normal`.
pub(super) fn around(normal: Vec3) -> glam::Mat3 {
    let normal = normal.normalize_or(Vec3::Z);
    let (x, y) = normal.any_orthonormal_pair();
    glam::Mat3::from_cols(x, y, normal)
}
