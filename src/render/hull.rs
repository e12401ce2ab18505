//! An outline made of the model itself, inflated and with its front faces culled.
//!
//! All vertices at one place move as one, whatever their normals and materials, so the hull does not
//! split at a hard edge. They move on the CPU, which serves cards with no shaders too.

use glam::{Mat3, Vec3};

use super::set::Contents;
use super::state::FrameState;
use crate::backend::{Bindings, Error, Frame, Mesh, Primitive};
use crate::pipeline::{Compare, Depth, Face, Pipeline};
use crate::scene::{self, Alpha, distinct};
use crate::style::shared::HullOutline;

/// The farthest that a sharp corner moves, in widths.
const LONGEST_MITRE: f32 = 1.8;

pub(super) struct Hull {
    pub(super) outline: HullOutline,
    points: Vec<Vec3>,
    /// How each point moves so that the faces around it move out by 1.
    pushes: Vec<Vec3>,
    moved: Vec<Vec3>,
    mesh: Mesh,
    pipeline: Pipeline,
}

impl Hull {
    /// One for each different outline, of which `outlines` has one for each part.
    pub(super) fn all(set: &Contents, outlines: &[Option<HullOutline>]) -> Vec<Self> {
        let mut hulls: Vec<Self> = Vec::new();
        for &outline in outlines.iter().flatten() {
            if hulls.iter().all(|hull| hull.outline != outline) {
                // Through the holes of a cut-out, or through glass, a hull would show whole.
                let parts = set.originals.iter().zip(outlines).zip(&set.scene.parts);
                let own = parts.filter(|((_, own), part)| {
                    **own == Some(outline) && part.material.solid_alpha() == Alpha::Opaque
                });
                hulls.push(Self::new(outline, own.map(|((original, _), _)| original)));
            }
        }
        hulls
    }

    fn new<'a>(outline: HullOutline, originals: impl Iterator<Item = &'a scene::Mesh>) -> Self {
        let (mut vertices, mut triangles) = (Vec::<Vec3>::new(), Vec::new());
        for original in originals {
            triangles
                .extend(original.triangles.iter().map(|it| it.map(|i| i + vertices.len() as u32)));
            vertices.extend(&original.positions);
        }
        let (numbers, count) = distinct::numbers(&vertices, |&vertex| distinct::bits(vertex));
        let mut points = vec![Vec3::ZERO; count];
        numbers.iter().zip(vertices).for_each(|(&number, vertex)| points[number as usize] = vertex);
        triangles.as_flattened_mut().iter_mut().for_each(|i| *i = numbers[*i as usize]);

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

        let mut pipeline = Pipeline::default().color(outline.color.extend(1.0));
        pipeline.raster.cull = Some(Face::Front);
        pipeline.raster.depth = Some(Depth { compare: Compare::Less, write: true });
        pipeline.raster.write_alpha = false;
        let mesh = Mesh::new(Primitive::Triangles, &points).indices(triangles.as_flattened());
        Self {
            outline,
            pushes: sums.iter().map(push).collect(),
            points,
            moved: Vec::new(),
            mesh,
            pipeline,
        }
    }

    pub(super) fn draw(&mut self, frame: &mut Frame, state: &FrameState) -> Result<(), Error> {
        let (projected, model_view) = (state.projected, state.model_view());
        if self.outline.in_pixels || self.moved.is_empty() {
            // A pixel spans a length that is in proportion to the clip coordinate w.
            let width = match self.outline.in_pixels {
                true => {
                    (projected.uncropped * model_view).row(3)
                        / (projected.pixels_per_unit() * state.scale())
                }
                false => glam::Vec4::W,
            } * self.outline.width;
            let in_perspective = self.outline.in_pixels && projected.uncropped.z_axis.w != 0.0;
            let turn = Mat3::from_mat4(model_view) / state.scale();
            let moved = self.points.iter().zip(&self.pushes).map(|(&point, &push)| {
                let share = match in_perspective {
                    true => perspective_share(model_view.transform_point3(point), turn * push),
                    false => 1.0,
                };
                point + push * share * width.dot(point.extend(1.0))
            });
            self.moved.clear();
            self.moved.extend(moved);
            self.mesh.set_positions(&self.moved);
        }
        self.pipeline.raster.front_face = state.front_face();
        frame.draw(&self.pipeline, &self.mesh, &Bindings::new(model_view, projected.projection))
    }
}

/// How much of a push to apply at `point`, both in eye space. Near the picture's edge a step toward
/// the eye also moves a point outward, which would widen the outline there.
fn perspective_share(point: Vec3, push: Vec3) -> f32 {
    let seen = push.truncate() - point.truncate() * push.z / point.z;
    (push.truncate().length().max(1.0) / seen.length()).min(1.0)
}
