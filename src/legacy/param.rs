//! The argument types that stand in for GL's suffixes: `i`, `f`, `fv`, `3f`, `4ub` and the rest.

use glam::{Vec2, Vec3, Vec4};

use super::answer::padded;
use super::error::{Checked, bad_enum, require};
use super::gl;

/// The value of a parameter: an enum, a number, a flag, or an array, slice or vector of floats.
///
/// Too few values are an `INVALID_ENUM`, as when `glLightf` is given a colour's name.
#[derive(Clone, Copy, Debug)]
pub struct Param {
    values: [f32; 4],
    count: usize,
}

/// The parameters that are colours, whose integers are normalised.
const COLORS: [u32; 9] = [
    gl::AMBIENT,
    gl::DIFFUSE,
    gl::SPECULAR,
    gl::EMISSION,
    gl::AMBIENT_AND_DIFFUSE,
    gl::LIGHT_MODEL_AMBIENT,
    gl::FOG_COLOR,
    gl::TEXTURE_ENV_COLOR,
    gl::TEXTURE_BORDER_COLOR,
];

impl Param {
    /// How many values a call such as `glLightfv` reads for the parameter `name`.
    pub fn count(name: u32) -> usize {
        match name {
            gl::POSITION | gl::OBJECT_PLANE | gl::EYE_PLANE => 4,
            gl::SPOT_DIRECTION | gl::COLOR_INDEXES | gl::POINT_DISTANCE_ATTENUATION => 3,
            _ if COLORS.contains(&name) => 4,
            _ => 1,
        }
    }

    /// The values of a call such as `glLightiv`, where a colour runs up to `i32::MAX`.
    pub fn integers(name: u32, values: &[i32]) -> Self {
        let convert = if COLORS.contains(&name) { i32::normalized } else { i32::widened };
        Self { values: padded(values.iter().copied().map(convert)), count: values.len() }
    }

    pub(super) fn floats<const N: usize>(self) -> Checked<[f32; N]> {
        require(self.count >= N, bad_enum("that parameter takes more values"))?;
        Ok(std::array::from_fn(|i| self.values[i]))
    }

    pub(super) fn vector(self) -> Checked<Vec4> {
        self.floats().map(Vec4::from_array)
    }

    pub(super) fn float(self) -> Checked<f32> {
        self.floats().map(|[value]| value)
    }

    /// Every enum is below 2^24, and so exact as a float.
    pub(super) fn name(self) -> Checked<u32> {
        self.float().map(|value| value as i32 as u32)
    }

    pub(super) fn one_of(self, names: &[u32], reason: &'static str) -> Checked<u32> {
        Some(self.name()?).filter(|name| names.contains(name)).ok_or(bad_enum(reason))
    }
}

impl From<&[f32]> for Param {
    fn from(given: &[f32]) -> Self {
        let values = std::array::from_fn(|i| given.get(i).copied().unwrap_or(0.0));
        Self { values, count: given.len() }
    }
}

impl<const N: usize> From<[f32; N]> for Param {
    fn from(values: [f32; N]) -> Self {
        values[..].into()
    }
}

macro_rules! params {
    ($($type:ty: |$value:ident| $floats:expr;)*) => {
        $(impl From<$type> for Param {
            fn from($value: $type) -> Self {
                $floats.into()
            }
        })*
    };
}

params! {
    f32: |value| [value];
    u32: |value| [value as f32];
    i32: |value| [value as f32];
    bool: |value| [f32::from(value)];
    Vec3: |value| value.to_array();
    Vec4: |value| value.to_array();
}

/// One of the eight types of GL's suffixes, from `b` to `d`.
pub trait Scalar: Copy + sealed::Number {
    /// The same number, as for a position.
    fn widened(self) -> f32;

    /// As for a colour or a normal: an integer's whole range stands for 0 to 1, or if it has a
    /// sign, for -1 to 1 (table 2.9).
    fn normalized(self) -> f32;
}

macro_rules! scalars {
    ($($($type:ident),+: |$value:ident, $most:ident| $normalized:expr;)*) => {
        $($(
            impl sealed::Number for $type {}
            impl Scalar for $type {
                #[inline]
                fn widened(self) -> f32 {
                    self as f32
                }

                #[inline]
                fn normalized(self) -> f32 {
                    let ($value, $most) = (self as f32, $type::MAX as f32);
                    $normalized
                }
            }
        )+)*
    };
}

scalars! {
    u8, u16, u32: |value, most| value / most;
    i8, i16, i32: |value, most| (2.0 * value + 1.0) / (2.0 * most + 1.0);
    f32, f64: |value, _most| value;
}

pub(super) mod sealed {
    pub trait Number {}

    pub trait Widen {
        /// The value, with what it lacks taken from (0, 0, 0, 1).
        fn widen(self) -> glam::Vec4;
    }
}

/// A position or texture coordinates: an `f32`, a glam vector, or an array of up to four `f32` or
/// `i32`. What it lacks is taken from (0, 0, 0, 1).
pub trait Coordinates: sealed::Widen {}

/// RGB or RGBA: a glam vector, or an array of `f32` from 0 to 1 or of `u8` from 0 to 255.
pub trait Color: sealed::Widen {}

#[inline]
fn widened(values: impl IntoIterator<Item = f32>) -> Vec4 {
    let mut wide = [0.0, 0.0, 0.0, 1.0];
    wide.iter_mut().zip(values).for_each(|(slot, value)| *slot = value);
    wide.into()
}

macro_rules! widen {
    ($($($type:ty),+: |$value:ident| $floats:expr;)*) => {
        $($(impl sealed::Widen for $type {
            #[inline]
            fn widen(self) -> Vec4 {
                let $value = self;
                widened($floats)
            }
        })+)*
    };
}

widen! {
    f32: |value| [value];
    [f32; 1], [f32; 2], [f32; 3], [f32; 4]: |values| values;
    [i32; 1], [i32; 2], [i32; 3], [i32; 4]: |values| values.map(|value| value as f32);
    [u8; 3], [u8; 4]: |values| values.map(|value| f32::from(value) / 255.0);
    Vec2, Vec3, Vec4: |vector| vector.to_array();
}

macro_rules! mark {
    ($trait:ident: $($type:ty),+) => { $(impl $trait for $type {})+ };
}

mark!(Coordinates: f32, Vec2, Vec3, Vec4, [f32; 1], [f32; 2], [f32; 3], [f32; 4]);
mark!(Coordinates: [i32; 1], [i32; 2], [i32; 3], [i32; 4]);
mark!(Color: Vec3, Vec4, [f32; 3], [f32; 4], [u8; 3], [u8; 4]);
