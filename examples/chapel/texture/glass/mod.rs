//! Stained glass.
//!
//! A design only says which pane lies at a point; lead goes wherever two panes meet. Pale panes
//! alternate with deep ones, so that the design survives in grey.

pub mod lancet;
pub mod rose;

use glam::{DVec2, DVec3, dvec2, dvec3};
use image::{DynamicImage, Rgb, RgbImage};

use super::byte;
use super::noise::random;
use crate::trig::{angle, direction};

const WHITE: DVec3 = dvec3(0.97, 0.97, 0.9);
const PALE: DVec3 = dvec3(0.8, 0.9, 0.84);
const GOLD: DVec3 = dvec3(1.0, 0.82, 0.3);
const SKY: DVec3 = dvec3(0.5, 0.74, 1.0);
const GREEN: DVec3 = dvec3(0.25, 0.7, 0.4);
const RUBY: DVec3 = dvec3(0.88, 0.14, 0.16);
const BLUE: DVec3 = dvec3(0.16, 0.32, 0.9);
const LEAD: DVec3 = dvec3(0.03, 0.03, 0.04);

/// One piece of glass: its colour, and numbers that tell it from its neighbours.
#[derive(Clone, Copy, PartialEq)]
struct Pane(DVec3, [i64; 3]);

/// Which of `count` sectors a point is in, and the point turned back to the one about +x.
fn sector(point: DVec2, count: usize) -> (i64, DVec2) {
    let step = 360.0 / count as f64;
    let index = (angle(point) / step).round();
    ((index as i64).rem_euclid(count as i64), direction(-index * step).rotate(point))
}

/// A flower in the unit disc: a golden heart, pointed petals, and a ground between them.
fn flower(point: DVec2, petals: usize, color: DVec3, ground: DVec3) -> Pane {
    let (index, local) = sector(point.perp(), petals);
    let along = (local.x - 0.55) / 0.47;
    if point.length() < 0.25 {
        Pane(if color == GOLD { RUBY } else { GOLD }, [100, 0, 0])
    } else if local.y.abs() < 1.6 / petals as f64 * (1.0 - along * along) {
        Pane(color, [101, index, 0])
    } else {
        Pane(ground, [102, 0, 0])
    }
}

/// The lozenge of a diagonal lattice that holds a point.
fn quarry(point: DVec2) -> [i64; 2] {
    dvec2(point.x + point.y, point.x - point.y).floor().as_i64vec2().to_array()
}

/// Leads and colours a design. Its coordinates are in widths of the image, and `lead` in texels.
fn glaze(width: u32, height: u32, lead: i32, design: impl Fn(DVec2) -> Pane) -> DynamicImage {
    // Panes are found at twice the image's resolution, to smooth the leads' edges.
    let (columns, rows) = (2 * width as i32, 2 * height as i32);
    let place = |index: i32| dvec2((index % columns).into(), (index / columns).into()) + 0.5;
    let panes: Vec<Pane> =
        (0..columns * rows).map(|i| design(place(i) / f64::from(columns))).collect();
    let pane =
        |x: i32, y: i32| panes[(y.rem_euclid(rows) * columns + x.rem_euclid(columns)) as usize];
    let slant = (f64::from(lead) * 0.71).round() as i32;
    let sample = |x: i32, y: i32| {
        let own = pane(x, y);
        let differs = |(dx, dy)| pane(x + dx, y + dy) != own || pane(x - dx, y - dy) != own;
        if [(lead, 0), (0, lead), (slant, slant), (slant, -slant)].into_iter().any(differs) {
            LEAD
        } else {
            own.0 * (0.95 + 0.08 * random(&own.1))
        }
    };
    RgbImage::from_fn(width, height, |x, y| {
        let four = (0..4).map(|i| sample(2 * x as i32 + i % 2, 2 * y as i32 + i / 2));
        Rgb((four.sum::<DVec3>() / 4.0).to_array().map(byte))
    })
    .into()
}
