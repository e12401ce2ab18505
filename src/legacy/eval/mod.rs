//! Evaluators, which make vertices from polynomials: section 5.1.

pub(super) mod map;

use std::ops::RangeInclusive;

use glam::{Vec2, Vec4};

use super::answer::{Answer, one, several};
use super::error::{Checked, Fault, bad_enum, bad_value, require};
use super::vertices::Corner;
use super::{Legacy, gl};
use crate::backend::Primitive;
use map::FIRST_TARGETS;

/// A mesh of more points than this is an `OUT_OF_MEMORY`.
const MOST_POINTS: u64 = 1 << 20;

/// Equal steps along one parameter.
#[derive(Clone, Copy)]
struct Steps {
    count: i32,
    start: f32,
    end: f32,
}

impl Steps {
    fn new(count: i32, start: f32, end: f32) -> Checked<Self> {
        require(count > 0, bad_value("a grid has 1 step or more")).map(|()| Self {
            count,
            start,
            end,
        })
    }

    /// The last step is the end exactly, so that patches meet.
    fn at(self, step: i32) -> f32 {
        if step == self.count {
            self.end
        } else {
            self.start + step as f32 * ((self.end - self.start) / self.count as f32)
        }
    }
}

/// What `EVAL_BIT` saves besides switches.
#[derive(Clone, Copy)]
pub(super) struct Grids {
    curve: Steps,
    patch: [Steps; 2],
}

impl Default for Grids {
    fn default() -> Self {
        let steps = Steps { count: 1, start: 0.0, end: 1.0 };
        Self { curve: steps, patch: [steps; 2] }
    }
}

impl Grids {
    pub(super) fn answer(&self, name: u32) -> Option<Answer> {
        let Self { curve, patch: [u, v] } = *self;
        Some(match name {
            gl::MAP1_GRID_DOMAIN => several([curve.start, curve.end]),
            gl::MAP1_GRID_SEGMENTS => one(curve.count),
            gl::MAP2_GRID_DOMAIN => several([u.start, u.end, v.start, v.end]),
            gl::MAP2_GRID_SEGMENTS => several([u.count, v.count]),
            gl::MAX_EVAL_ORDER => one(map::MOST_ORDER as u32),
            _ => return None,
        })
    }
}

fn check_size(ranges: &[&RangeInclusive<i32>]) -> Checked {
    let length = |range: &RangeInclusive<i32>| {
        (i64::from(*range.end()) - i64::from(*range.start()) + 1).max(1) as u64
    };
    let points = ranges.iter().fold(1_u64, |points, range| points.saturating_mul(length(range)));
    require(points <= MOST_POINTS, Fault(gl::OUT_OF_MEMORY, "the mesh has too many points"))
}

/// Evaluators.
impl Legacy {
    /// `glEvalCoord1`.
    pub fn eval_coord_1(&mut self, u: f32) {
        self.record(move |this| this.evaluate(0, Vec2::new(u, 0.0)));
    }

    /// `glEvalCoord2`.
    pub fn eval_coord_2(&mut self, u: f32, v: f32) {
        self.record(move |this| this.evaluate(1, Vec2::new(u, v)));
    }

    /// `glMapGrid1`.
    pub fn map_grid_1(&mut self, steps: i32, start: f32, end: f32) {
        self.listed("map_grid_1", move |this| {
            Steps::new(steps, start, end).map(|it| this.state.grids.curve = it)
        });
    }

    /// `glMapGrid2`.
    pub fn map_grid_2(&mut self, u_steps: i32, u1: f32, u2: f32, v_steps: i32, v1: f32, v2: f32) {
        self.listed("map_grid_2", move |this| {
            this.state.grids.patch = [Steps::new(u_steps, u1, u2)?, Steps::new(v_steps, v1, v2)?];
            Ok(())
        });
    }

    /// `glEvalPoint1`.
    pub fn eval_point_1(&mut self, i: i32) {
        self.record(move |this| this.eval_coord_1(this.state.grids.curve.at(i)));
    }

    /// `glEvalPoint2`.
    pub fn eval_point_2(&mut self, i: i32, j: i32) {
        self.record(move |this| {
            this.eval_coord_2(this.state.grids.patch[0].at(i), this.state.grids.patch[1].at(j))
        });
    }

