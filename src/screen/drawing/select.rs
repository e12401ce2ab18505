//! Choosing among the traces of all levels, so that each line of a texture is drawn once.

use glam::Vec2;

use super::grain::Feature;
use super::plane::Grid;

/// A line of a texture, on its finest grid.
#[derive(Clone, Debug)]
pub(super) struct Line {
    /// About one texel of its own level apart.
    pub points: Vec<Vec2>,
    pub feature: Feature,
    /// The size of a texel of the level that it was found in.
    pub texel: f32,
    /// Its mean response, in units of lightness. That of a ridge is negative if it is dark.
    pub contrast: f32,
    /// The same in standard deviations of the grain.
    pub clarity: f32,
    /// The sum of its steps' scores.
    pub score: f32,
    /// Whether it differs in hue more than in lightness, and so is no bevel or shadow of another line.
    pub is_colored: bool,
    /// Whether it is a ruled joint of masonry.
    pub is_joint: bool,
    /// Whether it is a stroke of a letter or a sign, whose weight is part of its shape.
    pub is_lettering: bool,
    /// Whether it is the outline of a cut-out.
    pub is_outline: bool,
    /// Whether it is a ring that stands for a spot.
    pub is_dot: bool,
}

/// A joint is one line and not its two edges, and a dark one outranks the highlight beside it. So the
/// contrast of a ridge counts this many times that of a step.
const DARK_RIDGE: f32 = 2.8;
const PALE_RIDGE: f32 = 2.0;
/// How far to either side of a ridge and of a step another trace is the same line, in its texels.
const RIDGE_GIRTH: f32 = 3.0;
const STEP_GIRTH: f32 = 2.0;
/// A trace of more points is a line of its own, and no rim of a spot or of a ridge's end.
const LONGEST_RIM: usize = 24;
/// A trace's priority grows as this power of its length, up to so many texels.
const LENGTH_POWER: f32 = 0.35;
const FULL_LENGTH: f32 = 64.0;
/// Lines are parallel within this cosine.
const PARALLEL: f32 = 0.7;
/// A line that differs in hue was painted on purpose, so its contrast counts this many times.
const COLORED: f32 = 2.5;
/// A trace's priority falls as this power of its level's texel.
const COARSENESS_POWER: f32 = 0.45;
/// A coarse ridge of fewer points than this is more likely a shape, and a fine one of fewer than the second a corner.
const SHAPE_LENGTH: f32 = 20.0;
const CORNER_LENGTH: f32 = 11.0;
/// How far aside a trace looks for another, as a share of its girth.
const REACH: f32 = 0.6;
/// The longest gap, in points, that a line is drawn through.
const LONGEST_BRIDGE: usize = 16;
/// Within this many girths of a line, a trace with less than the second share of its strength is not drawn.
const HALO_GIRTHS: f32 = 2.4;
const HALO_STRENGTH: f32 = 0.5;

impl Line {
    /// A line with no points, in the finest level.
    pub fn of(feature: Feature) -> Self {
        Self {
            points: Vec::new(),
            feature,
            texel: 1.0,
            contrast: 0.0,
            clarity: 0.0,
            score: 0.0,
            is_colored: false,
            is_joint: false,
            is_lettering: false,
            is_outline: false,
            is_dot: false,
        }
    }

    pub fn length(&self) -> f32 {
        self.points.len() as f32 * self.texel
    }

    pub fn heading(&self, index: usize) -> Vec2 {
        let last = self.points.len() - 1;
        (self.points[(index + 1).min(last)] - self.points[index.saturating_sub(1)])
            .normalize_or_zero()
    }

    /// Its contrast as the eye weighs it.
    pub fn strength(&self) -> f32 {
        let colored = if self.is_colored { COLORED } else { 1.0 };
        colored
            * self.contrast.abs()
            * match self.feature {
                Feature::Step => 1.0,
                Feature::Ridge if self.contrast < 0.0 => DARK_RIDGE,
                Feature::Ridge => PALE_RIDGE,
            }
    }

    /// Of two traces of one line the longer is the better, and then the finer, which is placed best.
    fn priority(&self) -> f32 {
        // A short, wide ridge is more likely a shape, and a very short one a corner. Edges draw those better.
        let shortest = match self.feature {
            Feature::Ridge if self.is_dot || self.is_joint => 1.0,
            Feature::Ridge if self.texel > 1.0 => SHAPE_LENGTH,
            Feature::Ridge if !self.is_lettering => CORNER_LENGTH,
            _ => 1.0,
        };
        let shape = (self.points.len() as f32 / shortest).clamp(0.3, 1.0).powi(2);
        let length =
            if self.is_dot || self.is_joint { FULL_LENGTH } else { self.length().min(FULL_LENGTH) };
        shape * self.strength() * length.powf(LENGTH_POWER) * self.texel.powf(-COARSENESS_POWER)
    }

