//! A texture's flat colours: what is left to shade once its lines are drawn and its grain is gone.
//!
//! The filter is Gastal and Oliveira's recursive domain transform, which smooths along rows and columns
//! and stops at strong edges. Here it also stops at each line that is drawn between two colours.

use glam::{IVec2, Vec3A};

use super::grain::Feature;
use super::plane::Plane;
use super::select::Line;

/// How far colours are smoothed, as a share of the texture's side.
const REACH: f32 = 1.0 / 14.0;
/// A slope counts as an edge from this many times the texture's median slope on, and from this share
/// of its brightness for each texel.
const EDGE_OVER_MEDIAN: f32 = 3.0;
const LEAST_EDGE: f32 = 0.03;
/// What a drawn line, and an edge of twice the least slope, add to a distance, in multiples of the reach.
const BARRIER: f32 = 3.0;
const ROUNDS: i32 = 2;

/// `colors` runs from 0 to 1, and only its texels that are `used` count.
pub(super) fn flat_colors(mut colors: Plane, used: &[bool], lines: &[Line]) -> Plane {
    let grid = colors.grid;
    let (mut known, mut walls) = (used.to_vec(), vec![false; grid.len()]);
    for line in lines {
        match line.feature {
            Feature::Ridge => {
                grid.along(&line.points, 1.7 * line.texel, |index, _| known[index] = false)
            }
            Feature::Step => grid.along(&line.points, 0.0, |index, _| walls[index] = true),
        }
    }
    colors.fill_unknown(&known);
    let blurred = colors.blurred();
    // For each axis, how steeply each texel runs into the next, as a share of its brightness.
    let steepness = [IVec2::X, IVec2::Y].map(|step| {
        let changes = blurred.filtered(&[(step, 1.0), (IVec2::ZERO, -1.0)]).values;
        Vec::from_iter(changes.iter().zip(&blurred.values).map(|(change, color)| {
            (change.length_squared() / (color + 0.5 * change + 0.1).length_squared()).sqrt()
        }))
    });
    let samples = (0..grid.len()).step_by(7).filter(|&index| used[index]);
    let mut slopes =
        Vec::from_iter(samples.map(|index| steepness[0][index].max(steepness[1][index])));
    let middle = slopes.len() / 2;
    let median = if slopes.is_empty() {
        0.0
    } else {
        *slopes.select_nth_unstable_by(middle, f32::total_cmp).1
    };
    let edge = (EDGE_OVER_MEDIAN * median).max(LEAST_EDGE);

    // For each axis, the share of a texel's neighbour that it takes on in the first round.
    let reach = REACH * (grid.len() as f32).sqrt();
    let share = |barriers: f32| (-1.6 * (reach.recip() + BARRIER * barriers)).exp();
    let open = share(0.0);
    let mut shares = [0, 1].map(|axis| {
        Vec::from_iter(grid.texels().enumerate().map(|(index, at)| {
            let is_wall = walls[index] || walls[grid.index(at + IVec2::AXES[axis])];
            let barriers = (steepness[axis][index] / edge - 1.0).max(f32::from(is_wall));
            if barriers > 0.0 { share(barriers) } else { open }
        }))
    });
    let width = grid.size.x as usize;
    for _ in 0..ROUNDS {
        for (y, row) in shares[0].chunks(width).enumerate() {
            smooth(&mut colors.values[y * width..][..width], row, 1, grid.repeats);
        }
        smooth(&mut colors.values, &shares[1], width, grid.repeats);
        // Each round has half the reach of the last.
        shares.iter_mut().flatten().for_each(|share| *share *= *share);
    }
    colors
}

/// Runs the filter forward and back, where `shares[n]` joins `values[n]` to `values[n + stride]`.
fn smooth(values: &mut [Vec3A], shares: &[f32], stride: usize, repeats: bool) {
    let (count, last) = (values.len(), values.len() - stride);
    for at in stride..count {
        values[at] = values[at].lerp(values[at - stride], shares[at - stride]);
    }
    // A texture that repeats goes on a little way past its seam, so that both sides agree there.
    let overlap = if repeats { count / stride / 4 * stride } else { 0 };
    for at in 0..overlap {
        let before = if at < stride { at + last } else { at - stride };
        values[at] = values[at].lerp(values[before], shares[before]);
    }
    for at in (0..last).rev() {
        values[at] = values[at].lerp(values[at + stride], shares[at]);
    }
    for at in (count - overlap..count).rev() {
        values[at] =
            values[at].lerp(values[if at >= last { at - last } else { at + stride }], shares[at]);
    }
}
