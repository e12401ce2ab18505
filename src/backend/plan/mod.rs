//! Fits a pipeline to a card's combiners. Nothing here needs a GL context.
//!
//! A pipeline that the card cannot run as it is becomes an expression (`structure`, `graph`). One
//! search looks for units that make it in a single pass (`schedule`). Failing that, a second builds
//! it up in the framebuffer by blending such passes (`accumulate`), and a third picks the values to
//! copy to textures on the way (`spills`). `split` then sees to depth, alpha and the masks.

mod accumulate;
mod classic;
mod draw;
mod forms;
mod graph;
mod identities;
mod native;
mod schedule;
mod scheme;
mod spills;
mod split;
mod structure;
mod wiring;

use std::fmt;

use super::{Caps, Error, Feature};
use crate::pipeline::{Cascade, Format, Pipeline};

pub(super) use native::runs_as_it_is;
pub(super) use scheme::{Means, Scheme};
pub(super) use structure::Structure;

/// Why a card's combiners cannot run a pipeline.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Unfit {
    /// A stage needs a feature that the card lacks.
    #[error("stage {stage} uses {what}, which needs {feature}")]
    #[non_exhaustive]
    Stage {
        /// The stage.
        stage: usize,
        /// What it uses.
        what: &'static str,
        /// What that needs.
        feature: Feature,
    },
    /// No passes were found that do with so few units.
    #[error("no passes were found that draw the pipeline with the card's texture units: {units}")]
    #[non_exhaustive]
    Units {
        /// How many units the card has.
        units: usize,
    },
    /// The plan reads a copy of the framebuffer, and the mesh is of points or lines. Their texture
    /// coordinates do not follow the pixels that they cover.
    #[error("on this card the pipeline reads back the framebuffer, which only triangles can do")]
    Spill,
    /// The pipeline takes several passes, and does something that only one can do.
    #[error(
        "on this card the pipeline takes several passes, and a secondary colour, a logical operation or GL 1.4's blending needs one"
    )]
    Passes,
    /// The pipeline needs a feature that the card lacks.
    #[error("{what} needs {feature}")]
    #[non_exhaustive]
    Missing {
        /// What it uses.
        what: &'static str,
        /// What that needs.
        feature: Feature,
    },
}

/// The texture on one unit of a pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Input {
    /// The texture bound for this stage of the pipeline that was planned.
    Bound(usize),
    /// A white `Luminance` texture. GL skips the stage of a unit that has none.
    White,
    /// The framebuffer as it was before the first pass, read at the fragment's own pixel.
    Backdrop,
    /// The framebuffer as it was after the latest pass with this [`Pass::spill`], read likewise.
    Spill(usize),
}

/// One draw of the mesh, which the card runs as it is.
#[derive(Clone, Debug, PartialEq)]
pub struct Pass {
    pipeline: Pipeline,
    inputs: Vec<Input>,
    pub(super) spill: Option<(usize, Format)>,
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

    /// The [`Input::Spill`] to which the framebuffer is copied after this pass, if any.
    pub fn spill(&self) -> Option<usize> {
        self.spill.map(|(slot, _)| slot)
    }
}

/// The passes in which a card draws a pipeline.
#[derive(Clone, Debug, PartialEq)]
pub struct Plan {
    passes: Vec<Pass>,
    by_primitive: bool,
}

impl Plan {
    /// The passes, in order.
    pub fn passes(&self) -> &[Pass] {
        &self.passes
    }

    /// Whether primitives that overlap in the window must go through all the passes one after
    /// another, which is slow. That is so when what lies behind a fragment shows in the result.
    pub fn by_primitive(&self) -> bool {
        self.by_primitive
    }

    /// How many times the framebuffer is copied to a texture.
    pub fn copies(&self) -> usize {
        self.passes.iter().filter_map(Pass::spill).count() + usize::from(self.reads_backdrop())
    }

    pub(super) fn reads_backdrop(&self) -> bool {
        self.passes.iter().any(|pass| pass.inputs.contains(&Input::Backdrop))
    }
}

