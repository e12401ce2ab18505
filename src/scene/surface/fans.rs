//! Which corners meet at each point.

use glam::Vec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{Face, Soup};

/// A position as a key. Adding zero turns -0 into 0.
pub(super) fn bits(position: Vec3) -> [u32; 3] {
    let Vec3 { x, y, z } = position + Vec3::ZERO;
    [x.to_bits(), y.to_bits(), z.to_bits()]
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
        let [a, b, c] = faces[self.face()].vertices;
        [[a, b, c], [b, c, a], [c, a, b]][self.slot()]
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

    fn fan(&self, point: usize) -> &[Corner] {
        &self.corners[self.starts[point] as usize..self.starts[point + 1] as usize]
    }

    /// Runs `work` on runs of fans, on all cores, and hands the results to `take` in their order.
    /// Only a few runs' results are held at a time.
    pub fn in_runs<T: Send>(
        &self,
        work: impl Fn(&mut dyn Iterator<Item = &[Corner]>) -> T + Sync,
        mut take: impl FnMut(T),
    ) {
        const RUN: usize = 1024;
        let count = self.starts.len() - 1;
        let run = |&first: &usize| {
            work(&mut (first..count.min(first + RUN)).map(|point| self.fan(point)))
        };
        for firsts in (0..count).step_by(RUN).collect::<Vec<_>>().chunks(64) {
            firsts.par_iter().map(run).collect::<Vec<_>>().into_iter().for_each(&mut take);
        }
    }

    /// Whether an edge runs between two points.
    pub fn are_joined(&self, a: u32, b: u32, faces: &[Face]) -> bool {
        let [first, second] = [a, b].map(|point| self.fan(point as usize));
        let (fan, other) = if first.len() < second.len() { (first, b) } else { (second, a) };
        fan.iter().any(|&corner| self.points(corner, faces).contains(&other))
    }

    /// The points of a corner's face in their order, starting with the corner's own.
    pub fn points(&self, corner: Corner, faces: &[Face]) -> [u32; 3] {
        let [a, b, c] = corner.vertices(faces);
        [self.points[a as usize], self.points[b as usize], self.points[c as usize]]
    }

    /// Shows `judge` each edge that exactly two faces share: their corners at one end of it, and
    /// whether they run along it in opposite directions, as well-wound neighbours do. What it
    /// returns goes to `take`, in the order of the points.
    pub fn shared_edges<T: Send>(
        &self,
        faces: &[Face],
        judge: impl Fn([Corner; 2], bool) -> Option<T> + Sync,
        mut take: impl FnMut(T),
    ) {
        let work = |fans: &mut dyn Iterator<Item = &[Corner]>| {
            let (mut edges, mut verdicts) = (Vec::new(), Vec::new());
            for fan in fans {
                edges.clear();
                for &corner in fan {
                    let [point, next, previous] = self.points(corner, faces);
                    edges.extend((next > point).then_some((next, corner, true)));
                    edges.extend((previous > point).then_some((previous, corner, false)));
                }
                edges.sort_unstable();
                for sharers in edges.chunk_by(|a, b| a.0 == b.0) {
                    if let [a, b] = sharers {
                        verdicts.extend(judge([a.1, b.1], a.2 != b.2));
                    }
                }
            }
            verdicts
        };
        self.in_runs(work, |verdicts| verdicts.into_iter().for_each(&mut take));
    }
}
