//! A grey texture with all its mip levels, and GL's way of reading one.

use glam::Vec2;
use image::GrayImage;

use super::Error;
use super::field::{bilinear, wrap};
use crate::pipeline::{Format, Image, ImageError};

/// The largest side of a chain's top level.
pub(super) const LARGEST: u32 = 4096;

/// A complete chain of repeating grey mip levels. Sides are powers of two, and each level's first row is at v = 1.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MipChain {
    levels: Vec<GrayImage>,
}

impl MipChain {
    /// Calls `level` with the width and height of each level from the top down to 1 by 1.
    pub(super) fn from_fn(
        width: u32,
        height: u32,
        mut level: impl FnMut(u32, u32) -> GrayImage,
    ) -> Self {
        let levels = (0..=width.max(height).ilog2())
            .map(|n| level((width >> n).max(1), (height >> n).max(1)));
        Self { levels: levels.collect() }
    }

    /// The levels, from the largest down to 1 by 1.
    pub fn levels(&self) -> &[GrayImage] {
        &self.levels
    }

    /// All the levels as a grey texture for `Device::texture`, the right way up.
    pub fn to_texture(&self) -> Image {
        from_greys(Format::Luminance, &self.levels).expect("each level is half the last")
    }

    /// The grey from 0 to 1 that `GL_LINEAR_MIPMAP_LINEAR` and `GL_REPEAT` give.
    pub fn sample(&self, uv: Vec2, lod: f32) -> f32 {
        let lod = lod.clamp(0.0, (self.levels.len() - 1) as f32);
        let uv = uv - uv.floor();
        let read = |level: f32| -> f32 {
            let image = &self.levels[level as usize];
            let (width, height) = (image.width() as usize, image.height() as usize);
            let texel = |x, y| f32::from(image.as_raw()[wrap(y, height) * width + wrap(x, width)]);
            let taps = bilinear(uv.x * width as f32, (1.0 - uv.y) * height as f32);
            taps.into_iter().map(|(x, y, weight)| texel(x, y) * weight).sum()
        };
        let (fine, coarse) = (read(lod.floor()), read(lod.ceil()));
        (fine + (coarse - fine) * lod.fract()) / 255.0
    }
}

/// A repeating texture with these mip levels. Those that are missing are averaged.
pub(crate) fn from_greys(format: Format, levels: &[GrayImage]) -> Result<Image, ImageError> {
    let texels = |level: &GrayImage| {
        level.chunks(level.width().max(1) as usize).rev().collect::<Vec<_>>().concat()
    };
    let (top, rest) = levels.split_first().ok_or(ImageError::Empty)?;
    let image = Image::new(format, top.width(), top.height(), texels(top));
    rest.iter().fold(image, |image, level| image?.with_level(texels(level)))
}

/// Checks one side of a top level.
pub(super) fn check_size(size: u32, least: u32) -> Result<(), Error> {
    if size.is_power_of_two() && (least..=LARGEST).contains(&size) {
        Ok(())
    } else {
        Err(Error::Size { size, least })
    }
}

/// Fills an image with copies of a tile whose sides divide its own.
pub(super) fn repeat(tile: &GrayImage, width: u32, height: u32) -> GrayImage {
    let mut image = GrayImage::new(width, height);
    for (row, source) in
        image.chunks_mut(width as usize).zip(tile.chunks(tile.width() as usize).cycle())
    {
        row.chunks_mut(source.len()).for_each(|span| span.copy_from_slice(source));
    }
    image
}
