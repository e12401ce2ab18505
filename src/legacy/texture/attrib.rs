//! What the attribute stack keeps of textures.

use super::parameter::Parameters;
use super::unit::Unit;
use super::{TARGETS, Textures};
use crate::legacy::gl;
use crate::legacy::state::State;
use crate::pipeline::MAX_UNITS;

/// The parameters of each unit's bound textures, which `TEXTURE_BIT` saves too.
pub(in crate::legacy) struct SavedTextures(Option<[[Parameters; 4]; MAX_UNITS]>);

impl SavedTextures {
    pub(in crate::legacy) fn new(state: &State, textures: &Textures, mask: u32) -> Self {
        let of = |unit: &Unit| {
            TARGETS.map(|target| textures.get(target, unit.bound[target as usize]).parameters())
        };
        Self((mask & gl::TEXTURE_BIT != 0).then(|| state.units.each_ref().map(of)))
    }

    /// Takes from `saved` what `mask` names of the units and their textures.
    pub(in crate::legacy) fn restore(
        &self,
        saved: &State,
        mask: u32,
        state: &mut State,
        textures: &mut Textures,
    ) {
        let has = |groups: u32| mask & groups != 0;
        if has(gl::TEXTURE_BIT) {
            (state.units, state.active) = (saved.units, saved.active);
        }
        for (index, unit) in state.units.iter_mut().enumerate() {
            if has(gl::ENABLE_BIT) {
                unit.enabled = saved.units[index].enabled;
                unit.generated = saved.units[index].generated;
            }
            let Some(parameters) = &self.0 else { continue };
            for (target, parameters) in TARGETS.into_iter().zip(parameters[index]) {
                let name = &mut unit.bound[target as usize];
                if *name == 0 || textures.target_of(*name) == Some(target) {
                    textures.get(target, *name).set_parameters(parameters);
                } else {
                    *name = 0;
                }
            }
        }
    }
}
