//! The triangles of one primitive, in the world.

use glam::{DAffine3, DMat4, DVec2, DVec3, Vec2, Vec3};
use gltf::json::accessor::{ComponentType, GenericComponentType};
use gltf::json::mesh::{Mode, Semantic};
use gltf::json::validation::Checked;
use gltf::json::{self, Index};
use rustc_hash::FxHashMap;

use super::accessor::Accessor;
use super::flaws::{Remedy, within_limits};
use super::materials::Mappings;
use super::root::{Attributes, Primitive};
use super::{Document, draco};
use crate::load::color::srgb_from_linear;
use crate::scene::Error;
use crate::scene::repair::{Face, Smoothing, Soup, append};

/// Morph targets past this many, the lightest, are left out. A face rig has 52.
const MORPH_TARGETS: usize = 64;
/// Sets of four joints that may hold a vertex. Engines allow up to three.
const JOINT_SETS: u32 = 8;

/// What moves a primitive's vertices.
pub(super) struct Pose<'a> {
    pub transform: DAffine3,
    /// For a skinned mesh, where each joint takes its vertices. They replace `transform`.
    pub joints: Option<&'a [DMat4]>,
    pub morph_weights: &'a [f32],
}

pub(super) struct Triangles<'a> {
    source: Source<'a>,
    mode: Mode,
    vertices: usize,
    corners: usize,
    material: Option<Index<json::Material>>,
}

/// Where a primitive's arrays come from.
#[derive(Clone, Copy)]
struct Source<'a> {
    document: &'a Document<'a>,
    primitive: &'a Primitive,
    draco: Option<&'a draco::Mesh>,
    /// The mesh's number, for messages.
    mesh: u32,
}

/// An attribute, and the weights and offsets of the morph targets that move it.
struct Morphed<'a> {
    base: Accessor<'a>,
    targets: Vec<(f64, Accessor<'a>)>,
}

impl Morphed<'_> {
    fn normalized(self) -> Self {
        Self { base: self.base.normalized(), ..self }
    }

    fn get<const N: usize>(&self, vertex: usize) -> [f64; N] {
        self.targets.iter().fold(self.base.get(vertex), |sum, (weight, offsets)| {
            let offset = offsets.get::<N>(vertex);
            std::array::from_fn(|lane| sum[lane] + offset[lane] * weight)
        })
    }
}

impl<'a> Source<'a> {
    fn new(document: &'a Document, primitive: &'a Primitive, mesh: u32) -> Result<Self, Error> {
        let plain = Self { document, primitive, draco: None, mesh };
        let Some(packed) = &primitive.extensions.draco else { return Ok(plain) };
        match within_limits(document.draco_mesh(packed.buffer_view))? {
            Ok(decoded) => Ok(Self { draco: Some(decoded), ..plain }),
            Err(cause) if plain.positions().is_ok() => {
                document.flaws.note(cause, Remedy::UseFallback);
                Ok(plain)
            }
            Err(cause) => Err(document.invalid(cause)),
        }
    }

    fn positions(&self) -> Result<Accessor<'a>, Error> {
        let positions = self.attribute(&Semantic::Positions, 3)?.filter(|found| !found.is_blank());
        positions.ok_or_else(|| self.document.invalid(self.about("has no positions")))
    }

    fn indices(&self) -> Result<Option<Accessor<'a>>, Error> {
        if let Some(decoded) = self.draco {
            return Ok(Some(Accessor::decoded(&decoded.indices, false)));
        }
        let Some(index) = self.primitive.indices else { return Ok(None) };
        let indices = Accessor::new(self.document, index, 1)?.whole();
        if indices.is_blank() || indices.width > 1 {
            return Err(self.document.invalid(format!("accessor {index} holds no indices")));
        }
        Ok(Some(indices))
    }

    fn attribute(&self, name: &Semantic, width: usize) -> Result<Option<Accessor<'a>>, Error> {
        let key = Checked::Valid(name.clone());
        let index = self.primitive.attributes.get(&key);
        let packed = self.primitive.extensions.draco.as_ref();
        let Some((decoded, id)) = self.draco.zip(packed.and_then(|all| all.attributes.get(&key)))
        else {
            return index.map(|&index| Accessor::new(self.document, index, width)).transpose();
        };
        let array = decoded.attributes.iter().find(|(found, it)| found == id && it.width >= width);
        let (_, array) = array.ok_or_else(|| {
            self.document
                .invalid(self.about(&format!("has no {} in its Draco data", name.to_string())))
        })?;
        // The accessor says how to read integers, unless it wants them made into floats.
        let is_float =
            |kind| matches!(kind, Checked::Valid(GenericComponentType(ComponentType::F32)));
        let accessor = index.and_then(|&index| self.document.root.accessors.get(index as usize));
        let normalized = match accessor {
            Some(Ok(accessor)) if !is_float(accessor.component_type) => accessor.normalized,
            _ => array.normalized,
        };
        Ok(Some(Accessor::decoded(array, normalized)))
    }

    fn about(&self, fault: &str) -> String {
        format!("a primitive of mesh {} {fault}", self.mesh)
    }

    fn note(&self, fault: &str, remedy: Remedy) {
        self.document.flaws.note(self.about(fault), remedy);
    }
}

