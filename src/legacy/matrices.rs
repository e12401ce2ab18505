//! The matrix stacks and clip planes: sections 2.11.2 and 2.12.

use glam::camera::rh::proj::opengl;
use glam::camera::rh::view::look_at_mat4;
use glam::{Mat4, Vec3, Vec4};

use super::error::{Checked, Fault, bad_enum, bad_value, nth, require};
use super::{Legacy, gl};
use crate::pipeline::{MAX_CLIP_PLANES, MAX_UNITS};

/// How many matrices each stack holds.
pub(super) const STACK_DEPTH: usize = 32;

#[derive(Default)]
pub(super) struct Stack {
    pub(super) top: Mat4,
    pub(super) below: Vec<Mat4>,
}

#[derive(Default)]
pub(super) struct Stacks {
    pub(super) model_view: Stack,
    pub(super) projection: Stack,
    pub(super) texture: [Stack; MAX_UNITS],
}

impl Stacks {
    pub(super) fn model_view(&self) -> Mat4 {
        self.model_view.top
    }

    /// A plane of object space in eye space. GL leaves it undefined under a singular matrix.
    pub(super) fn plane_in_eye_space(&self, plane: Vec4) -> Vec4 {
        self.model_view().try_inverse().map_or(plane, |inverse| inverse.transpose() * plane)
    }
}

pub(super) fn plane_index(plane: u32) -> Checked<usize> {
    nth(plane, gl::CLIP_PLANE0, MAX_CLIP_PLANES)
        .ok_or(bad_enum("the planes are CLIP_PLANE0 to CLIP_PLANE5"))
}

const FLAT_VOLUME: Fault = bad_value("the volume has no width, height or depth");

/// Matrices and clip planes. Angles are in degrees.
impl Legacy {
    /// `glMatrixMode`. Under `TEXTURE`, the calls that follow work on the active unit's stack.
    pub fn matrix_mode(&mut self, mode: u32) {
        self.listed("matrix_mode", move |this| {
            let known = matches!(mode, gl::MODELVIEW | gl::PROJECTION | gl::TEXTURE);
            require(known, bad_enum("the mode is MODELVIEW, PROJECTION or TEXTURE"))?;
            this.state.matrix_mode = mode;
            Ok(())
        });
    }

    /// `glPushMatrix`.
    pub fn push_matrix(&mut self) {
        self.on_stack("push_matrix", |stack| {
            let room = stack.below.len() + 1 < STACK_DEPTH;
            require(room, Fault(gl::STACK_OVERFLOW, "the stack holds 32 matrices"))?;
            stack.below.push(stack.top);
            Ok(())
        });
    }

    /// `glPopMatrix`.
    pub fn pop_matrix(&mut self) {
        self.on_stack("pop_matrix", |stack| {
            let empty = Fault(gl::STACK_UNDERFLOW, "no matrix was pushed in this matrix mode");
            stack.top = stack.below.pop().ok_or(empty)?;
            Ok(())
        });
    }

    /// `glLoadIdentity`.
    pub fn load_identity(&mut self) {
        self.load("load_identity", Mat4::IDENTITY);
    }

    /// `glLoadMatrix`: column by column, as [`Mat4::to_cols_array`] gives it.
    pub fn load_matrix(&mut self, matrix: &[f32; 16]) {
        self.load("load_matrix", Mat4::from_cols_array(matrix));
    }

    /// `glMultMatrix`.
    pub fn mult_matrix(&mut self, matrix: &[f32; 16]) {
        self.multiply("mult_matrix", Ok(Mat4::from_cols_array(matrix)));
    }

    /// `glLoadTransposeMatrix`: row by row.
    pub fn load_transpose_matrix(&mut self, matrix: &[f32; 16]) {
        self.load("load_transpose_matrix", Mat4::from_cols_array(matrix).transpose());
    }

    /// `glMultTransposeMatrix`.
    pub fn mult_transpose_matrix(&mut self, matrix: &[f32; 16]) {
        self.multiply("mult_transpose_matrix", Ok(Mat4::from_cols_array(matrix).transpose()));
    }

