//! A tree of boxes around the faces, walked four boxes and four faces at a time.
//!
//! obvhs builds it with two children a node. Its own walks test one box and one face at a time, and
//! rays are the largest part of the wait for a first picture.

use glam::{Vec3, Vec4};
use obvhs::BvhBuildParams;
use obvhs::aabb::Aabb;
use obvhs::bvh2::Bvh2;
use obvhs::bvh2::reinsertion::ReinsertionOptimizer;
use obvhs::ploc::PlocBuilder;
use rayon::prelude::*;

use super::weld::{Welded, z_order};

/// Past this many faces, neighbours share a box: the tree would cost more than all the rays.
const BOXES: usize = 100_000;
/// What a box is larger by than its faces, so that a flat one has an inside.
const SLACK: f32 = 1e-6;
/// Marks a child that is a leaf.
const LEAF: u32 = 1 << 31;
/// A lane of a leaf that has no face.
const NONE: u32 = u32::MAX;

/// Four vectors, as their x, y and z.
type Wide = [Vec4; 3];

pub(super) struct Tree {
    /// The root is the first.
    nodes: Vec<Node>,
    leaves: Vec<Leaf>,
    /// The most children that a walk can have waiting.
    backlog: usize,
}

#[derive(Clone, Copy)]
struct Node {
    /// The low and the high corners of its children's boxes. An absent child's is inside out.
    bounds: [Wide; 2],
    children: [u32; 4],
}

struct Leaf {
    corner: Wide,
    sides: [Wide; 2],
    faces: [u32; 4],
}

#[derive(Clone, Copy)]
pub(super) struct Hit {
    pub face: usize,
    pub distance: f32,
    pub weights: Vec3,
    /// The leaf that holds the face.
    pub leaf: u32,
}

pub(super) struct Ray {
    origin: Wide,
    direction: Wide,
    reach: f32,
}

impl Ray {
    /// `None` if it goes nowhere.
    pub fn new(origin: Vec3, direction: Vec3, reach: f32) -> Option<Self> {
        let valid = origin.is_finite() && direction.is_finite() && reach > 0.0;
        valid.then(|| Self { origin: splat(origin), direction: splat(direction), reach })
    }
}

impl Tree {
    pub fn new(welded: &Welded) -> Self {
        let key = |face| (z_order(welded.corners(face).iter().sum::<Vec3>() / 3.0), face as u32);
        let mut sorted: Vec<_> = (0..welded.faces.len()).into_par_iter().map(key).collect();
        sorted.par_sort_unstable();

        let bundle = sorted.len().div_ceil(BOXES).clamp(1, 4);
        let enclose = |faces: &[(u32, u32)]| {
            let mut aabb = Aabb::empty();
            for corner in faces.iter().flat_map(|&(_, face)| welded.corners(face as usize)) {
                aabb.extend(corner.into());
            }
            Aabb::new(aabb.min - SLACK, aabb.max + SLACK)
        };
        let quality = match bundle {
            1 => BvhBuildParams::fast_build(),
            _ => BvhBuildParams::fastest_build(),
        };
        let binary =
            binary_tree(&sorted.par_chunks(bundle).map(enclose).collect::<Vec<_>>(), quality);
        let (nodes, bundles, depth) = widen(&binary, 4 / bundle);
        drop(binary);
        let leaf = |bundles: [u32; 4]| {
            let own = bundles.into_iter().filter(|&index| index != NONE);
            let faces = own.flat_map(|index| sorted[index as usize * bundle..].iter().take(bundle));
            Leaf::new(welded, faces.map(|&(_, face)| face))
        };
        Self { nodes, leaves: bundles.into_par_iter().map(leaf).collect(), backlog: 3 * depth + 2 }
    }

    /// Shows `meet` the faces that the ray passes through, in no order. It returns how far the ray
    /// now reaches if that has changed, and 0 to end the walk.
    #[inline]
    pub fn trace(&self, mut ray: Ray, mut meet: impl FnMut(Hit) -> Option<f32>) {
        let origin = ray.origin;
        let inverse = ray.direction.map(|axis| Vec4::splat(axis.x.recip().clamp(-1e20, 1e20)));
        let nearer = inverse.map(|axis| usize::from(axis.x < 0.0));
        let reach = std::cell::Cell::new(ray.reach);
        let enters = |bounds: &[Wide; 2]| {
            let at = |side: usize, axis: usize| {
                (bounds[side ^ nearer[axis]][axis] - origin[axis]) * inverse[axis]
            };
            let from = at(0, 0).max(at(0, 1)).max(at(0, 2).max(Vec4::ZERO));
            let to = at(1, 0).min(at(1, 1)).min(at(1, 2).min(Vec4::splat(reach.get())));
            from.cmple(to).bitmask()
        };
        self.walk(enters, |leaf| {
            self.trace_leaf(leaf, &mut ray, &mut meet);
            reach.set(ray.reach);
            ray.reach > 0.0
        });
    }

