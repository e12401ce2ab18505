//! Fits a pipeline to a card's combiners. Nothing here needs a GL context.

mod native;

use super::{Caps, Error, Feature};
use crate::pipeline::{Cascade, Pipeline};

pub(super) use native::runs_as_it_is;

/// Why a card's combiners cannot run a pipeline.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Unfit {
    /// A stage needs a feature that the card lacks.
    #[error("stage {stage} uses {what}, which needs {feature}")]
    Stage {
        /// The stage.
        stage: usize,
        /// What it uses.
        what: &'static str,
        /// What that needs.
        feature: Feature,
    },
    /// Lighting or blending needs a feature that the card lacks.
    #[error("{what} needs {feature}")]
    State {
        /// What the pipeline uses.
        what: &'static str,
        /// What that needs.
        feature: Feature,
    },
    /// There are more stages than units.
    #[error("stage {units} needs a texture unit of its own, and the card has {units}")]
    Units {
        /// How many units the card has.
        units: usize,
    },
}

/// The texture on one unit of a pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Input {
    /// The texture bound for this stage of the pipeline that was planned.
    Bound(usize),
    /// Any complete texture. Nothing reads it, but GL skips the stage of a unit that has none.
    White,
}

/// One draw of the mesh, which the card runs as it is.
#[derive(Clone, Debug, PartialEq)]
pub struct Pass {
    pipeline: Pipeline,
    inputs: Vec<Input>,
}

impl Pass {
    /// The state of the draw.
    pub fn pipeline(&self) -> &Pipeline {
        &self.pipeline
    }

    /// The texture for each of its stages.
    pub fn inputs(&self) -> &[Input] {
        &self.inputs
    }
}

/// The passes in which a card draws a pipeline.
#[derive(Clone, Debug, PartialEq)]
pub struct Plan {
    passes: Vec<Pass>,
}

impl Plan {
    /// The passes, in order.
    pub fn passes(&self) -> &[Pass] {
        &self.passes
    }
}

impl Pipeline {
    /// The passes in which the combiners of `caps` draw this pipeline, or why they cannot.
    pub fn fit(&self, caps: &Caps) -> Result<Plan, Error> {
        self.validate()?;
        if caps.units() == 0 {
            return Err(Error::NoCombiners(caps.api()));
        }
        runs_as_it_is(self, caps)?;
        let read = self.cascade.textures_read();
        let input = |unit: usize| if read[unit] { Input::Bound(unit) } else { Input::White };
        let inputs = (0..self.cascade.stages().len()).map(input).collect();
        Ok(Plan { passes: vec![Pass { pipeline: self.clone(), inputs }] })
    }
}

impl Cascade {
    /// [`Pipeline::fit`] for the default pipeline with these stages.
    pub fn fit(&self, caps: &Caps) -> Result<Plan, Error> {
        Pipeline::new(self.clone()).fit(caps)
    }
}
