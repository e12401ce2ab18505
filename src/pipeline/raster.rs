//! Which faces are drawn, and how fragments reach the framebuffer: sections 3.5 and 4.1.

use glam::Vec4;

use super::{Blend, LogicOp, Stencil};

/// A side of a triangle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum Face {
    Front,
    Back,
    FrontAndBack,
}

impl Face {
    pub(crate) fn includes(self, back: bool) -> bool {
        self != if back { Face::Front } else { Face::Back }
    }
}

/// The order in which a front face's corners appear in the window.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum Winding {
    #[default]
    CounterClockwise,
    Clockwise,
}

/// How a fragment's value must stand to another for the fragment to be kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum Compare {
    Never,
    Less,
    Equal,
    LessEqual,
    Greater,
    NotEqual,
    GreaterEqual,
    Always,
}

impl Compare {
    /// All eight, in the order of GL's enums.
    pub const ALL: [Compare; 8] = [
        Compare::Never,
        Compare::Less,
        Compare::Equal,
        Compare::LessEqual,
        Compare::Greater,
        Compare::NotEqual,
        Compare::GreaterEqual,
        Compare::Always,
    ];

    pub(crate) fn holds(self, value: f32, reference: f32) -> bool {
        match self {
            Compare::Never => false,
            Compare::Less => value < reference,
            Compare::Equal => value == reference,
            Compare::LessEqual => value <= reference,
            Compare::Greater => value > reference,
            Compare::NotEqual => value != reference,
            Compare::GreaterEqual => value >= reference,
            Compare::Always => true,
        }
    }
}

/// Discards fragments by their alpha.
///
/// Both values are rounded to 8 bits first. The specification has them in the framebuffer's fixed
/// point (sections 3.13 and 4.1.4), and old programs rely on it when they test for equality.
#[derive(Clone, Copy, Debug, PartialEq)]
#[doc(alias = "glAlphaFunc")]
pub struct AlphaTest {
    /// How the alpha must stand to the reference.
    pub compare: Compare,
    /// Clamped to [0, 1].
    pub reference: f32,
}

impl AlphaTest {
    /// The reference in 255ths.
    pub(crate) fn level(&self) -> f32 {
        level(self.reference)
    }

    pub(crate) fn keeps(&self, alpha: f32) -> bool {
        self.compare.holds(level(alpha), self.level())
    }
}

fn level(value: f32) -> f32 {
    (value.clamp(0.0, 1.0) * 255.0).round()
}

/// The depth test.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[doc(alias("glDepthFunc", "glDepthMask"))]
pub struct Depth {
    /// How a fragment's depth must stand to the stored one.
    pub compare: Compare,
    /// Whether a fragment that passes stores its depth.
    pub write: bool,
}

/// `glPolygonOffset`: moves triangles in depth.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PolygonOffset {
    /// Times the triangle's depth slope.
    pub factor: f32,
    /// Times the depth buffer's smallest step.
    pub units: f32,
}

/// The state that is fixed function in every version of GL.
///
/// Where the stencil test, the depth range, a size or smoothing is `None`, the host's holds.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[doc(alias("glCullFace", "glFrontFace", "glColorMask"))]
pub struct Raster {
    /// The faces that are not drawn.
    pub cull: Option<Face>,
    /// Which faces are front faces.
    pub front_face: Winding,
    /// The depth test. Without one, depth is not written either.
    pub depth: Option<Depth>,
    /// A shift in depth.
    pub polygon_offset: Option<PolygonOffset>,
    /// How a fragment is mixed with the framebuffer. Without it, the fragment replaces it.
    pub blend: Option<Blend>,
    /// Whether red, green and blue are written.
    pub write_rgb: [bool; 3],
    /// Whether alpha is written. A plan for a small card is often shorter without it.
    pub write_alpha: bool,
    /// What the constant blend factors read, clamped to [0, 1].
    pub blend_color: Vec4,
    /// An operation that takes the place of blending.
    pub logic_op: Option<LogicOp>,
    /// The stencil test.
    pub stencil: Option<Stencil>,
    /// The depths of the near and the far plane, from 0 to 1.
    pub depth_range: Option<[f32; 2]>,
    /// The size of points, in pixels. On ES a hand-written program sets its own.
    pub point_size: Option<f32>,
    /// The width of lines, in pixels.
    pub line_width: Option<f32>,
    /// Whether a fragment's alpha is multiplied by the share of its pixel that is covered. That makes points round.
    pub smooth: Option<bool>,
}

impl Default for Raster {
    /// Both faces, the nearest fragment or the latest of equals, all channels and no blending.
    fn default() -> Self {
        Self {
            cull: None,
            front_face: Winding::default(),
            depth: Some(Depth { compare: Compare::LessEqual, write: true }),
            polygon_offset: None,
            blend: None,
            write_rgb: [true; 3],
            write_alpha: true,
            blend_color: Vec4::ZERO,
            logic_op: None,
            stencil: None,
            depth_range: None,
            point_size: None,
            line_width: None,
            smooth: None,
        }
    }
}

impl Raster {
    /// What the framebuffer holds once the fragment `source` has been written over `destination`.
    pub fn merge(&self, source: Vec4, destination: Vec4) -> Vec4 {
        let blended = match (self.logic_op, self.blend) {
            (Some(operation), _) => operation.eval(source, destination),
            (None, Some(blend)) => blend.eval(source, destination, self.blend_color),
            (None, None) => source,
        };
        let [red, green, blue] = self.write_rgb;
        let mask = [red, green, blue, self.write_alpha];
        Vec4::select(mask.into(), blended.saturate(), destination)
    }
}
