//! The vertex shader: position, lighting and texture coordinates.

use super::Glsl;
use super::lookup::coords_varying;
use super::shape::{Generator, LightModel, LightShape, Lookup, Shape};
use super::source::{Position, Source, code};
use super::uniform::{OfLight, OfMaterial, Uniform};
use crate::backend::mesh::{
    COLOR, COORDS, FOG, LAST_NORMAL, LAST_POSITION, NORMAL, POSITION, SECONDARY,
};
use crate::pipeline::{FogSource, Tracked};

const UNIT: &str = include_str!("unit.glsl");
const SHINE: &str = include_str!("shine.glsl");

pub(super) fn generate(shape: &Shape, dialect: Glsl, transform: Position) -> Source {
    let mut out = Source::vertex(dialect, transform);
    // So that draws of one mesh with different pipelines have the same depths.
    out.declare("invariant gl_Position;".into());
    let position = out.attribute(POSITION);
    match transform {
        Position::Own => {
            code!(out, "gl_Position = {} * {position};", out.uniform(Uniform::ModelViewProjection));
        }
        Position::FixedFunction => out.line("gl_Position = ftransform();"),
    }
    if dialect.is_es() {
        let is_sized = shape.sized_points || shape.round_points;
        code!(
            out,
            "gl_PointSize = {};",
            if is_sized { out.uniform(Uniform::PointSide).to_string() } else { "1.0".into() }
        );
    }

    let reflects = shape.generates(Generator::Reflection) || shape.generates(Generator::Sphere);
    let is_radial = shape.fog_source == FogSource::Radial;
    if reflects || is_radial || shape.passes_eye() || shape.generates(Generator::Eye) {
        code!(out, "vec4 eye = {} * {position};", out.uniform(Uniform::ModelView));
    }
    if shape.passes_eye() {
        code!(out, "{} = eye;", out.varying(false, "vec4", "eye"));
    }

    if shape.fog_source != FogSource::Plane {
        let given = if shape.vertex_fog { out.attribute(FOG) + ".x" } else { "0.0".into() };
        code!(
            out,
            "{} = {};",
            out.varying(false, "float", "fog"),
            if is_radial { "length(eye.xyz)" } else { &given }
        );
    }
    if shape.color_sum {
        let secondary = out.attribute(SECONDARY);
        code!(
            out,
            "{} = clamp({secondary}.rgb, 0.0, 1.0);",
            out.varying(shape.flat, "vec3", "front_specular")
        );
    }

    match &shape.lighting {
        Some(model) => lighting(&mut out, shape, model),
        None => {
            let color = color(&mut out, shape);
            code!(out, "{} = clamp({color}, 0.0, 1.0);", out.varying(shape.flat, "vec4", "front"));
        }
    }

    if shape.lookups().next().is_some() {
        out.section("Texture coordinates");
    }
    if reflects || shape.generates(Generator::Normal) {
        code!(out, "vec3 mirror = {};", normal(&mut out, shape, NORMAL));
    }
    if reflects {
        out.function(UNIT);
        out.line("vec3 reflected = reflect(unit(eye.xyz), mirror);");
    }
    if shape.generates(Generator::Sphere) {
        out.line("vec2 sphere = unit(reflected + vec3(0.0, 0.0, 1.0)).xy * 0.5 + 0.5;");
    }
    for (unit, lookup) in shape.lookups() {
        coords(&mut out, unit, lookup);
    }
    out
}

fn color(out: &mut Source, shape: &Shape) -> String {
    if shape.vertex_colors { out.attribute(COLOR) } else { out.uniform(Uniform::Color).to_string() }
}

/// The normal of the attribute `slot`, in eye space.
fn normal(out: &mut Source, shape: &Shape, slot: usize) -> String {
    let given =
        if shape.vertex_normals { out.attribute(slot) } else { "vec3(0.0, 0.0, 1.0)".into() };
    let normal = format!("{} * {given}", out.uniform(Uniform::NormalMatrix));
    if shape.normalize {
        out.function(UNIT);
        format!("unit({normal})")
    } else {
        normal
    }
}

fn coords(out: &mut Source, unit: usize, lookup: Lookup) {
    let given = lookup.set.map(|set| out.attribute(COORDS + set));
    let before = match &given {
        Some(given) if lookup.texgen == [None; 4] => given.clone(),
        _ => {
            let parts = [0, 1, 2, 3].map(|index| {
                let (axis, plane) = (["x", "y", "z", "w"][index], Uniform::Plane(unit, index));
                match (lookup.texgen[index], &given) {
                    (Some(Generator::Object), _) => {
                        format!("dot({}, {})", out.uniform(plane), out.attribute(POSITION))
                    }
                    (Some(Generator::Eye), _) => format!("dot({}, eye)", out.uniform(plane)),
                    (Some(Generator::Sphere), _) => format!("sphere.{axis}"),
                    (Some(Generator::Normal), _) => format!("mirror.{axis}"),
                    (Some(Generator::Reflection), _) => format!("reflected.{axis}"),
                    (None, Some(given)) => format!("{given}.{axis}"),
                    (None, None) => if index == 3 { "1.0" } else { "0.0" }.into(),
                }
            });
            format!("vec4({})", parts.join(", "))
        }
    };
    let (varying, components) = coords_varying(out, unit, lookup);
    code!(
        out,
        "{varying} = ({} * {before}).{components};",
        out.uniform(Uniform::TextureMatrix(unit))
    );
}

