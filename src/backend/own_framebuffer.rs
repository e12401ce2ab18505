//! A framebuffer object that stands in for the buffer of an off-screen context.
//!
//! It is bound once, and goes when the context does. A device that may not use framebuffer objects never
//! binds another, so it draws there too.

use std::ffi::CString;

use glow::HasContext;

use super::gl::{Gl, Loader};
use super::{Error, Feature, multisample};

/// The formats of depth, the best first. Few drivers have a stencil unless it is packed with the depth.
const DEPTHS: [(u32, &[u32]); 3] = [
    (glow::DEPTH24_STENCIL8, &[glow::DEPTH_ATTACHMENT, glow::STENCIL_ATTACHMENT]),
    (glow::DEPTH_COMPONENT24, &[glow::DEPTH_ATTACHMENT]),
    (glow::DEPTH_COMPONENT16, &[glow::DEPTH_ATTACHMENT]),
];

/// The functions to make one with.
pub(crate) struct OwnFramebuffer {
    glow: glow::Context,
    most_samples: u32,
    longest_side: u32,
}

impl OwnFramebuffer {
    /// `None` if the driver has no framebuffer objects.
    ///
    /// # Safety
    /// `loader` must be that of a context that stays current while the result lives.
    pub(crate) unsafe fn load(loader: &mut Loader) -> Result<Option<Self>, Error> {
        // SAFETY: passed on to the caller.
        let gl = unsafe { Gl::load(loader, None) }?;
        let suffix: &[u8] = if gl.caps.has(Feature::Framebuffers) {
            b""
        } else if gl.glow.supported_extensions().contains("GL_EXT_framebuffer_object") {
            b"EXT"
        } else {
            return Ok(None);
        };
        // SAFETY: of the calls made here, the extension's differ from GL 3.0's only in their names.
        let glow = unsafe {
            glow::Context::from_loader_function(|name| {
                let is_renamed = name.contains("Framebuffer") || name.contains("Renderbuffer");
                let name = [name.as_bytes(), if is_renamed { suffix } else { b"" }].concat();
                loader(&CString::new(name).unwrap_or_default())
            })
        };
        let most_samples =
            if multisample::is_offered(&gl) { gl.value(glow::MAX_SAMPLES) } else { 1 };
        Ok(Some(Self { glow, most_samples, longest_side: gl.value(glow::MAX_RENDERBUFFER_SIZE) }))
    }

    #[cfg(not(target_vendor = "apple"))]
    pub(crate) fn can_multisample(&self) -> bool {
        self.most_samples > 1
    }

    /// Makes one of up to this size and this many samples, and leaves it bound, with the viewport on it.
    pub(crate) fn bind(&self, (width, height): (u32, u32), samples: u32) -> Result<(), Error> {
        let [width, height] = [width, height].map(|side| side.min(self.longest_side) as i32);
        let (glow, samples) = (&self.glow, samples.min(self.most_samples) as i32);
        let (framebuffer, target) = (glow::FRAMEBUFFER, glow::RENDERBUFFER);
        // SAFETY: values alone.
        unsafe {
            let attach = |format: u32, points: &[u32]| {
                let buffer = glow.create_renderbuffer().map_err(Error::Driver)?;
                glow.bind_renderbuffer(target, Some(buffer));
                match samples {
                    ..=1 => glow.renderbuffer_storage(target, format, width, height),
                    _ => glow
                        .renderbuffer_storage_multisample(target, samples, format, width, height),
                }
                glow.bind_renderbuffer(target, None);
                for &point in points {
                    glow.framebuffer_renderbuffer(framebuffer, point, target, Some(buffer));
                }
                Ok::<_, Error>(buffer)
            };
            let name = glow.create_framebuffer().map_err(Error::Driver)?;
            glow.bind_framebuffer(framebuffer, Some(name));
            attach(glow::RGBA8, &[glow::COLOR_ATTACHMENT0])?;
            for (format, points) in DEPTHS {
                let depth = attach(format, points)?;
                // A format that the driver lacks leaves an error, which is not for the user to find.
                glow.get_error();
                if glow.check_framebuffer_status(framebuffer) == glow::FRAMEBUFFER_COMPLETE {
                    glow.viewport(0, 0, width, height);
                    glow.scissor(0, 0, width, height);
                    return Ok(());
                }
                glow.delete_renderbuffer(depth);
            }
        }
        Err(Error::TooLarge(format!("a framebuffer of {width}x{height}")))
    }
}
