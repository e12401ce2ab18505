//! The texels of a texture: section 3.8.1.

use std::fmt;

use super::{Format, Sampling, Target, Wrap};

/// Why bytes do not make an image.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ImageError {
    /// A side is 0.
    #[error("an image must be at least 1x1")]
    Empty,
    /// A level has too many or too few bytes for its size and format.
    #[error("mip level {level} of the image needs {expected} bytes, and has {found}")]
    Bytes {
        /// The level: 0 for the full image.
        level: usize,
        /// How many bytes it needs.
        expected: u128,
        /// How many it has.
        found: usize,
    },
    /// A level was added after the one of 1x1.
    #[error("the image already has its last mip level, of 1x1")]
    Levels,
}

/// The contents of a texture: 8-bit texels in rows with no padding, the first row at t = 0.
///
/// That is the bottom row, where an image file starts with the top one. Unless
/// [told otherwise](Image::with_sampling) it repeats and is read trilinearly. Mip levels that are not
/// given are averaged from the last that is.
#[derive(Clone, PartialEq, Eq)]
#[doc(alias = "glTexImage2D")]
pub struct Image {
    target: Target,
    format: Format,
    size: [u32; 3],
    levels: Vec<Vec<u8>>,
    sampling: Sampling,
}

impl Image {
    /// A 2D image.
    ///
    /// # Errors
    /// If a side is 0, or `texels` has too many or too few bytes.
    pub fn new(
        format: Format,
        width: u32,
        height: u32,
        texels: impl Into<Vec<u8>>,
    ) -> Result<Self, ImageError> {
        Self::of(Target::D2, format, [width, height, 1], texels.into())
    }

    /// A 1D image.
    ///
    /// # Errors
    /// If there are no texels, or the last is not whole.
    pub fn row(format: Format, texels: impl Into<Vec<u8>>) -> Result<Self, ImageError> {
        let texels = texels.into();
        let width = u32::try_from(texels.len() / format.components()).unwrap_or(u32::MAX);
        Self::of(Target::D1, format, [width, 1, 1], texels)
    }

    /// A cube map: six squares one after another, facing +x, -x, +y, -y, +z and -z. Its edges clamp.
    ///
    /// # Errors
    /// As [`Image::new`].
    pub fn cube(format: Format, side: u32, texels: impl Into<Vec<u8>>) -> Result<Self, ImageError> {
        let image = Self::of(Target::Cube, format, [side, side, 1], texels.into())?;
        Ok(image.with_sampling(Sampling::default().wrap(Wrap::Clamp)))
    }

    /// A 3D image of this width, height and depth: 2D images one after another, the first at r = 0.
    ///
    /// # Errors
    /// As [`Image::new`].
    #[doc(alias = "glTexImage3D")]
    pub fn volume(
        format: Format,
        size: [u32; 3],
        texels: impl Into<Vec<u8>>,
    ) -> Result<Self, ImageError> {
        Self::of(Target::D3, format, size, texels.into())
    }

    pub(crate) fn of(
        target: Target,
        format: Format,
        size: [u32; 3],
        texels: Vec<u8>,
    ) -> Result<Self, ImageError> {
        if size.contains(&0) {
            return Err(ImageError::Empty);
        }
        Self { target, format, size, levels: Vec::new(), sampling: Sampling::default() }
            .with_level(texels)
    }

    /// The same image with its next mip level, whose sides are half the last's, rounded down.
    ///
    /// # Errors
    /// If `texels` has too many or too few bytes, or the last level is 1x1 already.
    pub fn with_level(mut self, texels: impl Into<Vec<u8>>) -> Result<Self, ImageError> {
        let (texels, level) = (texels.into(), self.levels.len());
        if level > 0 && self.level_size(level - 1) == [1; 3] {
            return Err(ImageError::Levels);
        }
        let bytes = (self.target.faces() * self.format.components()) as u128;
        let expected = self.level_size(level).map(u128::from).iter().product::<u128>() * bytes;
        if texels.len() as u128 != expected {
            return Err(ImageError::Bytes { level, expected, found: texels.len() });
        }
        self.levels.push(texels);
        Ok(self)
    }

    /// The same image, read as `sampling` says.
    #[must_use]
    pub fn with_sampling(self, sampling: Sampling) -> Self {
        Self { sampling, ..self }
    }

    /// Its shape.
    pub fn target(&self) -> Target {
        self.target
    }

    /// What its texels hold.
    pub fn format(&self) -> Format {
        self.format
    }

    /// Its width and height.
    pub fn size(&self) -> (u32, u32) {
        (self.size[0], self.size[1])
    }

    /// How many layers it has along r: 1 unless it is 3D.
    pub fn depth(&self) -> u32 {
        self.size[2]
    }

    /// Whether its texels are depths.
    pub(crate) fn is_compared(&self) -> bool {
        self.sampling.compare.is_some()
            && self.format.components() == 1
            && matches!(self.target, Target::D1 | Target::D2)
    }

    /// How it is read.
    pub fn sampling(&self) -> Sampling {
        self.sampling
    }

    /// The texels of each level that was given, the full image first.
    pub fn levels(&self) -> impl ExactSizeIterator<Item = &[u8]> {
        self.levels.iter().map(Vec::as_slice)
    }

    pub(crate) fn level_size(&self, level: usize) -> [u32; 3] {
        self.size.map(|side| (side >> level).max(1))
    }
}

impl fmt::Debug for Image {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Image")
            .field("target", &self.target)
            .field("format", &self.format)
            .field("size", &self.size)
            .field("levels", &self.levels.len())
            .field("sampling", &self.sampling)
            .finish()
    }
}
