//! The state that `push_attrib` can save, and the switches of `enable`.

use glam::{Vec3, Vec4};

use super::error::{Checked, bad_enum, nth};
use super::fog::FogState;
use super::lighting::LightingState;
use super::pixel::PixelState;
use super::raster::{ColorBuffer, DepthBuffer, Polygon, Viewport};
use super::texture::unit::Unit;
use super::vertices::Corner;
use super::{Legacy, gl};
use crate::backend::Rect;
use crate::pipeline::{MAX_CLIP_PLANES, MAX_LIGHTS, MAX_UNITS};

/// The switches that the pipeline follows: the first enum, how many there are, and the attribute
/// group that saves them besides `ENABLE_BIT`.
const EMULATED: [(u32, usize, u32); 13] = [
    (gl::ALPHA_TEST, 1, gl::COLOR_BUFFER_BIT),
    (gl::BLEND, 1, gl::COLOR_BUFFER_BIT),
    (gl::CLIP_PLANE0, MAX_CLIP_PLANES, gl::TRANSFORM_BIT),
    (gl::COLOR_MATERIAL, 1, gl::LIGHTING_BIT),
    (gl::CULL_FACE, 1, gl::POLYGON_BIT),
    (gl::DEPTH_TEST, 1, gl::DEPTH_BUFFER_BIT),
    (gl::FOG, 1, gl::FOG_BIT),
    (gl::LIGHT0, MAX_LIGHTS, gl::LIGHTING_BIT),
    (gl::LIGHTING, 1, gl::LIGHTING_BIT),
    (gl::NORMALIZE, 1, gl::TRANSFORM_BIT),
    (gl::POLYGON_OFFSET_FILL, 1, gl::POLYGON_BIT),
    (gl::RESCALE_NORMAL, 1, gl::TRANSFORM_BIT),
    (gl::SCISSOR_TEST, 1, gl::SCISSOR_BIT),
];

/// The switches that are remembered and do nothing, with their names and groups.
pub(super) const IGNORED: [(u32, &str, u32); 11] = [
    (gl::COLOR_LOGIC_OP, "COLOR_LOGIC_OP", gl::COLOR_BUFFER_BIT),
    (gl::DITHER, "DITHER", gl::COLOR_BUFFER_BIT),
    (gl::LINE_SMOOTH, "LINE_SMOOTH", gl::LINE_BIT),
    (gl::LINE_STIPPLE, "LINE_STIPPLE", gl::LINE_BIT),
    (gl::MULTISAMPLE, "MULTISAMPLE", gl::MULTISAMPLE_BIT),
    (gl::POINT_SMOOTH, "POINT_SMOOTH", gl::POINT_BIT),
    (gl::POLYGON_OFFSET_LINE, "POLYGON_OFFSET_LINE", gl::POLYGON_BIT),
    (gl::POLYGON_OFFSET_POINT, "POLYGON_OFFSET_POINT", gl::POLYGON_BIT),
    (gl::POLYGON_SMOOTH, "POLYGON_SMOOTH", gl::POLYGON_BIT),
    (gl::POLYGON_STIPPLE, "POLYGON_STIPPLE", gl::POLYGON_BIT),
    (gl::STENCIL_TEST, "STENCIL_TEST", gl::STENCIL_BUFFER_BIT),
];

/// The switches that GL starts with on.
pub(super) const ON_AT_FIRST: [u32; 2] = [gl::DITHER, gl::MULTISAMPLE];

/// Every switch that belongs to no unit, with its group, in the order of [`State::switches`].
pub(super) fn switches() -> impl Iterator<Item = (u32, u32)> {
    let run = |(first, count, group)| (first..first + count as u32).map(move |name| (name, group));
    EMULATED.into_iter().flat_map(run).chain(IGNORED.map(|(name, _, group)| (name, group)))
}

const SWITCHES: usize = EMULATED.len() + MAX_CLIP_PLANES - 1 + MAX_LIGHTS - 1 + IGNORED.len();

fn switch_index(name: u32) -> Option<usize> {
    let mut start = 0;
    for &(first, count, _) in &EMULATED {
        if let Some(offset) = nth(name, first, count) {
            return Some(start + offset);
        }
        start += count;
    }
    IGNORED.iter().position(|switch| switch.0 == name).map(|offset| start + offset)
}

#[derive(Clone)]
pub(super) struct State {
    pub(super) switches: [bool; SWITCHES],
    /// The values that the next vertex takes.
    pub(super) current: Corner,
    pub(super) lighting: LightingState,
    pub(super) fog: FogState,
    pub(super) units: [Unit; MAX_UNITS],
    pub(super) active: usize,
    pub(super) matrix_mode: u32,
    /// In eye space.
    pub(super) clip_planes: [Vec4; MAX_CLIP_PLANES],
    pub(super) color: ColorBuffer,
    pub(super) depth: DepthBuffer,
    pub(super) polygon: Polygon,
    pub(super) viewport: Viewport,
    pub(super) scissor: Rect,
    pub(super) pixel: PixelState,
    /// The polygon stipple: the bottom row first, and the leftmost pixel in the highest bit.
    pub(super) stipple: [u32; 32],
}

impl State {
    pub(super) fn new(window: Rect) -> Self {
        let mut on = switches().map(|(name, _)| ON_AT_FIRST.contains(&name));
        Self {
            switches: std::array::from_fn(|_| on.next() == Some(true)),
            current: Corner {
                position: Vec4::W,
                normal: Vec3::Z,
                color: Vec4::ONE,
                coords: [Vec4::W; MAX_UNITS],
            },
            lighting: LightingState::default(),
            fog: FogState::default(),
            units: [Unit::default(); MAX_UNITS],
            active: 0,
            matrix_mode: gl::MODELVIEW,
            clip_planes: [Vec4::ZERO; MAX_CLIP_PLANES],
            color: ColorBuffer::default(),
            depth: DepthBuffer::default(),
            polygon: Polygon::default(),
            viewport: Viewport { rect: window, depth_range: [0.0, 1.0] },
            scissor: window,
            pixel: PixelState::default(),
            stipple: [u32::MAX; 32],
        }
    }

    /// Whether a switch that belongs to no unit is on.
    pub(super) fn on(&self, name: u32) -> bool {
        switch_index(name).is_some_and(|index| self.switches[index])
    }

    /// The active unit.
    pub(super) fn unit(&mut self) -> &mut Unit {
        &mut self.units[self.active]
    }

    pub(super) fn switch(&mut self, name: u32) -> Checked<&mut bool> {
        match switch_index(name) {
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
        self.outside("is_enabled", |this| this.state.switch(capability).copied()) == Some(true)
    }

    fn switch(&mut self, call: &'static str, capability: u32, on: bool) {
        self.set(call, move |this| {
            *this.state.switch(capability)? = on;
            this.state.track_color();
            Ok(())
        });
    }
}
