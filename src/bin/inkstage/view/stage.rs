//! The scene that is on show, and the ways of drawing it.

use std::time::{Duration, Instant};

use image::RgbaImage;
use inkstage::backend::{Backend, Device, Frame, Rect};
use inkstage::glam::Vec3;
use inkstage::render::{Difference, Renderer, View};
use inkstage::style::{Choices, Style};

use super::decal::Decal;
use super::look::{Comparison, Look};
use crate::compare::{GAIN, TOLERANCE};
use crate::flags::{SceneFlags, advised};
use crate::inset::{self, Panel};
use crate::shot::Shot;
use crate::{Result, transition};

/// How many renderers are kept, so that going back to a look is instant.
const KEPT: usize = 8;

pub struct Stage {
    pub flags: SceneFlags,
    pub shot: Shot,
    /// Each with what it was made for, the last used last.
    renderers: Vec<((Choices, Backend), Renderer)>,
}

/// What a frame showed, and what it took.
pub struct Report {
    pub style: Style,
    pub backend: Backend,
    pub passes: usize,
    pub time: Duration,
    /// How far apart the back ends are, if that was measured.
    pub difference: Option<Difference>,
    /// What is still to be laid over the frame.
    pub decals: Vec<Decal>,
}

impl Stage {
    pub fn new(flags: SceneFlags, shot: Shot) -> Self {
        Self { flags, shot, renderers: Vec::new() }
    }

    /// Makes ready to draw a look, or finds why the device cannot.
    pub fn dress(&mut self, device: &mut Device, look: &Look) -> Result<()> {
        if look.comparison.is_some() {
            // As in `compare`, the combiners' pipelines serve both, so that both run the same.
            for backend in [Backend::Glsl, Backend::Combiner] {
                device.set_backend(backend).map_err(|_| lacking(backend))?;
            }
        } else {
            device.set_backend(look.backend).map_err(|_| lacking(look.backend))?;
        }
        self.renderer(device, look).map(drop)
    }

    fn renderer(&mut self, device: &Device, look: &Look) -> Result<&mut Renderer> {
        let key = (look.choices(&self.shot)?, device.backend());
        let mut renderer = match self.renderers.iter().position(|(known, _)| *known == key) {
            Some(index) => self.renderers.remove(index).1,
            None => self.shot.renderer_with(device, &key.0)?,
        };
        renderer.set_exposure(look.light(&self.shot));
        renderer.set_shower_door(look.shower_door);
        if self.renderers.len() == KEPT {
            self.renderers.remove(0);
        }
        Ok(&mut self.renderers.push_mut((key, renderer)).1)
    }

    /// The GLSL side of a comparison: the renderer just used, unless its style has a form of its own.
    fn for_glsl(&mut self, frame: &Frame, look: &Look) -> Result<&mut Renderer> {
        match self.renderers.len().checked_sub(1) {
            Some(last) if !self.renderers[last].1.is_likeness() => Ok(&mut self.renderers[last].1),
            _ => self.renderer(frame.device(), look),
        }
    }

