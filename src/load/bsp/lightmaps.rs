//! A map's lightmaps, brightened as the game does and packed into a few large pages.

use std::collections::{BTreeMap, BTreeSet};

use glam::{Vec2, Vec3};
use image::{Rgba, RgbaImage};

use super::images::Images;
use super::lumps::{Bsp, LIGHTMAP_SIDE};
use super::surfaces::Surface;
use crate::load::file::Files;
use crate::scene::{Error, Texture, limits};

/// The game shows light at four times what the file holds. It doubles the stored values, and
/// leaves the other doubling, this one, to the display.
pub(super) const GAIN: f32 = 2.0;
/// Lightmaps along each side of a page. Every card that has lightmaps in mind takes 1024 texels.
const PAGE_BLOCKS: u32 = 8;

pub(super) struct Lightmaps {
    pub pages: Vec<Texture>,
    by_number: BTreeMap<usize, Slot>,
    by_name: BTreeMap<String, Slot>,
}

/// Where a lightmap is. Its corner and its size are in texels.
#[derive(Clone, Copy)]
pub(super) struct Slot {
    pub page: usize,
    corner: Vec2,
    size: Vec2,
    page_size: Vec2,
}

impl Slot {
    /// From the map's coordinates to the page's, which keep clear of the neighbouring lightmaps.
    pub fn place(&self, uv: Vec2) -> Vec2 {
        let texel = (uv * self.size).clamp(Vec2::splat(0.5), self.size - 0.5);
        let uv = (self.corner + texel) / self.page_size;
        Vec2::new(uv.x, 1.0 - uv.y)
    }
}

/// Doubles a light from 0 to 255. One that is then too bright keeps its hue.
pub(super) fn brightened(light: Vec3) -> Vec3 {
    light * 510.0 / (2.0 * light.max_element()).max(255.0)
}

/// The numbers of the lightmaps that faces read. Deluxe maps, which lie between them, are not.
pub(super) fn in_use(bsp: &Bsp, surfaces: &[Surface]) -> Result<BTreeSet<usize>, Error> {
    let lit = surfaces.iter().filter(|surface| surface.reads_face_lightmaps());
    let numbers: BTreeSet<_> =
        lit.flat_map(|it| it.faces).filter_map(|it| it.face.lightmap).collect();
    bsp.place.within(numbers.len() as u64, limits::LIGHTMAPS, "lightmaps")?;
    Ok(numbers)
}

/// Where q3map2 puts a lightmap that is not in the map's own file.
pub(super) fn file_name(map: &str, number: usize) -> String {
    format!("maps/{map}/lm_{number:04}")
}

impl Lightmaps {
    pub fn new(
        bsp: &Bsp,
        surfaces: &[Surface],
        images: &Images,
        map: &str,
        files: &mut Files,
    ) -> Result<Self, Error> {
        let mut all =
            Self { pages: Vec::new(), by_number: BTreeMap::new(), by_name: BTreeMap::new() };
        let mut internal = in_use(bsp, surfaces)?;
        let external = internal.split_off(&bsp.lightmaps.len());
        for numbers in Vec::from_iter(internal).chunks((PAGE_BLOCKS * PAGE_BLOCKS) as usize) {
            all.add_packed_page(bsp, numbers, files)?;
        }
        for number in external {
            let Some(image) = images.get(&file_name(map, number)) else {
                // A map with no lightmaps of its own has merely lost its files, and was warned of.
                if bsp.lightmaps.is_empty() {
                    continue;
                }
                let count = bsp.lightmaps.len();
                return Err(bsp.damaged(format!("a face names lightmap {number} of its {count}")));
            };
            files.reserve_image(image.width(), image.height(), &bsp.place)?;
            let mut image = RgbaImage::clone(image);
            image.pixels_mut().for_each(|it| *it = texel([it[0], it[1], it[2]]));
            let slot = all.add_whole_page(Texture::new(image));
            all.by_number.insert(number, slot);
        }
        // To the game these are textures like any other, so it does not brighten them.
        for name in BTreeSet::from_iter(surfaces.iter().filter_map(Surface::lightmap_image)) {
            if let Some(image) = images.get(name) {
                let slot = all.add_whole_page(Texture::new(image.clone()));
                all.by_name.insert(name.into(), slot);
            }
        }
        Ok(all)
    }

    /// The lightmap of a face of `surface` that gives this `number`.
    pub fn slot(&self, surface: &Surface, number: Option<usize>) -> Option<Slot> {
        match surface.lightmap_image() {
            Some(name) => self.by_name.get(name).copied(),
            None if surface.reads_face_lightmaps() => self.by_number.get(&number?).copied(),
            None => None,
        }
    }

    fn add_packed_page(
        &mut self,
        bsp: &Bsp,
        numbers: &[usize],
        files: &mut Files,
    ) -> Result<(), Error> {
        let blocks = (numbers.len() as u32).next_power_of_two();
        let rows = 1 << (blocks.ilog2() / 2);
        let columns = blocks / rows;
        let (width, height) = (columns * LIGHTMAP_SIDE, rows * LIGHTMAP_SIDE);
        files.reserve_image(width, height, &bsp.place)?;
        let mut page = RgbaImage::from_pixel(width, height, texel([0; 3]));
        for (block, &number) in (0..).zip(numbers) {
            let [left, top] = [block % columns, block / columns].map(|it| it * LIGHTMAP_SIDE);
            for (at, &light) in (0..).zip(bsp.lightmaps[number].as_chunks().0) {
                page.put_pixel(left + at % LIGHTMAP_SIDE, top + at / LIGHTMAP_SIDE, texel(light));
            }
            let slot = Slot {
                page: self.pages.len(),
                corner: Vec2::new(left as f32, top as f32),
                size: Vec2::splat(LIGHTMAP_SIDE as f32),
                page_size: Vec2::new(width as f32, height as f32),
            };
            self.by_number.insert(number, slot);
        }
        self.add_whole_page(Texture::new(page));
        Ok(())
    }

    fn add_whole_page(&mut self, page: Texture) -> Slot {
        let size = Vec2::new(page.image.width() as f32, page.image.height() as f32);
        self.pages.push(Texture { clamp: true, ..page });
        Slot { page: self.pages.len() - 1, corner: Vec2::ZERO, size, page_size: size }
    }
}

fn texel(light: [u8; 3]) -> Rgba<u8> {
    let [red, green, blue] = brightened(light.map(f32::from).into()).to_array().map(|it| it as u8);
    Rgba([red, green, blue, u8::MAX])
}
