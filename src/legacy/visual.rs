//! What a context learns of its window and its device.

use super::answer::{Answer, one, several};
use super::strings::Strings;
use super::{Legacy, gl};
use crate::backend::{Caps, Feature, Frame};

/// The buffers of a window.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Visual {
    /// The width and height, in pixels.
    pub size: (u32, u32),
    /// The bits of red, green, blue and alpha.
    pub color_bits: [u32; 4],
    /// The bits of depth.
    pub depth_bits: u32,
    /// The bits of stencil.
    pub stencil_bits: u32,
    /// The bits of each channel of the accumulation buffer, which is emulated: 0 for none.
    pub accum_bits: [u32; 4],
    /// The samples of a pixel: 0 without multisampling.
    pub samples: u32,
    /// Whether there is a back buffer.
    pub double_buffered: bool,
}

impl Visual {
    /// A double-buffered window with 8 bits of each colour and of stencil, 24 of depth, and an accumulation buffer.
    pub fn new(width: u32, height: u32) -> Self {
        Self {
            size: (width, height),
            color_bits: [8; 4],
            depth_bits: 24,
            stencil_bits: 8,
            accum_bits: [16; 4],
            samples: 0,
            double_buffered: true,
        }
    }
}

/// The window and the device.
impl Legacy {
    /// Takes the limits that queries report from the frame's device, and the buffers from `visual`.
    /// Call it again when the window changes. It leaves the viewport as it is.
    pub fn adapt_to(&mut self, frame: &mut Frame, visual: Visual) {
        let (device, caps) = (frame.device(), *frame.device().caps());
        if self.caps.replace(caps) != Some(caps) {
            self.strings = Strings::new(Some((device.driver(), &caps)));
            self.limits = device.raster_limits();
        }
        self.changed = true;
        self.textures.adapt_to(frame);
        self.visual = visual;
    }

    /// What the device offers, if that is known.
    pub(super) fn caps(&self) -> Option<&Caps> {
        self.caps.as_ref()
    }

    /// Whether the device has `feature`, or is not known.
    pub(super) fn has(&self, feature: Feature) -> bool {
        self.caps.is_none_or(|caps| caps.can(feature))
    }

    pub(super) fn visual_answer(&self, name: u32) -> Option<Answer> {
        let visual = &self.visual;
        Some(match name {
            gl::RED_BITS..=gl::ALPHA_BITS => one(visual.color_bits[(name - gl::RED_BITS) as usize]),
            gl::ACCUM_RED_BITS..=gl::ACCUM_ALPHA_BITS => {
                one(visual.accum_bits[(name - gl::ACCUM_RED_BITS) as usize])
            }
            gl::DEPTH_BITS => one(visual.depth_bits),
            gl::STENCIL_BITS => one(visual.stencil_bits),
            gl::SAMPLES => one(visual.samples),
            gl::SAMPLE_BUFFERS => one(visual.samples > 0),
            gl::DOUBLEBUFFER => one(visual.double_buffered),
            gl::RGBA_MODE => one(true),
            gl::INDEX_MODE | gl::INDEX_BITS | gl::STEREO | gl::AUX_BUFFERS => one(0),
            gl::SUBPIXEL_BITS => one(self.limits.subpixel_bits),
            gl::MAX_VIEWPORT_DIMS => several(<[u32; 2]>::from(self.limits.viewport)),
            _ => return None,
        })
    }
}
