//! From a program's bytes to colours, depths and indices: section 3.6.4.

use std::borrow::Cow;

use glam::Vec4;

use super::layout::{Content, Field, Layout, Word};
use super::store::{Modes, Rows};
use super::{Transfer, to_byte, zeroed};
use crate::legacy::Legacy;
use crate::legacy::error::Checked;
use crate::pipeline::Format;

/// An image that lies wholly within its bytes.
#[derive(Clone)]
pub(in crate::legacy) struct Pixels<'a> {
    bytes: Cow<'a, [u8]>,
    pub(super) rows: Rows,
}

/// The channels of RGBA that a base format keeps: table 3.15.
fn kept(format: Format) -> &'static [usize] {
    match format {
        Format::Alpha => &[3],
        Format::Luminance | Format::Intensity => &[0],
        Format::LuminanceAlpha => &[0, 3],
        Format::Rgb => &[0, 1, 2],
        Format::Rgba => &[0, 1, 2, 3],
    }
}

impl<'a> Pixels<'a> {
    fn new(
        modes: &Modes,
        bytes: &'a [u8],
        layout: Layout,
        size: (u32, u32),
        depth: Option<u32>,
    ) -> Checked<Self> {
        let rows = modes.rows_within(bytes.len(), layout, size, depth)?;
        Ok(Self { bytes: Cow::Borrowed(&bytes[rows.span()]), rows })
    }

    /// What a frame has read.
    pub(super) fn rgba(bytes: &'a [u8], size: (u32, u32)) -> Checked<Self> {
        Self::new(&Modes::default(), bytes, Layout::RGBA, size, None)
    }

