//! Selection and feedback, where primitives are reported and not drawn: sections 5.2 and 5.3.

use super::answer::{Answer, count, one};
use super::error::{Checked, Fault, bad_enum, bad_operation, bad_value, require};
use super::software::Shaded;
use super::vertices::Corner;
use super::{Legacy, gl};

const NAME_DEPTH: usize = 64;

/// The program's array, as far as it has been filled.
#[derive(Default)]
struct Buffer<T> {
    values: Vec<T>,
    size: Option<usize>,
    overflowed: bool,
}

impl<T> Buffer<T> {
    fn extend(&mut self, values: impl IntoIterator<Item = T>) {
        for value in values {
            self.overflowed |= Some(self.values.len()) >= self.size;
            self.values.extend((!self.overflowed).then_some(value));
        }
    }

    fn resize(&mut self, size: i32) -> Checked {
        self.size = Some(size.try_into().map_err(|_| bad_value("the size is 0 or more"))?);
        Ok(())
    }

    /// Hands over what it holds, and returns `result`, or -1 if something was lost.
    fn finish(&mut self, finished: &mut Vec<T>, result: usize) -> i32 {
        *finished = std::mem::take(&mut self.values);
        if std::mem::take(&mut self.overflowed) { -1 } else { result as i32 }
    }
}

pub(super) struct Reports {
    mode: u32,
    feedback: Buffer<f32>,
    /// What a vertex has in the feedback buffer.
    kind: u32,
    selection: Buffer<u32>,
    names: Vec<u32>,
    /// The least and the greatest depth of what has been hit since the names last changed.
    hit: Option<[f32; 2]>,
    hits: usize,
    /// What the last `render_mode` ended.
    finished: (Vec<f32>, Vec<u32>),
}

impl Default for Reports {
    fn default() -> Self {
        let (feedback, selection, names, hit, hits, finished) = Default::default();
        Self {
            mode: gl::RENDER,
            kind: gl::FEEDBACK_2D,
            feedback,
            selection,
            names,
            hit,
            hits,
            finished,
        }
    }
}

impl Reports {
    fn record_hit(&mut self) {
        if let Some(depths) = self.hit.take() {
            self.selection.extend([self.names.len() as u32]);
            self.selection
                .extend(depths.map(|it| (f64::from(it) * f64::from(u32::MAX)).round() as u32));
            self.selection.extend(self.names.iter().copied());
            self.hits += 1;
        }
    }

    /// `corners` have the window's x, y and depth, and clip space's w, as their position.
    fn add(&mut self, token: u32, corners: impl ExactSizeIterator<Item = Corner>) {
        if self.mode == gl::SELECT {
            for depth in corners.map(|corner| corner.position.z) {
                self.hit = Some(
                    self.hit.map_or([depth; 2], |[near, far]| [near.min(depth), far.max(depth)]),
                );
            }
            return;
        }
        self.feedback.extend([token as f32]);
        self.feedback.extend((token == gl::POLYGON_TOKEN).then_some(corners.len() as f32));
        // Table 5.2: how much of the position there is, then of the colour and the coordinates.
        let lengths = [[2, 0, 0], [3, 0, 0], [3, 4, 0], [3, 4, 4], [4, 4, 4]]
            [(self.kind - gl::FEEDBACK_2D) as usize];
        for corner in corners {
            for (part, length) in
                [corner.position, corner.color, corner.coords[0]].into_iter().zip(lengths)
            {
                self.feedback.extend(part.to_array().into_iter().take(length));
            }
        }
    }

    pub(super) fn answer(&self, name: u32) -> Option<Answer> {
        Some(match name {
            gl::RENDER_MODE => one(self.mode),
            gl::FEEDBACK_BUFFER_SIZE => count(self.feedback.size.unwrap_or(0)),
            gl::FEEDBACK_BUFFER_TYPE => one(self.kind),
            gl::SELECTION_BUFFER_SIZE => count(self.selection.size.unwrap_or(0)),
            gl::NAME_STACK_DEPTH => count(self.names.len()),
            gl::MAX_NAME_STACK_DEPTH => count(NAME_DEPTH),
            _ => return None,
        })
    }
}

