//! Three things that answer to the filter for ridges, and are no lines.

use glam::{Vec2, Vec3A};

use super::grain::Grain;
use super::plane::Plane;
use super::select::Line;

/// A ridge of this many points is a line however flat its top is.
const LONGEST_CROSSING: usize = 30;
/// A ridge is flat on top if it falls by less than this share of its height within two texels.
const LEAST_FALL: f32 = 0.42;
/// A row of marks varies along its length by this many times the grain, and by this share of its contrast.
const UNEVEN_OVER_GRAIN: f32 = 2.0;
const UNEVEN_OVER_CONTRAST: f32 = 0.4;
/// How far to either side the marks may lie, in texels.
const FLANK: f32 = 4.0;
/// The ground is the median of so many places, up to so many texels around a mark.
const GROUND_PLACES: usize = 33;
const GROUND_REACH: f32 = 22.0;
/// Only marks of this contrast are bold enough to leave gaps that look like ridges.
const BOLD: f32 = 0.12;

/// The mean over a line's points of a function of the place and the heading there.
fn mean<T>(line: &Line, of: impl Fn(Vec2, Vec2) -> T) -> T
where
    T: std::iter::Sum + std::ops::Div<f32, Output = T>,
{
    let values = (0..line.points.len()).map(|index| of(line.points[index], line.heading(index)));
    values.sum::<T>() / line.points.len() as f32
}

/// How far a place stands out from the two that lie a `step` to either side.
fn relief(plane: &Plane, at: Vec2, step: Vec2) -> Vec3A {
    plane.sample(at) - plane.sample(at - step).midpoint(plane.sample(at + step))
}

/// Whether it is short and flat on top: a way across a small shape, which the shape's edges draw better.
/// `plane` is the level that it was found in.
pub(super) fn crosses_a_shape(line: &Line, plane: &Plane) -> bool {
    let height =
        |reach: f32| mean(line, |at, heading| relief(plane, at, reach * heading.perp())).length();
    line.points.len() < LONGEST_CROSSING && height(2.0) < LEAST_FALL * height(5.0)
}

/// Whether it is a row of rivets or of letters, which only a coarse level has run together. `plane` and
/// `grain` are those of a finer level, on whose grid the line's points are.
pub(super) fn is_row_of_marks(line: &Line, plane: &Plane, grain: &Grain) -> bool {
    // The gap beside such a row passes for a ridge too.
    let beside = |side: f32| {
        mean(line, |at, heading| relief(plane, at + side * heading.perp(), 3.0 * heading).x.abs())
    };
    let unevenness = beside(0.0).max(beside(FLANK)).max(beside(-FLANK));
    let grain = mean(line, |at, heading| grain.at(at, heading, Vec3A::X));
    unevenness > (UNEVEN_OVER_GRAIN * grain).max(UNEVEN_OVER_CONTRAST * line.contrast.abs())
}

/// Whether it is only the ground, seen between two marks or inside a letter. `plane` is the level that
/// it was found in.
pub(super) fn is_gap(line: &Line, plane: &Plane) -> bool {
    if line.contrast.abs() < BOLD || line.is_colored {
        return false;
    }
    let middle = line.points[line.points.len() / 2];
    // A sunflower's spiral covers a disc evenly.
    let mut around: [f32; GROUND_PLACES] = std::array::from_fn(|place| {
        let reach = GROUND_REACH * ((place + 1) as f32 / GROUND_PLACES as f32).sqrt();
        plane.sample(middle + reach * Vec2::from_angle(2.4 * place as f32)).x
    });
    let ground = *around.select_nth_unstable_by(GROUND_PLACES / 2, f32::total_cmp).1;
    let own = match line.is_dot {
        true => plane.sample(mean(line, |at, _| at)).x,
        false => mean(line, |at, _| plane.sample(at).x),
    };
    (own - ground) / line.contrast < 0.5
}
