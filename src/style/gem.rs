//! Real-time halftoning as Freudenberg, Masuch and Strothotte published it in Game Programming Gems 4.
//!
//! The screen H is taken exactly as given, on the mesh's own coordinates, with ordinary mipmaps.
//! I is the per-vertex light, in grey.

use std::sync::Arc;

use glam::{Mat4, Vec3};

use super::images::{recolored, sampling};
use super::param::Kind;
use super::pen::{self, Source};
use super::{
    Anchor, Brief, CONTRAST, Coat, Definition, EXPOSURE, Error, INK, MadeOf, PAPER, Param, Pass,
    Screens, Tint,
};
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

pub(super) static STYLE: Definition = Definition {
    name: "gem",
    summary: "real-time halftoning as published: two stages, and the screen as given",
    params: &[THRESHOLD, CHANNEL, TILING, INK, PAPER, EXPOSURE, CONTRAST],
    outline: 0.0,
    made_of: MadeOf::Pipelines,
    screens: Screens::Shared,
    grey: true,
    pattern: None,
    toned: pen::light_alone,
    dress,
};

const THRESHOLD: Param = Param {
    name: "threshold",
    default: "smooth",
    kind: Kind::Word(&["smooth", "sharp"]),
    help: "`smooth` is 1 - 4((1 - H) - I); `sharp` is H > 1 - I, by the alpha test",
};

const CHANNEL: Param = Param {
    name: "channel",
    default: "rgb",
    kind: Kind::Word(&["rgb", "alpha"]),
    help: "the combiner that runs the smooth threshold; `alpha` colours the ink in the same two stages",
};

const TILING: Param = Param {
    name: "tiling",
    default: "1",
    kind: Kind::Number(0.001, 1000.0),
    help: "how many times the screen repeats over the mesh's texture coordinates",
};

/// How many times a screen repeats along the diagonal of a scene whose mesh has no coordinates.
const PROJECTED_REPEATS: f32 = 6.0;

/// The tone of full light where nobody has chosen a screen. With no lines, clean paper would vanish.
const LIGHTEST: f32 = 0.82;

fn dress(brief: &Brief) -> Result<Coat, Error> {
    if let Some(wash) = pen::wash(brief)? {
        return Ok(wash);
    }
    let (values, (ink, paper)) = (&brief.choice.values, pen::colors(brief));
    let (sharp, in_alpha) = (values.word(&THRESHOLD) == "sharp", values.word(&CHANNEL) == "alpha");
    let (screen, curve) =
        screen(brief, if sharp || in_alpha { Format::Intensity } else { Format::Luminance })?;
    let (set, scale) =
        if brief.has_uvs { (0, 1.0) } else { (1, PROJECTED_REPEATS / brief.scene_size) };
    let scale = scale * values.number(&TILING);
    let coords = Coords::set(set).matrix(Mat4::from_scale(Vec3::new(scale, scale, 1.0)));
    let screened = |pass: Pass, stage: Stage| {
        pass.with(stage.coords(coords), Arc::clone(&screen), Anchor::Screen)
    };
    let start = || Pass::new(brief.material);

    let forms = if sharp {
        let inked = masked(brief, start(), Stage::replace(Constant).constant(ink.extend(1.0)))?;
        let mut lit =
            screened(start(), Stage::replace(Constant).constant(paper.extend(1.0)).alpha(excess()));
        lit.pipeline = lit.pipeline.alpha_test(Compare::Greater, 0.0);
        // A card that cannot add before its alpha test gets a gain of 256, which is as sharp in 8 bits.
        let gain = Stage::replace(Previous).scale(Scale::Four);
        let steep =
            screened(start(), Stage::rgb(excess()).scale(Scale::Four)).then(gain).then(gain);
        vec![vec![inked, lit.over()], vec![pen::on_paper(brief, masked(brief, steep, gain)?)?]]
    } else {
        let [first, second] = smooth();
        let in_rgb = vec![pen::on_paper(brief, masked(brief, screened(start(), first), second)?)?];
        let [first, second] = smooth_in_alpha(ink, paper);
        match in_alpha {
            true => vec![vec![masked(brief, screened(start(), first), second)?], in_rgb],
            false => vec![in_rgb],
        }
    };
    let curve = if brief.choice.screen.is_none() { curve.up_to(LIGHTEST) } else { curve };
    // The sharp threshold lies at the middle of the smooth one, an eighth farther up.
    let curve = if sharp { curve.raised(0.125) } else { curve };
    // Automatic exposure brings the light into the range of the screen's thresholds.
    let tint = match (sharp || in_alpha, brief.lift.is_some()) {
        (true, exposed) => Tint::Intensity(if exposed { curve } else { ToneCurve::straight() }),
        (false, true) => Tint::Curved(curve),
        (false, false) => Tint::Grey,
    };
    Ok(Coat { forms, tint })
}

/// Adds a stage that reads no texture for its colour, and so has room for a cut-out's mask.
fn masked(brief: &Brief, pass: Pass, stage: Stage) -> Result<Pass, Error> {
    let material = brief.material;
    Ok(match (&material.texture, material.alpha) {
        (Some(texture), Alpha::CutOut(_)) => {
            let mask = recolored(brief, texture, "mask", |_| [255])?;
            pass.with(stage.alpha(Function::replace(Texture)), mask, Anchor::Surface)
        }
        _ => {
            let mut pass = pass.then(stage);
            pass.pipeline.alpha_test = None;
            pass
        }
    })
}

/// The chosen screen, else the material's texture in grey, else stripes.
fn screen(brief: &Brief, format: Format) -> Result<(Arc<Image>, ToneCurve), Error> {
    if let Some(chosen) = Source::of(brief.choice.screen.as_ref(), brief.material)? {
        return load(brief, chosen, format);
    }
    if let Some(texture) = brief.material.texture.clone() {
        let (image, curve) = load(brief, Source::Texture(texture), format)?;
        // A texture that is all but white takes no ink in any light, and no exposure can help it.
        if brief.lift.is_none() || curve.apply(LIGHTEST) > 0.0 {
            return Ok((image, curve));
        }
    }
    load(brief, Source::Pattern(Pattern::Stripes), format)
}

fn load(brief: &Brief, source: Source, format: Format) -> Result<(Arc<Image>, ToneCurve), Error> {
    brief.shelf.get(("gem", source.key(), format), || {
        let screen = source.screen()?;
        let image = from_greys(format, std::slice::from_ref(screen.image()))?;
        let image = match &source {
            Source::Texture(texture) => image.with_sampling(sampling(texture)),
            _ => image,
        };
        Ok((Arc::new(image), screen.tone_curve()))
    })
}
