//! Drawn detail, such as mortar: lines that keep their place in the world and stay lines at a distance.
//!
//! Averaged mip levels turn a thin line grey, and the threshold then chops grey into dashes. So each level redraws the
//! lines from their distance field, never thinner than the two texels that leave a black core after bilinear filtering.

use std::f32::consts::SQRT_2;

use image::GrayImage;

use super::chain::{MipChain, check_size};
use super::field::Field;
use super::{Error, Screen};

/// The least half-width of a line, in texels of its level.
const HALF_WIDTH: f32 = 1.05;
/// Lines are left out of a level when widening them would ink more than this share of the paper between them.
const CROWDED: f32 = 0.42;

/// A mip chain of dark lines on white, to be multiplied into the grey texture that the light falls on.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Detail {
    chain: MipChain,
}

impl Detail {
    /// For a renderer that draws the lines itself, at a pen's width. Only what is wider than a texel
    /// stays in a level, so lines grow to their own width as the eye comes near.
    pub(crate) fn beside_lines(drawing: &Screen, width: u32, height: u32) -> Result<Self, Error> {
        let mut darkness = darkness(drawing, width, height)?;
        let chain = MipChain::from_fn(width, height, |width, height| {
            darkness = darkness.resampled([width as usize, height as usize], [1; 2], 1.0);
            darkness.to_image(|darkness| 1.0 - ((darkness - 0.6) / 0.35).clamp(0.0, 1.0))
        });
        Ok(Self { chain })
    }

    /// Takes the lines from a repeating drawing of any size, for a top level of `width` by `height`.
    pub(crate) fn from_screen(drawing: &Screen, width: u32, height: u32) -> Result<Self, Error> {
        let darkness = darkness(drawing, width, height)?;
        let ink = darkness.values.iter().copied().fold(0.0, f32::max);
        let distance = distance_from_middles(&darkness, ink / 2.0);
        let drawn = darkness.mean();
        let mut crowded = false;
        let chain = MipChain::from_fn(width, height, |width, height| {
            let (width, height) = (width as usize, height as usize);
            let step =
                [darkness.width as f32 / width as f32, darkness.height as f32 / height as f32];
            let texel = step[0].max(step[1]);
            let averaged = darkness.resampled([width, height], [1; 2], 0.5);
            let level = Field::from_fn(width, height, |x, y| {
                let taps = distance.taps((x as f32 + 0.5) * step[0], (y as f32 + 0.5) * step[1]);
                let away =
                    taps.into_iter().map(|(distance, weight)| distance * weight).sum::<f32>()
                        / texel;
                let line = (0.5 + 2.0 * (HALF_WIDTH - away)).clamp(0.0, 1.0);
                averaged.values[y * width + x].max(ink * line)
            });
            // In the last few levels all texel centres may miss the lines, and so hide how crowded they are.
            crowded |= level.mean() - drawn > CROWDED * (ink - drawn) || width.max(height) < 4;
            level.to_image(|darkness| 1.0 - if crowded { drawn } else { darkness })
        });
        Ok(Self { chain })
    }

    /// The levels. Those in which lines would crowd are the drawing's mean grey.
    pub(crate) fn chain(&self) -> &MipChain {
        &self.chain
    }

    /// The levels multiplied by ordinary mip levels of a repeating grey texture of any size. An empty one is white.
    pub(crate) fn over(&self, base: &GrayImage) -> MipChain {
        let mut base =
            if base.is_empty() { Field::filled(1, 1, 1.0) } else { Field::from_image(base) };
        let levels = self.chain.levels();
        let top = levels[0].width().max(levels[0].height());
        MipChain::from_fn(levels[0].width(), levels[0].height(), |width, height| {
            base = base.resampled([width as usize, height as usize], [1; 2], 0.75);
            let mut level = levels[(top / width.max(height)).ilog2() as usize].clone();
            level
                .iter_mut()
                .zip(&base.values)
                .for_each(|(line, grey)| *line = (f32::from(*line) * grey).round() as u8);
            level
        })
    }
}

