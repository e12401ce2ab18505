//! Texture environment modes, and the base formats on which they depend: tables 3.20 to 3.23.

use std::fmt;

use glam::{Vec3, Vec4};

use super::Source::{Constant, Previous, Texture};
use super::{Combine, Function};

/// The shape of a texture.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Target {
    /// A row of texels, read at `s / q`.
    D1,
    /// An image, read at `(s / q, t / q)`.
    #[default]
    D2,
    /// Six images, read in the direction `(s, t, r)`.
    Cube,
    /// A block of texels, read at `(s / q, t / q, r / q)`.
    D3,
}

impl Target {
    /// How many images a mip level has.
    pub(crate) fn faces(self) -> usize {
        if self == Target::Cube { 6 } else { 1 }
    }

    /// Along how many axes an image extends.
    pub(crate) fn dimensions(self) -> usize {
        match self {
            Target::D1 => 1,
            Target::D2 | Target::Cube => 2,
            Target::D3 => 3,
        }
    }
}

/// The components that a texture stores.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Alpha alone. `COMBINE` reads its colour as black.
    Alpha,
    /// One grey.
    Luminance,
    /// A grey and an alpha.
    LuminanceAlpha,
    /// One value that is both the grey and the alpha.
    Intensity,
    /// A colour.
    Rgb,
    /// A colour and an alpha.
    #[default]
    Rgba,
}

impl Format {
    /// All six.
    pub(crate) const ALL: [Format; 6] = [
        Format::Alpha,
        Format::Luminance,
        Format::LuminanceAlpha,
        Format::Intensity,
        Format::Rgb,
        Format::Rgba,
    ];

    /// How many values a texel has.
    pub const fn components(self) -> usize {
        match self {
            Format::Alpha | Format::Luminance | Format::Intensity => 1,
            Format::LuminanceAlpha => 2,
            Format::Rgb => 3,
            Format::Rgba => 4,
        }
    }

    pub(crate) fn has_color(self) -> bool {
        self != Format::Alpha
    }

    pub(crate) fn has_alpha(self) -> bool {
        !matches!(self, Format::Luminance | Format::Rgb)
    }

    /// What `COMBINE` reads of a texel that was stored from the colour `texel`. Greys come from
    /// its red channel.
    pub(crate) fn read(self, texel: Vec4) -> Vec4 {
        match self {
            Format::Alpha => Vec3::ZERO.extend(texel.w),
            Format::Luminance => Vec3::splat(texel.x).extend(1.0),
            Format::LuminanceAlpha => Vec3::splat(texel.x).extend(texel.w),
            Format::Intensity => Vec4::splat(texel.x),
            Format::Rgb => texel.with_w(1.0),
            Format::Rgba => texel,
        }
    }
}

/// How a stage makes its result from the previous one and its texture.
///
/// The five classic modes leave alone whatever the texture's format lacks: an `Alpha` texture
/// never changes the colour, and an `Rgb` one never changes the alpha.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[doc(alias = "GL_TEXTURE_ENV_MODE")]
pub enum Env {
    /// The texture.
    Replace,
    /// The previous result times the texture.
    Modulate,
    /// The texture laid over the previous colour by its own alpha. GL defines this for `Rgb` and
    /// `Rgba` alone; with any other format the stage does nothing here.
    Decal,
    /// From the previous colour to the constant, by the texture's colour.
    Blend,
    /// The previous colour plus the texture's.
    Add,
    /// Functions of any sources.
    Combine(Combine),
}

impl Env {
    /// The modes other than `Combine`.
    pub(crate) const CLASSIC: [Env; 5] =
        [Env::Replace, Env::Modulate, Env::Decal, Env::Blend, Env::Add];

    /// The `COMBINE` settings that do what this mode does with a texture of `format`.
    pub(crate) fn as_combine(self, format: Format) -> Combine {
        let keep = Combine::keep();
        let product = Function::modulate(Previous, Texture);
        // An intensity goes through the mode's own function in the alpha channel too.
        let with_alpha = |rgb| (rgb, if format == Format::Intensity { rgb } else { product });
        let (rgb, alpha) = match (self, format) {
            (Env::Combine(combine), _) => return combine,
            (Env::Replace, _) => (Function::replace(Texture), Function::replace(Texture)),
            (Env::Modulate, _) => (product, product),
            (Env::Decal, Format::Rgb) => (Function::replace(Texture), keep),
            (Env::Decal, Format::Rgba) => {
                (Function::interpolate(Texture, Previous, Texture.alpha()), keep)
            }
            (Env::Decal, _) => (keep, keep),
            (Env::Blend, _) => with_alpha(Function::interpolate(Constant, Previous, Texture)),
            (Env::Add, _) => with_alpha(Function::add(Previous, Texture)),
        };
        Combine::new(
            if format.has_color() { rgb } else { keep },
            if format.has_alpha() { alpha } else { keep },
        )
    }

    /// A classic mode's result, straight from tables 3.22 and 3.23. It does not go through
    /// [`Env::as_combine`], so that the reference checks the translation that GLSL relies on.
    pub(crate) fn classic(
        self,
        format: Format,
        previous: Vec4,
        texel: Vec4,
        constant: Vec4,
    ) -> Vec4 {
        let (cp, ap, cs, a_s) = (previous.truncate(), previous.w, texel.truncate(), texel.w);
        let (cc, ac) = (constant.truncate(), constant.w);
        let (color, alpha) = match (self, format) {
            (Env::Replace, Format::Alpha) => (cp, a_s),
            (Env::Replace | Env::Decal, Format::Rgb) | (Env::Replace, Format::Luminance) => {
                (cs, ap)
            }
            (Env::Replace, _) => (cs, a_s),
            (Env::Decal, Format::Rgba) => (cp * (1.0 - a_s) + cs * a_s, ap),
            (Env::Decal | Env::Combine(_), _) => (cp, ap),
            (_, Format::Alpha) => (cp, ap * a_s),
            (Env::Modulate, _) => (cp * cs, ap * a_s),
            (Env::Blend, Format::Intensity) => {
                (cp * (1.0 - cs) + cc * cs, ap * (1.0 - a_s) + ac * a_s)
            }
            (Env::Blend, _) => (cp * (1.0 - cs) + cc * cs, ap * a_s),
            (Env::Add, Format::Intensity) => (cp + cs, ap + a_s),
            (Env::Add, _) => (cp + cs, ap * a_s),
        };
        color.extend(alpha).saturate()
    }
}

impl From<Combine> for Env {
    fn from(combine: Combine) -> Self {
        Env::Combine(combine)
    }
}

impl fmt::Display for Env {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Env::Replace => f.write_str("REPLACE"),
            Env::Modulate => f.write_str("MODULATE"),
            Env::Decal => f.write_str("DECAL"),
            Env::Blend => f.write_str("BLEND"),
            Env::Add => f.write_str("ADD"),
            Env::Combine(combine) => combine.fmt(f),
        }
    }
}