    /// The same for the faces of one leaf, by Möller and Trumbore's test. It is a little generous, so
    /// that no ray slips between two faces.
    #[inline(always)]
    pub fn trace_leaf(&self, leaf: u32, ray: &mut Ray, mut meet: impl FnMut(Hit) -> Option<f32>) {
        let Leaf { corner, sides: [ab, ac], faces } = &self.leaves[leaf as usize];
        let offset = [0, 1, 2].map(|axis| ray.origin[axis] - corner[axis]);
        let (p, q) = (cross(&ray.direction, ac), cross(&offset, ab));
        let scale = dot(ab, &p).recip();
        let (u, v) = (dot(&offset, &p) * scale, dot(&ray.direction, &q) * scale);
        let distance = dot(ac, &q) * scale;
        let inside = u.min(v).cmpge(Vec4::splat(-1e-5)) & (u + v).cmple(Vec4::splat(1.00001));
        let within = distance.cmpgt(Vec4::ZERO) & distance.cmplt(Vec4::splat(ray.reach));
        for lane in lanes((inside & within).bitmask()) {
            if distance[lane] < ray.reach {
                let weights = Vec3::new(1.0 - u[lane] - v[lane], u[lane], v[lane]);
                let face = faces[lane] as usize;
                let hit = Hit { face, distance: distance[lane], weights, leaf };
                ray.reach = meet(hit).unwrap_or(ray.reach);
            }
        }
    }

    /// Visits the faces whose boxes overlap this one, until `visit` returns false.
    pub fn overlapping(&self, low: Vec3, high: Vec3, mut visit: impl FnMut(usize) -> bool) {
        let (low, high) = (splat(low - SLACK), splat(high + SLACK));
        let overlaps = |[from, to]: &[Wide; 2]| {
            let along = |axis: usize| from[axis].cmple(high[axis]) & to[axis].cmpge(low[axis]);
            (along(0) & along(1) & along(2)).bitmask()
        };
        self.walk(overlaps, |leaf| {
            let Leaf { corner, sides: [ab, ac], faces } = &self.leaves[leaf as usize];
            let bounds = [Vec4::min, Vec4::max].map(|pick| {
                [0, 1, 2].map(|axis| corner[axis] + pick(pick(ab[axis], ac[axis]), Vec4::ZERO))
            });
            let own = lanes(overlaps(&bounds)).map(|lane| faces[lane]);
            own.filter(|&face| face != NONE).all(|face| visit(face as usize))
        });
    }

    /// `enters` gives a bit for each box to go into. The walk ends when `visit` returns false.
    #[inline(always)]
    fn walk(&self, enters: impl Fn(&[Wide; 2]) -> u32, mut visit: impl FnMut(u32) -> bool) {
        let (mut usual, mut deep) = ([0_u32; 64], Vec::new());
        let waiting: &mut [u32] = if self.backlog <= usual.len() {
            &mut usual
        } else {
            deep.resize(self.backlog, 0);
            &mut deep
        };
        let mut count = 1;
        while count > 0 {
            count -= 1;
            let next = waiting[count];
            if next & LEAF == 0 {
                let Node { bounds, children } = &self.nodes[next as usize];
                let entered = enters(bounds);
                // With no branch, since which boxes a ray enters cannot be predicted.
                for (lane, &child) in children.iter().enumerate() {
                    waiting[count] = child;
                    count += (entered >> lane & 1) as usize;
                }
            } else if !visit(next ^ LEAF) {
                return;
            }
        }
    }
}

