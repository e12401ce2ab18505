//! Reading the framebuffer: section 4.3.2.

use std::rc::Rc;

use super::{Content, Layout, Packer, Pixels, Transfer};
use crate::backend::{Error, Frame, Rect};
use crate::legacy::error::{Checked, bad_enum, bad_operation, require};
use crate::legacy::raster::size;
use crate::legacy::{Legacy, gl};
use crate::pipeline::Format;

/// Where pixels are read from and what is then done to them, as it was at some call.
#[derive(Clone)]
pub(in crate::legacy) struct Source {
    /// `FRONT` or `BACK`, if the program has chosen between them.
    pub(in crate::legacy) buffer: Option<u32>,
    transfer: Rc<Transfer>,
}

impl Source {
    /// Whether the pixels pass unchanged, so that the card can copy them by itself.
    pub(in crate::legacy) fn is_plain(&self) -> bool {
        self.transfer.is_identity()
    }

    /// The colours of `rect` as texels, in tight rows.
    pub(in crate::legacy) fn texels(
        &self,
        frame: &mut Frame,
        rect: Rect,
        format: Format,
    ) -> Result<Vec<u8>, Error> {
        let rgba = frame.read_colors(self.buffer, rect)?;
        if format == Format::Rgba && self.is_plain() {
            return Ok(rgba);
        }
        Pixels::rgba(&rgba, (rect.width, rect.height))
            .and_then(|pixels| pixels.texels(&self.transfer, format))
            .map_err(|_| Error::TooLarge(format!("a copy of {}x{}", rect.width, rect.height)))
    }

    pub(in crate::legacy) fn depths(
        &self,
        frame: &mut Frame,
        rect: Rect,
    ) -> Result<Vec<f32>, Error> {
        let mut depths = frame.read_depths(rect)?;
        depths.iter_mut().for_each(|depth| *depth = self.transfer.depth(*depth));
        Ok(depths)
    }

    pub(in crate::legacy) fn stencils(
        &self,
        frame: &mut Frame,
        rect: Rect,
    ) -> Result<Vec<i64>, Error> {
        let stencils = frame.read_stencils(rect)?;
        Ok(stencils.into_iter().map(|index| self.transfer.stencil(index.into())).collect())
    }

    /// Packs `rect`, whose corner lies at (x, y) in the image.
    fn pack(
        &self,
        frame: &mut Frame,
        rect: Rect,
        content: Content,
        packer: &mut Packer,
        (x, y): (usize, usize),
    ) -> Result<(), Error> {
        let width = rect.width as usize;
        if content == Content::Color {
            for (row, rgba) in (y..).zip(frame.read_colors(self.buffer, rect)?.chunks(4 * width)) {
                packer.put_rgba(&self.transfer, row, x, rgba);
            }
        }
        if content.has_depth() {
            for (row, depths) in (y..).zip(self.depths(frame, rect)?.chunks(width)) {
                packer.put_depths(row, x, depths);
            }
        }
        if content.has_stencil() {
            for (row, stencils) in (y..).zip(self.stencils(frame, rect)?.chunks(width)) {
                packer.put_indices(row, x, stencils.iter().copied());
            }
        }
        Ok(())
    }
}

/// The pixels that are in both, if there are any.
pub(in crate::legacy) fn overlap(a: Rect, b: Rect) -> Option<Rect> {
    let side = |start: [i32; 2], length: [u32; 2]| {
        let ends = [0, 1].map(|i| i64::from(start[i]) + i64::from(length[i]));
        let start = start[0].max(start[1]);
        let length = u32::try_from(ends[0].min(ends[1]) - i64::from(start)).ok()?;
        (length > 0).then_some((start, length))
    };
    let (x, width) = side([a.x, b.x], [a.width, b.width])?;
    let (y, height) = side([a.y, b.y], [a.height, b.height])?;
    Some(Rect { x, y, width, height })
}

