//! Where a mesh's triangles fall in the window.

use std::ops::Range;

use glam::{Mat4, Vec2, Vec4};

use crate::backend::mesh::POSITION;
use crate::backend::state::State;
use crate::backend::{Bindings, Mesh, Primitive, Rect};

/// In pixels: more than a rasteriser moves a corner when it snaps it to its grid.
const MARGIN: f32 = 0.25;
/// Each triangle of a run is tested against all before it.
const LONGEST_RUN: usize = 64;

pub(super) struct Window<'a> {
    mesh: &'a Mesh,
    projection: Mat4,
    to_clip: Mat4,
    /// The viewport's middle, and half its size.
    center: Vec2,
    reach: Vec2,
    /// The corners of what a draw can touch.
    open: [Vec2; 2],
}

impl<'a> Window<'a> {
    pub(super) fn new(state: &State, mesh: &'a Mesh, bindings: &Bindings) -> Self {
        let corners = |rect: [i32; 4]| {
            let [x, y, width, height] = rect.map(|number| number as f32);
            [Vec2::new(x, y), Vec2::new(x + width, y + height)]
        };
        let [low, high] = corners(state.viewport());
        let scissor = state.scissor().map_or([low, high], corners);
        Self {
            mesh,
            projection: bindings.projection,
            to_clip: bindings.projection * bindings.model_view,
            center: low.midpoint(high),
            reach: (high - low) / 2.0,
            open: [low.max(scissor[0]), high.min(scissor[1])],
        }
    }

    /// Where a corner falls, unless it is behind the eye.
    fn place(&self, corner: usize) -> Option<Vec2> {
        let clip = self.to_clip * self.mesh.value(POSITION, self.mesh.vertex(corner), Vec4::W);
        let place = self.center + self.reach * Vec2::new(clip.x, clip.y) / clip.w;
        (clip.w > 0.0 && place.is_finite()).then_some(place)
    }

    /// A rectangle that holds every pixel of these triangles.
    pub(super) fn bounds(&self, mut corners: Range<usize>) -> Rect {
        let around = corners.try_fold([Vec2::MAX, Vec2::MIN], |[low, high], corner| {
            self.place(corner).map(|place| [low.min(place), high.max(place)])
        });
        let [low, high] = around.unwrap_or(self.open);
        let low = (low - MARGIN).floor().max(self.open[0]);
        let size = (high + MARGIN).ceil().min(self.open[1]) - low;
        Rect { x: low.x as i32, y: low.y as i32, width: size.x as u32, height: size.y as u32 }
    }

    /// The end of a run of primitives from the corner `start` on, of which no two share a pixel.
    pub(super) fn apart_until(&self, start: usize) -> usize {
        let corners = self.mesh.primitive().corners();
        let mut run: Vec<[Vec2; 3]> = Vec::new();
        if self.mesh.primitive() == Primitive::Triangles {
            for first in (start..self.mesh.count()).step_by(3).take(LONGEST_RUN) {
                let [Some(a), Some(b), Some(c)] = [0, 1, 2].map(|i| self.place(first + i)) else {
                    break;
                };
                let next = [a, b, c];
                if !run.iter().all(|&other| shuts_out(other, next) || shuts_out(next, other)) {
                    break;
                }
                run.push(next);
            }
        }
        start + corners * run.len().max(1)
    }

    /// The eye planes for s, t, r and q that lay a copy of `tile`, in a texture of `size`, over it.
    pub(super) fn planes(&self, tile: Rect, size: (u32, u32)) -> Mat4 {
        let size = Vec2::new(size.0 as f32, size.1 as f32);
        let scale = self.reach / size;
        let shift = (self.center - Vec2::new(tile.x as f32, tile.y as f32)) / size;
        let shift = Vec4::new(shift.x, shift.y, 0.0, 1.0);
        Mat4::from_cols(Vec4::X * scale.x, Vec4::Y * scale.y, Vec4::ZERO, shift) * self.projection
    }
}

/// Whether all of `other` lies beyond one edge of `triangle`. The two may share that edge's ends,
/// since GL gives a pixel on a shared edge to one triangle only.
fn shuts_out([a, b, c]: [Vec2; 3], other: [Vec2; 3]) -> bool {
    [[a, b, c], [b, c, a], [c, a, b]].into_iter().any(|[from, to, apex]| {
        let across = (to - from).perp().normalize_or_zero();
        let inward = across.dot(apex - from);
        let beyond = |point: &Vec2| {
            [from, to].contains(point) || across.dot(*point - from) * inward.signum() < -MARGIN
        };
        inward.abs() > MARGIN && other.iter().all(beyond)
    })
}
