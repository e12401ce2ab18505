//! Lays pictures over the window, pixel for pixel. This is how text gets there on any driver.

use image::RgbaImage;
use inkstage::backend::{Bindings, Device, Frame, Mesh, Primitive, Texture};
use inkstage::glam::{Mat4, Vec2, Vec3};
use inkstage::pipeline::{Blend, Cascade, Env, Format, Image, Pipeline, Sampling, Stage};

use crate::Result;

/// The longest side of a tile, where the card allows as much.
const TILE: u32 = 512;

/// A picture, and the place of its top left corner from the window's.
pub type Decal = (RgbaImage, (i64, i64));

/// The textures of the last frame's decals, since most are the same in the next.
#[derive(Default)]
pub struct Decals(Vec<(RgbaImage, Vec<(Texture, Mesh)>)>);

impl Decals {
    pub fn draw(&mut self, frame: &mut Frame, decals: Vec<Decal>) -> Result<()> {
        let mut pipeline =
            Pipeline::new(Cascade::new([Stage::new(Env::Replace)])).blend(Blend::ALPHA);
        (pipeline.raster.depth, pipeline.raster.write_alpha) = (None, false);
        let (width, height) = (frame.viewport().width as f32, frame.viewport().height as f32);
        let projection = Mat4::from_translation(Vec3::new(-1.0, 1.0, 0.0))
            * Mat4::from_scale(Vec3::new(2.0 / width, -2.0 / height, 1.0));

        let mut old = std::mem::take(&mut self.0);
        for (picture, (x, y)) in decals {
            let tiles = match old.iter().position(|(known, _)| *known == picture) {
                Some(index) => old.swap_remove(index).1,
                None => tiles(frame.device(), &picture)?,
            };
            let place = Mat4::from_translation(Vec3::new(x as f32, y as f32, 0.0));
            for (texture, mesh) in &tiles {
                frame.draw(
                    &pipeline,
                    mesh,
                    &Bindings::new(place, projection).texture(0, texture),
                )?;
            }
            self.0.push((picture, tiles));
        }
        Ok(())
    }
}

/// Cuts a picture into textures that no card has to resample: small enough, and padded to powers of two.
fn tiles(device: &Device, picture: &RgbaImage) -> Result<Vec<(Texture, Mesh)>> {
    let (side, (width, height)) =
        (TILE.min(device.caps().max_texture_size()), picture.dimensions());
    let mut tiles = Vec::new();
    for top in (0..height).step_by(side as usize) {
        for left in (0..width).step_by(side as usize) {
            let part = [side.min(width - left), side.min(height - top)];
            let [across, down] = part.map(u32::next_power_of_two);
            let mut texels = vec![0; 4 * (across * down) as usize];
            for (y, row) in (top..top + part[1]).zip(texels.chunks_mut(4 * across as usize)) {
                let (start, bytes) = (4 * (y * width + left) as usize, 4 * part[0] as usize);
                row[..bytes].copy_from_slice(&picture.as_raw()[start..][..bytes]);
            }
            let image =
                Image::new(Format::Rgba, across, down, texels)?.with_sampling(Sampling::NEAREST);
            let part = Vec2::from(part.map(|side| side as f32));
            let corners = [Vec2::ZERO, Vec2::X, Vec2::Y, Vec2::ONE].map(|corner| corner * part);
            let positions = corners.map(|corner| corner + Vec2::new(left as f32, top as f32));
            let coords = corners.map(|corner| corner / Vec2::new(across as f32, down as f32));
            let mesh = Mesh::new(Primitive::Triangles, &positions).coords(0, &coords);
            tiles.push((device.texture(&image)?, mesh.indices(&[0, 1, 2, 2, 1, 3])));
        }
    }
    Ok(tiles)
}
