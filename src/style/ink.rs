//! Pen and ink: the published threshold with its faults mended.
//!
//! With thresholds H kept within [0, 0.75] and stored as G = 0.75 - H, `1 - 4((1 - H) - I)` is
//! `4(I - G)`: one stage. That leaves the other unit of a two-unit card to multiply the light by
//! the material's texture in grey, or else to hold the strokes that cross the others in dark tones.

use std::sync::Arc;

use image::{GrayImage, Luma};

use super::shared::Shade::{Crossed, Hatched, Paper};
use super::shared::images::{CachedImage, recolored, sampling};
use super::shared::strokes::{self, SCREEN_SIZE, StrokeScreen, threshold};
use super::shared::{
    Anchor, Choice, MaterialPasses, ScreenSource, StyleInput, StylePass, ToneSource, VertexColors,
    paper,
};
use super::{Error, Screens, StyleDefinition};
use crate::pipeline::Source::{Previous, Texture, Unit};
use crate::pipeline::{AlphaTest, Compare, Env, Format, Function, Image, Scale, Stage};
use crate::scene::{Alpha, Material, luma};
use crate::screen::{Detail, Pattern, Screen, ToneCurve};

pub(super) static STYLE: StyleDefinition = StyleDefinition {
    name: "ink",
    summary: "pen and ink: hatching and cross-hatching of true tone, and lines",
    params: strokes::PARAMS,
    outline: 2.0,
    halos: true,
    screens: Screens::Shared,
    grey: true,
    pattern: Some(Pattern::Hatching),
    tone_material,
    passes,
    ..StyleDefinition::BASE
};

/// A texel this pale is paper, or its grain would leave hairlines.
const PAPER_TEXEL: f32 = 232.0;

/// A texture that serves as the screen does not darken the light as well.
pub(super) fn tone_material(choice: &Choice, material: Material) -> Material {
    if choice.screens_by_texture() { paper::light_alone(choice, material) } else { material }
}

pub(super) fn passes(input: &StyleInput) -> Result<MaterialPasses, Error> {
    if let Some(wash) = paper::wash(input)? {
        return Ok(wash);
    }
    let source = ScreenSource::of(input.choice.screen.as_ref(), input.material)?;
    if let Some(ScreenSource::Texture(texture)) = &source {
        let screen = recolored(input, texture, "as a screen", |color| {
            [((255 - luma(color)) as f32 * 0.75) as u8]
        })?;
        let tones = ToneSource::new(input, Format::Luminance, VertexColors::Tone)?;
        let stage =
            Stage::rgb(threshold()).scale(Scale::Four).alpha(Function::modulate(Previous, Texture));
        let pass = tones.start(input).textured_stage(stage, screen, Anchor::Screen);
        return Ok(MaterialPasses::new(paper::on_paper(input, pass)?, tones.vertex_colors));
    }

    let strokes = StrokeScreen::crossable(input, source)?;
    let grey = grey(input, &strokes.curve)?.filter(has_marks);
    let crossed = strokes.crossed(input)?;
    let curves =
        crossed.as_ref().map_or([&strokes; 2], <[_; 2]>::each_ref).map(|it| it.curve.clone());
    let format = if crossed.is_some() { Format::LuminanceAlpha } else { Format::Intensity };
    let tones = ToneSource::new(input, format, VertexColors::CurvedPair(curves.into()))?;
    let hatching = Hatching {
        input,
        tones: &tones,
        strokes: &strokes,
        crossing: crossed.as_ref().map(|it| &it[1]),
    };

    let mut alternatives = Vec::new();
    if let Some(grey) = grey.as_ref().filter(|_| tones.lightmap.is_some()) {
        // The lightmap, the texture and the screen are too many for two units, so each of the first two
        // is thresholded in a pass of its own.
        let mask = cut_out_mask(input, grey);
        let marks = Some(intensity(input, grey)?).filter(has_marks).map(|marks| {
            let stage = Stage::replace(Previous).alpha(Function::replace(Texture));
            let pass = StylePass::new(input.material).textured_stage(stage, marks, Anchor::Surface);
            strokes.ink_over(input, pass)
        });
        for passes in hatching.alternatives(None)? {
            let masked =
                |pass: StylePass| if mask.is_some() { pass.at_equal_depth() } else { pass };
            let passes = passes.into_iter().map(masked);
            alternatives
                .push(mask.clone().into_iter().chain(passes).chain(marks.clone()).collect());
        }
    }
    alternatives.extend(hatching.alternatives(grey.as_ref())?);
    Ok(MaterialPasses { alternatives, vertex_colors: tones.vertex_colors })
}

/// One or two families of strokes. The tone of the first is in the colour, and that of the second in alpha.
struct Hatching<'a> {
    input: &'a StyleInput<'a>,
    tones: &'a ToneSource,
    strokes: &'a StrokeScreen,
    crossing: Option<&'a StrokeScreen>,
}

