//! Finding steps, ridges, spots and joints in each level of a texture's pyramid.

use glam::IVec2;

use super::dots::dots;
use super::false_ridges::{crosses_a_shape, is_gap, is_row_of_marks};
use super::grain::{Feature, Grain};
use super::masonry::Masonry;
use super::plane::{Grid, Plane};
use super::select::Line;
use super::trace::Tracer;

const MOST_LEVELS: usize = 3;
/// Spots are sought in this many levels. A larger one can be traced round.
const DOT_LEVELS: usize = 2;
/// The least side of a level, and of one whose ridges are traced. A wider ridge is a shape, with two edges.
const COARSEST: i32 = 60;
const COARSEST_RIDGES: i32 = 100;
/// Lettering has at least this contrast, and strokes of fewer points than this.
const LETTERING_CONTRAST: f32 = 0.3;
const LONGEST_STROKE: usize = 64;

/// All that is found in any level, on the grid of the finest. Many lines are there more than once.
pub(super) fn lines(mut plane: Plane, mut used: Vec<bool>) -> Vec<Line> {
    let (finest, mut lines) = (plane.grid, Vec::new());
    let mut finer: Vec<(Plane, Grain)> = Vec::new();
    let mut walls = [Masonry::default(), Masonry::default()];
    while finer.is_empty()
        || (finer.len() < MOST_LEVELS && plane.grid.size.max_element() >= COARSEST)
    {
        let (grid, blurred, level) = (plane.grid, plane.blurred(), finer.len());
        let enlarged =
            |line: Line| Line { texel: (1 << level) as f32, ..moved(&line, grid, finest) };
        let is_line = |line: &Line| {
            !finer
                .iter()
                .any(|(plane, grain)| is_row_of_marks(&moved(line, grid, plane.grid), plane, grain))
        };

        lines.extend(
            Tracer::new(&blurred, &used, Feature::Step)
                .lines()
                .into_iter()
                .filter(is_line)
                .map(enlarged),
        );
        let mut ridges = Tracer::new(&blurred, &used, Feature::Ridge);
        if level == 0 || grid.size.max_element() >= COARSEST_RIDGES {
            let found = ridges
                .lines()
                .into_iter()
                .filter(|line| !crosses_a_shape(line, &blurred) && !is_gap(line, &blurred));
            lines.extend(found.filter(is_line).map(enlarged));
            if level < DOT_LEVELS {
                let found = dots(&blurred, &used, &ridges.grain).into_iter();
                lines.extend(found.filter(|dot| !is_gap(dot, &blurred)).map(enlarged));
            }
        }
        let [upright, _, across, _] = &ridges.responses;
        let ways = [([across, upright], IVec2::X), ([upright, across], IVec2::Y)];
        for (wall, (responses, along)) in walls.iter_mut().zip(ways) {
            let found = Masonry::find(&blurred, responses, &used, along, is_line);
            if level == 0 && found.is_streaked {
                wall.is_streaked = true;
            } else if found.outdoes(wall) {
                *wall = Masonry {
                    is_streaked: false,
                    lines: found.lines.into_iter().map(enlarged).collect(),
                    ..found
                };
            }
        }

        let grain = ridges.grain;
        finer.push((blurred, grain));
        plane = plane.resampled(grid.halved());
        used = plane.grid.texels().map(|at| used[grid.index(2 * at)]).collect();
    }
    let joints = Masonry::joints(walls);
    if joints.is_empty() {
        mark_lettering(&mut lines);
    }
    lines.extend(joints);
    lines
}

/// Short, bold ridges are lettering, unless they lie in masonry. A black line down the middle of a wide,
/// pale letter would blot it out, so such a letter is left to its edges.
fn mark_lettering(lines: &mut Vec<Line>) {
    lines.retain_mut(|line| {
        let is_bold = line.feature == Feature::Ridge && line.contrast.abs() > LETTERING_CONTRAST;
        line.is_lettering = is_bold && line.points.len() < LONGEST_STROKE;
        !line.is_lettering || line.contrast < 0.0 || line.texel == 1.0 || line.is_dot
    });
}

/// The same line on another grid over the same image.
fn moved(line: &Line, from: Grid, to: Grid) -> Line {
    Line { points: line.points.iter().map(|&at| from.position_in(to, at)).collect(), ..*line }
}
