//! Buffer views packed by `EXT_meshopt_compression` or `KHR_meshopt_compression`.
//!
//! The optimesh crate decodes them. It trusts the layout that it is given, so that is checked here.

use bytemuck::cast_slice_mut;
use optimesh::indexcodec::{decode_index_buffer, decode_index_sequence};
use optimesh::vertexcodec::decode_vertex_buffer;
use optimesh::vertexfilter as filters;
use serde::Deserialize;

use super::budget::Budget;
use crate::scene::{Error, Place};

/// The format's best case: one control byte for four bytes of each of a block's 256 items.
const BEST_RATIO: u64 = 1024;

/// The extension's object in a buffer view.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Packing {
    pub buffer: u32,
    #[serde(default)]
    pub byte_offset: u64,
    pub byte_length: u64,
    byte_stride: u16,
    count: u32,
    mode: Mode,
    filter: Option<Filter>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "UPPERCASE")]
enum Mode {
    Attributes,
    Triangles,
    Indices,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "UPPERCASE")]
enum Filter {
    None,
    Octahedral,
    Quaternion,
    Exponential,
    Color,
}

/// Bytes that are kept as words, because the filters need them aligned.
pub(super) struct Unpacked {
    words: Vec<u32>,
    length: usize,
}

impl Unpacked {
    pub fn bytes(&self) -> &[u8] {
        &bytemuck::cast_slice(&self.words)[..self.length]
    }
}

impl Packing {
    pub fn unpack(&self, packed: &[u8], budget: &Budget, place: &Place) -> Result<Unpacked, Error> {
        let invalid = |cause: &str| place.clone().invalid(format!("its meshopt data {cause}"));
        let (count, stride) = (self.count as usize, usize::from(self.byte_stride));
        let length = u64::from(self.count) * u64::from(self.byte_stride);
        if cfg!(target_endian = "big") {
            return Err(invalid("is read only on little-endian machines"));
        } else if !self.is_allowed() {
            return Err(invalid("has a stride or a count that its mode and filter do not allow"));
        } else if length > BEST_RATIO * packed.len() as u64 {
            return Err(invalid(&format!("counts {count} items, more than it can hold")));
        }
        budget.spend(length, place)?;
        let length = length as usize;
        let mut words = vec![0_u32; length.div_ceil(4)];
        let bytes = &mut cast_slice_mut::<_, u8>(&mut words)[..length];
        let sound = match (self.mode, stride) {
            (Mode::Attributes, _) => decode_vertex_buffer(bytes, count, stride, packed).is_ok(),
            (Mode::Triangles, 2) => {
                decode_index_buffer::<u16>(cast_slice_mut(bytes), packed).is_ok()
            }
            (Mode::Triangles, _) => {
                decode_index_buffer::<u32>(cast_slice_mut(bytes), packed).is_ok()
            }
            (Mode::Indices, 2) => {
                decode_index_sequence::<u16>(cast_slice_mut(bytes), packed).is_ok()
            }
            (Mode::Indices, _) => {
                decode_index_sequence::<u32>(cast_slice_mut(bytes), packed).is_ok()
            }
        };
        if !sound {
            return Err(invalid("is damaged"));
        }
        match (self.filter.unwrap_or(Filter::None), stride) {
            (Filter::None, _) => (),
            (Filter::Octahedral, 4) => filters::decode_filter_oct8(cast_slice_mut(bytes)),
            (Filter::Octahedral, _) => filters::decode_filter_oct16(cast_slice_mut(bytes)),
            (Filter::Quaternion, _) => filters::decode_filter_quat(cast_slice_mut(bytes)),
            (Filter::Exponential, _) => filters::decode_filter_exp(cast_slice_mut(bytes)),
            (Filter::Color, 4) => filters::decode_filter_color8(bytes),
            (Filter::Color, _) => filters::decode_filter_color16(cast_slice_mut(bytes)),
        }
        Ok(Unpacked { words, length })
    }

    /// The rules under "JSON schema updates" in the extension.
    fn is_allowed(&self) -> bool {
        let stride = self.byte_stride;
        match (self.mode, self.filter.unwrap_or(Filter::None)) {
            (Mode::Attributes, Filter::None | Filter::Exponential) => {
                (4..=256).contains(&stride) && stride.is_multiple_of(4)
            }
            (Mode::Attributes, Filter::Octahedral | Filter::Color) => matches!(stride, 4 | 8),
            (Mode::Attributes, Filter::Quaternion) => stride == 8,
            (Mode::Triangles, Filter::None) => {
                matches!(stride, 2 | 4) && self.count.is_multiple_of(3)
            }
            (Mode::Indices, Filter::None) => matches!(stride, 2 | 4),
            (Mode::Triangles | Mode::Indices, _) => false,
        }
    }
}
