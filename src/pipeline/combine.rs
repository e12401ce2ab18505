//! The combine functions: table 3.24, and the vendors' extensions to it.

use std::fmt;

use glam::{Vec3, Vec4};

use super::{Operand, Source};

/// What a function's result is multiplied by, before it is clamped.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Scale {
    /// Times 1.
    #[default]
    One,
    /// Times 2.
    Two,
    /// Times 4.
    Four,
}

impl Scale {
    /// The scale as a number.
    pub const fn factor(self) -> f32 {
        match self {
            Scale::One => 1.0,
            Scale::Two => 2.0,
            Scale::Four => 4.0,
        }
    }
}

/// A function that works channel by channel, and so serves for RGB and for alpha.
///
/// Operands are in GL's order, and named `a`, `b`, `c`, `d` here. In a pipeline `A` is always
/// [`Operand`]. The constructors, such as [`Function::subtract`], take a bare [`Source`] too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Function<A = Operand> {
    /// `a`
    Replace(A),
    /// `a * b`
    Modulate(A, A),
    /// `a + b`
    Add(A, A),
    /// `a + b - 0.5`
    AddSigned(A, A),
    /// `a - b`
    Subtract(A, A),
    /// `a * c + b * (1 - c)`
    Interpolate(A, A, A),
    /// `a * c + b` (`ATI_texture_env_combine3`)
    ModulateAdd(A, A, A),
    /// `a * c + b - 0.5` (`ATI_texture_env_combine3`)
    ModulateSignedAdd(A, A, A),
    /// `a * c - b` (`ATI_texture_env_combine3`)
    ModulateSubtract(A, A, A),
    /// `a * b + c * d` (`NV_texture_env_combine4`)
    Add4(A, A, A, A),
    /// `a * b + c * d - 0.5` (`NV_texture_env_combine4`)
    AddSigned4(A, A, A, A),
}

impl Function<usize> {
    /// The functions of up to three arguments, with the number of each in place of an operand.
    pub(crate) const NUMBERED: [Self; 9] = [
        Self::Replace(0),
        Self::Modulate(0, 1),
        Self::Add(0, 1),
        Self::AddSigned(0, 1),
        Self::Subtract(0, 1),
        Self::Interpolate(0, 1, 2),
        Self::ModulateAdd(0, 1, 2),
        Self::ModulateSignedAdd(0, 1, 2),
        Self::ModulateSubtract(0, 1, 2),
    ];
}

impl Function<Vec3> {
    /// The function's value, before scale and clamp.
    pub(crate) fn value(self) -> Vec3 {
        match self {
            Self::Replace(a) => a,
            Self::Modulate(a, b) => a * b,
            Self::Add(a, b) => a + b,
            Self::AddSigned(a, b) => a + b - 0.5,
            Self::Subtract(a, b) => a - b,
            Self::Interpolate(a, b, c) => a * c + b * (1.0 - c),
            Self::ModulateAdd(a, b, c) => a * c + b,
            Self::ModulateSignedAdd(a, b, c) => a * c + b - 0.5,
            Self::ModulateSubtract(a, b, c) => a * c - b,
            Self::Add4(a, b, c, d) => a * b + c * d,
            Self::AddSigned4(a, b, c, d) => a * b + c * d - 0.5,
        }
    }
}

impl<A> Function<A> {
    /// The same function of other operands, which `f` makes in order.
    pub(crate) fn map<B>(self, mut f: impl FnMut(A) -> B) -> Function<B> {
        match self {
            Self::Replace(a) => Function::Replace(f(a)),
            Self::Modulate(a, b) => Function::Modulate(f(a), f(b)),
            Self::Add(a, b) => Function::Add(f(a), f(b)),
            Self::AddSigned(a, b) => Function::AddSigned(f(a), f(b)),
            Self::Subtract(a, b) => Function::Subtract(f(a), f(b)),
            Self::Interpolate(a, b, c) => Function::Interpolate(f(a), f(b), f(c)),
            Self::ModulateAdd(a, b, c) => Function::ModulateAdd(f(a), f(b), f(c)),
            Self::ModulateSignedAdd(a, b, c) => Function::ModulateSignedAdd(f(a), f(b), f(c)),
            Self::ModulateSubtract(a, b, c) => Function::ModulateSubtract(f(a), f(b), f(c)),
            Self::Add4(a, b, c, d) => Function::Add4(f(a), f(b), f(c), f(d)),
            Self::AddSigned4(a, b, c, d) => Function::AddSigned4(f(a), f(b), f(c), f(d)),
        }
    }

