//! What the attribute stack keeps of textures.

use super::parameter::Parameters;
use super::{TARGETS, Textures};
use crate::legacy::gl;
use crate::legacy::state::State;
use crate::pipeline::MAX_UNITS;

/// The parameters of each unit's bound textures, which `TEXTURE_BIT` saves too.
pub(in crate::legacy) struct SavedTextures([[Parameters; 3]; MAX_UNITS]);

impl SavedTextures {
    pub(in crate::legacy) fn new(state: &State, textures: &Textures, _mask: u32) -> Self {
        Self(state.units.each_ref().map(|unit| {
            TARGETS.map(|target| textures.get(target, unit.bound[target as usize]).parameters)
        }))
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
            for target in TARGETS.into_iter().filter(|_| has(gl::TEXTURE_BIT)) {
                let name = &mut unit.bound[target as usize];
                if textures.exists(target, *name) {
                    textures.get_mut(target, *name).parameters = self.0[index][target as usize];
                } else {
                    *name = 0;
                }
            }
        }
    }
}
