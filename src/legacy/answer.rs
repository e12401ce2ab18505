//! The values of a query, and their conversions: section 6.1.2.

use glam::{Mat4, Vec4};

use super::Legacy;
use super::error::Checked;
use crate::backend::Rect;

/// The values of a query, in whichever type is wanted. There are none after an error.
///
/// ```
/// # use inkstage::legacy::{Legacy, gl};
/// let answer = Legacy::new(640, 480).query(gl::VIEWPORT);
/// assert_eq!(Vec::from_iter(answer.integers()), [0, 0, 640, 480]);
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Answer {
    /// An `f64` holds every name and every float exactly.
    values: Values,
    /// Whether an integer spreads -1 to 1 over its whole range, as for a colour.
    normalized: bool,
}

/// Only tables have more values than a matrix, so no other query allocates.
#[derive(Clone, Debug, PartialEq)]
enum Values {
    Few([f64; 16], usize),
    Table(Vec<f64>),
}

impl Default for Values {
    fn default() -> Self {
        Values::Few([0.0; 16], 0)
    }
}

impl Answer {
    fn values(&self) -> &[f64] {
        match &self.values {
            Values::Few(values, count) => &values[..*count],
            Values::Table(values) => values,
        }
    }

    /// How many values there are.
    pub fn len(&self) -> usize {
        self.values().len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.values().is_empty()
    }

    /// As `glGetDoublev` gives them.
    pub fn doubles(&self) -> impl Iterator<Item = f64> {
        self.values().iter().copied()
    }

    /// As `glGetFloatv` gives them.
    pub fn floats(&self) -> impl Iterator<Item = f32> {
        self.doubles().map(|value| value as f32)
    }

    /// As `glGetIntegerv` gives them: rounded, and with colours, normals and depths scaled to the whole range.
    pub fn integers(&self) -> impl Iterator<Item = i32> {
        let scale = if self.normalized { i32::MAX.into() } else { 1.0 };
        self.doubles().map(move |value| (value * scale).round() as i32)
    }

    /// As `glGetBooleanv` gives them.
    pub fn booleans(&self) -> impl Iterator<Item = bool> {
        self.doubles().map(|value| value != 0.0)
    }

    pub(super) fn normalized(self) -> Self {
        Self { normalized: true, ..self }
    }
}

/// The first `N` of `values`, and then zeros.
pub(super) fn padded<T: Default, const N: usize>(mut values: impl Iterator<Item = T>) -> [T; N] {
    std::array::from_fn(|_| values.next().unwrap_or_default())
}

pub(super) fn several<const N: usize>(values: [impl Into<f64> + Copy; N]) -> Answer {
    Answer { values: Values::Few(padded(values.into_iter().map(Into::into)), N), normalized: false }
}

pub(super) fn table(values: impl IntoIterator<Item = impl Into<f64>>) -> Answer {
    let values = Values::Table(values.into_iter().map(Into::into).collect());
    Answer { values, normalized: false }
}

pub(super) fn one(value: impl Into<f64> + Copy) -> Answer {
    several([value])
}

pub(super) fn count(value: usize) -> Answer {
    one(value as f64)
}

pub(super) fn vector(value: Vec4) -> Answer {
    several(value.to_array())
}

pub(super) fn color(value: Vec4) -> Answer {
    vector(value).normalized()
}

pub(super) fn matrix(value: Mat4) -> Answer {
    several(value.to_cols_array())
}

pub(super) fn rect(Rect { x, y, width, height }: Rect) -> Answer {
    several([f64::from(x), y.into(), width.into(), height.into()])
}

impl Legacy {
    /// Runs a query, which is illegal between `begin` and `end`.
    pub(super) fn ask(
        &mut self,
        call: &'static str,
        query: impl FnOnce(&mut Self) -> Checked<Answer>,
    ) -> Answer {
        self.outside(call, query).unwrap_or_default()
    }
}
