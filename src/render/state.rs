//! What one renderer's draws share in one frame: the matrices and the light.

use glam::{Mat4, Vec3, Vec4};

use super::set::Contents;
use super::view::Projected;
use crate::pipeline::Winding;
use crate::prepare::{Exposure, SceneLighting};

pub(super) struct FrameState<'a> {
    pub set: &'a Contents,
    pub projected: &'a Projected,
    pub model: Mat4,
    pub auto_exposure: &'a Exposure,
    /// The lights as they flicker now, multiplied by `exposure`.
    pub lighting: &'a SceneLighting,
    pub exposure: f32,
    /// Goes up whenever the light on a vertex may have changed.
    pub light_version: u64,
    pub shower_door: bool,
}

impl FrameState<'_> {
    pub fn model_view(&self) -> Mat4 {
        self.projected.view * self.model
    }

    /// How much the model matrix enlarges.
    pub fn scale(&self) -> f32 {
        self.model.determinant().abs().cbrt()
    }

    /// A model matrix that mirrors reverses the winding.
    pub fn front_face(&self) -> Winding {
        if self.model.determinant() < 0.0 { Winding::Clockwise } else { Winding::CounterClockwise }
    }

    /// From the meshes to the space that the lights are in. Baked lights move with the set.
    pub fn model_to_lights(&self) -> Mat4 {
        if self.set.baked { Mat4::IDENTITY } else { self.model }
    }

    /// In the lights' space: a position and 1, or for a parallel projection a direction and 0.
    pub fn eye(&self) -> Vec4 {
        let view = if self.set.baked { self.model_view() } else { self.projected.view };
        view.inverse() * self.projected.eye()
    }

    /// In the meshes' space: the eye likewise, and the direction in which depth grows.
    pub fn sight(&self) -> (Vec4, Vec3) {
        (self.model_view().inverse() * self.projected.eye(), -self.model_view().row(2).truncate())
    }
}
