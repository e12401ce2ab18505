//! The side from which a scene is best seen, judged by thumbnails.

use std::f32::consts::FRAC_PI_2;

use glam::{Mat3, Quat, Vec2, Vec3, Vec3Swizzles};
use rayon::prelude::*;

use super::{Bounds, Part, Scene, Sides, Up};

/// The side of a thumbnail, and the most triangles drawn in one.
const THUMBNAIL: usize = 64;
const MOST_TRIANGLES: usize = 40_000;
/// Surfaces that are this many pixels apart in depth are not one.
const GAP: f32 = 3.0;
/// For each quarter turn from the front right corner, how many times as much it must show to be
/// chosen. Models face the front by custom.
const HANDICAPS: [f32; 4] = [1.0, 1.45, 1.45, 1.25];
/// A model faces the other way if its back has this many times the paired marks of its front, and
/// at least the second number of them.
const FACE_RATIO: f32 = 2.7;
const FACE_MARKS: f32 = 16.0;
/// If a corner hides this share of what is seen head on, the model is a box with an open side.
const HIDDEN_SHARE: f32 = 0.55;

impl Scene {
    /// The direction from the scene to the eye. That is the front right corner, unless another shows
    /// much more, as the open side of a room does, or the model's face is at the back.
    pub(crate) fn best_side(&self) -> Vec3 {
        let parts = Vec::from_iter(self.parts.iter().filter(|part| part.is_visible()));
        let bounds = Bounds::from_iter(self.visible_positions());
        let (up, front) = (self.up.axis(), self.up.front());
        // A tall thing is seen more nearly level, and a flat one more from above.
        let tallness = (bounds.max - bounds.min).normalize_or_zero().dot(up);
        let corner = front + 0.7 * Vec3::X + (0.85 - 0.7 * tallness * tallness).min(0.65) * up;
        let turned = |side: Vec3, quarters: usize| {
            Quat::from_axis_angle(up, FRAC_PI_2 * quarters as f32) * side.normalize()
        };
        let from = |side: Vec3| Thumbnail::new(&parts, bounds, self.up, side);
        let sides = [(corner, 0), (corner, 1), (corner, 2), (corner, 3), (front, 0), (front, 2)];
        let seen: Vec<Thumbnail> =
            sides.par_iter().map(|&(side, quarters)| from(turned(side, quarters))).collect();

        // The sum is so that a flat thing, with no detail from any side, is seen from the front.
        let details = (0..4).map(|at| (at, (seen[at].detail() + THUMBNAIL as f32) / HANDICAPS[at]));
        let (mut best, _) =
            details.fold((0, 0.0), |best, next| if next.1 > best.1 { next } else { best });
        let [ahead, behind] = [4, 5].map(|at| seen[at].paired_marks());
        if best == 0 && behind > FACE_MARKS.max(FACE_RATIO * ahead) {
            best = 2;
        }
        let hidden = match best {
            0 | 2 => seen[4 + best / 2].share_hidden_in(&seen[best]),
            _ => from(turned(front, best)).share_hidden_in(&seen[best]),
        };
        turned(if hidden > HIDDEN_SHARE { front + 0.1 * Vec3::X + 0.05 * up } else { corner }, best)
    }
}

/// The directions to the right and to the top of a picture that is taken from the direction `back`.
pub(super) fn picture_axes(up: Up, back: Vec3) -> [Vec3; 2] {
    let right = up.axis().cross(back).normalize();
    [right, back.cross(right)]
}

/// A small picture in parallel projection.
struct Thumbnail {
    /// In rows from the bottom up.
    pixels: Vec<Option<Pixel>>,
    /// From the scene to the picture's right, top and back.
    turn: Mat3,
}

/// The nearest surface.
#[derive(Clone, Copy)]
struct Pixel {
    nearness: f32,
    normal: Vec3,
    color: Vec3,
}

impl Thumbnail {
    fn new(parts: &[&Part], bounds: Bounds, up: Up, back: Vec3) -> Self {
        let ([right, top], side) = (picture_axes(up, back), THUMBNAIL as f32);
        let (center, scale) = (bounds.center(), side / bounds.diagonal());
        let turn = Mat3::from_cols(right, top, back).transpose();
        let place = |position: Vec3| turn * ((position - center) * scale) + side / 2.0;
        let count: usize = parts.iter().map(|part| part.mesh.triangles().len()).sum();
        let step = count.div_ceil(MOST_TRIANGLES).max(1) | 1;
        let mut thumbnail = Self { pixels: vec![None; THUMBNAIL * THUMBNAIL], turn };
        for part in parts {
            for triangle in part.mesh.triangles().iter().step_by(step) {
                let vertices = triangle.map(|vertex| vertex as usize);
                let corners = vertices.map(|vertex| place(part.mesh.positions()[vertex]));
                thumbnail.draw(part, vertices, corners, step > 1);
            }
        }
        thumbnail
    }

