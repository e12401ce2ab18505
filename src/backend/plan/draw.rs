//! One pass's shading, with its colours still symbolic.

use super::graph::Value;
use crate::pipeline::{Env, Format};

/// A colour and an alpha. `None` stands for anything.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Want {
    pub(super) rgb: Option<Value>,
    pub(super) alpha: Option<Value>,
}

impl Want {
    pub(super) fn rgb(value: Value) -> Self {
        Self { rgb: Some(value), alpha: None }
    }

    pub(super) fn alpha(value: Value) -> Self {
        Self { rgb: None, alpha: Some(value) }
    }

    pub(super) fn channel(self, alpha: bool) -> Option<Value> {
        if alpha { self.alpha } else { self.rgb }
    }

    /// The same with `value` in one channel, unless that is taken by another.
    pub(super) fn with(self, alpha: bool, value: Value) -> Option<Self> {
        let both = if alpha {
            Self { alpha: Some(value), ..self }
        } else {
            Self { rgb: Some(value), ..self }
        };
        self.channel(alpha).is_none_or(|held| held == value).then_some(both)
    }

    pub(super) fn values(self) -> impl Iterator<Item = Value> {
        self.rgb.into_iter().chain(self.alpha)
    }
}

/// A texture that a unit can be given.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Sampler {
    #[default]
    White,
    Bound(usize),
    Backdrop,
    Spill(usize),
}

/// What a pass has as its primary colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Shade {
    /// A constant, with lighting off.
    Solid,
    /// The pipeline's own.
    Lit,
    /// The pipeline's separate specular colour.
    Highlight,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Unit {
    pub(super) env: Env,
    pub(super) sampler: Sampler,
    pub(super) format: Format,
    pub(super) constant: Want,
}

#[derive(Clone, Debug)]
pub(super) struct Draw {
    /// What it makes.
    pub(super) makes: Want,
    pub(super) shade: Shade,
    /// The primary colour under [`Shade::Solid`].
    pub(super) solid: Want,
    pub(super) units: Vec<Unit>,
    pub(super) adds_specular: bool,
    /// The colour of the fog, if it is on.
    pub(super) fog: Option<Value>,
}

impl Draw {
    pub(super) fn reads(&self, sampler: Sampler) -> bool {
        self.units.iter().any(|unit| unit.sampler == sampler)
    }

    pub(super) fn spills(&self) -> impl Iterator<Item = usize> {
        self.units.iter().filter_map(|unit| match unit.sampler {
            Sampler::Spill(index) => Some(index),
            _ => None,
        })
    }
}
