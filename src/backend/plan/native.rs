//! What a card runs with no rewriting.

use super::Unfit;
use crate::backend::{Caps, Feature};
use crate::pipeline::{
    Combine, Env, Factor, Format, Function, Normals, Operand, Pipeline, RgbFunction, Scale, Source,
    Stage, Target, TexGen,
};

/// What is used, and the feature that it needs.
type Need = (&'static str, Feature);

/// Whether every piece of the pipeline is legal on the card, and does there what it means.
pub(in crate::backend) fn runs_as_it_is(pipeline: &Pipeline, caps: &Caps) -> Result<(), Unfit> {
    for (index, stage) in pipeline.cascade.stages().iter().enumerate() {
        stage_needs(stage, caps).map_err(|(what, feature)| Unfit::Stage {
            stage: index,
            what,
            feature,
        })?;
    }
    state_needs(pipeline, caps).map_err(|(what, feature)| Unfit::State { what, feature })?;
    if pipeline.cascade.stages().len() > caps.units() {
        return Err(Unfit::Units { units: caps.units() });
    }
    Ok(())
}

fn need(caps: &Caps, used: bool, what: &'static str, feature: Feature) -> Result<(), Need> {
    if used && !caps.has(feature) { Err((what, feature)) } else { Ok(()) }
}

fn state_needs(pipeline: &Pipeline, caps: &Caps) -> Result<(), Need> {
    let squares = pipeline.raster.blend.is_some_and(|blend| {
        matches!(blend.source, Factor::SrcColor | Factor::OneMinusSrcColor)
            || matches!(blend.destination, Factor::DstColor | Factor::OneMinusDstColor)
    });
    need(caps, squares, "a colour as its own blend factor", Feature::BlendSquare)?;
    need(caps, pipeline.adds_specular(), "separate specular", Feature::SeparateSpecular)?;
    need(caps, pipeline.normals == Normals::Rescale, "rescaling normals", Feature::RescaleNormal)
}

fn stage_needs(stage: &Stage, caps: &Caps) -> Result<(), Need> {
    let vector =
        |mode: &Option<TexGen>| matches!(mode, Some(TexGen::NormalMap | TexGen::ReflectionMap));
    let vectors = stage.coords.texgen.iter().any(vector);
    need(caps, stage.target == Target::Cube, "a cube map", Feature::CubeMap)?;
    need(caps, vectors, "NORMAL_MAP or REFLECTION_MAP", Feature::TexGenVectors)?;
    match stage.env {
        Env::Combine(combine) => combine_needs(&combine, caps),
        // GL leaves these undefined, so the back end runs the COMBINE that does nothing.
        Env::Decal if !matches!(stage.format, Format::Rgb | Format::Rgba) => {
            need(caps, true, "DECAL on a texture without colours", Feature::CombineExt)
        }
        env => need(caps, env == Env::Add, "ADD", Feature::EnvAdd),
    }
}

fn combine_needs(combine: &Combine, caps: &Caps) -> Result<(), Need> {
    need(caps, true, "COMBINE", Feature::CombineExt)?;
    let alpha = (!combine.dot3_writes_alpha()).then_some(combine.alpha);
    let rgb_takes_four = match combine.rgb {
        RgbFunction::Channels(function) => {
            function_needs(function, combine.rgb_scale, caps)?;
            function.takes_four()
        }
        RgbFunction::Dot3(form, ..) => {
            let feature = if form.is_ext() { Feature::Dot3Ext } else { Feature::Dot3 };
            need(caps, true, combine.rgb.name(), feature)?;
            false
        }
    };
    if let Some(function) = alpha {
        function_needs(function.map(Operand::alpha), combine.alpha_scale, caps)?;
        // COMBINE4_NV is a mode of the whole unit, and has no function but its two sums.
        if function.takes_four() != rgb_takes_four {
            return Err(("a sum of products beside another kind of function", Feature::Combine4));
        }
    }
    combine.operands().try_for_each(|operand| match operand.source {
        // COMBINE4_NV brings these sources with it.
        _ if rgb_takes_four => Ok(()),
        Source::Unit(_) => need(caps, true, "another unit's texture", Feature::Crossbar),
        Source::Zero | Source::One => need(caps, true, "ZERO or ONE", Feature::Combine3),
        _ => Ok(()),
    })
}

fn function_needs(function: Function, scale: Scale, caps: &Caps) -> Result<(), Need> {
    let signed = matches!(function, Function::AddSigned(..) | Function::AddSigned4(..));
    if signed && scale == Scale::Four && caps.weak_add_signed() {
        return Err(("ADD_SIGNED with scale 4", Feature::Combine));
    }
    match function {
        Function::Replace(..)
        | Function::Modulate(..)
        | Function::Add(..)
        | Function::AddSigned(..) => Ok(()),
        Function::Subtract(..) => need(caps, true, function.name(), Feature::Combine),
        Function::Interpolate(.., by) => {
            let plain_alpha = by.alpha && !by.inverted;
            need(caps, !plain_alpha, "INTERPOLATE by other than an alpha", Feature::Combine)
        }
        Function::ModulateAdd(..)
        | Function::ModulateSignedAdd(..)
        | Function::ModulateSubtract(..) => need(caps, true, function.name(), Feature::Combine3),
        Function::Add4(..) | Function::AddSigned4(..) => {
            need(caps, true, function.name(), Feature::Combine4)
        }
    }
}
