//! How far two pictures are apart.

use image::{Rgba, RgbaImage};

/// The gaps between two pictures, where a pixel's gap is that of its most different channel.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Difference {
    gaps: Vec<u8>,
    size: (u32, u32),
}

impl Difference {
    /// `None` if their sizes differ.
    pub fn between(a: &RgbaImage, b: &RgbaImage) -> Option<Self> {
        let gap = |(a, b): (&Rgba<u8>, &Rgba<u8>)| {
            (0..4).fold(0, |gap: u8, c| gap.max(a[c].abs_diff(b[c])))
        };
        (a.dimensions() == b.dimensions()).then(|| Self {
            gaps: a.pixels().zip(b.pixels()).map(gap).collect(),
            size: a.dimensions(),
        })
    }

    /// The largest gap, in 255ths.
    pub fn max(&self) -> u8 {
        self.gaps.iter().copied().max().unwrap_or(0)
    }

    /// The mean gap, in 255ths.
    pub fn mean(&self) -> f64 {
        self.per_pixel(self.gaps.iter().map(|&gap| u64::from(gap)).sum())
    }

    /// The share of pixels, from 0 to 1, whose gap is more than `tolerance` 255ths.
    pub fn share_over(&self, tolerance: u8) -> f64 {
        self.per_pixel(self.gaps.iter().filter(|&&gap| gap > tolerance).count() as u64)
    }

    fn per_pixel(&self, total: u64) -> f64 {
        total as f64 / self.gaps.len().max(1) as f64
    }

    /// The gaps times `gain` as greys on black, with those over `tolerance` in red.
    pub fn image(&self, gain: u8, tolerance: u8) -> RgbaImage {
        let mut image = RgbaImage::new(self.size.0, self.size.1);
        for (pixel, &gap) in image.pixels_mut().zip(&self.gaps) {
            let grey = gap.saturating_mul(gain);
            *pixel =
                Rgba(if gap > tolerance { [255, 40, 40, 255] } else { [grey, grey, grey, 255] });
        }
        image
    }
}
