//! From a reader's triangles to a model whose coordinates fit an `f32`.

use glam::{DVec3, Vec3};

use crate::scene::repair::Soup;
use crate::scene::{Bounds, Error, Model, Place, limits};

/// Where to put the origin for a box, so that `f32` resolves about a 100,000th of its size.
pub(super) fn origin_for(min: DVec3, max: DVec3) -> DVec3 {
    let center = min.midpoint(max);
    if center.length() > 100.0 * min.distance(max) { center } else { DVec3::ZERO }
}

/// Makes a model of what `read` gives. It is passed the origin to subtract, in `f64`: zero at
/// first, and the model's middle if that reading shows the model to be far away.
pub(super) fn build(
    place: Place,
    mut read: impl FnMut(DVec3) -> Result<Soup, Error>,
) -> Result<Model, Error> {
    let mut soup = read(DVec3::ZERO)?;
    if soup.faces.is_empty() {
        return Err(place.invalid("the file has no faces to draw; export it as a polygon mesh"));
    }
    let in_range = |point: &Vec3| point.abs().cmple(Vec3::splat(limits::COORDINATE as f32)).all();
    if !soup.positions.iter().all(in_range) {
        return Err(place.invalid(out_of_range()));
    }
    let Bounds { min, max } = soup.positions.iter().copied().collect();
    let origin = origin_for(min.as_dvec3(), max.as_dvec3());
    if origin != DVec3::ZERO {
        drop(soup);
        soup = read(origin)?;
    }
    let mut parts = soup.into_parts();
    for part in parts.iter_mut().filter(|part| part.mesh.uvs.is_none()) {
        part.material.flatten_textures();
    }
    for part in parts.iter_mut().filter(|part| part.mesh.lightmap_uvs.is_none()) {
        part.material.lightmap = None;
    }
    if parts.is_empty() {
        return Err(place.invalid("no face has any area, so there is nothing to draw"));
    }
    Ok(Model { origin, ..Model::new(parts) })
}

pub(super) fn out_of_range() -> String {
    format!("a coordinate is not a finite number within ±{:e}", limits::COORDINATE)
}
