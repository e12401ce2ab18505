//! `glTexParameter`: section 3.8.4.

use super::target_named;
use crate::legacy::error::{Checked, UNKNOWN_NAME, bad_value, require};
use crate::legacy::{Legacy, Param, gl};
use crate::pipeline::{Filter, Sampling, Wrap};

/// Each minification filter, with what it does between texels and between levels.
const FILTERS: [(u32, Filter, Option<Filter>); 6] = [
    (gl::NEAREST, Filter::Nearest, None),
    (gl::LINEAR, Filter::Linear, None),
    (gl::NEAREST_MIPMAP_NEAREST, Filter::Nearest, Some(Filter::Nearest)),
    (gl::LINEAR_MIPMAP_NEAREST, Filter::Linear, Some(Filter::Nearest)),
    (gl::NEAREST_MIPMAP_LINEAR, Filter::Nearest, Some(Filter::Linear)),
    (gl::LINEAR_MIPMAP_LINEAR, Filter::Linear, Some(Filter::Linear)),
];

#[derive(Clone, Copy, PartialEq)]
pub(in crate::legacy) struct Parameters {
    minify: u32,
    magnify: u32,
    /// Along s, t and r.
    wrap: [u32; 3],
    pub(in crate::legacy) base_level: u32,
    pub(in crate::legacy) max_level: u32,
    pub(in crate::legacy) generate_mipmap: bool,
}

impl Default for Parameters {
    fn default() -> Self {
        Self {
            minify: gl::NEAREST_MIPMAP_LINEAR,
            magnify: gl::LINEAR,
            wrap: [gl::REPEAT; 3],
            base_level: 0,
            max_level: 1000,
            generate_mipmap: false,
        }
    }
}

impl Parameters {
    /// The parameters that are one enum or level.
    fn slot(&mut self, name: u32) -> Checked<&mut u32> {
        Ok(match name {
            gl::TEXTURE_MIN_FILTER => &mut self.minify,
            gl::TEXTURE_MAG_FILTER => &mut self.magnify,
            gl::TEXTURE_WRAP_S => &mut self.wrap[0],
            gl::TEXTURE_WRAP_T => &mut self.wrap[1],
            gl::TEXTURE_WRAP_R => &mut self.wrap[2],
            gl::TEXTURE_BASE_LEVEL => &mut self.base_level,
            gl::TEXTURE_MAX_LEVEL => &mut self.max_level,
            _ => return Err(UNKNOWN_NAME),
        })
    }

    pub(in crate::legacy) fn get(mut self, name: u32) -> Checked<u32> {
        if name == gl::GENERATE_MIPMAP {
            return Ok(self.generate_mipmap.into());
        }
        self.slot(name).copied()
    }

    fn set(&mut self, name: u32, value: Param) -> Checked {
        if name == gl::GENERATE_MIPMAP {
            return value.float().map(|value| self.generate_mipmap = value != 0.0);
        }
        let (slot, filters) = (self.slot(name)?, FILTERS.map(|filter| filter.0));
        *slot = match name {
            gl::TEXTURE_MIN_FILTER => value.one_of(&filters, "there is no such filter")?,
            gl::TEXTURE_MAG_FILTER => value.one_of(&filters[..2], "it is NEAREST or LINEAR")?,
            gl::TEXTURE_BASE_LEVEL | gl::TEXTURE_MAX_LEVEL => {
                require(value.float()? >= 0.0, bad_value("a level is 0 or more"))?;
                value.name()?
            }
            _ => value.one_of(
                &[gl::REPEAT, gl::CLAMP, gl::CLAMP_TO_EDGE, gl::MIRRORED_REPEAT],
                "the wrap mode is REPEAT, CLAMP, CLAMP_TO_EDGE or MIRRORED_REPEAT",
            )?,
        };
        Ok(())
    }

    pub(in crate::legacy) fn sampling(&self) -> Sampling {
        let filter = |name| FILTERS.into_iter().find(|it| it.0 == name).unwrap_or(FILTERS[0]);
        let mut sampling = Sampling::default();
        (_, sampling.magnify, _) = filter(self.magnify);
        (_, sampling.minify, sampling.mipmap) = filter(self.minify);
        sampling.wrap = [self.wrap[0], self.wrap[1]].map(|wrap| match wrap {
            gl::REPEAT => Wrap::Repeat,
            gl::MIRRORED_REPEAT => Wrap::Mirror,
            _ => Wrap::Clamp,
        });
        sampling
    }
}

/// Texture parameters.
impl Legacy {
    /// `glTexParameter`: the filters, the wrap modes, the base and maximum level, and
    /// `GENERATE_MIPMAP`. `CLAMP` acts as `CLAMP_TO_EDGE`.
    pub fn tex_parameter(&mut self, target: u32, name: u32, value: impl Into<Param>) {
        let value = value.into();
        self.set("tex_parameter", move |this| {
            this.bound(target_named(target)?).parameters.set(name, value)
        });
    }
}
