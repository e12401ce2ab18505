//! Coordinates on a curved patch, whose gradients follow its field of directions.
//!
//! Strokes are the lines of equal v. A screen's mip levels keep them the same distance apart however
//! steep v is, so v need only have the right direction. That spares the forks of Knöppel and
//! colleagues' stripe patterns, and leaves a least-squares problem.

use glam::{Mat3, Vec2, Vec3};
use nalgebra_sparse::na::{DMatrix, DVector};

use super::coarse::{CoarseMesh, Patch, Triangle};
use super::loops::{Jumps, Loops};
use super::sparse::System;
use crate::prepare::curvature::outer;

/// How much more the direction of a gradient counts than its length, for u and for v.
const STRICTNESS: [f32; 2] = [1.5, 3.0];
/// Gradients are smoothed, and raised toward this length, in so many rounds.
const FLATTEST: f32 = 0.6;
const RELAXING_ROUNDS: usize = 8;
/// How far a node's value reaches, in radii of its cell.
const REACH: f32 = 1.8;

/// The coordinates of each face's corners in the scene's units, of which `size` make 1 in unit space.
/// `field` is the direction of v at each node.
pub(super) fn coords(
    patch: &Patch,
    mesh: &CoarseMesh,
    field: &[Vec3],
    size: f32,
) -> Option<Vec<[Vec2; 3]>> {
    let arrows = |triangle: &Triangle| {
        triangle.nodes.map(|node| field[node].reject_from_normalized(triangle.normal))
    };
    let is_pole = |triangle: &Triangle| {
        let [a, b, c] = arrows(triangle);
        let turns =
            Vec3::from([a.cross(b), b.cross(c), c.cross(a)].map(|turn| turn.dot(triangle.normal)));
        (turns.min_element() > 0.0 || turns.max_element() < 0.0)
            && a.dot(b).min(b.dot(c)).min(c.dot(a)) < 0.0
    };
    let poles = Vec::from_iter(mesh.triangles.iter().map(is_pole));
    // Strokes may ring a pole, so that u winds round it, but they never fan out of one.
    let loops = [Loops::new(mesh, &poles), Loops::new(mesh, &vec![false; poles.len()])];
    let aims = |turn: fn(Vec3, Vec3) -> Vec3| {
        let aim = |(triangle, &is_pole): (&Triangle, &bool)| {
            let outward = triangle.nodes.iter().map(|&node| mesh.nodes[node].normal).sum::<Vec3>();
            let mean = arrows(triangle).iter().sum::<Vec3>() / 3.0;
            if is_pole {
                Vec3::ZERO
            } else {
                turn(mean, triangle.normal * triangle.normal.dot(outward).signum())
            }
        };
        Vec::from_iter(mesh.triangles.iter().zip(&poles).map(aim))
    };
    let u = Coordinate::fit(mesh, &loops[0], &aims(Vec3::cross), STRICTNESS[0], size)?;
    let v = Coordinate::fit(mesh, &loops[1], &aims(|aim, _| aim), STRICTNESS[1], size)?;

    let [us, vs] = [&u, &v].map(|coordinate| coordinate.at_wedges(patch, mesh, &poles));
    let corners = |wedges: &[u32; 3]| {
        let first = mesh.node_of[wedges[0] as usize] as usize;
        wedges.map(|wedge| {
            let (node, own) = (
                mesh.node_of[wedge as usize] as usize,
                Vec2::new(us[wedge as usize], vs[wedge as usize]),
            );
            size * if node == first {
                own
            } else {
                own + Vec2::new(u.jumps.between(first, node), v.jumps.between(first, node))
            }
        })
    };
    us.iter()
        .chain(&vs)
        .all(|value| value.is_finite())
        .then(|| patch.faces.iter().map(corners).collect())
}

struct Coordinate<'a> {
    /// At each node.
    values: Vec<f32>,
    jumps: Jumps<'a>,
}

