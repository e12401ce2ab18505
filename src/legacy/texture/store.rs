//! A texture's texels. Draws wait for the flush, so a change that comes after one of them waits too.
//!
//! Changes are counted, and each draw knows how many it must see. The driver gets only what has
//! changed since it last drew with the texture.

use std::cell::{OnceCell, RefCell};
use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::level::{Kept, Level};
use crate::backend::texture::{Edit, Region, Slot, Storage, View};
use crate::backend::{Error, Frame, Texture};
use crate::pipeline::{Image, Target};

pub(super) enum Change {
    Define(Slot, Level),
    Write(Slot, Storage, Region, Vec<u8>),
    /// Makes the levels that follow this one, as far as that.
    Derive(Slot, usize),
}

impl Change {
    pub(super) fn bytes(&self) -> usize {
        match self {
            Change::Define(_, Level { texels, .. }) | Change::Write(.., texels) => texels.len(),
            Change::Derive(..) => 0,
        }
    }
}

pub(super) struct Store {
    pub(super) target: Target,
    texture: OnceCell<Texture>,
    pub(super) texels: RefCell<Texels>,
}

#[derive(Default)]
pub(super) struct Texels {
    pub(super) levels: FxHashMap<Slot, Level>,
    waiting: VecDeque<Change>,
    /// How many changes have been made, not counting those that wait.
    version: u64,
    /// What the driver's texture is ready for.
    pub(super) ready: Option<View>,
    /// Whether the driver's images are resampled or renumbered ones.
    pub(super) is_fitted: bool,
}

impl Store {
    pub(super) fn new(target: Target) -> Self {
        Self { target, texture: OnceCell::new(), texels: RefCell::default() }
    }

    /// The count of all the changes so far.
    pub(super) fn version(&self) -> u64 {
        let texels = self.texels.borrow();
        texels.version + texels.waiting.len() as u64
    }

    /// Adds a change, and makes it at once if it may. Says whether it waits.
    pub(super) fn push(&self, change: Change, is_read: bool) -> bool {
        let texels = &mut *self.texels.borrow_mut();
        texels.waiting.push_back(change);
        while !is_read && texels.next_needs().is_none() && texels.advance() {}
        !texels.waiting.is_empty()
    }

    pub(super) fn texture(&self, frame: &mut Frame) -> Result<&Texture, Error> {
        if let Some(texture) = self.texture.get() {
            return Ok(texture);
        }
        let texture = frame.empty_texture(self.target)?;
        Ok(self.texture.get_or_init(|| texture))
    }

    /// Makes the changes that wait, up to `version`.
    pub(super) fn catch_up(&self, frame: &mut Frame, version: u64) -> Result<(), Error> {
        let (texels, mut result) = (&mut *self.texels.borrow_mut(), Ok(()));
        while texels.version < version && !texels.waiting.is_empty() {
            if let Some(slot) = texels.next_needs() {
                result = result.and(self.fetch(frame, texels, slot));
            }
            texels.advance();
        }
        result
    }

    /// Brings an image's texels back, if only the driver has them.
    pub(super) fn fetch(
        &self,
        frame: &mut Frame,
        texels: &mut Texels,
        slot: Slot,
    ) -> Result<(), Error> {
        if let Some(level) = texels.levels.get_mut(&slot).filter(|it| it.kept == Kept::OnDriver) {
            let texture = self.texture(frame)?;
            level.texels = frame.edit(texture)?.read(slot, level.storage, level.size)?;
            level.kept = Kept::Both(Vec::new());
        }
        Ok(())
    }

