//! A smooth field of principal directions, across which strokes run.
//!
//! As in Hertzmann and Zorin's hatching, curvature decides where it is clear, and smoothness elsewhere.
//! The field is one of arrows, not of lines, so that it can be the gradient of a coordinate with no seam.

use std::collections::BinaryHeap;
use std::ops::Range;

use glam::{Mat3, Vec3};

use super::coarse::{CoarseMesh, Node};
use super::sparse::System;
use crate::prepare::curvature::{Principal, outer};

/// How far one round of smoothing reaches, as a share of the root of the patch's area.
const REACH: f32 = 0.055;
/// Rounds that settle which of the two principal directions a region follows, and rounds that then
/// turn the field onto it.
const VOTING_ROUNDS: usize = 4;
const ALIGNING_ROUNDS: usize = 4;
/// The greater curvature over the lesser, where a surface begins to be a limb and where it surely is one.
const LIMB: Range<f32> = 1.4..3.0;
/// Beside a limb's vote for strokes that go round it, the vote of any surface for level strokes.
const LEVEL_VOTE: f32 = 0.3;
/// Curvature counts for half at this value, times the root of the patch's area.
const FAINT: f32 = 0.8;
/// A patch whose curvatures differ by less than this share of their size is a ball, and has no directions.
const BALL: f32 = 0.12;

/// A unit vector in each node's tangent plane. Strokes ring `up` where the form does not decide, and on
/// a ball they ring `pole`.
pub(super) fn across_strokes(mesh: &CoarseMesh, up: Vec3, pole: Vec3) -> Option<Vec<Vec3>> {
    let smoother = Smoother::new(mesh)?;
    let size = mesh.area.sqrt();
    let shapes = smoother.tensors(
        mesh.nodes.iter().map(|node| node.bending * (size / node.area.max(1e-20))).collect(),
    );
    let curvatures = Vec::from_iter(
        shapes.iter().zip(&mesh.nodes).map(|(&shape, node)| Principal::of(shape, node.normal)),
    );
    let total = |of: fn([f32; 2]) -> f32| -> f32 {
        curvatures.iter().zip(&mesh.nodes).map(|(it, node)| node.area * of(it.values)).sum()
    };
    let tangent = |way: Vec3, node: &Node| {
        way.reject_from_normalized(node.normal)
            .try_normalize()
            .unwrap_or_else(|| node.normal.any_orthonormal_vector())
    };
    if total(|[a, b]| (a - b).abs()) < BALL * total(|[a, _]| a.abs()) {
        return Some(mesh.nodes.iter().map(|node| tangent(pole, node)).collect());
    }

    let vote = |(&Principal { values: [most, least], directions }, node): (&Principal, &Node)| {
        let limb =
            ((most / least).abs().min(LIMB.end) - LIMB.start).max(0.0) / (LIMB.end - LIMB.start);
        let rising = up.reject_from_normalized(node.normal);
        outer(directions[1], directions[1]) * limb * clearness(most)
            + outer(rising, rising) * LEVEL_VOTE
    };
    let votes = Vec::from_iter(curvatures.iter().zip(&mesh.nodes).map(vote));
    let votes = (0..VOTING_ROUNDS).fold(votes, |votes, _| smoother.tensors(votes));
    let lines =
        votes.iter().zip(&mesh.nodes).map(|(&votes, node)| Principal::of(votes, node.normal));
    let mut field = combed(mesh, &Vec::from_iter(lines));

    for _ in 0..ALIGNING_ROUNDS {
        let aligned = |(&way, Principal { values, directions }): (&Vec3, &Principal)| {
            let [a, b] = directions.map(|direction| direction.dot(way));
            let nearer = if a.abs() > b.abs() {
                directions[0] * a.signum()
            } else {
                directions[1] * b.signum()
            };
            // Halfway between the two, neither pulls, or the field would tear there.
            way.lerp(nearer, clearness(values[0] - values[1]) * (a * a - b * b).abs().sqrt())
                .to_array()
        };
        let smoothed = smoother.values(field.iter().zip(&curvatures).map(aligned).collect());
        field = smoothed
            .into_iter()
            .zip(&mesh.nodes)
            .map(|(way, node)| tangent(way.into(), node))
            .collect();
    }
    Some(field)
}

/// From 0 for no curvature to 1.
fn clearness(curvature: f32) -> f32 {
    curvature.abs() / (curvature.abs() + FAINT)
}

/// Gives each line the sign that agrees with its neighbour's, the surest first.
fn combed(mesh: &CoarseMesh, lines: &[Principal]) -> Vec<Vec3> {
    let sureness = |node: usize| (lines[node].values[0] - lines[node].values[1]).abs();
    let mut field = vec![Vec3::ZERO; lines.len()];
    // The bits of a positive float are in the order of its value.
    let mut queue = BinaryHeap::from_iter((0..lines.len()).map(|node| (0_u32, node, false)));
    while let Some((_, node, reversed)) = queue.pop() {
        if field[node] != Vec3::ZERO {
            continue;
        }
        field[node] = lines[node].directions[0] * if reversed { -1.0 } else { 1.0 };
        for &next in mesh.neighbours[node].iter().filter(|&&next| field[next] == Vec3::ZERO) {
            let agreement = field[node].dot(lines[next].directions[0]);
            let weight = agreement.powi(2) * sureness(node).min(sureness(next));
            queue.push((weight.to_bits().saturating_add(1), next, agreement < 0.0));
        }
    }
    field
}

/// One implicit step of diffusion over the mesh.
struct Smoother<'a> {
    mesh: &'a CoarseMesh,
    system: System,
}

impl<'a> Smoother<'a> {
    fn new(mesh: &'a CoarseMesh) -> Option<Self> {
        let time = REACH.powi(2) * mesh.area;
        let stiffness =
            mesh.triangles.iter().flat_map(|it| it.entries(Mat3::IDENTITY * (time * it.area)));
        let masses =
            mesh.nodes.iter().enumerate().map(|(at, node)| (at, at, f64::from(node.area) + 1e-20));
        Some(Self { mesh, system: System::new(mesh.nodes.len(), stiffness.chain(masses))? })
    }

    fn values<const N: usize>(&self, mut values: Vec<[f32; N]>) -> Vec<[f32; N]> {
        values
            .iter_mut()
            .zip(&self.mesh.nodes)
            .for_each(|(value, node)| *value = value.map(|it| it * node.area));
        self.system.solve_each(values)
    }

    fn tensors(&self, tensors: Vec<Mat3>) -> Vec<Mat3> {
        let upper = |Mat3 { x_axis: x, y_axis: y, z_axis: z }| [x.x, x.y, x.z, y.y, y.z, z.z];
        let whole =
            |[a, b, c, d, e, f]: [f32; 6]| Mat3::from_cols_array(&[a, b, c, b, d, e, c, e, f]);
        self.values(tensors.into_iter().map(upper).collect()).into_iter().map(whole).collect()
    }
}
