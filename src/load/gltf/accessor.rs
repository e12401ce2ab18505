//! Typed arrays in a glTF buffer.
//!
//! The gltf crate's readers trust the file, and know neither quantised attributes nor random
//! access. These are checked once and then read in place, so no count in the file is ever the
//! size of an allocation.

use gltf::json::accessor::ComponentType;
use gltf::json::{self, Index};

use super::Document;
use crate::scene::Error;

pub(super) struct Accessor<'a> {
    pub count: usize,
    normalized: bool,
    /// `None` means zeros.
    dense: Option<View<'a>>,
    /// Rising indices, and the values that replace those.
    sparse: Option<[View<'a>; 2]>,
}

struct View<'a> {
    bytes: &'a [u8],
    count: usize,
    stride: usize,
    component: ComponentType,
    width: usize,
}

impl View<'_> {
    fn get(&self, index: usize, lane: usize) -> f64 {
        let bytes = &self.bytes[index * self.stride + lane * self.component.size()..];
        let (two, four) = (|| [bytes[0], bytes[1]], || [bytes[0], bytes[1], bytes[2], bytes[3]]);
        match self.component {
            ComponentType::I8 => bytes[0].cast_signed().into(),
            ComponentType::U8 => bytes[0].into(),
            ComponentType::I16 => i16::from_le_bytes(two()).into(),
            ComponentType::U16 => u16::from_le_bytes(two()).into(),
            ComponentType::U32 => u32::from_le_bytes(four()).into(),
            ComponentType::F32 => f32::from_le_bytes(four()).into(),
        }
    }

    fn position_of(&self, wanted: f64) -> Option<usize> {
        let (mut low, mut high) = (0, self.count);
        while low < high {
            let middle = low.midpoint(high);
            match self.get(middle, 0).total_cmp(&wanted) {
                std::cmp::Ordering::Less => low = middle + 1,
                std::cmp::Ordering::Greater => high = middle,
                std::cmp::Ordering::Equal => return Some(middle),
            }
        }
        None
    }
}

impl<'a> Accessor<'a> {
    /// An accessor whose items have at least `least_width` components.
    pub fn new(
        document: &'a Document,
        index: Index<json::Accessor>,
        least_width: usize,
    ) -> Result<Self, Error> {
        let accessor = document.at(&document.root.accessors, index, "accessor")?;
        let component = document.known(accessor.component_type, "an accessor's component type")?.0;
        let width = document.known(accessor.type_, "an accessor's type")?.multiplicity();
        if width < least_width {
            let cause = format!("accessor {index} has {width} components, not {least_width}");
            return Err(document.invalid(cause));
        }
        let too_long = |count| {
            document
                .invalid(format!("accessor {index} counts {count} items, more than its data holds"))
        };
        let array = |view, offset: u64, count: u64, component: ComponentType, width: usize| {
            let (bytes, stride) = document.view(view)?;
            let size = component.size() * width;
            let stride = stride.unwrap_or(size);
            let last = u128::from(count.saturating_sub(1)) * stride as u128;
            if stride < size || last + u128::from(offset) + size as u128 > bytes.len() as u128 {
                return Err(too_long(count));
            }
            Ok(View {
                bytes: &bytes[offset as usize..],
                count: count as usize,
                stride,
                component,
                width,
            })
        };
        let (offset, count) = (accessor.byte_offset.unwrap_or_default().0, accessor.count.0);
        let dense = accessor.buffer_view.filter(|_| count > 0);
        let dense = dense.map(|view| array(view, offset, count, component, width)).transpose()?;
        let sparse = match &accessor.sparse {
            Some(json::accessor::sparse::Sparse { count, indices, values, .. }) => {
                let kind = document.known(indices.component_type, "a sparse index type")?.0;
                Some([
                    array(indices.buffer_view, indices.byte_offset.0, count.0, kind, 1)?,
                    array(values.buffer_view, values.byte_offset.0, count.0, component, width)?,
                ])
            }
            None => None,
        };
        let count = usize::try_from(count).map_err(|_| too_long(count))?;
        Ok(Self { count, normalized: accessor.normalized, dense, sparse })
    }

    /// Reads integers as fractions, as colours and weights are whatever the file says.
    pub fn normalized(self) -> Self {
        Self { normalized: true, ..self }
    }

    /// Whether it has no data behind it, and so is all zeros.
    pub fn is_blank(&self) -> bool {
        self.dense.is_none() && self.sparse.is_none()
    }

    /// The first `N` components of the item at `index`, which is less than `count`.
    pub fn get<const N: usize>(&self, index: usize) -> [f64; N] {
        let replaced = self
            .sparse
            .as_ref()
            .and_then(|[indices, values]| Some((values, indices.position_of(index as f64)?)));
        let Some((array, index)) = replaced.or(self.dense.as_ref().zip(Some(index))) else {
            return [0.0; N];
        };
        let full = match array.component {
            ComponentType::I8 if self.normalized => 127.0,
            ComponentType::U8 if self.normalized => 255.0,
            ComponentType::I16 if self.normalized => 32767.0,
            ComponentType::U16 if self.normalized => 65535.0,
            _ => 1.0,
        };
        std::array::from_fn(|lane| match (lane < array.width).then(|| array.get(index, lane)) {
            Some(value) if full > 1.0 => (value / full).max(-1.0),
            value => value.unwrap_or(0.0),
        })
    }
}