/// Reading pixels.
impl Legacy {
    /// `glReadBuffer`. A window has no right or auxiliary buffers.
    pub fn read_buffer(&mut self, buffer: u32) {
        self.listed("read_buffer", move |this| {
            let exists = match buffer {
                gl::FRONT | gl::FRONT_LEFT | gl::LEFT | gl::FRONT_AND_BACK => true,
                gl::BACK | gl::BACK_LEFT => this.visual.double_buffered,
                gl::RIGHT | gl::FRONT_RIGHT | gl::BACK_RIGHT | gl::AUX0..=gl::AUX3 => false,
                _ => return Err(bad_enum("there is no such buffer")),
            };
            require(exists, bad_operation("the window does not have that buffer"))?;
            this.state.pixel.read_buffer = Some(buffer);
            Ok(())
        });
    }

    /// `glReadPixels`, after a flush into `frame`. The bytes of pixels outside the window, and the
    /// padding of rows, stay as they are. Too few bytes are an `INVALID_OPERATION`.
    ///
    /// # Errors
    /// Those of the flush, or that the device cannot read this buffer. ES has no way to read the
    /// front buffer, and needs `GL_NV_read_depth` for depth and `GL_NV_read_stencil` for stencil.
    #[allow(clippy::too_many_arguments, reason = "this is GL's own signature")]
    pub fn read_pixels(
        &mut self,
        frame: &mut Frame,
        x: i32,
        y: i32,
        width: i32,
        height: i32,
        format: u32,
        kind: u32,
        pixels: &mut [u8],
    ) -> Result<(), Error> {
        let checked = self.outside("read_pixels", |this| {
            let (size, layout) = (size(width, height)?, Layout::new(format, kind)?);
            let content = layout.content;
            require(content != Content::Index, bad_operation("the window has no colour indices"))?;
            this.require_buffers(content)?;
            Ok((size, content, this.packed(pixels, layout, size)?))
        });
        let Some(((width, height), content, mut packer)) = checked else { return Ok(()) };
        let flushed = self.flush_into(frame);
        let Some(rect) = overlap(Rect { x, y, width, height }, self.window()) else {
            return flushed;
        };
        let corner = (rect.x.abs_diff(x) as usize, rect.y.abs_diff(y) as usize);
        flushed.and(self.source().pack(frame, rect, content, &mut packer, corner))
    }

    pub(super) fn read_buffer_name(&self) -> u32 {
        let at_first = if self.visual.double_buffered { gl::BACK } else { gl::FRONT };
        self.state.pixel.read_buffer.unwrap_or(at_first)
    }

    pub(in crate::legacy) fn source(&self) -> Source {
        let chosen = self.state.pixel.read_buffer.filter(|_| self.visual.double_buffered);
        let side =
            |name| if matches!(name, gl::BACK | gl::BACK_LEFT) { gl::BACK } else { gl::FRONT };
        Source { buffer: chosen.map(side), transfer: self.transfer().clone() }
    }

    /// The window's pixels. A host that never calls `adapt_to` shows a larger window by its viewport.
    pub(in crate::legacy) fn window(&self) -> Rect {
        let ((width, height), viewport) = (self.visual.size, self.state.viewport.rect);
        if self.caps().is_some() {
            return Rect::sized(width, height);
        }
        Rect::sized(
            width.max(viewport.width.saturating_add_signed(viewport.x)),
            height.max(viewport.height.saturating_add_signed(viewport.y)),
        )
    }

    pub(in crate::legacy) fn require_buffers(&self, content: Content) -> Checked {
        let lacks_depth = content.has_depth() && self.visual.depth_bits == 0;
        require(!lacks_depth, bad_operation("the window has no depth buffer"))?;
        let lacks_stencil = content.has_stencil() && self.visual.stencil_bits == 0;
        require(!lacks_stencil, bad_operation("the window has no stencil buffer"))
    }
}
