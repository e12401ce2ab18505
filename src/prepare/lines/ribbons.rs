//! One frame's lines as triangles.

use std::ops::Range;

use glam::{DVec4, Mat4, UVec2, Vec2, Vec3, Vec3A, Vec4, Vec4Swizzles};
use image::{GrayImage, Luma};

use super::{DrawnLines, Edge, Lines, SeenFrom, clip_segment};

/// The least and the most that a ribbon's side is pulled toward the eye, as multiples of how far it
/// reaches from its edge. The least clears a floor that the edge only stands on.
const PULL: Range<f32> = 2.5..10.0;
/// The room around a line, in widths, at which it is gone and at which it is whole.
const FADE: Range<f32> = 0.8..2.0;
/// An outline counts its room this many times, so that it outlasts the creases within it.
const OUTLINE_PERSISTENCE: f32 = 2.0;
/// Lines wider than this many pixels get round ends. On others, square ones look the same.
const ROUND: f32 = 2.5;

/// Lines as triangles in normalised device coordinates. Keep one from frame to frame: it allocates
/// only to grow.
///
/// Draw them after the surfaces, with identity matrices, no culling, the depth test on and depth
/// writes off. Blend the ink by each vertex's alpha times that of the [pen tip](Self::pen_tip).
#[derive(Clone, Debug, Default)]
pub struct Ribbons {
    pub positions: Vec<Vec3>,
    /// In the pen tip's texture.
    pub coords: Vec<Vec2>,
    /// Below 1 where lines crowd.
    pub alphas: Vec<f32>,
    pub triangles: Vec<[u32; 3]>,
}

impl Ribbons {
    /// The alpha texture for lines `width` pixels wide: a pen's round tip, whose rim fades over
    /// one pixel. Read it with linear filtering and no mipmaps. It may repeat or be clamped.
    pub fn pen_tip(width: f32) -> GrayImage {
        const SIDE: u32 = 64;
        let reach = reach(width);
        GrayImage::from_fn(SIDE, SIDE, |x, y| {
            let place = (UVec2::new(x, y).as_vec2() + 0.5) * 2.0 / SIDE as f32 - 1.0;
            let cover = (reach * (1.0 - place.length())).clamp(0.0, 1.0) * width.min(1.0);
            Luma([(255.0 * cover).round() as u8])
        })
    }

    /// Removes all lines, and keeps the memory.
    pub fn clear(&mut self) {
        self.positions.clear();
        self.coords.clear();
        self.alphas.clear();
        self.triangles.clear();
    }
}

/// How many pixels a ribbon covers on either side of its edge.
fn reach(width: f32) -> f32 {
    width.max(1.0) / 2.0 + 0.5
}

impl Lines {
    /// Adds the lines in view to `ribbons`, `width` pixels wide in a viewport of that many pixels.
    /// The projection in `clip_from_model` may be off centre, or parallel.
    pub fn append_ribbons(
        &self,
        clip_from_model: Mat4,
        viewport: UVec2,
        width: f32,
        drawn: &DrawnLines,
        ribbons: &mut Ribbons,
    ) {
        let Some(view) = RibbonView::new(self, clip_from_model, viewport, width) else { return };
        let borders = self.material_borders.iter().filter(|_| drawn.material_borders);
        for (cluster, edges) in self.creases.iter().chain(borders) {
            let Some(clip) = view.sees(cluster.center, cluster.radius) else { continue };
            for edge in edges {
                let [first, second] = view.facing(edge);
                let is_seen = match edge.seen_from {
                    SeenFrom::Anywhere => true,
                    SeenFrom::Front => first,
                    SeenFrom::Outside => {
                        (first && second) || (first != second && view.is_convex(edge))
                    }
                };
                if is_seen {
                    let is_outline = first != second && edge.wings[0] != edge.wings[1];
                    view.edge_ribbon(
                        edge,
                        if is_outline { OUTLINE_PERSISTENCE } else { 1.0 },
                        clip,
                        ribbons,
                    );
                }
            }
        }
        drawn.textures.iter().for_each(|texture| texture.append_ribbons(&view, ribbons));
        for (cluster, edges) in
            self.smooth_edges.iter().filter(|(cluster, _)| cluster.may_hold_silhouette(view.eye))
        {
            let Some(clip) = view.sees(cluster.center, cluster.radius) else { continue };
            for edge in edges {
                let [first, second] = view.facing(edge);
                if first != second && (edge.seen_from == SeenFrom::Anywhere || view.is_convex(edge))
                {
                    view.edge_ribbon(edge, OUTLINE_PERSISTENCE, clip, ribbons);
                }
            }
        }
    }
}

