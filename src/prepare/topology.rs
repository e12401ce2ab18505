//! Which faces meet at each edge, and the shells and patches that they form.

use rayon::prelude::*;

use super::weld::Welded;
use crate::scene::Sides;

/// The cosine of 32°. A gentler fold is never a crease, so a twelve-sided column is round.
pub(super) const GENTLE: f32 = 0.848;
/// The cosine of 65°. A sharper fold is a crease even under smooth normals.
const SHARP: f32 = 0.423;
/// Between those two, a fold is smooth if the vertex normals on its sides are within this cosine.
const SAME_NORMAL: f32 = 0.98;
/// Faces whose normals have less than this cosine stand back to back.
pub(super) const BACK_TO_BACK: f32 = -0.95;
/// A chain of fewer creases than this share of the root of its patch's faces is a nick.
const NICK: f32 = 0.06;

pub(super) struct Topology {
    /// For each edge, the next that joins the same two points, in a ring. A border's is itself.
    ring: Vec<u32>,
    /// Whether the surface runs on smoothly over each edge, to exactly one other face.
    pub smooth: Vec<bool>,
    /// Faces that are joined by edges and wound alike.
    pub shells: Groups,
    /// Faces of a shell that no crease separates.
    pub patches: Groups,
}

impl Topology {
    pub fn new(welded: &Welded) -> Self {
        let ring = rings(welded);
        let twin = |edge: usize| {
            let other = ring[edge] as usize;
            (other != edge && ring[other] as usize == edge).then_some(other)
        };
        let mut smooth: Vec<bool> = (0..ring.len())
            .into_par_iter()
            .map(|edge| twin(edge).is_some_and(|other| is_smooth(welded, edge, other)))
            .collect();

        let mut sets = UnionFind::new(welded.faces.len());
        let mut join = |over_smooth: bool| {
            for edge in (0..ring.len()).filter(|&edge| smooth[edge] == over_smooth) {
                if let Some(other) = twin(edge).filter(|&other| other < edge)
                    && wound_alike(welded, edge, other)
                {
                    sets.join(edge / 3, other / 3);
                }
            }
            sets.groups()
        };
        let patches = join(true);
        let shells = join(false);
        smooth_nicks(welded, &patches, &mut smooth, twin);
        Self { ring, smooth, shells, patches }
    }

    /// The next edge between the same points: the twin, if just two faces meet there.
    pub fn across(&self, edge: usize) -> usize {
        self.ring[edge] as usize
    }

    /// Every edge between the same two points, starting with this one.
    pub fn around(&self, edge: usize) -> impl Iterator<Item = usize> + Clone {
        std::iter::successors(Some(edge), move |&at| Some(self.across(at)).filter(|&at| at != edge))
    }

    /// True for exactly one edge of each ring.
    pub fn leads(&self, edge: usize) -> bool {
        self.across(edge) <= edge
    }
}

/// Makes smooth each short chain of creases that lies within one large patch. On a scan those are noise.
fn smooth_nicks(
    welded: &Welded,
    patches: &Groups,
    smooth: &mut [bool],
    twin: impl Fn(usize) -> Option<usize>,
) {
    let creases = Vec::from_iter((0..smooth.len()).filter(|&edge| !smooth[edge]));
    let (mut chains, mut sizes) = (UnionFind::new(welded.points.len()), vec![0_u32; patches.count]);
    patches.of.iter().for_each(|&patch| sizes[patch as usize] += 1);
    let start = |edge: usize| welded.edge(edge)[0] as usize;
    creases.iter().for_each(|&edge| chains.join(start(edge), welded.edge(edge)[1] as usize));
    // Each crease is counted from both its sides.
    let mut lengths = vec![0.0_f32; welded.points.len()];
    for &edge in &creases {
        let is_within = |other: usize| {
            patches.of[other / 3] == patches.of[edge / 3] && wound_alike(welded, edge, other)
        };
        lengths[chains.root(start(edge))] +=
            if twin(edge).is_some_and(is_within) { 0.5 } else { f32::INFINITY };
    }
    for edge in creases {
        smooth[edge] = lengths[chains.root(start(edge))]
            < NICK * (sizes[patches.of[edge / 3] as usize] as f32).sqrt();
    }
}

