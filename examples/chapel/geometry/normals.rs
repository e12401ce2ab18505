//! Vertex normals: smooth over shafts and rolls, split on arrises.

use std::collections::BTreeMap;

use glam::DVec3;

use super::mesh::Face;

/// The cosine of 35°, the sharpest fold that is smoothed. The ink draws sharper ones as lines.
const SMOOTH: f64 = 0.819;

/// The unit normal at each corner of each face.
///
/// Corners that meet across gentle folds share the mean of their faces' normals. It is weighted
/// by area, so that a flat face stays flat where it runs into a roll.
pub fn corner_normals(faces: &[Face]) -> Vec<[DVec3; 4]> {
    let areas: Vec<DVec3> = faces.iter().map(Face::area).collect();
    let mut parents: Vec<usize> = (0..faces.len() * 4).collect();
    let mut edges = BTreeMap::new();
    for (index, face) in faces.iter().enumerate() {
        for from in 0..face.corners.len() {
            let to = (from + 1) % face.corners.len();
            let [a, b] = [from, to].map(|end| face.corners[end].millimetres().to_array());
            let ends = [index * 4 + from, index * 4 + to];
            edges.insert((face.surface, a, b), ends);
            if let Some(&[other_to, other_from]) = edges.get(&(face.surface, b, a))
                && areas[index].normalize().dot(areas[other_to / 4].normalize()) > SMOOTH
            {
                for (ours, theirs) in ends.into_iter().zip([other_from, other_to]) {
                    let ours = root(&parents, ours);
                    parents[ours] = root(&parents, theirs);
                }
            }
        }
    }
    let mut sums = vec![DVec3::ZERO; parents.len()];
    for corner in 0..parents.len() {
        sums[root(&parents, corner)] += areas[corner / 4];
    }
    let normal = |corner| sums[root(&parents, corner)].normalize();
    (0..faces.len()).map(|face| std::array::from_fn(|corner| normal(face * 4 + corner))).collect()
}

fn root(parents: &[usize], mut corner: usize) -> usize {
    while parents[corner] != corner {
        corner = parents[corner];
    }
    corner
}
