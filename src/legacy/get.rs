//! Queries: section 6.1.

use super::answer::{Answer, color, count, matrix, one, padded, rect, several, vector};
use super::attrib::ATTRIB_DEPTH;
use super::error::{Checked, UNKNOWN_NAME, bad_enum};
use super::lighting::light_index;
use super::list::LIST_NESTING;
use super::matrices::{STACK_DEPTH, Stack, plane_index};
use super::{Legacy, gl};
use crate::backend::gl::Named;
use crate::pipeline::{MAX_CLIP_PLANES, MAX_LIGHTS};

/// Queries. Those named `get` return as many values as their pattern takes, with zeros after the last
/// and after an error. Those named `query` return just the values that there are.
///
/// ```
/// # use inkstage::legacy::{Legacy, gl};
/// let mut gl = Legacy::new(640, 480);
/// let [_, _, width, height] = gl.get_integer(gl::VIEWPORT);
/// assert_eq!((width, height), (640, 480));
///
/// gl.translate(1.0, 2.0, 3.0);
/// let matrix: [f32; 16] = gl.get_float(gl::MODELVIEW_MATRIX);
/// assert_eq!(matrix[12..], [1.0, 2.0, 3.0, 1.0]);
/// ```
impl Legacy {
    /// `glGet`.
    pub fn query(&mut self, name: u32) -> Answer {
        self.ask("query", |this| this.answer(name))
    }

    /// `glGetFloatv`.
    pub fn get_float<const N: usize>(&mut self, name: u32) -> [f32; N] {
        padded(self.ask("get_float", |this| this.answer(name)).floats())
    }

    /// `glGetIntegerv`.
    pub fn get_integer<const N: usize>(&mut self, name: u32) -> [i32; N] {
        padded(self.ask("get_integer", |this| this.answer(name)).integers())
    }

    /// `glGetBooleanv`.
    pub fn get_boolean<const N: usize>(&mut self, name: u32) -> [bool; N] {
        padded(self.ask("get_boolean", |this| this.answer(name)).booleans())
    }

    /// `glGetLightfv`. Positions and directions are in eye space.
    pub fn get_light<const N: usize>(&mut self, light: u32, name: u32) -> [f32; N] {
        padded(self.query_light(light, name).floats())
    }

    /// `glGetLight`.
    pub fn query_light(&mut self, light: u32, name: u32) -> Answer {
        self.ask("get_light", |this| {
            let lamp = &this.state.lighting.lamps[light_index(light)?];
            Ok(match name {
                gl::AMBIENT..=gl::SPECULAR => color(lamp.colors[(name - gl::AMBIENT) as usize]),
                gl::POSITION => vector(lamp.position),
                gl::SPOT_DIRECTION => several(lamp.spot.direction.to_array()),
                gl::SPOT_EXPONENT => one(lamp.spot.exponent),
                gl::SPOT_CUTOFF => one(lamp.spot.cutoff),
                gl::CONSTANT_ATTENUATION..=gl::QUADRATIC_ATTENUATION => {
                    one(lamp.attenuation[(name - gl::CONSTANT_ATTENUATION) as usize])
                }
                _ => return Err(UNKNOWN_NAME),
            })
        })
    }

    /// `glGetMaterialfv`.
    pub fn get_material<const N: usize>(&mut self, side: u32, name: u32) -> [f32; N] {
        padded(self.query_material(side, name).floats())
    }

    /// `glGetMaterial`.
    pub fn query_material(&mut self, side: u32, name: u32) -> Answer {
        self.ask("get_material", |this| {
            let side = match side {
                gl::FRONT => &this.state.lighting.sides[0],
                gl::BACK => &this.state.lighting.sides[1],
                _ => return Err(bad_enum("the face is FRONT or BACK")),
            };
            Ok(match name {
                gl::AMBIENT => color(side.ambient),
                gl::DIFFUSE => color(side.diffuse),
                gl::SPECULAR => color(side.specular),
                gl::EMISSION => color(side.emission),
                gl::SHININESS => one(side.shininess),
                gl::COLOR_INDEXES => several(side.indices),
                _ => return Err(UNKNOWN_NAME),
            })
        })
    }

    /// `glGetClipPlane`, in eye space.
    pub fn get_clip_plane(&mut self, plane: u32) -> [f32; 4] {
        padded(self.query_clip_plane(plane).floats())
    }

    /// The same as an [`Answer`].
    pub fn query_clip_plane(&mut self, plane: u32) -> Answer {
        self.ask("get_clip_plane", |this| Ok(vector(this.state.clip_planes[plane_index(plane)?])))
    }

    pub(super) fn floats<const N: usize>(
        &mut self,
        call: &'static str,
        query: impl FnOnce(&mut Self) -> Checked<Answer>,
    ) -> [f32; N] {
        padded(self.ask(call, query).floats())
    }

