//! The back end that hands a pipeline to the driver's own fixed function.
//!
//! Each part mirrors what it last set, and skips what has not changed. A mirror of `None` means
//! that the value is still the host's, and unknown.

mod arrays;
mod copies;
mod footprint;
mod guard;
mod lighting;
mod matrices;
mod passes;
mod software;
mod units;

use std::ops::Range;

use glam::Vec4;
use glow::HasContext;

pub(super) use passes::Passes;

use super::frame::Session;
use super::gl::{Fixed, Gl, Named, changed, fixed};
use super::host::{Transfer, with_tight_rows};
use super::overrides::Override;
use super::{Bindings, Error, Feature, Mesh};
use crate::pipeline::{
    AlphaTest, Compare, Fog, FogMode, FogSource, MAX_CLIP_PLANES, Normals, Pipeline,
};
use arrays::Arrays;
use lighting::Lights;
use matrices::Matrices;
use units::Units;

/// The fixed-function state of one frame.
#[derive(Default)]
pub(super) struct Combiners {
    units: Units,
    lights: Lights,
    matrices: Matrices,
    arrays: Arrays,
    normals: Normals,
    flat: bool,
    fog: Option<Fog>,
    alpha_test: Option<AlphaTest>,
    clip_planes: [Option<Vec4>; MAX_CLIP_PLANES],
    clean_stencil: guard::Clean,
    color_sum: bool,
    /// Mesa's attribute stack does not give this back.
    fog_distance: Override<u32>,
    stipples: Override<bool>,
    stipple: Option<[u32; 32]>,
}

impl Combiners {
    /// Turns off whatever the host left on, so that the default mirror is true.
    pub(super) fn reset(session: &mut Session) -> Self {
        let Session { gl, state, .. } = session;
        let Some(calls) = &gl.fixed else { return Self::default() };
        let optional = [
            (fixed::RESCALE_NORMAL, gl.caps.has(Feature::RescaleNormal)),
            (fixed::COLOR_SUM, gl.caps.since((1, 4), None)),
            (fixed::VERTEX_PROGRAM_ARB, gl.caps.has(Feature::AssemblyPrograms)),
            (fixed::FRAGMENT_PROGRAM_ARB, gl.caps.has(Feature::AssemblyPrograms)),
        ];
        [fixed::NORMALIZE, fixed::FOG, fixed::ALPHA_TEST]
            .into_iter()
            .chain(fixed::CLIP_PLANE0..fixed::CLIP_PLANE0 + MAX_CLIP_PLANES as u32)
            .chain(optional.into_iter().filter_map(|(name, exists)| exists.then_some(name)))
            .for_each(|name| gl.switch(name, false));
        calls.shade_model(fixed::SMOOTH);
        for hint in [fixed::PERSPECTIVE_CORRECTION_HINT, fixed::FOG_HINT] {
            // SAFETY: values alone.
            unsafe { gl.glow.hint(hint, glow::NICEST) }
        }
        Self {
            units: Units::reset(gl, calls, state),
            lights: Lights::reset(gl),
            arrays: Arrays::reset(gl, calls),
            ..Self::default()
        }
    }

    /// Turns off what would still act on a draw with shaders.
    pub(super) fn stand_aside(&mut self, session: &mut Session) {
        if let Some(calls) = &session.gl.fixed {
            self.set_tests(&session.gl, calls, None, &[]);
            self.set_stipple(&session.gl, calls, None);
            self.set_fog(&session.gl, calls, None);
            self.fog_distance.set(
                None,
                || 0,
                |mode| calls.fog_mode(fixed::FOG_DISTANCE_MODE_NV, mode),
            );
            self.arrays.disable(&session.gl, calls);
            self.units.clear_biases(&session.gl, calls, &mut session.state);
        }
    }

    /// Loads the matrices that `ftransform` reads.
    pub(super) fn set_matrices(&mut self, gl: &Gl, bindings: &Bindings) {
        if let Some(calls) = &gl.fixed {
            self.matrices.set(calls, bindings.model_view, bindings.projection);
        }
    }

    /// Draws a pipeline that the card runs as it is, with a texture bound for every stage.
    fn draw(
        &mut self,
        session: &mut Session,
        pipeline: &Pipeline,
        mesh: &Mesh,
        corners: Range<usize>,
        bindings: &Bindings,
    ) -> Result<(), Error> {
        let Session { gl, state, .. } = session;
        let calls = gl.fixed.as_ref().ok_or(Error::NoCombiners(gl.caps.api()))?;
        state.use_program(gl, 0);
        state.set_raster(gl, &pipeline.raster);
        self.units.set(gl, calls, state, &mut self.matrices, pipeline.cascade.stages(), bindings);
        self.lights.set(gl, calls, &mut self.matrices, pipeline.lighting.as_ref());
        self.set_tests(gl, calls, pipeline.alpha_test, &pipeline.clip_planes);
        self.set_fog(gl, calls, pipeline.fog);
        self.set_stipple(gl, calls, pipeline.stipple.as_ref());
        if changed(&mut self.color_sum, pipeline.adds_secondary()) {
            gl.switch(fixed::COLOR_SUM, self.color_sum);
        }
        if changed(&mut self.flat, pipeline.flat) {
            calls.shade_model(if pipeline.flat { fixed::FLAT } else { fixed::SMOOTH });
        }
        if changed(&mut self.normals, pipeline.normals) {
            gl.switch(fixed::NORMALIZE, pipeline.normals == Normals::Normalize);
            if gl.caps.has(Feature::RescaleNormal) {
                gl.switch(fixed::RESCALE_NORMAL, pipeline.normals == Normals::Rescale);
            }
        }
        self.matrices.set(calls, bindings.model_view, bindings.projection);
        self.draw_again(session, pipeline, mesh, corners)
    }

