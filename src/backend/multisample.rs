//! Reading from a multisampled framebuffer.

use std::rc::Rc;

use glow::HasContext;

use super::bits::attachment_bits;
use super::gl::{Binding, Gl, Kind, Object};
use super::state::State;
use super::{Api, Error, Feature};

/// A framebuffer object with one renderbuffer.
pub(super) struct Renderbuffers {
    pub framebuffer: Object,
    _storage: Object,
}

/// Whether framebuffer objects can have several samples a pixel.
pub(super) fn is_offered(gl: &Gl) -> bool {
    gl.caps.has(Feature::Framebuffers) && gl.caps.since((1, 3), Some((3, 0)))
}

impl Renderbuffers {
    fn new(
        gl: &Rc<Gl>,
        state: &mut State,
        [width, height]: [i32; 2],
        (format, point): (u32, u32),
    ) -> Result<Self, Error> {
        let (framebuffers, renderbuffer) =
            (state.framebuffers(), gl.bound(glow::RENDERBUFFER_BINDING));
        gl.check_rebinding(framebuffers[0])?;
        let (glow, target) = (&gl.glow, glow::RENDERBUFFER);
        // SAFETY: values alone.
        unsafe {
            let framebuffer = Object::adopt(
                gl,
                Kind::Framebuffer,
                glow.create_framebuffer().map_err(Error::Driver)?,
            );
            let storage = glow.create_renderbuffer().map_err(Error::Driver)?;
            let _storage = Object::adopt(gl, Kind::Renderbuffer, storage);
            state.bind_framebuffers(gl, [framebuffer.id(); 2]);
            glow.bind_renderbuffer(target, Some(storage));
            glow.renderbuffer_storage(target, format, width, height);

            glow.framebuffer_renderbuffer(glow::FRAMEBUFFER, point, target, Some(storage));
            if point != glow::COLOR_ATTACHMENT0 && gl.caps.api() != Api::Es {
                // Before GL 4.1, a framebuffer is incomplete if it names a colour buffer that it lacks.
                glow.draw_buffer(glow::NONE);
                glow.read_buffer(glow::NONE);
            }
            let status = glow.check_framebuffer_status(glow::FRAMEBUFFER);
            gl.bind(Binding::Renderbuffer, renderbuffer);
            state.bind_framebuffers(gl, framebuffers);
            if status != glow::FRAMEBUFFER_COMPLETE {
                return Err(Error::Driver(format!("framebuffer status {status:#06x}")));
            }
            Ok(Self { framebuffer, _storage })
        }
    }

    /// The mean of each pixel's samples in a rectangle of the framebuffer that is drawn to, at the same
    /// place in a new one. GL cannot read those of a framebuffer object directly.
    pub fn resolved(gl: &Rc<Gl>, state: &mut State, rect: [i32; 4]) -> Result<Self, Error> {
        // ES resolves only into the same format.
        let lacks_alpha = gl.caps.api() == Api::Es && gl.value(glow::ALPHA_BITS) == 0;
        let format = if lacks_alpha { glow::RGB8 } else { glow::RGBA8 };
        Self::blitted(gl, state, rect, (format, glow::COLOR_ATTACHMENT0), glow::COLOR_BUFFER_BIT)
    }

    /// The same for depth and stencil, of which GL takes one sample. They must keep their format.
    pub fn resolved_depth_stencil(
        gl: &Rc<Gl>,
        state: &mut State,
        rect: [i32; 4],
    ) -> Result<Self, Error> {
        let depth =
            attachment_bits(gl, glow::DEPTH_ATTACHMENT, glow::FRAMEBUFFER_ATTACHMENT_DEPTH_SIZE);
        let stencil = attachment_bits(
            gl,
            glow::STENCIL_ATTACHMENT,
            glow::FRAMEBUFFER_ATTACHMENT_STENCIL_SIZE,
        );
        let storage = match (depth, stencil) {
            (0, _) => (glow::STENCIL_INDEX8, glow::STENCIL_ATTACHMENT),
            (16, 0) => (glow::DEPTH_COMPONENT16, glow::DEPTH_ATTACHMENT),
            (32, 0) => (glow::DEPTH_COMPONENT32F, glow::DEPTH_ATTACHMENT),
            (_, 0) => (glow::DEPTH_COMPONENT24, glow::DEPTH_ATTACHMENT),
            (32, _) => (glow::DEPTH32F_STENCIL8, glow::DEPTH_STENCIL_ATTACHMENT),
            _ => (glow::DEPTH24_STENCIL8, glow::DEPTH_STENCIL_ATTACHMENT),
        };
        Self::blitted(gl, state, rect, storage, glow::DEPTH_BUFFER_BIT | glow::STENCIL_BUFFER_BIT)
    }

    fn blitted(
        gl: &Rc<Gl>,
        state: &mut State,
        [x, y, width, height]: [i32; 4],
        storage: (u32, u32),
        buffers: u32,
    ) -> Result<Self, Error> {
        let (right, top, before) =
            (x.saturating_add(width), y.saturating_add(height), state.framebuffers());
        let resolved = Self::new(gl, state, [right.max(1), top.max(1)], storage)?;
        let scissor = state.scissor();
        state.set_scissor(gl, None);
        state.bind_framebuffers(gl, [resolved.framebuffer.id(), before[1]]);
        // SAFETY: values alone.
        unsafe {
            gl.glow.blit_framebuffer(x, y, right, top, x, y, right, top, buffers, glow::NEAREST)
        }
        state.bind_framebuffers(gl, before);
        state.set_scissor(gl, scissor);
        Ok(resolved)
    }
}