    fn answer(&mut self, name: u32) -> Checked<Answer> {
        if let Ok(&mut on) = self.state.switch(name) {
            return Ok(one(on));
        }
        if let Ok(&mut mode) = self.state.hints.slot(name) {
            return Ok(one(mode));
        }
        (self.general_answer(name))
            .or_else(|| self.texture_answer(name))
            .or_else(|| self.pixel_answer(name))
            .or_else(|| self.color_buffer_answer(name))
            .or_else(|| self.rasterization_answer(name))
            .or_else(|| self.stencil_answer(name))
            .or_else(|| self.visual_answer(name))
            .or_else(|| self.client.answer(name))
            .or_else(|| self.pixel_buffer_answer(name))
            .or_else(|| self.reports.answer(name))
            .or_else(|| self.state.fog.answer(name))
            .or_else(|| self.state.grids.answer(name))
            .ok_or(UNKNOWN_NAME)
    }

    fn general_answer(&self, name: u32) -> Option<Answer> {
        let Self { state, matrices, .. } = self;
        let (lighting, current) = (&state.lighting, &state.current);
        let depth = |stack: &Stack| count(stack.below.len() + 1);
        Some(match name {
            gl::CURRENT_COLOR => color(current.color),
            gl::CURRENT_SECONDARY_COLOR => color(current.secondary.extend(1.0)),
            gl::CURRENT_NORMAL => several(current.normal.to_array()).normalized(),
            gl::CURRENT_TEXTURE_COORDS => vector(current.coords[state.active]),
            gl::CURRENT_FOG_COORD => one(current.fog),
            gl::CURRENT_INDEX => one(state.index),
            gl::EDGE_FLAG => one(current.edge),

            gl::MATRIX_MODE => one(state.matrix_mode),
            gl::MODELVIEW_MATRIX => matrix(matrices.model_view.top),
            gl::PROJECTION_MATRIX => matrix(matrices.projection.top),
            gl::TEXTURE_MATRIX => matrix(matrices.texture[state.active].top),
            gl::TRANSPOSE_MODELVIEW_MATRIX => matrix(matrices.model_view.top.transpose()),
            gl::TRANSPOSE_PROJECTION_MATRIX => matrix(matrices.projection.top.transpose()),
            gl::TRANSPOSE_TEXTURE_MATRIX => matrix(matrices.texture[state.active].top.transpose()),
            gl::CLIENT_ATTRIB_STACK_DEPTH => count(self.saved_client.len()),
            gl::MODELVIEW_STACK_DEPTH => depth(&matrices.model_view),
            gl::PROJECTION_STACK_DEPTH => depth(&matrices.projection),
            gl::TEXTURE_STACK_DEPTH => depth(&matrices.texture[state.active]),
            gl::ATTRIB_STACK_DEPTH => count(self.saved.len()),
            gl::VIEWPORT => rect(state.viewport.rect),
            gl::DEPTH_RANGE => several(state.viewport.depth_range).normalized(),
            gl::SCISSOR_BOX => rect(state.scissor),

            gl::SHADE_MODEL => one(lighting.shade_model),
            gl::COLOR_MATERIAL_FACE => one(lighting.tracking.face.gl()),
            gl::COLOR_MATERIAL_PARAMETER => one(lighting.tracking.tracked.gl()),
            gl::LIGHT_MODEL_AMBIENT => color(lighting.ambient),
            gl::LIGHT_MODEL_LOCAL_VIEWER => one(lighting.local_viewer),
            gl::LIGHT_MODEL_TWO_SIDE => one(lighting.two_sided),
            gl::LIGHT_MODEL_COLOR_CONTROL => one(lighting.color_control),

            gl::DEPTH_FUNC => one(state.depth.test.compare.gl()),
            gl::DEPTH_WRITEMASK => one(state.depth.test.write),
            gl::DEPTH_CLEAR_VALUE => one(state.depth.clear).normalized(),

            gl::LIST_BASE => one(state.list_base),
            gl::LIST_INDEX => one(self.lists.index_and_mode().0),
            gl::LIST_MODE => one(self.lists.index_and_mode().1),
            gl::MAX_LIST_NESTING => count(LIST_NESTING),
            gl::MAX_ELEMENTS_VERTICES | gl::MAX_ELEMENTS_INDICES => one(u16::MAX),

            gl::MAX_LIGHTS => count(MAX_LIGHTS),
            gl::MAX_CLIP_PLANES => count(MAX_CLIP_PLANES),
            gl::MAX_ATTRIB_STACK_DEPTH | gl::MAX_CLIENT_ATTRIB_STACK_DEPTH => count(ATTRIB_DEPTH),
            gl::MAX_MODELVIEW_STACK_DEPTH
            | gl::MAX_PROJECTION_STACK_DEPTH
            | gl::MAX_TEXTURE_STACK_DEPTH => count(STACK_DEPTH),
            _ => return None,
        })
    }
}
