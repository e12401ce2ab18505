//! How points, lines and polygons become fragments: sections 3.2 to 3.5.

use glam::Vec3;

use super::answer::{Answer, one, several};
use super::error::{Checked, UNKNOWN_NAME, bad_enum, bad_value, named, require};
use super::raster::face;
use super::state::State;
use super::{Legacy, Param, gl};
use crate::backend::Primitive;
use crate::backend::gl::Named;
use crate::pipeline::{Face, Pipeline, PolygonOffset, Winding};

#[derive(Clone, Copy)]
pub(super) struct Points {
    size: f32,
    least: f32,
    /// Until it is set, the device's largest size.
    most: Option<f32>,
    fade_threshold: f32,
    attenuation: Vec3,
}

impl Default for Points {
    fn default() -> Self {
        Self { size: 1.0, least: 0.0, most: None, fade_threshold: 1.0, attenuation: Vec3::X }
    }
}

impl Points {
    pub(super) fn is_attenuated(&self) -> bool {
        self.attenuation != Vec3::X
    }

    /// The size of a point so far from the eye.
    pub(super) fn size_at(&self, distance: f32) -> f32 {
        let size =
            self.size / self.attenuation.dot(Vec3::new(1.0, distance, distance * distance)).sqrt();
        size.max(self.least).min(self.most.unwrap_or(f32::MAX))
    }

    /// Takes out of a pipeline what acts on polygons alone, for triangles that stand in for something else.
    pub(super) fn flatten(pipeline: &mut Pipeline) {
        let raster = &mut pipeline.raster;
        (raster.cull, raster.polygon_offset, raster.smooth, pipeline.stipple) =
            (None, None, None, None);
    }
}

#[derive(Clone, Copy)]
pub(super) struct Lines {
    width: f32,
    pub(super) pattern: u16,
    /// How many fragments each bit of the pattern lasts.
    pub(super) repeat: u32,
}

