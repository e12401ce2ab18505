//! The map's meshes: one for each shader and source of light, and one for the openings to the sky.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::composite::Composite;
use super::faces::PlacedFace;
use super::lightmaps::{GAIN, Lightmaps, brightened};
use super::lumps::{Bsp, Vertex};
use super::mesh::{Corner, MeshBuilder};
use super::shader::Cull;
use super::sprites;
use super::surfaces::Surface;
use crate::scene::{Alpha, Illumination, Material, Mesh, Part};

/// How far a decal is lifted off its wall, in the map's units: too little to be seen, and enough
/// for a depth buffer of 24 bits across a large room.
const DECAL_LIFT: f32 = 0.25;

pub(super) struct Built {
    pub parts: Vec<Part>,
    /// For each part, whether a player can stand on it.
    is_floor: Vec<bool>,
    pub openings: Mesh,
}

impl Built {
    pub fn floors(&self) -> Vec<&Mesh> {
        let floors = self.parts.iter().zip(&self.is_floor).filter(|(_, is_floor)| **is_floor);
        floors.map(|(part, _)| &part.mesh).collect()
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum LightSource {
    Page(usize),
    Vertices,
    /// It shows its picture as it is.
    Unlit,
    /// The map has no light, so the scene must bring some.
    Scene,
}

pub(super) fn build(
    bsp: &Bsp,
    surfaces: &[Surface],
    composites: &[Option<Composite>],
    lightmaps: &Lightmaps,
) -> Built {
    let has_light = !(lightmaps.pages.is_empty() && bsp.lacks_vertex_light());
    let parts_of = |(surface, composite): (&Surface, &Option<Composite>)| {
        let parts = composite.iter().flat_map(|it| parts(bsp, surface, it, lightmaps, has_light));
        Vec::from_iter(parts.map(|part| (part, surface.is_floor)))
    };
    let (parts, is_floor) = surfaces.par_iter().zip(composites).flat_map_iter(parts_of).unzip();

    let mut openings = MeshBuilder::default();
    for surface in surfaces.iter().filter(|surface| surface.is_sky()) {
        for face in surface.faces {
            let corner = |it: Vertex| Corner { position: it.position, ..Corner::default() };
            for_each_triangle(bsp, surface, face, |triangle| {
                openings.add(triangle.map(corner), 0.0)
            });
        }
    }
    Built { parts, is_floor, openings: openings.finish() }
}

fn parts(
    bsp: &Bsp,
    surface: &Surface,
    composite: &Composite,
    lightmaps: &Lightmaps,
    has_light: bool,
) -> Vec<Part> {
    let material = &composite.material;
    let lift = if surface.shader.is_decal { DECAL_LIFT } else { 0.0 };
    let mut meshes: BTreeMap<LightSource, MeshBuilder> = BTreeMap::new();
    for face in surface.faces {
        // An old card has no pass to spare for the lightmap of a surface that it blends.
        let takes_lightmap = composite.is_lit && material.alpha != Alpha::Blend;
        let slot = lightmaps.slot(surface, face.face.lightmap).filter(|_| takes_lightmap);
        let source = match slot {
            Some(slot) => LightSource::Page(slot.page),
            None if !has_light => LightSource::Scene,
            None if composite.is_lit => LightSource::Vertices,
            None => LightSource::Unlit,
        };
        let corner = |vertex: Vertex| Corner {
            position: vertex.position,
            normal: vertex.normal,
            uv: Some(composite.uv(&vertex)),
            lightmap_uv: slot.map(|slot| slot.place(vertex.lightmap_uv)),
            color: (source == LightSource::Vertices).then(|| brightened(vertex.light) / 255.0),
        };
        let mesh = meshes.entry(source).or_default();
        for_each_triangle(bsp, surface, face, |triangle| mesh.add(triangle.map(corner), lift));
    }
    let part = |(source, mesh): (LightSource, MeshBuilder)| {
        let (lightmap, illumination) = match source {
            LightSource::Page(page) => {
                (Some(lightmaps.pages[page].clone()), Illumination::Prelit(GAIN))
            }
            LightSource::Vertices => (None, Illumination::Prelit(GAIN)),
            LightSource::Unlit => (None, Illumination::Prelit(1.0)),
            LightSource::Scene => (None, Illumination::Lights),
        };
        Part::new(mesh.finish(), Material { lightmap, illumination, ..material.clone() })
    };
    meshes.into_iter().map(part).filter(|part| !part.mesh.triangles.is_empty()).collect()
}

/// A face's triangles where they are drawn, anticlockwise from the side that is drawn.
fn for_each_triangle(
    bsp: &Bsp,
    surface: &Surface,
    face: &PlacedFace,
    mut visit: impl FnMut([Vertex; 3]),
) {
    let (shader, offset) = (&surface.shader, face.offset + surface.shader.offset);
    let place = |triangle: [Vertex; 3]| {
        let [a, b, c] = triangle.map(|it| Vertex { position: it.position + offset, ..it });
        visit(if shader.cull == Cull::Front { [a, c, b] } else { [a, b, c] });
    };
    match shader.sprite.filter(|_| sprites::square_count(face) > 0) {
        Some(sprite) => sprites::for_each_triangle(bsp, face, sprite, place),
        None => face.for_each_triangle(bsp, place),
    }
}
