//! Edges in small groups that a frame can skip at once.

use glam::{Vec3, Vec4, Vec4Swizzles};
use rayon::prelude::*;

use super::Edge;
use crate::prepare::weld::z_order;
use crate::scene::Bounds;

const EDGES: usize = 32;

#[derive(Clone, Debug)]
pub(super) struct Clusters {
    pub edges: Vec<Edge>,
    clusters: Vec<Cluster>,
}

/// A ball around some edges, and a cone around their faces' normals.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cluster {
    pub center: Vec3,
    pub radius: f32,
    axis: Vec3,
    /// The greatest distance from the axis to one of the unit normals.
    spread: f32,
}

impl Clusters {
    /// Groups the edges of `sources` by place, and first by the way that they face if `by_normal`.
    /// `edge` runs twice for each source, which saves holding an unsorted copy of a large scan.
    pub fn new<T: Copy + Sync>(
        sources: &[T],
        edge: impl Fn(T) -> Edge + Sync,
        points: &[Vec3],
        by_normal: bool,
    ) -> Self {
        let steps = if by_normal { 2.0 } else { 0.0 };
        let key = |(index, &source): (usize, &T)| {
            let edge = edge(source);
            let way = (normals(&edge, points)[0] * steps + 2.5).as_uvec3();
            // The key is the direction (7 bits), then the Morton code (25), then the index (32).
            let way = (way.x * 25 + way.y * 5 + way.z) << 25;
            u64::from(way | z_order(points[edge.ends[0] as usize]) >> 5) << 32 | index as u64
        };
        let mut order: Vec<u64> = sources.par_iter().enumerate().map(key).collect();
        order.par_sort_unstable();
        let edges: Vec<Edge> =
            order.into_par_iter().map(|key| edge(sources[key as u32 as usize])).collect();
        let enclose = |edges: &[Edge]| {
            let ends = edges.iter().flat_map(|edge| edge.ends).map(|end| points[end as usize]);
            let bounds: Bounds = ends.collect();
            let mut all = [[Vec3::ZERO; 2]; EDGES];
            all.iter_mut().zip(edges).for_each(|(pair, edge)| *pair = normals(edge, points));
            let all = all[..edges.len()].as_flattened();
            let axis = all.iter().sum::<Vec3>().normalize_or_zero();
            let spread = all.iter().map(|normal| normal.distance_squared(axis)).fold(0.0, f32::max);
            Cluster {
                center: bounds.center(),
                radius: bounds.diagonal() / 2.0,
                axis,
                spread: spread.sqrt(),
            }
        };
        Self { clusters: edges.par_chunks(EDGES).map(enclose).collect(), edges }
    }

    pub fn iter(&self) -> impl Iterator<Item = (&Cluster, &[Edge])> {
        self.clusters.iter().zip(self.edges.chunks(EDGES))
    }
}

impl Cluster {
    /// False if all its faces are turned toward the homogeneous point `eye`, or all away.
    pub fn may_hold_silhouette(&self, eye: Vec4) -> bool {
        let toward = eye.xyz() - self.center * eye.w;
        self.axis.dot(toward).abs() <= self.spread * toward.length() + self.radius * eye.w
    }
}

fn normals(edge: &Edge, points: &[Vec3]) -> [Vec3; 2] {
    let point = |index: u32| points[index as usize];
    let (a, b) = (point(edge.ends[0]), point(edge.ends[1]));
    let (c, d) = (point(edge.wings[0]), point(edge.wings[1]));
    [(b - a).cross(c - a).normalize_or_zero(), (d - a).cross(b - a).normalize_or_zero()]
}
