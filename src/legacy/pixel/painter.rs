//! Turns an image into fragments at the flush: sections 3.6.4 and 4.3.1.

use glam::{IVec2, Mat4, UVec2, Vec2, Vec4};

use super::patches::{Patch, Placement, find_patches};
use super::position::fix_fog;
use crate::backend::{Bindings, Error, Feature, Frame, Mesh, Primitive, Texture};
use crate::legacy::Legacy;
use crate::legacy::assembly::Mode;
use crate::legacy::error::Checked;
use crate::legacy::flush::draw_nearest;
use crate::legacy::setup::Setting;
use crate::legacy::vertices::{Corner, Layout, Vertices};
use crate::pipeline::{
    Cascade, Compare, Depth, Env, Format, Image, Pipeline, Raster, Sampling, Stage, Stencil,
    StencilOp, Wrap,
};

/// So many patches have as many vertices as 16-bit indices can name.
const PATCHES_AT_ONCE: usize = 1 << 14;

/// The longest side of one texture of an image, which bounds the padding to a power of two.
const TILE_SIDE: u32 = 1024;

/// An image after pixel transfer, in tight rows. Only depths and stencil indices come together.
pub(super) struct Picture {
    pub(super) width: usize,
    pub(super) colors: Option<Vec<u8>>,
    pub(super) depths: Option<Vec<f32>>,
    pub(super) stencils: Option<Vec<u8>>,
}

/// The state that acts on an image, as it was at the call.
pub(super) struct Painter {
    pipeline: Pipeline,
    setting: Setting,
    placement: Placement,
    /// What each fragment takes from the raster position.
    raster: Corner,
    writes_depth: bool,
    stencil_mask: u32,
}

impl Painter {
    pub(super) fn paint(&self, frame: &mut Frame, picture: Picture) -> Result<(), Error> {
        let Picture { width, colors, depths, stencils } = picture;
        let mut result = Ok(());
        if let Some(colors) = colors {
            result = match self.pipeline.cascade.stages() {
                [] => self.draw_tiles(frame, self.pipeline.clone(), width, &colors),
                // The stages must read the image as the primary colour, which only vertices give.
                _ => self.draw_values(
                    frame,
                    &self.pipeline,
                    width,
                    colors.as_chunks().0,
                    |it, rgba| {
                        it.color = Vec4::from(rgba.map(f32::from)) / 255.0;
                    },
                ),
            };
        }
        if let Some(depths) = depths {
            // Depths that come with stencil indices pass no test: EXT_packed_depth_stencil.
            let mut direct = self.direct(false);
            direct.raster.depth =
                Some(Depth { compare: Compare::Always, write: self.writes_depth });
            let pipeline = if stencils.is_some() { &direct } else { &self.pipeline };
            result = self.draw_values(frame, pipeline, width, &depths, |it, z| it.position.z = z);
        }
        result.and(stencils.map_or(Ok(()), |stencils| self.write_stencils(frame, width, &stencils)))
    }

    /// Writes colours past every test but the scissor's, with no blending.
    pub(super) fn write_colors(
        &self,
        frame: &mut Frame,
        width: usize,
        colors: &[u8],
    ) -> Result<(), Error> {
        self.draw_tiles(frame, self.direct(true), width, colors)
    }

    /// A pipeline that does nothing to its fragments, and writes their colours or nothing.
    fn direct(&self, writes_color: bool) -> Pipeline {
        let own = &self.pipeline.raster;
        let raster = Raster {
            depth: None,
            write_rgb: own.write_rgb.map(|write| write && writes_color),
            write_alpha: own.write_alpha && writes_color,
            ..Raster::default()
        };
        Pipeline { raster, ..Pipeline::default() }
    }

    /// A draw can store only one index, so there is one for each that the image has.
    fn write_stencils(&self, frame: &mut Frame, width: usize, indices: &[u8]) -> Result<(), Error> {
        let mut by_index = vec![Vec::new(); 1 << u8::BITS];
        find_patches(indices, width, |patch, index| {
            by_index[usize::from(index)].extend(self.placement.cover(patch).map(|it| (it, ())));
        });
        let mut pipeline = self.direct(false);
        (0..).zip(by_index).try_for_each(|(index, patches)| {
            pipeline.raster.stencil = Some(Stencil {
                write_mask: self.stencil_mask,
                pass: StencilOp::Replace,
                ..Stencil::new(Compare::Always, index)
            });
            self.draw_patches(frame, &pipeline, None, &patches, |_, ()| {})
        })
    }

