//! Vertex arrays, as slices that are lent for one draw: section 2.8.

use glam::{Vec2, Vec3, Vec4};

use super::Legacy;
use super::assembly::Mode;
use super::error::{Checked, bad_enum, bad_operation, bad_value, require};
use super::param::widened;
use super::texture::env::unit_index;
use super::vertices::Corner;
use crate::pipeline::MAX_UNITS;

#[derive(Clone, Copy, Debug)]
enum Values<'a> {
    Floats(&'a [f32]),
    Bytes(&'a [u8]),
}

/// One value for each vertex. Any slice, array or `Vec` of [`Element`]s converts to one.
#[derive(Clone, Copy, Debug)]
pub struct Array<'a> {
    values: Values<'a>,
    size: usize,
    stride: usize,
}

impl<'a> Array<'a> {
    /// `size` floats for each vertex, which start `stride` floats apart, or with no gap if that is
    /// 0. For interleaved data, slice `values` at the first one.
    pub fn floats(size: usize, stride: usize, values: &'a [f32]) -> Self {
        Self::new(size, stride, Values::Floats(values))
    }

    /// The same for colours whose channels are bytes.
    pub fn bytes(size: usize, stride: usize, values: &'a [u8]) -> Self {
        Self::new(size, stride, Values::Bytes(values))
    }

    fn new(size: usize, stride: usize, values: Values<'a>) -> Self {
        Self { values, size, stride: if stride == 0 { size } else { stride } }
    }

    /// Checks the array against its use, and that it has the vertex `last`.
    fn check(&self, sizes: [usize; 2], takes_bytes: bool, last: usize) -> Checked {
        let sized = (sizes[0]..=sizes[1]).contains(&self.size);
        require(sized, bad_value("an array has too few or too many components"))?;
        let length = match self.values {
            Values::Floats(values) => values.len(),
            Values::Bytes(values) if takes_bytes => values.len(),
            Values::Bytes(_) => return Err(bad_enum("only colours can be bytes")),
        };
        let end = last.saturating_mul(self.stride).saturating_add(self.size);
        require(end <= length, bad_operation("a vertex lies past the end of an array"))
    }

    fn get(&self, index: usize) -> Vec4 {
        let range = index * self.stride..index * self.stride + self.size;
        match self.values {
            Values::Floats(values) => widened(values[range].iter().copied()),
            Values::Bytes(values) => widened(values[range].iter().map(|&it| f32::from(it) / 255.0)),
        }
    }
}

mod sealed {
    pub trait Lend: Sized {
        fn lend(values: &[Self]) -> super::Array<'_>;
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

/// The arrays of a draw, in place of GL's pointer calls and `glEnableClientState`. Where there is
/// no array, every vertex takes the current value.
///
/// ```
/// use inkstage::legacy::{Array, Arrays, Legacy, gl};
///
/// // x, y, s, t
/// let data = [0.0, 0.0, 0.0, 0.0, 8.0, 0.0, 1.0, 0.0, 8.0, 8.0, 1.0, 1.0, 0.0, 8.0, 0.0, 1.0];
/// let arrays = Arrays::new(Array::floats(2, 4, &data))
///     .tex_coords(gl::TEXTURE0, Array::floats(2, 4, &data[2..]))
///     .colors(&[[255_u8, 0, 0]; 4]);
///
/// let mut gl = Legacy::new(640, 480);
/// gl.draw_arrays(gl::QUADS, 0, 4, &arrays);
/// gl.draw_elements(gl::TRIANGLES, &[0_u16, 1, 2], &arrays);
/// assert_eq!(gl.batches().len(), 1);
///
/// gl.draw_arrays(gl::QUADS, 1, 4, &arrays);
/// assert_eq!(gl.get_error(), gl::INVALID_OPERATION);
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Arrays<'a> {
    positions: Array<'a>,
    normals: Option<Array<'a>>,
    colors: Option<Array<'a>>,
    coords: [Option<Array<'a>>; MAX_UNITS],
    /// Whether every unit that was named exists.
    units: Checked,
}

impl<'a> Arrays<'a> {
    /// `glVertexPointer`: 2 to 4 floats.
    pub fn new(positions: impl Into<Array<'a>>) -> Self {
        let positions = positions.into();
        Self { positions, normals: None, colors: None, coords: [None; MAX_UNITS], units: Ok(()) }
    }

