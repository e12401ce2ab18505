//! The stages that read a material's lightmap.

use std::sync::Arc;

use image::RgbaImage;

use super::images::{CachedImage, flipped, sampling};
use super::{Anchor, StyleInput, StylePass, VertexColors};
use crate::pipeline::{Coords, Env, Format, Image, Sampling, Stage};
use crate::scene::luma;
use crate::screen::ToneCurve;
use crate::style::Error;

/// The coordinate set that lightmaps are read at.
pub(crate) const LIGHTMAP_SET: u8 = 3;

/// The material's lightmap in colour, if it has one.
pub(crate) fn colored(input: &StyleInput) -> Result<Option<Arc<Image>>, Error> {
    converted(input, Format::Rgb, "color", |texel| texel)
}

/// The material's lightmap, if it has one, with each texel's grey looked up in `table`. A second channel
/// is looked up in `alphas`.
pub(crate) fn mapped(
    input: &StyleInput,
    format: Format,
    [table, alphas]: [[u8; 256]; 2],
) -> Result<Option<Arc<Image>>, Error> {
    converted(input, format, [table, alphas], |[r, g, b, _]| {
        let grey = usize::from(luma([r, g, b]));
        [table[grey], alphas[grey], 0, 0]
    })
}

fn converted(
    input: &StyleInput,
    format: Format,
    key: impl std::hash::Hash,
    texel: impl Fn([u8; 4]) -> [u8; 4],
) -> Result<Option<Arc<Image>>, Error> {
    let Some(lightmap) = &input.material.lightmap else { return Ok(None) };
    let (source, is_prelit): (&RgbaImage, bool) = (&lightmap.image, input.material.is_prelit());
    let key = ("lightmap", lightmap.key(), is_prelit, format, key);
    let image: CachedImage = input.cache.get(key, || {
        let texels = flipped(source, format.components(), &texel);
        // A level's lightmap is an atlas of small charts, which mip levels would run together.
        let own = sampling(lightmap);
        let sampling = Sampling { mipmap: own.mipmap.filter(|_| !is_prelit), ..own };
        let image = Image::new(format, source.width(), source.height(), texels)?;
        Ok(Arc::new(image.with_sampling(sampling)))
    });
    image.map(Some)
}

/// Multiplies a pass by one of those images, if there is one. One that has alpha multiplies
/// alpha too.
pub(crate) fn multiply(
    input: &StyleInput,
    pass: StylePass,
    image: Option<&Arc<Image>>,
) -> StylePass {
    let Some(image) = image else { return pass };
    let stage = Stage::new(Env::Modulate).coords(Coords::set(LIGHTMAP_SET));
    pass.textured_stage(stage, Arc::clone(image), Anchor::Surface).with_gain_stage(input)
}

/// Where a style that draws tones gets them: the vertex colours, times the lightmap if there is one.
pub(crate) struct ToneSource {
    pub lightmap: Option<Arc<Image>>,
    pub vertex_colors: VertexColors,
}

impl ToneSource {
    /// `vertex_colors` is what the style would use with no lightmap. A lightmap that holds all the
    /// light takes over their curve, since the tone of a product is not the product of tones.
    pub fn new(
        input: &StyleInput,
        format: Format,
        vertex_colors: VertexColors,
    ) -> Result<Self, Error> {
        let Some(tones) = input.lightmap_tones else {
            let lightmap = mapped(input, format, [std::array::from_fn(|grey| grey as u8); 2])?;
            return Ok(Self { lightmap, vertex_colors });
        };
        let straight = ToneCurve::straight();
        let curves = vertex_colors.curves().unwrap_or([&straight; 2]);
        let table = curves.map(|curve| tones.map(|tone| (255.0 * curve.apply(tone)).round() as u8));
        let in_alpha = format != Format::Luminance;
        let vertex_colors = VertexColors::Gain { in_alpha };
        Ok(Self { lightmap: mapped(input, format, table)?, vertex_colors })
    }

    /// A pass whose result so far is the tone.
    pub fn start(&self, input: &StyleInput) -> StylePass {
        multiply(input, StylePass::new(input.material), self.lightmap.as_ref())
    }
}
