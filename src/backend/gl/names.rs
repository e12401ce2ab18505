//! GL's enum for each of the pipeline's.

use super::fixed;
use crate::pipeline::{
    Compare, Dot3, Equation, Face, Factor, FogMode, Function, LogicOp, RgbFunction, StencilOp,
    Target, TexGen, Tracked, Winding,
};

/// A value that GL knows by an enum.
pub(crate) trait Named {
    fn gl(&self) -> u32;
}

impl Named for Compare {
    fn gl(&self) -> u32 {
        glow::NEVER + *self as u32
    }
}

impl Named for Face {
    fn gl(&self) -> u32 {
        match self {
            Face::Front => glow::FRONT,
            Face::Back => glow::BACK,
            Face::FrontAndBack => glow::FRONT_AND_BACK,
        }
    }
}

impl Named for Winding {
    fn gl(&self) -> u32 {
        match self {
            Winding::CounterClockwise => glow::CCW,
            Winding::Clockwise => glow::CW,
        }
    }
}

impl Named for Factor {
    fn gl(&self) -> u32 {
        match self {
            Factor::Zero => glow::ZERO,
            Factor::One => glow::ONE,
            Factor::SrcColor => glow::SRC_COLOR,
            Factor::OneMinusSrcColor => glow::ONE_MINUS_SRC_COLOR,
            Factor::DstColor => glow::DST_COLOR,
            Factor::OneMinusDstColor => glow::ONE_MINUS_DST_COLOR,
            Factor::SrcAlpha => glow::SRC_ALPHA,
            Factor::OneMinusSrcAlpha => glow::ONE_MINUS_SRC_ALPHA,
            Factor::DstAlpha => glow::DST_ALPHA,
            Factor::OneMinusDstAlpha => glow::ONE_MINUS_DST_ALPHA,
            Factor::SrcAlphaSaturate => glow::SRC_ALPHA_SATURATE,
            Factor::ConstantColor => glow::CONSTANT_COLOR,
            Factor::OneMinusConstantColor => glow::ONE_MINUS_CONSTANT_COLOR,
            Factor::ConstantAlpha => glow::CONSTANT_ALPHA,
            Factor::OneMinusConstantAlpha => glow::ONE_MINUS_CONSTANT_ALPHA,
        }
    }
}

impl Named for Equation {
    fn gl(&self) -> u32 {
        match self {
            Equation::Add => glow::FUNC_ADD,
            Equation::Subtract => glow::FUNC_SUBTRACT,
            Equation::ReverseSubtract => glow::FUNC_REVERSE_SUBTRACT,
            Equation::Min => glow::MIN,
            Equation::Max => glow::MAX,
        }
    }
}

impl Named for LogicOp {
    fn gl(&self) -> u32 {
        glow::CLEAR + *self as u32
    }
}

impl Named for StencilOp {
    fn gl(&self) -> u32 {
        match self {
            StencilOp::Keep => glow::KEEP,
            StencilOp::Zero => glow::ZERO,
            StencilOp::Replace => glow::REPLACE,
            StencilOp::Increment => glow::INCR,
            StencilOp::Decrement => glow::DECR,
            StencilOp::Invert => glow::INVERT,
            StencilOp::IncrementWrap => glow::INCR_WRAP,
            StencilOp::DecrementWrap => glow::DECR_WRAP,
        }
    }
}

impl Named for Target {
    fn gl(&self) -> u32 {
        match self {
            Target::D1 => glow::TEXTURE_1D,
            Target::D2 => glow::TEXTURE_2D,
            Target::Cube => glow::TEXTURE_CUBE_MAP,
            Target::D3 => glow::TEXTURE_3D,
        }
    }
}

impl Named for TexGen {
    fn gl(&self) -> u32 {
        match self {
            TexGen::ObjectLinear(_) => fixed::OBJECT_LINEAR,
            TexGen::EyeLinear(_) => fixed::EYE_LINEAR,
            TexGen::SphereMap => fixed::SPHERE_MAP,
            TexGen::NormalMap => fixed::NORMAL_MAP,
            TexGen::ReflectionMap => fixed::REFLECTION_MAP,
        }
    }
}

impl Named for Tracked {
    fn gl(&self) -> u32 {
        match self {
            Tracked::Emission => fixed::EMISSION,
            Tracked::Ambient => fixed::AMBIENT,
            Tracked::Diffuse => fixed::DIFFUSE,
            Tracked::Specular => fixed::SPECULAR,
            Tracked::AmbientAndDiffuse => fixed::AMBIENT_AND_DIFFUSE,
        }
    }
}

impl Named for FogMode {
    fn gl(&self) -> u32 {
        match self {
            FogMode::Linear { .. } => glow::LINEAR,
            FogMode::Exp { .. } => fixed::EXP,
            FogMode::Exp2 { .. } => fixed::EXP2,
        }
    }
}

impl<A> Named for Function<A> {
    fn gl(&self) -> u32 {
        match self {
            Function::Replace(..) => glow::REPLACE,
            Function::Modulate(..) => fixed::MODULATE,
            Function::Add(..) | Function::Add4(..) => fixed::ADD,
            Function::AddSigned(..) | Function::AddSigned4(..) => fixed::ADD_SIGNED,
            Function::Subtract(..) => fixed::SUBTRACT,
            Function::Interpolate(..) => fixed::INTERPOLATE,
            Function::ModulateAdd(..) => fixed::MODULATE_ADD_ATI,
            Function::ModulateSignedAdd(..) => fixed::MODULATE_SIGNED_ADD_ATI,
            Function::ModulateSubtract(..) => fixed::MODULATE_SUBTRACT_ATI,
        }
    }
}

impl<A> Named for RgbFunction<A> {
    fn gl(&self) -> u32 {
        match self {
            RgbFunction::Channels(function) => function.gl(),
            RgbFunction::Dot3(Dot3::Rgb, ..) => fixed::DOT3_RGB,
            RgbFunction::Dot3(Dot3::Rgba, ..) => fixed::DOT3_RGBA,
            RgbFunction::Dot3(Dot3::RgbExt, ..) => fixed::DOT3_RGB_EXT,
            RgbFunction::Dot3(Dot3::RgbaExt, ..) => fixed::DOT3_RGBA_EXT,
        }
    }
}
