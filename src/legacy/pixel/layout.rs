//! From a program's bytes to texels: sections 3.6.1, 3.6.4 and 3.8.1.

use crate::legacy::error::{Checked, UNKNOWN_NAME, bad_enum, bad_operation, bad_value, require};
use crate::legacy::{Legacy, gl};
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

/// The channels of RGBA that a base format keeps.
fn kept(format: Format) -> &'static [usize] {
    match format {
        Format::Alpha => &[3],
        Format::Luminance | Format::Intensity => &[0],
        Format::LuminanceAlpha => &[0, 3],
        Format::Rgb => &[0, 1, 2],
        Format::Rgba => &[0, 1, 2, 3],
    }
}

/// How one pixel lies in the program's memory.
#[derive(Clone, Copy)]
pub(in crate::legacy) struct Layout {
    /// The channel of RGBA that each component goes to.
    channels: &'static [usize],
    /// Whether the first goes to green and blue as well.
    grey: bool,
    /// For a packed type, each component's width and lowest bit: tables 3.10 and 3.11.
    fields: Option<&'static [(u32, u32)]>,
    bytes: usize,
}

impl Layout {
    pub(in crate::legacy) fn new(format: u32, kind: u32) -> Checked<Self> {
        let channels: &[usize] = match format {
            gl::RED | gl::LUMINANCE => &[0],
            gl::GREEN => &[1],
            gl::BLUE => &[2],
            gl::ALPHA => &[3],
            gl::LUMINANCE_ALPHA => &[0, 3],
            gl::RGB => &[0, 1, 2],
            gl::BGR => &[2, 1, 0],
            gl::RGBA => &[0, 1, 2, 3],
            gl::BGRA => &[2, 1, 0, 3],
            _ => return Err(bad_enum("there is no such pixel format")),
        };
        let grey = matches!(format, gl::LUMINANCE | gl::LUMINANCE_ALPHA);
        let fields: &[(u32, u32)] = match kind {
            gl::UNSIGNED_BYTE => {
                return Ok(Self { channels, grey, fields: None, bytes: channels.len() });
            }
            gl::UNSIGNED_SHORT_5_6_5 => &[(5, 11), (6, 5), (5, 0)],
            gl::UNSIGNED_SHORT_5_6_5_REV => &[(5, 0), (6, 5), (5, 11)],
            gl::UNSIGNED_SHORT_4_4_4_4 => &[(4, 12), (4, 8), (4, 4), (4, 0)],
            gl::UNSIGNED_SHORT_4_4_4_4_REV => &[(4, 0), (4, 4), (4, 8), (4, 12)],
            gl::UNSIGNED_SHORT_5_5_5_1 => &[(5, 11), (5, 6), (5, 1), (1, 0)],
            gl::UNSIGNED_SHORT_1_5_5_5_REV => &[(5, 0), (5, 5), (5, 10), (1, 15)],
            gl::UNSIGNED_INT_8_8_8_8 => &[(8, 24), (8, 16), (8, 8), (8, 0)],
            gl::UNSIGNED_INT_8_8_8_8_REV => &[(8, 0), (8, 8), (8, 16), (8, 24)],
            _ => return Err(bad_enum("the type is UNSIGNED_BYTE, or packed in 16 or 32 bits")),
        };
        let fits = fields.len() == channels.len() && format != gl::BGR;
        require(fits, bad_operation("the packed type does not fit the format"))?;
        let bytes = fields.iter().map(|field| field.0 as usize).sum::<usize>() / 8;
        Ok(Self { channels, grey, fields: Some(fields), bytes })
    }

    fn rgba(&self, pixel: &[u8]) -> [u8; 4] {
        let word = match *pixel {
            [a, b] => u16::from_ne_bytes([a, b]).into(),
            [a, b, c, d] => u32::from_ne_bytes([a, b, c, d]),
            _ => 0,
        };
        let mut rgba = [0, 0, 0, 255];
        for (index, &channel) in self.channels.iter().enumerate() {
            rgba[channel] = self.fields.map_or_else(
                || pixel[index],
                |fields| {
                    let (most, shift) = ((1 << fields[index].0) - 1, fields[index].1);
                    (((word >> shift & most) * 255 + most / 2) / most) as u8
                },
            );
        }
        if self.grey { [rgba[0], rgba[0], rgba[0], rgba[3]] } else { rgba }
    }
}

