//! Draws from GL's own array state.

use std::cell::Ref;

use super::buffer::Buffer;
use super::client::{Client, POSITIONS, Pointer};
use super::values::width;
use super::{Array, Arrays};
use crate::legacy::assembly::Mode;
use crate::legacy::error::{Checked, Fault, bad_enum, bad_operation, bad_value, require};
use crate::legacy::vertices::Attribute;
use crate::legacy::{Legacy, gl};

/// The program's memory, which the addresses of the pointer calls lead into.
///
/// A byte slice is one, with its indices as the addresses. Where all arrays are in buffer objects, an empty one will do.
///
/// ```
/// # use inkstage::legacy::{Legacy, gl};
/// let memory: &[u8] = &[0, 0, 0, 0, 9, 0, 0, 0, 0, 0, 9, 0];
/// let mut gl = Legacy::new(640, 480);
/// gl.enable_client_state(gl::VERTEX_ARRAY);
/// gl.vertex_pointer(2, gl::SHORT, 0, 0);
/// gl.draw_client_arrays(gl::TRIANGLES, 0, 3, memory);
/// assert_eq!(gl.batches()[0].corners(), 3);
/// ```
pub trait Memory {
    /// The `length` bytes at `address`, if they may be read.
    fn bytes(&self, address: usize, length: usize) -> Option<&[u8]>;
}

impl Memory for [u8] {
    fn bytes(&self, address: usize, length: usize) -> Option<&[u8]> {
        self.get(address..)?.get(..length)
    }
}

const PAST_THE_END: Fault = bad_operation("a vertex or an index lies past the end of an array");
const BAD_COUNT: Fault = bad_value("a first vertex or a count is 0 or more");

/// The bytes at `address` of a buffer's `store`, or with none, of `memory`.
fn locate<'a>(
    store: &'a Option<Ref<[u8]>>,
    memory: &'a (impl Memory + ?Sized),
    address: Option<usize>,
    length: Option<usize>,
) -> Checked<&'a [u8]> {
    let bytes = address.zip(length).and_then(|(address, length)| match store {
        Some(store) => Memory::bytes(&**store, address, length),
        None => memory.bytes(address, length).filter(|bytes| bytes.len() == length),
    });
    bytes.ok_or(PAST_THE_END)
}

/// The enabled arrays' buffers, held apart from the context so that it can change while they are read.
struct Enabled([Option<Pointer>; POSITIONS + 1]);

impl Enabled {
    fn of(client: &Client) -> Self {
        Self(std::array::from_fn(|array| {
            Some(&client.pointers[array]).filter(|it| it.enabled).cloned()
        }))
    }

    /// Hands `work` the positions, if they are enabled, and the other arrays. Their vertex 0 is `low`.
    fn lend(
        &self,
        (low, high): (usize, usize),
        memory: &(impl Memory + ?Sized),
        work: impl FnOnce(Option<Array>, [Option<Array>; Attribute::COUNT]) -> Checked,
    ) -> Checked {
        let mut stores = [const { None }; POSITIONS + 1];
        for (store, pointer) in stores.iter_mut().zip(&self.0) {
            *store = pointer
                .as_ref()
                .and_then(|it| it.buffer.as_ref())
                .map(Buffer::bytes)
                .transpose()?;
        }
        let mut arrays = [None; POSITIONS + 1];
        for (index, pointer) in self.0.iter().enumerate() {
            let Some(pointer @ Pointer { size, kind, .. }) = pointer else { continue };
            let (stride, last) = (pointer.stride(), size * width(*kind));
            let start = low.checked_mul(stride).map(|offset| pointer.address.wrapping_add(offset));
            let length = (high - low).checked_mul(stride).and_then(|it| it.checked_add(last));
            let normalized = index <= Attribute::Secondary.index();
            arrays[index] = match locate(&stores[index], memory, start, length) {
                Ok(bytes) => Some(Array { bytes, kind: *kind, size: *size, stride, normalized }),
                // Programs leave stale arrays enabled that nothing reads, and drivers let them.
                Err(_) if index != POSITIONS => None,
                Err(fault) => return Err(fault),
            };
        }
        let [attributes @ .., positions] = arrays;
        work(positions, attributes)
    }
}

/// Draws from the pointer calls. A position or an index that cannot be read is an `INVALID_OPERATION`,
/// and any other array that cannot be read counts as disabled.
impl Legacy {
    /// `glArrayElement`.
    pub fn array_element(&mut self, index: i32, memory: &(impl Memory + ?Sized)) {
        let given = usize::try_from(index).map_err(|_| BAD_COUNT).and_then(|index| {
            Enabled::of(&self.client).lend((index, index), memory, |positions, attributes| {
                self.give_element(positions.as_ref(), &attributes, 0);
                Ok(())
            })
        });
        given.unwrap_or_else(|fault| self.record_fault("array_element", fault));
    }

