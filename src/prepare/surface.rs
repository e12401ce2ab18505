//! The triangles that are drawn, with their light.

use glam::{Mat3, Mat4, Vec2, Vec3};

use super::bake::BakedLight;
use super::lighting::SceneLighting;
use super::tessellation::Tessellation;
use crate::scene::{Alpha, Mesh, Part};

/// Triangles of one material, ready to draw. Each side of a face that can be seen is a triangle of
/// its own, so back faces are culled. A part gives one surface, or two.
#[derive(Clone, Debug)]
pub struct Surface {
    /// The index of the scene's part that it comes from, which has its material.
    pub part: usize,
    /// The subdivided mesh. It has UVs and colours if the part has, and lightmap coordinates if the
    /// part has a lightmap. The colours of a prelit part are light, and are in `prelit` instead.
    pub mesh: Mesh,
    /// Each vertex's coordinates for a screen, in the scene's units of length. Strokes run along u.
    pub screen_coords: Vec<Vec2>,
    /// If its material is blended, whether each vertex is on the back of a face.
    pub behind: Option<Vec<bool>>,
    /// The light that each vertex brings, if its material is prelit.
    pub prelit: Option<Prelit>,
    baked: Option<BakedLight>,
}

#[derive(Clone, Debug)]
pub struct Prelit {
    pub gain: f32,
    colors: Option<Vec<Vec3>>,
}

impl Prelit {
    /// The light on a vertex from 0 to 1, before the gain and the lightmap.
    pub fn at(&self, vertex: usize) -> Vec3 {
        self.colors.as_ref().map_or(Vec3::ONE, |colors| colors[vertex])
    }
}

impl Surface {
    /// The scene's light on each vertex, when `model` places the surface among the lights.
    ///
    /// Baked light is only summed again: `lighting` must hold the same lights in the same order, only
    /// their colours matter, and `model` is ignored.
    pub fn lit<'a>(
        &'a self,
        lighting: &'a SceneLighting,
        model: Mat4,
    ) -> impl Fn(usize) -> Vec3 + 'a {
        let Mat3 { x_axis: x, y_axis: y, z_axis: z } = Mat3::from_mat4(model);
        // The inverse transpose but for its size, which a flattening matrix does not have.
        let turn = Mat3::from_cols(y.cross(z), z.cross(x), x.cross(y)) * x.cross(y).dot(z).signum();
        move |vertex| match &self.baked {
            Some(baked) => baked.light(vertex, lighting),
            None => lighting.at(
                model.transform_point3(self.mesh.positions[vertex]),
                (turn * self.mesh.normals[vertex]).normalize_or_zero(),
            ),
        }
    }

    /// Whether the light of this index shines on a vertex. Without baked shadows, all do.
    pub(crate) fn is_reached(&self, vertex: usize, light: usize) -> bool {
        self.baked.as_ref().is_none_or(|baked| baked.is_reached(vertex as u32, light as u32))
    }

    /// Sorts a tessellation into surfaces, in the order of the parts.
    pub(super) fn all(parts: &[Part], mesh: Tessellation, baked: Option<BakedLight>) -> Vec<Self> {
        let mut counts = vec![0; 2 * parts.len()];
        mesh.vertices.iter().for_each(|vertex| counts[vertex.surface as usize] += 1);
        let empty = |(index, count): (usize, usize)| {
            let (part, source) = (&parts[index / 2], &parts[index / 2].mesh);
            let mesh = Mesh {
                positions: Vec::with_capacity(count),
                normals: Vec::with_capacity(count),
                uvs: source.uvs().map(|_| Vec::with_capacity(count)),
                lightmap_uvs: part.lightmap_uvs().map(|_| Vec::with_capacity(count)),
                colors: source.colors().map(|_| Vec::with_capacity(count)),
                emission_uvs: part.emission_uvs().map(|_| Vec::with_capacity(count)),
                alphas: source.alphas().map(|_| Vec::with_capacity(count)),
                triangles: Vec::new(),
            };
            let screen_coords = Vec::with_capacity(count);
            let baked = baked.as_ref().map(|_| BakedLight::default());
            let behind = (part.material.alpha == Alpha::Blend).then(Vec::new);
            Self { part: index / 2, mesh, screen_coords, behind, prelit: None, baked }
        };
        let mut surfaces: Vec<Self> = counts.into_iter().enumerate().map(empty).collect();

        // Vertices are numbered as triangles first use them, which suits a card's vertex cache.
        let mut numbers = vec![u32::MAX; mesh.vertices.len()];
        for corners in &mesh.triangles {
            let surface = &mut surfaces[mesh.vertex(corners[0]).surface as usize];
            let triangle = corners.map(|index| {
                let number = &mut numbers[index as usize];
                if *number == u32::MAX {
                    let (vertex, out) = (mesh.vertex(index), &mut surface.mesh);
                    *number = out.positions.len() as u32;
                    out.positions.push(vertex.position);
                    out.normals.push(vertex.normal);
                    out.uvs.iter_mut().for_each(|uvs| uvs.push(vertex.uv));
                    out.lightmap_uvs.iter_mut().for_each(|uvs| uvs.push(vertex.lightmap_uv));
                    out.colors.iter_mut().for_each(|colors| colors.push(vertex.color));
                    out.emission_uvs.iter_mut().for_each(|uvs| uvs.push(vertex.emission_uv));
                    out.alphas.iter_mut().for_each(|alphas| alphas.push(vertex.alpha));
                    surface.behind.iter_mut().for_each(|behind| behind.push(vertex.behind));
                    surface.screen_coords.push(vertex.screen);
                    if let (Some(own), Some(all)) = (&mut surface.baked, &baked) {
                        own.openness.push(all.openness[index as usize]);
                        own.push_shares(all.shares(index as usize));
                    }
                }
                *number
            });
            surface.mesh.triangles.push(triangle);
        }
        surfaces.retain(|surface| !surface.mesh.triangles.is_empty());
        for surface in &mut surfaces {
            let gain = parts[surface.part].material.prelit_gain();
            surface.prelit = gain.map(|gain| Prelit { gain, colors: surface.mesh.colors.take() });
        }
        surfaces
    }
}
