//! From a vertex as it was given to one that is lit and placed, and clipping: sections 2.11 to 2.14.

use std::cell::OnceCell;

use glam::{Mat3, Mat4, Vec3, Vec4};

use crate::backend::Primitive;
use crate::legacy::Legacy;
use crate::legacy::lighting::Side;
use crate::legacy::setup::Setup;
use crate::legacy::vertices::Corner;
use crate::pipeline::{Coords, FogSource, Lighting, MAX_CLIP_PLANES, MAX_UNITS, Normals};

/// The six planes of the view volume, in clip space. The program's own planes follow them.
const VOLUME: [Vec4; 6] = [
    Vec4::new(1.0, 0.0, 0.0, 1.0),
    Vec4::new(-1.0, 0.0, 0.0, 1.0),
    Vec4::new(0.0, 1.0, 0.0, 1.0),
    Vec4::new(0.0, -1.0, 0.0, 1.0),
    Vec4::new(0.0, 0.0, 1.0, 1.0),
    Vec4::new(0.0, 0.0, -1.0, 1.0),
];

#[derive(Clone, Copy)]
pub(in crate::legacy) struct Shaded {
    pub(in crate::legacy) clip: Vec4,
    pub(in crate::legacy) eye: Vec4,
    /// The window's x, y and depth.
    pub(in crate::legacy) window: Vec3,
    /// With the front's colours, each unit's final coordinates, and the distance that fog reads.
    pub(in crate::legacy) corner: Corner,
    /// The primary and secondary colour of the back.
    pub(super) back: (Vec4, Vec3),
    /// A bit for each plane that cuts it away.
    pub(super) outside: u16,
}

impl Shaded {
    pub(in crate::legacy) fn is_inside(&self) -> bool {
        self.outside == 0
    }

    pub(super) fn colors(&self, back: bool) -> (Vec4, Vec3) {
        if back { self.back } else { (self.corner.color, self.corner.secondary) }
    }

    pub(super) fn painted(mut self, colors: (Vec4, Vec3)) -> Self {
        (self.corner.color, self.corner.secondary) = colors;
        self
    }
}

/// All that acts on a vertex.
pub(super) struct Transform {
    model_view: Mat4,
    projection: Mat4,
    to_eye: OnceCell<Mat4>,
    normal_matrix: Mat3,
    normalizes: bool,
    lighting: Option<Lighting>,
    color_sum: bool,
    coords: [Option<Coords>; MAX_UNITS],
    fog: FogSource,
    /// In eye space.
    planes: [Option<Vec4>; MAX_CLIP_PLANES],
    /// The middle of the viewport and of the depth range, and half their extent.
    middle: Vec3,
    half: Vec3,
}

impl Transform {
    pub(super) fn new(legacy: &Legacy, setup: &Setup, primitive: Primitive) -> Self {
        let (state, model_view) = (&legacy.state, legacy.matrices.model_view());
        let mut coords = [None; MAX_UNITS];
        setup
            .stages
            .iter()
            .flatten()
            .for_each(|it| coords[usize::from(it.coords.set)] = Some(it.coords));
        let lighting = setup.rest.lighting.clone().map(|model| Lighting {
            lights: setup.lights.iter().flatten().copied().collect(),
            two_sided: model.two_sided && primitive == Primitive::Triangles,
            ..model
        });
        let (rect, [near, far]) = (state.viewport.rect, state.viewport.depth_range);
        let half = Vec3::new(rect.width as f32, rect.height as f32, far - near) / 2.0;
        Self {
            model_view,
            projection: setup.setting.projection,
            to_eye: OnceCell::new(),
            normal_matrix: setup.rest.normals.matrix(model_view),
            normalizes: setup.rest.normals == Normals::Normalize,
            lighting,
            color_sum: setup.rest.color_sum,
            coords,
            fog: state.fog.resolve().source,
            planes: setup.clip_planes,
            middle: Vec3::new(rect.x as f32, rect.y as f32, near) + half,
            half,
        }
        .with_units(legacy, usize::from(!legacy.is_rendering()))
    }

    /// The same, with coordinates for every unit, as the raster position has.
    pub(super) fn with_idle_units(self, legacy: &Legacy) -> Self {
        self.with_units(legacy, MAX_UNITS)
    }

    /// The same, with coordinates for the first `count` units whether or not they run.
    fn with_units(mut self, legacy: &Legacy, count: usize) -> Self {
        for (unit, coords) in self.coords.iter_mut().enumerate().take(count) {
            coords.get_or_insert_with(|| legacy.unit_coords(unit));
        }
        self
    }

    pub(super) fn adds_secondary(&self) -> bool {
        self.lighting.as_ref().map_or(self.color_sum, |it| it.separate_specular)
    }

    pub(super) fn set_materials(&mut self, sides: &[Side; 2]) {
        if let Some(lighting) = &mut self.lighting {
            [lighting.front, lighting.back] = sides.each_ref().map(Side::resolve);
        }
    }

