//! Faces that occur twice. Exporters double them to show both sides, which our renderer does
//! anyway; left in, they fight for depth, shadow each other and make every edge a crease. Single-sided
//! faces that stand back to back are two sides of one sheet, and both stay.

use rustc_hash::FxHashMap;

use super::fans::{Corner, Points};
use super::{Fans, Soup};

/// Keeps the first of each set of triangles with the same points, in any order. Says if any went.
pub(super) fn remove(soup: &mut Soup, fans: &Fans) -> bool {
    let mut doubled = vec![false; soup.faces.len()];
    let copies = |run: &mut dyn Iterator<Item = &[Corner]>| {
        let (mut keys, mut copies) = (Vec::new(), Vec::new());
        for fan in run {
            keys.clear();
            for &corner in fan {
                let [point, b, c] = fans.points(corner, &soup.faces);
                if point < b.min(c) {
                    let face = &soup.faces[corner.face()];
                    let side = u32::from(soup.is_single_sided(face) && b < c);
                    keys.push((
                        [b.min(c), b.max(c), soup.layer(face.material), side],
                        corner.face(),
                    ));
                }
            }
            keys.sort_unstable();
            copies.extend(
                keys.windows(2).filter(|pair| pair[0].0 == pair[1].0).map(|pair| pair[1].1),
            );
        }
        copies
    };
    fans.in_runs(Points::Tangled, copies, |copies| {
        copies.into_iter().for_each(|face| doubled[face] = true)
    });
    mark_recut_quads(soup, fans, &mut doubled);
    if !doubled.contains(&true) {
        return false;
    }
    let mut verdicts = doubled.iter();
    soup.faces.retain(|_| verdicts.next() == Some(&false));
    true
}

/// A flat quad and its reversed copy are often cut along different diagonals. No two of the four
/// triangles are equal, but both pairs have the same four points.
fn mark_recut_quads(soup: &Soup, fans: &Fans, doubled: &mut [bool]) {
    let crossed_quad = |corners: [Corner; 2], agree: bool| {
        let [p, q, r] = fans.points(corners[0], &soup.faces);
        let [_, s, t] = fans.points(corners[1], &soup.faces);
        let across = if q == t { [r, s] } else { [q, t] };
        if !(agree && fans.are_joined(across[0], across[1], &soup.faces)) {
            return None;
        }
        let faces = corners.map(|corner| corner.face());
        let [a, b] = faces.map(|face| &soup.faces[face]);
        let (front, back) = (soup.area_vector(a), soup.area_vector(b));
        let layer = soup.layer(a.material);
        let flat =
            front.dot(back) > 0.9999 * (front.length_squared() * back.length_squared()).sqrt();
        let mut key = [p, q, r, if q == t { s } else { t }];
        key.sort_unstable();
        (flat && layer == soup.layer(b.material)).then_some((p, key, layer, faces))
    };
    let mut quads = FxHashMap::default();
    fans.shared_edges(Points::Tangled, &soup.faces, crossed_quad, |(end, key, layer, faces)| {
        // Both diagonals are met from their lower ends. One of those is the lowest of the four
        // points and so comes first; only that kind need be remembered.
        if end == key[0] {
            quads.insert((key, layer), faces.map(|face| face as u32));
        } else if let Some(other) = quads.remove(&(key, layer)) {
            let other = other.map(|face| face as usize);
            let apart = other.iter().all(|face| !faces.contains(face));
            let [own, known] = [faces[0], other[0]].map(|face| &soup.faces[face]);
            let back_to_back = (soup.is_single_sided(own) || soup.is_single_sided(known))
                && soup.area_vector(own).dot(soup.area_vector(known)) < 0.0;
            if apart && !back_to_back && !faces.iter().chain(&other).any(|&face| doubled[face]) {
                faces.max(other).into_iter().for_each(|face| doubled[face] = true);
            }
        }
    });
}