    /// The operands, in order.
    pub fn operands(self) -> impl Iterator<Item = A> {
        let mut found = [None, None, None, None];
        let mut count = 0;
        self.map(|operand| {
            found[count] = Some(operand);
            count += 1;
        });
        found.into_iter().flatten()
    }

    /// GL's name for the function.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Replace(..) => "REPLACE",
            Self::Modulate(..) => "MODULATE",
            Self::Add(..) => "ADD",
            Self::AddSigned(..) => "ADD_SIGNED",
            Self::Subtract(..) => "SUBTRACT",
            Self::Interpolate(..) => "INTERPOLATE",
            Self::ModulateAdd(..) => "MODULATE_ADD",
            Self::ModulateSignedAdd(..) => "MODULATE_SIGNED_ADD",
            Self::ModulateSubtract(..) => "MODULATE_SUBTRACT",
            Self::Add4(..) => "COMBINE4 ADD",
            Self::AddSigned4(..) => "COMBINE4 ADD_SIGNED",
        }
    }

    /// Whether the function needs the mode `COMBINE4_NV`.
    pub(crate) fn takes_four(&self) -> bool {
        matches!(self, Self::Add4(..) | Self::AddSigned4(..))
    }
}

/// Constructors that take a bare [`Source`] as readily as an [`Operand`].
macro_rules! constructors {
    ($($(#[$doc:meta])* $name:ident => $variant:ident($($operand:ident),+);)+) => {
        impl Function {
            $(
                $(#[$doc])*
                pub fn $name($($operand: impl Into<Operand>),+) -> Self {
                    Self::$variant($($operand.into()),+)
                }
            )+
        }
    };
}

constructors! {
    /// `a`
    replace => Replace(a);
    /// `a * b`
    modulate => Modulate(a, b);
    /// `a + b`
    add => Add(a, b);
    /// `a + b - 0.5`
    add_signed => AddSigned(a, b);
    /// `a - b`
    subtract => Subtract(a, b);
    /// `a * c + b * (1 - c)`
    interpolate => Interpolate(a, b, c);
    /// `a * c + b`
    modulate_add => ModulateAdd(a, b, c);
    /// `a * c + b - 0.5`
    modulate_signed_add => ModulateSignedAdd(a, b, c);
    /// `a * c - b`
    modulate_subtract => ModulateSubtract(a, b, c);
    /// `a * b + c * d`
    add4 => Add4(a, b, c, d);
    /// `a * b + c * d - 0.5`
    add_signed4 => AddSigned4(a, b, c, d);
}

/// The four forms of the dot product `4 (a - 0.5) · (b - 0.5)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Dot3 {
    /// Into RGB.
    Rgb,
    /// Into RGB and alpha, in place of the alpha function. Each takes its own scale.
    Rgba,
    /// Into RGB, with the RGB scale ignored (`EXT_texture_env_dot3`).
    RgbExt,
    /// Into RGB and alpha, with both scales ignored (`EXT_texture_env_dot3`).
    RgbaExt,
}

impl Dot3 {
    /// Whether the result takes the place of the alpha function.
    pub(crate) fn writes_alpha(self) -> bool {
        matches!(self, Dot3::Rgba | Dot3::RgbaExt)
    }

    pub(crate) fn is_ext(self) -> bool {
        matches!(self, Dot3::RgbExt | Dot3::RgbaExt)
    }
}

/// What the RGB combiner can do: all that the alpha combiner can, and dot products.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum RgbFunction<A = Operand> {
    /// A function of each channel alone.
    Channels(Function<A>),
    /// A dot product of two colours that encode vectors.
    Dot3(Dot3, A, A),
}

impl<A> RgbFunction<A> {
    /// The same function of other operands, which `f` makes in order.
    pub(crate) fn map<B>(self, mut f: impl FnMut(A) -> B) -> RgbFunction<B> {
        match self {
            Self::Channels(function) => RgbFunction::Channels(function.map(f)),
            Self::Dot3(form, a, b) => RgbFunction::Dot3(form, f(a), f(b)),
        }
    }

    /// The operands, in order.
    pub fn operands(self) -> impl Iterator<Item = A> {
        match self {
            Self::Channels(function) => function.operands(),
            Self::Dot3(_, a, b) => Function::Modulate(a, b).operands(),
        }
    }

    /// GL's name for the function.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Channels(function) => function.name(),
            Self::Dot3(Dot3::Rgb, ..) => "DOT3_RGB",
            Self::Dot3(Dot3::Rgba, ..) => "DOT3_RGBA",
            Self::Dot3(Dot3::RgbExt, ..) => "DOT3_RGB_EXT",
            Self::Dot3(Dot3::RgbaExt, ..) => "DOT3_RGBA_EXT",
        }
    }
}

