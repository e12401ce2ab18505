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

    pub fn from_fn(
        width: usize,
        height: usize,
        mut value: impl FnMut(usize, usize) -> f32,
    ) -> Self {
        let mut values = Vec::with_capacity(width * height);
        for y in 0..height {
            values.extend((0..width).map(|x| value(x, y)));
        }
        Self { width, height, values }
    }

    /// An image's greys from 0 to 1.
    pub fn from_image(image: &GrayImage) -> Self {
        let values = image.iter().map(|&byte| f32::from(byte) / 255.0).collect();
        Self { width: image.width() as usize, height: image.height() as usize, values }
    }

    pub fn map(mut self, change: impl Fn(f32) -> f32) -> Self {
        self.values.iter_mut().for_each(|value| *value = change(*value));
        self
    }

    pub fn at(&self, x: i32, y: i32) -> f32 {
        self.values[self.index(x, y)]
    }

    pub fn mean(&self) -> f32 {
        (self.values.iter().map(|&value| f64::from(value)).sum::<f64>() / self.values.len() as f64)
            as f32
    }

    /// The four texels that bilinear filtering reads at a position, each with its weight.
    pub fn taps(&self, x: f32, y: f32) -> [(f32, f32); 4] {
        bilinear(x, y).map(|(x, y, weight)| (self.at(x, y), weight))
    }

    /// `repeats` copies of the tile on a grid of `size`, through a tent filter of `radius` new texels.
    pub fn resampled(&self, size: [usize; 2], repeats: [usize; 2], radius: f32) -> Self {
        self.transposed_rows(size[0], repeats[0], radius)
            .transposed_rows(size[1], repeats[1], radius)
    }

    /// Resamples each row and makes it a column, so that two calls do both axes.
    fn transposed_rows(&self, length: usize, repeats: usize, radius: f32) -> Self {
        let step = (self.width * repeats) as f32 / length as f32;
        let radius = (radius * step).max(1.0);
        let mut values = Vec::with_capacity(length * self.height);
        for new in 0..length {
            let centre = (new as f32 + 0.5) * step - 0.5;
            let taps: Vec<(usize, f32)> = ((centre - radius).ceil() as i32
                ..=(centre + radius).floor() as i32)
                .map(|old| (wrap(old, self.width), radius - (old as f32 - centre).abs()))
                .collect();
            let total: f32 = taps.iter().map(|tap| tap.1).sum();
            let filter =
                |row: &[f32]| taps.iter().map(|&(x, weight)| row[x] * weight).sum::<f32>() / total;
            values.extend(self.values.chunks(self.width).map(filter));
        }
        Self { width: self.height, height: length, values }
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

/// The texels and weights of `GL_LINEAR` at a position, before wrapping.
pub(super) fn bilinear(x: f32, y: f32) -> [(i32, i32, f32); 4] {
    let (left, top) = ((x - 0.5).floor(), (y - 0.5).floor());
    let (a, b) = (x - 0.5 - left, y - 0.5 - top);
    let (x, y) = (left as i32, top as i32);
    [
        (x, y, (1.0 - a) * (1.0 - b)),
        (x + 1, y, a * (1.0 - b)),
        (x, y + 1, (1.0 - a) * b),
        (x + 1, y + 1, a * b),
    ]
}

/// Points that cover the unit square evenly and fall in step with no pattern: Roberts's R2 sequence.
pub(super) fn scatter(count: usize) -> impl Iterator<Item = [f32; 2]> {
    (0..count).map(|n| {
        [0.754_877_666_246_7, 0.569_840_290_998_1]
            .map(|step: f64| (0.5 + n as f64 * step).fract() as f32)
    })
}
