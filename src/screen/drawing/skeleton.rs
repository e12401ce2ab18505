//! From an artist's repeating drawing of lines to the segments down their middles.

use glam::{IVec2, Vec2};
use image::RgbaImage;

use super::Segment;
use crate::scene::luma;

/// A larger drawing is read at every so many texels.
const LARGEST: u32 = 1024;
/// How far a segment may stray from the line that it stands for, in texels.
const STRAY: f32 = 1.5;

/// Anticlockwise from the east, so that the even ones share a side with the texel.
const AROUND: [IVec2; 8] = [
    IVec2::new(1, 0),
    IVec2::new(1, 1),
    IVec2::new(0, 1),
    IVec2::new(-1, 1),
    IVec2::new(-1, 0),
    IVec2::new(-1, -1),
    IVec2::new(0, -1),
    IVec2::new(1, -1),
];

/// The lines of some layers of one size, all of which are drawn whatever the amount.
pub(crate) fn drawn_segments(layers: &[&RgbaImage]) -> Vec<Segment> {
    let middles = trace(layers);
    // Lines of this total length in a unit square are on average one over it apart.
    let apart = middles.iter().map(|[from, to]| from.distance(*to)).sum::<f32>().max(1.0).recip();
    let segment = |ends: [Vec2; 2]| Segment {
        ends: ends.map(|end| end - ends[0].midpoint(ends[1]).floor()),
        room: (ends[1] - ends[0]).perp().normalize_or_zero() * apart,
        line_ratio: f32::MAX,
        least_amount: 0.0,
        slack: Vec2::ZERO,
        is_step: false,
    };
    middles.into_iter().map(segment).collect()
}

/// The middles of the dark lines of some layers of one size, in texture coordinates. A segment that
/// crosses the edge runs on past it.
fn trace(layers: &[&RgbaImage]) -> Vec<[Vec2; 2]> {
    let Some(mut mask) = Mask::of(layers) else { return Vec::new() };
    let mut inked: Vec<IVec2> = mask.texels().filter(|&at| mask.get(at)).collect();
    let area = inked.len();
    mask.thin(&mut inked);
    let width = area as f32 / inked.len().max(1) as f32;

    let mut walked = vec![0_u8; mask.inked.len()];
    let mut segments = Vec::new();
    // Lines are followed from their ends and junctions first. What is then left is loops.
    for loops in [false, true] {
        for &start in inked.iter().filter(|&&at| loops || mask.links(at).count_ones() != 2) {
            while let Some(path) = mask.walk(start, &mut walked) {
                let loose = [path[0], path[path.len() - 1]]
                    .iter()
                    .any(|&end| mask.links(end).count_ones() == 1);
                // Thinning leaves a spur wherever a line has a bump.
                if !loose || path.len() as f32 > 2.0 * width {
                    straighten(&path, &mut segments);
                }
            }
        }
    }
    let uv =
        |at: IVec2| (at.as_vec2() + 0.5) / mask.size.as_vec2() * Vec2::new(1.0, -1.0) + Vec2::Y;
    segments.into_iter().map(|ends| ends.map(uv)).collect()
}

/// Which texels of a repeating image are ink.
struct Mask {
    size: IVec2,
    inked: Vec<bool>,
}

impl Mask {
    fn of(layers: &[&RgbaImage]) -> Option<Self> {
        let (width, height) = layers.first().filter(|first| !first.is_empty())?.dimensions();
        let size = IVec2::new(width.min(LARGEST) as i32, height.min(LARGEST) as i32);
        let mut mask = Self { size, inked: Vec::new() };
        let dark = |at: IVec2| {
            let (x, y) =
                (at.x as u32 * width / size.x as u32, at.y as u32 * height / size.y as u32);
            layers.iter().filter_map(|layer| layer.get_pixel_checked(x, y)).any(
                |&image::Rgba([r, g, b, a])| {
                    u32::from(255 - luma([r, g, b])) * u32::from(a) > 255 * 127
                },
            )
        };
        mask.inked = mask.texels().map(dark).collect();
        Some(mask)
    }

    fn texels(&self) -> impl Iterator<Item = IVec2> + use<> {
        let size = self.size;
        (0..size.y).flat_map(move |y| (0..size.x).map(move |x| IVec2::new(x, y)))
    }

    fn index(&self, at: IVec2) -> usize {
        let at = at.rem_euclid(self.size);
        (at.y * self.size.x + at.x) as usize
    }

