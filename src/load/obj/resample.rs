//! Each map of a material has its own scale, offset and clamping, but a mesh has one set of UVs.
//!
//! Maps that differ are resampled over one rectangle of the file's coordinates: a tile in which
//! they all repeat, if there is one, and otherwise the part that the material's faces use.

use std::sync::Arc;

use glam::{IVec2, UVec2, Vec2, Vec4};
use image::RgbaImage;
use rustc_hash::FxHashMap;

use crate::load::file::Files;
use crate::scene::{Error, Place};

/// The most pixels on a resampled image's side, unless one of its maps has more.
const SIDE: u32 = 4096;
/// The pixels that one model may have resampled, which take 256 MB and a few seconds.
const PIXELS: u64 = 1 << 26;
/// The most times that the coarsest map repeats in a tile.
const REPEATS: u32 = 16;
/// How far a count of repeats may be from whole. Scales are printed with about four decimals.
const SLACK: f32 = 1e-3;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct UvTransform {
    pub scale: Vec2,
    pub offset: Vec2,
}

impl UvTransform {
    pub const NONE: Self = Self { scale: Vec2::ONE, offset: Vec2::ZERO };

    pub fn apply(self, uv: Vec2) -> Vec2 {
        uv * self.scale + self.offset
    }
}

/// How an image lies on the file's coordinates.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Mapping {
    pub transform: UvTransform,
    pub clamp: bool,
}

#[derive(Clone, Copy)]
pub(super) struct UvBounds {
    min: Vec2,
    max: Vec2,
}

impl UvBounds {
    pub const EMPTY: Self = Self { min: Vec2::INFINITY, max: Vec2::NEG_INFINITY };

    pub fn add(&mut self, uv: Vec2) {
        if uv.is_finite() {
            (self.min, self.max) = (self.min.min(uv), self.max.max(uv));
        }
    }
}

type Source = (Mapping, Arc<RgbaImage>);
/// The source's address and clamping, and the bits of all the numbers that go into a new image.
type Recipe = (*const RgbaImage, bool, [[u32; 2]; 5]);
type Images = [Option<Arc<RgbaImage>>; 3];

/// The rectangle of the file's coordinates that the new images cover.
#[derive(Clone, Copy)]
struct Frame {
    start: Vec2,
    span: Vec2,
    clamp: bool,
}

impl Frame {
    /// The smallest in which all the maps repeat. It starts where the first of them does.
    fn tile(sources: &[&Source]) -> Option<Self> {
        let period = |axis: usize| {
            let scales = || sources.iter().map(|(it, _)| it.transform.scale[axis].abs());
            let coarsest = scales().fold(f32::INFINITY, f32::min);
            let is_whole = |repeats: f32| (repeats - repeats.round()).abs() < SLACK;
            let mut periods = (1..=REPEATS).map(|repeats| repeats as f32 / coarsest);
            periods.find(|period| scales().all(|scale| is_whole(period * scale)))
        };
        let UvTransform { scale, offset } = sources[0].0.transform;
        let (start, span) = (-offset / scale, Vec2::new(period(0)?, period(1)?));
        let repeats = sources.iter().all(|(mapping, _)| !mapping.clamp);
        (repeats && start.is_finite()).then_some(Self { start, span, clamp: false })
    }

    fn around(UvBounds { min, max }: UvBounds) -> Option<Self> {
        // Faces whose coordinates are all on one line still need a texel's breadth.
        let span = (max - min).max(Vec2::splat(1.0 / SIDE as f32));
        (min.is_finite() && span.is_finite()).then_some(Self { start: min, span, clamp: true })
    }

    /// How many of a map's texels lie across it.
    fn texels(self, (mapping, image): &Source) -> Vec2 {
        let size = UVec2::from(image.dimensions()).as_vec2();
        (size * mapping.transform.scale.abs() * self.span).round().max(Vec2::ONE)
    }

    fn mapping(self) -> Mapping {
        let transform = UvTransform { scale: self.span.recip(), offset: -self.start / self.span };
        Mapping { transform, clamp: self.clamp }
    }
}

#[derive(Default)]
pub(super) struct Resampler {
    made: FxHashMap<Recipe, Arc<RgbaImage>>,
    pixels: u64,
}

