//! Buffer objects: section 2.9. They are kept in main memory, and a draw streams what it reads of them.

use std::cell::{Ref, RefCell, RefMut};
use std::ops::Range;
use std::rc::Rc;

use super::mapping::Mapping;
use crate::legacy::answer::{count, one};
use crate::legacy::error::{Checked, Fault, bad_enum, bad_operation, bad_value, nth, require};
use crate::legacy::names::Names;
use crate::legacy::{Answer, Legacy, gl};

pub(super) struct Store {
    name: u32,
    pub(super) bytes: Vec<u8>,
    usage: u32,
    pub(super) mapping: Option<Mapping>,
}

/// A buffer lives while its name does, or while an array points into it.
#[derive(Clone)]
pub(in crate::legacy) struct Buffer(Rc<RefCell<Store>>);

/// The buffers of the contexts that share them.
pub(in crate::legacy) type Buffers = Rc<RefCell<Names<Buffer>>>;

const MAPPED: Fault = bad_operation("the buffer is mapped");

impl Buffer {
    fn new(name: u32) -> Self {
        let store = Store { name, bytes: Vec::new(), usage: gl::STATIC_DRAW, mapping: None };
        Self(Rc::new(RefCell::new(store)))
    }

    pub(super) fn name(&self) -> u32 {
        self.0.borrow().name
    }

    pub(super) fn bytes(&self) -> Checked<Ref<'_, [u8]>> {
        Ref::filter_map(self.0.borrow(), |it| it.mapping.is_none().then_some(&it.bytes[..]))
            .map_err(|_| MAPPED)
    }
}

impl Store {
    pub(super) fn part(&self, offset: isize, size: isize) -> Checked<Range<usize>> {
        let fits = offset >= 0 && size >= 0 && offset as usize + size as usize <= self.bytes.len();
        require(fits, bad_value("the range reaches outside the buffer"))?;
        require(self.mapping.is_none(), MAPPED).map(|()| offset as usize..(offset + size) as usize)
    }
}

const TOO_FEW: Fault = bad_operation("there are too few bytes");

/// Buffer objects.
impl Legacy {
    /// `glGenBuffers`.
    pub fn gen_buffers(&mut self, names: &mut [u32]) {
        self.outside("gen_buffers", |this| {
            names.fill_with(|| this.buffers.borrow_mut().fresh());
            Ok(())
        });
    }

    /// `glIsBuffer`.
    pub fn is_buffer(&mut self, name: u32) -> bool {
        self.outside("is_buffer", |this| Ok(this.buffers.borrow().objects.contains_key(&name)))
            == Some(true)
    }

    /// `glBindBuffer`. Any name will do, generated or not.
    pub fn bind_buffer(&mut self, target: u32, name: u32) {
        self.outside("bind_buffer", |this| {
            let buffers = Rc::clone(&this.buffers);
            let (binding, mut buffers) = (this.buffer_binding(target)?, buffers.borrow_mut());
            *binding = (name != 0)
                .then(|| buffers.objects.entry(name).or_insert_with(|| Buffer::new(name)).clone());
            Ok(())
        });
    }

    /// `glDeleteBuffers`. This context's arrays in them are left pointing at nothing.
    pub fn delete_buffers(&mut self, names: &[u32]) {
        self.outside("delete_buffers", |Self { client, buffers, pixel_buffers, .. }| {
            for deleted in names.iter().filter_map(|name| buffers.borrow_mut().objects.remove(name))
            {
                deleted.0.borrow_mut().mapping = None;
                let is_deleted = |buffer: &mut Buffer| Rc::ptr_eq(&buffer.0, &deleted.0);
                client
                    .bound
                    .iter_mut()
                    .chain(&mut *pixel_buffers)
                    .for_each(|bound| drop(bound.take_if(is_deleted)));
                for pointer in &mut client.pointers {
                    // Its offset must not be taken for an address.
                    if pointer.buffer.take_if(is_deleted).is_some() {
                        pointer.buffer = Some(Buffer::new(0));
                    }
                }
            }
            Ok(())
        });
    }

