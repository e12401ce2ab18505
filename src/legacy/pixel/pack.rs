//! From colours, depths and indices to a program's bytes: section 4.3.2.

use glam::Vec4;

use super::Transfer;
use super::layout::{Layout, Word};
use super::store::Rows;
use crate::legacy::Legacy;
use crate::legacy::error::Checked;

/// Room for an image. Each method writes a run of pixels that starts at `x` and ends within the
/// row, and touches no other bit.
pub(in crate::legacy) struct Packer<'a> {
    bytes: &'a mut [u8],
    rows: Rows,
}

impl Packer<'_> {
    /// A luminance is the sum of red, green and blue.
    pub(in crate::legacy) fn put_colors(&mut self, row: usize, x: usize, colors: &[Vec4]) {
        self.put_each_color(row, x, colors.iter().copied());
    }

    /// Puts the bytes that a frame has read.
    pub(super) fn put_rgba(&mut self, transfer: &Transfer, row: usize, x: usize, rgba: &[u8]) {
        let (layout, colors) = (self.rows.layout, rgba.as_chunks::<4>().0);
        let is_plain = transfer.keeps_colors() && !layout.grey;
        let Some(order) = layout.byte_order(self.rows.swapped).filter(|_| is_plain) else {
            let colors = colors.iter().map(|color| Vec4::from(color.map(f32::from)) / 255.0);
            return self.put_each_color(row, x, colors.map(|color| transfer.color(color)));
        };
        let pixels = &mut self.bytes[self.rows.row(row)][x * layout.bytes()..];
        if order == [0, 1, 2, 3].map(Some) {
            return pixels[..rgba.len()].copy_from_slice(rgba);
        }
        if order == [Some(0), Some(1), Some(2), None] {
            let pixels = pixels.as_chunks_mut().0.iter_mut();
            return pixels.zip(colors).for_each(|(pixel, &[r, g, b, _])| *pixel = [r, g, b]);
        }
        for (channel, at) in order.into_iter().enumerate() {
            let Some(at) = at else { continue };
            let pixels = pixels.chunks_exact_mut(layout.bytes());
            pixels.zip(colors).for_each(|(pixel, color)| pixel[at] = color[channel]);
        }
    }

    pub(in crate::legacy) fn put_depths(&mut self, row: usize, x: usize, depths: &[f32]) {
        let (mut row, depths) = (self.row(row), (x..).zip(depths));
        depths.for_each(|(x, &depth)| row.put_fraction(x, 0, depth));
    }

    /// An index keeps the bits that its type has room for: table 4.6.
    pub(in crate::legacy) fn put_indices(
        &mut self,
        row: usize,
        x: usize,
        indices: impl Iterator<Item = i64>,
    ) {
        let (layout, mut row) = (self.rows.layout, self.row(row));
        let component = layout.channels.len() - 1;
        let most = layout.place(component).1.most();
        for (x, index) in (x..).zip(indices) {
            match layout.word {
                Word::Bit => {
                    let (byte, bit) = row.rows.bit(x);
                    row.bytes[byte] = row.bytes[byte] & !bit | if index & 1 == 1 { bit } else { 0 };
                }
                Word::Unsigned(_) => row.put(x, component, index as u32),
                Word::Signed(_) => row.put(x, component, index as u32 & most >> 1),
                Word::Float => row.put(x, component, (index as f32).to_bits()),
            }
        }
    }

    fn put_each_color(&mut self, row: usize, x: usize, colors: impl Iterator<Item = Vec4>) {
        let (layout, mut row) = (self.rows.layout, self.row(row));
        for (x, color) in (x..).zip(colors) {
            let red = if layout.grey { color.truncate().element_sum() } else { color.x };
            let color = color.with_x(red).to_array();
            for (component, &channel) in layout.channels.iter().enumerate() {
                row.put_fraction(x, component, color[channel]);
            }
        }
    }

    fn row(&mut self, row: usize) -> Row<'_> {
        let span = if row < self.rows.count { self.rows.row(row) } else { 0..0 };
        Row { bytes: &mut self.bytes[span], rows: &self.rows }
    }
}

struct Row<'a> {
    bytes: &'a mut [u8],
    rows: &'a Rows,
}

impl Row<'_> {
    /// Clamps a component, and converts it by table 4.7.
    #[inline]
    fn put_fraction(&mut self, x: usize, component: usize, value: f32) {
        let (layout, value) = (&self.rows.layout, value.clamp(0.0, 1.0));
        if layout.word == Word::Float && !self.rows.swapped {
            let words = self.bytes.as_chunks_mut().0;
            words[x * layout.channels.len() + component] = value.to_ne_bytes();
            return;
        }
        let scaled = f64::from(value) * f64::from(layout.place(component).1.most());
        let bits = match layout.word {
            Word::Float => value.to_bits(),
            Word::Signed(_) => (scaled / 2.0) as u32,
            _ => (scaled + 0.5) as u32,
        };
        self.put(x, component, bits);
    }

    #[inline]
    fn put(&mut self, x: usize, component: usize, value: u32) {
        let layout = &self.rows.layout;
        let (offset, field) = layout.place(component);
        let word = &mut self.bytes[x * layout.bytes() + offset..][..layout.word.bytes()];
        let (mask, value) = (field.most() << field.shift, value << field.shift);
        let (last, is_little) =
            (word.len() - 1, cfg!(target_endian = "little") != self.rows.swapped);
        for (at, byte) in word.iter_mut().enumerate() {
            let shift = 8 * if is_little { at } else { last - at };
            *byte = *byte & !(mask >> shift) as u8 | ((value & mask) >> shift) as u8;
        }
    }
}

impl Legacy {
    /// Finds the room for a 1D or 2D image in `bytes` by the `PACK_` modes.
    pub(in crate::legacy) fn packed<'a>(
        &self,
        bytes: &'a mut [u8],
        layout: Layout,
        size: (u32, u32),
    ) -> Checked<Packer<'a>> {
        let rows = self.pixels.storage.pack.rows_within(bytes.len(), layout, size, None)?;
        Ok(Packer { bytes: &mut bytes[rows.span()], rows })
    }

    /// The same for a 3D image.
    pub(in crate::legacy) fn packed_3d<'a>(
        &self,
        bytes: &'a mut [u8],
        layout: Layout,
        [width, height, depth]: [u32; 3],
    ) -> Checked<Packer<'a>> {
        let modes = &self.pixels.storage.pack;
        let rows = modes.rows_within(bytes.len(), layout, (width, height), Some(depth))?;
        Ok(Packer { bytes: &mut bytes[rows.span()], rows })
    }
}
