//! How a fragment is mixed with the framebuffer: sections 4.1.8 and 4.1.10.

use glam::{UVec4, Vec3, Vec4};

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
    /// This and those that follow read [`Raster::blend_color`](super::Raster::blend_color).
    ConstantColor,
    OneMinusConstantColor,
    ConstantAlpha,
    OneMinusConstantAlpha,
}

impl Factor {
    /// Those of GL 1.1. The last is for the source only.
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

    /// Those that GL 1.4 added.
    pub(crate) const CONSTANTS: [Factor; 4] = [
        Factor::ConstantColor,
        Factor::OneMinusConstantColor,
        Factor::ConstantAlpha,
        Factor::OneMinusConstantAlpha,
    ];

    fn eval(self, source: Vec4, destination: Vec4, constant: Vec4) -> Vec4 {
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
            Factor::ConstantColor => constant,
            Factor::OneMinusConstantColor => 1.0 - constant,
            Factor::ConstantAlpha => Vec4::splat(constant.w),
            Factor::OneMinusConstantAlpha => Vec4::splat(1.0 - constant.w),
        }
    }
}

/// How the weighted fragment and the weighted framebuffer are put together.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[doc(alias = "glBlendEquation")]
pub enum Equation {
    /// Their sum.
    #[default]
    Add,
    /// The fragment less the framebuffer.
    Subtract,
    /// The framebuffer less the fragment.
    ReverseSubtract,
    /// The lesser, without the factors.
    Min,
    /// The greater, without the factors.
    Max,
}

impl Equation {
    pub(crate) const ALL: [Equation; 5] =
        [Self::Add, Self::Subtract, Self::ReverseSubtract, Self::Min, Self::Max];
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
    /// The same two for the alpha channel, where it has its own.
    pub alpha: Option<[Factor; 2]>,
    /// What takes the place of the sum.
    pub equation: Equation,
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
        Self { source, destination, alpha: None, equation: Equation::Add }
    }

    /// The source and destination factors of the colour, then those of alpha.
    pub(crate) fn factors(&self) -> [Factor; 4] {
        let [source, destination] = self.alpha.unwrap_or([self.source, self.destination]);
        [self.source, self.destination, source, destination]
    }

    /// Whether GL 1.1 can say it.
    pub(crate) fn is_plain(&self) -> bool {
        *self == Self::new(self.source, self.destination) && !self.reads_constant()
    }

    pub(crate) fn reads_constant(&self) -> bool {
        self.factors().iter().any(|factor| Factor::CONSTANTS.contains(factor))
    }

    pub(super) fn eval(&self, source: Vec4, destination: Vec4, constant: Vec4) -> Vec4 {
        let [a, b, c, d] =
            self.factors().map(|it| it.eval(source, destination, constant.saturate()));
        let (new, old) = (source * a.with_w(c.w), destination * b.with_w(d.w));
        match self.equation {
            Equation::Add => new + old,
            Equation::Subtract => new - old,
            Equation::ReverseSubtract => old - new,
            Equation::Min => source.min(destination),
            Equation::Max => source.max(destination),
        }
    }
}

/// A function of the bits of the fragment and of the framebuffer: table 4.3. `Reverse` inverts the
/// framebuffer's bits first, and `Inverted` the fragment's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
#[doc(alias = "glLogicOp")]
pub enum LogicOp {
    Clear,
    And,
    AndReverse,
    Copy,
    AndInverted,
    Noop,
    Xor,
    Or,
    Nor,
    Equiv,
    Invert,
    OrReverse,
    CopyInverted,
    OrInverted,
    Nand,
    Set,
}

impl LogicOp {
    /// In the order of GL's enums.
    #[rustfmt::skip]
    pub(crate) const ALL: [LogicOp; 16] = [
        Self::Clear, Self::And, Self::AndReverse, Self::Copy, Self::AndInverted, Self::Noop,
        Self::Xor, Self::Or, Self::Nor, Self::Equiv, Self::Invert, Self::OrReverse,
        Self::CopyInverted, Self::OrInverted, Self::Nand, Self::Set,
    ];

    /// On 8 bits a channel. The four bits of an operation's number are its truth table.
    pub(super) fn eval(self, source: Vec4, destination: Vec4) -> Vec4 {
        let [new, old] = [source, destination].map(|it| (it.saturate() * 255.0).round().as_uvec4());
        let rows = [new & old, new & !old, !new & old, !new & !old].into_iter().enumerate();
        let chosen = rows.filter(|(row, _)| self as u32 >> row & 1 != 0);
        (chosen.fold(UVec4::ZERO, |bits, (_, row)| bits | row) & 255).as_vec4() / 255.0
    }
}
