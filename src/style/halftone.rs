//! Each light thresholded against a screen, after Ronja Böhringer's halftone shading.

use std::f32::consts::{PI, TAU};
use std::sync::Arc;

use glam::{Vec2, Vec3, Vec4};
use image::{GrayImage, Luma};

use super::shared::likeness::Tiling;
use super::shared::program::{Gain, SPACE};
use super::shared::{
    DependsOn, EXPOSURE, LitVertex, MaterialPasses, ParamKind, ScreenSource, StyleInput,
    StyleProgram, VertexColors, VertexOutput, likeness, program,
};
use super::{Error, MadeOf, Param, Screens, StyleDefinition};
use crate::pipeline::Source::{Constant, Previous, Primary, Texture};
use crate::pipeline::{Format, Image, Scale, Stage};
use crate::scene::grey;
use crate::screen::from_greys;

pub(super) static STYLE: StyleDefinition = StyleDefinition {
    name: "halftone",
    summary: "each light as printer's dots, or as any other screen",
    params: &[TILING, OFFSET, IN_MIN, IN_MAX, OUT_MIN, OUT_MAX, SPACE, PENUMBRA, EXPOSURE],
    made_of: MadeOf::ProgramOrLikeness,
    screens: Screens::Own,
    passes,
    ..StyleDefinition::BASE
};

const TILING: Param = Param::new("tiling", "6", ParamKind::Pair(0.001, 1000.0)).meaning(
    "how many times the screen repeats over the window's height, the UVs or the scene's diagonal",
);
const OFFSET: Param = Param::new("offset", "0", ParamKind::Pair(-1000.0, 1000.0))
    .meaning("added to the screen's coordinates, in repeats");

const fn level(name: &'static str, default: &'static str, help: &'static str) -> Param {
    Param::new(name, default, ParamKind::Number(-4.0, 4.0)).meaning(help)
}

const IN_MIN: Param = level("in_min", "0", "the screen's grey that becomes `out_min`");
const IN_MAX: Param = level("in_max", "1", "the screen's grey that becomes `out_max`");
const OUT_MIN: Param = level("out_min", "0", "the intensity at which `in_min` lights up");
const OUT_MAX: Param = level("out_max", "1", "the intensity at which `in_max` lights up");

const PENUMBRA: Param = Param::new("penumbra", "0.01", ParamKind::Number(0.0, 0.1)).meaning(
    "the width over which a cast shadow dissolves into dots, as a share of the scene's diagonal",
);

/// The intensity of ambient light, which is the size of its dots.
const AMBIENT: f32 = 0.7;
/// Prelit light has no ambient part, so this share of the colour shows between its dots.
const PRELIT_SHADE: f32 = 0.25;
/// Under automatic exposure. Light that wraps round a form is brighter than the meter reads, and
/// lamps need a longer reach, or their dots are specks.
const AUTOMATIC: Gain = Gain { color: 0.82, falloff: 4.0 };

fn passes(input: &StyleInput) -> Result<MaterialPasses, Error> {
    let values = &input.choice.values;
    let [in_min, in_max, out_min, out_max] =
        [IN_MIN, IN_MAX, OUT_MIN, OUT_MAX].map(|param| values.number(&param));
    if in_min == in_max {
        return Err(Error::new(format!(
            "`in_min` and `in_max` must differ, and both are {in_min}"
        )));
    }
    let slope = (out_max - out_min) / (in_max - in_min);
    let remap = Vec2::new(slope, out_min - slope * in_min);

    let source = ScreenSource::of(input.choice.screen.as_ref(), input.material)?;
    let key = source.as_ref().map(ScreenSource::key);
    let screen = input.cache.get(("halftone", &key), || screen(source.as_ref()).map(Arc::new))?;
    let image = input.cache.get(("halftone", &key), || {
        from_greys(Format::Luminance, std::slice::from_ref(&*screen)).map(Arc::new)
    })?;
    // The texels of an oblong screen stay square.
    let shape = Vec2::new(screen.height() as f32 / screen.width() as f32, 1.0);
    let (repeats, offset) = (values.pair(&TILING) * shape, values.pair(&OFFSET));

    let gain = Gain {
        color: program::gain(input, |gain| gain * AUTOMATIC.color * program::lightening(input)),
        falloff: input.gain.map_or(1.0, |_| AUTOMATIC.falloff),
    };
    let program = StyleProgram::lit(input, include_str!("halftone.glsl"), gain)?
        .in_space(input)
        .define("SOFT_SHADOWS")
        .reading(image)
        .set("u_tiling", [repeats.x, repeats.y, offset.x, offset.y])
        .set("u_remap", [remap.x, remap.y, AMBIENT, PRELIT_SHADE])
        .set("u_lightening", [program::lightening(input)])
        .set("u_penumbra", [0.5 * values.number(&PENUMBRA) * input.scene_size]);
    likeness::program_or_likeness(input, program.into_passes(input), || {
        let (image, steepness) =
            input.cache.get((&key, remap.to_array().map(f32::to_bits)), || {
                let (thresholds, steepness) = thresholds(&screen, remap);
                from_greys(Format::Luminance, &[thresholds])
                    .map(|image| (Arc::new(image), steepness))
            })?;
        let tiling = Tiling { repeats, offset, side: 1 };
        match input.material.is_prelit() {
            true => likeness::prelit(
                input,
                |light| light * SHRINK,
                Some((tiling, image)),
                Vec3::splat(PRELIT_SHADE),
            ),
            false => on_combiners(input, tiling, image, steepness, gain),
        }
    })
}

