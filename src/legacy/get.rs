//! Queries: section 6.1.

use super::answer::{Answer, count, matrix, one, padded, rect, several, vector};
use super::attrib::ATTRIB_DEPTH;
use super::error::{Checked, UNKNOWN_NAME, bad_enum};
use super::lighting::light_index;
use super::matrices::{STACK_DEPTH, Stack, plane_index};
use super::{Legacy, gl};
use crate::backend::gl::Named;
use crate::pipeline::{MAX_CLIP_PLANES, MAX_LIGHTS};

/// The values that an integer query spreads over the whole range of `i32`: section 6.1.2.
const NORMALIZED: [u32; 8] = [
    gl::ALPHA_TEST_REF,
    gl::COLOR_CLEAR_VALUE,
    gl::CURRENT_COLOR,
    gl::CURRENT_NORMAL,
    gl::DEPTH_CLEAR_VALUE,
    gl::DEPTH_RANGE,
    gl::FOG_COLOR,
    gl::LIGHT_MODEL_AMBIENT,
];

/// Queries. Each returns as many values as its pattern takes, with zeros after the last and after
/// an error.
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
    /// `glGetFloatv`.
    pub fn get_float<const N: usize>(&mut self, name: u32) -> [f32; N] {
        self.floats("get_float", |this| this.answer(name))
    }

    /// `glGetIntegerv`.
    pub fn get_integer<const N: usize>(&mut self, name: u32) -> [i32; N] {
        let scale = if NORMALIZED.contains(&name) { i32::MAX.into() } else { 1.0 };
        padded(
            self.ask("get_integer", |this| this.answer(name))
                .doubles()
                .map(|it| (it * scale).round() as i32),
        )
    }

    /// `glGetBooleanv`.
    pub fn get_boolean<const N: usize>(&mut self, name: u32) -> [bool; N] {
        padded(self.ask("get_boolean", |this| this.answer(name)).booleans())
    }

    /// `glGetLightfv`. Positions and directions are in eye space.
    pub fn get_light<const N: usize>(&mut self, light: u32, name: u32) -> [f32; N] {
        self.floats("get_light", |this| {
            let lamp = &this.state.lighting.lamps[light_index(light)?];
            Ok(match name {
                gl::AMBIENT..=gl::SPECULAR => vector(lamp.colors[(name - gl::AMBIENT) as usize]),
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
        self.floats("get_material", |this| {
            let side = match side {
                gl::FRONT => &this.state.lighting.sides[0],
                gl::BACK => &this.state.lighting.sides[1],
                _ => return Err(bad_enum("the face is FRONT or BACK")),
            };
            Ok(match name {
                gl::AMBIENT => vector(side.ambient),
                gl::DIFFUSE => vector(side.diffuse),
                gl::SPECULAR => vector(side.specular),
                gl::EMISSION => vector(side.emission),
                gl::SHININESS => one(side.shininess),
                _ => return Err(UNKNOWN_NAME),
            })
        })
    }

    /// `glGetClipPlane`, in eye space.
    pub fn get_clip_plane(&mut self, plane: u32) -> [f32; 4] {
        self.floats("get_clip_plane", |this| {
            Ok(vector(this.state.clip_planes[plane_index(plane)?]))
        })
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
        if let Some(answer) = self.texture_answer(name).or_else(|| self.pixel_answer(name)) {
            return Ok(answer);
        }
        let Self { state, matrices, .. } = &*self;
        let lighting = &state.lighting;
        let depth = |stack: &Stack| count(stack.below.len() + 1);
        Ok(match name {
            gl::CURRENT_COLOR => vector(state.current.color),
            gl::CURRENT_NORMAL => several(state.current.normal.to_array()),
            gl::CURRENT_TEXTURE_COORDS => vector(state.current.coords[state.active]),

            gl::MATRIX_MODE => one(state.matrix_mode),
            gl::MODELVIEW_MATRIX => matrix(matrices.model_view.top),
            gl::PROJECTION_MATRIX => matrix(matrices.projection.top),
            gl::TEXTURE_MATRIX => matrix(matrices.texture[state.active].top),
            gl::MODELVIEW_STACK_DEPTH => depth(&matrices.model_view),
            gl::PROJECTION_STACK_DEPTH => depth(&matrices.projection),
            gl::TEXTURE_STACK_DEPTH => depth(&matrices.texture[state.active]),
            gl::ATTRIB_STACK_DEPTH => count(self.saved.len()),
            gl::VIEWPORT => rect(state.viewport.rect),
            gl::DEPTH_RANGE => several(state.viewport.depth_range),
            gl::SCISSOR_BOX => rect(state.scissor),

            gl::SHADE_MODEL => one(lighting.shade_model),
            gl::COLOR_MATERIAL_FACE => one(lighting.tracking.face.gl()),
            gl::COLOR_MATERIAL_PARAMETER => one(lighting.tracking.tracked.gl()),
            gl::LIGHT_MODEL_AMBIENT => vector(lighting.ambient),
            gl::LIGHT_MODEL_LOCAL_VIEWER => one(lighting.local_viewer),
            gl::LIGHT_MODEL_TWO_SIDE => one(lighting.two_sided),
            gl::LIGHT_MODEL_COLOR_CONTROL => one(lighting.color_control),
            gl::FOG_MODE => one(state.fog.mode),
            gl::FOG_DENSITY => one(state.fog.density),
            gl::FOG_START => one(state.fog.start),
            gl::FOG_END => one(state.fog.end),
            gl::FOG_COLOR => vector(state.fog.color),

            gl::CULL_FACE_MODE => one(state.polygon.cull.gl()),
            gl::FRONT_FACE => one(state.polygon.front.gl()),
            gl::POLYGON_OFFSET_FACTOR => one(state.polygon.offset.factor),
            gl::POLYGON_OFFSET_UNITS => one(state.polygon.offset.units),
            gl::ALPHA_TEST_FUNC => one(state.color.alpha_test.compare.gl()),
            gl::ALPHA_TEST_REF => one(state.color.alpha_test.reference),
            gl::BLEND_SRC => one(state.color.blend.source.gl()),
            gl::BLEND_DST => one(state.color.blend.destination.gl()),
            gl::COLOR_WRITEMASK => several(state.color.mask),
            gl::COLOR_CLEAR_VALUE => vector(state.color.clear),
            gl::DEPTH_FUNC => one(state.depth.test.compare.gl()),
            gl::DEPTH_WRITEMASK => one(state.depth.test.write),
            gl::DEPTH_CLEAR_VALUE => one(state.depth.clear),

            gl::MAX_LIGHTS => count(MAX_LIGHTS),
            gl::MAX_CLIP_PLANES => count(MAX_CLIP_PLANES),
            gl::MAX_ATTRIB_STACK_DEPTH => count(ATTRIB_DEPTH),
            gl::MAX_MODELVIEW_STACK_DEPTH
            | gl::MAX_PROJECTION_STACK_DEPTH
            | gl::MAX_TEXTURE_STACK_DEPTH => count(STACK_DEPTH),
            _ => return Err(UNKNOWN_NAME),
        })
    }
}
