//! What a surface looks like before any style is applied.

use glam::Vec3;

use super::Texture;

/// What a surface's alpha, its opacity times the alphas of its texture and its vertices, means.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Alpha {
    /// Nothing: the surface is solid.
    #[default]
    Opaque,
    /// The surface has holes where its alpha is below this value, and is solid elsewhere.
    CutOut(f32),
    /// The surface is see-through, as glass or a glow is.
    Blend,
}

/// Where the light on a surface comes from.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Illumination {
    /// The scene's lights. A [lightmap](Material::lightmap) dims them, as ambient occlusion does.
    #[default]
    Lights,
    /// The model itself, and no light of the scene's. The light is this factor times the
    /// [lightmap](Material::lightmap), if there is one, times the mesh's vertex colours, if it has any.
    Prelit(f32),
    /// None: `plain` shows the material's own colours. Styles that draw by light still light it.
    Unlit,
}

/// What kind of thing a [blended](Alpha::Blend) surface is, which decides its lines, shadow and strokes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Body {
    /// A decal, a flame or smoke. It fades out, so the edges of its mesh are not those of any thing.
    #[default]
    Film,
    /// It can be seen all over, and has an outline.
    Glass,
    /// It is nearly opaque, and is drawn with a pen as if it had this alpha.
    NearlyOpaque(Alpha),
}

/// Which sides of a surface's faces are drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sides {
    /// Each side that can be seen: both of a sheet, and the outside of a solid.
    #[default]
    Visible,
    /// The front alone. From behind, a face is not there.
    Front,
    /// Both.
    Both,
}

/// A surface's conventional look.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Material {
    /// The name by which a level file refers to it.
    pub name: String,
    /// The diffuse colour, which multiplies the texture.
    pub color: Vec3,
    /// The diffuse texture.
    pub texture: Option<Texture>,
    /// The light that the surface gives off, which multiplies the emission texture.
    pub emission: Vec3,
    /// Where the surface gives off light.
    pub emission_texture: Option<Texture>,
    /// From 0, invisible, to 1.
    pub opacity: f32,
    /// What the opacity and the texture's alpha mean.
    pub alpha: Alpha,
    /// What multiplies the light. It is read at the mesh's
    /// [second coordinates](super::Mesh::with_lightmap_uvs), or at its first if it has no others.
    pub lightmap: Option<Texture>,
    /// Where the light comes from.
    pub illumination: Illumination,
    /// Which sides are drawn.
    pub sides: Sides,
    /// Whether the emission texture is read at coordinates of its own.
    pub(crate) has_emission_uvs: bool,
    /// It is measured when a scene is prepared.
    pub(crate) body: Body,
}

impl Default for Material {
    /// Solid white.
    fn default() -> Self {
        Self {
            name: String::new(),
            color: Vec3::ONE,
            texture: None,
            emission: Vec3::ZERO,
            emission_texture: None,
            opacity: 1.0,
            alpha: Alpha::Opaque,
            lightmap: None,
            illumination: Illumination::Lights,
            sides: Sides::Visible,
            has_emission_uvs: false,
            body: Body::Film,
        }
    }
}

impl Material {
    /// The name of the material of faces that their file gives none.
    pub const UNNAMED: &str = "default";

    /// The same material, lit by `lightmap` alone.
    ///
    /// ```
    /// use inkstage::glam::{Vec2, Vec3};
    /// use inkstage::image::{Rgba, RgbaImage};
    /// use inkstage::scene::{Material, Mesh, Part, Texture};
    ///
    /// let dusk = RgbaImage::from_fn(16, 16, |x, _| Rgba([16 * x as u8, 12 * x as u8, 40, 255]));
    /// let mesh = Mesh::new(vec![Vec3::ZERO, Vec3::X, Vec3::Y], vec![Vec3::Z; 3], vec![[0, 1, 2]])?
    ///     .with_lightmap_uvs(vec![Vec2::ZERO, Vec2::X, Vec2::Y])?;
    /// let part = Part::new(mesh, Material::default().with_lightmap(Texture::new(dusk)));
    /// # Ok::<(), inkstage::scene::MeshError>(())
    /// ```
    #[must_use]
    pub fn with_lightmap(self, lightmap: Texture) -> Self {
        let lightmap = Some(Texture { clamp: true, ..lightmap });
        Self { lightmap, illumination: Illumination::Prelit(1.0), ..self }
    }

    /// What its own light is multiplied by, if it has light of its own.
    pub(crate) fn prelit_gain(&self) -> Option<f32> {
        match self.illumination {
            Illumination::Lights | Illumination::Unlit => None,
            Illumination::Prelit(gain) => Some(gain),
        }
    }

    pub(crate) fn is_prelit(&self) -> bool {
        self.prelit_gain().is_some()
    }

    /// Its alpha as shadows, lines and strokes take it.
    pub(crate) fn solid_alpha(&self) -> Alpha {
        match (self.alpha, self.body) {
            (Alpha::Blend, Body::NearlyOpaque(alpha)) => alpha,
            (alpha, _) => alpha,
        }
    }

    pub(crate) fn unnamed() -> Self {
        Self { name: Self::UNNAMED.into(), ..Self::default() }
    }

    /// Whether the emission is multiplied by the diffuse texture, or there is neither texture.
    pub(crate) fn emits_through_texture(&self) -> bool {
        let key = |texture: &Option<Texture>| texture.as_ref().map(Texture::key);
        key(&self.texture) == key(&self.emission_texture) && !self.has_emission_uvs
    }

    /// Replaces each texture by its mean colour, for a mesh that has no texture coordinates.
    pub(crate) fn flatten_textures(&mut self) {
        let mean = |texture: Texture| {
            // A few thousand texels are enough; an odd step keeps them out of one column.
            let step = (texture.image.pixels().len() / 4096) | 1;
            let texels = texture
                .image
                .as_chunks::<4>()
                .0
                .iter()
                .step_by(step)
                .map(|texel| glam::DVec4::from(texel.map(f64::from)));
            let sum: glam::DVec4 =
                texels.map(|texel| texel.truncate().extend(255.0) * texel.w).sum();
            (sum.truncate() / sum.w.max(1.0)).as_vec3()
        };
        self.color *= self.texture.take().map_or(Vec3::ONE, mean);
        self.emission *= self.emission_texture.take().map_or(Vec3::ONE, mean);
        self.has_emission_uvs = false;
    }
}
