//! A curved patch as a mesh that is small enough to solve on. Each node stands for the wedges nearest it.

use glam::{Mat3, Vec3};
use rustc_hash::FxHashMap;

use crate::prepare::curvature::Wedges;
use crate::prepare::topology::Groups;
use crate::prepare::weld::Welded;
use crate::scene::Bounds;

/// About this many nodes show all the form that strokes can follow.
pub(super) const NODES: usize = 1500;
/// A wedge's normal is within this cosine of its node's, so that no node reaches round a thin limb.
const SAME_SIDE: f32 = 0.3;
const NONE: u32 = u32::MAX;

/// One patch's faces, with its wedges numbered from 0.
pub(super) struct Patch {
    pub points: Vec<Vec3>,
    normals: Vec<Vec3>,
    pub faces: Vec<[u32; 3]>,
}

impl Patch {
    pub fn new(faces: &[u32], wedges: &Wedges) -> Self {
        let (mut numbers, mut points, mut normals) = (FxHashMap::default(), Vec::new(), Vec::new());
        let mut number = |wedge: u32| {
            *numbers.entry(wedge).or_insert_with(|| {
                points.push(wedges.points[wedge as usize]);
                normals.push(wedges.normals[wedge as usize]);
                points.len() as u32 - 1
            })
        };
        let faces = faces.iter().map(|&face| wedges.of[face as usize].map(&mut number)).collect();
        Self { points, normals, faces }
    }

