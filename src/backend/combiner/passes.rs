//! Runs a pipeline's plan.

use std::rc::Rc;

use super::Combiners;
use crate::backend::frame::Session;
use crate::backend::gl::Gl;
use crate::backend::plan::runs_as_it_is;
use crate::backend::{Bindings, Caps, Error, Mesh, Texture};
use crate::pipeline::{Format, Image, Pipeline, Sampling};

/// What plans need from one frame to the next.
pub(in crate::backend) struct Passes {
    /// For a unit whose texture nothing reads: GL skips the stage of a unit that has none.
    white: Texture,
}

impl Passes {
    pub(in crate::backend) fn new(gl: &Rc<Gl>) -> Result<Self, Error> {
        let white = Image::new(Format::Luminance, 1, 1, [255])
            .map_err(|error| Error::Driver(error.to_string()))?;
        Ok(Self { white: Texture::new(gl, &white.with_sampling(Sampling::NEAREST))? })
    }

    /// Whether the combiners can draw the pipeline in one pass.
    pub(in crate::backend) fn one_is_enough(&mut self, pipeline: &Pipeline, caps: &Caps) -> bool {
        caps.units() > 0 && runs_as_it_is(pipeline, caps).is_ok()
    }

    /// Draws a valid pipeline, and returns how many passes that took.
    pub(in crate::backend) fn draw(
        &mut self,
        session: &mut Session,
        combiners: &mut Combiners,
        pipeline: &Pipeline,
        mesh: &Mesh,
        bindings: &Bindings,
    ) -> Result<usize, Error> {
        runs_as_it_is(pipeline, &session.gl.caps)?;
        let textures = bindings.textures.map(|texture| texture.or(Some(&self.white)));
        combiners.draw(session, pipeline, mesh, &Bindings { textures, ..*bindings })?;
        Ok(1)
    }
}
