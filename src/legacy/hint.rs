//! Hints: section 5.6.

use super::error::{Checked, bad_enum, require};
use super::{Legacy, gl};

const TARGETS: [u32; 7] = [
    gl::PERSPECTIVE_CORRECTION_HINT,
    gl::POINT_SMOOTH_HINT,
    gl::LINE_SMOOTH_HINT,
    gl::POLYGON_SMOOTH_HINT,
    gl::FOG_HINT,
    gl::GENERATE_MIPMAP_HINT,
    gl::TEXTURE_COMPRESSION_HINT,
];

#[derive(Clone, Copy)]
pub(super) struct Hints([u32; TARGETS.len()]);

impl Default for Hints {
    fn default() -> Self {
        Self([gl::DONT_CARE; _])
    }
}

impl Hints {
    pub(super) fn slot(&mut self, target: u32) -> Checked<&mut u32> {
        let index = TARGETS.iter().position(|&it| it == target);
        Ok(&mut self.0[index.ok_or(bad_enum("there is no such hint"))?])
    }
}

/// Hints.
impl Legacy {
    /// `glHint`. Only a query reads it: everything is drawn as for `NICEST`.
    pub fn hint(&mut self, target: u32, mode: u32) {
        self.listed("hint", move |this| {
            let known = matches!(mode, gl::DONT_CARE | gl::FASTEST | gl::NICEST);
            require(known, bad_enum("the mode is DONT_CARE, FASTEST or NICEST"))?;
            this.state.hints.slot(target).map(|slot| *slot = mode)
        });
    }
}