/// A view, seen from unit space.
pub(super) struct RibbonView<'a> {
    points: &'a [Vec3],
    clip: Mat4,
    /// A direction, with w = 0, for a parallel projection; else w = 1.
    eye: Vec4,
    /// The near plane, the four sides moved out by a ribbon's reach, and the far plane.
    planes: [Vec4; 6],
    /// Half the viewport, in pixels.
    half: Vec2,
    /// The size of a pixel where clip w is 1.
    pixel: f32,
    /// -1 if a mirror swaps left and right, else 1.
    handedness: f32,
    width: f32,
}

impl<'a> RibbonView<'a> {
    fn new(lines: &'a Lines, clip_from_model: Mat4, viewport: UVec2, width: f32) -> Option<Self> {
        let exact = clip_from_model.as_dmat4() * lines.space.matrix();
        let visible = width > 0.0 && viewport.min_element() > 0;
        if !(visible && exact.determinant().is_normal()) {
            return None;
        }
        // Homogeneous coordinates have no scale of their own; this one keeps them within `f32`.
        let exact = exact * exact.row(1).truncate().length().recip();
        let (clip, half) = (exact.as_mat4(), viewport.as_vec2() / 2.0);
        let [x, y, z, w] = [0, 1, 2, 3].map(|row| clip.row(row));
        let eye = exact.inverse() * DVec4::NEG_Z;
        let (eye, upward) = match w.xyz().try_normalize() {
            Some(forward) => (eye / eye.w, y.xyz().reject_from_normalized(forward)),
            None => (eye.truncate().normalize().extend(0.0), y.xyz()),
        };
        let wide = 1.0 + 2.0 * reach(width) / half;
        let planes = [w + z, w * wide.x + x, w * wide.x - x, w * wide.y + y, w * wide.y - y, w - z]
            .map(|plane| plane / plane.xyz().length().max(1e-20));
        let pixel = (upward.length() * half.y).recip();
        Some(Self {
            points: &lines.points,
            clip,
            eye: eye.as_vec4(),
            planes,
            half,
            pixel,
            handedness: -exact.determinant().signum() as f32,
            width,
        })
    }

    fn point(&self, index: u32) -> Vec3A {
        self.points[index as usize].into()
    }

    /// The clip coordinate w, which in perspective grows with the distance ahead.
    pub fn depth(&self, point: Vec3A) -> f32 {
        self.clip.row(3).dot(point.extend(1.0))
    }

    /// A line's width in unit space at a depth of 1.
    pub fn line_width(&self) -> f32 {
        self.pixel * self.width
    }

    /// The planes around what is in view and no deeper than `farthest`.
    pub fn planes_within(&self, farthest: f32) -> impl Iterator<Item = Vec4> {
        std::iter::once(farthest * Vec4::W - self.clip.row(3)).chain(self.planes)
    }

    pub fn toward_eye(&self, point: Vec3A) -> Vec3A {
        Vec3A::from_vec4(self.eye) - point * self.eye.w
    }

    /// None if a ball is out of view, else whether what is in it may need clipping.
    pub fn sees(&self, center: Vec3, radius: f32) -> Option<bool> {
        let depths = self.planes.iter().map(|plane| plane.dot(center.extend(1.0)));
        let depth = depths.fold(f32::INFINITY, f32::min);
        (depth >= -radius).then_some(depth < radius)
    }

    /// Whether each of an edge's faces is turned toward the eye.
    fn facing(&self, edge: &Edge) -> [bool; 2] {
        let a = self.point(edge.ends[0]);
        let side = self.toward_eye(a).cross(self.point(edge.ends[1]) - a);
        let (c, d) = (self.point(edge.wings[0]), self.point(edge.wings[1]));
        [side.dot(c - a) > 0.0, side.dot(d - a) < 0.0]
    }

    /// An edge in a hollow of a solid is hidden as soon as one of its faces is.
    fn is_convex(&self, edge: &Edge) -> bool {
        let a = self.point(edge.ends[0]);
        let normal = (self.point(edge.ends[1]) - a).cross(self.point(edge.wings[0]) - a);
        normal.dot(self.point(edge.wings[1]) - a) <= 0.0
    }

    /// The part of an edge that is in view.
    pub fn clipped(&self, [a, b]: [Vec3A; 2]) -> Option<[Vec3A; 2]> {
        let distances = self.planes.map(|plane| [a, b].map(|end| plane.dot(end.extend(1.0))));
        clip_segment(distances).map(|span| span.map(|at| a.lerp(b, at)))
    }

    /// For the left and the right of an edge, how much nearer its faces come for each step aside.
    fn slopes(&self, [a, b]: [Vec3A; 2], wings: [Vec3A; 2], toward: Vec3A) -> Vec2 {
        let left = toward.cross(b - a).normalize_or_zero() * self.handedness;
        let mut slopes = Vec2::splat(PULL.start);
        for wing in wings {
            let wing = wing - a;
            let normal = (b - a).cross(wing);
            let rise = -normal.dot(left) / normal.dot(toward);
            let own =
                if wing.dot(left) > 0.0 { Vec2::new(rise, 0.0) } else { Vec2::new(0.0, -rise) };
            if !rise.is_nan() {
                slopes = slopes.max(own + 1.0);
            }
        }
        slopes.min(Vec2::splat(PULL.end))
    }

