//! What the types cannot rule out, and GL would reject or leave undefined.

use super::{
    Attenuation, Env, Factor, FogMode, Light, Lighting, MAX_CLIP_PLANES, MAX_LIGHTS, MAX_UNITS,
    Pipeline, Stage, TexGen,
};

/// Why a pipeline means nothing on any driver.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Invalid {
    /// There are more stages, lights or clip planes than GL has.
    #[error("the pipeline has {count} {what}, and the most is {most}")]
    TooMany {
        /// What there are too many of.
        what: &'static str,
        /// How many there are.
        count: usize,
        /// How many there can be.
        most: usize,
    },
    /// A stage reads the texture of a unit that has no stage. Drivers disagree on the result: some
    /// skip the stage, some read 1 and some read 0.
    #[error("stage {stage} reads the texture of unit {unit}, which has no stage")]
    Crossbar {
        /// The stage that reads.
        stage: usize,
        /// The unit that it names.
        unit: usize,
    },
    /// A stage names a coordinate set that no mesh can have.
    #[error("stage {stage} reads coordinate set {set}, and the last is {}", MAX_UNITS - 1)]
    CoordSet {
        /// The stage.
        stage: usize,
        /// The set that it names.
        set: u8,
    },
    /// A texgen mode is set for a coordinate that it does not make.
    #[error("stage {stage} generates {coordinate} with {mode:?}, which has no such coordinate")]
    TexGen {
        /// The stage.
        stage: usize,
        /// `r` or `q`.
        coordinate: char,
        /// The mode.
        mode: TexGen,
    },
    /// A light has a value out of range.
    #[error("light {light}: {rule}")]
    Light {
        /// Its index.
        light: usize,
        /// The rule that it breaks.
        rule: &'static str,
    },
    /// A material, the fog or the blend has a value out of range.
    #[error("{0}")]
    Value(&'static str),
}

impl Pipeline {
    /// Checks counts, ranges and references. Drawing, planning and GLSL generation all do this.
    ///
    /// # Errors
    /// The first fault that is found.
    pub fn validate(&self) -> Result<(), Invalid> {
        let stages = self.cascade.stages();
        at_most("stages", stages.len(), MAX_UNITS)?;
        at_most("clip planes", self.clip_planes.len(), MAX_CLIP_PLANES)?;
        for (index, stage) in stages.iter().enumerate() {
            validate_stage(index, stage, stages.len())?;
        }
        if let Some(lighting) = &self.lighting {
            validate_lighting(lighting)?;
        }
        match self.fog.map(|fog| fog.mode) {
            Some(FogMode::Linear { start, end }) => require(
                (end - start).is_finite() && start != end,
                "linear fog must start and end at two different, finite depths",
            ),
            Some(FogMode::Exp { density } | FogMode::Exp2 { density }) => {
                require(density >= 0.0, "the fog's density must be 0 or more")
            }
            None => Ok(()),
        }
        .and(require(
            self.raster.blend.is_none_or(|blend| {
                blend
                    .factors()
                    .into_iter()
                    .skip(1)
                    .step_by(2)
                    .all(|it| it != Factor::SrcAlphaSaturate)
            }),
            "SrcAlphaSaturate is a blend factor for the source only",
        ))
        .and(require(
            [self.raster.point_size, self.raster.line_width]
                .into_iter()
                .flatten()
                .all(|size| size > 0.0),
            "a point's size and a line's width must be above 0",
        ))
        .map_err(Invalid::Value)
    }
}

fn require(holds: bool, rule: &'static str) -> Result<(), &'static str> {
    if holds { Ok(()) } else { Err(rule) }
}

fn at_most(what: &'static str, count: usize, most: usize) -> Result<(), Invalid> {
    if count > most { Err(Invalid::TooMany { what, count, most }) } else { Ok(()) }
}

fn validate_stage(index: usize, stage: &Stage, count: usize) -> Result<(), Invalid> {
    if let Env::Combine(combine) = &stage.env
        && let Some(unit) =
            combine.operands().filter_map(|operand| operand.unit(index)).find(|&unit| unit >= count)
    {
        return Err(Invalid::Crossbar { stage: index, unit });
    }
    if usize::from(stage.coords.set) >= MAX_UNITS {
        return Err(Invalid::CoordSet { stage: index, set: stage.coords.set });
    }
    match stage.coords.texgen {
        [_, _, Some(mode @ TexGen::SphereMap), _] => {
            Err(Invalid::TexGen { stage: index, coordinate: 'r', mode })
        }
        [.., Some(mode @ (TexGen::SphereMap | TexGen::NormalMap | TexGen::ReflectionMap))] => {
            Err(Invalid::TexGen { stage: index, coordinate: 'q', mode })
        }
        _ => Ok(()),
    }
}

fn validate_lighting(lighting: &Lighting) -> Result<(), Invalid> {
    at_most("lights", lighting.lights.len(), MAX_LIGHTS)?;
    for (index, light) in lighting.lights.iter().enumerate() {
        validate_light(light).map_err(|rule| Invalid::Light { light: index, rule })?;
    }
    require(
        [lighting.front, lighting.back].iter().all(|side| (0.0..=128.0).contains(&side.shininess)),
        "a material's shininess must be from 0 to 128",
    )
    .map_err(Invalid::Value)
}

fn validate_light(light: &Light) -> Result<(), &'static str> {
    let Attenuation { constant, linear, quadratic } = light.attenuation;
    let terms = [constant, linear, quadratic];
    require(light.position.is_finite(), "its position must be finite")?;
    require(terms.iter().all(|&term| term >= 0.0), "no term of its attenuation may be negative")?;
    require(
        light.is_directional() || terms != [0.0; 3],
        "one term of its attenuation must be above 0",
    )?;
    light.spot.map_or(Ok(()), |spot| {
        require((0.0..=90.0).contains(&spot.cutoff), "its cutoff must be from 0 to 90 degrees")?;
        require((0.0..=128.0).contains(&spot.exponent), "its exponent must be from 0 to 128")
    })
}