/// Selection and feedback. The context keeps both buffers, and needs no device for either.
///
/// ```
/// # use inkstage::legacy::{Legacy, gl};
/// let mut gl = Legacy::new(640, 480);
/// gl.select_buffer(64);
/// gl.render_mode(gl::SELECT);
/// gl.push_name(7);
/// gl.rect(0.0, 0.0, 1.0, 1.0);
/// gl.load_name(8);
/// gl.rect(2.0, 2.0, 3.0, 3.0);
/// assert_eq!(gl.render_mode(gl::RENDER), 1);
/// // One name, the least and the greatest depth, and the name
/// assert_eq!(gl.selection(), [1, 1 << 31, 1 << 31, 7]);
/// ```
impl Legacy {
    /// `glRenderMode`. It returns the hits or the values of the mode that ends, or -1 if they did not fit.
    pub fn render_mode(&mut self, mode: u32) -> i32 {
        let result = self.outside("render_mode", |Self { reports, .. }| {
            match mode {
                gl::RENDER => {}
                gl::SELECT => require(
                    reports.selection.size.is_some(),
                    bad_operation("there was no select_buffer"),
                )?,
                gl::FEEDBACK => require(
                    reports.feedback.size.is_some(),
                    bad_operation("there was no feedback_buffer"),
                )?,
                _ => return Err(bad_enum("the mode is RENDER, SELECT or FEEDBACK")),
            }
            reports.record_hit();
            reports.names.clear();
            let (hits, values) = (std::mem::take(&mut reports.hits), reports.feedback.values.len());
            reports.mode = mode;
            // The buffer of the other mode is empty, and gives 0.
            Ok(reports.selection.finish(&mut reports.finished.1, hits)
                + reports.feedback.finish(&mut reports.finished.0, values))
        });
        result.unwrap_or(0)
    }

    /// `glSelectBuffer`, with room for `size` values. Returns whether it was accepted.
    pub fn select_buffer(&mut self, size: i32) -> bool {
        let resize = |Self { reports, .. }: &mut Self| {
            require(reports.mode != gl::SELECT, bad_operation("the buffer is in use"))?;
            reports.selection.resize(size)
        };
        self.outside("select_buffer", resize).is_some()
    }

    /// `glFeedbackBuffer`, with room for `size` values. Returns whether it was accepted.
    pub fn feedback_buffer(&mut self, size: i32, kind: u32) -> bool {
        let resize = |Self { reports, .. }: &mut Self| {
            require(reports.mode != gl::FEEDBACK, bad_operation("the buffer is in use"))?;
            let known = (gl::FEEDBACK_2D..=gl::FEEDBACK_4D_COLOR_TEXTURE).contains(&kind);
            require(known, bad_enum("there is no such type of feedback"))?;
            reports.feedback.resize(size).map(|()| reports.kind = kind)
        };
        self.outside("feedback_buffer", resize).is_some()
    }

    /// The hit records, if the last `render_mode` ended selection.
    pub fn selection(&self) -> &[u32] {
        &self.reports.finished.1
    }

    /// The values that were fed back, if the last `render_mode` ended feedback.
    pub fn feedback(&self) -> &[f32] {
        &self.reports.finished.0
    }

    /// `glPassThrough`.
    pub fn pass_through(&mut self, token: f32) {
        self.listed("pass_through", move |Self { reports, .. }| {
            if reports.mode == gl::FEEDBACK {
                reports.feedback.extend([gl::PASS_THROUGH_TOKEN as f32, token]);
            }
            Ok(())
        });
    }

    /// `glInitNames`.
    pub fn init_names(&mut self) {
        self.change_names("init_names", |names| {
            names.clear();
            Ok(())
        });
    }

    /// `glPushName`.
    pub fn push_name(&mut self, name: u32) {
        let full = Fault(gl::STACK_OVERFLOW, "the stack holds 64 names");
        self.change_names("push_name", move |names| {
            require(names.len() < NAME_DEPTH, full).map(|()| names.push(name))
        });
    }

    /// `glPopName`.
    pub fn pop_name(&mut self) {
        self.change_names("pop_name", |names| {
            names.pop().map(drop).ok_or(Fault(gl::STACK_UNDERFLOW, "no name was pushed"))
        });
    }

    /// `glLoadName`.
    pub fn load_name(&mut self, name: u32) {
        self.change_names("load_name", move |names| {
            names.last_mut().map(|top| *top = name).ok_or(bad_operation("no name was pushed"))
        });
    }

    fn change_names(
        &mut self,
        call: &'static str,
        change: impl Fn(&mut Vec<u32>) -> Checked + 'static,
    ) {
        self.listed(call, move |Self { reports, .. }| {
            if reports.mode != gl::SELECT {
                return Ok(());
            }
            reports.record_hit();
            change(&mut reports.names)
        });
    }

    /// Whether primitives are drawn, and not selected or fed back.
    pub(super) fn is_rendering(&self) -> bool {
        self.reports.mode == gl::RENDER
    }

    /// Reports a clipped primitive.
    pub(super) fn report(&mut self, token: u32, vertices: &[Shaded]) {
        let placed = |it: &Shaded| Corner { position: it.window.extend(it.clip.w), ..it.corner };
        self.reports.add(token, vertices.iter().map(placed));
    }

    /// Reports a valid raster position, whose position is the window's x, y and depth, and clip space's w.
    /// Setting it is a hit, and what is drawn at it is fed back with `token`.
    pub(super) fn report_raster(&mut self, token: Option<u32>, corner: Corner) {
        if self.reports.mode == token.map_or(gl::SELECT, |_| gl::FEEDBACK) {
            self.reports.add(token.unwrap_or(0), [corner].into_iter());
        }
    }
}
