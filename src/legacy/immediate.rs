//! `glBegin`, `glEnd`, and the values of a vertex: sections 2.6, 2.7 and 2.10.

use glam::Vec3;

use super::assembly::Mode;
use super::error::{Checked, bad_operation};
use super::material_changes::MaterialChanges;
use super::texture::env::unit_index;
use super::vertices::Corner;
use super::{Color, Coordinates, Legacy, gl};

/// What has been given since `begin`.
#[derive(Default)]
pub(super) struct Pending {
    pub(super) mode: Option<Mode>,
    pub(super) corners: Vec<Corner>,
    pub(super) materials: MaterialChanges,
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
            return self.draw_lit_on_cpu(mode, lighting);
        }
        self.open_batch(mode.primitive())?;
        self.queue.add(mode, self.pending.corners.iter().copied(), count, |index| index);
        Ok(())
    }
}
