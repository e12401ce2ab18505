//! Which corners meet at each point.

use rayon::prelude::*;

use super::{Face, Soup};
use crate::scene::distinct::{self, bits};

/// How many points a core takes at a time.
const RUN: usize = 1024;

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
    /// Whether each point is one of the [`Points::Tangled`].
    tangled: Vec<bool>,
}

/// Which points' fans to visit.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Points {
    All,
    /// All but those whose faces lie side by side, wound alike, and take four or more to go round.
    /// Only these can be on a doubled face, or on an edge where the winding changes.
    Tangled,
}

impl Fans {
    pub fn new(soup: &Soup) -> Self {
        let (points, count) = distinct::numbers(&soup.positions, |&position| bits(position));
        let starts = vec![0; count + 1];
        let mut fans = Self { points, starts, corners: Vec::new(), tangled: Vec::new() };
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
        let points = (0..self.starts.len() - 1).into_par_iter().with_min_len(RUN);
        self.tangled = points.map(|point| self.is_tangled(self.fan(point), &soup.faces)).collect();
    }

    fn is_tangled(&self, fan: &[Corner], faces: &[Face]) -> bool {
        // The test is quadratic, and to call a fan tangled is always safe.
        const MOST: usize = 16;
        if fan.len() > MOST {
            return true;
        }
        let (mut nexts, mut previouses) = ([0; MOST], [0; MOST]);
        for (at, &corner) in fan.iter().enumerate() {
            [_, nexts[at], previouses[at]] = self.points(corner, faces);
        }
        // Which face follows each around the point. At a border it is `MOST`, which follows itself.
        let mut after = [MOST; MOST + 1];
        for a in 0..fan.len() {
            for b in 0..a {
                if nexts[a] == nexts[b] || previouses[a] == previouses[b] {
                    return true;
                }
                after[a] = if previouses[a] == nexts[b] { b } else { after[a] };
                after[b] = if previouses[b] == nexts[a] { a } else { after[b] };
            }
        }
        (0..fan.len()).any(|at| after[after[at]] == at || after[after[after[at]]] == at)
    }

    fn fan(&self, point: usize) -> &[Corner] {
        &self.corners[self.starts[point] as usize..self.starts[point + 1] as usize]
    }

    /// Runs `work` on runs of fans, on all cores, and hands the results to `take` in their order.
    /// Only a few runs' results are held at a time.
    pub fn in_runs<T: Send>(
        &self,
        points: Points,
        work: impl Fn(&mut dyn Iterator<Item = &[Corner]>) -> T + Sync,
        mut take: impl FnMut(T),
    ) {
        let count = self.starts.len() - 1;
        let run = |&first: &usize| {
            let wanted = |&point: &usize| points == Points::All || self.tangled[point];
            work(&mut (first..count.min(first + RUN)).filter(wanted).map(|point| self.fan(point)))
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
        points: Points,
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
        self.in_runs(points, work, |verdicts| verdicts.into_iter().for_each(&mut take));
    }
}
