//! The images. Each is a function of a point in the unit square, with y down, and tiles.

mod bond;
mod fittings;
pub mod glass;
mod masonry;
mod noise;
pub mod strokes;

use glam::{DVec2, DVec3, dvec2};
use image::{DynamicImage, Rgb, RgbImage};

use bond::Bond;

/// Every image, with its file's name.
pub fn all() -> Vec<(String, DynamicImage)> {
    let (ashlar, flags) = (Bond::ashlar(), Bond::flagstones());
    let mut images: Vec<(String, DynamicImage)> = [
        ("wall", masonry::wall(&ashlar)),
        ("floor", masonry::floor(&flags)),
        ("vault", masonry::vault()),
        ("stone", masonry::dressed()),
        ("blank", paint(4, |_| DVec3::ONE)),
        ("oak", fittings::oak()),
        ("metal", fittings::metal()),
        ("wax", fittings::wax()),
        ("cloth", fittings::cloth()),
        ("glow", fittings::glow()),
        ("glow-ink", fittings::drawn_glow()),
        ("glass", glass::lancet::medallions()),
        ("grisaille", glass::lancet::grisaille()),
        ("rose", glass::rose::rose()),
    ]
    .map(|(name, image)| (format!("{name}.png"), image))
    .into();
    for (material, bond, slant) in [("wall", &ashlar, -52.0), ("floor", &flags, -8.0)] {
        for (layer, image) in strokes::LAYERS.iter().zip(strokes::layers(bond, slant)) {
            images.push((format!("{material}-{layer}.png"), image));
        }
    }
    images
}

/// The middle of a texel of a square image.
fn texel(x: u32, y: u32, size: u32) -> DVec2 {
    (dvec2(x.into(), y.into()) + 0.5) / f64::from(size)
}

/// A channel in 52 levels: the steps are lost in the grain, and the files are half the size.
fn byte(value: f64) -> u8 {
    (value.clamp(0.0, 1.0) * 51.0).round() as u8 * 5
}

fn paint(size: u32, color: impl Fn(DVec2) -> DVec3) -> DynamicImage {
    RgbImage::from_fn(size, size, |x, y| Rgb(color(texel(x, y, size)).to_array().map(byte))).into()
}

/// 0 at `from` and 1 at `to`, eased between them and level beyond.
fn ramp(from: f64, to: f64, value: f64) -> f64 {
    let t = ((value - from) / (to - from)).clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}