impl<'a> Coordinate<'a> {
    /// The coordinate whose gradient in each triangle is nearest to that triangle's aim. A short aim counts less.
    fn fit(
        mesh: &CoarseMesh,
        loops: &'a Loops,
        aims: &[Vec3],
        strictness: f32,
        size: f32,
    ) -> Option<Self> {
        let solver = Solver::new(mesh, aims, strictness)?;

        // What a jump of 1 round each loop adds to the gradients, once it is spread over the surface.
        let spread = |which: usize| {
            let jumps = loops.jumps(|index| f32::from(index == which));
            let unit = Self { values: solver.nearest(&jumps, |_| Vec3::ZERO), jumps };
            Vec::from_iter((0..aims.len()).map(|index| unit.gradient(mesh, index)))
        };
        let units = Vec::from_iter(aims.iter().map(|aim| aim.normalize_or_zero()));
        let round = best_jumps(
            &Vec::from_iter((0..loops.count()).map(spread)),
            &solver.forms,
            &units,
            size,
        )?;
        let jumps = loops.jumps(|index| round[index]);
        let mut fitted = Self { values: solver.nearest(&jumps, |index| units[index]), jumps };

        // Where no coordinate can follow the field, the fit has kinks, and goes flat, which would draw blots.
        let solver = Solver::new(mesh, &units, 1.0)?;
        for _ in 0..RELAXING_ROUNDS {
            let around = fitted.node_gradients(mesh, |index| units[index] != Vec3::ZERO);
            let relaxed = |index: usize| {
                let triangle = &mesh.triangles[index];
                let mean = triangle.nodes.iter().map(|&node| around[node]).sum::<Vec3>() / 3.0;
                let (way, length) =
                    mean.reject_from_normalized(triangle.normal).normalize_and_length();
                let agreement = way.dot(units[index]).max(0.0);
                way * (fitted.gradient(mesh, index).length().min(1.05 * length))
                    .max(FLATTEST * agreement)
            };
            fitted.values = solver.nearest(&fitted.jumps, relaxed);
        }
        Some(fitted)
    }

    fn gradient(&self, mesh: &CoarseMesh, index: usize) -> Vec3 {
        let (triangle, jumps) = (&mesh.triangles[index], self.jumps.in_triangle(index));
        triangle.gradient([0, 1, 2].map(|slot| self.values[triangle.nodes[slot]] + jumps[slot]))
    }

    /// The mean gradient round each node, of the triangles that `count`.
    fn node_gradients(&self, mesh: &CoarseMesh, counts: impl Fn(usize) -> bool) -> Vec<Vec3> {
        let mut sums = vec![Vec3::ZERO.extend(f32::MIN_POSITIVE); mesh.nodes.len()];
        for (index, triangle) in
            mesh.triangles.iter().enumerate().filter(|(index, _)| counts(*index))
        {
            let weighted = self.gradient(mesh, index).extend(1.0) * triangle.area;
            triangle.nodes.iter().for_each(|&node| sums[node] += weighted);
        }
        sums.into_iter().map(|sum| sum.truncate() / sum.w).collect()
    }

    /// The value at each wedge, as its own node sees it: a blend of the nearby nodes' tangent planes.
    fn at_wedges(&self, patch: &Patch, mesh: &CoarseMesh, poles: &[bool]) -> Vec<f32> {
        if mesh.radius == 0.0 {
            return mesh.node_of.iter().map(|&node| self.values[node as usize]).collect();
        }
        let gradients = self.node_gradients(mesh, |index| !poles[index]);
        let around = |node: usize| {
            let plane = |&other: &usize| {
                let value = self.values[other] + self.jumps.between(node, other);
                (mesh.nodes[other].point, value, gradients[other])
            };
            Vec::from_iter(mesh.neighbours[node].iter().chain([&node]).map(plane))
        };
        let planes = Vec::from_iter((0..mesh.nodes.len()).map(around));
        let blend = |(&point, &node): (&Vec3, &u32)| {
            let share = |&(origin, value, gradient): &(Vec3, f32, Vec3)| {
                let weight = (1.0 - point.distance_squared(origin) / (REACH * mesh.radius).powi(2))
                    .max(0.0)
                    .powi(4);
                weight * Vec2::new(value + gradient.dot(point - origin), 1.0)
            };
            let sum: Vec2 = planes[node as usize].iter().map(share).sum();
            sum.x / sum.y
        };
        patch.points.iter().zip(&mesh.node_of).map(blend).collect()
    }
}

/// Least squares on the gradients of a coordinate.
struct Solver<'a> {
    mesh: &'a CoarseMesh,
    /// The error in each triangle, as a quadratic form.
    forms: Vec<Mat3>,
    system: System,
}

impl<'a> Solver<'a> {
    fn new(mesh: &'a CoarseMesh, aims: &[Vec3], strictness: f32) -> Option<Self> {
        let form = |(triangle, aim): (&Triangle, &Vec3)| {
            let aside = triangle.normal.cross(*aim);
            (outer(*aim, *aim) + outer(aside, aside) * strictness) * triangle.area
        };
        let forms = Vec::from_iter(mesh.triangles.iter().zip(aims).map(form));
        let entries =
            mesh.triangles.iter().zip(&forms).flat_map(|(triangle, &form)| triangle.entries(form));
        // A faint pull toward 0 settles the constant.
        let pull = (0..mesh.nodes.len()).map(|node| (node, node, 1e-6));
        Some(Self { mesh, system: System::new(mesh.nodes.len(), entries.chain(pull))?, forms })
    }

