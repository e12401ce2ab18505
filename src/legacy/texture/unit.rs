//! A texture unit, and the stage that it gives a pipeline.

use glam::Vec4;

use super::TARGETS;
use super::env::TexEnv;
use super::generator::Generator;
use super::parameter::MAX_LOD_BIAS;
use super::snapshot::Snapshot;
use crate::backend::Feature;
use crate::backend::gl::Named;
use crate::legacy::error::{Checked, nth};
use crate::legacy::{Legacy, gl};
use crate::pipeline::{Combine, Coords, Env, MAX_UNITS, Stage, Target};

/// One texture unit. Arrays by target are in the order of [`TARGETS`].
#[derive(Clone, Copy)]
pub(in crate::legacy) struct Unit {
    pub(in crate::legacy) enabled: [bool; 4],
    pub(in crate::legacy) bound: [u32; 4],
    pub(in crate::legacy) env: TexEnv,
    pub(super) lod_bias: f32,
    /// Whether s, t, r and q are generated, and how.
    pub(in crate::legacy) generated: [bool; 4],
    pub(in crate::legacy) generators: [Generator; 4],
    /// Whether a point sprite has coordinates of its own here.
    pub(in crate::legacy) coord_replace: bool,
}

impl Default for Unit {
    fn default() -> Self {
        Self {
            enabled: [false; 4],
            bound: [0; 4],
            env: TexEnv::default(),
            lod_bias: 0.0,
            generated: [false; 4],
            generators: [Vec4::X, Vec4::Y, Vec4::ZERO, Vec4::ZERO].map(Generator::new),
            coord_replace: false,
        }
    }
}

impl Unit {
    pub(in crate::legacy) fn switch(&mut self, name: u32) -> Option<&mut bool> {
        match TARGETS.iter().position(|target| target.gl() == name) {
            Some(target) => Some(&mut self.enabled[target]),
            None => nth(name, gl::TEXTURE_GEN_S, 4).map(|index| &mut self.generated[index]),
        }
    }

    /// The enabled target of the highest priority, and the name bound to it.
    pub(in crate::legacy) fn texture(&self) -> Option<(Target, u32)> {
        let by_priority = [Target::Cube, Target::D3, Target::D2, Target::D1];
        let target = by_priority.into_iter().find(|&target| self.enabled[target as usize])?;
        Some((target, self.bound[target as usize]))
    }
}

impl Legacy {
    /// Where a unit reads its texture.
    pub(in crate::legacy) fn unit_coords(&self, index: usize) -> Coords {
        let unit = &self.state.units[index];
        let texgen =
            std::array::from_fn(|i| unit.generated[i].then(|| unit.generators[i].resolve()));
        Coords { set: index as u8, texgen, matrix: self.matrices.texture[index].top }
    }

    /// Fills the empty `stages`, and gives each its texture. A stage's coordinate set is its unit's number.
    pub(in crate::legacy) fn find_stages(
        &mut self,
        stages: &mut [Option<Stage>; MAX_UNITS],
        bound: &mut [Option<Snapshot>; MAX_UNITS],
    ) -> Checked {
        // A unit with no complete, enabled texture has no stage, and the later stages move up.
        let (mut stage_of, mut count) = ([None; MAX_UNITS], 0);
        for (unit, stage) in self.state.units.iter().zip(&mut stage_of) {
            let Some((target, name)) = unit.texture() else { continue };
            let Some(texture) = self.textures.get(target, name).snapshot() else { continue };
            (bound[count], *stage) = (Some(texture), Some(count as u8));
            count += 1;
        }
        let running = self.state.units.iter().enumerate().filter(|it| stage_of[it.0].is_some());
        for ((index, unit), (stage, texture)) in running.zip(stages.iter_mut().zip(bound)) {
            let Some(texture) = texture else { break };
            let mut env = unit.env.resolve(|other| stage_of[usize::from(other)].unwrap_or(0));
            // Section 3.8.13. Other stages can still read this one's texture.
            if matches!(env, Env::Combine(_))
                && unit.env.crossbar().any(|it| stage_of[it].is_none())
            {
                env = Combine::new(Combine::keep(), Combine::keep()).into();
            }
            let mut lod_bias = unit.lod_bias.clamp(-MAX_LOD_BIAS, MAX_LOD_BIAS);
            if lod_bias != 0.0 && self.caps().is_some_and(|caps| !caps.has(Feature::LodBias)) {
                (lod_bias, texture.lacks_bias) = (0.0, true);
            }
            let coords = self.unit_coords(index);
            let (constant, target, format) = (unit.env.color, texture.target, texture.format);
            *stage = Some(Stage { env, constant, target, format, coords, lod_bias });
        }
        Ok(())
    }
}
