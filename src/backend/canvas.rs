//! Drawing into a texture.

use std::rc::Rc;

use glow::HasContext;

use super::gl::{Binding, Gl, Kind, Object};
use super::state::State;
use super::{Error, Feature, Rect, Texture};
use crate::pipeline::{Format, Sampling, Wrap};

/// An RGBA texture with a depth buffer, for [`Frame::draw_into`](super::Frame::draw_into).
pub struct Canvas {
    pub(super) framebuffer: Object,
    texture: Texture,
    _depth: Object,
    size: (u32, u32),
}

impl Canvas {
    pub(super) fn new(gl: &Rc<Gl>, size: (u32, u32), sampling: Sampling) -> Result<Self, Error> {
        gl.require("a canvas", Feature::Framebuffers)?;
        let (width, height) = (size.0.max(1), size.1.max(1));
        if width.max(height) > gl.caps.max_texture_size().min(gl.value(glow::MAX_RENDERBUFFER_SIZE))
        {
            return Err(Error::TooLarge(format!("a canvas of {width}x{height}")));
        }
        let sampling = Sampling { mipmap: None, compare: None, ..sampling.wrap(Wrap::Clamp) };
        let texture = Texture::blank(gl, Format::Rgba, (width, height), sampling)?;
        let deep = gl.caps.since((1, 1), Some((3, 0)))
            || gl.glow.supported_extensions().contains("GL_OES_depth24");
        let depth_format = if deep { glow::DEPTH_COMPONENT24 } else { glow::DEPTH_COMPONENT16 };

        let mut state = State::read(gl);
        let (framebuffers, renderbuffer) =
            (state.framebuffers(), gl.bound(glow::RENDERBUFFER_BINDING));
        gl.check_rebinding(framebuffers[0])?;
        let (glow, target) = (&gl.glow, glow::FRAMEBUFFER);
        // SAFETY: values alone.
        unsafe {
            let depth = glow.create_renderbuffer().map_err(Error::Driver)?;
            let _depth = Object::adopt(gl, Kind::Renderbuffer, depth);
            let framebuffer = glow.create_framebuffer().map_err(Error::Driver)?;
            let framebuffer = Object::adopt(gl, Kind::Framebuffer, framebuffer);

            glow.bind_renderbuffer(glow::RENDERBUFFER, Some(depth));
            glow.renderbuffer_storage(
                glow::RENDERBUFFER,
                depth_format,
                width as i32,
                height as i32,
            );
            gl.bind(Binding::Renderbuffer, renderbuffer);

            state.bind_framebuffers(gl, [framebuffer.id(); 2]);
            let color = Some(texture.object.handle());
            glow.framebuffer_texture_2d(
                target,
                glow::COLOR_ATTACHMENT0,
                glow::TEXTURE_2D,
                color,
                0,
            );
            glow.framebuffer_renderbuffer(
                target,
                glow::DEPTH_ATTACHMENT,
                glow::RENDERBUFFER,
                Some(depth),
            );
            let status = glow.check_framebuffer_status(target);
            state.bind_framebuffers(gl, framebuffers);
            if status != glow::FRAMEBUFFER_COMPLETE {
                return Err(Error::Driver(format!("framebuffer status {status:#06x}")));
            }
            Ok(Self { framebuffer, texture, _depth, size: (width, height) })
        }
    }

    /// What was drawn. Its edges clamp, and it has no mipmaps.
    pub fn texture(&self) -> &Texture {
        &self.texture
    }

    /// All of it.
    pub fn rect(&self) -> Rect {
        Rect::sized(self.size.0, self.size.1)
    }
}

impl std::fmt::Debug for Canvas {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Canvas({}x{})", self.size.0, self.size.1)
    }
}
