//! The mesh that is drawn, and how its edges are cut without cracks.
//!
//! A cut belongs to an edge between two welded points, not to a triangle. Every triangle on that
//! edge takes it, across UV seams, creases and materials, and gets the very same position.

use glam::{Vec2, Vec3};
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::rays::CLEARANCE;
use super::sides::Back;
use super::weld::{UnitSpace, Welded, blend};

const NONE: u32 = u32::MAX;
/// Fewer triangles or vertices than this are not worth handing to another core.
const RUN: usize = 4096;

#[derive(Clone, Copy)]
pub(super) struct BakeVertex {
    /// In the scene's own coordinates.
    pub position: Vec3,
    pub normal: Vec3,
    pub uv: Vec2,
    pub lightmap_uv: Vec2,
    pub emission_uv: Vec2,
    pub color: Vec3,
    pub alpha: f32,
    pub screen: Vec2,
    /// Where its rays start, in unit space: off the surface, and a little way into one of its
    /// triangles, since the vertex itself may lie in the plane of a wall.
    pub probe: Vec3,
    /// How far the smooth surface that the normals describe lies above it. Rays start there, or
    /// the flat faces of a column would shadow each other in bands.
    lift: f32,
    point: u32,
    /// Twice its part's index, plus 1 if both sides of its shell have vertices.
    pub surface: u32,
    /// Whether it is on the back of a face.
    pub behind: bool,
    /// Whether it is on a back that no viewpoint sees.
    pub remote: bool,
    /// Whether its material brings its own light, so that there is none to bake.
    pub prelit: bool,
}

/// A wish to cut the edge between two vertices.
pub(super) struct Cut {
    pub ends: [u32; 2],
    /// Where, from 0 at the first end to 1.
    pub at: f32,
    /// The most urgent cuts are made when the budget does not allow all.
    pub urgency: f32,
}

/// The two vertices that a new one lies between, and how far along.
pub(super) struct Parents {
    pub ends: [u32; 2],
    pub at: f32,
}

pub(super) struct Tessellation {
    pub vertices: Vec<BakeVertex>,
    pub triangles: Vec<[u32; 3]>,
    /// The triangles that the last cuts made or changed.
    pub fresh: Vec<u32>,
    /// The triangle that each of those was cut from.
    pub sources: Vec<u32>,
    points: u32,
    space: UnitSpace,
}

impl Tessellation {
    /// The faces, with vertices split where screen coordinates jump, and a reversed copy of each
    /// face whose back is not hidden.
    pub fn new(welded: &Welded, screen: &[[Vec2; 3]], back: impl Fn(usize) -> Back) -> Self {
        let points = welded.points.len() as u32;
        let mut firsts = vec![0];
        for part in welded.parts {
            firsts.push(firsts[firsts.len() - 1] + part.mesh.positions.len());
        }
        let sources = firsts[welded.parts.len()];
        let mut vertices: Vec<BakeVertex> = Vec::with_capacity(sources + sources / 4);
        let mut triangles = Vec::with_capacity(welded.faces.len());
        // The copies of each source vertex form a list.
        let (mut latest, mut earlier) = (vec![NONE; sources], Vec::new());

        for face in 0..welded.faces.len() {
            let (index, (part, sources)) = (welded.part_index(face), welded.source(face));
            let (back, mesh) = (back(face), &part.mesh);
            let surface = 2 * index as u32 + u32::from(back.is_drawn());
            let mut corner = |slot: usize, behind: bool| {
                let source = sources[slot];
                let screen = screen[face][slot];
                // A back has points of its own, so that it is cut no finer than it needs.
                let point = welded.faces[face][slot] + u32::from(behind) * points;
                let head = &mut latest[firsts[index] + source];
                let mut copy = *head;
                for _ in 0..16 {
                    let Some(known) = vertices.get(copy as usize) else { break };
                    if (known.point, known.surface, known.screen) == (point, surface, screen) {
                        return copy;
                    }
                    copy = earlier[copy as usize];
                }
                let (side, corners) = (if behind { -1.0 } else { 1.0 }, welded.corners(face));
                let normal = side * mesh.normals[source];
                let inward = corners.iter().sum::<Vec3>() / 3.0 - corners[slot];
                vertices.push(BakeVertex {
                    position: mesh.positions[source],
                    normal,
                    uv: mesh.uvs().map_or(Vec2::ZERO, |uvs| uvs[source]),
                    lightmap_uv: part.lightmap_uvs().map_or(Vec2::ZERO, |uvs| uvs[source]),
                    color: mesh.colors().map_or(Vec3::ONE, |colors| colors[source]),
                    emission_uv: part.emission_uvs().map_or(Vec2::ZERO, |uvs| uvs[source]),
                    alpha: mesh.alpha(source),
                    screen,
                    behind,
                    probe: corners[slot] + clear_of(normal, inward),
                    lift: 0.0,
                    point,
                    surface,
                    remote: behind && back == Back::Open,
                    prelit: part.material.is_prelit(),
                });
                earlier.push(std::mem::replace(head, vertices.len() as u32 - 1));
                *head
            };
            triangles.push([0, 1, 2].map(|slot| corner(slot, false)));
            if back.is_drawn() {
                triangles.push([0, 2, 1].map(|slot| corner(slot, true)));
            }
        }
        Self {
            vertices,
            triangles,
            fresh: Vec::new(),
            sources: Vec::new(),
            points: 2 * points,
            space: welded.space,
        }
    }

