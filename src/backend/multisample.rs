//! Reading from a multisampled framebuffer.

use std::rc::Rc;

use glow::HasContext;

use super::gl::{Binding, Gl, Kind, Object};
use super::state::State;
use super::{Api, Error, Feature};

/// A framebuffer object whose colour is a renderbuffer.
pub(super) struct Renderbuffers {
    pub framebuffer: Object,
    _color: Object,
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
        format: u32,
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
            let color = glow.create_renderbuffer().map_err(Error::Driver)?;
            let _color = Object::adopt(gl, Kind::Renderbuffer, color);
            state.bind_framebuffers(gl, [framebuffer.id(); 2]);
            glow.bind_renderbuffer(target, Some(color));
            glow.renderbuffer_storage(target, format, width, height);
            let point = glow::COLOR_ATTACHMENT0;
            glow.framebuffer_renderbuffer(glow::FRAMEBUFFER, point, target, Some(color));
            let status = glow.check_framebuffer_status(glow::FRAMEBUFFER);
            gl.bind(Binding::Renderbuffer, renderbuffer);
            state.bind_framebuffers(gl, framebuffers);
            if status != glow::FRAMEBUFFER_COMPLETE {
                return Err(Error::Driver(format!("framebuffer status {status:#06x}")));
            }
            Ok(Self { framebuffer, _color })
        }
    }

    /// The mean of each pixel's samples in a rectangle of the framebuffer that is drawn to, at the same
    /// place in a new one. GL cannot read those of a framebuffer object directly.
    pub fn resolved(
        gl: &Rc<Gl>,
        state: &mut State,
        [x, y, width, height]: [i32; 4],
    ) -> Result<Self, Error> {
        let (right, top, before) =
            (x.saturating_add(width), y.saturating_add(height), state.framebuffers());
        // ES resolves only into the same format.
        let lacks_alpha = gl.caps.api() == Api::Es && gl.value(glow::ALPHA_BITS) == 0;
        let format = if lacks_alpha { glow::RGB8 } else { glow::RGBA8 };
        let resolved = Self::new(gl, state, [right.max(1), top.max(1)], format)?;
        let scissor = state.scissor();
        state.set_scissor(gl, None);
        state.bind_framebuffers(gl, [resolved.framebuffer.id(), before[1]]);
        // SAFETY: values alone.
        unsafe {
            gl.glow.blit_framebuffer(
                x,
                y,
                right,
                top,
                x,
                y,
                right,
                top,
                glow::COLOR_BUFFER_BIT,
                glow::NEAREST,
            )
        }
        state.bind_framebuffers(gl, before);
        state.set_scissor(gl, scissor);
        Ok(resolved)
    }
}