    fn girth(&self) -> f32 {
        self.texel * if self.feature == Feature::Ridge { RIDGE_GIRTH } else { STEP_GIRTH }
    }
}

/// What a chosen line says about a texel near it.
#[derive(Clone, Copy, Default)]
struct Claim {
    /// Zero at the end of a ridge, where a trace in any direction is only that end's rim.
    heading: Vec2,
    /// A trace that is weaker than this is not drawn here.
    strength: f32,
}

/// The stretches of the lines that no better one runs beside.
pub(super) fn distinct(mut lines: Vec<Line>, grid: Grid) -> Vec<Line> {
    lines.sort_by(|a, b| b.priority().total_cmp(&a.priority()));
    // Two for each texel, for lines that run more across and more down, so that both count at a crossing.
    let mut claims = vec![[Claim::default(); 2]; grid.len()];
    let mut chosen = Vec::new();
    for line in lines {
        let mut is_free = Vec::from_iter((0..line.points.len()).map(|index| {
            let heading = line.heading(index);
            let forbids = |claim: &Claim| {
                let is_rim = claim.heading == Vec2::ZERO
                    && line.points.len() < LONGEST_RIM
                    && (line.feature == Feature::Step || claim.strength == f32::MAX);
                let is_weaker = line.strength() < claim.strength
                    && (claim.strength == f32::MAX || !line.is_colored);
                is_weaker && (is_rim || heading.dot(claim.heading).abs() > PARALLEL)
            };
            // A coarse trace is placed less exactly, and a ridge may lie between two edges that are drawn.
            let aside = REACH * line.girth() * heading.perp();
            let places =
                [-aside, Vec2::ZERO, aside].map(|aside| grid.nearest(line.points[index] + aside));
            line.is_outline || !places.iter().any(|&place| claims[place].iter().any(forbids))
        }));
        let is_mostly_drawn = 2 * is_free.iter().filter(|&&free| free).count() < is_free.len();
        if !is_mostly_drawn {
            bridge(&mut is_free);
        }
        // What is left of a line that is mostly drawn already must be long to be more than a stray end.
        let shortest = if is_mostly_drawn { 12 } else { 4 };
        let mut rest = &line.points[..];
        for run in is_free.chunk_by(|a, b| a == b) {
            let points = rest.split_off(..run.len()).unwrap_or_default();
            if run[0] && run.len() >= shortest {
                let score = line.score * run.len() as f32 / is_free.len() as f32;
                claim(
                    &mut claims,
                    grid,
                    chosen.push_mut(Line { points: points.to_vec(), score, ..line }),
                );
            }
        }
    }
    chosen
}

/// Frees each short stretch between two free ones, so that a line is not broken where it grazes another.
fn bridge(is_free: &mut [bool]) {
    let mut runs = Vec::from_iter(is_free.chunk_by_mut(|a, b| a == b));
    for index in 1..runs.len().saturating_sub(1) {
        if runs[index].len() <= runs[index - 1].len().min(runs[index + 1].len()).min(LONGEST_BRIDGE)
        {
            runs[index].fill(true);
        }
    }
}

fn claim(claims: &mut [[Claim; 2]], grid: Grid, line: &Line) {
    let mut claim = |index: usize, slot: usize, new: Claim| {
        if new.strength > claims[index][slot].strength {
            claims[index][slot] = new;
        }
    };
    // Farther out lie its bevel and its shadow, which are much weaker than it.
    let halo = line.strength().min(1.0) * HALO_STRENGTH;
    let zones = [(line.girth(), f32::MAX), (HALO_GIRTHS * line.girth(), halo)];
    for (width, strength) in zones.into_iter().filter(|_| !line.is_dot) {
        grid.along(&line.points, width, |index, heading| {
            claim(
                index,
                usize::from(heading.x.abs() < heading.y.abs()),
                Claim { heading, strength },
            );
        });
    }
    if line.is_dot {
        let rim = Claim { heading: Vec2::ZERO, strength: f32::MAX };
        grid.along(&line.points, 2.0 * line.texel, |index, _| {
            (0..2).for_each(|slot| claim(index, slot, rim))
        });
    } else if line.feature == Feature::Ridge {
        for (index, way) in [(0, -1.0), (line.points.len() - 1, 1.0)] {
            let cap = [0.0, way * line.girth()]
                .map(|reach| line.points[index] + reach * line.heading(index));
            let rim = Claim { heading: Vec2::ZERO, strength: line.strength() };
            grid.along(&cap, line.girth(), |index, _| {
                (0..2).for_each(|slot| claim(index, slot, rim))
            });
        }
    }
}
