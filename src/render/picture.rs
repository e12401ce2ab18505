//! A frame read back as an image, in tiles where it is larger than the framebuffer.

use glam::{UVec2, Vec3};
use image::RgbaImage;

use super::{Error, Renderer, View};
use crate::backend::{Device, Frame, Rect, Stats};

impl Renderer {
    /// The longest side of a picture, in pixels.
    pub const LARGEST_SIDE: u32 = 16_384;

    /// Draws a picture of any size over the [background](Self::background), and reads it back.
    ///
    /// It draws in the context's present viewport, whose contents are lost. A picture larger than that
    /// is drawn in tiles.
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
        let mut picture = RgbaImage::new(width, height);
        let room = frame.viewport();
        // Derivatives are taken over squares of four pixels, which must not change between tiles.
        let step = |whole: u32, room: u32| if whole <= room { whole } else { (room & !1).max(1) };
        let (across, up) = (step(width, room.width), step(height, room.height));
        for y in (0..height).step_by(up as usize) {
            for x in (0..width).step_by(across as usize) {
                let size = Rect::sized(across.min(width - x), up.min(height - y));
                let tile =
                    Some((UVec2::new(width, height), Rect { x: x as i32, y: y as i32, ..size }));
                let mut view = *view;
                view.tile = tile;
                frame.set_viewport(Rect { x: room.x, y: room.y, ..size });
                let pixels = self.tile(frame, &view)?;
                for (row, pixels) in (y..).zip(pixels.chunks(4 * size.width as usize)) {
                    let start = 4 * ((height - 1 - row) as usize * width as usize + x as usize);
                    picture.as_mut()[start..][..pixels.len()].copy_from_slice(pixels);
                }
            }
        }
        self.stats = frame.stats();
        frame.set_viewport(room);
        Ok(picture)
    }

    /// What the last [picture](Self::picture) took to draw.
    pub fn stats(&self) -> Stats {
        self.stats
    }

    fn tile(&mut self, frame: &mut Frame, view: &View) -> Result<Vec<u8>, Error> {
        let background = self.background;
        let mut over = |color: Vec3| -> Result<Vec<u8>, Error> {
            frame.clear(color.extend(1.0));
            self.draw(frame, view)?;
            Ok(frame.read(frame.viewport())?)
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

fn matte((on_black, on_white): (&mut [u8; 4], &[u8; 4])) {
    let alpha = 255 - u32::from(on_white[1].saturating_sub(on_black[1]));
    // What is wholly clear is white, so that a viewer that ignores alpha shows paper.
    let straight = |value: u8| {
        (u32::from(value) * 255 + alpha / 2).checked_div(alpha).map_or(255, |v| v.min(255))
    };
    *on_black = [straight(on_black[0]), straight(on_black[1]), straight(on_black[2]), alpha]
        .map(|v| v as u8);
}
