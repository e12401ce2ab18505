//! The plane curves of gothic building, as polylines. Arches and loops run clockwise.

use glam::{DVec2, dvec2};

use crate::trig::{angle, direction};

/// A polyline from pairs of numbers.
pub fn points(pairs: &[(f64, f64)]) -> Vec<DVec2> {
    pairs.iter().map(|&pair| pair.into()).collect()
}

/// `steps + 1` points on a circle, between two angles.
pub fn arc(centre: DVec2, radius: f64, from: f64, to: f64, steps: usize) -> Vec<DVec2> {
    let at = |step| from + (to - from) * step as f64 / steps as f64;
    (0..=steps).map(|step| centre + direction(at(step)) * radius).collect()
}

/// A circle that starts and ends at its top.
pub fn circle(centre: DVec2, radius: f64, steps: usize) -> Vec<DVec2> {
    arc(centre, radius, 90.0, -270.0, steps)
}

/// The left half of a two-centred arch, from (-half, spring) up to (0, spring + rise).
pub fn haunch(half: f64, spring: f64, rise: f64, steps: usize) -> Vec<DVec2> {
    let radius = (half * half + rise * rise) / (2.0 * half);
    let centre = dvec2(radius - half, spring);
    arc(centre, radius, 180.0, angle(dvec2(-centre.x, rise)), steps)
}

/// A whole pointed arch, with `steps` segments a side.
pub fn arch(half: f64, spring: f64, rise: f64, steps: usize) -> Vec<DVec2> {
    mirrored(&haunch(half, spring, rise, steps))
}

/// A curve that ends on x = 0, continued by its mirror image.
pub fn mirrored(left: &[DVec2]) -> Vec<DVec2> {
    joined(&[left, &left.iter().rev().map(|p| dvec2(-p.x, p.y)).collect::<Vec<_>>()])
}

/// Curves end to end, without repeated points.
pub fn joined(curves: &[&[DVec2]]) -> Vec<DVec2> {
    let mut all = curves.concat();
    all.dedup_by(|a, b| a.distance(*b) < 1e-6);
    all
}

/// A vertical line with a point at every second metre, where its neighbours have theirs too.
pub fn vertical(x: f64, from: f64, to: f64) -> Vec<DVec2> {
    let (low, high) = (from.min(to), from.max(to));
    let levels = (0..10).map(|level| f64::from(level) * 2.0);
    let between = levels.filter(|&y| y > low + 0.3 && y < high - 0.3);
    let mut line: Vec<_> =
        [low].into_iter().chain(between).chain([high]).map(|y| dvec2(x, y)).collect();
    if from > to {
        line.reverse();
    }
    line
}

/// A loop of round lobes that meet in cusps and touch a circle from within; one is at the top.
pub fn foil(centre: DVec2, radius: f64, lobes: usize) -> Vec<DVec2> {
    let sector = direction(180.0 / lobes as f64);
    // Lobes a little larger than those that would just touch each other.
    let lobe = 1.08 * radius * sector.y / (1.0 + sector.y);
    let reach = radius - lobe;
    let across = reach * sector.y;
    let cusp = sector * (reach * sector.x + (lobe * lobe - across * across).sqrt());
    let sweep = angle(cusp - dvec2(reach, 0.0));
    let one = arc(dvec2(reach, 0.0), lobe, sweep, -sweep, 6);
    let mut all = Vec::new();
    for index in 0..lobes {
        let turn = direction(90.0 - 360.0 * index as f64 / lobes as f64);
        all.extend(one[..6].iter().map(|&point| centre + turn.rotate(point)));
    }
    all.push(all[0]);
    all
}

/// Whether a curve ends where it starts.
pub fn is_loop(curve: &[DVec2]) -> bool {
    curve[0].distance(curve[curve.len() - 1]) < 1e-6
}

/// The curve moved to its left, which is outward for an arch or a loop, with mitred corners.
pub fn offset(curve: &[DVec2], distance: f64) -> Vec<DVec2> {
    let last = curve.len() - 2;
    let normal = |segment: usize| (curve[segment + 1] - curve[segment]).normalize().perp();
    let (first, end) = if is_loop(curve) { (last, 0) } else { (0, last) };
    let moved = |(index, &point): (usize, &DVec2)| {
        let before = normal(index.checked_sub(1).unwrap_or(first));
        let after = normal(if index > last { end } else { index });
        point + (before + after) / (1.0 + before.dot(after)) * distance
    };
    curve.iter().enumerate().map(moved).collect()
}

/// The curve moved as a whole.
pub fn shifted(curve: &[DVec2], by: DVec2) -> Vec<DVec2> {
    curve.iter().map(|&point| point + by).collect()
}

/// The curve enlarged about the origin.
pub fn scaled(curve: &[DVec2], by: f64) -> Vec<DVec2> {
    curve.iter().map(|&point| point * by).collect()
}

/// How far a point is from a curve.
pub fn distance(curve: &[DVec2], point: DVec2) -> f64 {
    let to_segment = |ends: &[DVec2]| {
        let along = ends[1] - ends[0];
        let share = ((point - ends[0]).dot(along) / along.length_squared()).clamp(0.0, 1.0);
        point.distance(ends[0] + along * share)
    };
    curve.windows(2).map(to_segment).fold(f64::INFINITY, f64::min)
}

/// A rectangle about the origin, as a loop.
pub fn rectangle(width: f64, height: f64) -> Vec<DVec2> {
    let (x, y) = (width / 2.0, height / 2.0);
    points(&[(-x, -y), (-x, y), (x, y), (x, -y), (-x, -y)])
}
