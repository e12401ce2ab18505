//! The joints of bricks, tiles and planks, which may be too faint in their grain to be traced.
//!
//! They run along the texture's axes. The mean of a whole row lifts a bed joint out of the grain, and the
//! mean from one bed joint to the next does the same for the upright joints between them.

use glam::{IVec2, Vec2};

use super::grain::Feature;
use super::plane::{Grid, Plane};
use super::select::Line;

/// A row's mean is in doubt by as much as the means of its stretches vary: those of this many texels, or
/// its thirds if they vary more, as they do in long streaks.
const STRETCH: usize = 16;
/// Upright joints are sought in courses of at least this many texels.
const LOWEST_COURSE: usize = 6;
/// The least contrast of a bed joint: in lightness, beside the grain, beside the doubt of its row's mean,
/// and beside the texture's other bed joints.
const LEAST_CONTRAST: f32 = 0.02;
const OVER_GRAIN: f32 = 0.55;
const OVER_DOUBT: f32 = 4.5;
const OVER_OTHERS: f32 = 0.5;
/// A bed joint varies by at most this many times the grain, besides a share of its own contrast.
const MOST_SPREAD: f32 = 1.6;
/// Its contrast is at most this many times its height above its nearer side.
const OVER_RELIEF: f32 = 1.6;
/// Joints are more often dark, so dark rows count this many times as much as pale ones.
const DARK_BIAS: f32 = 1.2;
/// Unevenly spaced rows are the streaks of brushed metal if those of the other sign have this share of
/// their contrast, the grain has less than the second, and there are so many.
const STREAK_CONTRAST: f32 = 0.75;
const STREAK_GRAIN: f32 = 0.2;
const FEW_STREAKS: usize = 12;
/// A joint shows where its mean keeps this share of its contrast. That mean reaches the second number of
/// texels each way where the contrast equals the grain.
const SHOWING_SHARE: f32 = 0.3;
const SHOWING_REACH: f32 = 20.0;
/// It must show along this share of its row.
const LEAST_LENGTH: f32 = 0.7;
/// The least contrast of an upright joint, beside the grain of its course and beside the bed joints.
const UPRIGHT_OVER_GRAIN: f32 = 2.2;
const UPRIGHT_OVER_BEDS: f32 = 0.45;
/// The shortest brick, as a share of its height.
const SHORTEST_BRICK: f32 = 0.8;
/// The joints along one axis need this share of the contrast of those along the other.
const SECOND_AXIS: f32 = 0.7;
/// More rows and columns than this, which are all fainter than the second, are a weave.
const WEAVE_THREADS: usize = 30;
const WEAVE_CONTRAST: f32 = 0.07;
/// A joint's score, which makes it sure, and what each of its points adds.
const SCORE: f32 = 70.0;
const SCORE_PER_POINT: f32 = 1.5;
/// A ruled joint's contrast counts this many times, so that it outranks a wavering trace of itself.
const RULED: f32 = 1.6;

/// The joints of one level of the pyramid, whose beds run along one axis.
#[derive(Default)]
pub(super) struct Masonry {
    /// How many bed joints there are.
    pub beds: usize,
    /// Their mean contrast, whether they are dark or pale.
    pub contrast: f32,
    /// Whether they are as likely to be streaks, which only the finest level can tell.
    pub is_streaked: bool,
    pub lines: Vec<Line>,
}

/// The lightness of a plane, with rows along the beds. An unused texel has none.
struct Rows<'a> {
    plane: &'a Plane,
    used: &'a [bool],
    along: IVec2,
}

struct Beds {
    /// All dark or all pale.
    rows: Vec<Bed>,
    /// The standard deviation of the response where there is no joint.
    grain: f32,
    is_streaked: bool,
}

struct Bed {
    row: usize,
    /// Negative for a dark one.
    contrast: f32,
}

impl Masonry {
    /// `responses` has those of `plane` to ridges that run along the unit step `along`, and square to it.
    /// A bed joint must also pass `is_line`.
    pub fn find(
        plane: &Plane,
        responses: [&Plane; 2],
        used: &[bool],
        along: IVec2,
        is_line: impl Fn(&Line) -> bool,
    ) -> Self {
        let [lightness, level, upright] =
            [plane, responses[0], responses[1]].map(|plane| Rows { plane, used, along });
        let (Beds { rows: mut beds, grain, is_streaked }, mut lines) =
            (level.beds(&lightness), Vec::new());
        beds.retain(|bed| {
            let own = Vec::from_iter(level.bed_lines(bed, grain).into_iter().filter(&is_line));
            let drawn: usize = own.iter().map(|line| line.points.len()).sum();
            let is_whole = drawn as f32 >= LEAST_LENGTH * level.row(bed.row).len() as f32;
            lines.extend(own.into_iter().filter(|_| is_whole));
            is_whole
        });
        let height = level.size()[1];
        let again = beds
            .first()
            .filter(|_| level.grid().repeats)
            .map(|first| Bed { row: first.row + height, ..*first });
        for (above, below) in beds.iter().zip(beds.iter().skip(1).chain(&again)) {
            lines.extend(upright.upright_lines(above, below));
        }
        let contrast = mean(&Vec::from_iter(beds.iter().map(|bed| bed.contrast.abs())));
        Self { beds: beds.len(), contrast, is_streaked, lines }
    }

