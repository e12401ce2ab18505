//! Where the scene will be seen from, and what is seen from there.

use glam::{Vec2, Vec3};
use rayon::prelude::*;

use super::rays::{CLEARANCE, Tracer};
use super::sampling::scatter;
use super::weld::{UnitSpace, blend};
use crate::scene::{Camera, Scene};

/// Rays through the first view, and through all the others together.
const RAYS: usize = 3000;
/// A scene's other cameras count as viewpoints too, up to this many.
const MOST_CAMERAS: usize = 16;
/// How far from the scene's middle the view from outside stands: far enough to see all of it.
const OUTSIDE_DISTANCE: f32 = 1.4;
/// A view whose direction has less than this cosine with that one's would see only its shadows. The
/// view from outside is then taken from the opposite corner.
const BEHIND: f32 = -0.35;
/// An eye is in a closed room if under one in this many of the points that it sees show from outside.
const ENCLOSED_RATIO: usize = 20;

/// A camera in unit space.
#[derive(Clone, Copy)]
pub(super) struct Viewpoint {
    pub eye: Vec3,
    pub forward: Vec3,
    /// Level, whatever the camera's pitch.
    pub right: Vec3,
    /// The tangent of half the vertical angle of view.
    pub spread: f32,
    /// The distance of the near plane.
    near: f32,
    /// For a parallel projection, the distance at which `spread` gives its height.
    parallel: Option<f32>,
}

/// A place on a surface that a viewpoint sees.
pub(super) struct VisiblePoint {
    pub face: usize,
    pub weights: Vec3,
    /// A point just clear of the surface.
    pub probe: Vec3,
    /// The shading normal on the side that is seen.
    pub normal: Vec3,
    pub from_behind: bool,
}

pub(super) struct Views {
    pub up: Vec3,
    /// At least one.
    pub points: Vec<Viewpoint>,
    pub visible: Vec<VisiblePoint>,
    /// How many of those, at their start, the first view sees.
    pub in_first: usize,
    /// The median distance from the eyes to what they see, which sets the scale of detail.
    pub depth: f32,
}

impl Views {
    /// The scene's camera and tour. If they see nothing, a three-quarter view from outside, or the
    /// view `wanted` if that is enclosed.
    pub fn new(scene: &Scene, wanted: Option<Camera>, tracer: &Tracer) -> Self {
        let (up, space) = (scene.up.axis(), tracer.welded.space);
        let through = |cameras: &mut dyn Iterator<Item = Camera>, space: UnitSpace| {
            Self::look(
                cameras.filter_map(|camera| Viewpoint::new(camera, up, space)).collect(),
                up,
                tracer,
            )
        };
        let tour = scene.tour.keys().iter().map(|key| key.0);
        let others =
            scene.cameras.iter().map(|it| it.camera).filter(|&it| Some(it) != scene.camera);
        let others = others.take(if scene.camera.is_some() { MOST_CAMERAS } else { 0 });
        let given = through(&mut scene.camera.into_iter().chain(tour).chain(others), space);
        if !given.visible.is_empty() {
            return given;
        }
        let mut eye = OUTSIDE_DISTANCE * scene.best_side();
        let level = |way: Vec3| way.reject_from_normalized(up).normalize_or_zero();
        if wanted.is_some_and(|camera| level(camera.eye - camera.target).dot(level(eye)) < BEHIND) {
            eye = -eye.reflect(up);
        }
        let within = |camera: &Camera| {
            let bounds = scene.bounds();
            camera.eye.cmpgt(bounds.min).all() && camera.eye.cmplt(bounds.max).all()
        };
        let inner = through(&mut wanted.into_iter().filter(within), space);
        let shows = |seen: &&VisiblePoint| {
            tracer.first(seen.probe, (eye - seen.probe).normalize()).is_none()
        };
        if inner.visible.iter().filter(shows).count() * ENCLOSED_RATIO < inner.visible.len() {
            return inner;
        }
        let unit = UnitSpace { center: Vec3::ZERO, size: 1.0 };
        through(&mut std::iter::once(Camera::new(eye, Vec3::ZERO)), unit)
    }

