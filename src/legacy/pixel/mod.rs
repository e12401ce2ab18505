//! Rectangles of pixels, on their way in and out: sections 3.6, 3.7 and 4.3.

pub(super) mod layout;

use super::Legacy;
use super::answer::{Answer, one};

/// What `push_attrib` can save.
#[derive(Clone, Default)]
pub(super) struct PixelState {}

impl PixelState {
    /// Takes from `saved` the groups that `mask` names.
    pub(super) fn restore(&mut self, _saved: &Self, _mask: u32) {}
}

/// What `push_client_attrib` saves for `CLIENT_PIXEL_STORE_BIT`.
pub(super) type Storage = layout::Unpack;

/// What `push_attrib` does not save.
#[derive(Default)]
pub(super) struct Pixels {
    pub(super) unpack: layout::Unpack,
}

impl Pixels {
    pub(super) fn storage(&mut self) -> &mut Storage {
        &mut self.unpack
    }
}

impl Legacy {
    /// The answer to `glGet`, if `name` is of pixels, the raster position or the accumulation buffer.
    pub(super) fn pixel_answer(&mut self, name: u32) -> Option<Answer> {
        self.pixels.unpack.slot(name).ok().map(|value| one(*value))
    }
}