impl Resampler {
    /// One mapping, and images that look under it as the `maps` do under their own. There is at
    /// least one map.
    pub fn align(
        &mut self,
        maps: [Option<Source>; 3],
        bounds: UvBounds,
        files: &mut Files,
        place: &Place,
    ) -> Result<(Mapping, Images), Error> {
        let sources = Vec::from_iter(maps.iter().flatten());
        let first = sources[0].0;
        let unchanged = (first, maps.clone().map(|map| Some(map?.1)));
        let Some(used) = Frame::around(bounds).filter(|_| sources.iter().any(|it| it.0 != first))
        else {
            return Ok(unchanged);
        };
        let sides = sources.iter().map(|(_, image)| image.width().max(image.height()));
        let most = Vec2::splat(sides.fold(SIDE, u32::max) as f32);
        let needs =
            |frame: Frame| sources.iter().map(|it| frame.texels(it)).fold(Vec2::ONE, Vec2::max);
        let is_better = |&tile: &Frame| needs(tile).cmple(needs(used).max(most)).all();
        let frame = Frame::tile(&sources).filter(is_better).unwrap_or(used);
        // A small map is magnified to the finest one's size, so that none is blurred twice.
        let size = needs(frame).min(most).as_uvec2();
        let differ = "the maps of this material differ in `-s`, `-o` or `-clamp`";
        let mut images = Images::default();
        for (image, map) in images.iter_mut().zip(&maps) {
            let Some(source) = map else { continue };
            *image = self.resampled(source, frame, size, files, place)?;
            if image.is_none() {
                let outcome = "there are too many to resample, so all lie as the first does";
                files.warn(place.clone(), format!("{differ}; {outcome}"));
                return Ok(unchanged);
            }
        }
        if needs(frame).cmpgt(most).any() {
            let outcome = "they repeat too often to be joined exactly, and lose detail";
            files.warn(place.clone(), format!("{differ}; {outcome}"));
        }
        Ok((frame.mapping(), images))
    }

    /// `None` if the model has had its [`PIXELS`].
    fn resampled(
        &mut self,
        (Mapping { transform, clamp }, image): &Source,
        frame: Frame,
        size: UVec2,
        files: &mut Files,
        place: &Place,
    ) -> Result<Option<Arc<RgbaImage>>, Error> {
        let numbers = [transform.scale, transform.offset, frame.start, frame.span, size.as_vec2()];
        let key = (Arc::as_ptr(image), *clamp, numbers.map(|it| it.to_array().map(f32::to_bits)));
        let pixels = self.pixels + size.as_u64vec2().element_product();
        if self.made.contains_key(&key) || pixels > PIXELS {
            return Ok(self.made.get(&key).cloned());
        }
        self.pixels = pixels;
        files.reserve_image(size.x, size.y, place)?;
        let new = RgbaImage::from_fn(size.x, size.y, |x, y| {
            let within = (UVec2::new(x, size.y - 1 - y).as_vec2() + 0.5) / size.as_vec2();
            bilinear(image, transform.apply(frame.start + within * frame.span), *clamp).into()
        });
        Ok(Some(self.made.entry(key).or_insert(Arc::new(new)).clone()))
    }
}

/// What `GL_LINEAR` reads at `uv`.
fn bilinear(image: &RgbaImage, uv: Vec2, clamp: bool) -> [u8; 4] {
    let size = UVec2::from(image.dimensions());
    let uv = if clamp { uv.clamp(Vec2::ZERO, Vec2::ONE) } else { uv.fract_gl() };
    let at = Vec2::new(uv.x, 1.0 - uv.y) * size.as_vec2() - 0.5;
    let (corner, share, size) = (at.floor().as_ivec2(), at.fract_gl(), size.as_ivec2());
    let texel = |dx: i32, dy: i32| {
        let at = corner + IVec2::new(dx, dy);
        let at = if clamp { at.clamp(IVec2::ZERO, size - 1) } else { at.rem_euclid(size) };
        Vec4::from(image[(at.x as u32, at.y as u32)].0.map(f32::from))
    };
    let row = |dy| texel(0, dy).lerp(texel(1, dy), share.x);
    row(0).lerp(row(1), share.y).to_array().map(|value| (value + 0.5) as u8)
}
