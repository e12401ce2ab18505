//! What a fragment does to the colour buffers: sections 4.1.3, 4.1.4, 4.1.8 to 4.1.10, 4.2.1 and 4.2.2.

use glam::Vec4;

use super::answer::{Answer, color, one, several};
use super::error::{Checked, bad_enum, bad_operation, named, require};
use super::raster::compare;
use super::state::State;
use super::{Legacy, gl};
use crate::backend::Output;
use crate::backend::gl::Named;
use crate::pipeline::{AlphaTest, Blend, Compare, Equation, Factor, LogicOp};

/// What `COLOR_BUFFER_BIT` saves besides switches.
#[derive(Clone, Copy)]
pub(super) struct ColorBuffer {
    pub(super) alpha_test: AlphaTest,
    pub(super) blend: Blend,
    pub(super) blend_color: Vec4,
    pub(super) logic_op: LogicOp,
    pub(super) mask: [bool; 4],
    pub(super) clear: Vec4,
    /// Its name, and whether the device must be told. Until then, draws go wherever the host's do.
    draw_buffer: Option<(u32, bool)>,
    index_mask: u32,
    clear_index: f32,
}

impl Default for ColorBuffer {
    fn default() -> Self {
        Self {
            alpha_test: AlphaTest { compare: Compare::Always, reference: 0.0 },
            blend: Blend::new(Factor::One, Factor::Zero),
            blend_color: Vec4::ZERO,
            logic_op: LogicOp::Copy,
            mask: [true; 4],
            clear: Vec4::ZERO,
            draw_buffer: None,
            index_mask: u32::MAX,
            clear_index: 0.0,
        }
    }
}

impl State {
    pub(super) fn output(&self) -> Output {
        Output {
            buffer: self.color.draw_buffer.filter(|it| it.1).map(|it| it.0),
            no_dithering: !self.on(gl::DITHER),
            no_multisampling: !self.on(gl::MULTISAMPLE),
            alpha_to_coverage: self.on(gl::SAMPLE_ALPHA_TO_COVERAGE),
            alpha_to_one: self.on(gl::SAMPLE_ALPHA_TO_ONE),
            coverage: self.on(gl::SAMPLE_COVERAGE).then_some(self.coverage),
        }
    }
}

fn factors(source: u32, destination: u32) -> Checked<[Factor; 2]> {
    let all = Factor::ALL.into_iter().chain(Factor::CONSTANTS);
    let source = named(source, all.clone(), "there is no such source factor")?;
    let others = all.filter(|&it| it != Factor::SrcAlphaSaturate);
    Ok([source, named(destination, others, "there is no such destination factor")?])
}

/// The colour buffers.
impl Legacy {
    /// `glAlphaFunc`.
    pub fn alpha_func(&mut self, function: u32, reference: f32) {
        let reference = reference.clamp(0.0, 1.0);
        let test = compare(function).map(|compare| AlphaTest { compare, reference });
        self.store("alpha_func", test, |state| &mut state.color.alpha_test);
    }

    /// `glBlendFunc`.
    pub fn blend_func(&mut self, source: u32, destination: u32) {
        self.set_factors("blend_func", [source, destination, source, destination]);
    }

    /// `glBlendFuncSeparate`.
    pub fn blend_func_separate(
        &mut self,
        source: u32,
        destination: u32,
        source_alpha: u32,
        destination_alpha: u32,
    ) {
        self.set_factors(
            "blend_func_separate",
            [source, destination, source_alpha, destination_alpha],
        );
    }

    /// `glBlendEquation`.
    pub fn blend_equation(&mut self, mode: u32) {
        let equation = named(mode, Equation::ALL, "there is no such equation");
        self.store("blend_equation", equation, |state| &mut state.color.blend.equation);
    }

    /// `glBlendColor`.
    pub fn blend_color(&mut self, red: f32, green: f32, blue: f32, alpha: f32) {
        let color = Vec4::new(red, green, blue, alpha).saturate();
        self.store("blend_color", Ok(color), |state| &mut state.color.blend_color);
    }

    /// `glLogicOp`.
    pub fn logic_op(&mut self, operation: u32) {
        let operation = named(operation, LogicOp::ALL, "there is no such operation");
        self.store("logic_op", operation, |state| &mut state.color.logic_op);
    }

