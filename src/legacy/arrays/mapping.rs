//! Mapping a buffer object, whole or as in `ARB_map_buffer_range`.

use std::cell::RefMut;
use std::ops::Range;

use super::buffer::Store;
use crate::legacy::answer::{count, one};
use crate::legacy::error::{Checked, UNKNOWN_NAME, bad_enum, bad_operation, bad_value, require};
use crate::legacy::{Answer, Legacy, gl};

const READ_AND_WRITE: u32 = gl::MAP_READ_BIT | gl::MAP_WRITE_BIT;
/// The flags that allow the bytes to be stale.
const WRITE_ONLY_FLAGS: u32 =
    gl::MAP_INVALIDATE_RANGE_BIT | gl::MAP_INVALIDATE_BUFFER_BIT | gl::MAP_UNSYNCHRONIZED_BIT;

/// Each access of `glMapBuffer`, as flags.
const ACCESSES: [(u32, u32); 3] = [
    (gl::READ_ONLY, gl::MAP_READ_BIT),
    (gl::WRITE_ONLY, gl::MAP_WRITE_BIT),
    (gl::READ_WRITE, READ_AND_WRITE),
];

pub(super) struct Mapping {
    part: Range<usize>,
    flags: u32,
}

impl Mapping {
    /// `glGetBufferParameteriv` of a buffer with this mapping, or with none.
    pub(super) fn answer(mapping: Option<&Self>, name: u32) -> Checked<Answer> {
        let (part, flags) = mapping.map_or((0..0, 0), |it| (it.part.clone(), it.flags));
        let access = ACCESSES.into_iter().find(|access| access.1 == flags & READ_AND_WRITE);
        Ok(match name {
            gl::BUFFER_MAPPED => one(mapping.is_some()),
            gl::BUFFER_ACCESS => one(access.map_or(gl::READ_WRITE, |access| access.0)),
            glow::BUFFER_ACCESS_FLAGS => one(flags),
            glow::BUFFER_MAP_OFFSET => count(part.start),
            glow::BUFFER_MAP_LENGTH => count(part.len()),
            _ => return Err(UNKNOWN_NAME),
        })
    }
}

impl Store {
    fn map(&mut self, offset: isize, length: isize, flags: u32) -> Checked<*mut u8> {
        self.mapping = Some(Mapping { part: self.part(offset, length)?, flags });
        Ok(self.address())
    }

    /// Null if it is not mapped.
    fn address(&mut self) -> *mut u8 {
        let start = self.bytes.as_mut_ptr();
        self.mapping.as_ref().map_or(std::ptr::null_mut(), |it| start.wrapping_add(it.part.start))
    }
}

/// Mapping buffers, for C. An address holds until the buffer is unmapped, filled anew or deleted.
impl Legacy {
    /// `glMapBuffer`. It gives null after an error.
    pub fn map_buffer(&mut self, target: u32, access: u32) -> *mut u8 {
        let address = self.with_buffer("map_buffer", target, |mut store| {
            let known = ACCESSES.into_iter().find(|known| known.0 == access);
            let (length, (_, flags)) =
                (store.bytes.len(), known.ok_or(bad_enum("there is no such access"))?);
            store.map(0, length as isize, flags)
        });
        address.unwrap_or(std::ptr::null_mut())
    }

    /// `glMapBufferRange`. It gives null after an error.
    pub fn map_buffer_range(
        &mut self,
        target: u32,
        offset: isize,
        length: isize,
        flags: u32,
    ) -> *mut u8 {
        let address = self.with_buffer("map_buffer_range", target, |mut store| {
            let known = READ_AND_WRITE | WRITE_ONLY_FLAGS | gl::MAP_FLUSH_EXPLICIT_BIT;
            require(flags & !known == 0, bad_value("there is no such flag"))?;
            let has = |wanted: u32| flags & wanted != 0;
            let agree = has(READ_AND_WRITE)
                && !(has(gl::MAP_READ_BIT) && has(WRITE_ONLY_FLAGS))
                && (has(gl::MAP_WRITE_BIT) || !has(gl::MAP_FLUSH_EXPLICIT_BIT));
            require(agree, bad_operation("the flags do not go together"))?;
            require(length != 0, bad_operation("the range is empty"))?;
            store.map(offset, length, flags)
        });
        address.unwrap_or(std::ptr::null_mut())
    }

    /// `glFlushMappedBufferRange`. The bytes are the buffer's own, so it only checks its arguments.
    pub fn flush_mapped_buffer_range(&mut self, target: u32, offset: isize, length: isize) {
        self.with_buffer("flush_mapped_buffer_range", target, |store| {
            let mapping =
                store.mapping.as_ref().filter(|it| it.flags & gl::MAP_FLUSH_EXPLICIT_BIT != 0);
            let mapping = mapping.ok_or(bad_operation("the buffer is not mapped for flushing"))?;
            let fits = offset >= 0
                && length >= 0
                && offset as usize + length as usize <= mapping.part.len();
            require(fits, bad_value("the range reaches outside what is mapped"))
        });
    }

    /// `glUnmapBuffer`.
    pub fn unmap_buffer(&mut self, target: u32) -> bool {
        let unmap = |mut store: RefMut<Store>| {
            store.mapping.take().ok_or(bad_operation("the buffer is not mapped"))
        };
        self.with_buffer("unmap_buffer", target, unmap).is_some()
    }

    /// `glGetBufferPointerv`: null if the buffer is not mapped, and `None` after an error.
    pub fn get_buffer_pointer(&mut self, target: u32, name: u32) -> Option<*mut u8> {
        self.with_buffer("get_buffer_pointer", target, |mut store| {
            require(name == gl::BUFFER_MAP_POINTER, UNKNOWN_NAME).map(|()| store.address())
        })
    }
}