    pub fn vertex(&self, index: u32) -> &BakeVertex {
        &self.vertices[index as usize]
    }

    /// The length of an edge in unit space.
    pub fn length(&self, [a, b]: [u32; 2]) -> f32 {
        ((self.vertex(a).position - self.vertex(b).position) / self.space.size).length()
    }

    /// The area of a triangle in unit space.
    pub fn area(&self, corners: [u32; 3]) -> f32 {
        let [a, b, c] = corners.map(|corner| self.vertex(corner).position);
        ((b - a) / self.space.size).cross((c - a) / self.space.size).length() / 2.0
    }

    /// For each vertex, an early one at the same point with the same normal, or itself.
    pub fn twins(&self) -> Vec<u32> {
        let mut firsts = vec![[NONE; 3]; self.points as usize];
        let twin = |(index, vertex): (u32, &BakeVertex)| {
            for first in &mut firsts[vertex.point as usize] {
                if *first == NONE {
                    *first = index;
                }
                if self.vertex(*first).normal.dot(vertex.normal) > 0.95 {
                    return *first;
                }
            }
            index
        };
        (0..).zip(&self.vertices).map(twin).collect()
    }

    /// Makes as many of the cuts as leave at most `limit` triangles. Returns the new vertices' parents.
    pub fn cut(&mut self, mut cuts: Vec<Cut>, limit: usize) -> Vec<Parents> {
        self.fresh.clear();
        self.sources.clear();
        let room = limit.saturating_sub(self.triangles.len());
        let mut most = room / 2;
        if cuts.is_empty() || most == 0 {
            return Vec::new();
        }
        cuts.par_sort_by(|a, b| b.urgency.total_cmp(&a.urgency));
        let (edges, crossed) = loop {
            let edges = self.edges(&cuts, most);
            let crossed = self.crossed(&edges);
            if crossed.iter().flat_map(|(_, cuts)| cuts).flatten().count() <= room {
                break (edges, crossed);
            }
            most = edges.len() * 3 / 4;
        };

        let mut parents = Vec::with_capacity(edges.len());
        let mut made = FxHashMap::with_capacity_and_hasher(edges.len(), FxBuildHasher);
        for (index, cuts) in crossed {
            let corners = self.triangles[index as usize];
            let middles = [0, 1, 2].map(|slot| {
                let EdgeCut { at, point } = cuts[slot]?;
                let mut ends = [corners[slot], corners[(slot + 1) % 3]];
                ends.sort_by_key(|&end| self.vertex(end).point);
                Some(*made.entry(ends).or_insert_with(|| {
                    let vertex = self.between(ends, at, corners[(slot + 2) % 3]);
                    self.vertices.push(BakeVertex { point, ..vertex });
                    parents.push(Parents { ends, at });
                    self.vertices.len() as u32 - 1
                }))
            });
            self.divide(index, middles);
            self.sources.resize(self.fresh.len(), index);
        }
        self.points += edges.len() as u32;
        parents
    }

    /// Up to `most` edges, by their two points.
    fn edges(&self, cuts: &[Cut], most: usize) -> FxHashMap<[u32; 2], EdgeCut> {
        let mut edges = FxHashMap::with_capacity_and_hasher(cuts.len().min(most), FxBuildHasher);
        for cut in cuts {
            if edges.len() == most {
                break;
            }
            let [a, b] = cut.ends.map(|end| self.vertex(end).point);
            let point = self.points + edges.len() as u32;
            if a != b {
                let at = if a < b { cut.at } else { 1.0 - cut.at };
                edges.entry([a.min(b), a.max(b)]).or_insert(EdgeCut { at, point });
            }
        }
        edges
    }

