//! Lines of any width as strips of triangles.

use glam::{Vec2, Vec3, Vec3A, Vec4Swizzles};
use image::{GrayImage, Luma};

use super::contours::Scratch;
use super::view::{LineView, WIDEST};

/// Lines wider than this many pixels get round ends. On others, square ones look the same.
const ROUND: f32 = 2.8;
/// How far a square end runs on, in widths: enough to close the corner where two lines meet.
const OVERRUN: f32 = 0.35;
/// The rungs of a round end: how far out each is, and its width, as shares of the line's.
const ROUND_END: [(f32, f32); 3] = [(0.5, 0.0), (0.43, 0.5), (0.25, 0.87)];
/// The width of the paper beside a line, as a share of the outline's.
const HALO: f32 = 0.5;
/// The share of its width that a tapered line has at its very end.
const TIP: f32 = 0.15;
/// A taper of fewer pixels than this would be lost in rounding, and thin the whole of the last step.
const LEAST_TAPER: f32 = 0.25;
/// A stroke's points are at least this many pixels apart, or its direction would be noise.
const LEAST_STEP: f32 = 1.5;

/// One frame's lines. Keep it from frame to frame: it allocates only to grow.
///
/// Draw the halos in the paper's colour and then the ink, after the surfaces, with identity matrices, no
/// culling, the depth test on and depth writes off. Blend by the alpha of the [pen tip](Self::pen_tip).
#[derive(Clone, Debug, Default)]
pub struct Ribbons {
    pub ink: Strips,
    /// A hair of paper along one side of a line, which keeps it apart from the hatching of a shadow.
    pub halos: Strips,
    // These are kept only for their memory.
    pub(super) contours: Scratch,
    pub(super) points: Vec<LinePoint>,
    rungs: Vec<Rung>,
}

/// Triangles in normalised device coordinates.
#[derive(Clone, Debug, Default)]
pub struct Strips {
    pub positions: Vec<Vec3>,
    /// In the pen tip's texture.
    pub coords: Vec<Vec2>,
    /// In pairs, each of which joins four vertices in a row.
    pub triangles: Vec<[u32; 3]>,
}

/// A place on a line.
#[derive(Clone, Copy, Debug)]
pub(super) struct LinePoint {
    pub point: Vec3A,
    /// In pixels.
    pub width: f32,
    /// The share of a halo that it has: positive on its left, and negative on its right.
    pub halo: f32,
    /// How much nearer the surface is for each pixel to its left and right, and how much nearer it is
    /// in any case, in pixels. The line is pulled toward the eye to clear that.
    pub slopes: Vec2,
    pub lift: f32,
}

impl LinePoint {
    pub fn toward(self, other: Self, share: f32) -> Self {
        let mix = |a: f32, b: f32| a + (b - a) * share;
        Self {
            point: self.point.lerp(other.point, share),
            width: mix(self.width, other.width),
            halo: mix(self.halo, other.halo),
            slopes: self.slopes.lerp(other.slopes, share),
            lift: mix(self.lift, other.lift),
        }
    }
}

/// The same in the picture.
#[derive(Clone, Copy, Debug)]
struct Rung {
    source: LinePoint,
    /// In pixels from the middle of the viewport.
    place: Vec2,
    depth: f32,
    /// What one pixel toward the eye adds to the clip coordinates z and w, once they are divided by w.
    nearer: Vec2,
}

impl Ribbons {
    /// The alpha texture for outlines `width` pixels wide: the share of a pixel that a line covers, by
    /// the line's width along s and the distance from its middle along t. Read it with linear filtering.
    pub fn pen_tip(width: f32) -> GrayImage {
        let tip = PenTip::new(width);
        GrayImage::from_fn(tip.side as u32, tip.side as u32, |x, y| {
            let half = x as f32 / (tip.side - 1.0) * tip.widest / 2.0;
            let aside = (2.0 * y as f32 / (tip.side - 1.0) - 1.0) * reach(tip.widest);
            let cover = half.min(aside + 0.5) - (-half).max(aside - 0.5);
            Luma([(255.0 * cover).round() as u8])
        })
    }

