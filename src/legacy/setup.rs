//! From GL's state to a pipeline.

use std::ops::Range;

use glam::camera::rh::proj::opengl;
use glam::{Mat4, Vec4};

use super::assembly::Mode;
use super::error::Checked;
use super::flush::draw_nearest;
use super::state::State;
use super::texture::snapshot::Snapshot;
use super::vertices::Corner;
use super::{Legacy, gl};
use crate::backend::{Bindings, Error, Frame, Mesh, Output, Primitive, Rect, Route};
use crate::pipeline::{
    Coords, FogSource, Light, MAX_CLIP_PLANES, MAX_LIGHTS, MAX_UNITS, Normals, Pipeline, Stage,
};

/// What a draw takes besides its pipeline, its model-view matrix and its vertices.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Setting {
    pub(super) projection: Mat4,
    /// By stage.
    pub(super) textures: [Option<Snapshot>; MAX_UNITS],
    pub(super) viewport: Rect,
    /// Without one, the frame's holds.
    pub(super) scissor: Option<Rect>,
    pub(super) output: Output,
}

impl Setting {
    /// Makes the frame draw where this says.
    pub(super) fn apply(&self, frame: &mut Frame) -> Result<(), Error> {
        frame.set_viewport(self.viewport);
        frame.set_scissor(self.scissor.or(frame.scissor()));
        frame.set_output(self.output)
    }

    /// Draws as nearly as the device can. An error names what it lacks.
    pub(super) fn draw(
        &self,
        frame: &mut Frame,
        pipeline: &Pipeline,
        mesh: &Mesh,
        corners: Range<usize>,
        model_view: Mat4,
    ) -> Result<Route, Error> {
        let mut bindings = Bindings::new(model_view, self.projection);
        for (stage, snapshot) in self.textures.iter().flatten().enumerate() {
            bindings = bindings.texture(stage, snapshot.on(frame)?);
        }
        let applied = self.apply(frame);
        let route = draw_nearest(frame, pipeline, mesh, corners, &bindings)?;
        self.textures.iter().flatten().try_for_each(|it| it.shortfall(frame.device().caps()))?;
        applied.map(|()| route)
    }
}

/// All the state that acts on a draw, and no other. Making and comparing one allocates nothing.
#[derive(Clone, PartialEq)]
pub(super) struct Setup {
    /// The pipeline, with its three lists empty.
    pub(super) rest: Pipeline,
    pub(super) stages: [Option<Stage>; MAX_UNITS],
    pub(super) lights: [Option<Light>; MAX_LIGHTS],
    pub(super) clip_planes: [Option<Vec4>; MAX_CLIP_PLANES],
    pub(super) setting: Setting,
}

impl Setup {
    /// Writes the pipeline over an old one, in that one's memory.
    pub(super) fn write(&self, pipeline: &mut Pipeline) {
        let old = std::mem::replace(pipeline, self.rest.clone());
        pipeline.cascade = old.cascade;
        pipeline.cascade.refill(self.stages.iter().flatten().copied());
        if let Some(lighting) = &mut pipeline.lighting {
            lighting.lights = old.lighting.map(|old| old.lights).unwrap_or_default();
            lighting.lights.clear();
            lighting.lights.extend(self.lights.iter().flatten());
        }
        pipeline.clip_planes = old.clip_planes;
        pipeline.clip_planes.clear();
        pipeline.clip_planes.extend(self.clip_planes.iter().flatten());
    }

    /// Leaves out all that acts on vertices, for those that are lit and clipped already and have their final coordinates.
    pub(super) fn take_shaded_vertices(&mut self, color_sum: bool) {
        (self.lights, self.clip_planes) = Default::default();
        let Pipeline { lighting, normals, flat, .. } = &mut self.rest;
        (*lighting, *normals, *flat) = Default::default();
        self.rest.color_sum = color_sum;
        self.stages.iter_mut().flatten().for_each(|it| it.coords = Coords::set(it.coords.set));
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
    /// Makes the present state that of what is queued next.
    #[inline]
    pub(super) fn select_state(&mut self, primitive: Primitive) -> Checked {
        if self.changed || !self.queue.has_selected(primitive) {
            let setup = self.setup(primitive)?;
            self.queue.select(setup, primitive);
            self.changed = false;
        }
        Ok(())
    }

    /// The same for a state that is not the present one.
    pub(super) fn select_other(&mut self, setup: Setup, primitive: Primitive) {
        self.queue.select(setup, primitive);
        self.changed = true;
    }

    /// The state of fragments that are made at the window's x, y and depth, as those of an image are.
    pub(super) fn window_setup(&mut self) -> Checked<Setup> {
        let mut setup = self.setup(Primitive::Triangles)?;
        let color_sum = setup.rest.color_sum || setup.rest.adds_specular();
        setup.take_shaded_vertices(color_sum);
        super::rasterization::Points::flatten(&mut setup.rest);
        setup.rest.raster.depth_range = None;
        setup.rest.fog.iter_mut().for_each(|fog| fog.source = FogSource::Coordinate);
        // A program that never said how large its window is has at least its viewport.
        let (Rect { x, y, width, height }, most) = (self.state.viewport.rect, self.limits.viewport);
        let width = self.visual.size.0.max(width.saturating_add_signed(x)).clamp(1, most.0);
        let height = self.visual.size.1.max(height.saturating_add_signed(y)).clamp(1, most.1);
        setup.setting.viewport = Rect::sized(width, height);
        setup.setting.projection =
            opengl::orthographic(0.0, width as f32, 0.0, height as f32, 0.0, -1.0);
        Ok(setup)
    }

    /// Queues separate primitives whose positions are in the window.
    pub(super) fn draw_in_window(
        &mut self,
        primitive: Primitive,
        corners: &[Corner],
        adjust: impl FnOnce(&mut Setup),
    ) -> Checked {
        let mut setup = self.window_setup()?;
        adjust(&mut setup);
        self.select_other(setup, primitive);
        self.queue.add(primitive, Mat4::IDENTITY, |it| it.add(Mode::separate(primitive), corners));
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
                color_sum: state.on(gl::COLOR_SUM) && !state.on(gl::LIGHTING),
                raster: state.raster(),
                ..Pipeline::default()
            },
            stages: [None; MAX_UNITS],
            lights: state.lights(),
            clip_planes: std::array::from_fn(|i| {
                state.on(gl::CLIP_PLANE0 + i as u32).then_some(state.clip_planes[i])
            }),
            setting: Setting {
                projection: matrices.projection.top,
                textures: Default::default(),
                viewport: state.viewport.rect,
                scissor: state.scissor_in_force(),
                output: state.output(),
            },
        };
        if let Some(lighting) = &mut setup.rest.lighting {
            // Points and lines take the front colour (section 2.14.1), but softpipe tells a shader
            // that a point faces away.
            lighting.two_sided &= primitive == Primitive::Triangles;
        }
        state.rasterize(primitive, &mut setup.rest);
        self.find_stages(&mut setup.stages, &mut setup.setting.textures)?;
        Ok(setup)
    }
}
