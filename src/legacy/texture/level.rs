//! The texels of one image, and how far the driver's copy of them is behind.

use std::borrow::Cow;
use std::ops::Range;

use crate::backend::texture::{Region, Storage, halved, resized};

/// Past this many changed regions, one upload of the whole image is cheaper.
const MOST_REGIONS: usize = 64;

/// Where an image's texels are up to date.
#[derive(Clone, PartialEq)]
pub(super) enum Kept {
    /// The driver does not have the image.
    Here,
    /// The driver has it, but for these regions.
    Both(Vec<Region>),
    /// The framebuffer was copied to it.
    OnDriver,
}

/// One face of one mip level, in tight rows and with no border.
pub(super) struct Level {
    pub(super) storage: Storage,
    pub(super) size: [u32; 3],
    pub(super) texels: Vec<u8>,
    pub(super) kept: Kept,
}

impl Level {
    pub(super) fn new(storage: Storage, size: [u32; 3], texels: Vec<u8>) -> Self {
        Self { storage, size, texels, kept: Kept::Here }
    }

    pub(super) fn contains(&self, storage: Storage, Region { at, size }: Region) -> bool {
        storage == self.storage && (0..3).all(|axis| at[axis] + size[axis] <= self.size[axis])
    }

    /// The bytes of each row of a region.
    fn rows(&self, Region { at, size }: Region) -> impl Iterator<Item = Range<usize>> + use<> {
        let [[x, y, z], [width, height, depth], room] =
            [at, size, self.size].map(|it| it.map(|it| it as usize));
        let bytes = self.storage.bytes();
        let rows = (z..z + depth).flat_map(move |z| (y..y + height).map(move |y| z * room[1] + y));
        rows.map(move |row| (row * room[0] + x) * bytes..(row * room[0] + x + width) * bytes)
    }

    /// The texels of a region, in tight rows.
    pub(super) fn part(&self, region: Region) -> Cow<'_, [u8]> {
        if region.size == self.size {
            return Cow::Borrowed(&self.texels);
        }
        let mut part = Vec::with_capacity(region.texels() * self.storage.bytes());
        self.rows(region).for_each(|row| part.extend_from_slice(&self.texels[row]));
        part.into()
    }

    /// Replaces a region. If it is not the whole image, the texels must be up to date here.
    pub(super) fn write(&mut self, region: Region, texels: Vec<u8>) {
        let whole = Region::sized(self.size);
        if region == whole {
            self.texels = texels;
        } else {
            let length = region.size[0] as usize * self.storage.bytes();
            for (row, texels) in self.rows(region).zip(texels.chunks_exact(length)) {
                self.texels[row].copy_from_slice(texels);
            }
        }
        match &mut self.kept {
            Kept::Here => {}
            Kept::OnDriver => self.kept = Kept::Both(vec![whole]),
            Kept::Both(behind) if behind.contains(&region) => {}
            Kept::Both(behind) => {
                behind.push(region);
                let count = behind.iter().map(Region::texels).sum::<usize>();
                if behind.len() > MOST_REGIONS || count >= whole.texels() {
                    behind.clear();
                    behind.push(whole);
                }
            }
        }
    }

    /// The next level. A colour is the mean of those that it covers, and a depth the first of them.
    pub(super) fn halved(&self) -> Self {
        let size = halved(self.size);
        let texels = match self.storage {
            Storage::Color(format) => resized(&self.texels, format.components(), self.size, size),
            Storage::Depth => {
                let rows = self.texels.as_chunks::<4>().0.chunks(self.size[0] as usize);
                let rows = rows.step_by(2).take(size[1] as usize);
                let texels = rows.flat_map(|row| row.iter().step_by(2).take(size[0] as usize));
                texels.flatten().copied().collect()
            }
        };
        Self::new(self.storage, size, texels)
    }
}
