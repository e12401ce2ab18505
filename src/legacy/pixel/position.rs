//! The raster position: section 2.13.

use glam::Vec3;

use crate::legacy::answer::{Answer, color, one, vector};
use crate::legacy::vertices::Corner;
use crate::legacy::{Coordinates, Legacy, gl};
use crate::pipeline::{Fog, FogMode, FogSource, Pipeline};

/// `CURRENT_RASTER_SECONDARY_COLOR`, a query that GL 1.4 and 1.5 left out by mistake.
const SECONDARY_COLOR: u32 = 0x845F;

/// Where images and bitmaps are drawn, and what their fragments take from there.
#[derive(Clone, Copy)]
pub(super) struct RasterPos {
    /// Its position is the window's x, y and depth, and then w in clip space.
    pub(super) corner: Corner,
    pub(super) valid: bool,
}

impl Default for RasterPos {
    fn default() -> Self {
        Self { corner: Corner::default(), valid: true }
    }
}

impl RasterPos {
    pub(super) fn answer(&self, name: u32, unit: usize) -> Option<Answer> {
        Some(match name {
            gl::CURRENT_RASTER_POSITION => vector(self.corner.position),
            gl::CURRENT_RASTER_POSITION_VALID => one(self.valid),
            gl::CURRENT_RASTER_DISTANCE => one(self.corner.fog),
            gl::CURRENT_RASTER_COLOR => color(self.corner.color),
            SECONDARY_COLOR => color(self.corner.secondary.extend(1.0)),
            gl::CURRENT_RASTER_INDEX => one(1),
            gl::CURRENT_RASTER_TEXTURE_COORDS => vector(self.corner.coords[unit]),
            _ => return None,
        })
    }
}

/// Gives every fragment in the window the fog of `distance`, with no need for fog coordinates.
///
/// Their depths lie from 0 to 1, and a linear fog that is far longer than that is all but constant.
pub(super) fn fix_fog(pipeline: &mut Pipeline, distance: f32) {
    const LENGTH: f32 = 4096.0;
    if let Some(fog) = &mut pipeline.fog {
        let clear = Fog::new(fog.mode, Vec3::ZERO).eval(Vec3::ONE, distance).x;
        let end = LENGTH * if clear.is_nan() { 1.0 } else { clear };
        *fog = Fog::new(FogMode::Linear { start: end - LENGTH, end }, fog.color);
    }
}

/// The raster position.
impl Legacy {
    /// `glRasterPos`. It is transformed, lit and clipped as a point is. While it is clipped,
    /// images and bitmaps are not drawn.
    pub fn raster_pos(&mut self, position: impl Coordinates) {
        let position = position.widen();
        self.listed("raster_pos", move |this| {
            let shaded = this.shade(&Corner { position, ..this.state.current })?;
            let raster = &mut this.state.pixel.raster;
            raster.valid = shaded.is_inside();
            if shaded.is_inside() {
                let corner =
                    Corner { position: shaded.window.extend(shaded.clip.w), ..shaded.corner };
                raster.corner = corner;
                this.report_raster(None, corner);
            }
            Ok(())
        });
    }

    /// `glWindowPos`: sets the raster position in pixels, with a z from 0 to 1.
    pub fn window_pos(&mut self, position: impl Coordinates) {
        let position = position.widen();
        self.listed("window_pos", move |this| {
            let (current, [near, far]) = (this.state.current, this.state.viewport.depth_range);
            let depth = near + position.z.clamp(0.0, 1.0) * (far - near);
            let corner = Corner {
                position: position.with_z(depth),
                color: current.color.saturate(),
                secondary: current.secondary.saturate(),
                fog: if this.state.fog.resolve().source == FogSource::Coordinate {
                    current.fog
                } else {
                    0.0
                },
                ..current
            };
            this.state.pixel.raster = RasterPos { corner, valid: true };
            this.report_raster(None, corner);
            Ok(())
        });
    }
}
