//! Counting the samples that draws leave in the framebuffer.

use std::rc::Rc;

use glow::HasContext;

use super::gl::Gl;
use super::{Error, Feature, Frame};

/// An occlusion query, which frees itself.
pub(crate) struct Counter {
    gl: Rc<Gl>,
    query: glow::Query,
}

impl Counter {
    /// Waits for the count, once counting has stopped.
    pub(crate) fn samples(&self) -> u32 {
        self.gl.enter();
        // SAFETY: the query is ours, and returns one value.
        unsafe { self.gl.glow.get_query_parameter_u32(self.query, glow::QUERY_RESULT) }
    }
}

impl Drop for Counter {
    fn drop(&mut self) {
        self.gl.enter();
        // SAFETY: nothing else owns it.
        unsafe { self.gl.glow.delete_query(self.query) }
    }
}

impl Frame<'_> {
    /// Counts until [`Frame::stop_counting`].
    pub(crate) fn start_counting(&mut self) -> Result<Counter, Error> {
        self.enter();
        let gl = Rc::clone(&self.session.gl);
        gl.require("an occlusion query", Feature::OcclusionQuery)?;
        // SAFETY: values alone.
        unsafe {
            let query = gl.glow.create_query().map_err(Error::Driver)?;
            gl.glow.begin_query(glow::SAMPLES_PASSED, query);
            Ok(Counter { gl, query })
        }
    }

    pub(crate) fn stop_counting(&mut self) {
        let (gl, _) = self.enter();
        if gl.caps.has(Feature::OcclusionQuery) {
            // SAFETY: values alone.
            unsafe { gl.glow.end_query(glow::SAMPLES_PASSED) }
        }
    }
}
