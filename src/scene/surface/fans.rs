//! Which corners meet at each point.

use glam::Vec3;
use rustc_hash::FxHashMap;

use super::{Face, Soup};

/// A position as a key. Adding zero turns -0 into 0.
pub(super) fn bits(position: Vec3) -> [u32; 3] {
    (position + Vec3::ZERO).to_array().map(f32::to_bits)
}

/// One corner of one face.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Corner(u32);

impl Corner {
    pub fn face(self) -> usize {
        self.0 as usize / 3
    }

    pub fn slot(self) -> usize {
        self.0 as usize % 3
    }

    /// The face's vertices in their order, starting with this corner's.
    pub fn vertices(self, faces: &[Face]) -> [u32; 3] {
        [0, 1, 2].map(|step| faces[self.face()].vertices[(self.slot() + step) % 3])
    }
}

/// A point is all the vertices at one position, and its fan is the corners there, in face order.
pub(super) struct Fans {
    /// The point of each vertex.
    points: Vec<u32>,
    /// Where each point's fan starts in `corners`, and then where the last ends.
    starts: Vec<u32>,
    corners: Vec<Corner>,
}

impl Fans {
    pub fn new(soup: &Soup) -> Self {
        let mut seen = FxHashMap::default();
        // A closed surface has half as many points as triangles.
        seen.reserve(soup.positions.len().min(soup.faces.len() / 2));
        let weld = |&position| {
            let next = seen.len() as u32;
            *seen.entry(bits(position)).or_insert(next)
        };
        let points = soup.positions.iter().map(weld).collect();
        let starts = vec![0; seen.len() + 1];
        drop(seen);
        let mut fans = Self { points, starts, corners: Vec::new() };
        fans.rebuild(soup);
        fans
    }

    /// Sorts the corners by point, by counting, after faces have changed.
    pub fn rebuild(&mut self, soup: &Soup) {
        let vertices = || soup.faces.iter().flat_map(|face| face.vertices);
        self.starts.fill(0);
        for vertex in vertices() {
            self.starts[self.points[vertex as usize] as usize] += 1;
        }
        let mut total = 0;
        for start in &mut self.starts {
            total += *start;
            *start = total;
        }
        self.corners.resize(total as usize, Corner(0));
        for (corner, vertex) in (0..total).rev().zip(vertices().rev()) {
            let start = &mut self.starts[self.points[vertex as usize] as usize];
            *start -= 1;
            self.corners[*start as usize] = Corner(corner);
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = &[Corner]> {
        self.starts.windows(2).map(|ends| &self.corners[ends[0] as usize..ends[1] as usize])
    }

    /// The points of a corner's face in their order, starting with the corner's own.
    pub fn points(&self, corner: Corner, faces: &[Face]) -> [u32; 3] {
        corner.vertices(faces).map(|vertex| self.points[vertex as usize])
    }

    /// Calls `visit` for each edge that exactly two faces share, with their corners at one end of
    /// it, and whether they run along it in opposite directions, as well-wound neighbours do.
    pub fn shared_edges(&self, faces: &[Face], mut visit: impl FnMut([Corner; 2], bool)) {
        let mut edges = Vec::new();
        for fan in self.iter() {
            edges.clear();
            for &corner in fan {
                let [point, next, previous] = self.points(corner, faces);
                let both = [(next, corner, true), (previous, corner, false)];
                edges.extend(both.into_iter().filter(|edge| edge.0 > point));
            }
            edges.sort_unstable();
            for sharers in edges.chunk_by(|a, b| a.0 == b.0) {
                if let [a, b] = sharers {
                    visit([a.1, b.1], a.2 != b.2);
                }
            }
        }
    }
}
