//! Runs a pipeline's plan.

use std::collections::HashMap;
use std::ops::Range;
use std::rc::Rc;

use glam::Mat4;

use super::Combiners;
use super::copies::Copies;
use super::footprint::Window;
use super::guard::Guard;
use super::software::make_up_for_texgen;
use crate::backend::frame::Session;
use crate::backend::gl::Gl;
use crate::backend::plan::{Means, Scheme, Structure, runs_as_it_is};
use crate::backend::{Bindings, Error, Input, Mesh, Plan, Primitive, Rect, Route, Texture, Unfit};
use crate::pipeline::{Coords, Format, Image, Pipeline, Sampling};

/// A program that makes ever new structures must not fill the memory with their plans.
const MOST_SCHEMES: usize = 4096;

/// What plans need from one frame to the next.
pub(in crate::backend) struct Passes {
    /// For a unit that has no texture of its own: GL skips the stage of a unit that has none.
    white: Texture,
    schemes: HashMap<(Structure, Means), Result<Scheme, Unfit>>,
    copies: Copies,
    pub(in crate::backend) stencil_lent: bool,
}

/// One draw on its way through a plan.
struct Job<'a> {
    plan: &'a Plan,
    /// The pipeline that was planned.
    pipeline: &'a Pipeline,
    mesh: &'a Mesh,
    corners: Range<usize>,
    bindings: &'a Bindings<'a>,
    guard: Guard,
}

impl Passes {
    pub(in crate::backend) fn new(gl: &Rc<Gl>) -> Result<Self, Error> {
        let white = Image::new(Format::Luminance, 1, 1, [255])
            .map_err(|error| Error::Driver(error.to_string()))?;
        Ok(Self {
            white: Texture::new(gl, &white.with_sampling(Sampling::NEAREST))?,
            schemes: HashMap::new(),
            copies: Copies::default(),
            stencil_lent: false,
        })
    }

    /// Whether the combiners can draw the pipeline in one pass.
    pub(in crate::backend) fn one_is_enough(
        &mut self,
        session: &mut Session,
        pipeline: &Pipeline,
    ) -> bool {
        let caps = session.gl.caps;
        caps.units() > 0
            && pipeline.combiner_lack(&caps).is_none()
            && (runs_as_it_is(pipeline, &caps)
                || self.scheme(session, pipeline, Means::Rewriting).is_ok())
    }

    fn scheme(
        &mut self,
        session: &mut Session,
        pipeline: &Pipeline,
        means: Means,
    ) -> &Result<Scheme, Unfit> {
        if self.schemes.len() > MOST_SCHEMES {
            self.schemes.clear();
        }
        self.schemes.entry((Structure::of(pipeline), means)).or_insert_with_key(|(structure, _)| {
            session.stats.planned += 1;
            Scheme::new(structure, &session.gl.caps, means)
        })
    }

