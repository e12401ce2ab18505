//! The state that `push_attrib` can save, and the switches of `enable`.

use glam::Vec4;

use super::blend::ColorBuffer;
use super::error::{Checked, bad_enum};
use super::eval::Grids;
use super::fog::FogState;
use super::hint::Hints;
use super::lighting::LightingState;
use super::pixel::PixelState;
use super::raster::{DepthBuffer, Viewport};
use super::rasterization::{Lines, Points, Polygon};
use super::stencil::StencilBuffer;
use super::texture::unit::Unit;
use super::vertices::Corner;
use super::{Legacy, gl};
use crate::backend::Rect;
use crate::pipeline::{MAX_CLIP_PLANES, MAX_LIGHTS, MAX_UNITS};

/// The switches that belong to no unit: the first enum, how many there are, and the attribute group
/// that saves them besides `ENABLE_BIT`.
const RUNS: &[(u32, usize, u32)] = &[
    (gl::ALPHA_TEST, 1, gl::COLOR_BUFFER_BIT),
    (gl::AUTO_NORMAL, 1, gl::EVAL_BIT),
    (gl::BLEND, 1, gl::COLOR_BUFFER_BIT),
    (gl::CLIP_PLANE0, MAX_CLIP_PLANES, gl::TRANSFORM_BIT),
    (gl::COLOR_LOGIC_OP, 1, gl::COLOR_BUFFER_BIT),
    (gl::COLOR_MATERIAL, 1, gl::LIGHTING_BIT),
    (gl::COLOR_SUM, 1, gl::FOG_BIT),
    (gl::CULL_FACE, 1, gl::POLYGON_BIT),
    (gl::DEPTH_TEST, 1, gl::DEPTH_BUFFER_BIT),
    (gl::DITHER, 1, gl::COLOR_BUFFER_BIT),
    (gl::FOG, 1, gl::FOG_BIT),
    (gl::INDEX_LOGIC_OP, 1, gl::COLOR_BUFFER_BIT),
    (gl::LIGHT0, MAX_LIGHTS, gl::LIGHTING_BIT),
    (gl::LIGHTING, 1, gl::LIGHTING_BIT),
    (gl::LINE_SMOOTH, 1, gl::LINE_BIT),
    (gl::LINE_STIPPLE, 1, gl::LINE_BIT),
    (gl::MAP1_COLOR_4, 9, gl::EVAL_BIT),
    (gl::MAP2_COLOR_4, 9, gl::EVAL_BIT),
    // This one and the three that follow it, of coverage.
    (gl::MULTISAMPLE, 4, gl::MULTISAMPLE_BIT),
    (gl::NORMALIZE, 1, gl::TRANSFORM_BIT),
    (gl::POINT_SMOOTH, 1, gl::POINT_BIT),
    (gl::POINT_SPRITE, 1, gl::POINT_BIT),
    (gl::POLYGON_OFFSET_FILL, 1, gl::POLYGON_BIT),
    (gl::POLYGON_OFFSET_LINE, 1, gl::POLYGON_BIT),
    (gl::POLYGON_OFFSET_POINT, 1, gl::POLYGON_BIT),
    (gl::POLYGON_SMOOTH, 1, gl::POLYGON_BIT),
    (gl::POLYGON_STIPPLE, 1, gl::POLYGON_BIT),
    (gl::RESCALE_NORMAL, 1, gl::TRANSFORM_BIT),
    (gl::SCISSOR_TEST, 1, gl::SCISSOR_BIT),
    (gl::STENCIL_TEST, 1, gl::STENCIL_BUFFER_BIT),
];

/// Each enum's place in [`State::switches`], or 255. A draw asks for dozens, so this is no search.
static PLACES: [u8; gl::POINT_SPRITE as usize + 1] = {
    let (mut places, mut run, mut place) = ([u8::MAX; _], 0, 0);
    while run < RUNS.len() {
        let mut offset = 0;
        while offset < RUNS[run].1 {
            places[RUNS[run].0 as usize + offset] = place;
            (offset, place) = (offset + 1, place + 1);
        }
        run += 1;
    }
    assert!(place as usize == SWITCHES);
    places
};

const SWITCHES: usize = 61;

#[inline]
fn place(name: u32) -> Option<usize> {
    PLACES.get(name as usize).map(|&place| place.into()).filter(|&place| place < SWITCHES)
}