    /// The driver's texture as it was at `version`, ready to be read by `view`.
    pub(super) fn prepare(
        &self,
        frame: &mut Frame,
        version: u64,
        view: &View,
    ) -> Result<&Texture, Error> {
        let texture = self.texture(frame)?;
        self.catch_up(frame, version)?;
        let texels = &mut *self.texels.borrow_mut();
        if texels.ready.as_ref() == Some(view) {
            return Ok(texture);
        }
        let edit = frame.edit(texture)?;
        if edit.holds(view) {
            texels.is_fitted = false;
            // A driver that knows the levels first makes room for them only once.
            edit.set_view(*view);
            self.slots(view).for_each(|slot| texels.upload(&edit, slot));
        } else {
            for slot in Vec::from_iter(texels.levels.keys().copied()) {
                self.fetch(frame, texels, slot)?;
            }
            texels.levels.values_mut().for_each(|level| level.kept = Kept::Here);
            texels.is_fitted = true;
            let lost = || Error::Driver("another context changed a texture that was in use".into());
            frame.edit(texture)?.fill(&self.image(texels, view).ok_or_else(lost)?);
        }
        texels.ready = Some(*view);
        Ok(texture)
    }

    fn slots(&self, view: &View) -> impl Iterator<Item = Slot> + use<> {
        let faces = self.target.faces();
        view.levels_read().flat_map(move |level| (0..faces).map(move |face| Slot { face, level }))
    }

    /// What `view` reads, with depths cut to 8 bits.
    fn image(&self, texels: &Texels, view: &View) -> Option<Image> {
        let mut levels = view.levels_read().map(|level| {
            let faces = (0..self.target.faces())
                .filter_map(|face| texels.levels.get(&Slot { face, level }));
            let bytes = Vec::from_iter(faces.map(|face| &face.texels[..])).concat();
            let highest = |&texel: &[u8; 4]| u32::from_ne_bytes(texel).to_be_bytes()[0];
            if view.is_depth { bytes.as_chunks().0.iter().map(highest).collect() } else { bytes }
        });
        let top = Image::of(self.target, view.format, view.size, levels.next()?).ok()?;
        Some(levels.try_fold(top, Image::with_level).ok()?.with_sampling(view.sampling))
    }
}

impl Texels {
    /// The image that must come back from the driver before the next change can be made.
    fn next_needs(&self) -> Option<Slot> {
        let (slot, size) = match *self.waiting.front()? {
            Change::Define(..) => return None,
            Change::Write(slot, _, region, _) => (slot, Some(region.size)),
            Change::Derive(slot, _) => (slot, None),
        };
        let level = self.levels.get(&slot)?;
        (level.kept == Kept::OnDriver && size != Some(level.size)).then_some(slot)
    }

    /// Makes the next change, if there is one.
    fn advance(&mut self) -> bool {
        self.waiting
            .pop_front()
            .map(|change| self.apply(change))
            .inspect(|()| self.version += 1)
            .is_some()
    }

    pub(super) fn apply(&mut self, change: Change) {
        self.ready = None;
        match change {
            Change::Define(slot, level) => drop(self.levels.insert(slot, level)),
            Change::Write(slot, storage, region, texels) => {
                let level = self.levels.get_mut(&slot).filter(|it| it.contains(storage, region));
                if let Some(level) = level {
                    level.write(region, texels);
                }
            }
            Change::Derive(Slot { face, level }, last) => {
                for level in level..last {
                    let larger = self.levels.get(&Slot { face, level });
                    let Some(larger) = larger.filter(|it| !it.texels.is_empty()) else { break };
                    self.levels.insert(Slot { face, level: level + 1 }, larger.halved());
                }
            }
        }
    }

    /// Gives the driver what it lacks of an image.
    pub(super) fn upload(&mut self, edit: &Edit, slot: Slot) {
        let Some(level) = self.levels.get_mut(&slot) else { return };
        match std::mem::replace(&mut level.kept, Kept::OnDriver) {
            Kept::OnDriver => {}
            Kept::Both(mut behind) if behind.is_empty() || edit.takes_regions() => {
                for region in behind.drain(..) {
                    edit.write(slot, level.storage, region, &level.part(region));
                }
                level.kept = Kept::Both(behind);
            }
            Kept::Here | Kept::Both(_) => {
                edit.define(slot, level.storage, level.size, Some(&level.texels));
                level.kept = Kept::Both(Vec::new());
            }
        }
    }
}
