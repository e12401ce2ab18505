//! A scene that has been read and baked, and the camera in it. It outlives a lost GL context.

use inkstage::glam::Vec2;
use inkstage::render::{Set, View};
use inkstage::scene::{Camera, Scene, Up};
use inkstage::style::Choices;
use js_sys::{Function, Uint8Array};
use wasm_bindgen::prelude::*;

use crate::navigator::{CameraMode, Move, Navigator};
use crate::tour::TourPlayback;

#[wasm_bindgen]
pub struct LoadedScene {
    pub(crate) set: Set,
    first_camera: Camera,
    navigator: Navigator,
    tour: TourPlayback,
}

#[wasm_bindgen]
impl LoadedScene {
    /// Reads `entry` from the files with these `paths` and `contents`, and bakes it. A scene with no
    /// camera is framed for a picture whose width over height is `aspect`. `swaps_up` takes Z for
    /// the axis that points up where the format has Y, and Y where it has Z.
    ///
    /// `progress` is called with the step, "baking" or "tracing", and the share of it that is done.
    #[wasm_bindgen(constructor)]
    pub fn new(
        entry: &str,
        paths: Vec<String>,
        contents: Vec<Uint8Array>,
        aspect: f32,
        swaps_up: bool,
        progress: &Function,
    ) -> Result<LoadedScene, JsError> {
        let report = |step: &str, done: f32| {
            drop(progress.call2(&JsValue::NULL, &step.into(), &done.into()));
        };
        let mut scene = read(entry, &paths, &contents)?;
        if swaps_up {
            scene.up = if scene.up == Up::Y { Up::Z } else { Up::Y };
        }
        let camera = scene.camera.unwrap_or_else(|| scene.framing(aspect, Camera::DEFAULT_FOV));
        View::new(camera, scene.up).check()?;
        Choices::default().check(&scene)?;
        let is_level = entry.to_lowercase().ends_with(".toml");
        let is_map = scene.models.iter().any(|model| model.map.is_some());
        let walks = (is_level || is_map) && scene.camera.is_some();
        let mode = if walks { CameraMode::Walk } else { CameraMode::Orbit };

        report("baking", 0.0);
        let set = Set::baked_for(scene, camera, |done| report("baking", done));
        set.trace_textures(&Choices::default(), |done| report("tracing", done))?;
        let navigator = Navigator::new(camera, mode, set.up(), set.bounds().diagonal());
        Ok(Self { set, first_camera: camera, navigator, tour: TourPlayback::default() })
    }

    /// The faults that did not stop it from loading.
    pub fn warnings(&self) -> Vec<String> {
        self.set.scene().warnings.iter().map(ToString::to_string).collect()
    }

    /// The name of the style that its level chooses, or else of the default.
    pub fn style(&self) -> Result<String, JsError> {
        Ok(Choices::default().style_of(self.set.scene())?.name().into())
    }

    /// Whether the camera walks through it, as opposed to circling it.
    pub fn walks(&self) -> bool {
        self.navigator.mode == CameraMode::Walk
    }

    /// Whether its first camera was made to fit it, because it has none of its own.
    #[wasm_bindgen(js_name = isFramed)]
    pub fn is_framed(&self) -> bool {
        self.set.scene().camera.is_none()
    }

    #[wasm_bindgen(js_name = hasTour)]
    pub fn has_tour(&self) -> bool {
        !self.set.scene().tour.is_empty()
    }

    /// The camera's eye and then its target.
    pub fn camera(&self) -> Vec<f32> {
        let Camera { eye, target, .. } = self.navigator.camera;
        [eye.to_array(), target.to_array()].concat()
    }

    /// Turns by a drag, in heights of the picture, with y down.
    pub fn drag(&mut self, x: f32, y: f32) {
        self.steer().drag(Vec2::new(x, y));
    }

    /// Slides by such a drag.
    pub fn slide(&mut self, x: f32, y: f32) {
        self.steer().slide(Vec2::new(x, y));
    }

    /// Goes forward by notches of the wheel.
    pub fn dolly(&mut self, notches: f32) {
        self.steer().dolly(notches);
    }

    /// Moves as a key does that is held for `seconds`.
    pub fn step(&mut self, way: &str, seconds: f32) -> Result<(), JsError> {
        let way = match way {
            "forward" => Move::Forward,
            "back" => Move::Back,
            "left" => Move::Left,
            "right" => Move::Right,
            "up" => Move::Up,
            "down" => Move::Down,
            "turnLeft" => Move::TurnLeft,
            "turnRight" => Move::TurnRight,
            _ => return Err(JsError::new(&format!("`{way}` is not a way to move"))),
        };
        self.steer().step(way, seconds);
        Ok(())
    }

    /// Goes on along the tour for `seconds`, or round a scene that has none.
    pub fn tour(&mut self, seconds: f32) {
        self.tour.advance(&self.set.scene().tour, &mut self.navigator, seconds);
    }

    /// Goes back to the first camera and the start of the tour.
    pub fn reset(&mut self) {
        (self.navigator.camera, self.tour) = (self.first_camera, TourPlayback::default());
    }
}

impl LoadedScene {
    /// The present view, taking in `widening` times the camera's own height. Lights flicker only with
    /// the tour, so that a page that is left alone draws nothing.
    pub(crate) fn view(&self, widening: f32) -> View {
        let mut camera = self.navigator.camera;
        let slope = widening * (camera.fov.to_radians() / 2.0).tan();
        camera.fov = 2.0 * slope.atan().to_degrees();
        View::new(camera, self.set.up()).at(self.tour.seconds())
    }

    fn steer(&mut self) -> &mut Navigator {
        self.tour.leave();
        &mut self.navigator
    }
}

/// The files' copies in wasm's memory are freed on return, before the bake needs the room.
fn read(entry: &str, paths: &[String], contents: &[Uint8Array]) -> Result<Scene, JsError> {
    let contents = Vec::from_iter(contents.iter().map(Uint8Array::to_vec));
    let files = paths.iter().zip(&contents).map(|(path, bytes)| (path.as_str(), bytes.as_slice()));
    Ok(Scene::from_files(entry, &Vec::from_iter(files))?)
}