impl RgbFunction<Vec3> {
    /// The function's value, before scale and clamp.
    pub(crate) fn value(self) -> Vec3 {
        match self {
            Self::Channels(function) => function.value(),
            Self::Dot3(_, a, b) => Vec3::splat(4.0 * (a - 0.5).dot(b - 0.5)),
        }
    }
}

impl<A> From<Function<A>> for RgbFunction<A> {
    fn from(function: Function<A>) -> Self {
        Self::Channels(function)
    }
}

/// The settings of the mode `COMBINE`: a function and a scale each for RGB and alpha.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Combine {
    /// What makes the colour.
    pub rgb: RgbFunction,
    /// What the colour is multiplied by.
    pub rgb_scale: Scale,
    /// What makes the alpha.
    pub alpha: Function,
    /// What the alpha is multiplied by.
    pub alpha_scale: Scale,
}

impl Combine {
    /// These two functions, unscaled.
    pub fn new(rgb: impl Into<RgbFunction>, alpha: Function) -> Self {
        Self { rgb: rgb.into(), rgb_scale: Scale::One, alpha, alpha_scale: Scale::One }
    }

    /// The function that hands on what the stage before made.
    pub(crate) fn keep() -> Function {
        Function::replace(Source::Previous)
    }

    /// Whether a dot product takes the place of the alpha function.
    pub(crate) fn dot3_writes_alpha(&self) -> bool {
        matches!(self.rgb, RgbFunction::Dot3(form, ..) if form.writes_alpha())
    }

    /// The scales that take effect, for RGB and for alpha.
    pub(crate) fn scales(&self) -> (Scale, Scale) {
        match self.rgb {
            RgbFunction::Dot3(Dot3::RgbExt, ..) => (Scale::One, self.alpha_scale),
            RgbFunction::Dot3(Dot3::RgbaExt, ..) => (Scale::One, Scale::One),
            _ => (self.rgb_scale, self.alpha_scale),
        }
    }

    /// The operands that take effect.
    pub(crate) fn operands(&self) -> impl Iterator<Item = Operand> + use<> {
        let alpha = (!self.dot3_writes_alpha()).then(|| self.alpha.operands());
        self.rgb.operands().chain(alpha.into_iter().flatten())
    }

    /// The stage's result, given the colour of each source.
    pub(crate) fn eval(&self, color_of: impl Fn(Source) -> Vec4) -> Vec4 {
        let read = |operand: Operand| {
            let color = color_of(operand.source);
            let value = if operand.alpha { Vec3::splat(color.w) } else { color.truncate() };
            if operand.inverted { 1.0 - value } else { value }
        };
        let rgb = self.rgb.map(read).value();
        let alpha = if self.dot3_writes_alpha() {
            rgb.x
        } else {
            self.alpha.map(|operand| read(operand.alpha())).value().x
        };
        let (rgb_scale, alpha_scale) = self.scales();
        (rgb * rgb_scale.factor()).extend(alpha * alpha_scale.factor()).saturate()
    }
}

impl fmt::Display for Combine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let call = |function: RgbFunction, scale: Scale| {
            let operands: Vec<String> = function.operands().map(|o| o.to_string()).collect();
            let call = format!("{}({})", function.name(), operands.join(", "));
            if scale == Scale::One { call } else { format!("{call} * {}", scale.factor()) }
        };
        let alpha = self.alpha.map(|operand| Operand { alpha: false, ..operand });
        let (rgb, alpha) = (call(self.rgb, self.rgb_scale), call(alpha.into(), self.alpha_scale));
        write!(f, "rgb = {rgb}, alpha = {alpha}")
    }
}
