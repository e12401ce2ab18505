//! See-through triangles in order from back to front, whatever their materials.
//!
//! A side that faces out of its object is placed by its nearest corner, and one that faces in by its
//! farthest. Along any ray through a convex object the first is then in front of the second, however
//! large the triangles. Sorting by their middles would leave speckle along every edge.

use glam::{Vec3, Vec4};

use super::set::Contents;
use super::surface::VisibleChunk;
use crate::scene::Mesh;

/// Where materials interleave so finely that there would be more draws than this, triangles are only
/// sorted into so many slices, and within each of those by chunk.
const MOST_RUNS: usize = 1024;
const SLICES: usize = 48;

/// A triangle of the chunk at some place in the list of those in view.
#[derive(Clone, Copy)]
struct Triangle {
    depth: f32,
    chunk: u32,
    number: u32,
}

pub(super) struct DepthSort {
    /// For each surface, whether the fronts of its faces look inward, as those of a room do.
    inside_out: Vec<bool>,
    // These are kept from frame to frame only for their memory.
    triangles: Vec<Triangle>,
    ranks: Vec<u32>,
    indices: Vec<u32>,
}

impl DepthSort {
    pub fn new(set: &Contents) -> Self {
        let surfaces = set.prepared.surfaces.iter();
        let inside_out =
            surfaces.map(|it| it.behind.is_some() && is_inside_out(&set.originals[it.part]));
        Self {
            inside_out: inside_out.collect(),
            triangles: Vec::new(),
            ranks: Vec::new(),
            indices: Vec::new(),
        }
    }

    /// Calls `draw` with each run of triangles of one chunk, among those of `visible` that are `wanted`.
    /// `eye` is a position and 1 or a direction and 0, and `ahead` a direction, both in the meshes' space.
    pub fn for_each_run<E>(
        &mut self,
        set: &Contents,
        visible: &[VisibleChunk],
        (eye, ahead): (Vec4, Vec3),
        mut draw: impl FnMut(VisibleChunk, &[u32]) -> Result<(), E>,
    ) -> Result<(), E> {
        self.triangles.clear();
        for (place, it) in visible.iter().enumerate() {
            let (surface, chunk) =
                (&set.prepared.surfaces[it.surface], &set.chunks[it.surface][it.chunk]);
            for (number, corners) in chunk.indices.as_chunks::<3>().0.iter().enumerate() {
                let vertices = corners.map(|corner| chunk.vertices[usize::from(corner)] as usize);
                let [a, b, c] = vertices.map(|vertex| surface.mesh.positions()[vertex].as_dvec3());
                if (b - a).cross(c - a).dot(eye.truncate().as_dvec3() - a * f64::from(eye.w)) < 0.0
                {
                    continue;
                }
                let depths = Vec3::from([a, b, c].map(|corner| corner.as_vec3().dot(ahead)));
                let is_behind = surface.behind.as_ref().is_some_and(|behind| behind[vertices[0]]);
                let faces_in = is_behind != self.inside_out[it.surface];
                let depth = if faces_in { depths.max_element() } else { depths.min_element() };
                self.triangles.push(Triangle { depth, chunk: place as u32, number: number as u32 });
            }
        }
        // Of two in one place, the later in the file lies on top.
        let in_file = |it: &Triangle| {
            let VisibleChunk { surface, chunk, .. } = visible[it.chunk as usize];
            (surface, chunk, it.number)
        };
        let farthest_first = |a: &Triangle, b: &Triangle| {
            b.depth.total_cmp(&a.depth).then_with(|| in_file(a).cmp(&in_file(b)))
        };
        self.triangles.sort_unstable_by(farthest_first);

        let is_run = |a: &Triangle, b: &Triangle| a.chunk == b.chunk;
        if self.triangles.chunk_by(is_run).count() > MOST_RUNS {
            let length = self.triangles.len().div_ceil(SLICES);
            for slice in self.triangles.chunks_mut(length) {
                self.ranks.clear();
                self.ranks.resize(visible.len(), 0);
                slice.iter().zip(0..).for_each(|(it, rank)| self.ranks[it.chunk as usize] = rank);
                let rank = |it: &Triangle| self.ranks[it.chunk as usize];
                slice.sort_unstable_by(|a, b| {
                    rank(a).cmp(&rank(b)).then_with(|| farthest_first(a, b))
                });
            }
        }
        for run in self.triangles.chunk_by(is_run) {
            let it = visible[run[0].chunk as usize];
            let all = set.chunks[it.surface][it.chunk].indices.as_chunks::<3>().0;
            self.indices.clear();
            self.indices.extend(run.iter().flat_map(|it| all[it.number as usize].map(u32::from)));
            draw(it, &self.indices)?;
        }
        Ok(())
    }
}

/// Whether the volume that a mesh encloses about its middle is negative.
fn is_inside_out(mesh: &Mesh) -> bool {
    let center = mesh.bounds().center().as_dvec3();
    let volume = |triangle: &[u32; 3]| {
        let [a, b, c] =
            triangle.map(|vertex| mesh.positions()[vertex as usize].as_dvec3() - center);
        a.dot(b.cross(c))
    };
    mesh.triangles().iter().map(volume).sum::<f64>() < 0.0
}
