//! A drawing as the stroke layers that the published technique has an artist draw.
//!
//! There are four, so that `gem` inks each over one quarter of the light, and finishes it before the next.
//! They are meant for a light of 0.5 at most. The outlines then outlast the blur of a few mip levels, which
//! the first hatching is too thin to do.

use fastrand::Rng;
use glam::{IVec2, UVec2, Vec2};
use image::{Rgba, RgbaImage};

use super::Segment;
use crate::scene::luma;
use crate::screen::Pattern;
use crate::screen::field::Field;
use crate::screen::pen::Pen;

/// The distance between strokes, and the width of outlines, in pixels of the picture that they are made for.
const SPACING: f32 = 7.0;
const LINE_WIDTH: f32 = 2.2;
/// Layers get about this many texels to such a pixel, within these sides.
const TEXELS_A_PIXEL: f32 = 1.4;
const SIDES: [f32; 2] = [64.0, 1024.0];
/// The fewest texels that make a stroke and its gap, and a line with a black core.
const LEAST_SPACING: f32 = 6.0;
const LEAST_LINE_WIDTH: f32 = 2.0;
/// How far a stroke's ridge falls over one period.
const SLOPE: f32 = 2.5;
/// For each layer of hatching, the share of the surface that its strokes cover, and that crossing ones do.
const COVER: [[f32; 2]; 3] = [[0.1, 0.0], [0.4, 0.0], [0.6, 0.55]];
/// A patch that is darker than this share of the texture's paler parts gets each layer's strokes one layer
/// earlier. One that is darker than the second is solid black.
const DARK: f32 = 0.45;
const BLACK: f32 = 0.16;
/// The share of a texture that is no paler than its paler parts.
const PALE_SHARE: f32 = 0.7;

/// The outlines, and three layers of more and more hatching, in black on white.
///
/// `repeat` is the mean length of a side of the texture in a usual picture, in pixels.
pub(crate) fn stroke_layers(segments: &[Segment], fill: &RgbaImage, repeat: f32) -> [RgbaImage; 4] {
    let shape = UVec2::from(fill.dimensions()).as_vec2();
    let wanted = shape * repeat * TEXELS_A_PIXEL / shape.element_product().sqrt();
    let size = wanted.map(|side| side.log2().round().exp2().clamp(SIDES[0], SIDES[1]));
    let pixel = size.element_product().sqrt() / repeat;
    let spacing = (SPACING * pixel).clamp(LEAST_SPACING, size.min_element() / 2.0);
    let outlines = outlines(segments, size, (LINE_WIDTH * pixel).max(LEAST_LINE_WIDTH));
    let (ridges, greys) =
        ([1.0, -0.6].map(|climb| ridges(size, spacing, climb)), relative_greys(fill, size));

    let hatching = |layer: usize, at: usize| {
        let cover = |way: usize| {
            let cut = 1.0 - SLOPE * COVER[layer][way] / 2.0;
            let edge = 0.5 + (ridges[way].values[at] - cut) * spacing / SLOPE;
            if COVER[layer][way] > 0.0 { edge } else { 0.0 }
        };
        cover(0).max(cover(1))
    };
    let ink = |layer: usize, at: usize| match (layer, greys.values[at]) {
        (0, grey) => outlines.values[at].max(f32::from(grey < BLACK)),
        (_, ..DARK) => hatching(layer.min(2), at),
        _ => hatching(layer - 1, at),
    };
    std::array::from_fn(|layer| {
        RgbaImage::from_fn(size.x as u32, size.y as u32, |x, y| {
            let grey = (255.5 - 255.0 * ink(layer, (y * size.x as u32 + x) as usize)) as u8;
            Rgba([grey, grey, grey, u8::MAX])
        })
    })
}

/// How much of each texel the lines cover.
fn outlines(segments: &[Segment], size: Vec2, width: f32) -> Field {
    let mut cover = Field::filled(size.x as usize, size.y as usize, 0.0);
    let has_room = |segment: &&Segment| (segment.room * size).length() > 2.0 * width;
    for segment in segments.iter().filter(|it| it.least_amount <= 1.0).filter(has_room) {
        let [from, to] = segment.ends.map(|uv| Vec2::new(uv.x, 1.0 - uv.y) * size - 0.5);
        let (heading, length) = (to - from).normalize_and_length();
        let reach = (width / 2.0 + 1.5) as i32;
        for middle in
            (0..=length as u32).map(|step| (from + heading * step as f32).round().as_ivec2())
        {
            for at in (-reach..=reach)
                .flat_map(|y| (-reach..=reach).map(move |x| middle + IVec2::new(x, y)))
            {
                let offset = at.as_vec2() - from;
                let distance = offset.distance(heading * offset.dot(heading).clamp(0.0, length));
                cover.raise(at.x, at.y, width / 2.0 + 0.5 - distance);
            }
        }
    }
    cover
}

/// One family of strokes, which climbs by about this much for each step to the right.
fn ridges(size: Vec2, spacing: f32, climb: f32) -> Field {
    let counts = (size * Vec2::new(climb, 1.0) / climb.hypot(1.0) / spacing).round();
    let (lines, climb) = (counts.y as u32, counts.x as i32);
    let pen = Pen {
        lines,
        climb,
        crest: 1.0,
        slope: SLOPE,
        length: 12.0,
        taper: 0.25,
        pressure: 0.05,
        wobble: 0.05,
        skew: 0.0,
    };
    let mut field = Field::filled(size.x as usize, size.y as usize, -1.0);
    pen.draw(&mut field, size.y / spacing, &mut Rng::with_seed(Pattern::SEED));
    field
}

/// The flat colours' greys, over that of the paler ones.
fn relative_greys(fill: &RgbaImage, size: Vec2) -> Field {
    let grey = |x: usize, y: usize| {
        let [red, green, blue, _] = fill[(x as u32, y as u32)].0;
        f32::from(luma([red, green, blue]))
    };
    let greys = Field::from_fn(fill.width() as usize, fill.height() as usize, grey);
    let (mut sorted, index) =
        (greys.values.clone(), (PALE_SHARE * greys.values.len() as f32) as usize);
    let pale = *sorted.select_nth_unstable_by(index, f32::total_cmp).1;
    greys
        .resampled([size.x as usize, size.y as usize], [1; 2], 1.0)
        .map(|grey| (grey + 1.0) / (pale + 1.0))
}
