//! The "before" as a comic's panel in the corner of a picture: ruled, set off by a gutter, and
//! captioned.

use image::imageops::{self, FilterType};
use image::{Rgba, RgbaImage};

use crate::Result;
use crate::text::Font;

/// The panel's share of the picture's width and height.
const SHARE: f32 = 0.3;
const INK: Rgba<u8> = Rgba([0, 0, 0, 255]);
const PAPER: Rgba<u8> = Rgba([255; 4]);
/// The yellow of a comic's narration boxes.
const CAPTION: Rgba<u8> = Rgba([255, 238, 170, 255]);
const WORD: &str = "BEFORE";

/// Where the panel lies, in pixels from the picture's top left.
pub struct Panel {
    /// The corner and the size of the picture within it.
    pub corner: (i64, i64),
    pub size: (u32, u32),
    /// The width of its ruled line.
    rule: u32,
}

impl Panel {
    pub fn within((width, height): (u32, u32)) -> Self {
        let [across, down] = [width, height].map(|side| ((side as f32 * SHARE) as u32).max(1));
        let rule = (width.min(height) / 240).max(1);
        let start = |whole: u32, part: u32| i64::from(whole) - i64::from(part + 10 * rule);
        Self { corner: (start(width, across), start(height, down)), size: (across, down), rule }
    }

    /// What goes around and over the picture, and the place of its top left corner.
    pub fn surround(&self) -> (RgbaImage, (i64, i64)) {
        let (rule, gutter) = (self.rule, 2 * self.rule);
        let edge = rule + gutter + rule.div_ceil(2);
        let (width, height) = (self.size.0 + 2 * edge, self.size.1 + 2 * edge);
        let mut surround = RgbaImage::from_fn(width, height, |x, y| {
            match edge.saturating_sub(x.min(y).min(width - 1 - x).min(height - 1 - y)) {
                0 => Rgba([0; 4]),
                out if out > rule && out <= rule + gutter => PAPER,
                _ => INK,
            }
        });
        let caption = self.caption();
        if 2 * caption.width() <= self.size.0 && 3 * caption.height() <= self.size.1 {
            imageops::replace(&mut surround, &caption, edge.into(), edge.into());
        }
        (surround, (self.corner.0 - i64::from(edge), self.corner.1 - i64::from(edge)))
    }

    /// The word in its box, ruled on the two sides that the panel's own line does not close.
    fn caption(&self) -> RgbaImage {
        let wanted = 8 * self.rule;
        let font = Font::fitting(wanted);
        let (letter, line) = font.cell();
        let mut word = RgbaImage::from_pixel((WORD.len() as u32 + 2) * letter, line, CAPTION);
        // Struck twice, for a bolder face than the font has.
        for left in [letter - 1, letter] {
            font.write(&mut word, (left, 0), INK, WORD);
        }
        if wanted > line {
            word = imageops::resize(
                &word,
                word.width() * wanted / line,
                wanted,
                FilterType::CatmullRom,
            );
        }
        let rule = (2 * self.rule).div_ceil(3);
        let mut caption = RgbaImage::from_pixel(word.width() + rule, word.height() + rule, INK);
        imageops::replace(&mut caption, &word, 0, 0);
        caption
    }
}

/// Adds the panel to `picture`. `draw` gives the "before" at any size.
pub fn add(
    picture: &mut RgbaImage,
    draw: impl FnOnce((u32, u32)) -> Result<RgbaImage>,
) -> Result<()> {
    let panel = Panel::within(picture.dimensions());
    let (width, height) = panel.size;
    // A small picture with no lines shows every jagged edge, so it is drawn large and shrunk.
    let samples = (2048 / width.max(height)).clamp(1, 3);
    let mut before = RgbaImage::from_pixel(samples * width, samples * height, PAPER);
    let drawn = draw(before.dimensions())?;
    imageops::overlay(&mut before, &drawn, 0, 0);
    if samples > 1 {
        before = imageops::resize(&before, width, height, FilterType::CatmullRom);
    }
    imageops::replace(picture, &before, panel.corner.0, panel.corner.1);
    let (surround, (x, y)) = panel.surround();
    imageops::overlay(picture, &surround, x, y);
    Ok(())
}
