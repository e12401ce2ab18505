//! Vertex arrays: section 2.8. They are slices that are lent for one draw, or GL's own pointers.

pub(super) mod buffer;
pub(super) mod client;
mod draw;
mod mapping;
mod values;

use glam::Vec4;

pub use draw::Memory;
pub use values::{Array, Element};

use super::Legacy;
use super::assembly::Mode;
use super::error::{Checked, Fault, require};
use super::texture::env::unit_index;
use super::vertices::{Attribute, Corner, Vertices};

mod sealed {
    pub trait Lend: Sized {
        fn lend(values: &[Self]) -> super::Array<'_>;
    }
}

/// A draw of more vertices than this is an `OUT_OF_MEMORY`.
const MOST_VERTICES: usize = 1 << 26;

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
    attributes: [Option<Array<'a>>; Attribute::COUNT],
    /// Whether every unit that was named exists.
    units: Checked,
}

impl<'a> Arrays<'a> {
    /// `glVertexPointer`: 2 to 4 floats.
    pub fn new(positions: impl Into<Array<'a>>) -> Self {
        Self { positions: positions.into(), attributes: [None; Attribute::COUNT], units: Ok(()) }
    }

    /// `glNormalPointer`: 3 floats.
    #[must_use]
    pub fn normals(self, normals: impl Into<Array<'a>>) -> Self {
        self.with(Attribute::Normal, normals.into())
    }

    /// `glColorPointer`: 3 or 4 floats or bytes.
    #[must_use]
    pub fn colors(self, colors: impl Into<Array<'a>>) -> Self {
        self.with(Attribute::Color, colors.into())
    }

    /// `glClientActiveTexture(unit)` and `glTexCoordPointer`: 1 to 4 floats.
    #[must_use]
    pub fn tex_coords(self, unit: u32, coords: impl Into<Array<'a>>) -> Self {
        match unit_index(unit) {
            Ok(unit) => self.with(Attribute::Coords(unit as u8), coords.into()),
            Err(fault) => Self { units: Err(fault), ..self },
        }
    }

    fn with(mut self, attribute: Attribute, array: Array<'a>) -> Self {
        self.attributes[attribute.index()] = Some(array);
        self
    }

    fn check(&self, last: usize) -> Checked {
        self.units?;
        self.positions.check([2, 4], false, last)?;
        given(&self.attributes).try_for_each(|(attribute, array)| match attribute {
            Attribute::Normal => array.check([3, 3], false, last),
            Attribute::Color => array.check([3, 4], true, last),
            _ => array.check([1, 4], false, last),
        })
    }

    fn corner(&self, index: usize, current: &Corner) -> Corner {
        let mut corner = Corner { position: self.positions.get(index), ..*current };
        given(&self.attributes)
            .for_each(|(attribute, array)| corner.set(attribute, array.get(index)));
        corner
    }

    /// Adds the vertices `indices` to `out`, one attribute after another.
    fn gather(
        &self,
        indices: impl ExactSizeIterator<Item = usize> + Clone,
        current: &Corner,
        out: &mut Vertices,
    ) {
        let layout = out.layout;
        macro_rules! gather {
            ($attribute:expr, $values:expr, $narrow:expr) => {
                match &self.attributes[$attribute.index()] {
                    _ if !layout.has($attribute) => {}
                    Some(array) => array.gather(indices.clone(), &mut $values, $narrow),
                    None => $values.extend(std::iter::repeat_n(
                        $narrow(current.get($attribute)),
                        indices.len(),
                    )),
                }
            };
        }
        self.positions.gather(indices.clone(), &mut out.positions, Vec4::from);
        gather!(Attribute::Color, out.colors, Vec4::from);
        gather!(Attribute::Normal, out.normals, Vec4::truncate);
        gather!(Attribute::Secondary, out.secondary, Vec4::truncate);
        gather!(Attribute::Fog, out.fog, |value: Vec4| value.x);
        for unit in layout.units() {
            gather!(Attribute::Coords(unit as u8), out.coords[unit], Vec4::from);
        }
    }
}

