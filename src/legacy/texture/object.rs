//! A texture object as queries see it, and whether it is complete: section 3.8.10.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::format::Internal;
use super::parameter::Parameters;
use super::snapshot::Snapshot;
use super::store::Store;
use crate::backend::texture::{Slot, View, halved};
use crate::pipeline::{Format, Target};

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

/// All that is known of an image but its texels.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Outline {
    pub(super) internal: Internal,
    /// Without the border.
    pub(super) size: [u32; 3],
    /// Its width along each axis.
    pub(super) border: [u32; 3],
}

impl Outline {
    /// With the border.
    pub(super) fn full_size(&self) -> [u32; 3] {
        std::array::from_fn(|axis| self.size[axis] + 2 * self.border[axis])
    }

    /// How many smaller levels follow from it.
    fn halvings(&self) -> usize {
        let longest = self.size.into_iter().fold(1, u32::max);
        if self.size.contains(&0) { 0 } else { longest.ilog2() as usize }
    }

    fn halved(self) -> Self {
        Self { size: halved(self.size), ..self }
    }
}

pub(super) struct Object {
    pub(super) target: Target,
    parameters: Parameters,
    outlines: FxHashMap<Slot, Outline>,
    pub(super) store: Rc<Store>,
    adopted: Option<Snapshot>,
    /// What draws read, once it has been worked out since the last change.
    current: Option<Option<Snapshot>>,
    /// Of the present texels, so that going back and forth between parameters allocates nothing.
    recent: Vec<(View, Snapshot)>,
}

impl Object {
    pub(super) fn new(target: Target) -> Self {
        let (parameters, outlines, adopted, current, recent) = Default::default();
        Self {
            target,
            parameters,
            outlines,
            store: Rc::new(Store::new(target)),
            adopted,
            current,
            recent,
        }
    }

    pub(super) fn adopting(snapshot: Snapshot) -> Self {
        let blank = Self::new(snapshot.target);
        Self { adopted: Some(snapshot), ..blank }
    }

    pub(super) fn parameters(&self) -> Parameters {
        self.parameters
    }

    pub(super) fn set_parameters(&mut self, parameters: Parameters) {
        if self.parameters != parameters {
            (self.parameters, self.current) = (parameters, None);
        }
    }

    pub(super) fn set_priority(&mut self, priority: f32) {
        self.parameters.priority = priority;
    }

    pub(super) fn outline(&self, slot: Slot) -> Option<Outline> {
        self.outlines.get(&slot).copied()
    }

    pub(super) fn set_outline(&mut self, slot: Slot, outline: Outline) {
        self.outlines.insert(slot, outline);
        (self.adopted, self.current) = (None, None);
    }

    /// Notes that the texels are about to change, and says whether anything queued reads them.
    pub(super) fn touch(&mut self) -> bool {
        self.current = None;
        self.recent.clear();
        Rc::strong_count(&self.store) > 1
    }

    /// Outlines the levels that follow from an image, as far as `most`. Returns the last of them.
    pub(super) fn outline_smaller(&mut self, slot: Slot, most: usize) -> Option<usize> {
        let mut outline = self.outline(slot)?;
        let last = most.min(slot.level + outline.halvings());
        for level in slot.level + 1..=last {
            outline = outline.halved();
            self.set_outline(Slot { level, ..slot }, outline);
        }
        (last > slot.level).then_some(last)
    }

    /// What `GENERATE_MIPMAP` makes of a change to an image: as [`Object::outline_smaller`].
    pub(super) fn follow_change(&mut self, slot: Slot) -> Option<usize> {
        let Parameters { generate_mipmap, base_level, max_level, .. } = self.parameters;
        let follows = generate_mipmap && slot.level == base_level as usize;
        follows.then(|| self.outline_smaller(slot, max_level as usize))?
    }

    /// The base image and the last level that is read, if all of them are there.
    pub(super) fn complete_levels(&self, mipmapped: bool) -> Result<(Outline, usize), Incomplete> {
        let (base, most) =
            (self.parameters.base_level as usize, self.parameters.max_level as usize);
        let top = self.outline(Slot { face: 0, level: base }).filter(|it| !it.size.contains(&0));
        let top = top.ok_or(Incomplete::NoImage)?;
        let last = if mipmapped { most.min(base + top.halvings()) } else { base };
        if last < base {
            return Err(Incomplete::LevelRange);
        }
        let mut expected = top;
        for level in base..=last {
            for face in 0..self.target.faces() {
                let found = self.outline(Slot { face, level }).ok_or(match level == base {
                    true => Incomplete::NoImage,
                    false => Incomplete::MissingLevel(level),
                })?;
                if found != expected {
                    return Err(Incomplete::Mismatch(level));
                }
            }
            expected = expected.halved();
        }
        Ok((top, last))
    }

    fn view(&self) -> Result<View, Incomplete> {
        let (top, last) = self.complete_levels(self.parameters.is_mipmapped())?;
        Ok(self.parameters.view(top, [self.parameters.base_level as usize, last]))
    }

    /// Its format, if it is complete.
    pub(super) fn format(&self) -> Result<Format, Incomplete> {
        self.adopted.as_ref().map_or_else(|| Ok(self.view()?.format), |adopted| Ok(adopted.format))
    }

    /// The texture as it is now, if it is complete.
    pub(super) fn snapshot(&mut self) -> Option<Snapshot> {
        if self.current.is_none() {
            self.current = Some(self.adopted.clone().or_else(|| self.own_snapshot()));
        }
        self.current.clone().flatten()
    }

    fn own_snapshot(&mut self) -> Option<Snapshot> {
        const KEPT: usize = 4;
        let view = self.view().ok()?;
        if let Some((_, snapshot)) = self.recent.iter().find(|kept| kept.0 == view) {
            return Some(snapshot.clone());
        }
        let snapshot = Snapshot::of_store(&self.store, view);
        self.recent.truncate(KEPT - 1);
        self.recent.insert(0, (view, snapshot.clone()));
        Some(snapshot)
    }
}
