//! The stencil buffer during a draw of several passes.
//!
//! A depth test of `EQUAL` lets in every face that lies at the winning depth, and inverting twice
//! is not inverting once. A count in the stencil buffer admits one fragment a pixel in each pass.

use glow::HasContext;

use crate::backend::Plan;
use crate::backend::frame::Session;
use crate::backend::gl::{Gl, Name};

/// `last` is the index of the last pass.
#[derive(Clone, Copy)]
pub(super) enum Guard {
    Off,
    /// The host's stencil test is on. Only the last pass may write, or its operations would repeat.
    Host {
        last: usize,
        mask: u32,
    },
    /// Each pixel counts the passes that it has had, and the last sets it back to 0.
    Counting {
        last: usize,
    },
}

impl Guard {
    /// `clean` is the framebuffer whose stencil is known to be all 0.
    pub(super) fn enter(
        session: &mut Session,
        clean: &mut Option<(Name, u64)>,
        plan: &Plan,
        lent: bool,
    ) -> Self {
        let (Session { gl, state, .. }, last) = (session, plan.passes().len() - 1);
        let Some(calls) = gl.fixed.as_ref().filter(|_| last > 0) else { return Self::Off };
        // SAFETY: values alone.
        if unsafe { gl.glow.is_enabled(glow::STENCIL_TEST) } {
            calls.push_attrib(glow::STENCIL_BUFFER_BIT);
            *clean = None;
            return Self::Host { last, mask: gl.value(glow::STENCIL_WRITEMASK) };
        }
        if !lent || plan.by_primitive() || last >> gl.value(glow::STENCIL_BITS).min(8) != 0 {
            return Self::Off;
        }
        calls.push_attrib(glow::STENCIL_BUFFER_BIT);
        gl.switch(glow::STENCIL_TEST, true);
        let (framebuffer, scissor) =
            ((state.framebuffers()[0], state.stencil_writes), state.scissor());
        // SAFETY: values alone.
        unsafe {
            gl.glow.stencil_mask(u32::MAX);
            if clean.replace(framebuffer) != Some(framebuffer) {
                state.set_scissor(gl, None);
                gl.glow.clear_stencil(0);
                gl.glow.clear(glow::STENCIL_BUFFER_BIT);
                state.set_scissor(gl, scissor);
            }
        }
        Self::Counting { last }
    }

    /// Whether a fragment that loses the first pass's depth test is kept out of the others.
    pub(super) fn settles_ties(self) -> bool {
        matches!(self, Self::Counting { .. })
    }

    pub(super) fn before_pass(self, gl: &Gl, index: usize) {
        // SAFETY: values alone.
        unsafe {
            match self {
                Self::Off => {}
                Self::Host { last, mask } => {
                    gl.glow.stencil_mask(if index == last { mask } else { 0 })
                }
                Self::Counting { last } => {
                    let (compare, count, then) = match index {
                        0 => (glow::ALWAYS, 1, glow::REPLACE),
                        _ if index == last => (glow::EQUAL, index, glow::ZERO),
                        _ => (glow::EQUAL, index, glow::INCR),
                    };
                    gl.glow.stencil_func(compare, count as i32, u32::MAX);
                    gl.glow.stencil_op(glow::KEEP, glow::KEEP, then);
                }
            }
        }
    }

    pub(super) fn leave(self, gl: &Gl) {
        if let Some(calls) = gl.fixed.as_ref().filter(|_| !matches!(self, Self::Off)) {
            calls.pop_attrib();
        }
    }
}
