//! What styles have in common, and the types by which they and the renderer talk to each other.

mod cache;
pub(super) mod choices;
mod conventional;
pub(super) mod images;
mod input;
pub(super) mod lightmap;
pub(super) mod likeness;
pub(super) mod paper;
pub(super) mod param;
mod passes;
pub(super) mod program;
mod screens;
pub(super) mod strokes;
mod vertex;

pub(crate) use cache::ImageCache;
pub(crate) use choices::Choice;
pub(super) use conventional::conventional;
pub(crate) use images::{EMISSION_SET, sampling};
pub(crate) use input::StyleInput;
pub(crate) use lightmap::LIGHTMAP_SET;
pub(super) use lightmap::ToneSource;
pub(crate) use param::{CONTRAST, EXPOSURE, INK, PAPER, ParamKind, ParamValues};
pub(crate) use passes::{Anchor, HullOutline, MaterialPasses, PipelineUpdate, Shade, StylePass};
pub(crate) use program::StyleProgram;
pub(super) use screens::ScreenSource;
pub(crate) use vertex::{
    ArrivingLight, DependsOn, LitVertex, VertexColors, VertexFormula, VertexOutput,
};
