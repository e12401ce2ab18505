//! The polynomial maps of evaluators, and their queries: sections 5.1 and 6.1.3.

use std::rc::Rc;

use glam::{Vec2, Vec4};

use crate::legacy::answer::table;
use crate::legacy::error::{
    Checked, UNKNOWN_NAME, bad_enum, bad_operation, bad_value, nth, require,
};
use crate::legacy::{Answer, Legacy, Scalar, gl};

pub(in crate::legacy) const MOST_ORDER: usize = 30;

/// The first target of maps of one parameter, and of two.
pub(super) const FIRST_TARGETS: [u32; 2] = [gl::MAP1_COLOR_4, gl::MAP2_COLOR_4];

/// Each target's components and its initial point, in the order of their enums: table 5.1.
const TARGETS: [(usize, Vec4); 9] = [
    (4, Vec4::ONE),
    (1, Vec4::ONE),
    (3, Vec4::Z),
    (1, Vec4::W),
    (2, Vec4::W),
    (3, Vec4::W),
    (4, Vec4::W),
    (3, Vec4::W),
    (4, Vec4::W),
];

/// A Bézier patch. A curve is one of order 1 along v.
pub(super) struct Map {
    /// Where u and v start, and where they end.
    domain: [Vec2; 2],
    orders: [usize; 2],
    /// Those of one u after another, filled out from (0, 0, 0, 1).
    points: Vec<Vec4>,
}

/// The value of a Bézier curve at `t` and its derivative, by de Casteljau's steps, which overwrite `points`.
fn curve(points: &mut [Vec4], t: f32) -> (Vec4, Vec4) {
    for length in (2..points.len()).rev() {
        (0..length).for_each(|i| points[i] = points[i].lerp(points[i + 1], t));
    }
    match *points {
        [a, b, ..] => (a.lerp(b, t), (b - a) * (points.len() - 1) as f32),
        _ => (points[0], Vec4::ZERO),
    }
}

impl Map {
    /// The value at `at`, and its derivatives along u and v.
    pub(super) fn eval(&self, at: Vec2) -> [Vec4; 3] {
        let ([start, end], [rows, columns]) = (self.domain, self.orders);
        let share = (at - start) / (end - start);
        let [mut row, mut values, mut slopes] = [[Vec4::ZERO; MOST_ORDER]; 3];
        for (index, points) in self.points.chunks_exact(columns).enumerate() {
            row[..columns].copy_from_slice(points);
            (values[index], slopes[index]) = curve(&mut row[..columns], share.y);
        }
        let (value, along_u) = curve(&mut values[..rows], share.x);
        [value, along_u, curve(&mut slopes[..rows], share.x).0]
    }
}

/// Those of one parameter, then those of two.
pub(in crate::legacy) struct Maps(pub(super) [[Rc<Map>; 9]; 2]);

impl Default for Maps {
    fn default() -> Self {
        let constant = |point| {
            Rc::new(Map { domain: [Vec2::ZERO, Vec2::ONE], orders: [1; 2], points: vec![point] })
        };
        Self([(); 2].map(|()| TARGETS.map(|target| constant(target.1))))
    }
}

/// How many parameters a target's map has, less one, and its place among those.
fn place(target: u32) -> Checked<(usize, usize)> {
    let found =
        (0..2).find_map(|kind| Some((kind, nth(target, FIRST_TARGETS[kind], TARGETS.len())?)));
    found.ok_or(bad_enum("there is no such map"))
}

/// One parameter of a map: its two ends, the stride between its points in values, and how many there are.
type Axis = ([f32; 2], i32, i32);

/// The strides and the orders of `axes`, and how many values they reach over.
fn extent(target: u32, axes: &[Axis]) -> Checked<([usize; 2], [usize; 2], usize)> {
    let (kind, index) = place(target)?;
    require(kind + 1 == axes.len(), bad_enum("that map has another number of parameters"))?;
    let (mut strides, mut orders, mut length) = ([0; 2], [1; 2], TARGETS[index].0);
    for (axis, &([start, end], stride, order)) in axes.iter().enumerate() {
        require(start != end, bad_value("the domain is empty"))?;
        require((1..=MOST_ORDER as i32).contains(&order), bad_value("an order is 1 to 30"))?;
        require(stride >= TARGETS[index].0 as i32, bad_value("the stride is less than a point"))?;
        (strides[axis], orders[axis]) = (stride as usize, order as usize);
        length = length.saturating_add(strides[axis].saturating_mul(orders[axis] - 1));
    }
    Ok((strides, orders, length))
}

/// Evaluators' maps. Each parameter is given as `([start, end], stride, order)`.
impl Legacy {
    /// How many values `map_1` or `map_2` reads for these parameters: none if it would refuse them.
    pub fn map_length(target: u32, parameters: &[([f32; 2], i32, i32)]) -> usize {
        extent(target, parameters).map_or(0, |extent| extent.2)
    }

    /// `glMap1`.
    pub fn map_1(&mut self, target: u32, u: ([f32; 2], i32, i32), points: &[impl Scalar]) {
        self.define_map("map_1", target, &[u], points);
    }

    /// `glMap2`.
    pub fn map_2(
        &mut self,
        target: u32,
        u: ([f32; 2], i32, i32),
        v: ([f32; 2], i32, i32),
        points: &[impl Scalar],
    ) {
        self.define_map("map_2", target, &[u, v], points);
    }

    /// `glGetMap`: `COEFF`, `ORDER` or `DOMAIN`.
    pub fn query_map(&mut self, target: u32, name: u32) -> Answer {
        self.ask("query_map", |this| {
            let (kind, index) = place(target)?;
            let Map { domain, orders, points } = &*this.maps.0[kind][index];
            Ok(match name {
                gl::COEFF => table(
                    points.iter().flat_map(|it| it.to_array().into_iter().take(TARGETS[index].0)),
                ),
                gl::ORDER => table(orders[..=kind].iter().map(|&order| order as u32)),
                gl::DOMAIN => table((0..=kind).flat_map(|axis| domain.map(|end| end[axis]))),
                _ => return Err(UNKNOWN_NAME),
            })
        })
    }

    fn define_map(
        &mut self,
        call: &'static str,
        target: u32,
        axes: &[Axis],
        values: &[impl Scalar],
    ) {
        let map = extent(target, axes).and_then(|(strides, orders, length)| {
            require(length <= values.len(), bad_operation("there are too few values"))?;
            let place @ (_, index) = place(target)?;
            let point = |at: usize| {
                let values = &values[at / orders[1] * strides[0] + at % orders[1] * strides[1]..]
                    [..TARGETS[index].0];
                Vec4::from_array(std::array::from_fn(|i| {
                    values.get(i).map_or(Vec4::W[i], |it| it.widened())
                }))
            };
            let domain = [0, 1]
                .map(|end| Vec2::new(axes[0].0[end], axes.get(1).map_or(end as f32, |v| v.0[end])));
            Ok((
                place,
                Rc::new(Map {
                    domain,
                    orders,
                    points: (0..orders[0] * orders[1]).map(point).collect(),
                }),
            ))
        });
        self.listed(call, move |this| {
            let ((kind, index), map) = map.clone()?;
            require(
                this.state.active == 0,
                bad_operation("maps are given while unit 0 is active"),
            )?;
            this.maps.0[kind][index] = map;
            Ok(())
        });
    }
}
