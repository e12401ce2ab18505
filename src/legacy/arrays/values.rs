//! One vertex array, of any of GL's eight types.

use glam::{Vec2, Vec3, Vec4};

use super::sealed;
use crate::legacy::error::{Checked, bad_enum, bad_operation, bad_value, require};
use crate::legacy::{Scalar, gl};

/// One value for each vertex. Any slice, array or `Vec` of [`Element`]s converts to one.
#[derive(Clone, Copy, Debug)]
pub struct Array<'a> {
    pub(super) bytes: &'a [u8],
    pub(super) kind: u32,
    /// How many components a vertex has.
    pub(super) size: usize,
    /// In bytes.
    pub(super) stride: usize,
    /// Whether integers stand for -1 or 0 to 1, as in colours and normals.
    pub(super) normalized: bool,
}

/// How many bytes a component of this type takes.
pub(super) fn width(kind: u32) -> usize {
    match kind {
        gl::BYTE | gl::UNSIGNED_BYTE => 1,
        gl::SHORT | gl::UNSIGNED_SHORT => 2,
        gl::DOUBLE => 8,
        _ => 4,
    }
}

impl<'a> Array<'a> {
    /// `size` floats for each vertex, which start `stride` floats apart, or with no gap if that is
    /// 0. For interleaved data, slice `values` at the first one.
    pub fn floats(size: usize, stride: usize, values: &'a [f32]) -> Self {
        Self::new(gl::FLOAT, size, stride, bytemuck::cast_slice(values))
    }

    /// The same for colours whose channels are bytes.
    pub fn bytes(size: usize, stride: usize, values: &'a [u8]) -> Self {
        Self::new(gl::UNSIGNED_BYTE, size, stride, values)
    }

    fn new(kind: u32, size: usize, stride: usize, bytes: &'a [u8]) -> Self {
        let stride = if stride == 0 { size } else { stride }.saturating_mul(width(kind));
        Self { bytes, kind, size, stride, normalized: true }
    }

    /// Checks the array against its use, and that it has the vertex `last`.
    pub(super) fn check(&self, sizes: [usize; 2], takes_bytes: bool, last: usize) -> Checked {
        let sized = (sizes[0]..=sizes[1]).contains(&self.size);
        require(sized, bad_value("an array has too few or too many components"))?;
        require(takes_bytes || self.kind == gl::FLOAT, bad_enum("only colours can be bytes"))?;
        let end = last.saturating_mul(self.stride).saturating_add(self.size * width(self.kind));
        require(end <= self.bytes.len(), bad_operation("a vertex lies past the end of an array"))
    }

    #[inline]
    fn read<T: Scalar + bytemuck::Pod, const N: usize>(&self, index: usize) -> Vec4 {
        let bytes = &self.bytes[index * self.stride..][..N * size_of::<T>()];
        Vec4::from_array(std::array::from_fn(|i| match bytes.chunks_exact(size_of::<T>()).nth(i) {
            Some(bytes) if self.normalized => bytemuck::pod_read_unaligned::<T>(bytes).normalized(),
            Some(bytes) => bytemuck::pod_read_unaligned::<T>(bytes).widened(),
            None => Vec4::W[i],
        }))
    }

    fn read_any<T: Scalar + bytemuck::Pod>(&self, index: usize) -> Vec4 {
        match self.size {
            1 => self.read::<T, 1>(index),
            2 => self.read::<T, 2>(index),
            3 => self.read::<T, 3>(index),
            _ => self.read::<T, 4>(index),
        }
    }

    /// One vertex's value, with what it lacks taken from (0, 0, 0, 1).
    pub(super) fn get(&self, index: usize) -> Vec4 {
        match self.kind {
            gl::FLOAT => self.read_any::<f32>(index),
            gl::BYTE => self.read_any::<i8>(index),
            gl::UNSIGNED_BYTE => self.read_any::<u8>(index),
            gl::SHORT => self.read_any::<i16>(index),
            gl::UNSIGNED_SHORT => self.read_any::<u16>(index),
            gl::INT => self.read_any::<i32>(index),
            gl::UNSIGNED_INT => self.read_any::<u32>(index),
            _ => self.read_any::<f64>(index),
        }
    }

    /// Adds the values of the vertices `indices` to `out`. The common types have loops of their own.
    pub(super) fn gather<T>(
        &self,
        indices: impl Iterator<Item = usize>,
        out: &mut Vec<T>,
        narrow: impl Fn(Vec4) -> T,
    ) {
        match (self.kind, self.size) {
            (gl::FLOAT, 2) => out.extend(indices.map(|it| narrow(self.read::<f32, 2>(it)))),
            (gl::FLOAT, 3) => out.extend(indices.map(|it| narrow(self.read::<f32, 3>(it)))),
            (gl::FLOAT, 4) => out.extend(indices.map(|it| narrow(self.read::<f32, 4>(it)))),
            (gl::UNSIGNED_BYTE, 4) => out.extend(indices.map(|it| narrow(self.read::<u8, 4>(it)))),
            _ => out.extend(indices.map(|it| narrow(self.get(it)))),
        }
    }
}

/// The value of one vertex in an [`Array`]: an `f32`, a glam vector, an array of `f32`, or a colour
/// as an array of `u8`.
pub trait Element: sealed::Lend {}

macro_rules! elements {
    ($($make:ident $scalar:ty: $($type:ty),+;)*) => {
        $($(
            impl Element for $type {}
            impl sealed::Lend for $type {
                fn lend(values: &[Self]) -> Array<'_> {
                    let size = size_of::<Self>() / size_of::<$scalar>();
                    Array::$make(size, 0, bytemuck::cast_slice(values))
                }
            }
        )+)*
    };
}

elements! {
    floats f32: f32, [f32; 2], [f32; 3], [f32; 4], Vec2, Vec3, Vec4;
    bytes u8: [u8; 3], [u8; 4];
}

impl<'a, T: Element> From<&'a [T]> for Array<'a> {
    fn from(values: &'a [T]) -> Self {
        T::lend(values)
    }
}

impl<'a, T: Element, const N: usize> From<&'a [T; N]> for Array<'a> {
    fn from(values: &'a [T; N]) -> Self {
        T::lend(values)
    }
}

impl<'a, T: Element> From<&'a Vec<T>> for Array<'a> {
    fn from(values: &'a Vec<T>) -> Self {
        T::lend(values)
    }
}
