//! A scene's pictures, whose first row is the top, as textures, whose first row is the bottom.

use std::sync::Arc;

use glam::Vec3;
use image::RgbaImage;

use super::StyleInput;
use crate::pipeline::{Coords, Filter, Format, Image, Sampling, Wrap};
use crate::scene::{Alpha, Texture, bytes, floats};
use crate::style::Error;

pub(crate) type CachedImage = Result<Arc<Image>, Error>;

/// The rows from the bottom up, with `texel` making the first `count` bytes of each new texel.
pub(super) fn flipped(
    image: &RgbaImage,
    count: usize,
    texel: impl Fn([u8; 4]) -> [u8; 4],
) -> Vec<u8> {
    let mut texels = Vec::with_capacity(image.width() as usize * image.height() as usize * count);
    for row in image.as_chunks().0.chunks(image.width().max(1) as usize).rev() {
        match count {
            1 => texels.extend(row.iter().map(|&pixel| texel(pixel)[0])),
            _ => row.iter().for_each(|&pixel| texels.extend_from_slice(&texel(pixel)[..count])),
        }
    }
    texels
}

/// A material's texture with `texel` applied to each texel's colour. `key` tells that function from
/// others. The result is of one grey or three colours, and has alpha if the material uses it.
pub(crate) fn recolored<const N: usize>(
    input: &StyleInput,
    texture: &Texture,
    key: impl std::hash::Hash,
    texel: impl Fn([u8; 3]) -> [u8; N],
) -> CachedImage {
    let format = match (N, input.material.alpha) {
        (1, Alpha::Opaque) => Format::Luminance,
        (1, _) => Format::LuminanceAlpha,
        (_, Alpha::Opaque) => Format::Rgb,
        _ => Format::Rgba,
    };
    input.cache.get((texture.key(), format, key), || {
        let texels = flipped(&texture.image, format.components(), |[r, g, b, a]| {
            let color = texel([r, g, b]);
            let mut made = [a; 4];
            made[..N].copy_from_slice(&color);
            made
        });
        let image = Image::new(format, texture.image.width(), texture.image.height(), texels)?;
        Ok(Arc::new(image.with_sampling(sampling(texture))))
    })
}

pub(crate) fn sampling(texture: &Texture) -> Sampling {
    Sampling {
        magnify: if texture.nearest { Filter::Nearest } else { Filter::Linear },
        wrap: texture.clamped().map(|clamp| if clamp { Wrap::Clamp } else { Wrap::Repeat }),
        ..Sampling::TRILINEAR
    }
}

/// One texel: a second constant for a stage, which has room for only one.
pub(crate) fn solid(input: &StyleInput, color: Vec3) -> CachedImage {
    input.cache.get(bytes(color), || {
        Ok(Arc::new(Image::new(Format::Rgb, 1, 1, bytes(color))?.with_sampling(Sampling::NEAREST)))
    })
}

/// The coordinate set of an emission texture that has its own.
pub(crate) const EMISSION_SET: u8 = 4;

/// Where the material's emission texture is read.
pub(crate) fn emission_coords(input: &StyleInput) -> Coords {
    Coords::set(if input.material.has_emission_uvs { EMISSION_SET } else { 0 })
}

/// The material's emission times its emission texture.
pub(crate) fn emission_image(input: &StyleInput) -> CachedImage {
    let emission = input.material.emission;
    let Some(texture) = &input.material.emission_texture else { return solid(input, emission) };
    recolored(input, texture, bytes(emission), |color| bytes(floats(color) * emission))
}
