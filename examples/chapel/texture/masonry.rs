//! Stone, in colour. It is pale, so that the light alone decides how much ink it takes.

use glam::{DVec2, DVec3, dvec2, dvec3};
use image::DynamicImage;

use super::bond::Bond;
use super::noise::{mottle, noise, random};
use super::{paint, ramp};
use crate::trig::sin;

const LIMESTONE: DVec3 = dvec3(0.9, 0.85, 0.76);
/// From a grey stone to a sandy one.
const WARMTH: DVec3 = dvec3(0.025, 0.0, -0.04);

/// Stones of slightly different colours, with worn edges and sunken joints of the given width.
fn laid(bond: &Bond, point: DVec2, color: DVec3, joint: f64, variety: f64) -> DVec3 {
    let wear = dvec2(mottle(10, point, 24), mottle(20, point, 24)) * joint * 0.7;
    let (stone, within) = bond.find(point + wear);
    let own = color * (1.0 + variety * random(&[stone.id])) + WARMTH * random(&[stone.id, 1]);
    let grain = 0.06 * mottle(stone.id, point, 12) + 0.025 * noise(30, point, [128, 128]);
    let pits = 0.14 * ramp(0.78, 0.95, noise(40, point, [160, 160]));
    let edge = |distance: f64| ramp(joint * 2.2, joint * 0.5, distance);
    let relief = 0.06 * edge(within.y - stone.min.y) - 0.12 * edge(stone.max.y - within.y);
    let face = own * (1.0 + grain - pits + relief);
    (color * 0.45).lerp(face, ramp(joint * 0.25, joint * 0.8, stone.depth(within)))
}

pub fn wall(bond: &Bond) -> DynamicImage {
    paint(512, |point| laid(bond, point, LIMESTONE * 0.97, 0.004, 0.06))
}

pub fn floor(bond: &Bond) -> DynamicImage {
    paint(512, |point| laid(bond, point, dvec3(0.8, 0.78, 0.74), 0.005, 0.1))
}

/// Thin courses, tooled along their length. This is a screen too: the tooling becomes strokes.
pub fn vault() -> DynamicImage {
    let bond = Bond::webbing();
    paint(256, |point| {
        let tooling = sin(360.0 * 30.0 * point.y - 90.0 + 50.0 * noise(50, point, [12, 10]));
        let depth = 0.09 + 0.05 * noise(60, point, [10, 30]);
        laid(&bond, point, LIMESTONE, 0.007, 0.06) * (1.0 - depth * (1.0 - tooling))
    })
}

/// Fine stone with bed joints only, for shafts and mouldings.
pub fn dressed() -> DynamicImage {
    paint(256, |point| {
        let (course, within) = ((point.y * 3.0) as i64, (point.y * 3.0).fract());
        let own =
            LIMESTONE * (1.04 + 0.03 * random(&[7, course])) + WARMTH * 0.5 * random(&[8, course]);
        let grain = 0.05 * mottle(70, point, 6) + 0.02 * noise(80, point, [96, 96]);
        own * (1.0 + grain) * (0.75 + 0.25 * ramp(0.0, 0.025, within.min(1.0 - within)))
    })
}
