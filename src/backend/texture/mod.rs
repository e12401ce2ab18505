//! Textures on the driver.

mod resample;

use std::borrow::Cow;
use std::fmt;
use std::rc::Rc;

use glow::{HasContext, PixelUnpackData};

use super::gl::{Binding, Gl, Kind, Named, Object, fixed};
use super::host::{Transfer, with_tight_rows};
use super::{Api, Error, Feature};
use crate::pipeline::{Filter, Format, Image, Sampling, Target, Wrap};

/// A texture, made by [`Device::texture`](super::Device::texture). It is always complete, and frees
/// itself.
pub struct Texture {
    pub(super) object: Object,
    target: Target,
    format: Format,
}

impl Texture {
    pub(super) fn new(gl: &Rc<Gl>, image: &Image) -> Result<Self, Error> {
        let (target, format, sampling) = (image.target(), image.format(), image.sampling());
        if target == Target::Cube {
            gl.require("a cube map", Feature::CubeMap)?;
        }
        if sampling.wrap.contains(&Wrap::Mirror) {
            gl.require("a mirrored texture", Feature::MirroredRepeat)?;
        }
        let most =
            if target == Target::Cube { gl.limits().cube_side } else { gl.caps.max_texture_size() };
        let levels = resample::levels(image, gl.caps.has(Feature::AnyTextureSize), most);
        Self::create(gl, target, format, sampling, |texture| {
            for (index, level) in levels.iter().enumerate() {
                let faces = level.texels.chunks(level.texels.len() / target.faces());
                for (face, texels) in faces.enumerate() {
                    texture.upload(face, index, level.size, Some(texels));
                }
            }
            if sampling.wrap.contains(&Wrap::Clamp) && !gl.caps.has(Feature::ClampToEdge) {
                let border = edge_color(&levels[0], format);
                // SAFETY: the colour has four values.
                unsafe {
                    gl.glow.tex_parameter_f32_slice(
                        target.gl(),
                        glow::TEXTURE_BORDER_COLOR,
                        &border,
                    )
                }
            }
        })
    }

    /// A 2D texture with undefined texels and no mipmaps, to draw or copy into.
    pub(super) fn blank(
        gl: &Rc<Gl>,
        format: Format,
        size: (u32, u32),
        sampling: Sampling,
    ) -> Result<Self, Error> {
        Self::create(gl, Target::D2, format, sampling, |texture| texture.upload(0, 0, size, None))
    }

    pub(super) fn borrowed(
        gl: &Rc<Gl>,
        texture: glow::Texture,
        target: Target,
        format: Format,
    ) -> Self {
        Self { object: Object::adopt(gl, Kind::Borrowed, texture), target, format }
    }

    /// Makes the object and runs `fill` with it bound. The binding is then put back, so this is
    /// right both inside a frame and outside one.
    fn create(
        gl: &Rc<Gl>,
        target: Target,
        format: Format,
        sampling: Sampling,
        fill: impl FnOnce(&Self),
    ) -> Result<Self, Error> {
        // SAFETY: values alone.
        let name = unsafe { gl.glow.create_texture() }.map_err(Error::Driver)?;
        let texture = Self { object: Object::adopt(gl, Kind::Texture, name), target, format };
        let target = texture.bound_as();
        let before = gl.bound(match target {
            Target::D1 => glow::TEXTURE_BINDING_1D,
            Target::D2 => glow::TEXTURE_BINDING_2D,
            Target::Cube => glow::TEXTURE_BINDING_CUBE_MAP,
        });
        let wrap = sampling.wrap.map(|wrap| match wrap {
            Wrap::Repeat => glow::REPEAT,
            Wrap::Mirror => glow::MIRRORED_REPEAT,
            Wrap::Clamp if gl.caps.has(Feature::ClampToEdge) => glow::CLAMP_TO_EDGE,
            Wrap::Clamp => fixed::CLAMP,
        });
        let parameters = [
            (glow::TEXTURE_MAG_FILTER, filter(sampling.magnify, None)),
            (glow::TEXTURE_MIN_FILTER, filter(sampling.minify, sampling.mipmap)),
            (glow::TEXTURE_WRAP_S, wrap[0]),
            (glow::TEXTURE_WRAP_T, wrap[1]),
        ];
        // SAFETY: values alone.
        unsafe {
            gl.glow.bind_texture(target.gl(), Some(name));
            for (parameter, value) in parameters {
                gl.glow.tex_parameter_i32(target.gl(), parameter, value as i32);
            }
            with_tight_rows(gl, Transfer::Upload, || fill(&texture));
        }
        gl.bind(Binding::Texture(target.gl()), before);
        Ok(texture)
    }