    /// `glDrawArrays`.
    pub fn draw_client_arrays(
        &mut self,
        mode: u32,
        first: i32,
        count: i32,
        memory: &(impl Memory + ?Sized),
    ) {
        self.array_call("draw_arrays", |this| {
            require(first >= 0 && count >= 0, BAD_COUNT)?;
            let (mode, first, count) = (Mode::new(mode)?, first as usize, count as usize);
            if !mode.draws(count) {
                return Ok(());
            }
            this.with_arrays((first, first + count - 1), memory, |this, arrays| {
                this.draw_run(mode, arrays, count, (0, count - 1), |at| at)
            })
        });
    }

    /// `glDrawElements`. The indices are in the bound `ELEMENT_ARRAY_BUFFER`, or else in `memory`.
    pub fn draw_client_elements(
        &mut self,
        mode: u32,
        count: i32,
        kind: u32,
        address: usize,
        memory: &(impl Memory + ?Sized),
    ) {
        self.array_call("draw_elements", |this| {
            let (mode, count) = (Mode::new(mode)?, usize::try_from(count).map_err(|_| BAD_COUNT)?);
            index_type(kind)?;
            if !mode.draws(count) {
                return Ok(());
            }
            let buffer = this.client.bound[1].clone();
            let store = buffer.as_ref().map(Buffer::bytes).transpose()?;
            let bytes = locate(&store, memory, Some(address), count.checked_mul(width(kind)))?;
            match kind {
                gl::UNSIGNED_BYTE => this.draw_indexed(mode, bytes, memory, |&it| it.into()),
                gl::UNSIGNED_SHORT => this.draw_indexed(mode, bytes.as_chunks().0, memory, |&it| {
                    u16::from_ne_bytes(it).into()
                }),
                _ => this.draw_indexed(mode, bytes.as_chunks().0, memory, |&it| {
                    u32::from_ne_bytes(it) as usize
                }),
            }
        });
    }

    /// `glDrawRangeElements`. Indices outside the range are drawn too.
    pub fn draw_range_elements(
        &mut self,
        mode: u32,
        [start, end]: [u32; 2],
        count: i32,
        kind: u32,
        address: usize,
        memory: &(impl Memory + ?Sized),
    ) {
        match require(start <= end, bad_value("the range ends before it starts")) {
            Ok(()) => self.draw_client_elements(mode, count, kind, address, memory),
            fault => self.array_call("draw_range_elements", |_| fault),
        }
    }

    /// `glMultiDrawArrays`. If any run is refused, none is drawn.
    pub fn multi_draw_arrays(
        &mut self,
        mode: u32,
        firsts: &[i32],
        counts: &[i32],
        memory: &(impl Memory + ?Sized),
    ) {
        match check_runs(mode, counts).and(require(firsts.iter().all(|&it| it >= 0), BAD_COUNT)) {
            Ok(()) if !counts.is_empty() => firsts
                .iter()
                .zip(counts)
                .for_each(|(&first, &count)| self.draw_client_arrays(mode, first, count, memory)),
            checked => self.array_call("multi_draw_arrays", |_| checked),
        }
    }

    /// `glMultiDrawElements`.
    pub fn multi_draw_elements(
        &mut self,
        mode: u32,
        counts: &[i32],
        kind: u32,
        addresses: &[usize],
        memory: &(impl Memory + ?Sized),
    ) {
        match check_runs(mode, counts).and(index_type(kind)) {
            Ok(()) if !counts.is_empty() => {
                counts.iter().zip(addresses).for_each(|(&count, &address)| {
                    self.draw_client_elements(mode, count, kind, address, memory)
                })
            }
            checked => self.array_call("multi_draw_elements", |_| checked),
        }
    }

    fn draw_indexed<I>(
        &mut self,
        mode: Mode,
        indices: &[I],
        memory: &(impl Memory + ?Sized),
        read: impl Fn(&I) -> usize,
    ) -> Checked {
        let (low, high) = super::bounds(indices.iter().map(&read));
        self.with_arrays((low, high), memory, |this, arrays| {
            this.draw_run(mode, arrays, indices.len(), (0, high - low), |at| {
                read(&indices[at]) - low
            })
        })
    }

    /// Without positions nothing is drawn.
    fn with_arrays(
        &mut self,
        range: (usize, usize),
        memory: &(impl Memory + ?Sized),
        work: impl FnOnce(&mut Self, &Arrays) -> Checked,
    ) -> Checked {
        Enabled::of(&self.client).lend(range, memory, |positions, attributes| {
            positions.map_or(Ok(()), |positions| {
                work(self, &Arrays { positions, attributes, units: Ok(()) })
            })
        })
    }
}

fn index_type(kind: u32) -> Checked {
    let known = matches!(kind, gl::UNSIGNED_BYTE | gl::UNSIGNED_SHORT | gl::UNSIGNED_INT);
    require(known, bad_enum("indices are UNSIGNED_BYTE, UNSIGNED_SHORT or UNSIGNED_INT"))
}

fn check_runs(mode: u32, counts: &[i32]) -> Checked {
    Mode::new(mode).and(require(counts.iter().all(|&count| count >= 0), BAD_COUNT))
}
