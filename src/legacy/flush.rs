//! Hands the queue to a device.

use std::ops::Range;
use std::rc::Rc;

use super::Legacy;
use super::batch::{Batch, Source, Step};
use crate::backend::{Bindings, Device, Error, Frame, Mesh, Output, Rect, Route, Stats, Unfit};
use crate::pipeline::Pipeline;

const MOST_SHORTFALLS: usize = 64;

/// Draws `corners` of `mesh`. Where the device lacks something, it draws the nearest that it can,
/// and the error names what is missing.
pub(super) fn draw_nearest(
    frame: &mut Frame,
    pipeline: &Pipeline,
    mesh: &Mesh,
    corners: Range<usize>,
    bindings: &Bindings,
) -> Result<Route, Error> {
    let result = frame.draw_part(pipeline, mesh, corners.clone(), bindings);
    if let Err(Error::Missing { feature, .. } | Error::Unfit(Unfit::Missing { feature, .. })) =
        result
        && let Some(nearest) = pipeline.without(feature)
    {
        // A second lack is named once the first has been mended.
        _ = draw_nearest(frame, &nearest, mesh, corners, bindings);
    }
    result
}

/// `route` is that of the step before, if that drew the same mesh with the same state.
fn draw(
    frame: &mut Frame,
    batch: &Batch,
    mesh: &Mesh,
    route: Option<Route>,
    scissor: Option<Rect>,
) -> Result<Route, Error> {
    let (setting, pipeline, corners) =
        (&batch.resolved.setting, batch.pipeline(), batch.span.clone());
    if let Some(route) = route
        && frame.draw_again(
            route,
            pipeline,
            (mesh, corners.clone()),
            [batch.model_view(), setting.projection],
        )?
    {
        return Ok(route);
    }
    frame.set_scissor(setting.scissor.or(scissor));
    setting.draw(frame, pipeline, mesh, corners, batch.model_view())
}

/// Drawing.
impl Legacy {
    /// `glFlush`: draws all that has been queued, and leaves the context's state as it found it.
    /// Call it before swapping buffers or reading pixels, and always with the same device.
    ///
    /// # Errors
    /// A batch that the device cannot draw is left out, or drawn without what the device lacks. The
    /// rest are drawn, and the first error is returned. Between `begin` and `end` nothing is drawn.
    pub fn flush(&mut self, device: &mut Device) -> Result<Stats, Error> {
        let mut frame = device.frame();
        self.flush_into(&mut frame).map(|()| frame.stats())
    }

    /// The same within a frame, among other draws or into a canvas. The frame's scissor box holds
    /// wherever `SCISSOR_TEST` is off.
    pub fn flush_into(&mut self, frame: &mut Frame) -> Result<(), Error> {
        self.outside("flush", |_| Ok(())).ok_or(Error::InsideBegin)?;
        let Self { queue, occlusion, shortfalls, .. } = self;
        if queue.steps.is_empty() {
            queue.empty();
            return Ok(());
        }
        for stream in queue.streams.iter_mut().filter(|it| !it.vertices.indices.is_empty()) {
            stream.vertices.copy_to(&mut stream.mesh);
        }
        let (viewport, scissor) = (frame.viewport(), frame.scissor());
        let mut result = occlusion.resume(frame);
        let mut last_draw = None;
        for step in queue.steps.drain(..) {
            let repeatable = last_draw.take();
            let done = match step {
                Step::Clear(clear, output, within) => {
                    frame.set_scissor(within.or(scissor));
                    let output = frame.set_output(output);
                    frame.clear_buffers(&clear);
                    output
                }
                Step::Draw(index) => {
                    let batch = &queue.batches[index];
                    let mesh = match &batch.source {
                        Source::Stream(stream) => &queue.streams[*stream].mesh,
                        Source::Compiled(mesh) => mesh,
                    };
                    let previous = repeatable.filter(|it: &(&Batch, &Mesh, _)| {
                        Rc::ptr_eq(&it.0.resolved, &batch.resolved) && std::ptr::eq(it.1, mesh)
                    });
                    let drawn = draw(frame, batch, mesh, previous.map(|it| it.2), scissor);
                    frame.count_part(batch.corners(), previous.is_none());
                    drawn.map(|route| last_draw = Some((batch, mesh, route)))
                }
                Step::Work(work) => {
                    frame.set_viewport(viewport);
                    frame.set_scissor(scissor);
                    frame.set_output(Output::default()).and(work(frame))
                }
                Step::Count(tally) => occlusion.count_in(tally, frame),
            };
            if let Err(error) = &done
                && shortfalls.len() < MOST_SHORTFALLS
                && !shortfalls.contains(error)
            {
                shortfalls.push(error.clone());
            }
            result = result.and(done);
        }
        occlusion.pause(frame);
        frame.set_viewport(viewport);
        frame.set_scissor(scissor);
        queue.empty();
        result.and(frame.set_output(Output::default()))
    }

    /// Each distinct error that a flush has met so far, up to 64. A flush returns only its first.
    pub fn shortfalls(&self) -> &[Error] {
        &self.shortfalls
    }
}
