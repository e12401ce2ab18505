//! A run of draws between saving the host's state and giving it back.

use std::ops::Range;
use std::rc::Rc;

use glam::Vec4;
use glow::HasContext;

use super::combiner::Combiners;
use super::gl::{Gl, Name};
use super::glsl::{Arrays, Position};
use super::host::{Host, Transfer, with_tight_rows};
use super::multisample::{self, Renderbuffers};
use super::state::State;
use super::{Backend, Bindings, Canvas, Clear, Device, Error, Mesh, Program, Stats};
use crate::pipeline::{Lighting, Pipeline, Raster};

/// A rectangle of pixels, from the lower left as in GL.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub struct Rect {
    pub x: i32,
    pub y: i32,
    pub width: u32,
    pub height: u32,
}

impl Rect {
    /// A rectangle at the origin.
    pub const fn sized(width: u32, height: u32) -> Self {
        Self { x: 0, y: 0, width, height }
    }

    pub(super) fn to_gl(self) -> [i32; 4] {
        let side = |side: u32| i32::try_from(side).unwrap_or(i32::MAX);
        [self.x, self.y, side(self.width), side(self.height)]
    }

    fn from_gl([x, y, width, height]: [i32; 4]) -> Self {
        Self { x, y, width: width as u32, height: height as u32 }
    }
}

/// What both back ends draw through.
pub(super) struct Session {
    pub(super) gl: Rc<Gl>,
    pub(super) state: State,
    pub(super) stats: Stats,
}

/// A run of draws, made by [`Device::frame`]. Make no GL calls of your own while it lives.
///
/// It draws where the host was drawing. The framebuffer, viewport, scissor test, dithering,
/// multisampling, polygon mode and line stipple are the host's. So are the stencil test, depth range,
/// polygon stipple, sizes and smoothing, unless a pipeline has its own. The pipeline decides all else.
pub struct Frame<'a> {
    device: &'a mut Device,
    host: Host,
    pub(super) session: Session,
    combiners: Combiners,
    arrays: Arrays,
    /// Vertices sent since the last flush, on a driver that gains by one.
    unflushed: Option<usize>,
    /// Whether the host had multisampling on, if this frame has switched it.
    host_multisampling: Option<bool>,
}

impl<'a> Frame<'a> {
    pub(super) fn new(device: &'a mut Device) -> Self {
        let gl = Rc::clone(&device.gl);
        // Each frame would trust a mirror of bindings that the other changes, and read stray memory.
        assert!(!gl.in_frame.replace(true), "this context has a frame open already");
        gl.enter();
        let (host, mut state) = Host::save(&gl);
        if let Some(vertex_array) = &device.vertex_array {
            state.bind_vertex_array(&gl, vertex_array.id());
        }
        let mut session = Session { gl, state, stats: Stats::default() };
        let (combiners, arrays) = (Combiners::reset(&mut session), Arrays::reset(&session.gl));
        let unflushed = session.gl.is_llvmpipe().then_some(0);
        Self { device, host, session, combiners, arrays, unflushed, host_multisampling: None }
    }

    /// The device, to make textures with.
    pub fn device(&self) -> &Device {
        self.device
    }

    /// As [`Device::set_backend`]. The choice outlasts the frame.
    pub fn set_backend(&mut self, backend: Backend) -> Result<(), Error> {
        self.device.set_backend(backend)
    }

    /// What has been drawn so far.
    pub fn stats(&self) -> Stats {
        self.session.stats
    }

    /// Where draws land.
    pub fn viewport(&self) -> Rect {
        Rect::from_gl(self.session.state.viewport())
    }

    /// Moves the viewport until the frame ends.
    pub fn set_viewport(&mut self, rect: Rect) {
        let (gl, state) = self.enter();
        state.set_viewport(gl, rect.to_gl());
    }

    /// The only pixels that draws and clears touch, if there is such a limit.
    pub fn scissor(&self) -> Option<Rect> {
        self.session.state.scissor().map(Rect::from_gl)
    }

    /// Sets or lifts that limit until the frame ends.
    pub fn set_scissor(&mut self, rect: Option<Rect>) {
        let (gl, state) = self.enter();
        state.set_scissor(gl, rect.map(Rect::to_gl));
    }

    /// How many samples a pixel of a draw has: 1 if the framebuffer has no multisampling, or that is off.
    pub fn samples(&mut self) -> u32 {
        let (gl, _) = self.enter();
        let is_on = gl.caps.since((1, 3), Some((2, 0))) && multisampling(gl) != Some(false);
        if is_on { gl.value(glow::SAMPLES).max(1) } else { 1 }
    }

    /// Switches multisampling until the frame ends. ES cannot switch it off.
    pub fn set_multisampling(&mut self, on: bool) {
        let (gl, _) = self.enter();
        if let Some(before) = multisampling(gl).filter(|&before| before != on) {
            gl.switch(glow::MULTISAMPLE, on);
            self.host_multisampling.get_or_insert(before);
        }
    }

