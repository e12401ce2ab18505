//! How much a texture varies where it shows nothing: the grain that a line must stand out from.
//!
//! It is measured by direction, so that the streaks of wood hide a faint line along them but not one
//! across them, and by place, since an atlas holds many materials.

use glam::{IVec2, Vec2, Vec3A};

use super::plane::{Grid, Plane};

/// The side of the blocks in which grain is measured, in texels.
const BLOCK: i32 = 48;
/// The steps across a line of each of four directions, and what makes each of unit length.
pub(super) const ACROSS: [IVec2; 4] = [IVec2::new(1, 0), IVec2::new(1, 1), IVec2::new(0, 1), IVec2::new(-1, 1)];
/// This share of a block is taken to be grain, however many lines cross the rest.
const QUIET_SHARE: f32 = 0.35;
/// The size, in standard deviations, that this share of normally distributed values stays under.
const QUIET_DEVIATIONS: f32 = 0.454;
/// A block's grain counts as no less than the first of these times the whole texture's, since a small
/// sample may be quiet by chance. It counts as no more than the second, since it may be full of lettering.
const LOCAL_RANGE: [f32; 2] = [0.85, 2.5];

/// What a trace follows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Feature {
    /// The border between two colours.
    Step,
    /// A thin line, darker or paler than both its sides, such as a joint.
    Ridge,
}

impl Feature {
    /// The filter's response at each texel, for lines that run square to `across`.
    pub fn response(self, plane: &Plane, across: IVec2) -> Plane {
        // A diagonal step is longer, so its response is scaled to match.
        match (self, across.x * across.y != 0) {
            (Self::Step, false) => plane.filtered(&[(across, 1.0), (-across, -1.0)]),
            (Self::Step, true) => plane.filtered(&[(across, 0.8), (-across, -0.8)]),
            (Self::Ridge, false) => plane.filtered(&[(IVec2::ZERO, 1.0), (2 * across, -0.5), (-2 * across, -0.5)]),
            (Self::Ridge, true) => plane.filtered(&[(IVec2::ZERO, 1.4), (across, -0.7), (-across, -0.7)]),
        }
    }
}

/// The standard deviation of one feature's response in each channel.
pub(super) struct Grain {
    texels: Grid,
    /// For each of the four directions, a plane with a value for each block.
    blocks: [Plane; 4],
    /// For each direction, the joints that run that way all over the texture, if any do.
    joints: [Option<Joints>; 4],
    /// For each direction, its grain over that of the direction square to it.
    streakiness: [f32; 4],
}

/// Ridges so dense that they are themselves measured as grain, as in small bricks or rubble. They
/// differ from grain in being one-sided: long dark lines are stronger than long pale ones, or the reverse.
#[derive(Clone, Copy)]
struct Joints {
    /// The axis of colour space along which they differ from their sides, with its sign.
    hue: Vec3A,
    /// What the grain is multiplied by for them, and the least that it may then be.
    discount: f32,
    floor: f32,
    /// False for the uprights between courses.
    is_long: bool,
}

impl Joints {
    /// `response` is that of ridges that run along `along`.
    fn find(response: &Plane, places: &[IVec2], along: IVec2, axis: Vec3A) -> Option<Self> {
        let long = |&at: &IVec2| (-2..=2).fold(Vec3A::ZERO, |sum, step| sum + response.at(at + 3 * step * along));
        let mut values = Vec::from_iter(places.iter().map(|at| long(at).dot(axis) / 5.0));
        let count = values.len().checked_sub(1)? as f32;
        let [low, middle, high] = [0.04, 0.5, 0.96].map(|share| *values.select_nth_unstable_by((count * share) as usize, f32::total_cmp).1);
        let skew = ((high - middle) / (middle - low)).ln();
        // A small sample is lopsided by chance.
        let onset = super::tune("ONS", 0.13).max(9.0 / count.sqrt());
        let sureness = ((skew.abs() - onset) / super::tune("ONW", 0.07)).min(1.0);
        let contrast = (high - middle).max(middle - low);
        (skew.is_finite() && sureness > 0.0 && contrast > 0.012).then(|| Self { is_long: true, hue: axis * skew.signum(), discount: 1.0 - sureness * super::tune("DISC", 0.65), floor: contrast / super::tune("JF", 4.6) })
    }
}

