//! Turns an image into fragments at the flush: sections 3.6.4 and 4.3.1.

use glam::{Mat4, Vec2, Vec4};

use super::patches::{Patch, Placement, find_patches};
use super::position::fix_fog;
use super::tiles::{DepthProgram, can_write_depth};
use crate::backend::{Error, Frame, Mesh, Primitive};
use crate::legacy::Legacy;
use crate::legacy::assembly::Mode;
use crate::legacy::error::Checked;
use crate::legacy::setup::Setting;
use crate::legacy::vertices::{Corner, Layout, Vertices};
use crate::pipeline::{Compare, Depth, Pipeline, Raster, Stencil, StencilOp};

/// So many patches have as many vertices as 16-bit indices can name.
const PATCHES_AT_ONCE: usize = 1 << 14;

/// With more runs of equal depths than this, an image is quicker to draw from a texture.
const FEW_RUNS: usize = 4096;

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
    pub(super) setting: Setting,
    pub(super) placement: Placement,
    pub(super) depth_program: DepthProgram,
    /// What each fragment takes from the raster position.
    pub(super) raster: Corner,
    writes_depth: bool,
    stencil_mask: u32,
}

impl Painter {
    pub(super) fn paint(&self, frame: &mut Frame, picture: Picture) -> Result<(), Error> {
        let Picture { width, colors, depths, stencils } = picture;
        let mut result = Ok(());
        if let Some(colors) = colors {
            result = match self.pipeline.cascade.stages() {
                [] => self.draw_color_tiles(frame, self.pipeline.clone(), width, &colors),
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
            let is_varied = depths.chunk_by(f32::eq).nth(FEW_RUNS).is_some();
            let is_untextured = pipeline.cascade.stages().is_empty();
            result = if is_varied && is_untextured && can_write_depth(frame.device().caps()) {
                self.draw_depth_tiles(frame, pipeline, width, &depths)
            } else {
                self.draw_values(frame, pipeline, width, &depths, |it, z| it.position.z = z)
            };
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
        self.draw_color_tiles(frame, self.direct(true), width, colors)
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
            self.draw_patches(frame, &pipeline, &patches, |_, ()| {})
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
        self.draw_patches(frame, pipeline, &patches, apply)
    }

    fn draw_patches<T: Copy>(
        &self,
        frame: &mut Frame,
        pipeline: &Pipeline,
        patches: &[(Patch, T)],
        apply: impl Fn(&mut Corner, T),
    ) -> Result<(), Error> {
        let mut result = Ok(());
        for patches in patches.chunks(PATCHES_AT_ONCE) {
            let mesh = self.mesh(Layout::read_by(pipeline), patches, &apply);
            let drawn = self.setting.draw(frame, pipeline, &mesh, 0..mesh.count(), Mat4::IDENTITY);
            result = result.and(drawn.map(drop));
        }
        result
    }

    /// Patches of the window, whose corners `apply` gives each patch's value.
    pub(super) fn mesh<T: Copy>(
        &self,
        layout: Layout,
        patches: &[(Patch, T)],
        apply: impl Fn(&mut Corner, T),
    ) -> Mesh {
        let (mut vertices, mut corners) = (Vertices::new(layout), [self.raster; 4]);
        for &(patch, value) in patches {
            for (corner, place) in corners.iter_mut().zip(patch.corners()) {
                corner.position = place.extend(self.raster.position.z).extend(1.0);
                apply(corner, value);
            }
            vertices.add(Mode::QUADS, &corners);
        }
        let mut mesh = Mesh::new(Primitive::Triangles, &[Vec2::ZERO; 0]);
        vertices.copy_to(&mut mesh);
        mesh
    }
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
            depth_program: self.pixels.depth_program.clone(),
            placement,
            raster,
            writes_depth: self.state.depth.test.write,
            stencil_mask: self.state.stencil.test.write_mask,
        })
    }
}
