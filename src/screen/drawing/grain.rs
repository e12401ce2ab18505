//! How much a texture varies where it shows nothing: the grain that a line must stand out from.
//!
//! It is measured by direction, so that the streaks of wood hide a faint line along them but not one
//! across them, and by place, since an atlas holds many materials.

use glam::{IVec2, Vec2, Vec3A};

use super::plane::{Grid, Plane};

/// The side of the blocks in which grain is measured, in texels.
const BLOCK: i32 = 48;
/// The steps across a line of each of four directions.
pub(super) const ACROSS: [IVec2; 4] =
    [IVec2::new(1, 0), IVec2::new(1, 1), IVec2::new(0, 1), IVec2::new(-1, 1)];
/// This share of a block is taken to be grain, however many lines cross the rest.
const QUIET_SHARE: f32 = 0.35;
/// The size, in standard deviations, that this share of normally distributed values stays under.
const QUIET_DEVIATIONS: f32 = 0.454;
/// A block's grain counts as no less than the first of these times the whole texture's, since a small
/// sample may be quiet by chance. It counts as no more than the second, since it may be full of lettering.
const LOCAL_RANGE: [f32; 2] = [0.85, 2.5];
/// The least grain for steps and for ridges, so that a flat texture's JPEG blocks are no lines.
const LEAST_STEP_GRAIN: f32 = 0.018;
const LEAST_RIDGE_GRAIN: f32 = 0.011;
/// Grain is streaky where it is this many times as strong one way as the other. That raises it, by up to the second.
const STREAKY: f32 = 1.3;
const MOST_FOR_STREAKS: f32 = 1.5;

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
            (Self::Ridge, false) => {
                plane.filtered(&[(IVec2::ZERO, 1.0), (2 * across, -0.5), (-2 * across, -0.5)])
            }
            (Self::Ridge, true) => {
                plane.filtered(&[(IVec2::ZERO, 1.4), (across, -0.7), (-across, -0.7)])
            }
        }
    }
}

/// The standard deviation of one feature's response in each channel.
pub(super) struct Grain {
    texels: Grid,
    /// For each of the four directions, a plane with a value for each block.
    blocks: [Plane; 4],
    /// For each direction, its grain over that of the direction square to it.
    streakiness: [f32; 4],
}

impl Grain {
    /// Only the texels that are `used` count.
    /// `responses` has that of `feature` for each direction.
    pub fn measure(responses: &[Plane; 4], used: &[bool], feature: Feature) -> Self {
        let least = Vec3A::splat(if feature == Feature::Step {
            LEAST_STEP_GRAIN
        } else {
            LEAST_RIDGE_GRAIN
        });
        let texels = responses[0].grid;
        let grid = Grid { size: ((texels.size + BLOCK / 2) / BLOCK).max(IVec2::ONE), ..texels };
        let places = sample_places(texels, used);
        let mut by_block = vec![Vec::new(); grid.len()];
        places.iter().for_each(|&at| {
            by_block[grid.index(at * grid.size / texels.size)].push(texels.index(at))
        });
        let blocks = responses.each_ref().map(|response| {
            let whole = deviation(
                response,
                places.iter().step_by(1 + grid.len() / 8).map(|&at| texels.index(at)),
            )
            .max(least);
            let local = |indices: &Vec<usize>| {
                let own =
                    deviation(response, indices.iter().copied().step_by(1 + indices.len() / 300));
                own.clamp(LOCAL_RANGE[0] * whole, LOCAL_RANGE[1] * whole).max(least)
            };
            Plane { grid, values: by_block.iter().map(local).collect() }
        });
        let sums = blocks.each_ref().map(|plane| plane.values.iter().map(|it| it.x).sum::<f32>());
        let streakiness = std::array::from_fn(|way| sums[way] / sums[(way + 2) % 4]);
        Self { texels, blocks, streakiness }
    }

    /// At a position, across a line whose unit normal is `normal`, and in the direction `hue` of colour space.
    pub fn at(&self, at: Vec2, normal: Vec2, hue: Vec3A) -> f32 {
        let at = self.texels.position_in(self.blocks[0].grid, at);
        // The cosine and sine of twice the angle choose among the directions.
        let (cos, sin) = (normal.x * normal.x - normal.y * normal.y, 2.0 * normal.x * normal.y);
        let (square, diagonal) = (if cos > 0.0 { 0 } else { 2 }, if sin > 0.0 { 1 } else { 3 });
        let along = |way: usize| {
            let grain = (self.blocks[way].sample(at) * hue).length();
            // Streaks stand out by chance for as long as they run, so they must stand out further.
            grain * (self.streakiness[way] / STREAKY).clamp(1.0, MOST_FOR_STREAKS)
        };
        cos * cos * along(square) + sin * sin * along(diagonal)
    }

    /// The least of any place and direction.
    pub fn least(&self) -> Vec3A {
        self.blocks
            .iter()
            .flat_map(|plane| &plane.values)
            .fold(Vec3A::MAX, |least, &it| least.min(it))
    }
}

/// Texels that are used, in a lattice whose rows and columns each pass through every phase of a pattern.
fn sample_places(grid: Grid, used: &[bool]) -> Vec<IVec2> {
    let stride = if grid.len() > 128 * 128 { 7 } else { 3 };
    let row = |y: i32| {
        (2 * y % stride..grid.size.x).step_by(stride as usize).map(move |x| IVec2::new(x, y))
    };
    (0..grid.size.y).flat_map(row).filter(|&at| used[grid.index(at)]).collect()
}

fn deviation(response: &Plane, indices: impl Iterator<Item = usize>) -> Vec3A {
    // Positive floats sort as their bits do, and faster so.
    let bits = |index: usize| -> (u32, u32, u32) {
        response.values[index].abs().to_array().map(f32::to_bits).into()
    };
    let (mut x, mut y, mut z): (Vec<u32>, Vec<u32>, Vec<u32>) = indices.map(bits).collect();
    let quiet = |values: &mut Vec<u32>| {
        let index = (values.len() as f32 * QUIET_SHARE) as usize;
        if values.is_empty() { 0.0 } else { f32::from_bits(*values.select_nth_unstable(index).1) }
    };
    Vec3A::new(quiet(&mut x), quiet(&mut y), quiet(&mut z)) / QUIET_DEVIATIONS
}
