//! Texture coordinates: generation (section 2.11.4) and the texture matrix.

use glam::{Mat4, Vec3, Vec4};

/// How one coordinate is generated.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[doc(alias = "glTexGen")]
pub enum TexGen {
    /// The dot product of this plane and the position in the mesh.
    ObjectLinear(Vec4),
    /// The dot product of this plane and the position in eye space. The plane is in eye space.
    EyeLinear(Vec4),
    /// Where the reflected view ray falls on a picture of a mirror ball. For s and t only.
    SphereMap,
    /// The normal in eye space. For s, t and r only.
    NormalMap,
    /// The reflected view ray in eye space. For s, t and r only.
    ReflectionMap,
}

/// Where a stage reads its texture: a coordinate set of the mesh, or generated coordinates, then
/// a matrix.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Coords {
    /// The mesh's coordinate set, for the coordinates that are not generated. A set that the
    /// mesh lacks reads as (0, 0, 0, 1).
    pub set: u8,
    /// How s, t, r and q are generated.
    pub texgen: [Option<TexGen>; 4],
    /// The texture matrix.
    pub matrix: Mat4,
}

impl Coords {
    /// The mesh's coordinate set `set`.
    pub fn set(set: u8) -> Self {
        Self { set, ..Self::default() }
    }

    /// `planes` times the position in the mesh.
    pub fn object_linear(planes: Mat4) -> Self {
        Self::generated(4, |row| TexGen::ObjectLinear(planes.row(row)))
    }

    /// `planes` times the position in eye space.
    pub fn eye_linear(planes: Mat4) -> Self {
        Self::generated(4, |row| TexGen::EyeLinear(planes.row(row)))
    }

    /// s and t from [`TexGen::SphereMap`].
    pub fn sphere_map() -> Self {
        Self::generated(2, |_| TexGen::SphereMap)
    }

    /// s, t and r from [`TexGen::NormalMap`].
    pub fn normal_map() -> Self {
        Self::generated(3, |_| TexGen::NormalMap)
    }

    /// s, t and r from [`TexGen::ReflectionMap`].
    pub fn reflection_map() -> Self {
        Self::generated(3, |_| TexGen::ReflectionMap)
    }

    fn generated(count: usize, mode: impl Fn(usize) -> TexGen) -> Self {
        Self { texgen: std::array::from_fn(|i| (i < count).then(|| mode(i))), ..Self::default() }
    }

    /// The same coordinates, with `matrix` as the texture matrix.
    #[must_use]
    pub fn matrix(self, matrix: Mat4) -> Self {
        Self { matrix, ..self }
    }

    /// (s, t, r, q) at a vertex, before the division by q. `normal` is in eye space.
    pub(crate) fn eval(&self, given: Vec4, object: Vec4, eye: Vec4, normal: Vec3) -> Vec4 {
        let ray = eye.truncate().normalize_or_zero();
        let reflected = ray - 2.0 * normal * normal.dot(ray);
        let sphere = reflected / (2.0 * (reflected + Vec3::Z).length()) + 0.5;
        let generated = std::array::from_fn(|i| match self.texgen[i] {
            None => given[i],
            Some(TexGen::ObjectLinear(plane)) => plane.dot(object),
            Some(TexGen::EyeLinear(plane)) => plane.dot(eye),
            Some(TexGen::SphereMap) => sphere.extend(1.0)[i],
            Some(TexGen::NormalMap) => normal.extend(1.0)[i],
            Some(TexGen::ReflectionMap) => reflected.extend(1.0)[i],
        });
        self.matrix * Vec4::from_array(generated)
    }
}