    fn edge_ribbon(&self, edge: &Edge, persistence: f32, clip: bool, out: &mut Ribbons) {
        let ends = edge.ends.map(|end| self.point(end));
        let Some(ends) = (if clip { self.clipped(ends) } else { Some(ends) }) else { return };
        let widths =
            ends.map(|end| persistence * edge.room / (self.line_width() * self.depth(end)));
        let alphas = widths.map(|widths| (widths - FADE.start) / (FADE.end - FADE.start));
        self.fading_ribbon(ends, edge.wings.map(|wing| self.point(wing)), alphas, out);
    }

    /// A ribbon whose alpha runs evenly from one end to the other in the picture, and is clamped on the
    /// way. It is cut where that is 0 and 1, so that only a short stretch of a long line is grey.
    pub fn fading_ribbon(
        &self,
        ends: [Vec3A; 2],
        wings: [Vec3A; 2],
        alphas: [f32; 2],
        out: &mut Ribbons,
    ) {
        let (least, most) = (alphas[0].min(alphas[1]), alphas[0].max(alphas[1]));
        if most <= 0.0 {
            return;
        } else if least >= 1.0 || most - least <= 1.0 {
            return self.ribbon(ends, wings, alphas.map(|alpha| alpha.clamp(0.0, 1.0)), out);
        }
        let place = |alpha: f32| {
            let share = (alpha - alphas[0]) / (alphas[1] - alphas[0]);
            let weights = [(1.0 - share) / self.depth(ends[0]), share / self.depth(ends[1])];
            ends[0].lerp(ends[1], weights[1] / (weights[0] + weights[1]))
        };
        for span in [[least.max(0.0), most.min(1.0)], [1.0, most]]
            .into_iter()
            .filter(|[from, to]| from < to)
        {
            self.ribbon(span.map(place), wings, span.map(|alpha| alpha.min(1.0)), out);
        }
    }

    /// `wings` are points on the faces to either side.
    fn ribbon(&self, ends: [Vec3A; 2], wings: [Vec3A; 2], alphas: [f32; 2], out: &mut Ribbons) {
        let clips = [self.clip * ends[0].extend(1.0), self.clip * ends[1].extend(1.0)];
        let nearness = Vec2::new(clips[0].w, clips[1].w).recip();
        if !(nearness.is_finite() && nearness.min_element() > 0.0 && alphas[0] + alphas[1] > 0.0) {
            return;
        }
        let places = [clips[0].xy() * nearness.x, clips[1].xy() * nearness.y];
        // One pixel along the line, and one to its left.
        let direction = ((places[1] - places[0]) * self.half).normalize_or(Vec2::X);
        let (along, left) = (direction / self.half, direction.perp() / self.half);

        let reach = reach(self.width);
        let toward = [0, 1].map(|end| self.toward_eye(ends[end]).normalize_or_zero());
        let pulls = self.slopes(ends, wings, toward[0]) * reach * self.pixel;
        let depths = |end: usize| {
            let nearer = self.clip * toward[end].extend(0.0);
            let (z, w) = (clips[end].z * nearness[end] + nearer.z * pulls, 1.0 + nearer.w * pulls);
            // The last bit covers the rounding of depths that are close to 1.
            (z / w.max(Vec2::splat(1e-6)) - 2e-7).clamp(Vec2::splat(-0.999_999), Vec2::ONE)
        };
        let depths = [depths(0), depths(1)];

        let first = out.positions.len() as u32;
        let mut rung = |end: usize, overrun: f32, u: f32| {
            let (place, aside) = (places[end] + along * overrun, left * reach);
            out.positions.extend([
                (place + aside).extend(depths[end].x),
                (place - aside).extend(depths[end].y),
            ]);
            out.coords.extend([Vec2::new(u, 1.0), Vec2::new(u, 0.0)]);
            out.alphas.extend([alphas[end]; 2]);
        };
        if self.width > ROUND {
            rung(0, -reach, 0.0);
            rung(0, 0.0, 0.5);
            rung(1, 0.0, 0.5);
            rung(1, reach, 1.0);
        } else {
            // Enough to close the corner where two lines meet.
            rung(0, -0.35 * self.width, 0.5);
            rung(1, 0.35 * self.width, 0.5);
        }
        for at in (first..out.positions.len() as u32 - 2).step_by(2) {
            out.triangles.extend([[at, at + 1, at + 2], [at + 2, at + 1, at + 3]]);
        }
    }
}
