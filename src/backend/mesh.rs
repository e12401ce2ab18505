//! Vertices and indices, and their buffers on the driver.
//!
//! A mesh keeps its arrays, because GL before 1.5 draws from the program's own memory. Where there
//! are buffer objects, each array is uploaded when a draw first reads it, and again if it changes.

use std::cell::{OnceCell, RefCell};
use std::ffi::c_void;
use std::fmt;
use std::ops::Range;
use std::rc::Rc;
use std::sync::atomic::{AtomicU64, Ordering};

use glam::{Vec2, Vec3, Vec4};
use glow::HasContext;

use super::gl::{Gl, Kind, Object};
use super::state::State;
use super::{Error, Feature};
use crate::pipeline::MAX_UNITS;

/// The attributes of a vertex, which are also their locations in GLSL.
pub(super) const POSITION: usize = 0;
pub(super) const NORMAL: usize = 1;
pub(super) const COLOR: usize = 2;
pub(super) const COORDS: usize = 3;
pub(super) const SECONDARY: usize = COORDS + MAX_UNITS;
pub(super) const FOG: usize = SECONDARY + 1;
/// The position and normal of a primitive's last vertex, for flat shading in old GLSL.
pub(super) const LAST_POSITION: usize = FOG + 1;
pub(super) const LAST_NORMAL: usize = LAST_POSITION + 1;
pub(super) const SLOTS: usize = LAST_NORMAL + 1;

/// What a mesh's vertices are joined into.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Primitive {
    /// A point for each.
    Points,
    /// A line for each two.
    Lines,
    /// A triangle for each three.
    #[default]
    Triangles,
}

impl Primitive {
    pub(crate) fn corners(self) -> usize {
        self as usize + 1
    }
}

mod sealed {
    pub trait Floats: bytemuck::Pod {}
}

/// A value of `N` floats: `f32`, a glam vector or an array.
pub trait Components<const N: usize>: sealed::Floats {}

macro_rules! components {
    ($($count:literal: $($type:ty),*;)*) => {
        $($(impl sealed::Floats for $type {} impl Components<$count> for $type {})*)*
    };
}

components! { 1: f32; 2: Vec2, [f32; 2]; 3: Vec3, [f32; 3]; 4: Vec4, [f32; 4]; }

/// What one of GL's array pointers was last set to: a filling, for as long as no buffer is deleted.
#[derive(Clone, Copy, Default)]
pub(super) struct Pointer(Option<(u64, u64)>);

/// An array, with its copy on the driver.
struct Array<T> {
    values: Vec<T>,
    /// Different for each filling of any array.
    stamp: u64,
    /// The buffer, and whether it holds the present values.
    buffer: RefCell<Option<(Object, bool)>>,
}

impl<T> Default for Array<T> {
    fn default() -> Self {
        Self { values: Vec::new(), stamp: 0, buffer: RefCell::new(None) }
    }
}

impl<T: bytemuck::Pod> Array<T> {
    fn fill(&mut self, values: impl IntoIterator<Item = T>) {
        static FILLINGS: AtomicU64 = AtomicU64::new(1);
        self.stamp = FILLINGS.fetch_add(1, Ordering::Relaxed);
        self.values.clear();
        self.values.extend(values);
        if let Some((_, current)) = self.buffer.get_mut() {
            *current = false;
        }
    }

    /// Binds the array's buffer, if the driver has buffers, and returns what GL takes as its address.
    fn bind(&self, gl: &Rc<Gl>, state: &mut State, target: u32) -> Result<*const c_void, Error> {
        if !gl.caps.has(Feature::Buffers) {
            return Ok(self.values.as_ptr().cast());
        }
        let mut slot = self.buffer.borrow_mut();
        if slot.take_if(|(buffer, _)| !buffer.belongs_to(gl)).is_some() {
            // Freeing it made the other device's context current.
            gl.enter();
        }
        let usage = if slot.is_some() { glow::STREAM_DRAW } else { glow::STATIC_DRAW };
        let (buffer, current) = match &mut *slot {
            Some(held) => held,
            empty => {
                // SAFETY: values alone.
                let name = unsafe { gl.glow.create_buffer() }.map_err(Error::Driver)?;
                empty.insert((Object::adopt(gl, Kind::Buffer, name), false))
            }
        };
        if target == glow::ARRAY_BUFFER {
            state.bind_array_buffer(gl, buffer.id());
        } else {
            state.bind_element_buffer(gl, buffer.id());
        }
        if !std::mem::replace(current, true) {
            // SAFETY: glow passes the slice with its length.
            unsafe {
                gl.glow.buffer_data_u8_slice(target, bytemuck::cast_slice(&self.values), usage)
            }
        }
        Ok(std::ptr::null())
    }
}

