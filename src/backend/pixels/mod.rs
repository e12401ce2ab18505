//! Reading any of a framebuffer's buffers.

use std::rc::Rc;

use glow::{HasContext, PixelPackData};

use super::gl::Gl;
use super::host::{Transfer, with_tight_rows};
use super::multisample::{self, Renderbuffers};
use super::{Api, Error, Frame, Rect};

impl Frame<'_> {
    /// Runs `work` with the colours of `rect` ready to be read or copied, at one sample a pixel.
    /// `buffer` is a window's `FRONT` or `BACK`, or else the host's choice holds.
    pub(crate) fn reading<T>(
        &mut self,
        buffer: Option<u32>,
        rect: Rect,
        work: impl FnOnce(&mut Self) -> Result<T, Error>,
    ) -> Result<T, Error> {
        self.with_read_buffer(buffer, |frame| {
            let (gl, state) = (Rc::clone(&frame.session.gl), &mut frame.session.state);
            let framebuffers = state.framebuffers();
            if !needs_resolving(&gl, framebuffers[1] != 0 || gl.is_llvmpipe())
                || framebuffers[0] != framebuffers[1]
            {
                return work(frame);
            }
            let resolved = Renderbuffers::resolved(&gl, state, rect.to_gl())?;
            state.bind_framebuffers(&gl, [framebuffers[0], resolved.framebuffer.id()]);
            let result = work(frame);
            frame.session.state.bind_framebuffers(&gl, framebuffers);
            result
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
        let (gl, state) = self.enter();
        if needs_resolving(gl, state.framebuffers()[1] != 0) {
            let what = "reading depth or stencil from a multisampled framebuffer";
            return Err(Error::Unsupported { what, needs: "a window, not a framebuffer object" });
        }
        with_tight_rows(gl, Transfer::Download, || {
            let data = PixelPackData::Slice(Some(&mut bytes));
            // SAFETY: there are `size` bytes for each pixel, and the rows are tight.
            unsafe { gl.glow.read_pixels(x, y, width, height, format, kind, data) }
        });
        Ok(bytes)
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

/// Whether there are several samples a pixel, where GL will not take their mean by itself.
fn needs_resolving(gl: &Gl, is_manual: bool) -> bool {
    is_manual && multisample::is_offered(gl) && gl.value(glow::SAMPLES) > 0
}
