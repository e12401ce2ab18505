//! Bitmaps and the polygon stipple: sections 3.7 and 3.5.2.

use glam::Vec2;

use super::patches::{Patch, Placement, find_patches};
use super::position::fix_fog;
use super::{Layout, NO_ROOM, Pixels};
use crate::backend::Primitive;
use crate::legacy::error::{Checked, require};
use crate::legacy::raster::size;
use crate::legacy::vertices::Corner;
use crate::legacy::{Legacy, gl};

/// The rows and columns of the stipple.
const SIDE: u32 = 32;

/// A raster position that was meant to be whole may have been rounded down by this many pixels.
const SLACK: f64 = 1.0 / 1024.0;

/// How many patches are queued at a time, which bounds the memory that is kept for their corners.
const PATCHES_AT_ONCE: usize = 256;

/// As many as a chequerboard of 4096 by 4096 has, and one more.
const MOST_PATCHES: usize = (1 << 23) + 1;

/// Bitmaps.
impl Legacy {
    /// `glBitmap`. With no bits, it only moves the raster position.
    ///
    /// A bitmap is drawn as rectangles, so a run of text is one batch.
    #[allow(clippy::too_many_arguments, reason = "this is GL's own signature")]
    pub fn bitmap(
        &mut self,
        width: i32,
        height: i32,
        x_origin: f32,
        y_origin: f32,
        x_move: f32,
        y_move: f32,
        bits: Option<&[u8]>,
    ) {
        let patches = size(width, height).and_then(|size| {
            let mut patches = Vec::new();
            if let Some(bits) = bits {
                let bits = self.unpacked_bits(bits, size)?.bits()?;
                find_patches(&bits, size.0 as usize, |patch, set| {
                    patches.extend((set && patches.len() < MOST_PATCHES).then_some(patch))
                });
            }
            require(patches.len() < MOST_PATCHES, NO_ROOM).map(|()| patches)
        });
        self.listed("bitmap", move |this| {
            let patches = patches.as_ref().map_err(|&fault| fault)?;
            if !this.state.pixel.raster.valid {
                return Ok(());
            }
            if this.is_rendering() {
                this.draw_patches(patches, Vec2::new(x_origin, y_origin))?;
            }
            this.report_raster(Some(gl::BITMAP_TOKEN), this.state.pixel.raster.corner);
            let position = &mut this.state.pixel.raster.corner.position;
            (position.x, position.y) = (position.x + x_move, position.y + y_move);
            Ok(())
        });
    }

    /// `glPolygonStipple`: a bitmap of 32 by 32.
    pub fn polygon_stipple(&mut self, bits: &[u8]) {
        let rows =
            self.unpacked_bits(bits, (SIDE, SIDE)).and_then(|pixels| pixels.bits()).map(|bits| {
                std::array::from_fn(|y| {
                    let row = &bits[y * SIDE as usize..][..SIDE as usize];
                    row.iter().fold(0, |row, &bit| row << 1 | u32::from(bit))
                })
            });
        self.set("polygon_stipple", move |this| {
            this.state.stipple = rows?;
            Ok(())
        });
    }

    /// `glGetPolygonStipple`.
    pub fn get_polygon_stipple(&mut self, bits: &mut [u8]) {
        self.outside("get_polygon_stipple", |this| {
            let mut packer = this.packed(bits, bitmap_layout()?, (SIDE, SIDE))?;
            for (y, row) in this.state.stipple.into_iter().enumerate() {
                packer.put_indices(y, 0, (0..SIDE).rev().map(|bit| (row >> bit).into()));
            }
            Ok(())
        });
    }

    fn unpacked_bits<'a>(&self, bits: &'a [u8], size: (u32, u32)) -> Checked<Pixels<'a>> {
        self.unpacked(bits, bitmap_layout()?, size)
    }

    fn draw_patches(&mut self, patches: &[Patch], origin: Vec2) -> Checked {
        let raster = self.state.pixel.raster.corner;
        let origin = Vec2::new(raster.position.x, raster.position.y).as_dvec2() - origin.as_dvec2();
        let placement = Placement::at((origin + SLACK).floor(), self.window());
        let mut corners = std::mem::take(&mut self.pixels.corners);
        for patches in patches.chunks(PATCHES_AT_ONCE) {
            corners.clear();
            for places in patches.iter().filter_map(|&it| placement.cover(it)).map(Patch::corners) {
                for at in Patch::TRIANGLES {
                    let position = places[at].extend(raster.position.z).extend(1.0);
                    corners.push(Corner { position, ..raster });
                }
            }
            if !corners.is_empty() {
                self.draw_in_window(Primitive::Triangles, &corners, |setup| {
                    fix_fog(&mut setup.rest, raster.fog)
                })?;
            }
        }
        self.pixels.corners = corners;
        Ok(())
    }
}

fn bitmap_layout() -> Checked<Layout> {
    Layout::new(gl::COLOR_INDEX, gl::BITMAP)
}
