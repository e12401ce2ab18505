//! The viewport, the scissor and depth tests, and clearing: sections 2.11.1, 4.1.2, 4.1.6 and 4.2.3.

use super::batch::Step;
use super::error::{Checked, bad_value, named, require};
use super::state::State;
use super::{Legacy, gl};
use crate::backend::{Clear, Rect};
use crate::pipeline::{Compare, Depth, Face, LogicOp, Raster};

#[derive(Clone, Copy)]
pub(super) struct DepthBuffer {
    pub(super) test: Depth,
    pub(super) clear: f32,
}

impl Default for DepthBuffer {
    fn default() -> Self {
        Self { test: Depth { compare: Compare::Less, write: true }, clear: 1.0 }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Viewport {
    pub(super) rect: Rect,
    pub(super) depth_range: [f32; 2],
}

impl State {
    /// What acts on every fragment, whatever its primitive.
    pub(super) fn raster(&self) -> Raster {
        let ([red, green, blue, write_alpha], range) = (self.color.mask, self.viewport.depth_range);
        let logic_op = self.on(gl::COLOR_LOGIC_OP).then_some(self.color.logic_op);
        Raster {
            depth: self.on(gl::DEPTH_TEST).then_some(self.depth.test),
            depth_range: (range != [0.0, 1.0]).then_some(range),
            stencil: self.on(gl::STENCIL_TEST).then_some(self.stencil.test),
            blend: (self.on(gl::BLEND) && logic_op.is_none()).then_some(self.color.blend),
            blend_color: self.color.blend_color,
            logic_op: logic_op.filter(|&it| it != LogicOp::Copy),
            write_rgb: [red, green, blue],
            write_alpha,
            ..Raster::default()
        }
    }

    pub(super) fn scissor_in_force(&self) -> Option<Rect> {
        self.on(gl::SCISSOR_TEST).then_some(self.scissor)
    }
}

pub(super) fn face(name: u32) -> Checked<Face> {
    let faces = [Face::Front, Face::Back, Face::FrontAndBack];
    named(name, faces, "the face is FRONT, BACK or FRONT_AND_BACK")
}

pub(super) fn compare(name: u32) -> Checked<Compare> {
    named(name, Compare::ALL, "there is no such comparison")
}

pub(super) fn size(width: i32, height: i32) -> Checked<(u32, u32)> {
    require(width >= 0 && height >= 0, bad_value("a width or a height is 0 or more"))?;
    Ok((width as u32, height as u32))
}

fn rect(x: i32, y: i32, width: i32, height: i32) -> Checked<Rect> {
    size(width, height).map(|(width, height)| Rect { x, y, width, height })
}

/// Rasterisation and the framebuffer.
impl Legacy {
    /// `glViewport`.
    pub fn viewport(&mut self, x: i32, y: i32, width: i32, height: i32) {
        let (widest, highest) = self.limits.viewport;
        let rect = rect(x, y, width, height).map(|it| Rect {
            width: it.width.min(widest),
            height: it.height.min(highest),
            ..it
        });
        self.store("viewport", rect, |state| &mut state.viewport.rect);
    }

    /// `glDepthRange`.
    pub fn depth_range(&mut self, near: f32, far: f32) {
        let range = [near, far].map(|depth| depth.clamp(0.0, 1.0));
        self.store("depth_range", Ok(range), |state| &mut state.viewport.depth_range);
    }

    /// `glScissor`.
    pub fn scissor(&mut self, x: i32, y: i32, width: i32, height: i32) {
        self.store("scissor", rect(x, y, width, height), |state| &mut state.scissor);
    }

    /// `glDepthFunc`.
    pub fn depth_func(&mut self, function: u32) {
        self.store("depth_func", compare(function), |state| &mut state.depth.test.compare);
    }

    /// `glDepthMask`.
    pub fn depth_mask(&mut self, write: bool) {
        self.store("depth_mask", Ok(write), |state| &mut state.depth.test.write);
    }

    /// `glClearDepth`.
    pub fn clear_depth(&mut self, depth: f32) {
        self.store("clear_depth", Ok(depth.clamp(0.0, 1.0)), |state| &mut state.depth.clear);
    }

    /// `glClear`, within the scissor box and through the masks.
    pub fn clear(&mut self, mask: u32) {
        self.listed("clear", move |this| {
            let (state, has) = (&this.state, |bit: u32| mask & bit != 0);
            let buffers = gl::COLOR_BUFFER_BIT | gl::DEPTH_BUFFER_BIT | gl::STENCIL_BUFFER_BIT;
            require(
                !has(!(buffers | gl::ACCUM_BUFFER_BIT)),
                bad_value("the mask has a bit that names no buffer"),
            )?;
            let clear = Clear {
                color: has(gl::COLOR_BUFFER_BIT).then_some((state.color.clear, state.color.mask)),
                depth: (state.depth.test.write && has(gl::DEPTH_BUFFER_BIT))
                    .then_some(state.depth.clear),
                stencil: has(gl::STENCIL_BUFFER_BIT)
                    .then_some((state.stencil.clear, state.stencil.test.write_mask)),
            };
            if this.is_rendering() {
                this.queue.steps.push(Step::Clear(clear, state.output(), state.scissor_in_force()));
            }
            if has(gl::ACCUM_BUFFER_BIT) {
                this.clear_accumulation();
            }
            Ok(())
        });
    }
}
