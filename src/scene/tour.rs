//! A camera path that loops.
//!
//! It is a cubic Hermite spline in time, so its speed has no jumps however unevenly the keys are
//! spaced. The tangent at a key is the mean of the velocities on either side of it, held to three
//! times the slower of them (Fritsch and Carlson's bound): a camera that rests between two equal
//! keys stays still, and a fast leg does not swing a slow one through a wall.

use glam::{DVec3, Vec3};

use super::Camera;

/// Cameras to pass through, and then back to the first. It may be empty.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Tour {
    keys: Vec<(Camera, f32)>,
}

impl Tour {
    /// A tour through these cameras, each with the seconds to the next. `None` if a time is not a
    /// positive, finite number.
    pub fn new(keys: Vec<(Camera, f32)>) -> Option<Self> {
        let tour = Self { keys };
        let timed = tour.keys.iter().all(|&(_, seconds)| seconds > 0.0);
        (timed && tour.duration().is_finite()).then_some(tour)
    }

    /// The cameras, each with the seconds to the next.
    pub fn keys(&self) -> &[(Camera, f32)] {
        &self.keys
    }

    /// Whether there are no keys.
    pub fn is_empty(&self) -> bool {
        self.keys.is_empty()
    }

    /// The seconds that one loop takes.
    pub fn duration(&self) -> f32 {
        self.keys.iter().fold(0.0, |sum, &(_, seconds)| sum + seconds)
    }

    /// The camera at a time, which wraps around. `None` if the tour is empty.
    pub fn camera_at(&self, seconds: f32) -> Option<Camera> {
        let last = self.keys.len().checked_sub(1)?;
        let mut time = if seconds.is_finite() { seconds.rem_euclid(self.duration()) } else { 0.0 };
        let mut leg = 0;
        while leg < last && time >= self.keys[leg].1 {
            time -= self.keys[leg].1;
            leg += 1;
        }
        let eye = self.spline(leg, time, |camera| camera.eye);
        let mut target = self.spline(leg, time, |camera| camera.target);
        if target == eye {
            target += self.keys[leg].0.target - self.keys[leg].0.eye;
        }
        let fov = self.spline(leg, time, |camera| Vec3::X * camera.fov).x;
        let ends = [leg, (leg + 1) % self.keys.len()].map(|key| self.keys[key].0.fov);
        let fov = fov.max(ends[0].min(ends[1])).min(ends[0].max(ends[1]));
        Some(Camera { eye, target, fov, ..self.keys[leg].0 })
    }

    fn spline(&self, leg: usize, time: f32, of: impl Fn(&Camera) -> Vec3) -> Vec3 {
        let count = self.keys.len();
        let value = |key: usize| of(&self.keys[key % count].0).as_dvec3();
        let span = |key: usize| f64::from(self.keys[key % count].1);
        let velocity = |key: usize| (value(key + 1) - value(key)) / span(key);
        let tangent = |key: usize| -> DVec3 {
            let (before, after) = (velocity(key + count - 1), velocity(key));
            before.midpoint(after).clamp_length_max(3.0 * before.length().min(after.length()))
        };
        let t = (f64::from(time) / span(leg)).min(1.0);
        let bend = (tangent(leg) * (1.0 - t) - tangent(leg + 1) * t) * t * (1.0 - t) * span(leg);
        (value(leg) + (value(leg + 1) - value(leg)) * t * t * (3.0 - 2.0 * t) + bend).as_vec3()
    }
}
