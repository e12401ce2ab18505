//! The loops of a surface round which a coordinate need not come back to its value: round a handle, a
//! hole, or a pole of the field. It jumps at a cut across each, by one amount all along the cut.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::coarse::CoarseMesh;

/// Each costs one more solution. Round any others, a coordinate does not jump.
const MOST_LOOPS: usize = 48;

/// An edge's number, and -1 if it is followed from its higher node to its lower.
type Side = (usize, f32);

pub(super) struct Loops {
    edges: FxHashMap<[usize; 2], usize>,
    /// For each triangle, the sides that leave its corners.
    sides: Vec<[Side; 3]>,
    /// For each loop, the edge whose jump is free.
    free: Vec<usize>,
    /// Triangles whose jumps must sum to 0, each with the side that is left to make them.
    steps: Vec<(usize, usize)>,
}

/// The jump along each edge.
pub(super) struct Jumps<'a>(&'a Loops, Vec<f32>);

impl Loops {
    /// No jump is needed along a spanning tree, and two sides of a triangle decide the third. Where that
    /// leaves nothing to decide, there is a loop. The triangles that are `poles` decide nothing.
    pub fn new(mesh: &CoarseMesh, poles: &[bool]) -> Self {
        let (mut edges, mut users) = (FxHashMap::default(), Vec::<Vec<usize>>::new());
        let mut sides = Vec::with_capacity(mesh.triangles.len());
        for (index, triangle) in mesh.triangles.iter().enumerate() {
            sides.push([0, 1, 2].map(|slot| {
                let (a, b) = (triangle.nodes[slot], triangle.nodes[(slot + 1) % 3]);
                let edge = *edges.entry([a.min(b), a.max(b)]).or_insert(users.len());
                users.resize(users.len().max(edge + 1), Vec::new());
                users[edge].extend((!poles[index]).then_some(index));
                (edge, if a < b { 1.0 } else { -1.0 })
            }));
        }
        let (mut known, mut reached) = (vec![false; users.len()], vec![false; mesh.nodes.len()]);
        for root in 0..mesh.nodes.len() {
            let mut queue =
                VecDeque::from_iter((!std::mem::replace(&mut reached[root], true)).then_some(root));
            while let Some(node) = queue.pop_front() {
                for &next in &mesh.neighbours[node] {
                    if !std::mem::replace(&mut reached[next], true) {
                        known[edges[&[node.min(next), node.max(next)]]] = true;
                        queue.push_back(next);
                    }
                }
            }
        }

        let (mut free, mut steps) = (Vec::new(), Vec::new());
        let mut waiting = Vec::from_iter((0..sides.len()).filter(|&index| !poles[index]));
        for edge in 0..=users.len() {
            while let Some(triangle) = waiting.pop() {
                let mut open = (0..3).filter(|&slot| !known[sides[triangle][slot].0]);
                if let (Some(slot), None) = (open.next(), open.next()) {
                    known[sides[triangle][slot].0] = true;
                    steps.push((triangle, slot));
                    waiting.extend(&users[sides[triangle][slot].0]);
                }
            }
            if known.get(edge) == Some(&false) {
                known[edge] = true;
                free.push(edge);
                waiting.extend(&users[edge]);
            }
        }
        free.truncate(MOST_LOOPS);
        Self { edges, sides, free, steps }
    }

    pub fn count(&self) -> usize {
        self.free.len()
    }

    /// The jumps along all edges, given that round each loop.
    pub fn jumps(&self, round: impl Fn(usize) -> f32) -> Jumps<'_> {
        let mut jumps = vec![0.0; self.edges.len()];
        self.free.iter().enumerate().for_each(|(index, &edge)| jumps[edge] = round(index));
        for &(triangle, slot) in &self.steps {
            let sum: f32 =
                self.sides[triangle].iter().map(|&(edge, sign)| sign * jumps[edge]).sum();
            let (edge, sign) = self.sides[triangle][slot];
            jumps[edge] = -sign * sum;
        }
        Jumps(self, jumps)
    }
}

impl Jumps<'_> {
    /// What is added to the value at the node `to`, as seen from `from`.
    pub fn between(&self, from: usize, to: usize) -> f32 {
        let jump =
            self.0.edges.get(&[from.min(to), from.max(to)]).map_or(0.0, |&edge| self.1[edge]);
        if from < to { jump } else { -jump }
    }

    /// The same for each corner of a triangle, as seen from its first.
    pub fn in_triangle(&self, triangle: usize) -> [f32; 3] {
        let [first, _, last] = self.0.sides[triangle].map(|(edge, sign)| sign * self.1[edge]);
        [0.0, first, -last]
    }
}
