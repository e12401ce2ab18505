//! The alpha that faces really have: that of the texels which they use, times that of their vertices.

use std::iter::Sum;

use glam::{Vec2, Vec3};
use rayon::prelude::*;

use super::{Alpha, Body, Part, Texture};

/// An alpha below the first is a hole, and one from the second up is solid.
const CLEAR: f32 = 8.0 / 255.0;
const SOLID: f32 = 248.0 / 255.0;
/// Neighbouring texels of a pane differ by no more than this. Those of a blurred edge differ more.
const EVEN: u8 = 4;
/// A surface is no cut-out if this share of what shows lies in areas of partial alpha, or the second
/// share in even ones.
const SOFT_SHARE: f64 = 0.25;
const EVEN_SHARE: f64 = 0.01;
/// A surface with this mean alpha is drawn with a pen as a solid one is.
const NEARLY_OPAQUE: f32 = 0.8;
/// The samples for all the faces together, and the fewest and most for one.
const SAMPLES: usize = 1 << 23;
const FEWEST_SAMPLES: usize = 12;
const MOST_SAMPLES: usize = 1 << 16;

/// The alphas of some faces, without their material's opacity.
#[derive(Clone, Copy)]
pub(super) struct Coverage {
    pub least: f32,
    pub most: f32,
    /// The area that is no hole, and the integral of alpha over that.
    shown: f64,
    alpha: f64,
    /// The area that lies within partial alpha, and the part of it where that is even.
    soft: f64,
    even: f64,
}

/// A face, as far as its alpha goes.
pub(super) struct Corners {
    pub area: f64,
    pub uvs: Option<[Vec2; 3]>,
    pub alphas: Vec3,
}

impl Coverage {
    const NONE: Self = Self { least: 1.0, most: 0.0, shown: 0.0, alpha: 0.0, soft: 0.0, even: 0.0 };

    /// That of one of so many `faces`.
    pub fn of(texture: Option<&Texture>, corners: &Corners, faces: usize) -> Self {
        let mapped = texture.filter(|it| !it.image.is_empty()).zip(corners.uvs);
        let texels = mapped.map_or(0.0, |(texture, [a, b, c])| {
            let size = Vec2::new(texture.image.width() as f32, texture.image.height() as f32);
            let (first, second) = ((b - a) * size, (c - a) * size);
            2.0 * first.perp_dot(second).abs() + first.length() + second.length()
        });
        let count = (texels as usize).min(SAMPLES / faces).clamp(FEWEST_SAMPLES, MOST_SAMPLES);
        let area = corners.area / count as f64;
        let sample = |index: usize| {
            let weights = spread(index);
            let own = 1.0 - weights.dot(1.0 - corners.alphas);
            let [texel, around @ ..] = mapped.map_or([u8::MAX; 5], |(texture, [a, b, c])| {
                cross_at(texture, a * weights.x + b * weights.y + c * weights.z)
            });
            let alpha = |texel: u8| own * f32::from(texel) / 255.0;
            let is_partial = |texel: u8| (CLEAR..SOLID).contains(&alpha(texel));
            let is_soft = is_partial(texel) && around.into_iter().all(is_partial);
            let is_even = is_soft && around.into_iter().all(|other| other.abs_diff(texel) <= EVEN);
            let shown = area * f64::from(alpha(texel) >= CLEAR);
            Self {
                least: alpha(texel),
                most: alpha(texel),
                shown,
                alpha: shown * f64::from(alpha(texel)),
                soft: area * f64::from(is_soft),
                even: area * f64::from(is_even),
            }
        };
        (0..count).map(sample).sum()
    }

    pub fn is_solid(&self) -> bool {
        self.least >= SOLID
    }

    /// Whether it has holes, and partial alpha only along their edges.
    pub fn is_cut_out(&self) -> bool {
        let is_hard = self.soft <= SOFT_SHARE * self.shown && self.even <= EVEN_SHARE * self.shown;
        self.least < 0.5 && self.most >= 0.5 && is_hard
    }
}

impl Sum for Coverage {
    fn sum<I: Iterator<Item = Self>>(all: I) -> Self {
        all.fold(Self::NONE, |a, b| Self {
            least: a.least.min(b.least),
            most: a.most.max(b.most),
            shown: a.shown + b.shown,
            alpha: a.alpha + b.alpha,
            soft: a.soft + b.soft,
            even: a.even + b.even,
        })
    }
}

impl Part {
    /// What kind of thing it is, if it is blended. A map's blended surfaces are all effects.
    pub(crate) fn body(&self) -> Body {
        let Self { mesh, material } = self;
        if material.alpha != Alpha::Blend || material.is_prelit() {
            return Body::Film;
        }
        let measure = |triangle: &[u32; 3]| {
            let vertices = triangle.map(|vertex| vertex as usize);
            let [a, b, c] = vertices.map(|vertex| mesh.positions[vertex].as_dvec3());
            let corners = Corners {
                area: (b - a).cross(c - a).length(),
                uvs: mesh.uvs().map(|uvs| vertices.map(|vertex| uvs[vertex])),
                alphas: vertices.map(|vertex| mesh.alpha(vertex)).into(),
            };
            Coverage::of(material.texture.as_ref(), &corners, mesh.triangles.len())
        };
        let faces: Vec<Coverage> = mesh.triangles.par_iter().map(measure).collect();
        let whole: Coverage = faces.into_iter().sum();
        let mean = material.opacity * (whole.alpha / whole.shown) as f32;
        match material.opacity * whole.least {
            0.5.. if mean >= NEARLY_OPAQUE => Body::NearlyOpaque(Alpha::Opaque),
            // Strokes take up the vertices' alpha, so only a texture can cut holes in them.
            _ if mean >= NEARLY_OPAQUE && mesh.alphas.is_none() => {
                Body::NearlyOpaque(Alpha::CutOut(0.5))
            }
            _ if whole.least >= 2.0 * CLEAR => Body::Glass,
            _ => Body::Film,
        }
    }
}

/// Barycentric weights: first near each corner, and then evenly over a triangle by Roberts's R2 sequence.
fn spread(index: usize) -> Vec3 {
    const INSET: f32 = 0.01;
    if let Some(&corner) = Vec3::AXES.get(index) {
        return corner * (1.0 - 3.0 * INSET) + INSET;
    }
    let [u, v] =
        [0.754_877_666_2, 0.569_840_291].map(|step: f64| (index as f64 * step).fract() as f32);
    let (u, v) = if u + v > 1.0 { (1.0 - u, 1.0 - v) } else { (u, v) };
    Vec3::new(1.0 - u - v, u, v) * (1.0 - 3.0 * f32::EPSILON.sqrt()) + f32::EPSILON.sqrt()
}

/// The alphas of the texel at `uv` and of its four neighbours.
fn cross_at(texture: &Texture, uv: Vec2) -> [u8; 5] {
    let ((x, y), (width, height)) = (texture.place(uv), texture.image.dimensions());
    [(x, y), (x + 1, y), (x.saturating_sub(1), y), (x, y + 1), (x, y.saturating_sub(1))]
        .map(|(x, y)| texture.image[(x.min(width - 1), y.min(height - 1))][3])
}
