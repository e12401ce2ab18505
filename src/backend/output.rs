//! Which colour buffers and samples draws reach, and clearing.

use glam::Vec4;
use glow::HasContext;

use super::gl::{Gl, changed};
use super::overrides::Override;
use super::{Api, Error, Frame};

/// By default, all of this is as the host has it.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Output {
    /// An argument of `glDrawBuffer`.
    pub(crate) buffer: Option<u32>,
    pub(crate) no_dithering: bool,
    pub(crate) no_multisampling: bool,
    pub(crate) alpha_to_coverage: bool,
    pub(crate) alpha_to_one: bool,
    /// The arguments of `glSampleCoverage`.
    pub(crate) coverage: Option<(f32, bool)>,
}

/// The buffers to clear. The colour and the stencil value come with their write masks.
#[derive(Clone, Copy, Default)]
pub(crate) struct Clear {
    pub(crate) color: Option<(Vec4, [bool; 4])>,
    pub(crate) depth: Option<f32>,
    pub(crate) stencil: Option<(i32, u32)>,
}

#[derive(Clone, Default)]
pub(super) struct OutputState {
    now: Output,
    buffer: Override<u32>,
    switches: [Override<bool>; 5],
    coverage: Override<(f32, bool)>,
    pub(super) clear_stencil: Override<i32>,
}

impl OutputState {
    /// `NONE` is done with the colour mask, which every context and framebuffer has.
    pub(super) fn writes_color(&self) -> bool {
        self.now.buffer != Some(glow::NONE)
    }

    pub(super) fn writes_two_buffers(&self) -> bool {
        matches!(self.now.buffer, Some(glow::FRONT_AND_BACK | glow::LEFT))
    }

    pub(super) fn set(&mut self, gl: &Gl, output: Output, is_window: bool) {
        if !changed(&mut self.now, output) {
            return;
        }
        let [is_desktop, has_samples] =
            [gl.caps.api() != Api::Es, gl.caps.since((1, 3), Some((2, 0)))];
        let buffer = output.buffer.filter(|&it| it != glow::NONE && is_window && is_desktop);
        // SAFETY: values alone.
        self.buffer.set(
            buffer,
            || gl.value(glow::DRAW_BUFFER),
            |it| unsafe { gl.glow.draw_buffer(it) },
        );
        if buffer.is_none() {
            // The next window may have other buffers.
            self.buffer = Override::default();
        }
        let coverage = output.coverage.filter(|_| has_samples);
        let switches = [
            (glow::DITHER, output.no_dithering, false),
            (glow::MULTISAMPLE, output.no_multisampling && has_samples && is_desktop, false),
            (glow::SAMPLE_ALPHA_TO_COVERAGE, output.alpha_to_coverage && has_samples, true),
            (glow::SAMPLE_ALPHA_TO_ONE, output.alpha_to_one && has_samples && is_desktop, true),
            (glow::SAMPLE_COVERAGE, coverage.is_some(), true),
        ];
        for (switch, (name, is_set, on)) in self.switches.iter_mut().zip(switches) {
            switch.switch(gl, name, is_set.then_some(on));
        }
        let read = || {
            (gl.floats::<1>(glow::SAMPLE_COVERAGE_VALUE)[0], gl.flag(glow::SAMPLE_COVERAGE_INVERT))
        };
        // SAFETY: values alone.
        self.coverage.set(coverage, read, |(value, invert)| unsafe {
            gl.glow.sample_coverage(value, invert)
        });
    }
}

impl Frame<'_> {
    /// Holds until it is set again. What the context lacks of it is an error, and the rest is set.
    pub(crate) fn set_output(&mut self, output: Output) -> Result<(), Error> {
        let (gl, state) = self.enter();
        let is_window = state.framebuffers()[0] == 0;
        state.output.set(gl, output, is_window);
        if gl.caps.api() != Api::Es {
            return Ok(());
        }
        let front =
            !matches!(output.buffer, None | Some(glow::NONE | glow::BACK | glow::BACK_LEFT));
        let what = if front && is_window {
            "choosing the front buffer"
        } else if (output.no_multisampling || output.alpha_to_one) && gl.value(glow::SAMPLES) > 0 {
            "disabling MULTISAMPLE or enabling SAMPLE_ALPHA_TO_ONE"
        } else {
            return Ok(());
        };
        Err(Error::Unsupported { what, needs: "desktop GL" })
    }

    /// Clears within the scissor box.
    pub(crate) fn clear_buffers(&mut self, clear: &Clear) {
        let (gl, state) = self.enter();
        state.clear(gl, clear);
    }
}