/// A drawing's darkness, if a chain of this size can be made of it.
fn darkness(drawing: &Screen, width: u32, height: u32) -> Result<Field, Error> {
    check_size(width, 1)?;
    check_size(height, 1)?;
    if drawing.image().is_empty() {
        return Err(Error::Blank);
    }
    Ok(Field::from_image(drawing.image()).map(|grey| 1.0 - grey))
}

/// Each texel's distance from the middle of the nearest line, taking all lines to be of the mean width.
fn distance_from_middles(darkness: &Field, threshold: f32) -> Field {
    let (width, height) = (darkness.width as i32, darkness.height as i32);
    let texels = || (0..height).flat_map(|y| (0..width).map(move |x| (x, y)));
    let inked = |x: i32, y: i32| darkness.at(x, y) > threshold;
    let area = texels().filter(|&(x, y)| inked(x, y)).count();
    let edges = |(x, y)| {
        usize::from(inked(x, y) != inked(x + 1, y)) + usize::from(inked(x, y) != inked(x, y + 1))
    };
    let half_width = area as f32 / texels().map(edges).sum::<usize>().max(1) as f32;

    let far = 4.0 * (width + height) as f32;
    let mut distance = darkness
        .clone()
        .map(|value| if value > threshold { (half_width - 0.5).max(0.0) } else { far });
    // A chamfer transform, run twice so that distances carry across the tile's edges.
    for way in [1, -1, 1, -1] {
        for (x, y) in texels() {
            let (x, y) = if way > 0 { (x, y) } else { (width - 1 - x, height - 1 - y) };
            let index = (y * width + x) as usize;
            for (dx, dy, length) in [(1, 0, 1.0), (0, 1, 1.0), (1, 1, SQRT_2), (-1, 1, SQRT_2)] {
                distance.values[index] =
                    distance.values[index].min(distance.at(x - way * dx, y - way * dy) + length);
            }
        }
    }
    distance
}

#[cfg(test)]
mod tests {
    use glam::vec2;
    use image::{GrayImage, Luma, Rgba, RgbaImage};

    use super::{Detail, Error, Screen};

    /// Two courses of mortar, two texels thick, about rows 37 and 165.
    fn mortar() -> Detail {
        let lines = RgbaImage::from_fn(256, 256, |_, y| {
            Rgba([0, 0, 0, 255 * u8::from(matches!(y % 128, 36 | 37))])
        });
        Detail::from_screen(&Screen::flattened(&[&lines]).unwrap(), 256, 256).unwrap()
    }

    #[test]
    fn mortar_stays_a_dark_line_in_its_place() {
        let detail = mortar();
        for lod in (0..=16).map(|step| step as f32 / 4.0) {
            let grey = |row: f32| detail.chain().sample(vec2(0.3, 1.0 - row / 256.0), lod);
            // An average would be 0.87 by the last of these levels.
            assert!(
                grey(37.0) < 0.2 && grey(101.0) > 0.99,
                "{} and {} at {lod}",
                grey(37.0),
                grey(101.0)
            );
        }
    }

    #[test]
    fn lines_too_crowded_to_draw_become_their_mean_grey() {
        assert!(
            mortar().chain().levels()[6..]
                .iter()
                .all(|level| level.iter().all(|&grey| grey == 251))
        );
    }

    #[test]
    fn detail_multiplies_a_grey_texture() {
        let chain = mortar().over(&GrayImage::from_pixel(3, 5, Luma([100])));
        assert_eq!([36, 100].map(|y| chain.levels()[0][(7, y)][0]), [0, 100]);
    }

    #[test]
    fn an_empty_image_or_a_bad_size_is_refused() {
        let blank = |side| Screen::from_image(&RgbaImage::new(side, side));
        assert_eq!(Detail::from_screen(&blank(0), 4, 4), Err(Error::Blank));
        assert_eq!(Detail::from_screen(&blank(4), 4, 0), Err(Error::Size { size: 0, least: 1 }));
    }
}
