//! How a texture is read: by the driver's sampler as far as that goes, and by GLSL for the rest.

use std::ops::RangeInclusive;

use glow::HasContext;

use super::{Storage, Texture};
use crate::backend::gl::{Named, fixed};
use crate::backend::glsl::Extras;
use crate::backend::{Api, Caps, Error, Feature};
use crate::pipeline::{Compare, Filter, Format, Image, Sampling, Target, Wrap};

/// What GL starts with as the last level and the greatest level of detail: more than any texture has.
const UNLIMITED: usize = 1000;

/// Which of a texture's images are read, and how.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct View {
    /// Of a depth texture, the format that its depths are read as.
    pub(crate) format: Format,
    pub(crate) is_depth: bool,
    /// Of the first level.
    pub(crate) size: [u32; 3],
    /// The first and the last.
    pub(crate) levels: [usize; 2],
    pub(crate) sampling: Sampling,
}

enum Parameter {
    Name(u32, u32),
    Number(u32, f32),
}

impl View {
    /// That of a new texture.
    pub(super) const INITIAL: Self = Self {
        format: Format::Rgba,
        is_depth: false,
        size: [1; 3],
        levels: [0, UNLIMITED],
        sampling: Sampling { minify: Filter::Nearest, ..Sampling::TRILINEAR },
    };

    pub(super) fn of(image: &Image) -> Self {
        let (format, size, sampling) = (image.format(), image.level_size(0), image.sampling());
        Self { format, is_depth: image.is_compared(), size, sampling, ..Self::INITIAL }
    }

    pub(crate) fn storage(&self) -> Storage {
        if self.is_depth { Storage::Depth } else { Storage::Color(self.format) }
    }

    /// The levels, of a view that names its last.
    pub(crate) fn levels_read(&self) -> RangeInclusive<usize> {
        self.levels[0]..=self.levels[1]
    }

    /// Whether mip levels are read, but not all the way down to one texel.
    pub(super) fn stops_short(&self) -> bool {
        let smaller = self.size.into_iter().fold(1, u32::max).ilog2() as usize;
        self.sampling.mipmap.is_some() && self.levels[1] < self.levels[0] + smaller
    }

    /// The least and the most level of detail, with the last level as a limit too.
    pub(in crate::backend) fn lod_range(&self) -> [f32; 2] {
        /// Enough to make a driver minify, and too little to show the next level.
        const MARGIN: f32 = 1.0 / 512.0;
        let last = (self.levels[1] - self.levels[0]) as f32 + MARGIN;
        let range = self.sampling.lod_range().unwrap_or([-(UNLIMITED as f32), last]);
        range.map(|lod| lod.min(last))
    }

    /// Names what `caps` can only come near.
    pub(crate) fn check(&self, target: Target, caps: &Caps) -> Result<(), Error> {
        let (sampling, extras) = (self.sampling, self.extras(target, caps));
        let wraps = &sampling.wraps()[..target.dimensions()];
        let needs = [
            (wraps.contains(&Wrap::Mirror), "a mirrored texture", Feature::MirroredRepeat),
            (
                wraps.contains(&Wrap::Border) && extras.bordered == 0,
                "clamping to a texture's border",
                Feature::ClampToBorder,
            ),
            (self.is_depth, "a depth texture", Feature::DepthTexture),
            (sampling.lod_bias() != 0.0, "a bias on the level of detail", Feature::LodBias),
            (
                self.limits_lod() && !extras.limits_lod,
                "a limit on the level of detail",
                Feature::TextureLod,
            ),
        ];
        if self.is_depth && sampling.compare != extras.compare {
            return Err(Error::Unsupported {
                what: "comparing with a cube map's depths",
                needs: "a shader",
            });
        }
        let is_filtered = [sampling.magnify, sampling.minify].contains(&Filter::Linear);
        if self.is_depth && is_filtered && extras.compare.is_none() && caps.api() == Api::Es {
            return Err(Error::Unsupported {
                what: "filtering a depth texture",
                needs: "desktop GL",
            });
        }
        let lack = needs.into_iter().find(|&(needed, _, feature)| needed && !caps.has(feature));
        lack.map_or(Ok(()), |(_, what, feature)| Err(Error::Missing { what, feature }))
    }

