//! Points that shrink with distance, and point sprites: section 3.3 and `ARB_point_sprite`.

use glam::{Vec2, Vec4};

use super::{Shaded, Shape, Software};
use crate::legacy::gl;

impl Software<'_> {
    pub(super) fn point(&mut self, vertex: &Shaded) {
        if vertex.is_inside() {
            self.visible_point(vertex);
        }
    }

    pub(super) fn visible_point(&mut self, vertex: &Shaded) {
        if !self.legacy.is_rendering() {
            return self.legacy.report(gl::POINT_TOKEN, std::slice::from_ref(vertex));
        }
        let state = &self.legacy.state;
        let size = state.points.size_at(vertex.eye.project().length());
        let (mut size, is_sprite) =
            (size.min(self.legacy.limits.point_size), state.on(gl::POINT_SPRITE));
        if !is_sprite {
            // Points whose sizes differ by less than this look alike, and share a draw.
            let step = if state.on(gl::POINT_SMOOTH) { 0.125 } else { 1.0 };
            size = (size / step).round().max(1.0) * step;
            // Squares of any sizes share one.
            if state.on(gl::POINT_SMOOTH) || !state.points.is_attenuated() {
                return self.queue(Shape::Point(size), [vertex]);
            }
        }
        let [a, b, c, d] = [Vec2::ZERO, Vec2::X, Vec2::ONE, Vec2::Y].map(|at| {
            let mut moved = self.moved(vertex, ((at - 0.5) * size.max(1.0)).extend(0.0));
            for (coords, unit) in moved.corner.coords.iter_mut().zip(&state.units) {
                if is_sprite && unit.coord_replace {
                    // A sprite's t runs downward.
                    *coords = Vec4::new(at.x, 1.0 - at.y, 0.0, 1.0);
                }
            }
            moved
        });
        self.queue(Shape::Sprite, [&a, &b, &c]);
        self.queue(Shape::Sprite, [&a, &c, &d]);
    }
}
