//! What a style makes of one material.

use std::ops::RangeInclusive;
use std::sync::Arc;

use glam::{Mat4, Vec2, Vec3};

use super::{StyleInput, StyleProgram, VertexColors};
use crate::pipeline::{
    Blend, Cascade, Compare, Depth, Face, Image, Pipeline, PolygonOffset, Stage,
};
use crate::scene::{Alpha, Material};

/// Lifts a see-through face clear of a solid one that it lies on.
const DECAL_OFFSET: PolygonOffset = PolygonOffset { factor: -1.0, units: -2.0 };

/// The passes that draw a material, and the vertex colours that they need.
pub(crate) struct MaterialPasses {
    /// Lists of passes that draw it, the best first. The first list that the device can run is used.
    pub(crate) alternatives: Vec<Vec<StylePass>>,
    pub(crate) vertex_colors: VertexColors,
}

impl MaterialPasses {
    pub(crate) fn new(pass: StylePass, vertex_colors: VertexColors) -> Self {
        Self { alternatives: vec![vec![pass]], vertex_colors }
    }
}

/// An outline made by inflating the model and culling its front faces. It takes the place of lines.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct HullOutline {
    pub color: Vec3,
    pub width: f32,
    /// Whether the width is in pixels, or else in the model's units.
    pub in_pixels: bool,
    /// Whether it is drawn before the surface.
    pub first: bool,
}

/// One draw.
#[derive(Clone)]
pub(crate) struct StylePass {
    pub(crate) pipeline: Pipeline,
    /// One for each stage: its texture, if it has one.
    pub(crate) textures: Vec<Option<(Arc<Image>, Anchor)>>,
    /// What changes the pipeline before each draw.
    pub(crate) updates: Vec<PipelineUpdate>,
    /// The stage whose scale makes up for prelit light that is too bright for a vertex colour.
    pub(crate) gain_stage: Option<usize>,
    /// A program that takes the place of all of the pipeline but its raster state.
    pub(crate) program: Option<StyleProgram>,
    /// The triangles that it draws.
    pub(crate) shades: RangeInclusive<Shade>,
}

/// Which strokes a triangle's darkest corner calls for.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) enum Shade {
    Paper,
    Hatched,
    Crossed,
}

impl Shade {
    pub(crate) const ALL: RangeInclusive<Self> = Self::Paper..=Self::Crossed;
}

/// Called before each draw, with the matrix from eye space to the picture's pixels and its size.
pub(crate) type PipelineUpdate = Arc<dyn Fn(&mut Pipeline, Mat4, Vec2) + Send + Sync>;

/// What a texture's coordinates follow.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Anchor {
    /// The surface, as the stage says.
    Surface,
    /// The same for a screen, which the shower-door effect moves to the window.
    Screen,
    /// The same for a calibrated screen, which is also scaled by a power of two to suit the distance.
    /// Its top `spare_levels` are left for places where its coordinates are stretched.
    CalibratedScreen { spare_levels: u32 },
}

impl StylePass {
    /// A pass with no stages yet, which treats alpha as `material` asks.
    ///
    /// It leaves the framebuffer's alpha alone, which spares a small card that half of the work.
    pub(crate) fn new(material: &Material) -> Self {
        let mut pipeline = Pipeline::new(Cascade::default());
        pipeline.raster.write_alpha = false;
        pipeline.raster.cull = Some(Face::Back);
        // What is nearly opaque hides the lines behind it.
        let write = material.alpha != Alpha::Blend || material.solid_alpha() == Alpha::Opaque;
        if !write {
            pipeline.raster.polygon_offset = Some(DECAL_OFFSET);
        }
        pipeline.raster.depth = Some(Depth { compare: Compare::Less, write });
        let pipeline = match material.alpha {
            Alpha::CutOut(cutoff) => pipeline.alpha_test(Compare::GreaterEqual, cutoff),
            Alpha::Blend => pipeline.blend(Blend::ALPHA),
            Alpha::Opaque => pipeline,
        };
        Self {
            pipeline,
            textures: Vec::new(),
            updates: Vec::new(),
            gain_stage: None,
            program: None,
            shades: Shade::ALL,
        }
    }

    /// The same pass with one more stage, which reads no texture.
    pub(crate) fn stage(mut self, stage: Stage) -> Self {
        self.pipeline.cascade.push(stage);
        self.textures.push(None);
        self
    }

    /// The same pass with one more stage, which has this texture.
    pub(crate) fn textured_stage(
        mut self,
        stage: Stage,
        image: Arc<Image>,
        anchor: Anchor,
    ) -> Self {
        self.pipeline.cascade.push(stage.texture(image.target(), image.format()));
        self.textures.push(Some((image, anchor)));
        self
    }

    /// The same pass with its last stage as the gain stage, if the material needs one. A small card
    /// cannot scale what it blends, so a see-through material does without.
    pub(crate) fn with_gain_stage(self, input: &StyleInput) -> Self {
        let wanted = input.material.is_prelit() && input.material.alpha != Alpha::Blend;
        Self { gain_stage: self.textures.len().checked_sub(1).filter(|_| wanted), ..self }
    }

    /// The same pass, drawn just where an earlier one has been.
    pub(crate) fn at_equal_depth(mut self) -> Self {
        self.pipeline.raster.depth = Some(Depth { compare: Compare::Equal, write: false });
        self
    }
}
