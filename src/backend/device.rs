//! A GL context, as this crate sees it.

use std::borrow::Borrow;
#[cfg(not(all(target_family = "wasm", target_os = "unknown")))]
use std::ffi::{CStr, c_void};
use std::fmt;
use std::rc::Rc;

use glow::HasContext;

use super::combiner::Passes;
use super::gl::{Gl, Kind, Object, Platform};
use super::glsl::Programs;
use super::{Bindings, Canvas, Caps, Error, Feature, Frame, Mesh, Program, Texture};
use crate::pipeline::{Format, Image, Pipeline, Sampling, Target};

const CONTEXT_LOST_WEBGL: u32 = 0x9242;

/// What runs a pipeline.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Backend {
    /// The combiners if they can run it in one pass, else GLSL, else the combiners in several. A mesh
    /// gets the same depths from both.
    #[default]
    Auto,
    /// The driver's own fixed function, in as many passes as it takes.
    Combiner,
    /// Generated GLSL.
    Glsl,
}

impl fmt::Display for Backend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Backend::Auto => "auto",
            Backend::Combiner => "combiner",
            Backend::Glsl => "glsl",
        })
    }
}

/// How a driver describes itself.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Driver {
    /// `GL_VENDOR`.
    pub vendor: String,
    /// `GL_RENDERER`.
    pub renderer: String,
    /// `GL_VERSION`.
    pub version: String,
    /// All that it offers, whatever the device is limited to.
    pub caps: Caps,
}

impl Driver {
    /// Whether it is one of Mesa's, which all make their fixed function with the same code.
    pub(crate) fn is_mesa(&self) -> bool {
        self.version.contains("Mesa")
    }
}

/// What a frame has drawn so far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stats {
    /// Draws that ran on the combiners.
    pub combiner_draws: usize,
    /// Draws that ran as GLSL.
    pub glsl_draws: usize,
    /// The most passes that any one draw took.
    pub most_passes: usize,
    /// Programs that had to be compiled.
    pub compiled: usize,
    /// Plans that had to be searched for.
    pub planned: usize,
}

impl Stats {
    /// The back end that ran them: GLSL if any draw did, since `Auto` turns to it only at need.
    pub fn backend(&self) -> Backend {
        if self.glsl_draws > 0 { Backend::Glsl } else { Backend::Combiner }
    }
}

/// Draws pipelines in a GL context, which may be anyone's.
///
/// It leaves the context's state as it found it, and its objects free themselves.
pub struct Device {
    pub(super) gl: Rc<Gl>,
    pub(super) backend: Backend,
    pub(super) programs: Programs,
    pub(super) passes: Passes,
    /// Ours, so that the host's stays untouched.
    pub(super) vertex_array: Option<Object>,
}

impl Device {
    /// A device for the current context, whose functions `loader` finds.
    ///
    /// # Errors
    /// If no context is current, it is older than GL 1.1 or ES 2.0, or `loader` lacks a function.
    ///
    /// # Safety
    /// `loader` must return the context's function of that name, or null. The context must be
    /// current on this thread now, and whenever the device, a texture or canvas that it made, or a
    /// mesh that it has drawn is used or dropped. While one of its frames lives, nothing else may
    /// change the context's state, another device included.
    #[cfg(not(all(target_family = "wasm", target_os = "unknown")))]
    pub unsafe fn from_loader(
        mut loader: impl FnMut(&CStr) -> *const c_void,
    ) -> Result<Self, Error> {
        // SAFETY: passed on to the caller.
        Self::new(unsafe { Gl::load(&mut loader, None) }?)
    }

    /// A device that uses no call, enum, unit or texture size beyond `limit`, such as a
    /// [`Card`](super::Card)'s. It neither sees nor resets state that lies beyond the limit.
    ///
    /// # Safety
    /// As for [`Device::from_loader`].
    #[cfg(not(all(target_family = "wasm", target_os = "unknown")))]
    pub unsafe fn from_loader_within(
        mut loader: impl FnMut(&CStr) -> *const c_void,
        limit: &Caps,
    ) -> Result<Self, Error> {
        // SAFETY: passed on to the caller.
        Self::new(unsafe { Gl::load(&mut loader, Some(limit)) }?)
    }

