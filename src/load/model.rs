//! From a reader's triangles to a model whose coordinates fit an `f32`.

use glam::{DVec3, Vec3};

use super::file::Files;
use super::flaws::counted;
use crate::scene::error::quoted;
use crate::scene::repair::Soup;
use crate::scene::{Bounds, Error, Model, Part, Place, limits};

/// Where to put the origin for a box, so that `f32` resolves about a 100,000th of its size.
pub(super) fn origin_for(min: DVec3, max: DVec3) -> DVec3 {
    let center = min.midpoint(max);
    if center.length() > 100.0 * min.distance(max) { center } else { DVec3::ZERO }
}

/// Makes a model of what `read` gives. It is passed the origin to subtract, in `f64`: zero at
/// first, and the model's middle if that reading shows the model to be far away.
///
/// Triangles with a corner that is not [in range](is_in_range) are left out, with a warning.
pub(super) fn build<'a>(
    place: Place,
    files: &mut Files<'a>,
    mut read: impl FnMut(&mut Files<'a>, DVec3) -> Result<Soup, Error>,
) -> Result<Model, Error> {
    let mut soup = read(files, DVec3::ZERO)?;
    if soup.faces.is_empty() {
        return Err(place.invalid("the file has no faces to draw; export it as a polygon mesh"));
    }
    let lost = keep_in_range(&mut soup);
    if soup.faces.is_empty() {
        return Err(place.invalid(out_of_range()));
    } else if lost > 0 {
        let message = format!("{}; leaving out {}", out_of_range(), counted(lost, "triangle"));
        files.warn(place.clone(), message);
    }
    let Bounds { min, max } = soup.positions.iter().copied().collect();
    let origin = origin_for(min.as_dvec3(), max.as_dvec3());
    if origin != DVec3::ZERO {
        drop(soup);
        soup = read(files, origin)?;
        keep_in_range(&mut soup);
    }
    let mut parts = soup.into_parts();
    let is_unmapped = |Part { mesh, material }: &&mut Part| {
        mesh.uvs.is_none() && (material.texture.is_some() || material.emission_texture.is_some())
    };
    let mut unmapped = Vec::from_iter(parts.iter_mut().filter(is_unmapped));
    if let Some(first) = unmapped.first() {
        let (count, name) =
            (counted(unmapped.len() as u64, "textured material"), quoted(&first.material.name));
        let flaw =
            format!("the faces of {count}, starting with {name}, have no texture coordinates");
        files.warn(place.clone(), flaw + "; using mean colours");
    }
    unmapped.iter_mut().for_each(|part| part.material.flatten_textures());
    for part in parts.iter_mut().filter(|part| part.mesh.lightmap_uvs.is_none()) {
        part.material.lightmap = None;
    }
    if parts.is_empty() {
        return Err(place.invalid("no face has any area, so there is nothing to draw"));
    }
    Ok(Model { origin, ..Model::new(parts) })
}

/// Drops the triangles that have a corner out of range, and says how many. Such corners are moved
/// onto a sound one, where they affect neither the bounds nor the welding.
fn keep_in_range(soup: &mut Soup) -> u64 {
    let is_sound = |point: &Vec3| is_in_range(point.as_dvec3());
    let Soup { positions, faces, .. } = soup;
    if positions.iter().all(is_sound) {
        return 0;
    }
    let before = faces.len();
    faces.retain(|face| face.vertices.iter().all(|&vertex| is_sound(&positions[vertex as usize])));
    let sound = faces.first().map_or(Vec3::ZERO, |face| positions[face.vertices[0] as usize]);
    positions.iter_mut().filter(|point| !is_sound(point)).for_each(|point| *point = sound);
    (before - faces.len()) as u64
}

pub(super) fn is_in_range(point: DVec3) -> bool {
    point.abs().cmple(DVec3::splat(limits::COORDINATE)).all()
}

pub(super) fn out_of_range() -> String {
    format!("a coordinate is not a finite number within ±{:e}", limits::COORDINATE)
}