    /// The lines of the best that was found along each axis.
    pub fn joints(both: [Self; 2]) -> Vec<Line> {
        let most = both[0].contrast.max(both[1].contrast);
        let is_weave = both[0].beds + both[1].beds > WEAVE_THREADS
            && both.iter().all(|it| it.beds > 2)
            && most < WEAVE_CONTRAST;
        // The upright joints of bricks line up too, but in every other course, and so with half the contrast.
        let kept = both.into_iter().filter(|it| !is_weave && it.contrast >= SECOND_AXIS * most);
        kept.flat_map(|it| it.lines).collect()
    }

    /// A finer level places joints better, so a coarser one must find plainly more. One joint is no wall.
    pub fn outdoes(&self, finer: &Self) -> bool {
        3 * self.beds > 4 * finer.beds.max(1) && !finer.is_streaked
    }
}

impl Rows<'_> {
    fn grid(&self) -> Grid {
        self.plane.grid
    }

    /// The length of a row, and how many there are.
    fn size(&self) -> [usize; 2] {
        [self.along, 1 - self.along].map(|axis| self.grid().size.dot(axis) as usize)
    }

    fn place(&self, column: usize, row: usize) -> IVec2 {
        self.along * column as i32 + (1 - self.along) * row as i32
    }

    fn at(&self, column: usize, row: usize) -> Option<f32> {
        let index = self.grid().index(self.place(column, row));
        self.used[index].then(|| self.plane.values[index].x)
    }

    fn row(&self, row: usize) -> Vec<f32> {
        (0..self.size()[0]).filter_map(|column| self.at(column, row)).collect()
    }

    /// Of a response to ridges, the rows that are joints.
    fn beds(&self, lightness: &Rows) -> Beds {
        let height = self.size()[1];
        let (mut means, mut stretches, mut texels) =
            (Vec::new(), [Vec::new(), Vec::new()], Vec::new());
        for row in (0..height).map(|row| self.row(row)) {
            let whole = *means.push_mut(if row.len() >= 2 * STRETCH { mean(&row) } else { 0.0 });
            for (length, offsets) in
                [STRETCH, (row.len() / 3).max(STRETCH)].into_iter().zip(&mut stretches)
            {
                // With Bessel's correction, since the stretches of a short row lie close to their own mean.
                let scale = ((length * row.len()) as f32
                    / row.len().saturating_sub(length).max(length) as f32)
                    .sqrt();
                offsets.extend(
                    row.chunks_exact(length).map(|stretch| scale * (mean(stretch) - whole)),
                );
            }
            texels.extend(row.iter().step_by(STRETCH).map(|texel| texel - whole));
        }
        let (doubt, grain) =
            (stretches.map(deviation).into_iter().fold(0.0, f32::max), deviation(texels));

        let find = |sign: f32| {
            let bed = |row: usize| {
                // Each joint has a flank of the other sign on either side.
                let near = |step: i32| means[self.grid().fold(row as i32 + step, height as i32)];
                let (own, least) = (sign * means[row], (OVER_GRAIN * grain).max(LEAST_CONTRAST));
                if own < least
                    || (-3..=3).any(|step| {
                        step != 0 && sign * near(step) > own - f32::from(step < 0) * 1e-6
                    })
                {
                    return None;
                }
                let mut texels = self.row(row);
                let sure = OVER_DOUBT * doubt / (texels.len() as f32).sqrt();
                // A row of rivets has a high mean too, but it is uneven.
                let spread = (texels.iter().map(|it| (it - means[row]).powi(2)).sum::<f32>()
                    / texels.len() as f32)
                    .sqrt();
                // The shoulder of a step has a response too, but is not above both its sides.
                let level = |step: i32| {
                    sign * mean(&lightness.row(self.grid().fold(row as i32 + step, height as i32)))
                };
                let relief = level(0) - level(-2).min(level(-3)).max(level(2).min(level(3)));
                let contrast = own.min(1.2 * sign * median(&mut texels)).min(OVER_RELIEF * relief);
                (contrast > sure.max(least) && spread < MOST_SPREAD * grain + 0.6 * own)
                    .then_some(Bed { row, contrast: sign * contrast })
            };
            let mut beds = Vec::from_iter((0..height).filter_map(bed));
            let weighted = beds.iter().map(|bed| bed.contrast.powi(2)).sum::<f32>()
                / beds.iter().map(|bed| bed.contrast.abs()).sum::<f32>();
            beds.retain(|bed| bed.contrast.abs() > OVER_OTHERS * weighted);
            (beds, weighted.max(0.0))
        };
        let [dark, pale] = [-1.0, 1.0].map(find);
        let [(beds, contrast), (_, other_contrast)] =
            if DARK_BIAS * dark.1 >= pale.1 { [dark, pale] } else { [pale, dark] };
        // Streaks are as often pale as dark, where a joint's opposite is only its own fainter flank.
        let is_streaked = other_contrast > STREAK_CONTRAST * contrast
            && grain < STREAK_GRAIN * contrast
            && is_uneven(&beds);
        // The two sides of any shape are most of a short row's length.
        let is_chance = self.size()[0] < 3 * STRETCH && beds.len() < 3;
        Beds { rows: if is_chance { Vec::new() } else { beds }, grain, is_streaked }
    }

    /// A bed joint, but for where something else covers it.
    fn bed_lines(&self, bed: &Bed, grain: f32) -> Vec<Line> {
        let length = self.size()[0] as i32;
        let reach = (SHOWING_REACH * (grain / bed.contrast).powi(2)).clamp(1.0, 24.0) as i32;
        let shows = |column: i32| {
            let near = (column - reach..=column + reach)
                .filter_map(|at| self.at(self.grid().fold(at, length), bed.row));
            self.at(column as usize, bed.row).is_some()
                && mean(&Vec::from_iter(near)) / bed.contrast > SHOWING_SHARE
        };
        // One texel more closes a joint that goes all the way round.
        let columns = Vec::from_iter(0..length + i32::from(self.grid().repeats));
        let runs = columns.split(|&column| !shows(column)).filter(|run| run.len() >= STRETCH);
        runs.map(|run| {
            joint(run.iter().map(|&column| self.place(column as usize, bed.row)), bed.contrast)
        })
        .collect()
    }

    /// The joints across one course. The clearest are taken first, and leave room for a brick between them.
    fn upright_lines(&self, above: &Bed, below: &Bed) -> Vec<Line> {
        let (length, height) = (self.size()[0], below.row - above.row);
        if height < LOWEST_COURSE {
            return Vec::new();
        }
        let contrast = above.contrast.midpoint(below.contrast);
        let share = |column: usize| {
            let texels = (above.row + 2..below.row - 1).map(|row| self.at(column, row));
            let mut shares = Vec::from_iter(texels.map(|texel| texel.unwrap_or(0.0) / contrast));
            mean(&shares).min(1.3 * median(&mut shares))
        };
        let shares = Vec::from_iter((0..length).map(share));
        let least = (UPRIGHT_OVER_GRAIN * deviation(shares.clone())).max(UPRIGHT_OVER_BEDS);
        let mut columns = Vec::from_iter((0..length).filter(|&column| shares[column] > least));
        columns.sort_by(|&a, &b| shares[b].total_cmp(&shares[a]));
        let mut chosen: Vec<usize> = Vec::new();
        for column in columns {
            let apart =
                |&other: &usize| column.abs_diff(other).min(length - column.abs_diff(other));
            if chosen.iter().all(|other| apart(other) as f32 > SHORTEST_BRICK * height as f32) {
                chosen.push(column);
            }
        }
        let line = |column: usize| {
            joint((above.row..=below.row).map(|row| self.place(column, row)), contrast)
        };
        chosen.into_iter().map(line).collect()
    }
}