impl fmt::Display for Plan {
    /// A line for each pass, and an indented one for each of its units.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (number, pass) in (1..).zip(&self.passes) {
            let Pipeline { cascade, color, lighting, fog, alpha_test, raster, .. } = &pass.pipeline;
            let notes = [
                lighting.as_ref().map(|_| "lit".into()),
                color.map(|color| format!("colour {color:.3}")),
                fog.map(|_| "fog".into()),
                alpha_test.map(|_| "alpha test".into()),
                raster.blend.map(|b| format!("blend ({:?}, {:?})", b.source, b.destination)),
                (raster.write_rgb == [false; 3]).then(|| "no colour".into()),
                pass.spill().map(|slot| format!("copied to spill {slot}")),
            ];
            write!(f, "pass {number}")?;
            notes.iter().flatten().try_for_each(|note| write!(f, ", {note}"))?;
            writeln!(f)?;
            for (stage, input) in cascade.stages().iter().zip(&pass.inputs) {
                match input {
                    Input::Bound(stage) => write!(f, "  texture {stage}"),
                    Input::White => write!(f, "  white"),
                    Input::Backdrop => write!(f, "  backdrop"),
                    Input::Spill(slot) => write!(f, "  spill {slot}"),
                }?;
                writeln!(f, ": {}", stage.env)?;
            }
        }
        Ok(())
    }
}

impl Pipeline {
    /// The passes in which the combiners of `caps` draw this pipeline, or why they cannot.
    ///
    /// ```
    /// use inkstage::backend::Card;
    /// use inkstage::pipeline::Source::{Previous, Texture};
    /// use inkstage::pipeline::{Cascade, Format, Pipeline, Scale, Stage, Target};
    ///
    /// let threshold = Pipeline::new(Cascade::new([
    ///     Stage::subtract(Previous.inverted(), Texture)
    ///         .scale(Scale::Four)
    ///         .texture(Target::D2, Format::Luminance),
    ///     Stage::replace(Previous.inverted()),
    /// ]));
    /// // A TNT2 has no SUBTRACT, and GL 1.1 has no combiners at all.
    /// assert_eq!(threshold.fit(&Card::Tnt2.caps())?.passes().len(), 1);
    /// assert_eq!(threshold.fit(&Card::Gdi.caps())?.passes().len(), 6);
    /// # Ok::<(), inkstage::backend::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the pipeline is invalid, `caps` has no combiners, or it is [`Unfit`] for them.
    pub fn fit(&self, caps: &Caps) -> Result<Plan, Error> {
        self.validate()?;
        if caps.units() == 0 {
            return Err(Error::NoCombiners(caps.api()));
        }
        if let Some((what, feature)) = self.lack(caps) {
            return Err(Unfit::Missing { what, feature }.into());
        }
        if !runs_as_it_is(self, caps) {
            return Ok(Scheme::new(&Structure::of(self), caps, Means::Spilling)?.fill(self));
        }
        let read = self.cascade.textures_read();
        let input = |unit: usize| if read[unit] { Input::Bound(unit) } else { Input::White };
        let inputs = (0..self.cascade.stages().len()).map(input).collect();
        let pass = Pass { pipeline: self.clone(), inputs, spill: None };
        Ok(Plan { passes: vec![pass], by_primitive: false })
    }

    /// Whether [`Pipeline::fit`] has no reason to refuse. This makes no search, so
    /// what needs one pass must run as it is.
    pub(crate) fn has_plan(&self, caps: &Caps) -> bool {
        self.validate().is_ok()
            && caps.units() > 0
            && Structure::of(self).analyse(caps).is_ok()
            && self.lack(caps).is_none()
            && (!self.needs_one_pass() || runs_as_it_is(self, caps))
    }
}

impl Cascade {
    /// [`Pipeline::fit`] for the default pipeline with these stages.
    pub fn fit(&self, caps: &Caps) -> Result<Plan, Error> {
        Pipeline::new(self.clone()).fit(caps)
    }
}
