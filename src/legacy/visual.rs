//! What a context learns of its window and its device.

use super::Legacy;
use crate::backend::{Caps, Frame};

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
        self.caps = Some(*frame.device().caps());
        self.textures.adapt_to(frame);
        self.visual = visual;
    }

    /// What the device offers, if that is known.
    pub(super) fn caps(&self) -> Option<&Caps> {
        self.caps.as_ref()
    }
}
