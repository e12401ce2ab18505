//! Textures as drawings: the lines that an inker would draw of one, and the flat colours between them.
//!
//! In each level of a `pyramid`, `trace` follows steps and ridges against the `grain` that is measured
//! there, and `masonry` and `dots` find what cannot be followed. `select` keeps one trace of each line,
//! `evidence` drops the marks that are only grain, and `segments` straightens the rest. Lines are geometry
//! from then on, so the renderer can draw them with a pen's width at any distance.

mod contour;
mod coverage;
mod dots;
mod evidence;
mod false_ridges;
mod fill;
mod grain;
mod index;
mod layers;
mod masonry;
mod plane;
mod pyramid;
mod segments;
mod select;
mod skeleton;
mod straighten;
mod trace;
mod working_copy;

use std::sync::Arc;

use glam::{IVec2, UVec2, Vec2, Vec3A};
use image::{Rgba, RgbaImage};

pub(crate) use coverage::Usage;
use grain::Feature;
pub(crate) use index::SegmentIndex;
pub(crate) use layers::stroke_layers;
use plane::{Grid, Plane};
pub(crate) use segments::Segment;
use select::Line;
pub(crate) use skeleton::drawn_segments;
use working_copy::WorkingCopy;

use crate::luma::WEIGHTS;

/// The most that can be asked for, where 1 is the usual amount of drawing.
pub(crate) const MOST_AMOUNT: f32 = 3.0;

/// A texture to be drawn.
pub(crate) struct Subject<'a> {
    pub image: &'a Arc<RgbaImage>,
    pub clamp: bool,
    /// The alpha below which it has holes, if it is a cut-out.
    pub cutoff: Option<f32>,
    pub usage: &'a Usage,
    /// The most texels to trace. A larger image is halved until it has no more.
    pub most_texels: u32,
}

pub(crate) struct Drawing {
    pub segments: Vec<Segment>,
    /// The texture with its lines and grain smoothed away. A cut-out keeps its size and its alpha.
    pub fill: Arc<RgbaImage>,
}

impl Drawing {
    pub fn of(subject: &Subject) -> Self {
        if is_blank(subject) {
            return Self { segments: Vec::new(), fill: Arc::clone(subject.image) };
        }
        let WorkingCopy { mut colors, alphas, own_texels } = WorkingCopy::of(subject);
        let grid = colors.grid;
        let mut used = subject.usage.covered(grid);
        let mut lines = Vec::new();
        if let Some(cutoff) = subject.cutoff {
            used.iter_mut().zip(&alphas).for_each(|(used, &alpha)| *used &= alpha >= cutoff);
            let contours = contour::contours(grid, |at| alphas[grid.index(at)] - cutoff);
            lines.extend(contours.into_iter().map(outline));
        }
        colors.fill_unknown(&used);
        lines.extend(pyramid::lines(perceived(&colors, &used), used.clone()));
        let lines = select::distinct(without_seams(lines, grid, subject.usage.tiles), grid);
        let judged = evidence::judge(lines, grid, own_texels, MOST_AMOUNT.recip());
        let sure = Vec::from_iter(
            judged
                .iter()
                .filter(|it| it.evidence >= 1.0 && !it.line.is_outline && !it.line.is_lettering)
                .map(|it| it.line.clone()),
        );
        let fill = fill::flat_colors(colors, &used, &sure);
        Self {
            segments: segments::segments(&judged, grid),
            fill: Arc::new(to_image(&fill, subject)),
        }
    }
}

/// Whether no two neighbours among the texels in use can be told apart, as in a palette. Such a texture is
/// its own flat colours, and tracing it would cost more than the rest of a small scene.
fn is_blank(subject: &Subject) -> bool {
    const UNSEEN: u8 = 2;
    let (image, texels) = (subject.image, subject.image.as_chunks::<4>().0);
    if subject.cutoff.is_some() || texels.len() > subject.most_texels as usize {
        return false;
    }
    let grid = Grid { size: UVec2::from(image.dimensions()).as_ivec2(), repeats: !subject.clamp };
    let used = subject.usage.covered(grid);
    (0..used.len()).filter(|&own| used[own]).all(|own| {
        let at = IVec2::new(own as i32 % grid.size.x, own as i32 / grid.size.x);
        let others =
            IVec2::AXES.map(|step| grid.index(at + step)).into_iter().filter(|&other| used[other]);
        others
            .flat_map(|other| {
                (0..3).map(move |channel| texels[own][channel].abs_diff(texels[other][channel]))
            })
            .all(|gap| gap <= UNSEEN)
    })
}

