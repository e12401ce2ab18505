//! Reading a texture. For most that is one call, and [`Extras`] says what the others need.

use glam::{UVec3, Vec2, Vec3, Vec4};

use super::shape::Lookup;
use super::source::{Source, code};
use super::uniform::Uniform;
use super::{Glsl, Value};
use crate::backend::Texture;
use crate::pipeline::{Compare, Filter, Format, Stage, Target};

/// What a shader has to do for a texture, because the driver's sampler does not.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(in crate::backend) struct Extras {
    /// A bit for each coordinate that is clamped to [0, 1].
    pub(in crate::backend) clamped: u8,
    /// A bit for each coordinate past whose ends the border colour is mixed in.
    pub(in crate::backend) bordered: u8,
    /// Whether a mip level is chosen by coordinates as they were before they were clamped.
    pub(in crate::backend) keeps_gradients: bool,
    pub(in crate::backend) biased: bool,
    pub(in crate::backend) limits_lod: bool,
    pub(in crate::backend) compare: Option<Compare>,
    /// Whether the sampler makes that comparison.
    pub(in crate::backend) has_shadow_sampler: bool,
    /// Whether an `Alpha` texture has its value in red, as a depth texture does outside
    /// compatibility contexts.
    pub(in crate::backend) alpha_in_red: bool,
}

impl Extras {
    pub(super) fn of_stage(stage: &Stage) -> Self {
        Self { biased: stage.lod_bias != 0.0, ..Self::default() }
    }

    /// A texture's, with those of its stage.
    pub(super) fn with(self, stage: Self) -> Self {
        Self { biased: self.biased || stage.biased, ..self }
    }
}

/// The uniforms that extras read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum OfLookup {
    Bias,
    /// In texels, and 0 along an axis that the texture lacks.
    Size,
    /// The least and the most level of detail.
    Range,
    Border,
    /// The reciprocal of the distance over which the texels fade to the border.
    Sharpness,
}

impl OfLookup {
    pub(super) fn kind(self) -> &'static str {
        match self {
            OfLookup::Bias => "float",
            OfLookup::Range => "vec2",
            OfLookup::Size | OfLookup::Sharpness => "vec3",
            OfLookup::Border => "vec4",
        }
    }

    pub(super) fn value(self, stage: &Stage, texture: Option<&Texture>) -> Option<Value> {
        /// So sharp that no pixel falls within the fade, and within the range of `mediump`.
        const STEP: f32 = 16_000.0;
        let view = texture.map(Texture::view);
        let size = || Some(UVec3::from(view?.size).as_vec3());
        Some(match self {
            OfLookup::Bias => {
                let own = view.filter(|_| texture.is_some_and(|it| it.extras().biased));
                Value::Float(stage.lod_bias + own.map_or(0.0, |view| view.sampling.lod_bias()))
            }
            OfLookup::Size => {
                let exists = [0, 1, 2].map(|axis| axis < stage.target.dimensions());
                Value::Vec3(Vec3::select(exists.into(), size()?, Vec3::ZERO))
            }
            OfLookup::Range => Value::Vec2(Vec2::from(view?.lod_range())),
            OfLookup::Border => {
                Value::Vec4(Vec4::from(view?.sampling.border.map(f32::from)) / 255.0)
            }
            OfLookup::Sharpness => Value::Vec3(match view?.sampling.magnify {
                Filter::Linear => size()?,
                Filter::Nearest => size()? * STEP,
            }),
        })
    }
}

/// The varying that carries a unit's coordinates, and the components that it holds.
pub(super) fn coords_varying(
    out: &mut Source,
    unit: usize,
    lookup: Lookup,
) -> (String, &'static str) {
    let is_plain = lookup.extras == Extras::default();
    let (kind, components) = match out.dialect.sampled_as(lookup.target) {
        Target::Cube => ("vec3", "xyz"),
        Target::D1 if is_plain => ("vec2", "xw"),
        Target::D2 if lookup.is_affine => ("vec2", "xy"),
        Target::D2 if is_plain => ("vec3", "xyw"),
        _ => ("vec4", "xyzw"),
    };
    (out.varying(false, kind, &format!("coords{unit}")), components)
}

/// A lookup, as `COMBINE` sees a texture of its format.
pub(super) fn texel(out: &mut Source, unit: usize, lookup: Lookup) -> String {
    let is_plain = lookup.extras == Extras::default();
    let read = if is_plain { plain(out, unit, lookup) } else { with_extras(out, unit, lookup) };
    match lookup.format {
        Format::Alpha if lookup.extras.alpha_in_red => format!("vec4(vec3(0.0), {read}.r)"),
        Format::Alpha => format!("vec4(vec3(0.0), {read}.a)"),
        Format::Luminance => format!("vec4({read}.rrr, 1.0)"),
        Format::LuminanceAlpha => format!("{read}.rrra"),
        Format::Intensity => format!("{read}.rrrr"),
        Format::Rgb => format!("vec4({read}.rgb, 1.0)"),
        Format::Rgba => read,
    }
}

/// Declares a unit's sampler. Returns its name, and that of the function which reads it.
fn sampler(out: &mut Source, unit: usize, target: Target, is_shadow: bool) -> (Uniform, String) {
    let (dialect, shape) = (out.dialect, ["1D", "2D", "Cube", "3D"]);
    let shape = shape[dialect.sampled_as(target) as usize];
    // ES gives these samplers no precision by default.
    let precision = match dialect {
        Glsl::Es300 if is_shadow || target == Target::D3 => "highp ",
        Glsl::Es100 if target == Target::D3 => {
            out.extension("GL_OES_texture_3D");
            "mediump "
        }
        _ => "",
    };
    let kind = format!("{precision}sampler{shape}{}", if is_shadow { "Shadow" } else { "" });
    let function = match (dialect.is_modern(), is_shadow) {
        (true, _) => "texture".into(),
        (false, true) => format!("shadow{shape}"),
        (false, false) => format!("texture{shape}"),
    };
    (out.uniform_of(&kind, Uniform::Sampler(unit)), function)
}

