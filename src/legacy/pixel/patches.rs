//! An image as rectangles of equal values, and their places in the window: section 3.6.4.
//!
//! Rectangles need neither shaders nor a spare texture unit, so every device can draw them.

use glam::{DVec2, IVec2, Vec2};

use crate::backend::Rect;

/// The pixels from `low` up to, but not including, `high`.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Patch {
    pub(super) low: IVec2,
    pub(super) high: IVec2,
}

impl Patch {
    /// The order in which two triangles take the four corners.
    pub(super) const TRIANGLES: [usize; 6] = [0, 1, 2, 0, 2, 3];

    pub(super) fn corners(self) -> [Vec2; 4] {
        let (low, high) = (self.low.as_vec2(), self.high.as_vec2());
        [low, low.with_x(high.x), high, high.with_x(low.x)]
    }
}

/// Covers an image, whose rows are `width` long, with patches of one value each.
pub(super) fn find_patches<T: Copy + PartialEq>(
    values: &[T],
    width: usize,
    mut found: impl FnMut(Patch, T),
) {
    // The patches that reach the row below, from the left. A run that matches one makes it taller.
    let (mut below, mut here) = (Vec::<(Patch, T)>::new(), Vec::new());
    for (y, row) in (0..).zip(values.chunks_exact(width.max(1))) {
        let (mut open, mut x) = (below.drain(..).peekable(), 0);
        for run in row.chunk_by(T::eq) {
            let mut patch =
                Patch { low: IVec2::new(x, y), high: IVec2::new(x + run.len() as i32, y + 1) };
            while let Some((old, value)) = open.next_if(|(old, _)| old.low.x <= x) {
                if (old.low.x, old.high.x, value) == (x, patch.high.x, run[0]) {
                    patch.low.y = old.low.y;
                } else {
                    found(old, value);
                }
            }
            here.push((patch, run[0]));
            x = patch.high.x;
        }
        open.for_each(|(patch, value)| found(patch, value));
        std::mem::swap(&mut below, &mut here);
    }
    below.into_iter().for_each(|(patch, value)| found(patch, value));
}

/// Where an image's pixels fall in the window.
#[derive(Clone, Copy)]
pub(super) struct Placement {
    /// The place of the image's first corner.
    pub(super) origin: DVec2,
    pub(super) zoom: DVec2,
    pub(super) window: Rect,
}

impl Placement {
    /// One pixel for each, from `origin`.
    pub(super) fn at(origin: DVec2, window: Rect) -> Self {
        Self { origin, zoom: DVec2::ONE, window }
    }

    /// The same image, less its first `skipped` columns and rows.
    pub(super) fn skipping(self, skipped: DVec2) -> Self {
        Self { origin: self.origin + self.zoom * skipped, ..self }
    }

    /// The window's pixels whose centres lie in a patch of the image, or on its left or lower edge.
    pub(super) fn cover(&self, patch: Patch) -> Option<Patch> {
        let most = DVec2::new(self.window.width.into(), self.window.height.into());
        let [a, b] = [patch.low, patch.high].map(|corner| {
            let edge = self.origin + self.zoom * corner.as_dvec2();
            (edge - 0.5).ceil().clamp(DVec2::ZERO, most).as_ivec2()
        });
        (a.x != b.x && a.y != b.y).then(|| Patch { low: a.min(b), high: a.max(b) })
    }

    /// The place in the image of a place in the window. It leans right and up by far less than a
    /// pixel, so that rounding cannot move a centre that lies on an edge to the wrong side.
    pub(super) fn source(&self, place: Vec2) -> Vec2 {
        const LEAN: f64 = 1.0 / 128.0;
        // A whole zoom covers the same centres from the nearest corner of a pixel, far from them all.
        let is_whole = self.zoom.fract().cmpeq(DVec2::ZERO);
        let origin = DVec2::select(is_whole, (self.origin - 0.5).ceil(), self.origin);
        ((place.as_dvec2() + LEAN - origin) / self.zoom).as_vec2()
    }
}
