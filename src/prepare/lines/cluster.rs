//! Edges or faces in small groups that a frame can skip at once.

use glam::{Vec3, Vec4, Vec4Swizzles};
use rayon::prelude::*;

use crate::prepare::weld::z_order;
use crate::scene::Bounds;

const ITEMS: usize = 32;

#[derive(Clone, Debug)]
pub(super) struct Clusters<T> {
    pub items: Vec<T>,
    clusters: Vec<Cluster>,
}

/// An item's corners, and its unit normals there. They are zero if the way that it faces does not matter.
pub(super) struct Extent {
    pub points: [Vec3; 3],
    pub normals: [Vec3; 3],
}

/// A ball around some items, and a cone around their normals.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cluster {
    pub center: Vec3,
    pub radius: f32,
    axis: Vec3,
    /// The greatest distance from the axis to one of the unit normals.
    spread: f32,
}

impl<T: Copy + Send + Sync> Clusters<T> {
    /// Groups items by the way that they face, and then by place.
    pub fn new(items: &[T], extent: impl Fn(&T) -> Extent + Sync) -> Self {
        let key = |(index, item): (usize, &T)| {
            let Extent { points, normals } = extent(item);
            let way = (normals[0] * 2.0 + 2.5).as_uvec3();
            // The key is the direction (7 bits), then the Morton code (25), then the index (32).
            let way = (way.x * 25 + way.y * 5 + way.z) << 25;
            u64::from(way | z_order(points[0]) >> 5) << 32 | index as u64
        };
        let mut order: Vec<u64> = items.par_iter().enumerate().map(key).collect();
        order.par_sort_unstable();
        let items: Vec<T> = order.into_par_iter().map(|key| items[key as u32 as usize]).collect();
        let enclose = |items: &[T]| {
            let bounds: Bounds = items.iter().flat_map(|item| extent(item).points).collect();
            let normals = || items.iter().flat_map(|item| extent(item).normals);
            let axis = normals().sum::<Vec3>().normalize_or_zero();
            let spread = normals().map(|normal| normal.distance_squared(axis)).fold(0.0, f32::max);
            Cluster {
                center: bounds.center(),
                radius: bounds.diagonal() / 2.0,
                axis,
                spread: spread.sqrt(),
            }
        };
        Self { clusters: items.par_chunks(ITEMS).map(enclose).collect(), items }
    }

    pub fn iter(&self) -> impl Iterator<Item = (&Cluster, &[T])> {
        self.clusters.iter().zip(self.items.chunks(ITEMS))
    }
}

impl Cluster {
    /// False if all its normals are turned toward the homogeneous point `eye`, or all away.
    pub fn may_hold_contour(&self, eye: Vec4) -> bool {
        let toward = eye.xyz() - self.center * eye.w;
        self.axis.dot(toward).abs() <= self.spread * toward.length() + self.radius * eye.w
    }
}
