//! The view of a scene that has no camera: three quarters, from its most telling side.

use glam::{Quat, Vec2, Vec3, Vec3Swizzles};
use rayon::prelude::*;

use super::{Bounds, Camera, Scene};

/// The share of the picture's width or height that a framed scene takes up.
const FILL: f32 = 0.9;
/// The side of the thumbnails by which views are judged, and the most triangles drawn in one.
const THUMBNAIL: usize = 64;
const MOST_TRIANGLES: usize = 40_000;
/// Each corner's turn in degrees from the front right, and how many times as much it must show to be
/// chosen. Models face the front by custom.
const HANDICAPS: [(f32, f32); 4] = [(0.0, 1.0), (-90.0, 1.25), (90.0, 1.12), (180.0, 1.25)];

impl Scene {
    /// A three-quarter view in which the scene just fits a picture of this width over height, with
    /// this vertical angle of view in degrees.
    pub fn framing(&self, aspect: f32, fov: f32) -> Camera {
        let (center, back) = (self.bounds().center(), self.best_side());
        let [right, top] = self.picture_axes(back);
        let slope = FILL * (fov.to_radians() / 2.0).tan() * Vec2::new(aspect, 1.0);

        // How far out each of the frustum's four sides must be to clear every vertex.
        let (mut high, mut low) = (Vec2::ZERO, Vec2::ZERO);
        for position in self.parts.iter().flat_map(|part| part.mesh.positions()) {
            let offset = *position - center;
            let (across, near) = (Vec2::new(offset.dot(right), offset.dot(top)), offset.dot(back));
            (high, low) = (high.max(slope * near + across), low.max(slope * near - across));
        }
        let (shift, distance) = ((high - low) / 2.0, ((high + low) / (2.0 * slope)).max_element());
        let distance = if distance > 0.0 { distance } else { 1.0 };
        let mut target = center + shift.x * right + shift.y * top;

        // That centres the axis that is tight. In the other, near parts loom larger than far ones.
        for axis in [right, top] {
            let place = |position: &Vec3| {
                let (offset, depth) =
                    (*position - target, distance - (*position - target).dot(back));
                (offset.dot(axis) / depth, depth)
            };
            let places = self.parts.iter().flat_map(|part| part.mesh.positions()).map(place);
            let ends = places.filter(|place| place.1 > 0.0).map(|place| [place; 2]).reduce(
                |[low, high], [next, _]| {
                    [
                        if next.0 < low.0 { next } else { low },
                        if next.0 > high.0 { next } else { high },
                    ]
                },
            );
            if let Some([low, high]) = ends {
                target += axis * (low.0 + high.0) / (low.1.recip() + high.1.recip());
            }
        }
        Camera { eye: target + back * distance, target, fov }
    }

    /// The direction from the scene to the eye: the front right corner, unless another shows much
    /// more, as the open side of a room does.
    pub(crate) fn best_side(&self) -> Vec3 {
        let (up, bounds) = (self.up.axis(), self.bounds());
        // A tall thing is seen more nearly level, and a flat one more from above.
        let tallness = (bounds.max - bounds.min).normalize_or_zero().dot(up);
        let first =
            (self.up.front() + 0.7 * Vec3::X + (0.85 - 0.7 * tallness * tallness).min(0.65) * up)
                .normalize();
        let judged = HANDICAPS.into_par_iter().map(|(degrees, handicap)| {
            let side = Quat::from_axis_angle(up, degrees.to_radians()) * first;
            (side, self.detail_from(side, bounds) / handicap)
        });
        let judged: Vec<(Vec3, f32)> = judged.collect();
        judged
            .into_iter()
            .fold((first, 0.0), |best, next| if next.1 > best.1 { next } else { best })
            .0
    }

    fn picture_axes(&self, back: Vec3) -> [Vec3; 2] {
        let right = self.up.axis().cross(back).normalize();
        [right, back.cross(right)]
    }

    /// How much there is to draw from one side: the bends between neighbouring pixels of a thumbnail.
    fn detail_from(&self, back: Vec3, bounds: Bounds) -> f32 {
        let ([right, top], side) = (self.picture_axes(back), THUMBNAIL as f32);
        let (center, scale) = (bounds.center(), side / bounds.diagonal());
        let place = |position: Vec3| {
            let offset = (position - center) * scale;
            Vec3::new(offset.dot(right), offset.dot(top), offset.dot(back)) + side / 2.0
        };
        let count: usize = self.parts.iter().map(|part| part.mesh.triangles().len()).sum();
        let step = count.div_ceil(MOST_TRIANGLES).max(1) | 1;
        // The nearness and the normal at each pixel.
        let mut pixels = vec![(f32::MIN, Vec3::ZERO); THUMBNAIL * THUMBNAIL];
        for part in &self.parts {
            for triangle in part.mesh.triangles().iter().step_by(step) {
                let corners = triangle.map(|vertex| place(part.mesh.positions()[vertex as usize]));
                draw(corners, step > 1, &mut pixels);
            }
        }
        let bend = |a: usize, b: usize| {
            let ((near_a, a), (near_b, b)) = (pixels[a], pixels[b]);
            let both = a != Vec3::ZERO && b != Vec3::ZERO;
            if both {
                a.distance(b).min(1.0).max(f32::from((near_a - near_b).abs() > 3.0))
            } else {
                0.0
            }
        };
        let bends: f32 = (0..pixels.len() - THUMBNAIL)
            .map(|at| bend(at, at + 1) + bend(at, at + THUMBNAIL))
            .sum();
        // So that a flat thing, with no bends from any side, is seen from the front.
        bends + side
    }
}

/// Draws a triangle where it is nearest. If triangles are `sparse`, each marks a pixel however small.
fn draw([a, b, c]: [Vec3; 3], sparse: bool, pixels: &mut [(f32, Vec3)]) {
    let cross = (b - a).cross(c - a);
    let normal = cross.normalize_or_zero() * cross.z.signum();
    let last = Vec2::splat(THUMBNAIL as f32 - 1.0);
    let [low, high] =
        [a.min(b).min(c), a.max(b).max(c)].map(|at| at.xy().clamp(Vec2::ZERO, last).as_uvec2());
    for y in low.y..=high.y {
        for x in low.x..=high.x {
            let point = Vec2::new(x as f32, y as f32) + 0.5;
            let weight =
                |from: Vec3, to: Vec3| (to - from).xy().perp_dot(point - from.xy()) / cross.z;
            let weights = Vec3::new(weight(b, c), weight(c, a), weight(a, b));
            let near = match weights.min_element() >= 0.0 {
                true => weights.dot(Vec3::new(a.z, b.z, c.z)),
                false if sparse && low == high => a.z,
                false => continue,
            };
            let pixel = &mut pixels[y as usize * THUMBNAIL + x as usize];
            if near > pixel.0 {
                *pixel = (near, normal);
            }
        }
    }
}