    /// A device for the host's glow context, or an `Arc` or `Rc` of it, on any platform.
    ///
    /// glow has no fixed function, so all pipelines run as GLSL. The device leaves the context's state as
    /// it found it, but for what glow cannot reach:
    ///
    /// - The host's alpha test, clip planes and provoking vertex act on the draws.
    /// - Where there are no vertex array objects, the host's vertex arrays are left disabled.
    /// - On the web, the program, vertex array, buffers, textures and samplers are left unbound, and
    ///   a [`Canvas`] cannot be used while one of the host's framebuffer objects is bound.
    ///
    /// `from_loader` has none of these limits, and on the web `from_webgl` lifts the last.
    ///
    /// # Errors
    /// If the context is older than GL 2.1 or ES 2.0, or on the web has been lost.
    ///
    /// # Safety
    /// The context must be current on this thread now, and whenever the device, a texture or canvas that
    /// it made, or a mesh that it has drawn is used or dropped. While one of its frames lives, nothing
    /// else may change the context's state, another device included.
    pub unsafe fn from_glow(glow: impl Borrow<glow::Context> + 'static) -> Result<Self, Error> {
        // SAFETY: passed on to the caller.
        Self::new(unsafe { Gl::with_glow(Box::new(glow), Platform::default()) }?)
    }

    /// As [`Device::from_glow`], but it reads and puts back the host's bindings through `context`.
    ///
    /// # Errors
    /// If the context has been lost.
    ///
    /// # Safety
    /// As for [`Device::from_glow`]. `context` must be the `WebGLRenderingContext` or
    /// `WebGL2RenderingContext` that `glow` was made from.
    #[cfg(all(target_family = "wasm", target_os = "unknown"))]
    pub unsafe fn from_webgl(
        glow: impl Borrow<glow::Context> + 'static,
        context: &wasm_bindgen::JsValue,
    ) -> Result<Self, Error> {
        // SAFETY: passed on to the caller.
        Self::new(unsafe { Gl::with_glow(Box::new(glow), Platform::with_context(context)) }?)
    }

    pub(crate) fn new(gl: Gl) -> Result<Self, Error> {
        if gl.caps.units() == 0 && gl.caps.glsl().is_none() {
            return Err(Error::Version(gl.driver.version));
        }
        let gl = Rc::new(gl);
        // SAFETY: values alone.
        let create = || unsafe { gl.glow.create_vertex_array() }.map_err(Error::Driver);
        let vertex_array = gl.caps.has(Feature::VertexArrays).then(create).transpose()?;
        Ok(Self {
            vertex_array: vertex_array.map(|name| Object::adopt(&gl, Kind::VertexArray, name)),
            backend: Backend::Auto,
            programs: Programs::default(),
            passes: Passes::new(&gl)?,
            gl,
        })
    }

    /// The driver's own description.
    pub fn driver(&self) -> &Driver {
        &self.gl.driver
    }

    /// What the device may use.
    pub fn caps(&self) -> &Caps {
        &self.gl.caps
    }

    #[cfg(feature = "ink")]
    pub(crate) fn limits(&self) -> super::gl::Limits {
        self.gl.enter();
        self.gl.limits()
    }

    pub(crate) fn raster_limits(&self) -> super::RasterLimits {
        self.gl.enter();
        super::RasterLimits::read(&self.gl)
    }

    /// The largest viewport, in pixels.
    pub fn max_viewport(&self) -> (u32, u32) {
        self.gl.enter();
        self.gl.integers::<2>(glow::MAX_VIEWPORT_DIMS).map(|side| side as u32).into()
    }

    /// What runs pipelines.
    pub fn backend(&self) -> Backend {
        self.backend
    }