/// Points, lines or triangles, with any of normals, colours and eight sets of texture coordinates.
///
/// A mesh is made without a device. The setters reuse its memory, so it can change every frame.
/// Lengths and indices are checked when it is drawn.
#[derive(Default)]
pub struct Mesh {
    primitive: Primitive,
    attributes: [Array<f32>; SLOTS],
    /// Floats a vertex: 0 for an attribute that the mesh lacks.
    sizes: [usize; SLOTS],
    /// One of the two holds the indices, if there are any.
    narrow: Array<u16>,
    wide: Array<u32>,
    /// Whether there are indices, and the largest.
    indexed: Option<u32>,
    /// The coordinate sets whose every q has been seen to be 1.
    affine: [bool; MAX_UNITS],
    /// A coordinate set that was named but cannot exist.
    bad_set: Option<usize>,
    /// The mesh without indices, and that with flat attributes, for drivers that need them.
    expanded: [OnceCell<Box<Mesh>>; 2],
}

impl Mesh {
    /// A mesh of these positions, of 2, 3 or 4 components, joined in order.
    pub fn new<const N: usize>(primitive: Primitive, positions: &[impl Components<N>]) -> Self {
        let mut mesh = Self { primitive, ..Self::default() };
        mesh.set_positions(positions);
        mesh
    }

    /// The same mesh with normals. Without them, each is (0, 0, 1).
    #[must_use]
    pub fn normals(mut self, normals: &[impl Components<3>]) -> Self {
        self.set_normals(normals);
        self
    }

    /// The same mesh with RGB or RGBA colours. Without them it is white.
    #[must_use]
    pub fn colors<const N: usize>(mut self, colors: &[impl Components<N>]) -> Self {
        self.set_colors(colors);
        self
    }

    /// The same mesh with the texture coordinates `set`, from 0 to 7, of 1 to 4 components.
    #[must_use]
    pub fn coords<const N: usize>(mut self, set: usize, coords: &[impl Components<N>]) -> Self {
        self.set_coords(set, coords);
        self
    }

    /// The same mesh, joined in the order of `indices`.
    #[must_use]
    pub fn indices(mut self, indices: &[u32]) -> Self {
        self.set_indices(indices);
        self
    }

    /// Replaces the positions.
    pub fn set_positions<const N: usize>(&mut self, positions: &[impl Components<N>]) {
        const { assert!(N >= 2, "a position has 2, 3 or 4 components") };
        self.set(POSITION, N, bytemuck::cast_slice(positions));
    }

    /// Replaces the normals. An empty slice removes them.
    pub fn set_normals(&mut self, normals: &[impl Components<3>]) {
        self.set(NORMAL, 3, bytemuck::cast_slice(normals));
    }

    /// Replaces the colours. An empty slice removes them.
    pub fn set_colors<const N: usize>(&mut self, colors: &[impl Components<N>]) {
        const { assert!(N >= 3, "a colour has 3 or 4 components") };
        self.set(COLOR, N, bytemuck::cast_slice(colors));
    }

    /// Replaces a set of texture coordinates. An empty slice removes it.
    pub fn set_coords<const N: usize>(&mut self, set: usize, coords: &[impl Components<N>]) {
        if set < MAX_UNITS {
            self.set(COORDS + set, N, bytemuck::cast_slice(coords));
            self.affine[set] = false;
        } else {
            self.bad_set = Some(set);
        }
    }

