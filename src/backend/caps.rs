//! What a driver offers, found once and kept as data.
//!
//! Only the version, the profile and the extension list count. A loader returns addresses for
//! functions that do not exist, and a core context reports texture units that it cannot use.

use std::fmt;

use super::Glsl;
use crate::pipeline::MAX_UNITS;

/// The kind of context.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Api {
    /// Desktop GL with fixed function: any version before 3.1, or a compatibility profile.
    Compatibility,
    /// Desktop GL without fixed function.
    Core,
    /// OpenGL ES 2.0 or later, which has no fixed function.
    Es,
}

impl fmt::Display for Api {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Api::Compatibility => "compatibility",
            Api::Core => "core",
            Api::Es => "ES",
        })
    }
}

type Version = (u32, u32);
const NEVER: Version = (u32::MAX, 0);

/// Where a feature comes from.
struct Origin {
    /// The desktop version that made it core.
    desktop: Version,
    /// The ES version that has it.
    es: Version,
    /// Extensions that give it too, with the same enums and calls.
    extensions: &'static [&'static str],
    /// Whether core profiles dropped it.
    fixed: bool,
}

macro_rules! features {
    ($($(#[$doc:meta])* $name:ident: $fixed:expr, $desktop:expr, $es:expr, [$($extension:literal),*];)*) => {
        /// Something that not every driver has.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Feature { $($(#[$doc])* $name,)* }

        impl Feature {
            const ALL: &[Feature] = &[$(Feature::$name),*];

            fn origin(self) -> Origin {
                match self {
                    $(Feature::$name => Origin {
                        desktop: $desktop, es: $es, extensions: &[$($extension),*], fixed: $fixed,
                    },)*
                }
            }
        }
    };
}

const FIXED: bool = true;
const KEPT: bool = false;

features! {
    /// More than one texture unit.
    Multitexture: KEPT, (1, 3), (2, 0), ["GL_ARB_multitexture"];
    /// The classic mode `ADD`.
    EnvAdd: FIXED, (1, 3), NEVER, ["GL_ARB_texture_env_add", "GL_EXT_texture_env_add"];
    /// `COMBINE` without `SUBTRACT`, and with `SRC_ALPHA` alone as the third operand.
    CombineExt: FIXED, (1, 3), NEVER, ["GL_EXT_texture_env_combine", "GL_ARB_texture_env_combine"];
    /// `COMBINE` in full.
    Combine: FIXED, (1, 3), NEVER, ["GL_ARB_texture_env_combine"];
    /// Stages that read other units' textures.
    Crossbar: FIXED, (1, 4), NEVER, ["GL_ARB_texture_env_crossbar"];
    /// Dot products that take a scale.
    Dot3: FIXED, (1, 3), NEVER, ["GL_ARB_texture_env_dot3"];
    /// Dot products that ignore the scale.
    Dot3Ext: FIXED, NEVER, NEVER, ["GL_EXT_texture_env_dot3"];
    /// `MODULATE_ADD` and its kin, and the sources `ZERO` and `ONE`.
    Combine3: FIXED, NEVER, NEVER, ["GL_ATI_texture_env_combine3"];
    /// Sums of two products, which can also read `ZERO` and other units' textures.
    Combine4: FIXED, NEVER, NEVER, ["GL_NV_texture_env_combine4"];
    /// The texgen modes `NORMAL_MAP` and `REFLECTION_MAP`.
    TexGenVectors: FIXED, (1, 3), NEVER, ["GL_ARB_texture_cube_map", "GL_NV_texgen_reflection"];
    /// Highlights added after the cascade.
    SeparateSpecular: FIXED, (1, 2), NEVER, ["GL_EXT_separate_specular_color"];
    /// `RESCALE_NORMAL`.
    RescaleNormal: FIXED, (1, 2), NEVER, ["GL_EXT_rescale_normal"];
    /// Assembly programs, which a host may have left enabled.
    AssemblyPrograms: FIXED, NEVER, NEVER, ["GL_ARB_fragment_program"];
    /// Cube maps.
    CubeMap: KEPT, (1, 3), (2, 0), ["GL_ARB_texture_cube_map"];
    /// `CLAMP_TO_EDGE`.
    ClampToEdge: KEPT, (1, 2), (2, 0), ["GL_EXT_texture_edge_clamp", "GL_SGIS_texture_edge_clamp"];
    /// `MIRRORED_REPEAT`.
    MirroredRepeat: KEPT, (1, 4), (2, 0), ["GL_ARB_texture_mirrored_repeat"];
    /// 3D textures.
    Texture3d: KEPT, (1, 2), (3, 0), ["GL_OES_texture_3D"];
    /// Rectangle textures.
    TextureRectangle: KEPT, (3, 1), NEVER, ["GL_ARB_texture_rectangle"];
    /// Textures whose sides are no powers of two, with mipmaps and wrapping. GL 2.0 has them, but cards
    /// that draw them in software show it by leaving the extension out.
    AnyTextureSize: KEPT, (3, 0), (3, 0), ["GL_ARB_texture_non_power_of_two", "GL_OES_texture_npot"];
    /// The source colour as its own blend factor, and the destination's as its own.
    BlendSquare: KEPT, (1, 4), (2, 0), ["GL_NV_blend_square"];
    /// Buffer objects.
    Buffers: KEPT, (1, 5), (2, 0), [];
    /// The buffer objects of the extension, which a host may have left bound.
    BuffersArb: FIXED, NEVER, NEVER, ["GL_ARB_vertex_buffer_object"];
    /// 32-bit indices.
    WideIndices: KEPT, (1, 1), (3, 0), ["GL_OES_element_index_uint"];
    /// `dFdx`, `dFdy` and `fwidth` in fragment shaders.
    Derivatives: KEPT, (2, 0), (3, 0), ["GL_OES_standard_derivatives"];
    /// Framebuffer objects.
    Framebuffers: KEPT, (3, 0), (2, 0), ["GL_ARB_framebuffer_object"];
    /// Vertex array objects.
    VertexArrays: KEPT, (3, 0), (3, 0), [];
    /// Sampler objects.
    Samplers: KEPT, (3, 3), (3, 0), ["GL_ARB_sampler_objects"];
    /// `CLAMP_TO_BORDER`. On ES without it, generated GLSL draws the border.
    ClampToBorder: KEPT, (1, 3), (3, 2), ["GL_ARB_texture_border_clamp", "GL_OES_texture_border_clamp", "GL_EXT_texture_border_clamp"];
    /// Limits on a texture's mip levels and on its level of detail.
    TextureLod: KEPT, (1, 2), (3, 0), ["GL_SGIS_texture_lod"];
    /// A bias on the level of detail.
    LodBias: KEPT, (1, 4), (2, 0), [];
    /// Depth textures, and comparing with them.
    DepthTexture: KEPT, (1, 4), (3, 0), ["GL_OES_depth_texture"];
    /// Anisotropic filtering.
    Anisotropy: KEPT, (4, 6), NEVER, ["GL_EXT_texture_filter_anisotropic"];
    /// Blending that subtracts, reads a constant colour, or has factors of its own for alpha.
    BlendEquation: KEPT, (1, 4), (2, 0), [];
    /// Blending that takes the lesser or the greater.
    BlendMinMax: KEPT, (1, 4), (3, 0), ["GL_EXT_blend_minmax"];
    /// Logical operations on the colour buffer.
    LogicOp: KEPT, (1, 1), NEVER, [];
    /// Stencil operations that wrap around.
    StencilWrap: KEPT, (1, 4), (2, 0), ["GL_EXT_stencil_wrap"];
    /// Smooth lines and polygons.
    Smoothing: KEPT, (1, 1), NEVER, [];
    /// Secondary colours.
    SecondaryColor: FIXED, (1, 4), NEVER, [];
    /// Fog coordinates.
    FogCoord: FIXED, (1, 4), NEVER, [];
    /// Fog by the distance from the eye.
    RadialFog: FIXED, NEVER, NEVER, ["GL_NV_fog_distance"];
    /// Counting the samples that are drawn.
    OcclusionQuery: KEPT, (1, 5), NEVER, [];
}

impl fmt::Display for Feature {
    /// What a driver must offer to have the feature, such as "GL 1.3 or GL_ARB_multitexture".
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Origin { desktop: (major, minor), extensions, .. } = self.origin();
        let for_desktop = extensions.iter().find(|name| {
            !name.starts_with("GL_OES")
                || !matches!(self, Feature::Texture3d | Feature::DepthTexture)
        });
        match (major != NEVER.0, for_desktop) {
            (_, None) if (major, minor) == (1, 1) => f.write_str("desktop GL"),
            (true, Some(extension)) => write!(f, "GL {major}.{minor} or {extension}"),
            (false, Some(extension)) => f.write_str(extension),
            (_, None) => write!(f, "GL {major}.{minor}"),
        }
    }
}

/// What a driver or a [`Card`](super::Card) offers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Caps {
    api: Api,
    version: Version,
    features: u64,
    units: usize,
    max_texture_size: u32,
    glsl: Option<Glsl>,
    weak_add_signed: bool,
}

