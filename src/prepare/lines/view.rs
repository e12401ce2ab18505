//! A view as lines need it, in unit space, and the weight of a line in it.

use glam::{DVec4, Mat4, UVec2, Vec2, Vec3, Vec3A, Vec4, Vec4Swizzles};

use super::ribbons::reach;
use super::{Lines, Pen, clip_segment};

/// The width of an outline, as a share of the width that was asked for, nearby and infinitely far off.
pub(super) const WIDEST: f32 = 1.08;
const FAR_OUTLINE: f32 = 0.66;
/// The same for a line within an outline.
const NEAR_CREASE: f32 = 0.76;
const FAR_CREASE: f32 = 0.38;
/// How far a free end tapers, as a multiple of the width that was asked for.
const TAPER: f32 = 7.0;

pub(super) struct LineView {
    pub clip: Mat4,
    /// A direction, with w = 0, for a parallel projection; else w = 1.
    pub eye: Vec4,
    /// The near plane, the four sides moved out by a line's reach, and the far plane.
    planes: [Vec4; 6],
    /// Half the viewport, in pixels.
    pub half: Vec2,
    /// The size of a pixel where clip w is 1.
    pub pixel: f32,
    /// -1 if a mirror swaps left and right, else 1.
    handedness: f32,
    /// The width that was asked for, in pixels.
    pub width: f32,
    pub has_halos: bool,
    /// The depth beyond which lines grow lighter.
    foreground: f32,
    /// A halo lies on the side of a line that is more this way.
    pub downward: Vec3A,
}

impl LineView {
    pub fn new(lines: &Lines, clip_from_model: Mat4, viewport: UVec2, pen: Pen) -> Option<Self> {
        let exact = clip_from_model.as_dmat4() * lines.space.matrix();
        let visible = pen.width > 0.0 && viewport.min_element() > 0;
        if !(visible && exact.determinant().is_normal()) {
            return None;
        }
        // Homogeneous coordinates have no scale of their own; this one keeps them within `f32`.
        let exact = exact * exact.row(1).truncate().length().recip();
        let (clip, half) = (exact.as_mat4(), viewport.as_vec2() / 2.0);
        let [x, y, z, w] = [0, 1, 2, 3].map(|row| clip.row(row));
        let eye = exact.inverse() * DVec4::NEG_Z;
        let (eye, upward, foreground) = match w.xyz().try_normalize() {
            Some(forward) => {
                let eye = (eye / eye.w).as_vec4();
                let gap = eye.xyz().distance(eye.xyz().clamp(lines.bounds.min, lines.bounds.max));
                (
                    eye,
                    y.xyz().reject_from_normalized(forward),
                    (gap + lines.foreground) * w.xyz().length(),
                )
            }
            None => (eye.truncate().normalize().extend(0.0).as_vec4(), y.xyz(), f32::MAX),
        };
        let wide = 1.0 + 2.0 * reach(2.0 * WIDEST * pen.width) / half;
        let planes = [w + z, w * wide.x + x, w * wide.x - x, w * wide.y + y, w * wide.y - y, w - z]
            .map(|plane| plane / plane.xyz().length().max(1e-20));
        Some(Self {
            clip,
            eye,
            planes,
            half,
            pixel: (upward.length() * half.y).recip(),
            handedness: -exact.determinant().signum() as f32,
            width: pen.width,
            has_halos: pen.has_halos,
            foreground,
            // Askew, so that it also decides for upright and level lines.
            downward: (Vec3::new(0.3, 0.2, 0.1) - lines.up).into(),
        })
    }

    /// The clip coordinate w, which in perspective grows with the distance ahead.
    pub fn depth(&self, point: Vec3A) -> f32 {
        self.clip.row(3).dot(point.extend(1.0))
    }

    /// The size of a pixel at a point, which may be behind the eye.
    pub fn pixel_at(&self, point: Vec3A) -> f32 {
        (self.pixel * self.depth(point).abs()).max(f32::MIN_POSITIVE)
    }

    /// About how far apart two points are in the picture.
    pub fn pixels_between(&self, a: Vec3A, b: Vec3A) -> f32 {
        let middle = a.midpoint(b);
        self.toward_eye(middle).normalize_or_zero().cross(b - a).length() / self.pixel_at(middle)
    }

    /// A line's width in pixels. `outline` is 1 for one that ends a form, and 0 for one within it.
    pub fn weight(&self, point: Vec3A, outline: f32) -> f32 {
        let nearness = (self.foreground / self.depth(point).abs()).min(1.0);
        let [far, near] = Vec2::new(FAR_CREASE, NEAR_CREASE)
            .lerp(Vec2::new(FAR_OUTLINE, WIDEST), outline)
            .to_array();
        self.width * (far + (near - far) * nearness)
    }

    /// The width of a nearby crease in unit space, at a depth of 1. Room is measured in these.
    pub fn line_width(&self) -> f32 {
        self.pixel * self.width * NEAR_CREASE
    }

    /// How many pixels a free end tapers over.
    pub fn taper(&self) -> f32 {
        TAPER * self.width
    }

    /// The planes around what is in view and no deeper than `farthest`.
    pub fn planes_within(&self, farthest: f32) -> impl Iterator<Item = Vec4> {
        std::iter::once(farthest * Vec4::W - self.clip.row(3)).chain(self.planes)
    }

    pub fn toward_eye(&self, point: Vec3A) -> Vec3A {
        Vec3A::from_vec4(self.eye) - point * self.eye.w
    }

    /// The direction that is to the left, in the picture, of a line that runs `along` from a point.
    pub fn left_of(&self, point: Vec3A, along: Vec3A) -> Vec3A {
        self.toward_eye(point).cross(along) * self.handedness
    }

    /// 1 if the side of a line that is on its left, seen from in front of its face, is on its left in the
    /// picture, and -1 in a mirror.
    pub fn front_side(&self) -> f32 {
        self.handedness
    }

    /// None if a ball is out of view, else whether what is in it may need clipping.
    pub fn sees(&self, center: Vec3, radius: f32) -> Option<bool> {
        let depths = self.planes.iter().map(|plane| plane.dot(center.extend(1.0)));
        let depth = depths.fold(f32::INFINITY, f32::min);
        (depth >= -radius).then_some(depth < radius)
    }

    /// The stretch of a segment that is in view, from 0 to 1.
    pub fn span_in_view(&self, ends: [Vec3A; 2]) -> Option<[f32; 2]> {
        clip_segment(self.planes.map(|plane| ends.map(|end| plane.dot(end.extend(1.0)))))
    }

    /// The part of a segment that is in view.
    pub fn clipped(&self, [a, b]: [Vec3A; 2]) -> Option<[Vec3A; 2]> {
        self.span_in_view([a, b]).map(|span| span.map(|at| a.lerp(b, at)))
    }
}
