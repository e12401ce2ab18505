//! Pen and ink with unbroken stripes that swell and thin, and a heavier line.

use super::shared::strokes;
use super::{Screens, StyleDefinition, ink};
use crate::screen::Pattern;

pub(super) static STYLE: StyleDefinition = StyleDefinition {
    name: "woodcut",
    summary: "stripes that swell and thin, and bold lines",
    params: strokes::PARAMS,
    outline: 2.5,
    halos: true,
    screens: Screens::Own,
    grey: true,
    pattern: Some(Pattern::Stripes),
    tone_material: ink::tone_material,
    passes: ink::passes,
    ..StyleDefinition::BASE
};
