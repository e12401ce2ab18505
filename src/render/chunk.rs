//! Surfaces cut into compact pieces, each of which is culled, ordered and given its screen's scale.

use glam::{Vec2, Vec3};
use rayon::prelude::*;

use crate::backend::{Mesh, Primitive};
use crate::prepare::Surface;
use crate::scene::Bounds;

/// So that indices fit in 16 bits, whatever the triangles share.
const MOST_TRIANGLES: usize = 0xFFFF / 3;
/// Fewer than this are not worth another draw.
const FEWEST_TRIANGLES: usize = 400;
/// A chunk should be no longer than this share of the scene's diagonal.
const LONGEST: f32 = 0.2;

#[derive(Debug)]
pub(super) struct Chunk {
    /// Which of the surface's vertices it has.
    pub(super) vertices: Vec<u32>,
    /// Its triangles, as places in that list.
    pub(super) indices: Vec<u16>,
    pub(super) bounds: Bounds,
    /// The screen coordinates of one of its vertices.
    pub(super) screen_origin: Vec2,
}

impl Chunk {
    pub(super) fn split(surface: &Surface, scene_size: f32) -> Vec<Chunk> {
        let (positions, triangles) = (surface.mesh.positions(), surface.mesh.triangles());
        let middle =
            |corners: &[u32; 3]| corners.iter().map(|&i| positions[i as usize]).sum::<Vec3>() / 3.0;
        let mut order: Vec<(Vec3, u32)> =
            triangles.par_iter().map(middle).zip(0..triangles.len() as u32).collect();
        let chunk = |places: &mut Vec<u16>, group: &mut [(Vec3, u32)]| {
            // The surface's own order suits a vertex cache.
            group.sort_unstable_by_key(|&(_, triangle)| triangle);
            let corners = group.iter().flat_map(|&(_, triangle)| triangles[triangle as usize]);
            Chunk::new(surface, corners, places)
        };
        let groups = groups(&mut order, LONGEST * scene_size).into_par_iter();
        groups.map_init(|| vec![u16::MAX; positions.len()], chunk).collect()
    }

    /// `places` is scratch with one unused place for each of the surface's vertices.
    fn new(surface: &Surface, corners: impl Iterator<Item = u32>, places: &mut [u16]) -> Self {
        let mut vertices = Vec::new();
        let place = |vertex: u32| {
            let place = &mut places[vertex as usize];
            if *place == u16::MAX {
                *place = vertices.len() as u16;
                vertices.push(vertex);
            }
            *place
        };
        let indices = corners.map(place).collect();
        vertices.iter().for_each(|&vertex| places[vertex as usize] = u16::MAX);
        let bounds =
            vertices.iter().map(|&vertex| surface.mesh.positions()[vertex as usize]).collect();
        let screen_origin =
            vertices.first().map_or(Vec2::ZERO, |&vertex| surface.screen_coords[vertex as usize]);
        Self { vertices, indices, bounds, screen_origin }
    }

    /// The chunk's share of a surface's attribute.
    pub(super) fn gather<T: Copy>(&self, values: &[T]) -> Vec<T> {
        self.vertices.iter().map(|&vertex| values[vertex as usize]).collect()
    }

    /// Its triangles, given the surface's positions.
    pub(super) fn mesh(&self, positions: &[Vec3]) -> Mesh {
        let indices = Vec::from_iter(self.indices.iter().map(|&index| u32::from(index)));
        Mesh::new(Primitive::Triangles, &self.gather(positions)).indices(&indices)
    }
}

/// Halves triangles, given by their middles and numbers, until each group would make a chunk.
fn groups(all: &mut [(Vec3, u32)], longest: f32) -> Vec<&mut [(Vec3, u32)]> {
    let bounds: Bounds = all.iter().map(|&(middle, _)| middle).collect();
    let size = bounds.max - bounds.min;
    let long = size.max_element() > longest && all.len() > 2 * FEWEST_TRIANGLES;
    if !long && all.len() <= MOST_TRIANGLES {
        return vec![all];
    }
    let (axis, half) = (size.max_position(), all.len() / 2);
    all.select_nth_unstable_by(half, |a, b| a.0[axis].total_cmp(&b.0[axis]));
    let (low, high) = all.split_at_mut(half);
    let (mut first, second) = rayon::join(|| groups(high, longest), || groups(low, longest));
    first.extend(second);
    first
}
