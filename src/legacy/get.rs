//! Queries: section 6.1.

use glam::{Mat4, Vec4};

use super::attrib::ATTRIB_DEPTH;
use super::error::{Checked, UNKNOWN_NAME, bad_enum};
use super::lighting::light_index;
use super::matrices::{STACK_DEPTH, Stack, plane_index};
use super::tex_env::env_target;
use super::tex_gen::coordinate_index;
use super::tex_image::{MAX_SIDE, Place};
use super::texture::target_named;
use super::{Legacy, gl};
use crate::backend::Rect;
use crate::backend::gl::Named;
use crate::pipeline::{MAX_CLIP_PLANES, MAX_LIGHTS, MAX_UNITS};

/// The values of a query, and then zeros. An `f64` holds every name and every float exactly.
#[derive(Default)]
struct Answer([f64; 16]);

fn several<const N: usize>(values: [impl Into<f64> + Copy; N]) -> Answer {
    Answer(std::array::from_fn(|i| values.get(i).map_or(0.0, |&value| value.into())))
}

fn one(value: impl Into<f64> + Copy) -> Answer {
    several([value])
}

fn count(value: usize) -> Answer {
    one(value as u32)
}

fn vector(value: Vec4) -> Answer {
    several(value.to_array())
}

fn matrix(value: Mat4) -> Answer {
    several(value.to_cols_array())
}

fn rect(Rect { x, y, width, height }: Rect) -> Answer {
    several([f64::from(x), y.into(), width.into(), height.into()])
}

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
        self.ask("get_integer", |this| this.answer(name)).map(|it| (it * scale).round() as i32)
    }

    /// `glGetBooleanv`.
    pub fn get_boolean<const N: usize>(&mut self, name: u32) -> [bool; N] {
        self.ask("get_boolean", |this| this.answer(name)).map(|value| value != 0.0)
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

    /// `glGetTexEnvfv`.
    pub fn get_tex_env<const N: usize>(&mut self, target: u32, name: u32) -> [f32; N] {
        self.floats("get_tex_env", |this| {
            env_target(target)?;
            let env = &this.state.unit().env;
            if name == gl::TEXTURE_ENV_COLOR {
                Ok(vector(env.color))
            } else {
                env.get(name).map(one)
            }
        })
    }

    /// `glGetTexGenfv`.
    pub fn get_tex_gen<const N: usize>(&mut self, coordinate: u32, name: u32) -> [f32; N] {
        self.floats("get_tex_gen", |this| {
            let generator = this.state.unit().generators[coordinate_index(coordinate)?];
            match name {
                gl::TEXTURE_GEN_MODE => Ok(one(generator.mode)),
                gl::OBJECT_PLANE => Ok(vector(generator.object_plane)),
                gl::EYE_PLANE => Ok(vector(generator.eye_plane)),
                _ => Err(UNKNOWN_NAME),
            }
        })
    }

    /// `glGetTexParameteriv`.
    pub fn get_tex_parameter(&mut self, target: u32, name: u32) -> u32 {
        let get = |this: &mut Self| this.bound(target_named(target)?).parameters.get(name);
        self.outside("get_tex_parameter", get).unwrap_or(0)
    }

    /// `glGetTexLevelParameteriv`: `TEXTURE_WIDTH` or `TEXTURE_HEIGHT`.
    pub fn get_tex_level_parameter(&mut self, target: u32, level: i32, name: u32) -> u32 {
        let get = |this: &mut Self| {
            let place = Place::new(if target == gl::TEXTURE_1D { 1 } else { 2 }, target, level)?;
            let image = this.bound(place.target).image(place.face, place.level);
            let (width, height) = image.map_or((0, 0), |image| image.size);
            match name {
                gl::TEXTURE_WIDTH => Ok(width),
                gl::TEXTURE_HEIGHT => Ok(height),
                _ => Err(UNKNOWN_NAME),
            }
        };
        self.outside("get_tex_level_parameter", get).unwrap_or(0)
    }

    fn ask<const N: usize>(
        &mut self,
        call: &'static str,
        query: impl FnOnce(&mut Self) -> Checked<Answer>,
    ) -> [f64; N] {
        let Answer(values) = self.outside(call, query).unwrap_or_default();
        std::array::from_fn(|i| values.get(i).copied().unwrap_or(0.0))
    }

    fn floats<const N: usize>(
        &mut self,
        call: &'static str,
        query: impl FnOnce(&mut Self) -> Checked<Answer>,
    ) -> [f32; N] {
        self.ask(call, query).map(|value| value as f32)
    }

    fn answer(&mut self, name: u32) -> Checked<Answer> {
        if let Ok(&mut on) = self.state.switch(name) {
            return Ok(one(on));
        }
        if let Ok(&mut value) = self.unpack.slot(name) {
            return Ok(one(value));
        }
        let Self { state, matrices, .. } = &*self;
        let (lighting, bound) = (&state.lighting, state.units[state.active].bound);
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

            gl::ACTIVE_TEXTURE => one(gl::TEXTURE0 + state.active as u32),
            gl::TEXTURE_BINDING_1D => one(bound[0]),
            gl::TEXTURE_BINDING_2D => one(bound[1]),
            gl::TEXTURE_BINDING_CUBE_MAP => one(bound[2]),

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
            gl::MAX_TEXTURE_UNITS => count(MAX_UNITS),
            gl::MAX_TEXTURE_SIZE | gl::MAX_CUBE_MAP_TEXTURE_SIZE => one(MAX_SIDE),
            gl::MAX_ATTRIB_STACK_DEPTH => count(ATTRIB_DEPTH),
            gl::MAX_MODELVIEW_STACK_DEPTH
            | gl::MAX_PROJECTION_STACK_DEPTH
            | gl::MAX_TEXTURE_STACK_DEPTH => count(STACK_DEPTH),
            _ => return Err(UNKNOWN_NAME),
        })
    }
}