    pub(super) fn shade(&self, given: &Corner) -> Shaded {
        let (eye, mut corner) = (self.model_view * given.position, *given);
        let normal = self.normal_matrix * given.normal;
        let normal = if self.normalizes { normal.normalize_or_zero() } else { normal };
        let light = |back: bool| match &self.lighting {
            Some(lighting) => lighting.eval(eye.project(), normal, given.color, back),
            None => (given.color.saturate(), given.secondary.saturate()),
        };
        (corner.color, corner.secondary) = light(false);
        let two_sided = self.lighting.as_ref().is_some_and(|it| it.two_sided);
        let back = if two_sided { light(true) } else { (corner.color, corner.secondary) };
        for (value, coords) in corner.coords.iter_mut().zip(&self.coords) {
            if let Some(coords) = coords {
                *value = coords.eval(*value, given.position, eye, normal);
            }
        }
        corner.fog = self.fog.at_vertex(eye, given.fog);
        let clip = self.projection * eye;
        let mut shaded = Shaded { clip, eye, window: self.window(clip), corner, back, outside: 0 };
        // What is no number is outside.
        let cuts = |&plane: &usize| {
            self.distance(plane, &shaded).partial_cmp(&0.0).is_none_or(|it| it.is_lt())
        };
        shaded.outside = self.planes().filter(cuts).fold(0, |bits, plane| bits | 1 << plane);
        shaded
    }

    fn window(&self, clip: Vec4) -> Vec3 {
        self.middle + self.half * clip.project()
    }

    /// A step in the window as one in clip space, where w is 1.
    pub(super) fn clip_offset(&self, offset: Vec3) -> Vec4 {
        Vec3::select(self.half.cmpeq(Vec3::ZERO), Vec3::ZERO, offset / self.half).extend(0.0)
    }

    /// The inverse of the projection.
    pub(super) fn to_eye(&self) -> Mat4 {
        *self.to_eye.get_or_init(|| self.projection.as_dmat4().inverse_or_zero().as_mat4())
    }

    fn planes(&self) -> impl Iterator<Item = usize> {
        let own = (0..MAX_CLIP_PLANES).filter(|&plane| self.planes[plane].is_some());
        (0..VOLUME.len()).chain(own.map(|plane| VOLUME.len() + plane))
    }

    fn distance(&self, plane: usize, vertex: &Shaded) -> f32 {
        match VOLUME.get(plane) {
            Some(plane) => plane.dot(vertex.clip),
            None => self.planes[plane - VOLUME.len()].map_or(0.0, |plane| plane.dot(vertex.eye)),
        }
    }

    /// The point `share` of the way from `from` to `to`, in clip space. It counts as inside.
    pub(super) fn between(&self, from: &Shaded, to: &Shaded, share: f32) -> Shaded {
        let (a, b, clip) = (&from.corner, &to.corner, from.clip.lerp(to.clip, share));
        let corner = Corner {
            color: a.color.lerp(b.color, share),
            secondary: a.secondary.lerp(b.secondary, share),
            fog: a.fog + (b.fog - a.fog) * share,
            coords: std::array::from_fn(|unit| a.coords[unit].lerp(b.coords[unit], share)),
            ..*a
        };
        Shaded {
            clip,
            eye: from.eye.lerp(to.eye, share),
            window: self.window(clip),
            corner,
            outside: 0,
            ..*from
        }
    }

    /// What is left of a line.
    pub(super) fn clip_line(&self, from: &Shaded, to: &Shaded) -> Option<[Shaded; 2]> {
        let crossed = from.outside | to.outside;
        if crossed == 0 || from.outside & to.outside != 0 {
            return (crossed == 0).then_some([*from, *to]);
        }
        let (mut start, mut end) = (0.0_f32, 1.0_f32);
        for plane in self.planes().filter(|plane| crossed >> plane & 1 != 0) {
            let (a, b) = (self.distance(plane, from), self.distance(plane, to));
            if a >= 0.0 { end = end.min(a / (a - b)) } else { start = start.max(a / (a - b)) }
        }
        let ends = [start, end].map(|share| self.between(from, to, share));
        (start < end && ends.iter().all(|it| it.window.is_finite())).then_some(ends)
    }

    /// Leaves in `polygon` what is left of it. An edge along one of the program's planes is on the
    /// boundary. One along the view volume is not, so that no wireframe gains a frame.
    pub(super) fn clip_polygon(&self, [polygon, spare]: &mut [Vec<Shaded>; 2]) {
        let crossed = polygon.iter().fold(0, |bits, it| bits | it.outside);
        for plane in self.planes().filter(|plane| crossed >> plane & 1 != 0) {
            spare.clear();
            for (from, to) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
                let (a, b) = (self.distance(plane, from), self.distance(plane, to));
                spare.extend((a >= 0.0).then_some(*from));
                if (a >= 0.0) != (b >= 0.0) {
                    let mut cut = self.between(from, to, a / (a - b));
                    if a >= 0.0 {
                        cut.corner.edge = plane >= VOLUME.len();
                    }
                    spare.push(cut);
                }
            }
            std::mem::swap(polygon, spare);
        }
        if polygon.len() < 3 || polygon.iter().any(|it| !it.window.is_finite()) {
            polygon.clear();
        }
    }
}