    /// Chooses what runs pipelines, if the context has it. Textures and meshes serve both.
    pub fn set_backend(&mut self, backend: Backend) -> Result<(), Error> {
        let caps = self.caps();
        match backend {
            Backend::Combiner if caps.units() == 0 => Err(Error::NoCombiners(caps.api())),
            Backend::Glsl if caps.glsl().is_none() => Err(Error::NoGlsl(caps.version())),
            _ => {
                self.backend = backend;
                Ok(())
            }
        }
    }

    /// Lets draws of several passes overwrite the stencil buffer, if there is one and the stencil
    /// test is off. They then come out right even where two faces lie at the very same depth.
    pub fn lend_stencil(&mut self, lent: bool) {
        self.passes.stencil_lent = lent;
    }

    /// Uploads an image. One that is too large, or no power of two where that is needed, is
    /// resampled.
    ///
    /// # Errors
    /// If the driver lacks its target, or something that its sampling asks for.
    pub fn texture(&self, image: &Image) -> Result<Texture, Error> {
        self.gl.enter();
        Texture::new(&self.gl, image)
    }

    /// Lets draws read one of the host's textures, which stays the host's to change and delete.
    /// Where the context has no such base `format`, a grey is read from red and an alpha from alpha.
    ///
    /// # Safety
    /// `texture` must be a complete texture of this context for as long as it is drawn with. On
    /// ES, where there are no 1D textures, [`Target::D1`] means one row of a 2D one.
    pub unsafe fn borrow_texture(
        &self,
        texture: glow::Texture,
        target: Target,
        format: Format,
    ) -> Texture {
        Texture::borrowed(&self.gl, texture, target, format)
    }

    /// Makes a texture to draw into, which is then read with the filters of `sampling`.
    ///
    /// # Errors
    /// If the driver has no framebuffer objects, or none so large.
    pub fn canvas(&self, width: u32, height: u32, sampling: Sampling) -> Result<Canvas, Error> {
        self.gl.enter();
        Canvas::new(&self.gl, (width, height), sampling)
    }

    /// Builds a hand-written vertex and fragment shader. [`Program`] says how to write them.
    ///
    /// # Errors
    /// If there is no GLSL, or the driver refuses the code. The error then holds its log.
    pub fn program(&self, vertex: &str, fragment: &str) -> Result<Program, Error> {
        self.gl.enter();
        Program::new(&self.gl, vertex, fragment)
    }

    /// Starts a run of draws. The host's state is saved now, and put back when the frame drops.
    ///
    /// # Panics
    /// If another device of the same context has a frame open.
    pub fn frame(&mut self) -> Frame<'_> {
        Frame::new(self)
    }

    /// One draw in a frame of its own. For many, one [`Device::frame`] is far cheaper.
    pub fn draw(
        &mut self,
        pipeline: &Pipeline,
        mesh: &Mesh,
        bindings: &Bindings,
    ) -> Result<(), Error> {
        self.frame().draw(pipeline, mesh, bindings)
    }

    /// Takes an error from `glGetError`, if there is one. Nothing else in this module does, since it
    /// may be the host's. If the driver has lost the context, that is the error.
    pub fn check(&self) -> Result<(), Error> {
        self.gl.enter();
        if self.gl.is_lost.as_ref().is_some_and(|is_lost| is_lost()) {
            return Err(Error::ContextLost);
        }
        // SAFETY: values alone.
        match unsafe { self.gl.glow.get_error() } {
            glow::NO_ERROR => Ok(()),
            glow::CONTEXT_LOST | CONTEXT_LOST_WEBGL => Err(Error::ContextLost),
            glow::OUT_OF_MEMORY => Err(Error::Driver("out of memory".into())),
            code => Err(Error::Driver(format!("GL error {code:#06x}"))),
        }
    }
}

impl fmt::Debug for Device {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Device")
            .field("driver", self.driver())
            .field("backend", &self.backend)
            .finish_non_exhaustive()
    }
}