impl Caps {
    /// The capabilities of a driver with this version and these extensions, `units` fixed-function
    /// texture units, and textures of up to `max_texture_size` a side.
    pub fn new<'a>(
        api: Api,
        version: (u32, u32),
        extensions: impl IntoIterator<Item = &'a str>,
        units: usize,
        max_texture_size: u32,
    ) -> Self {
        let extensions: Vec<&str> = extensions.into_iter().collect();
        let offered = |feature: &&Feature| {
            let origin = feature.origin();
            let since = if api == Api::Es { origin.es } else { origin.desktop };
            (api == Api::Compatibility || !origin.fixed)
                && (version >= since || origin.extensions.iter().any(|e| extensions.contains(e)))
        };
        let features = Feature::ALL.iter().filter(offered).fold(0, |set, &f| set | 1 << f as u32);
        let caps = Self {
            api,
            version,
            features,
            units: 0,
            // GL promises 64. A power of two, so that any texture can be resampled to it.
            max_texture_size: 1 << max_texture_size.max(64).ilog2(),
            glsl: Glsl::best(api, version),
            weak_add_signed: false,
        };
        let most = if caps.has(Feature::Multitexture) { MAX_UNITS } else { 1 };
        Self { units: if api == Api::Compatibility { units.clamp(1, most) } else { 0 }, ..caps }
    }

    /// The same capabilities with the faults of the hardware that `GL_RENDERER` names.
    pub(crate) fn with_faults_of(self, renderer: &str) -> Self {
        // NV_texture_env_combine4's notes: these run ADD_SIGNED with scale 4 as scale 2.
        let weak =
            ["RIVA TNT", "GeForce 256", "GeForce/"].iter().any(|name| renderer.contains(name));
        Self { weak_add_signed: weak, ..self }
    }

    /// The same capabilities with only what shaders can use.
    pub(super) fn without_fixed_function(self) -> Self {
        let kept = self.features().filter(|feature| !feature.origin().fixed);
        kept.fold(Self { features: 0, units: 0, ..self }, Self::with)
    }

    pub(super) fn with(self, feature: Feature) -> Self {
        Self { features: self.features | 1 << feature as u32, ..self }
    }

    pub(super) fn without(self, feature: Feature) -> Self {
        Self { features: self.features & !(1 << feature as u32), ..self }
    }

    /// What both offer. The kind of context and the GLSL dialect are `self`'s.
    #[must_use]
    pub fn within(self, limit: &Caps) -> Self {
        Self {
            api: self.api,
            version: self.version.min(limit.version),
            features: self.features & limit.features,
            units: self.units.min(limit.units),
            max_texture_size: self.max_texture_size.min(limit.max_texture_size),
            glsl: limit.glsl.and(self.glsl),
            weak_add_signed: self.weak_add_signed || limit.weak_add_signed,
        }
    }

    /// The same capabilities with shaders and canvases too, so that a card's passes can be compared
    /// with GLSL on the same textures.
    #[must_use]
    pub fn with_glsl(self) -> Self {
        // Shaders choose among several textures, however few units the combiners have.
        let added = [Feature::Multitexture, Feature::Derivatives, Feature::Framebuffers];
        added.into_iter().fold(Self { glsl: self.glsl.or(Some(Glsl::V120)), ..self }, Self::with)
    }

    /// The kind of context.
    pub fn api(&self) -> Api {
        self.api
    }

    /// The major and minor version.
    pub fn version(&self) -> (u32, u32) {
        self.version
    }

    /// Whether `feature` is there.
    pub fn has(&self, feature: Feature) -> bool {
        self.features & 1 << feature as u32 != 0
    }

    /// Whether `feature` is there, or generated GLSL stands in for it.
    pub(crate) fn can(&self, feature: Feature) -> bool {
        self.has(feature)
            || self.glsl.is_some() && (feature.origin().fixed || feature == Feature::ClampToBorder)
    }

    /// Every feature that is there.
    pub fn features(&self) -> impl Iterator<Item = Feature> {
        Feature::ALL.iter().copied().filter(|&feature| self.has(feature))
    }

    /// How many fixed-function texture units there are, up to 8: none in core and ES.
    pub fn units(&self) -> usize {
        self.units
    }

    /// The longest side of a texture.
    pub fn max_texture_size(&self) -> u32 {
        self.max_texture_size
    }

    /// The GLSL dialect that is generated for this driver, if it has shaders.
    pub fn glsl(&self) -> Option<Glsl> {
        self.glsl
    }

    /// Whether `ADD_SIGNED` with scale 4 comes out as with scale 2.
    pub(crate) fn weak_add_signed(&self) -> bool {
        self.weak_add_signed
    }

    /// Whether this is desktop GL from the version `desktop`, or ES from the version `es`.
    pub(crate) fn since(&self, desktop: Version, es: Option<Version>) -> bool {
        self.version >= if self.api == Api::Es { es.unwrap_or(NEVER) } else { desktop }
    }
}