fn lighting(out: &mut Source, shape: &Shape, model: &LightModel) {
    out.function(UNIT);
    out.function(SHINE);
    out.section("Lighting");
    // Without flat varyings, every corner is lit as the last is.
    let slots = if shape.flat && !out.dialect.is_modern() {
        (LAST_POSITION, LAST_NORMAL)
    } else {
        (POSITION, NORMAL)
    };
    code!(out, "vec3 normal = {};", normal(out, shape, slots.1));
    if model.local_viewer || model.lights.iter().flatten().any(|lamp| !lamp.directional) {
        code!(
            out,
            "vec4 place = {} * {};",
            out.uniform(Uniform::ModelView),
            out.attribute(slots.0)
        );
        out.line("vec3 point = place.xyz / place.w;");
    }
    code!(
        out,
        "vec3 to_eye = {};",
        if model.local_viewer { "-unit(point)" } else { "vec3(0.0, 0.0, 1.0)" }
    );
    let sides = &[(false, "front", ""), (true, "back", "-")][..1 + usize::from(model.two_sided)];
    for (_, side, _) in sides {
        code!(out, "mat3 {side} = mat3({}, vec3(0.0), vec3(0.0));", out.uniform(Uniform::Ambient));
    }

    for (index, lamp) in model.lights.iter().flatten().enumerate() {
        reach(out, index, *lamp);
        code!(out, "vec3 halfway{index} = unit(to_light{index} + to_eye);");
        for &(back, side, sign) in sides {
            let colors = out.uniform(Uniform::Light(index, OfLight::Colors));
            let shininess = out.uniform(Uniform::Material(back, OfMaterial::Shininess));
            let shine = format!(
                "shine({colors}, {sign}normal, to_light{index}, halfway{index}, {shininess})"
            );
            code!(out, "{side} += reach{index} * {shine};");
        }
    }

    for &(back, side, _) in sides {
        out.section(&format!("The {side} material"));
        let [emission, ambient, diffuse, specular] =
            [OfMaterial::Emission, OfMaterial::Ambient, OfMaterial::Diffuse, OfMaterial::Specular]
                .map(|part| material(out, shape, model.tracked[usize::from(back)], back, part));
        code!(
            out,
            "vec3 {side}_color = {emission} + {ambient} * {side}[0] + {diffuse}.rgb * {side}[1];"
        );
        if model.separate_specular {
            let varying = out.varying(shape.flat, "vec3", &format!("{side}_specular"));
            code!(out, "{varying} = clamp({specular} * {side}[2], 0.0, 1.0);");
        } else {
            code!(out, "{side}_color += {specular} * {side}[2];");
        }
        let varying = out.varying(shape.flat, "vec4", side);
        code!(out, "{varying} = clamp(vec4({side}_color, {diffuse}.a), 0.0, 1.0);");
    }
}

/// Declares the direction to a light, and the share of its strength that arrives.
fn reach(out: &mut Source, index: usize, lamp: LightShape) {
    out.section(&format!("Light {index}"));
    let of = |part: OfLight| Uniform::Light(index, part);
    let place = out.uniform(of(OfLight::Place));
    if lamp.directional {
        code!(out, "vec3 to_light{index} = {place};");
        code!(out, "float reach{index} = 1.0;");
    } else {
        let (terms, span) = (out.uniform(of(OfLight::Attenuation)), format!("span{index}"));
        code!(out, "vec3 to_light{index} = unit({place} - point);");
        code!(out, "float {span} = distance({place}, point);");
        code!(out, "float reach{index} = 1.0 / dot({terms}, vec3(1.0, {span}, {span} * {span}));");
    }
    if lamp.spot {
        let (cone, exponent) = (out.uniform(of(OfLight::Cone)), out.uniform(of(OfLight::Exponent)));
        code!(out, "float cosine{index} = dot(-to_light{index}, {cone}.xyz);");
        code!(
            out,
            "reach{index} *= step({cone}.w, cosine{index}) * power(cosine{index}, {exponent});"
        );
    }
}

/// A part of a material, or the vertex colour where that stands in for it.
fn material(
    out: &mut Source,
    shape: &Shape,
    tracked: Option<Tracked>,
    back: bool,
    part: OfMaterial,
) -> String {
    match (part, tracked) {
        (OfMaterial::Diffuse, Some(Tracked::Diffuse | Tracked::AmbientAndDiffuse)) => {
            color(out, shape)
        }
        (OfMaterial::Ambient, Some(Tracked::Ambient | Tracked::AmbientAndDiffuse))
        | (OfMaterial::Emission, Some(Tracked::Emission))
        | (OfMaterial::Specular, Some(Tracked::Specular)) => format!("{}.rgb", color(out, shape)),
        _ => out.uniform(Uniform::Material(back, part)).to_string(),
    }
}
