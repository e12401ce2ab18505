//! The primitives that no pipeline can draw as they are given, worked out on the CPU.
//!
//! They are lit and clipped here. They then go to selection or feedback, or are cut into plain
//! points, lines and triangles in eye space, which every device draws alike.

mod lines;
mod materials;
mod points;
mod polygons;
mod shade;

use glam::{Mat4, Vec3};

pub(super) use materials::MaterialChanges;
pub(super) use shade::Shaded;

use super::assembly::Mode;
use super::error::Checked;
use super::rasterization::Points;
use super::setup::Setup;
use super::vertices::Corner;
use super::{Legacy, gl};
use crate::backend::Primitive;
use crate::pipeline::{Face, FogSource};
use shade::Transform;

/// Memory that is kept from one primitive to the next.
#[derive(Default)]
pub(super) struct Scratch {
    vertices: Vec<Shaded>,
    /// A polygon, and room to clip it into.
    polygons: [Vec<Shaded>; 2],
}

/// What is being queued, which decides the state that it needs.
#[derive(Clone, Copy, PartialEq)]
enum Shape {
    /// A point of this size.
    Point(f32),
    Line,
    Triangle,
    /// The triangles of a point sprite, or of a point that shrinks with distance.
    Sprite,
}

/// The primitives of one `begin` on their way out.
struct Software<'a> {
    legacy: &'a mut Legacy,
    transform: Transform,
    /// For triangles with the vertices' own values.
    setup: Setup,
    selected: Option<Shape>,
    /// How many fragments of a line have been stippled since the pattern last started again.
    stippled: Option<u32>,
}

impl Software<'_> {
    fn queue<const N: usize>(&mut self, shape: Shape, vertices: [&Shaded; N]) {
        let primitive = [Primitive::Points, Primitive::Lines, Primitive::Triangles][N - 1];
        if self.selected.replace(shape) != Some(shape) {
            let mut setup = self.setup.clone();
            self.legacy.state.rasterize(primitive, &mut setup.rest);
            // Faces were told apart before they were cut up.
            setup.rest.raster.cull = None;
            match shape {
                Shape::Point(size) => setup.rest.raster.point_size = Some(size),
                Shape::Sprite => Points::flatten(&mut setup.rest),
                Shape::Line | Shape::Triangle => {}
            }
            self.legacy.select_other(setup, primitive);
        }
        let corners = vertices.map(|it| Corner { position: it.eye, ..it.corner });
        self.legacy
            .queue
            .add(primitive, Mat4::IDENTITY, |it| it.add(Mode::separate(primitive), &corners));
    }

    /// The vertex, moved by `offset` in the window.
    fn moved(&self, vertex: &Shaded, offset: Vec3) -> Shaded {
        let offset = self.transform.clip_offset(offset) * vertex.clip.w;
        let eye = vertex.eye + self.transform.to_eye() * offset;
        Shaded { clip: vertex.clip + offset, eye, ..*vertex }
    }
}

impl Legacy {
    pub(super) fn needs_software(&self, primitive: Primitive) -> bool {
        let state = &self.state;
        let is_unfilled = |face: Face, mode: u32| {
            mode != gl::FILL && !(state.on(gl::CULL_FACE) && state.polygon.cull == face)
        };
        !self.is_rendering()
            || !self.pending.materials.is_empty() && state.on(gl::LIGHTING)
            || match primitive {
                Primitive::Points => state.on(gl::POINT_SPRITE) || state.points.is_attenuated(),
                Primitive::Lines => state.on(gl::LINE_STIPPLE),
                Primitive::Triangles => {
                    let [front, back] = state.polygon.modes;
                    is_unfilled(Face::Front, front) || is_unfilled(Face::Back, back)
                }
            }
    }

    /// Draws the pending corners.
    pub(super) fn draw_in_software(&mut self, mode: Mode) -> Checked {
        let mut setup = self.setup(Primitive::Triangles)?;
        let mut transform = Transform::new(self, &setup, mode.primitive());
        setup.take_shaded_vertices(transform.adds_secondary());
        if let Some(fog) = setup.rest.fog.as_mut().filter(|fog| fog.source == FogSource::Radial) {
            fog.source = FogSource::Coordinate;
        }
        let mut scratch = std::mem::take(&mut self.scratch);
        scratch.vertices.clear();
        for (index, corner) in self.pending.corners.iter().enumerate() {
            if !self.pending.materials.is_empty() {
                transform.set_materials(
                    self.pending.materials.of(index).unwrap_or(&self.state.lighting.sides),
                );
            }
            scratch.vertices.push(transform.shade(corner));
        }
        let mut software =
            Software { legacy: self, transform, setup, selected: None, stippled: None };
        match mode.primitive() {
            Primitive::Points => scratch.vertices.iter().for_each(|it| software.point(it)),
            Primitive::Lines => software.lines(mode, &scratch.vertices),
            Primitive::Triangles => software.polygons(mode, &mut scratch),
        }
        self.scratch = scratch;
        Ok(())
    }

    /// Takes one vertex as far as the window, as a point.
    pub(super) fn shade(&mut self, corner: &Corner) -> Checked<Shaded> {
        let setup = self.setup(Primitive::Points)?;
        Ok(Transform::new(self, &setup, Primitive::Points).with_idle_units(self).shade(corner))
    }
}