    /// A copy for a display list, which later storage modes do not reach.
    pub(in crate::legacy) fn into_owned(self) -> Pixels<'static> {
        Pixels { bytes: Cow::Owned(self.bytes.into_owned()), rows: self.rows }
    }

    /// Writes one row as texels of 8 bits a component.
    pub(in crate::legacy) fn texel_row(
        &self,
        transfer: &Transfer,
        row: usize,
        format: Format,
        texels: &mut [u8],
    ) {
        if row >= self.rows.count {
            return;
        }
        let (layout, kept, row) = (&self.rows.layout, kept(format), self.row(row));
        let order = layout.byte_order(self.rows.swapped).filter(|_| transfer.keeps_colors());
        let Some(order) = order else {
            for (x, texel) in texels.chunks_exact_mut(kept.len()).take(self.rows.width).enumerate()
            {
                let color = self.color(transfer, row, x);
                texel.iter_mut().zip(kept).for_each(|(it, &channel)| *it = to_byte(color[channel]));
            }
            return;
        };
        let is_same = kept.iter().enumerate().all(|(at, &channel)| order[channel] == Some(at));
        match kept.len() {
            _ if is_same && row.len() == texels.len() && layout.bytes() == kept.len() => {
                texels.copy_from_slice(row);
            }
            4 if layout.bytes() == 3 && order == [Some(0), Some(1), Some(2), None] => {
                for (texel, &[r, g, b]) in
                    texels.as_chunks_mut().0.iter_mut().zip(row.as_chunks().0)
                {
                    *texel = [r, g, b, u8::MAX];
                }
            }
            1 => swizzle::<1>(row, layout.bytes(), order, kept, texels),
            2 => swizzle::<2>(row, layout.bytes(), order, kept, texels),
            3 => swizzle::<3>(row, layout.bytes(), order, kept, texels),
            _ => swizzle::<4>(row, layout.bytes(), order, kept, texels),
        }
    }

    /// All the texels, in tight rows.
    pub(in crate::legacy) fn texels(
        &self,
        transfer: &Transfer,
        format: Format,
    ) -> Checked<Vec<u8>> {
        let length = self.rows.width.saturating_mul(format.components());
        let mut texels = zeroed(length.saturating_mul(self.rows.count))?;
        for (row, texels) in texels.chunks_exact_mut(length.max(1)).enumerate() {
            self.texel_row(transfer, row, format, texels);
        }
        Ok(texels)
    }

    /// The depths, from 0 to 1.
    pub(in crate::legacy) fn depths(&self, transfer: &Transfer) -> Checked<Vec<f32>> {
        self.collect(|row, x| transfer.depth(self.fraction(row, x, 0)))
    }

    /// The low 8 bits of each stencil index.
    pub(in crate::legacy) fn stencils(&self, transfer: &Transfer) -> Checked<Vec<u8>> {
        self.collect(|row, x| transfer.stencil(self.index(row, x)) as u8)
    }

    /// The bits of a bitmap.
    pub(super) fn bits(&self) -> Checked<Vec<bool>> {
        self.collect(|row, x| {
            let (byte, bit) = self.rows.bit(x);
            row[byte] & bit != 0
        })
    }

    fn collect<T: Clone + Default>(&self, value: impl Fn(&[u8], usize) -> T) -> Checked<Vec<T>> {
        let mut values = zeroed(self.rows.width.saturating_mul(self.rows.count))?;
        for (row, values) in values.chunks_exact_mut(self.rows.width.max(1)).enumerate() {
            let row = self.row(row);
            values.iter_mut().enumerate().for_each(|(x, it)| *it = value(row, x));
        }
        Ok(values)
    }

    fn row(&self, row: usize) -> &[u8] {
        &self.bytes[self.rows.row(row)]
    }

    fn color(&self, transfer: &Transfer, row: &[u8], x: usize) -> Vec4 {
        let layout = &self.rows.layout;
        if layout.content != Content::Color {
            return transfer.indexed_color(self.index(row, x));
        }
        let mut rgba = [0.0, 0.0, 0.0, 1.0];
        if layout.word == Word::Float && !self.rows.swapped {
            let words = row[x * layout.bytes()..].as_chunks().0.iter();
            words.zip(layout.channels).for_each(|(&word, &it)| rgba[it] = f32::from_ne_bytes(word));
        } else {
            for (component, &channel) in layout.channels.iter().enumerate() {
                rgba[channel] = self.fraction(row, x, component);
            }
        }
        transfer.color(if layout.grey { [rgba[0], rgba[0], rgba[0], rgba[3]] } else { rgba }.into())
    }

    /// A component as table 2.9 converts it.
    #[inline]
    fn fraction(&self, row: &[u8], x: usize, component: usize) -> f32 {
        let (value, field) = self.value(row, x, component);
        (match self.rows.layout.word {
            Word::Float | Word::Bit => value,
            Word::Unsigned(_) => value / f64::from(field.most()),
            Word::Signed(_) => (2.0 * value + 1.0) / f64::from(field.most()),
        }) as f32
    }

    /// An index is a pixel's last component.
    fn index(&self, row: &[u8], x: usize) -> f64 {
        self.value(row, x, self.rows.layout.channels.len() - 1).0
    }

    #[inline]
    fn value(&self, row: &[u8], x: usize, component: usize) -> (f64, Field) {
        let layout = &self.rows.layout;
        let (offset, field) = layout.place(component);
        if layout.word == Word::Bit {
            let (byte, bit) = self.rows.bit(x);
            return ((row[byte] & bit != 0).into(), field);
        }
        let word =
            match (&row[x * layout.bytes() + offset..][..layout.word.bytes()], self.rows.swapped) {
                (&[a, b], false) | (&[b, a], true) => u16::from_ne_bytes([a, b]).into(),
                (&[a, b, c, d], false) | (&[d, c, b, a], true) => u32::from_ne_bytes([a, b, c, d]),
                (byte, _) => byte[0].into(),
            };
        let spare = 32 - field.width;
        let value = match layout.word {
            Word::Float => f32::from_bits(word).into(),
            Word::Signed(_) => ((word << spare) as i32 >> spare).into(),
            _ => (word >> field.shift & field.most()).into(),
        };
        (value, field)
    }
}

/// Picks the `kept` channels from pixels of `step` bytes.
fn swizzle<const N: usize>(
    row: &[u8],
    step: usize,
    order: [Option<usize>; 4],
    kept: &[usize],
    texels: &mut [u8],
) {
    // No pixel has a byte at the last address, so a channel that is absent takes its default.
    let from: [usize; N] = std::array::from_fn(|i| order[kept[i]].unwrap_or(usize::MAX));
    let absent: [u8; N] = std::array::from_fn(|i| if kept[i] == 3 { u8::MAX } else { 0 });
    for (texel, pixel) in texels.as_chunks_mut::<N>().0.iter_mut().zip(row.chunks_exact(step)) {
        for i in 0..N {
            texel[i] = *pixel.get(from[i]).unwrap_or(&absent[i]);
        }
    }
}

impl Legacy {
    /// Finds a 1D or 2D image in `bytes` by the `UNPACK_` modes.
    pub(in crate::legacy) fn unpacked<'a>(
        &self,
        bytes: &'a [u8],
        layout: Layout,
        size: (u32, u32),
    ) -> Checked<Pixels<'a>> {
        Pixels::new(&self.pixels.storage.unpack, bytes, layout, size, None)
    }

    /// The same for a 3D image.
    pub(in crate::legacy) fn unpacked_3d<'a>(
        &self,
        bytes: &'a [u8],
        layout: Layout,
        [width, height, depth]: [u32; 3],
    ) -> Checked<Pixels<'a>> {
        Pixels::new(&self.pixels.storage.unpack, bytes, layout, (width, height), Some(depth))
    }
}
