//! The finished vertices: normals made where the file has none, and equal vertices merged.
//!
//! Both are done one point at a time, so a surface stays smooth across UV seams and changes of
//! material. A made normal is weighted by the angles of its faces (Thürmer and Wüthrich), which
//! keeps it the same however those faces were cut into triangles.

use glam::{Vec2, Vec3};
use rayon::prelude::*;

use super::fans::{Corner, Fans, Points};
use super::winding::Agreement;
use super::{Smoothing, Soup};
use crate::scene::distinct::bits;
use crate::scene::{Alpha, Mesh};

/// One mesh for each material.
pub(super) fn meshes(soup: &Soup, fans: &Fans) -> Vec<Mesh> {
    let pair =
        |all: &[Vec2], vertex: u32| all.get(vertex as usize).copied().filter(|uv| uv.is_finite());
    let uv = |vertex: u32| pair(&soup.uvs, vertex);
    let lightmap_uv = |vertex: u32| pair(&soup.lightmap_uvs, vertex);
    let emission_uv = |vertex: u32| pair(&soup.emission_uvs, vertex);
    let agreements: Vec<Agreement> =
        soup.faces.par_iter().map(|face| Agreement::of(soup, face)).collect();
    let vertex_of = |corner: Corner| soup.faces[corner.face()].vertices[corner.slot()];
    // Only a single-sided face can still oppose its normals.
    let given = |corner: Corner| match agreements[corner.face()] {
        Agreement::Agrees => soup.normal(vertex_of(corner)),
        Agreement::Opposes => soup.normal(vertex_of(corner)).map(|normal| -normal),
        Agreement::Silent => None,
    };
    let color = |vertex: u32| {
        let color = soup.colors.get(vertex as usize).filter(|color| color.is_finite());
        color.map_or(Vec3::ONE, |color| color.clamp(Vec3::ZERO, Vec3::ONE))
    };

    let mut meshes = vec![Mesh::default(); soup.materials.len()];
    let mut counts = vec![0_u32; meshes.len()];
    let mut places = Vec::with_capacity(soup.faces.len());
    for face in &soup.faces {
        let mesh = &mut meshes[face.material as usize];
        if face.vertices.iter().any(|&vertex| uv(vertex).is_some()) {
            mesh.uvs.get_or_insert_default();
        }
        if face.vertices.iter().any(|&vertex| lightmap_uv(vertex).is_some()) {
            mesh.lightmap_uvs.get_or_insert_default();
        }
        if face.vertices.iter().any(|&vertex| color(vertex) != Vec3::ONE) {
            mesh.colors.get_or_insert_default();
        }
        if face.vertices.iter().any(|&vertex| emission_uv(vertex).is_some()) {
            mesh.emission_uvs.get_or_insert_default();
        }
        let is_opaque = soup.materials[face.material as usize].alpha == Alpha::Opaque;
        if !is_opaque && face.vertices.iter().any(|&vertex| soup.alpha(vertex) < 1.0) {
            mesh.alphas.get_or_insert_default();
        }
        places.push(counts[face.material as usize]);
        counts[face.material as usize] += 1;
    }
    for (mesh, count) in meshes.iter_mut().zip(counts) {
        mesh.triangles = vec![[0; 3]; count as usize];
    }

    let merge = |run: &mut dyn Iterator<Item = &[Corner]>| {
        let (mut smoother, mut keys, mut merged) =
            (Smoother::default(), Vec::new(), Merged::default());
        for fan in run {
            keys.clear();
            if fan.iter().any(|&corner| given(corner).is_none()) {
                smoother.gather(soup, fans, fan);
            }
            for (index, &corner) in fan.iter().enumerate() {
                let vertex = vertex_of(corner);
                let normal = given(corner).unwrap_or_else(|| smoother.normal(index));
                let material = soup.faces[corner.face()].material;
                let ([x, y, z], [r, g, b]) = (bits(normal), bits(color(vertex)));
                let [u, v, _] = bits(uv(vertex).unwrap_or(Vec2::ZERO).extend(0.0));
                let [s, t, _] = bits(lightmap_uv(vertex).unwrap_or(Vec2::ZERO).extend(0.0));
                let [p, q, a] =
                    bits(emission_uv(vertex).unwrap_or(Vec2::ZERO).extend(soup.alpha(vertex)));
                keys.push(([material, x, y, z, u, v, s, t, p, q, r, g, b, a], corner));
            }
            let alike = keys.iter().all(|key| key.0 == keys[0].0);
            if !alike {
                keys.sort_unstable_by_key(|key| key.0);
            }
            for equal in keys.chunk_by(|a, b| alike || a.0 == b.0) {
                let (key, corner) = equal[0];
                let position = soup.positions[vertex_of(corner) as usize];
                merged.vertices.push((key, position, equal.len()));
                merged.corners.extend(equal.iter().map(|&(_, corner)| corner));
            }
        }
        merged
    };
    fans.in_runs(Points::All, merge, |Merged { vertices, corners }| {
        let mut corners = corners.into_iter();
        for ([material, values @ ..], position, count) in vertices {
            let [x, y, z, u, v, s, t, p, q, r, g, b, a] = values.map(f32::from_bits);
            let mesh = &mut meshes[material as usize];
            for corner in corners.by_ref().take(count) {
                let triangle = &mut mesh.triangles[places[corner.face()] as usize];
                triangle[corner.slot()] = mesh.positions.len() as u32;
            }
            mesh.positions.push(position);
            mesh.normals.push(Vec3::new(x, y, z));
            mesh.uvs.iter_mut().for_each(|uvs| uvs.push(Vec2::new(u, v)));
            mesh.lightmap_uvs.iter_mut().for_each(|uvs| uvs.push(Vec2::new(s, t)));
            mesh.colors.iter_mut().for_each(|colors| colors.push(Vec3::new(r, g, b)));
            mesh.emission_uvs.iter_mut().for_each(|uvs| uvs.push(Vec2::new(p, q)));
            mesh.alphas.iter_mut().for_each(|alphas| alphas.push(a));
        }
    });
    meshes
}