/// An image is taken as it is. A built-in pattern is turned so that its marks are the dark.
fn screen(source: Option<&ScreenSource>) -> Result<GrayImage, Error> {
    let Some(source) = source else { return Ok(printers_dots()) };
    let mut image = source.screen()?.image().clone();
    if matches!(source, ScreenSource::Pattern(_) | ScreenSource::Layers(_)) {
        let most = f32::from(image.iter().copied().max().unwrap_or(0).max(1));
        image.iter_mut().for_each(|grey| *grey = (247.0 - 239.0 * f32::from(*grey) / most) as u8);
    }
    Ok(image)
}

/// A printer's screen at 45 degrees: light dots grow to a chequerboard, and then dark ones shrink.
fn printers_dots() -> GrayImage {
    const PERIOD: u32 = 32;
    GrayImage::from_fn(8 * PERIOD, 8 * PERIOD, |x, y| {
        let wave = |texels: u32| (TAU * texels as f32 / PERIOD as f32).cos();
        // Some of a cone in the bowl keeps the slope more even, and so the width of an edge.
        let height = 0.5 * (wave(x + y) + wave(x.abs_diff(y)));
        let (bowl, cone) = (0.5 - 0.5 * height, height.acos() / PI);
        Luma([(255.0 * (0.6 * bowl + 0.4 * cone)).round() as u8])
    })
}

/// Intensities and thresholds are shrunk by this, so that half an edge can be added to an intensity.
const SHRINK: f32 = 7.0 / 8.0;

/// The remapped, shrunk screen, and how fast it changes over one repeat's height: `fwidth`'s mean.
fn thresholds(screen: &GrayImage, remap: Vec2) -> (GrayImage, f32) {
    let mut image = screen.clone();
    let shrunk = |grey: u8| (f32::from(grey) * remap.x + 255.0 * remap.y) * SHRINK;
    image.iter_mut().for_each(|grey| *grey = shrunk(*grey).round() as u8);
    let (width, height) = image.dimensions();
    let at = |x: u32, y: u32| image[(x % width, y % height)][0];
    let steps = image.enumerate_pixels().map(|(x, y, Luma([grey]))| {
        f64::from(grey.abs_diff(at(x + 1, y))) + f64::from(grey.abs_diff(at(x, y + 1)))
    });
    let steepness = steps.sum::<f64>() / 255.0 / f64::from(width);
    (image, steepness as f32)
}

/// One threshold for all lights, at their mean intensity, in a colour that keeps the mean brightness.
fn on_combiners(
    input: &StyleInput,
    tiling: Tiling,
    screen: Arc<Image>,
    steepness: f32,
    gain: Gain,
) -> Result<MaterialPasses, Error> {
    let threshold = Stage::subtract(Primary.alpha(), Texture).scale(Scale::Four);
    let mut pass = tiling.add(input, program::surface_pass(input), threshold, screen);
    let sharpen = Stage::modulate(Previous, Constant).scale(Scale::Four);
    pass = pass.stage(sharpen).stage(Stage::modulate(Previous, Primary));
    // The threshold's gain, which makes an edge about a pixel wide in a picture of this height. The
    // finest screens keep some, since mip levels flatten them. Two scales of 4 allow no more than 16.
    let slope =
        move |height: f32| (1.1 * height / (steepness * tiling.repeats.y)).hypot(5.5).min(16.0);
    pass.updates.push(Arc::new(move |pipeline, _, size| {
        pipeline.cascade.stages_mut()[1].constant = Vec4::splat(slope(size.y) / 16.0);
    }));
    let form = likeness::with_emission(input, vec![likeness::textured(input, pass, Scale::One)?])?;

    let (color, shoulder) = (input.material.color, program::shoulder(input));
    let read = move |vertex: &LitVertex| {
        let ambient = vertex.ambient * gain.color;
        let lights = vertex.lights.iter().map(|light| gain.apply(light)).map(|light| {
            (light.color, ((light.facing * 0.5 + 0.5) * light.falloff * light.visibility).min(1.0))
        });
        let (mut mean, mut weighted) = (ambient, grey(ambient) * AMBIENT);
        for (color, intensity) in lights {
            mean += color * intensity;
            weighted += grey(color) * intensity * intensity;
        }
        let intensity = weighted / grey(mean).max(1e-12);
        let lit =
            if intensity > 0.0 { color * vertex.color * mean / intensity } else { Vec3::ZERO };
        let lit = shoulder(lit);
        let alpha = intensity * SHRINK + 0.5 / slope(vertex.height);
        VertexOutput::color((lit / lit.max_element().max(1.0)).extend(alpha))
    };
    Ok(MaterialPasses {
        alternatives: vec![form],
        vertex_colors: VertexColors::formula(DependsOn::Lights, read),
    })
}
