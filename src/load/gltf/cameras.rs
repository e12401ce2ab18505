//! A file's cameras.

use glam::DAffine3;
use gltf::json;

use crate::scene::{Bounds, Camera, Up};

/// A camera that is rolled by less than this, in radians, is upright.
const UPRIGHT: f32 = 1e-3;

/// A glTF camera has a direction but no target, so it gets one abreast of the model's middle.
pub(super) fn camera(source: &json::Camera, transform: DAffine3, bounds: Bounds) -> Option<Camera> {
    let forward = -transform.matrix3.z_axis.try_normalize()?.as_vec3();
    let eye = transform.translation.as_vec3();
    let reach = (bounds.center() - eye).dot(forward).max(bounds.diagonal() / 4.0);
    let mut camera = Camera::new(eye, eye + forward * reach);
    let is_parallel =
        source.type_ == json::validation::Checked::Valid(json::camera::Type::Orthographic);
    let (angle, near) = match (&source.perspective, &source.orthographic) {
        (lens, Some(view)) if is_parallel || lens.is_none() => {
            camera.orthographic = true;
            (2.0 * view.ymag.abs().atan2(reach), view.znear)
        }
        (lens, _) => lens.as_ref().map(|lens| (lens.yfov, lens.znear))?,
    };
    camera.fov = angle.to_degrees();
    camera.near = if near.is_finite() { near.max(0.0) } else { 0.0 };
    let upright = camera.picture_top(forward, Up::Y);
    camera.top = transform.matrix3.y_axis.try_normalize().map(|top| top.as_vec3());
    if camera.picture_top(forward, Up::Y).distance(upright) < UPRIGHT {
        camera.top = None;
    }
    let sight = camera.eye.distance(camera.target);
    (sight > 0.0 && sight.is_finite() && camera.fov > 0.0 && camera.fov < 180.0).then_some(camera)
}
