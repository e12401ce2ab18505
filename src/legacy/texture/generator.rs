//! `glTexGen`: section 2.11.4.

use glam::Vec4;

use crate::legacy::error::{Checked, UNKNOWN_NAME, bad_enum, nth};
use crate::legacy::{Legacy, Param, gl};
use crate::pipeline::TexGen;

/// The modes of s and t. Those of r are the first four, and those of q the first two.
const MODES: [u32; 5] =
    [gl::EYE_LINEAR, gl::OBJECT_LINEAR, gl::NORMAL_MAP, gl::REFLECTION_MAP, gl::SPHERE_MAP];

/// How one coordinate is generated.
#[derive(Clone, Copy)]
pub(in crate::legacy) struct Generator {
    pub(in crate::legacy) mode: u32,
    pub(in crate::legacy) object_plane: Vec4,
    /// In eye space.
    pub(in crate::legacy) eye_plane: Vec4,
}

impl Generator {
    pub(in crate::legacy) fn new(plane: Vec4) -> Self {
        Self { mode: gl::EYE_LINEAR, object_plane: plane, eye_plane: plane }
    }

    pub(in crate::legacy) fn resolve(&self) -> TexGen {
        match self.mode {
            gl::EYE_LINEAR => TexGen::EyeLinear(self.eye_plane),
            gl::OBJECT_LINEAR => TexGen::ObjectLinear(self.object_plane),
            gl::NORMAL_MAP => TexGen::NormalMap,
            gl::REFLECTION_MAP => TexGen::ReflectionMap,
            _ => TexGen::SphereMap,
        }
    }
}

pub(in crate::legacy) fn coordinate_index(coordinate: u32) -> Checked<usize> {
    nth(coordinate, gl::S, 4).ok_or(bad_enum("the coordinate is S, T, R or Q"))
}

/// Generated coordinates.
impl Legacy {
    /// `glTexGen` on the active unit. An eye plane is fixed in eye space now, by the model-view
    /// matrix of this moment.
    pub fn tex_gen(&mut self, coordinate: u32, name: u32, value: impl Into<Param>) {
        let value = value.into();
        self.set("tex_gen", move |Self { state, matrices, .. }| {
            let index = coordinate_index(coordinate)?;
            let generator = &mut state.unit().generators[index];
            match name {
                gl::TEXTURE_GEN_MODE => {
                    let modes = &MODES[..[5, 5, 4, 2][index]];
                    generator.mode = value.one_of(modes, "that coordinate has no such mode")?;
                }
                gl::OBJECT_PLANE => generator.object_plane = value.vector()?,
                gl::EYE_PLANE => generator.eye_plane = matrices.plane_in_eye_space(value.vector()?),
                _ => return Err(UNKNOWN_NAME),
            }
            Ok(())
        });
    }
}
