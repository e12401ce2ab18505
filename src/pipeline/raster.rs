//! Which faces are drawn, and how fragments reach the framebuffer: sections 3.5 and 4.1.

use glam::{Vec3, Vec4};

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

/// What a blend multiplies the fragment (`Src`) or the framebuffer (`Dst`) by: table 4.1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
#[non_exhaustive]
pub enum Factor {
    Zero,
    One,
    SrcColor,
    OneMinusSrcColor,
    DstColor,
    OneMinusDstColor,
    SrcAlpha,
    OneMinusSrcAlpha,
    DstAlpha,
    OneMinusDstAlpha,
    /// For the source only.
    SrcAlphaSaturate,
}

impl Factor {
    /// All of them. The last is for the source only.
    pub(crate) const ALL: [Factor; 11] = [
        Factor::Zero,
        Factor::One,
        Factor::SrcColor,
        Factor::OneMinusSrcColor,
        Factor::DstColor,
        Factor::OneMinusDstColor,
        Factor::SrcAlpha,
        Factor::OneMinusSrcAlpha,
        Factor::DstAlpha,
        Factor::OneMinusDstAlpha,
        Factor::SrcAlphaSaturate,
    ];

    fn eval(self, source: Vec4, destination: Vec4) -> Vec4 {
        match self {
            Factor::Zero => Vec4::ZERO,
            Factor::One => Vec4::ONE,
            Factor::SrcColor => source,
            Factor::OneMinusSrcColor => 1.0 - source,
            Factor::DstColor => destination,
            Factor::OneMinusDstColor => 1.0 - destination,
            Factor::SrcAlpha => Vec4::splat(source.w),
            Factor::OneMinusSrcAlpha => Vec4::splat(1.0 - source.w),
            Factor::DstAlpha => Vec4::splat(destination.w),
            Factor::OneMinusDstAlpha => Vec4::splat(1.0 - destination.w),
            Factor::SrcAlphaSaturate => Vec3::splat(source.w.min(1.0 - destination.w)).extend(1.0),
        }
    }
}

/// The fragment times one factor, plus the framebuffer times another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[doc(alias = "glBlendFunc")]
pub struct Blend {
    /// The fragment's factor.
    pub source: Factor,
    /// The framebuffer's factor.
    pub destination: Factor,
}

impl Blend {
    /// The fragment over the framebuffer, by its alpha.
    pub const ALPHA: Blend = Blend::new(Factor::SrcAlpha, Factor::OneMinusSrcAlpha);
    /// Their sum.
    pub const ADD: Blend = Blend::new(Factor::One, Factor::One);
    /// Their product.
    pub const MULTIPLY: Blend = Blend::new(Factor::DstColor, Factor::Zero);

    /// `glBlendFunc(source, destination)`.
    pub const fn new(source: Factor, destination: Factor) -> Self {
        Self { source, destination }
    }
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
        }
    }
}

impl Raster {
    /// What the framebuffer holds once the fragment `source` has been written over `destination`.
    pub fn merge(&self, source: Vec4, destination: Vec4) -> Vec4 {
        let blended = self.blend.map_or(source, |blend| {
            source * blend.source.eval(source, destination)
                + destination * blend.destination.eval(source, destination)
        });
        let [red, green, blue] = self.write_rgb;
        let mask = [red, green, blue, self.write_alpha];
        Vec4::select(mask.into(), blended.saturate(), destination)
    }
}
