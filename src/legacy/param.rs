//! The argument types that stand in for GL's suffixes: `i`, `f`, `fv`, `3f`, `4ub` and the rest.

use glam::{Vec2, Vec3, Vec4};

use super::error::{Checked, bad_enum, require};

/// The value of a parameter: an enum, a number, a flag, or an array, slice or vector of floats.
///
/// Too few values are an `INVALID_ENUM`, as when `glLightf` is given a colour's name.
#[derive(Clone, Copy, Debug)]
pub struct Param {
    values: [f32; 4],
    count: usize,
}

impl Param {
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

pub(super) mod sealed {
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

pub(super) fn widened(values: impl IntoIterator<Item = f32>) -> Vec4 {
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