    /// The triangles on those edges, with the cut on each of their sides.
    fn crossed(&self, edges: &FxHashMap<[u32; 2], EdgeCut>) -> Vec<(u32, [Option<EdgeCut>; 3])> {
        let mut touched = vec![false; self.points as usize];
        edges.keys().flatten().for_each(|&point| touched[point as usize] = true);
        let touched: Vec<bool> = self
            .vertices
            .par_iter()
            .with_min_len(RUN)
            .map(|at| touched[at.point as usize])
            .collect();
        let find = |a: u32, b: u32| {
            if !(touched[a as usize] && touched[b as usize]) {
                return None;
            }
            let (a, b) = (self.vertex(a).point, self.vertex(b).point);
            edges.get(&[a.min(b), a.max(b)]).copied()
        };
        (self.triangles.par_iter().enumerate().with_min_len(RUN))
            .map(|(index, &[a, b, c])| (index as u32, [find(a, b), find(b, c), find(c, a)]))
            .filter(|(_, cuts)| cuts.iter().any(Option::is_some))
            .collect()
    }

    /// The probe and the normal at barycentric `weights` in a triangle, as cuts would make them there.
    pub fn spot(&self, corners: [u32; 3], weights: Vec3) -> (Vec3, Vec3) {
        let [a, b, c] = corners.map(|corner| self.vertex(corner));
        let normal = blend([a.normal, b.normal, c.normal], weights).normalize_or(a.normal);
        let bulge = if a.normal == b.normal && a.normal == c.normal {
            0.0
        } else {
            let Vec3 { x, y, z } = 4.0 * weights;
            (x * y * self.bulge(a, b, 0.5)
                + y * z * self.bulge(b, c, 0.5)
                + z * x * self.bulge(c, a, 0.5))
                / 4.0
        };
        let lift = blend([a.lift, b.lift, c.lift], weights) + bulge + CLEARANCE;
        (
            blend([a, b, c].map(|vertex| self.space.enter(vertex.position)), weights)
                + normal * lift,
            normal,
        )
    }

    /// The height over an edge of the parabola that is square to the normals at its ends.
    fn bulge(&self, a: &BakeVertex, b: &BakeVertex, at: f32) -> f32 {
        let bend = (a.normal - b.normal).dot((a.position - b.position) / self.space.size);
        bend.max(0.0) * at * (1.0 - at) / 2.0
    }

    fn between(&self, ends: [u32; 2], at: f32, opposite: u32) -> BakeVertex {
        let [a, b] = ends.map(|end| self.vertex(end));
        let position = a.position + (b.position - a.position) * at;
        let normal = a.normal.lerp(b.normal, at).normalize_or(a.normal);
        let lift = a.lift + (b.lift - a.lift) * at + self.bulge(a, b, at);
        let inward = (self.vertex(opposite).position - position) / self.space.size;
        BakeVertex {
            position,
            normal,
            uv: a.uv.lerp(b.uv, at),
            lightmap_uv: a.lightmap_uv.lerp(b.lightmap_uv, at),
            emission_uv: a.emission_uv.lerp(b.emission_uv, at),
            color: a.color.lerp(b.color, at),
            alpha: a.alpha + (b.alpha - a.alpha) * at,
            screen: a.screen.lerp(b.screen, at),
            probe: self.space.enter(position)
                + (lift + CLEARANCE) * normal
                + (0.02 * inward).clamp_length_max(CLEARANCE),
            lift,
            ..*a
        }
    }

    /// Halves a triangle at the longest of its cut edges, and then each half likewise.
    fn divide(&mut self, index: u32, middles: [Option<u32>; 3]) {
        let corners = self.triangles[index as usize];
        let length = |slot: usize| self.length([corners[slot], corners[(slot + 1) % 3]]);
        let cut = (0..3).filter_map(|slot| Some((slot, middles[slot]?)));
        let Some((slot, middle)) = cut.max_by(|a, b| length(a.0).total_cmp(&length(b.0))) else {
            return self.fresh.push(index);
        };
        let [a, b, c] = [0, 1, 2].map(|step| corners[(slot + step) % 3]);
        let other = self.triangles.len() as u32;
        self.triangles[index as usize] = [a, middle, c];
        self.triangles.push([middle, b, c]);
        self.divide(index, [None, None, middles[(slot + 2) % 3]]);
        self.divide(other, [None, middles[(slot + 1) % 3], None]);
    }
}

/// Where an edge is cut, from 0 to 1, and the welded point that this makes.
#[derive(Clone, Copy)]
struct EdgeCut {
    at: f32,
    point: u32,
}

fn clear_of(normal: Vec3, inward: Vec3) -> Vec3 {
    CLEARANCE * normal + (0.5 * inward).clamp_length_max(4.0 * CLEARANCE)
}
