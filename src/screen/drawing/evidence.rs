//! How sure it is that each line is part of what a texture shows, and not a mark of its grain.
//!
//! A long or clean line speaks for itself. A short, faint one counts only if it joins others, as the
//! upright joint of a brick does, and its ends are then carried on to meet them.

use glam::Vec2;

use super::grain::Feature;
use super::plane::Grid;
use super::select::Line;

/// The score that makes a line sure by itself, in a texture of 256 by 256.
const SURE_SCORE: f32 = 40.0;
/// A line that is clearer than this counts for more, up to four times.
const CLEAN: f32 = 4.5;
/// A line counts for less below this share of the texture's main strength, which is capped at the second.
/// It counts for no less than the third.
const MINOR_SHARE: f32 = 0.55;
const MOST_MAIN_STRENGTH: f32 = 0.55;
const LEAST_RANK: f32 = 0.25;
/// A step's evidence falls as this power of its level's texel.
const SOFTNESS_POWER: f32 = 0.7;
/// An end meets a line within this many of its texels, if that has at least the second evidence.
const MEETING_REACH: f32 = 4.0;
const LEAST_SUPPORT: f32 = 0.2;
/// What a line gains for each that ends on it, for each of its own ends that meets one, and for both doing so.
const GAIN_FOR_BRANCH: f32 = 0.7;
const GAIN_FOR_END: f32 = 0.7;
const GAIN_FOR_BOTH_ENDS: f32 = 3.0;
/// A stray is shorter than this share of the texture's side, and less clear than the second.
const LONGEST_STRAY: f32 = 0.2;
const CLEAREST_STRAY: f32 = 7.0;
/// A line with fewer texels and less contrast than these is a stray however clear it is.
const LONGEST_SPECK: f32 = 12.0;
const BOLDEST_SPECK: f32 = 0.2;
/// Where strays are this long beside all other lines, their evidence is multiplied by the second.
const MOST_STRAYS: f32 = 0.8;
const STRAY_DISCOUNT: f32 = 0.3;

/// A line that is drawn at the usual amount has an evidence of at least 1.
pub(super) struct Judged {
    pub line: Line,
    pub evidence: f32,
    /// Whether it is short, faint and apart from any long line, as a crack or a scratch is.
    pub is_stray: bool,
}

const NONE: u32 = u32::MAX;

/// The lines with an evidence of `least` or more, the surest first.
pub(super) fn judge(lines: Vec<Line>, grid: Grid, texels: usize, least: f32) -> Vec<Judged> {
    // The more texels there are, the more chances grain has to look like a line.
    let sure = SURE_SCORE * (texels as f32 / 65_536.0).powf(0.2).clamp(0.55, 1.15);
    let main = main_strength(&lines);
    let mut all = Vec::from_iter(lines.into_iter().map(|line| Judged {
        evidence: own_evidence(&line, main, sure),
        line,
        is_stray: false,
    }));
    all.sort_by(|a, b| b.evidence.total_cmp(&a.evidence));

    // Each end that meets another line supports its own by that one's evidence.
    let mut owners = vec![NONE; grid.len()];
    for (number, judged) in (0..).zip(&all).filter(|(_, it)| it.evidence >= LEAST_SUPPORT) {
        grid.along(&judged.line.points, 0.0, |index, _| owners[index] = owners[index].min(number));
    }
    let meetings = Vec::from_iter((0..).zip(&mut all).map(|(number, Judged { line, .. })| {
        [0, 1].map(|_| {
            line.points.reverse();
            let at = meeting(line, grid, |index| ![NONE, number].contains(&owners[index]))?;
            (!line.is_outline && !line.is_dot).then(|| (owners[grid.nearest(at)] as usize, at))
        })
    }));
    let own = Vec::from_iter(all.iter().map(|it| it.evidence));
    for (number, ends) in meetings.iter().enumerate() {
        for &(other, _) in ends.iter().flatten() {
            all[other].evidence += GAIN_FOR_BRANCH * own[number].min(own[other]).min(1.0);
        }
    }
    for (number, ends) in meetings.iter().enumerate().filter(|&(number, _)| own[number] < 1.0) {
        let supports = ends.map(|end| end.map_or(0.0, |(other, _)| all[other].evidence.min(1.0)));
        let gain = 1.0
            + GAIN_FOR_END * (supports[0] + supports[1])
            + GAIN_FOR_BOTH_ENDS * supports[0] * supports[1];
        all[number].evidence *= gain;
    }
    mark_strays(&mut all, &meetings, grid);
    for (number, ends) in meetings.into_iter().enumerate() {
        for end in ends {
            let at = end.filter(|&(other, _)| all[other].evidence >= 1.0).map(|(_, at)| at);
            all[number].line.points.reverse();
            all[number].line.points.extend(at);
        }
    }
    all.retain(|it| it.evidence >= least);
    all
}