    /// Draws a valid mesh with the state that has been set for `pipeline`.
    pub(super) fn draw_again(
        &mut self,
        session: &mut Session,
        pipeline: &Pipeline,
        mesh: &Mesh,
        corners: Range<usize>,
    ) -> Result<(), Error> {
        let Session { gl, state, .. } = session;
        let calls = gl.fixed.as_ref().ok_or(Error::NoCombiners(gl.caps.api()))?;
        self.arrays.set(gl, calls, state, pipeline, mesh)?;
        // SAFETY: the frame validated the mesh, and every enabled array was just set from it.
        unsafe { mesh.draw(gl, state, corners) }
    }

    fn set_tests(
        &mut self,
        gl: &Gl,
        calls: &Fixed,
        alpha_test: Option<AlphaTest>,
        planes: &[Vec4],
    ) {
        if changed(&mut self.alpha_test, alpha_test) {
            gl.switch(fixed::ALPHA_TEST, alpha_test.is_some());
            if let Some(test) = alpha_test {
                let (compare, level) = between_levels(test);
                calls.alpha_func(compare.gl(), level / 255.0);
            }
        }
        // Planes are set from the first on, so with none there, there are none at all.
        if planes.is_empty() && self.clip_planes[0].is_none() {
            return;
        }
        for (index, slot) in self.clip_planes.iter_mut().enumerate() {
            let (name, plane) = (fixed::CLIP_PLANE0 + index as u32, planes.get(index).copied());
            if changed(slot, plane) {
                gl.switch(name, plane.is_some());
                if let Some(plane) = plane {
                    self.matrices.enter_eye_space(calls);
                    calls.clip_plane(name, &plane.as_dvec4().to_array());
                }
            }
        }
    }

    fn set_stipple(&mut self, gl: &Gl, calls: &Fixed, stipple: Option<&[u32; 32]>) {
        self.stipples.switch(gl, fixed::POLYGON_STIPPLE, stipple.map(|_| true));
        if let Some(rows) = stipple.filter(|&&rows| changed(&mut self.stipple, Some(rows))) {
            let is_reversed = gl.flag(glow::UNPACK_LSB_FIRST);
            let rows = rows.map(|row| {
                if is_reversed { row.reverse_bits().to_le_bytes() } else { row.to_be_bytes() }
            });
            with_tight_rows(gl, Transfer::Upload, || calls.polygon_stipple(&rows));
        }
    }

    fn set_fog(&mut self, gl: &Gl, calls: &Fixed, fog: Option<Fog>) {
        if !changed(&mut self.fog, fog) {
            return;
        }
        gl.switch(fixed::FOG, fog.is_some());
        let Some(fog) = fog else { return };
        calls.fog_mode(fixed::FOG_MODE, fog.mode.gl());
        if gl.caps.has(Feature::FogCoord) {
            let is_given = fog.source == FogSource::Coordinate;
            calls.fog_mode(
                fixed::FOG_COORD_SRC,
                if is_given { fixed::FOG_COORD } else { fixed::FRAGMENT_DEPTH },
            );
        }
        if gl.caps.has(Feature::RadialFog) {
            let read = || gl.value(fixed::FOG_DISTANCE_MODE_NV);
            let mode = if fog.source == FogSource::Radial {
                fixed::EYE_RADIAL_NV
            } else {
                fixed::EYE_PLANE_ABSOLUTE_NV
            };
            self.fog_distance
                .set(Some(mode), read, |mode| calls.fog_mode(fixed::FOG_DISTANCE_MODE_NV, mode));
        }
        calls.fog(fixed::FOG_COLOR, &fog.color.saturate().extend(1.0).to_array());
        match fog.mode {
            FogMode::Linear { start, end } => {
                calls.fog(fixed::FOG_START, &[start; 4]);
                calls.fog(fixed::FOG_END, &[end; 4]);
            }
            FogMode::Exp { density } | FogMode::Exp2 { density } => {
                calls.fog(fixed::FOG_DENSITY, &[density; 4]);
            }
        }
    }
}

/// The same test, with its reference in 255ths. Drivers that compare floats and drivers that first
/// round to 8 bits agree on one that lies just short of halfway to the next level.
fn between_levels(test: AlphaTest) -> (Compare, f32) {
    const SHORT_OF_HALF: f32 = 0.49;
    let level = test.level();
    match test.compare {
        Compare::Less if level == 0.0 => (Compare::Never, 0.0),
        Compare::GreaterEqual if level == 0.0 => (Compare::Always, 0.0),
        Compare::Less => (Compare::LessEqual, level - 1.0 + SHORT_OF_HALF),
        Compare::GreaterEqual => (Compare::Greater, level - 1.0 + SHORT_OF_HALF),
        Compare::LessEqual | Compare::Greater => (test.compare, level + SHORT_OF_HALF),
        compare => (compare, level),
    }
}
