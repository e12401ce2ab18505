//! GL's own array state, whose pointers lead into buffer objects or the program's memory: sections 2.8 and 2.9.

use std::ops::RangeInclusive;

use super::buffer::Buffer;
use super::values::width;
use crate::legacy::answer::{Answer, one};
use crate::legacy::error::{
    Checked, Fault, UNKNOWN_NAME, bad_enum, bad_operation, bad_value, require,
};
use crate::legacy::texture::env::unit_index;
use crate::legacy::vertices::Attribute;
use crate::legacy::{Legacy, gl};

/// Arrays are numbered as attributes are, and these two follow.
pub(super) const POSITIONS: usize = Attribute::COUNT;
const INDICES: usize = POSITIONS + 1;

/// What GL calls an array and its parts, and what it may hold.
struct Kind {
    /// The switch, then the queries of size (or 0), type (or 0), stride, buffer and pointer.
    names: [u32; 6],
    sizes: RangeInclusive<i32>,
    types: &'static [u32],
}

const WIDE: &[u32] = &[gl::FLOAT, gl::SHORT, gl::INT, gl::DOUBLE];
const SIGNED: &[u32] = &[gl::FLOAT, gl::BYTE, gl::SHORT, gl::INT, gl::DOUBLE];
const ANY: &[u32] = &[
    gl::FLOAT,
    gl::BYTE,
    gl::UNSIGNED_BYTE,
    gl::SHORT,
    gl::UNSIGNED_SHORT,
    gl::INT,
    gl::UNSIGNED_INT,
    gl::DOUBLE,
];

#[rustfmt::skip]
fn kind(array: usize) -> Kind {
    use gl::*;
    let (names, sizes, types): (_, _, &[u32]) = match array {
        0 => ([COLOR_ARRAY, COLOR_ARRAY_SIZE, COLOR_ARRAY_TYPE, COLOR_ARRAY_STRIDE,
            COLOR_ARRAY_BUFFER_BINDING, COLOR_ARRAY_POINTER], 3..=4, ANY),
        1 => ([NORMAL_ARRAY, 0, NORMAL_ARRAY_TYPE, NORMAL_ARRAY_STRIDE,
            NORMAL_ARRAY_BUFFER_BINDING, NORMAL_ARRAY_POINTER], 3..=3, SIGNED),
        2 => ([SECONDARY_COLOR_ARRAY, SECONDARY_COLOR_ARRAY_SIZE, SECONDARY_COLOR_ARRAY_TYPE,
            SECONDARY_COLOR_ARRAY_STRIDE, SECONDARY_COLOR_ARRAY_BUFFER_BINDING,
            SECONDARY_COLOR_ARRAY_POINTER], 3..=3, ANY),
        3 => ([FOG_COORD_ARRAY, 0, FOG_COORD_ARRAY_TYPE, FOG_COORD_ARRAY_STRIDE,
            FOG_COORD_ARRAY_BUFFER_BINDING, FOG_COORD_ARRAY_POINTER], 1..=1, &[FLOAT, DOUBLE]),
        4 => ([EDGE_FLAG_ARRAY, 0, 0, EDGE_FLAG_ARRAY_STRIDE,
            EDGE_FLAG_ARRAY_BUFFER_BINDING, EDGE_FLAG_ARRAY_POINTER], 1..=1, &[UNSIGNED_BYTE]),
        POSITIONS => ([VERTEX_ARRAY, VERTEX_ARRAY_SIZE, VERTEX_ARRAY_TYPE, VERTEX_ARRAY_STRIDE,
            VERTEX_ARRAY_BUFFER_BINDING, VERTEX_ARRAY_POINTER], 2..=4, WIDE),
        INDICES => ([INDEX_ARRAY, 0, INDEX_ARRAY_TYPE, INDEX_ARRAY_STRIDE, INDEX_ARRAY_BUFFER_BINDING,
            INDEX_ARRAY_POINTER], 1..=1, &[FLOAT, UNSIGNED_BYTE, SHORT, INT, DOUBLE]),
        _ => ([TEXTURE_COORD_ARRAY, TEXTURE_COORD_ARRAY_SIZE, TEXTURE_COORD_ARRAY_TYPE,
            TEXTURE_COORD_ARRAY_STRIDE, TEXTURE_COORD_ARRAY_BUFFER_BINDING,
            TEXTURE_COORD_ARRAY_POINTER], 1..=4, WIDE),
    };
    Kind { names, sizes, types }
}

#[derive(Clone)]
pub(super) struct Pointer {
    pub(super) enabled: bool,
    pub(super) size: usize,
    pub(super) kind: u32,
    /// As it was given, so 0 for no gap.
    stride: usize,
    /// In the buffer, or else in the program's memory.
    pub(super) address: usize,
    pub(super) buffer: Option<Buffer>,
}

