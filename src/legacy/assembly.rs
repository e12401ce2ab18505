//! The ten modes of `glBegin`, as points, lines and triangles: section 2.6.1.

use super::error::{Checked, bad_enum, require};
use super::gl;
use crate::backend::Primitive;

#[derive(Clone, Copy)]
pub(super) struct Mode(u32);

impl Mode {
    pub(super) const QUADS: Self = Self(gl::QUADS);

    pub(super) fn new(mode: u32) -> Checked<Self> {
        require(mode <= gl::POLYGON, bad_enum("there is no such primitive")).map(|()| Self(mode))
    }

    pub(super) fn primitive(self) -> Primitive {
        match self.0 {
            gl::POINTS => Primitive::Points,
            gl::LINES | gl::LINE_LOOP | gl::LINE_STRIP => Primitive::Lines,
            _ => Primitive::Triangles,
        }
    }

    pub(super) fn name(self) -> u32 {
        self.0
    }

    /// The mode that makes `primitive` from vertices that none shares.
    pub(super) fn separate(primitive: Primitive) -> Self {
        Self(match primitive {
            Primitive::Points => gl::POINTS,
            Primitive::Lines => gl::LINES,
            Primitive::Triangles => gl::TRIANGLES,
        })
    }

    /// Whether edge flags count. In strips and fans every edge is on the boundary.
    pub(super) fn reads_edge_flags(self) -> bool {
        matches!(self.0, gl::TRIANGLES | gl::QUADS | gl::POLYGON)
    }

    /// Hands `emit` the corners of each whole polygon, in order, and the one whose colour flat shading takes.
    pub(super) fn polygons(
        self,
        count: usize,
        mut emit: impl FnMut(&mut dyn Iterator<Item = usize>, usize),
    ) {
        let starts = |step: usize| (0..count.saturating_sub(3)).step_by(step);
        match self.0 {
            gl::QUADS => starts(4).for_each(|i| emit(&mut (i..i + 4), i + 3)),
            gl::QUAD_STRIP => {
                starts(2).for_each(|i| emit(&mut [i + 2, i, i + 1, i + 3].into_iter(), i + 3))
            }
            gl::POLYGON => emit(&mut (0..count), 0),
            _ => self.assemble(count, |triangle| emit(&mut triangle.iter().copied(), triangle[2])),
        }
    }

    /// Hands `emit` the corners of each primitive that `count` vertices make, and drops the
    /// vertices left over. Each keeps its winding, and has last the vertex whose colour flat
    /// shading takes (table 2.12).
    #[inline]
    pub(super) fn assemble(self, count: usize, mut emit: impl FnMut(&[usize])) {
        // The first vertex of each group of `size`, where groups start `step` apart.
        let groups = |size: usize, step: usize| (0..(count + 1).saturating_sub(size)).step_by(step);
        match self.0 {
            gl::POINTS => groups(1, 1).for_each(|i| emit(&[i])),
            gl::LINES => groups(2, 2).for_each(|i| emit(&[i, i + 1])),
            gl::LINE_STRIP => groups(2, 1).for_each(|i| emit(&[i, i + 1])),
            gl::LINE_LOOP if count < 2 => {}
            gl::LINE_LOOP => groups(1, 1).for_each(|i| emit(&[i, (i + 1) % count])),
            gl::TRIANGLES => groups(3, 3).for_each(|i| emit(&[i, i + 1, i + 2])),
            gl::TRIANGLE_STRIP => {
                groups(3, 1).for_each(|i| emit(&[i + i % 2, i + 1 - i % 2, i + 2]))
            }
            gl::TRIANGLE_FAN => groups(3, 1).for_each(|i| emit(&[0, i + 1, i + 2])),
            gl::QUADS => groups(4, 4).for_each(|i| {
                emit(&[i, i + 1, i + 3]);
                emit(&[i + 1, i + 2, i + 3]);
            }),
            gl::QUAD_STRIP => groups(4, 2).for_each(|i| {
                emit(&[i + 2, i, i + 3]);
                emit(&[i, i + 1, i + 3]);
            }),
            _ => groups(3, 1).for_each(|i| emit(&[i + 1, i + 2, 0])),
        }
    }

    /// Whether `count` vertices make any primitive.
    pub(super) fn draws(self, count: usize) -> bool {
        count
            >= match self.0 {
                gl::QUADS | gl::QUAD_STRIP => 4,
                _ => self.primitive().corners(),
            }
    }
}
