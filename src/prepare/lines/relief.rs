//! A patch's curvature as seen at one scale, whatever the size of its faces.
//!
//! The faces are sampled into cells a little smaller than the scale, and a measurement is a Gaussian
//! sum over the cells nearby.

use std::f32::consts::TAU;

use glam::{IVec3, Mat3, Vec3};
use rustc_hash::FxHashMap;

use crate::prepare::curvature::{Principal, Wedges};
use crate::prepare::sampling::scatter_in_triangle;
use crate::prepare::tone_curve::percentile;
use crate::prepare::weld::{Welded, blend};

/// The side of a cell, and how far a measurement reaches, in scales.
pub(super) const CELL: f32 = 0.8;
const REACH: f32 = 2.8;
/// A cell whose normal has less than this cosine with the place's is on the other side of something thin.
const SAME_SIDE: f32 = -0.3;

#[derive(Clone, Copy)]
pub(super) struct Cell {
    pub point: Vec3,
    pub normal: Vec3,
    pub area: f32,
    /// The sum of [`Wedges::bending`] over that area.
    pub bending: Mat3,
}

pub(super) struct Relief {
    /// The Gaussian's standard deviation, in unit space.
    pub scale: f32,
    /// Sorted by bucket.
    pub cells: Vec<Cell>,
    buckets: FxHashMap<IVec3, [u32; 2]>,
}

/// The surface's profile across its strongest curvature at a place.
#[derive(Clone, Copy)]
pub(super) struct Fold {
    /// On the smoothed surface.
    pub point: Vec3,
    pub normal: Vec3,
    pub along: Vec3,
    /// How much more the surface turns here than to either side, in radians. It is positive on a ridge,
    /// negative in a valley, and 0 where curvature is even, as on a column.
    pub turn: f32,
    /// How much it turns here in all.
    pub bulge: f32,
    /// The step across to where it turns most.
    pub to_crest: Vec3,
    /// The curvature along it over that across it: near 1 on a mere bump.
    pub roundness: f32,
}

impl Relief {
    pub fn of_faces(faces: &[u32], scale: f32, welded: &Welded, wedges: &Wedges) -> Self {
        let samples = faces.iter().map(|&face| face as usize).flat_map(|face| {
            let (corners, area, normal) =
                (welded.corners(face), welded.area(face), welded.normals[face]);
            let longest = [0, 1, 2]
                .map(|slot| corners[slot].distance(corners[(slot + 1) % 3]))
                .into_iter()
                .fold(0.0, f32::max);
            let count = (2.0 * area / (CELL * scale).powi(2))
                .max(1.5 * longest / (CELL * scale))
                .ceil()
                .max(1.0);
            let bending = wedges.bending(face, normal) / count;
            (0..count as u32).map(move |index| {
                let weights =
                    if count > 1.0 { scatter_in_triangle(index) } else { Vec3::splat(1.0 / 3.0) };
                Cell { point: blend(corners, weights), normal, area: area / count, bending }
            })
        });
        Self::of_samples(samples.filter(|sample| sample.area > 0.0), scale)
    }

    pub fn coarser(&self, scale: f32) -> Self {
        Self::of_samples(self.cells.iter().copied(), scale)
    }

