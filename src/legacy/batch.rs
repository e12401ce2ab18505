//! What waits for the flush. Batches are used again frame after frame, and keep their memory.

use std::fmt;

use glam::{Mat4, Vec3, Vec4};

use super::Legacy;
use super::assembly::Mode;
use super::immediate::Corner;
use super::setup::{Setting, Setup};
use crate::backend::{Primitive, Rect};
use crate::pipeline::{MAX_UNITS, Pipeline};

/// Consecutive primitives with the same state, which are one draw.
#[derive(Default)]
pub struct Batch {
    pipeline: Pipeline,
    pub(super) setting: Setting,
    primitive: Primitive,
    reads_normals: bool,
    positions: Vec<Vec4>,
    normals: Vec<Vec3>,
    colors: Vec<Vec4>,
    coords: [Vec<Vec4>; MAX_UNITS],
    indices: Vec<u32>,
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

    /// What the indices are joined into.
    pub fn primitive(&self) -> Primitive {
        self.primitive
    }

    /// The corners of each primitive, with the one that flat shading reads last.
    pub fn indices(&self) -> &[u32] {
        &self.indices
    }

    /// The vertices' positions.
    pub fn positions(&self) -> &[Vec4] {
        &self.positions
    }

    /// Their normals, or none if the pipeline reads none.
    pub fn normals(&self) -> &[Vec3] {
        &self.normals
    }

    /// Their colours.
    pub fn colors(&self) -> &[Vec4] {
        &self.colors
    }

    /// Their texture coordinates for a unit, or none if it does not run.
    pub fn coords(&self, unit: usize) -> &[Vec4] {
        self.coords.get(unit).map_or(&[], Vec::as_slice)
    }

    fn push(&mut self, corner: &Corner) {
        self.positions.push(corner.position);
        self.colors.push(corner.color);
        if self.reads_normals {
            self.normals.push(corner.normal);
        }
        for stage in self.pipeline.cascade.stages() {
            let unit = usize::from(stage.coords.set);
            self.coords[unit].push(corner.coords[unit]);
        }
    }

    fn empty(&mut self) {
        self.setting.textures = Default::default();
        self.positions.clear();
        self.normals.clear();
        self.colors.clear();
        self.coords.iter_mut().for_each(Vec::clear);
        self.indices.clear();
    }
}

impl fmt::Debug for Batch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Batch")
            .field("primitive", &self.primitive)
            .field("vertices", &self.positions.len())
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

pub(super) enum Step {
    Clear(Clear),
    /// The batch with this index.
    Draw(usize),
}

#[derive(Default)]
pub(super) struct Queue {
    pub(super) steps: Vec<Step>,
    /// Those in use, and then spare ones.
    pub(super) batches: Vec<Batch>,
    used: usize,
    /// The state of the last batch, while more can join it.
    open: Option<Setup>,
}

impl Queue {
    pub(super) fn clear(&mut self, clear: Clear) {
        self.steps.push(Step::Clear(clear));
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
        if self.used == self.batches.len() {
            self.batches.push(Batch::default());
        }
        let batch = &mut self.batches[self.used];
        setup.write(&mut batch.pipeline);
        batch.setting.clone_from(&setup.setting);
        (batch.primitive, batch.reads_normals) = (primitive, batch.pipeline.reads_normals());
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
        let batch = &mut self.batches[self.used - 1];
        let first = batch.positions.len();
        corners.for_each(|corner| batch.push(&corner));
        mode.assemble(count, |primitive| {
            batch.indices.extend(primitive.iter().map(|&at| (first + index(at)) as u32));
        });
    }

    /// Adds the next corner of a primitive to the open batch.
    pub(super) fn add_corner(&mut self, corner: Corner) {
        let batch = &mut self.batches[self.used - 1];
        batch.indices.push(batch.positions.len() as u32);
        batch.push(&corner);
    }

    fn empty(&mut self) {
        self.batches[..self.used].iter_mut().for_each(Batch::empty);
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
    /// assert_eq!(batch.indices().len(), 100 * 2 * 3);
    /// ```
    pub fn batches(&self) -> &[Batch] {
        &self.queue.batches[..self.queue.used]
    }

    /// Forgets the draws and clears since the last flush. The state stays.
    pub fn discard(&mut self) {
        self.queue.empty();
    }
}
