//! The vertices of all batches, one batch after another.
//!
//! They share their arrays so that the memory kept is that of the largest flush. With arrays of
//! its own, every batch would grow to the size of the largest that ever had its place in the queue.

use std::ops::Range;

use glam::{Vec3, Vec4};

use crate::backend::Mesh;
use crate::pipeline::{MAX_UNITS, Pipeline};

/// A vertex with all its values.
#[derive(Clone, Copy)]
pub(super) struct Corner {
    pub(super) position: Vec4,
    pub(super) normal: Vec3,
    pub(super) color: Vec4,
    pub(super) coords: [Vec4; MAX_UNITS],
}

/// A place in each array of [`Vertices`].
#[derive(Clone, Copy, Default)]
pub(super) struct Mark {
    /// Of positions and colours, which every vertex has.
    pub(super) vertices: usize,
    pub(super) indices: usize,
    normals: usize,
    coords: [usize; MAX_UNITS],
}

#[derive(Default)]
pub(super) struct Vertices {
    positions: Vec<Vec4>,
    colors: Vec<Vec4>,
    normals: Vec<Vec3>,
    coords: [Vec<Vec4>; MAX_UNITS],
    /// Counted from the first vertex of their batch.
    pub(super) indices: Vec<u32>,
}

impl Vertices {
    pub(super) fn end(&self) -> Mark {
        Mark {
            vertices: self.positions.len(),
            indices: self.indices.len(),
            normals: self.normals.len(),
            coords: self.coords.each_ref().map(Vec::len),
        }
    }

    /// Adds those values of `corners` that `pipeline` reads.
    pub(super) fn extend(&mut self, pipeline: &Pipeline, corners: impl Iterator<Item = Corner>) {
        let reads_normals = pipeline.reads_normals();
        for corner in corners {
            self.positions.push(corner.position);
            self.colors.push(corner.color);
            if reads_normals {
                self.normals.push(corner.normal);
            }
            for stage in pipeline.cascade.stages() {
                let unit = usize::from(stage.coords.set);
                self.coords[unit].push(corner.coords[unit]);
            }
        }
    }

    pub(super) fn copy_to(&self, mesh: &mut Mesh, Range { start, end }: &Range<Mark>) {
        mesh.set_positions(&self.positions[start.vertices..end.vertices]);
        mesh.set_colors(&self.colors[start.vertices..end.vertices]);
        mesh.set_normals(&self.normals[start.normals..end.normals]);
        for (unit, coords) in self.coords.iter().enumerate() {
            mesh.set_coords(unit, &coords[start.coords[unit]..end.coords[unit]]);
        }
        mesh.set_indices(&self.indices[start.indices..end.indices]);
    }

    pub(super) fn clear(&mut self) {
        self.positions.clear();
        self.colors.clear();
        self.normals.clear();
        self.coords.iter_mut().for_each(Vec::clear);
        self.indices.clear();
    }
}
