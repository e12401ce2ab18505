//! Queries of textures and units: sections 6.1.3 and 6.1.4.

use super::env::env_target;
use super::generator::coordinate_index;
use super::image::{MAX_SIDE, Place};
use super::target_named;
use crate::legacy::answer::{Answer, count, one, vector};
use crate::legacy::error::UNKNOWN_NAME;
use crate::legacy::{Legacy, gl};
use crate::pipeline::MAX_UNITS;

/// Queries of textures.
impl Legacy {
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

    /// The answer to `glGet`, if `name` is of textures.
    pub(in crate::legacy) fn texture_answer(&self, name: u32) -> Option<Answer> {
        let (state, bound) = (&self.state, self.state.units[self.state.active].bound);
        Some(match name {
            gl::ACTIVE_TEXTURE => one(gl::TEXTURE0 + state.active as u32),
            gl::TEXTURE_BINDING_1D => one(bound[0]),
            gl::TEXTURE_BINDING_2D => one(bound[1]),
            gl::TEXTURE_BINDING_CUBE_MAP => one(bound[2]),

            gl::MAX_TEXTURE_UNITS => count(MAX_UNITS),
            gl::MAX_TEXTURE_SIZE | gl::MAX_CUBE_MAP_TEXTURE_SIZE => one(MAX_SIDE),
            _ => return None,
        })
    }
}