impl Grain {
    /// Only the texels that are `used` count.
    /// `responses` has that of `feature` for each direction.
    pub fn measure(responses: &[Plane; 4], used: &[bool], feature: Feature) -> Self {
        let least = Vec3A::splat(if feature == Feature::Step { super::tune("LS", 0.018) } else { super::tune("LR", 0.011) });
        let texels = responses[0].grid;
        let grid = Grid { size: ((texels.size + BLOCK / 2) / BLOCK).max(IVec2::ONE), ..texels };
        let places = sample_places(texels, used);
        let mut by_block = vec![Vec::new(); grid.len()];
        places.iter().for_each(|&at| by_block[grid.index(at * grid.size / texels.size)].push(texels.index(at)));
        let blocks = responses.each_ref().map(|response| {
            let whole = deviation(response, places.iter().step_by(1 + grid.len() / 8).map(|&at| texels.index(at))).max(least);
            let local = |indices: &Vec<usize>| {
                let own = deviation(response, indices.iter().copied().step_by(1 + indices.len() / 300));
                own.clamp(LOCAL_RANGE[0] * whole, LOCAL_RANGE[1] * whole).max(least)
            };
            Plane { grid, values: by_block.iter().map(local).collect() }
        });
        let mut joints = [None; 4];
        for way in [0, 2].into_iter().filter(|_| feature == Feature::Ridge) {
            let find = |axis: Vec3A| Joints::find(&responses[way], &places, ACROSS[way].perp(), axis);
            joints[way] = find(Vec3A::X).or_else(|| find(Vec3A::Y));
        }
        // Courses have upright joints too, which are too short to be found in the same way.
        for (found, other) in [(0, 2), (2, 0)] {
            joints[other] = joints[other].or(joints[found].map(|it| Joints { discount: it.discount.powf(super::tune("XD", 0.6)), floor: 0.7 * it.floor, is_long: false, ..it }));
        }
        let sums = blocks.each_ref().map(|plane| plane.values.iter().map(|it| it.x).sum::<f32>());
        let streakiness = std::array::from_fn(|way| sums[way] / sums[(way + 2) % 4]);
        Self { texels, blocks, joints, streakiness }
    }

    /// At a position, across a line whose unit normal is `normal`, and in the direction `hue` of colour space.
    pub fn at(&self, at: Vec2, normal: Vec2, hue: Vec3A) -> f32 {
        let at = self.texels.position_in(self.blocks[0].grid, at);
        // The cosine and sine of twice the angle choose among the directions.
        let (cos, sin) = (normal.x * normal.x - normal.y * normal.y, 2.0 * normal.x * normal.y);
        let (square, diagonal) = (if cos > 0.0 { 0 } else { 2 }, if sin > 0.0 { 1 } else { 3 });
        let along = |way: usize| {
            let grain = (self.blocks[way].sample(at) * hue).length();
            match self.joints[way].filter(|joints| joints.hue.dot(hue) > 0.55) {
                Some(joints) => (grain * joints.discount).max(joints.floor).min(grain),
                // Streaks stand out by chance for as long as they run, so they must stand out further.
                None => grain * (self.streakiness[way] / super::tune("STK", 1.3)).clamp(1.0, super::tune("STM", 1.5)),
            }
        };
        cos * cos * along(square) + sin * sin * along(diagonal)
    }

    /// Whether a ridge with this unit normal and hue is like the texture's joints.
    pub fn has_joints(&self, normal: Vec2, hue: Vec3A) -> bool {
        let way = if normal.x.abs() > normal.y.abs() { 0 } else { 2 };
        normal.abs().max_element() > 0.96 && self.joints[way].is_some_and(|joints| joints.hue.dot(hue) > 0.55)
    }

    /// The directions of joints that run all over the texture, and stand out little from its grain.
    pub fn faint_courses(&self) -> impl Iterator<Item = IVec2> {
        let floor = |way: usize| self.joints[way].map_or(0.0, |joints| joints.floor);
        let is_faint = move |&way: &usize| {
            let grain = |joints: &Joints| self.blocks[way].values.iter().map(|it| (it * joints.hue).length()).sum::<f32>() / self.blocks[way].values.len() as f32;
            self.joints[way].is_some_and(|joints| joints.is_long && joints.floor > 0.6 * floor(2 - way) && joints.floor < super::tune("FA", 0.52) * grain(&joints))
        };
        [0, 2].into_iter().filter(is_faint).map(|way| ACROSS[way].perp())
    }

    /// The least of any place and direction.
    pub fn least(&self) -> Vec3A {
        let discount = self.joints.iter().flatten().fold(1.0, |least, it| it.discount.min(least));
        discount * self.blocks.iter().flat_map(|plane| &plane.values).fold(Vec3A::MAX, |least, &it| least.min(it))
    }
}

/// Texels that are used, in a lattice whose rows and columns each pass through every phase of a pattern.
fn sample_places(grid: Grid, used: &[bool]) -> Vec<IVec2> {
    let stride = if grid.len() > 128 * 128 { 7 } else { 3 };
    let row = |y: i32| (2 * y % stride..grid.size.x).step_by(stride as usize).map(move |x| IVec2::new(x, y));
    (0..grid.size.y).flat_map(row).filter(|&at| used[grid.index(at)]).collect()
}

fn deviation(response: &Plane, indices: impl Iterator<Item = usize>) -> Vec3A {
    // Positive floats sort as their bits do, and faster so.
    let bits = |index: usize| -> (u32, u32, u32) { response.values[index].abs().to_array().map(f32::to_bits).into() };
    let (mut x, mut y, mut z): (Vec<u32>, Vec<u32>, Vec<u32>) = indices.map(bits).collect();
    let quiet = |values: &mut Vec<u32>| {
        let index = (values.len() as f32 * QUIET_SHARE) as usize;
        if values.is_empty() { 0.0 } else { f32::from_bits(*values.select_nth_unstable(index).1) }
    };
    Vec3A::new(quiet(&mut x), quiet(&mut y), quiet(&mut z)) / QUIET_DEVIATIONS
}
