//! The stencil test: section 4.1.5.

use super::Legacy;
use super::answer::{Answer, one};
use super::error::named;
use super::gl;
use super::raster::compare;
use crate::backend::gl::Named;
use crate::pipeline::{Compare, Stencil, StencilOp};

#[derive(Clone, Copy)]
pub(super) struct StencilBuffer {
    pub(super) test: Stencil,
    pub(super) clear: i32,
}

impl Default for StencilBuffer {
    fn default() -> Self {
        Self { test: Stencil::new(Compare::Always, 0), clear: 0 }
    }
}

/// The stencil buffer.
impl Legacy {
    /// `glStencilFunc`.
    pub fn stencil_func(&mut self, function: u32, reference: i32, mask: u32) {
        self.set("stencil_func", move |this| {
            let (test, reference) = (&mut this.state.stencil.test, reference.max(0) as u32);
            *test = Stencil { compare: compare(function)?, reference, read_mask: mask, ..*test };
            Ok(())
        });
    }

    /// `glStencilOp`.
    pub fn stencil_op(&mut self, fail: u32, depth_fail: u32, pass: u32) {
        self.set("stencil_op", move |this| {
            let op = |name| named(name, StencilOp::ALL, "there is no such stencil operation");
            let test = &mut this.state.stencil.test;
            *test = test.ops(op(fail)?, op(depth_fail)?, op(pass)?);
            Ok(())
        });
    }

    /// `glStencilMask`.
    pub fn stencil_mask(&mut self, mask: u32) {
        self.store("stencil_mask", Ok(mask), |state| &mut state.stencil.test.write_mask);
    }

    /// `glClearStencil`.
    pub fn clear_stencil(&mut self, value: i32) {
        self.store("clear_stencil", Ok(value), |state| &mut state.stencil.clear);
    }

    pub(super) fn stencil_answer(&self, name: u32) -> Option<Answer> {
        let StencilBuffer { test, clear } = self.state.stencil;
        let most = 1_u32.unbounded_shl(self.visual.stencil_bits).wrapping_sub(1);
        Some(match name {
            gl::STENCIL_FUNC => one(test.compare.gl()),
            gl::STENCIL_REF => one(test.reference.min(most)),
            gl::STENCIL_VALUE_MASK => one(test.read_mask as i32),
            gl::STENCIL_WRITEMASK => one(test.write_mask as i32),
            gl::STENCIL_FAIL => one(test.fail.gl()),
            gl::STENCIL_PASS_DEPTH_FAIL => one(test.depth_fail.gl()),
            gl::STENCIL_PASS_DEPTH_PASS => one(test.pass.gl()),
            gl::STENCIL_CLEAR_VALUE => one(clear),
            _ => return None,
        })
    }
}