    /// Removes all lines, and keeps the memory.
    pub fn clear(&mut self) {
        for strips in [&mut self.ink, &mut self.halos] {
            strips.positions.clear();
            strips.coords.clear();
            strips.triangles.clear();
        }
    }

    /// A straight line that is in view.
    pub(super) fn segment(&mut self, view: &LineView, ends: [LinePoint; 2]) {
        self.rungs.extend(ends.into_iter().filter_map(|end| Rung::new(view, end)));
        self.flush(view);
    }

    /// A line through these points, with this share of their widths, which tapers over so many pixels at
    /// its start and its end.
    pub(super) fn stroke(
        &mut self,
        view: &LineView,
        points: &[LinePoint],
        weight: f32,
        tapers: [f32; 2],
    ) {
        let step = |pair: &[LinePoint]| view.pixels_between(pair[0].point, pair[1].point);
        let whole: f32 = points.windows(2).map(step).sum();
        let tapers =
            tapers.map(|taper| if taper < LEAST_TAPER { 0.0 } else { taper.min(whole / 2.0) });
        let tapered = |point: LinePoint, along: f32| {
            let share = |gone: f32, taper: f32| if gone < taper { gone / taper } else { 1.0 };
            let share = share(along, tapers[0]).min(share(whole - along, tapers[1])).max(0.0);
            LinePoint {
                width: weight * point.width * (TIP + (1.0 - TIP) * share),
                halo: weight * point.halo * share,
                ..point
            }
        };
        let Some(&first) = points.first() else { return };
        let (mut last, mut last_along, mut along) = (tapered(first, 0.0), 0.0, 0.0);
        for (index, pair) in points.windows(2).enumerate() {
            let (from, to) = (along, along + step(pair));
            // Where a taper ends within a step, the line gets a point of its own.
            let shoulders =
                [tapers[0], whole - tapers[1]].into_iter().filter(|&at| from < at && at < to);
            let is_last = index + 2 == points.len();
            let is_apart = to - last_along >= LEAST_STEP && whole - to >= LEAST_STEP / 2.0;
            for at in shoulders.chain((is_last || is_apart).then_some(to)) {
                let share = if at < to { (at - from) / (to - from) } else { 1.0 };
                let next = tapered(pair[0].toward(pair[1], share), at);
                self.extend(view, [last, next]);
                (last, last_along) = (next, at);
            }
            along = to;
        }
        self.flush(view);
    }

    /// Carries the present strip on by the part of a step that is in view, and ends it where that ends.
    fn extend(&mut self, view: &LineView, [from, to]: [LinePoint; 2]) {
        let span =
            view.span_in_view([from.point, to.point]).filter(|_| from.width + to.width > 0.0);
        let Some([start, end]) = span else { return self.flush(view) };
        let next = Rung::new(view, from.toward(to, end));
        // A strip would twist where a line turns back.
        if let ([.., before, last], Some(next)) = (&self.rungs[..], next)
            && (last.place - before.place).dot(next.place - last.place) < 0.0
        {
            self.flush(view);
        }
        if self.rungs.is_empty() {
            self.rungs.extend(Rung::new(view, from.toward(to, start)));
        }
        self.rungs.extend(next);
        if end < 1.0 {
            self.flush(view);
        }
    }

    fn flush(&mut self, view: &LineView) {
        if self.rungs.len() > 1 {
            self.ink.add(view, &self.rungs, true, |point| (0.0, point.width));
            if view.has_halos && self.rungs.iter().any(|rung| rung.source.halo != 0.0) {
                self.halos.add(view, &self.rungs, false, |point| {
                    let width = HALO * view.width * point.halo;
                    (point.halo.signum() * point.width / 2.0 + width / 2.0, width.abs())
                });
            }
        }
        self.rungs.clear();
    }
}

