//! Which faces are really see-through. Exporters mark a whole material as blended for one window in
//! its atlas, or for no reason. Blended faces cast no shadow, take no strokes and must be sorted.

use glam::Vec3;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::{Face, Soup, append};
use crate::scene::coverage::{Corners, Coverage};
use crate::scene::{Alpha, Material};

/// An opacity from here up cannot be seen through.
const OPAQUE: f32 = 0.99;
/// Solid faces are few if they have less than this share of the others' area.
const FEW_SOLID: f64 = 0.5;

/// Gives each material the simplest alpha that draws its faces. The solid faces of one that stays
/// blended get an opaque copy of it.
pub(super) fn settle(soup: &mut Soup) {
    if soup.materials.iter().all(|material| material.alpha == Alpha::Opaque) {
        return;
    }
    if !soup.alphas.is_empty() {
        cut_at_vertex_alpha(soup);
    }
    let mut members = vec![Vec::new(); soup.materials.len()];
    for (index, face) in soup.faces.iter().enumerate() {
        if soup.materials[face.material as usize].alpha != Alpha::Opaque {
            members[face.material as usize].push(index);
        }
    }
    let count = members.iter().map(Vec::len).sum();
    for (own, faces) in members.iter().enumerate().filter(|(_, faces)| !faces.is_empty()) {
        let texture = soup.materials[own].texture.as_ref();
        let measure =
            |&face: &usize| Coverage::of(texture, &corners(soup, &soup.faces[face]), count);
        let coverages: Vec<Coverage> = faces.par_iter().map(measure).collect();
        let whole: Coverage = coverages.iter().copied().sum();
        let material = &mut soup.materials[own];
        match material.alpha {
            Alpha::CutOut(cutoff) if material.opacity * whole.least >= cutoff => {
                make_opaque(material)
            }
            _ if whole.most == 0.0 => material.opacity = 0.0,
            Alpha::Blend if material.opacity >= OPAQUE => {
                let rest: Coverage = coverages.iter().copied().filter(|it| !it.is_solid()).sum();
                if whole.is_solid() {
                    make_opaque(material);
                } else if rest.is_cut_out() {
                    material.alpha = Alpha::CutOut(0.5);
                } else {
                    split_off_solid(soup, own, faces, &coverages);
                }
            }
            _ => {}
        }
    }
}

/// Gives the solid ones among a material's faces an opaque copy of it. A few that are joined to the
/// rest are only the thick of some smoke, and stay, or they would show as patches.
fn split_off_solid(soup: &mut Soup, material: usize, faces: &[usize], coverages: &[Coverage]) {
    let with = |is_solid: bool| {
        faces
            .iter()
            .zip(coverages)
            .filter(move |(_, it)| it.is_solid() == is_solid)
            .map(|(&face, _)| face)
    };
    let area = |is_solid: bool| {
        with(is_solid).map(|face| soup.area_vector(&soup.faces[face]).length()).sum::<f64>()
    };
    let vertices = |is_solid: bool| with(is_solid).flat_map(|face| soup.faces[face].vertices);
    let is_joined = || {
        let others: FxHashSet<u32> = vertices(false).collect();
        vertices(true).any(|vertex| others.contains(&vertex))
    };
    if area(true) < FEW_SOLID * area(false) && is_joined() {
        return;
    }
    let (copy, number) = (soup.materials[material].clone(), soup.materials.len() as u32);
    make_opaque(soup.materials.push_mut(copy));
    with(true).for_each(|face| soup.faces[face].material = number);
}

fn make_opaque(material: &mut Material) {
    (material.alpha, material.opacity) = (Alpha::Opaque, 1.0);
}

fn corners(soup: &Soup, face: &Face) -> Corners {
    let uvs = face.vertices.map(|vertex| soup.uvs.get(vertex as usize).filter(|uv| uv.is_finite()));
    Corners {
        area: soup.area_vector(face).length(),
        uvs: uvs.iter().any(Option::is_some).then(|| uvs.map(|uv| uv.copied().unwrap_or_default())),
        alphas: Vec3::from(face.vertices.map(|vertex| soup.alpha(vertex))),
    }
}

/// Cuts away what the vertices' alpha alone makes a hole, so that the hole has an edge, and lets light in.
fn cut_at_vertex_alpha(soup: &mut Soup) {
    let cutoff = |soup: &Soup, face: &Face| match &soup.materials[face.material as usize] {
        Material { alpha: Alpha::CutOut(cutoff), opacity, .. } => cutoff / opacity,
        _ => 0.0,
    };
    // A material with nothing left stays whole, and is invisible.
    let mut shows = vec![false; soup.materials.len()];
    for face in &soup.faces {
        shows[face.material as usize] |=
            face.vertices.iter().any(|&vertex| soup.alpha(vertex) > cutoff(soup, face));
    }
    for face in std::mem::take(&mut soup.faces) {
        let least = if shows[face.material as usize] { cutoff(soup, &face) } else { 0.0 };
        let (mut kept, mut count) = ([0; 4], 0);
        for slot in 0..3 {
            let [from, to] = [slot, (slot + 1) % 3].map(|slot| face.vertices[slot]);
            let is_kept = |vertex: u32| soup.alpha(vertex) >= least;
            let (keeps_from, keeps_to) = (is_kept(from), is_kept(to));
            // From the kept end, so that both faces on an edge cut it at the very same place.
            let ends = if keeps_from { [from, to] } else { [to, from] };
            let cut = (keeps_from != keeps_to).then(|| vertex_at(soup, ends, least));
            for vertex in keeps_from.then_some(from).into_iter().chain(cut) {
                (kept[count], count) = (vertex, count + 1);
            }
        }
        let fan =
            (2..count).map(|last| Face { vertices: [kept[0], kept[last - 1], kept[last]], ..face });
        soup.faces.extend(fan);
    }
}

/// Adds the vertex between two others that has this alpha.
fn vertex_at(soup: &mut Soup, ends: [u32; 2], alpha: f32) -> u32 {
    fn between<T>(values: &mut Vec<T>, ends: [u32; 2], (at, place): (f32, usize), missing: T)
    where
        T: Copy + std::ops::Mul<f32, Output = T> + std::ops::Add<Output = T>,
    {
        if let [Some(a), Some(b)] = ends.map(|end| values.get(end as usize).copied()) {
            append(values, place, missing, [a * (1.0 - at) + b * at].into_iter());
        }
    }
    let [from, to] = ends.map(|end| soup.alpha(end));
    let place = ((from - alpha) / (from - to), soup.positions.len());
    for values in [&mut soup.positions, &mut soup.normals, &mut soup.colors] {
        between(values, ends, place, Vec3::NAN);
    }
    for values in [&mut soup.uvs, &mut soup.lightmap_uvs, &mut soup.emission_uvs] {
        between(values, ends, place, glam::Vec2::NAN);
    }
    append(&mut soup.alphas, place.1, f32::NAN, [alpha].into_iter());
    place.1 as u32
}
