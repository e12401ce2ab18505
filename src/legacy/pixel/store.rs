//! How rows lie in a program's memory: sections 3.6.1, 3.6.4 and 4.3.2.

use std::ops::Range;

use super::layout::{Layout, Word};
use crate::legacy::error::{Checked, UNKNOWN_NAME, bad_operation, bad_value, require};
use crate::legacy::{Legacy, gl};

/// The storage modes of one direction.
#[derive(Clone, Copy)]
pub(super) struct Modes {
    swap_bytes: u32,
    lsb_first: u32,
    alignment: u32,
    row_length: u32,
    image_height: u32,
    skip_pixels: u32,
    skip_rows: u32,
    skip_images: u32,
}

impl Default for Modes {
    fn default() -> Self {
        Self {
            swap_bytes: 0,
            lsb_first: 0,
            alignment: 4,
            row_length: 0,
            image_height: 0,
            skip_pixels: 0,
            skip_rows: 0,
            skip_images: 0,
        }
    }
}

/// All that `CLIENT_PIXEL_STORE_BIT` saves.
#[derive(Clone, Copy, Default)]
pub(in crate::legacy) struct Storage {
    pub(super) pack: Modes,
    pub(super) unpack: Modes,
}

impl Storage {
    pub(super) fn slot(&mut self, name: u32) -> Option<&mut u32> {
        let Self { pack, unpack } = self;
        Some(match name {
            gl::PACK_SWAP_BYTES => &mut pack.swap_bytes,
            gl::PACK_LSB_FIRST => &mut pack.lsb_first,
            gl::PACK_ALIGNMENT => &mut pack.alignment,
            gl::PACK_ROW_LENGTH => &mut pack.row_length,
            gl::PACK_IMAGE_HEIGHT => &mut pack.image_height,
            gl::PACK_SKIP_PIXELS => &mut pack.skip_pixels,
            gl::PACK_SKIP_ROWS => &mut pack.skip_rows,
            gl::PACK_SKIP_IMAGES => &mut pack.skip_images,
            gl::UNPACK_SWAP_BYTES => &mut unpack.swap_bytes,
            gl::UNPACK_LSB_FIRST => &mut unpack.lsb_first,
            gl::UNPACK_ALIGNMENT => &mut unpack.alignment,
            gl::UNPACK_ROW_LENGTH => &mut unpack.row_length,
            gl::UNPACK_IMAGE_HEIGHT => &mut unpack.image_height,
            gl::UNPACK_SKIP_PIXELS => &mut unpack.skip_pixels,
            gl::UNPACK_SKIP_ROWS => &mut unpack.skip_rows,
            gl::UNPACK_SKIP_IMAGES => &mut unpack.skip_images,
            _ => return None,
        })
    }
}

/// The places of an image's rows. Those of a 3D image are numbered through all its slices.
#[derive(Clone, Copy)]
pub(super) struct Rows {
    pub(super) layout: Layout,
    pub(super) width: usize,
    pub(super) count: usize,
    height: usize,
    /// The bytes from the first pixel to the last, within all that the program gave.
    start: usize,
    end: usize,
    row_bytes: usize,
    row_stride: usize,
    slice_stride: usize,
    /// The bits that a bitmap's row skips in its first byte.
    first_bit: usize,
    pub(super) swapped: bool,
    lsb_first: bool,
}

impl Rows {
    pub(super) fn span(&self) -> Range<usize> {
        self.start..self.end
    }

    /// A row's bytes within the span.
    pub(super) fn row(&self, row: usize) -> Range<usize> {
        let start = row / self.height * self.slice_stride + row % self.height * self.row_stride;
        start..start + self.row_bytes
    }

    /// The byte of a bitmap's row that holds a pixel, and that pixel's bit.
    pub(super) fn bit(&self, x: usize) -> (usize, u8) {
        let at = self.first_bit + x;
        (at / 8, if self.lsb_first { 1 << (at % 8) } else { 0x80 >> (at % 8) })
    }
}