    fn limits_lod(&self) -> bool {
        self.sampling.lod_range().is_some() || self.stops_short()
    }

    /// The wrap modes, where several come to the same.
    fn wraps(&self, target: Target, caps: &Caps) -> [Wrap; 3] {
        let Sampling { magnify, minify, .. } = self.sampling;
        let nearest = [magnify, minify].map(|filter| filter == Filter::Nearest);
        // A shader cannot clamp the coordinates within a cube's face.
        let misses_border = nearest == [true; 2] || target == Target::Cube && nearest != [false; 2];
        std::array::from_fn(|axis| match self.sampling.wraps()[axis] {
            // The row of a 1D texture has no border above it, and ES 2.0 repeats only powers of two.
            _ if axis == 1 && target == Target::D1 && caps.api() == Api::Es => Wrap::Clamp,
            _ if axis >= target.dimensions() => Wrap::Repeat,
            Wrap::HalfBorder if misses_border && caps.api() != Api::Compatibility => Wrap::Clamp,
            wrap => wrap,
        })
    }

    fn extras(&self, target: Target, caps: &Caps) -> Extras {
        let (is_es, is_flat) = (caps.api() == Api::Es, target != Target::Cube);
        let axes = |wanted: Wrap| -> u8 {
            let wraps = self.wraps(target, caps).into_iter().enumerate();
            wraps.map(|(axis, wrap)| u8::from(wrap == wanted && is_flat) << axis).sum()
        };
        let clamped = if caps.api() == Api::Compatibility { 0 } else { axes(Wrap::HalfBorder) };
        let lacks_border = is_es && !caps.has(Feature::ClampToBorder);
        let can_limit = is_es && !caps.has(Feature::TextureLod) && caps.has(Feature::Derivatives);
        let compare = self.sampling.compare.filter(|_| self.is_depth && is_flat);
        let keeps_gradients = clamped != 0 && self.sampling.mipmap.is_some();
        Extras {
            clamped,
            bordered: if lacks_border { clamped | axes(Wrap::Border) } else { 0 },
            keeps_gradients,
            // Not every driver adds a texture's own bias to given gradients.
            biased: (is_es || keeps_gradients) && self.sampling.lod_bias() != 0.0,
            limits_lod: can_limit && is_flat && self.limits_lod(),
            compare,
            has_shadow_sampler: compare.is_some() && has_shadow_samplers(caps),
            alpha_in_red: self.is_depth
                && self.format == Format::Alpha
                && caps.api() != Api::Compatibility,
        }
    }