/// How rows lie in the program's memory.
#[derive(Clone, Copy)]
pub(in crate::legacy) struct Unpack {
    alignment: u32,
    row_length: u32,
    skip_rows: u32,
    skip_pixels: u32,
}

impl Default for Unpack {
    fn default() -> Self {
        Self { alignment: 4, row_length: 0, skip_rows: 0, skip_pixels: 0 }
    }
}

/// A rectangle of pixels that lies wholly within its bytes.
pub(in crate::legacy) struct Pixels<'a> {
    bytes: &'a [u8],
    layout: Layout,
    size: (usize, usize),
    stride: usize,
}

impl Unpack {
    pub(in crate::legacy) fn slot(&mut self, name: u32) -> Checked<&mut u32> {
        match name {
            gl::UNPACK_ALIGNMENT => Ok(&mut self.alignment),
            gl::UNPACK_ROW_LENGTH => Ok(&mut self.row_length),
            gl::UNPACK_SKIP_ROWS => Ok(&mut self.skip_rows),
            gl::UNPACK_SKIP_PIXELS => Ok(&mut self.skip_pixels),
            _ => Err(UNKNOWN_NAME),
        }
    }

    pub(in crate::legacy) fn locate<'a>(
        &self,
        bytes: &'a [u8],
        layout: Layout,
        (width, height): (u32, u32),
    ) -> Checked<Pixels<'a>> {
        if width == 0 || height == 0 {
            return Ok(Pixels { bytes, layout, size: (0, 0), stride: 0 });
        }
        let span = |pixels: u32| u128::from(pixels) * layout.bytes as u128;
        let row = if self.row_length == 0 { width } else { self.row_length };
        let stride = span(row).next_multiple_of(self.alignment.into());
        let start = u128::from(self.skip_rows) * stride + span(self.skip_pixels);
        require(
            start + u128::from(height - 1) * stride + span(width) <= bytes.len() as u128,
            bad_operation(
                "there are too few bytes; rows are padded to UNPACK_ALIGNMENT, at first 4",
            ),
        )?;
        let size = (width as usize, height as usize);
        Ok(Pixels { bytes: &bytes[start as usize..], layout, size, stride: stride as usize })
    }
}

impl Pixels<'_> {
    /// Writes the pixels into `level`, which has room for them at (x, y).
    pub(in crate::legacy) fn store(&self, level: &mut Level, (x, y): (usize, usize)) {
        let (layout, (width, height), kept) = (self.layout, self.size, kept(level.format));
        for row in 0..height {
            let source = &self.bytes[row * self.stride..][..width * layout.bytes];
            let start = ((y + row) * level.size.0 as usize + x) * kept.len();
            let texels = &mut level.texels[start..][..width * kept.len()];
            if layout.fields.is_none() && layout.channels == kept {
                texels.copy_from_slice(source);
                continue;
            }
            for (texel, pixel) in texels.chunks_mut(kept.len()).zip(source.chunks(layout.bytes)) {
                let rgba = layout.rgba(pixel);
                texel.iter_mut().zip(kept).for_each(|(value, &channel)| *value = rgba[channel]);
            }
        }
    }
}

/// Pixel storage.
impl Legacy {
    /// `glPixelStore`: `UNPACK_ALIGNMENT`, `UNPACK_ROW_LENGTH`, `UNPACK_SKIP_ROWS` or
    /// `UNPACK_SKIP_PIXELS`.
    pub fn pixel_store(&mut self, name: u32, value: i32) {
        self.outside("pixel_store", |this| {
            let slot = this.pixels.unpack.slot(name)?;
            let aligned = name != gl::UNPACK_ALIGNMENT || matches!(value, 1 | 2 | 4 | 8);
            require(aligned, bad_value("an alignment is 1, 2, 4 or 8"))?;
            *slot = value.try_into().map_err(|_| bad_value("the value is 0 or more"))?;
            Ok(())
        });
    }
}
