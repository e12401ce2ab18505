//! The part of a pipeline that decides its source code.
//!
//! The generator sees nothing else, and programs are cached by it. It holds no colour, matrix or
//! other number, so changing one of those can never compile anything.

use super::lookup::Extras;
use crate::backend::mesh::{COLOR, COORDS, FOG, NORMAL, SECONDARY};
use crate::pipeline::{
    Combine, Compare, FogMode, FogSource, Format, Lighting, MAX_LIGHTS, MAX_UNITS, Normals,
    Pipeline, Target, TexGen, Tracked,
};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Shape {
    pub(super) stages: [Option<Combine>; MAX_UNITS],
    /// The textures that some stage reads.
    pub(super) lookups: [Option<Lookup>; MAX_UNITS],
    pub(super) lighting: Option<LightModel>,
    /// Whether colours come from the mesh, and not from a uniform.
    pub(super) vertex_colors: bool,
    /// Whether normals are read, and the mesh has them.
    pub(super) vertex_normals: bool,
    pub(super) normalize: bool,
    pub(super) flat: bool,
    pub(super) clip_planes: usize,
    pub(super) fog: Option<Thickening>,
    pub(super) fog_source: FogSource,
    /// Whether fog coordinates are read, and the mesh has them.
    pub(super) vertex_fog: bool,
    /// Whether the mesh has secondary colours, and they are added.
    pub(super) color_sum: bool,
    pub(super) alpha_test: Option<Compare>,
    pub(super) stipple: bool,
    pub(super) sized_points: bool,
    /// Whether the shader smooths points, which only fixed function does by itself.
    pub(super) round_points: bool,
    /// Whether it does so as the fixed function of Mesa 22's llvmpipe does, so that both back ends agree
    /// there: a pixel is covered whole if its centre is, and no point is narrower than two.
    pub(super) hard_points: bool,
    /// Whether the front and the back buffer are both drawn to.
    pub(super) two_buffers: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Lookup {
    pub(super) target: Target,
    pub(super) format: Format,
    /// The mesh's coordinate set, if it has it and any coordinate comes from it.
    pub(super) set: Option<usize>,
    pub(super) texgen: [Option<Generator>; 4],
    pub(super) extras: Extras,
    /// Whether q is known to be 1 throughout, so that a plain 2D lookup need not divide by it.
    pub(super) is_affine: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Generator {
    Object,
    Eye,
    Sphere,
    Normal,
    Reflection,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct LightModel {
    pub(super) lights: [Option<LightShape>; MAX_LIGHTS],
    /// What the vertex colour stands in for, on the front and on the back.
    pub(super) tracked: [Option<Tracked>; 2],
    pub(super) two_sided: bool,
    pub(super) local_viewer: bool,
    pub(super) separate_specular: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct LightShape {
    pub(super) directional: bool,
    pub(super) spot: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Thickening {
    Linear,
    Exp,
    Exp2,
}

impl Shape {
    /// The shape of a valid pipeline, drawn with a mesh that `has` some attributes.
    pub(super) fn of(pipeline: &Pipeline, has: impl Fn(usize) -> bool) -> Self {
        let (stages, read) = (pipeline.cascade.stages(), pipeline.cascade.textures_read());
        let lookup = |unit: usize| {
            let stage = stages.get(unit).filter(|_| read[unit])?;
            let (set, texgen) = (usize::from(stage.coords.set), &stage.coords.texgen);
            Some(Lookup {
                target: stage.target,
                format: stage.format,
                set: (texgen.contains(&None) && has(COORDS + set)).then_some(set),
                texgen: texgen.map(|mode| mode.map(Generator::of)),
                extras: Extras::of_stage(stage),
                is_affine: false,
            })
        };
        let fog_source = pipeline.fog.map(|fog| fog.source).unwrap_or_default();
        let lit = pipeline.lighting.as_ref();
        let color_is_read = lit.is_none_or(|lighting| lighting.color_material.is_some());
        Self {
            stages: std::array::from_fn(|unit| stages.get(unit).map(|stage| stage.combine())),
            lookups: std::array::from_fn(lookup),
            lighting: lit.map(LightModel::of),
            vertex_colors: color_is_read && pipeline.color.is_none() && has(COLOR),
            vertex_normals: pipeline.reads_normals() && has(NORMAL),
            normalize: pipeline.normals == Normals::Normalize,
            flat: pipeline.flat,
            clip_planes: pipeline.clip_planes.len(),
            fog: pipeline.fog.map(|fog| match fog.mode {
                FogMode::Linear { .. } => Thickening::Linear,
                FogMode::Exp { .. } => Thickening::Exp,
                FogMode::Exp2 { .. } => Thickening::Exp2,
            }),
            fog_source,
            vertex_fog: fog_source == FogSource::Coordinate && has(FOG),
            color_sum: pipeline.adds_secondary() && has(SECONDARY),
            stipple: pipeline.stipple.is_some(),
            sized_points: pipeline.raster.point_size.is_some(),
            round_points: false,
            hard_points: false,
            two_buffers: false,
            alpha_test: pipeline.alpha_test.map(|test| test.compare),
        }
    }

    pub(super) fn lookups(&self) -> impl Iterator<Item = (usize, Lookup)> {
        self.lookups.iter().enumerate().filter_map(|(unit, lookup)| Some((unit, (*lookup)?)))
    }

    pub(super) fn generates(&self, generator: Generator) -> bool {
        self.lookups().any(|(_, lookup)| lookup.texgen.contains(&Some(generator)))
    }

    /// Whether fragments need their position in eye space.
    pub(super) fn passes_eye(&self) -> bool {
        self.fog.is_some() && self.fog_source == FogSource::Plane || self.clip_planes > 0
    }
}

impl Generator {
    fn of(mode: TexGen) -> Self {
        match mode {
            TexGen::ObjectLinear(_) => Generator::Object,
            TexGen::EyeLinear(_) => Generator::Eye,
            TexGen::SphereMap => Generator::Sphere,
            TexGen::NormalMap => Generator::Normal,
            TexGen::ReflectionMap => Generator::Reflection,
        }
    }
}

impl LightModel {
    fn of(lighting: &Lighting) -> Self {
        let lamp = |index: usize| {
            let light = lighting.lights.get(index)?;
            Some(LightShape { directional: light.is_directional(), spot: light.spot.is_some() })
        };
        Self {
            lights: std::array::from_fn(lamp),
            tracked: [false, true].map(|back| lighting.color_material.and_then(|it| it.on(back))),
            two_sided: lighting.two_sided,
            local_viewer: lighting.local_viewer,
            separate_specular: lighting.separate_specular,
        }
    }
}
