//! Culling, the viewport, the fragment tests, blending and clearing: sections 2.11.1, 3.5 and 4.

use glam::Vec4;

use super::batch::Clear;
use super::error::{Checked, bad_enum, bad_value, named, require};
use super::state::State;
use super::{Legacy, gl};
use crate::backend::Rect;
use crate::pipeline::{
    AlphaTest, Blend, Compare, Depth, Face, Factor, PolygonOffset, Raster, Winding,
};

#[derive(Clone, Copy)]
pub(super) struct ColorBuffer {
    pub(super) alpha_test: AlphaTest,
    pub(super) blend: Blend,
    pub(super) mask: [bool; 4],
    pub(super) clear: Vec4,
}

impl Default for ColorBuffer {
    fn default() -> Self {
        Self {
            alpha_test: AlphaTest { compare: Compare::Always, reference: 0.0 },
            blend: Blend::new(Factor::One, Factor::Zero),
            mask: [true; 4],
            clear: Vec4::ZERO,
        }
    }
}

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
pub(super) struct Polygon {
    pub(super) cull: Face,
    pub(super) front: Winding,
    pub(super) offset: PolygonOffset,
}

impl Default for Polygon {
    fn default() -> Self {
        let offset = PolygonOffset { factor: 0.0, units: 0.0 };
        Self { cull: Face::Back, front: Winding::CounterClockwise, offset }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Viewport {
    pub(super) rect: Rect,
    pub(super) depth_range: [f32; 2],
}

impl State {
    pub(super) fn raster(&self) -> Raster {
        let [red, green, blue, write_alpha] = self.color.mask;
        Raster {
            cull: self.on(gl::CULL_FACE).then_some(self.polygon.cull),
            front_face: self.polygon.front,
            depth: self.on(gl::DEPTH_TEST).then_some(self.depth.test),
            polygon_offset: self.on(gl::POLYGON_OFFSET_FILL).then_some(self.polygon.offset),
            blend: self.on(gl::BLEND).then_some(self.color.blend),
            write_rgb: [red, green, blue],
            write_alpha,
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

fn compare(name: u32) -> Checked<Compare> {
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
        self.store("viewport", rect(x, y, width, height), |state| &mut state.viewport.rect);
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

    /// `glCullFace`.
    pub fn cull_face(&mut self, mode: u32) {
        self.store("cull_face", face(mode), |state| &mut state.polygon.cull);
    }

    /// `glFrontFace`.
    pub fn front_face(&mut self, mode: u32) {
        let windings = [Winding::CounterClockwise, Winding::Clockwise];
        let winding = named(mode, windings, "the mode is CCW or CW");
        self.store("front_face", winding, |state| &mut state.polygon.front);
    }

    /// `glPolygonOffset`.
    pub fn polygon_offset(&mut self, factor: f32, units: f32) {
        let offset = PolygonOffset { factor, units };
        self.store("polygon_offset", Ok(offset), |state| &mut state.polygon.offset);
    }

    /// `glAlphaFunc`.
    pub fn alpha_func(&mut self, function: u32, reference: f32) {
        let reference = reference.clamp(0.0, 1.0);
        let test = compare(function).map(|compare| AlphaTest { compare, reference });
        self.store("alpha_func", test, |state| &mut state.color.alpha_test);
    }

    /// `glDepthFunc`.
    pub fn depth_func(&mut self, function: u32) {
        self.store("depth_func", compare(function), |state| &mut state.depth.test.compare);
    }

    /// `glDepthMask`.
    pub fn depth_mask(&mut self, write: bool) {
        self.store("depth_mask", Ok(write), |state| &mut state.depth.test.write);
    }

    /// `glBlendFunc`.
    pub fn blend_func(&mut self, source: u32, destination: u32) {
        let others = Factor::ALL.into_iter().filter(|&it| it != Factor::SrcAlphaSaturate);
        let blend =
            named(source, Factor::ALL, "there is no such source factor").and_then(|source| {
                let destination =
                    named(destination, others, "there is no such destination factor")?;
                Ok(Blend::new(source, destination))
            });
        self.store("blend_func", blend, |state| &mut state.color.blend);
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

    /// `glClearDepth`.
    pub fn clear_depth(&mut self, depth: f32) {
        self.store("clear_depth", Ok(depth.clamp(0.0, 1.0)), |state| &mut state.depth.clear);
    }

    /// `glClear`, within the scissor box and through the colour and depth masks. The stencil and
    /// accumulation bits are accepted, and clear nothing.
    pub fn clear(&mut self, mask: u32) {
        self.outside("clear", |Self { state, queue, .. }| {
            let (color, depth) = (gl::COLOR_BUFFER_BIT, gl::DEPTH_BUFFER_BIT);
            let buffers = color | depth | gl::STENCIL_BUFFER_BIT | gl::ACCUM_BUFFER_BIT;
            require(mask & !buffers == 0, bad_value("the mask has a bit that names no buffer"))?;
            queue.clear(Clear {
                color: state.color.clear,
                channels: state.color.mask.map(|write| write && mask & color != 0),
                depth: (state.depth.test.write && mask & depth != 0).then_some(state.depth.clear),
                scissor: state.scissor_in_force(),
            });
            Ok(())
        });
    }

    /// `glHint`, which is checked and has no effect: everything is drawn as for `NICEST`.
    pub fn hint(&mut self, target: u32, mode: u32) {
        self.outside("hint", |_| {
            let known = matches!(
                target,
                gl::PERSPECTIVE_CORRECTION_HINT..=gl::FOG_HINT | gl::GENERATE_MIPMAP_HINT
            );
            require(known, bad_enum("there is no such hint"))?;
            let known = matches!(mode, gl::DONT_CARE | gl::FASTEST | gl::NICEST);
            require(known, bad_enum("the mode is DONT_CARE, FASTEST or NICEST"))
        });
    }

    fn store<T>(&mut self, call: &'static str, value: Checked<T>, slot: fn(&mut State) -> &mut T) {
        self.set_now(call, |this| value.map(|value| *slot(&mut this.state) = value));
    }
}