/// Whether a `GL_VERSION` string is of ES, and its major and minor number.
pub(super) fn parse_version(text: &str) -> Option<(bool, Version)> {
    let mut numbers = text.trim_start_matches(|c: char| !c.is_ascii_digit()).split(['.', ' ', '-']);
    let version: Version = (numbers.next()?.parse().ok()?, numbers.next()?.parse().ok()?);
    if text.starts_with("WebGL") {
        // WebGL 1 is ES 2.0, and WebGL 2 is ES 3.0.
        return Some((true, (version.0.saturating_add(1), 0)));
    }
    Some((text.starts_with("OpenGL ES"), version))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn version_strings_of_real_drivers_parse() {
        assert_eq!(parse_version("1.1.0"), Some((false, (1, 1))));
        assert_eq!(parse_version("4.5 (Core Profile) Mesa 22.3.6"), Some((false, (4, 5))));
        assert_eq!(parse_version("2.1 ATI-4.14.1"), Some((false, (2, 1))));
        assert_eq!(parse_version("OpenGL ES 3.2 Mesa 22.3.6"), Some((true, (3, 2))));
        assert_eq!(parse_version("OpenGL ES-CM 1.1"), Some((true, (1, 1))));
        assert_eq!(parse_version("WebGL 1.0 (OpenGL ES 2.0 Chromium)"), Some((true, (2, 0))));
        assert_eq!(parse_version("WebGL 2.0"), Some((true, (3, 0))));
        assert_eq!(parse_version("OpenGL"), None);
    }

    #[test]
    fn gl_2_needs_the_extension_for_textures_of_any_size() {
        let has = |version, extensions: &[&str]| {
            Caps::new(Api::Compatibility, version, extensions.iter().copied(), 4, 2048)
                .has(Feature::AnyTextureSize)
        };
        assert!(!has((2, 1), &[]));
        assert!(has((2, 1), &["GL_ARB_texture_non_power_of_two"]) && has((3, 0), &[]));
    }

    #[test]
    fn core_context_has_no_combiners_whatever_it_lists() {
        let caps = Caps::new(Api::Core, (4, 5), ["GL_ARB_texture_env_combine"], 8, 16384);
        assert_eq!(caps.units(), 0);
        assert!(!caps.has(Feature::Combine));
        assert!(caps.has(Feature::CubeMap));
    }

    #[test]
    fn reported_units_do_not_count_without_multitexture() {
        assert_eq!(Caps::new(Api::Compatibility, (1, 1), [], 8, 1024).units(), 1);
    }
}