    fn get(&self, at: IVec2) -> bool {
        self.inked[self.index(at)]
    }

    /// One bit for each inked neighbour.
    fn around(&self, at: IVec2) -> u8 {
        (0..8).map(|way| u8::from(self.get(at + AROUND[way])) << way).sum()
    }

    /// The same, without a diagonal that two straight steps also make.
    fn links(&self, at: IVec2) -> u8 {
        let around = self.around(at);
        around & !(0b1010_1010 & (around.rotate_left(1) | around.rotate_right(1)))
    }

    /// Peels the lines down to one texel, as Zhang and Suen do: two opposite sides in turn.
    fn thin(&mut self, inked: &mut Vec<IVec2>) {
        // A solid area would take as many rounds as it is wide, and is no line anyway.
        const MOST_ROUNDS: usize = 24;
        for _ in 0..MOST_ROUNDS {
            let before = inked.len();
            for sides in [[0b0100_0101, 0b0001_0101], [0b0101_0001, 0b0101_0100]] {
                let spare = |&at: &IVec2| {
                    let around = self.around(at);
                    (2..=6).contains(&around.count_ones())
                        && (around & !around.rotate_left(1)).count_ones() == 1
                        && sides.iter().all(|&three: &u8| around & three != three)
                };
                let peeled: Vec<usize> =
                    inked.extract_if(.., |at| spare(at)).map(|at| self.index(at)).collect();
                peeled.into_iter().for_each(|index| self.inked[index] = false);
            }
            if inked.len() == before {
                break;
            }
        }
        let solid = inked.extract_if(.., |at| self.around(*at) == u8::MAX);
        let solid: Vec<usize> = solid.map(|at| self.index(at)).collect();
        solid.into_iter().for_each(|index| self.inked[index] = false);
    }

    /// Follows a link from `start` that is not yet `walked`, as far as the next end or junction.
    fn walk(&self, start: IVec2, walked: &mut [u8]) -> Option<Vec<IVec2>> {
        let mut path = vec![start];
        let mut at = start;
        loop {
            let (links, here) = (self.links(at), self.index(at));
            let open = links & !walked[here];
            if open == 0 || (path.len() > 1 && links.count_ones() != 2) {
                return (path.len() > 1).then_some(path);
            }
            let way = open.trailing_zeros() as usize;
            at += AROUND[way];
            walked[here] |= 1 << way;
            walked[self.index(at)] |= 1 << ((way + 4) % 8);
            path.push(at);
        }
    }
}

/// Adds the fewest segments that stay near a path, as Douglas and Peucker find them.
fn straighten(path: &[IVec2], segments: &mut Vec<[IVec2; 2]>) {
    let mut pending = vec![path];
    while let Some(path) = pending.pop() {
        let (first, last) = (path[0], path[path.len() - 1]);
        let along = (last - first).as_vec2().normalize_or_zero();
        let stray =
            |index: usize| (path[index] - first).as_vec2().reject_from_normalized(along).length();
        match (1..path.len() - 1).max_by(|&a, &b| stray(a).total_cmp(&stray(b))) {
            Some(index) if stray(index) > STRAY => {
                pending.extend([&path[..=index], &path[index..]])
            }
            _ => segments.push([first, last]),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn drawing(inked: impl Fn(u32, u32) -> bool) -> RgbaImage {
        RgbaImage::from_fn(64, 64, |x, y| [0, 0, 0, if inked(x, y) { 255 } else { 0 }].into())
    }

    #[test]
    fn a_band_that_wraps_is_one_repeat_long_down_its_middle() {
        let segments = trace(&[&drawing(|_, y| (14..19).contains(&y))]);
        let [[from, to]] = segments[..] else { panic!("{segments:?}") };
        assert_eq!(((to - from).abs(), from.y), (Vec2::X, 1.0 - 16.5 / 64.0));
    }

    #[test]
    fn a_grid_keeps_its_whole_length() {
        let segments = trace(&[&drawing(|x, y| x % 32 < 3 || y % 32 < 3)]);
        let length: f32 = segments.iter().map(|[from, to]| from.distance(*to)).sum();
        assert!((length - 4.0).abs() < 0.05, "{length}");
    }

    #[test]
    fn blank_and_solid_drawings_have_no_lines() {
        assert!(trace(&[&drawing(|_, _| false)]).is_empty());
        assert!(trace(&[&drawing(|_, _| true)]).is_empty());
    }
}
