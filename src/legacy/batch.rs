//! What waits for the flush. The queue keeps its memory from frame to frame.
//!
//! Batches whose vertices have the same layout share one stream, which is uploaded once a flush.
//! Batches that differ only in their model-view matrix share one pipeline.

use std::fmt;
use std::ops::Range;
use std::rc::Rc;

use glam::{Mat4, Vec2};

use super::Legacy;
use super::occlusion::Tally;
use super::setup::{Setting, Setup};
use super::vertices::{Layout, Vertices};
use crate::backend::{Clear, Error, Frame, Mesh, Output, Primitive, Rect};
use crate::pipeline::Pipeline;

/// A queue of this many vertices, or of this many steps, is worth a flush: the driver then works
/// while the program goes on, and the streams stay in the processor's cache.
const DUE_VERTICES: usize = 16_384;
const DUE_STEPS: usize = 256;

/// A [`Setup`] in the form that a frame draws with.
#[derive(Default)]
pub(super) struct Resolved {
    pub(super) pipeline: Pipeline,
    pub(super) setting: Setting,
    pub(super) layout: Layout,
}

/// Where a batch's vertices are.
pub(super) enum Source {
    Stream(usize),
    /// In a display list.
    Compiled(Rc<Mesh>),
}

/// Consecutive primitives with the same state, which are one draw.
pub struct Batch {
    pub(super) resolved: Rc<Resolved>,
    model_view: Mat4,
    primitive: Primitive,
    pub(super) source: Source,
    /// Its part of the source's indices.
    pub(super) span: Range<usize>,
}

impl Batch {
    /// The state. It has a stage for each unit that runs, whose coordinate set is the unit's number.
    pub fn pipeline(&self) -> &Pipeline {
        &self.resolved.pipeline
    }

    /// The model-view matrix.
    pub fn model_view(&self) -> Mat4 {
        self.model_view
    }

    /// The projection matrix.
    pub fn projection(&self) -> Mat4 {
        self.resolved.setting.projection
    }

    /// What its vertices are joined into.
    pub fn primitive(&self) -> Primitive {
        self.primitive
    }

    /// How many corners its primitives have in all: three for each triangle.
    pub fn corners(&self) -> usize {
        self.span.len()
    }
}

impl fmt::Debug for Batch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Batch")
            .field("primitive", &self.primitive)
            .field("corners", &self.corners())
            .field("pipeline", self.pipeline())
            .finish_non_exhaustive()
    }
}

type Work = Box<dyn FnOnce(&mut Frame) -> Result<(), Error>>;

pub(super) enum Step {
    Clear(Clear, Output, Option<Rect>),
    /// The batch with this index.
    Draw(usize),
    Work(Work),
    /// From here on, samples are counted in this tally, or in none.
    Count(Option<Rc<Tally>>),
}

pub(super) struct Stream {
    pub(super) vertices: Vertices,
    /// What they pass through, so that its buffers are made once.
    pub(super) mesh: Mesh,
}

#[derive(Default)]
pub(super) struct Queue {
    pub(super) steps: Vec<Step>,
    pub(super) batches: Vec<Batch>,
    pub(super) streams: Vec<Stream>,
    /// Those in use, and then spare ones.
    resolved: Vec<Rc<Resolved>>,
    used: usize,
    /// What the last one in use was made from, and for which primitive.
    selected: Option<(Setup, Primitive)>,
    vertices: usize,
}

impl Queue {
    /// Runs `work` at the flush, after what is queued now. It finds the frame's own viewport and scissor box.
    pub(super) fn defer(&mut self, work: impl FnOnce(&mut Frame) -> Result<(), Error> + 'static) {
        self.steps.push(Step::Work(Box::new(work)));
    }

    /// Counts memory that waits for the flush toward [`Legacy::is_due`].
    pub(super) fn weigh(&mut self, bytes: usize) {
        /// So that a few megabytes are due.
        const BYTES_A_VERTEX: usize = 256;
        self.vertices += bytes / BYTES_A_VERTEX;
    }

    pub(super) fn has_selected(&self, primitive: Primitive) -> bool {
        self.selected.as_ref().is_some_and(|selected| selected.1 == primitive)
    }

