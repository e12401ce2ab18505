//! Polygons, by the mode of the side that is seen: sections 3.5.1, 3.5.4 and 3.5.5.

use glam::{Vec3, Vec3Swizzles};

use super::{Scratch, Shaded, Shape, Software};
use crate::legacy::assembly::Mode;
use crate::legacy::gl;
use crate::pipeline::Winding;

/// The normal of the polygon in the window. Its z is twice the area, and positive if it runs counter-clockwise.
fn normal(polygon: &[Shaded]) -> Vec3 {
    let origin = polygon[0].window;
    polygon[1..].windows(2).map(|it| (it[0].window - origin).cross(it[1].window - origin)).sum()
}

impl Software<'_> {
    pub(super) fn polygons(&mut self, mode: Mode, Scratch { vertices, polygons }: &mut Scratch) {
        let is_filled =
            self.legacy.is_rendering() && self.legacy.state.polygon.modes == [gl::FILL; 2];
        let flat = self.legacy.state.lighting.shade_model == gl::FLAT;
        let mut polygon = |indices: &mut dyn Iterator<Item = usize>, provoking: usize| {
            polygons[0].clear();
            polygons[0].extend(indices.map(|index| vertices[index]));
            // Picking throws nearly everything away.
            if polygons[0].iter().fold(u16::MAX, |bits, it| bits & it.outside) != 0 {
                return;
            }
            let back = self.faces_away(&polygons[0]);
            let state = &self.legacy.state;
            if state.on(gl::CULL_FACE) && state.polygon.cull.includes(back) {
                return;
            }
            for vertex in &mut polygons[0] {
                *vertex =
                    vertex.painted(if flat { &vertices[provoking] } else { &*vertex }.colors(back));
                vertex.corner.edge |= !mode.reads_edge_flags();
            }
            self.transform.clip_polygon(polygons);
            if !polygons[0].is_empty() {
                self.visible_polygon(&mut polygons[0], back, mode.name() == gl::POLYGON);
            }
        };
        if is_filled {
            // A polygon that is not flat is then culled, lit and clipped as it is on the card.
            mode.assemble(vertices.len(), |it| polygon(&mut it.iter().copied(), it[2]));
        } else {
            mode.polygons(vertices.len(), polygon);
        }
    }

    fn faces_away(&self, polygon: &[Shaded]) -> bool {
        // This has the sign of the area in the window, even where w is negative.
        let place = |vertex: &Shaded| vertex.clip.truncate().with_z(vertex.clip.w).as_dvec3();
        let volume = |it: &[Shaded]| place(&polygon[0]).dot(place(&it[0]).cross(place(&it[1])));
        let clockwise = polygon[1..].windows(2).map(volume).sum::<f64>() < 0.0;
        clockwise == (self.legacy.state.polygon.front == Winding::CounterClockwise)
    }

    fn visible_polygon(&mut self, polygon: &mut [Shaded], back: bool, is_fan: bool) {
        let mode = self.legacy.state.polygon.modes[usize::from(back)];
        if mode == gl::FILL {
            if !self.legacy.is_rendering() {
                return self.legacy.report(gl::POLYGON_TOKEN, polygon);
            }
            // As `Mode::assemble` splits them: a polygon from its first corner, and a quad from its last.
            polygon.rotate_left(is_fan.into());
            let last = &polygon[polygon.len() - 1];
            let edges = polygon[..polygon.len() - 1].windows(2);
            return edges.for_each(|it| self.queue(Shape::Triangle, [&it[0], &it[1], last]));
        }
        let switch =
            if mode == gl::LINE { gl::POLYGON_OFFSET_LINE } else { gl::POLYGON_OFFSET_POINT };
        if self.legacy.state.on(switch) {
            let offset = Vec3::Z * self.depth_offset(polygon);
            polygon.iter_mut().for_each(|vertex| *vertex = self.moved(vertex, offset));
        }
        self.stippled = None;
        for (index, vertex) in polygon.iter().enumerate().filter(|it| it.1.corner.edge) {
            match mode {
                gl::LINE => self.visible_line([*vertex, polygon[(index + 1) % polygon.len()]]),
                _ => self.visible_point(vertex),
            }
        }
    }

    fn depth_offset(&self, polygon: &[Shaded]) -> f32 {
        /// The way back to eye space rounds depths more coarsely than a deep buffer does.
        const FINEST_BITS: u32 = 21;
        let (normal, offset) = (normal(polygon), self.legacy.state.polygon.offset);
        let slope =
            if normal.z == 0.0 { 0.0 } else { (normal.xy() / normal.z).abs().max_element() };
        let step = 0.5_f32.powi(self.legacy.visual.depth_bits.min(FINEST_BITS) as i32);
        offset.factor * slope + offset.units * step
    }
}
