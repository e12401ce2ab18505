//! Draws the patterns that are made of separate marks: dots, stipple, hearts and bricks.

use std::f32::consts::FRAC_1_SQRT_2;

use fastrand::Rng;
use glam::{Vec2, vec2};

use super::field::Field;
use super::pen::signed;

/// Raises the field to `height` of the offset from `centre`, out to `reach`. All lengths are in periods.
fn stamp(field: &mut Field, periods: u32, centre: Vec2, reach: f32, height: impl Fn(Vec2) -> f32) {
    let texels = vec2(field.width as f32, field.height as f32) / periods as f32;
    let (low, high) = (
        ((centre - reach) * texels).floor().as_ivec2(),
        ((centre + reach) * texels).ceil().as_ivec2(),
    );
    for y in low.y..high.y {
        for x in low.x..high.x {
            field.raise(x, y, height((vec2(x as f32, y as f32) + 0.5) / texels - centre));
        }
    }
}

/// Rows of points with every other row moved by half a step. Unlike a square grid, this one has its gaps as well as its
/// points in the same places at twice the scale.
fn staggered(periods: u32) -> impl Iterator<Item = Vec2> {
    (0..periods).flat_map(move |row| {
        (0..periods).map(move |column| vec2(column as f32 + (row % 2) as f32 / 2.0, row as f32))
    })
}

pub(super) fn dots(field: &mut Field, periods: u32, rng: &mut Rng) {
    for point in staggered(periods) {
        let swell = 0.012 * signed(rng);
        stamp(field, periods, point, 0.75, |offset| swell - offset.length());
    }
}

pub(super) fn hearts(field: &mut Field, periods: u32, rng: &mut Rng) {
    for point in staggered(periods) {
        let turn = Vec2::from_angle(0.1 * signed(rng));
        stamp(field, periods, point, 0.9, |offset| heart(turn.rotate(offset)));
    }
}

/// A square on its corner with a disc on each upper side. The value is minus the scale at which the outline passes
/// through `offset`: a distance measured in hearts, whose contours keep the point and the cleft at every tone.
fn heart(offset: Vec2) -> f32 {
    // In the frame of the square, which spans -1 to 1, with the right-hand disc at (1, 0).
    let (x, up) = (offset.x.abs(), -offset.y - 0.06);
    let p = vec2(up + x, up - x) * FRAC_1_SQRT_2;
    let square = p.abs().max_element();
    let disc = if p.x > 0.0 { p.length_squared() / (2.0 * p.x) } else { f32::MAX };
    -square.min(disc)
}

pub(super) fn stipple(field: &mut Field, periods: u32, rng: &mut Rng) {
    let points = nested_points(periods, rng);
    for (index, &point) in points.iter().enumerate() {
        let lateness = index as f32 / points.len() as f32;
        let (turn, squash) = (Vec2::from_angle(3.2 * signed(rng)), 1.0 + 0.15 * rng.f32());
        let shape = vec2(squash, 1.0 / squash);
        stamp(field, periods, point, 1.0, |offset| {
            -0.16 * lateness - (turn.rotate(offset) * shape).length()
        });
    }
}

/// Evenly scattered points, most of which land on another when the tile is doubled in scale.
fn nested_points(periods: u32, rng: &mut Rng) -> Vec<Vec2> {
    const GAP: f32 = 0.68;
    let side = periods as f32;
    let cell = |x: i32, y: i32| {
        (y.rem_euclid(periods as i32) * periods as i32 + x.rem_euclid(periods as i32)) as usize
    };
    let mut cells = vec![Vec::<Vec2>::new(); (periods * periods) as usize];
    let (mut points, mut halves) = (Vec::new(), Vec::new());
    for _ in 0..24 * periods * periods {
        let point = match halves.len() {
            0 => vec2(rng.f32(), rng.f32()) * side,
            count => halves.swap_remove(rng.u32(..count as u32) as usize),
        };
        let home = point.as_ivec2();
        let crowded = (0..9)
            .flat_map(|n| &cells[cell(home.x + n % 3 - 1, home.y + n / 3 - 1)])
            .any(|&other| {
                let apart = (point - other).abs();
                apart.min(side - apart).length_squared() < GAP * GAP
            });
        if !crowded {
            cells[cell(home.x, home.y)].push(point);
            points.push(point);
            halves.extend(
                [Vec2::ZERO, Vec2::X, Vec2::Y, Vec2::ONE]
                    .map(|corner| (point + corner * side) / 2.0),
            );
        }
    }
    points
}

/// The joints of a running bond with a course every four periods, as ridges of height `crest`.
pub(super) fn mortar(field: &mut Field, periods: u32, crest: f32, rng: &mut Rng) {
    let courses = (periods / 4).max(1);
    let bricks = (courses / 2).max(1);
    let half = vec2(1.0 / bricks as f32, 1.0 / courses as f32) * periods as f32 / 2.0;
    for course in 0..courses {
        for brick in 0..bricks {
            let centre = vec2((2 * brick + 1 + course % 2) as f32, (2 * course + 1) as f32) * half;
            let (turn, rounding) = (Vec2::from_angle(0.015 * signed(rng)), 0.35 + 0.3 * rng.f32());
            stamp(field, periods, centre, half.max_element(), |offset| {
                if offset.abs().cmpgt(half).any() {
                    return f32::MIN;
                }
                let corner = turn.rotate(offset).abs() - half + rounding;
                let depth =
                    rounding - corner.max(Vec2::ZERO).length() - corner.max_element().min(0.0);
                crest - 2.5 * depth.max(0.0)
            });
        }
    }
}