    /// Draws a valid pipeline, and returns how many passes that took, and by which route.
    pub(in crate::backend) fn draw(
        &mut self,
        session: &mut Session,
        combiners: &mut Combiners,
        pipeline: &Pipeline,
        part: (&Mesh, Range<usize>),
        bindings: &Bindings,
    ) -> Result<(usize, Route), Error> {
        let caps = session.gl.caps;
        if let Some((what, feature)) = pipeline.combiner_lack(&caps) {
            return Err(Unfit::Missing { what, feature }.into());
        }
        let made_up = make_up_for_texgen(&caps, pipeline, part.clone(), bindings);
        let (pipeline, (mesh, corners)) =
            made_up.as_ref().map_or((pipeline, part), |(it, mesh)| (it, (mesh, 0..mesh.count())));
        let plan = if runs_as_it_is(pipeline, &caps) {
            None
        } else {
            let triangles = mesh.primitive() == Primitive::Triangles;
            let means = if triangles { Means::Spilling } else { Means::Blending };
            let scheme = self.scheme(session, pipeline, means).as_ref().map_err(Unfit::clone)?;
            Some(scheme.fill(pipeline))
        };
        let Some(plan) = &plan else {
            let textures = bindings.textures.map(|texture| texture.or(Some(&self.white)));
            let bindings = Bindings { textures, ..*bindings };
            let route = if made_up.is_some() { Route::Planned } else { Route::Combiners };
            return combiners
                .draw(session, pipeline, mesh, corners, &bindings)
                .map(|()| (1, route));
        };

        self.copies.prepare(session, plan)?;
        let scissor = session.state.scissor();
        let guard = Guard::enter(
            session,
            combiners.clean_stencil,
            &pipeline.raster,
            plan,
            self.stencil_lent,
        );
        let job = Job { plan, pipeline, mesh, corners, bindings, guard };
        let result = self.run(session, combiners, &job);
        job.guard.leave(session, &mut combiners.clean_stencil);
        session.state.set_scissor(&session.gl, scissor);
        result.map(|()| (plan.passes().len(), Route::Planned))
    }

    /// Takes the mesh through the plan, in as few pieces and tiles as the plan allows.
    fn run(
        &self,
        session: &mut Session,
        combiners: &mut Combiners,
        job: &Job,
    ) -> Result<(), Error> {
        let window = Window::new(&session.state, job.mesh, job.bindings);
        let Range { start: mut done, end: last } = job.corners;
        while done < last {
            let end =
                if job.plan.by_primitive() { window.apart_until(done).min(last) } else { last };
            let corners = std::mem::replace(&mut done, end)..end;
            if job.plan.copies() == 0 {
                self.run_passes(session, combiners, job, corners, None)?;
                continue;
            }
            for tile in self.copies.tiles(window.bounds(corners.clone())) {
                session.state.set_scissor(&session.gl, Some(tile.to_gl()));
                let planes = window.planes(tile, self.copies.size());
                self.run_passes(session, combiners, job, corners.clone(), Some((tile, planes)))?;
            }
        }
        Ok(())
    }

    /// `tile` is what copies hold, and the eye planes that find a fragment's pixel in them.
    fn run_passes(
        &self,
        session: &mut Session,
        combiners: &mut Combiners,
        job: &Job,
        corners: Range<usize>,
        tile: Option<(Rect, Mat4)>,
    ) -> Result<(), Error> {
        if let Some((rect, _)) = tile.filter(|_| job.plan.reads_backdrop()) {
            self.copies.take(session, Input::Backdrop, Format::Rgba, rect);
        }
        for (index, pass) in job.plan.passes().iter().enumerate() {
            let mut pipeline = std::borrow::Cow::Borrowed(pass.pipeline());
            let mut bindings = Bindings::new(job.bindings.model_view, job.bindings.projection);
            for (unit, &input) in pass.inputs().iter().enumerate() {
                bindings.textures[unit] = match (input, tile) {
                    (Input::Bound(stage), _) => job.bindings.textures[stage],
                    (Input::Backdrop | Input::Spill(_), Some((_, planes))) => {
                        let stage = &mut pipeline.to_mut().cascade.stages_mut()[unit];
                        stage.coords = Coords::eye_linear(planes);
                        self.copies.get(input, stage.format)
                    }
                    _ => Some(&self.white),
                };
            }
            if index == 0 && job.guard.settles_ties() {
                pipeline.to_mut().raster.depth = job.pipeline.raster.depth;
            }
            if let Some(stencil) = job.guard.before_pass(session, index) {
                pipeline.to_mut().raster.stencil = Some(stencil);
            }
            combiners.draw(session, &pipeline, job.mesh, corners.clone(), &bindings)?;
            if let (Some((slot, format)), Some((rect, _))) = (pass.spill, tile) {
                self.copies.take(session, Input::Spill(slot), format, rect);
            }
        }
        Ok(())
    }
}
