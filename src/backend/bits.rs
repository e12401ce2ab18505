//! How many bits the framebuffer that is drawn to has.

use glow::HasContext;

use super::gl::Gl;
use super::{Api, Frame};

impl Frame<'_> {
    /// The bits of red, green, blue and alpha.
    pub(crate) fn color_bits(&self) -> [u32; 4] {
        let gl = &self.device().gl;
        gl.enter();
        if gl.caps.api() != Api::Core {
            let names = [glow::RED_BITS, glow::GREEN_BITS, glow::BLUE_BITS, glow::ALPHA_BITS];
            return names.map(|name| gl.value(name));
        }
        let attachment = match gl.value(glow::DRAW_BUFFER0) {
            glow::NONE => return [0; 4],
            glow::BACK => glow::BACK_LEFT,
            glow::FRONT | glow::LEFT | glow::FRONT_AND_BACK => glow::FRONT_LEFT,
            glow::RIGHT => glow::FRONT_RIGHT,
            attachment => attachment,
        };
        [
            glow::FRAMEBUFFER_ATTACHMENT_RED_SIZE,
            glow::FRAMEBUFFER_ATTACHMENT_GREEN_SIZE,
            glow::FRAMEBUFFER_ATTACHMENT_BLUE_SIZE,
            glow::FRAMEBUFFER_ATTACHMENT_ALPHA_SIZE,
        ]
        .map(|size| attachment_bits(gl, attachment, size))
    }

    /// The bits of depth.
    #[cfg(feature = "ink")]
    pub(crate) fn depth_bits(&self) -> u32 {
        self.bits(
            glow::DEPTH_BITS,
            [glow::DEPTH, glow::DEPTH_ATTACHMENT],
            glow::FRAMEBUFFER_ATTACHMENT_DEPTH_SIZE,
        )
    }

    /// The bits of stencil.
    pub(crate) fn stencil_bits(&self) -> u32 {
        self.bits(
            glow::STENCIL_BITS,
            [glow::STENCIL, glow::STENCIL_ATTACHMENT],
            glow::FRAMEBUFFER_ATTACHMENT_STENCIL_SIZE,
        )
    }

    /// `attachments` are the buffer's names in a window and in a framebuffer object.
    fn bits(&self, old_query: u32, attachments: [u32; 2], size: u32) -> u32 {
        let gl = &self.device().gl;
        gl.enter();
        if gl.caps.api() != Api::Core {
            return gl.value(old_query);
        }
        let is_object = gl.value(glow::DRAW_FRAMEBUFFER_BINDING) != 0;
        attachment_bits(gl, attachments[usize::from(is_object)], size)
    }
}

/// Core profiles dropped `DEPTH_BITS` and its kin, and refuse to give the size of what is not attached.
pub(super) fn attachment_bits(gl: &Gl, attachment: u32, size: u32) -> u32 {
    // SAFETY: values alone.
    let value = |name| unsafe {
        gl.glow.get_framebuffer_attachment_parameter_i32(glow::DRAW_FRAMEBUFFER, attachment, name)
    } as u32;
    if value(glow::FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE) == glow::NONE { 0 } else { value(size) }
}