impl Rung {
    fn new(view: &LineView, source: LinePoint) -> Option<Self> {
        let clip = view.clip * source.point.extend(1.0);
        let nearer = view.clip * view.toward_eye(source.point).normalize_or_zero().extend(0.0);
        let (place, depth) = (clip.xy() / clip.w * view.half, clip.z / clip.w);
        (clip.w > 0.0 && place.is_finite()).then_some(Self {
            source,
            place,
            depth,
            nearer: nearer.zw() * view.pixel,
        })
    }

    /// The depth of a vertex that is this many pixels to the left.
    fn depth_at(&self, aside: f32) -> f32 {
        let LinePoint { slopes, lift, .. } = self.source;
        let pull = lift + (aside * slopes.x).max(-aside * slopes.y);
        // The last bit covers the rounding of depths that are close to 1.
        ((self.depth + self.nearer.x * pull) / (1.0 + self.nearer.y * pull).max(1e-6) - 2e-7)
            .clamp(-0.999_999, 1.0)
    }
}

impl Strips {
    /// `band` gives the strip's middle to the left of each point, and its width, in pixels.
    fn add(
        &mut self,
        view: &LineView,
        rungs: &[Rung],
        has_ends: bool,
        band: impl Fn(&LinePoint) -> (f32, f32),
    ) {
        let (first, tip) = (self.positions.len() as u32, PenTip::new(view.width));
        let mut add = |rung: &Rung, place: Vec2, left: Vec2, (middle, width): (f32, f32)| {
            for aside in [reach(width), -reach(width)] {
                let place = (place + left * (middle + aside)) / view.half;
                self.positions.push(place.extend(rung.depth_at(middle + aside)));
                self.coords.push(tip.coords(width, aside));
            }
        };
        let mut before = (rungs[1].place - rungs[0].place).normalize_or(Vec2::X);
        for (index, rung) in rungs.iter().enumerate() {
            let next = rungs.get(index + 1);
            let after = next.map_or(before, |next| (next.place - rung.place).normalize_or(before));
            // A mitre, cut short at a sharp turn.
            let way = (before + after).normalize_or(after);
            let (left, (middle, width)) =
                (way.perp() / way.dot(after).max(0.7), band(&rung.source));
            let outward = match (has_ends, index, next) {
                (true, 0, _) => -way * width,
                (true, _, None) => way * width,
                _ => Vec2::ZERO,
            };
            if width > ROUND && outward != Vec2::ZERO {
                let mut end = [ROUND_END[0], ROUND_END[1], ROUND_END[2], (0.0, 1.0)];
                if index > 0 {
                    end.reverse();
                }
                end.into_iter().for_each(|(out, share)| {
                    add(rung, rung.place + outward * out, left, (middle, width * share))
                });
            } else {
                add(rung, rung.place + outward * OVERRUN, left, (middle, width));
            }
            before = after;
        }
        for at in (first..self.positions.len() as u32 - 2).step_by(2) {
            self.triangles.extend([[at, at + 1, at + 2], [at + 1, at + 3, at + 2]]);
        }
    }
}

/// How many pixels a strip covers on either side of its middle.
pub(super) fn reach(width: f32) -> f32 {
    width / 2.0 + 0.5
}

/// The layout of the pen tip's texture.
struct PenTip {
    side: f32,
    widest: f32,
}

impl PenTip {
    fn new(width: f32) -> Self {
        Self { side: if width > 8.0 { 256.0 } else { 64.0 }, widest: WIDEST * width }
    }

    /// From the middle of the first texel to that of the last, so that wrapping does not matter.
    fn coords(&self, width: f32, aside: f32) -> Vec2 {
        let place = Vec2::new(width / self.widest, 0.5 + 0.5 * aside / reach(self.widest));
        (place.min(Vec2::ONE) * (self.side - 1.0) + 0.5) / self.side
    }
}
