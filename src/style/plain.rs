//! The conventional look, the "before": the material's colour times its texture times coloured light.

use super::StyleDefinition;
use super::shared::EXPOSURE;

pub(super) static STYLE: StyleDefinition = StyleDefinition {
    name: "plain",
    summary: "the conventional look: colour times coloured per-vertex light",
    params: &[EXPOSURE],
    ..StyleDefinition::BASE
};
