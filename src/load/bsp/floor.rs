//! The floor that a player would land on.

use std::ops::Range;

use glam::{Vec2, Vec3};

use super::lumps::Bsp;
use crate::scene::{Error, Mesh};

/// Half the width of a player, who can stand on an edge or over a gap.
const HALF_WIDTH: f32 = 15.0;

/// The brushes hold the floors that are not drawn, and the meshes those that are curved or move.
pub(super) struct Floors<'a> {
    bsp: &'a Bsp<'a>,
    brushes: Vec<Range<usize>>,
    meshes: &'a [&'a Mesh],
}

impl<'a> Floors<'a> {
    pub fn new(bsp: &'a Bsp, meshes: &'a [&'a Mesh]) -> Result<Self, Error> {
        Ok(Self { bsp, brushes: bsp.floor_brushes()?, meshes })
    }

    /// How many planes and triangles one search goes through.
    pub fn cost(&self) -> u64 {
        let triangles = self.meshes.iter().map(|mesh| mesh.triangles.len() as u64);
        triangles.chain(self.brushes.iter().map(|sides| 1 + sides.len() as u64)).sum()
    }

    /// The height of the highest floor that is not above `point`.
    pub fn below(&self, point: Vec3) -> Option<f32> {
        let tops =
            self.brushes.iter().filter_map(|sides| self.top_of(sides.clone(), point.truncate()));
        let triangles = self.meshes.iter().flat_map(|mesh| {
            mesh.triangles.iter().map(|corners| corners.map(|it| mesh.positions[it as usize]))
        });
        let heights = triangles.filter_map(|corners| height_on(corners, point.truncate()));
        tops.chain(heights)
            .filter(|&height| height.is_finite() && height <= point.z)
            .reduce(f32::max)
    }

    /// The height at which a player over `at` rests on a brush.
    fn top_of(&self, sides: Range<usize>, at: Vec2) -> Option<f32> {
        let (mut bottom, mut top) = (f32::NEG_INFINITY, f32::INFINITY);
        for (normal, distance) in sides.map(|side| self.bsp.plane(side)) {
            let level = normal.truncate();
            let room = distance + HALF_WIDTH * level.abs().element_sum() - level.dot(at);
            if normal.z > 0.0 {
                top = top.min(room / normal.z);
            } else if normal.z < 0.0 {
                bottom = bottom.max(room / normal.z);
            } else if room <= 0.0 {
                return None;
            }
        }
        (bottom <= top).then_some(top)
    }
}

fn height_on(corners: [Vec3; 3], at: Vec2) -> Option<f32> {
    let [a, b, c] = corners.map(|corner| corner.truncate() - at);
    let weights = Vec3::new(b.perp_dot(c), c.perp_dot(a), a.perp_dot(b));
    let is_inside = weights.min_element() >= 0.0 || weights.max_element() <= 0.0;
    is_inside.then(|| weights.dot(corners.map(|corner| corner.z).into()) / weights.element_sum())
}
