//! Wavefront OBJ.
//!
//! tobj parses it, but misreads much of what exporters write and knows no line numbers. So [`tidy`]
//! checks each line first, and passes on ordinary `v`, `vt`, `vn`, `f` and `g` lines. The two run
//! side by side where there is a core for each.

mod feed;
mod flaws;
mod indices;
mod maps;
mod material;
mod mtl;
mod resample;
mod tidy;

use std::path::Path;

use glam::{DVec3, Vec2, Vec3};

use super::file::Files;
use super::model;
use crate::scene::repair::{Polygons, Soup, append};
use crate::scene::{Error, Model, Place};
use material::MappedMaterial;
use resample::UvBounds;
use tidy::{Group, Notes};

pub(super) fn read(path: &Path, files: &mut Files) -> Result<Model, Error> {
    let (mut materials, mut colors) = (None, Vec::new());
    model::build(Place::whole(path), files, |files, origin| {
        let (mut meshes, mut notes) = parse(path, files, origin, &colors)?;
        // tobj takes a colour on every `v` line or on none, and a file may give them late or in part.
        if colors.len() != notes.colors.len() {
            colors = notes.colors;
            (meshes, notes) = parse(path, files, origin, &colors)?;
        }
        let materials = match &mut materials {
            Some(materials) => materials,
            none => none.insert(mtl::materials(path, files, &notes, &uv_bounds(&meshes, &notes))?),
        };
        Ok(assemble(meshes, &notes, materials))
    })
}

fn parse(
    path: &Path,
    files: &mut Files,
    origin: DVec3,
    colors: &[Vec3],
) -> Result<(Vec<tobj::Model>, Notes), Error> {
    let (feed, mut text) = feed::channel();
    let options = tobj::LoadOptions { single_index: true, ..Default::default() };
    // On the pool: a new thread could not start while a GL driver's libraries are being opened.
    let (notes, parsed) = rayon::join(
        || tidy::run(path, files, origin, colors, feed),
        move || tobj::load_obj_buf(&mut text, &options, |_| Ok(Default::default())),
    );
    let notes = notes?;
    Ok((parsed.map_err(|error| Place::whole(path).invalid(error.to_string()))?.0, notes))
}

/// Each of tobj's meshes is named by the number of its group.
fn group_of<'a>(name: &str, notes: &'a Notes) -> Option<&'a Group> {
    notes.groups.get(name.parse::<usize>().ok()?)
}

/// The texture coordinates that the faces of each material span.
fn uv_bounds(models: &[tobj::Model], notes: &Notes) -> Vec<UvBounds> {
    let mut all = vec![UvBounds::EMPTY; notes.materials.len()];
    for tobj::Model { mesh, name } in models {
        let Some(group) = group_of(name, notes) else { continue };
        let bounds = &mut all[group.material as usize];
        mesh.texcoords.as_chunks().0.iter().for_each(|&uv| bounds.add(Vec2::from(uv)));
    }
    all
}

/// Joins tobj's meshes.
fn assemble(models: Vec<tobj::Model>, notes: &Notes, materials: &[MappedMaterial]) -> Soup {
    let mut soup = Soup {
        materials: materials.iter().map(|mapped| mapped.material.clone()).collect(),
        ..Soup::default()
    };
    soup.faces.reserve_exact(notes.triangles as usize);
    soup.positions.reserve_exact(models.iter().map(|model| model.mesh.positions.len() / 3).sum());
    let mut polygons = Polygons::default();
    for tobj::Model { mut mesh, name } in models {
        let Some(group) = group_of(&name, notes) else { continue };
        let first = soup.positions.len();
        let vectors = |values: Vec<f32>| {
            (0..values.len() / 3).map(move |at| Vec3::from_slice(&values[3 * at..]))
        };
        soup.positions.extend(vectors(mesh.positions));
        append(&mut soup.normals, first, Vec3::NAN, vectors(mesh.normals));
        append(&mut soup.colors, first, Vec3::NAN, vectors(mesh.vertex_color));
        let mapped = &materials[group.material as usize];
        let uvs =
            mesh.texcoords.as_chunks().0.iter().map(|&uv| mapped.transform.apply(Vec2::from(uv)));
        append(&mut soup.uvs, first, Vec2::NAN, uvs);

        mesh.indices.iter_mut().for_each(|index| *index += first as u32);
        // A mesh of triangles alone has no list of arities.
        let arities = mesh.face_arities.into_iter().chain(std::iter::repeat(3));
        let mut rest = &mesh.indices[..];
        for polygon in arities.map_while(|arity| rest.split_off(..arity as usize)) {
            polygons.add(&mut soup, polygon, group.material, group.smoothing);
        }
    }
    soup
}