    /// `glBufferData`. With no data, the `size` bytes are 0.
    pub fn buffer_data(&mut self, target: u32, size: isize, data: Option<&[u8]>, usage: u32) {
        self.with_buffer("buffer_data", target, |mut store| {
            let size = usize::try_from(size).map_err(|_| bad_value("the size is 0 or more"))?;
            let is_usage = nth(usage, gl::STREAM_DRAW, 12).is_some_and(|index| index % 4 != 3);
            require(is_usage, bad_enum("there is no such usage"))?;
            let no_room = Fault(gl::OUT_OF_MEMORY, "the buffer is too large");
            require(
                i32::try_from(size).is_ok() && Vec::<u8>::new().try_reserve_exact(size).is_ok(),
                no_room,
            )?;
            store.bytes = match data {
                Some(data) => data.get(..size).ok_or(TOO_FEW)?.to_vec(),
                None => vec![0; size],
            };
            (store.usage, store.mapping) = (usage, None);
            Ok(())
        });
    }

    /// `glBufferSubData`.
    pub fn buffer_sub_data(&mut self, target: u32, offset: isize, size: isize, data: &[u8]) {
        self.with_buffer("buffer_sub_data", target, |mut store| {
            let part = store.part(offset, size)?;
            store.bytes[part].copy_from_slice(data.get(..size as usize).ok_or(TOO_FEW)?);
            Ok(())
        });
    }

    /// `glGetBufferSubData`.
    pub fn get_buffer_sub_data(
        &mut self,
        target: u32,
        offset: isize,
        size: isize,
        data: &mut [u8],
    ) {
        self.with_buffer("get_buffer_sub_data", target, |store| {
            let part = store.part(offset, size)?;
            data.get_mut(..part.len()).ok_or(TOO_FEW)?.copy_from_slice(&store.bytes[part]);
            Ok(())
        });
    }

    /// `glGetBufferParameteriv`.
    pub fn query_buffer_parameter(&mut self, target: u32, name: u32) -> Answer {
        let answer = self.with_buffer("query_buffer_parameter", target, |store| match name {
            gl::BUFFER_SIZE => Ok(count(store.bytes.len())),
            gl::BUFFER_USAGE => Ok(one(store.usage)),
            _ => Mapping::answer(store.mapping.as_ref(), name),
        });
        answer.unwrap_or_default()
    }

    /// `glGet` of the buffers that are bound for pixels.
    pub(in crate::legacy) fn pixel_buffer_answer(&self, name: u32) -> Option<Answer> {
        let index = [gl::PIXEL_PACK_BUFFER_BINDING, gl::PIXEL_UNPACK_BUFFER_BINDING]
            .iter()
            .position(|&it| it == name)?;
        Some(one(self.pixel_buffers[index].as_ref().map_or(0, Buffer::name)))
    }

    /// For C, where a call's pixels are `length` bytes at `offset` into the buffer that is bound to
    /// `PIXEL_PACK_BUFFER` or `PIXEL_UNPACK_BUFFER`. This finds them, if one is bound. They are none at
    /// all if the buffer is mapped or too short, so that the call is refused.
    ///
    /// The address holds until the buffer is filled anew or deleted.
    pub fn pixel_buffer_bytes(
        &mut self,
        target: u32,
        offset: usize,
        length: usize,
    ) -> Option<*mut [u8]> {
        let buffer = self.pixel_buffers[nth(target, gl::PIXEL_PACK_BUFFER, 2)?].as_ref()?;
        let Store { bytes, mapping, .. } = &mut *buffer.0.borrow_mut();
        let part =
            bytes.get_mut(offset..offset.saturating_add(length)).filter(|_| mapping.is_none());
        Some(part.unwrap_or_default())
    }

    fn buffer_binding(&mut self, target: u32) -> Checked<&mut Option<Buffer>> {
        match (nth(target, gl::ARRAY_BUFFER, 2), nth(target, gl::PIXEL_PACK_BUFFER, 2)) {
            (Some(index), _) => Ok(&mut self.client.bound[index]),
            (_, Some(index)) => Ok(&mut self.pixel_buffers[index]),
            _ => Err(bad_enum("there is no such target for a buffer")),
        }
    }

    pub(super) fn with_buffer<T>(
        &mut self,
        call: &'static str,
        target: u32,
        work: impl FnOnce(RefMut<Store>) -> Checked<T>,
    ) -> Option<T> {
        self.outside(call, |this| {
            let bound = this.buffer_binding(target)?.as_ref();
            work(bound.ok_or(bad_operation("no buffer is bound"))?.0.borrow_mut())
        })
    }
}
