//! How texels are filtered, wrapped and compared: sections 3.8.4 to 3.8.9, and 3.8.14.

use super::Compare;

/// How texels, or mip levels, are chosen between.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Filter {
    /// The nearest one.
    Nearest,
    /// A weighted mean of those around.
    Linear,
}

/// What lies past an image's edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Wrap {
    /// The image again.
    Repeat,
    /// The edge's own colour. On GL 1.1, which has only `CLAMP`, the last half texel fades halfway
    /// to the mean colour of the edges.
    Clamp,
    /// The image, mirrored every other time.
    Mirror,
    /// The [border colour](Sampling::border).
    #[doc(alias = "GL_CLAMP_TO_BORDER")]
    Border,
    /// What is read at the very edge, where a linear filter takes half of the border colour.
    #[doc(alias = "GL_CLAMP")]
    HalfBorder,
}

/// Levels of detail are kept in these parts of a level, so that a `Sampling` can be hashed. Cards
/// keep no more.
const LOD_STEPS: f32 = 256.0;

/// How an image is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[doc(alias = "glTexParameter")]
pub struct Sampling {
    /// Between texels that are larger than a pixel.
    pub magnify: Filter,
    /// Between texels that are smaller than a pixel.
    pub minify: Filter,
    /// Between mip levels, if there are to be any.
    pub mipmap: Option<Filter>,
    /// Along s and along t.
    pub wrap: [Wrap; 2],
    /// Along r, if that is not as along t.
    pub wrap_r: Option<Wrap>,
    /// The RGBA colour around the image. A grey or a depth is taken from its red.
    pub border: [u8; 4],
    /// Makes the texels of a 1D or 2D image of one component depths. A lookup then gives 1 where
    /// `r / q` compares so with the depth, and 0 elsewhere.
    #[doc(alias = "GL_TEXTURE_COMPARE_FUNC")]
    pub compare: Option<Compare>,
    /// The most samples that a driver with anisotropic filtering takes along a slanted surface.
    pub anisotropy: u8,
    pub(crate) lod_range: [i16; 2],
    pub(crate) lod_bias: i16,
}

impl Sampling {
    /// The nearest texel of the full image, which repeats.
    pub const NEAREST: Self = Self::new(Filter::Nearest, None);
    /// Bilinear filtering of the full image, which repeats.
    pub const LINEAR: Self = Self::new(Filter::Linear, None);
    /// Trilinear filtering of mip levels, which repeat. This is the default.
    pub const TRILINEAR: Self = Self::new(Filter::Linear, Some(Filter::Linear));

    const fn new(filter: Filter, mipmap: Option<Filter>) -> Self {
        Self {
            magnify: filter,
            minify: filter,
            mipmap,
            wrap: [Wrap::Repeat; 2],
            wrap_r: None,
            border: [0; 4],
            compare: None,
            anisotropy: 1,
            lod_range: [i16::MIN, i16::MAX],
            lod_bias: 0,
        }
    }

    /// The same filters, with `wrap` along every axis.
    #[must_use]
    pub const fn wrap(self, wrap: Wrap) -> Self {
        Self { wrap: [wrap; 2], wrap_r: None, ..self }
    }

    /// The same, with the level of detail held from `least` to `most`. At 0 it is the full image's.
    #[must_use]
    #[doc(alias("GL_TEXTURE_MIN_LOD", "GL_TEXTURE_MAX_LOD"))]
    pub const fn with_lod_range(self, least: f32, most: f32) -> Self {
        Self { lod_range: [(least * LOD_STEPS) as i16, (most * LOD_STEPS) as i16], ..self }
    }

    /// The same, with `bias` added to the level of detail. Each 1 is one mip level smaller.
    #[must_use]
    #[doc(alias = "GL_TEXTURE_LOD_BIAS")]
    pub const fn with_lod_bias(self, bias: f32) -> Self {
        Self { lod_bias: (bias * LOD_STEPS) as i16, ..self }
    }

    /// The least and the most level of detail, if they are limited.
    pub fn lod_range(&self) -> Option<[f32; 2]> {
        (self.lod_range != Self::NEAREST.lod_range)
            .then(|| self.lod_range.map(|steps| f32::from(steps) / LOD_STEPS))
    }

    /// What is added to the level of detail.
    pub fn lod_bias(&self) -> f32 {
        f32::from(self.lod_bias) / LOD_STEPS
    }

    /// Along s, t and r.
    pub(crate) fn wraps(&self) -> [Wrap; 3] {
        [self.wrap[0], self.wrap[1], self.wrap_r.unwrap_or(self.wrap[1])]
    }
}

impl Default for Sampling {
    fn default() -> Self {
        Self::TRILINEAR
    }
}
