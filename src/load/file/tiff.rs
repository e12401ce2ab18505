//! TIFF images: the first one in the file.
//!
//! The tiff crate unpacks the samples, and they are turned into colours here. The crate refuses
//! palettes, and misreads a predicted image that has a spare channel, so it is told that every
//! image is plain bands of grey.

use std::io::Cursor;

use image::metadata::Orientation;
use image::{DynamicImage, RgbaImage};
use tiff::TiffError;
use tiff::decoder::{BufferLayoutPreference, ChunkType, Decoder, Limits};
use tiff::tags::{SampleFormat, Tag};

use super::images::{Fault, divide_by_alpha};
use crate::scene::limits;

/// The values of `PhotometricInterpretation` (TIFF 6.0, sections 3 to 6 and 16).
const WHITE_IS_ZERO: u16 = 0;
const BLACK_IS_ZERO: u16 = 1;
const RGB: u16 = 2;
const PALETTE: u16 = 3;
const CMYK: u16 = 5;

/// The values of `ExtraSamples` that are an alpha (section 18).
const PREMULTIPLIED: u16 = 1;
const STRAIGHT: u16 = 2;

/// The most values in a tag that is read: an offset for each 16x16 tile of the largest image.
const TAG_VALUES: u64 = (limits::IMAGE_SIDE / 16).pow(2);
/// A private tag, which nothing reads.
const UNKNOWN_TAG: [u8; 2] = [0xff; 2];

impl From<TiffError> for Fault {
    fn from(error: TiffError) -> Self {
        match error {
            TiffError::UnsupportedError(what) => unsupported(&format!("a rare layout ({what})")),
            error => Fault::Damaged(error.to_string()),
        }
    }
}

fn unsupported(what: &str) -> Fault {
    Fault::Unsupported(format!("TIFF with {what}"))
}

pub struct Tiff {
    pub size: (u32, u32),
    decoder: Decoder<Cursor<Vec<u8>>>,
    layout: BufferLayoutPreference,
    interpretation: u16,
    /// The samples in a pixel, how many of them are its colour, and the bits in each.
    samples: usize,
    colors: usize,
    bits: usize,
    /// The most bytes that the file can unpack to.
    capacity: u64,
}

impl Tiff {
    pub fn open(bytes: &[u8]) -> Result<Self, Fault> {
        let mut copy = bytes.to_vec();
        let interpretation = edit_tags(&mut copy);
        let mut limits = Limits::default();
        limits.intermediate_buffer_size = bytes.len();
        let mut decoder = Decoder::new(Cursor::new(copy))?.with_limits(limits);
        let best_ratio = match decoder.find_tag_unsigned::<u16>(Tag::Compression)?.unwrap_or(1) {
            1 => 1,
            // LZW, whose longest string has under 4096 bytes, in a code of 12 bits.
            5 => 2731,
            // Deflate.
            8 | 32946 => 1032,
            // PackBits: 128 bytes in two.
            32773 => 64,
            2..=4 => return Err(unsupported("fax compression")),
            6 | 7 => return Err(unsupported("JPEG compression")),
            other => return Err(unsupported(&format!("compression {other}"))),
        };
        let (color, layout) = (decoder.colortype()?, decoder.image_buffer_layout()?);
        let (samples, bits) = (usize::from(color.num_samples()), usize::from(color.bit_depth()));
        let (interpretation, colors) = match interpretation {
            Some(kind @ (WHITE_IS_ZERO | BLACK_IS_ZERO | PALETTE)) => (kind, 1),
            Some(RGB) => (RGB, 3),
            Some(CMYK) => (CMYK, 4),
            _ => return Err(unsupported("colours that are not RGB, CMYK, grey or a palette")),
        };
        match (layout.sample_format, bits) {
            (SampleFormat::Uint, 1 | 2 | 4 | 8 | 16) | (SampleFormat::IEEEFP, 32) => {}
            (format, _) => return Err(unsupported(&format!("{bits}-bit {format:?} samples"))),
        }
        let (across, down) = decoder.chunk_dimensions();
        let is_tiled = decoder.get_chunk_type() == ChunkType::Tile;
        if is_tiled && layout.planes > 1 {
            // The crate panics on the last row of tiles in every plane but the first.
            return Err(unsupported("tiles in separate planes"));
        } else if samples < colors || (is_tiled && u64::from(across.max(down)) > limits::IMAGE_SIDE)
        {
            return Err(Fault::Damaged("its tags contradict each other".into()));
        }
        let (size, capacity) = (decoder.dimensions()?, best_ratio * bytes.len() as u64);
        Ok(Self { size, decoder, layout, interpretation, samples, colors, bits, capacity })
    }

    /// The bytes of its samples, with those that pad its tiles.
    pub fn unpacked_bytes(&self) -> u64 {
        let across = u64::from(self.decoder.chunk_dimensions().0);
        let row_bits = u64::from(self.size.0).next_multiple_of(across) * self.bits as u64;
        (row_bits * self.samples as u64).div_ceil(8).saturating_mul(self.size.1.into())
    }

    pub fn may_be_whole(&self) -> bool {
        self.unpacked_bytes() <= self.capacity
    }