impl<'a> Triangles<'a> {
    /// `None` if it has no triangles. `mesh` is the number of its mesh.
    pub fn new(
        document: &'a Document,
        primitive: &'a Primitive,
        mesh: u32,
    ) -> Result<Option<Self>, Error> {
        let mode = document.known(primitive.mode, "a primitive's mode")?;
        if !matches!(mode, Mode::Triangles | Mode::TriangleStrip | Mode::TriangleFan) {
            let cause = format!("mesh {mesh} has points or lines");
            document.flaws.note(cause, Remedy::SkipPointsAndLines);
            return Ok(None);
        }
        let source = Source::new(document, primitive, mesh)?;
        let mode = if source.draco.is_some() { Mode::Triangles } else { mode };
        let vertices = source.positions()?.count;
        let corners = source.indices()?.map_or(vertices, |indices| indices.count);
        if corners < 3 || (mode == Mode::Triangles && !corners.is_multiple_of(3)) {
            let fault = format!("has {corners} corners, which leaves a triangle unfinished");
            source.note(&fault, Remedy::SkipTriangles);
        }
        let material = primitive.material.map(Index::new).filter(|&index| {
            let found = document.at(&document.root.materials, index, "material");
            matches!(document.flaws.tolerate(found, Remedy::UseDefault), Ok(Some(_)))
        });
        Ok((corners >= 3).then_some(Self { source, mode, vertices, corners, material }))
    }

    pub fn count(&self) -> usize {
        if self.mode == Mode::Triangles { self.corners / 3 } else { self.corners - 2 }
    }

    pub fn material(&self) -> Option<Index<json::Material>> {
        self.material
    }

