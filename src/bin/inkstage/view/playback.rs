//! All that moves with time: held keys, the tour, the flicker and the transition.

use std::path::Path;
use std::time::Instant;

use inkstage::render::View;
use inkstage::scene::{Camera, NamedCamera};

use super::navigator::{CameraMode, Move, Navigator};
use crate::flags::SceneFlags;
use crate::shot::Shot;
use crate::turntable::Turntable;

/// A frame that takes longer than this many seconds moves things on by no more.
const LONGEST_STEP: f32 = 0.25;
/// A tap moves as a key does that is held for this long, even if it falls between two frames.
const TAP: f32 = 1.0 / 60.0;
const TRANSITION_SECONDS: f32 = 4.0;
const TURNTABLE_SECONDS: f32 = 12.0;
/// How long the camera takes to get from where it stands onto the tour.
const JOINING_SECONDS: f32 = 1.0;
/// The flicker starts again before `f32` gets too coarse for it.
const FLICKER_SECONDS: f32 = 3600.0;
const HURRY: f32 = 3.0;

pub struct Playback {
    pub navigator: Navigator,
    /// The time of the lights.
    pub seconds: f32,
    pub paused: bool,
    pub hurried: bool,
    /// How far the transition has gone, from 0 to 1.
    pub inked: f32,
    shot: Shot,
    /// The last of the scene's cameras that was stepped to.
    camera_number: Option<usize>,
    held: Vec<Move>,
    tour_seconds: f32,
    /// While touring: the camera that it set out from, and the seconds since.
    touring: Option<(Camera, f32)>,
    /// When things were last moved on, unless they have stood still since.
    moved: Option<Instant>,
}

impl Playback {
    pub fn new(flags: &SceneFlags, shot: &Shot) -> Self {
        let is_level =
            |path: &Path| path.extension().is_some_and(|end| end.eq_ignore_ascii_case("toml"));
        let scene = shot.set.scene();
        let is_map = scene.models.iter().any(|model| model.map.is_some());
        let walks =
            (is_map || flags.scene.as_deref().is_none_or(is_level)) && scene.camera.is_some();
        let mode = if walks { CameraMode::Walk } else { CameraMode::Orbit };
        Self {
            navigator: Navigator::new(
                shot.camera,
                mode,
                shot.set.up(),
                shot.set.bounds().diagonal(),
            ),
            seconds: shot.seconds,
            paused: false,
            hurried: false,
            inked: 1.0,
            shot: shot.clone(),
            camera_number: None,
            held: Vec::new(),
            tour_seconds: shot.seconds,
            touring: None,
            moved: None,
        }
    }

    /// Carries on in a scene that has been edited. A camera that has not been moved follows the edit.
    pub fn reload(&mut self, shot: &Shot) {
        let mut camera = self.navigator.camera;
        if camera == self.shot.camera {
            camera = shot.camera;
        } else {
            let shift = (self.shot.set.scene().origin - shot.set.scene().origin).as_vec3();
            (camera.eye, camera.target) = (camera.eye + shift, camera.target + shift);
        }
        let (mode, size) = (self.navigator.mode, shot.set.bounds().diagonal());
        self.navigator = Navigator::new(camera, mode, shot.set.up(), size);
        self.shot = shot.clone();
    }

    /// Goes back to the first camera and the first moment.
    pub fn reset(&mut self) {
        self.navigator.camera = self.shot.camera;
        (self.seconds, self.tour_seconds) = (self.shot.seconds, self.shot.seconds);
        (self.touring, self.inked) = (None, 1.0);
        self.camera_number = None;
    }

    /// Goes to the next of the scene's cameras, or `back` to the one before, and returns it.
    pub fn step_camera(&mut self, back: bool) -> Option<(usize, &NamedCamera)> {
        let scene = self.shot.set.scene();
        let (count, last) = (scene.cameras.len(), scene.cameras.len().checked_sub(1)?);
        let first = || scene.cameras.iter().position(|it| Some(it.camera) == scene.camera);
        let number = match (self.camera_number.or_else(first), back) {
            (Some(number), false) => (number + 1) % count,
            (Some(number), true) => (number + last) % count,
            (None, false) => 0,
            (None, true) => last,
        };
        (self.camera_number, self.touring) = (Some(number), None);
        self.navigator.camera = scene.cameras[number].camera;
        Some((number, &scene.cameras[number]))
    }

    pub fn view(&self) -> View {
        View::new(self.navigator.camera, self.shot.set.up()).at(self.seconds)
    }

    /// The navigator, for the user, who thereby ends the tour.
    pub fn steer(&mut self) -> &mut Navigator {
        self.touring = None;
        &mut self.navigator
    }

    pub fn press(&mut self, way: Move) {
        if !self.held.contains(&way) {
            self.held.push(way);
            self.steer().step(way, TAP);
        }
    }

    /// Lets go of one key, or of all.
    pub fn release(&mut self, way: Option<Move>) {
        self.held.retain(|&held| way.is_some_and(|way| way != held));
    }

    pub fn toggle_tour(&mut self) {
        self.touring = self.touring.xor(Some((self.navigator.camera, 0.0)));
    }

    /// Whether the next frame will differ from this one with no word from the user.
    pub fn is_moving(&self) -> bool {
        self.flickers() || self.touring.is_some() || self.inked < 1.0 || !self.held.is_empty()
    }

    fn flickers(&self) -> bool {
        self.shot.set.flickers() && !self.paused
    }

    /// Moves everything on to the frame that starts `now`.
    pub fn advance(&mut self, now: Instant) {
        let step = self.moved.map_or(0.0, |then| (now - then).as_secs_f32().min(LONGEST_STEP));
        if self.flickers() {
            self.seconds = (self.seconds + step) % FLICKER_SECONDS;
        }
        self.inked = (self.inked + step / TRANSITION_SECONDS).min(1.0);
        for &way in &self.held {
            self.navigator.step(way, if self.hurried { HURRY * step } else { step });
        }
        if let Some((from, since)) = self.touring {
            self.touring = Some((from, since + step));
            self.navigator.camera = self.toured(from, since + step, step);
        }
        self.moved = self.is_moving().then_some(now);
    }

    /// The camera on the level's tour, or else on a turntable.
    fn toured(&mut self, from: Camera, since: f32, step: f32) -> Camera {
        let tour = &self.shot.set.scene().tour;
        let Some(mut camera) = tour.camera_at(self.tour_seconds + step) else {
            let turntable = Turntable::about_target(from.plain(), self.shot.set.up());
            return turntable.camera_at(since / TURNTABLE_SECONDS);
        };
        self.tour_seconds = (self.tour_seconds + step) % tour.duration();
        if since < JOINING_SECONDS {
            let share = since / JOINING_SECONDS;
            let share = share * share * (3.0 - 2.0 * share);
            let (start, end) = (from.target - from.eye, camera.target - camera.eye);
            camera.eye = from.eye.lerp(camera.eye, share);
            camera.target = camera.eye + start.slerp(end, share);
            camera.fov = from.fov + (camera.fov - from.fov) * share;
        }
        camera
    }
}