    /// Makes `setup` the state of what is added next.
    pub(super) fn select(&mut self, setup: Setup, primitive: Primitive) {
        if self.selected.as_ref().is_some_and(|it| it.1 == primitive && it.0 == setup) {
            return;
        }
        if self.used == self.resolved.len() {
            self.resolved.push(Rc::default());
        }
        let resolved =
            Rc::get_mut(&mut self.resolved[self.used]).expect("no batch has a spare one");
        setup.write(&mut resolved.pipeline);
        resolved.setting.clone_from(&setup.setting);
        resolved.layout = Layout::read_by(&resolved.pipeline);
        self.used += 1;
        self.selected = Some((setup, primitive));
    }

    /// The state that has been selected.
    pub(super) fn selection(&self) -> &Rc<Resolved> {
        &self.resolved[self.used - 1]
    }

    /// Has `fill` add vertices to the last batch, or to a new one if that has another state.
    #[inline]
    pub(super) fn add(
        &mut self,
        primitive: Primitive,
        model_view: Mat4,
        fill: impl FnOnce(&mut Vertices),
    ) {
        let stream = match (self.steps.last(), self.batches.last()) {
            (Some(Step::Draw(_)), Some(last @ &Batch { source: Source::Stream(stream), .. }))
                if Rc::ptr_eq(&last.resolved, self.selection())
                    && last.model_view == model_view =>
            {
                stream
            }
            _ => self.start_batch(primitive, model_view),
        };
        let vertices = &mut self.streams[stream].vertices;
        let before = vertices.positions.len();
        fill(vertices);
        self.vertices += vertices.positions.len() - before;
        if let Some(batch) = self.batches.last_mut() {
            batch.span.end = vertices.indices.len();
        }
    }

    /// Adds a batch of a display list's mesh.
    pub(super) fn add_compiled(&mut self, mesh: &Rc<Mesh>, model_view: Mat4) {
        self.push(Source::Compiled(Rc::clone(mesh)), mesh.primitive(), model_view, 0..mesh.count());
    }

    /// Returns the new batch's stream.
    fn start_batch(&mut self, primitive: Primitive, model_view: Mat4) -> usize {
        let layout = self.selection().layout;
        let fits = |it: &Stream| it.vertices.layout == layout && it.mesh.primitive() == primitive;
        let stream = self.streams.iter().position(fits).unwrap_or_else(|| {
            let mesh = Mesh::new(primitive, &[Vec2::ZERO; 0]);
            self.streams.push(Stream { vertices: Vertices::new(layout), mesh });
            self.streams.len() - 1
        });
        let start = self.streams[stream].vertices.indices.len();
        self.push(Source::Stream(stream), primitive, model_view, start..start);
        stream
    }

    fn push(&mut self, source: Source, primitive: Primitive, model_view: Mat4, span: Range<usize>) {
        let resolved = Rc::clone(self.selection());
        self.steps.push(Step::Draw(self.batches.len()));
        self.batches.push(Batch { resolved, model_view, primitive, source, span });
    }

    pub(super) fn empty(&mut self) {
        self.steps.clear();
        self.batches.clear();
        for resolved in self.resolved[..self.used].iter_mut().filter_map(Rc::get_mut) {
            resolved.setting.textures = Default::default();
        }
        self.streams.iter_mut().for_each(|stream| stream.vertices.clear());
        (self.used, self.selected, self.vertices) = (0, None, 0);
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
        &self.queue.batches
    }

    /// Whether a flush would have anything to do.
    pub fn has_queued(&self) -> bool {
        !self.queue.steps.is_empty()
    }

    /// Whether enough is queued to be worth a flush before the frame ends, and one is legal now.
    #[inline]
    pub fn is_due(&self) -> bool {
        (self.queue.vertices >= DUE_VERTICES || self.queue.steps.len() >= DUE_STEPS)
            && self.pending.mode.is_none()
    }

    /// Forgets the draws and clears since the last flush. The state stays, and so do changes to textures.
    pub fn discard(&mut self) {
        let mut steps = self.queue.steps.drain(..);
        let last_count = steps.rfind(|step| matches!(step, Step::Count(_)));
        drop(steps);
        self.queue.empty();
        self.queue.steps.extend(last_count);
    }
}
