//! Cel shading in two passes: the material times a painted ball, and an inflated hull as its outline.

use std::sync::Arc;

use glam::{Mat4, UVec2, Vec3};
use image::{DynamicImage, Rgb, RgbImage, imageops};

use super::shared::images::CachedImage;
use super::shared::{
    Anchor, DependsOn, EXPOSURE, HullOutline, MaterialPasses, ParamKind, ParamValues, ScreenSource,
    StyleInput, StyleProgram, VertexColors, VertexOutput, likeness, program,
};
use super::{Error, MadeOf, Param, Screens, StyleDefinition};
use crate::pipeline::{Coords, Env, Format, Image, Sampling, Scale, Stage, Wrap};
use crate::scene::bytes;

pub(super) static STYLE: StyleDefinition = StyleDefinition {
    name: "cel",
    summary: "colour times a painted ball, in an outline",
    params: &[OUTLINE_COLOR, STROKE_WIDTH, FIRST, EXPOSURE],
    outline: 2.0,
    made_of: MadeOf::ProgramOrLikeness,
    screens: Screens::Own,
    passes,
    hull: Some(hull),
    ..StyleDefinition::BASE
};

const OUTLINE_COLOR: Param =
    Param::new("outline_color", "000000", ParamKind::Color).meaning("the colour of the outline");
const STROKE_WIDTH: Param = Param::new("stroke_width", "0", ParamKind::Number(0.0, 1e6))
    .meaning("the outline's width in the model's units; with 0 it is `--outline` pixels wide");
const FIRST: Param = Param::new("first", "cel", ParamKind::Word(&["cel", "outline"]))
    .meaning("the pass that is drawn first; the picture is the same, and `cel` fills fewer pixels");

fn hull(values: &ParamValues, pixels: f32) -> HullOutline {
    let units = values.number(&STROKE_WIDTH);
    HullOutline {
        color: values.color(&OUTLINE_COLOR),
        width: if units > 0.0 { units } else { pixels },
        in_pixels: units == 0.0,
        first: values.word(&FIRST) == "outline",
    }
}

fn passes(input: &StyleInput) -> Result<MaterialPasses, Error> {
    let (ball, gain) = (ball(input)?, program::gain(input, |_| program::lightening(input)));
    let program = StyleProgram::unlit(input, include_str!("cel.glsl"))?
        .define("VIEW_NORMALS")
        .reading(Arc::clone(&ball))
        .set("u_gain", [gain]);
    likeness::program_or_likeness(input, program.into_passes(input), || {
        // Normal-map texgen and a texture matrix take the view-space normal to the ball.
        let half = Vec3::new(0.5, 0.5, 0.0);
        let normals =
            Coords::normal_map().matrix(Mat4::from_translation(half) * Mat4::from_scale(half));
        let stage = Stage::new(Env::Modulate).coords(normals);
        let pass = program::surface_pass(input).textured_stage(stage, ball, Anchor::Surface);
        let form =
            likeness::with_emission(input, vec![likeness::textured(input, pass, Scale::One)?])?;
        let color = input.material.color * gain;
        let vertex_colors = VertexColors::formula(DependsOn::Exposure, move |vertex| {
            VertexOutput::color((color * vertex.color * vertex.exposure).saturate().extend(1.0))
        });
        Ok(MaterialPasses { alternatives: vec![form], vertex_colors })
    })
}

/// The chosen image, or else a generated ball.
fn ball(input: &StyleInput) -> CachedImage {
    let source = ScreenSource::of(input.choice.screen.as_ref(), input.material)?;
    input.cache.get(("ball", source.as_ref().map(ScreenSource::key)), || {
        let mut image = match &source {
            None => painted(),
            Some(ScreenSource::Image(image)) => DynamicImage::from((**image).clone()).into_rgb8(),
            Some(ScreenSource::Texture(own)) => {
                DynamicImage::from((*own.image).clone()).into_rgb8()
            }
            Some(other) => DynamicImage::from(other.screen()?.image().clone()).into_rgb8(),
        };
        imageops::flip_vertical_in_place(&mut image);
        let image = Image::new(Format::Rgb, image.width(), image.height(), image.into_raw())?;
        // The normal turns fastest at the silhouette, where mip levels would mix in the image's corners.
        Ok(Arc::new(image.with_sampling(Sampling::LINEAR.wrap(Wrap::Clamp))))
    })
}

/// Warm light from the upper left, cool shade in two steps, and light thrown back from below.
fn painted() -> RgbImage {
    const SIDE: u32 = 256;
    let bands = [
        (-0.42, Vec3::new(0.42, 0.42, 0.58)),
        (0.12, Vec3::new(0.68, 0.66, 0.75)),
        (0.5, Vec3::new(0.93, 0.9, 0.86)),
        (0.965, Vec3::new(1.0, 0.99, 0.96)),
    ];
    let light = Vec3::new(-0.55, 0.62, 0.56).normalize();
    RgbImage::from_fn(SIDE, SIDE, |x, y| {
        let place = (UVec2::new(x, SIDE - 1 - y).as_vec2() + 0.5) * 2.0 / SIDE as f32 - 1.0;
        let place = place.clamp_length_max(1.0);
        let facing = light.dot(place.extend((1.0 - place.length_squared()).max(0.0).sqrt()));
        let color = bands.iter().fold(Vec3::new(0.52, 0.54, 0.7), |under, &(start, color)| {
            under.lerp(color, ((facing - start) * 80.0 + 0.5).clamp(0.0, 1.0))
        });
        Rgb(bytes(color))
    })
}
