//! How each kind of context holds each kind of texel.

use std::borrow::Cow;

use crate::backend::gl::fixed;
use crate::backend::{Api, Caps};
use crate::pipeline::Format;

/// What the texels of one image are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Storage {
    /// A byte for each component.
    Color(Format),
    /// A `u32` in the machine's byte order, whose greatest value is 1.
    Depth,
}

/// GL's names for a storage.
#[derive(Clone, Copy)]
pub(super) struct Names {
    pub(super) internal: u32,
    pub(super) layout: u32,
    pub(super) kind: u32,
}

impl Storage {
    /// The bytes of one texel.
    pub(crate) fn bytes(self) -> usize {
        match self {
            Storage::Color(format) => format.components(),
            Storage::Depth => size_of::<u32>(),
        }
    }

    /// Where a base format is gone, any that has the grey in red and the alpha in alpha will do,
    /// since generated GLSL reads just those.
    pub(super) fn names(self, caps: &Caps) -> Names {
        let Storage::Color(format) = self else {
            let (layout, is_sized) = (glow::DEPTH_COMPONENT, caps.since((1, 4), Some((3, 0))));
            let internal = if is_sized { glow::DEPTH_COMPONENT24 } else { layout };
            return Names { internal, layout, kind: glow::UNSIGNED_INT };
        };
        let layout = match (format, caps.api()) {
            (Format::Luminance | Format::Intensity, Api::Core) => glow::RED,
            (Format::Luminance | Format::Intensity, _) => glow::LUMINANCE,
            (Format::Rgb, _) => glow::RGB,
            (Format::Rgba, _) | (_, Api::Core) => glow::RGBA,
            (Format::Alpha, _) => glow::ALPHA,
            (Format::LuminanceAlpha, _) => glow::LUMINANCE_ALPHA,
        };
        // Sized formats keep old drivers from choosing 16-bit texels.
        let internal = match layout {
            _ if caps.api() == Api::Es => layout,
            glow::RED => glow::R8,
            glow::LUMINANCE if format == Format::Intensity => fixed::INTENSITY8,
            glow::LUMINANCE => fixed::LUMINANCE8,
            glow::ALPHA => fixed::ALPHA8,
            glow::LUMINANCE_ALPHA => fixed::LUMINANCE8_ALPHA8,
            glow::RGB => glow::RGB8,
            _ => glow::RGBA8,
        };
        Names { internal, layout, kind: glow::UNSIGNED_BYTE }
    }

    /// Texels in the driver's layout.
    pub(super) fn widened(self, names: Names, texels: &[u8]) -> Cow<'_, [u8]> {
        match (self, names.layout) {
            (Storage::Color(Format::Alpha), glow::RGBA) => {
                Vec::from_iter(texels.iter().map(|&a| [0, 0, 0, a])).into_flattened().into()
            }
            (Storage::Color(Format::LuminanceAlpha), glow::RGBA) => {
                let pairs = texels.as_chunks().0.iter();
                Vec::from_iter(pairs.map(|&[l, a]| [l, l, l, a])).into_flattened().into()
            }
            _ => Cow::Borrowed(texels),
        }
    }

    /// Texels from RGBA bytes, with a grey taken from red. Depths are left as they are.
    pub(crate) fn narrowed(self, rgba: Vec<u8>) -> Vec<u8> {
        let pixels = rgba.as_chunks::<4>().0.iter();
        match self {
            Storage::Color(Format::Rgba) | Storage::Depth => rgba,
            Storage::Color(Format::Alpha) => pixels.map(|it| it[3]).collect(),
            Storage::Color(Format::Luminance | Format::Intensity) => {
                pixels.map(|it| it[0]).collect()
            }
            Storage::Color(Format::LuminanceAlpha) => {
                Vec::from_iter(pixels.map(|it| [it[0], it[3]])).into_flattened()
            }
            Storage::Color(Format::Rgb) => {
                Vec::from_iter(pixels.map(|it| [it[0], it[1], it[2]])).into_flattened()
            }
        }
    }
}
