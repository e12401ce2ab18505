//! What waits for the flush. Batches are used again frame after frame, and keep their memory.

use std::fmt;
use std::ops::Range;

use glam::{Mat4, Vec4};

use super::Legacy;
use super::assembly::Mode;
use super::setup::{Setting, Setup};
use super::vertices::{Corner, Mark, Vertices};
use crate::backend::{Error, Frame, Primitive, Rect};
use crate::pipeline::Pipeline;

/// Consecutive primitives with the same state, which are one draw.
pub struct Batch {
    pipeline: Pipeline,
    pub(super) setting: Setting,
    primitive: Primitive,
    /// Its part of [`Queue::vertices`].
    pub(super) span: Range<Mark>,
}

impl Batch {
    /// The state. It has a stage for each unit that runs, whose coordinate set is the unit's number.
    pub fn pipeline(&self) -> &Pipeline {
        &self.pipeline
    }

    /// The model-view matrix.
    pub fn model_view(&self) -> Mat4 {
        self.setting.model_view
    }

    /// The projection matrix, with the depth range folded in.
    pub fn projection(&self) -> Mat4 {
        self.setting.projection
    }

    /// What its vertices are joined into.
    pub fn primitive(&self) -> Primitive {
        self.primitive
    }

    /// How many corners its primitives have in all: three for each triangle.
    pub fn corners(&self) -> usize {
        self.span.end.indices - self.span.start.indices
    }
}

impl fmt::Debug for Batch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Batch")
            .field("primitive", &self.primitive)
            .field("corners", &self.corners())
            .field("pipeline", &self.pipeline)
            .finish_non_exhaustive()
    }
}

pub(super) struct Clear {
    pub(super) color: Vec4,
    /// Which of red, green, blue and alpha are cleared.
    pub(super) channels: [bool; 4],
    pub(super) depth: Option<f32>,
    pub(super) scissor: Option<Rect>,
}

type Work = Box<dyn FnOnce(&mut Frame) -> Result<(), Error>>;

pub(super) enum Step {
    Clear(Clear),
    /// The batch with this index.
    Draw(usize),
    Work(Work),
}

#[derive(Default)]
pub(super) struct Queue {
    pub(super) steps: Vec<Step>,
    /// Those in use, and then spare ones.
    pub(super) batches: Vec<Batch>,
    used: usize,
    pub(super) vertices: Vertices,
    /// The state of the last batch, while more can join it.
    open: Option<Setup>,
}

impl Queue {
    pub(super) fn clear(&mut self, clear: Clear) {
        self.steps.push(Step::Clear(clear));
        self.open = None;
    }

    /// Runs `work` at the flush, after what is queued now. It finds the frame's own viewport and scissor box.
    pub(super) fn defer(&mut self, work: impl FnOnce(&mut Frame) -> Result<(), Error> + 'static) {
        self.steps.push(Step::Work(Box::new(work)));
        self.open = None;
    }

    pub(super) fn is_open_for(&self, primitive: Primitive) -> bool {
        self.open.is_some() && self.batches[self.used - 1].primitive == primitive
    }

    /// Starts a batch, unless the last one will do.
    pub(super) fn open(&mut self, setup: Setup, primitive: Primitive) {
        if self.is_open_for(primitive) && self.open.as_ref() == Some(&setup) {
            return;
        }
        let (setting, start) = (setup.setting.clone(), self.vertices.end());
        let mut batch =
            Batch { pipeline: Pipeline::default(), setting, primitive, span: start..start };
        if let Some(spare) = self.batches.get_mut(self.used) {
            std::mem::swap(&mut batch.pipeline, &mut spare.pipeline);
            *spare = batch;
        } else {
            self.batches.push(batch);
        }
        setup.write(&mut self.batches[self.used].pipeline);
        self.steps.push(Step::Draw(self.used));
        self.used += 1;
        self.open = Some(setup);
    }

    /// Adds `corners` to the open batch, joined as a run of `count` vertices of which the one at
    /// `at` is the corner `index(at)`.
    pub(super) fn add(
        &mut self,
        mode: Mode,
        corners: impl Iterator<Item = Corner>,
        count: usize,
        index: impl Fn(usize) -> usize,
    ) {
        let (batch, vertices) = (&mut self.batches[self.used - 1], &mut self.vertices);
        let first = batch.span.end.vertices - batch.span.start.vertices;
        vertices.extend(&batch.pipeline, corners);
        mode.assemble(count, |primitive| {
            vertices.indices.extend(primitive.iter().map(|&at| (first + index(at)) as u32));
        });
        batch.span.end = vertices.end();
    }

    fn empty(&mut self) {
        for batch in &mut self.batches[..self.used] {
            batch.setting.textures = Default::default();
        }
        self.vertices.clear();
        self.steps.clear();
        (self.used, self.open) = (0, None);
    }
}

/// Batches.
impl Legacy {
    /// What has been drawn since the last flush. No context is needed to look at it.
    ///
    /// ```
    /// # use inkstage::legacy::{Legacy, gl};
    /// let mut gl = Legacy::new(640, 480);
    /// for shade in 0..100 {
    ///     gl.color([shade, shade, shade]);
    ///     gl.rect(0.0, 0.0, 1.0, 1.0);
    /// }
    /// let [batch] = gl.batches() else { panic!("one state makes one batch") };
    /// assert_eq!(batch.corners(), 100 * 2 * 3);
    /// ```
    pub fn batches(&self) -> &[Batch] {
        &self.queue.batches[..self.queue.used]
    }

    /// Forgets the draws and clears since the last flush. The state stays.
    pub fn discard(&mut self) {
        self.queue.empty();
    }
}
