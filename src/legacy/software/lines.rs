//! Lines, and their stipple, which is cut into dashes: section 3.4.2.

use super::{Shaded, Shape, Software};
use crate::legacy::assembly::Mode;
use crate::legacy::gl;

/// Dashes start and end this many pixels late. An end that rounding leaves a hair off a pixel's centre
/// makes llvmpipe draw the pixels beside the right ones.
const NUDGE: f32 = 1.0 / 64.0;

impl Software<'_> {
    pub(super) fn lines(&mut self, mode: Mode, vertices: &[Shaded]) {
        let flat = self.legacy.state.lighting.shade_model == gl::FLAT;
        mode.assemble(vertices.len(), |ends| {
            let (from, to) = (vertices[ends[0]], vertices[ends[1]]);
            let from = if flat { from.painted(to.colors(false)) } else { from };
            if mode.name() == gl::LINES {
                self.stippled = None;
            }
            if let Some(ends) = self.transform.clip_line(&from, &to) {
                self.visible_line(ends);
            }
        });
    }

    pub(super) fn visible_line(&mut self, ends: [Shaded; 2]) {
        let (state, [from, to]) = (&self.legacy.state, &ends);
        if !self.legacy.is_rendering() {
            let token = self.stippled.replace(0).map_or(gl::LINE_RESET_TOKEN, |_| gl::LINE_TOKEN);
            return self.legacy.report(token, &ends);
        }
        if !state.on(gl::LINE_STIPPLE) {
            return self.queue(Shape::Line, [from, to]);
        }
        // A plain line has one fragment for each step along its longer axis.
        let span = (to.window - from.window).truncate().abs();
        let length = if state.on(gl::LINE_SMOOTH) { span.length() } else { span.max_element() };
        // Rasterisers place ends no finer than this, so a whole length that came out long is still whole.
        const SUBPIXEL: f32 = 1.0 / 256.0;
        // No window is wider, but rounding can leave a clipped line far outside it.
        let fragments = ((length - SUBPIXEL).ceil() as u32).min(1 << 16);
        let (first, lines) = (self.stippled.unwrap_or(0), state.lines);
        self.stippled = Some((first + fragments) % (16 * lines.repeat));
        let is_on = |at: u32| {
            at < fragments && lines.pattern >> ((first + at) / lines.repeat % 16) & 1 != 0
        };
        let mut start = None;
        for at in 0..=fragments {
            if is_on(at) {
                start.get_or_insert(at);
            } else if let Some(start) = start.take() {
                let [start, end] = [start, at].map(|at| {
                    // From a share of the way in the window to one in clip space.
                    let seen = ((at as f32 + NUDGE) / length).min(1.0);
                    let share =
                        seen * from.clip.w / (seen * from.clip.w + (1.0 - seen) * to.clip.w);
                    self.transform.between(from, to, share)
                });
                self.queue(Shape::Line, [&start, &end]);
            }
        }
    }
}
