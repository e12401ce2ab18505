//! `glMaterial` between vertices. A pipeline has one material, so vertices that differ in theirs
//! are lit on the CPU and drawn unlit.

use glam::{Mat3, Vec4Swizzles};

use super::Legacy;
use super::assembly::Mode;
use super::error::Checked;
use super::lighting::Side;
use super::vertices::Corner;
use crate::pipeline::{Lighting, Normals, Winding};

/// For each change since `begin`, how many corners came before it, and the materials that it ended.
#[derive(Default)]
pub(super) struct MaterialChanges(Vec<(usize, [Side; 2])>);

impl MaterialChanges {
    /// Of several changes with no corner between them, the first is the one that counts.
    pub(super) fn note(&mut self, corners: usize, ended: [Side; 2]) {
        if corners > self.0.last().map_or(0, |change| change.0) {
            self.0.push((corners, ended));
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn clear(&mut self) {
        self.0.clear();
    }

    /// The materials of a corner, unless they are the present ones.
    fn of(&self, corner: usize) -> Option<&[Side; 2]> {
        self.0.get(self.0.partition_point(|change| change.0 <= corner)).map(|change| &change.1)
    }
}

impl Legacy {
    /// Queues what has been given since `begin`. No two primitives share a vertex, since they may
    /// show different sides of it.
    pub(super) fn draw_lit_on_cpu(&mut self, mode: Mode, mut lighting: Lighting) -> Checked {
        let mut setup = self.setup(mode.primitive())?;
        lighting.lights.extend(setup.take_lights());
        lighting.separate_specular = false;
        let (normals, model_view) = (self.state.normals(), self.matrices.model_view());
        let to_eye = normals.matrix(model_view);
        let to_clip = self.matrices.projection.top * model_view;
        self.queue.open(setup, mode.primitive());
        self.changed = true;

        let Self { pending, state, queue, .. } = self;
        let corners = &pending.corners;
        mode.assemble(corners.len(), |indices| {
            let back = <[usize; 3]>::try_from(indices).is_ok_and(|triangle| {
                // This has the sign of the area in the window, even where w is negative.
                let [a, b, c] = triangle.map(|index| (to_clip * corners[index].position).xyw());
                let clockwise = Mat3::from_cols(a, b, c).determinant() < 0.0;
                clockwise == (state.polygon.front == Winding::CounterClockwise)
            });
            let lit = indices.iter().map(|&index| {
                let sides = pending.materials.of(index).unwrap_or(&state.lighting.sides);
                [lighting.front, lighting.back] = sides.each_ref().map(Side::resolve);
                let corner = corners[index];
                let normal = match to_eye * corner.normal {
                    normal if normals == Normals::Normalize => normal.normalize_or_zero(),
                    normal => normal,
                };
                let point = (model_view * corner.position).project();
                let (color, _) = lighting.eval(point, normal, corner.color, back);
                Corner { color, ..corner }
            });
            queue.add(mode.separate(), lit, indices.len(), |at| at);
        });
        Ok(())
    }
}
