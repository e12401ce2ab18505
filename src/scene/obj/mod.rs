//! Wavefront OBJ.
//!
//! tobj turns lines into indexed vertices, but only tidy ones: it misreads much of what exporters
//! write, and knows no line numbers. So [`tidy`] checks each line and passes on a plain subset,
//! keeping aside what tobj would lose. The two run side by side where there is a core for each.

mod corner;
mod feed;
mod mtl;
mod tidy;

use std::path::Path;

use glam::{DVec3, Vec2, Vec3};

use super::file::Files;
use super::surface::{self, Polygons, Soup, append};
use super::{Error, Model, Place};
use tidy::Notes;

pub(super) fn read(path: &Path, files: &mut Files) -> Result<Model, Error> {
    let mut materials = None;
    surface::model(Place::whole(path), |origin| {
        let (meshes, notes) = parse(path, files, origin)?;
        let materials = match &mut materials {
            Some(materials) => materials,
            none => none.insert(mtl::materials(path, files, &notes.libraries, &notes.materials)?),
        };
        Ok(assemble(meshes, &notes, materials))
    })
}

fn parse(
    path: &Path,
    files: &mut Files,
    origin: DVec3,
) -> Result<(Vec<tobj::Model>, Notes), Error> {
    let (feed, mut text) = feed::channel();
    let options = tobj::LoadOptions { single_index: true, ..Default::default() };
    // On the pool: a new thread could not start while a GL driver's libraries are being opened.
    let (notes, parsed) = rayon::join(
        || tidy::run(path, files, origin, feed),
        move || tobj::load_obj_buf(&mut text, &options, |_| Ok(Default::default())),
    );
    let notes = notes?;
    Ok((parsed.map_err(|error| Place::whole(path).invalid(error.to_string()))?.0, notes))
}

/// Puts what was kept aside back with tobj's meshes, which have the corners in the order sent.
fn assemble(models: Vec<tobj::Model>, notes: &Notes, materials: &[mtl::Mapped]) -> Soup {
    let mut soup = Soup {
        materials: materials.iter().map(|mapped| mapped.material.clone()).collect(),
        ..Soup::default()
    };
    soup.faces.reserve_exact(notes.triangles as usize);
    soup.positions.reserve_exact(models.iter().map(|model| model.mesh.positions.len() / 3).sum());
    let mut polygons = Polygons::default();
    let mut vertices = Vec::new();
    for (tobj::Model { mut mesh, .. }, group) in models.into_iter().zip(&notes.groups) {
        let first = soup.positions.len();
        let vectors = |values: Vec<f32>| {
            (0..values.len() / 3).map(move |at| Vec3::from_slice(&values[3 * at..]))
        };
        soup.positions.extend(vectors(mesh.positions));
        append(&mut soup.normals, first, Vec3::NAN, vectors(mesh.normals));
        let mapped = &materials[group.material as usize];
        let uvs = mesh.texcoords.as_chunks().0.iter().map(|&uv| mapped.place(Vec2::from(uv)));
        append(&mut soup.uvs, first, Vec2::NAN, uvs);

        mesh.indices.iter_mut().for_each(|index| *index += first as u32);
        if !notes.colors.is_empty() {
            soup.colors.resize(soup.positions.len(), Vec3::NAN);
            for (&vertex, &source) in mesh.indices.iter().zip(&group.positions) {
                let color = notes.colors.get(source as usize);
                soup.colors[vertex as usize] = color.copied().unwrap_or(Vec3::NAN);
            }
        }

        vertices.clear();
        vertices.extend(group.corners.iter().map(|&sent| mesh.indices[usize::from(sent)]));
        let mut rest = &vertices[..];
        for run in &group.runs {
            for polygon in (0..run.faces).map_while(|_| rest.split_off(..run.corners_each as usize))
            {
                polygons.add(&mut soup, polygon, group.material, run.smoothing);
            }
        }
    }
    soup
}
