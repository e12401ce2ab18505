//! From the records of a PLY file to triangles with their colours and textures.

use std::path::Path;

use glam::{Vec2, Vec3};

use super::body::{Body, Faces};
use super::header::{Element, Header, Role, Scalar};
use crate::load::color::{AlphaUse, Alphas};
use crate::load::file::Files;
use crate::scene::repair::{Polygons, Smoothing, Soup};
use crate::scene::{Error, Material, Texture};

/// The material of faces with no texture. Those of the header's textures follow it.
const UNTEXTURED: u32 = 0;

pub fn soup(path: &Path, files: &mut Files, header: &Header, body: Body) -> Result<Soup, Error> {
    let Body { vertices: mut soup, mut faces, .. } = body;
    normalize(&mut soup.colors, header.vertices());
    let is_colored = |element: &&Element| element.is_surface() && element.has(Role::Color, 3);
    normalize(&mut faces.colors, header.elements.iter().find(is_colored));
    // A file may have both kinds of colour, one of them only a default that is the same all over.
    let varies = |colors: &[Vec3]| colors.iter().any(|color| *color != colors[0]);
    if !soup.colors.is_empty() && (varies(&soup.colors) || !varies(&faces.colors)) {
        faces.colors.clear();
    }

    let has_uvs = !(soup.uvs.is_empty() && faces.corner_uvs.is_empty());
    soup.materials = materials(path, files, header, has_uvs)?;
    let is_textured = Vec::from_iter(soup.materials.iter().map(|it| it.texture.is_some()));
    let material = |face: usize| {
        let number = u32::try_from(faces.textures.get(face).copied().unwrap_or(0));
        let number = number.map_or(UNTEXTURED, |number| number + 1);
        if is_textured.get(number as usize) == Some(&true) { number } else { UNTEXTURED }
    };
    // Scanners store a coarse copy of the texture as colours, which must not multiply it.
    let hides_colors = is_textured.contains(&true) && !soup.colors.is_empty();
    let is_split = hides_colors || !faces.colors.is_empty() || !faces.corner_uvs.is_empty();
    let shared = is_split.then(|| {
        let materials = std::mem::take(&mut soup.materials);
        std::mem::replace(&mut soup, Soup { materials, ..Soup::default() })
    });

    soup.faces.reserve_exact(faces.corners.len() - 2 * faces.sizes.len());
    let (mut polygons, mut own, mut first) = (Polygons::default(), Vec::new(), 0);
    for (face, &size) in faces.sizes.iter().enumerate() {
        let (span, material) = (first..first + size as usize, material(face));
        first = span.end;
        let mut corners = &faces.corners[span.clone()];
        if let Some(shared) = &shared {
            own.clear();
            own.extend(span.map(|corner| {
                add_corner(&mut soup, shared, &faces, (face, corner), material == UNTEXTURED)
            }));
            corners = &own;
        }
        polygons.add(&mut soup, corners, material, Smoothing::BY_ANGLE);
    }
    Ok(soup)
}

/// Gives a corner a vertex of its own, with its face's colour and coordinates.
fn add_corner(
    soup: &mut Soup,
    shared: &Soup,
    faces: &Faces,
    (face, corner): (usize, usize),
    shows_color: bool,
) -> u32 {
    let vertex = faces.corners[corner] as usize;
    soup.positions.push(shared.positions[vertex]);
    if !shared.normals.is_empty() {
        soup.normals.push(shared.normals.get(vertex).copied().unwrap_or(Vec3::NAN));
    }
    if !(shared.uvs.is_empty() && faces.corner_uvs.is_empty()) {
        let uv = faces.corner_uvs.get(corner).filter(|uv| uv.is_finite());
        soup.uvs.push(uv.or(shared.uvs.get(vertex)).copied().unwrap_or(Vec2::NAN));
    }
    if !(shared.colors.is_empty() && faces.colors.is_empty()) {
        let color = faces.colors.get(face).or(shared.colors.get(vertex));
        soup.colors.push(color.copied().filter(|_| shows_color).unwrap_or(Vec3::NAN));
    }
    soup.positions.len() as u32 - 1
}

/// Brings an element's colours to the range from 0 to 1.
fn normalize(colors: &mut [Vec3], element: Option<&Element>) {
    let Some(scalar) = element.and_then(|element| element.scalar(Role::Color(0))) else { return };
    if scalar == Scalar::I8 {
        colors.iter_mut().for_each(|color| *color = color.rem_euclid(Vec3::splat(256.0)));
    }
    let finite = colors.iter().filter(|color| color.is_finite());
    let brightest = finite.fold(0.0, |most, color| color.max_element().max(most));
    // Writers put bytes in wider types too. Baked light may pass 1 a little, so that line is at 2.
    let white = match scalar {
        Scalar::F32 | Scalar::F64 if brightest <= 2.0 => 1.0,
        _ if brightest <= 255.0 || scalar == Scalar::U8 => 255.0,
        _ => 65535.0,
    };
    colors.iter_mut().for_each(|color| *color /= white);
}

fn materials(
    path: &Path,
    files: &mut Files,
    header: &Header,
    has_uvs: bool,
) -> Result<Vec<Material>, Error> {
    let mut materials = vec![Material::unnamed()];
    if let (Some((place, _)), false) = (header.textures.first(), has_uvs) {
        let message = "the faces have no texture coordinates; drawing without the texture";
        files.warn(place.clone(), message);
        return Ok(materials);
    }
    // This is MeshLab's word for the file's own name.
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let names =
        Vec::from_iter(header.textures.iter().map(|(_, name)| name.replace("<this>", &stem)));
    let places = header.textures.iter().map(|(place, _)| place);
    let images = files.textures(&Vec::from_iter(places.zip(names.iter().map(String::as_str))))?;
    let mut alphas = Alphas::default();
    materials.extend(names.into_iter().zip(images).map(|(name, image)| Material {
        name,
        alpha: image.as_ref().map(|it| alphas.of(it, AlphaUse::Guessed)).unwrap_or_default(),
        texture: image.map(Texture::new),
        ..Material::default()
    }));
    Ok(materials)
}
