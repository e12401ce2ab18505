//! The camera in the user's hands.

use std::f32::consts::{FRAC_PI_2, PI};

use inkstage::glam::{Quat, Vec2, Vec3};
use inkstage::scene::{Camera, Up};

/// What stays put when the camera turns.
#[derive(Clone, Copy, PartialEq)]
pub enum CameraMode {
    /// What it looks at.
    Orbit,
    /// The eye.
    Walk,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Move {
    Forward,
    Back,
    Left,
    Right,
    Up,
    Down,
    TurnLeft,
    TurnRight,
}

/// The steepest that the camera looks up or down, in radians. At the pole it would spin.
const STEEPEST: f32 = FRAC_PI_2 - 0.01;
/// A walk covers this share of the scene's diagonal in a second.
const PACE: f32 = 0.1;
/// In radians a second.
const TURN: f32 = 1.5;
/// How much nearer one notch of the wheel brings an orbit, in octaves.
const NOTCH: f32 = 0.2;

pub struct Navigator {
    pub camera: Camera,
    pub mode: CameraMode,
    up: Up,
    /// The scene's diagonal.
    size: f32,
}

impl Navigator {
    pub fn new(camera: Camera, mode: CameraMode, up: Up, size: f32) -> Self {
        Self { camera, mode, up, size }
    }

    /// A drag, in heights of the window, with y down.
    pub fn drag(&mut self, by: Vec2) {
        let rate = match self.mode {
            CameraMode::Orbit => PI,
            CameraMode::Walk => 1.5 * self.camera.fov.to_radians(),
        };
        self.turn(-by * rate);
    }

    /// Slides, so that what lies at the target follows such a drag.
    pub fn slide(&mut self, by: Vec2) {
        let height = 2.0 * self.reach() * (self.camera.fov.to_radians() / 2.0).tan();
        let (right, forward) = (self.right(), self.forward());
        self.shift((right.cross(forward) * by.y - right * by.x) * height);
    }

    /// Goes forward by notches of the wheel.
    pub fn dolly(&mut self, notches: f32) {
        match self.mode {
            CameraMode::Walk => self.shift(self.forward() * notches * PACE * self.size / 6.0),
            CameraMode::Orbit => {
                let reach = self.reach();
                let (least, most) = (reach.min(1e-3 * self.size), reach.max(100.0 * self.size));
                let reach = (reach * (-NOTCH * notches).exp2()).max(least).min(most);
                self.place(self.camera.target - self.forward() * reach, self.camera.target);
            }
        }
    }

    /// Moves as a key does that is held for `seconds`.
    pub fn step(&mut self, way: Move, seconds: f32) {
        let (up, right) = (self.up.axis(), self.right());
        let (stride, angle) = (PACE * self.size * seconds, TURN * seconds);
        match (self.mode, way) {
            (_, Move::TurnLeft) | (CameraMode::Orbit, Move::Right) => self.turn(Vec2::X * angle),
            (_, Move::TurnRight) | (CameraMode::Orbit, Move::Left) => self.turn(-Vec2::X * angle),
            (CameraMode::Orbit, Move::Forward) => self.dolly(6.0 * seconds),
            (CameraMode::Orbit, Move::Back) => self.dolly(-6.0 * seconds),
            (CameraMode::Orbit, Move::Up) => self.turn(-Vec2::Y * angle),
            (CameraMode::Orbit, Move::Down) => self.turn(Vec2::Y * angle),
            (CameraMode::Walk, Move::Forward) => self.shift(up.cross(right) * stride),
            (CameraMode::Walk, Move::Back) => self.shift(right.cross(up) * stride),
            (CameraMode::Walk, Move::Right) => self.shift(right * stride),
            (CameraMode::Walk, Move::Left) => self.shift(-right * stride),
            (CameraMode::Walk, Move::Up) => self.shift(up * stride),
            (CameraMode::Walk, Move::Down) => self.shift(-up * stride),
        }
    }

    /// Turns the line of sight left by x and up by y, in radians.
    fn turn(&mut self, by: Vec2) {
        let (up, Camera { eye, target, .. }) = (self.up.axis(), self.camera);
        let pitch =
            (self.forward().dot(up).clamp(-1.0, 1.0).asin() + by.y).clamp(-STEEPEST, STEEPEST);
        let level = Quat::from_axis_angle(up, by.x) * up.cross(self.right());
        let sight = (level * pitch.cos() + up * pitch.sin()) * self.reach();
        match self.mode {
            CameraMode::Orbit => self.place(target - sight, target),
            CameraMode::Walk => self.place(eye, eye + sight),
        }
    }

    fn shift(&mut self, by: Vec3) {
        self.place(self.camera.eye + by, self.camera.target + by);
    }

    /// Refuses a camera that rounding has left looking nowhere. One that has moved is upright and in perspective.
    fn place(&mut self, eye: Vec3, target: Vec3) {
        if (target - eye).try_normalize().is_some() {
            self.camera = self.camera.plain();
            (self.camera.eye, self.camera.target) = (eye, target);
        }
    }

    fn reach(&self) -> f32 {
        self.camera.eye.distance(self.camera.target)
    }

    fn forward(&self) -> Vec3 {
        (self.camera.target - self.camera.eye).normalize_or(-self.up.front())
    }

    fn right(&self) -> Vec3 {
        self.forward().cross(self.up.axis()).normalize_or(Vec3::X)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn navigator(mode: CameraMode, up: Up) -> Navigator {
        Navigator::new(Camera::new(4.0 * up.front() + 3.0 * up.axis(), Vec3::ZERO), mode, up, 10.0)
    }

    #[test]
    fn an_orbit_keeps_its_distance_and_stops_short_of_the_pole() {
        let mut orbit = navigator(CameraMode::Orbit, Up::Y);
        orbit.drag(Vec2::new(0.0, 9.0));
        let Camera { eye, target, .. } = orbit.camera;
        assert_eq!(target, Vec3::ZERO);
        assert!((eye.length() - 5.0).abs() < 1e-4 && eye.y > 4.99 && eye.z > 0.0, "{eye}");
    }

    #[test]
    fn a_walk_stays_level_while_looking_down() {
        for up in [Up::Y, Up::Z] {
            let mut walk = navigator(CameraMode::Walk, up);
            walk.step(Move::Forward, 1.0);
            walk.step(Move::Right, 2.0);
            let expected = 3.0 * up.front() + 3.0 * up.axis() + 2.0 * Vec3::X;
            assert!(walk.camera.eye.abs_diff_eq(expected, 1e-5), "{}", walk.camera.eye);
        }
    }
}
