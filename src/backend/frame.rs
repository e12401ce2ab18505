//! A run of draws between saving the host's state and giving it back.

use std::rc::Rc;

use glam::Vec4;
use glow::HasContext;

use super::combiner::Combiners;
use super::gl::{Gl, Name};
use super::glsl::Arrays;
use super::host::{Host, Transfer, with_tight_rows};
use super::multisample::{self, Renderbuffers};
use super::state::State;
use super::{Backend, Canvas, Clear, Device, Error, Stats};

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
    pub(super) device: &'a mut Device,
    host: Host,
    pub(super) session: Session,
    pub(super) combiners: Combiners,
    pub(super) arrays: Arrays,
    /// Vertices sent since the last flush, on a driver that gains by one.
    pub(super) unflushed: Option<usize>,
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
