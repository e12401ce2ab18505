//! The limits of a driver that no version or extension implies, and no card restricts.

use glow::HasContext;

use crate::backend::{Api, Caps, Feature};

#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "ink"), expect(dead_code))]
pub(crate) struct Limits {
    /// The longest side of a cube map, which is a power of two.
    pub(crate) cube_side: u32,
    /// The same of a 3D texture.
    pub(crate) volume_side: u32,
    /// How many `vec4` uniforms a fragment shader may have.
    pub(crate) fragment_vectors: usize,
    /// Whether fragment shaders have `highp`, which ES 2.0 leaves optional.
    pub(crate) high_precision: bool,
}

impl Limits {
    pub(super) fn read(glow: &glow::Context, caps: &Caps) -> Self {
        // SAFETY: each of these queries returns one value.
        let value = |name: u32| unsafe { glow.get_parameter_i32(name) }.max(0) as u32;
        let cube_side =
            if caps.has(Feature::CubeMap) { value(glow::MAX_CUBE_MAP_TEXTURE_SIZE) } else { 0 };
        let volume_side =
            if caps.has(Feature::Texture3d) { value(glow::MAX_3D_TEXTURE_SIZE) } else { 0 };
        let fragment_vectors = match (caps.glsl(), caps.api()) {
            (None, _) => 0,
            (_, Api::Es) => value(glow::MAX_FRAGMENT_UNIFORM_VECTORS),
            _ => value(glow::MAX_FRAGMENT_UNIFORM_COMPONENTS) / 4,
        };
        // SAFETY: values alone.
        let high =
            || unsafe { glow.get_shader_precision_format(glow::FRAGMENT_SHADER, glow::HIGH_FLOAT) };
        Self {
            // GL promises 16.
            cube_side: caps.max_texture_size().min(1 << cube_side.max(16).ilog2()),
            volume_side: caps.max_texture_size().min(1 << volume_side.max(16).ilog2()),
            fragment_vectors: fragment_vectors as usize,
            high_precision: caps.since((1, 1), Some((3, 0)))
                || high().is_some_and(|format| format.precision > 0),
        }
    }
}

/// How large what is rasterised may be.
#[derive(Clone, Copy)]
pub(crate) struct RasterLimits {
    pub(crate) viewport: (u32, u32),
    pub(crate) point_size: f32,
    pub(crate) line_width: f32,
    pub(crate) subpixel_bits: u32,
}

impl Default for RasterLimits {
    /// What is taken for a device that is not known.
    fn default() -> Self {
        Self { viewport: (16384, 16384), point_size: 64.0, line_width: 8.0, subpixel_bits: 4 }
    }
}

impl RasterLimits {
    pub(in crate::backend) fn read(gl: &super::Gl) -> Self {
        // Core profiles have only the first name, and ES only the second.
        let is_es = gl.caps.api() == Api::Es;
        let points = if is_es { glow::ALIASED_POINT_SIZE_RANGE } else { glow::POINT_SIZE_RANGE };
        let is_new = gl.caps.since((1, 2), Some((2, 0)));
        let lines = if is_new { glow::ALIASED_LINE_WIDTH_RANGE } else { glow::LINE_WIDTH_RANGE };
        Self {
            viewport: gl
                .integers::<2>(glow::MAX_VIEWPORT_DIMS)
                .map(|side| side.max(1) as u32)
                .into(),
            point_size: gl.floats::<2>(points)[1],
            line_width: gl.floats::<2>(lines)[1],
            subpixel_bits: gl.value(glow::SUBPIXEL_BITS),
        }
    }
}
