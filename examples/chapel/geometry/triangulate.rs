//! Triangles for a simple polygon.
//!
//! Earcut drops points along straight edges and leaves slivers. Neighbouring walls need those
//! points, and per-vertex light needs plump triangles, so this clips ears and then flips edges.

use glam::DVec2;

const EPSILON: f64 = 1e-9;

/// The constrained Delaunay triangles of an anticlockwise outline.
pub fn triangulate(outline: &[DVec2]) -> Vec<[usize; 3]> {
    let mut ring: Vec<usize> = (0..outline.len()).collect();
    let mut triangles = Vec::new();
    while ring.len() >= 3 {
        let ear = |at: usize| [ring.len() - 1, 0, 1].map(|step| ring[(at + step) % ring.len()]);
        let tip = (0..ring.len())
            .find(|&at| is_ear(outline, &ring, ear(at)))
            .expect("an outline is anticlockwise and does not cross itself");
        triangles.push(ear(tip));
        ring.remove(tip);
    }
    while flip_edges(outline, &mut triangles) {}
    triangles
}

fn turn(a: DVec2, b: DVec2, c: DVec2) -> f64 {
    (b - a).perp_dot(c - a)
}

fn is_ear(outline: &[DVec2], ring: &[usize], ear: [usize; 3]) -> bool {
    let [a, b, c] = ear.map(|index| outline[index]);
    let covers = |p| [(a, b), (b, c), (c, a)].iter().all(|&(s, t)| turn(s, t, p) > -EPSILON);
    turn(a, b, c) > EPSILON && ring.iter().all(|at| ear.contains(at) || !covers(outline[*at]))
}

/// Flips each edge whose far corner is inside the near triangle's circle. Tells if any was.
fn flip_edges(outline: &[DVec2], triangles: &mut [[usize; 3]]) -> bool {
    let from = |triangle: [usize; 3], side: usize| [0, 1, 2].map(|i| triangle[(side + i) % 3]);
    let mut flipped = false;
    for near in 0..triangles.len() {
        for far in 0..near {
            for sides in 0..9 {
                let [a, b, c] = from(triangles[near], sides / 3);
                let [far_b, far_a, d] = from(triangles[far], sides % 3);
                if (a, b) == (far_a, far_b) && in_circle([a, b, c, d].map(|i| outline[i])) {
                    (triangles[near], triangles[far]) = ([c, a, d], [d, b, c]);
                    flipped = true;
                }
            }
        }
    }
    flipped
}

fn in_circle([a, b, c, point]: [DVec2; 4]) -> bool {
    let [a, b, c] = [a, b, c].map(|p| (p - point).extend(p.distance_squared(point)));
    a.dot(b.cross(c)) > EPSILON
}
