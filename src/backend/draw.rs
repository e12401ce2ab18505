//! One draw of a frame: its checks, and the choice of a back end.

use std::ops::Range;

use glam::Mat4;

use super::gl::Gl;
use super::glsl::Position;
use super::{Api, Backend, Bindings, Error, Frame, Mesh, Program};
use crate::pipeline::{Lighting, Pipeline, Raster};

/// How a draw was made, where the state that it left on the driver will serve for another.
#[derive(Clone, Copy)]
pub(crate) enum Route {
    Combiners,
    Glsl(Position),
    /// Its passes, or vertices that were worked out for it, depend on its matrices.
    Planned,
}

/// llvmpipe is flushed after this many vertices.
const BUSY_VERTICES: usize = 40_000;
/// Each draw's state is kept until the flush, and more than 48 of those leave the cache.
const VERTICES_A_STATE: usize = BUSY_VERTICES / 48;

impl<'a> Frame<'a> {
    /// Draws `mesh` as `pipeline` says.
    ///
    /// # Errors
    /// If the pipeline or the mesh is invalid, a texture that is read is unbound or another device's,
    /// or the chosen back end cannot run the pipeline. Nothing has then been drawn.
    pub fn draw(
        &mut self,
        pipeline: &Pipeline,
        mesh: &Mesh,
        bindings: &Bindings,
    ) -> Result<(), Error> {
        self.draw_part(pipeline, mesh, 0..mesh.count(), bindings)?;
        self.keep_busy(mesh.count() + VERTICES_A_STATE);
        Ok(())
    }

    /// The same for whole primitives of the mesh, by the places of their corners.
    pub(crate) fn draw_part(
        &mut self,
        pipeline: &Pipeline,
        mesh: &Mesh,
        corners: Range<usize>,
        bindings: &Bindings,
    ) -> Result<Route, Error> {
        let pipeline = bindings.resolve(&self.session.gl, pipeline)?;
        mesh.validate()?;
        self.check_raster(&pipeline, mesh)?;
        let corners = corners.start..corners.end.min(mesh.count());
        if corners.is_empty() {
            return Ok(Route::Planned);
        }
        self.enter();
        let Self { device, session, combiners, arrays, .. } = self;
        let caps = session.gl.caps;
        let glsl = caps.glsl().filter(|_| match device.backend {
            Backend::Auto if garbled_by_combiners(&session.gl, &pipeline) => true,
            Backend::Auto => !device.passes.one_is_enough(session, &pipeline),
            backend => backend == Backend::Glsl,
        });
        let mixes = device.backend == Backend::Auto && caps.units() > 0;
        let position = if mixes { Position::FixedFunction } else { Position::Own };
        let in_glsl = glsl.map(|dialect| {
            combiners.stand_aside(session);
            if mixes {
                combiners.set_matrices(&session.gl, bindings);
            }
            device.programs.draw(
                session,
                arrays,
                (dialect, position),
                &pipeline,
                (mesh, corners.clone()),
                bindings,
            )
        });
        let (passes, route) = match in_glsl {
            Some(Ok(())) => {
                session.stats.glsl_draws += 1;
                (1, Route::Glsl(position))
            }
            Some(Err(error)) if !(mixes && matches!(error, Error::Shader(_))) => return Err(error),
            // An early card's shaders may be too small for what its combiners can do in several passes.
            refusal => {
                arrays.stand_aside(session);
                let passes = device.passes.draw(
                    session,
                    combiners,
                    &pipeline,
                    (mesh, corners.clone()),
                    bindings,
                );
                let passes =
                    passes.map_err(|unfit| refusal.and_then(Result::err).unwrap_or(unfit))?;
                session.stats.combiner_draws += 1;
                passes
            }
        };
        session.stats.most_passes = session.stats.most_passes.max(passes);
        Ok(route)
    }

    /// Draws other `corners` with other matrices, if `route` allows, and says whether it did. The last thing
    /// that the frame did must be the draw that took that route, with the same pipeline, mesh and textures.
    pub(crate) fn draw_again(
        &mut self,
        route: Route,
        pipeline: &Pipeline,
        (mesh, corners): (&Mesh, Range<usize>),
        matrices: [Mat4; 2],
    ) -> Result<bool, Error> {
        let Self { device, session, combiners, arrays, .. } = self;
        let bindings = Bindings::new(matrices[0], matrices[1]);
        if corners.end > mesh.count() || mesh.validate().is_err() {
            return Ok(false);
        }
        if !matches!(route, Route::Glsl(Position::Own)) {
            combiners.set_matrices(&session.gl, &bindings);
        }
        match route {
            Route::Planned => return Ok(false),
            Route::Combiners => {
                combiners.draw_again(session, pipeline, mesh, corners)?;
                session.stats.combiner_draws += 1;
            }
            Route::Glsl(_) => {
                device.programs.draw_again(
                    session,
                    arrays,
                    pipeline,
                    (mesh, corners),
                    &bindings,
                )?;
                session.stats.glsl_draws += 1;
            }
        }
        Ok(true)
    }

    /// Draws `mesh` with a hand-written program, whichever back end is chosen for pipelines.
    pub fn run(
        &mut self,
        program: &mut Program,
        raster: &Raster,
        mesh: &Mesh,
        bindings: &Bindings,
    ) -> Result<(), Error> {
        let pipeline = Pipeline { raster: *raster, ..Pipeline::default() };
        pipeline.validate()?;
        self.check_raster(&pipeline, mesh)?;
        mesh.validate()?;
        program.check(&self.session.gl, mesh, bindings)?;
        if mesh.count() == 0 {
            return Ok(());
        }
        self.enter();
        let Self { session, combiners, arrays, .. } = self;
        combiners.stand_aside(session);
        program.draw(session, arrays, raster, mesh, bindings)?;
        session.stats.glsl_draws += 1;
        session.stats.most_passes = session.stats.most_passes.max(1);
        self.keep_busy(mesh.count() + VERTICES_A_STATE);
        Ok(())
    }

    fn check_raster(&self, pipeline: &Pipeline, mesh: &Mesh) -> Result<(), Error> {
        let gl = &self.session.gl;
        if let Some((what, feature)) = pipeline.raster_lack(&gl.caps, mesh.primitive()) {
            return Err(Error::Missing { what, feature });
        }
        if pipeline.raster.point_size.is_some()
            && gl.desktop_raster.is_none()
            && gl.caps.api() != Api::Es
        {
            return Err(Error::Unsupported {
                what: "a point size",
                needs: "a device that was made from a loader",
            });
        }
        Ok(())
    }

    /// Counts a part that has been drawn. Old programs' vertices are cheap, and do best with fewer flushes.
    pub(crate) fn count_part(&mut self, corners: usize, has_new_state: bool) {
        const DISCOUNT: usize = 5;
        self.keep_busy(corners.div_ceil(DISCOUNT) + usize::from(has_new_state) * VERTICES_A_STATE);
    }

    /// llvmpipe transforms vertices on this thread, and its other threads rasterise nothing until
    /// a flush. Elsewhere a flush is a cost, and on a tiling GPU a large one.
    fn keep_busy(&mut self, vertices: usize) {
        let Some(unflushed) = &mut self.unflushed else { return };
        *unflushed += vertices;
        if *unflushed > BUSY_VERTICES {
            self.flush();
        }
    }
}

/// Mesa's fixed function adds stray colour to back faces whose material alone is tracked.
fn garbled_by_combiners(gl: &Gl, pipeline: &Pipeline) -> bool {
    pipeline.lighting.as_ref().is_some_and(Lighting::tracks_the_back_alone) && gl.driver.is_mesa()
}
