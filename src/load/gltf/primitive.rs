//! The triangles of one primitive, in the world.

use glam::{DAffine3, DMat4, DVec2, DVec3, Vec2, Vec3};
use gltf::json::mesh::{Mode, Primitive, Semantic};
use gltf::json::validation::Checked;
use rustc_hash::FxHashMap;

use super::Document;
use super::accessor::Accessor;
use super::materials::Mappings;
use crate::load::color::srgb_from_linear;
use crate::scene::Error;
use crate::scene::repair::{Face, Smoothing, Soup, append};

/// Morph targets past this many, the lightest, are left out, as in real-time engines.
const MORPH_TARGETS: usize = 16;

/// A morph target's weight, and its offsets to positions and to normals.
type Morph<'a> = (f64, [Option<Accessor<'a>>; 2]);

/// What moves a primitive's vertices.
pub(super) struct Pose<'a> {
    pub transform: DAffine3,
    /// For a skinned mesh, where each joint takes its vertices. They replace `transform`.
    pub joints: Option<&'a [DMat4]>,
    pub morph_weights: &'a [f32],
}

pub(super) struct Triangles<'a> {
    document: &'a Document<'a>,
    primitive: &'a Primitive,
    mode: Mode,
    positions: Accessor<'a>,
    indices: Option<Accessor<'a>>,
}

impl<'a> Triangles<'a> {
    /// `None` for points, lines, and a primitive with no positions.
    pub fn new(document: &'a Document, primitive: &'a Primitive) -> Result<Option<Self>, Error> {
        let mode = document.known(primitive.mode, "a primitive's mode")?;
        let (Some(&positions), Mode::Triangles | Mode::TriangleStrip | Mode::TriangleFan) =
            (primitive.attributes.get(&Checked::Valid(Semantic::Positions)), mode)
        else {
            return Ok(None);
        };
        let positions = Accessor::new(document, positions, 3)?;
        let indices =
            primitive.indices.map(|index| Accessor::new(document, index, 1)).transpose()?;
        let blank = positions.is_blank() || indices.as_ref().is_some_and(Accessor::is_blank);
        Ok((!blank).then_some(Self { document, primitive, mode, positions, indices }))
    }

    pub fn count(&self) -> usize {
        let corners = self.indices.as_ref().unwrap_or(&self.positions).count;
        if self.mode == Mode::Triangles { corners / 3 } else { corners.saturating_sub(2) }
    }

    pub fn material(&self) -> Option<gltf::json::Index<gltf::json::Material>> {
        self.primitive.material
    }

