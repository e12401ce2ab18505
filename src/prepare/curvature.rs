//! The smooth surface that a mesh's faces stand for: its normals and its curvature.
//!
//! A file's own normals may be flat, or split where the surface is not, so these are made from the faces.

use glam::{Mat3, Vec2, Vec3};

use super::topology::{Topology, UnionFind, wound_alike};
use super::weld::Welded;

/// A *wedge* is a point as one patch has it: the corners round it that no crease separates.
pub(super) struct Wedges {
    /// The wedge at each corner of each face.
    pub of: Vec<[u32; 3]>,
    pub points: Vec<Vec3>,
    pub normals: Vec<Vec3>,
}

impl Wedges {
    pub fn new(welded: &Welded, topology: &Topology) -> Self {
        let next = |corner: usize| corner - corner % 3 + (corner + 1) % 3;
        let mut corners = UnionFind::new(topology.smooth.len());
        for edge in (0..topology.smooth.len()).filter(|&edge| topology.smooth[edge]) {
            let twin = topology.across(edge);
            if wound_alike(welded, edge, twin) {
                corners.join(edge, next(twin));
            }
        }
        let groups = corners.groups();
        let (mut points, mut normals) =
            (vec![Vec3::ZERO; groups.count], vec![Vec3::ZERO; groups.count]);
        let of = bytemuck::cast_slice::<u32, [u32; 3]>(&groups.of).to_vec();
        for (face, wedges) in
            of.iter().enumerate().filter(|(face, _)| welded.normals[*face] != Vec3::ZERO)
        {
            // By angle, so that the way a quad was cut does not matter, and by size, so that a flat
            // side stays flat up to its rounded edge.
            let (corners, weighted) =
                (welded.corners(face), welded.normals[face] * welded.area(face).sqrt());
            let sides = [0, 1, 2]
                .map(|slot| (corners[(slot + 1) % 3] - corners[slot]).normalize_or(Vec3::X));
            for (slot, &wedge) in wedges.iter().enumerate() {
                normals[wedge as usize] +=
                    weighted * sides[slot].angle_between(-sides[(slot + 2) % 3]);
                points[wedge as usize] = corners[slot];
            }
        }
        normals.iter_mut().for_each(|normal| *normal = normal.normalize_or_zero());
        Self { of, points, normals }
    }

    /// How the normal changes over a face, times its area: a symmetric tensor that is positive where the
    /// surface bulges. The sum for many faces is that of their region, and a scan's roughness cancels in it.
    pub fn bending(&self, face: usize, normal: Vec3) -> Mat3 {
        let [a, b, c] = self.of[face].map(|wedge| self.points[wedge as usize]);
        let [l, m, n] = self.of[face].map(|wedge| self.normals[wedge as usize]);
        let change =
            |turn: Vec3, side: Vec3| outer(turn.reject_from_normalized(normal), normal.cross(side));
        let both = change(m - l, a - c) + change(n - l, b - a);
        (both + both.transpose()) / 4.0
    }
}

pub(super) fn outer(a: Vec3, b: Vec3) -> Mat3 {
    Mat3::from_cols(a * b.x, a * b.y, a * b.z)
}

/// A symmetric tensor's eigenvalues and eigenvectors within a plane.
#[derive(Clone, Copy)]
pub(super) struct Principal {
    /// That of the greater size first.
    pub values: [f32; 2],
    pub directions: [Vec3; 2],
}

impl Principal {
    pub fn of(tensor: Mat3, normal: Vec3) -> Self {
        let (x, y) = normal.any_orthonormal_pair();
        let (xx, xy, yy) = (x.dot(tensor * x), x.dot(tensor * y), y.dot(tensor * y));
        let (mean, difference) = (xx.midpoint(yy), Vec2::new((xx - yy) / 2.0, xy));
        let sign = mean.signum();
        let way = Vec2::from_angle((sign * difference).to_angle() / 2.0);
        let first = x * way.x + y * way.y;
        let half = sign * difference.length();
        Self { values: [mean + half, mean - half], directions: [first, normal.cross(first)] }
    }
}