    /// Clears the colour to `color`, and the depth to the far plane.
    pub fn clear(&mut self, color: Vec4) {
        self.clear_buffers(&Clear {
            color: Some((color, [true; 4])),
            depth: Some(1.0),
            stencil: None,
        });
    }

    /// Clears the depth alone.
    pub fn clear_depth(&mut self) {
        self.clear_buffers(&Clear { depth: Some(1.0), ..Clear::default() });
    }

    /// Draws `mesh` as `pipeline` says.
    ///
    /// # Errors
    /// If the pipeline or the mesh is invalid, a texture that is read is unbound or another device's,
    /// or the chosen back end cannot run the pipeline. Nothing has then been drawn.
    pub fn draw(
        &mut self,
        pipeline: &Pipeline,
        mesh: &Mesh,
        bindings: &Bindings,
    ) -> Result<(), Error> {
        self.draw_part(pipeline, mesh, 0..mesh.count(), bindings)
    }

    /// The same for whole primitives of the mesh, by the places of their corners.
    pub(crate) fn draw_part(
        &mut self,
        pipeline: &Pipeline,
        mesh: &Mesh,
        corners: Range<usize>,
        bindings: &Bindings,
    ) -> Result<(), Error> {
        let pipeline = bindings.resolve(&self.session.gl, pipeline)?;
        mesh.validate()?;
        self.check_raster(&pipeline, mesh)?;
        let corners = corners.start..corners.end.min(mesh.count());
        if corners.is_empty() {
            return Ok(());
        }
        self.enter();
        let Self { device, session, combiners, arrays, .. } = self;
        let caps = session.gl.caps;
        let glsl = caps.glsl().filter(|_| match device.backend {
            Backend::Auto if garbled_by_combiners(&session.gl, &pipeline) => true,
            Backend::Auto => !device.passes.one_is_enough(session, &pipeline),
            backend => backend == Backend::Glsl,
        });
        let mixes = device.backend == Backend::Auto && caps.units() > 0;
        let in_glsl = glsl.map(|dialect| {
            combiners.stand_aside(session);
            if mixes {
                combiners.set_matrices(&session.gl, bindings);
            }
            let position = if mixes { Position::FixedFunction } else { Position::Own };
            device.programs.draw(
                session,
                arrays,
                (dialect, position),
                &pipeline,
                (mesh, corners.clone()),
                bindings,
            )
        });
        let passes = match in_glsl {
            Some(Ok(())) => {
                session.stats.glsl_draws += 1;
                1
            }
            Some(Err(error)) if !(mixes && matches!(error, Error::Shader(_))) => return Err(error),
            // An early card's shaders may be too small for what its combiners can do in several passes.
            refusal => {
                arrays.stand_aside(session);
                let passes = device.passes.draw(
                    session,
                    combiners,
                    &pipeline,
                    (mesh, corners.clone()),
                    bindings,
                );
                let passes =
                    passes.map_err(|unfit| refusal.and_then(Result::err).unwrap_or(unfit))?;
                session.stats.combiner_draws += 1;
                passes
            }
        };
        session.stats.most_passes = session.stats.most_passes.max(passes);
        self.keep_busy(corners.len());
        Ok(())
    }

    /// Draws `mesh` with a hand-written program, whichever back end is chosen for pipelines.
    pub fn run(
        &mut self,
        program: &mut Program,
        raster: &Raster,
        mesh: &Mesh,
        bindings: &Bindings,
    ) -> Result<(), Error> {
        let pipeline = Pipeline { raster: *raster, ..Pipeline::default() };
        pipeline.validate()?;
        self.check_raster(&pipeline, mesh)?;
        mesh.validate()?;
        program.check(&self.session.gl, mesh, bindings)?;
        if mesh.count() == 0 {
            return Ok(());
        }
        self.enter();
        let Self { session, combiners, arrays, .. } = self;
        combiners.stand_aside(session);
        program.draw(session, arrays, raster, mesh, bindings)?;
        session.stats.glsl_draws += 1;
        session.stats.most_passes = session.stats.most_passes.max(1);
        self.keep_busy(mesh.count());
        Ok(())
    }

    fn check_raster(&self, pipeline: &Pipeline, mesh: &Mesh) -> Result<(), Error> {
        let gl = &self.session.gl;
        if let Some((what, feature)) = pipeline.raster_lack(&gl.caps, mesh.primitive()) {
            return Err(Error::Missing { what, feature });
        }
        if pipeline.raster.point_size.is_some()
            && gl.desktop_raster.is_none()
            && gl.caps.api() != super::Api::Es
        {
            return Err(Error::Unsupported {
                what: "a point size",
                needs: "a device that was made from a loader",
            });
        }
        Ok(())
    }

