//! Cel shading in two passes: the material times a painted ball, and an inflated hull as its outline.

use std::sync::Arc;

use glam::{Mat4, UVec2, Vec3};
use image::{DynamicImage, Rgb, RgbImage, imageops};

use super::gauge::{self, Follows, Gauge};
use super::images::Shared;
use super::param::Kind;
use super::pen::Source;
use super::shading::{self, Shading};
use super::{
    Anchor, Brief, Choice, Coat, Definition, EXPOSURE, Error, MadeOf, Param, Screens, Style,
};
use crate::pipeline::{Coords, Env, Format, Image, Sampling, Scale, Stage, Wrap};
use crate::scene::bytes;

pub(super) static STYLE: Definition = Definition {
    name: "cel",
    summary: "colour times a painted ball, in an outline",
    params: &[OUTLINE_COLOR, STROKE_WIDTH, FIRST, EXPOSURE],
    outline: 2.0,
    made_of: MadeOf::ProgramOrLikeness,
    screens: Screens::Own,
    grey: false,
    pattern: None,
    toned: |_, material| material,
    dress,
};

const OUTLINE_COLOR: Param = Param {
    name: "outline_color",
    default: "000000",
    kind: Kind::Color,
    help: "the colour of the outline",
};

const STROKE_WIDTH: Param = Param {
    name: "stroke_width",
    default: "0",
    kind: Kind::Number(0.0, 1e6),
    help: "the outline's width in the model's units; with 0 it is `--outline` pixels wide",
};

const FIRST: Param = Param {
    name: "first",
    default: "cel",
    kind: Kind::Word(&["cel", "outline"]),
    help: "the pass that is drawn first; the picture is the same, and `cel` fills fewer pixels",
};

impl Style {
    /// Whether its outline is an inflated hull, which takes the place of lines.
    pub(crate) fn has_hull(self) -> bool {
        self == Style::CEL
    }
}

/// The outline pass of one material.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Stroke {
    pub(crate) color: Vec3,
    pub(crate) width: f32,
    /// Whether the width is in pixels, or else in the model's units.
    pub(crate) in_pixels: bool,
    /// Whether it is drawn before the surface.
    pub(crate) first: bool,
}

impl Stroke {
    /// `pixels` is the width that the user or the level asks for, if either does.
    pub(crate) fn of(choice: &Choice, pixels: Option<f32>) -> Option<Self> {
        let (units, pixels) =
            (choice.values.number(&STROKE_WIDTH), pixels.unwrap_or(STYLE.outline));
        (choice.style.has_hull() && pixels > 0.0).then(|| Self {
            color: choice.values.color(&OUTLINE_COLOR),
            width: if units > 0.0 { units } else { pixels },
            in_pixels: units == 0.0,
            first: choice.values.word(&FIRST) == "outline",
        })
    }
}

fn dress(brief: &Brief) -> Result<Coat, Error> {
    let (ball, gain) = (ball(brief)?, shading::gain(brief, |_| shading::lightening(brief)));
    let program = Shading::unlit(brief, include_str!("cel.glsl"))?
        .define("VIEW_NORMALS")
        .reading(Arc::clone(&ball))
        .set("u_gain", [gain]);
    gauge::either(brief, program.form(brief), || {
        let half = Vec3::new(0.5, 0.5, 0.0);
        let normals =
            Coords::normal_map().matrix(Mat4::from_translation(half) * Mat4::from_scale(half));
        let stage = Stage::new(Env::Modulate).coords(normals);
        let pass = shading::surface_pass(brief).with(stage, ball, Anchor::Surface);
        let form = gauge::glowing(brief, vec![gauge::textured(brief, pass, Scale::One)?])?;
        let color = brief.material.color * gain;
        let tint = Gauge::tint(Follows::Nothing, move |site| {
            ((color * site.color * site.exposure).saturate().extend(1.0), [0.0; 2])
        });
        Ok(Coat { forms: vec![form], tint })
    })
}

/// The chosen image, or else a generated ball.
fn ball(brief: &Brief) -> Shared {
    let source = Source::of(brief.choice.screen.as_ref(), brief.material)?;
    brief.shelf.get(("ball", source.as_ref().map(Source::key)), || {
        let mut image = match &source {
            None => painted(),
            Some(Source::Image(image)) => DynamicImage::from((**image).clone()).into_rgb8(),
            Some(Source::Texture(own)) => DynamicImage::from((*own.image).clone()).into_rgb8(),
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
