//! What a draw takes besides its pipeline and its mesh.

use std::borrow::Cow;
use std::rc::Rc;

use glam::Mat4;

use super::gl::Gl;
use super::{Error, Feature, Texture};
use crate::pipeline::{MAX_UNITS, Pipeline, Stage};

/// The matrices of a draw, and the texture of each stage. By default both matrices are the identity.
#[derive(Clone, Copy, Debug, Default)]
pub struct Bindings<'a> {
    pub(super) model_view: Mat4,
    pub(super) projection: Mat4,
    pub(super) textures: [Option<&'a Texture>; MAX_UNITS],
}

impl<'a> Bindings<'a> {
    /// These matrices, and no textures.
    pub fn new(model_view: Mat4, projection: Mat4) -> Self {
        Self { model_view, projection, textures: [None; MAX_UNITS] }
    }

    /// The same bindings with `texture` for the stage `unit`. A stage whose texture nothing reads
    /// needs none, and a texture for a stage that does not exist is ignored.
    #[must_use]
    pub fn texture(mut self, unit: usize, texture: &'a Texture) -> Self {
        if let Some(slot) = self.textures.get_mut(unit) {
            *slot = Some(texture);
        }
        self
    }

    /// The pipeline, checked, with each stage's target and format those of its texture.
    pub(super) fn resolve<'p>(
        &self,
        gl: &Rc<Gl>,
        pipeline: &'p Pipeline,
    ) -> Result<Cow<'p, Pipeline>, Error> {
        pipeline.validate()?;
        let mut resolved = Cow::Borrowed(pipeline);
        for (unit, (stage, texture)) in
            pipeline.cascade.stages().iter().zip(self.textures).enumerate()
        {
            let Some(texture) = texture else { continue };
            if !texture.object.belongs_to(gl) {
                return Err(Error::Foreign("texture"));
            }
            if stage.lod_bias != 0.0 {
                gl.require("a bias on the level of detail", Feature::LodBias)?;
            }
            let (target, format) = (texture.target(), texture.format());
            if (stage.target, stage.format) != (target, format) {
                resolved.to_mut().cascade.stages_mut()[unit] = Stage { target, format, ..*stage };
            }
        }
        let read = resolved.cascade.textures_read();
        match (0..MAX_UNITS).find(|&unit| read[unit] && self.textures[unit].is_none()) {
            Some(unit) => Err(Error::Unbound(unit)),
            None => Ok(resolved),
        }
    }
}
