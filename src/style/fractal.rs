//! Dots that stick to the surface and keep their spacing on screen.
//!
//! The idea is Rune Skovbo Johansen's surface-stable fractal dithering. Here the dots are worked out
//! in the shader, and a table holds only the radius that gives each tone.

use std::sync::Arc;

use glam::{Vec2, Vec3};

use super::images::{Shared, recolored, solid};
use super::param::Kind;
use super::shading::Shading;
use super::{Brief, CONTRAST, Coat, Definition, EXPOSURE, Error, INK, PAPER, Param, Tint, pen};
use crate::pipeline::{Format, Image, Sampling, Wrap};
use crate::scene::luma;

pub(super) static STYLE: Definition = Definition {
    name: "fractal",
    summary: "dots of true tone that stick to the surface and keep their spacing",
    params: &[SPACING, INK, PAPER, EXPOSURE, CONTRAST],
    outline: 0.0,
    shares_screens: false,
    grey: true,
    pattern: None,
    toned: |_, material| material,
    dress,
};

const SPACING: Param = Param {
    name: "spacing",
    default: "6",
    kind: Kind::Number(3.0, 64.0),
    help: "the distance between dots, in pixels",
};

/// The table's columns, for the square root of the ink's share, and rows, for one to four dots.
const TABLE: (usize, usize) = (64, 128);
/// What a texel of 1 stands for: a radius in cells, times the square root of the number of dots.
const LARGEST: f32 = 0.9;
/// A cell's dots, in the order in which they appear.
const BAYER: [Vec2; 4] = [Vec2::ZERO, Vec2::splat(0.5), Vec2::new(0.5, 0.0), Vec2::new(0.0, 0.5)];

fn dress(brief: &Brief) -> Result<Coat, Error> {
    if let Some(wash) = pen::wash(brief)? {
        return Ok(wash);
    }
    let (ink, paper) = pen::colors(brief);
    let spacing = brief.choice.values.number(&SPACING);
    let mut program = Shading::unlit(brief, include_str!("fractal.glsl"))?
        .reading(radii(brief)?)
        .set("u_dots", [spacing, LARGEST, TABLE.0 as f32, TABLE.1 as f32])
        .set("u_ink", ink.to_array())
        .set("u_paper", paper.to_array());
    // The tone is that of `ink`: the vertices' light, times the texture in grey.
    let lift = |grey: u8| brief.lift.map_or(grey, |lift| lift[usize::from(grey)]);
    program.images[0] = match &brief.material.texture {
        Some(texture) => recolored(brief, texture, brief.lift, |color| [lift(luma(color))])?,
        None => solid(brief, Vec3::ONE)?,
    };
    program.tint = Tint::Grey;
    Ok(Coat { forms: vec![program.form(brief)], tint: Tint::Grey })
}

/// Dots overlap in dark tones, so the radius for a share of ink is found by ranking places in a cell.
fn radii(brief: &Brief) -> Shared {
    const SIDE: usize = 48;
    let (columns, rows) = TABLE;
    brief.shelf.get("radii", || {
        let mut texels = Vec::with_capacity(columns * rows);
        for row in 0..rows {
            let count = 1.0 + 3.0 * row as f32 / (rows - 1) as f32;
            // By symmetry a quarter of the cell will do.
            let reached_at = |index: usize| {
                let place = (Vec2::new((index % SIDE) as f32, (index / SIDE) as f32) + 0.5) * 0.5
                    / SIDE as f32;
                let grown = (0..4).map(|dot| (BAYER[dot], (count - dot as f32).clamp(0.0, 1.0)));
                let squares = grown.map(|(middle, grown)| place.distance_squared(middle) / grown);
                squares.fold(f32::MAX, f32::min).sqrt()
            };
            let mut radii: Vec<f32> = (0..SIDE * SIDE).map(reached_at).collect();
            radii.sort_unstable_by(f32::total_cmp);
            texels.extend((0..columns).map(|column| {
                let share = (column as f32 / (columns - 1) as f32).powi(2);
                let covered = (share * radii.len() as f32).round() as usize;
                let radius = covered.checked_sub(1).map_or(0.0, |last| radii[last]);
                (255.0 * radius * count.sqrt() / LARGEST).round() as u8
            }));
        }
        let image = Image::new(Format::Luminance, columns as u32, rows as u32, texels)?;
        Ok(Arc::new(image.with_sampling(Sampling::LINEAR.wrap(Wrap::Clamp))))
    })
}