    /// `glSampleCoverage`.
    pub fn sample_coverage(&mut self, value: f32, invert: bool) {
        self.store("sample_coverage", Ok((value.clamp(0.0, 1.0), invert)), |state| {
            &mut state.coverage
        });
    }

    /// `glColorMask`.
    pub fn color_mask(&mut self, red: bool, green: bool, blue: bool, alpha: bool) {
        self.store("color_mask", Ok([red, green, blue, alpha]), |state| &mut state.color.mask);
    }

    /// `glClearColor`.
    pub fn clear_color(&mut self, red: f32, green: f32, blue: f32, alpha: f32) {
        let color = Vec4::new(red, green, blue, alpha).saturate();
        self.store("clear_color", Ok(color), |state| &mut state.color.clear);
    }

    /// `glIndexMask`. In RGBA mode only a query reads it.
    pub fn index_mask(&mut self, mask: u32) {
        self.store("index_mask", Ok(mask), |state| &mut state.color.index_mask);
    }

    /// `glClearIndex`. In RGBA mode only a query reads it.
    pub fn clear_index(&mut self, index: f32) {
        self.store("clear_index", Ok(index), |state| &mut state.color.clear_index);
    }

    /// `glDrawBuffer`. There are no right and no auxiliary buffers. Within a canvas, all but `NONE` mean the canvas.
    pub fn draw_buffer(&mut self, buffer: u32) {
        self.set("draw_buffer", move |this| {
            let exists = match buffer {
                gl::NONE | gl::FRONT | gl::FRONT_LEFT | gl::LEFT | gl::FRONT_AND_BACK => true,
                gl::BACK | gl::BACK_LEFT => this.visual.double_buffered,
                gl::FRONT_LEFT..=gl::AUX3 => false,
                _ => return Err(bad_enum("there is no such buffer")),
            };
            require(exists, bad_operation("the window does not have that buffer"))?;
            // A window's only buffer needs no choosing, which ES could not do.
            let is_choice = this.visual.double_buffered || buffer == gl::NONE;
            this.state.color.draw_buffer = Some((buffer, is_choice));
            Ok(())
        });
    }

    fn set_factors(&mut self, call: &'static str, [a, b, c, d]: [u32; 4]) {
        self.set(call, move |this| {
            let (rgb @ [source, destination], alpha) = (factors(a, b)?, factors(c, d)?);
            let blend = &mut this.state.color.blend;
            *blend =
                Blend { source, destination, alpha: (alpha != rgb).then_some(alpha), ..*blend };
            Ok(())
        });
    }

    pub(super) fn color_buffer_answer(&self, name: u32) -> Option<Answer> {
        let buffer = &self.state.color;
        let [source, destination, source_alpha, destination_alpha] = buffer.blend.factors();
        let window = if self.visual.double_buffered { gl::BACK } else { gl::FRONT };
        Some(match name {
            gl::ALPHA_TEST_FUNC => one(buffer.alpha_test.compare.gl()),
            gl::ALPHA_TEST_REF => one(buffer.alpha_test.reference).normalized(),
            gl::BLEND_SRC | gl::BLEND_SRC_RGB => one(source.gl()),
            gl::BLEND_DST | gl::BLEND_DST_RGB => one(destination.gl()),
            gl::BLEND_SRC_ALPHA => one(source_alpha.gl()),
            gl::BLEND_DST_ALPHA => one(destination_alpha.gl()),
            gl::BLEND_EQUATION => one(buffer.blend.equation.gl()),
            gl::BLEND_COLOR => color(buffer.blend_color),
            gl::LOGIC_OP_MODE => one(buffer.logic_op.gl()),
            gl::COLOR_WRITEMASK => several(buffer.mask),
            gl::COLOR_CLEAR_VALUE => color(buffer.clear),
            gl::INDEX_WRITEMASK => one(buffer.index_mask as i32),
            gl::INDEX_CLEAR_VALUE => one(buffer.clear_index),
            gl::DRAW_BUFFER => one(buffer.draw_buffer.map_or(window, |it| it.0)),
            gl::SAMPLE_COVERAGE_VALUE => one(self.state.coverage.0),
            gl::SAMPLE_COVERAGE_INVERT => one(self.state.coverage.1),
            _ => return None,
        })
    }
}
