//! From lines to straight segments, each with the room that decides from how far it is still drawn.

use glam::Vec2;

use super::evidence::Judged;
use super::grain::Feature;
use super::plane::Grid;
use super::select::Line;
use super::straighten::straightened;
use super::tune;

/// A straight piece of a drawing's line, in texture coordinates. Its middle lies from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Segment {
    pub ends: [Vec2; 2],
    /// The way square to it, as far as the next line that outlasts it. When this looks small, it fades.
    pub room: Vec2,
    /// The length of its whole line over its own.
    pub line_ratio: f32,
    /// The least amount of drawing at which it is drawn.
    pub least_amount: f32,
    /// How far it may lie from its true place, along each axis.
    pub slack: Vec2,
    /// Whether it parts two colours, as the rim of an atlas's island does too.
    pub is_step: bool,
}

/// The surest lines must come first.
pub(super) fn segments(lines: &[Judged], grid: Grid) -> Vec<Segment> {
    let mut owners = vec![Owner { number: u32::MAX, heading: Vec2::ZERO }; grid.len()];
    for (number, judged) in (0..lines.len() as u32).zip(lines).rev().filter(|(_, it)| it.evidence >= 1.0) {
        grid.along(&judged.line.points, 0.0, |index, heading| owners[index] = Owner { number, heading });
    }
    let scale = Vec2::new(1.0, -1.0) / grid.size.as_vec2();
    let mut segments = Vec::new();
    for (number, Judged { line, evidence }) in (0..).zip(lines) {
        let room = room(line, number, grid, &owners) * if line.is_outline { 2.5 } else { (evidence / 3.0).clamp(0.3, 1.0).sqrt() };
        let doubt = (tune("TOL", 3.5) / line.clarity).min(1.0);
        for &[from, to] in straightened(&line.points, line.texel, doubt).array_windows() {
            let (heading, length) = (to - from).normalize_and_length();
            // A segment is at most a repeat long, so that few of its repeats can cross a face.
            let pieces = ((to - from) * scale).abs().max_element().ceil();
            for piece in (0..pieces as u32).filter(|_| length > 0.0) {
                let ends = [piece, piece + 1].map(|step| (from.lerp(to, step as f32 / pieces) + 0.5) * scale + Vec2::Y);
                let repeat = if grid.repeats { ends[0].midpoint(ends[1]).floor() } else { Vec2::ZERO };
                segments.push(Segment {
                    ends: ends.map(|end| end - repeat),
                    room: heading.perp() * room * scale,
                    line_ratio: (line.length() * pieces / length).max(1.0),
                    least_amount: evidence.recip(),
                    slack: (1.0 + 0.6 * line.texel) * scale.abs(),
                    is_step: line.feature == Feature::Step,
                });
            }
        }
    }
    segments
}

#[derive(Clone, Copy)]
struct Owner {
    number: u32,
    heading: Vec2,
}

/// How far it is to the nearest parallel line that is surer, in texels. So a distant wall loses every
/// other course, and then the rest, and its lines never crowd.
fn room(line: &Line, number: u32, grid: Grid, owners: &[Owner]) -> f32 {
    const PLACES: usize = 5;
    let farthest = grid.size.max_element() as f32 / 2.0;
    let mut rooms: [f32; PLACES] = std::array::from_fn(|place| {
        let index = (2 * place + 1) * line.points.len() / (2 * PLACES);
        let (at, heading) = (line.points[index], line.heading(index));
        let (mut distance, mut limit) = (1.5 + line.texel, farthest);
        while distance < limit {
            for place in [-distance, distance].map(|side| at + side * heading.perp()).into_iter().filter(|&it| grid.contains(it)) {
                let owner = owners[grid.nearest(place)];
                if owner.heading.dot(heading).abs() > 0.8 {
                    limit = limit.min(if owner.number <= number { distance } else { tune("SPARSE", 2.6) * distance });
                }
            }
            distance += 0.7;
        }
        limit
    });
    rooms.sort_by(f32::total_cmp);
    rooms[PLACES / 2]
}
