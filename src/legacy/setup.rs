//! From GL's state to a pipeline.

use glam::{Mat4, Vec4};

use super::error::Checked;
use super::state::State;
use super::texture::snapshot::Snapshot;
use super::{Legacy, gl};
use crate::backend::{Primitive, Rect};
use crate::pipeline::{
    Cascade, Light, MAX_CLIP_PLANES, MAX_LIGHTS, MAX_UNITS, Normals, Pipeline, Stage,
};

/// What a draw takes besides its pipeline and its vertices.
#[derive(Clone, PartialEq)]
pub(super) struct Setting {
    pub(super) model_view: Mat4,
    pub(super) projection: Mat4,
    /// By stage.
    pub(super) textures: [Option<Snapshot>; MAX_UNITS],
    pub(super) viewport: Rect,
    pub(super) scissor: Option<Rect>,
}

/// All the state that acts on a draw, and no other. Making and comparing one allocates nothing.
#[derive(PartialEq)]
pub(super) struct Setup {
    /// The pipeline, with its three lists empty.
    rest: Pipeline,
    stages: [Option<Stage>; MAX_UNITS],
    lights: [Option<Light>; MAX_LIGHTS],
    clip_planes: [Option<Vec4>; MAX_CLIP_PLANES],
    pub(super) setting: Setting,
}

impl Setup {
    /// Writes the pipeline over an old one, in that one's memory.
    pub(super) fn write(&self, pipeline: &mut Pipeline) {
        let old = std::mem::replace(pipeline, self.rest.clone());
        let stages = || self.stages.iter().flatten().copied();
        if old.cascade.stages().len() == stages().count() {
            pipeline.cascade = old.cascade;
            pipeline
                .cascade
                .stages_mut()
                .iter_mut()
                .zip(stages())
                .for_each(|(old, new)| *old = new);
        } else {
            pipeline.cascade = Cascade::new(stages());
        }
        if let Some(lighting) = &mut pipeline.lighting {
            lighting.lights = old.lighting.map(|old| old.lights).unwrap_or_default();
            lighting.lights.clear();
            lighting.lights.extend(self.lights.iter().flatten());
        }
        pipeline.clip_planes = old.clip_planes;
        pipeline.clip_planes.clear();
        pipeline.clip_planes.extend(self.clip_planes.iter().flatten());
    }

    /// Turns lighting off, and hands over the lights.
    pub(super) fn take_lights(&mut self) -> impl Iterator<Item = Light> + use<> {
        self.rest.lighting = None;
        std::mem::take(&mut self.lights).into_iter().flatten()
    }

    /// A frame has no depth range of its own, so the projection squeezes depth instead. That moves
    /// the near and far planes outward, and two free clip planes take their place.
    fn fold_depth_range(&mut self, [near, far]: [f32; 2]) {
        let projection = &mut self.setting.projection;
        let (z, w) = (projection.row(2), projection.row(3));
        let free = self.clip_planes.iter_mut().filter(|plane| plane.is_none());
        free.zip([w + z, w - z]).for_each(|(slot, plane)| *slot = Some(plane));
        let squeeze = Mat4 {
            z_axis: Vec4::Z * (far - near),
            w_axis: Vec4::W.with_z(far + near - 1.0),
            ..Mat4::IDENTITY
        };
        *projection = squeeze * *projection;
    }
}

impl State {
    pub(super) fn normals(&self) -> Normals {
        match (self.on(gl::NORMALIZE), self.on(gl::RESCALE_NORMAL)) {
            (true, _) => Normals::Normalize,
            (false, true) => Normals::Rescale,
            (false, false) => Normals::AsGiven,
        }
    }
}

impl Legacy {
    /// Makes the last batch one that has the present state and draws `primitive`.
    pub(super) fn open_batch(&mut self, primitive: Primitive) -> Checked {
        if self.changed || !self.queue.is_open_for(primitive) {
            let setup = self.setup(primitive)?;
            self.queue.open(setup, primitive);
            self.changed = false;
        }
        Ok(())
    }

    pub(super) fn setup(&mut self, primitive: Primitive) -> Checked<Setup> {
        let Self { state, matrices, .. } = self;
        let mut setup = Setup {
            rest: Pipeline {
                lighting: state.light_model(),
                normals: state.normals(),
                flat: state.lighting.shade_model == gl::FLAT,
                fog: state.on(gl::FOG).then(|| state.fog.resolve()),
                alpha_test: state.on(gl::ALPHA_TEST).then_some(state.color.alpha_test),
                raster: state.raster(),
                ..Pipeline::default()
            },
            stages: [None; MAX_UNITS],
            lights: state.lights(),
            clip_planes: std::array::from_fn(|i| {
                state.on(gl::CLIP_PLANE0 + i as u32).then_some(state.clip_planes[i])
            }),
            setting: Setting {
                model_view: matrices.model_view(),
                projection: matrices.projection.top,
                textures: Default::default(),
                viewport: state.viewport.rect,
                scissor: state.scissor_in_force(),
            },
        };
        if let Some(lighting) = &mut setup.rest.lighting {
            // Points and lines take the front colour (section 2.14.1), but softpipe tells a shader
            // that a point faces away.
            lighting.two_sided &= primitive == Primitive::Triangles;
        }
        if state.viewport.depth_range != [0.0, 1.0] {
            setup.fold_depth_range(state.viewport.depth_range);
        }

        self.find_stages(&mut setup.stages, &mut setup.setting.textures)?;
        Ok(setup)
    }
}
