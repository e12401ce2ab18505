//! `glBegin`, `glEnd`, and the values of a vertex: sections 2.6, 2.7 and 2.10.

use glam::{Vec3, Vec4};

use super::assembly::Mode;
use super::error::{Checked, bad_operation};
use super::list::Op;
use super::software::MaterialChanges;
use super::texture::env::unit_index;
use super::vertices::{Attribute, Corner};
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
    /// `glBegin`, with any of the ten modes. Until `end`, only the calls that give a vertex its
    /// values, `material`, `array_element`, `eval_coord`, `eval_point` and `call_list` are legal.
    pub fn begin(&mut self, mode: u32) {
        if self.lists.note(|| Op::Begin(mode)) {
            self.start_primitive(mode);
        }
    }

    /// `glEnd`. The primitives join the last batch if its state is the same.
    pub fn end(&mut self) {
        if self.lists.note(|| Op::End) {
            self.finish_primitive();
        }
    }

    /// `glVertex`. Outside `begin` and `end` it does nothing.
    #[inline]
    pub fn vertex(&mut self, position: impl Coordinates) {
        let position = position.widen();
        if self.lists.note(|| Op::Vertex(position)) {
            self.add_vertex(position);
        }
    }

    /// `glColor`.
    #[inline]
    pub fn color(&mut self, color: impl Color) {
        self.give(Attribute::Color, color.widen());
    }

    /// `glSecondaryColor`, which `COLOR_SUM` adds after texturing. Its alpha is not used.
    #[inline]
    pub fn secondary_color(&mut self, color: impl Color) {
        self.give(Attribute::Secondary, color.widen());
    }

    /// `glNormal`.
    #[inline]
    pub fn normal(&mut self, normal: impl Into<Vec3>) {
        self.give(Attribute::Normal, normal.into().extend(1.0));
    }

    /// `glFogCoord`, which fog reads when `FOG_COORD_SRC` is `FOG_COORD`.
    #[inline]
    pub fn fog_coord(&mut self, distance: f32) {
        self.give(Attribute::Fog, Vec4::splat(distance));
    }

    /// `glEdgeFlag`: whether `polygon_mode` draws the edges that start at the next vertices.
    #[inline]
    pub fn edge_flag(&mut self, boundary: bool) {
        self.give(Attribute::Edge, Vec4::splat(boundary.into()));
    }

    /// `glTexCoord`, which is for unit 0 whichever unit is active.
    #[inline]
    pub fn tex_coord(&mut self, coords: impl Coordinates) {
        self.give(Attribute::Coords(0), coords.widen());
    }

    /// `glMultiTexCoord`.
    #[inline]
    pub fn multi_tex_coord(&mut self, unit: u32, coords: impl Coordinates) {
        match unit_index(unit) {
            Ok(unit) => self.give(Attribute::Coords(unit as u8), coords.widen()),
            Err(fault) => self.record_fault("multi_tex_coord", fault),
        }
    }

    /// `glIndex`. In RGBA mode only a query reads it.
    pub fn index(&mut self, index: f32) {
        self.record(move |this| this.state.index = index);
    }

    /// `glRect`.
    pub fn rect(&mut self, x1: f32, y1: f32, x2: f32, y2: f32) {
        self.whole_primitive("rect", gl::POLYGON, |this| {
            [[x1, y1], [x2, y1], [x2, y2], [x1, y2]].into_iter().for_each(|it| this.vertex(it));
        });
    }

    /// Makes `vertices` between a `begin` and an `end` of its own, for a call that is illegal within others.
    pub(super) fn whole_primitive(
        &mut self,
        call: &'static str,
        mode: u32,
        vertices: impl FnOnce(&mut Self),
    ) {
        if self.lists.note(|| Op::Outside(call)) && self.outside(call, |_| Ok(())).is_none() {
            // It has been refused, and a list must still hold all of it.
            return self.only_record(|this| this.enclose(mode, vertices));
        }
        let before = self.state.current;
        self.enclose(mode, vertices);
        self.restore_current(before);
    }

    pub(super) fn restore_current(&mut self, current: Corner) {
        self.state.current = current;
        self.state.track_color();
    }

    fn enclose(&mut self, mode: u32, vertices: impl FnOnce(&mut Self)) {
        self.begin(mode);
        vertices(self);
        self.end();
    }

    #[inline]
    pub(super) fn give(&mut self, attribute: Attribute, value: Vec4) {
        if self.lists.note(|| Op::Value(attribute, value)) {
            self.set_current(attribute, value);
        }
    }

    #[inline]
    pub(super) fn set_current(&mut self, attribute: Attribute, value: Vec4) {
        self.state.current.set(attribute, value);
        if attribute == Attribute::Color {
            self.state.track_color();
        }
    }

    #[inline]
    pub(super) fn add_vertex(&mut self, position: Vec4) {
        if self.pending.mode.is_some() {
            self.pending.corners.push(Corner { position, ..self.state.current });
        }
    }

    pub(super) fn start_primitive(&mut self, mode: u32) {
        self.outside("begin", |this| Mode::new(mode).map(|mode| this.pending.mode = Some(mode)));
    }

    pub(super) fn finish_primitive(&mut self) {
        self.anywhere("end", |this| {
            let mode = this.pending.mode.take().ok_or(bad_operation("there was no begin"))?;
            this.draw_pending(mode)
        });
    }

    /// Draws the pending corners, and forgets them.
    pub(super) fn draw_pending(&mut self, mode: Mode) -> Checked {
        let primitive = mode.primitive();
        let drawn = if !mode.draws(self.pending.corners.len()) {
            Ok(())
        } else if self.needs_software(primitive) {
            self.draw_in_software(mode)
        } else {
            self.select_state(primitive).map(|()| {
                let (corners, model_view) = (&self.pending.corners, self.matrices.model_view());
                self.queue.add(primitive, model_view, |vertices| vertices.add(mode, corners));
            })
        };
        self.pending.corners.clear();
        self.pending.materials.clear();
        drawn
    }
}
