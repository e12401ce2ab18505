//! Per-vertex lighting: section 2.14.1. Everything is in eye space, as GL stores it.

use glam::{Mat3, Mat4, Vec3, Vec4};

use super::Face;

/// What is done to a normal once it is in eye space.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Normals {
    /// Nothing, as in GL by default: a model-view matrix that scales changes the light.
    #[default]
    AsGiven,
    /// The matrix's uniform scale is undone (`RESCALE_NORMAL`).
    Rescale,
    /// It is brought to unit length (`NORMALIZE`).
    Normalize,
}

impl Normals {
    /// The matrix that takes normals to eye space: section 2.11.3. GL leaves it undefined for a
    /// singular matrix, and open for a projective one. Both are done as Mesa's fixed function does them.
    pub(crate) fn matrix(self, model_view: Mat4) -> Mat3 {
        let inverse = if model_view.row(3) == Vec4::W {
            Mat3::from_mat4(model_view).try_inverse()
        } else {
            model_view.try_inverse().map(Mat3::from_mat4)
        };
        let matrix = inverse.unwrap_or(Mat3::IDENTITY).transpose();
        match self {
            Normals::Rescale if matrix.z_axis != Vec3::ZERO => matrix / matrix.z_axis.length(),
            _ => matrix,
        }
    }
}

/// How a light weakens with its distance `d`: `1 / (constant + linear d + quadratic d²)`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Attenuation {
    /// The term without `d`.
    pub constant: f32,
    /// The factor of `d`.
    pub linear: f32,
    /// The factor of `d²`.
    pub quadratic: f32,
}

impl Default for Attenuation {
    /// No weakening.
    fn default() -> Self {
        Self { constant: 1.0, linear: 0.0, quadratic: 0.0 }
    }
}

/// The cone of a spot light.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spot {
    /// Its axis, of any length.
    pub direction: Vec3,
    /// The angle between the axis and the side, from 0 to 90 degrees.
    pub cutoff: f32,
    /// The light falls off as the cosine of the angle to this power, from 0 to 128.
    pub exponent: f32,
}

/// One light, in eye space.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[doc(alias = "glLight")]
pub struct Light {
    /// Where it is; with w = 0, the direction toward it, of any length.
    pub position: Vec4,
    /// What it gives to surfaces whichever way they face.
    pub ambient: Vec3,
    /// What it gives to surfaces that face it.
    pub diffuse: Vec3,
    /// The colour of its highlights.
    pub specular: Vec3,
    /// How it weakens with distance. A directional light does not.
    pub attenuation: Attenuation,
    /// Its cone, if it has one.
    pub spot: Option<Spot>,
}

impl Light {
    fn at(position: Vec4) -> Self {
        Self {
            position,
            ambient: Vec3::ZERO,
            diffuse: Vec3::ONE,
            specular: Vec3::ONE,
            attenuation: Attenuation::default(),
            spot: None,
        }
    }

    /// A white light infinitely far away in the direction `toward`.
    pub fn directional(toward: Vec3) -> Self {
        Self::at(toward.extend(0.0))
    }

    /// A white light at `position`.
    pub fn point(position: Vec3) -> Self {
        Self::at(position.extend(1.0))
    }

    /// The same light with this diffuse and specular colour.
    #[must_use]
    pub fn color(self, color: Vec3) -> Self {
        Self { diffuse: color, specular: color, ..self }
    }

    /// The same light, weakening with distance.
    #[must_use]
    pub fn attenuation(self, attenuation: Attenuation) -> Self {
        Self { attenuation, ..self }
    }

    /// The same light, confined to a cone.
    #[must_use]
    pub fn spot(self, spot: Spot) -> Self {
        Self { spot: Some(spot), ..self }
    }

    /// The same light moved by `matrix`. Give it the view matrix to bring a light from world
    /// space into eye space, as `glLight` does.
    #[must_use]
    pub fn transformed(self, matrix: Mat4) -> Self {
        let turn =
            |spot: Spot| Spot { direction: Mat3::from_mat4(matrix) * spot.direction, ..spot };
        Self { position: matrix * self.position, spot: self.spot.map(turn), ..self }
    }

    pub(crate) fn is_directional(&self) -> bool {
        self.position.w == 0.0
    }

    /// The unit vector toward a directional light, or the position of any other.
    pub(crate) fn place(&self) -> Vec3 {
        if self.is_directional() {
            self.position.truncate().normalize_or_zero()
        } else {
            self.position.project()
        }
    }

    /// The unit vector from `point` to the light, and the share of its strength that arrives.
    pub(crate) fn reach(&self, point: Vec3) -> (Vec3, f32) {
        let (to_light, falloff) = if self.is_directional() {
            (self.place(), 1.0)
        } else {
            let offset = self.place() - point;
            let Attenuation { constant, linear, quadratic } = self.attenuation;
            let distance = offset.length();
            let divisor = constant + linear * distance + quadratic * distance * distance;
            (offset.normalize_or_zero(), 1.0 / divisor)
        };
        let cone = self.spot.map_or(1.0, |spot| {
            let cosine = (-to_light).dot(spot.direction.normalize_or_zero());
            if cosine >= spot.cutoff.to_radians().cos() {
                cosine.max(0.0).powf(spot.exponent)
            } else {
                0.0
            }
        });
        (to_light, falloff * cone)
    }
}

/// How a surface answers light.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[doc(alias = "glMaterial")]
pub struct Material {
    /// The share of ambient light that it gives back.
    pub ambient: Vec3,
    /// The share of direct light that it gives back, and the alpha of the lit colour.
    pub diffuse: Vec4,
    /// The colour of its highlights.
    pub specular: Vec3,
    /// What it gives off with no light at all.
    pub emission: Vec3,
    /// How tight its highlights are, from 0 to 128.
    pub shininess: f32,
}