impl Pointer {
    pub(super) fn stride(&self) -> usize {
        if self.stride == 0 { self.size * width(self.kind) } else { self.stride }
    }
}

/// What `CLIENT_VERTEX_ARRAY_BIT` saves.
#[derive(Clone)]
pub(in crate::legacy) struct Client {
    pub(super) pointers: [Pointer; INDICES + 1],
    unit: u8,
    /// The buffers that are bound for vertices and for indices.
    pub(super) bound: [Option<Buffer>; 2],
    locked: bool,
}

impl Default for Client {
    fn default() -> Self {
        let pointers = std::array::from_fn(|array| {
            let Kind { sizes, types, .. } = kind(array);
            Pointer {
                enabled: false,
                size: *sizes.end() as usize,
                kind: types[0],
                stride: 0,
                address: 0,
                buffer: None,
            }
        });
        Self { pointers, unit: 0, bound: [None, None], locked: false }
    }
}

impl Client {
    fn coords(&self) -> usize {
        Attribute::Coords(self.unit).index()
    }

    /// The array that `name` is of, and the name's place in [`Kind::names`].
    fn find(&self, name: u32) -> Option<(usize, usize)> {
        let mut arrays = [POSITIONS, self.coords(), 0, 1, 2, 3, 4, INDICES].into_iter();
        arrays.find_map(|array| {
            Some((array, kind(array).names.iter().position(|&it| it == name && it != 0)?))
        })
    }

    pub(in crate::legacy) fn switch(&mut self, name: u32) -> Option<&mut bool> {
        self.find(name).filter(|it| it.1 == 0).map(|it| &mut self.pointers[it.0].enabled)
    }

    pub(in crate::legacy) fn answer(&self, name: u32) -> Option<Answer> {
        let name_of = |buffer: &Option<Buffer>| buffer.as_ref().map_or(0, Buffer::name);
        Some(one(match name {
            gl::CLIENT_ACTIVE_TEXTURE => gl::TEXTURE0 + u32::from(self.unit),
            gl::ARRAY_BUFFER_BINDING => name_of(&self.bound[0]),
            gl::ELEMENT_ARRAY_BUFFER_BINDING => name_of(&self.bound[1]),
            _ => {
                let (array, part) = self.find(name)?;
                let Pointer { enabled, size, kind, stride, buffer, .. } = &self.pointers[array];
                *[(*enabled).into(), *size as u32, *kind, *stride as u32, name_of(buffer)]
                    .get(part)?
            }
        }))
    }

    fn point(
        &mut self,
        array: usize,
        size: i32,
        kind: u32,
        stride: i32,
        address: usize,
    ) -> Checked {
        let allowed = self::kind(array);
        require(allowed.types.contains(&kind), bad_enum("that array cannot be of that type"))?;
        require(
            allowed.sizes.contains(&size),
            bad_value("an array has too few or too many components"),
        )?;
        require(stride >= 0, BAD_STRIDE)?;
        let (pointer, buffer) = (&mut self.pointers[array], self.bound[0].clone());
        *pointer = Pointer {
            enabled: pointer.enabled,
            size: size as usize,
            kind,
            stride: stride as usize,
            address,
            buffer,
        };
        Ok(())
    }
}

const BAD_STRIDE: Fault = bad_value("a stride is 0 or more");

/// For each format of `interleaved_arrays`, the components of coordinates, colour, normal and
/// position: table 2.5. A colour of 1 is four bytes.
const INTERLEAVED: [[i32; 4]; 14] = [
    [0, 0, 0, 2],
    [0, 0, 0, 3],
    [0, 1, 0, 2],
    [0, 1, 0, 3],
    [0, 3, 0, 3],
    [0, 0, 3, 3],
    [0, 4, 3, 3],
    [2, 0, 0, 3],
    [4, 0, 0, 4],
    [2, 1, 0, 3],
    [2, 3, 0, 3],
    [2, 0, 3, 3],
    [2, 4, 3, 3],
    [4, 4, 3, 4],
];

/// GL's pointer calls. An address is an offset into the bound `ARRAY_BUFFER`, or with none bound, a
/// place in the [`Memory`](crate::legacy::Memory) that a draw is given. Strides count bytes.
impl Legacy {
    /// `glVertexPointer`.
    pub fn vertex_pointer(&mut self, size: i32, kind: u32, stride: i32, address: usize) {
        self.outside("vertex_pointer", |this| {
            this.client.point(POSITIONS, size, kind, stride, address)
        });
    }

    /// `glNormalPointer`.
    pub fn normal_pointer(&mut self, kind: u32, stride: i32, address: usize) {
        self.outside("normal_pointer", |this| {
            this.client.point(Attribute::Normal.index(), 3, kind, stride, address)
        });
    }

