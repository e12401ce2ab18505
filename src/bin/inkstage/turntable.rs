//! A camera that circles a vertical axis.

use std::f32::consts::TAU;

use inkstage::glam::{Quat, Vec3};
use inkstage::scene::{Bounds, Camera, Scene, Up};

/// The share of the picture's width or height that the model takes up at its largest.
const FILL: f32 = 0.92;

#[derive(Clone, Copy)]
pub struct Turntable {
    start: Camera,
    /// A point on the axis.
    pivot: Vec3,
    up: Vec3,
}

impl Turntable {
    /// Circles what `camera` looks at.
    pub fn about_target(camera: Camera, up: Up) -> Self {
        Self { start: camera, pivot: camera.target, up: up.axis() }
    }

    /// Starts from the direction of `start`, and stands just far enough off that no vertex leaves a
    /// picture of this width over height at any angle.
    pub fn framing(scene: &Scene, mut start: Camera, aspect: f32) -> Self {
        let (pivot, up) = (Bounds::from_iter(scene.visible_positions()).center(), scene.up.axis());
        let back = (start.eye - start.target).normalize_or(scene.up.front());
        let top = up.reject_from_normalized(back).normalize_or(up);
        let (sin, cos) = (back.dot(up), top.dot(up));
        let slope = FILL * (start.fov.to_radians() / 2.0).tan();

        // Each vertex sweeps a circle, which touches each side of the frustum at one point.
        let (mut high, mut low, mut wide) = (0.0_f32, 0.0_f32, 0.0_f32);
        for position in scene.visible_positions() {
            let offset = position - pivot;
            let (height, radius) = (offset.dot(up), offset.reject_from_normalized(up).length());
            high = high.max(height * (slope * sin + cos) + radius * (slope * cos - sin).abs());
            low = low.max(height * (slope * sin - cos) + radius * (slope * cos + sin));
            wide = wide.max(height * sin + radius * cos.hypot((slope * aspect).recip()));
        }
        start.target = pivot + top * (high - low) / 2.0;
        start.eye = start.target + back * wide.max((high + low) / (2.0 * slope));
        Self { start, pivot, up }
    }

    /// The camera after a number of whole turns.
    pub fn camera_at(&self, turns: f32) -> Camera {
        let turn = Quat::from_axis_angle(self.up, -TAU * turns);
        let mut camera = self.start;
        for point in [&mut camera.eye, &mut camera.target] {
            *point = self.pivot + turn * (*point - self.pivot);
        }
        camera.top = camera.top.map(|top| turn * top);
        camera
    }
}
