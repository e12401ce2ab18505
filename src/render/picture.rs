//! A frame read back as an image, in tiles where it is larger than the framebuffer.

use glam::{UVec2, Vec2, Vec3};
use image::RgbaImage;

use super::{Error, Renderer, View};
use crate::backend::{Device, Frame, Rect, Stats};

/// The shifts of two pictures, and of four, in pixels. They put the four samples that most drivers
/// have, on a rotated grid, between each other.
const TWO_SHIFTS: [Vec2; 2] = [Vec2::new(-0.0625, -0.1875), Vec2::new(0.0625, 0.1875)];
const FOUR_SHIFTS: [Vec2; 4] = [
    Vec2::new(-0.031_25, -0.156_25),
    Vec2::new(0.156_25, -0.031_25),
    Vec2::new(0.031_25, 0.156_25),
    Vec2::new(-0.156_25, 0.031_25),
];

impl Renderer {
    /// The longest side of a picture, in pixels. A later release may raise it.
    pub const LARGEST_SIDE: u32 = 16_384;

    /// Draws a picture of any size over the [background](Self::background), and reads it back.
    ///
    /// It draws in the context's present viewport, whose contents are lost. A picture larger than that
    /// is drawn in tiles.
    ///
    /// # Errors
    /// As for [`draw`](Self::draw); if a side is 0 or too long; or if [`Device::check`] then finds an
    /// error, even one that the host left. [`picture_in`](Self::picture_in) makes no such check.
    pub fn picture(
        &mut self,
        device: &mut Device,
        view: &View,
        width: u32,
        height: u32,
    ) -> Result<RgbaImage, Error> {
        let picture = self.picture_in(&mut device.frame(), view, width, height)?;
        device.check()?;
        Ok(picture)
    }

    /// As [`picture`](Self::picture), in the viewport of a frame that has begun.
    pub fn picture_in(
        &mut self,
        frame: &mut Frame,
        view: &View,
        width: u32,
        height: u32,
    ) -> Result<RgbaImage, Error> {
        if ![width, height].iter().all(|side| (1..=Self::LARGEST_SIDE).contains(side)) {
            return Err(Error::Size(width, height));
        }
        let (room, scissor) = (frame.viewport(), frame.scissor());
        let picture = self.tiles(frame, *view, width, height);
        self.stats = frame.stats();
        frame.set_viewport(room);
        frame.set_scissor(scissor);
        picture
    }

    /// What the last [picture](Self::picture) took to draw.
    pub fn stats(&self) -> Stats {
        self.stats
    }

    fn tiles(
        &mut self,
        frame: &mut Frame,
        mut view: View,
        width: u32,
        height: u32,
    ) -> Result<RgbaImage, Error> {
        let (mut picture, room) = (RgbaImage::new(width, height), frame.viewport());
        // Where it can, a tile moves the viewport and leaves the projection alone, since a cropped
        // projection clips and rounds each triangle anew. Only a picture that is larger than any
        // viewport needs several. Texture filtering can still differ by 1/255 between tiles, which the
        // threshold makes 4/255.
        for block in cut(Rect::sized(width, height), frame.device().max_viewport()) {
            view.block = Some((UVec2::new(width, height), block));
            for tile in cut(block, (room.width, room.height)) {
                let area = Rect {
                    x: room.x,
                    y: room.y + room.height.saturating_sub(tile.height) as i32,
                    ..tile
                };
                let (x, y) = (area.x + block.x - tile.x, area.y + block.y - tile.y);
                frame.set_viewport(Rect { x, y, ..block });
                let pixels = self.tile(frame, &view, area)?;
                for (row, pixels) in (tile.y as usize..).zip(pixels.chunks(4 * tile.width as usize))
                {
                    let start =
                        4 * ((height as usize - 1 - row) * width as usize + tile.x as usize);
                    picture.as_mut()[start..][..pixels.len()].copy_from_slice(pixels);
                }
            }
        }
        Ok(picture)
    }

    /// The shift of each time that a picture is drawn.
    fn shifts(&self, frame: &mut Frame) -> &'static [Vec2] {
        let has_strokes = self.style().takes_screen() && !self.style().is_per_pixel();
        let Some(wanted) = self.samples.filter(|&wanted| wanted > 1 && !has_strokes) else {
            return &[Vec2::ZERO];
        };
        frame.set_multisampling(true);
        match frame.samples() {
            own if own == 1 || own >= wanted => &[Vec2::ZERO],
            own if 2 * own >= wanted => &TWO_SHIFTS,
            _ => &FOUR_SHIFTS,
        }
    }

    fn tile(&mut self, frame: &mut Frame, view: &View, area: Rect) -> Result<Vec<u8>, Error> {
        frame.set_scissor(Some(area));
        let background = self.background;
        let shifts = self.shifts(frame);
        let mut over = |color: Vec3| -> Result<Vec<u8>, Error> {
            let mut shifted = |&jitter: &Vec2| {
                let mut view = *view;
                view.jitter = jitter;
                frame.clear(color.extend(1.0));
                self.draw(frame, &view)?;
                Ok(frame.read(area)?)
            };
            Ok(mean(shifts.iter().map(&mut shifted).collect::<Result<_, Error>>()?))
        };
        let mut pixels = over(background.unwrap_or(Vec3::ZERO))?;
        if background.is_some() {
            pixels.as_chunks_mut::<4>().0.iter_mut().for_each(|pixel| pixel[3] = 255);
        } else {
            // Old framebuffers have no alpha, and split passes would spoil it. But how much of the
            // background shows is the difference between a white one and a black one.
            let on_white = over(Vec3::ONE)?;
            pixels.as_chunks_mut().0.iter_mut().zip(on_white.as_chunks().0).for_each(matte);
        }
        Ok(pixels)
    }
}

/// `whole` in parts of at most this width and height, from the top left. Drivers count a window's
/// pixels from there, so the first row and column are rounded just as they would be with no tiles.
fn cut(whole: Rect, most: (u32, u32)) -> impl Iterator<Item = Rect> {
    // Derivatives are taken over squares of four pixels, which must not change between parts.
    let step = |whole: u32, most: u32| if whole <= most { whole } else { (most & !1).max(1) };
    let (across, up) = (step(whole.width, most.0), step(whole.height, most.1));
    (0..whole.height).step_by(up as usize).flat_map(move |y| {
        (0..whole.width).step_by(across as usize).map(move |x| Rect {
            x: whole.x + x as i32,
            y: whole.y + (whole.height - y).saturating_sub(up) as i32,
            width: across.min(whole.width - x),
            height: up.min(whole.height - y),
        })
    })
}

fn mean(mut pictures: Vec<Vec<u8>>) -> Vec<u8> {
    let (count, mut sum) = (pictures.len(), pictures.pop().unwrap_or_default());
    if count == 1 {
        return sum;
    }
    for (index, value) in sum.iter_mut().enumerate() {
        let others: usize = pictures.iter().map(|picture| usize::from(picture[index])).sum();
        *value = ((usize::from(*value) + others + count / 2) / count) as u8;
    }
    sum
}

fn matte((on_black, on_white): (&mut [u8; 4], &[u8; 4])) {
    let alpha = 255 - u32::from(on_white[1].saturating_sub(on_black[1]));
    // What is wholly clear is white, so that a viewer that ignores alpha shows paper.
    let straight = |value: u8| {
        (u32::from(value) * 255 + alpha / 2).checked_div(alpha).map_or(255, |v| v.min(255))
    };
    *on_black = [straight(on_black[0]), straight(on_black[1]), straight(on_black[2]), alpha]
        .map(|v| v as u8);
}
