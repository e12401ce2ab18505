//! Why a picture has nothing in it.

use glam::{Vec2, Vec4, Vec4Swizzles};

use super::{Error, Renderer, View};
use crate::backend::Rect;
use crate::scene::Sides;

/// How far a triangle gets toward being seen, and what to say if none gets farther.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Obstacle {
    Invisible,
    Behind,
    Beside,
    TooNear,
    TurnedAway,
    TooSmall,
    Unseen,
}

impl Obstacle {
    fn reason(self) -> &'static str {
        match self {
            Self::Invisible => "every surface is wholly transparent",
            Self::Behind => "the camera looks away from the model",
            Self::Beside => "the model lies outside the edges of the picture",
            Self::TooNear => "the camera's near plane cuts the model away",
            Self::TurnedAway => "the faces are single-sided, and the camera sees their backs",
            Self::TooSmall => "the model is smaller than a pixel, or flat and seen edge on",
            Self::Unseen => {
                "the surfaces there are transparent, or have the colour of the background"
            }
        }
    }
}

impl Renderer {
    /// The likeliest reason that a [picture](Self::picture) has come out with nothing in it, as a
    /// clause for a message. It looks at the geometry, and draws nothing.
    ///
    /// # Errors
    /// If the view [shows nothing](View::check).
    pub fn why_blank(&self, view: &View, width: u32, height: u32) -> Result<&'static str, Error> {
        let set = &self.set.0;
        let bounds = set.bounds.corners().map(|corner| self.model.transform_point3(corner));
        let projected = view.project(bounds.into_iter().collect(), Rect::sized(width, height))?;
        let (half, mirror) = (projected.size.as_vec2() / 2.0, self.model.determinant().signum());
        let (mut farthest, mut pixels) = (Obstacle::Invisible, 0.0);
        for (mesh, part) in set.originals.iter().zip(&set.scene.parts) {
            for triangle in mesh.triangles() {
                let seen = triangle.map(|vertex| {
                    projected.view * self.model * mesh.positions()[vertex as usize].extend(1.0)
                });
                let corners = seen.map(|corner| projected.projection * corner);
                let is_beyond =
                    |plane: Vec4| corners.iter().all(|corner| (Vec4::W + plane).dot(*corner) < 0.0);
                let [a, b, c] = corners.map(|corner| corner.xyw().as_dvec3());
                let obstacle = if seen.iter().all(|corner| corner.z >= 0.0) {
                    Obstacle::Behind
                } else if [Vec4::X, Vec4::NEG_X, Vec4::Y, Vec4::NEG_Y].into_iter().any(is_beyond) {
                    Obstacle::Beside
                } else if is_beyond(Vec4::Z) {
                    Obstacle::TooNear
                } else if part.material.sides == Sides::Front
                    && a.dot(b.cross(c)) * f64::from(mirror) < 0.0
                {
                    Obstacle::TurnedAway
                } else {
                    let [a, b, c]: [Vec2; 3] = corners.map(|corner| corner.xy() / corner.w * half);
                    pixels += (b - a).perp_dot(c - a).abs() / 2.0;
                    if pixels < 2.0 { Obstacle::TooSmall } else { Obstacle::Unseen }
                };
                farthest = farthest.max(obstacle);
            }
        }
        Ok(farthest.reason())
    }
}
