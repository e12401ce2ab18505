//! The uniforms of generated code: each one's name, type and value.

use std::fmt;

use glam::{Mat3, Mat4, Vec2, Vec3, Vec4};

use super::lookup::OfLookup;
use crate::pipeline::{FogMode, Pipeline, Raster, TexGen};

/// The value of a uniform.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Value {
    Int(i32),
    Float(f32),
    Vec2(Vec2),
    Vec3(Vec3),
    Vec4(Vec4),
    Mat3(Mat3),
    Mat4(Mat4),
    /// The texture unit that a sampler reads.
    Sampler(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Uniform {
    ModelView,
    ModelViewProjection,
    NormalMatrix,
    Color,
    Sampler(usize),
    Lookup(usize, OfLookup),
    Constant(usize),
    TextureMatrix(usize),
    /// A unit and a coordinate.
    Plane(usize, usize),
    Ambient,
    Light(usize, OfLight),
    /// Whether of the back, and which part.
    Material(bool, OfMaterial),
    ClipPlane(usize),
    FogColor,
    /// The density, or the reciprocal of `end - start`.
    FogDensity,
    FogEnd,
    AlphaLevel,
    /// Eight rows of the stipple, as halves.
    Stipple(usize),
    /// The side of the square that a point is drawn in.
    PointSide,
    PointRadius,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum OfLight {
    Place,
    /// Columns for ambient, diffuse and specular.
    Colors,
    Attenuation,
    /// The axis, and the cosine of the cutoff.
    Cone,
    Exponent,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum OfMaterial {
    Emission,
    Ambient,
    Diffuse,
    Specular,
    Shininess,
}

/// A plain point is a whole number of pixels wide, and a smooth one's square has room for its edge.
pub(super) fn point_side(raster: &Raster) -> f32 {
    let size = raster.point_size.unwrap_or(1.0).max(1.0);
    if raster.smooth == Some(true) { size + 1.0 } else { (size - 0.5).ceil() }
}

impl Uniform {
    /// Its GLSL type. A sampler's depends on its texture, and is the generator's to say.
    pub(super) fn kind(self) -> &'static str {
        use Uniform::*;
        match self {
            ModelView | ModelViewProjection | TextureMatrix(_) | Stipple(_) => "mat4",
            NormalMatrix | Light(_, OfLight::Colors) => "mat3",
            Color | Constant(_) | Plane(..) | ClipPlane(_) => "vec4",
            Light(_, OfLight::Cone) | Material(_, OfMaterial::Diffuse) => "vec4",
            FogDensity | FogEnd | AlphaLevel | PointSide | PointRadius => "float",
            Light(_, OfLight::Exponent) | Material(_, OfMaterial::Shininess) => "float",
            Ambient | FogColor | Light(..) | Material(..) => "vec3",
            Sampler(_) => "sampler",
            Lookup(_, part) => part.kind(),
        }
    }

    /// Its value, or `None` if the pipeline has no such part.
    pub(super) fn value(
        self,
        pipeline: &Pipeline,
        model_view: Mat4,
        projection: Mat4,
    ) -> Option<Value> {
        let stage = |unit: usize| pipeline.cascade.stages().get(unit);
        let lighting = pipeline.lighting.as_ref();
        Some(match self {
            Uniform::ModelView => Value::Mat4(model_view),
            Uniform::ModelViewProjection => Value::Mat4(projection * model_view),
            Uniform::NormalMatrix => Value::Mat3(pipeline.normals.matrix(model_view)),
            Uniform::Color => Value::Vec4(pipeline.color.unwrap_or(Vec4::ONE)),
            Uniform::Sampler(unit) => Value::Sampler(unit as u32),
            Uniform::Lookup(unit, part) => part.value(stage(unit)?, None)?,
            Uniform::Constant(unit) => Value::Vec4(stage(unit)?.constant.saturate()),
            Uniform::TextureMatrix(unit) => Value::Mat4(stage(unit)?.coords.matrix),
            Uniform::Plane(unit, coordinate) => match stage(unit)?.coords.texgen[coordinate]? {
                TexGen::ObjectLinear(plane) | TexGen::EyeLinear(plane) => Value::Vec4(plane),
                _ => return None,
            },
            Uniform::Ambient => Value::Vec3(lighting?.ambient),
            Uniform::Light(index, part) => {
                let light = lighting?.lights.get(index)?;
                let falloff = light.attenuation;
                match part {
                    OfLight::Place => Value::Vec3(light.place()),
                    OfLight::Colors => {
                        Value::Mat3(Mat3::from_cols(light.ambient, light.diffuse, light.specular))
                    }
                    OfLight::Attenuation => {
                        Value::Vec3(Vec3::new(falloff.constant, falloff.linear, falloff.quadratic))
                    }
                    OfLight::Cone => {
                        let spot = light.spot?;
                        Value::Vec4(
                            spot.direction
                                .normalize_or_zero()
                                .extend(spot.cutoff.to_radians().cos()),
                        )
                    }
                    OfLight::Exponent => Value::Float(light.spot?.exponent),
                }
            }
            Uniform::Material(back, part) => {
                let material = lighting?.material_of(back);
                match part {
                    OfMaterial::Emission => Value::Vec3(material.emission),
                    OfMaterial::Ambient => Value::Vec3(material.ambient),
                    OfMaterial::Diffuse => Value::Vec4(material.diffuse),
                    OfMaterial::Specular => Value::Vec3(material.specular),
                    OfMaterial::Shininess => Value::Float(material.shininess),
                }
            }
            Uniform::ClipPlane(index) => Value::Vec4(*pipeline.clip_planes.get(index)?),
            Uniform::FogColor => Value::Vec3(pipeline.fog?.color.saturate()),
            Uniform::FogDensity => Value::Float(match pipeline.fog?.mode {
                FogMode::Linear { start, end } => 1.0 / (end - start),
                FogMode::Exp { density } | FogMode::Exp2 { density } => density,
            }),
            Uniform::FogEnd => match pipeline.fog?.mode {
                FogMode::Linear { end, .. } => Value::Float(end),
                _ => return None,
            },
            Uniform::AlphaLevel => Value::Float(pipeline.alpha_test?.level()),
            Uniform::Stipple(part) => {
                let rows = &pipeline.stipple.as_ref()?[8 * part..];
                let half = |at: usize| f32::from((rows[at / 2] >> (16 - at % 2 * 16)) as u16);
                Value::Mat4(Mat4::from_cols_array(&std::array::from_fn(half)))
            }
            Uniform::PointSide => Value::Float(point_side(&pipeline.raster)),
            Uniform::PointRadius => Value::Float((point_side(&pipeline.raster) - 1.0) / 2.0),
        })
    }
}

impl fmt::Display for Uniform {
    /// Its name in the source.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lower = |part: &dyn fmt::Debug| format!("{part:?}").to_lowercase();
        match *self {
            Uniform::ModelView => write!(f, "u_model_view"),
            Uniform::ModelViewProjection => write!(f, "u_model_view_projection"),
            Uniform::NormalMatrix => write!(f, "u_normal_matrix"),
            Uniform::Color => write!(f, "u_color"),
            Uniform::Sampler(unit) => write!(f, "u_texture{unit}"),
            Uniform::Lookup(unit, part) => write!(f, "u_texture{unit}_{}", lower(&part)),
            Uniform::Constant(unit) => write!(f, "u_constant{unit}"),
            Uniform::TextureMatrix(unit) => write!(f, "u_texture_matrix{unit}"),
            Uniform::Plane(unit, axis) => write!(f, "u_plane{unit}_{}", ["s", "t", "r", "q"][axis]),
            Uniform::Ambient => write!(f, "u_ambient"),
            Uniform::Light(index, part) => write!(f, "u_light{index}_{}", lower(&part)),
            Uniform::Material(false, part) => write!(f, "u_front_{}", lower(&part)),
            Uniform::Material(true, part) => write!(f, "u_back_{}", lower(&part)),
            Uniform::ClipPlane(index) => write!(f, "u_clip_plane{index}"),
            Uniform::FogColor => write!(f, "u_fog_color"),
            Uniform::FogDensity => write!(f, "u_fog_density"),
            Uniform::FogEnd => write!(f, "u_fog_end"),
            Uniform::AlphaLevel => write!(f, "u_alpha_level"),
            Uniform::Stipple(part) => write!(f, "u_stipple{part}"),
            Uniform::PointSide => write!(f, "u_point_side"),
            Uniform::PointRadius => write!(f, "u_point_radius"),
        }
    }
}
