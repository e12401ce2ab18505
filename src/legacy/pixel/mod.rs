//! Rectangles of pixels, on their way in and out: sections 3.6, 3.7 and 4.3.

mod accum;
mod bitmap;
mod draw;
mod layout;
mod pack;
mod painter;
mod patches;
mod position;
mod read;
mod store;
mod tiles;
mod transfer;
mod unpack;

use std::cell::RefCell;
use std::rc::Rc;

use glam::{Vec2, Vec4};

pub(super) use layout::{Content, Layout};

pub(super) use pack::Packer;

pub(super) use read::{Source, overlap};
pub(super) use store::Storage;
pub(super) use transfer::Transfer;
pub(super) use unpack::Pixels;

use super::answer::{Answer, color, one};
use super::error::{Checked, Fault};
use super::vertices::Corner;
use super::{Legacy, gl};

/// What `push_attrib` can save.
#[derive(Clone)]
pub(super) struct PixelState {
    raster: position::RasterPos,

    zoom: Vec2,
    accum_clear: Vec4,
    /// Shared with the copies that wait for the flush.
    transfer: Rc<Transfer>,
    /// Until one is chosen, reads come from wherever the host's do.
    read_buffer: Option<u32>,
}

impl Default for PixelState {
    fn default() -> Self {
        Self {
            raster: Default::default(),

            zoom: Vec2::ONE,
            accum_clear: Vec4::ZERO,
            transfer: Default::default(),
            read_buffer: None,
        }
    }
}

impl PixelState {
    /// Takes from `saved` the groups that `mask` names.
    pub(super) fn restore(&mut self, saved: &Self, mask: u32) {
        if mask & gl::PIXEL_MODE_BIT != 0 {
            if !Rc::ptr_eq(&self.transfer, &saved.transfer) {
                self.transfer = Rc::new(saved.transfer.with_maps_of(&self.transfer));
            }
            (self.zoom, self.read_buffer) = (saved.zoom, saved.read_buffer);
        }
        if mask & gl::CURRENT_BIT != 0 {
            self.raster = saved.raster;
        }

        if mask & gl::ACCUM_BUFFER_BIT != 0 {
            self.accum_clear = saved.accum_clear;
        }
    }
}

/// What `push_attrib` does not save.
#[derive(Default)]
pub(super) struct Unstacked {
    storage: Storage,
    /// Shared with the operations on it that wait for the flush.
    accumulation: Rc<RefCell<accum::Accumulation>>,
    /// Room for a bitmap's corners, kept so that text allocates nothing.
    corners: Vec<Corner>,
    depth_program: tiles::DepthProgram,
}

impl Unstacked {
    pub(super) fn storage(&mut self) -> &mut Storage {
        &mut self.storage
    }
}

const NO_ROOM: Fault = Fault(gl::OUT_OF_MEMORY, "there is no room for so large an image");

/// `length` zeros, or GL's error if there is no room for them.
pub(super) fn zeroed<T: Clone + Default>(length: usize) -> Checked<Vec<T>> {
    /// A system may promise more than it has, and end the program when that is written to.
    const MOST_BYTES: usize = 1 << 30;
    let mut values = Vec::new();
    if length > MOST_BYTES / size_of::<T>() || values.try_reserve_exact(length).is_err() {
        return Err(NO_ROOM);
    }
    values.resize(length, T::default());
    Ok(values)
}

/// The nearest of 256 levels from 0 to 1.
fn to_byte(value: f32) -> u8 {
    (value * 255.0 + 0.5) as u8
}

impl Legacy {
    /// The answer to `glGet`, if `name` is of pixels, the raster position or the accumulation buffer.
    pub(super) fn pixel_answer(&mut self, name: u32) -> Option<Answer> {
        let pixel = &self.state.pixel;
        Some(match name {
            gl::ZOOM_X => one(pixel.zoom.x),
            gl::ZOOM_Y => one(pixel.zoom.y),
            gl::ACCUM_CLEAR_VALUE => color(pixel.accum_clear),
            gl::READ_BUFFER => one(self.read_buffer_name()),
            _ => match self.pixels.storage.slot(name) {
                Some(value) => one(*value),
                None => (pixel.transfer.answer(name))
                    .or_else(|| pixel.raster.answer(name, self.state.active))?,
            },
        })
    }
}