    fn upload(&self, face: usize, level: usize, size: (u32, u32), texels: Option<&[u8]>) {
        let gl = &self.object.gl;
        let (internal, layout) = storage(self.format, gl.caps.api());
        let texels = texels.map(|texels| match (self.format, layout) {
            (Format::Alpha, glow::RGBA) => texels.iter().flat_map(|&a| [0, 0, 0, a]).collect(),
            (Format::LuminanceAlpha, glow::RGBA) => {
                texels.chunks_exact(2).flat_map(|t| [t[0], t[0], t[0], t[1]]).collect()
            }
            _ => Cow::Borrowed(texels),
        });
        let data = PixelUnpackData::Slice(texels.as_deref());
        let (level, internal, width, height) =
            (level as i32, internal as i32, size.0 as i32, size.1 as i32);
        let (bytes, flat) = (glow::UNSIGNED_BYTE, glow::TEXTURE_2D);
        let side = glow::TEXTURE_CUBE_MAP_POSITIVE_X + face as u32;
        // SAFETY: an `Image` has as many bytes as its size asks for, and the rows are tight.
        unsafe {
            match self.bound_as() {
                Target::D1 => gl.glow.tex_image_1d(
                    glow::TEXTURE_1D,
                    level,
                    internal,
                    width,
                    0,
                    layout,
                    bytes,
                    data,
                ),
                target => {
                    let target = if target == Target::Cube { side } else { flat };
                    gl.glow.tex_image_2d(
                        target, level, internal, width, height, 0, layout, bytes, data,
                    );
                }
            }
        }
    }

    /// Its shape.
    pub fn target(&self) -> Target {
        self.target
    }

    /// What its texels hold.
    pub fn format(&self) -> Format {
        self.format
    }

    /// The target that it is bound to: ES has no 1D textures, and holds them as one row of a 2D one.
    pub(super) fn bound_as(&self) -> Target {
        match (self.target, self.object.gl.caps.api()) {
            (Target::D1, Api::Es) => Target::D2,
            (target, _) => target,
        }
    }
}

impl fmt::Debug for Texture {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Texture({}, {:?}, {:?})", self.object.id(), self.target, self.format)
    }
}

fn filter(texels: Filter, levels: Option<Filter>) -> u32 {
    match (texels, levels) {
        (Filter::Nearest, None) => glow::NEAREST,
        (Filter::Linear, None) => glow::LINEAR,
        (Filter::Nearest, Some(Filter::Nearest)) => glow::NEAREST_MIPMAP_NEAREST,
        (Filter::Linear, Some(Filter::Nearest)) => glow::LINEAR_MIPMAP_NEAREST,
        (Filter::Nearest, Some(Filter::Linear)) => glow::NEAREST_MIPMAP_LINEAR,
        (Filter::Linear, Some(Filter::Linear)) => glow::LINEAR_MIPMAP_LINEAR,
    }
}

/// The internal format and the layout of the bytes. Where a base format is gone, any that has the
/// grey in red and the alpha in alpha will do, since generated GLSL reads just those.
fn storage(format: Format, api: Api) -> (u32, u32) {
    let layout = match (format, api) {
        (Format::Luminance | Format::Intensity, Api::Core) => glow::RED,
        (Format::Luminance | Format::Intensity, _) => glow::LUMINANCE,
        (Format::Rgb, _) => glow::RGB,
        (Format::Rgba, _) | (_, Api::Core) => glow::RGBA,
        (Format::Alpha, _) => glow::ALPHA,
        (Format::LuminanceAlpha, _) => glow::LUMINANCE_ALPHA,
    };
    // Sized formats keep old drivers from choosing 16-bit texels.
    let internal = match layout {
        _ if api == Api::Es => layout,
        glow::RED => glow::R8,
        glow::LUMINANCE if format == Format::Intensity => fixed::INTENSITY8,
        glow::LUMINANCE => fixed::LUMINANCE8,
        glow::ALPHA => fixed::ALPHA8,
        glow::LUMINANCE_ALPHA => fixed::LUMINANCE8_ALPHA8,
        glow::RGB => glow::RGB8,
        _ => glow::RGBA8,
    };
    (internal, layout)
}

/// The mean of the texels at the edges, which `CLAMP` then filters with in place of black.
fn edge_color(level: &resample::Level, format: Format) -> [f32; 4] {
    let (width, height) = (level.size.0 as usize, level.size.1 as usize);
    let on_edge = |x: usize, side: usize| side > 1 && (x == 0 || x == side - 1);
    let texels = level.texels.chunks_exact(format.components()).enumerate();
    let edge =
        texels.filter(|(i, _)| *i == 0 || on_edge(i % width, width) || on_edge(i / width, height));
    let (sum, count) = edge.fold((glam::Vec4::ZERO, 0.0), |(sum, count), (_, texel)| {
        let color = match *texel {
            [grey, alpha] => [grey, grey, grey, alpha],
            [red, green, blue] => [red, green, blue, 255],
            [red, green, blue, alpha] => [red, green, blue, alpha],
            _ => [texel[0]; 4],
        };
        (sum + glam::Vec4::from(color.map(f32::from)), count + 255.0)
    });
    (sum / count).to_array()
}
