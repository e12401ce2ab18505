//! The sky's backdrop: a box of six images, with the layers of cloud painted onto it.

use std::sync::Arc;

use glam::{Vec2, Vec3};
use image::RgbaImage;
use rayon::prelude::*;

use super::composite::stored;
use super::images::Images;
use super::layers::{Layers, bilinear};
use super::surfaces::Surface;
use crate::load::file::Files;
use crate::scene::{Error, Illumination, Material, Mesh, Part, Place, Sides, Texture};

/// The end of each side's file name, and the ways to its middle, to its right and to its top.
const SIDES: [(&str, [Vec3; 3]); 6] = [
    ("rt", [Vec3::X, Vec3::NEG_Y, Vec3::Z]),
    ("lf", [Vec3::NEG_X, Vec3::Y, Vec3::Z]),
    ("bk", [Vec3::Y, Vec3::X, Vec3::Z]),
    ("ft", [Vec3::NEG_Y, Vec3::NEG_X, Vec3::Z]),
    ("up", [Vec3::Z, Vec3::NEG_Y, Vec3::NEG_X]),
    ("dn", [Vec3::NEG_Z, Vec3::NEG_Y, Vec3::X]),
];
/// The game's clouds lie on a sphere, at their height above a world of this radius.
const WORLD_RADIUS: f32 = 4096.0;
/// The texels along a side with clouds. Overhead, this is about as fine as their images are.
const CLOUD_SIDE: u32 = 256;
/// The same, at most, where clouds are painted over a finer image.
const LARGEST_SIDE: u32 = 512;

/// A scene has one backdrop, so it is that of the sky with the most faces.
pub(super) fn shown<'a>(surfaces: &'a [Surface<'a>]) -> Option<&'a Surface<'a>> {
    surfaces.iter().filter(|surface| surface.is_sky()).max_by_key(|sky| sky.faces.len())
}

pub(super) fn box_names(sky: &Surface) -> Option<[String; 6]> {
    let start = sky.shader.sky.as_ref()?.far_box.as_ref()?;
    Some(SIDES.map(|(end, _)| format!("{start}_{end}.tga")))
}

pub(super) fn backdrop(
    surfaces: &[Surface],
    images: &Images,
    place: &Place,
    files: &mut Files,
) -> Result<Vec<Part>, Error> {
    let Some(sky) = shown(surfaces) else { return Ok(Vec::new()) };
    let (clouds, names) = (Layers::new(sky, images), box_names(sky));
    let height = sky.shader.sky.as_ref().map_or(0.0, |parms| parms.cloud_height);
    if !clouds.0.is_empty() {
        files.reserve_image(LARGEST_SIDE, SIDES.len() as u32 * LARGEST_SIDE, place)?;
    }
    let side = |index: usize| {
        let (axes, far) =
            (SIDES[index].1, names.as_ref().and_then(|names| images.get(&names[index])));
        let image = match clouds.0.is_empty() {
            true => far.cloned(),
            false => Some(Arc::new(painted(far.map(Arc::as_ref), &clouds, height, axes))),
        };
        let material = Material {
            name: sky.name.into(),
            color: Vec3::splat(if image.is_some() { 1.0 } else { 0.5 }),
            texture: image.map(|image| Texture { clamp: true, ..Texture::new(image) }),
            illumination: Illumination::Prelit(1.0),
            sides: Sides::Front,
            ..Material::default()
        };
        Part::new(square(axes), material)
    };
    Ok((0..SIDES.len()).into_par_iter().map(side).collect())
}

fn square([ahead, right, up]: [Vec3; 3]) -> Mesh {
    let uvs = vec![Vec2::ZERO, Vec2::X, Vec2::ONE, Vec2::Y];
    let corner = |uv: &Vec2| ahead + right * (2.0 * uv.x - 1.0) + up * (2.0 * uv.y - 1.0);
    Mesh {
        positions: uvs.iter().map(corner).collect(),
        normals: vec![-ahead; 4],
        uvs: Some(uvs),
        triangles: vec![[0, 1, 2], [0, 2, 3]],
        ..Mesh::default()
    }
}

fn painted(
    far: Option<&RgbaImage>,
    clouds: &Layers,
    height: f32,
    [ahead, right, up]: [Vec3; 3],
) -> RgbaImage {
    let side = far.map_or(0, RgbaImage::width).clamp(CLOUD_SIDE, LARGEST_SIDE);
    RgbaImage::from_fn(side, side, |x, y| {
        // The outermost texels lie on the box's edges, so that neighbouring sides agree there.
        let at = Vec2::new(x as f32, y as f32) / (side - 1) as f32;
        let way = (ahead + right * (2.0 * at.x - 1.0) + up * (1.0 - 2.0 * at.y)).normalize();
        let behind = far.map_or(Vec3::ZERO, |far| bilinear(far, at, true).truncate());
        // The game draws no clouds on the floor of the box.
        if far.is_some() && ahead == Vec3::NEG_Z {
            return stored(behind.extend(1.0));
        }
        stored(clouds.shade(&clouds.sample(cloud_coords(way, height)), 1.0, behind).extend(1.0))
    })
}

/// The angles from +X and +Y, at the world's middle, to where a line of sight meets the clouds.
fn cloud_coords(way: Vec3, height: f32) -> Vec2 {
    // In radii of the clouds' sphere.
    let eye = WORLD_RADIUS / (WORLD_RADIUS + height);
    let distance = (1.0 - eye * eye * (1.0 - way.z * way.z)).sqrt() - eye * way.z;
    (way.truncate() * distance).map(|cosine| cosine.clamp(-1.0, 1.0).acos())
}