    /// `glNormalPointer`: 3 floats.
    #[must_use]
    pub fn normals(self, normals: impl Into<Array<'a>>) -> Self {
        Self { normals: Some(normals.into()), ..self }
    }

    /// `glColorPointer`: 3 or 4 floats or bytes.
    #[must_use]
    pub fn colors(self, colors: impl Into<Array<'a>>) -> Self {
        Self { colors: Some(colors.into()), ..self }
    }

    /// `glClientActiveTexture(unit)` and `glTexCoordPointer`: 1 to 4 floats.
    #[must_use]
    pub fn tex_coords(mut self, unit: u32, coords: impl Into<Array<'a>>) -> Self {
        let stored = unit_index(unit).map(|unit| self.coords[unit] = Some(coords.into()));
        Self { units: self.units.and(stored), ..self }
    }

    fn check(&self, last: usize) -> Checked {
        self.units?;
        self.positions.check([2, 4], false, last)?;
        self.normals.iter().try_for_each(|array| array.check([3, 3], false, last))?;
        self.colors.iter().try_for_each(|array| array.check([3, 4], true, last))?;
        self.coords.iter().flatten().try_for_each(|array| array.check([1, 4], false, last))
    }

    fn corner(&self, index: usize, current: &Corner) -> Corner {
        let mut corner = Corner {
            position: self.positions.get(index),
            normal: self.normals.map_or(current.normal, |array| array.get(index).truncate()),
            color: self.colors.map_or(current.color, |array| array.get(index)),
            coords: current.coords,
        };
        for (coords, array) in corner.coords.iter_mut().zip(&self.coords) {
            if let Some(array) = array {
                *coords = array.get(index);
            }
        }
        corner
    }
}

/// Vertex arrays. A vertex past the end of an array is an `INVALID_OPERATION`, and nothing is drawn.
impl Legacy {
    /// `glDrawArrays`.
    pub fn draw_arrays(&mut self, mode: u32, first: usize, count: usize, arrays: &Arrays) {
        self.outside("draw_arrays", |this| {
            let (mode, end) = (Mode::new(mode)?, first.saturating_add(count));
            if mode.draws(count) {
                arrays.check(end - 1)?;
                this.open_batch(mode.primitive())?;
                let corners = (first..end).map(|index| arrays.corner(index, &this.state.current));
                this.queue.add(mode, corners, count, |index| index);
            }
            Ok(())
        });
    }

    /// `glDrawElements`, with indices of `u8`, `u16` or `u32`.
    pub fn draw_elements<I: Copy + Into<u32>>(
        &mut self,
        mode: u32,
        indices: &[I],
        arrays: &Arrays,
    ) {
        self.outside("draw_elements", |this| {
            let (mode, count) = (Mode::new(mode)?, indices.len());
            if !mode.draws(count) {
                return Ok(());
            }
            let index = |at: usize| indices[at].into() as usize;
            let widen = |(low, high): (usize, usize), it: usize| (low.min(it), high.max(it));
            let (low, high) = (0..count).map(index).fold((usize::MAX, 0), widen);
            arrays.check(high)?;
            this.open_batch(mode.primitive())?;
            let corner = |index| arrays.corner(index, &this.state.current);
            // A few indices far apart must not cost a copy of all that lies between them.
            if high - low < count {
                this.queue.add(mode, (low..=high).map(corner), count, |at| index(at) - low);
            } else {
                this.queue.add(mode, (0..count).map(index).map(corner), count, |at| at);
            }
            Ok(())
        });
    }
}