/// The group of each of [`State::switches`].
pub(super) fn groups() -> impl Iterator<Item = u32> {
    RUNS.iter().flat_map(|&(_, count, group)| std::iter::repeat_n(group, count))
}

#[derive(Clone)]
pub(super) struct State {
    pub(super) switches: [bool; SWITCHES],
    /// The values that the next vertex takes.
    pub(super) current: Corner,
    pub(super) index: f32,
    pub(super) lighting: LightingState,
    pub(super) fog: FogState,
    pub(super) units: [Unit; MAX_UNITS],
    pub(super) active: usize,
    pub(super) matrix_mode: u32,
    /// In eye space.
    pub(super) clip_planes: [Vec4; MAX_CLIP_PLANES],
    pub(super) color: ColorBuffer,
    pub(super) depth: DepthBuffer,
    pub(super) stencil: StencilBuffer,
    pub(super) points: Points,
    pub(super) lines: Lines,
    pub(super) polygon: Polygon,
    /// The value of `sample_coverage`, and whether it is inverted.
    pub(super) coverage: (f32, bool),
    pub(super) grids: Grids,
    pub(super) hints: Hints,
    pub(super) list_base: u32,
    pub(super) viewport: Viewport,
    pub(super) scissor: Rect,
    pub(super) pixel: PixelState,
    /// The polygon stipple: the bottom row first, and the leftmost pixel in the highest bit.
    pub(super) stipple: [u32; 32],
}

impl State {
    pub(super) fn new(window: Rect) -> Self {
        let is_on = |index: usize| [gl::DITHER, gl::MULTISAMPLE].map(place).contains(&Some(index));
        Self {
            switches: std::array::from_fn(is_on),
            current: Corner::default(),
            index: 1.0,
            lighting: LightingState::default(),
            fog: FogState::default(),
            units: [Unit::default(); MAX_UNITS],
            active: 0,
            matrix_mode: gl::MODELVIEW,
            clip_planes: [Vec4::ZERO; MAX_CLIP_PLANES],
            color: ColorBuffer::default(),
            depth: DepthBuffer::default(),
            stencil: StencilBuffer::default(),
            points: Points::default(),
            lines: Lines::default(),
            polygon: Polygon::default(),
            coverage: (1.0, false),
            grids: Grids::default(),
            hints: Hints::default(),
            list_base: 0,
            viewport: Viewport { rect: window, depth_range: [0.0, 1.0] },
            scissor: window,
            pixel: PixelState::default(),
            stipple: [u32::MAX; 32],
        }
    }

    /// Whether a switch that belongs to no unit is on.
    #[inline]
    pub(super) fn on(&self, name: u32) -> bool {
        place(name).is_some_and(|index| self.switches[index])
    }

    /// The active unit.
    pub(super) fn unit(&mut self) -> &mut Unit {
        &mut self.units[self.active]
    }

    pub(super) fn switch(&mut self, name: u32) -> Checked<&mut bool> {
        match place(name) {
            Some(index) => Ok(&mut self.switches[index]),
            None => self.unit().switch(name).ok_or(bad_enum("there is no such capability")),
        }
    }
}

/// Switches.
impl Legacy {
    /// `glEnable`. Texture targets and texgen are switched on the active unit.
    pub fn enable(&mut self, capability: u32) {
        self.switch("enable", capability, true);
    }

    /// `glDisable`.
    pub fn disable(&mut self, capability: u32) {
        self.switch("disable", capability, false);
    }

    /// `glIsEnabled`.
    pub fn is_enabled(&mut self, capability: u32) -> bool {
        let is_on = |this: &mut Self| match this.client.switch(capability) {
            Some(on) => Ok(*on),
            None => this.state.switch(capability).copied(),
        };
        self.outside("is_enabled", is_on) == Some(true)
    }

    fn switch(&mut self, call: &'static str, capability: u32, on: bool) {
        self.listed(call, move |this| {
            match this.state.switch(capability) {
                Ok(switch) => this.changed |= std::mem::replace(switch, on) != on,
                // Drivers take arrays here too, and programs rely on it.
                Err(fault) => *this.client.switch(capability).ok_or(fault)? = on,
            }
            this.state.track_color();
            Ok(())
        });
    }

    /// Runs a call that sets one value.
    pub(super) fn store<T: Copy + 'static>(
        &mut self,
        call: &'static str,
        value: Checked<T>,
        slot: fn(&mut State) -> &mut T,
    ) {
        self.set(call, move |this| value.map(|value| *slot(&mut this.state) = value));
    }
}