/// A tree with one box in each leaf. obvhs's function for these steps reads the clock, which wasm lacks.
fn binary_tree(boxes: &[Aabb], quality: BvhBuildParams) -> Bvh2 {
    let mut tree = PlocBuilder::with_capacity(boxes.len()).build(
        quality.ploc_search_distance,
        boxes,
        (0..boxes.len() as u32).collect(),
        quality.sort_precision,
        quality.search_depth_threshold,
    );
    let (mut optimizer, share) = (ReinsertionOptimizer::default(), quality.reinsertion_batch_ratio);
    optimizer.run(&mut tree, share, None);
    optimizer.run(
        &mut tree,
        share * quality.post_collapse_reinsertion_batch_ratio_multiplier,
        None,
    );
    tree
}

/// The nodes, the up to `room` boxes of each leaf, and the depth.
fn widen(binary: &Bvh2, room: usize) -> (Vec<Node>, Vec<[u32; 4]>, usize) {
    let node = |index: u32| &binary.nodes[index as usize];
    let halves = |index: u32| [0, 1].map(|step| node(index).first_index + step);
    // Parents come before their children here, so the reverse order counts from the leaves up.
    let mut order = Vec::from_iter((!binary.nodes.is_empty()).then_some(0));
    let mut next = 0;
    while let Some(&index) = order.get(next) {
        order.extend(halves(index).into_iter().filter(|_| !node(index).is_leaf()));
        next += 1;
    }
    let mut sizes = vec![1; binary.nodes.len()];
    for &index in order.iter().rev().filter(|&&index| !node(index).is_leaf()) {
        sizes[index as usize] = halves(index).map(|half| sizes[half as usize]).iter().sum();
    }
    // The node, with the largest of its parts halved until there are four, or none has over `most`.
    let open = |index: u32, most: usize| {
        let (mut parts, mut count) = ([index; 4], 1);
        let area = |part: u32| node(part).aabb().half_area();
        while count < 4
            && let Some(widest) = (0..count)
                .filter(|&lane| sizes[parts[lane] as usize] > most)
                .max_by(|&a, &b| area(parts[a]).total_cmp(&area(parts[b])))
        {
            [parts[widest], parts[count]] = halves(parts[widest]);
            count += 1;
        }
        parts.into_iter().take(count).enumerate()
    };

    let empty = Node { bounds: [[Vec4::MAX; 3], [Vec4::MIN; 3]], children: [0; 4] };
    let (mut nodes, mut leaves, mut deepest) = (vec![empty], Vec::new(), 1);
    let mut pending = Vec::from_iter(order.first().map(|&root| (root, 0, 1)));
    while let Some((index, own, depth)) = pending.pop() {
        deepest = deepest.max(depth);
        for (lane, part) in open(index, room) {
            let Aabb { min, max } = *node(part).aabb();
            for (wide, corner) in nodes[own].bounds.iter_mut().zip([min, max]) {
                (0..3).for_each(|axis| wide[axis][lane] = corner[axis]);
            }
            nodes[own].children[lane] = if sizes[part as usize] > room {
                pending.push((part, nodes.len(), depth + 1));
                nodes.push(empty);
                nodes.len() as u32 - 1
            } else {
                let mut boxes = [NONE; 4];
                for (lane, single) in open(part, 1) {
                    boxes[lane] = binary.primitive_indices[node(single).first_index as usize];
                }
                leaves.push(boxes);
                (leaves.len() as u32 - 1) | LEAF
            };
        }
    }
    (nodes, leaves, deepest)
}

impl Leaf {
    /// A lane that is left over has no area, so no ray meets it.
    fn new(welded: &Welded, faces: impl Iterator<Item = u32>) -> Self {
        let zero = splat(Vec3::ZERO);
        let mut leaf = Self { corner: zero, sides: [zero; 2], faces: [NONE; 4] };
        for (lane, face) in faces.enumerate() {
            let [a, b, c] = welded.corners(face as usize);
            let [ab, ac] = &mut leaf.sides;
            for (wide, vector) in [(&mut leaf.corner, a), (ab, b - a), (ac, c - a)] {
                (0..3).for_each(|axis| wide[axis][lane] = vector[axis]);
            }
            leaf.faces[lane] = face;
        }
        leaf
    }
}

#[inline(always)]
fn splat(vector: Vec3) -> Wide {
    [Vec4::splat(vector.x), Vec4::splat(vector.y), Vec4::splat(vector.z)]
}

#[inline(always)]
fn dot(a: &Wide, b: &Wide) -> Vec4 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

#[inline(always)]
fn cross(a: &Wide, b: &Wide) -> Wide {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

/// The places of the bits that are set.
#[inline(always)]
fn lanes(mut mask: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (mask != 0).then_some(mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        lane
    })
}
