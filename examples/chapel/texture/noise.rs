//! Value noise that tiles over the unit square.

use glam::{DVec2, FloatExt, dvec2};

/// A number within ±1 that depends on the keys alone.
pub fn random(keys: &[i64]) -> f64 {
    let stir = |seed, &key: &i64| fastrand::Rng::with_seed(seed ^ key as u64).u64(..);
    (keys.iter().fold(1, stir) >> 11) as f64 / (1u64 << 52) as f64 - 1.0
}

/// Smooth noise within ±1, with the given numbers of cells across and down.
pub fn noise(seed: i64, point: DVec2, [across, down]: [i64; 2]) -> f64 {
    let scaled = point * dvec2(across as f64, down as f64);
    let (cell, within) = (scaled.floor().as_i64vec2(), scaled - scaled.floor());
    let ease = within * within * (3.0 - 2.0 * within);
    let at = |x: i64, y: i64| {
        random(&[seed << 40
            | (cell.x + x).rem_euclid(across) << 20
            | (cell.y + y).rem_euclid(down)])
    };
    let [top, bottom] = [0, 1].map(|y| FloatExt::lerp(at(0, y), at(1, y), ease.x));
    FloatExt::lerp(top, bottom, ease.y)
}

/// Three octaves of noise.
pub fn mottle(seed: i64, point: DVec2, cells: i64) -> f64 {
    let octave = |scale: i64| noise(seed + scale, point, [cells * scale; 2]);
    0.5 * octave(1) + 0.3 * octave(2) + 0.2 * octave(4)
}
