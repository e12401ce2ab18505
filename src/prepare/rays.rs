//! Ray casting in unit space: what stops light, and what stops the eye.

use glam::Vec3;

use super::texel::{glows, is_solid};
use super::tree::{Hit, Ray, Tree};
use super::weld::Welded;
use crate::scene::{Alpha, Incidence, Sides};

/// How far from a surface a ray starts, so as not to hit it.
pub(super) const CLEARANCE: f32 = 4e-5;
/// A distance that takes a ray from anywhere in the scene out of it.
pub(super) const BEYOND: f32 = 2.0;

/// What stops a ray at a face.
#[derive(Clone, Copy, PartialEq)]
enum Cover {
    Solid,
    /// Stops only the light that falls on its front.
    Cutaway,
    CutOut,
    /// Stops the eye, but not light.
    Glowing,
    Clear,
}

pub(super) struct Tracer<'a> {
    pub welded: &'a Welded<'a>,
    tree: Tree,
    /// For each part.
    covers: Vec<Cover>,
}

impl<'a> Tracer<'a> {
    pub fn new(welded: &'a Welded<'a>) -> Self {
        let covers = welded.parts.iter().map(|part| match part.material.solid_alpha() {
            Alpha::Blend => Cover::Clear,
            _ if glows(&part.material) => Cover::Glowing,
            Alpha::CutOut(_) => Cover::CutOut,
            Alpha::Opaque => Cover::Solid,
        });
        Self { welded, tree: Tree::new(welded), covers: covers.collect() }
    }

    /// Lets light through the backs of the parts for which `cutaways` is true.
    pub fn open(&mut self, cutaways: &[bool]) {
        for (cover, &is_cutaway) in self.covers.iter_mut().zip(cutaways) {
            if is_cutaway && *cover == Cover::Solid {
                *cover = Cover::Cutaway;
            }
        }
    }

    pub fn is_cutaway(&self, face: usize) -> bool {
        self.covers[self.welded.part_index(face)] == Cover::Cutaway
    }

    /// Whether light travels `reach` from `origin` along the unit vector `direction`.
    pub fn is_clear(&self, origin: Vec3, direction: Vec3, reach: f32) -> bool {
        self.is_clear_after(&mut None, origin, direction, reach)
    }

    /// The same for one of a run of similar rays. `blocker` is the leaf that stopped the last, and
    /// is tried first: it often stops this one too.
    fn is_clear_after(
        &self,
        blocker: &mut Option<u32>,
        origin: Vec3,
        direction: Vec3,
        reach: f32,
    ) -> bool {
        let Some(mut ray) = Ray::new(origin, direction, reach) else { return true };
        let mut found = None;
        let block = |hit: Hit, found: &mut Option<u32>| {
            let blocks = match self.cover(hit) {
                Cover::Solid => true,
                Cover::Cutaway => self.welded.normals[hit.face].dot(direction) > 0.0,
                Cover::CutOut => self.is_solid_at(hit),
                Cover::Glowing | Cover::Clear => false,
            };
            blocks.then(|| *found = Some(hit.leaf)).map(|()| 0.0)
        };
        if let Some(leaf) = *blocker {
            self.tree.trace_leaf(leaf, &mut ray, |hit| block(hit, &mut found));
        }
        if found.is_none() {
            self.tree.trace(ray, |hit| block(hit, &mut found));
        }
        *blocker = found;
        found.is_none()
    }

    /// Whether nothing stands between a light and `probe`. A lamp that is set in a wall's own plane
    /// is not hidden by that wall.
    pub fn arrives(&self, light: &Incidence, probe: Vec3, blocker: &mut Option<u32>) -> bool {
        let reach = light.distance.min(BEYOND) - 10.0 * CLEARANCE;
        self.is_clear_after(blocker, probe, light.toward, reach)
    }

    /// Visits at most `most` of the faces whose boxes overlap that of a triangle.
    pub fn overlapping(&self, [a, b, c]: [Vec3; 3], most: usize, mut visit: impl FnMut(usize)) {
        let mut visited = 0;
        self.tree.overlapping(a.min(b).min(c), a.max(b).max(c), |face| {
            visit(face);
            visited += 1;
            visited < most
        });
    }

    /// The first surface that an eye sees.
    pub fn first(&self, origin: Vec3, direction: Vec3) -> Option<Hit> {
        let is_drawn = |Hit { face, .. }: Hit| {
            self.welded.normals[face].dot(direction) < 0.0
                || self.welded.source(face).0.material.sides != Sides::Front
        };
        self.first_where(origin, direction, origin.length() + BEYOND, is_drawn)
    }

    /// The first surface within `reach`, even if it is one that is not drawn from this side.
    pub fn first_within(&self, origin: Vec3, direction: Vec3, reach: f32) -> Option<Hit> {
        self.first_where(origin, direction, reach, |_| true)
    }

    fn first_where(
        &self,
        origin: Vec3,
        direction: Vec3,
        reach: f32,
        is_drawn: impl Fn(Hit) -> bool,
    ) -> Option<Hit> {
        let mut first = None;
        self.tree.trace(Ray::new(origin, direction, reach)?, |hit| {
            let stops = (self.cover(hit) == Cover::Solid || self.is_solid_at(hit)) && is_drawn(hit);
            stops.then(|| first.insert(hit).distance)
        });
        first
    }

    /// Whether the ray meets any face, of any material, that passes the test.
    pub fn meets(
        &self,
        origin: Vec3,
        direction: Vec3,
        reach: f32,
        mut test: impl FnMut(usize) -> bool,
    ) -> bool {
        let mut met = false;
        if let Some(ray) = Ray::new(origin, direction, reach) {
            self.tree.trace(ray, |hit| {
                met = test(hit.face);
                met.then_some(0.0)
            });
        }
        met
    }

    fn cover(&self, hit: Hit) -> Cover {
        self.covers[self.welded.part_index(hit.face)]
    }

    /// Apart, so that the common case is small enough to be inlined into the walk of the tree.
    #[cold]
    fn is_solid_at(&self, Hit { face, weights, .. }: Hit) -> bool {
        is_solid(&self.welded.source(face).0.material, self.welded.uv(face, weights))
    }
}
