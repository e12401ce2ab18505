//! From triangles as a file has them to meshes that are fit to draw.
//!
//! Every reader fills a [`Soup`], so all formats get the same repairs. These need to know which
//! triangles meet. Vertices are welded into points by one sort of their positions; after that, a
//! table of the corners around each point answers every question with a sort of a few items.

mod alpha;
mod doubles;
mod fans;
mod normals;
mod polygon;
mod winding;

use glam::{DVec3, Vec2, Vec3};

use fans::Fans;
pub(crate) use polygon::Polygons;

use super::{Alpha, Material, Mesh, MeshError, Part, Sides};

/// Which of its neighbours a face without normals is smooth with.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Smoothing(u32);

impl Smoothing {
    /// None.
    pub const FLAT: Self = Self(0);
    /// Those that meet it at less than the crease angle.
    pub const BY_ANGLE: Self = Self(u32::MAX);

    /// Those of the same OBJ smoothing group. Group 0 is flat.
    pub fn group(number: u32) -> Self {
        Self(number.min(u32::MAX - 1))
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Face {
    pub vertices: [u32; 3],
    pub material: u32,
    pub smoothing: Smoothing,
}

/// Triangles in any state. An attribute may be shorter than the positions, or hold NaN, where a
/// vertex lacks it. Indices are in range.
#[derive(Default)]
pub(crate) struct Soup {
    pub positions: Vec<Vec3>,
    pub normals: Vec<Vec3>,
    pub uvs: Vec<Vec2>,
    pub lightmap_uvs: Vec<Vec2>,
    pub emission_uvs: Vec<Vec2>,
    pub colors: Vec<Vec3>,
    pub alphas: Vec<f32>,
    pub faces: Vec<Face>,
    pub materials: Vec<Material>,
}

/// Adds `values` for the vertices from `first` on, marking any gap before them as `missing`.
pub(crate) fn append<T: Copy>(
    attribute: &mut Vec<T>,
    first: usize,
    missing: T,
    values: impl ExactSizeIterator<Item = T>,
) {
    if values.len() > 0 {
        attribute.resize(first, missing);
        attribute.extend(values);
    }
}

impl Soup {
    /// One part for each material that has a triangle with any area, and a second for the solid faces
    /// of a blended one.
    pub fn into_parts(mut self) -> Vec<Part> {
        alpha::settle(&mut self);
        for normal in &mut self.normals {
            *normal = normal.as_dvec3().try_normalize().map_or(Vec3::NAN, |unit| unit.as_vec3());
        }
        let mut faces = std::mem::take(&mut self.faces);
        faces.retain(|face| self.area_vector(face) != DVec3::ZERO);
        self.faces = faces;

        let mut fans = Fans::new(&self);
        if doubles::remove(&mut self, &fans) {
            fans.rebuild(&self);
        }
        if winding::mend(&mut self, &fans) {
            fans.rebuild(&self);
        }
        let parts = normals::meshes(&self, &fans).into_iter().zip(self.materials);
        let drawn = parts.filter(|(mesh, _)| !mesh.triangles.is_empty());
        drawn.map(|(mesh, material)| Part::new(mesh, material)).collect()
    }

    /// The face's normal times twice its area. In `f64`, tiny and huge models are no problem.
    fn area_vector(&self, face: &Face) -> DVec3 {
        let (first, second) = self.edges(face.vertices);
        first.cross(second)
    }

    /// From the first vertex to each of the others.
    fn edges(&self, [a, b, c]: [u32; 3]) -> (DVec3, DVec3) {
        let position = |vertex: u32| self.positions[vertex as usize].as_dvec3();
        (position(b) - position(a), position(c) - position(a))
    }

    fn normal(&self, vertex: u32) -> Option<Vec3> {
        self.normals.get(vertex as usize).copied().filter(|normal| normal.is_finite())
    }

    fn alpha(&self, vertex: u32) -> f32 {
        let alpha = self.alphas.get(vertex as usize).filter(|alpha| alpha.is_finite());
        alpha.map_or(1.0, |alpha| alpha.clamp(0.0, 1.0))
    }

    /// Whether a face is drawn from its front alone, so that its winding is the author's choice.
    fn is_single_sided(&self, face: &Face) -> bool {
        self.materials[face.material as usize].sides == Sides::Front
    }

    /// Faces in one place double each other if they are of one layer. All solid materials are,
    /// while a see-through one over another material is a decal, which stays.
    fn layer(&self, material: u32) -> u32 {
        if self.materials[material as usize].alpha == Alpha::Opaque { u32::MAX } else { material }
    }
}

impl Mesh {
    /// The angle between two faces, in degrees, past which made normals show their edge as sharp.
    pub const CREASE_ANGLE: f32 = 40.0;

    /// A mesh with normals made for it: weighted by angle, and split at the
    /// [crease angle](Self::CREASE_ANGLE).
    ///
    /// It is repaired as a file would be: doubled triangles and those with no area go, and mixed
    /// winding is made consistent. Vertices are merged and split, so their numbers change.
    pub fn from_triangles(
        positions: Vec<Vec3>,
        triangles: Vec<[u32; 3]>,
    ) -> Result<Self, MeshError> {
        Ok(Self::with_placeholder_normals(positions, triangles)?.with_made_normals())
    }

    /// The same as [`from_triangles`](Self::from_triangles), with texture coordinates for each
    /// position. Normals are smooth across their seams.
    pub fn from_textured_triangles(
        positions: Vec<Vec3>,
        uvs: Vec<Vec2>,
        triangles: Vec<[u32; 3]>,
    ) -> Result<Self, MeshError> {
        Ok(Self::with_placeholder_normals(positions, triangles)?.with_uvs(uvs)?.with_made_normals())
    }

    fn with_placeholder_normals(
        positions: Vec<Vec3>,
        triangles: Vec<[u32; 3]>,
    ) -> Result<Self, MeshError> {
        let normals = vec![Vec3::Z; positions.len()];
        Self::new(positions, normals, triangles)
    }

    fn with_made_normals(self) -> Self {
        let face = |vertices| Face { vertices, material: 0, smoothing: Smoothing::BY_ANGLE };
        let soup = Soup {
            positions: self.positions,
            uvs: self.uvs.unwrap_or_default(),
            faces: self.triangles.into_iter().map(face).collect(),
            materials: vec![Material::default()],
            ..Soup::default()
        };
        soup.into_parts().pop().map(|part| part.mesh).unwrap_or_default()
    }
}