    fn attribute(&self, name: Semantic, width: usize) -> Result<Option<Accessor<'a>>, Error> {
        let index = self.primitive.attributes.get(&Checked::Valid(name));
        index.map(|&index| self.per_vertex(index, width)).transpose()
    }

    fn per_vertex(
        &self,
        index: gltf::json::Index<gltf::json::Accessor>,
        width: usize,
    ) -> Result<Accessor<'a>, Error> {
        let accessor = Accessor::new(self.document, index, width)?;
        if accessor.count < self.positions.count {
            return Err(self
                .document
                .invalid(format!("accessor {index} is shorter than its mesh")));
        }
        Ok(accessor)
    }

    /// Adds the faces, and returns the vertices that they use. Only those are read, because many
    /// primitives may share one long array.
    fn add_faces(
        &self,
        soup: &mut Soup,
        material: u32,
        mirrored: bool,
    ) -> Result<Vec<usize>, Error> {
        let (mut used, mut numbers) = (Vec::new(), FxHashMap::default());
        for at in 0..self.count() {
            let corners = match self.mode {
                Mode::TriangleStrip => [at, at + 1 + at % 2, at + 2 - at % 2],
                Mode::TriangleFan => [at + 1, at + 2, 0],
                _ => [3 * at, 3 * at + 1, 3 * at + 2],
            };
            let mut vertices = [0; 3];
            for (vertex, corner) in vertices.iter_mut().zip(corners) {
                let mut add = |source| {
                    used.push(source);
                    (soup.positions.len() + used.len() - 1) as u32
                };
                *vertex = match &self.indices {
                    None => add(corner),
                    Some(indices) => {
                        let ([index], count) = (indices.get(corner), self.positions.count);
                        if !(0.0..count as f64).contains(&index) {
                            let cause =
                                format!("a triangle names vertex {index} of a mesh of {count}");
                            return Err(self.document.invalid(cause));
                        }
                        *numbers.entry(index as u32).or_insert_with(|| add(index as usize))
                    }
                };
            }
            if mirrored {
                vertices.swap(1, 2);
            }
            // Section 3.7.2.1: a primitive with no normals is drawn flat.
            soup.faces.push(Face { vertices, material, smoothing: Smoothing::FLAT });
        }
        Ok(used)
    }

    /// The morph targets that have any weight.
    fn morphs(&self, weights: &[f32]) -> Result<Vec<Morph<'a>>, Error> {
        let targets = self.primitive.targets.iter().flatten().zip(weights);
        let mut targets: Vec<_> = targets.filter(|(_, weight)| **weight != 0.0).collect();
        targets.sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
        let offsets = |index: Option<_>| index.map(|index| self.per_vertex(index, 3)).transpose();
        (targets.into_iter().take(MORPH_TARGETS))
            .map(|(target, &weight)| {
                Ok((weight.into(), [offsets(target.positions)?, offsets(target.normals)?]))
            })
            .collect()
    }

    pub fn add_to(
        &self,
        soup: &mut Soup,
        pose: &Pose,
        mappings: &Mappings,
        origin: DVec3,
    ) -> Result<(), Error> {
        let first = soup.positions.len();
        let used =
            self.add_faces(soup, mappings.material, pose.transform.matrix3.determinant() < 0.0)?;

        let (normals, morphs) =
            (self.attribute(Semantic::Normals, 3)?, self.morphs(pose.morph_weights)?);
        let mut influences = Vec::new();
        for set in (0..2).filter(|_| pose.joints.is_some()) {
            let weights = self.attribute(Semantic::Weights(set), 4)?.map(Accessor::normalized);
            influences.extend(self.attribute(Semantic::Joints(set), 4)?.zip(weights));
        }
        let rigid = (pose.transform, pose.transform.matrix3.inverse().transpose());
        if normals.is_some() {
            soup.normals.resize(first, Vec3::NAN);
        }
        for &vertex in &used {
            let morphed = |base: &Accessor, which: usize| {
                let offsets = morphs.iter().filter_map(|(weight, offsets)| {
                    Some(DVec3::from(offsets[which].as_ref()?.get(vertex)) * *weight)
                });
                offsets.fold(DVec3::from(base.get(vertex)), |sum, offset| sum + offset)
            };
            let skinned = self.skinned(vertex, &influences, pose.joints.unwrap_or_default())?;
            let (transform, for_normals) =
                skinned.map_or(rigid, |blend| (blend, blend.matrix3.inverse().transpose()));
            let position = transform.transform_point3(morphed(&self.positions, 0));
            soup.positions.push((position - origin).as_vec3());
            if let Some(normals) = &normals {
                soup.normals
                    .push((for_normals * morphed(normals, 1)).normalize_or_zero().as_vec3());
            }
        }

        let sets = [(mappings.texture, &mut soup.uvs), (mappings.lightmap, &mut soup.lightmap_uvs)];
        for (mapping, all) in
            sets.into_iter().chain(mappings.emission.zip(Some(&mut soup.emission_uvs)))
        {
            if let Some(uvs) = self.attribute(Semantic::TexCoords(mapping.set), 2)? {
                let uvs = used
                    .iter()
                    .map(|&vertex| mapping.place(DVec2::from(uvs.get(vertex)).as_vec2()));
                append(all, first, Vec2::NAN, uvs);
            }
        }
        if let Some(colors) = self.attribute(Semantic::Colors(0), 3)?.map(Accessor::normalized) {
            if mappings.has_alpha
                && let Ok(Some(wide)) = self.attribute(Semantic::Colors(0), 4)
            {
                let wide = wide.normalized();
                let alphas = used.iter().map(|&vertex| wide.get::<4>(vertex)[3] as f32);
                append(&mut soup.alphas, first, f32::NAN, alphas);
            }
            let colors = used
                .iter()
                .map(|&vertex| srgb_from_linear(DVec3::from(colors.get(vertex)).as_vec3()));
            append(&mut soup.colors, first, Vec3::NAN, colors);
        }
        Ok(())
    }

    /// The blend of the joints that hold a vertex, if any do.
    fn skinned(
        &self,
        vertex: usize,
        influences: &[(Accessor, Accessor)],
        joints: &[DMat4],
    ) -> Result<Option<DAffine3>, Error> {
        let (mut blend, mut total) = (DMat4::ZERO, 0.0);
        for (numbers, weights) in influences {
            let pairs = numbers.get::<4>(vertex).into_iter().zip(weights.get::<4>(vertex));
            for (number, weight) in pairs.filter(|&(_, weight)| weight > 0.0) {
                let joint = joints.get(number as usize).ok_or_else(|| {
                    let count = joints.len();
                    self.document
                        .invalid(format!("a vertex names joint {number} of a skin of {count}"))
                })?;
                (blend, total) = (blend + *joint * weight, total + weight);
            }
        }
        Ok((total > 0.0).then(|| DAffine3::from_mat4(blend / total)))
    }
}
