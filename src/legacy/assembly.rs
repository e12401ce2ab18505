//! The ten modes of `glBegin`, as points, lines and triangles: section 2.6.1.

use super::error::{Checked, bad_enum, require};
use super::gl;
use crate::backend::Primitive;

#[derive(Clone, Copy)]
pub(super) struct Mode(u32);

impl Mode {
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

    /// The mode that makes the same kind of primitive from vertices that none shares.
    pub(super) fn separate(self) -> Self {
        Self(match self.primitive() {
            Primitive::Points => gl::POINTS,
            Primitive::Lines => gl::LINES,
            Primitive::Triangles => gl::TRIANGLES,
        })
    }

    /// Hands `emit` the corners of each primitive that `count` vertices make, and drops the
    /// vertices left over. Each keeps its winding, and has last the vertex whose colour flat
    /// shading takes (table 2.12).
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
        let mut any = false;
        self.assemble(count.min(4), |_| any = true);
        any
    }
}
