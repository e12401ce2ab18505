//! From a traced path to the few straight segments that a steady hand would draw.

use glam::Vec2;

/// A run of at least this many texels is ruled straight if it only wavers: if it stays within the
/// next two distances of a line, at most and on average, and does not bow by more than the last.
const SHORTEST_RULED: usize = 14;
const MOST_STRAY: f32 = 1.8;
const MEAN_STRAY: f32 = 0.42;
const MOST_BOW: f32 = 0.25;
/// How far a curve's segments may stray from it, in texels, where it is most in doubt.
const TOLERANCE: f32 = 0.4;
/// A ruled run whose ends differ by less than this along an axis is made square to that axis.
const SQUARE: f32 = 1.3;
/// Blur rounds a corner over about this many texels.
const CORNER: usize = 7;

/// A stretch of the path, as the segment that stands for it.
#[derive(Clone, Copy)]
struct Run {
    ends: [Vec2; 2],
    points: usize,
    is_ruled: bool,
}

/// The corners of a path whose points are `texel` apart. `doubt` runs from 0 for a clean line, which is
/// followed closely, to 1 for one in heavy grain, whose wavering is smoothed away.
pub(super) fn straightened(points: &[Vec2], texel: f32, doubt: f32) -> Vec<Vec2> {
    let mut path = Vec::from_iter(points.iter().map(|point| point / texel));
    for _ in 0..1 + (8.0 * doubt * doubt) as usize {
        let inner = path.array_windows().map(|[a, b, c]| (a + c + 2.0 * b) / 4.0);
        path = path.first().copied().into_iter().chain(inner).chain(path.last().copied()).collect();
    }
    let runs = runs(&path, doubt);

    let mut corners = vec![runs[0].ends[0]];
    let mut index = 0;
    while let (Some(run), Some(next)) = (runs.get(index), runs.get(index + 1)) {
        let rounding = runs[index + 1..].iter().take_while(|run| !run.is_ruled);
        let (skipped, length) =
            rounding.fold((0, 0), |(count, length), run| (count + 1, length + run.points - 1));
        let beyond = runs.get(index + 1 + skipped).filter(|_| run.is_ruled && length <= CORNER);
        match beyond.and_then(|beyond| crossing(run, beyond)) {
            Some(corner) => {
                corners.push(corner);
                index += skipped;
            }
            None if run.is_ruled == next.is_ruled => {
                corners.push(run.ends[1].midpoint(next.ends[0]))
            }
            None => corners.push(if run.is_ruled { run.ends[1] } else { next.ends[0] }),
        }
        index += 1;
    }
    corners.push(runs[runs.len() - 1].ends[1]);
    corners.iter().map(|corner| corner * texel).collect()
}

/// Splits a path as Douglas and Peucker do, until each piece can be ruled or is straight enough.
fn runs(path: &[Vec2], doubt: f32) -> Vec<Run> {
    let (mut pending, mut runs) = (vec![path], Vec::new());
    while let Some(path) = pending.pop() {
        let ends = [path[0], path[path.len() - 1]];
        if let Some(ends) = ruled(path, doubt) {
            runs.push(Run { ends, points: path.len(), is_ruled: true });
            continue;
        }
        let along = (ends[1] - ends[0]).normalize_or_zero();
        let stray = |index: usize| (path[index] - ends[0]).reject_from_normalized(along).length();
        match (1..path.len() - 1).max_by(|&a, &b| stray(a).total_cmp(&stray(b))) {
            Some(index) if stray(index) > TOLERANCE * (0.3 + 0.7 * doubt) => {
                pending.extend([&path[index..], &path[..=index]])
            }
            _ => runs.push(Run { ends, points: path.len(), is_ruled: false }),
        }
    }
    runs
}

/// The ends of the straight line that a path wavers about, if it does.
fn ruled(path: &[Vec2], doubt: f32) -> Option<[Vec2; 2]> {
    if path.len() < SHORTEST_RULED {
        return None;
    }
    let mean = |points: &[Vec2]| points.iter().sum::<Vec2>() / points.len() as f32;
    let (middle, (first, second)) = (mean(path), path.split_at(path.len() / 2));
    let chord = 2.0 * (mean(second) - mean(first));
    let along =
        Vec2::select(chord.abs().cmplt(Vec2::splat(SQUARE)), Vec2::ZERO, chord).try_normalize()?;
    let strays = || path.iter().map(|point| along.perp_dot(point - middle).abs());
    let bow = along.perp_dot(mean(&path[path.len() / 3..2 * path.len() / 3]) - middle).abs();
    let wavers = strays().all(|stray| stray <= MOST_STRAY)
        && strays().sum::<f32>() <= MEAN_STRAY * path.len() as f32;
    let foot = |point: Vec2| middle + (point - middle).project_onto_normalized(along);
    (wavers && bow <= MOST_BOW * (0.3 + 0.7 * doubt))
        .then(|| [foot(path[0]), foot(path[path.len() - 1])])
}

/// The corner that two runs would make, if they turn sharply and it is near.
fn crossing(first: &Run, second: &Run) -> Option<Vec2> {
    let [a, b] = [first, second].map(|run| (run.ends[1] - run.ends[0]).normalize_or_zero());
    let ahead = (second.ends[0] - first.ends[1]).perp_dot(b) / a.perp_dot(b);
    (a.perp_dot(b).abs() > 0.6 && ahead.abs() < CORNER as f32).then(|| first.ends[1] + ahead * a)
}
