//! Says where GL's rules are about to do something that a listing may not mean.

use std::fmt;

use glam::{Mat3, Vec4};

use super::{Incomplete, Legacy, Refusal, gl};
use crate::backend::Feature;
use crate::pipeline::{MAX_UNITS, Normals};

/// Something in the state that often surprises. Its `Display` is a sentence for a person.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Note {
    /// A call was refused, and the error has not been taken.
    Refused(Refusal),
    /// This unit has a texture or an environment, but no target enabled.
    Disabled(usize),
    /// A unit's texture is incomplete.
    #[non_exhaustive]
    Incomplete {
        /// The unit.
        unit: usize,
        /// The texture's name.
        texture: u32,
        /// What it lacks.
        why: Incomplete,
    },
    /// A unit reads the texture of one that does not run.
    #[non_exhaustive]
    Crossbar {
        /// The unit that reads.
        unit: usize,
        /// The unit that it names.
        reads: usize,
    },
    /// This unit has several targets enabled.
    SeveralTargets(usize),
    /// This unit has combiner settings, and a mode that reads none.
    CombinerUnused(usize),
    /// This unit has the mode `DECAL` and a texture that is neither RGB nor RGBA.
    Decal(usize),
    /// Lighting is on, and no light is.
    NoLights,
    /// Lighting is on, the current colour is not white, and `COLOR_MATERIAL` is off.
    ColorIgnored,
    /// Lighting is on, and the model-view matrix changes the length of normals.
    ScaledNormals,
    /// The capability of this name is enabled, and the device of [`Legacy::adapt_to`] lacks it.
    NotEmulated(&'static str),
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Note::Refused(refusal) => refusal.fmt(f),
            Note::Disabled(unit) => write!(f, "unit {unit} is disabled, so its stage is skipped"),
            Note::Incomplete { unit, texture, why } => {
                write!(f, "texture {texture} is incomplete, so unit {unit} is skipped: {why}")
            }
            Note::Crossbar { unit, reads } => write!(
                f,
                "unit {unit} reads the texture of unit {reads}, which is skipped; \
                 so its own stage is skipped too"
            ),
            Note::SeveralTargets(unit) => write!(
                f,
                "unit {unit} has several targets enabled, and reads only the first of \
                 TEXTURE_CUBE_MAP, TEXTURE_3D, TEXTURE_2D and TEXTURE_1D"
            ),
            Note::CombinerUnused(unit) => write!(
                f,
                "unit {unit} ignores its combiner settings, because TEXTURE_ENV_MODE is not COMBINE"
            ),
            Note::Decal(unit) => {
                write!(f, "unit {unit} does nothing, because DECAL needs an RGB or RGBA texture")
            }
            Note::NoLights => {
                f.write_str("LIGHTING is enabled but no light is, so there is only ambient light")
            }
            Note::ColorIgnored => f.write_str(
                "lighting ignores the current colour, because COLOR_MATERIAL is disabled",
            ),
            Note::ScaledNormals => f.write_str(
                "the model-view matrix scales normals, which changes the light; enable NORMALIZE",
            ),
            Note::NotEmulated(name) => write!(f, "{name} is enabled, but this device cannot do it"),
        }
    }
}

/// Explanations.
impl Legacy {
    /// What might surprise in a draw made now. It changes nothing, and is legal anywhere.
    ///
    /// ```
    /// # use inkstage::legacy::{Legacy, gl};
    /// let mut gl = Legacy::new(640, 480);
    /// gl.active_texture(gl::TEXTURE1);
    /// gl.tex_env(gl::TEXTURE_ENV, gl::TEXTURE_ENV_MODE, gl::COMBINE);
    /// assert_eq!(gl.explain()[0].to_string(), "unit 1 is disabled, so its stage is skipped");
    /// ```
    pub fn explain(&self) -> Vec<Note> {
        let mut notes = Vec::from_iter(self.refusal.map(Note::Refused));
        (0..MAX_UNITS).for_each(|unit| self.explain_unit(unit, &mut notes));
        let state = &self.state;
        if state.on(gl::LIGHTING) {
            let Mat3 { x_axis, y_axis, z_axis } =
                state.normals().matrix(self.matrices.model_view());
            let scales = [x_axis, y_axis, z_axis].iter().any(|it| (it.length() - 1.0).abs() > 0.01);
            let tinted = state.current.color != Vec4::ONE;
            let checks = [
                (state.lights().iter().all(Option::is_none), Note::NoLights),
                (tinted && !state.on(gl::COLOR_MATERIAL), Note::ColorIgnored),
                (scales && state.normals() != Normals::Normalize, Note::ScaledNormals),
            ];
            notes.extend(checks.into_iter().filter_map(|(holds, note)| holds.then_some(note)));
        }
        let optional = [
            (gl::COLOR_LOGIC_OP, "COLOR_LOGIC_OP", Feature::LogicOp),
            (gl::COLOR_SUM, "COLOR_SUM", Feature::SecondaryColor),
            (gl::LINE_SMOOTH, "LINE_SMOOTH", Feature::Smoothing),
            (gl::POLYGON_SMOOTH, "POLYGON_SMOOTH", Feature::Smoothing),
        ];
        let lacking = optional.into_iter().filter(|it| state.on(it.0) && !self.has(it.2));
        notes.extend(lacking.map(|it| Note::NotEmulated(it.1)));
        notes
    }
}
