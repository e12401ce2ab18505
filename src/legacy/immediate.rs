//! `glBegin`, `glEnd`, and the values of a vertex: sections 2.6, 2.7 and 2.10.

use glam::{Mat3, Vec3, Vec4, Vec4Swizzles};

use super::assembly::Mode;
use super::error::{Checked, bad_operation};
use super::lighting::Side;
use super::tex_env::unit_index;
use super::{Color, Coordinates, Legacy, gl};
use crate::pipeline::{Lighting, MAX_UNITS, Normals, Winding};

/// A vertex with all its values.
#[derive(Clone, Copy)]
pub(super) struct Corner {
    pub(super) position: Vec4,
    pub(super) normal: Vec3,
    pub(super) color: Vec4,
    pub(super) coords: [Vec4; MAX_UNITS],
}

/// What has been given since `begin`.
#[derive(Default)]
pub(super) struct Pending {
    pub(super) mode: Option<Mode>,
    corners: Vec<Corner>,
    /// For each change of material, how many corners came before it, and the materials it ended.
    materials: Vec<(usize, [Side; 2])>,
}

impl Pending {
    pub(super) fn note_material_change(&mut self, before: [Side; 2]) {
        if self.corners.len() > self.materials.last().map_or(0, |change| change.0) {
            self.materials.push((self.corners.len(), before));
        }
    }
}

/// Immediate mode.
impl Legacy {
    /// `glBegin`, with any of the ten modes. Until `end`, only `vertex`, `color`, `normal`,
    /// `tex_coord`, `multi_tex_coord` and `material` are legal.
    pub fn begin(&mut self, mode: u32) {
        self.outside("begin", |this| Mode::new(mode).map(|mode| this.pending.mode = Some(mode)));
    }

    /// `glEnd`. The primitives join the last batch if its state is the same.
    pub fn end(&mut self) {
        self.anywhere("end", |this| {
            let mode = this.pending.mode.take().ok_or(bad_operation("there was no begin"))?;
            let drawn = this.draw_pending(mode);
            this.pending.corners.clear();
            this.pending.materials.clear();
            drawn
        });
    }

    /// `glVertex`. Outside `begin` and `end` it does nothing.
    pub fn vertex(&mut self, position: impl Coordinates) {
        if self.pending.mode.is_some() {
            self.pending.corners.push(Corner { position: position.widen(), ..self.state.current });
        }
    }

    /// `glColor`.
    pub fn color(&mut self, color: impl Color) {
        self.state.current.color = color.widen();
        self.state.track_color();
    }

    /// `glNormal`.
    pub fn normal(&mut self, normal: impl Into<Vec3>) {
        self.state.current.normal = normal.into();
    }

    /// `glTexCoord`, which is for unit 0 whichever unit is active.
    pub fn tex_coord(&mut self, coords: impl Coordinates) {
        self.state.current.coords[0] = coords.widen();
    }

    /// `glMultiTexCoord`.
    pub fn multi_tex_coord(&mut self, unit: u32, coords: impl Coordinates) {
        self.anywhere("multi_tex_coord", |this| {
            unit_index(unit).map(|unit| this.state.current.coords[unit] = coords.widen())
        });
    }

    /// `glRect`.
    pub fn rect(&mut self, x1: f32, y1: f32, x2: f32, y2: f32) {
        if self.outside("rect", |_| Ok(())).is_some() {
            self.begin(gl::POLYGON);
            [[x1, y1], [x2, y1], [x2, y2], [x1, y2]].into_iter().for_each(|it| self.vertex(it));
            self.end();
        }
    }

    fn draw_pending(&mut self, mode: Mode) -> Checked {
        let count = self.pending.corners.len();
        if !mode.draws(count) {
            return Ok(());
        }
        if !self.pending.materials.is_empty()
            && let Some(lighting) = self.state.light_model()
        {
            return self.draw_lit_here(mode, lighting);
        }
        self.open_batch(mode.primitive())?;
        self.queue.add(mode, self.pending.corners.iter().copied(), count, |index| index);
        Ok(())
    }

    /// A pipeline has one material, so vertices that differ in theirs are lit now and drawn unlit.
    fn draw_lit_here(&mut self, mode: Mode, mut lighting: Lighting) -> Checked {
        let mut setup = self.setup()?;
        lighting.lights.extend(setup.take_lights());
        lighting.separate_specular = false;
        let (normals, model_view) = (self.state.normals(), self.matrices.model_view());
        let to_eye = normals.matrix(model_view);
        let to_clip = self.matrices.projection.top * model_view;
        self.queue.open(setup, mode.primitive());
        self.changed = true;

        let Self { pending: Pending { corners, materials, .. }, state, queue, .. } = self;
        mode.assemble(corners.len(), |indices| {
            let back = <[usize; 3]>::try_from(indices).is_ok_and(|triangle| {
                // This has the sign of the area in the window, even where w is negative.
                let [a, b, c] = triangle.map(|index| (to_clip * corners[index].position).xyw());
                let clockwise = Mat3::from_cols(a, b, c).determinant() < 0.0;
                clockwise == (state.polygon.front == Winding::CounterClockwise)
            });
            for &index in indices {
                let change = materials.get(materials.partition_point(|change| change.0 <= index));
                let sides = change.map_or(&state.lighting.sides, |change| &change.1);
                (lighting.front, lighting.back) = (sides[0].resolve(), sides[1].resolve());
                let corner = corners[index];
                let normal = match to_eye * corner.normal {
                    normal if normals == Normals::Normalize => normal.normalize_or_zero(),
                    normal => normal,
                };
                let point = (model_view * corner.position).project();
                let (color, _) = lighting.eval(point, normal, corner.color, back);
                queue.add_corner(Corner { color, ..corner });
            }
        });
        Ok(())
    }
}
