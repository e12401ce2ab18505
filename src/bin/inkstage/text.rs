//! Lettering on pictures, in Noto Sans Mono.

use image::{Rgba, RgbaImage};
use noto_sans_mono_bitmap::{FontWeight, RasterHeight, get_raster, get_raster_width};

/// One size of the font.
#[derive(Clone, Copy)]
pub struct Font(RasterHeight);

impl Font {
    /// The largest size whose lines are at most `height` pixels high, or else the smallest.
    pub fn fitting(height: u32) -> Self {
        Self(match height {
            ..24 => RasterHeight::Size16,
            24..32 => RasterHeight::Size24,
            32.. => RasterHeight::Size32,
        })
    }

    /// The width and height of each character.
    pub fn cell(self) -> (u32, u32) {
        (get_raster_width(FontWeight::Regular, self.0) as u32, self.0.val() as u32)
    }

    /// Writes one line with its top left at `(x, y)`. What falls outside the picture is cut off.
    pub fn write(self, picture: &mut RgbaImage, (x, y): (u32, u32), color: Rgba<u8>, text: &str) {
        let raster = |letter: char| get_raster(letter, FontWeight::Regular, self.0);
        let glyphs = text.chars().filter_map(|letter| raster(letter).or_else(|| raster('?')));
        for (left, glyph) in (x..).step_by(self.cell().0 as usize).zip(glyphs) {
            for (y, row) in (y..).zip(glyph.raster()) {
                for (x, &cover) in (left..).zip(*row) {
                    if let Some(pixel) = picture.get_pixel_mut_checked(x, y) {
                        let cover = u32::from(cover);
                        let mix = |c: usize| {
                            u32::from(color[c]) * cover + u32::from(pixel[c]) * (255 - cover)
                        };
                        *pixel = Rgba([0, 1, 2, 3].map(|c| (mix(c) / 255) as u8));
                    }
                }
            }
        }
    }
}
