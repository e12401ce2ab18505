//! A drawing's segments by place, so that a face finds those on it without trying them all.

use glam::{IVec2, Vec2};

use super::Segment;

/// The most cells along a side of the texture.
const MOST_CELLS: f32 = 64.0;

#[derive(Debug)]
pub(crate) struct SegmentIndex {
    segments: Vec<Segment>,
    pub repeats: bool,
    /// Along each side.
    cells: i32,
    /// For each cell, the segments whose boxes touch it, those with most room first.
    entries: Vec<Vec<Entry>>,
    /// The longest that any segment's box is, along each axis.
    reach: Vec2,
    /// The most room that any has.
    pub most_room: f32,
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    segment: u32,
    room: f32,
    /// Which repeat of the segment it is.
    shift: Vec2,
    /// Along each axis, whether the segment's box begins in an earlier cell.
    continues: [bool; 2],
}

impl SegmentIndex {
    /// `face_size` is the usual size of a face in texture coordinates.
    pub fn new(segments: Vec<Segment>, repeats: bool, face_size: f32) -> Self {
        let cells = face_size.recip().clamp(1.0, MOST_CELLS) as i32;
        let (mut entries, mut reach) = (vec![Vec::new(); (cells * cells) as usize], Vec2::ZERO);
        for (segment, Segment { ends: [a, b], room, .. }) in (0..).zip(&segments) {
            reach = reach.max((a - b).abs());
            let [first, last] =
                [a.min(*b), a.max(*b)].map(|corner| cell_of(corner, cells, repeats));
            for cell in cells_between(first, last) {
                let home = cell.rem_euclid(IVec2::splat(cells));
                let (shift, continues) =
                    (((home - cell) / cells).as_vec2(), cell.cmpgt(first).into());
                entries[(home.y * cells + home.x) as usize].push(Entry {
                    segment,
                    room: room.length(),
                    shift,
                    continues,
                });
            }
        }
        entries.iter_mut().for_each(|cell| cell.sort_by(|a, b| b.room.total_cmp(&a.room)));
        let most_room = segments.iter().map(|segment| segment.room.length()).fold(0.0, f32::max);
        Self { segments, repeats, cells, entries, reach, most_room }
    }

    pub fn segments(&self) -> &[Segment] {
        &self.segments
    }

    /// How many cells a box of texture coordinates spans.
    pub fn cells_in(&self, low: Vec2, high: Vec2) -> f32 {
        let [first, last] =
            [low, high].map(|corner| cell_of(corner, self.cells, self.repeats).as_vec2());
        (last - first + 1.0).element_product()
    }

    /// Shows `visit` each repeat of each segment that may cross a box, once, with its shift.
    ///
    /// `least_room` is given the middle and the half size of a box that holds all the segments of a
    /// cell, and those with less room than it returns are passed over.
    pub fn visit(
        &self,
        [low, high]: [Vec2; 2],
        least_room: impl Fn(Vec2, Vec2) -> f32,
        mut visit: impl FnMut(&Segment, Vec2),
    ) {
        let [first, last] = [low, high].map(|corner| cell_of(corner, self.cells, self.repeats));
        let side = (self.cells as f32).recip();
        for cell in cells_between(first, last) {
            let home = cell.rem_euclid(IVec2::splat(self.cells));
            let entries = &self.entries[(home.y * self.cells + home.x) as usize];
            if entries.is_empty() {
                continue;
            }
            let least = least_room((cell.as_vec2() + 0.5) * side, self.reach + 0.5 * side);
            for entry in entries.iter().take_while(|entry| entry.room >= least) {
                // A segment is met in the first of its cells that the box has.
                if (0..2).all(|axis| !entry.continues[axis] || cell[axis] == first[axis]) {
                    visit(
                        &self.segments[entry.segment as usize],
                        entry.shift + ((cell - home) / self.cells).as_vec2(),
                    );
                }
            }
        }
    }
}

fn cell_of(at: Vec2, cells: i32, repeats: bool) -> IVec2 {
    let cell = (at * cells as f32).floor().clamp(Vec2::splat(-1e9), Vec2::splat(1e9)).as_ivec2();
    if repeats { cell } else { cell.clamp(IVec2::ZERO, IVec2::splat(cells - 1)) }
}

fn cells_between(first: IVec2, last: IVec2) -> impl Iterator<Item = IVec2> {
    (first.y..=last.y).flat_map(move |y| (first.x..=last.x).map(move |x| IVec2::new(x, y)))
}