    /// Draws a triangle where it is nearest. If triangles are `sparse`, each marks a pixel however small.
    fn draw(&mut self, part: &Part, vertices: [usize; 3], [a, b, c]: [Vec3; 3], sparse: bool) {
        let cross = (b - a).cross(c - a);
        if cross.z <= 0.0 && part.material.sides == Sides::Front {
            return;
        }
        let normal = cross.normalize_or_zero() * cross.z.signum();
        let last = Vec2::splat(THUMBNAIL as f32 - 1.0);
        let [low, high] =
            [a.min(b).min(c), a.max(b).max(c)].map(|at| at.xy().clamp(Vec2::ZERO, last).as_uvec2());
        for y in low.y..=high.y {
            for x in low.x..=high.x {
                let point = Vec2::new(x as f32, y as f32) + 0.5;
                let weight =
                    |from: Vec3, to: Vec3| (to - from).xy().perp_dot(point - from.xy()) / cross.z;
                let weights = match Vec3::new(weight(b, c), weight(c, a), weight(a, b)) {
                    weights if weights.cmpge(Vec3::ZERO).all() => weights,
                    _ if sparse && low == high => Vec3::X,
                    _ => continue,
                };
                let nearness = weights.dot(Vec3::new(a.z, b.z, c.z));
                let pixel = &mut self.pixels[y as usize * THUMBNAIL + x as usize];
                if pixel.is_none_or(|pixel| nearness > pixel.nearness) {
                    *pixel =
                        Some(Pixel { nearness, normal, color: color_at(part, vertices, weights) });
                }
            }
        }
    }

    /// How much there is to draw: the bends and the changes of colour between neighbouring pixels.
    fn detail(&self) -> f32 {
        let step = |at: usize, next: usize| match (self.pixels[at], self.pixels[next]) {
            (Some(a), Some(b)) => {
                let is_gap = (a.nearness - b.nearness).abs() > GAP;
                a.normal.distance(b.normal).min(1.0).max(f32::from(is_gap)) + a.contrast(&b)
            }
            _ => 0.0,
        };
        (0..self.pixels.len() - THUMBNAIL)
            .map(|at| step(at, at + 1) + step(at, at + THUMBNAIL))
            .sum()
    }

    /// How much of the colours' pattern in its upper two thirds is mirrored about its middle, as eyes
    /// and nostrils are. The spots on a hide are not, and feet look the same from both ends.
    fn paired_marks(&self) -> f32 {
        let rows = Vec::from_iter(
            self.pixels.chunks(THUMBNAIL).filter(|row| row.iter().any(Option::is_some)),
        );
        let paired = |pair: &[&[Option<Pixel>]], x: usize| {
            let mirrored = THUMBNAIL - 1 - x;
            let own = [pair[0][x]?, pair[0][x + 1]?, pair[1][x]?];
            let other = [pair[0][mirrored]?, pair[0][mirrored - 1]?, pair[1][mirrored]?];
            let mark =
                |[here, beside, above]: [Pixel; 3]| here.contrast(&beside) + here.contrast(&above);
            let unlike = own.iter().zip(&other).map(|(a, b)| a.contrast(b)).fold(0.0, f32::max);
            Some(mark(own).min(mark(other)) * (1.0 - unlike))
        };
        let upper = rows[rows.len() / 3..].windows(2);
        upper.flat_map(|pair| (0..THUMBNAIL / 2).filter_map(move |x| paired(pair, x))).sum()
    }

    /// The share of what it shows that another view of the same scene does not.
    fn share_hidden_in(&self, other: &Self) -> f32 {
        let (mut shown, mut hidden, middle) = (0, 0, THUMBNAIL as f32 / 2.0);
        for (at, pixel) in self.pixels.iter().enumerate() {
            let Some(Pixel { nearness, .. }) = *pixel else { continue };
            let own =
                Vec3::new((at % THUMBNAIL) as f32 + 0.5, (at / THUMBNAIL) as f32 + 0.5, nearness);
            let place = other.turn * (self.turn.transpose() * (own - middle)) + middle;
            let [x, y] = [place.x, place.y].map(|side| (side as usize).min(THUMBNAIL - 1));
            let there = other.pixels[y * THUMBNAIL + x];
            shown += 1;
            hidden += u32::from(there.is_some_and(|there| there.nearness > place.z + GAP));
        }
        hidden as f32 / shown.max(1) as f32
    }
}

impl Pixel {
    /// How unlike their colours are, from 0 to 1.
    fn contrast(&self, other: &Self) -> f32 {
        (2.0 * self.color.distance(other.color)).min(1.0)
    }
}

/// The colour of a part at barycentric `weights` between three vertices.
fn color_at(Part { mesh, material }: &Part, vertices: [usize; 3], weights: Vec3) -> Vec3 {
    let texel = material.texture.as_ref().zip(mesh.uvs()).map_or(Vec3::ONE, |(texture, uvs)| {
        let [a, b, c] = vertices.map(|vertex| uvs[vertex]);
        texture.texel(a * weights.x + b * weights.y + c * weights.z).truncate()
    });
    material.color * texel * mesh.colors().map_or(Vec3::ONE, |colors| colors[vertices[0]])
}