/// Whether there are many, of which the wider gaps are far wider than the narrower ones.
fn is_uneven(beds: &[Bed]) -> bool {
    let mut gaps = Vec::from_iter(beds.windows(2).map(|pair| pair[1].row - pair[0].row));
    gaps.sort_unstable();
    gaps.len() >= FEW_STREAKS && 2 * gaps[gaps.len() * 3 / 4] > 3 * gaps[gaps.len() / 4]
}

fn joint(places: impl Iterator<Item = IVec2>, contrast: f32) -> Line {
    let points: Vec<Vec2> = places.map(|place| place.as_vec2()).collect();
    let score = SCORE + SCORE_PER_POINT * points.len() as f32;
    Line {
        points,
        contrast: RULED * contrast,
        clarity: 4.0,
        score,
        is_joint: true,
        ..Line::of(Feature::Ridge)
    }
}

fn mean(values: &[f32]) -> f32 {
    values.iter().sum::<f32>() / values.len().max(1) as f32
}

fn median(values: &mut [f32]) -> f32 {
    if values.is_empty() {
        0.0
    } else {
        *values.select_nth_unstable_by(values.len() / 2, f32::total_cmp).1
    }
}

/// The standard deviation about 0 of the bulk of some values, whatever a few of them are.
fn deviation(mut values: Vec<f32>) -> f32 {
    values.iter_mut().for_each(|value| *value = value.abs());
    1.483 * median(&mut values)
}
