//! The CPU reference: the right answer for one vertex and for one fragment.
//!
//! Rasterising and texture filtering lie between the two, and are the driver's on either back end.

use glam::{Mat4, Vec3, Vec4};

use super::{FogSource, MAX_UNITS, Normals, Pipeline};

/// One vertex of a mesh.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Vertex {
    /// Its position in the mesh.
    pub position: Vec4,
    /// Its normal in the mesh.
    pub normal: Vec3,
    /// Its colour.
    pub color: Vec4,
    /// Its coordinate sets.
    pub coords: [Vec4; MAX_UNITS],
    /// Its secondary colour.
    pub secondary: Vec3,
    /// Its fog coordinate.
    pub fog: f32,
}

impl Vertex {
    /// A white vertex with all texture coordinates at the origin.
    pub fn new(position: Vec3, normal: Vec3) -> Self {
        Self {
            position: position.extend(1.0),
            normal,
            color: Vec4::ONE,
            coords: [Vec4::W; MAX_UNITS],
            secondary: Vec3::ZERO,
            fog: 0.0,
        }
    }
}

/// What a vertex hands to the rasteriser to interpolate.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Varyings {
    /// Its position in eye space.
    pub eye: Vec4,
    /// The primary colour of a front face, then of a back face.
    pub primary: [Vec4; 2],
    /// The secondary or separate specular colour of a front face, then of a back face.
    pub secondary: [Vec3; 2],
    /// Each stage's (s, t, r, q), before the division by q.
    pub coords: [Vec4; MAX_UNITS],
    /// The depth that fog reads.
    pub fog: f32,
}

/// What arrives at one pixel: interpolated values and filtered texels.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fragment {
    /// The vertex colour, after lighting.
    pub primary: Vec4,
    /// The secondary or separate specular colour.
    pub secondary: Vec3,
    /// Each stage's texel. A grey format reads the red channel.
    pub texels: [Vec4; MAX_UNITS],
    /// Its position in eye space, for fog and clip planes.
    pub eye: Vec4,
    /// The depth that fog reads, unless that is the distance from the eye plane.
    pub fog: f32,
}

impl Fragment {
    /// A fragment at the eye with this primary colour and white texels.
    pub fn new(primary: Vec4) -> Self {
        Self {
            primary,
            secondary: Vec3::ZERO,
            texels: [Vec4::ONE; MAX_UNITS],
            eye: Vec4::W,
            fog: 0.0,
        }
    }

    /// What fog reads.
    pub(crate) fn depth(&self, source: FogSource) -> f32 {
        if source == FogSource::Plane { self.eye.z.abs() } else { self.fog }
    }

    /// The same fragment with `texel` on `unit`. A unit past the last is ignored.
    #[must_use]
    pub fn texel(mut self, unit: usize, texel: Vec4) -> Self {
        if let Some(slot) = self.texels.get_mut(unit) {
            *slot = texel;
        }
        self
    }
}

impl Pipeline {
    /// Lights a vertex and makes its texture coordinates.
    pub fn vertex(&self, vertex: &Vertex, model_view: Mat4) -> Varyings {
        let eye = model_view * vertex.position;
        let mut normal = self.normals.matrix(model_view) * vertex.normal;
        if self.normals == Normals::Normalize {
            normal = normal.normalize_or_zero();
        }

        let color = self.color.unwrap_or(vertex.color);
        let [front, back] = [false, true].map(|back| match &self.lighting {
            Some(lighting) => lighting.eval(eye.project(), normal, color, back),
            None if self.color_sum => (color.saturate(), vertex.secondary.saturate()),
            None => (color.saturate(), Vec3::ZERO),
        });

        let mut coords = [Vec4::W; MAX_UNITS];
        for (slot, stage) in coords.iter_mut().zip(self.cascade.stages()) {
            let given = vertex.coords.get(usize::from(stage.coords.set)).unwrap_or(&Vec4::W);
            *slot = stage.coords.eval(*given, vertex.position, eye, normal);
        }
        let fog = self.fog.map(|fog| fog.source).unwrap_or_default().at_vertex(eye, vertex.fog);
        Varyings { fog, eye, primary: [front.0, back.0], secondary: [front.1, back.1], coords }
    }

    /// A fragment's colour before blending, or `None` if a clip plane or the alpha test discards
    /// it. [`Raster::merge`](super::Raster::merge) does the rest.
    pub fn fragment(&self, fragment: &Fragment) -> Option<Vec4> {
        if self.clip_planes.iter().any(|plane| plane.dot(fragment.eye) < 0.0) {
            return None;
        }
        let textured = self.cascade.eval(fragment);
        let mut color = textured.truncate();
        if self.adds_specular() || self.adds_secondary() {
            color = (color + fragment.secondary).saturate();
        }
        if let Some(fog) = &self.fog {
            color = fog.eval(color, fragment.depth(fog.source));
        }
        self.alpha_test.is_none_or(|test| test.keeps(textured.w)).then(|| color.extend(textured.w))
    }
}
