//! What the keys have chosen.

use inkstage::backend::Backend;
use inkstage::scene::Scene;
use inkstage::style::{Choices, Style};

use crate::Result;
use crate::flags::{MOST_EXPOSURE, SceneFlags};
use crate::shot::{self, Shot};

#[derive(Clone, Copy, PartialEq)]
pub struct ViewSettings {
    /// `None` leaves it to the flags and the level.
    pub style: Option<Style>,
    pub backend: Backend,
    pub before: bool,
    pub inset: bool,
    pub shower_door: bool,
    /// In quarters of an octave from the scene's own.
    pub spacing: i32,
    /// In thirds of a stop from the flags' own.
    pub exposure: i32,
    pub comparison: Option<Comparison>,
    /// The display's pixels to one that spacing and line widths are given in.
    pub scale: f32,
}

/// A way to show both back ends at once.
#[derive(Clone, Copy, PartialEq)]
pub enum Comparison {
    /// At this share of the window's width.
    Split(f32),
    Difference,
}

/// The parameters that styles space their strokes by, each with the power of the spacing that it is.
const SPACING_PARAMS: [(&str, f32); 3] = [("spacing", 1.0), ("scale", 1.0), ("tiling", -1.0)];

impl ViewSettings {
    pub fn new(flags: &SceneFlags, backend: Backend, scale: f32) -> Self {
        Self {
            style: None,
            backend,
            before: false,
            inset: false,
            shower_door: flags.shower_door,
            spacing: 0,
            exposure: 0,
            comparison: None,
            scale,
        }
    }

    /// Whether the inset is drawn: beside the "before" itself, it would show nothing new.
    pub fn shows_inset(&self) -> bool {
        self.inset && !self.before && self.comparison.is_none()
    }

    /// What all light is multiplied by.
    pub fn light(&self, shot: &Shot) -> f32 {
        match self.exposure {
            0 => shot.exposure,
            thirds => rounded(shot.exposure * (thirds as f32 / 3.0).exp2()).min(MOST_EXPOSURE),
        }
    }

    /// The shot's choices as the keys have changed them.
    pub fn choices(&self, shot: &Shot) -> Result<Choices> {
        if self.before {
            return Ok(shot::before());
        }
        let (scene, mut choices) = (shot.set.scene(), shot.choices.clone());
        // A level's own style leaves its materials theirs.
        let own = choices.style_of(scene)?;
        if let Some(style) = self.style.filter(|&style| style != own) {
            choices.style = Some(style);
            choices.settings.retain(|setting| {
                Choices::default()
                    .style(style)
                    .set(&setting.key, &setting.value)
                    .check(scene)
                    .is_ok()
            });
        }
        let outline = choices.outline_of(scene)?;
        if self.scale != 1.0 && outline > 0.0 {
            choices.outline = Some(rounded(outline * self.scale).min(256.0));
        }
        for (name, power) in SPACING_PARAMS {
            let Some((value, range)) = choices.number_of(scene, name) else { continue };
            // Only `spacing` is in pixels.
            let scale = if name == "spacing" { self.scale } else { 1.0 };
            let factor = scale * (power * self.spacing as f32 / 4.0).exp2();
            if factor != 1.0 {
                let value = rounded(value * factor).clamp(*range.start(), *range.end());
                choices = choices.set(name, value);
            }
            break;
        }
        Ok(choices)
    }
}

/// The name and value of the parameter that spaces the strokes, if the style has one.
pub fn spacing_param(choices: &Choices, scene: &Scene) -> Option<(&'static str, f32)> {
    SPACING_PARAMS.iter().find_map(|&(name, _)| Some((name, choices.number_of(scene, name)?.0)))
}

/// To three figures, which read well in a command.
fn rounded(value: f32) -> f32 {
    format!("{value:.2e}").parse().unwrap_or(value)
}
