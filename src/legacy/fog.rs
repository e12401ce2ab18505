//! `glFog`: section 3.10.

use glam::Vec4;

use super::error::{UNKNOWN_NAME, bad_value, require};
use super::{Legacy, Param, gl};
use crate::pipeline::{Fog, FogMode};

#[derive(Clone, Copy)]
pub(super) struct FogState {
    pub(super) mode: u32,
    pub(super) density: f32,
    pub(super) start: f32,
    pub(super) end: f32,
    pub(super) color: Vec4,
}

impl Default for FogState {
    fn default() -> Self {
        Self { mode: gl::EXP, density: 1.0, start: 0.0, end: 1.0, color: Vec4::ZERO }
    }
}

impl FogState {
    pub(super) fn resolve(&self) -> Fog {
        let Self { density, start, end, .. } = *self;
        let mode = match self.mode {
            gl::EXP => FogMode::Exp { density },
            gl::EXP2 => FogMode::Exp2 { density },
            // GL accepts this, and its formula divides by 0. The limit is a wall of fog.
            _ if start == end => FogMode::Linear { start: end - end.abs().max(1.0) * 1e-4, end },
            _ => FogMode::Linear { start, end },
        };
        Fog::new(mode, self.color.truncate())
    }
}

/// Fog.
impl Legacy {
    /// `glFog`: `FOG_MODE`, `FOG_DENSITY`, `FOG_START`, `FOG_END` or `FOG_COLOR`.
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
                _ => return Err(UNKNOWN_NAME),
            }
            Ok(())
        });
    }
}
