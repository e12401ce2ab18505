//! Real-time halftoning as Freudenberg, Masuch and Strothotte published it in Game Programming Gems 4.
//!
//! The screen H is taken exactly as given, on the mesh's own coordinates, with ordinary mipmaps.
//! I is the per-vertex light, in grey.

use std::sync::Arc;

use glam::{Mat4, Vec3};

use super::shared::images::{recolored, sampling};
use super::shared::{
    Anchor, CONTRAST, EXPOSURE, INK, MaterialPasses, PAPER, ParamKind, ScreenSource, StyleInput,
    StylePass, ToneSource, VertexColors, paper,
};
use super::{Error, Param, Screens, StyleDefinition};
use crate::pipeline::Source::{Constant, Previous, Texture};
use crate::pipeline::{Compare, Coords, Format, Function, Image, Scale, Stage};
use crate::scene::Alpha;
use crate::screen::{Pattern, ToneCurve, from_greys};

/// `1 - 4((1 - I) - H)`, where every step clamps.
fn smooth() -> [Stage; 2] {
    [
        Stage::subtract(Previous.inverted(), Texture).scale(Scale::Four),
        Stage::replace(Previous.inverted()),
    ]
}

/// The same two stages in the alpha combiner, which leaves RGB free to mix the ink into the paper.
fn smooth_in_alpha(ink: Vec3, paper: Vec3) -> [Stage; 2] {
    let inked = Function::subtract(Previous.inverted(), Texture);
    [
        Stage::replace(Constant).constant(paper.extend(1.0)).alpha(inked).alpha_scale(Scale::Four),
        Stage::interpolate(Constant, Previous, Previous.alpha())
            .constant(ink.extend(1.0))
            .alpha(Function::replace(Previous.inverted())),
    ]
}

/// `H - (1 - I)`, which is above 0 just where the sharp threshold gives paper.
fn excess() -> Function {
    Function::subtract(Texture, Previous.inverted())
}

pub(super) static STYLE: StyleDefinition = StyleDefinition {
    name: "gem",
    summary: "real-time halftoning as published: two stages, and the screen as given",
    params: &[THRESHOLD, CHANNEL, TILING, LIGHTEST, INK, PAPER, EXPOSURE, CONTRAST],
    screens: Screens::Shared,
    grey: true,
    tone_material: paper::light_alone,
    passes,
    ..StyleDefinition::BASE
};

const THRESHOLD: Param = Param::new("threshold", "smooth", ParamKind::Word(&["smooth", "sharp"]))
    .meaning("`smooth` is 1 - 4((1 - H) - I); `sharp` is H > 1 - I, by the alpha test");
const CHANNEL: Param = Param::new("channel", "rgb", ParamKind::Word(&["rgb", "alpha"])).meaning(
    "the combiner that runs the smooth threshold; `alpha` colours the ink in the same two stages",
);
const TILING: Param = Param::new("tiling", "1", ParamKind::Number(0.001, 1000.0))
    .meaning("how many times the screen repeats over the mesh's texture coordinates");
const LIGHTEST: Param = Param::new("lightest", "1", ParamKind::Number(0.0, 1.0))
    .meaning("the most that the light I can be; less keeps the first stroke layers in full light");

/// How many times a screen repeats along the diagonal of a scene whose mesh has no coordinates.
const PROJECTED_REPEATS: f32 = 6.0;

/// The tone of full light where nobody has chosen a screen. With no lines, clean paper would vanish.
const FULL_LIGHT_TONE: f32 = 0.82;

