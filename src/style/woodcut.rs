//! Pen and ink with unbroken stripes that swell and thin, and a heavier line.

use super::{Definition, MadeOf, Screens, ink};
use crate::screen::Pattern;

pub(super) static STYLE: Definition = Definition {
    name: "woodcut",
    summary: "stripes that swell and thin, and bold lines",
    params: ink::PARAMS,
    outline: 2.0,
    made_of: MadeOf::Pipelines,
    screens: Screens::Own,
    grey: true,
    pattern: Some(Pattern::Stripes),
    toned: ink::toned,
    dress: ink::dress,
};
