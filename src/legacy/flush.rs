//! Hands the queue to a device.

use glam::{Mat4, Vec2, Vec3};
use rustc_hash::FxHashMap;

use super::Legacy;
use super::batch::{Batch, Clear, Step};
use super::vertices::Vertices;
use crate::backend::{Bindings, Device, Error, Frame, Mesh, Primitive, Rect, Stats};
use crate::pipeline::{Compare, Depth, Pipeline};

/// The meshes that every batch passes through, so that their buffers are made once.
pub(super) struct Meshes {
    by_primitive: FxHashMap<Primitive, Mesh>,
    /// The whole viewport.
    sheet: Mesh,
}

impl Default for Meshes {
    fn default() -> Self {
        let corners = [Vec2::NEG_ONE, Vec2::new(1.0, -1.0), Vec2::ONE, Vec2::new(-1.0, 1.0)];
        Self {
            by_primitive: FxHashMap::default(),
            sheet: Mesh::new(Primitive::Triangles, &corners).indices(&[0, 1, 2, 0, 2, 3]),
        }
    }
}

impl Meshes {
    fn draw(&mut self, frame: &mut Frame, batch: &Batch, vertices: &Vertices) -> Result<(), Error> {
        let mut bindings = Bindings::new(batch.model_view(), batch.projection());
        for (stage, snapshot) in batch.setting.textures.iter().flatten().enumerate() {
            bindings = bindings.texture(stage, snapshot.on(frame)?);
        }
        let mesh = (self.by_primitive.entry(batch.primitive()))
            .or_insert_with_key(|&primitive| Mesh::new(primitive, &[Vec2::ZERO; 0]));
        vertices.copy_to(mesh, &batch.span);
        frame.set_viewport(batch.setting.viewport);
        frame.draw(batch.pipeline(), mesh, &bindings)?;
        batch
            .setting
            .textures
            .iter()
            .flatten()
            .try_for_each(|it| it.shortfall(frame.device().caps()))
    }

    fn clear(&self, frame: &mut Frame, clear: &Clear) -> Result<(), Error> {
        match (clear.channels, clear.depth) {
            ([false, false, false, false], None) => {}
            ([false, false, false, false], Some(1.0)) => frame.clear_depth(),
            ([true, true, true, true], Some(1.0)) => frame.clear(clear.color),
            // A frame has no other clears, so the rest are drawn, over the largest viewport.
            ([red, green, blue, alpha], depth) => {
                let mut pipeline = Pipeline::default().color(clear.color);
                pipeline.raster.depth =
                    depth.map(|_| Depth { compare: Compare::Always, write: true });
                pipeline.raster.write_rgb = [red, green, blue];
                pipeline.raster.write_alpha = alpha;
                let place =
                    Mat4::from_translation(Vec3::Z * depth.map_or(0.0, |it| 2.0 * it - 1.0));
                let (width, height) = frame.device().max_viewport();
                frame.set_viewport(Rect::sized(width, height));
                frame.draw(&pipeline, &self.sheet, &Bindings::new(place, Mat4::IDENTITY))?;
            }
        }
        Ok(())
    }
}

/// Drawing.
impl Legacy {
    /// `glFlush`: draws all that has been queued, and leaves the context's state as it found it.
    /// Call it before swapping buffers or reading pixels, and always with the same device.
    ///
    /// # Errors
    /// A batch that the device cannot draw is left out. The rest are drawn, and the first error is
    /// returned.
    pub fn flush(&mut self, device: &mut Device) -> Result<Stats, Error> {
        let mut frame = device.frame();
        self.flush_into(&mut frame).map(|()| frame.stats())
    }

    /// The same within a frame, among other draws or into a canvas. The frame's scissor box holds
    /// wherever `SCISSOR_TEST` is off.
    pub fn flush_into(&mut self, frame: &mut Frame) -> Result<(), Error> {
        if self.outside("flush", |_| Ok(())).is_none() {
            return Ok(());
        }
        let (viewport, scissor, mut result) = (frame.viewport(), frame.scissor(), Ok(()));
        for step in self.queue.steps.drain(..) {
            result = result.and(match step {
                Step::Clear(clear) => {
                    frame.set_scissor(clear.scissor.or(scissor));
                    self.meshes.clear(frame, &clear)
                }
                Step::Work(work) => {
                    frame.set_viewport(viewport);
                    frame.set_scissor(scissor);
                    work(frame)
                }
                Step::Draw(index) => {
                    let batch = &self.queue.batches[index];
                    frame.set_scissor(batch.setting.scissor.or(scissor));
                    self.meshes.draw(frame, batch, &self.queue.vertices)
                }
            });
        }
        frame.set_viewport(viewport);
        frame.set_scissor(scissor);
        self.discard();
        result
    }
}