fn passes(input: &StyleInput) -> Result<MaterialPasses, Error> {
    if let Some(wash) = paper::wash(input)? {
        return Ok(wash);
    }
    let (values, (ink, paper)) = (&input.choice.values, paper::colors(input));
    let (sharp, in_alpha) = (values.word(&THRESHOLD) == "sharp", values.word(&CHANNEL) == "alpha");
    let format = if sharp || in_alpha { Format::Intensity } else { Format::Luminance };
    let (screen, curve) = screen(input, format)?;
    let (set, scale) =
        if input.has_uvs { (0, 1.0) } else { (1, PROJECTED_REPEATS / input.scene_size) };
    let scale = scale * values.number(&TILING);
    let coords = Coords::set(set).matrix(Mat4::from_scale(Vec3::new(scale, scale, 1.0)));
    let screened = |pass: StylePass, stage: Stage| {
        pass.textured_stage(stage.coords(coords), Arc::clone(&screen), Anchor::Screen)
    };
    let curve = if input.choice.screen.is_none() {
        curve.after(|tone| FULL_LIGHT_TONE * tone)
    } else {
        curve
    };
    // The sharp threshold lies at the middle of the smooth one, an eighth farther up.
    let curve = if sharp { curve.raised(0.125) } else { curve };
    // Automatic exposure brings the light into the range of the screen's thresholds.
    let lightest = values.number(&LIGHTEST);
    let curve = if input.auto_exposure() { curve } else { ToneCurve::straight() }.at_most(lightest);
    let vertex_colors = match (sharp || in_alpha, input.auto_exposure() || lightest < 1.0) {
        (true, _) => VertexColors::curved_intensity(curve),
        (false, true) => VertexColors::CurvedTone(curve),
        (false, false) => VertexColors::Tone,
    };
    let tones = ToneSource::new(input, format, vertex_colors)?;
    let start = || tones.start(input);

    let alternatives = if sharp {
        let inked = masked(
            input,
            StylePass::new(input.material),
            Stage::replace(Constant).constant(ink.extend(1.0)),
        )?;
        let mut lit =
            screened(start(), Stage::replace(Constant).constant(paper.extend(1.0)).alpha(excess()));
        lit.pipeline = lit.pipeline.alpha_test(Compare::Greater, 0.0);
        // A card that cannot add before its alpha test gets a gain of 256, which is as sharp in 8 bits.
        let gain = Stage::replace(Previous).scale(Scale::Four);
        let steep =
            screened(start(), Stage::rgb(excess()).scale(Scale::Four)).stage(gain).stage(gain);
        vec![
            vec![inked, lit.at_equal_depth()],
            vec![paper::on_paper(input, masked(input, steep, gain)?)?],
        ]
    } else {
        let [first, second] = smooth();
        let in_rgb =
            vec![paper::on_paper(input, masked(input, screened(start(), first), second)?)?];
        let [first, second] = smooth_in_alpha(ink, paper);
        match in_alpha {
            true => vec![vec![masked(input, screened(start(), first), second)?], in_rgb],
            false => vec![in_rgb],
        }
    };
    Ok(MaterialPasses { alternatives, vertex_colors: tones.vertex_colors })
}

/// Adds a stage that reads no texture for its colour, and so has room for a cut-out's mask.
fn masked(input: &StyleInput, pass: StylePass, stage: Stage) -> Result<StylePass, Error> {
    let material = input.material;
    Ok(match (&material.texture, material.alpha) {
        (Some(texture), Alpha::CutOut(_)) => {
            let mask = recolored(input, texture, "mask", |_| [255])?;
            pass.textured_stage(stage.alpha(Function::replace(Texture)), mask, Anchor::Surface)
        }
        _ => {
            let mut pass = pass.stage(stage);
            pass.pipeline.alpha_test = None;
            pass
        }
    })
}

/// The chosen screen, else the material's texture in grey, else stripes.
fn screen(input: &StyleInput, format: Format) -> Result<(Arc<Image>, ToneCurve), Error> {
    if let Some(chosen) = ScreenSource::of(input.choice.screen.as_ref(), input.material)? {
        return load(input, chosen, format);
    }
    if let Some(texture) = input.material.texture.clone() {
        let (image, curve) = load(input, ScreenSource::Texture(texture), format)?;
        // A texture that is all but white takes no ink in any light, and no exposure can help it.
        if !input.auto_exposure() || curve.apply(FULL_LIGHT_TONE) > 0.0 {
            return Ok((image, curve));
        }
    }
    load(input, ScreenSource::Pattern(Pattern::Stripes), format)
}

fn load(
    input: &StyleInput,
    source: ScreenSource,
    format: Format,
) -> Result<(Arc<Image>, ToneCurve), Error> {
    input.cache.get(("gem", source.key(), format), || {
        let screen = source.screen()?;
        let image = from_greys(format, std::slice::from_ref(screen.image()))?;
        let image = match &source {
            ScreenSource::Texture(texture) => image.with_sampling(sampling(texture)),
            _ => image,
        };
        Ok((Arc::new(image), screen.tone_curve()))
    })
}
