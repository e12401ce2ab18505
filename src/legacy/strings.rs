//! `glGetString`: section 6.1.11.
//!
//! Programs trust these. With shaders the front has all of GL 1.5. Without them it claims no more
//! than the card does, so that a program takes the paths that it would take there.

use std::ffi::{CStr, CString};

use super::error::bad_enum;
use super::{Legacy, gl};
use crate::backend::Feature::{self, *};
use crate::backend::{Caps, Driver};

/// Extensions, each with what a device needs for them. Shaders stand in for any fixed function.
const EXTENSIONS: &[(Option<Feature>, &str)] = &[
    (None, "EXT_abgr EXT_bgra EXT_compiled_vertex_array EXT_copy_texture EXT_draw_range_elements"),
    (None, "EXT_multi_draw_arrays EXT_packed_pixels EXT_subtexture EXT_texture EXT_texture_object"),
    (None, "EXT_vertex_array ARB_transpose_matrix ARB_window_pos SGIS_generate_mipmap"),
    (None, "NV_packed_depth_stencil"),
    (Some(Multitexture), "ARB_multitexture"),
    (Some(EnvAdd), "ARB_texture_env_add EXT_texture_env_add"),
    (Some(CombineExt), "EXT_texture_env_combine"),
    (Some(Combine), "ARB_texture_env_combine ARB_multisample ARB_texture_compression"),
    (Some(Crossbar), "ARB_texture_env_crossbar"),
    (Some(Dot3), "ARB_texture_env_dot3 EXT_texture_env_dot3"),
    (Some(Combine3), "ATI_texture_env_combine3"),
    (Some(Combine4), "NV_texture_env_combine4"),
    (Some(TexGenVectors), "NV_texgen_reflection"),
    (Some(SeparateSpecular), "EXT_separate_specular_color"),
    (Some(RescaleNormal), "EXT_rescale_normal"),
    (Some(CubeMap), "ARB_texture_cube_map EXT_texture_cube_map"),
    (Some(ClampToEdge), "EXT_texture_edge_clamp SGIS_texture_edge_clamp"),
    (Some(ClampToBorder), "ARB_texture_border_clamp SGIS_texture_border_clamp"),
    (Some(MirroredRepeat), "ARB_texture_mirrored_repeat IBM_texture_mirrored_repeat"),
    (Some(Texture3d), "EXT_texture3D"),
    (Some(TextureLod), "SGIS_texture_lod"),
    (Some(LodBias), "EXT_texture_lod_bias"),
    (Some(DepthTexture), "ARB_depth_texture ARB_shadow EXT_shadow_funcs EXT_packed_depth_stencil"),
    (Some(Anisotropy), "EXT_texture_filter_anisotropic"),
    (Some(AnyTextureSize), "ARB_texture_non_power_of_two"),
    (Some(BlendSquare), "NV_blend_square"),
    (Some(BlendEquation), "EXT_blend_color EXT_blend_func_separate EXT_blend_subtract"),
    (Some(BlendMinMax), "EXT_blend_minmax"),
    (Some(StencilWrap), "EXT_stencil_wrap"),
    (
        Some(SecondaryColor),
        "EXT_secondary_color ARB_point_parameters EXT_point_parameters ARB_point_sprite",
    ),
    (Some(FogCoord), "EXT_fog_coord"),
    (Some(RadialFog), "NV_fog_distance"),
    (Some(Buffers), "ARB_vertex_buffer_object ARB_map_buffer_range"),
    (Some(Buffers), "ARB_pixel_buffer_object EXT_pixel_buffer_object"),
    (Some(OcclusionQuery), "ARB_occlusion_query"),
];

/// The renderer, the version and the extensions.
pub(super) struct Strings([CString; 3]);

impl Strings {
    pub(super) fn new(device: Option<(&Driver, &Caps)>) -> Self {
        let caps = device.map(|it| it.1);
        let renderer =
            device.map_or("inkstage".into(), |it| format!("inkstage on {}", it.0.renderer));
        let (major, minor) =
            caps.filter(|it| it.glsl().is_none()).map_or((1, 5), |it| it.version().min((1, 5)));
        let offered = EXTENSIONS
            .iter()
            .filter(|(needs, _)| needs.zip(caps).is_none_or(|(it, caps)| caps.can(it)));
        let extensions = offered.flat_map(|row| row.1.split(' ')).map(|name| format!("GL_{name} "));
        let texts = [
            renderer,
            format!("{major}.{minor} inkstage {}", env!("CARGO_PKG_VERSION")),
            extensions.collect(),
        ];
        Self(texts.map(|text| CString::new(text).unwrap_or_default()))
    }
}

/// Strings.
impl Legacy {
    /// `glGetString`. The text stays where it is until [`Legacy::adapt_to`] is given a device of other capabilities.
    pub fn get_string(&mut self, name: u32) -> Option<&CStr> {
        let index = self.outside("get_string", |_| match name {
            gl::VENDOR..=gl::EXTENSIONS => Ok((name - gl::VENDOR) as usize),
            _ => Err(bad_enum("there is no such string")),
        })?;
        Some(index.checked_sub(1).map_or(c"inkstage", |index| &self.strings.0[index]))
    }
}