fn plain(out: &mut Source, unit: usize, lookup: Lookup) -> String {
    let (mut coords, components) = coords_varying(out, unit, lookup);
    if lookup.target == Target::D1 && components.len() == 3 {
        // One row of a 2D texture: t must not change the mip level.
        coords = format!("vec3({coords}.x, 0.0, {coords}.z)");
    }
    let (sampler, function) = sampler(out, unit, lookup.target, false);
    let projects = if lookup.target == Target::Cube || lookup.is_affine { "" } else { "Proj" };
    format!("{function}{projects}({sampler}, {coords})")
}

fn with_extras(out: &mut Source, unit: usize, lookup: Lookup) -> String {
    let (Lookup { target, extras, .. }, (coords, _)) = (lookup, coords_varying(out, unit, lookup));
    let (place, inside) = (format!("place{unit}"), format!("inside{unit}"));
    match target {
        Target::Cube => code!(out, "vec3 {place} = {coords};"),
        Target::D1 => code!(out, "vec3 {place} = vec3({coords}.x, 0.0, {coords}.z) / {coords}.w;"),
        Target::D2 | Target::D3 => code!(out, "vec3 {place} = {coords}.xyz / {coords}.w;"),
    }
    code!(out, "vec3 {inside} = {place};");
    for axis in axes(extras.clamped) {
        // At 1 itself, the nearest texel would be the border's.
        code!(out, "{inside}.{axis} = clamp({place}.{axis}, 0.0, 0.99999);");
    }

    let is_shadow = extras.has_shadow_sampler;
    let (sampler, function) = sampler(out, unit, target, is_shadow);
    let across = ["x", "xy", "xyz", "xyz"][out.dialect.sampled_as(target) as usize];
    // Where the border is mixed in below, the sampler clamps to the edge by itself.
    let at = if extras.bordered == 0 { &inside } else { &place };
    let at = format!("{at}.{}", if is_shadow { "xyz" } else { across });
    let call = match (bias(out, unit, lookup), extras.keeps_gradients && out.dialect.is_modern()) {
        (bias, true) => {
            let scale = bias.map(|bias| format!(" * exp2({bias})")).unwrap_or_default();
            let [x, y] = ["x", "y"].map(|way| format!("dFd{way}({place}.{across}){scale}"));
            format!("textureGrad({sampler}, {at}, {x}, {y})")
        }
        (Some(bias), false) => format!("{function}({sampler}, {at}, {bias})"),
        (None, false) => format!("{function}({sampler}, {at})"),
    };
    let read = format!("read{unit}");
    code!(out, "vec4 {read} = vec4({call});");

    let reference = format!("clamp({place}.z, 0.0, 1.0)");
    if let Some(compare) = extras.compare.filter(|_| !is_shadow) {
        code!(out, "{read} = {};", comparison(compare, &reference, &read));
    }
    if extras.bordered != 0 {
        let mut border = out.uniform(Uniform::Lookup(unit, OfLookup::Border)).to_string();
        if let Some(compare) = extras.compare {
            border = comparison(compare, &reference, &border);
        }
        let sharpness = out.uniform(Uniform::Lookup(unit, OfLookup::Sharpness));
        let depth = format!("min({inside}, 1.0 - {inside})");
        code!(out, "vec3 share{unit} = clamp({depth} * {sharpness} + 0.5, 0.0, 1.0);");
        let shares = Vec::from_iter(axes(extras.bordered).map(|it| format!("share{unit}.{it}")));
        code!(out, "{read} = mix({border}, {read}, {});", shares.join(" * "));
    }
    read
}

fn axes(bits: u8) -> impl Iterator<Item = char> {
    "xyz".chars().enumerate().filter(move |(bit, _)| bits >> bit & 1 != 0).map(|(_, axis)| axis)
}

/// What is added to the driver's level of detail, if anything is.
fn bias(out: &mut Source, unit: usize, lookup: Lookup) -> Option<String> {
    let mut uniform = |part| out.uniform(Uniform::Lookup(unit, part)).to_string();
    let bias = lookup.extras.biased.then(|| uniform(OfLookup::Bias));
    if !lookup.extras.limits_lod {
        return bias;
    }
    let (size, range) = (uniform(OfLookup::Size), uniform(OfLookup::Range));
    if out.dialect == Glsl::Es100 {
        out.extension("GL_OES_standard_derivatives");
    }
    // Equation 3.18.
    let [x, y] = ["x", "y"].map(|way| format!("length(dFd{way}(place{unit}) * {size})"));
    code!(out, "float lod{unit} = log2(max(max({x}, {y}), 0.0001));");
    let bias = bias.as_deref().unwrap_or("0.0");
    Some(format!("clamp(lod{unit} + {bias}, {range}.x, {range}.y) - lod{unit}"))
}

/// Table 3.28 as a `vec4`, for the depth in the red of `texel`.
fn comparison(compare: Compare, reference: &str, texel: &str) -> String {
    let operator = match compare {
        Compare::Never => return "vec4(0.0)".into(),
        Compare::Always => return "vec4(1.0)".into(),
        Compare::Less => "<",
        Compare::Equal => "==",
        Compare::LessEqual => "<=",
        Compare::Greater => ">",
        Compare::NotEqual => "!=",
        Compare::GreaterEqual => ">=",
    };
    format!("vec4(float({reference} {operator} {texel}.r))")
}