/// A texture that shows little but strays is cracked or scratched all over, and they are its grain.
fn mark_strays(all: &mut [Judged], meetings: &[[Option<(usize, Vec2)>; 2]], grid: Grid) {
    let is_long =
        |line: &Line| line.is_joint || line.length() > LONGEST_STRAY * (grid.len() as f32).sqrt();
    for (number, ends) in meetings.iter().enumerate() {
        let is_anchored = ends.iter().flatten().any(|&(other, _)| is_long(&all[other].line));
        let Judged { line, is_stray, .. } = &mut all[number];
        let is_speck =
            line.length() < LONGEST_SPECK && line.contrast.abs() < BOLDEST_SPECK && !line.is_dot;
        *is_stray = !is_anchored && !is_long(line) && (line.clarity < CLEAREST_STRAY || is_speck);
    }
    let length = |is_stray: bool| {
        all.iter()
            .filter(|it| it.evidence >= 1.0 && it.is_stray == is_stray)
            .map(|it| it.line.length())
            .sum::<f32>()
    };
    if length(true) > MOST_STRAYS * length(false) {
        all.iter_mut()
            .filter(|it| it.is_stray || it.line.is_dot)
            .for_each(|it| it.evidence *= STRAY_DISCOUNT);
    }
}

/// The strength that half the texture's score lies above.
fn main_strength(lines: &[Line]) -> f32 {
    let mut lines = Vec::from_iter(lines.iter().filter(|line| !line.is_outline));
    lines.sort_by(|a, b| a.strength().total_cmp(&b.strength()));
    let mut rest = lines.iter().map(|line| line.score).sum::<f32>() / 2.0;
    let middle = lines.into_iter().find(|line| {
        rest -= line.score;
        rest <= 0.0
    });
    middle.map_or(1.0, Line::strength)
}

fn own_evidence(line: &Line, main_strength: f32, sure_score: f32) -> f32 {
    if line.is_outline {
        return f32::MAX;
    }
    // A clean line may be short: a letter's stroke, a rivet or an eye.
    let cleanness = (line.clarity / CLEAN).powi(2).clamp(1.0, 4.0);
    let rank = (line.strength() / (MINOR_SHARE * main_strength.min(MOST_MAIN_STRENGTH)))
        .min(1.0)
        .powi(2)
        .max(LEAST_RANK);
    let kind = match line.feature {
        Feature::Ridge if line.is_joint => return line.score / sure_score,
        Feature::Ridge => 1.0,
        // What shows as a step only in a coarse level is soft, as the rim of a stain is.
        Feature::Step => line.texel.powf(-SOFTNESS_POWER),
    };
    line.score / sure_score * cleanness * rank * kind
}

/// Where another line lies just ahead of this one's last point.
fn meeting(line: &Line, grid: Grid, is_other: impl Fn(usize) -> bool) -> Option<Vec2> {
    let last = line.points.len() - 1;
    let (end, heading) = (
        line.points[last],
        (line.points[last] - line.points[last.saturating_sub(4)]).try_normalize()?,
    );
    let reach = MEETING_REACH * line.texel + 1.0;
    // Straight ahead is best, and a corner may lie a little to the side.
    [(0.0, 1.0), (0.7, 0.6), (-0.7, 0.6)].into_iter().find_map(|(turn, share)| {
        let way = Vec2::from_angle(turn).rotate(heading);
        let mut places =
            (0..(2.0 * reach * share) as i32).map(|step| end + way * step as f32 / 2.0);
        places.find(|&at| grid.contains(at) && is_other(grid.nearest(at)))
    })
}