impl Modes {
    /// `depth` is given for a 3D image, which alone has an image height and skips images. There
    /// are no rows if they would not fit in any memory.
    fn rows(&self, layout: Layout, size: (u32, u32), depth: Option<u32>) -> Option<Rows> {
        let [width, height, slices] = [size.0, size.1, depth.unwrap_or(1)].map(u128::from);
        let given_or = |given: u32, own: u128| if given == 0 { own } else { given.into() };
        let bits = if layout.word == Word::Bit { 1 } else { 8 * layout.bytes() as u128 };
        let row_stride = (given_or(self.row_length, width) * bits)
            .div_ceil(8)
            .next_multiple_of(self.alignment.into());
        let slice_stride = depth.map_or(0, |_| row_stride * given_or(self.image_height, height));
        let skipped_bits = u128::from(self.skip_pixels) * bits;
        let row_bytes = (skipped_bits % 8 + width * bits).div_ceil(8);
        let start = u128::from(self.skip_images) * slice_stride
            + u128::from(self.skip_rows) * row_stride
            + skipped_bits / 8;
        let is_empty = width * height * slices == 0;
        let span = match is_empty {
            true => 0..0,
            false => {
                start..start + (slices - 1) * slice_stride + (height - 1) * row_stride + row_bytes
            }
        };
        Some(Rows {
            layout,
            width: width as usize,
            count: if is_empty { 0 } else { (height * slices).try_into().ok()? },
            height: height as usize,
            start: span.start as usize,
            end: isize::try_from(span.end).ok()? as usize,
            row_bytes: row_bytes as usize,
            row_stride: row_stride as usize,
            slice_stride: slice_stride as usize,
            first_bit: (skipped_bits % 8) as usize,
            swapped: self.swap_bytes != 0,
            lsb_first: self.lsb_first != 0,
        })
    }

    /// The rows of an image that must lie within `length` bytes.
    pub(super) fn rows_within(
        &self,
        length: usize,
        layout: Layout,
        size: (u32, u32),
        depth: Option<u32>,
    ) -> Checked<Rows> {
        self.rows(layout, size, depth).filter(|rows| rows.end <= length).ok_or(bad_operation(
            "there are too few bytes; rows are padded to UNPACK_ALIGNMENT or PACK_ALIGNMENT, \
             at first 4",
        ))
    }

    fn length(
        &self,
        format: u32,
        kind: u32,
        size: (i32, i32),
        depth: Option<i32>,
    ) -> Option<usize> {
        let size = (size.0.try_into().ok()?, size.1.try_into().ok()?);
        let depth = depth.map(u32::try_from).transpose().ok()?;
        Some(self.rows(Layout::new(format, kind).ok()?, size, depth)?.end)
    }
}

fn is_flag(name: u32) -> bool {
    matches!(
        name,
        gl::PACK_SWAP_BYTES | gl::PACK_LSB_FIRST | gl::UNPACK_SWAP_BYTES | gl::UNPACK_LSB_FIRST
    )
}

/// Pixel storage.
impl Legacy {
    /// `glPixelStorei`.
    pub fn pixel_store(&mut self, name: u32, value: i32) {
        self.outside("pixel_store", |this| {
            let slot = this.pixels.storage.slot(name).ok_or(UNKNOWN_NAME)?;
            let is_alignment = matches!(name, gl::PACK_ALIGNMENT | gl::UNPACK_ALIGNMENT);
            let is_aligned = !is_alignment || matches!(value, 1 | 2 | 4 | 8);
            require(is_aligned, bad_value("an alignment is 1, 2, 4 or 8"))?;
            let value = if is_flag(name) { (value != 0).into() } else { value };
            *slot = value.try_into().map_err(|_| bad_value("the value is 0 or more"))?;
            Ok(())
        });
    }

    /// `glPixelStoref`. A count is rounded, and a flag is set by any value but 0.
    pub fn pixel_store_float(&mut self, name: u32, value: f32) {
        let value = if is_flag(name) { (value != 0.0).into() } else { value.round() as i32 };
        self.pixel_store(name, value);
    }

    /// How many bytes a call needs to be given for an image, under the present `UNPACK_` modes.
    /// Only a 3D image has a `depth`. The answer is 0 for arguments that any call refuses.
    pub fn unpack_length(
        &self,
        format: u32,
        kind: u32,
        width: i32,
        height: i32,
        depth: Option<i32>,
    ) -> usize {
        self.pixels.storage.unpack.length(format, kind, (width, height), depth).unwrap_or(0)
    }

    /// As [`Legacy::unpack_length`], for a call that returns an image under the `PACK_` modes.
    pub fn pack_length(
        &self,
        format: u32,
        kind: u32,
        width: i32,
        height: i32,
        depth: Option<i32>,
    ) -> usize {
        self.pixels.storage.pack.length(format, kind, (width, height), depth).unwrap_or(0)
    }
}
