//! A texture at the size at which it is traced, where a thin line is two to four texels wide.

use std::borrow::Cow;

use glam::{IVec2, UVec2, Vec3A, Vec4, Vec4Swizzles};
use image::{Rgba, RgbaImage};
use rustc_hash::FxHashSet;

use super::Subject;
use super::plane::{Grid, Plane};

/// A texture with no more texels than this is pixel art, whose lines are one texel wide and as close.
/// It is doubled.
const PIXEL_ART: u32 = 128 * 128;
/// A texture with no more colours than this has no grain, so its blocks are what it shows.
const FLAT_COLORS: usize = 8;
/// A few such blocks, as in a chequerboard, are enlarged to this side, so that their edges stand apart.
const LEAST_BLOCK: u32 = 16;
/// A side that is shorter than the first of these is stretched to the second, with its texels as blocks.
const SHORTEST_SIDE: u32 = 16;
const STRETCHED_SIDE: u32 = 64;

pub(super) struct WorkingCopy {
    /// From 0 to 1, as the alphas are.
    pub colors: Plane,
    pub alphas: Vec<f32>,
    /// How many of its texels are not merely enlarged from others.
    pub own_texels: usize,
}

impl WorkingCopy {
    pub fn of(subject: &Subject) -> Self {
        let (mut image, block) = (Cow::Borrowed(&**subject.image), block_side(subject.image));
        let blocks = UVec2::from(image.dimensions()) / block;
        let is_flat = has_flat_colors(&image);
        // Pixel art is often saved enlarged, with each texel as a block. The edges of the blocks are no lines.
        if block > 1 && !is_flat && blocks.min_element() >= SHORTEST_SIDE {
            image = Cow::Owned(RgbaImage::from_fn(blocks.x, blocks.y, |x, y| {
                image[(x * block, y * block)]
            }));
        }
        let whole = UVec2::from(image.dimensions());
        let mut size = match is_flat && block > 1 && blocks.max_element() <= SHORTEST_SIDE {
            true => blocks * block.max(LEAST_BLOCK),
            false => whole,
        };
        size = size.map(|side| if side < SHORTEST_SIDE { STRETCHED_SIDE } else { side });
        while size.as_u64vec2().element_product() > u64::from(subject.most_texels) {
            size = (size + 1) / 2;
        }
        let mut planes = resized(&image, Grid { size: size.as_ivec2(), repeats: !subject.clamp });
        if size == whole && size.element_product() <= PIXEL_ART {
            planes = planes.map(|plane| plane.doubled());
        }
        let [colors, alphas] = planes;
        let alphas = alphas.values.iter().map(|alpha| alpha.x).collect();
        Self { colors, alphas, own_texels: whole.min(size).element_product() as usize }
    }
}

fn has_flat_colors(image: &RgbaImage) -> bool {
    let (mut colors, texels) = (FxHashSet::default(), image.as_chunks::<4>().0);
    texels.chunk_by(|a, b| a == b).all(|run| {
        colors.insert(run[0]);
        colors.len() <= FLAT_COLORS
    })
}

/// The side of the largest squares of one colour that the image is made of.
fn block_side(image: &RgbaImage) -> u32 {
    let (width, height) = image.dimensions();
    let fits = |&block: &u32| {
        let is_even =
            |(x, y, texel): (u32, u32, &Rgba<u8>)| *texel == image[(x - x % block, y - y % block)];
        width % block == 0 && height % block == 0 && image.enumerate_pixels().all(is_even)
    };
    (2..=width.min(height)).rev().find(fits).unwrap_or(1)
}

/// The colours and the alphas on another grid. Each texel is the mean of those that it covers.
fn resized(image: &RgbaImage, grid: Grid) -> [Plane; 2] {
    let covered = |at: i32, side: i32, whole: u32| {
        let [first, end] =
            [at, at + 1].map(|edge| (edge as u64 * u64::from(whole) / side as u64) as usize);
        first..end.max(first + 1)
    };
    let (texels, width) = (image.as_chunks::<4>().0, image.width() as usize);
    let columns = Vec::from_iter((0..grid.size.x).map(|x| covered(x, grid.size.x, image.width())));
    let rows = Vec::from_iter((0..grid.size.y).map(|y| covered(y, grid.size.y, image.height())));
    let mean = |at: IVec2| {
        let (columns, rows) = (&columns[at.x as usize], &rows[at.y as usize]);
        let block = rows.clone().flat_map(|row| &texels[row * width..][columns.clone()]);
        block.map(|texel| Vec4::from(texel.map(f32::from))).sum::<Vec4>()
            / (255 * columns.len() * rows.len()) as f32
    };
    let (colors, alphas) =
        grid.texels().map(mean).map(|mean| (Vec3A::from(mean.xyz()), Vec3A::splat(mean.w))).unzip();
    [colors, alphas].map(|values| Plane { grid, values })
}
