//! The fragment shader: the cascade, then specular, fog and the tests.

use super::Glsl;
use super::lookup::texel;
use super::shape::{Shape, Thickening};
use super::source::{Source, code};
use super::uniform::Uniform;
use crate::pipeline::{self, Combine, Compare, FogSource, Function, Operand, RgbFunction, Scale};

pub(super) fn generate(shape: &Shape, dialect: Glsl) -> Source {
    let mut out = Source::fragment(dialect);
    // Each texture is read once, and before any discard, after which derivatives are undefined.
    for (unit, lookup) in shape.lookups() {
        code!(out, "vec4 texel{unit} = {};", texel(&mut out, unit, lookup));
    }
    code!(out, "vec4 primary = {};", facing(&mut out, shape, "vec4", ""));
    out.line("vec4 color = primary;");

    for (unit, combine) in shape.stages.iter().flatten().enumerate() {
        out.section(&format!("Stage {unit}: {combine}"));
        stage(&mut out, unit, combine);
    }

    if shape.color_sum || shape.lighting.is_some_and(|model| model.separate_specular) {
        out.section(if shape.color_sum { "Colour sum" } else { "Separate specular" });
        code!(
            out,
            "color.rgb = min(color.rgb + {}, 1.0);",
            facing(&mut out, shape, "vec3", "_specular")
        );
    }
    if let Some(thickening) = shape.fog {
        fog(&mut out, thickening, shape.fog_source);
    }
    if shape.round_points {
        round_point(&mut out, shape.hard_points);
    }
    if shape.stipple {
        out.function(include_str!("stipple.glsl"));
        let [a, b, c, d] = [0, 1, 2, 3].map(|part| out.uniform(Uniform::Stipple(part)));
        code!(out, "if (stipple({a}, {b}, {c}, {d}) < 1.0) discard;");
    }
    tests(&mut out, shape);
    if shape.two_buffers {
        // Mesa sends a single output to one of them only.
        out.declare("out vec4 o_colors[2];".into());
        out.line("o_colors[0] = o_colors[1] = color;");
        return out;
    }
    if dialect.is_modern() {
        out.declare("out vec4 o_color;".into());
    }
    code!(out, "{} = color;", if dialect.is_modern() { "o_color" } else { "gl_FragColor" });
    out
}

/// The varying of the side that is seen.
fn facing(out: &mut Source, shape: &Shape, kind: &str, suffix: &str) -> String {
    let mut side = |side: &str| out.varying(shape.flat, kind, &format!("{side}{suffix}"));
    if shape.lighting.is_some_and(|model| model.two_sided) {
        format!("(gl_FrontFacing ? {} : {})", side("front"), side("back"))
    } else {
        side("front")
    }
}

fn stage(out: &mut Source, unit: usize, combine: &Combine) {
    let rgb = match combine.rgb.map(|operand| read(out, unit, operand, true)) {
        RgbFunction::Channels(function) => formula(function),
        RgbFunction::Dot3(_, a, b) => format!("vec3(4.0 * dot({a} - 0.5, {b} - 0.5))"),
    };
    let alpha = if combine.dot3_writes_alpha() {
        format!("{rgb}.r")
    } else {
        formula(combine.alpha.map(|operand| read(out, unit, operand, false)))
    };
    let scaled = |value: String, scale: Scale| match scale {
        Scale::One => value,
        _ => format!("({value}) * {:.1}", scale.factor()),
    };
    let (rgb_scale, alpha_scale) = combine.scales();
    code!(
        out,
        "color = clamp(vec4({}, {}), 0.0, 1.0);",
        scaled(rgb, rgb_scale),
        scaled(alpha, alpha_scale)
    );
}