impl Default for Material {
    /// GL's default: a matt light grey.
    fn default() -> Self {
        Self { ambient: Vec3::splat(0.2), ..Self::matt(Vec3::splat(0.8).extend(1.0)) }
    }
}

impl Material {
    /// A surface of one colour under ambient and direct light, with no highlights.
    pub fn matt(color: Vec4) -> Self {
        Self {
            ambient: color.truncate(),
            diffuse: color,
            specular: Vec3::ZERO,
            emission: Vec3::ZERO,
            shininess: 0.0,
        }
    }

    /// The same material with highlights.
    #[must_use]
    pub fn shiny(self, specular: Vec3, shininess: f32) -> Self {
        Self { specular, shininess, ..self }
    }
}

/// The part of a material that the vertex colour can stand in for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum Tracked {
    Emission,
    Ambient,
    Diffuse,
    Specular,
    AmbientAndDiffuse,
}

/// Lets the vertex colour stand in for part of a material: section 2.14.3.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[doc(alias = "glColorMaterial")]
pub struct ColorMaterial {
    /// Which of the two materials.
    pub face: Face,
    /// Which part of it.
    pub tracked: Tracked,
}

impl Default for ColorMaterial {
    fn default() -> Self {
        Self { face: Face::FrontAndBack, tracked: Tracked::AmbientAndDiffuse }
    }
}

impl ColorMaterial {
    /// What the vertex colour stands in for on one side.
    pub(crate) fn on(self, back: bool) -> Option<Tracked> {
        self.face.includes(back).then_some(self.tracked)
    }
}

/// Lights, materials and the light model.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[doc(alias = "glLightModel")]
pub struct Lighting {
    /// Up to eight lights.
    pub lights: Vec<Light>,
    /// Light that comes from nowhere.
    pub ambient: Vec3,
    /// The material of front faces, and of back faces unless lighting is two-sided.
    pub front: Material,
    /// The material of back faces under two-sided lighting.
    pub back: Material,
    /// What the vertex colour stands in for. Without this, lighting ignores the vertex colour.
    pub color_material: Option<ColorMaterial>,
    /// Whether back faces are lit with the back material and the reversed normal.
    pub two_sided: bool,
    /// Whether highlights are seen from the eye's place instead of along -z.
    pub local_viewer: bool,
    /// Whether highlights are added after the cascade instead of going through it.
    pub separate_specular: bool,
}

impl Default for Lighting {
    /// GL's defaults: no lights, an ambient of 0.2 and the default material.
    fn default() -> Self {
        Self {
            lights: Vec::new(),
            ambient: Vec3::splat(0.2),
            front: Material::default(),
            back: Material::default(),
            color_material: None,
            two_sided: false,
            local_viewer: false,
            separate_specular: false,
        }
    }
}

impl Lighting {
    /// These lights, with no ambient light, on a matt white surface.
    pub fn new(lights: impl IntoIterator<Item = Light>) -> Self {
        let lights = lights.into_iter().collect();
        Self { lights, ambient: Vec3::ZERO, ..Self::default() }.material(Material::matt(Vec4::ONE))
    }

    /// The same lighting with this ambient light.
    #[must_use]
    pub fn ambient(self, ambient: Vec3) -> Self {
        Self { ambient, ..self }
    }

    /// The same lighting with `material` on both sides.
    #[must_use]
    pub fn material(self, material: Material) -> Self {
        Self { front: material, back: material, ..self }
    }

    /// Whether back faces are lit with a material that follows the vertex colour, and front faces not.
    pub(crate) fn tracks_the_back_alone(&self) -> bool {
        self.two_sided && self.color_material.is_some_and(|tracking| tracking.face == Face::Back)
    }

    pub(crate) fn material_of(&self, back: bool) -> &Material {
        if back { &self.back } else { &self.front }
    }

    /// The primary and secondary colour of one side of a vertex, clamped.
    pub(crate) fn eval(&self, point: Vec3, normal: Vec3, color: Vec4, back: bool) -> (Vec4, Vec3) {
        let back = back && self.two_sided;
        let normal = if back { -normal } else { normal };
        let mut material = *self.material_of(back);
        match self.color_material.and_then(|tracking| tracking.on(back)) {
            None => {}
            Some(Tracked::Emission) => material.emission = color.truncate(),
            Some(Tracked::Ambient) => material.ambient = color.truncate(),
            Some(Tracked::Diffuse) => material.diffuse = color,
            Some(Tracked::Specular) => material.specular = color.truncate(),
            Some(Tracked::AmbientAndDiffuse) => {
                (material.ambient, material.diffuse) = (color.truncate(), color);
            }
        }

        let to_eye = if self.local_viewer { -point.normalize_or_zero() } else { Vec3::Z };
        let mut primary = material.emission + material.ambient * self.ambient;
        let mut specular = Vec3::ZERO;
        for light in &self.lights {
            let (to_light, reach) = light.reach(point);
            let facing = normal.dot(to_light).max(0.0);
            primary += reach * material.ambient * light.ambient;
            primary += reach * facing * material.diffuse.truncate() * light.diffuse;
            if facing > 0.0 {
                let mirrored = normal.dot((to_light + to_eye).normalize_or_zero()).max(0.0);
                // `powf` gives 1 for 0 to the power 0, as the specification asks.
                let gloss = mirrored.powf(material.shininess);
                specular += reach * gloss * material.specular * light.specular;
            }
        }
        if !self.separate_specular {
            primary += std::mem::take(&mut specular);
        }
        (primary.extend(material.diffuse.w).saturate(), specular.saturate())
    }
}
