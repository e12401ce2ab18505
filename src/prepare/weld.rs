//! All the parts as one set of triangles over shared points.

use glam::{DMat4, DVec3, Vec2, Vec3};
use rayon::prelude::*;

use crate::scene::{Bounds, Part, distinct};

/// Positions that round to one step of this many along the scene's diagonal are one point.
const STEPS: f32 = (1 << 21) as f32;

/// Unit space: the scene centred on the origin, with a diagonal of 1. All preparation happens in
/// it, so that lengths are shares of the scene and no model is too large or too small for `f32`.
#[derive(Clone, Copy, Debug)]
pub(super) struct UnitSpace {
    pub center: Vec3,
    pub size: f32,
}

impl UnitSpace {
    pub fn enter(self, position: Vec3) -> Vec3 {
        (position - self.center) / self.size
    }

    pub fn leave(self, point: Vec3) -> Vec3 {
        point * self.size + self.center
    }

    /// [`leave`](Self::leave) as a matrix.
    pub fn matrix(self) -> DMat4 {
        DMat4::from_translation(self.center.as_dvec3())
            * DMat4::from_scale(DVec3::splat(self.size.into()))
    }
}

/// Faces are numbered through the parts in order. Corner `3 * face + slot` also names the edge
/// that runs from it to the next corner of its face.
pub(super) struct Welded<'a> {
    pub parts: &'a [Part],
    pub space: UnitSpace,
    pub points: Vec<Vec3>,
    pub faces: Vec<[u32; 3]>,
    /// The unit normal of each face, or zero if it has no area.
    pub normals: Vec<Vec3>,
    /// The first face of each part.
    starts: Vec<usize>,
}

impl<'a> Welded<'a> {
    pub fn new(parts: &'a [Part]) -> Self {
        let bounds: Bounds = parts.iter().flat_map(|part| &part.mesh.positions).copied().collect();
        let size = Some(bounds.diagonal()).filter(|size| size.is_normal()).unwrap_or(1.0);
        let space = UnitSpace { center: bounds.center(), size };

        let positions = parts.iter().flat_map(|part| &part.mesh.positions);
        let mut points: Vec<Vec3> = positions.map(|&position| space.enter(position)).collect();
        let step = |point: &Vec3| ((*point + 1.0) * STEPS + 0.5).as_uvec3().to_array();
        let (numbers, _) = distinct::numbers(&points, step);
        // Each point is where the first of its vertices is.
        let (mut own, mut next) = (numbers.iter(), 0);
        points.retain(|_| {
            let is_first = own.next() == Some(&next);
            next += u32::from(is_first);
            is_first
        });
        points.shrink_to_fit();

        let count = parts.iter().map(|part| part.mesh.triangles.len()).sum();
        let (mut faces, mut starts, mut first) = (Vec::with_capacity(count), Vec::new(), 0);
        for Part { mesh, .. } in parts {
            starts.push(faces.len());
            let own = &numbers[first..];
            faces.extend(mesh.triangles.iter().map(|face| face.map(|at| own[at as usize])));
            first += mesh.positions.len();
        }
        let mut welded = Self { parts, space, points, faces, normals: Vec::new(), starts };
        let normal = |face| welded.area_vector(face).normalize_or_zero();
        welded.normals = (0..count).into_par_iter().map(normal).collect();
        welded
    }

    pub fn corners(&self, face: usize) -> [Vec3; 3] {
        let [a, b, c] = self.faces[face];
        [self.points[a as usize], self.points[b as usize], self.points[c as usize]]
    }

    fn area_vector(&self, face: usize) -> Vec3 {
        let [a, b, c] = self.corners(face);
        (b - a).cross(c - a) / 2.0
    }

    pub fn area(&self, face: usize) -> f32 {
        self.area_vector(face).length()
    }

    /// The points where an edge starts and ends, and the third of its face.
    pub fn edge(&self, corner: usize) -> [u32; 3] {
        let [a, b, c] = self.faces[corner / 3];
        match corner % 3 {
            0 => [a, b, c],
            1 => [b, c, a],
            _ => [c, a, b],
        }
    }

    pub fn part_index(&self, face: usize) -> usize {
        self.starts.partition_point(|&start| start <= face) - 1
    }

    /// The part that a face is in, and its vertices there.
    pub fn source(&self, face: usize) -> (&'a Part, [usize; 3]) {
        let index = self.part_index(face);
        let part = &self.parts[index];
        (part, part.mesh.triangles[face - self.starts[index]].map(|vertex| vertex as usize))
    }

    /// The texture coordinates at barycentric `weights`.
    pub fn uv(&self, face: usize, weights: Vec3) -> Vec2 {
        let (part, vertices) = self.source(face);
        part.mesh.uvs().map_or(Vec2::ZERO, |uvs| blend(vertices.map(|at| uvs[at]), weights))
    }
}

/// The value at barycentric `weights` between three corners.
pub(super) fn blend<T>([a, b, c]: [T; 3], weights: Vec3) -> T
where
    T: std::ops::Mul<f32, Output = T> + std::ops::Add<Output = T>,
{
    a * weights.x + b * weights.y + c * weights.z
}

/// A key that keeps nearby points of unit space together, 10 bits an axis (Morton order).
pub(super) fn z_order(point: Vec3) -> u32 {
    let spread = |value: f32| {
        let mut bits = (((value + 0.5) * 1024.0) as u32).min(1023);
        for (shift, mask) in
            [(16, 0x0300_00ff), (8, 0x0300_f00f), (4, 0x030c_30c3), (2, 0x0924_9249)]
        {
            bits = (bits | bits << shift) & mask;
        }
        bits
    };
    spread(point.x) | spread(point.y) << 1 | spread(point.z) << 2
}
