//! The camera and the time of a frame, and the matrices that they give.

use glam::camera::rh::{proj::opengl, view::look_at_mat4};
use glam::{Mat4, UVec2, Vec2, Vec3, Vec4};

use super::Error;
use crate::backend::Rect;
use crate::scene::{Bounds, Camera, Up};

const FAR_MARGIN: f32 = 1.05;
/// Far over near. The usual ratio suits a depth buffer of 24 bits, and gives way, up to the most,
/// where the near plane would otherwise cut into what the camera looks at.
const DEPTH_RATIO: f32 = 2000.0;
const MOST_DEPTH_RATIO: f32 = 1e6;
const TARGET_OVER_NEAR: f32 = 8.0;
/// The near plane goes only half way to the nearest surface, because lines are pulled toward the eye.
const NEAR_SHARE: f32 = 0.5;

/// A camera, or a pair of matrices, at a moment.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct View {
    source: ViewSource,
    pub(super) seconds: f32,
    /// The size of the whole picture and the block of it to draw, if that is not all.
    pub(super) block: Option<(UVec2, Rect)>,
    /// How far the picture is moved, in pixels.
    pub(super) jitter: Vec2,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum ViewSource {
    Camera(Camera, Up),
    Matrices(Mat4, Mat4),
}

impl View {
    /// Through `camera`, with the near and far planes fitted to what is drawn.
    pub fn new(camera: Camera, up: Up) -> Self {
        Self {
            source: ViewSource::Camera(camera, up),
            seconds: 0.0,
            block: None,
            jitter: Vec2::ZERO,
        }
    }

    /// Through a program's own matrices, so that depths agree with what else it draws.
    pub fn from_matrices(view: Mat4, projection: Mat4) -> Self {
        Self {
            source: ViewSource::Matrices(view, projection),
            seconds: 0.0,
            block: None,
            jitter: Vec2::ZERO,
        }
    }

    /// The same view at a time, which decides how lights flicker.
    #[must_use]
    pub fn at(self, seconds: f32) -> Self {
        Self { seconds, ..self }
    }

    /// Finds whether the view can show anything, without drawing.
    pub fn check(&self) -> Result<(), Error> {
        match self.source {
            ViewSource::Camera(camera, _) if !(camera.fov > 0.0 && camera.fov < 180.0) => {
                Err(Error::View("the camera's angle of view must be between 0 and 180 degrees"))
            }
            ViewSource::Camera(camera, _)
                if !(camera.eye.is_finite() && camera.target.is_finite()) =>
            {
                Err(Error::View("the camera's eye and target must be finite"))
            }
            ViewSource::Camera(camera, _) if camera.forward().is_none() => Err(Error::View(
                "the camera's eye is at its target, so it looks nowhere; move one of them",
            )),
            ViewSource::Camera(camera, _) if !(0.0..f32::INFINITY).contains(&camera.near) => Err(
                Error::View("the camera's near plane must be a finite distance, and not negative"),
            ),
            _ => Ok(()),
        }
    }

    /// The same view with its near plane moved out toward the nearest thing in it, whose depth
    /// `clearance` finds. A parallel projection gains nothing by that, and a program's own is left alone.
    pub(super) fn tightened(mut self, clearance: impl FnOnce() -> f32) -> Self {
        if let ViewSource::Camera(camera, _) = &mut self.source
            && !camera.orthographic
            && let Some(clearance) = Some(clearance()).filter(|it| it.is_finite())
        {
            camera.near = camera.near.max(clearance * NEAR_SHARE);
        }
        self
    }

    /// The matrices for drawing what lies within `bounds` into a viewport.
    pub(super) fn project(&self, bounds: Bounds, viewport: Rect) -> Result<Projected, Error> {
        self.check()?;
        let own = Rect::sized(viewport.width.max(1), viewport.height.max(1));
        let (size, block) = self.block.unwrap_or((UVec2::new(own.width, own.height), own));
        let (view, whole) = match self.source {
            ViewSource::Matrices(view, projection) => (view, projection),
            ViewSource::Camera(camera, up) => {
                matrices(&camera, up, bounds, size.x as f32 / size.y as f32)
            }
        };
        let (corner, part) =
            (Vec2::new(block.x as f32, block.y as f32), UVec2::new(block.width, block.height));
        let scale = size.as_vec2() / part.as_vec2();
        let shift = (size.as_vec2() - 2.0 * (corner - self.jitter)) / part.as_vec2() - 1.0;
        let crop = Mat4::from_translation(shift.extend(0.0)) * Mat4::from_scale(scale.extend(1.0));
        Ok(Projected { view, projection: crop * whole, uncropped: whole, size, corner })
    }
}

