//! Multisampled framebuffer objects: making one, and reading from one.

use std::rc::Rc;

use glow::HasContext;

use super::gl::{Binding, Gl, Kind, Object};
use super::state::State;
use super::{Api, Error, Feature};

/// A framebuffer object whose attachments are renderbuffers.
pub(super) struct Renderbuffers {
    pub framebuffer: Object,
    _attachments: Vec<Object>,
}

/// Whether framebuffer objects can have several samples a pixel.
pub(super) fn is_offered(gl: &Gl) -> bool {
    gl.caps.has(Feature::Framebuffers) && gl.caps.since((1, 3), Some((3, 0)))
}

impl Renderbuffers {
    /// `formats` has each attachment point with its format. With 0 `samples` it is not multisampled.
    fn new(
        gl: &Rc<Gl>,
        state: &mut State,
        [width, height]: [i32; 2],
        samples: u32,
        formats: &[(u32, u32)],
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
            state.bind_framebuffers(gl, [framebuffer.id(); 2]);
            let attach = |&(point, format): &(u32, u32)| {
                let name = glow.create_renderbuffer().map_err(Error::Driver)?;
                glow.bind_renderbuffer(target, Some(name));
                glow.renderbuffer_storage_multisample(
                    target,
                    samples as i32,
                    format,
                    width,
                    height,
                );
                glow.framebuffer_renderbuffer(glow::FRAMEBUFFER, point, target, Some(name));
                Ok(Object::adopt(gl, Kind::Renderbuffer, name))
            };
            let attachments = formats.iter().map(attach).collect::<Result<_, Error>>();
            let status = glow.check_framebuffer_status(glow::FRAMEBUFFER);
            gl.bind(Binding::Renderbuffer, renderbuffer);
            state.bind_framebuffers(gl, framebuffers);
            if status != glow::FRAMEBUFFER_COMPLETE {
                return Err(Error::Driver(format!("framebuffer status {status:#06x}")));
            }
            Ok(Self { framebuffer, _attachments: attachments? })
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
        let resolved = Self::new(
            gl,
            state,
            [right.max(1), top.max(1)],
            0,
            &[(glow::COLOR_ATTACHMENT0, if lacks_alpha { glow::RGB8 } else { glow::RGBA8 })],
        )?;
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

/// Makes a framebuffer of up to this many samples the one that every later frame draws to, if the driver
/// has any. It is the context's own from then on, and goes when the context does.
#[cfg(feature = "context")]
pub(crate) fn take_over(gl: Gl, (width, height): (u32, u32), samples: u32) -> Result<(), Error> {
    let gl = Rc::new(gl);
    let samples = if is_offered(&gl) { samples.min(gl.value(glow::MAX_SAMPLES)) } else { 1 };
    if samples > 1 {
        let size =
            [width, height].map(|side| side.min(gl.value(glow::MAX_RENDERBUFFER_SIZE)) as i32);
        let formats = [
            (glow::COLOR_ATTACHMENT0, glow::RGBA8),
            (glow::DEPTH_STENCIL_ATTACHMENT, glow::DEPTH24_STENCIL8),
        ];
        let mut state = State::read(&gl);
        let target = Renderbuffers::new(&gl, &mut state, size, samples, &formats)?;
        state.bind_framebuffers(&gl, [target.framebuffer.id(); 2]);
        std::mem::forget(target);
    }
    Ok(())
}