    /// The values at the nodes that, with these jumps, come nearest to the gradient `wanted` in each triangle.
    fn nearest(&self, jumps: &Jumps, wanted: impl Fn(usize) -> Vec3) -> Vec<f32> {
        let mut right = vec![0.0; self.mesh.nodes.len()];
        for (index, (triangle, form)) in self.mesh.triangles.iter().zip(&self.forms).enumerate() {
            let pull = *form * (wanted(index) - triangle.gradient(jumps.in_triangle(index)));
            let [b, c] = [1, 2].map(|slot| f64::from(triangle.slopes[slot].dot(pull)));
            triangle
                .nodes
                .iter()
                .zip([-b - c, b, c])
                .for_each(|(&node, share)| right[node] += share);
        }
        self.system.solve(right).into_iter().map(|value| value as f32).collect()
    }
}

/// The jump round each loop, given what each adds to the gradients. In the scene's units each is a sum of
/// powers of two, which are whole numbers of a screen's repeats, so the cut does not show.
fn best_jumps(spreads: &[Vec<Vec3>], forms: &[Mat3], aims: &[Vec3], size: f32) -> Option<Vec<f32>> {
    /// How much more a jump that has been rounded counts than the fit.
    const PINNED: f64 = 1e9;
    /// A jump that lowers the error by less than this share of the whole is left out.
    const NEGLIGIBLE: f64 = 1e-3;
    let count = spreads.len();
    let (mut matrix, mut right) =
        (DMatrix::<f64>::zeros(count, count), DVector::<f64>::zeros(count));
    for (row, spread) in spreads.iter().enumerate() {
        let pulls =
            Vec::from_iter(spread.iter().zip(forms).map(|(&gradient, &form)| form * gradient));
        let against =
            |other: &[Vec3]| pulls.iter().zip(other).map(|(a, b)| f64::from(a.dot(*b))).sum();
        right[row] = against(aims);
        for column in 0..=row {
            matrix[(row, column)] = against(&spreads[column]);
            matrix[(column, row)] = matrix[(row, column)];
        }
        // A loop that is the sum of others, or none at all, then gets no jump.
        matrix[(row, row)] += 1e-4 * matrix[(row, row)] + 1e-4;
    }
    let basis = reduce(&mut matrix, &mut right);
    let whole: f64 =
        aims.iter().zip(forms).map(|(&aim, &form)| f64::from(aim.dot(form * aim))).sum();

    // The largest is rounded first, and the rest make up for it.
    let (mut jumps, mut open) = (vec![0.0; count], Vec::from_iter(0..count));
    while !open.is_empty() {
        let entries = matrix.iter().enumerate().map(|(at, &value)| (at / count, at % count, value));
        let found = System::new(count, entries)?.solve(right.as_slice().to_vec());
        open.sort_by(|&a, &b| found[a].abs().total_cmp(&found[b].abs()));
        let index = open.pop()?;
        let (wanted, size) = (found[index], f64::from(size));
        let matters = wanted * wanted * matrix[(index, index)] > NEGLIGIBLE * whole;
        let jump = if matters {
            (wanted.abs() * size).log2().round().exp2().copysign(wanted) / size
        } else {
            0.0
        };
        jumps.iter_mut().zip(&basis[index]).for_each(|(sum, times)| *sum += (times * jump) as f32);
        matrix[(index, index)] += PINNED;
        right[index] += PINNED * jump;
    }
    Some(jumps)
}

/// Gauss's reduction: changes the equations to sums of loops that affect each other as little as they
/// can, so that rounding one does not undo another. Returns how many times each has each loop.
fn reduce(matrix: &mut DMatrix<f64>, right: &mut DVector<f64>) -> Vec<Vec<f64>> {
    const MOST_ROUNDS: usize = 20;
    let count = right.len();
    let mut basis = Vec::from_iter(
        (0..count).map(|own| Vec::from_iter((0..count).map(|at| f64::from(at == own)))),
    );
    for _ in 0..MOST_ROUNDS {
        let mut is_settled = true;
        for (own, other) in
            (0..count * count).map(|at| (at / count, at % count)).filter(|(a, b)| a != b)
        {
            // Not at exactly a half, where two loops would trade places for ever.
            let times = (0.98 * matrix[(own, other)] / matrix[(other, other)]).round();
            if times != 0.0 {
                is_settled = false;
                right[own] -= times * right[other];
                (0..count).for_each(|at| basis[own][at] -= times * basis[other][at]);
                (0..count).for_each(|at| matrix[(own, at)] -= times * matrix[(other, at)]);
                (0..count).for_each(|at| matrix[(at, own)] -= times * matrix[(at, other)]);
            }
        }
        if is_settled {
            break;
        }
    }
    basis
}
