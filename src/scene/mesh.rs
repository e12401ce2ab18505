//! Indexed triangles.

use glam::{Vec2, Vec3};

/// Why arrays do not make a mesh.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum MeshError {
    /// An attribute has another length than the positions.
    #[error("the mesh has {positions} positions but {found} {attribute}")]
    Length {
        /// Which attribute.
        attribute: &'static str,
        /// How many positions there are.
        positions: usize,
        /// How many values the attribute has.
        found: usize,
    },
    /// A triangle names a vertex that does not exist.
    #[error("triangle {triangle} names vertex {index}, but the mesh has {positions} vertices")]
    Index {
        /// Which triangle, from 0.
        triangle: usize,
        /// The vertex that it names.
        index: u32,
        /// How many positions there are.
        positions: usize,
    },
    /// A value is infinite or not a number.
    #[error("vertex {vertex} has a value in its {attribute} that is not a finite number")]
    NotFinite {
        /// Which attribute.
        attribute: &'static str,
        /// Which vertex, from 0.
        vertex: usize,
    },
}

/// Indexed triangles, anticlockwise from the front.
///
/// Every attribute has one finite value a vertex, every index is in range, and normals are of
/// unit length.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mesh {
    pub(crate) positions: Vec<Vec3>,
    pub(crate) normals: Vec<Vec3>,
    pub(crate) uvs: Option<Vec<Vec2>>,
    pub(crate) lightmap_uvs: Option<Vec<Vec2>>,
    pub(crate) emission_uvs: Option<Vec<Vec2>>,
    pub(crate) colors: Option<Vec<Vec3>>,
    pub(crate) alphas: Option<Vec<f32>>,
    pub(crate) triangles: Vec<[u32; 3]>,
}

impl Mesh {
    /// A mesh with the given normals, which are brought to unit length.
    pub fn new(
        positions: Vec<Vec3>,
        mut normals: Vec<Vec3>,
        triangles: Vec<[u32; 3]>,
    ) -> Result<Self, MeshError> {
        let count = positions.len();
        check("positions", &positions, count, |value| value.is_finite())?;
        check("normals", &normals, count, |value| value.is_finite())?;
        for (triangle, corners) in triangles.iter().enumerate() {
            if let Some(&index) = corners.iter().find(|&&index| index as usize >= count) {
                return Err(MeshError::Index { triangle, index, positions: count });
            }
        }
        for normal in &mut normals {
            *normal = normal.normalize_or(Vec3::Z);
        }
        Ok(Self { positions, normals, triangles, ..Self::default() })
    }

    /// The same mesh with texture coordinates; v = 0 is the bottom of an image.
    pub fn with_uvs(mut self, uvs: Vec<Vec2>) -> Result<Self, MeshError> {
        check("texture coordinates", &uvs, self.positions.len(), |value| value.is_finite())?;
        self.uvs = Some(uvs);
        Ok(self)
    }

    /// The same mesh with a second set of texture coordinates, for its material's
    /// [lightmap](super::Material::lightmap).
    pub fn with_lightmap_uvs(mut self, uvs: Vec<Vec2>) -> Result<Self, MeshError> {
        check("lightmap coordinates", &uvs, self.positions.len(), |value| value.is_finite())?;
        self.lightmap_uvs = Some(uvs);
        Ok(self)
    }

    /// The same mesh with vertex colours, which multiply the material's.
    pub fn with_colors(mut self, colors: Vec<Vec3>) -> Result<Self, MeshError> {
        check("colours", &colors, self.positions.len(), |value| value.is_finite())?;
        self.colors = Some(colors);
        Ok(self)
    }

    /// The same mesh with vertex alphas from 0 to 1, which multiply the opacity of a material that is
    /// not [opaque](super::Alpha::Opaque).
    pub fn with_alphas(mut self, alphas: Vec<f32>) -> Result<Self, MeshError> {
        check("alphas", &alphas, self.positions.len(), |value| value.is_finite())?;
        self.alphas = Some(alphas);
        Ok(self)
    }

    /// The position of each vertex.
    pub fn positions(&self) -> &[Vec3] {
        &self.positions
    }

    /// The unit normal of each vertex.
    pub fn normals(&self) -> &[Vec3] {
        &self.normals
    }

    /// The texture coordinates of each vertex.
    pub fn uvs(&self) -> Option<&[Vec2]> {
        self.uvs.as_deref()
    }

    /// The second texture coordinates of each vertex, which are for a lightmap.
    pub fn lightmap_uvs(&self) -> Option<&[Vec2]> {
        self.lightmap_uvs.as_deref()
    }

    /// The colour of each vertex.
    pub fn colors(&self) -> Option<&[Vec3]> {
        self.colors.as_deref()
    }

    /// The alpha of each vertex.
    pub fn alphas(&self) -> Option<&[f32]> {
        self.alphas.as_deref()
    }

    pub(crate) fn alpha(&self, vertex: usize) -> f32 {
        self.alphas.as_ref().map_or(1.0, |alphas| alphas[vertex])
    }

    /// The three vertices of each triangle.
    pub fn triangles(&self) -> &[[u32; 3]] {
        &self.triangles
    }

    /// The box around the vertices.
    pub fn bounds(&self) -> Bounds {
        self.positions.iter().copied().collect()
    }
}

fn check<T>(
    attribute: &'static str,
    values: &[T],
    positions: usize,
    is_finite: impl Fn(&T) -> bool,
) -> Result<(), MeshError> {
    if values.len() != positions {
        return Err(MeshError::Length { attribute, positions, found: values.len() });
    }
    match values.iter().position(|value| !is_finite(value)) {
        Some(vertex) => Err(MeshError::NotFinite { attribute, vertex }),
        None => Ok(()),
    }
}

/// An axis-aligned box. Collect points to make one; no points give the origin.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Bounds {
    /// The lowest corner.
    pub min: Vec3,
    /// The highest corner.
    pub max: Vec3,
}

impl Bounds {
    /// The middle of the box.
    pub fn center(&self) -> Vec3 {
        self.min.midpoint(self.max)
    }

    /// The length of its diagonal.
    pub fn diagonal(&self) -> f32 {
        (self.max - self.min).as_dvec3().length() as f32
    }

    /// Its eight corners.
    pub fn corners(&self) -> [Vec3; 8] {
        std::array::from_fn(|bits| {
            let high = glam::BVec3::new(bits & 1 != 0, bits & 2 != 0, bits & 4 != 0);
            Vec3::select(high, self.max, self.min)
        })
    }
}

impl FromIterator<Vec3> for Bounds {
    fn from_iter<I: IntoIterator<Item = Vec3>>(points: I) -> Self {
        points
            .into_iter()
            .map(|point| Self { min: point, max: point })
            .reduce(|a, b| Self { min: a.min.min(b.min), max: a.max.max(b.max) })
            .unwrap_or_default()
    }
}