    /// The same for a set that exists. If no q differs from 1, GLSL leaves out the division, which can
    /// move a lookup by a rounding from where the combiners make it.
    pub(crate) fn set_likely_affine_coords(&mut self, set: usize, coords: &[Vec4]) {
        self.set_coords(set, coords);
        self.affine[set] = coords.iter().all(|it| it.w == 1.0);
    }

    pub(super) fn is_affine(&self, set: usize) -> bool {
        self.affine[set]
    }

    /// Replaces the secondary colours, which [`Pipeline::color_sum`](crate::pipeline::Pipeline::color_sum)
    /// adds. An empty slice removes them, and they are then black.
    pub fn set_secondary_colors(&mut self, colors: &[impl Components<3>]) {
        self.set(SECONDARY, 3, bytemuck::cast_slice(colors));
    }

    /// Replaces the fog coordinates. An empty slice removes them, and they are then 0.
    pub fn set_fog_coords(&mut self, coords: &[f32]) {
        self.set(FOG, 1, coords);
    }

    /// Replaces the indices. With an empty slice nothing is drawn.
    pub fn set_indices(&mut self, indices: &[u32]) {
        let largest = indices.iter().copied().max().unwrap_or(0);
        // 0xFFFF restarts the primitive on ES 3.
        let (narrow, wide) = if largest < 0xFFFF { (indices, &[][..]) } else { (&[][..], indices) };
        self.narrow.fill(narrow.iter().map(|&index| index as u16));
        self.wide.fill(wide.iter().copied());
        self.indexed = Some(largest);
        self.expanded = Default::default();
    }

    fn set(&mut self, slot: usize, size: usize, values: &[f32]) {
        self.attributes[slot].fill(values.iter().copied());
        self.sizes[slot] = if values.is_empty() { 0 } else { size };
        self.expanded = Default::default();
    }

    /// What its vertices are joined into.
    pub fn primitive(&self) -> Primitive {
        self.primitive
    }

    pub(super) fn has(&self, slot: usize) -> bool {
        self.sizes[slot] != 0
    }

    pub(super) fn length(&self, slot: usize) -> usize {
        self.attributes[slot].values.len() / self.sizes[slot].max(1)
    }

    /// How many vertices a draw sends: whole primitives only.
    pub(crate) fn count(&self) -> usize {
        let count = match self.indexed {
            Some(_) => self.narrow.values.len() + self.wide.values.len(),
            None => self.length(POSITION),
        };
        count - count % self.primitive.corners()
    }

    /// Makes sure that a draw reads nothing past the end of an array.
    pub(super) fn validate(&self) -> Result<(), Error> {
        let positions = self.length(POSITION);
        if let Some(set) = self.bad_set {
            return Err(Error::MeshSet(set));
        }
        if let Some(slot) = (0..SLOTS)
            .find(|&slot| self.attributes[slot].values.len() != positions * self.sizes[slot])
        {
            let attribute = match slot {
                NORMAL => "normals",
                COLOR => "colours",
                SECONDARY => "secondary colours",
                FOG => "fog coordinates",
                _ => "texture coordinates",
            };
            return Err(Error::MeshLength { attribute, positions, found: self.length(slot) });
        }
        match self.indexed {
            Some(index) if self.count() > 0 && index as usize >= positions => {
                Err(Error::MeshIndex { index, positions })
            }
            _ if i32::try_from(self.count()).is_err() => Err(Error::TooLarge("the mesh".into())),
            _ => Ok(()),
        }
    }

    /// This mesh, or one that draws the same where indices are 16 bits wide, or, if `flat`, where
    /// GLSL has no flat varyings.
    pub(super) fn drawable(&self, gl: &Gl, flat: bool) -> &Mesh {
        if !flat && (self.wide.values.is_empty() || gl.caps.has(Feature::WideIndices)) {
            return self;
        }
        self.expanded[usize::from(flat)]
            .get_or_init(|| Box::new(self.expand(0..self.count(), flat)))
    }

