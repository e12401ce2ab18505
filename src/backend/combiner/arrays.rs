//! The fixed-function vertex arrays, and the values that stand in for those a mesh lacks.

use std::rc::Rc;

use glam::Vec4;

use crate::backend::gl::{Fixed, Gl, changed, fixed};
use crate::backend::mesh::{COLOR, COORDS, FOG, NORMAL, POSITION, Pointer, SECONDARY};
use crate::backend::state::State;
use crate::backend::{Error, Feature, Mesh};
use crate::pipeline::{FogSource, Pipeline};

/// Arrays that a host without vertex array objects may have left enabled, from GL 1.1 and 1.4.
const UNUSED: [(u32, (u32, u32)); 4] = [
    (fixed::INDEX_ARRAY, (1, 1)),
    (fixed::EDGE_FLAG_ARRAY, (1, 1)),
    (fixed::FOG_COORD_ARRAY, (1, 4)),
    (fixed::SECONDARY_COLOR_ARRAY, (1, 4)),
];

/// Arrays are numbered as a mesh's attributes are, but with one of coordinates for each unit.
#[derive(Default)]
pub(super) struct Arrays {
    enabled: [bool; FOG + 1],
    /// What stands in for each array. A draw with the array enabled leaves this undefined.
    current: [Option<Vec4>; FOG + 1],
    pointers: [Pointer; FOG + 1],
    unit: Option<usize>,
}

impl Arrays {
    pub(super) fn reset(gl: &Gl, calls: &Fixed) -> Self {
        let mut arrays = Self::default();
        // Our own vertex array object is left with every array disabled.
        if !gl.caps.has(Feature::VertexArrays) {
            arrays.enabled[..COORDS + gl.caps.units()].fill(true);
            arrays.disable(gl, calls);
            let unused = UNUSED.iter().filter(|(_, version)| gl.caps.since(*version, None));
            unused.for_each(|(name, _)| calls.disable_client_state(*name));
        }
        arrays
    }

    pub(super) fn disable(&mut self, gl: &Gl, calls: &Fixed) {
        (0..self.enabled.len()).for_each(|array| self.enable(gl, calls, array, false));
        self.pointers = Default::default();
    }

    pub(super) fn set(
        &mut self,
        gl: &Rc<Gl>,
        calls: &Fixed,
        state: &mut State,
        pipeline: &Pipeline,
        mesh: &Mesh,
    ) -> Result<(), Error> {
        let (stages, read) = (pipeline.cascade.stages(), pipeline.cascade.textures_read());
        // Past the last stage, only the arrays that are still enabled need anything.
        let enabled = self.enabled.iter().rposition(|&on| on).map_or(0, |last| last + 1);
        let reads_fog = pipeline.fog.is_some_and(|fog| fog.source == FogSource::Coordinate);
        let used =
            if reads_fog || pipeline.adds_secondary() { FOG + 1 } else { COORDS + stages.len() };
        for array in 0..enabled.max(used) {
            // The mesh's attribute for this array, and its stand-in, if the draw reads it at all.
            let wanted = match array {
                POSITION => Some((Some(POSITION), Vec4::W)),
                NORMAL => pipeline.reads_normals().then_some((Some(NORMAL), Vec4::Z)),
                COLOR => {
                    Some(pipeline.color.map_or((Some(COLOR), Vec4::ONE), |color| (None, color)))
                }
                SECONDARY => pipeline.adds_secondary().then_some((Some(SECONDARY), Vec4::ZERO)),
                FOG => reads_fog.then_some((Some(FOG), Vec4::ZERO)),
                _ => stages
                    .get(array - COORDS)
                    .filter(|_| read[array - COORDS])
                    .map(|stage| (Some(COORDS + usize::from(stage.coords.set)), Vec4::W)),
            };
            let slot = wanted.and_then(|(slot, _)| slot).filter(|&slot| mesh.has(slot));
            self.enable(gl, calls, array, slot.is_some());
            match (slot, wanted) {
                (Some(slot), _) => {
                    self.current[array] = None;
                    let Some((size, data)) =
                        mesh.source(gl, state, slot, &mut self.pointers[array])?
                    else {
                        continue;
                    };
                    self.select(gl, array);
                    // SAFETY: the array is the mesh's, and is set again or disabled before any
                    // draw of another.
                    unsafe {
                        match array {
                            POSITION => calls.vertex_pointer(size, glow::FLOAT, 0, data),
                            NORMAL => calls.normal_pointer(glow::FLOAT, 0, data),
                            COLOR => calls.color_pointer(size, glow::FLOAT, 0, data),
                            SECONDARY => gl.late_values.iter().for_each(|it| {
                                it.secondary_color_pointer(size, glow::FLOAT, 0, data)
                            }),
                            FOG => gl
                                .late_values
                                .iter()
                                .for_each(|it| it.fog_coord_pointer(glow::FLOAT, 0, data)),
                            _ => calls.tex_coord_pointer(size, glow::FLOAT, 0, data),
                        }
                    }
                }
                (None, Some((_, value))) => self.stand_in(gl, calls, array, value),
                (None, None) => {}
            }
        }
        Ok(())
    }

    fn stand_in(&mut self, gl: &Gl, calls: &Fixed, array: usize, value: Vec4) {
        if changed(&mut self.current[array], Some(value)) {
            match (array, &gl.fixed_units) {
                (NORMAL, _) => calls.normal(value.truncate().as_ref()),
                (COLOR, _) => calls.color(value.as_ref()),
                (SECONDARY, _) => gl
                    .late_values
                    .iter()
                    .for_each(|it| it.secondary_color(value.truncate().as_ref())),
                (FOG, _) => gl.late_values.iter().for_each(|it| it.fog_coord(value.x)),
                (_, Some(units)) => units.multi_tex_coord(unit_name(array), value.as_ref()),
                (_, None) => calls.tex_coord(value.as_ref()),
            }
        }
    }

    fn enable(&mut self, gl: &Gl, calls: &Fixed, array: usize, on: bool) {
        if changed(&mut self.enabled[array], on) {
            self.select(gl, array);
            let name = match array {
                POSITION => fixed::VERTEX_ARRAY,
                NORMAL => fixed::NORMAL_ARRAY,
                COLOR => fixed::COLOR_ARRAY,
                SECONDARY => fixed::SECONDARY_COLOR_ARRAY,
                FOG => fixed::FOG_COORD_ARRAY,
                _ => fixed::TEXTURE_COORD_ARRAY,
            };
            if on { calls.enable_client_state(name) } else { calls.disable_client_state(name) }
        }
    }

    /// Makes the calls for coordinate arrays act on this one.
    fn select(&mut self, gl: &Gl, array: usize) {
        if let Some(units) = &gl.fixed_units
            && (COORDS..SECONDARY).contains(&array)
            && changed(&mut self.unit, Some(array))
        {
            units.client_active_texture(unit_name(array));
        }
    }
}

fn unit_name(array: usize) -> u32 {
    glow::TEXTURE0 + (array - COORDS) as u32
}
