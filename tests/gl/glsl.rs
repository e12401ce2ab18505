//! The generated GLSL, as text for a person to read. `INSTA_UPDATE=always` remakes the snapshots.

use inkstage::backend::Glsl;
use inkstage::glam::{Mat4, Vec3, Vec4};
use inkstage::pipeline::Source::{Previous, Unit};
use inkstage::pipeline::{
    Cascade, Compare, Coords, Env, Fog, FogMode, Format, Light, Lighting, Pipeline, Spot, Stage,
    Target,
};

use crate::threshold;

fn source(pipeline: &Pipeline, dialect: Glsl) -> String {
    let shader = pipeline.glsl(dialect).unwrap();
    format!("// Vertex\n{}\n// Fragment\n{}", shader.vertex(), shader.fragment())
}

/// All in which the dialects differ: each kind of sampler, flat shading and the fragment's output.
fn everything() -> Pipeline {
    let spot = Spot { direction: Vec3::NEG_Z, cutoff: 30.0, exponent: 2.0 };
    let mut lighting = Lighting::new([Light::point(Vec3::Z).spot(spot)]);
    (lighting.two_sided, lighting.separate_specular) = (true, true);
    lighting.color_material = Some(Default::default());
    let mut pipeline = Pipeline::new(Cascade::new([
        Stage::new(Env::Blend)
            .texture(Target::D1, Format::Intensity)
            .coords(Coords::eye_linear(Mat4::IDENTITY)),
        Stage::new(Env::Add).texture(Target::Cube, Format::Rgb).coords(Coords::reflection_map()),
        Stage::dot3(Previous, Unit(2)).coords(Coords::set(1)),
    ]))
    .lighting(lighting)
    .fog(Fog::new(FogMode::Exp2 { density: 0.1 }, Vec3::ONE))
    .alpha_test(Compare::Greater, 0.5);
    (pipeline.flat, pipeline.clip_planes) = (true, vec![Vec4::Y]);
    pipeline
}

#[test]
fn threshold_reads_like_its_formula() {
    insta::assert_snapshot!("threshold", source(&threshold::in_rgb(), Glsl::V330));
}

#[test]
fn each_dialect_is_as_it_was_reviewed() {
    for &dialect in Glsl::ALL {
        insta::assert_snapshot!(
            format!("{dialect:?}").to_lowercase(),
            source(&everything(), dialect)
        );
    }
}