impl Default for Lines {
    fn default() -> Self {
        Self { width: 1.0, pattern: u16::MAX, repeat: 1 }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Polygon {
    pub(super) cull: Face,
    pub(super) front: Winding,
    pub(super) offset: PolygonOffset,
    /// Of the front, then of the back.
    pub(super) modes: [u32; 2],
}

impl Default for Polygon {
    fn default() -> Self {
        let offset = PolygonOffset { factor: 0.0, units: 0.0 };
        Self { cull: Face::Back, front: Winding::CounterClockwise, offset, modes: [gl::FILL; 2] }
    }
}

impl State {
    /// Gives `pipeline` the state that acts on `primitive`, and none of another's. A size of 1 is left to the host.
    pub(super) fn rasterize(&self, primitive: Primitive, pipeline: &mut Pipeline) {
        Points::flatten(pipeline);
        let (raster, unless_1) = (&mut pipeline.raster, |size: f32| (size != 1.0).then_some(size));
        raster.front_face = self.polygon.front;
        let smooth = match primitive {
            Primitive::Points => {
                raster.point_size = unless_1(self.points.size_at(0.0).max(f32::MIN_POSITIVE));
                gl::POINT_SMOOTH
            }
            Primitive::Lines => {
                raster.line_width = unless_1(self.lines.width);
                gl::LINE_SMOOTH
            }
            Primitive::Triangles => {
                raster.cull = self.on(gl::CULL_FACE).then_some(self.polygon.cull);
                raster.polygon_offset =
                    self.on(gl::POLYGON_OFFSET_FILL).then_some(self.polygon.offset);
                pipeline.stipple = self.on(gl::POLYGON_STIPPLE).then_some(self.stipple);
                gl::POLYGON_SMOOTH
            }
        };
        raster.smooth = self.on(smooth).then_some(true);
    }
}

fn positive(size: f32) -> Checked<f32> {
    require(size > 0.0, bad_value("a size or a width is above 0")).map(|()| size)
}

/// Points, lines and polygons.
impl Legacy {
    /// `glPointSize`.
    pub fn point_size(&mut self, size: f32) {
        self.store("point_size", positive(size), |state| &mut state.points.size);
    }

    /// `glPointParameter`: the least and greatest size, the attenuation, or the fade threshold.
    pub fn point_parameter(&mut self, name: u32, value: impl Into<Param>) {
        let value = value.into();
        self.set("point_parameter", move |this| {
            let size = value
                .float()
                .and_then(|it| require(it >= 0.0, bad_value("a size is 0 or more")).map(|()| it));
            let points = &mut this.state.points;
            match name {
                gl::POINT_SIZE_MIN => points.least = size?,
                gl::POINT_SIZE_MAX => points.most = Some(size?),
                gl::POINT_FADE_THRESHOLD_SIZE => points.fade_threshold = size?,
                gl::POINT_DISTANCE_ATTENUATION => points.attenuation = value.floats()?.into(),
                _ => return Err(UNKNOWN_NAME),
            }
            Ok(())
        });
    }

    /// `glLineWidth`.
    pub fn line_width(&mut self, width: f32) {
        self.store("line_width", positive(width), |state| &mut state.lines.width);
    }

    /// `glLineStipple`.
    pub fn line_stipple(&mut self, factor: i32, pattern: u16) {
        self.set("line_stipple", move |this| {
            this.state.lines =
                Lines { pattern, repeat: factor.clamp(1, 256) as u32, ..this.state.lines };
            Ok(())
        });
    }

    /// `glCullFace`.
    pub fn cull_face(&mut self, mode: u32) {
        self.store("cull_face", face(mode), |state| &mut state.polygon.cull);
    }

    /// `glFrontFace`.
    pub fn front_face(&mut self, mode: u32) {
        let windings = [Winding::CounterClockwise, Winding::Clockwise];
        let winding = named(mode, windings, "the mode is CCW or CW");
        self.store("front_face", winding, |state| &mut state.polygon.front);
    }

    /// `glPolygonOffset`.
    pub fn polygon_offset(&mut self, factor: f32, units: f32) {
        let offset = PolygonOffset { factor, units };
        self.store("polygon_offset", Ok(offset), |state| &mut state.polygon.offset);
    }

    /// `glPolygonMode`: `POINT`, `LINE` or `FILL`.
    pub fn polygon_mode(&mut self, side: u32, mode: u32) {
        self.set("polygon_mode", move |this| {
            require(
                (gl::POINT..=gl::FILL).contains(&mode),
                bad_enum("the mode is POINT, LINE or FILL"),
            )?;
            let (faces, modes) = (face(side)?, &mut this.state.polygon.modes);
            *modes = [0, 1].map(|side| if faces.includes(side == 1) { mode } else { modes[side] });
            Ok(())
        });
    }

    pub(super) fn rasterization_answer(&self, name: u32) -> Option<Answer> {
        let (State { points, lines, polygon, .. }, limits) = (&self.state, &self.limits);
        Some(match name {
            gl::POINT_SIZE => one(points.size),
            gl::POINT_SIZE_MIN => one(points.least),
            gl::POINT_SIZE_MAX => one(points.most.unwrap_or(limits.point_size)),
            gl::POINT_FADE_THRESHOLD_SIZE => one(points.fade_threshold),
            gl::POINT_DISTANCE_ATTENUATION => several(points.attenuation.to_array()),
            gl::POINT_SIZE_RANGE | gl::ALIASED_POINT_SIZE_RANGE => {
                several([1.0, limits.point_size])
            }
            gl::LINE_WIDTH => one(lines.width),
            gl::LINE_WIDTH_RANGE | gl::ALIASED_LINE_WIDTH_RANGE => {
                several([1.0, limits.line_width])
            }
            gl::POINT_SIZE_GRANULARITY | gl::LINE_WIDTH_GRANULARITY => one(0.125),
            gl::LINE_STIPPLE_PATTERN => one(lines.pattern),
            gl::LINE_STIPPLE_REPEAT => one(lines.repeat),
            gl::CULL_FACE_MODE => one(polygon.cull.gl()),
            gl::FRONT_FACE => one(polygon.front.gl()),
            gl::POLYGON_MODE => several(polygon.modes),
            gl::POLYGON_OFFSET_FACTOR => one(polygon.offset.factor),
            gl::POLYGON_OFFSET_UNITS => one(polygon.offset.units),
            _ => return None,
        })
    }
}
