//! `glFog`: section 3.10.

use glam::Vec4;

use super::answer::{Answer, color, one};
use super::error::{UNKNOWN_NAME, bad_value, require};
use super::{Legacy, Param, gl};
use crate::pipeline::{Fog, FogMode, FogSource};

#[derive(Clone, Copy)]
pub(super) struct FogState {
    mode: u32,
    density: f32,
    start: f32,
    end: f32,
    color: Vec4,
    source: u32,
    distance: u32,
    index: f32,
}

impl Default for FogState {
    fn default() -> Self {
        Self {
            mode: gl::EXP,
            density: 1.0,
            start: 0.0,
            end: 1.0,
            color: Vec4::ZERO,
            source: gl::FRAGMENT_DEPTH,
            distance: gl::EYE_PLANE_ABSOLUTE_NV,
            index: 0.0,
        }
    }
}

impl FogState {
    pub(super) fn resolve(&self) -> Fog {
        /// GL accepts any ends, and a pipeline needs a finite distance between them.
        const FARTHEST: f32 = 1e30;
        let [start, end] = [self.start, self.end]
            .map(|it| if it.is_nan() { 0.0 } else { it.clamp(-FARTHEST, FARTHEST) });
        let density = self.density;
        let mode = match self.mode {
            gl::EXP => FogMode::Exp { density },
            gl::EXP2 => FogMode::Exp2 { density },
            // GL accepts this, and its formula divides by 0. The limit is a wall of fog.
            _ if start == end => FogMode::Linear { start: end - end.abs().max(1.0) * 1e-4, end },
            _ => FogMode::Linear { start, end },
        };
        let source = match (self.source, self.distance) {
            (gl::FOG_COORD, _) => FogSource::Coordinate,
            (_, gl::EYE_RADIAL_NV) => FogSource::Radial,
            _ => FogSource::Plane,
        };
        Fog { source, ..Fog::new(mode, self.color.truncate()) }
    }

    pub(super) fn answer(&self, name: u32) -> Option<Answer> {
        Some(match name {
            gl::FOG_MODE => one(self.mode),
            gl::FOG_DENSITY => one(self.density),
            gl::FOG_START => one(self.start),
            gl::FOG_END => one(self.end),
            gl::FOG_COLOR => color(self.color),
            gl::FOG_INDEX => one(self.index),
            gl::FOG_COORD_SRC => one(self.source),
            gl::FOG_DISTANCE_MODE_NV => one(self.distance),
            _ => return None,
        })
    }
}

/// Fog.
impl Legacy {
    /// `glFog`, with `NV_fog_distance`.
    pub fn fog(&mut self, name: u32, value: impl Into<Param>) {
        let value = value.into();
        self.set("fog", move |this| {
            let fog = &mut this.state.fog;
            match name {
                gl::FOG_MODE => {
                    let modes = [gl::LINEAR, gl::EXP, gl::EXP2];
                    fog.mode = value.one_of(&modes, "the mode is LINEAR, EXP or EXP2")?;
                }
                gl::FOG_DENSITY => {
                    require(value.float()? >= 0.0, bad_value("the density is 0 or more"))?;
                    fog.density = value.float()?;
                }
                gl::FOG_START => fog.start = value.float()?,
                gl::FOG_END => fog.end = value.float()?,
                gl::FOG_COLOR => fog.color = value.vector()?.saturate(),
                gl::FOG_INDEX => fog.index = value.float()?,
                gl::FOG_COORD_SRC => {
                    fog.source = value.one_of(
                        &[gl::FRAGMENT_DEPTH, gl::FOG_COORD],
                        "the source is FRAGMENT_DEPTH or FOG_COORD",
                    )?;
                }
                gl::FOG_DISTANCE_MODE_NV => {
                    let modes = [gl::EYE_PLANE_ABSOLUTE_NV, gl::EYE_PLANE, gl::EYE_RADIAL_NV];
                    fog.distance = value.one_of(&modes, "there is no such distance")?;
                }
                _ => return Err(UNKNOWN_NAME),
            }
            Ok(())
        });
    }
}
