//! A texture's images, and whether they are complete: section 3.8.10.

use rustc_hash::FxHashMap;

use super::level::Level;
use super::parameter::Parameters;
use super::snapshot::Snapshot;
use crate::pipeline::{Format, Image, Target};

/// Why a texture cannot be read, so that its unit acts as if it were disabled.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Incomplete {
    /// It has no image at its base level, or a cube map lacks a face.
    #[error("it has no image, or lacks a face")]
    NoImage,
    /// Its minification filter reads mip levels, as the default one does, and this one is missing.
    #[error(
        "its TEXTURE_MIN_FILTER reads mipmaps and level {0} is missing; \
         set the filter to LINEAR, or build mipmaps"
    )]
    MissingLevel(usize),
    /// This level, or one face of it, does not follow from the base level.
    #[error("level {0} has the wrong size or format")]
    Mismatch(usize),
    /// `TEXTURE_MAX_LEVEL` is below `TEXTURE_BASE_LEVEL`.
    #[error("its TEXTURE_MAX_LEVEL is below its TEXTURE_BASE_LEVEL")]
    LevelRange,
}

/// How many settings of one texture's parameters stay on the driver. A program that switches a
/// texture between clamping and repeating then uploads it twice in all, not twice a frame.
const KEPT_SNAPSHOTS: usize = 4;

pub(in crate::legacy) struct Object {
    pub(in crate::legacy) target: Target,
    pub(in crate::legacy) parameters: Parameters,
    /// By face, then by level.
    images: FxHashMap<(usize, usize), Level>,
    adopted: Option<Snapshot>,
    snapshots: Vec<(Parameters, Snapshot)>,
}

impl Object {
    pub(in crate::legacy) fn new(target: Target) -> Self {
        let (parameters, images, adopted, snapshots) = Default::default();
        Self { target, parameters, images, adopted, snapshots }
    }

    pub(in crate::legacy) fn adopting(snapshot: Snapshot) -> Self {
        let blank = Self::new(snapshot.target);
        Self { adopted: Some(snapshot), ..blank }
    }

    pub(in crate::legacy) fn image(&self, face: usize, level: usize) -> Option<&Level> {
        self.images.get(&(face, level))
    }

    /// The images, to be changed.
    pub(in crate::legacy) fn images_mut(&mut self) -> &mut FxHashMap<(usize, usize), Level> {
        self.adopted = None;
        self.snapshots.clear();
        &mut self.images
    }

    /// The first and last level that are read, if all of them are there.
    pub(in crate::legacy) fn complete_levels(
        &self,
        mipmapped: bool,
    ) -> Result<(usize, usize), Incomplete> {
        let (base, most) =
            (self.parameters.base_level as usize, self.parameters.max_level as usize);
        let top = self.image(0, base).filter(|top| !top.texels.is_empty());
        let top = top.ok_or(Incomplete::NoImage)?;
        let smaller = top.size.0.max(top.size.1).ilog2() as usize;
        let last = if mipmapped { most.min(base + smaller) } else { base };
        if last < base {
            return Err(Incomplete::LevelRange);
        }
        for level in base..=last {
            let side = |side: u32| (side >> (level - base)).max(1);
            for face in 0..self.target.faces() {
                let image = self.image(face, level).ok_or(match level == base {
                    true => Incomplete::NoImage,
                    false => Incomplete::MissingLevel(level),
                })?;
                let size = (side(top.size.0), side(top.size.1));
                if (image.size, image.format) != (size, top.format) {
                    return Err(Incomplete::Mismatch(level));
                }
            }
        }
        Ok((base, last))
    }

    fn levels_read(&self) -> Result<(usize, usize), Incomplete> {
        self.complete_levels(self.parameters.sampling().mipmap.is_some())
    }

    /// Its format, if it is complete.
    pub(in crate::legacy) fn format(&self) -> Result<Format, Incomplete> {
        if let Some(adopted) = &self.adopted {
            return Ok(adopted.format);
        }
        let (base, _) = self.levels_read()?;
        self.image(0, base).map(|top| top.format).ok_or(Incomplete::NoImage)
    }

    /// The texture as it is now, if it is complete.
    pub(in crate::legacy) fn snapshot(&mut self) -> Option<Snapshot> {
        let kept = self.snapshots.iter().find(|kept| kept.0 == self.parameters);
        if let Some(snapshot) = self.adopted.as_ref().or(kept.map(|kept| &kept.1)) {
            return Some(snapshot.clone());
        }
        let snapshot = Snapshot::of_image(self.to_image()?);
        self.snapshots.truncate(KEPT_SNAPSHOTS - 1);
        self.snapshots.insert(0, (self.parameters, snapshot.clone()));
        Some(snapshot)
    }

    fn to_image(&self) -> Option<Image> {
        let (base, last) = self.levels_read().ok()?;
        let texels = |level| {
            let faces = (0..self.target.faces()).filter_map(|face| self.image(face, level));
            faces.map(|face| &face.texels[..]).collect::<Vec<_>>().concat()
        };
        let &Level { format, size: (width, height), .. } = self.image(0, base)?;
        let top = match self.target {
            Target::D1 => Image::row(format, texels(base)),
            Target::D2 | Target::D3 => Image::new(format, width, height, texels(base)),
            Target::Cube => Image::cube(format, width, texels(base)),
        };
        let mut sampling = self.parameters.sampling();
        sampling.mipmap = sampling.mipmap.filter(|_| last > base);
        let image = (base + 1..=last).try_fold(top.ok()?, |it, level| it.with_level(texels(level)));
        Some(image.ok()?.with_sampling(sampling))
    }
}