/// The distinct vertices of a run of fans.
#[derive(Default)]
struct Merged {
    /// The material with the bits of the normal, all UVs, colour and alpha; the position; and how many of
    /// `corners` share it.
    vertices: Vec<([u32; 14], Vec3, usize)>,
    corners: Vec<Corner>,
}

/// A corner of the fan in hand.
struct Wedge {
    face_normal: Vec3,
    angle: f32,
    /// An earlier wedge that it is smooth with, or itself.
    parent: usize,
    /// In a wedge that is its own parent, the weighted sum of all that lead to it; at last of unit
    /// length, or zero.
    sum: Vec3,
}

#[derive(Default)]
struct Smoother {
    wedges: Vec<Wedge>,
    bonds: Vec<Bond>,
}

/// A wedge, under what it may share with others: a smoothing group, or an edge to another point.
/// It is one word so that it sorts fast.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Bond(u64);

impl Bond {
    const EDGE: u64 = 1 << 31;

    fn group(group: u32, wedge: usize) -> Self {
        Self(u64::from(group) << 32 | wedge as u64)
    }

    fn edge(end: u32, wedge: usize) -> Self {
        Self(u64::from(end) << 32 | Self::EDGE | wedge as u64)
    }

    fn is_edge(self) -> bool {
        self.0 & Self::EDGE != 0
    }

    fn is_shared_with(self, other: Self) -> bool {
        self.0 ^ other.0 < Self::EDGE
    }

    fn wedge(self) -> usize {
        (self.0 % Self::EDGE) as usize
    }
}

impl Smoother {
    fn gather(&mut self, soup: &Soup, fans: &Fans, fan: &[Corner]) {
        self.wedges.clear();
        self.bonds.clear();
        for (index, &corner) in fan.iter().enumerate() {
            let (first, second) = soup.edges(corner.vertices(&soup.faces));
            let cross = first.cross(second);
            let (sine, cosine) = (cross.length(), first.dot(second));
            let size = sine.max(cosine.abs());
            self.wedges.push(Wedge {
                face_normal: cross.try_normalize().map_or(Vec3::Z, |unit| unit.as_vec3()),
                angle: ((sine / size) as f32).atan2((cosine / size) as f32),
                parent: index,
                sum: Vec3::ZERO,
            });
            match soup.faces[corner.face()].smoothing {
                Smoothing::FLAT => {}
                Smoothing::BY_ANGLE => {
                    let [_, next, previous] = fans.points(corner, &soup.faces);
                    self.bonds.extend([Bond::edge(next, index), Bond::edge(previous, index)]);
                }
                Smoothing(group) => self.bonds.push(Bond::group(group, index)),
            }
        }
        self.bonds.sort_unstable();
        let crease = Mesh::CREASE_ANGLE.to_radians().cos();
        for at in 1..self.bonds.len() {
            let (first, second) = (self.bonds[at - 1], self.bonds[at]);
            let (a, b) = (first.wedge(), second.wedge());
            let gentle = || self.wedges[a].face_normal.dot(self.wedges[b].face_normal) > crease;
            if first.is_shared_with(second) && (!first.is_edge() || gentle()) {
                let (a, b) = (self.root(a), self.root(b));
                self.wedges[a.max(b)].parent = a.min(b);
            }
        }
        for index in 0..fan.len() {
            let (root, wedge) = (self.root(index), &self.wedges[index]);
            let weighted = wedge.face_normal * wedge.angle;
            self.wedges[root].sum += weighted;
        }
        for wedge in self.wedges.iter_mut().filter(|wedge| wedge.sum != Vec3::ZERO) {
            // At the tip of a sliver the sum is too small to square in `f32`.
            wedge.sum = wedge.sum.as_dvec3().normalize_or_zero().as_vec3();
        }
    }

    fn root(&mut self, mut index: usize) -> usize {
        while self.wedges[index].parent != index {
            self.wedges[index].parent = self.wedges[self.wedges[index].parent].parent;
            index = self.wedges[index].parent;
        }
        index
    }

    /// A smoothing group that folds right over would point a normal behind its own face.
    fn normal(&mut self, index: usize) -> Vec3 {
        let (root, own) = (self.root(index), self.wedges[index].face_normal);
        let smooth = self.wedges[root].sum;
        if smooth.dot(own) > 0.0 { smooth } else { own }
    }
}
