//! How sure it is that each line is part of what a texture shows, and not a mark of its grain.
//!
//! A long or clean line speaks for itself. A short, faint one counts only if it joins others, as the
//! upright joint of a brick does, and its ends are then carried on to meet them.

use glam::Vec2;

use super::grain::Feature;
use super::plane::Grid;
use super::select::Line;
use super::tune;

/// A line that is drawn at the usual amount has an evidence of at least 1.
pub(super) struct Judged {
    pub line: Line,
    pub evidence: f32,
}

const NONE: u32 = u32::MAX;

/// The lines with an evidence of `least` or more, the surest first.
pub(super) fn judge(lines: Vec<Line>, grid: Grid, texels: usize, least: f32) -> Vec<Judged> {
    // The more texels there are, the more chances grain has to look like a line.
    let sure = tune("SURE", 50.0) * (texels as f32 / 65_536.0).powf(0.2).clamp(0.55, 1.15);
    let main = main_strength(&lines);
    let mut all = Vec::from_iter(lines.into_iter().map(|line| Judged { evidence: own_evidence(&line, main, sure), line }));
    all.sort_by(|a, b| b.evidence.total_cmp(&a.evidence));

    // Each end that meets another line supports its own by that one's evidence.
    let mut owners = vec![NONE; grid.len()];
    for (number, judged) in (0..).zip(&all).filter(|(_, it)| it.evidence >= tune("SUP", 0.2)) {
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
            all[other].evidence += tune("BACK", 0.7) * own[number].min(own[other]).min(1.0);
        }
    }
    for (number, ends) in meetings.iter().enumerate().filter(|&(number, _)| own[number] < 1.0) {
        let supports = ends.map(|end| end.map_or(0.0, |(other, _)| all[other].evidence.min(1.0)));
        let gain = 1.0 + tune("J1", 0.7) * (supports[0] + supports[1]) + tune("J2", 3.0) * supports[0] * supports[1];
        all[number].evidence *= gain;
    }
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
    let cleanness = (line.clarity / tune("CLEAN", 4.5)).powi(2).clamp(1.0, 4.0);
    let rank = (line.strength() / (tune("MAIN", 0.7) * main_strength.min(tune("MC", 0.55)))).min(1.0).powi(2).max(tune("RF", 0.25));
    let kind = match line.feature {
        Feature::Ridge if line.is_joint => tune("JB", 1.7),
        Feature::Ridge => 1.0,
        // What shows as a step only in a coarse level is soft, as the rim of a stain is.
        Feature::Step => line.texel.powf(-tune("SP", 0.7)),
    };
    line.score / sure_score * cleanness * rank * kind
}

/// Where another line lies just ahead of this one's last point.
fn meeting(line: &Line, grid: Grid, is_other: impl Fn(usize) -> bool) -> Option<Vec2> {
    let last = line.points.len() - 1;
    let (end, heading) = (line.points[last], (line.points[last] - line.points[last.saturating_sub(4)]).try_normalize()?);
    let reach = tune("JR", 4.0) * line.texel + 1.0;
    // Straight ahead is best, and a corner may lie a little to the side.
    [(0.0, 1.0), (0.7, 0.6), (-0.7, 0.6)].into_iter().find_map(|(turn, share)| {
        let way = Vec2::from_angle(turn).rotate(heading);
        let mut places = (0..(2.0 * reach * share) as i32).map(|step| end + way * step as f32 / 2.0);
        places.find(|&at| grid.contains(at) && is_other(grid.nearest(at)))
    })
}
