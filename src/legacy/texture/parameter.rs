//! `glTexParameter`: section 3.8.4.

use glam::Vec4;

use super::object::Outline;
use super::target_named;
use crate::backend::gl::Named;
use crate::backend::texture::{Storage, View};
use crate::legacy::answer::{Answer, color, one};
use crate::legacy::error::{Checked, UNKNOWN_NAME, bad_value, named, require};
use crate::legacy::{Legacy, Param, gl};
use crate::pipeline::{Compare, Filter, Format, Sampling, Wrap};

pub(super) const MAX_LOD_BIAS: f32 = 16.0;
pub(super) const MAX_ANISOTROPY: f32 = 16.0;

/// Each minification filter, with what it does between texels and between levels.
const FILTERS: [(u32, Filter, Option<Filter>); 6] = [
    (gl::NEAREST, Filter::Nearest, None),
    (gl::LINEAR, Filter::Linear, None),
    (gl::NEAREST_MIPMAP_NEAREST, Filter::Nearest, Some(Filter::Nearest)),
    (gl::LINEAR_MIPMAP_NEAREST, Filter::Linear, Some(Filter::Nearest)),
    (gl::NEAREST_MIPMAP_LINEAR, Filter::Nearest, Some(Filter::Linear)),
    (gl::LINEAR_MIPMAP_LINEAR, Filter::Linear, Some(Filter::Linear)),
];

const WRAPS: [(u32, Wrap); 5] = [
    (gl::REPEAT, Wrap::Repeat),
    (gl::CLAMP, Wrap::HalfBorder),
    (gl::CLAMP_TO_EDGE, Wrap::Clamp),
    (gl::CLAMP_TO_BORDER, Wrap::Border),
    (gl::MIRRORED_REPEAT, Wrap::Mirror),
];

const DEPTH_MODES: [(u32, Format); 3] = [
    (gl::LUMINANCE, Format::Luminance),
    (gl::INTENSITY, Format::Intensity),
    (gl::ALPHA, Format::Alpha),
];

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Parameters {
    minify: u32,
    magnify: u32,
    /// Along s, t and r.
    wrap: [u32; 3],
    border: Vec4,
    pub(super) priority: f32,
    /// The least and the most.
    lod: [f32; 2],
    lod_bias: f32,
    anisotropy: f32,
    pub(super) base_level: u32,
    pub(super) max_level: u32,
    depth_mode: u32,
    compare_mode: u32,
    compare: Compare,
    pub(super) generate_mipmap: bool,
}

impl Default for Parameters {
    fn default() -> Self {
        Self {
            minify: gl::NEAREST_MIPMAP_LINEAR,
            magnify: gl::LINEAR,
            wrap: [gl::REPEAT; 3],
            border: Vec4::ZERO,
            priority: 1.0,
            lod: [-1000.0, 1000.0],
            lod_bias: 0.0,
            anisotropy: 1.0,
            base_level: 0,
            max_level: 1000,
            depth_mode: gl::LUMINANCE,
            compare_mode: gl::NONE,
            compare: Compare::LessEqual,
            generate_mipmap: false,
        }
    }
}

impl Parameters {
    pub(super) fn get(&self, name: u32) -> Checked<Answer> {
        Ok(match name {
            gl::TEXTURE_MIN_FILTER => one(self.minify),
            gl::TEXTURE_MAG_FILTER => one(self.magnify),
            gl::TEXTURE_WRAP_S => one(self.wrap[0]),
            gl::TEXTURE_WRAP_T => one(self.wrap[1]),
            gl::TEXTURE_WRAP_R => one(self.wrap[2]),
            gl::TEXTURE_BORDER_COLOR => color(self.border),
            gl::TEXTURE_PRIORITY => one(self.priority).normalized(),
            gl::TEXTURE_RESIDENT => one(true),
            gl::TEXTURE_MIN_LOD => one(self.lod[0]),
            gl::TEXTURE_MAX_LOD => one(self.lod[1]),
            gl::TEXTURE_LOD_BIAS => one(self.lod_bias),
            gl::TEXTURE_MAX_ANISOTROPY => one(self.anisotropy),
            gl::TEXTURE_BASE_LEVEL => one(self.base_level),
            gl::TEXTURE_MAX_LEVEL => one(self.max_level),
            gl::DEPTH_TEXTURE_MODE => one(self.depth_mode),
            gl::TEXTURE_COMPARE_MODE => one(self.compare_mode),
            gl::TEXTURE_COMPARE_FUNC => one(self.compare.gl()),
            gl::GENERATE_MIPMAP => one(self.generate_mipmap),
            _ => return Err(UNKNOWN_NAME),
        })
    }