    fn look(points: Vec<Viewpoint>, up: Vec3, tracer: &Tracer) -> Self {
        let (mut visible, mut in_first) = (Vec::new(), None);
        for (index, view) in points.iter().enumerate() {
            let rays = if index == 0 { RAYS } else { RAYS.div_ceil(points.len() - 1) };
            let sight = |ray| view.sight(2.0 * scatter(ray as u32) - 1.0, tracer);
            visible.par_extend((0..rays).into_par_iter().filter_map(sight));
            in_first.get_or_insert(visible.len());
        }
        let mut views = Self { up, points, visible, in_first: in_first.unwrap_or(0), depth: 1.0 };
        let mut depths: Vec<f32> =
            views.visible.iter().map(|seen| views.distance(seen.probe)).collect();
        depths.sort_unstable_by(f32::total_cmp);
        views.depth = depths.get(depths.len() / 2).copied().unwrap_or(1.0);
        views
    }

    /// The share of the first view in which there is nothing.
    pub fn empty_share(&self) -> f32 {
        1.0 - self.in_first as f32 / RAYS as f32
    }

    pub fn first(&self) -> Viewpoint {
        self.points[0]
    }

    /// The level direction from the scene toward the first viewpoint.
    pub fn toward_viewer(&self) -> Vec3 {
        self.first().right.cross(self.up)
    }

    /// How far the nearest eye in front of a surface is from it.
    pub fn facing_distance(&self, point: Vec3, normal: Vec3) -> f32 {
        let offsets = self
            .points
            .iter()
            .map(|view| view.eye - point)
            .filter(|offset| offset.dot(normal) > 0.0);
        offsets.map(Vec3::length_squared).fold(f32::MAX, f32::min).sqrt()
    }

    /// How far the nearest eye is from `point`.
    pub fn distance(&self, point: Vec3) -> f32 {
        let squares = self.points.iter().map(|view| view.eye.distance_squared(point));
        squares.fold(f32::MAX, f32::min).sqrt()
    }
}

impl Viewpoint {
    fn new(camera: Camera, up: Vec3, space: UnitSpace) -> Option<Self> {
        let eye = space.enter(camera.eye);
        let forward = (space.enter(camera.target) - eye).try_normalize()?;
        let spread = (camera.fov.to_radians() / 2.0).tan();
        let parallel = camera.orthographic.then(|| eye.distance(space.enter(camera.target)));
        let (right, near) = (forward.cross(up).normalize_or(Vec3::X), camera.near / space.size);
        Some(Self { eye, forward, right, spread, near, parallel })
    }

    /// The direction and the distance from a point to the eye.
    pub fn seen_from(&self, point: Vec3) -> (Vec3, f32) {
        match self.parallel {
            Some(_) => (-self.forward, (point - self.eye).dot(self.forward)),
            None => (self.eye - point).normalize_and_length(),
        }
    }

    /// What lies at a place from -1 to 1 in a picture half as wide again as it is high.
    fn sight(&self, place: Vec2, tracer: &Tracer) -> Option<VisiblePoint> {
        let offset = 1.5 * place.x * self.right + place.y * self.right.cross(self.forward);
        let (origin, way) = match self.parallel {
            Some(reach) => (self.eye + reach * self.spread * offset, self.forward),
            None => (self.eye, self.forward + self.spread * offset),
        };
        let direction = way.try_normalize()?;
        let hit = tracer.first(origin + self.near * way, direction)?;
        let welded = tracer.welded;
        let from_behind = welded.normals[hit.face].dot(direction) > 0.0;
        let side = if from_behind { -1.0 } else { 1.0 };
        let (part, vertices) = welded.source(hit.face);
        let normal = blend(vertices.map(|vertex| part.mesh.normals[vertex]), hit.weights);
        Some(VisiblePoint {
            face: hit.face,
            weights: hit.weights,
            probe: blend(welded.corners(hit.face), hit.weights)
                + side * CLEARANCE * welded.normals[hit.face],
            normal: side * normal.normalize_or(welded.normals[hit.face]),
            from_behind,
        })
    }
}