    /// `glEvalMesh1`, with `POINT` or `LINE`.
    pub fn eval_mesh_1(&mut self, mode: u32, i1: i32, i2: i32) {
        self.listed("eval_mesh_1", move |this| {
            require(matches!(mode, gl::POINT | gl::LINE), bad_enum("the mode is POINT or LINE"))?;
            check_size(&[&(i1..=i2)])?;
            this.begin(if mode == gl::POINT { gl::POINTS } else { gl::LINE_STRIP });
            (i1..=i2).for_each(|i| this.eval_point_1(i));
            this.end();
            Ok(())
        });
    }

    /// `glEvalMesh2`, with `POINT`, `LINE` or `FILL`.
    pub fn eval_mesh_2(&mut self, mode: u32, i1: i32, i2: i32, j1: i32, j2: i32) {
        self.listed("eval_mesh_2", move |this| {
            require(
                (gl::POINT..=gl::FILL).contains(&mode),
                bad_enum("the mode is POINT, LINE or FILL"),
            )?;
            check_size(&[&(i1..=i2), &(j1..=j2)])?;
            // Where it cannot be told from quads, a strip of triangles splits them as drivers do here.
            let is_plain = this.state.lighting.shade_model == gl::SMOOTH
                && !this.needs_software(Primitive::Triangles);
            let strip = if is_plain { gl::TRIANGLE_STRIP } else { gl::QUAD_STRIP };
            let row = |j: i32| (i1..=i2).map(move |i| (i, j));
            match mode {
                gl::POINT => this.eval_points(gl::POINTS, (j1..=j2).flat_map(row)),
                gl::LINE => {
                    (j1..=j2).for_each(|j| this.eval_points(gl::LINE_STRIP, row(j)));
                    (i1..=i2)
                        .for_each(|i| this.eval_points(gl::LINE_STRIP, (j1..=j2).map(|j| (i, j))));
                }
                _ => (j1..j2).for_each(|j| {
                    this.eval_points(strip, row(j).flat_map(|(i, j)| [(i, j), (i, j + 1)]))
                }),
            }
            Ok(())
        });
    }

    fn eval_points(&mut self, mode: u32, points: impl Iterator<Item = (i32, i32)>) {
        self.begin(mode);
        points.for_each(|(i, j)| self.eval_point_2(i, j));
        self.end();
    }

    /// Adds the vertex that the enabled maps of `kind` give. The current values stay as they are.
    fn evaluate(&mut self, kind: usize, at: Vec2) {
        // Of several targets for one value, the last that is enabled counts.
        let eval = |targets: RangeInclusive<u32>| {
            let mut places = targets.map(|target| target - FIRST_TARGETS[0]);
            let place = places.rfind(|place| self.state.on(FIRST_TARGETS[kind] + place))?;
            Some(self.maps.0[kind][place as usize].eval(at))
        };
        let Some([position, along_u, along_v]) = eval(gl::MAP1_VERTEX_3..=gl::MAP1_VERTEX_4) else {
            return;
        };
        let value =
            |targets: RangeInclusive<u32>, current: Vec4| eval(targets).map_or(current, |it| it[0]);
        let mut corner = Corner { position, ..self.state.current };
        corner.color = value(gl::MAP1_COLOR_4..=gl::MAP1_COLOR_4, corner.color);
        corner.coords[0] =
            value(gl::MAP1_TEXTURE_COORD_1..=gl::MAP1_TEXTURE_COORD_4, corner.coords[0]);
        corner.normal = if kind == 1 && self.state.on(gl::AUTO_NORMAL) {
            // The derivative of x / w, but for a factor that is above 0.
            let tangent = |slope: Vec4| (slope * position.w - position * slope.w).truncate();
            tangent(along_u).cross(tangent(along_v)).normalize_or_zero()
        } else {
            value(gl::MAP1_NORMAL..=gl::MAP1_NORMAL, corner.normal.extend(1.0)).truncate()
        };
        self.pending.corners.extend(self.pending.mode.map(|_| corner));
    }
}
