//! Texture stages, and the chain that they form: section 3.8.15.

use glam::Vec4;

use super::{
    Combine, Coords, Dot3, Env, Format, Fragment, Function, Operand, RgbFunction, Scale, Source,
    Target,
};

/// One texture unit's work.
///
/// The constructors named for a function set the RGB combiner and hand the alpha on unchanged;
/// [`Stage::alpha`] sets the alpha combiner. For a classic mode use [`Stage::new`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[doc(alias("glTexEnv", "combiner"))]
pub struct Stage {
    /// How the result is made.
    pub env: Env,
    /// The colour that [`Source::Constant`] and [`Env::Blend`] read, clamped to [0, 1].
    pub constant: Vec4,
    /// The shape of the stage's texture. In a draw, the bound texture's own takes its place.
    pub target: Target,
    /// The format of the stage's texture. In a draw, the bound texture's own takes its place.
    pub format: Format,
    /// Where the stage's texture is read.
    pub coords: Coords,
    /// What is added to the level of detail of the stage's texture, besides the texture's own bias.
    pub lod_bias: f32,
}

impl Stage {
    /// A stage in the mode `env`, with a 2D RGBA texture on the mesh's first coordinate set.
    pub fn new(env: impl Into<Env>) -> Self {
        Self {
            env: env.into(),
            constant: Vec4::ZERO,
            target: Target::default(),
            format: Format::default(),
            coords: Coords::default(),
            lod_bias: 0.0,
        }
    }

    /// A stage that makes its colour with `function`.
    pub fn rgb(function: impl Into<RgbFunction>) -> Self {
        Self::new(Combine::new(function, Combine::keep()))
    }

    /// `a`
    pub fn replace(a: impl Into<Operand>) -> Self {
        Self::rgb(Function::replace(a))
    }

    /// `a * b`
    pub fn modulate(a: impl Into<Operand>, b: impl Into<Operand>) -> Self {
        Self::rgb(Function::modulate(a, b))
    }

    /// `a + b`
    pub fn add(a: impl Into<Operand>, b: impl Into<Operand>) -> Self {
        Self::rgb(Function::add(a, b))
    }

    /// `a + b - 0.5`
    pub fn add_signed(a: impl Into<Operand>, b: impl Into<Operand>) -> Self {
        Self::rgb(Function::add_signed(a, b))
    }

    /// `a - b`
    pub fn subtract(a: impl Into<Operand>, b: impl Into<Operand>) -> Self {
        Self::rgb(Function::subtract(a, b))
    }

    /// `a * c + b * (1 - c)`
    pub fn interpolate(
        a: impl Into<Operand>,
        b: impl Into<Operand>,
        c: impl Into<Operand>,
    ) -> Self {
        Self::rgb(Function::interpolate(a, b, c))
    }

    /// `4 (a - 0.5) · (b - 0.5)` in each colour channel.
    pub fn dot3(a: impl Into<Operand>, b: impl Into<Operand>) -> Self {
        Self::rgb(RgbFunction::Dot3(Dot3::Rgb, a.into(), b.into()))
    }

    /// The same stage with its colour multiplied by `scale`.
    ///
    /// Like [`Stage::alpha`] and [`Stage::alpha_scale`], this turns a classic mode into the
    /// `COMBINE` that does the same for the stage's format, so set the format first.
    #[must_use]
    pub fn scale(self, scale: Scale) -> Self {
        Self { env: Combine { rgb_scale: scale, ..self.combine() }.into(), ..self }
    }

    /// The same stage with its alpha made by `function`.
    #[must_use]
    pub fn alpha(self, function: Function) -> Self {
        Self { env: Combine { alpha: function, ..self.combine() }.into(), ..self }
    }

    /// The same stage with its alpha multiplied by `scale`.
    #[must_use]
    pub fn alpha_scale(self, scale: Scale) -> Self {
        Self { env: Combine { alpha_scale: scale, ..self.combine() }.into(), ..self }
    }

    /// The same stage with this constant colour.
    #[must_use]
    pub fn constant(self, constant: Vec4) -> Self {
        Self { constant, ..self }
    }

    /// The same stage for a texture of this shape and format.
    #[must_use]
    pub fn texture(self, target: Target, format: Format) -> Self {
        Self { target, format, ..self }
    }

    /// The same stage, reading its texture at `coords`.
    #[must_use]
    pub fn coords(self, coords: Coords) -> Self {
        Self { coords, ..self }
    }

    /// What the stage does, as `COMBINE` settings.
    pub(crate) fn combine(&self) -> Combine {
        self.env.as_combine(self.format)
    }
}

/// A chain of stages, each of which works on the result of the one before.
///
/// Every stage runs, whether or not it reads a texture, and clamps its result to [0, 1].
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Cascade {
    stages: Vec<Stage>,
}

impl Cascade {
    /// These stages, the first on unit 0.
    pub fn new(stages: impl IntoIterator<Item = Stage>) -> Self {
        Self { stages: stages.into_iter().collect() }
    }

    /// The stages, in order.
    pub fn stages(&self) -> &[Stage] {
        &self.stages
    }

    /// The stages, to change a constant or a matrix between draws.
    pub fn stages_mut(&mut self) -> &mut [Stage] {
        &mut self.stages
    }

    /// Replaces the stages, in the memory that they have.
    pub(crate) fn refill(&mut self, stages: impl Iterator<Item = Stage>) {
        self.stages.clear();
        self.stages.extend(stages);
    }

    /// Adds a stage at the end.
    pub fn push(&mut self, stage: Stage) {
        self.stages.push(stage);
    }

    /// The colour that leaves the last stage.
    ///
    /// A texture that [`Pipeline::validate`](super::Pipeline::validate) would not let a stage
    /// read counts as transparent black.
    pub fn eval(&self, fragment: &Fragment) -> Vec4 {
        let primary = fragment.primary.saturate();
        let texel = |unit: usize| match (self.stages.get(unit), fragment.texels.get(unit)) {
            (Some(stage), Some(&texel)) => stage.format.read(texel),
            _ => Vec4::ZERO,
        };
        self.stages.iter().enumerate().fold(primary, |previous, (unit, stage)| {
            let constant = stage.constant.saturate();
            match stage.env {
                Env::Combine(combine) => combine.eval(|source| match source {
                    Source::Previous => previous,
                    Source::Primary => primary,
                    Source::Constant => constant,
                    Source::Texture => texel(unit),
                    Source::Unit(other) => texel(other.into()),
                    Source::Zero => Vec4::ZERO,
                    Source::One => Vec4::ONE,
                }),
                mode => mode.classic(stage.format, previous, texel(unit), constant),
            }
        })
    }

    /// For each unit, whether any stage reads its texture.
    pub(crate) fn textures_read(&self) -> [bool; super::MAX_UNITS] {
        let mut read = [false; super::MAX_UNITS];
        for (own, stage) in self.stages.iter().enumerate() {
            let mut mark =
                |unit: usize| read.get_mut(unit).into_iter().for_each(|flag| *flag = true);
            match stage.env {
                // This runs for every draw, and most stages are of these modes.
                Env::Replace | Env::Modulate | Env::Blend | Env::Add => mark(own),
                _ => stage
                    .combine()
                    .operands()
                    .filter_map(|operand| operand.unit(own))
                    .for_each(mark),
            }
        }
        read
    }
}