/// Lightness and two opponent colours, in logarithms, so that a dark texture's joints count as much as
/// a pale one's. Differences well below its mean are not magnified, since they are mostly noise.
fn perceived(colors: &Plane, used: &[bool]) -> Plane {
    let weights = Vec3A::from(WEIGHTS);
    let greys = colors
        .values
        .iter()
        .zip(used)
        .filter(|(_, used)| **used)
        .map(|(color, _)| color.dot(weights));
    let floor = 0.04 + 0.5 * greys.clone().sum::<f32>() / greys.count().max(1) as f32;
    let logs: [f32; 1024] = std::array::from_fn(|step| (step as f32 / 1023.0 + floor).ln());
    let opponents = |color: &Vec3A| {
        let log = color.map(|value| logs[(value * 1023.0 + 0.5) as usize % 1024]);
        Vec3A::new(log.dot(weights), 0.45 * (log.x - log.y), 0.3 * (log.x.midpoint(log.y) - log.z))
    };
    Plane { grid: colors.grid, values: colors.values.iter().map(opponents).collect() }
}

fn outline(points: Vec<Vec2>) -> Line {
    Line { points, contrast: 100.0, clarity: 12.0, is_outline: true, ..Line::of(Feature::Step) }
}

/// Drops the steps along the image's edges, where one that was not made to repeat has a seam. In a
/// texture that is tiled, they stay if the like run through its middle, as in a chequerboard.
fn without_seams(lines: Vec<Line>, grid: Grid, tiles: bool) -> Vec<Line> {
    let size = grid.size.as_vec2();
    let runs_along = |line: &Line, index: usize, axis: usize| {
        line.feature == Feature::Step && line.heading(index)[axis].abs() < 0.3
    };
    let is_on_edge = |line: &Line, index: usize, axis: usize| {
        let place = (line.points[index][axis] + 0.5).rem_euclid(size[axis]);
        place.min(size[axis] - place) < 1.3 * line.texel
    };
    let is_seam = [0, 1].map(|axis| {
        let finest =
            lines.iter().filter(|line| line.texel == 1.0 && line.length() > size[1 - axis] / 10.0);
        let inner = |line: &Line| {
            (0..line.points.len())
                .filter(|&at| runs_along(line, at, axis) && !is_on_edge(line, at, axis))
                .count()
        };
        !tiles || (finest.map(inner).sum::<usize>() as f32) < 0.7 * size[1 - axis]
    });
    let mut kept = Vec::new();
    for line in lines {
        let is_on_seam = |&index: &usize| {
            (0..2).any(|axis| {
                is_seam[axis] && runs_along(&line, index, axis) && is_on_edge(&line, index, axis)
            })
        };
        let indices = Vec::from_iter(0..line.points.len());
        for run in indices.split(is_on_seam).filter(|run| run.len() > 3) {
            let score = line.score * run.len() as f32 / indices.len() as f32;
            kept.push(Line {
                points: run.iter().map(|&index| line.points[index]).collect(),
                score,
                ..line
            });
        }
    }
    kept
}

fn to_image(fill: &Plane, subject: &Subject) -> RgbaImage {
    let texel = |color: Vec3A, alpha: u8| {
        let [r, g, b] = (color * 255.0 + 0.5).to_array().map(|value| value as u8);
        Rgba([r, g, b, alpha])
    };
    let (image, size) = (subject.image, fill.grid.size.as_uvec2());
    if subject.cutoff.is_none() {
        return RgbaImage::from_fn(size.x, size.y, |x, y| {
            texel(fill.at(UVec2::new(x, y).as_ivec2()), u8::MAX)
        });
    }
    let whole = Grid { size: UVec2::from(image.dimensions()).as_ivec2(), ..fill.grid };
    RgbaImage::from_fn(image.width(), image.height(), |x, y| {
        texel(
            fill.sample(whole.position_in(fill.grid, UVec2::new(x, y).as_vec2())),
            image[(x, y)][3],
        )
    })
}