    /// Picks wedges no nearer to each other than `radius`, and gives each wedge's nearest.
    fn cells(&self, radius: f32, same_side: f32) -> (Vec<u32>, Vec<u32>) {
        let corners =
            Groups { of: self.faces.as_flattened().to_vec(), count: self.points.len() }.members();
        let (mut seeds, mut cell_of) = (Vec::new(), vec![NONE; self.points.len()]);
        let (mut squares, mut stack) = (vec![radius * radius; self.points.len()], Vec::new());
        for seed in 0..self.points.len() {
            if cell_of[seed] != NONE {
                continue;
            }
            (cell_of[seed], squares[seed]) = (seeds.len() as u32, 0.0);
            seeds.push(seed as u32);
            stack.push(seed);
            while let Some(wedge) = stack.pop() {
                for &corner in corners.get(wedge) {
                    let next = self.faces[corner as usize / 3][(corner as usize + 1) % 3] as usize;
                    let square = self.points[next].distance_squared(self.points[seed]);
                    if square < squares[next]
                        && self.normals[next].dot(self.normals[seed]) > same_side
                    {
                        (cell_of[next], squares[next]) = (cell_of[seed], square);
                        stack.push(next);
                    }
                }
            }
        }
        (seeds, cell_of)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Node {
    pub point: Vec3,
    pub normal: Vec3,
    pub area: f32,
    /// The sum of [`Wedges::bending`] over that area.
    pub bending: Mat3,
}

pub(super) struct Triangle {
    pub nodes: [usize; 3],
    pub normal: Vec3,
    pub area: f32,
    /// The gradient of what is 1 at each corner and 0 at the others.
    pub slopes: [Vec3; 3],
}

pub(super) struct CoarseMesh {
    /// In an order that keeps a Cholesky factor sparse.
    pub nodes: Vec<Node>,
    pub triangles: Vec<Triangle>,
    pub neighbours: Vec<Vec<usize>>,
    /// For each of the patch's wedges.
    pub node_of: Vec<u32>,
    /// No wedge is farther from its node. It is 0 if each is a node.
    pub radius: f32,
    pub area: f32,
}

impl CoarseMesh {
    /// `faces` are the patch's among the welded ones.
    pub fn new(patch: &Patch, faces: &[u32], area: f32, welded: &Welded, wedges: &Wedges) -> Self {
        let all = Vec::from_iter(0..patch.points.len() as u32);
        let (mut seeds, mut node_of, mut radius) = (all.clone(), all, 0.0_f32);
        let mut same_side = SAME_SIDE;
        while seeds.len() > 2 * NODES {
            // A crumpled surface needs larger cells, and more leeway.
            (radius, same_side) = match radius {
                0.0 => ((0.7 * area / NODES as f32).sqrt().max(1e-5), same_side),
                _ => (1.5 * radius, same_side - 0.4),
            };
            (seeds, node_of) = patch.cells(radius, same_side);
        }
        let cells = |face: &[u32; 3]| face.map(|wedge| node_of[wedge as usize] as usize);
        let corners = Vec::from_iter(
            patch.faces.iter().map(cells).filter(|[a, b, c]| a != b && b != c && c != a),
        );
        let points = Vec::from_iter(seeds.iter().map(|&seed| patch.points[seed as usize]));

        let mut order = Vec::from_iter(0..points.len());
        dissect(
            &mut order,
            &points,
            &neighbours(&corners, points.len()),
            &mut vec![false; points.len()],
        );
        let mut places = vec![0; order.len()];
        order.iter().enumerate().for_each(|(place, &node)| places[node] = place);
        node_of.iter_mut().for_each(|node| *node = places[*node as usize] as u32);
        let corners =
            Vec::from_iter(corners.into_iter().map(|nodes| nodes.map(|node| places[node])));

        let node = |&old: &usize| Node {
            point: points[old],
            normal: Vec3::ZERO,
            area: 0.0,
            bending: Mat3::ZERO,
        };
        let mut nodes = Vec::from_iter(order.iter().map(node));
        for (&face, own) in faces.iter().zip(&patch.faces) {
            let face = face as usize;
            let (third, bending) =
                (welded.area(face) / 3.0, wedges.bending(face, welded.normals[face]) / 3.0);
            for &wedge in own {
                let node = &mut nodes[node_of[wedge as usize] as usize];
                node.normal += third * patch.normals[wedge as usize];
                node.area += third;
                node.bending += bending;
            }
        }
        nodes.iter_mut().for_each(|node| node.normal = node.normal.normalize_or(Vec3::Y));
        let triangles = corners.iter().map(|&corners| Triangle::new(corners, &nodes)).collect();
        Self {
            neighbours: neighbours(&corners, nodes.len()),
            nodes,
            triangles,
            node_of,
            radius,
            area,
        }
    }
}

impl Triangle {
    fn new(corners: [usize; 3], nodes: &[Node]) -> Self {
        let [a, b, c] = corners.map(|node| nodes[node].point);
        let (normal, twice) = (b - a).cross(c - a).normalize_and_length();
        let sides = [c - b, a - c, b - a];
        // A sliver counts as a little wider than it is, or it would bind its corners with no limit.
        let twice = twice
            .max(1e-4 * sides.iter().map(|side| side.length_squared()).sum::<f32>())
            .max(1e-20);
        Self {
            nodes: corners,
            normal,
            area: twice / 2.0,
            slopes: sides.map(|side| normal.cross(side) / twice),
        }
    }

    /// The gradient of what has these values at its corners.
    pub fn gradient(&self, values: [f32; 3]) -> Vec3 {
        (values[1] - values[0]) * self.slopes[1] + (values[2] - values[0]) * self.slopes[2]
    }

    /// Its share of the matrix of a quadratic form in gradients.
    pub fn entries(&self, form: Mat3) -> impl Iterator<Item = (usize, usize, f64)> {
        // The first slope is made from the others, so that a constant has exactly no gradient.
        let (form, [_, b, c]) = (form.as_dmat3(), self.slopes.map(|slope| slope.as_dvec3()));
        let slopes = [-b - c, b, c];
        (0..9).map(move |at| {
            (self.nodes[at / 3], self.nodes[at % 3], slopes[at / 3].dot(form * slopes[at % 3]))
        })
    }
}

fn neighbours(triangles: &[[usize; 3]], count: usize) -> Vec<Vec<usize>> {
    let mut all = vec![Vec::new(); count];
    for &[a, b, c] in triangles {
        [(a, b, c), (b, c, a), (c, a, b)]
            .into_iter()
            .for_each(|(own, a, b)| all[own].extend([a, b]));
    }
    for own in &mut all {
        own.sort_unstable();
        own.dedup();
    }
    all
}

/// George's nested dissection: each half of the nodes, and last those that part the halves. `marks` is all false.
fn dissect(nodes: &mut [usize], points: &[Vec3], neighbours: &[Vec<usize>], marks: &mut [bool]) {
    if nodes.len() < 16 {
        return;
    }
    let bounds: Bounds = nodes.iter().map(|&node| points[node]).collect();
    let axis = (bounds.max - bounds.min).max_position();
    nodes.sort_by(|&a, &b| points[a][axis].total_cmp(&points[b][axis]));
    let (low, high) = nodes.split_at_mut(nodes.len() / 2);
    low.iter().for_each(|&node| marks[node] = true);
    let parts = |node: &usize| neighbours[*node].iter().any(|&other| marks[other]);
    high.sort_by_cached_key(parts);
    let apart = high.partition_point(|node| !parts(node));
    low.iter().for_each(|&node| marks[node] = false);
    dissect(low, points, neighbours, marks);
    dissect(&mut high[..apart], points, neighbours, marks);
}
