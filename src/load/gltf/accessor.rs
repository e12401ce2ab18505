//! Typed arrays in a glTF buffer.
//!
//! The gltf crate's readers trust the file, and know neither quantised attributes nor random
//! access. These are checked once and then read in place, so no count in the file is ever the
//! size of an allocation.

use gltf::json::accessor::ComponentType;
use gltf::json::validation::Checked;

use super::flaws::Remedy;
use super::root::{Sparse, SparseArray};
use super::{Document, draco};
use crate::scene::Error;

/// An exporter may count components or bytes in place of items, which is at most 16 times too many.
/// A count that is further out says nothing about the data.
const WORST_OVERCOUNT: u64 = 16;

pub(super) struct Accessor<'a> {
    pub count: usize,
    /// Components in an item.
    pub width: usize,
    normalized: bool,
    /// `None` means zeros.
    dense: Option<View<'a>>,
    sparse: Option<Replacements<'a>>,
}

/// Indices, and the values that replace those.
struct Replacements<'a> {
    indices: View<'a>,
    values: View<'a>,
    /// The order in which the indices rise, or nothing if they do so already, as they should.
    order: &'a [u32],
}

struct View<'a> {
    bytes: &'a [u8],
    count: usize,
    stride: usize,
    component: ComponentType,
}

/// Where an array is in the file, and what it is said to hold.
struct Layout {
    view: u32,
    offset: u64,
    count: u64,
    component: ComponentType,
    width: usize,
}

impl<'a> View<'a> {
    /// If the items do not fit, either the view's length is wrong or their count is. It is the
    /// length if there is room for them before the next view. `accessor` is for messages.
    fn new(document: &'a Document, accessor: u32, layout: Layout) -> Result<Self, Error> {
        let Layout { view, offset, mut count, component, width } = layout;
        let span = document.span(view)?;
        let size = component.size() * width;
        let stride = span.stride.unwrap_or(size);
        if stride < size {
            let cause = format!("the items of accessor {accessor} are longer than their stride");
            return Err(document.invalid(cause));
        }
        let room = |bytes: &[u8]| {
            let last = (bytes.len() as u64).checked_sub(offset.saturating_add(size as u64));
            last.map_or(0, |last| last / stride as u64 + 1)
        };
        let mut bytes = span.bytes;
        if room(bytes) < count {
            let cause =
                format!("accessor {accessor} counts {count} items, more than its data holds");
            if room(document.widened(&span)) >= count {
                bytes = document.widened(&span);
            } else if room(bytes) >= count.div_ceil(WORST_OVERCOUNT) {
                count = room(bytes);
            } else {
                return Err(document.invalid(cause));
            }
            document.flaws.note(cause, Remedy::ReadWhatIsThere);
        }
        Ok(Self { bytes: &bytes[offset as usize..], count: count as usize, stride, component })
    }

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
}

impl<'a> Replacements<'a> {
    fn new(
        document: &'a Document,
        accessor: u32,
        sparse: &Sparse,
        component: ComponentType,
        width: usize,
    ) -> Result<Self, Error> {
        let kind = sparse.indices.component_type.unwrap_or(Checked::Invalid);
        let kind = document.known(kind, "a sparse index type")?.0;
        let view = |array: &SparseArray, component, width| {
            let (view, offset, count) = (array.buffer_view, array.byte_offset, sparse.count);
            View::new(document, accessor, Layout { view, offset, count, component, width })
        };
        let mut indices = view(&sparse.indices, kind, 1)?;
        let values = view(&sparse.values, component, width)?;
        indices.count = indices.count.min(values.count);
        let order = document.once(&document.sparse_orders[accessor as usize], || {
            document.budget.spend(4 * indices.count as u64, &document.place())?;
            let (all, index) =
                (0..indices.count as u32, |at: u32| indices.get(at as usize, 0) as u32);
            let mut order = Vec::new();
            if !all.clone().is_sorted_by_key(index) {
                order.extend(all);
                order.sort_unstable_by_key(|&at| index(at));
            }
            Ok(order)
        })?;
        Ok(Self { indices, values, order })
    }

    /// Which of the values replaces the item at `index`, if any does.
    fn find(&self, index: usize) -> Option<usize> {
        let (mut low, mut high) = (0, self.indices.count);
        while low < high {
            let middle = low.midpoint(high);
            let at = self.order.get(middle).map_or(middle, |&at| at as usize);
            match self.indices.get(at, 0).total_cmp(&(index as f64)) {
                std::cmp::Ordering::Less => low = middle + 1,
                std::cmp::Ordering::Greater => high = middle,
                std::cmp::Ordering::Equal => return Some(at),
            }
        }
        None
    }
}

impl<'a> Accessor<'a> {
    /// An accessor whose items have at least `least_width` components.
    pub fn new(document: &'a Document, index: u32, least_width: usize) -> Result<Self, Error> {
        let accessor = document.item(&document.root.accessors, index, "accessor")?;
        let component = document.known(accessor.component_type, "an accessor's component type")?.0;
        let width = document.known(accessor.shape, "an accessor's type")?.multiplicity();
        if width < least_width {
            let cause = format!("accessor {index} has {width} components, not {least_width}");
            return Err(document.invalid(cause));
        }
        let (offset, count) = (accessor.byte_offset, accessor.count);
        let dense = (accessor.buffer_view.filter(|_| count > 0))
            .map(|view| {
                View::new(document, index, Layout { view, offset, count, component, width })
            })
            .transpose()?;
        let sparse = (accessor.sparse.as_ref().filter(|sparse| sparse.count > 0))
            .map(|sparse| Replacements::new(document, index, sparse, component, width))
            .transpose()?;
        let count =
            dense.as_ref().map_or(count.try_into().unwrap_or(usize::MAX), |view| view.count);
        Ok(Self { count, width, normalized: accessor.normalized, dense, sparse })
    }

    pub fn decoded(array: &'a draco::Array, normalized: bool) -> Self {
        let &draco::Array { ref bytes, component, width, .. } = array;
        let stride = component.size() * width;
        let count = bytes.len() / stride;
        let dense = Some(View { bytes, count, stride, component });
        Self { count, width, normalized, dense, sparse: None }
    }

    /// Reads integers as they are, as indices and joints are whatever the file says.
    pub fn whole(self) -> Self {
        Self { normalized: false, ..self }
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
        let replaced = self.sparse.as_ref().and_then(|all| Some((&all.values, all.find(index)?)));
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
        std::array::from_fn(|lane| match (lane < self.width).then(|| array.get(index, lane)) {
            Some(value) if full > 1.0 => (value / full).max(-1.0),
            value => value.unwrap_or(0.0),
        })
    }
}