    /// `glColorPointer`.
    pub fn color_pointer(&mut self, size: i32, kind: u32, stride: i32, address: usize) {
        self.outside("color_pointer", |this| {
            this.client.point(Attribute::Color.index(), size, kind, stride, address)
        });
    }

    /// `glSecondaryColorPointer`.
    pub fn secondary_color_pointer(&mut self, size: i32, kind: u32, stride: i32, address: usize) {
        self.outside("secondary_color_pointer", |this| {
            this.client.point(Attribute::Secondary.index(), size, kind, stride, address)
        });
    }

    /// `glFogCoordPointer`.
    pub fn fog_coord_pointer(&mut self, kind: u32, stride: i32, address: usize) {
        self.outside("fog_coord_pointer", |this| {
            this.client.point(Attribute::Fog.index(), 1, kind, stride, address)
        });
    }

    /// `glEdgeFlagPointer`.
    pub fn edge_flag_pointer(&mut self, stride: i32, address: usize) {
        self.outside("edge_flag_pointer", |this| {
            this.client.point(Attribute::Edge.index(), 1, gl::UNSIGNED_BYTE, stride, address)
        });
    }

    /// `glIndexPointer`. In RGBA mode no draw reads it.
    pub fn index_pointer(&mut self, kind: u32, stride: i32, address: usize) {
        self.outside("index_pointer", |this| this.client.point(INDICES, 1, kind, stride, address));
    }

    /// `glTexCoordPointer`, for the unit of `client_active_texture`.
    pub fn tex_coord_pointer(&mut self, size: i32, kind: u32, stride: i32, address: usize) {
        self.outside("tex_coord_pointer", |Self { client, .. }| {
            client.point(client.coords(), size, kind, stride, address)
        });
    }

    /// `glInterleavedArrays`.
    pub fn interleaved_arrays(&mut self, format: u32, stride: i32, mut address: usize) {
        self.outside("interleaved_arrays", |Self { client, .. }| {
            require(stride >= 0, BAD_STRIDE)?;
            let words = INTERLEAVED
                .get(format.wrapping_sub(gl::V2F) as usize)
                .ok_or(bad_enum("there is no such format"))?;
            let stride = if stride == 0 { 4 * words.iter().sum::<i32>() } else { stride };
            let unused =
                [Attribute::Secondary, Attribute::Fog, Attribute::Edge].map(Attribute::index);
            unused
                .into_iter()
                .chain([INDICES])
                .for_each(|array| client.pointers[array].enabled = false);
            let arrays =
                [client.coords(), Attribute::Color.index(), Attribute::Normal.index(), POSITIONS];
            for (array, &words) in arrays.into_iter().zip(words) {
                client.pointers[array].enabled = words > 0;
                match words {
                    0 => {}
                    1 => client.point(array, 4, gl::UNSIGNED_BYTE, stride, address)?,
                    _ => client.point(array, words, gl::FLOAT, stride, address)?,
                }
                address = address.wrapping_add(4 * words as usize);
            }
            Ok(())
        });
    }

    /// `glClientActiveTexture`.
    pub fn client_active_texture(&mut self, unit: u32) {
        self.outside("client_active_texture", |this| {
            unit_index(unit).map(|it| this.client.unit = it as u8)
        });
    }

    /// `glEnableClientState`.
    pub fn enable_client_state(&mut self, array: u32) {
        self.switch_array("enable_client_state", array, true);
    }

    /// `glDisableClientState`.
    pub fn disable_client_state(&mut self, array: u32) {
        self.switch_array("disable_client_state", array, false);
    }

    /// `glGetPointerv`, for an array.
    pub fn get_pointer(&mut self, name: u32) -> Option<usize> {
        self.outside("get_pointer", |Self { client, .. }| {
            let (array, _) = client.find(name).filter(|it| it.1 == 5).ok_or(UNKNOWN_NAME)?;
            Ok(client.pointers[array].address)
        })
    }

    /// `glLockArraysEXT`: a promise that the arrays will not change, which draws do not need.
    pub fn lock_arrays(&mut self, first: i32, count: i32) {
        self.outside("lock_arrays", |Self { client, .. }| {
            require(
                first >= 0 && count > 0,
                bad_value("the range starts at 0 or more, and is not empty"),
            )?;
            require(
                !std::mem::replace(&mut client.locked, true),
                bad_operation("they are locked already"),
            )
        });
    }

    /// `glUnlockArraysEXT`.
    pub fn unlock_arrays(&mut self) {
        self.outside("unlock_arrays", |this| {
            require(std::mem::take(&mut this.client.locked), bad_operation("they are not locked"))
        });
    }

    fn switch_array(&mut self, call: &'static str, array: u32, on: bool) {
        self.outside(call, |this| {
            this.client.switch(array).map(|it| *it = on).ok_or(bad_enum("there is no such array"))
        });
    }
}
