//! The matrix mode, and the model-view and projection matrices.

use glam::Mat4;

use crate::backend::gl::{Fixed, changed, fixed};

#[derive(Default)]
pub(super) struct Matrices {
    mode: Option<u32>,
    model_view: Option<Mat4>,
    projection: Option<Mat4>,
}

impl Matrices {
    pub(super) fn set(&mut self, calls: &Fixed, model_view: Mat4, projection: Mat4) {
        if changed(&mut self.projection, Some(projection)) {
            self.load(calls, fixed::PROJECTION, projection);
        }
        self.set_model_view(calls, model_view);
    }

    /// GL takes lights and planes through the model-view matrix, and ours are in eye space already.
    pub(super) fn enter_eye_space(&mut self, calls: &Fixed) {
        self.set_model_view(calls, Mat4::IDENTITY);
    }

    fn set_model_view(&mut self, calls: &Fixed, matrix: Mat4) {
        if changed(&mut self.model_view, Some(matrix)) {
            self.load(calls, fixed::MODELVIEW, matrix);
        }
    }

    pub(super) fn load(&mut self, calls: &Fixed, mode: u32, matrix: Mat4) {
        if changed(&mut self.mode, Some(mode)) {
            calls.matrix_mode(mode);
        }
        calls.load_matrix(matrix.as_ref());
    }
}
