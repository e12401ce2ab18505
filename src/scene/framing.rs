//! The view of a scene that has no camera: three quarters, from its most telling side.

use glam::{Vec2, Vec3};

use super::best_side::picture_axes;
use super::{Bounds, Camera, Scene};

/// The share of the picture's width or height that a framed scene takes up.
const FILL: f32 = 0.9;

impl Scene {
    /// A three-quarter view in which the visible parts just fit a picture of this width over height, with
    /// this vertical angle of view in degrees.
    pub fn framing(&self, aspect: f32, fov: f32) -> Camera {
        let (center, back) =
            (Bounds::from_iter(self.visible_positions()).center(), self.best_side());
        let [right, top] = picture_axes(self.up, back);
        let slope = FILL * (fov.to_radians() / 2.0).tan() * Vec2::new(aspect, 1.0);

        // How far out each of the frustum's four sides must be to clear every vertex.
        let (mut high, mut low) = (Vec2::ZERO, Vec2::ZERO);
        for position in self.visible_positions() {
            let offset = position - center;
            let (across, near) = (Vec2::new(offset.dot(right), offset.dot(top)), offset.dot(back));
            (high, low) = (high.max(slope * near + across), low.max(slope * near - across));
        }
        let (shift, distance) = ((high - low) / 2.0, ((high + low) / (2.0 * slope)).max_element());
        let distance = if distance > 0.0 { distance } else { 1.0 };
        let mut target = center + shift.x * right + shift.y * top;

        // That centres the axis that is tight. In the other, near parts loom larger than far ones.
        for axis in [right, top] {
            let place = |position: Vec3| {
                let (offset, depth) = (position - target, distance - (position - target).dot(back));
                (offset.dot(axis) / depth, depth)
            };
            let places = self.visible_positions().map(place);
            let ends = places.filter(|place| place.1 > 0.0).map(|place| [place; 2]).reduce(
                |[low, high], [next, _]| {
                    [
                        if next.0 < low.0 { next } else { low },
                        if next.0 > high.0 { next } else { high },
                    ]
                },
            );
            if let Some([low, high]) = ends {
                target += axis * (low.0 + high.0) / (low.1.recip() + high.1.recip());
            }
        }
        Camera { fov, ..Camera::new(target + back * distance, target) }
    }
}
