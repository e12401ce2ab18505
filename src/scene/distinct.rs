//! Which of many vertices are at the same place.
//!
//! They are sorted by hash, on all cores, because a hash table of this size misses the cache at
//! every step.

use std::hash::BuildHasher;

use glam::Vec3;
use rayon::prelude::*;
use rustc_hash::FxBuildHasher;

/// A position as a key. Adding zero turns -0 into 0.
pub(crate) fn bits(position: Vec3) -> [u32; 3] {
    let Vec3 { x, y, z } = position + Vec3::ZERO;
    [x.to_bits(), y.to_bits(), z.to_bits()]
}

/// For each item the number of its key, counted in the order that keys first occur; and how many
/// distinct keys there are.
pub(crate) fn numbers<T: Sync>(
    items: &[T],
    key: impl Fn(&T) -> [u32; 3] + Sync,
) -> (Vec<u32>, usize) {
    let entry = |(index, item): (usize, &T)| FxBuildHasher.hash_one(key(item)) << 32 | index as u64;
    let mut entries: Vec<u64> = items.par_iter().enumerate().map(entry).collect();
    entries.par_sort_unstable();

    // At first, the earliest item with the key of each.
    let mut numbers: Vec<u32> = (0..items.len() as u32).collect();
    let key = |entry: &u64| key(&items[*entry as u32 as usize]);
    for alike in entries.chunk_by_mut(|a, b| a >> 32 == b >> 32).filter(|alike| alike.len() > 1) {
        alike.sort_by_key(key);
        for equal in alike.chunk_by(|a, b| key(a) == key(b)) {
            equal.iter().for_each(|&entry| numbers[entry as u32 as usize] = equal[0] as u32);
        }
    }
    let mut count = 0;
    for index in 0..numbers.len() {
        let earliest = numbers[index] as usize;
        numbers[index] = if earliest == index { count } else { numbers[earliest] };
        count += u32::from(earliest == index);
    }
    (numbers, count as usize)
}
