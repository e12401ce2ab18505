//! Images that are drawn from textures.

use std::cell::RefCell;
use std::rc::Rc;

use glam::{IVec2, Mat4, UVec2, Vec2};

use super::painter::Painter;
use super::patches::Patch;
use crate::backend::{Bindings, Caps, Error, Feature, Frame, Glsl, Mesh, Program, Value};
use crate::legacy::flush::draw_nearest;
use crate::legacy::vertices::{Attribute, Layout};
use crate::pipeline::{Cascade, Env, Format, Fragment, Image, Pipeline, Sampling, Stage, Wrap};

/// The longest side of one texture of an image, which bounds the padding to a power of two.
const TILE_SIDE: u32 = 1024;

/// The largest of the depths that three bytes of a texel hold.
const FARTHEST: f64 = ((1 << 24) - 1) as f64;

/// The program that gives fragments their depths from a texture. It is built at its first use.
pub(super) type DepthProgram = Rc<RefCell<Option<Program>>>;

pub(super) fn can_write_depth(caps: &Caps) -> bool {
    caps.glsl().is_some_and(|dialect| dialect != Glsl::Es100)
}

impl Painter {
    /// Draws colours with a pipeline that has no stages of its own.
    pub(super) fn draw_color_tiles(
        &self,
        frame: &mut Frame,
        mut pipeline: Pipeline,
        width: usize,
        colors: &[u8],
    ) -> Result<(), Error> {
        pipeline.cascade = Cascade::new([Stage::new(Env::Replace)]);
        self.draw_tiles(
            frame,
            Layout::read_by(&pipeline),
            width,
            colors,
            |frame, mesh, bindings| {
                draw_nearest(frame, &pipeline, mesh, 0..mesh.count(), bindings).map(drop)
            },
        )
    }

    /// The same for depths. Without stages all the fragments have one colour, which is worked out here.
    pub(super) fn draw_depth_tiles(
        &self,
        frame: &mut Frame,
        pipeline: &Pipeline,
        width: usize,
        depths: &[f32],
    ) -> Result<(), Error> {
        let fragment =
            Fragment { secondary: self.raster.secondary, ..Fragment::new(self.raster.color) };
        let Some(color) = pipeline.fragment(&fragment) else { return Ok(()) };
        let mut program = self.depth_program.borrow_mut();
        let program =
            match &mut *program {
                Some(program) => program,
                unbuilt => unbuilt.insert(frame.device().program(
                    include_str!("depth_vertex.glsl"),
                    include_str!("depth_fragment.glsl"),
                )?),
            };
        program.set("u_color", Value::Vec4(color));
        let texel = |&depth| ((f64::from(depth) * FARTHEST + 0.5) as u32).to_le_bytes();
        let texels = Vec::from_iter(depths.iter().map(texel));
        let layout = Layout::default().with(Attribute::Coords(0));
        self.draw_tiles(frame, layout, width, texels.as_flattened(), |frame, mesh, bindings| {
            frame.run(program, &pipeline.raster, mesh, bindings)
        })
    }

    fn draw_tiles(
        &self,
        frame: &mut Frame,
        layout: Layout,
        width: usize,
        texels: &[u8],
        mut draw: impl FnMut(&mut Frame, &Mesh, &Bindings) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let caps = *frame.device().caps();
        let side = caps.max_texture_size().min(TILE_SIDE) as i32;
        let size = IVec2::new(width as i32, (texels.len() / 4 / width) as i32);
        let starts = |length: i32| (0..length).step_by(side as usize);
        let mut result = self.setting.apply(frame);
        for low in starts(size.y).flat_map(|y| starts(size.x).map(move |x| IVec2::new(x, y))) {
            let tile = Patch { low, high: (low + side).min(size) };
            let Some(covered) = self.placement.cover(tile) else { continue };
            let image = tile_image(texels, width, tile, caps.has(Feature::AnyTextureSize))?;
            let (texture, room) = (frame.device().texture(&image)?, UVec2::from(image.size()));
            let placement = self.placement.skipping(low.as_dvec2());
            let mesh = self.mesh(layout, &[(covered, ())], |it, ()| {
                let place = placement.source(Vec2::new(it.position.x, it.position.y));
                it.coords[0] = (place / room.as_vec2()).extend(0.0).extend(1.0);
            });
            let bindings = Bindings::new(Mat4::IDENTITY, self.setting.projection);
            result = result.and(draw(frame, &mesh, &bindings.texture(0, &texture)));
        }
        result
    }
}

/// A tile of an image. Unless `any_size`, its last column and row are repeated up to a power of two.
fn tile_image(colors: &[u8], width: usize, tile: Patch, any_size: bool) -> Result<Image, Error> {
    let (low, size) = (tile.low.as_uvec2(), (tile.high - tile.low).as_uvec2());
    let room = if any_size { size } else { size.map(u32::next_power_of_two) };
    let mut texels: Vec<[u8; 4]> = Vec::with_capacity(room.element_product() as usize);
    for y in 0..room.y {
        let start = (low.y + y.min(size.y - 1)) as usize * width + low.x as usize;
        let row = &colors.as_chunks().0[start..][..size.x as usize];
        texels.extend_from_slice(row);
        texels.extend(std::iter::repeat_n(row[row.len() - 1], (room.x - size.x) as usize));
    }
    Image::new(Format::Rgba, room.x, room.y, texels.into_flattened())
        .map(|image| image.with_sampling(Sampling::NEAREST.wrap(Wrap::Clamp)))
        .map_err(|error| Error::TooLarge(error.to_string()))
}
