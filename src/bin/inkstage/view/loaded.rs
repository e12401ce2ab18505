//! The scene that is on show, and the ways of drawing it.

use std::time::{Duration, Instant};

use image::RgbaImage;
use inkstage::backend::{Backend, Device, Frame, Rect};
use inkstage::glam::Vec3;
use inkstage::render::{Difference, Renderer, View};
use inkstage::style::{Choices, Style};

use super::decal::Decal;
use super::settings::{Comparison, ViewSettings};
use crate::compare::{GAIN, TOLERANCE};
use crate::flags::{SceneFlags, advised};
use crate::inset::{self, Panel};
use crate::shot::Shot;
use crate::{Result, transition};

/// How many renderers are kept, so that going back to a look is instant.
const KEPT: usize = 8;

pub struct LoadedScene {
    pub flags: SceneFlags,
    pub shot: Shot,
    /// Each with what it was made for, the last used last.
    renderers: Vec<((Choices, Backend), Renderer)>,
}

/// What a frame showed, and what it took.
pub struct FrameReport {
    pub style: Style,
    pub backend: Backend,
    pub passes: usize,
    pub time: Duration,
    /// How far apart the back ends are, if that was measured.
    pub difference: Option<Difference>,
    /// What is still to be laid over the frame.
    pub decals: Vec<Decal>,
}

impl LoadedScene {
    pub fn new(flags: SceneFlags, shot: Shot) -> Self {
        Self { flags, shot, renderers: Vec::new() }
    }

    /// Makes ready to draw a look, or finds why the device cannot.
    pub fn prepare(&mut self, device: &mut Device, settings: &ViewSettings) -> Result<()> {
        if settings.comparison.is_some() {
            // As in `compare`, the combiners' pipelines serve both, so that both run the same.
            for backend in [Backend::Glsl, Backend::Combiner] {
                device.set_backend(backend).map_err(|_| lacking(backend))?;
            }
        } else {
            device.set_backend(settings.backend).map_err(|_| lacking(settings.backend))?;
        }
        self.renderer(device, settings).map(drop)
    }

    fn renderer(&mut self, device: &Device, settings: &ViewSettings) -> Result<&mut Renderer> {
        let key = (settings.choices(&self.shot)?, device.backend());
        let mut renderer = match self.renderers.iter().position(|(known, _)| *known == key) {
            Some(index) => self.renderers.remove(index).1,
            None => self.shot.renderer_with(device, &key.0)?,
        };
        renderer.set_exposure(settings.light(&self.shot));
        renderer.set_shower_door(settings.shower_door);
        if self.renderers.len() == KEPT {
            self.renderers.remove(0);
        }
        Ok(&mut self.renderers.push_mut((key, renderer)).1)
    }

    /// The GLSL side of a comparison: the renderer just used, unless its style has a form of its own.
    fn for_glsl(&mut self, frame: &Frame, settings: &ViewSettings) -> Result<&mut Renderer> {
        match self.renderers.len().checked_sub(1) {
            Some(last) if !self.renderers[last].1.is_likeness() => Ok(&mut self.renderers[last].1),
            _ => self.renderer(frame.device(), settings),
        }
    }

    /// Draws a look that has been [prepared](Self::prepare) into the frame's viewport. `inked` is how
    /// far the transition has gone, and the inset keeps clear of the lowest `status_height` rows.
    pub fn draw(
        &mut self,
        frame: &mut Frame,
        settings: &ViewSettings,
        view: &View,
        (inked, status_height): (f32, u32),
    ) -> Result<FrameReport> {
        let (start, window) = (Instant::now(), frame.viewport());
        let (before, light) =
            (ViewSettings { before: true, ..*settings }, settings.light(&self.shot));
        let renderer = self.renderer(frame.device(), settings)?;
        let (style, mut difference, mut decals) = (renderer.style(), None, Vec::new());
        match settings.comparison {
            Some(Comparison::Split(share)) => {
                let left = (share * window.width as f32).round() as u32;
                paint(frame, renderer, view, Rect { width: left, ..window })?;
                frame.set_backend(Backend::Glsl).map_err(advised)?;
                let right = Rect { x: left as i32, width: window.width - left, ..window };
                paint(frame, self.for_glsl(frame, settings)?, view, right)?;
            }
            Some(Comparison::Difference) => {
                let combiner = picture(frame, renderer, view)?;
                frame.set_backend(Backend::Glsl).map_err(advised)?;
                let renderer = self.for_glsl(frame, settings)?;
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

        if let (None, Some((after, _))) = (settings.comparison, decals.first_mut()) {
            let plain = self.renderer(frame.device(), &before)?;
            transition::mix(after, &picture(frame, plain, view)?, inked);
            frame.clear(Vec3::ONE.extend(1.0));
        } else if settings.shows_inset() {
            let panel = Panel::within((window.width, window.height.saturating_sub(status_height)));
            let ((x, y), (width, height)) = (panel.corner, panel.size);
            let y = window.height as i32 - y as i32 - height as i32;
            let area = Rect { x: x as i32, y, width, height };
            let plain = self.renderer(frame.device(), &before)?;
            frame.set_viewport(area);
            paint(frame, plain, view, area)?;
            frame.set_viewport(window);
            decals.push(panel.surround());
        }
        Ok(FrameReport { style, backend, passes: stats.most_passes, time, difference, decals })
    }

    /// The picture that `render` makes of a prepared look, and whether it is transparent.
    pub fn screenshot(
        &mut self,
        frame: &mut Frame,
        settings: &ViewSettings,
        view: &View,
    ) -> Result<(RgbaImage, bool)> {
        let renderer = self.renderer(frame.device(), settings)?;
        let mut screenshot = picture(frame, renderer, view)?;
        let transparent = renderer.background().is_none();
        if settings.shows_inset() {
            let plain =
                self.renderer(frame.device(), &ViewSettings { before: true, ..*settings })?;
            inset::add(&mut screenshot, |(width, height)| {
                Ok(plain.picture_in(frame, view, width, height)?)
            })?;
        }
        Ok((screenshot, transparent))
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
