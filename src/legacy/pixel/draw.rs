//! Drawing and copying rectangles of pixels: sections 3.6.4, 4.3.1 and 4.3.3.

use glam::{DVec2, Vec2};

use super::painter::Picture;
use super::patches::Placement;
use super::read::overlap;
use super::{Content, Layout, Pixels, Source, Transfer};
use crate::backend::{Error, Frame, Rect};
use crate::legacy::error::{Checked, bad_enum};
use crate::legacy::raster::size;
use crate::legacy::{Legacy, gl};
use crate::pipeline::Format;

impl Picture {
    fn unpacked(pixels: &Pixels, transfer: &Transfer) -> Checked<Self> {
        let content = pixels.rows.layout.content;
        Ok(Self {
            width: pixels.rows.width,
            colors: content
                .has_color()
                .then(|| pixels.texels(transfer, Format::Rgba))
                .transpose()?,
            depths: content.has_depth().then(|| pixels.depths(transfer)).transpose()?,
            stencils: content.has_stencil().then(|| pixels.stencils(transfer)).transpose()?,
        })
    }

    fn read(
        frame: &mut Frame,
        source: &Source,
        rect: Rect,
        content: Content,
    ) -> Result<Self, Error> {
        let stencils = content.has_stencil().then(|| source.stencils(frame, rect)).transpose()?;
        Ok(Self {
            width: rect.width as usize,
            colors: content
                .has_color()
                .then(|| source.texels(frame, rect, Format::Rgba))
                .transpose()?,
            depths: content.has_depth().then(|| source.depths(frame, rect)).transpose()?,
            stencils: stencils.map(|indices| indices.into_iter().map(|it| it as u8).collect()),
        })
    }
}

/// Drawing pixels.
impl Legacy {
    /// `glPixelZoom`.
    pub fn pixel_zoom(&mut self, x: f32, y: f32) {
        self.listed("pixel_zoom", move |this| {
            this.state.pixel.zoom = Vec2::new(x, y);
            Ok(())
        });
    }

    /// `glDrawPixels`. Too few bytes are an `INVALID_OPERATION`.
    ///
    /// An image is drawn from a texture where it can be. Stencil indices, images whose fragments are
    /// textured, and depths on ES 2.0 or without GLSL are drawn as rectangles of equal values, which
    /// is far slower for a varied image.
    pub fn draw_pixels(&mut self, width: i32, height: i32, format: u32, kind: u32, pixels: &[u8]) {
        let pixels = size(width, height)
            .and_then(|size| self.unpacked(pixels, Layout::new(format, kind)?, size));
        if self.is_compiling() {
            let pixels = pixels.map(Pixels::into_owned);
            self.listed("draw_pixels", move |this| {
                this.draw_unpacked(pixels.as_ref().map_err(|&fault| fault)?)
            });
        } else {
            self.outside("draw_pixels", |this| this.draw_unpacked(&pixels?));
        }
    }

    /// `glCopyPixels` of `COLOR`, `DEPTH` or `STENCIL`. The two rectangles may overlap, and what
    /// lies outside the window is left out. The flush reads them as [`Legacy::read_pixels`] does.
    pub fn copy_pixels(&mut self, x: i32, y: i32, width: i32, height: i32, kind: u32) {
        self.listed("copy_pixels", move |this| {
            let (width, height) = size(width, height)?;
            let content = match kind {
                gl::COLOR => Content::Color,
                gl::DEPTH => Content::Depth,
                gl::STENCIL => Content::Stencil,
                glow::DEPTH_STENCIL => Content::DepthStencil,
                _ => return Err(bad_enum("the type is COLOR, DEPTH or STENCIL")),
            };
            let Some(placement) = this.placement(content, gl::COPY_PIXEL_TOKEN)? else {
                return Ok(());
            };
            if let Some(rect) = overlap(Rect { x, y, width, height }, this.window()) {
                let skipped = DVec2::new(rect.x.abs_diff(x).into(), rect.y.abs_diff(y).into());
                let (painter, source) = (this.painter(placement.skipping(skipped))?, this.source());
                this.queue.defer(move |frame| {
                    let picture = Picture::read(frame, &source, rect, content)?;
                    painter.paint(frame, picture)
                });
            }
            Ok(())
        });
    }

    fn draw_unpacked(&mut self, pixels: &Pixels) -> Checked {
        let placement = self.placement(pixels.rows.layout.content, gl::DRAW_PIXEL_TOKEN)?;
        if let Some(placement) = placement.filter(|_| pixels.rows.count > 0) {
            let picture = Picture::unpacked(pixels, self.transfer())?;
            let painter = self.painter(placement)?;
            self.queue.weigh(4 * pixels.rows.width * pixels.rows.count);
            self.queue.defer(move |frame| painter.paint(frame, picture));
        }
        Ok(())
    }

    /// Where an image goes, unless the raster position is clipped or feedback takes its `token`.
    fn placement(&mut self, content: Content, token: u32) -> Checked<Option<Placement>> {
        self.require_buffers(content)?;
        let (raster, zoom) = (self.state.pixel.raster, self.state.pixel.zoom.as_dvec2());
        if raster.valid {
            self.report_raster(Some(token), raster.corner);
        }
        let origin = raster.corner.position.truncate().truncate().as_dvec2();
        let is_drawn =
            raster.valid && self.is_rendering() && origin.is_finite() && zoom.is_finite();
        Ok(is_drawn.then(|| Placement { origin, zoom, window: self.window() }))
    }
}
