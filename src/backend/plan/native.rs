//! What a card runs with no rewriting.

use crate::backend::{Caps, Feature};
use crate::pipeline::{
    Blend, Combine, Env, Factor, Format, Function, Operand, Pipeline, RgbFunction, Scale, Source,
    Stage, Target,
};

/// Whether every piece of the pipeline is legal on the card, and does there what it means.
pub(in crate::backend) fn runs_as_it_is(pipeline: &Pipeline, caps: &Caps) -> bool {
    let stages = pipeline.cascade.stages();
    let runs = |stage: &Stage| {
        let mode = match stage.env {
            Env::Combine(combine) => has_combine(&combine, caps),
            // Where GL leaves it undefined, the back end runs the COMBINE that does nothing.
            Env::Decal if caps.has(Feature::CombineExt) => true,
            env => has_classic(env, stage.format, caps),
        };
        mode && (stage.target != Target::Cube || caps.has(Feature::CubeMap))
            && (stage.target != Target::D3 || caps.has(Feature::Texture3d))
    };
    stages.len() <= caps.units()
        && stages.iter().all(runs)
        && has_blend(pipeline.raster.blend, caps)
        && (!pipeline.adds_specular() || caps.has(Feature::SeparateSpecular))
}

/// Whether the card has a classic mode, and GL defines it for the format.
pub(super) fn has_classic(env: Env, format: Format, caps: &Caps) -> bool {
    match env {
        Env::Decal => matches!(format, Format::Rgb | Format::Rgba),
        Env::Add => caps.has(Feature::EnvAdd),
        _ => true,
    }
}

/// Before GL 1.4 a colour cannot be its own factor.
pub(super) fn has_blend(blend: Option<Blend>, caps: &Caps) -> bool {
    let squares = blend.is_some_and(|blend| {
        matches!(blend.source, Factor::SrcColor | Factor::OneMinusSrcColor)
            || matches!(blend.destination, Factor::DstColor | Factor::OneMinusDstColor)
    });
    !squares || caps.has(Feature::BlendSquare)
}

pub(super) fn has_combine(combine: &Combine, caps: &Caps) -> bool {
    let (rgb, four) = match combine.rgb {
        RgbFunction::Channels(function) => {
            (has_function(function, combine.rgb_scale, caps), function.takes_four())
        }
        RgbFunction::Dot3(form, ..) => {
            (caps.has(if form.is_ext() { Feature::Dot3Ext } else { Feature::Dot3 }), false)
        }
    };
    // COMBINE4_NV is a mode of the whole unit, and has no function but its two sums.
    let alpha = combine.dot3_writes_alpha()
        || combine.alpha.takes_four() == four
            && has_function(combine.alpha.map(Operand::alpha), combine.alpha_scale, caps);
    // It brings these sources with it.
    let readable = |operand: Operand| match operand.source {
        Source::Unit(_) => four || caps.has(Feature::Crossbar),
        Source::Zero | Source::One => four || caps.has(Feature::Combine3),
        _ => true,
    };
    caps.has(Feature::CombineExt) && rgb && alpha && combine.operands().all(readable)
}

fn has_function(function: Function, scale: Scale, caps: &Caps) -> bool {
    let scales_signed = scale != Scale::Four || !caps.weak_add_signed();
    match function {
        Function::Replace(..) | Function::Modulate(..) | Function::Add(..) => true,
        Function::AddSigned(..) => scales_signed,
        Function::Subtract(..) => caps.has(Feature::Combine),
        Function::Interpolate(.., by) => by.alpha && !by.inverted || caps.has(Feature::Combine),
        Function::ModulateAdd(..)
        | Function::ModulateSignedAdd(..)
        | Function::ModulateSubtract(..) => caps.has(Feature::Combine3),
        Function::Add4(..) => caps.has(Feature::Combine4),
        Function::AddSigned4(..) => caps.has(Feature::Combine4) && scales_signed,
    }
}
