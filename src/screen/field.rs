//! A tile of numbers that wraps at its edges: the working form of every screen.
//!
//! Positions are in texels with centres at half-integers, as in GL, so that the corner (0, 0) stays put from one mip
//! level to the next.

use image::GrayImage;

/// A repeating grid. In a pattern, the higher a texel's value, the sooner it is inked as the light fails.
#[derive(Clone, Debug)]
pub(super) struct Field {
    pub width: usize,
    pub height: usize,
    pub values: Vec<f32>,
}

impl Field {
    pub fn filled(width: usize, height: usize, value: f32) -> Self {
        Self { width, height, values: vec![value; width * height] }
    }

    /// Raises a texel to `value` if it is lower.
    pub fn raise(&mut self, x: i32, y: i32, value: f32) {
        let index = self.index(x, y);
        self.values[index] = self.values[index].max(value);
    }

    fn index(&self, x: i32, y: i32) -> usize {
        wrap(y, self.height) * self.width + wrap(x, self.width)
    }

    /// Each texel's rank from 0 to 1: the share of the tile that lies below it. Equal texels get equal ranks.
    pub fn ranked(mut self) -> Self {
        const BINS: usize = 2048;
        let (low, high) = self
            .values
            .iter()
            .fold((f32::MAX, f32::MIN), |(low, high), &v| (low.min(v), high.max(v)));
        let scale = (BINS - 1) as f32 / (high - low).max(1e-6);
        let bin = |value: f32| ((value - low) * scale) as usize;
        let mut ranks = vec![0.0; BINS];
        for &value in &self.values {
            ranks[bin(value)] += 1.0;
        }
        let (mut below, total) = (0.0, self.values.len() as f32);
        for rank in &mut ranks {
            let count = *rank;
            *rank = (below + count / 2.0) / total;
            below += count;
        }
        for value in &mut self.values {
            *value = ranks[bin(*value)];
        }
        self
    }

    /// The tile as an image, with `grey` giving each texel's value from 0 to 1.
    pub fn to_image(&self, grey: impl Fn(f32) -> f32) -> GrayImage {
        let mut image = GrayImage::new(self.width as u32, self.height as u32);
        for (byte, &value) in image.iter_mut().zip(&self.values) {
            *byte = (grey(value) * 255.0 + 0.5) as u8;
        }
        image
    }
}

/// `index` modulo `size`, with no division for the usual power of two.
pub(super) fn wrap(index: i32, size: usize) -> usize {
    if size.is_power_of_two() {
        index as usize & (size - 1)
    } else {
        index.rem_euclid(size as i32) as usize
    }
}
