//! The attribute stack: section 6.1.15.

use super::error::{Fault, require};
use super::state::{State, switches};
use super::tex_parameter::Parameters;
use super::texture::{TARGETS, Textures};
use super::{Legacy, gl};
use crate::pipeline::MAX_UNITS;

pub(super) const ATTRIB_DEPTH: usize = 16;

pub(super) struct Saved {
    mask: u32,
    state: State,
    /// Those of each unit's bound textures, which `TEXTURE_BIT` saves too.
    parameters: [[Parameters; 3]; MAX_UNITS],
}

impl Saved {
    fn restore(&self, state: &mut State, textures: &mut Textures) {
        let (saved, has) = (&self.state, |groups: u32| self.mask & groups != 0);
        for (index, (_, group)) in switches().enumerate() {
            if has(group | gl::ENABLE_BIT) {
                state.switches[index] = saved.switches[index];
            }
        }
        macro_rules! groups {
            ($($bit:ident: $($field:ident),+;)*) => {
                $(if has(gl::$bit) { $(state.$field = saved.$field;)+ })*
            };
        }
        groups! {
            COLOR_BUFFER_BIT: color;
            CURRENT_BIT: current;
            DEPTH_BUFFER_BIT: depth;
            FOG_BIT: fog;
            LIGHTING_BIT: lighting;
            POLYGON_BIT: polygon;
            SCISSOR_BIT: scissor;
            TEXTURE_BIT: units, active;
            TRANSFORM_BIT: matrix_mode, clip_planes;
            VIEWPORT_BIT: viewport;
        }
        for (index, unit) in state.units.iter_mut().enumerate() {
            if has(gl::ENABLE_BIT) {
                unit.enabled = saved.units[index].enabled;
                unit.generated = saved.units[index].generated;
            }
            for target in TARGETS.into_iter().filter(|_| has(gl::TEXTURE_BIT)) {
                let name = &mut unit.bound[target as usize];
                if textures.exists(target, *name) {
                    textures.get_mut(target, *name).parameters =
                        self.parameters[index][target as usize];
                } else {
                    *name = 0;
                }
            }
        }
        state.track_color();
    }
}

/// The attribute stack.
impl Legacy {
    /// `glPushAttrib`.
    pub fn push_attrib(&mut self, mask: u32) {
        self.outside("push_attrib", |Self { state, textures, saved, .. }| {
            let full = Fault(gl::STACK_OVERFLOW, "the attribute stack is 16 deep");
            require(saved.len() < ATTRIB_DEPTH, full)?;
            let parameters = state.units.each_ref().map(|unit| {
                TARGETS.map(|target| textures.get(target, unit.bound[target as usize]).parameters)
            });
            saved.push(Saved { mask, state: state.clone(), parameters });
            Ok(())
        });
    }

    /// `glPopAttrib`. Lights and planes come back as they were in eye space.
    pub fn pop_attrib(&mut self) {
        self.set("pop_attrib", |Self { state, textures, saved, .. }| {
            let saved = saved.pop().ok_or(Fault(gl::STACK_UNDERFLOW, "nothing was pushed"))?;
            saved.restore(state, textures);
            Ok(())
        });
    }
}
