//! Plays a level's tour from wherever the camera stands.

use inkstage::scene::{Camera, Tour};

use crate::navigator::{Move, Navigator};

/// How long the camera takes to get from where it stands onto the tour.
const JOINING_SECONDS: f32 = 1.0;
/// With no tour, the camera turns at this share of the rate of a held key.
const TURNTABLE_RATE: f32 = 0.35;

#[derive(Default)]
pub struct TourPlayback {
    seconds: f32,
    /// The camera that it set out from and the seconds since, unless the user has steered after that.
    joined: Option<(Camera, f32)>,
}

impl TourPlayback {
    /// How far into the tour it is.
    pub fn seconds(&self) -> f32 {
        self.seconds
    }

    /// Notes that the camera is no longer where the tour put it.
    pub fn leave(&mut self) {
        self.joined = None;
    }

    pub fn advance(&mut self, tour: &Tour, navigator: &mut Navigator, step: f32) {
        let Some(mut camera) = tour.camera_at(self.seconds + step) else {
            return navigator.step(Move::TurnRight, TURNTABLE_RATE * step);
        };
        self.seconds = (self.seconds + step) % tour.duration();
        let (from, since) = self.joined.get_or_insert((navigator.camera, 0.0));
        *since += step;
        if *since < JOINING_SECONDS {
            let share = *since / JOINING_SECONDS;
            let eased = share * share * (3.0 - 2.0 * share);
            let sight = (from.target - from.eye).slerp(camera.target - camera.eye, eased);
            camera.eye = from.eye.lerp(camera.eye, eased);
            camera.target = camera.eye + sight;
            camera.fov = from.fov + (camera.fov - from.fov) * eased;
        }
        navigator.camera = camera;
    }
}
