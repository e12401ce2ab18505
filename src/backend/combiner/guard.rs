//! The stencil buffer during a draw of several passes.
//!
//! A depth test of `EQUAL` lets in every face that lies at the winning depth, and inverting twice
//! is not inverting once. A count in the stencil buffer admits one fragment a pixel in each pass.

use glow::HasContext;

use crate::backend::frame::Session;
use crate::backend::gl::Name;
use crate::backend::{Clear, Plan};
use crate::pipeline::{Compare, Raster, Stencil, StencilOp};

/// The framebuffer whose stencil is known to be all 0, as of a count of writes to it.
pub(super) type Clean = Option<(Name, u64)>;

/// `last` is the index of the last pass.
#[derive(Clone, Copy)]
pub(super) enum Guard {
    Off,
    /// The draw has a stencil test. Only the last pass may write, or its operations would repeat.
    Tested {
        last: usize,
    },
    /// Each pixel counts the passes that it has had, and the last sets it back to 0.
    Counting {
        last: usize,
    },
}

impl Guard {
    pub(super) fn enter(
        session: &mut Session,
        clean: Clean,
        raster: &Raster,
        plan: &Plan,
        lent: bool,
    ) -> Self {
        let (Session { gl, state, .. }, last) = (session, plan.passes().len() - 1);
        if last == 0 {
            return Self::Off;
        }
        state.overrides.set_stencil(gl, raster.stencil);
        // SAFETY: values alone.
        if unsafe { gl.glow.is_enabled(glow::STENCIL_TEST) } {
            state.stencil_writes += 1;
            return Self::Tested { last };
        }
        if !lent || plan.by_primitive() || last >> gl.value(glow::STENCIL_BITS).min(8) != 0 {
            return Self::Off;
        }
        if clean != Some((state.framebuffers()[0], state.stencil_writes)) {
            let scissor = state.scissor();
            state.set_scissor(gl, None);
            state.clear(gl, &Clear { stencil: Some((0, u32::MAX)), ..Clear::default() });
            state.set_scissor(gl, scissor);
        }
        Self::Counting { last }
    }

    /// Whether a fragment that loses the first pass's depth test is kept out of the others.
    pub(super) fn settles_ties(self) -> bool {
        matches!(self, Self::Counting { .. })
    }

    /// Readies a pass, and returns the stencil test that it takes in place of its own.
    pub(super) fn before_pass(self, session: &mut Session, index: usize) -> Option<Stencil> {
        session.state.overrides.locks_stencil =
            matches!(self, Self::Tested { last } if index < last);
        let Self::Counting { last } = self else { return None };
        let (compare, count, then) = match index {
            0 => (Compare::Always, 1, StencilOp::Replace),
            _ if index == last => (Compare::Equal, index, StencilOp::Zero),
            _ => (Compare::Equal, index, StencilOp::Increment),
        };
        Some(Stencil::new(compare, count as u32).ops(StencilOp::Keep, StencilOp::Keep, then))
    }

    pub(super) fn leave(self, Session { state, .. }: &mut Session, clean: &mut Clean) {
        state.overrides.locks_stencil = false;
        if self.settles_ties() {
            *clean = Some((state.framebuffers()[0], state.stencil_writes));
        }
    }
}