    /// `glTranslate`.
    pub fn translate(&mut self, x: f32, y: f32, z: f32) {
        self.multiply("translate", Ok(Mat4::from_translation(Vec3::new(x, y, z))));
    }

    /// `glRotate`, about an axis of any length. An axis of no length turns nothing.
    pub fn rotate(&mut self, angle: f32, x: f32, y: f32, z: f32) {
        let turn = |axis| Mat4::from_axis_angle(axis, angle.to_radians());
        self.multiply(
            "rotate",
            Ok(Vec3::new(x, y, z).try_normalize().map_or(Mat4::IDENTITY, turn)),
        );
    }

    /// `glScale`.
    pub fn scale(&mut self, x: f32, y: f32, z: f32) {
        self.multiply("scale", Ok(Mat4::from_diagonal(Vec4::new(x, y, z, 1.0))));
    }

    /// `glFrustum`.
    pub fn frustum(&mut self, left: f32, right: f32, bottom: f32, top: f32, near: f32, far: f32) {
        let checked = require(left != right && bottom != top && near != far, FLAT_VOLUME)
            .and(require(near > 0.0 && far > 0.0, bad_value("near and far are above 0")));
        let matrix = checked.map(|()| opengl::frustum(left, right, bottom, top, near, far));
        self.multiply("frustum", matrix);
    }

    /// `glOrtho`.
    pub fn ortho(&mut self, left: f32, right: f32, bottom: f32, top: f32, near: f32, far: f32) {
        let checked = require(left != right && bottom != top && near != far, FLAT_VOLUME);
        let matrix = checked.map(|()| opengl::orthographic(left, right, bottom, top, near, far));
        self.multiply("ortho", matrix);
    }

    /// `gluOrtho2D`.
    pub fn ortho_2d(&mut self, left: f32, right: f32, bottom: f32, top: f32) {
        self.ortho(left, right, bottom, top, -1.0, 1.0);
    }

    /// `gluPerspective`, with the vertical angle. It is refused where `frustum` would be.
    pub fn perspective(&mut self, angle: f32, aspect: f32, near: f32, far: f32) {
        let top = near * (angle.to_radians() / 2.0).tan();
        self.frustum(-top * aspect, top * aspect, -top, top, near, far);
    }

    /// `gluLookAt`. Points that give no view are an `INVALID_VALUE`.
    pub fn look_at(&mut self, eye: impl Into<Vec3>, center: impl Into<Vec3>, up: impl Into<Vec3>) {
        let (eye, center, up) = (eye.into(), center.into(), up.into());
        let checked = require(
            (center - eye).cross(up).try_normalize().is_some(),
            bad_value("the view has no direction, or runs along the up vector"),
        );
        self.multiply("look_at", checked.map(|()| look_at_mat4(eye, center, up.normalize())));
    }

    /// `glClipPlane`. The plane is fixed in eye space now, by the model-view matrix of this moment.
    pub fn clip_plane(&mut self, plane: u32, equation: impl Into<Vec4>) {
        let equation = equation.into();
        self.set("clip_plane", move |this| {
            this.state.clip_planes[plane_index(plane)?] =
                this.matrices.plane_in_eye_space(equation);
            Ok(())
        });
    }

    fn load(&mut self, call: &'static str, matrix: Mat4) {
        self.on_stack(call, move |stack| {
            stack.top = matrix;
            Ok(())
        });
    }

    fn multiply(&mut self, call: &'static str, matrix: Checked<Mat4>) {
        self.on_stack(call, move |stack| matrix.map(|matrix| stack.top *= matrix));
    }

    /// A batch has its own model-view matrix, so a change of that is no change of state.
    fn on_stack(&mut self, call: &'static str, work: impl Fn(&mut Stack) -> Checked + 'static) {
        self.listed(call, move |Self { state, matrices, changed, .. }| {
            *changed |= state.matrix_mode != gl::MODELVIEW;
            work(match state.matrix_mode {
                gl::MODELVIEW => &mut matrices.model_view,
                gl::PROJECTION => &mut matrices.projection,
                _ => &mut matrices.texture[state.active],
            })
        });
    }
}
