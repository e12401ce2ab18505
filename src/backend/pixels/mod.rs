//! Reading any of a framebuffer's buffers.

use std::rc::Rc;

use glow::{HasContext, PixelPackData};

use super::frame::Session;
use super::gl::Gl;
use super::host::{Transfer, with_tight_rows};
use super::multisample::{self, Renderbuffers};
use super::state::State;
use super::{Api, Error, Frame, Rect};

type Resolve = fn(&Rc<Gl>, &mut State, [i32; 4]) -> Result<Renderbuffers, Error>;

impl Frame<'_> {
    /// Runs `work` with the colours of `rect` ready to be read or copied, at one sample a pixel.
    /// `buffer` is a window's `FRONT` or `BACK`, or else the host's choice holds.
    pub(crate) fn reading<T>(
        &mut self,
        buffer: Option<u32>,
        rect: Rect,
        work: impl FnOnce(&mut Self) -> Result<T, Error>,
    ) -> Result<T, Error> {
        // GL takes the mean of a window's samples by itself, but llvmpipe reads only the first.
        let even_windows = self.session.gl.is_llvmpipe();
        self.with_read_buffer(buffer, |frame| {
            frame.with_one_sample(rect, even_windows, Renderbuffers::resolved, work)
        })
    }

    /// As [`Frame::read`], from `buffer`.
    pub(crate) fn read_colors(
        &mut self,
        buffer: Option<u32>,
        rect: Rect,
    ) -> Result<Vec<u8>, Error> {
        self.with_read_buffer(buffer, |frame| frame.read(rect))
    }

    /// The depths of `rect`, from 0 to 1, the bottom row first.
    pub(crate) fn read_depths(&mut self, rect: Rect) -> Result<Vec<f32>, Error> {
        self.require_on_es("reading depth", "GL_NV_read_depth")?;
        // ES gives no floats.
        let bytes = self.read_values(rect, glow::DEPTH_COMPONENT, glow::UNSIGNED_INT, 4)?;
        let fraction = |&word| (f64::from(u32::from_ne_bytes(word)) / f64::from(u32::MAX)) as f32;
        Ok(bytes.as_chunks().0.iter().map(fraction).collect())
    }

    /// The stencil indices of `rect`, the bottom row first.
    pub(crate) fn read_stencils(&mut self, rect: Rect) -> Result<Vec<u8>, Error> {
        self.require_on_es("reading stencil", "GL_NV_read_stencil")?;
        let gl = &self.session.gl;
        // Mesa lists the extension for ES 2.0 too, and then refuses the read.
        if gl.driver.is_mesa() && !gl.driver.caps.since((1, 1), Some((3, 0))) {
            return Err(Error::Unsupported { what: "reading stencil", needs: "ES 3.0 on Mesa" });
        }
        self.read_values(rect, glow::STENCIL_INDEX, glow::UNSIGNED_BYTE, 1)
    }

    fn require_on_es(&self, what: &'static str, extension: &'static str) -> Result<(), Error> {
        let gl = &self.session.gl;
        if gl.caps.api() == Api::Es && !gl.glow.supported_extensions().contains(extension) {
            return Err(Error::Unsupported { what, needs: extension });
        }
        Ok(())
    }

    fn read_values(
        &mut self,
        rect: Rect,
        format: u32,
        kind: u32,
        size: u8,
    ) -> Result<Vec<u8>, Error> {
        let length = u128::from(rect.width) * u128::from(rect.height) * u128::from(size);
        let length = i32::try_from(length)
            .map_err(|_| Error::TooLarge(format!("a read of {}x{}", rect.width, rect.height)))?;
        let (mut bytes, [x, y, width, height]) = (vec![0; length as usize], rect.to_gl());
        self.with_one_sample(rect, false, Renderbuffers::resolved_depth_stencil, |frame| {
            let gl = &frame.session.gl;
            with_tight_rows(gl, Transfer::Download, || {
                let data = PixelPackData::Slice(Some(&mut bytes));
                // SAFETY: there are `size` bytes for each pixel, and the rows are tight.
                unsafe { gl.glow.read_pixels(x, y, width, height, format, kind, data) }
            });
            Ok(bytes)
        })
    }

    /// Has `work` read what `resolve` makes of a multisampled framebuffer object.
    fn with_one_sample<T>(
        &mut self,
        rect: Rect,
        even_windows: bool,
        resolve: Resolve,
        work: impl FnOnce(&mut Self) -> Result<T, Error>,
    ) -> Result<T, Error> {
        self.enter();
        let Session { gl, state, .. } = &mut self.session;
        let framebuffers @ [drawn, read] = state.framebuffers();
        let has_samples = (read != 0 || even_windows)
            && read == drawn
            && multisample::is_offered(gl)
            && gl.value(glow::SAMPLES) > 0;
        if !has_samples {
            return work(self);
        }
        let resolved = resolve(gl, state, rect.to_gl())?;
        state.bind_framebuffers(gl, [drawn, resolved.framebuffer.id()]);
        let result = work(self);
        self.session.state.bind_framebuffers(&self.session.gl, framebuffers);
        result
    }

    fn with_read_buffer<T>(
        &mut self,
        buffer: Option<u32>,
        work: impl FnOnce(&mut Self) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let (gl, state) = self.enter();
        // A framebuffer object has one colour buffer, which stands for both.
        let Some(buffer) = buffer.filter(|_| state.framebuffers()[1] == 0) else {
            return work(self);
        };
        if gl.caps.api() == Api::Es {
            let lack = Error::Unsupported { what: "reading the front buffer", needs: "desktop GL" };
            return if buffer == glow::BACK { work(self) } else { Err(lack) };
        }
        let before = gl.value(glow::READ_BUFFER);
        // A surface with one buffer may call it by either name.
        if before == buffer || !gl.flag(glow::DOUBLEBUFFER) {
            return work(self);
        }
        // SAFETY: values alone.
        let choose = |gl: &Gl, buffer| unsafe { gl.glow.read_buffer(buffer) };
        choose(gl, buffer);
        let result = work(self);
        choose(&self.session.gl, before);
        result
    }
}