    fn draw_values<T: Copy + PartialEq>(
        &self,
        frame: &mut Frame,
        pipeline: &Pipeline,
        width: usize,
        values: &[T],
        apply: impl Fn(&mut Corner, T),
    ) -> Result<(), Error> {
        let mut patches = Vec::new();
        find_patches(values, width, |patch, value| {
            patches.extend(self.placement.cover(patch).map(|patch| (patch, value)));
        });
        self.draw_patches(frame, pipeline, None, &patches, apply)
    }

    fn draw_tiles(
        &self,
        frame: &mut Frame,
        mut pipeline: Pipeline,
        width: usize,
        colors: &[u8],
    ) -> Result<(), Error> {
        pipeline.cascade = Cascade::new([Stage::new(Env::Replace)]);
        let caps = *frame.device().caps();
        let side = caps.max_texture_size().min(TILE_SIDE) as i32;
        let size = IVec2::new(width as i32, (colors.len() / 4 / width) as i32);
        let starts = |length: i32| (0..length).step_by(side as usize);
        let mut result = Ok(());
        for low in starts(size.y).flat_map(|y| starts(size.x).map(move |x| IVec2::new(x, y))) {
            let tile = Patch { low, high: (low + side).min(size) };
            let Some(covered) = self.placement.cover(tile) else { continue };
            let image = tile_image(colors, width, tile, caps.has(Feature::AnyTextureSize))?;
            let (texture, room) =
                (frame.device().texture(&image)?, UVec2::from(image.size()).as_vec2());
            let placement = self.placement.skipping(low.as_dvec2());
            let map = |it: &mut Corner, ()| {
                let place = placement.source(Vec2::new(it.position.x, it.position.y)) / room;
                it.coords[0] = place.extend(0.0).extend(1.0);
            };
            result = result.and(self.draw_patches(
                frame,
                &pipeline,
                Some(&texture),
                &[(covered, ())],
                map,
            ));
        }
        result
    }

    /// Draws patches of the window, whose corners `apply` gives each patch's value.
    fn draw_patches<T: Copy>(
        &self,
        frame: &mut Frame,
        pipeline: &Pipeline,
        image: Option<&Texture>,
        patches: &[(Patch, T)],
        apply: impl Fn(&mut Corner, T),
    ) -> Result<(), Error> {
        let mut vertices = Vertices::new(Layout::read_by(pipeline));
        let mut mesh = Mesh::new(Primitive::Triangles, &[Vec2::ZERO; 0]);
        let (mut corners, mut result) = ([self.raster; 4], Ok(()));
        for patches in patches.chunks(PATCHES_AT_ONCE) {
            vertices.clear();
            for &(patch, value) in patches {
                for (corner, place) in corners.iter_mut().zip(patch.corners()) {
                    corner.position = place.extend(self.raster.position.z).extend(1.0);
                    apply(corner, value);
                }
                vertices.add(Mode::QUADS, &corners);
            }
            vertices.copy_to(&mut mesh);
            let (all, setting) = (0..vertices.indices.len(), &self.setting);
            result = result.and(match image {
                Some(image) => {
                    let bindings =
                        Bindings::new(Mat4::IDENTITY, setting.projection).texture(0, image);
                    setting
                        .apply(frame)
                        .and(draw_nearest(frame, pipeline, &mesh, all, &bindings))
                        .map(drop)
                }
                None => setting.draw(frame, pipeline, &mesh, all, Mat4::IDENTITY).map(drop),
            });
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

impl Legacy {
    pub(super) fn painter(&mut self, placement: Placement) -> Checked<Painter> {
        let (setup, mut pipeline) = (self.window_setup()?, Pipeline::default());
        setup.write(&mut pipeline);
        let raster = self.state.pixel.raster.corner;
        fix_fog(&mut pipeline, raster.fog);
        Ok(Painter {
            pipeline,
            setting: setup.setting,
            placement,
            raster,
            writes_depth: self.state.depth.test.write,
            stencil_mask: self.state.stencil.test.write_mask,
        })
    }
}
