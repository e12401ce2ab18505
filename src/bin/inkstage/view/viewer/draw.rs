//! A frame of the window, and the picture that F12 saves.

use std::time::Instant;

use inkstage::backend::{Api, Backend, Rect};
use inkstage::glam::Vec4;

use super::Viewer;
use crate::Result;
use crate::output::{Destination, count, print};
use crate::view::decal::Decal;
use crate::view::hud::Hud;
use crate::view::loaded::FrameReport;
use crate::view::settings::{self, Comparison, ViewSettings};
use crate::view::{command, loader};

/// How much of each frame's time goes into the figure on show.
const SMOOTHING: f32 = 0.1;

impl Viewer {
    pub(super) fn draw(&mut self) -> Result<()> {
        let (now, size) = (Instant::now(), self.size());
        if size.0.min(size.1) == 0 {
            return Ok(());
        }
        self.pace.stale = false;
        self.pace.next = (self.pace.next + self.pace.period).max(now + self.pace.period / 2);
        let (hud, window) = (Hud::new(size, self.settings.scale), Rect::sized(size.0, size.1));
        let mut report = match self.draw_scene(window, hud) {
            Err(error) if self.settings != self.good_settings => {
                self.messages.refuse(error);
                self.settings = self.good_settings;
                self.draw_scene(window, hud)
            }
            report => report,
        }?;
        self.good_settings = self.settings;

        let mut decals = Vec::new();
        if let Some(report) = &mut report {
            self.take_note(report);
            decals.append(&mut report.decals);
        }
        decals.extend(self.lettering(hud, report.as_ref()));
        let mut frame = self.device.frame();
        frame.set_viewport(window);
        if report.is_none() {
            frame.clear(Vec4::ONE);
        }
        self.decals.draw(&mut frame, decals)?;
        drop(frame);
        Ok(self.context.present()?)
    }

    fn draw_scene(&mut self, window: Rect, hud: Hud) -> Result<Option<FrameReport>> {
        let Some((loaded, playback)) = &mut self.current else { return Ok(None) };
        loaded.prepare(&mut self.device, &self.settings)?;
        playback.advance(Instant::now());
        let mut frame = self.device.frame();
        frame.set_viewport(window);
        let status_height = if self.messages.bare { 0 } else { hud.status_height() };
        loaded
            .draw(&mut frame, &self.settings, &playback.view(), (playback.inked, status_height))
            .map(Some)
    }

    /// Keeps a frame's back end and time, and brings the title up to date.
    fn take_note(&mut self, report: &FrameReport) {
        let Some((loaded, playback)) = &self.current else { return };
        let time = 1000.0 * report.time.as_secs_f32();
        // A mean that is far off is of another look, or of a frame that had shaders to compile.
        let steady = |mean: &f32| playback.is_moving() && (0.5..2.0).contains(&(time / mean));
        let mean = self.pace.milliseconds.filter(steady).unwrap_or(time);
        self.pace.milliseconds = Some(mean + SMOOTHING * (time - mean));
        if self.settings.comparison.is_none() {
            self.backend = report.backend;
        }
        let (style, backend) = (report.style, self.backend_name());
        let title = format!("inkstage: {style} on {backend} - {}", loader::name(&loaded.flags));
        if title != self.messages.title {
            self.window().set_title(&title);
            self.messages.title = title;
        }
    }

    fn backend_name(&self) -> String {
        match self.settings.comparison {
            Some(Comparison::Split(_)) => format!("{} | {}", Backend::Combiner, Backend::Glsl),
            Some(Comparison::Difference) => {
                format!("{} minus {}", Backend::Combiner, Backend::Glsl)
            }
            None => self.backend.to_string(),
        }
    }

    fn lettering(&self, hud: Hud, report: Option<&FrameReport>) -> Vec<Decal> {
        let messages = &self.messages;
        let progress = messages.busy.as_ref().map(|(task, done)| hud.progress(task, *done));
        let Some(report) = report else {
            return Vec::from_iter(progress.map(|panel| hud.centered(panel)));
        };
        let mut decals = Vec::from_iter(report.difference.as_ref().map(|gaps| hud.figures(gaps)));
        if let Some(Comparison::Split(share)) = self.settings.comparison {
            decals.extend(hud.divider(share));
        }
        decals.extend((!messages.bare).then(|| hud.status(&self.facts(report))));
        let notice = messages.notice.iter().filter(|it| it.is_error || !messages.bare);
        let panels = (messages.fault.iter().map(|fault| hud.notice(fault, true)))
            .chain(notice.map(|it| hud.notice(&it.text, it.is_error)))
            .chain(progress.filter(|_| !messages.bare));
        decals.extend(hud.stacked(panels.collect()));
        decals.extend(messages.help.then(|| hud.help(report.style)));
        decals
    }

    /// What the status line says.
    fn facts(&self, report: &FrameReport) -> Vec<String> {
        let (driver, caps) = (self.device.driver(), self.device.caps());
        let (major, minor) = caps.version();
        let version = match (self.gl.card, caps.api()) {
            (Some(card), _) => format!("GL {major}.{minor} as {card}"),
            (None, Api::Es) => format!("GL ES {major}.{minor}"),
            (None, api) => format!("GL {major}.{minor} {api}"),
        };
        let mut facts = vec![
            format!("{} on {}", report.style, self.backend_name()),
            count(report.passes, "pass", "es"),
            format!("{:5.1} ms", self.pace.milliseconds.unwrap_or(0.0)),
            // What follows in brackets is the version of its compiler or its kernel.
            driver.renderer.split(" (").next().unwrap_or_default().into(),
            version,
        ];
        if let Some((loaded, playback)) = &self.current {
            let (shot, settings) = (&loaded.shot, &self.settings);
            let spacing_param = settings
                .choices(shot)
                .ok()
                .and_then(|choices| settings::spacing_param(&choices, shot.set.scene()));
            facts.extend(spacing_param.map(|(name, value)| format!("{name} {value}")));
            facts.push(format!("exposure {}", settings.light(shot)));
            facts.extend(settings.shower_door.then(|| "shower door".into()));
            facts.extend((playback.paused && shot.set.flickers()).then(|| "paused".into()));
        }
        facts
    }

    /// Saves the scene with no messages over it, and prints the command that renders it again.
    pub(super) fn save(&mut self) -> Result<()> {
        let (size, settings) = (self.size(), ViewSettings { comparison: None, ..self.settings });
        let Some((loaded, playback)) = &mut self.current else { return Ok(()) };
        let destination = Destination::for_new_picture()?;
        loaded.prepare(&mut self.device, &settings)?;
        let mut frame = self.device.frame();
        frame.set_viewport(Rect::sized(size.0, size.1));
        let (picture, transparent) = loaded.screenshot(&mut frame, &settings, &playback.view())?;
        drop(frame);
        destination.save(picture, transparent)?;
        print(command::render((loaded, playback, &settings), &self.gl, size, destination.path())?)?;
        self.messages
            .remark(format!("Saved {}, and printed its command", destination.path().display()));
        Ok(())
    }
}