impl Hatching<'_> {
    /// Both families in one pass, and then one in each. The texture `grey` darkens the first family.
    fn alternatives(&self, grey: Option<&Arc<Image>>) -> Result<Vec<Vec<StylePass>>, Error> {
        let Self { input, tones, strokes, crossing } = *self;
        let (mut toned, mut cut_out) = (tones.start(input), None);
        if let Some(grey) = grey {
            cut_out = alpha_test(input).map(|_| Unit(toned.textures.len() as u8));
            toned = toned.textured_stage(
                Stage::modulate(Previous, Texture).alpha(Function::replace(Previous)),
                Arc::clone(grey),
                Anchor::Surface,
            );
        }
        let finished = |mut pass: StylePass| {
            pass.pipeline.alpha_test = alpha_test(input)
                .filter(|test| cut_out.is_some() || test.compare == Compare::Never);
            if let Some(unit) = cut_out
                && let Some(last) = pass.pipeline.cascade.stages_mut().last_mut()
            {
                *last = last.alpha(Function::replace(unit));
            }
            paper::on_paper(input, pass)
        };
        let first = finished(strokes.draw(toned.clone()))?;
        let Some(crossing) = crossing else { return Ok(vec![vec![first]]) };
        let both = finished(strokes.draw_with(crossing, toned.clone()))?;
        let over = crossing.ink_over(input, tones.start(input));
        if tones.lightmap.is_some() {
            return Ok(vec![vec![both], vec![first, over]]);
        }
        // Light that is all in the vertices tells which triangles can do without a screen.
        let only = |shades, pass: &StylePass| StylePass { shades, ..pass.clone() };
        let lightest = if grey.is_some() { Paper } else { Hatched };
        let mut alternatives = vec![
            vec![only(Crossed..=Crossed, &both), only(lightest..=Hatched, &first)],
            vec![only(lightest..=Crossed, &first), only(Crossed..=Crossed, &over)],
        ];
        if grey.is_none() {
            let paper = only(Paper..=Paper, &finished(toned)?);
            alternatives.iter_mut().for_each(|passes| passes.push(paper.clone()));
        }
        Ok(alternatives)
    }
}

/// The test of a cut-out's texels. Vertices hold tones, so it takes in the material's opacity.
fn alpha_test(input: &StyleInput) -> Option<AlphaTest> {
    let Alpha::CutOut(cutoff) = input.material.alpha else { return None };
    let reference = cutoff / input.material.opacity.max(f32::MIN_POSITIVE);
    let compare = if reference > 1.0 { Compare::Never } else { Compare::GreaterEqual };
    Some(AlphaTest { compare, reference: reference.min(1.0) })
}

/// A pass that writes the depth of what is left of a cut-out.
fn cut_out_mask(input: &StyleInput, grey: &Arc<Image>) -> Option<StylePass> {
    let mut pass = StylePass::new(input.material);
    pass.pipeline.alpha_test = Some(alpha_test(input)?);
    Some(pass.textured_stage(Stage::new(Env::Replace), Arc::clone(grey), Anchor::Surface))
}

/// A texture that is all white and opaque would change nothing, so it gets no stage.
fn has_marks(image: &Arc<Image>) -> bool {
    image.levels().any(|texels| texels.iter().any(|&texel| texel < 255))
}

/// A grey texture with its grey in alpha too.
fn intensity(input: &StyleInput, grey: &Arc<Image>) -> CachedImage {
    input.cache.get(Arc::as_ptr(grey), || {
        let (width, height) = grey.size();
        let mut levels = grey.levels().map(|texels| {
            Vec::from_iter(texels.iter().copied().step_by(grey.format().components()))
        });
        let top = Image::new(Format::Intensity, width, height, levels.next().unwrap_or_default())?;
        Ok(Arc::new(levels.try_fold(top, Image::with_level)?.with_sampling(grey.sampling())))
    })
}

/// The material's texture in grey, with its drawn detail, as the light that draws each texel's tone.
fn grey(input: &StyleInput, curve: &ToneCurve) -> Result<Option<Arc<Image>>, Error> {
    let lights: [u8; 256] = std::array::from_fn(|grey| {
        let tone = input.texel_curve.map_or(grey as u8, |lift| lift[grey]);
        (255.0 * curve.apply(f32::from(tone) / PAPER_TEXEL)).round() as u8
    });
    let material = input.material;
    let detail = ScreenSource::of(input.choice.detail.as_ref(), material)?;
    match (detail.filter(|_| input.has_uvs && material.alpha == Alpha::Opaque), &material.texture) {
        (Some(detail), _) => detailed(input, &detail, lights).map(Some),
        (None, Some(texture)) => {
            recolored(input, texture, lights, |color| [lights[usize::from(luma(color))]]).map(Some)
        }
        (None, None) => Ok(None),
    }
}

fn detailed(input: &StyleInput, source: &ScreenSource, lights: [u8; 256]) -> CachedImage {
    let texture = input.material.texture.as_ref();
    let key = (source.key(), texture.map(|texture| texture.key()), lights);
    // Where the renderer draws lines, it draws these too, and better than a texture can.
    let traced =
        input.has_lines && matches!(source, ScreenSource::Image(_) | ScreenSource::Layers(_));
    input.cache.get(key, || {
        let screen = source.screen()?;
        let side =
            |side: u32| side.next_power_of_two().min(SCREEN_SIZE).min(input.max_texture_size);
        let (width, height) = (side(screen.image().width()), side(screen.image().height()));
        let drawing = match source {
            ScreenSource::Layers(layers) => {
                Screen::flattened(&Vec::from_iter(layers.iter().map(|layer| &**layer)))?
            }
            _ => screen,
        };
        let make = if traced { Detail::beside_lines } else { Detail::from_screen };
        let detail = make(&drawing, width, height)?;
        let Some(texture) = texture else {
            return Ok(Arc::new(detail.chain().to_texture()));
        };
        let base = GrayImage::from_fn(texture.image.width(), texture.image.height(), |x, y| {
            let [red, green, blue, _] = texture.image.get_pixel(x, y).0;
            Luma([lights[usize::from(luma([red, green, blue]))]])
        });
        let image = detail.over(&base).to_texture();
        Ok(Arc::new(image.with_sampling(sampling(texture))))
    })
}
