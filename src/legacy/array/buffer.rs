//! Buffer objects: section 2.9. They are kept in main memory, and a draw streams what it reads of them.

use std::cell::{Ref, RefCell, RefMut};
use std::ops::Range;
use std::rc::Rc;

use crate::legacy::answer::{count, one};
use crate::legacy::error::{
    Checked, Fault, UNKNOWN_NAME, bad_enum, bad_operation, bad_value, nth, require,
};
use crate::legacy::names::Names;
use crate::legacy::{Answer, Legacy, gl};

struct Store {
    name: u32,
    bytes: Vec<u8>,
    usage: u32,
    access: u32,
    mapped: bool,
}

/// A buffer lives while its name does, or while an array points into it.
#[derive(Clone)]
pub(in crate::legacy) struct Buffer(Rc<RefCell<Store>>);

/// The buffers of the contexts that share them.
pub(in crate::legacy) type Buffers = Rc<RefCell<Names<Buffer>>>;

const MAPPED: Fault = bad_operation("the buffer is mapped");

impl Buffer {
    fn new(name: u32) -> Self {
        let (usage, access) = (gl::STATIC_DRAW, gl::READ_WRITE);
        Self(Rc::new(RefCell::new(Store { name, bytes: Vec::new(), usage, access, mapped: false })))
    }

    pub(super) fn name(&self) -> u32 {
        self.0.borrow().name
    }

    pub(super) fn bytes(&self) -> Checked<Ref<'_, [u8]>> {
        Ref::filter_map(self.0.borrow(), |it| (!it.mapped).then_some(&it.bytes[..]))
            .map_err(|_| MAPPED)
    }
}

impl Store {
    fn part(&self, offset: isize, size: isize) -> Checked<Range<usize>> {
        let fits = offset >= 0 && size >= 0 && offset as usize + size as usize <= self.bytes.len();
        require(fits, bad_value("the range reaches outside the buffer"))?;
        require(!self.mapped, MAPPED).map(|()| offset as usize..(offset + size) as usize)
    }
}

fn target_index(target: u32) -> Checked<usize> {
    nth(target, gl::ARRAY_BUFFER, 2)
        .ok_or(bad_enum("the target is ARRAY_BUFFER or ELEMENT_ARRAY_BUFFER"))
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
        self.outside("bind_buffer", |Self { client, buffers, .. }| {
            let (target, mut buffers) = (target_index(target)?, buffers.borrow_mut());
            client.bound[target] = (name != 0)
                .then(|| buffers.objects.entry(name).or_insert_with(|| Buffer::new(name)).clone());
            Ok(())
        });
    }

    /// `glDeleteBuffers`. This context's arrays in them are left pointing at nothing.
    pub fn delete_buffers(&mut self, names: &[u32]) {
        self.outside("delete_buffers", |Self { client, buffers, .. }| {
            for deleted in names.iter().filter_map(|name| buffers.borrow_mut().objects.remove(name))
            {
                deleted.0.borrow_mut().mapped = false;
                let is_deleted = |buffer: &mut Buffer| Rc::ptr_eq(&buffer.0, &deleted.0);
                client.bound.iter_mut().for_each(|bound| drop(bound.take_if(is_deleted)));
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
            (store.usage, store.access, store.mapped) = (usage, gl::READ_WRITE, false);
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

    /// `glMapBuffer`, for C. The address holds until the buffer is unmapped, filled anew or deleted.
    /// It is null after an error.
    pub fn map_buffer(&mut self, target: u32, access: u32) -> *mut u8 {
        let address = self.with_buffer("map_buffer", target, |mut store| {
            require(
                (gl::READ_ONLY..=gl::READ_WRITE).contains(&access),
                bad_enum("there is no such access"),
            )?;
            require(!std::mem::replace(&mut store.mapped, true), MAPPED)?;
            store.access = access;
            Ok(store.bytes.as_mut_ptr())
        });
        address.unwrap_or(std::ptr::null_mut())
    }

    /// `glUnmapBuffer`.
    pub fn unmap_buffer(&mut self, target: u32) -> bool {
        let unmap = |mut store: RefMut<Store>| {
            require(std::mem::take(&mut store.mapped), bad_operation("the buffer is not mapped"))
        };
        self.with_buffer("unmap_buffer", target, unmap).is_some()
    }

    /// `glGetBufferPointerv`: null if the buffer is not mapped, and `None` after an error.
    pub fn get_buffer_pointer(&mut self, target: u32, name: u32) -> Option<*mut u8> {
        self.with_buffer("get_buffer_pointer", target, |mut store| {
            require(name == gl::BUFFER_MAP_POINTER, UNKNOWN_NAME)?;
            Ok(if store.mapped { store.bytes.as_mut_ptr() } else { std::ptr::null_mut() })
        })
    }

    /// `glGetBufferParameteriv`.
    pub fn query_buffer_parameter(&mut self, target: u32, name: u32) -> Answer {
        let answer = self.with_buffer("query_buffer_parameter", target, |store| match name {
            gl::BUFFER_SIZE => Ok(count(store.bytes.len())),
            gl::BUFFER_USAGE => Ok(one(store.usage)),
            gl::BUFFER_ACCESS => Ok(one(store.access)),
            gl::BUFFER_MAPPED => Ok(one(store.mapped)),
            _ => Err(UNKNOWN_NAME),
        });
        answer.unwrap_or_default()
    }

    fn with_buffer<T>(
        &mut self,
        call: &'static str,
        target: u32,
        work: impl FnOnce(RefMut<Store>) -> Checked<T>,
    ) -> Option<T> {
        self.outside(call, |this| {
            let bound = this.client.bound[target_index(target)?].as_ref();
            work(bound.ok_or(bad_operation("no buffer is bound"))?.0.borrow_mut())
        })
    }
}
