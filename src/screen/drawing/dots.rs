//! Spots that are too small to trace round, such as eyes and rivets.

use std::f32::consts::TAU;

use glam::{IVec2, Vec2};

use super::grain::{Feature, Grain};
use super::plane::Plane;
use super::select::Line;
use super::tune;

/// Eight places round a spot, about three texels out.
const RING: [[i32; 2]; 8] = [[3, 0], [2, 2], [0, 3], [-2, 2], [-3, 0], [-2, -2], [0, -3], [2, -2]];
/// The radius of the ring that is drawn, in texels.
const RADIUS: f32 = 1.2;

/// A small ring for each spot that is darker or paler than all that is round it, by far more than the
/// grain. `grain` is that of ridges.
pub(super) fn dots(plane: &Plane, used: &[bool], grain: &Grain) -> Vec<Line> {
    let least = tune("DOT", 0.15);
    let dot = |at: IVec2| {
        let above = |offset: IVec2| plane.at(at).x - plane.at(at + offset).x;
        let sign = Some(above(RING[0].into())).filter(|first| first.abs() > 0.7 * least)?.signum();
        if [2, 4, 6].iter().any(|&way| sign * above(RING[way].into()) < 0.7 * least) {
            return None;
        }
        let mut contrasts = RING.map(|offset| sign * above(offset.into()));
        contrasts.sort_by(f32::total_cmp);
        // A faint line may touch it on one side.
        let contrast = contrasts[1].min(1.4 * contrasts[0]);
        let [left, up, right, down] = [-IVec2::X, -IVec2::Y, IVec2::X, IVec2::Y].map(|step| sign * above(step));
        // A speck of one texel falls off faster than this, and the end of a line is lopsided.
let is_round = left + up + right + down < 1.5 * contrast && contrasts[7] < 2.2 * contrast;
if contrast < least || !is_round || left.min(up) <= 0.0 || right.min(down) < 0.0 {
            return None;
        }
        let middle = at.as_vec2() + 0.5 * Vec2::new((left - right) / (left + right), (up - down) / (up + down));
        let clarity = contrast / grain.at(middle, Vec2::ONE.normalize(), glam::Vec3A::X);
        let points = (0..=8).map(|step| middle + RADIUS * Vec2::from_angle(TAU * step as f32 / 8.0));
        let score = tune("DOTS", 5.0) * (clarity - tune("DOTZ", 5.0));
        (score > 0.0).then(|| Line { points: points.collect(), contrast: sign * contrast, clarity: clarity.max(20.0), score, is_dot: true, ..Line::of(Feature::Ridge) })
    };
    plane.grid.texels().zip(used).filter(|(_, used)| **used).filter_map(|(at, _)| dot(at)).collect()
}
