//! From lines to straight segments, each with the room that decides from how far it is still drawn.

use glam::Vec2;

use super::evidence::Judged;
use super::grain::Feature;
use super::plane::Grid;
use super::select::Line;
use super::straighten::straightened;

/// A cut-out's outline counts its room this many times, so that it outlasts the lines within it.
const OUTLINE_ROOM: f32 = 2.5;
/// The room of a spot or a letter's stroke, in its texels. All of one must fade together.
const MARK_ROOM: f32 = 12.0;
/// A line between lesser ones has at most this many times their distance as its room.
const FLANKED_ROOM: f32 = 2.6;
/// A stray's length counts for this share, so that a distant wall is not speckled.
const STRAY_LENGTH: f32 = 0.35;
/// The wavering of a line that is no clearer than this is all put down to grain.
const DOUBTFUL_CLARITY: f32 = 3.5;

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
    for (number, judged) in
        (0..lines.len() as u32).zip(lines).rev().filter(|(_, it)| it.evidence >= 1.0)
    {
        grid.along(&judged.line.points, 0.0, |index, heading| {
            owners[index] = Owner { number, heading }
        });
    }
    let scale = Vec2::new(1.0, -1.0) / grid.size.as_vec2();
    let mut segments = Vec::new();
    for (number, Judged { line, evidence, is_stray }) in (0..).zip(lines) {
        let room = room(line, number, grid, &owners)
            * if line.is_outline { OUTLINE_ROOM } else { (evidence / 3.0).clamp(0.3, 1.0).sqrt() };
        let doubt = (DOUBTFUL_CLARITY / line.clarity).min(1.0);
        for &[from, to] in straightened(&line.points, line.texel, doubt).array_windows() {
            let (heading, length) = (to - from).normalize_and_length();
            // A segment is at most a repeat long, so that few of its repeats can cross a face.
            let pieces = ((to - from) * scale).abs().max_element().ceil();
            for piece in (0..pieces as u32).filter(|_| length > 0.0) {
                let ends = [piece, piece + 1]
                    .map(|step| (from.lerp(to, step as f32 / pieces) + 0.5) * scale + Vec2::Y);
                let repeat =
                    if grid.repeats { ends[0].midpoint(ends[1]).floor() } else { Vec2::ZERO };
                segments.push(Segment {
                    ends: ends.map(|end| end - repeat),
                    room: heading.perp() * room * scale,
                    line_ratio: if line.is_dot {
                        f32::MAX
                    } else {
                        (line.length() * pieces / length).max(1.0)
                            * if *is_stray { STRAY_LENGTH } else { 1.0 }
                    },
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
    if line.is_dot || line.is_lettering {
        return MARK_ROOM * line.texel;
    }
    let farthest = grid.size.max_element() as f32 / 2.0;
    let mut rooms: [f32; PLACES] = std::array::from_fn(|place| {
        let index = (2 * place + 1) * line.points.len() / (2 * PLACES);
        let (at, heading) = (line.points[index], line.heading(index));
        let (mut distance, mut limit, mut is_flanked) = (1.5 + line.texel, farthest, [false; 2]);
        while distance < limit {
            for (side, is_flanked) in [-distance, distance].into_iter().zip(&mut is_flanked) {
                let place = at + side * heading.perp();
                let owner = owners[grid.nearest(place)];
                if grid.contains(place) && owner.heading.dot(heading).abs() > 0.8 {
                    *is_flanked = true;
                    limit = if owner.number <= number { distance } else { limit };
                }
            }
            if is_flanked == [true; 2] {
                limit = limit.min(FLANKED_ROOM * distance);
            }
            distance += 0.7;
        }
        limit
    });
    rooms.sort_by(f32::total_cmp);
    rooms[PLACES / 2]
}