/// The view and the projection of a camera, with the near and far planes fitted to `bounds`.
fn matrices(camera: &Camera, up: Up, bounds: Bounds, aspect: f32) -> (Mat4, Mat4) {
    let forward = camera.forward().unwrap_or(Vec3::NEG_Z);
    let view = look_at_mat4(Vec3::ZERO, forward, camera.picture_top(forward, up))
        * Mat4::from_translation(-camera.eye);
    let depths = bounds.corners().map(|corner| (corner - camera.eye).dot(forward));
    let reach = camera.eye.distance(camera.target);
    let far = depths.into_iter().fold(camera.near, f32::max).max(1e-3 * reach) * FAR_MARGIN;
    let nearest = (depths.into_iter().fold(f32::MAX, f32::min) * NEAR_SHARE).max(camera.near);
    if camera.orthographic {
        let top = reach * (camera.fov.to_radians() / 2.0).tan();
        return (view, opengl::orthographic(-top * aspect, top * aspect, -top, top, nearest, far));
    }
    let near =
        nearest.max((far / DEPTH_RATIO).min(reach / TARGET_OVER_NEAR)).max(far / MOST_DEPTH_RATIO);
    (view, opengl::perspective(camera.fov.to_radians(), aspect, near, far))
}

/// A view as matrices.
#[derive(Clone, Copy, Debug)]
pub(super) struct Projected {
    pub(super) view: Mat4,
    /// For the block that is drawn.
    pub(super) projection: Mat4,
    /// For the whole picture.
    pub(super) uncropped: Mat4,
    /// Of the whole picture, in pixels.
    pub(super) size: UVec2,
    /// The block's lower left in the whole picture.
    pub(super) corner: Vec2,
}

impl Projected {
    /// The planes that take a point in eye space to its place in the whole picture, in pixels from
    /// the lower left, once divided by q.
    pub(super) fn window(&self) -> Mat4 {
        let half = self.size.as_vec2().extend(0.0) / 2.0;
        Mat4::from_translation(half) * Mat4::from_scale(half) * self.uncropped
    }

    /// In eye space: its position and 1, or for a parallel projection its direction and 0.
    pub(super) fn eye(&self) -> Vec4 {
        if self.uncropped.z_axis.w == 0.0 { Vec4::Z } else { Vec4::W }
    }

    /// How many pixels a unit of length covers where the clip coordinate w is 1.
    pub(super) fn pixels_per_unit(&self) -> f32 {
        self.uncropped.y_axis.y.abs() * self.size.y as f32 / 2.0
    }
}

/// Where a box lies in a view.
#[derive(Clone, Copy, Debug)]
pub(super) struct Extent {
    /// The least and greatest w, which in perspective is the depth.
    pub(super) near: f32,
    pub(super) far: f32,
    /// Grows with the depth of its middle, in a parallel projection too.
    pub(super) order: f32,
}

impl Extent {
    /// `None` if the box is wholly outside one side of the frustum.
    pub(super) fn of(bounds: Bounds, clip_from_model: Mat4) -> Option<Self> {
        let (center, half) = (bounds.center().extend(1.0), (bounds.max - bounds.min) / 2.0);
        let span = |plane: Vec4| (plane.dot(center), plane.truncate().abs().dot(half));
        let [x, y, z, w] = [0, 1, 2, 3].map(|row| clip_from_model.row(row));
        let outside = [w + x, w - x, w + y, w - y, w + z]
            .map(span)
            .iter()
            .any(|(mid, reach)| mid + reach < 0.0);
        let (middle, reach) = span(w);
        (!outside).then(|| Self { near: middle - reach, far: middle + reach, order: z.dot(center) })
    }
}
