//! What a style makes of one material.

use std::sync::Arc;

use glam::{Mat4, Vec2, Vec3};

use super::{Gauge, Shading};
use crate::pipeline::{Blend, Cascade, Compare, Depth, Face, Image, Pipeline, Stage};
use crate::scene::{Alpha, Material};
use crate::screen::ToneCurve;

/// The passes that draw a material, and the vertex colours that they need.
pub(crate) struct Coat {
    /// Ways to draw it, the best first. The first that the device can run is used.
    pub(crate) forms: Vec<Vec<Pass>>,
    pub(crate) tint: Tint,
}

impl Coat {
    pub(super) fn new(pass: Pass, tint: Tint) -> Self {
        Self { forms: vec![vec![pass]], tint }
    }
}

/// What goes into the vertex colours.
#[derive(Clone)]
pub(crate) enum Tint {
    /// The material's colour times coloured light, plus this emission. Alpha is its opacity.
    Color { emission: Vec3 },
    /// The tone, as a grey. Alpha is the material's opacity.
    Grey,
    /// The same through a screen's tone curve.
    Curved(ToneCurve),
    /// That in alpha as well.
    Intensity(ToneCurve),
    /// The mesh's own colours, with that in alpha.
    Beside(ToneCurve),
    /// What the style's own formula gives.
    Gauged(Gauge),
}

/// One draw.
#[derive(Clone)]
pub(crate) struct Pass {
    pub(crate) pipeline: Pipeline,
    /// For each stage that has a texture.
    pub(crate) maps: Vec<Option<(Arc<Image>, Anchor)>>,
    /// What changes the pipeline before each draw.
    pub(crate) aims: Vec<Aim>,
    /// A program that takes the place of all of the pipeline but its raster state.
    pub(crate) shading: Option<Shading>,
}

/// Takes the planes from eye space to the whole picture's pixels, and that picture's size.
pub(crate) type Aim = Arc<dyn Fn(&mut Pipeline, Mat4, Vec2) + Send + Sync>;

/// What a texture's coordinates follow.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Anchor {
    /// The surface, as the stage says.
    Surface,
    /// The same, but it is a screen, which can be moved to the window to show why it is not.
    Screen,
    /// The surface, scaled by the power of two that keeps its mip levels within reach.
    Steady,
}

impl Pass {
    /// A pass with no stages yet, which treats alpha as `material` asks.
    ///
    /// It leaves the framebuffer's alpha alone, which spares a small card that half of the work.
    pub(super) fn new(material: &Material) -> Self {
        let mut pipeline = Pipeline::new(Cascade::default());
        pipeline.raster.write_alpha = false;
        pipeline.raster.cull = Some(Face::Back);
        let write = material.alpha != Alpha::Blend;
        pipeline.raster.depth = Some(Depth { compare: Compare::Less, write });
        let pipeline = match material.alpha {
            Alpha::CutOut(cutoff) => pipeline.alpha_test(Compare::GreaterEqual, cutoff),
            Alpha::Blend => pipeline.blend(Blend::ALPHA),
            Alpha::Opaque => pipeline,
        };
        Self { pipeline, maps: Vec::new(), aims: Vec::new(), shading: None }
    }

    /// The same pass with one more stage, which reads no texture.
    pub(super) fn then(mut self, stage: Stage) -> Self {
        self.pipeline.cascade.push(stage);
        self.maps.push(None);
        self
    }

    /// The same pass with one more stage, which has this texture.
    pub(super) fn with(mut self, stage: Stage, image: Arc<Image>, anchor: Anchor) -> Self {
        self.pipeline.cascade.push(stage.texture(image.target(), image.format()));
        self.maps.push(Some((image, anchor)));
        self
    }

    /// The same pass, drawn just where an earlier one has been.
    pub(super) fn over(mut self) -> Self {
        self.pipeline.raster.depth = Some(Depth { compare: Compare::Equal, write: false });
        self
    }
}
