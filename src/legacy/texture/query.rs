//! Queries of textures and units: sections 6.1.3 and 6.1.4.

use super::env::env_fault;
use super::format::Internal;
use super::generator::coordinate_index;
use super::parameter::{MAX_ANISOTROPY, MAX_LOD_BIAS};
use super::place::Place;
use super::target_named;
use crate::legacy::answer::{Answer, color, count, one, vector};
use crate::legacy::error::{Checked, UNKNOWN_NAME, bad_operation};
use crate::legacy::{Legacy, gl};
use crate::pipeline::{MAX_UNITS, Target};

/// Queries of textures.
impl Legacy {
    /// `glGetTexEnv`.
    pub fn query_tex_env(&mut self, target: u32, name: u32) -> Answer {
        self.ask("query_tex_env", |this| this.env_answer(target, name))
    }

    /// `glGetTexEnvfv`.
    pub fn get_tex_env<const N: usize>(&mut self, target: u32, name: u32) -> [f32; N] {
        self.floats("get_tex_env", |this| this.env_answer(target, name))
    }

    /// `glGetTexGen`.
    pub fn query_tex_gen(&mut self, coordinate: u32, name: u32) -> Answer {
        self.ask("query_tex_gen", |this| this.generator_answer(coordinate, name))
    }

    /// `glGetTexGenfv`.
    pub fn get_tex_gen<const N: usize>(&mut self, coordinate: u32, name: u32) -> [f32; N] {
        self.floats("get_tex_gen", |this| this.generator_answer(coordinate, name))
    }

    /// `glGetTexParameter`.
    pub fn query_tex_parameter(&mut self, target: u32, name: u32) -> Answer {
        self.ask("query_tex_parameter", |this| this.parameter_answer(target, name))
    }

    /// `glGetTexParameteriv`, for a parameter that is one enum or level.
    pub fn get_tex_parameter(&mut self, target: u32, name: u32) -> u32 {
        first(&self.ask("get_tex_parameter", |this| this.parameter_answer(target, name)))
    }

    /// `glGetTexLevelParameter`, of a texture or of a proxy. Every colour component has 8 bits, and
    /// no image is compressed.
    pub fn query_tex_level_parameter(&mut self, target: u32, level: i32, name: u32) -> Answer {
        self.ask("query_tex_level_parameter", |this| this.level_answer(target, level, name))
    }

    /// `glGetTexLevelParameteriv`.
    pub fn get_tex_level_parameter(&mut self, target: u32, level: i32, name: u32) -> u32 {
        first(&self.ask("get_tex_level_parameter", |this| this.level_answer(target, level, name)))
    }

    fn env_answer(&mut self, target: u32, name: u32) -> Checked<Answer> {
        let unit = self.state.unit();
        match (target, name) {
            (gl::TEXTURE_ENV, gl::TEXTURE_ENV_COLOR) => Ok(color(unit.env.color)),
            (gl::TEXTURE_ENV, _) => unit.env.get(name).map(one),
            (gl::TEXTURE_FILTER_CONTROL, gl::TEXTURE_LOD_BIAS) => Ok(one(unit.lod_bias)),
            (gl::POINT_SPRITE, gl::COORD_REPLACE) => Ok(one(unit.coord_replace)),
            _ => Err(env_fault(target)),
        }
    }

    fn generator_answer(&mut self, coordinate: u32, name: u32) -> Checked<Answer> {
        let generator = self.state.unit().generators[coordinate_index(coordinate)?];
        match name {
            gl::TEXTURE_GEN_MODE => Ok(one(generator.mode)),
            gl::OBJECT_PLANE => Ok(vector(generator.object_plane)),
            gl::EYE_PLANE => Ok(vector(generator.eye_plane)),
            _ => Err(UNKNOWN_NAME),
        }
    }

    fn parameter_answer(&self, target: u32, name: u32) -> Checked<Answer> {
        self.bound(target_named(target)?).parameters().get(name)
    }

    fn level_answer(&self, target: u32, level: i32, name: u32) -> Checked<Answer> {
        let place = Place::new(None, target, level)?;
        let outline = match place.is_proxy {
            true => self.textures.proxies.get(&(place.target, place.slot.level)).copied(),
            false => self.outline_at(place).ok(),
        };
        let size = outline.map_or([0; 3], |outline| outline.full_size());
        let internal = outline.map(|outline| outline.internal);
        Ok(one(match name {
            gl::TEXTURE_WIDTH => size[0],
            gl::TEXTURE_HEIGHT => size[1],
            gl::TEXTURE_DEPTH => size[2],
            gl::TEXTURE_BORDER => outline.map_or(0, |outline| outline.border[0]),
            // A proxy that has refused an image has 0 for all its state.
            gl::TEXTURE_INTERNAL_FORMAT => internal.map_or((!place.is_proxy).into(), |it| it.name),
            gl::TEXTURE_COMPRESSED => gl::FALSE,
            gl::TEXTURE_COMPRESSED_IMAGE_SIZE => return Err(bad_operation("it is not compressed")),
            _ => Internal::bits(internal, name).ok_or(UNKNOWN_NAME)?,
        }))
    }

    /// The answer to `glGet`, if `name` is of textures.
    pub(in crate::legacy) fn texture_answer(&self, name: u32) -> Option<Answer> {
        let state = &self.state;
        let bound = |target: Target| one(state.units[state.active].bound[target as usize]);
        let longest = |target: Target| one(self.textures.longest_sides[target as usize]);
        // A card's units are reported, so that a program chooses the path that it would have there.
        let card = self.caps().filter(|caps| caps.glsl().is_none());
        Some(match name {
            gl::ACTIVE_TEXTURE => one(gl::TEXTURE0 + state.active as u32),
            gl::TEXTURE_BINDING_1D => bound(Target::D1),
            gl::TEXTURE_BINDING_2D => bound(Target::D2),
            gl::TEXTURE_BINDING_3D => bound(Target::D3),
            gl::TEXTURE_BINDING_CUBE_MAP => bound(Target::Cube),

            gl::MAX_TEXTURE_UNITS => count(card.map_or(MAX_UNITS, |caps| caps.units())),
            gl::MAX_TEXTURE_SIZE => longest(Target::D2),
            gl::MAX_3D_TEXTURE_SIZE => longest(Target::D3),
            gl::MAX_CUBE_MAP_TEXTURE_SIZE => longest(Target::Cube),
            gl::MAX_TEXTURE_LOD_BIAS => one(MAX_LOD_BIAS),
            gl::MAX_TEXTURE_MAX_ANISOTROPY => one(MAX_ANISOTROPY),
            gl::NUM_COMPRESSED_TEXTURE_FORMATS => count(0),
            gl::COMPRESSED_TEXTURE_FORMATS => Answer::default(),
            _ => return None,
        })
    }
}

fn first(answer: &Answer) -> u32 {
    answer.integers().next().unwrap_or(0) as u32
}
