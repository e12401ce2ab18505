//! Dots that stick to the surface and keep their spacing on screen.
//!
//! The idea is Rune Skovbo Johansen's surface-stable fractal dithering. Here the dots are worked out
//! in the shader, and a table holds only the radius that gives each tone.

use std::sync::Arc;

use glam::{UVec2, Vec2, Vec3};

use super::shared::images::CachedImage;
use super::shared::{
    CONTRAST, EXPOSURE, INK, MaterialPasses, PAPER, ParamKind, StyleInput, StyleProgram,
    VertexColors, paper, program,
};
use super::{Error, MadeOf, Param, StyleDefinition};
use crate::pipeline::{Format, Image, Sampling, Wrap};

pub(super) static STYLE: StyleDefinition = StyleDefinition {
    name: "fractal",
    summary: "dots of true tone that stick to the surface and keep their spacing",
    params: &[SPACING, INK, PAPER, EXPOSURE, CONTRAST],
    made_of: MadeOf::Program,
    grey: true,
    passes,
    ..StyleDefinition::BASE
};

const SPACING: Param = Param::new("spacing", "5", ParamKind::Number(3.0, 64.0))
    .meaning("the distance between dots, in pixels");

/// The tone is the grey of `plain`. Automatic exposure opens its shadows, and leaves a few dots in
/// its highlights, which would otherwise melt into the paper.
const AUTO_POWER: f32 = 0.64;
const AUTO_WHITE: f32 = 0.95;
const AUTO_CONTRAST: f32 = 1.3;
/// The table's columns, for the square root of the ink's share, and rows, for one to four dots.
const TABLE: (usize, usize) = (128, 64);
/// What a texel of 1 stands for: a radius, in spacings.
const LARGEST: f32 = 1.1;
/// A cell's dots, in the order in which they appear.
const BAYER: [Vec2; 4] = [Vec2::ZERO, Vec2::splat(0.5), Vec2::new(0.5, 0.0), Vec2::new(0.0, 0.5)];

fn passes(input: &StyleInput) -> Result<MaterialPasses, Error> {
    if let Some(wash) = paper::wash(input)? {
        return Ok(wash);
    }
    let (ink, paper) = paper::colors(input);
    let spacing = input.choice.values.number(&SPACING);
    let mut program = StyleProgram::unlit(input, include_str!("fractal.glsl"))?
        .reading(radii(input, spacing)?)
        .set("u_dots", [spacing, LARGEST, TABLE.0 as f32, TABLE.1 as f32])
        .set("u_ink", ink.to_array())
        .set("u_paper", paper.to_array());
    let (power, most, steepness) = if input.auto_exposure() {
        (AUTO_POWER, AUTO_WHITE, AUTO_CONTRAST)
    } else {
        (1.0, 1.0, 1.0)
    };
    let contrast = steepness * input.choice.values.number(&CONTRAST);
    program = program.set("u_tone", [program::lightening(input), power, most, contrast]);
    program = program.with_own_light(input, program::prelit_exposure(input))?;
    if !input.material.is_prelit() {
        program.vertex_colors = VertexColors::Lit { emission: Vec3::ZERO };
    }
    Ok(MaterialPasses {
        alternatives: vec![program.into_passes(input)],
        vertex_colors: VertexColors::Tone,
    })
}

/// `cover` of fractal.glsl, with both lengths in pixels.
fn cover(away: f32, radius: f32) -> f32 {
    let square = radius * radius;
    ((square - 1.0 / 12.0).max(0.25).sqrt() - away + 0.5).clamp(0.0, 1.0) * (3.0 * square).min(1.0)
}

/// Dots overlap in dark tones, and so do their soft edges. So the radius for each share of ink is
/// found by drawing a cell with many radii.
fn radii(input: &StyleInput, spacing: f32) -> CachedImage {
    const SIDE: u32 = 20;
    const TRIALS: usize = 64;
    let (columns, rows) = TABLE;
    input.cache.get(("radii", spacing.to_bits()), || {
        let mut texels = Vec::with_capacity(columns * rows);
        for row in 0..rows {
            let count = 1.0 + 3.0 * row as f32 / (rows - 1) as f32;
            let grown = [0.0, 1.0, 2.0, 3.0].map(|dot| (count - dot).clamp(0.0, 1.0).sqrt());
            // By symmetry a quarter of the cell will do.
            let distances = Vec::from_iter((0..SIDE * SIDE).map(|index| {
                let place = (UVec2::new(index % SIDE, index / SIDE).as_vec2() + 0.5) / SIDE as f32;
                BAYER.map(|dot| dot.distance(0.5 * place) * spacing * count.sqrt())
            }));
            let shares = Vec::from_iter((0..=TRIALS).map(|trial| {
                let radius = LARGEST * spacing * trial as f32 / TRIALS as f32;
                let inked = |away: &[f32; 4]| {
                    (0..4).map(|dot| cover(away[dot], radius * grown[dot])).sum::<f32>().min(1.0)
                };
                distances.iter().map(inked).sum::<f32>() / distances.len() as f32
            }));
            texels.extend((0..columns).map(|column| {
                let share = (column as f32 / (columns - 1) as f32).powi(2);
                let above = shares.partition_point(|&found| found < share).clamp(1, TRIALS);
                let (low, high) = (shares[above - 1], shares[above]);
                let trial = (above - 1) as f32 + (share - low) / (high - low).max(1e-6);
                (255.0 * trial / TRIALS as f32).round() as u8
            }));
        }
        let image = Image::new(Format::Luminance, columns as u32, rows as u32, texels)?;
        Ok(Arc::new(image.with_sampling(Sampling::LINEAR.wrap(Wrap::Clamp))))
    })
}
