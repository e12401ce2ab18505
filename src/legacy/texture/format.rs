//! Internal formats: tables 3.15 to 3.18. Colours are kept at 8 bits, and depths at 24.

use crate::backend::texture::Storage;
use crate::legacy::error::{Checked, bad_enum, bad_operation, bad_value, require};
use crate::legacy::gl;
use crate::legacy::pixel::{Content, Pixels, Transfer};
use crate::pipeline::Format;

/// The greatest depth of 24 bits. A texel has a stencil index, or else more depth, in the 8 below.
const DEEPEST: f64 = 0xFF_FFFF as f64;

/// An internal format.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Internal {
    /// As queries give it.
    pub(super) name: u32,
    pub(super) storage: Storage,
}

impl Internal {
    pub(super) fn new(name: u32) -> Checked<Self> {
        use Storage::{Color, Depth};
        // No specific compressed format is offered, so a generic one stands for its base format.
        let name = match name {
            gl::COMPRESSED_ALPHA => gl::ALPHA,
            gl::COMPRESSED_LUMINANCE => gl::LUMINANCE,
            gl::COMPRESSED_LUMINANCE_ALPHA => gl::LUMINANCE_ALPHA,
            gl::COMPRESSED_INTENSITY => gl::INTENSITY,
            gl::COMPRESSED_RGB => gl::RGB,
            gl::COMPRESSED_RGBA => gl::RGBA,
            name => name,
        };
        let storage = match name {
            gl::ALPHA | gl::ALPHA4..=gl::ALPHA16 => Color(Format::Alpha),
            1 | gl::LUMINANCE | gl::LUMINANCE4..=gl::LUMINANCE16 => Color(Format::Luminance),
            2 | gl::LUMINANCE_ALPHA | gl::LUMINANCE4_ALPHA4..=gl::LUMINANCE16_ALPHA16 => {
                Color(Format::LuminanceAlpha)
            }
            gl::INTENSITY..=gl::INTENSITY16 => Color(Format::Intensity),
            3 | gl::RGB | gl::R3_G3_B2 | gl::RGB4..=gl::RGB16 => Color(Format::Rgb),
            4 | gl::RGBA | gl::RGBA2..=gl::RGBA16 => Color(Format::Rgba),
            gl::DEPTH_COMPONENT | gl::DEPTH_COMPONENT16..=gl::DEPTH_COMPONENT32 => Depth,
            glow::DEPTH_STENCIL | glow::DEPTH24_STENCIL8 => Depth,
            _ => return Err(bad_value("there is no such internal format")),
        };
        Ok(Self { name, storage })
    }

    pub(super) fn content(self) -> Content {
        match (self.name, self.storage) {
            (glow::DEPTH_STENCIL | glow::DEPTH24_STENCIL8, _) => Content::DepthStencil,
            (_, Storage::Depth) => Content::Depth,
            (_, Storage::Color(_)) => Content::Color,
        }
    }

    /// Refuses pixels that cannot become such texels, or be made of them.
    pub(super) fn admit(self, content: Content) -> Checked {
        require(content != Content::Stencil, bad_enum("a texture takes no stencil indices"))?;
        let is_depth = matches!(content, Content::Depth | Content::DepthStencil);
        let fault = bad_operation("depths go with depth textures, and colours with the others");
        require(is_depth == (self.storage == Storage::Depth), fault)
    }

    /// The bits of the component whose size `name` asks for, if it is such a query.
    pub(super) fn bits(this: Option<Self>, name: u32) -> Option<u32> {
        use Format::{Alpha, Intensity, Luminance, LuminanceAlpha, Rgb, Rgba};
        let color = |formats: &[Format]| {
            let has =
                |&format: &Format| this.is_some_and(|it| it.storage == Storage::Color(format));
            8 * u32::from(formats.iter().any(has))
        };
        let content = this.map(Self::content);
        Some(match name {
            gl::TEXTURE_RED_SIZE..=gl::TEXTURE_BLUE_SIZE => color(&[Rgb, Rgba]),
            gl::TEXTURE_ALPHA_SIZE => color(&[Alpha, LuminanceAlpha, Rgba]),
            gl::TEXTURE_LUMINANCE_SIZE => color(&[Luminance, LuminanceAlpha]),
            gl::TEXTURE_INTENSITY_SIZE => color(&[Intensity]),
            gl::TEXTURE_DEPTH_SIZE => {
                24 * u32::from(content.is_some_and(|it| it != Content::Color))
            }
            glow::TEXTURE_STENCIL_SIZE => 8 * u32::from(content == Some(Content::DepthStencil)),
            _ => return None,
        })
    }

    /// Texels in tight rows, from pixels of `content`.
    pub(super) fn texels(
        self,
        pixels: &Pixels,
        content: Content,
        transfer: &Transfer,
    ) -> Checked<Vec<u8>> {
        if let Storage::Color(format) = self.storage {
            return pixels.texels(transfer, format);
        }
        let has_stencil = [content, self.content()] == [Content::DepthStencil; 2];
        let stencils = has_stencil.then(|| pixels.stencils(transfer)).transpose()?;
        Ok(self.depth_texels(&pixels.depths(transfer)?, &stencils.unwrap_or_default()))
    }

    pub(super) fn depth_texels(self, depths: &[f32], stencils: &[u8]) -> Vec<u8> {
        let has_stencil = self.content() == Content::DepthStencil;
        let texel = |(index, &depth): (usize, &f32)| {
            let depth = (f64::from(depth.clamp(0.0, 1.0)) * DEEPEST).round() as u32;
            let stencil = stencils.get(index).map_or(0, |&stencil| stencil.into());
            (depth << 8 | if has_stencil { stencil } else { depth >> 16 }).to_ne_bytes()
        };
        Vec::from_iter(depths.iter().enumerate().map(texel)).into_flattened()
    }
}

/// The depth and the stencil index of a texel.
pub(super) fn depth_and_stencil(texel: [u8; 4]) -> (f32, u8) {
    let word = u32::from_ne_bytes(texel);
    ((f64::from(word >> 8) / DEEPEST) as f32, word as u8)
}