    pub fn decode(mut self) -> Result<RgbaImage, Fault> {
        // The pages of a zeroed buffer are not taken until they are written.
        let mut data = vec![0; self.layout.complete_len];
        self.decoder.read_image_bytes(&mut data)?;
        let extra = self.decoder.find_tag_unsigned_vec::<u16>(Tag::ExtraSamples)?;
        // A sample that no tag explains is an alpha; one that is tagged as something else is not.
        let alpha = extra.and_then(|kinds| kinds.first().copied()).unwrap_or(STRAIGHT);
        let has_alpha = self.samples > self.colors && matches!(alpha, PREMULTIPLIED | STRAIGHT);
        let palette = self.palette()?;
        let most = (1_u64 << self.bits.min(16)) as u32 - 1;
        let mut image = RgbaImage::from_fn(self.size.0, self.size.1, |x, y| {
            let sample = |band| self.sample(&data, x as usize, y as usize, band);
            let level = |band| ((sample(band) * 255 + most / 2) / most) as u8;
            let blank = |band| u16::from(u8::MAX - level(band));
            let [red, green, blue] = match self.interpretation {
                WHITE_IS_ZERO => [u8::MAX - level(0); 3],
                BLACK_IS_ZERO => [level(0); 3],
                PALETTE => palette[sample(0) as usize],
                RGB => [level(0), level(1), level(2)],
                _ => [0, 1, 2].map(|ink| (blank(ink) * blank(3) / 255) as u8),
            };
            [red, green, blue, if has_alpha { level(self.colors) } else { u8::MAX }].into()
        });
        if has_alpha && alpha == PREMULTIPLIED {
            divide_by_alpha(&mut image);
        }
        let mut image = DynamicImage::from(image);
        let turn = self.decoder.find_tag_unsigned::<u8>(Tag::Orientation).ok().flatten();
        image.apply_orientation(
            turn.and_then(Orientation::from_exif).unwrap_or(Orientation::NoTransforms),
        );
        Ok(image.into_rgba8())
    }

    /// A colour for every value of a sample, if the image has a palette.
    fn palette(&mut self) -> Result<Vec<[u8; 3]>, Fault> {
        if self.interpretation != PALETTE {
            return Ok(Vec::new());
        }
        let map = self.decoder.find_tag_unsigned_vec::<u16>(Tag::ColorMap)?.unwrap_or_default();
        let count = 1 << self.bits.min(16);
        if map.len() != 3 * count {
            return Err(Fault::Damaged("its palette is not whole".into()));
        }
        // The entries have 16 bits, but some writers fill only 8.
        let shift = if map.iter().all(|&value| value < 256) { 0 } else { 8 };
        Ok((0..count)
            .map(|at| [0, 1, 2].map(|band| (map[band * count + at] >> shift) as u8))
            .collect())
    }

    /// One sample. A float is brought to 16 bits.
    fn sample(&self, data: &[u8], x: usize, y: usize, band: usize) -> u32 {
        let row = y * self.layout.row_stride.map_or(0, usize::from);
        let (start, index) = match self.layout.planes {
            1 => (row, x * self.samples + band),
            _ => (band * self.layout.len + row, x),
        };
        let (at, bit) = (start + index * self.bits / 8, index * self.bits % 8);
        match (self.bits, &data[at..]) {
            (32, &[a, b, c, d, ..]) => (f32::from_ne_bytes([a, b, c, d]) * 65535.0) as u16 as u32,
            (16, &[a, b, ..]) => u16::from_ne_bytes([a, b]).into(),
            (bits, rest) => u32::from(rest[0] << bit >> (8 - bits)),
        }
    }
}

/// Edits the first image's tags for the tiff crate, and gives its `PhotometricInterpretation`,
/// which becomes [`BLACK_IS_ZERO`].
fn edit_tags(bytes: &mut [u8]) -> Option<u16> {
    let is_little = bytes.starts_with(b"II");
    let number = |bytes: &[u8], at: usize, length: usize| {
        let digits = bytes.get(at..)?.get(..length)?.iter();
        let add = |sum: u64, &byte| sum << 8 | u64::from(byte);
        Some(if is_little { digits.rev().fold(0, add) } else { digits.fold(0, add) })
    };
    // BigTIFF has wider offsets and counts.
    let (wide, narrow) = if number(bytes, 2, 2)? == 43 { (8, 8) } else { (4, 2) };
    let directory = usize::try_from(number(bytes, wide, wide)?).ok()?;
    let count = number(bytes, directory, narrow)?;
    let mut interpretation = None;
    // An entry is a tag, a type, a count, and a value or its offset.
    let size = 4 + 2 * wide;
    for entry in bytes[directory + narrow..].chunks_exact_mut(size).take(count as usize) {
        if number(entry, 4, wide)? > TAG_VALUES {
            // The crate would make room for them all, or print to standard error.
            entry[..2].copy_from_slice(&UNKNOWN_TAG);
        } else if number(entry, 0, 2)? == u64::from(Tag::PhotometricInterpretation.to_u16()) {
            // Its type is `SHORT`, or from careless writers `LONG`.
            let length = if number(entry, 2, 2)? == 4 { 4 } else { 2 };
            let value = &mut entry[4 + wide..][..length];
            interpretation = number(value, 0, length)?.try_into().ok();
            value.fill(0);
            value[if is_little { 0 } else { length - 1 }] = BLACK_IS_ZERO as u8;
        }
    }
    interpretation
}