    /// The primitives of `corners`, without indices. If `flat`, each corner has its last one's colours.
    pub(super) fn expand(&self, corners: Range<usize>, flat: bool) -> Mesh {
        let mut mesh = Mesh { primitive: self.primitive, ..Mesh::default() };
        let mut gather = |to: usize, from: usize, last: bool| {
            let (size, step) = (self.sizes[from], self.primitive.corners());
            let values = corners.clone().filter(|_| size > 0).flat_map(|corner| {
                let corner = if last { corner - corner % step + step - 1 } else { corner };
                &self.attributes[from].values[self.vertex(corner) * size..][..size]
            });
            mesh.attributes[to].fill(values.copied());
            mesh.sizes[to] = size;
        };
        (0..LAST_POSITION)
            .for_each(|slot| gather(slot, slot, flat && matches!(slot, COLOR | SECONDARY)));
        if flat {
            gather(LAST_POSITION, POSITION, true);
            gather(LAST_NORMAL, NORMAL, true);
        }
        mesh
    }

    /// An attribute of one vertex, with the components that the mesh lacks taken from `absent`.
    pub(super) fn value(&self, slot: usize, vertex: usize, mut absent: Vec4) -> Vec4 {
        let size = self.sizes[slot];
        absent.as_mut()[..size]
            .copy_from_slice(&self.attributes[slot].values[vertex * size..][..size]);
        absent
    }

    pub(super) fn vertex(&self, corner: usize) -> usize {
        let narrow = self.narrow.values.get(corner).map(|&index| index.into());
        narrow.or(self.wide.values.get(corner).map(|&index| index as usize)).unwrap_or(corner)
    }

    /// Binds an attribute's buffer, and returns its size and address for one of GL's pointer calls.
    /// Returns `None` if `pointer` points at it already.
    pub(super) fn source(
        &self,
        gl: &Rc<Gl>,
        state: &mut State,
        slot: usize,
        pointer: &mut Pointer,
    ) -> Result<Option<(i32, *const c_void)>, Error> {
        let (array, deletions) = (&self.attributes[slot], gl.deletions.get());
        if pointer.0 == Some((array.stamp, deletions)) {
            return Ok(None);
        }
        let address = array.bind(gl, state, glow::ARRAY_BUFFER)?;
        pointer.0 = Some((array.stamp, deletions));
        Ok(Some((self.sizes[slot] as i32, address)))
    }

    /// # Safety
    /// The mesh is valid, every array that the draw reads was set from its [`Mesh::source`], and
    /// `corners` ends within [`Mesh::count`].
    pub(super) unsafe fn draw(
        &self,
        gl: &Rc<Gl>,
        state: &mut State,
        corners: Range<usize>,
    ) -> Result<(), Error> {
        let mode = [glow::POINTS, glow::LINES, glow::TRIANGLES][self.primitive as usize];
        let (first, count, target) =
            (corners.start, corners.len() as i32, glow::ELEMENT_ARRAY_BUFFER);
        let indices = match self.indexed {
            None => None,
            Some(_) if self.wide.values.is_empty() => Some((
                glow::UNSIGNED_SHORT,
                self.narrow.bind(gl, state, target)?.wrapping_byte_add(2 * first),
            )),
            Some(_) => Some((
                glow::UNSIGNED_INT,
                self.wide.bind(gl, state, target)?.wrapping_byte_add(4 * first),
            )),
        };
        // SAFETY: there are `count` indices or vertices, and the caller vouches for the arrays.
        unsafe {
            match indices {
                Some((kind, address)) => match &gl.basic {
                    Some(calls) => calls.draw_elements(mode, count, kind, address),
                    // With glow alone there are always buffers, so the address is an offset.
                    None => gl.glow.draw_elements(mode, count, kind, address.addr() as i32),
                },
                None => gl.glow.draw_arrays(mode, first as i32, count),
            }
        }
        Ok(())
    }
}

impl fmt::Debug for Mesh {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (count, vertices) = (self.count() / self.primitive.corners(), self.length(POSITION));
        write!(f, "Mesh({count} {:?}, {vertices} vertices)", self.primitive)
    }
}
