//! The accumulation buffer: section 4.2.4. No core or ES context has one, so it is in main memory.

use std::cell::RefCell;
use std::rc::Rc;

use glam::{DVec2, Vec4};

use super::patches::Placement;
use super::read::overlap;
use super::{to_byte, zeroed};
use crate::backend::{Error, Frame, Rect};
use crate::legacy::error::{Checked, bad_enum, bad_operation, require};
use crate::legacy::{Legacy, gl};

/// It is made at its first use, and anew when the window's size changes.
#[derive(Default)]
pub(super) struct Accumulation {
    window: Rect,
    values: Vec<Vec4>,
}

/// The part of the buffer that one call acts on.
struct Region {
    buffer: Rc<RefCell<Accumulation>>,
    window: Rect,
    rect: Rect,
}

impl Region {
    /// Visits the values in the order in which a frame reads their pixels.
    fn visit(&self, mut visit: impl FnMut(usize, &mut Vec4)) -> Result<(), Error> {
        let (mut buffer, window, rect) = (self.buffer.borrow_mut(), self.window, self.rect);
        if buffer.window != window {
            let values = zeroed((window.width as usize).saturating_mul(window.height as usize));
            let values = values.map_err(|_| Error::TooLarge("the accumulation buffer".into()))?;
            *buffer = Accumulation { window, values };
        }
        let width = rect.width as usize;
        let rows = buffer.values.chunks_exact_mut(window.width as usize).skip(rect.y as usize);
        for (y, row) in rows.take(rect.height as usize).enumerate() {
            for (x, value) in row[rect.x as usize..][..width].iter_mut().enumerate() {
                visit(y * width + x, value);
            }
        }
        Ok(())
    }

    fn change(&self, new: impl Fn(usize, Vec4) -> Vec4) -> Result<(), Error> {
        self.visit(|at, value| *value = new(at, *value).clamp(Vec4::NEG_ONE, Vec4::ONE))
    }

    /// Makes each value `kept` times itself plus `gain` times its pixel.
    fn gather(
        &self,
        frame: &mut Frame,
        from: Option<u32>,
        kept: f32,
        gain: f32,
    ) -> Result<(), Error> {
        let colors = frame.read_colors(from, self.rect)?;
        let (colors, gain) = (colors.as_chunks::<4>().0, gain / 255.0);
        self.change(|at, value| value * kept + Vec4::from(colors[at].map(f32::from)) * gain)
    }

    fn colors(&self, gain: f32) -> Result<Vec<u8>, Error> {
        let mut colors = Vec::new();
        self.visit(|_, value| colors.extend((*value * gain).to_array().map(to_byte)))?;
        Ok(colors)
    }
}

/// The accumulation buffer.
impl Legacy {
    /// `glClearAccum`.
    pub fn clear_accum(&mut self, red: f32, green: f32, blue: f32, alpha: f32) {
        self.listed("clear_accum", move |this| {
            let color = Vec4::new(red, green, blue, alpha);
            this.state.pixel.accum_clear = color.clamp(Vec4::NEG_ONE, Vec4::ONE);
            Ok(())
        });
    }

    /// `glAccum`. The buffer is kept in main memory, so `LOAD` and `ACCUM` make the flush wait for
    /// the driver.
    pub fn accum(&mut self, operation: u32, value: f32) {
        self.listed("accum", move |this| {
            let known = matches!(operation, gl::ACCUM | gl::LOAD | gl::RETURN | gl::MULT | gl::ADD);
            require(known, bad_enum("the operation is ACCUM, LOAD, RETURN, MULT or ADD"))?;
            let exists = this.visual.accum_bits != [0; 4];
            require(exists, bad_operation("the window has no accumulation buffer"))?;
            let Some(region) = this.accumulation_region() else { return Ok(()) };
            let from = this.source().buffer;
            match operation {
                gl::ACCUM => this.queue.defer(move |frame| region.gather(frame, from, 1.0, value)),
                gl::LOAD => this.queue.defer(move |frame| region.gather(frame, from, 0.0, value)),
                gl::MULT => this.queue.defer(move |_| region.change(|_, old| old * value)),
                gl::ADD => this.queue.defer(move |_| region.change(|_, old| old + value)),
                _ => this.return_accumulation(region, value)?,
            }
            Ok(())
        });
    }

    /// What `clear` does for `ACCUM_BUFFER_BIT`.
    pub(in crate::legacy) fn clear_accumulation(&mut self) {
        if let Some(region) = self.accumulation_region() {
            let color = self.state.pixel.accum_clear;
            self.queue.defer(move |_| region.change(|_, _| color));
        }
    }

    fn return_accumulation(&mut self, region: Region, gain: f32) -> Checked {
        let Region { rect, window, .. } = region;
        let painter =
            self.painter(Placement::at(DVec2::new(rect.x.into(), rect.y.into()), window))?;
        self.queue.defer(move |frame| {
            painter.write_colors(frame, rect.width as usize, &region.colors(gain)?)
        });
        Ok(())
    }

    fn accumulation_region(&self) -> Option<Region> {
        let window = self.window();
        let rect = overlap(self.state.scissor_in_force().unwrap_or(window), window)?;
        (self.visual.accum_bits != [0; 4] && self.is_rendering()).then(|| Region {
            buffer: Rc::clone(&self.pixels.accumulation),
            window,
            rect,
        })
    }
}