    /// `None` if it is absent, or is flawed.
    fn per_vertex(
        &self,
        name: &Semantic,
        found: Result<Option<Accessor<'a>>, Error>,
    ) -> Result<Option<Accessor<'a>>, Error> {
        let found = self.source.document.flaws.tolerate(found, Remedy::SkipAttribute)?.flatten();
        if found.as_ref().is_some_and(|accessor| accessor.count < self.vertices) {
            let fault = format!("has a {} that is shorter than its positions", name.to_string());
            self.source.note(&fault, Remedy::SkipAttribute);
            return Ok(None);
        }
        Ok(found)
    }

    /// An attribute with the morph targets `morphs` applied.
    fn attribute(
        &self,
        name: Semantic,
        width: usize,
        morphs: &[(&Attributes, f32)],
    ) -> Result<Option<Morphed<'a>>, Error> {
        let Some(base) = self.per_vertex(&name, self.source.attribute(&name, width))? else {
            return Ok(None);
        };
        let mut targets = Vec::new();
        for &(target, weight) in morphs {
            let index = target.get(&Checked::Valid(name.clone()));
            let offsets = index.map(|&index| Accessor::new(self.source.document, index, width));
            targets
                .extend(self.per_vertex(&name, offsets.transpose())?.map(|it| (weight.into(), it)));
        }
        Ok(Some(Morphed { base, targets }))
    }

    /// Adds the faces, and returns the vertices that they use. Only those are read, because many
    /// primitives may share one long array.
    fn add_faces(
        &self,
        soup: &mut Soup,
        material: u32,
        mirrored: bool,
    ) -> Result<Vec<usize>, Error> {
        let (indices, count) = (self.source.indices()?, self.vertices);
        let (mut used, mut numbers, mut stray) = (Vec::new(), FxHashMap::default(), None);
        for at in 0..self.count() {
            let corners = match self.mode {
                Mode::TriangleStrip => [at, at + 1 + at % 2, at + 2 - at % 2],
                Mode::TriangleFan => [at + 1, at + 2, 0],
                _ => [3 * at, 3 * at + 1, 3 * at + 2],
            };
            let mut add = |source| {
                used.push(source);
                (soup.positions.len() + used.len() - 1) as u32
            };
            let mut vertices = match &indices {
                None => corners.map(add),
                Some(indices) => {
                    let named = corners.map(|corner| indices.get::<1>(corner)[0]);
                    if let Some(&index) =
                        named.iter().find(|&index| !(0.0..count as f64).contains(index))
                    {
                        stray.get_or_insert(index);
                        continue;
                    }
                    named.map(|index| {
                        *numbers.entry(index as u32).or_insert_with(|| add(index as usize))
                    })
                }
            };
            if mirrored {
                vertices.swap(1, 2);
            }
            // Section 3.7.2.1: a primitive with no normals is drawn flat.
            soup.faces.push(Face { vertices, material, smoothing: Smoothing::FLAT });
        }
        if let Some(index) = stray {
            self.source
                .note(&format!("names vertex {index}, but has {count}"), Remedy::SkipTriangles);
        }
        Ok(used)
    }

    /// The morph targets that have any weight.
    fn morphs(&self, weights: &[f32]) -> Vec<(&'a Attributes, f32)> {
        let targets = self.source.primitive.targets.iter().zip(weights.iter().copied());
        let mut targets: Vec<_> = targets.filter(|&(_, weight)| weight != 0.0).collect();
        targets.sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
        if targets.len() > MORPH_TARGETS {
            let fault = format!("has more than {MORPH_TARGETS} morph targets in use");
            self.source.note(&fault, Remedy::SkipMorphTargets);
            targets.truncate(MORPH_TARGETS);
        }
        targets
    }

    /// Each set of joints, with its weights.
    fn influences(&self) -> Result<Vec<(Accessor<'a>, Accessor<'a>)>, Error> {
        let attribute = |name| self.per_vertex(&name, self.source.attribute(&name, 1));
        let has = |name| self.source.primitive.attributes.contains_key(&Checked::Valid(name));
        let mut influences = Vec::new();
        for set in (0..=JOINT_SETS).filter(|&set| has(Semantic::Joints(set))) {
            if set == JOINT_SETS {
                let fault = format!("has more than {JOINT_SETS} sets of joints");
                self.source.note(&fault, Remedy::SkipJoint);
            } else if has(Semantic::Weights(set)) {
                let weights = attribute(Semantic::Weights(set))?.map(Accessor::normalized);
                let joints = attribute(Semantic::Joints(set))?.map(Accessor::whole);
                influences.extend(joints.zip(weights));
            } else {
                self.source.note("has joints with no weights", Remedy::SkipJoint);
            }
        }
        Ok(influences)
    }

    pub fn add_to(
        &self,
        soup: &mut Soup,
        pose: &Pose,
        mappings: &Mappings,
        origin: DVec3,
    ) -> Result<(), Error> {
        let morphs = &self.morphs(pose.morph_weights);
        let Some(positions) = self.attribute(Semantic::Positions, 3, morphs)? else {
            return Ok(());
        };
        let first = soup.positions.len();
        let used =
            self.add_faces(soup, mappings.material, pose.transform.matrix3.determinant() < 0.0)?;

        let normals = self.attribute(Semantic::Normals, 3, morphs)?;
        let influences = if pose.joints.is_some() { self.influences()? } else { Vec::new() };
        let (joints, mut stray) = (pose.joints.unwrap_or_default(), None);
        let rigid = (pose.transform, pose.transform.matrix3.inverse().transpose());
        if normals.is_some() {
            soup.normals.resize(first, Vec3::NAN);
        }
        for &vertex in &used {
            let (transform, for_normals) = skinned(vertex, &influences, joints, &mut stray)
                .map_or(rigid, |blend| (blend, blend.matrix3.inverse().transpose()));
            let position = transform.transform_point3(positions.get(vertex).into());
            soup.positions.push((position - origin).as_vec3());
            if let Some(normals) = &normals {
                let normal = for_normals * DVec3::from(normals.get(vertex));
                soup.normals.push(normal.normalize_or_zero().as_vec3());
            }
        }
        if let Some(joint) = stray {
            let fault = format!("names joint {joint} of a skin of {}", joints.len());
            self.source.note(&fault, Remedy::SkipJoint);
        }

        let sets = [(mappings.texture, &mut soup.uvs), (mappings.lightmap, &mut soup.lightmap_uvs)];
        for (mapping, all) in
            sets.into_iter().chain(mappings.emission.zip(Some(&mut soup.emission_uvs)))
        {
            if let Some(uvs) = self.attribute(Semantic::TexCoords(mapping.set), 2, morphs)? {
                let uvs = used
                    .iter()
                    .map(|&vertex| mapping.place(DVec2::from(uvs.get(vertex)).as_vec2()));
                append(all, first, Vec2::NAN, uvs);
            }
        }
        if let Some(colors) =
            self.attribute(Semantic::Colors(0), 3, morphs)?.map(Morphed::normalized)
        {
            if mappings.has_alpha && colors.base.width >= 4 {
                let alphas = used.iter().map(|&vertex| colors.base.get::<4>(vertex)[3] as f32);
                append(&mut soup.alphas, first, f32::NAN, alphas);
            }
            let colors = used
                .iter()
                .map(|&vertex| srgb_from_linear(DVec3::from(colors.get(vertex)).as_vec3()));
            append(&mut soup.colors, first, Vec3::NAN, colors);
        }
        Ok(())
    }
}

/// The blend of the joints that hold a vertex, if any do. `stray` gets one that the skin lacks.
fn skinned(
    vertex: usize,
    influences: &[(Accessor, Accessor)],
    joints: &[DMat4],
    stray: &mut Option<f64>,
) -> Option<DAffine3> {
    let (mut blend, mut total) = (DMat4::ZERO, 0.0);
    for (numbers, weights) in influences {
        let pairs = numbers.get::<4>(vertex).into_iter().zip(weights.get::<4>(vertex));
        for (number, weight) in pairs.filter(|&(_, weight)| weight > 0.0) {
            match joints.get(number as usize).filter(|_| number >= 0.0) {
                Some(joint) => (blend, total) = (blend + *joint * weight, total + weight),
                None => *stray = stray.or(Some(number)),
            }
        }
    }
    (total > 0.0).then(|| DAffine3::from_mat4(blend / total))
}
