//! The outline of `cel`: the model, inflated, with its front faces culled.
//!
//! All vertices at one place move as one, whatever their normals and materials, so the hull does not
//! split at a hard edge. They move on the CPU, which serves cards with no shaders too.

use glam::{Mat3, Mat4, Vec3};
use rustc_hash::FxHashMap;

use super::set::Contents;
use super::view::Projected;
use crate::backend::{Bindings, Error, Frame, Mesh, Primitive};
use crate::pipeline::{Compare, Depth, Face, Pipeline, Winding};
use crate::scene::{self, Alpha};
use crate::style::Stroke;

/// The farthest that a sharp corner moves, in widths.
const LONGEST_MITRE: f32 = 1.8;

/// A part's own triangles, before they were subdivided and given backs.
#[derive(Debug)]
pub(super) struct Skin {
    positions: Vec<Vec3>,
    triangles: Vec<[u32; 3]>,
}

impl Skin {
    pub(super) fn of(mesh: scene::Mesh) -> Self {
        Self { positions: mesh.positions, triangles: mesh.triangles }
    }
}

pub(super) struct Hull {
    pub(super) stroke: Stroke,
    points: Vec<Vec3>,
    /// How each point moves so that the faces around it move out by 1.
    pushes: Vec<Vec3>,
    moved: Vec<Vec3>,
    mesh: Mesh,
    pipeline: Pipeline,
}

impl Hull {
    /// One for each different stroke, of which `strokes` has one for each part.
    pub(super) fn all(set: &Contents, strokes: &[Option<Stroke>]) -> Vec<Self> {
        let mut hulls: Vec<Self> = Vec::new();
        for &stroke in strokes.iter().flatten() {
            if hulls.iter().all(|hull| hull.stroke != stroke) {
                // Through the holes of a cut-out, or through glass, a hull would show whole.
                let parts = set.skins.iter().zip(strokes).zip(&set.scene.parts);
                let own = parts.filter(|((_, own), part)| {
                    **own == Some(stroke) && part.material.alpha == Alpha::Opaque
                });
                hulls.push(Self::new(stroke, own.map(|((skin, _), _)| skin)));
            }
        }
        hulls
    }

    fn new<'a>(stroke: Stroke, skins: impl Iterator<Item = &'a Skin>) -> Self {
        let (mut points, mut triangles) = (Vec::new(), Vec::new());
        let mut numbers = FxHashMap::default();
        for skin in skins {
            let number = |&point: &Vec3| {
                // Adding 0 makes the two zeros one.
                *numbers.entry((point + 0.0).to_array().map(f32::to_bits)).or_insert_with(|| {
                    points.push(point);
                    points.len() as u32 - 1
                })
            };
            let welded: Vec<u32> = skin.positions.iter().map(number).collect();
            triangles
                .extend(skin.triangles.iter().map(|corners| corners.map(|i| welded[i as usize])));
        }

        // Weighted by angle, the mean of the normals does not depend on how faces were triangulated.
        let mut sums = vec![(Vec3::ZERO, 0.0); points.len()];
        for &[a, b, c] in &triangles {
            for [own, next, last] in [[a, b, c], [b, c, a], [c, a, b]] {
                let side =
                    |end: u32| (points[end as usize] - points[own as usize]).normalize_or_zero();
                let (normal, sine) = side(next).cross(side(last)).normalize_and_length();
                let angle = if sine > 0.0 { sine.atan2(side(next).dot(side(last))) } else { 0.0 };
                let (sum, angles) = &mut sums[own as usize];
                (*sum, *angles) = (*sum + angle * normal, *angles + angle);
            }
        }
        let push = |&(sum, angles): &(Vec3, f32)| {
            sum.normalize_or_zero() * (angles / sum.length()).min(LONGEST_MITRE)
        };

        let mut pipeline = Pipeline::default().color(stroke.color.extend(1.0));
        pipeline.raster.cull = Some(Face::Front);
        pipeline.raster.depth = Some(Depth { compare: Compare::Less, write: true });
        pipeline.raster.write_alpha = false;
        let mesh = Mesh::new(Primitive::Triangles, &points).indices(triangles.as_flattened());
        Self {
            stroke,
            pushes: sums.iter().map(push).collect(),
            points,
            moved: Vec::new(),
            mesh,
            pipeline,
        }
    }

    pub(super) fn draw(
        &mut self,
        frame: &mut Frame,
        projected: &Projected,
        model: Mat4,
    ) -> Result<(), Error> {
        let (model_view, volume) = (projected.view * model, model.determinant());
        if self.stroke.in_pixels || self.moved.is_empty() {
            // A pixel spans a length that is in proportion to the clip coordinate w.
            let width = match self.stroke.in_pixels {
                true => {
                    (projected.whole * model_view).row(3)
                        / (projected.pixels_per_unit() * volume.abs().cbrt())
                }
                false => glam::Vec4::W,
            } * self.stroke.width;
            let in_perspective = self.stroke.in_pixels && projected.whole.z_axis.w != 0.0;
            let turn = Mat3::from_mat4(model_view) / volume.abs().cbrt();
            let moved = self.points.iter().zip(&self.pushes).map(|(&point, &push)| {
                let share = match in_perspective {
                    true => without_looming(model_view.transform_point3(point), turn * push),
                    false => 1.0,
                };
                point + push * share * width.dot(point.extend(1.0))
            });
            self.moved.clear();
            self.moved.extend(moved);
            self.mesh.set_positions(&self.moved);
        }
        self.pipeline.raster.front_face =
            if volume < 0.0 { Winding::Clockwise } else { Winding::CounterClockwise };
        frame.draw(&self.pipeline, &self.mesh, &Bindings::new(model_view, projected.projection))
    }
}

/// The share of a push at `point`, both in eye space, that is no wider in the picture than it would be
/// in the middle. Off to the side, a step toward the eye is also a step outward.
fn without_looming(point: Vec3, push: Vec3) -> f32 {
    let seen = push.truncate() - point.truncate() * push.z / point.z;
    (push.truncate().length().max(1.0) / seen.length()).min(1.0)
}
