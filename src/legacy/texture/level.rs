//! The texels of one image: section 3.8.1.

use crate::legacy::error::{Checked, bad_value};
use crate::legacy::gl;
use crate::pipeline::Format;

/// One face of one mip level, in tight rows.
pub(in crate::legacy) struct Level {
    pub(in crate::legacy) format: Format,
    pub(in crate::legacy) size: (u32, u32),
    pub(in crate::legacy) texels: Vec<u8>,
}

impl Level {
    pub(in crate::legacy) fn blank(format: Format, size: (u32, u32)) -> Self {
        let texels = vec![0; size.0 as usize * size.1 as usize * format.components()];
        Self { format, size, texels }
    }

    /// The next level, if there is one. Each texel is the mean of those that it covers.
    pub(in crate::legacy) fn halved(&self) -> Option<Self> {
        if self.texels.is_empty() || self.size == (1, 1) {
            return None;
        }
        let mut half =
            Self::blank(self.format, ((self.size.0 / 2).max(1), (self.size.1 / 2).max(1)));
        let [from, to] = [self.size, half.size].map(|(w, h)| (w as usize, h as usize));
        let covered =
            |i: usize, from: usize, to: usize| i * from / to..((i + 1) * from).div_ceil(to);
        let components = self.format.components();
        for (index, texel) in half.texels.chunks_exact_mut(components).enumerate() {
            let columns = covered(index % to.0, from.0, to.0);
            let rows = covered(index / to.0, from.1, to.1);
            let (count, mut sums) = (columns.len() * rows.len(), [0; 4]);
            for y in rows {
                let row = &self.texels[(y * from.0 + columns.start) * components..];
                for source in row.chunks_exact(components).take(columns.len()) {
                    sums.iter_mut().zip(source).for_each(|(sum, &it)| *sum += usize::from(it));
                }
            }
            texel
                .iter_mut()
                .zip(sums)
                .for_each(|(it, sum)| *it = ((sum + count / 2) / count) as u8);
        }
        Some(half)
    }
}

/// The base format of an internal format: tables 3.15 and 3.16. All are kept at 8 bits.
pub(in crate::legacy) fn base_format(internal: u32) -> Checked<Format> {
    Ok(match internal {
        gl::ALPHA | gl::ALPHA4..=gl::ALPHA16 => Format::Alpha,
        1 | gl::LUMINANCE | gl::LUMINANCE4..=gl::LUMINANCE16 => Format::Luminance,
        2 | gl::LUMINANCE_ALPHA | gl::LUMINANCE4_ALPHA4..=gl::LUMINANCE16_ALPHA16 => {
            Format::LuminanceAlpha
        }
        gl::INTENSITY..=gl::INTENSITY16 => Format::Intensity,
        3 | gl::RGB | gl::R3_G3_B2 | gl::RGB4..=gl::RGB16 | gl::COMPRESSED_RGB => Format::Rgb,
        4 | gl::RGBA | gl::RGBA2..=gl::RGBA16 | gl::COMPRESSED_RGBA => Format::Rgba,
        _ => return Err(bad_value("there is no such internal format")),
    })
}
