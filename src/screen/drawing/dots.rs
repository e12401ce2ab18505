//! Spots that are too small to trace round, such as eyes and rivets.

use std::f32::consts::TAU;

use glam::{IVec2, Vec2, Vec3A};

use super::grain::{Feature, Grain};
use super::plane::Plane;
use super::select::Line;

/// Eight places round a spot, about three texels out.
const RING: [[i32; 2]; 8] = [[3, 0], [2, 2], [0, 3], [-2, 2], [-3, 0], [-2, -2], [0, -3], [2, -2]];
/// The radius of the ring that is drawn, in texels.
const RADIUS: f32 = 1.2;
/// The least contrast of a spot.
const LEAST_CONTRAST: f32 = 0.11;
/// Beside its contrast, the most by which it may stand out on any one side, and from its four nearest texels.
const MOST_LOPSIDED: f32 = 2.8;
const MOST_SHARPNESS: f32 = 1.5;
/// Its contrast is at most this many times that on its faintest side.
const FAINT_SIDE: f32 = 2.0;
/// It falls by this share of its height within the ring. A wider spot is traced round instead.
const LEAST_FALL: f32 = 0.6;
/// It scores the first of these for each unit of clarity above the second.
const SCORE_PER_CLARITY: f32 = 5.0;
const BREAK_EVEN: f32 = 6.0;
/// A spot of this clarity takes the score of a like one within so many texels.
const BESIDE_ANOTHER: f32 = 4.0;
const PAIR_DISTANCE: f32 = 9.0;
/// Fewer spots than the first of these are never speckle, and more than the second always are.
const FEW: usize = 16;
const MOST: usize = 2000;
/// Of the distances from specks to their nearest, the third quintile is twice the first. This parts that
/// from the 1 of rivets.
const UNEVEN: f32 = 1.45;

/// A small ring for each spot that is darker or paler than all that is round it, by far more than the
/// grain. `grain` is that of ridges.
pub(super) fn dots(plane: &Plane, used: &[bool], grain: &Grain) -> Vec<Line> {
    let dot = |at: IVec2| {
        let above = |offset: IVec2| plane.at(at).x - plane.at(at + offset).x;
        let sign = Some(above(RING[0].into()))
            .filter(|first| first.abs() > 0.7 * LEAST_CONTRAST)?
            .signum();
        if [2, 4, 6].iter().any(|&way| sign * above(RING[way].into()) < 0.7 * LEAST_CONTRAST) {
            return None;
        }
        let mut contrasts = RING.map(|offset| sign * above(offset.into()));
        contrasts.sort_by(f32::total_cmp);
        // A faint line may touch it on one side.
        let contrast = contrasts[1].min(FAINT_SIDE * contrasts[0]);
        let [left, up, right, down] =
            [-IVec2::X, -IVec2::Y, IVec2::X, IVec2::Y].map(|step| sign * above(step));
        // A speck of one texel falls off faster than this, and the end of a line is lopsided.
        let is_round = left + up + right + down < MOST_SHARPNESS * contrast
            && contrasts[7] < MOST_LOPSIDED * contrast;
        if contrast < LEAST_CONTRAST || !is_round || left.min(up) <= 0.0 || right.min(down) < 0.0 {
            return None;
        }
        let farther: f32 = RING.iter().map(|&offset| sign * above(2 * IVec2::from(offset))).sum();
        if contrasts.iter().sum::<f32>() < LEAST_FALL * farther {
            return None;
        }
        let middle = at.as_vec2()
            + 0.5 * Vec2::new((left - right) / (left + right), (up - down) / (up + down));
        // Stripes that it lies on are grain across them only.
        let clarity =
            contrast / grain.at(middle, Vec2::X, Vec3A::X).min(grain.at(middle, Vec2::Y, Vec3A::X));
        let points =
            (0..=8).map(|step| middle + RADIUS * Vec2::from_angle(TAU * step as f32 / 8.0));
        let score = SCORE_PER_CLARITY * (clarity - BREAK_EVEN);
        (clarity > BESIDE_ANOTHER).then(|| Line {
            points: points.collect(),
            contrast: sign * contrast,
            clarity: clarity.max(20.0),
            score,
            is_dot: true,
            ..Line::of(Feature::Ridge)
        })
    };
    let found =
        plane.grid.texels().zip(used).filter(|(_, used)| **used).filter_map(|(at, _)| dot(at));
    let (dark, pale): (Vec<Line>, _) = found.partition(|dot| dot.contrast < 0.0);
    [dark, pale].into_iter().flat_map(chosen).collect()
}

/// Those that score, unless they are speckle, and the doubtful ones beside them. Eyes come in pairs.
fn chosen(dots: Vec<Line>) -> Vec<Line> {
    let sure = Vec::from_iter(dots.iter().filter(|dot| dot.score > 0.0).cloned());
    if is_speckle(&sure) {
        return Vec::new();
    }
    let best_near = |dot: &Line| {
        let near =
            sure.iter().filter(|other| other.points[0].distance(dot.points[0]) < PAIR_DISTANCE);
        near.map(|other| other.score).fold(0.0, f32::max)
    };
    let scored = dots.iter().map(|dot| Line { score: best_near(dot), ..dot.clone() });
    scored.filter(|dot| dot.score > 0.0).collect()
}

/// Rivets are set out evenly, and specks fall at random.
fn is_speckle(dots: &[Line]) -> bool {
    if !(FEW..MOST).contains(&dots.len()) {
        return dots.len() >= MOST;
    }
    let nearest = |dot: &Line| {
        let distances = dots.iter().map(|other| other.points[0].distance(dot.points[0]));
        distances.filter(|&distance| distance > 0.0).fold(f32::MAX, f32::min)
    };
    let mut distances = Vec::from_iter(dots.iter().map(nearest));
    distances.sort_by(f32::total_cmp);
    distances[dots.len() * 3 / 5] > UNEVEN * distances[dots.len() / 5]
}