    /// Runs `work` with all of `canvas` as the framebuffer and the viewport, and no scissor test or dithering.
    pub fn draw_into<T, E: From<Error>>(
        &mut self,
        canvas: &Canvas,
        work: impl FnOnce(&mut Self) -> Result<T, E>,
    ) -> Result<T, E> {
        if !canvas.framebuffer.belongs_to(&self.session.gl) {
            return Err(Error::Foreign("canvas").into());
        }
        let before = (self.session.state.framebuffers(), self.viewport(), self.scissor());
        self.session.gl.check_rebinding(before.0[0])?;
        self.aim(([canvas.framebuffer.id(); 2], canvas.rect(), None));
        // A canvas may hold data, such as depths packed into bytes, which dithering would spoil.
        let dithering = self.session.state.set_dithering(&self.session.gl, false);
        let result = work(self);
        self.aim(before);
        self.session.state.set_dithering(&self.session.gl, dithering);
        result
    }

    fn aim(&mut self, (framebuffers, viewport, scissor): ([Name; 2], Rect, Option<Rect>)) {
        let (gl, state) = self.enter();
        state.bind_framebuffers(gl, framebuffers);
        self.set_viewport(viewport);
        self.set_scissor(scissor);
    }

    /// The RGBA bytes of `rect`, the bottom row first.
    pub fn read(&mut self, rect: Rect) -> Result<Vec<u8>, Error> {
        let too_large = || Error::TooLarge(format!("a read of {}x{}", rect.width, rect.height));
        let bytes = i32::try_from(u128::from(rect.width) * u128::from(rect.height) * 4);
        let mut pixels = vec![0; bytes.map_err(|_| too_large())? as usize];
        self.enter();
        let (Session { gl, state, .. }, [x, y, width, height]) = (&mut self.session, rect.to_gl());
        let framebuffers @ [drawn, read] = state.framebuffers();
        // GL takes the mean of a window's samples by itself, but llvmpipe reads only the first.
        let has_samples = (read != 0 || gl.is_llvmpipe())
            && read == drawn
            && multisample::is_offered(gl)
            && gl.value(glow::SAMPLES) > 0;
        let resolved =
            has_samples.then(|| Renderbuffers::resolved(gl, state, rect.to_gl())).transpose()?;
        resolved
            .iter()
            .for_each(|resolved| state.bind_framebuffers(gl, [drawn, resolved.framebuffer.id()]));
        with_tight_rows(gl, Transfer::Download, || {
            let data = glow::PixelPackData::Slice(Some(&mut pixels));
            // SAFETY: there are four bytes for each pixel, and the rows are tight.
            unsafe {
                gl.glow.read_pixels(x, y, width, height, glow::RGBA, glow::UNSIGNED_BYTE, data)
            }
        });
        state.bind_framebuffers(gl, framebuffers);
        Ok(pixels)
    }

    /// `glFlush`: has the driver start on all that it has been given.
    pub fn flush(&mut self) {
        self.unflushed = self.unflushed.map(|_| 0);
        let (gl, _) = self.enter();
        // SAFETY: values alone.
        unsafe { gl.glow.flush() }
    }

    /// Waits until the driver has drawn everything.
    pub fn finish(&mut self) {
        let (gl, _) = self.enter();
        // SAFETY: values alone.
        unsafe { gl.glow.finish() }
    }

    /// llvmpipe transforms vertices on this thread, and its other threads rasterise nothing until
    /// a flush. Elsewhere a flush is a cost, and on a tiling GPU a large one.
    fn keep_busy(&mut self, vertices: usize) {
        const VERTICES: usize = 40_000;
        /// Each draw's state is kept until the flush. More than this many leave the cache.
        const DRAWS: usize = 48;
        let Some(unflushed) = &mut self.unflushed else { return };
        *unflushed += vertices + VERTICES / DRAWS;
        if *unflushed > VERTICES {
            self.flush();
        }
    }

    pub(super) fn enter(&mut self) -> (&Gl, &mut State) {
        let Session { gl, state, .. } = &mut self.session;
        gl.enter();
        state.notice_deletions(gl);
        (gl, state)
    }
}

/// Whether multisampling is on, where it has a switch.
fn multisampling(gl: &Gl) -> Option<bool> {
    gl.caps.since((1, 3), None).then(|| gl.value(glow::MULTISAMPLE) != 0)
}

/// Mesa's fixed function adds stray colour to back faces whose material alone is tracked.
fn garbled_by_combiners(gl: &Gl, pipeline: &Pipeline) -> bool {
    pipeline.lighting.as_ref().is_some_and(Lighting::tracks_the_back_alone) && gl.driver.is_mesa()
}

impl Drop for Frame<'_> {
    fn drop(&mut self) {
        self.enter();
        self.host_multisampling
            .into_iter()
            .for_each(|on| self.session.gl.switch(glow::MULTISAMPLE, on));
        self.combiners.stand_aside(&mut self.session);
        self.arrays.stand_aside(&mut self.session);
        self.host.restore(&self.session.gl, &mut self.session.state);
        self.session.gl.in_frame.set(false);
    }
}

impl std::fmt::Debug for Frame<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Frame").field("stats", &self.stats()).finish_non_exhaustive()
    }
}