/// Sorts edges by their lower point, by counting, and links those with the same higher one.
fn rings(welded: &Welded) -> Vec<u32> {
    let ends = || welded.faces.iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]);
    let lower = Groups { of: ends().map(|(a, b)| a.min(b)).collect(), count: welded.points.len() };
    let mut ring: Vec<u32> = (0..lower.of.len() as u32).collect();
    let mut fan = Vec::new();
    for edges in lower.members().iter() {
        fan.clear();
        fan.extend(edges.iter().filter_map(|&edge| {
            let [a, b, c] = welded.edge(edge as usize);
            (a != b && b != c && c != a).then_some((a.max(b), edge))
        }));
        fan.sort_unstable();
        for sharers in fan.chunk_by(|a, b| a.0 == b.0) {
            if let Some(pairs) = back_to_back(welded, sharers) {
                for [a, b] in pairs {
                    (ring[a], ring[b]) = (b as u32, a as u32);
                }
                continue;
            }
            for (index, &(_, edge)) in sharers.iter().enumerate() {
                ring[edge as usize] = sharers.get(index + 1).unwrap_or(&sharers[0]).1;
            }
        }
    }
    ring
}

/// If these are the four edges of a sheet that has a single-sided face for each side, the two of each side.
fn back_to_back(welded: &Welded, sharers: &[(u32, u32)]) -> Option<[[usize; 2]; 2]> {
    let edges = <[_; 4]>::try_from(sharers).ok()?.map(|(_, edge)| edge as usize);
    if edges.iter().any(|edge| welded.source(edge / 3).0.material.sides != Sides::Front) {
        return None;
    }
    let (along, against): (Vec<usize>, Vec<usize>) =
        edges.into_iter().partition(|&edge| !wound_alike(welded, edges[0], edge));
    let ([a, b], [c, d]) = (along.try_into().ok()?, against.try_into().ok()?);
    let is_mirrored =
        |a: usize, b: usize| welded.normals[a / 3].dot(welded.normals[b / 3]) < BACK_TO_BACK;
    [[c, d], [d, c]]
        .into_iter()
        .find(|&[first, second]| is_mirrored(a, second) && is_mirrored(b, first))
        .map(|[first, second]| [[a, first], [b, second]])
}

/// Neighbours that face the same way run along their edge in opposite directions.
pub(super) fn wound_alike(welded: &Welded, edge: usize, twin: usize) -> bool {
    welded.faces[edge / 3][edge % 3] != welded.faces[twin / 3][twin % 3]
}

fn is_smooth(welded: &Welded, edge: usize, twin: usize) -> bool {
    let alike = wound_alike(welded, edge, twin);
    let cosine = welded.normals[edge / 3].dot(welded.normals[twin / 3]);
    match if alike { cosine } else { -cosine } {
        GENTLE.. => true,
        SHARP.. if alike => {
            let normal = |edge: usize, end: usize| {
                let (part, vertices) = welded.source(edge / 3);
                part.mesh.normals[vertices[(edge + end) % 3]]
            };
            (0..2).any(|end| normal(edge, end).dot(normal(twin, 1 - end)) > SAME_NORMAL)
        }
        _ => false,
    }
}

/// A partition of the numbers from 0 up.
pub(super) struct Groups {
    /// The group of each item.
    pub of: Vec<u32>,
    pub count: usize,
}

impl Groups {
    pub fn members(&self) -> Members {
        let mut starts = vec![0_u32; self.count + 1];
        self.of.iter().for_each(|&group| starts[group as usize] += 1);
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        let mut items = vec![0; self.of.len()];
        for (item, &group) in self.of.iter().enumerate().rev() {
            starts[group as usize] -= 1;
            items[starts[group as usize] as usize] = item as u32;
        }
        Members { starts, items }
    }
}

/// The items of each group, in rising order.
pub(super) struct Members {
    starts: Vec<u32>,
    items: Vec<u32>,
}

impl Members {
    pub fn get(&self, group: usize) -> &[u32] {
        &self.items[self.starts[group] as usize..self.starts[group + 1] as usize]
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u32]> {
        (0..self.starts.len() - 1).map(|group| self.get(group))
    }
}

/// Union-find. An item's parent is never above it.
pub(super) struct UnionFind(Vec<u32>);

impl UnionFind {
    pub fn new(count: usize) -> Self {
        Self((0..count as u32).collect())
    }

    pub fn root(&mut self, mut item: usize) -> usize {
        while self.0[item] as usize != item {
            self.0[item] = self.0[self.0[item] as usize];
            item = self.0[item] as usize;
        }
        item
    }

    pub fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.root(a), self.root(b));
        self.0[a.max(b)] = a.min(b) as u32;
    }

    pub fn groups(&self) -> Groups {
        let mut groups = Groups { of: Vec::with_capacity(self.0.len()), count: 0 };
        for &parent in &self.0 {
            let known = groups.of.get(parent as usize).copied();
            groups.of.push(known.unwrap_or(groups.count as u32));
            groups.count += usize::from(known.is_none());
        }
        groups
    }
}
