//! Halftone screens: grey textures of thresholds.
//!
//! A [`Screen`] is an image of thresholds H, taken as given: the darker a texel, the brighter the light in which it is
//! still inked. It comes from a [`Pattern`], from any image, or from an artist's stroke layers.
//!
//! A [`CalibratedScreen`] is made from either, and keeps its tone and its strokes' size on screen at any distance.
//!
//! To ink a scene with a screen, give it to [`Choices::screen`](crate::style::Choices::screen), and the style calibrates
//! it. To draw with a pipeline of your own, make a texture of it:
//!
//! ```
//! use inkstage::screen::{CalibratedScreen, Calibration, Pattern};
//!
//! // H, for 1 - 4((1 - I) - H)
//! let given = Pattern::Dots.screen(Pattern::SEED).to_texture()?;
//! assert_eq!(given.size(), (256, 256));
//!
//! // G, for 4(I - G), with strokes 8 pixels apart in every mip level
//! let calibration = Calibration::new(512, 8.0)?;
//! let calibrated = CalibratedScreen::from_pattern(Pattern::Hatching, Pattern::SEED, calibration);
//! assert_eq!(calibrated.chain().to_texture().levels().len(), 10);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod calibrated;
mod chain;
mod detail;
pub(crate) mod drawing;
mod engraving;
mod field;
mod given;
mod pattern;
mod pen;
mod spots;
mod tone;

use image::{GrayImage, Luma, Rgba, RgbaImage};

pub use calibrated::{CalibratedScreen, Calibration};
pub use chain::MipChain;
pub(crate) use chain::from_greys;
pub(crate) use detail::Detail;
pub use pattern::Pattern;
pub(crate) use tone::ToneCurve;

use crate::luma;
use crate::pipeline::{Format, Image, ImageError};

/// The range of thresholds over which a gain of 4 still reaches both black and white: 0.75, rounded down to 8 bits.
const FULL_INK: f32 = 191.0 / 255.0;

/// Why a screen could not be made.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// No built-in pattern has this name.
    #[error("there is no pattern named `{0}`; the patterns are {names}", names = Vec::from_iter(Pattern::names()).join(", "))]
    UnknownPattern(String),
    /// The list of stroke layers is empty, or has more layers than there are greys.
    #[error("a screen takes 1 to 255 stroke layers, not {0}")]
    LayerCount(usize),
    /// A stroke layer's size differs from the first's.
    #[error("stroke layer {layer} is {}x{}, but the first is {}x{}; give all layers one size", .size.0, .size.1, .first.0, .first.1)]
    LayerSize {
        /// Which layer, counting from 1.
        layer: usize,
        /// Its width and height.
        size: (u32, u32),
        /// The first layer's width and height.
        first: (u32, u32),
    },
    /// The image has nothing to make strokes of.
    #[error("the image is empty or all one grey; a screen needs dark strokes on a lighter ground")]
    Blank,
    /// A mip chain cannot have this size.
    #[error(
        "a texture's side must be a power of two from {least} to {}, not {size}",
        chain::LARGEST
    )]
    Size {
        /// The side asked for.
        size: u32,
        /// The smallest that would do.
        least: u32,
    },
    /// Strokes cannot be this many pixels apart.
    #[error("the spacing of strokes must be from 3 to 64 pixels, not {0}")]
    Spacing(f32),
}

/// A repeating grey image of thresholds H. Its first row is the top, at v = 1.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Screen {
    image: GrayImage,
    /// How many stroke layers it was composed from, if it was.
    layers: Option<u8>,
}

impl Screen {
    /// Takes an image's grey as the thresholds. What is transparent counts as white.
    pub fn from_image(image: &RgbaImage) -> Self {
        Self::from_grey(GrayImage::from_fn(image.width(), image.height(), |x, y| {
            Luma([(255.0 * (1.0 - darkness(*image.get_pixel(x, y)))).round() as u8])
        }))
    }

    /// Composes layers of black strokes, on transparent or on white, of which each darkens the picture further.
    ///
    /// Of n layers, the one at index k gets the grey k / n, and the earlier lie over the later. What no stroke covers
    /// is white, and is never inked.
    ///
    /// # Errors
    /// If there are no layers or more than 255, or their sizes differ.
    pub fn from_layers(layers: &[&RgbaImage]) -> Result<Self, Error> {
        if !(1..=255).contains(&layers.len()) {
            return Err(Error::LayerCount(layers.len()));
        }
        let first = layers[0].dimensions();
        if let Some(index) = layers.iter().position(|layer| layer.dimensions() != first) {
            return Err(Error::LayerSize {
                layer: index + 1,
                size: layers[index].dimensions(),
                first,
            });
        }
        let image = GrayImage::from_fn(first.0, first.1, |x, y| {
            let grey = layers.iter().enumerate().rev().fold(1.0, |under, (index, layer)| {
                under
                    + (index as f32 / layers.len() as f32 - under)
                        * darkness(*layer.get_pixel(x, y))
            });
            Luma([(255.0 * grey).round() as u8])
        });
        Ok(Self { image, layers: Some(layers.len() as u8) })
    }

    /// The strokes of all these layers, in black.
    pub(crate) fn flattened(layers: &[&RgbaImage]) -> Result<Self, Error> {
        let mut image = Self::from_layers(layers)?.image;
        image.iter_mut().for_each(|grey| {
            *grey = 255 - (usize::from(255 - *grey) * layers.len()).min(255) as u8
        });
        Ok(Self::from_grey(image))
    }

    /// The light at which `4(H + I) - 3` has each mean brightness.
    pub(crate) fn tone_curve(&self) -> ToneCurve {
        ToneCurve::of_thresholds(&self.image)
    }

    fn from_grey(image: GrayImage) -> Self {
        Self { image, layers: None }
    }

    /// The thresholds.
    pub fn image(&self) -> &GrayImage {
        &self.image
    }

    /// The thresholds as a grey texture for `Device::texture`, the right way up.
    ///
    /// # Errors
    /// If the screen is empty.
    pub fn to_texture(&self) -> Result<Image, ImageError> {
        from_greys(Format::Luminance, std::slice::from_ref(&self.image))
    }
}

/// How much a pixel darkens white paper, from 0 to 1.
fn darkness(Rgba([red, green, blue, alpha]): Rgba<u8>) -> f32 {
    let grey = luma::WEIGHTS.dot([red, green, blue].map(f32::from).into()) / 255.0;
    (1.0 - grey) * f32::from(alpha) / 255.0
}