    /// The driver's parameters. One that the driver lacks has its initial value, and so is never set.
    fn parameters(&self, target: Target, caps: &Caps) -> [Parameter; 14] {
        use Parameter::{Name, Number};
        let (api, mut sampling) = (caps.api(), self.sampling);
        let extras = self.extras(target, caps);
        let compare = extras.compare.filter(|_| extras.has_shadow_sampler);
        if api == Api::Es && self.is_depth && compare.is_none() {
            // ES does not filter depths.
            (sampling.magnify, sampling.minify) = (Filter::Nearest, Filter::Nearest);
            sampling.mipmap = sampling.mipmap.and(Some(Filter::Nearest));
        }
        let [s, t, r] = self.wraps(target, caps).map(|wrap| wrap_name(wrap, caps));
        let has_lod = caps.has(Feature::TextureLod);
        let levels = if has_lod { self.levels } else { Self::INITIAL.levels };
        let unlimited = [-(UNLIMITED as f32), UNLIMITED as f32];
        let lod = sampling.lod_range().filter(|_| has_lod).unwrap_or(unlimited);
        let has_bias = caps.has(Feature::LodBias) && !extras.biased;
        let anisotropy = if caps.has(Feature::Anisotropy) { sampling.anisotropy.max(1) } else { 1 };
        let depth_mode = match self.format {
            _ if !self.is_depth || api != Api::Compatibility => glow::LUMINANCE,
            Format::Alpha => glow::ALPHA,
            Format::Intensity => fixed::INTENSITY,
            _ => glow::LUMINANCE,
        };
        let compare_mode = compare.map_or(glow::NONE, |_| glow::COMPARE_REF_TO_TEXTURE);
        [
            Name(glow::TEXTURE_MAG_FILTER, filter(sampling.magnify, None)),
            Name(glow::TEXTURE_MIN_FILTER, filter(sampling.minify, sampling.mipmap)),
            Name(glow::TEXTURE_WRAP_S, s),
            Name(glow::TEXTURE_WRAP_T, t),
            Name(glow::TEXTURE_WRAP_R, r),
            Name(glow::TEXTURE_COMPARE_MODE, compare_mode),
            Name(glow::TEXTURE_COMPARE_FUNC, compare.unwrap_or(Compare::LessEqual).gl()),
            Name(fixed::DEPTH_TEXTURE_MODE, depth_mode),
            Number(glow::TEXTURE_BASE_LEVEL, levels[0] as f32),
            Number(glow::TEXTURE_MAX_LEVEL, levels[1] as f32),
            Number(glow::TEXTURE_MIN_LOD, lod[0]),
            Number(glow::TEXTURE_MAX_LOD, lod[1]),
            Number(glow::TEXTURE_LOD_BIAS, if has_bias { sampling.lod_bias() } else { 0.0 }),
            Number(glow::TEXTURE_MAX_ANISOTROPY, anisotropy.into()),
        ]
    }
}

impl Texture {
    /// Changes those parameters of the bound texture in which `view` differs from its last.
    pub(super) fn set_view(&self, view: View) {
        let (gl, target, old) = (&self.object.gl, self.bound_as().gl(), self.view.replace(view));
        self.extras.set(view.extras(self.target, &gl.caps));
        // A new texture repeats along every axis, as a 2D one with the initial view does.
        let old_target = if old == View::INITIAL { Target::D2 } else { self.target };
        let before = old.parameters(old_target, &gl.caps);
        let has_border = gl.caps.api() != Api::Es || gl.caps.has(Feature::ClampToBorder);
        // SAFETY: the colour has four values.
        unsafe {
            for pair in before.into_iter().zip(view.parameters(self.target, &gl.caps)) {
                match pair {
                    (Parameter::Name(_, old), Parameter::Name(name, new)) if old != new => {
                        gl.glow.tex_parameter_i32(target, name, new as i32);
                    }
                    (Parameter::Number(_, old), Parameter::Number(name, new)) if old != new => {
                        gl.glow.tex_parameter_f32(target, name, new);
                    }
                    _ => {}
                }
            }
            if has_border && old.sampling.border != view.sampling.border {
                let border = view.sampling.border.map(|value| f32::from(value) / 255.0);
                gl.glow.tex_parameter_f32_slice(target, glow::TEXTURE_BORDER_COLOR, &border);
            }
        }
    }
}

fn has_shadow_samplers(caps: &Caps) -> bool {
    caps.has(Feature::DepthTexture) && (caps.api() != Api::Es || caps.version() >= (3, 0))
}

/// The driver's nearest mode.
fn wrap_name(wrap: Wrap, caps: &Caps) -> u32 {
    match wrap {
        Wrap::Mirror if caps.has(Feature::MirroredRepeat) => glow::MIRRORED_REPEAT,
        Wrap::Repeat | Wrap::Mirror => glow::REPEAT,
        Wrap::Clamp if caps.has(Feature::ClampToEdge) => glow::CLAMP_TO_EDGE,
        Wrap::HalfBorder if caps.api() == Api::Compatibility => fixed::CLAMP,
        Wrap::Border | Wrap::HalfBorder if caps.has(Feature::ClampToBorder) => {
            glow::CLAMP_TO_BORDER
        }
        _ if caps.api() == Api::Es => glow::CLAMP_TO_EDGE,
        _ => fixed::CLAMP,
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
