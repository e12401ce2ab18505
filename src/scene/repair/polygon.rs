//! Cutting polygons into triangles.

use std::hash::{DefaultHasher, Hash, Hasher};

use earcut::Earcut;
use glam::DVec3;
use rustc_hash::FxHashSet;

use super::{Face, Smoothing, Soup};
use crate::scene::distinct::bits;

/// Adds polygons to a soup. It keeps its buffers from one to the next.
#[derive(Default)]
pub struct Polygons {
    earcut: Earcut<f64>,
    points: Vec<DVec3>,
    keys: Vec<[u32; 3]>,
    cut: Vec<u32>,
    seen: FxHashSet<u64>,
}

impl Polygons {
    /// Adds a polygon of at least three vertices, whose material is already in the soup.
    pub fn add(&mut self, soup: &mut Soup, vertices: &[u32], material: u32, smoothing: Smoothing) {
        if let &[a, b, c] = vertices {
            soup.faces.push(Face { vertices: [a, b, c], material, smoothing });
            return;
        }
        if self.is_doubled(soup, vertices, material) {
            return;
        }
        let position = |vertex: &u32| soup.positions[*vertex as usize].as_dvec3();
        self.points.clear();
        self.points.extend(vertices.iter().map(|vertex| position(vertex) - position(&vertices[0])));
        self.triangulate();
        soup.faces.extend(self.cut.as_chunks::<3>().0.iter().map(|corners| Face {
            vertices: corners.map(|corner| vertices[corner as usize]),
            material,
            smoothing,
        }));
    }

    /// A polygon's copy may be cut differently, so it has to be caught whole. Two of a million
    /// different polygons share a 64-bit hash once in 36 million models.
    fn is_doubled(&mut self, soup: &Soup, vertices: &[u32], material: u32) -> bool {
        self.keys.clear();
        self.keys.extend(vertices.iter().map(|&vertex| bits(soup.positions[vertex as usize])));
        self.keys.sort_unstable();
        let mut hasher = DefaultHasher::new();
        (&self.keys, soup.layer(material)).hash(&mut hasher);
        !self.seen.insert(hasher.finish())
    }

    fn triangulate(&mut self) {
        let (points, count) = (&self.points, self.points.len());
        let normal: DVec3 = points.windows(2).map(|edge| edge[0].cross(edge[1])).sum();
        let facing = |[a, b, c]: [usize; 3]| {
            (points[b] - points[a]).cross(points[c] - points[a]).dot(normal)
        };
        // A fan is what other programs draw. It is right if none of its triangles is turned over;
        // and if none is flat, it leaves no T-junction.
        self.cut.clear();
        match normal.try_normalize() {
            Some(unit) if (2..count).any(|last| facing([0, last - 1, last]) <= 0.0) => {
                let (x, y) = unit.any_orthonormal_pair();
                let flat = points.iter().map(|point| [point.dot(x), point.dot(y)]);
                self.earcut.earcut(flat, &[], &mut self.cut);
                for corners in self.cut.as_chunks_mut::<3>().0 {
                    if facing(corners.map(|corner| corner as usize)) < 0.0 {
                        corners.swap(1, 2);
                    }
                }
            }
            _ => self.cut.extend((2..count as u32).flat_map(|last| [0, last - 1, last])),
        }
    }
}