fn given<'a>(arrays: &'a [Option<Array<'a>>]) -> impl Iterator<Item = (Attribute, &'a Array<'a>)> {
    Attribute::all().zip(arrays).filter_map(|(attribute, array)| Some((attribute, array.as_ref()?)))
}

/// The lowest and the highest of some indices.
fn bounds(indices: impl Iterator<Item = usize>) -> (usize, usize) {
    indices.fold((usize::MAX, 0), |(low, high), index| (low.min(index), high.max(index)))
}

/// Vertex arrays. A vertex past the end of an array is an `INVALID_OPERATION`, and nothing is drawn.
impl Legacy {
    /// `glDrawArrays`.
    pub fn draw_arrays(&mut self, mode: u32, first: usize, count: usize, arrays: &Arrays) {
        self.array_call("draw_arrays", |this| {
            let (mode, end) = (Mode::new(mode)?, first.saturating_add(count));
            if !mode.draws(count) {
                return Ok(());
            }
            arrays.check(end - 1)?;
            this.draw_run(mode, arrays, count, (first, end - 1), |at| first + at)
        });
    }

    /// `glDrawElements`, with indices of `u8`, `u16` or `u32`.
    pub fn draw_elements<I: Copy + Into<u32>>(
        &mut self,
        mode: u32,
        indices: &[I],
        arrays: &Arrays,
    ) {
        self.array_call("draw_elements", |this| {
            let (mode, count) = (Mode::new(mode)?, indices.len());
            if !mode.draws(count) {
                return Ok(());
            }
            let index = |at: usize| indices[at].into() as usize;
            let (low, high) = bounds((0..count).map(index));
            arrays.check(high)?;
            this.draw_run(mode, arrays, count, (low, high), index)
        });
    }

    /// A display list reads the arrays now, and keeps an error for when it is called.
    fn array_call(&mut self, call: &'static str, work: impl FnOnce(&mut Self) -> Checked) {
        if self.is_compiling() {
            let before = self.lists.recorded();
            let result = work(self);
            // A draw of nothing is still illegal after a `begin`.
            if result.is_err() || self.lists.recorded() == before {
                self.listed(call, move |_| result);
            }
        } else {
            self.outside(call, work);
        }
    }

    /// Draws `count` vertices, of which the one at `at` is the arrays' `index(at)`, from `low` to `high`.
    fn draw_run(
        &mut self,
        mode: Mode,
        arrays: &Arrays,
        count: usize,
        (low, high): (usize, usize),
        index: impl Fn(usize) -> usize,
    ) -> Checked {
        require(
            count <= MOST_VERTICES,
            Fault(super::gl::OUT_OF_MEMORY, "that is too many vertices"),
        )?;
        let (primitive, indices) = (mode.primitive(), (0..count).map(&index));
        if self.is_compiling() {
            self.whole_primitive("draw_arrays", mode.name(), |this| {
                indices.for_each(|index| {
                    this.give_element(Some(&arrays.positions), &arrays.attributes, index)
                });
            });
            return Ok(());
        }
        if self.needs_software(primitive) {
            self.pending
                .corners
                .extend(indices.map(|index| arrays.corner(index, &self.state.current)));
            return self.draw_pending(mode);
        }
        self.select_state(primitive)?;
        let current = &self.state.current;
        self.queue.add(primitive, self.matrices.model_view(), |vertices| {
            // A few indices far apart must not cost a copy of all that lies between them.
            if high - low < count {
                vertices.join(mode, count, |at| index(at) - low);
                arrays.gather(low..high + 1, current, vertices);
            } else {
                vertices.join(mode, count, |at| at);
                arrays.gather(indices, current, vertices);
            }
        });
        Ok(())
    }

    /// Makes the immediate-mode calls of one vertex.
    fn give_element(
        &mut self,
        positions: Option<&Array>,
        attributes: &[Option<Array>],
        index: usize,
    ) {
        given(attributes).for_each(|(attribute, array)| self.give(attribute, array.get(index)));
        positions.into_iter().for_each(|positions| self.vertex(positions.get(index)));
    }
}