    /// Draws a look that has been [dressed](Self::dress) into the frame's viewport. `inked` is how
    /// far the transition has gone, and the inset keeps clear of the lowest `floor` rows.
    pub fn draw(
        &mut self,
        frame: &mut Frame,
        look: &Look,
        view: &View,
        (inked, floor): (f32, u32),
    ) -> Result<Report> {
        let (start, window) = (Instant::now(), frame.viewport());
        let (before, light) = (Look { before: true, ..*look }, look.light(&self.shot));
        let renderer = self.renderer(frame.device(), look)?;
        let (style, mut difference, mut decals) = (renderer.style(), None, Vec::new());
        match look.comparison {
            Some(Comparison::Split(share)) => {
                let left = (share * window.width as f32).round() as u32;
                paint(frame, renderer, view, Rect { width: left, ..window })?;
                frame.set_backend(Backend::Glsl).map_err(advised)?;
                let right = Rect { x: left as i32, width: window.width - left, ..window };
                paint(frame, self.for_glsl(frame, look)?, view, right)?;
            }
            Some(Comparison::Difference) => {
                let combiner = picture(frame, renderer, view)?;
                frame.set_backend(Backend::Glsl).map_err(advised)?;
                let renderer = self.for_glsl(frame, look)?;
                difference = Difference::between(&combiner, &picture(frame, renderer, view)?);
                decals.extend(difference.iter().map(|gaps| (over_ghost(gaps, &combiner), (0, 0))));
            }
            None if inked < 1.0 => {
                renderer.set_exposure(light * transition::exposure(inked));
                decals.push((picture(frame, renderer, view)?, (0, 0)));
            }
            None => paint(frame, renderer, view, window)?,
        }
        frame.finish();
        let (stats, time) = (frame.stats(), start.elapsed());
        let backend = match frame.device().backend() {
            Backend::Auto if frame.device().caps().units() == 0 => Backend::Glsl,
            Backend::Auto => stats.backend(),
            chosen => chosen,
        };

        if let (None, Some((after, _))) = (look.comparison, decals.first_mut()) {
            let plain = self.renderer(frame.device(), &before)?;
            transition::mix(after, &picture(frame, plain, view)?, inked);
            frame.clear(Vec3::ONE.extend(1.0));
        } else if look.shows_inset() {
            let panel = Panel::within((window.width, window.height.saturating_sub(floor)));
            let ((x, y), (width, height)) = (panel.corner, panel.size);
            let y = window.height as i32 - y as i32 - height as i32;
            let area = Rect { x: x as i32, y, width, height };
            let plain = self.renderer(frame.device(), &before)?;
            frame.set_viewport(area);
            paint(frame, plain, view, area)?;
            frame.set_viewport(window);
            decals.push(panel.surround());
        }
        Ok(Report { style, backend, passes: stats.most_passes, time, difference, decals })
    }

    /// The picture that `render` makes of a dressed look, and whether it is transparent.
    pub fn photograph(
        &mut self,
        frame: &mut Frame,
        look: &Look,
        view: &View,
    ) -> Result<(RgbaImage, bool)> {
        let renderer = self.renderer(frame.device(), look)?;
        let mut photograph = picture(frame, renderer, view)?;
        let transparent = renderer.background().is_none();
        if look.shows_inset() {
            let plain = self.renderer(frame.device(), &Look { before: true, ..*look })?;
            inset::add(&mut photograph, |(width, height)| {
                Ok(plain.picture_in(frame, view, width, height)?)
            })?;
        }
        Ok((photograph, transparent))
    }
}

fn lacking(backend: Backend) -> &'static str {
    match backend {
        Backend::Glsl => "there is no GLSL here: it needs GL 2.1 or later, and no --card",
        _ => "there are no combiners here: they need a compatibility context (--gl compat)",
    }
}

/// The gaps, and where there are none the scene in dark blue, to find one's way by.
fn over_ghost(difference: &Difference, scene: &RgbaImage) -> RgbaImage {
    let mut image = difference.image(GAIN, TOLERANCE);
    for (gap, seen) in image.pixels_mut().zip(scene.pixels()).filter(|(gap, _)| gap[0] == 0) {
        gap.0 = [seen[1] / 20, seen[1] / 11, seen[1] / 5, 255];
    }
    image
}

/// Draws the part of the viewport that lies within `area`.
fn paint(frame: &mut Frame, renderer: &mut Renderer, view: &View, area: Rect) -> Result<()> {
    frame.set_scissor(Some(area));
    frame.clear(renderer.background().unwrap_or(Vec3::ONE).extend(1.0));
    renderer.draw(frame, view)?;
    frame.set_scissor(None);
    Ok(())
}

fn picture(frame: &mut Frame, renderer: &mut Renderer, view: &View) -> Result<RgbaImage> {
    let Rect { width, height, .. } = frame.viewport();
    Ok(renderer.picture_in(frame, view, width, height)?)
}
