//! The textures of the furniture and of the candles' glow.

use glam::{DVec2, DVec3, dvec2, dvec3};
use image::{DynamicImage, Rgba, RgbaImage};

use super::noise::{mottle, noise, random};
use super::{paint, ramp, texel};
use crate::trig::{angle, sin};

/// Four upright planks.
pub fn oak() -> DynamicImage {
    paint(256, |point| {
        let (plank, within) = ((point.x * 4.0) as i64, (point.x * 4.0).fract());
        let rings = sin(360.0 * (28.0 * point.x + 1.6 * noise(plank, point, [8, 3])));
        let grain = 0.07 * rings + 0.08 * noise(9, point, [128, 10]) + 0.07 * random(&[plank, 3]);
        let seam = 0.6 + 0.4 * ramp(0.0, 0.035, within.min(1.0 - within));
        dvec3(0.66, 0.45, 0.26) * (1.0 + grain) * seam
    })
}

/// Hammer marks in grey, which the material tints to iron or brass.
pub fn metal() -> DynamicImage {
    paint(64, |point| DVec3::splat(0.88 + 0.14 * mottle(90, point, 8)))
}

pub fn wax() -> DynamicImage {
    paint(64, |point| dvec3(0.98, 0.95, 0.86) * (1.0 + 0.03 * noise(100, point, [32, 3])))
}

/// Crimson, with a golden lattice and a flower in each lozenge.
pub fn cloth() -> DynamicImage {
    paint(128, |point| {
        let lattice = dvec2(point.x + point.y, point.x - point.y) * 2.0;
        let cell = lattice - lattice.round();
        let thread = ramp(0.45, 0.48, cell.abs().max_element());
        let petals = 0.17 + 0.08 * sin(4.0 * angle(cell) - 90.0);
        let flower = ramp(petals + 0.02, petals - 0.02, cell.length());
        let weave = 1.0 + 0.08 * noise(110, point, [64, 64]);
        dvec3(0.6, 0.08, 0.11).lerp(dvec3(0.92, 0.7, 0.28), thread.max(flower)) * weave
    })
}

/// An image whose colour and alpha are a function of a point in the unit disc.
fn halo(size: u32, shade: impl Fn(DVec2) -> ([u8; 3], f64)) -> DynamicImage {
    RgbaImage::from_fn(size, size, |x, y| {
        let ([r, g, b], alpha) = shade(texel(x, y, size) * 2.0 - 1.0);
        Rgba([r, g, b, (alpha * 255.0).round() as u8])
    })
    .into()
}

pub fn glow() -> DynamicImage {
    halo(128, |point| {
        let alpha = 0.7 * ramp(1.0, 0.2, point.length()) / (1.0 + 14.0 * point.length_squared());
        ([255, 205, 120], alpha)
    })
}

/// The glow as an engraver leaves it: bare paper round the flame, and tapering rays. Ticks of
/// ink between the rays make it show against a lit wall too.
pub fn drawn_glow() -> DynamicImage {
    const RAYS: f64 = 16.0;
    halo(256, |point| {
        let (radius, turns) = (point.length(), angle(point) / 360.0 * RAYS);
        let ray = turns.round().rem_euclid(RAYS) as i64;
        let length = if ray % 2 == 0 { 0.9 } else { 0.62 } + 0.07 * random(&[ray, 5]);
        let off_axis = (turns - turns.round()).abs() / RAYS * std::f64::consts::TAU * radius;
        let width = 0.07 * (1.0 - radius / length);
        let paper = (width - off_axis).max(0.27 - radius);
        let off_tick = std::f64::consts::PI / RAYS * radius - off_axis;
        let along = (radius - 0.47) / 0.15;
        let ink = 0.016 * (1.0 - along * along) - off_tick;
        ([if ink > paper { 0 } else { 255 }; 3], ramp(-0.006, 0.006, paper.max(ink)))
    })
}
