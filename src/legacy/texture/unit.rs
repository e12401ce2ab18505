//! A texture unit, and the stage that it gives a pipeline.

use glam::Vec4;

use super::TARGETS;
use super::env::TexEnv;
use super::generator::Generator;
use super::snapshot::Snapshot;
use crate::backend::gl::Named;
use crate::legacy::error::{Checked, bad_operation, nth, require};
use crate::legacy::{Legacy, gl};
use crate::pipeline::{Coords, MAX_UNITS, Stage, Target};

/// One texture unit. Arrays of three are in the order of [`TARGETS`].
#[derive(Clone, Copy)]
pub(in crate::legacy) struct Unit {
    pub(in crate::legacy) enabled: [bool; 3],
    pub(in crate::legacy) bound: [u32; 3],
    pub(in crate::legacy) env: TexEnv,
    /// Whether s, t, r and q are generated, and how.
    pub(in crate::legacy) generated: [bool; 4],
    pub(in crate::legacy) generators: [Generator; 4],
    /// Whether a point sprite has coordinates of its own here.
    pub(in crate::legacy) coord_replace: bool,
}

impl Default for Unit {
    fn default() -> Self {
        Self {
            enabled: [false; 3],
            bound: [0; 3],
            env: TexEnv::default(),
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
        let index = self.enabled.iter().rposition(|&enabled| enabled)?;
        Some((TARGETS[index], self.bound[index]))
    }
}

impl Legacy {
    /// Fills the empty `stages`, and gives each its texture. A stage's coordinate set is its unit's number.
    pub(in crate::legacy) fn find_stages(
        &mut self,
        stages: &mut [Option<Stage>; MAX_UNITS],
        bound: &mut [Option<Snapshot>; MAX_UNITS],
    ) -> Checked {
        let Self { state, matrices, textures, .. } = self;
        // A unit with no complete, enabled texture has no stage, and the later stages move up.
        let snapshots = state.units.each_ref().map(|unit| {
            unit.texture().and_then(|(target, name)| textures.get_mut(target, name).snapshot())
        });
        let runs = snapshots.each_ref().map(Option::is_some);
        let stage_of = |unit: u8| runs[..unit.into()].iter().filter(|&&runs| runs).count() as u8;
        let running = snapshots.into_iter().enumerate().filter_map(|(i, it)| Some((i, it?)));
        for (stage, (index, texture)) in running.enumerate() {
            let unit = &state.units[index];
            require(
                unit.env.crossbar().all(|other| runs[other]),
                bad_operation("a stage reads the texture of a unit that is disabled or incomplete"),
            )?;
            let texgen =
                std::array::from_fn(|i| unit.generated[i].then(|| unit.generators[i].resolve()));
            let coords = Coords { set: index as u8, texgen, matrix: matrices.texture[index].top };
            stages[stage] = Some(
                Stage::new(unit.env.resolve(stage_of))
                    .constant(unit.env.color)
                    .texture(texture.target, texture.format)
                    .coords(coords),
            );
            bound[stage] = Some(texture);
        }
        Ok(())
    }
}