/// An operand, as a `vec3` for an RGB function and a `float` for an alpha one.
fn read(out: &mut Source, own: usize, operand: Operand, rgb: bool) -> String {
    let color = match operand.source {
        pipeline::Source::Previous => "color".into(),
        pipeline::Source::Primary => "primary".into(),
        pipeline::Source::Constant => out.uniform(Uniform::Constant(own)).to_string(),
        pipeline::Source::Texture => format!("texel{own}"),
        pipeline::Source::Unit(unit) => format!("texel{unit}"),
        pipeline::Source::Zero => "vec4(0.0)".into(),
        pipeline::Source::One => "vec4(1.0)".into(),
    };
    let channels = match (rgb, operand.alpha) {
        (true, false) => "rgb",
        (true, true) => "aaa",
        (false, _) => "a",
    };
    if operand.inverted {
        format!("(1.0 - {color}.{channels})")
    } else {
        format!("{color}.{channels}")
    }
}

fn formula(function: Function<String>) -> String {
    match function {
        Function::Replace(a) => a,
        Function::Modulate(a, b) => format!("{a} * {b}"),
        Function::Add(a, b) => format!("{a} + {b}"),
        Function::AddSigned(a, b) => format!("{a} + {b} - 0.5"),
        Function::Subtract(a, b) => format!("{a} - {b}"),
        Function::Interpolate(a, b, c) => format!("mix({b}, {a}, {c})"),
        Function::ModulateAdd(a, b, c) => format!("{a} * {c} + {b}"),
        Function::ModulateSignedAdd(a, b, c) => format!("{a} * {c} + {b} - 0.5"),
        Function::ModulateSubtract(a, b, c) => format!("{a} * {c} - {b}"),
        Function::Add4(a, b, c, d) => format!("{a} * {b} + {c} * {d}"),
        Function::AddSigned4(a, b, c, d) => format!("{a} * {b} + {c} * {d} - 0.5"),
    }
}

fn fog(out: &mut Source, thickening: Thickening, source: FogSource) {
    out.section("Fog");
    match source {
        FogSource::Plane => {
            code!(out, "float depth = abs({}.z);", out.varying(false, "vec4", "eye"))
        }
        _ => code!(out, "float depth = {};", out.varying(false, "float", "fog")),
    }
    let density = out.uniform(Uniform::FogDensity);
    let clear = match thickening {
        Thickening::Linear => format!("({} - depth) * {density}", out.uniform(Uniform::FogEnd)),
        Thickening::Exp => format!("exp(-{density} * depth)"),
        Thickening::Exp2 => format!("exp(-({density} * depth) * ({density} * depth))"),
    };
    let color = out.uniform(Uniform::FogColor);
    code!(out, "color.rgb = mix({color}, color.rgb, clamp({clear}, 0.0, 1.0));");
}

fn round_point(out: &mut Source, is_hard: bool) {
    out.section("The share of the pixel that the point covers");
    let radius = out.uniform(Uniform::PointRadius);
    code!(out, "float reach = length(gl_PointCoord - 0.5) * (2.0 * {radius} + 1.0);");
    if is_hard {
        code!(out, "if (reach > max({radius}, 1.0)) discard;");
    } else {
        code!(out, "if (reach >= {radius} + 0.5) discard;");
        code!(out, "color.a *= min({radius} + 0.5 - reach, 1.0);");
    }
}

fn tests(out: &mut Source, shape: &Shape) {
    for index in 0..shape.clip_planes {
        let (plane, eye) =
            (out.uniform(Uniform::ClipPlane(index)), out.varying(false, "vec4", "eye"));
        code!(out, "if (dot({plane}, {eye}) < 0.0) discard;");
    }
    let fails = match shape.alpha_test {
        None | Some(Compare::Always) => return,
        // WebGL refuses to draw with a shader that it can tell has no output.
        Some(Compare::Never) => return out.line("if (gl_FragCoord.x >= 0.0) discard;"),
        Some(Compare::Less) => ">=",
        Some(Compare::Equal) => "!=",
        Some(Compare::LessEqual) => ">",
        Some(Compare::Greater) => "<=",
        Some(Compare::NotEqual) => "==",
        Some(Compare::GreaterEqual) => "<",
    };
    code!(
        out,
        "if (floor(color.a * 255.0 + 0.5) {fails} {}) discard;",
        out.uniform(Uniform::AlphaLevel)
    );
}