    fn with(mut self, name: u32, value: Param) -> Checked<Self> {
        let filters = FILTERS.map(|filter| filter.0);
        let wrap = || value.one_of(&WRAPS.map(|wrap| wrap.0), "there is no such wrap mode");
        let level = || {
            let level = value.float()?.round();
            require(level >= 0.0, bad_value("a level is 0 or more")).map(|()| level as i32 as u32)
        };
        match name {
            gl::TEXTURE_MIN_FILTER => {
                self.minify = value.one_of(&filters, "there is no such filter")?
            }
            gl::TEXTURE_MAG_FILTER => {
                self.magnify = value.one_of(&filters[..2], "it is NEAREST or LINEAR")?;
            }
            gl::TEXTURE_WRAP_S => self.wrap[0] = wrap()?,
            gl::TEXTURE_WRAP_T => self.wrap[1] = wrap()?,
            gl::TEXTURE_WRAP_R => self.wrap[2] = wrap()?,
            gl::TEXTURE_BORDER_COLOR => self.border = value.vector()?.saturate(),
            gl::TEXTURE_PRIORITY => self.priority = value.float()?.clamp(0.0, 1.0),
            gl::TEXTURE_MIN_LOD => self.lod[0] = value.float()?,
            gl::TEXTURE_MAX_LOD => self.lod[1] = value.float()?,
            gl::TEXTURE_LOD_BIAS => self.lod_bias = value.float()?,
            gl::TEXTURE_MAX_ANISOTROPY => {
                require(value.float()? >= 1.0, bad_value("anisotropy is 1 or more"))?;
                self.anisotropy = value.float()?.min(MAX_ANISOTROPY);
            }
            gl::TEXTURE_BASE_LEVEL => self.base_level = level()?,
            gl::TEXTURE_MAX_LEVEL => self.max_level = level()?,
            gl::DEPTH_TEXTURE_MODE => {
                let modes = DEPTH_MODES.map(|mode| mode.0);
                self.depth_mode = value.one_of(&modes, "it is LUMINANCE, INTENSITY or ALPHA")?;
            }
            gl::TEXTURE_COMPARE_MODE => {
                let modes = [gl::NONE, gl::COMPARE_R_TO_TEXTURE];
                self.compare_mode = value.one_of(&modes, "it is NONE or COMPARE_R_TO_TEXTURE")?;
            }
            gl::TEXTURE_COMPARE_FUNC => {
                self.compare = named(value.name()?, Compare::ALL, "there is no such comparison")?;
            }
            gl::GENERATE_MIPMAP => self.generate_mipmap = value.float()? != 0.0,
            _ => return Err(UNKNOWN_NAME),
        }
        Ok(self)
    }

    pub(super) fn is_mipmapped(&self) -> bool {
        !matches!(self.minify, gl::NEAREST | gl::LINEAR)
    }

    /// How the first and last of `levels` and those between are read, if the first is like `top`.
    pub(super) fn view(&self, top: Outline, levels: [usize; 2]) -> View {
        let filter = |name| FILTERS.into_iter().find(|it| it.0 == name).unwrap_or(FILTERS[0]);
        let ((_, magnify, _), (_, minify, mipmap)) = (filter(self.magnify), filter(self.minify));
        let [s, t, r] = self.wrap.map(|name| match meaning(WRAPS, name) {
            // A border's own texels are not kept, and the edge is nearer to them than its colour is.
            Wrap::HalfBorder | Wrap::Border if top.border != [0; 3] => Wrap::Clamp,
            wrap => wrap,
        });
        let (format, is_depth) = match top.internal.storage {
            Storage::Color(format) => (format, false),
            Storage::Depth => (meaning(DEPTH_MODES, self.depth_mode), true),
        };
        let sampling = Sampling {
            magnify,
            minify,
            mipmap: mipmap.filter(|_| levels[1] > levels[0]),
            wrap: [s, t],
            wrap_r: Some(r),
            border: (self.border * 255.0).round().to_array().map(|value| value as u8),
            compare: (is_depth && self.compare_mode != gl::NONE).then_some(self.compare),
            anisotropy: self.anisotropy as u8,
            ..Sampling::default()
        };
        let sampling = (sampling.with_lod_range(self.lod[0], self.lod[1]))
            .with_lod_bias(self.lod_bias.clamp(-MAX_LOD_BIAS, MAX_LOD_BIAS));
        View { format, is_depth, size: top.size, levels, sampling }
    }
}

/// What a name that has been checked stands for.
fn meaning<T: Copy, const N: usize>(table: [(u32, T); N], name: u32) -> T {
    table.into_iter().find(|row| row.0 == name).unwrap_or(table[0]).1
}

/// Texture parameters.
impl Legacy {
    /// `glTexParameter`: all those of GL 1.5, and `TEXTURE_MAX_ANISOTROPY`. Changing one uploads
    /// nothing, unless the device has to resample the texture.
    pub fn tex_parameter(&mut self, target: u32, name: u32, value: impl Into<Param>) {
        let value = value.into();
        self.set("tex_parameter", move |this| {
            let mut object = this.bound(target_named(target)?);
            object.parameters().with(name, value).map(|changed| object.set_parameters(changed))
        });
    }

    /// `glPrioritizeTextures`. A priority is kept for queries, and has no other effect.
    pub fn prioritize_textures(&mut self, names: &[u32], priorities: &[f32]) {
        let pairs = Vec::from_iter(names.iter().copied().zip(priorities.iter().copied()));
        self.listed("prioritize_textures", move |this| {
            for (name, priority) in &pairs {
                if let Some(object) = this.textures.named.borrow_mut().objects.get_mut(name) {
                    object.set_priority(priority.clamp(0.0, 1.0));
                }
            }
            Ok(())
        });
    }
}
