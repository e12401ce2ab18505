//! What is done to pixels between memory and GL: sections 3.6.3 and 3.6.5.

use std::rc::Rc;

use glam::Vec4;

use crate::legacy::answer::{Answer, count, one, table};
use crate::legacy::error::{Checked, UNKNOWN_NAME, bad_enum, bad_value, nth, require};
use crate::legacy::{Legacy, Param, gl};

const MAX_MAP_SIZE: usize = 256;

/// Places among the maps, which are in the order of their enums. The first two give indices, and
/// the first six are looked up by an index.
const S_TO_S: usize = 1;
const I_TO_R: usize = 2;
const R_TO_R: usize = 6;
const MAPS: usize = 10;

/// The names of the scales of red, green, blue, alpha and depth. Each bias follows its scale.
const SCALES: [u32; 5] =
    [gl::RED_SCALE, gl::GREEN_SCALE, gl::BLUE_SCALE, gl::ALPHA_SCALE, gl::DEPTH_SCALE];

/// The transfer modes and the pixel maps.
#[derive(Clone)]
pub(in crate::legacy) struct Transfer {
    scales: [f32; 5],
    biases: [f32; 5],
    index_shift: i32,
    index_offset: i32,
    maps_color: bool,
    maps_stencil: bool,
    maps: [Rc<[f32]>; MAPS],
}

impl Default for Transfer {
    fn default() -> Self {
        Self {
            scales: [1.0; 5],
            biases: [0.0; 5],
            index_shift: 0,
            index_offset: 0,
            maps_color: false,
            maps_stencil: false,
            maps: std::array::repeat(Rc::from([0.0])),
        }
    }
}

impl Transfer {
    /// Whether colours and depths pass unchanged.
    pub(in crate::legacy) fn is_identity(&self) -> bool {
        self.keeps_colors() && (self.scales[4], self.biases[4]) == (1.0, 0.0)
    }

    pub(super) fn keeps_colors(&self) -> bool {
        !self.maps_color && self.scales[..4] == [1.0; 4] && self.biases[..4] == [0.0; 4]
    }

    /// No attribute group has the maps.
    pub(super) fn with_maps_of(&self, other: &Self) -> Self {
        Self { maps: other.maps.clone(), ..*self }
    }

    #[inline]
    pub(super) fn color(&self, color: Vec4) -> Vec4 {
        let color =
            (color * Vec4::from_slice(&self.scales) + Vec4::from_slice(&self.biases)).saturate();
        if !self.maps_color {
            return color;
        }
        Vec4::from_array(std::array::from_fn(|channel| {
            let map = &self.maps[R_TO_R + channel];
            map[(color[channel] * (map.len() - 1) as f32).round() as usize]
        }))
    }

    pub(super) fn indexed_color(&self, index: f64) -> Vec4 {
        let index = self.shifted(index);
        Vec4::from_array(std::array::from_fn(|channel| self.look_up(I_TO_R + channel, index)))
    }

    pub(super) fn depth(&self, depth: f32) -> f32 {
        let depth = depth * self.scales[4] + self.biases[4];
        if depth > 0.0 { depth.min(1.0) } else { 0.0 }
    }

    pub(super) fn stencil(&self, index: f64) -> i64 {
        let index = self.shifted(index);
        if self.maps_stencil { self.look_up(S_TO_S, index) as i64 } else { index }
    }

    fn shifted(&self, index: f64) -> i64 {
        // An index has 32 bits, so a longer shift leaves none of them.
        let shifted = (index * 2f64.powi(self.index_shift.clamp(-32, 32))).floor() as i128;
        (shifted as i64).wrapping_add(self.index_offset.into())
    }

    fn look_up(&self, map: usize, index: i64) -> f32 {
        self.maps[map][index as usize & (self.maps[map].len() - 1)]
    }

    fn set(&mut self, name: u32, value: f32) -> Checked {
        match name {
            gl::MAP_COLOR => self.maps_color = value != 0.0,
            gl::MAP_STENCIL => self.maps_stencil = value != 0.0,
            gl::INDEX_SHIFT => self.index_shift = value.round() as i32,
            gl::INDEX_OFFSET => self.index_offset = value.round() as i32,
            _ => match scale_or_bias(name).ok_or(UNKNOWN_NAME)? {
                (channel, 0) => self.scales[channel] = value,
                (channel, _) => self.biases[channel] = value,
            },
        }
        Ok(())
    }

    pub(super) fn answer(&self, name: u32) -> Option<Answer> {
        Some(match name {
            gl::MAP_COLOR => one(self.maps_color),
            gl::MAP_STENCIL => one(self.maps_stencil),
            gl::INDEX_SHIFT => one(self.index_shift),
            gl::INDEX_OFFSET => one(self.index_offset),
            gl::MAX_PIXEL_MAP_TABLE => count(MAX_MAP_SIZE),
            _ => match scale_or_bias(name) {
                Some((channel, which)) => one([self.scales, self.biases][which][channel]),
                None => count(self.maps[nth(name, gl::PIXEL_MAP_I_TO_I_SIZE, MAPS)?].len()),
            },
        })
    }
}

/// The channel, and then 0 for its scale or 1 for its bias.
fn scale_or_bias(name: u32) -> Option<(usize, usize)> {
    SCALES.iter().enumerate().find_map(|(channel, &scale)| Some((channel, nth(name, scale, 2)?)))
}

fn map_named(name: u32) -> Checked<usize> {
    nth(name, gl::PIXEL_MAP_I_TO_I, MAPS).ok_or(bad_enum("there is no such pixel map"))
}

/// Pixel transfer.
impl Legacy {
    /// `glPixelTransfer`.
    pub fn pixel_transfer(&mut self, name: u32, value: impl Into<Param>) {
        let value = value.into();
        self.listed("pixel_transfer", move |this| {
            Rc::make_mut(&mut this.state.pixel.transfer).set(name, value.float()?)
        });
    }

    /// `glPixelMapfv`. A map has from 1 to 256 values, and a power of two if an index looks it up.
    pub fn pixel_map(&mut self, map: u32, values: &[f32]) {
        let values = values[..values.len().min(MAX_MAP_SIZE + 1)].to_vec();
        self.listed("pixel_map", move |this| {
            let (map, size) = (map_named(map)?, values.len());
            let fits = (1..=MAX_MAP_SIZE).contains(&size);
            require(fits, bad_value("a pixel map has from 1 to 256 values"))?;
            let fits = map >= R_TO_R || size.is_power_of_two();
            require(fits, bad_value("the size of a map of indices is a power of two"))?;
            let kept = |&value: &f32| match map {
                S_TO_S => value.round(),
                I_TO_R.. => value.clamp(0.0, 1.0),
                _ => value,
            };
            Rc::make_mut(&mut this.state.pixel.transfer).maps[map] =
                values.iter().map(kept).collect();
            Ok(())
        });
    }

    /// `glGetPixelMap`.
    pub fn query_pixel_map(&mut self, map: u32) -> Answer {
        self.ask("query_pixel_map", |this| {
            let map = map_named(map)?;
            let values = table(this.transfer().maps[map].iter().copied());
            Ok(if map >= I_TO_R { values.normalized() } else { values })
        })
    }

    pub(in crate::legacy) fn transfer(&self) -> &Rc<Transfer> {
        &self.state.pixel.transfer
    }
}