    fn of_samples(samples: impl Iterator<Item = Cell>, scale: f32) -> Self {
        let (mut numbers, mut cells) = (FxHashMap::default(), Vec::new());
        for Cell { point, normal, area, bending } in samples {
            // The two sides of a thin wall are kept apart.
            let key = (
                (point / (CELL * scale)).floor().as_ivec3(),
                normal[normal.abs().max_position()] > 0.0,
            );
            let number = *numbers.entry(key).or_insert_with(|| {
                cells.push(Cell {
                    point: Vec3::ZERO,
                    normal: Vec3::ZERO,
                    area: 0.0,
                    bending: Mat3::ZERO,
                });
                cells.len() as u32 - 1
            });
            let sum = &mut cells[number as usize];
            *sum = Cell {
                point: sum.point + point * area,
                normal: sum.normal + normal * area,
                area: sum.area + area,
                bending: sum.bending + bending,
            };
        }
        for cell in &mut cells {
            (cell.point, cell.normal) = (cell.point / cell.area, cell.normal.normalize_or(Vec3::Y));
        }
        let bucket = |cell: &Cell| (cell.point / (REACH * scale)).floor().as_ivec3();
        cells.sort_by_cached_key(|cell| bucket(cell).to_array());
        let mut buckets = FxHashMap::default();
        for (index, cell) in (0..).zip(&cells) {
            buckets.entry(bucket(cell)).or_insert([index; 2])[1] = index + 1;
        }
        Self { scale, cells, buckets }
    }

    /// The median size of the turn.
    pub fn roughness(&self) -> f32 {
        let (sample, mut near) =
            (self.cells.iter().step_by(self.cells.len().div_ceil(200).max(1)), Vec::new());
        let turn = |cell: &Cell| Some(self.fold(cell.point, cell.normal, &mut near)?.turn.abs());
        percentile(&mut Vec::from_iter(sample.filter_map(turn)), 0.5)
    }

    /// `near` is scratch.
    pub fn fold<'a>(
        &'a self,
        point: Vec3,
        normal: Vec3,
        near: &mut Vec<(&'a Cell, f32)>,
    ) -> Option<Fold> {
        let home = (point / (REACH * self.scale)).floor().as_ivec3();
        let buckets = (0..27).filter_map(|at| {
            self.buckets.get(&(home + IVec3::new(at % 3, at / 3 % 3, at / 9) - 1))
        });
        near.clear();
        for cell in buckets.flat_map(|&[start, end]| &self.cells[start as usize..end as usize]) {
            let square = cell.point.distance_squared(point) / (self.scale * self.scale);
            if square < REACH * REACH && cell.normal.dot(normal) > SAME_SIDE {
                near.push((cell, (-square / 2.0).exp()));
            }
        }
        let (mut area, mut middle, mut normal, mut bending) =
            (0.0, Vec3::ZERO, Vec3::ZERO, Mat3::ZERO);
        for &(cell, weight) in &*near {
            area += weight * cell.area;
            middle += weight * cell.area * cell.point;
            normal += weight * cell.area * cell.normal;
            bending += weight * cell.bending;
        }
        let normal = normal.try_normalize()?;
        let Principal { values, directions: [across, along] } = Principal::of(bending, normal);
        let bend_across =
            |it: Mat3| it.x_axis.x + it.y_axis.y + it.z_axis.z - along.dot(it * along);
        let mean = bend_across(bending) / area;

        // The Gaussian's first and second derivatives, on what the curvature exceeds its mean by.
        let (mut slope, mut peak) = (0.0, 0.0);
        for &(cell, weight) in &*near {
            let aside = (cell.point - point).dot(across) / self.scale;
            let excess = weight * (bend_across(cell.bending) - mean * cell.area);
            (slope, peak) = (slope + excess * aside, peak + excess * (1.0 - aside * aside));
        }
        let to_radians = (TAU.sqrt() * self.scale).recip();
        let shift = slope / (values[0].signum() * peak.abs().max(0.3 * values[0].abs()));
        // A dip in a bulge's curvature is no valley.
        let turn = if peak * values[0] > 0.0 {
            values[0].signum() * peak.abs().min(values[0].abs()) * to_radians
        } else {
            0.0
        };
        Some(Fold {
            point: point + normal * normal.dot(middle / area - point),
            normal,
            along,
            turn,
            bulge: values[0] * to_radians,
            to_crest: across * self.scale * shift.clamp(-0.8, 0.8),
            roundness: values[1] / values[0],
        })
        .filter(|fold| fold.to_crest.is_finite())
    }
}
