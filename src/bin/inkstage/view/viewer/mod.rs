//! The window: what it holds, when it draws, and what it does with a scene that has loaded.

mod draw;
mod input;

use std::time::{Duration, Instant};

use inkstage::backend::{Backend, Device};
use inkstage::context::Context;
use winit::dpi::LogicalSize;
use winit::event_loop::ActiveEventLoop;
use winit::window::Window;

use super::Args;
use super::decal::Decals;
use super::loaded::LoadedScene;
use super::loader::{self, LoadEvent};
use super::playback::Playback;
use super::settings::ViewSettings;
use crate::flags::{DEFAULT_SAMPLES, GlFlags, SceneFlags};
use crate::shot::Shot;
use crate::{Result, output};

/// How long a remark stays, and how long a refusal does.
const REMARK: Duration = Duration::from_secs(2);
const REFUSAL: Duration = Duration::from_secs(6);

pub struct Viewer {
    /// `None` until the first scene has loaded.
    current: Option<(LoadedScene, Playback)>,
    settings: ViewSettings,
    /// The last settings that could be drawn.
    good_settings: ViewSettings,
    /// The back end of the last frame.
    backend: Backend,
    messages: Messages,
    input: input::State,
    pace: Pace,
    decals: Decals,
    gl: GlFlags,
    device: Device,
    context: Context,
}

/// What there is to tell the user.
#[derive(Default)]
struct Messages {
    title: String,
    /// A task, and the share of it that is done.
    busy: Option<(String, f32)>,
    /// Why the files as they are now do not load.
    fault: Option<String>,
    notice: Option<Notice>,
    help: bool,
    /// Whether all but errors and the help are hidden.
    bare: bool,
}

struct Notice {
    text: String,
    is_error: bool,
    until: Instant,
}

impl Messages {
    fn remark(&mut self, text: impl ToString) {
        self.notice = Some(Notice {
            text: text.to_string(),
            is_error: false,
            until: Instant::now() + REMARK,
        });
    }

    fn refuse(&mut self, error: impl ToString) {
        output::tell(format_args!("error: {}", error.to_string()));
        self.notice = Some(Notice {
            text: error.to_string(),
            is_error: true,
            until: Instant::now() + REFUSAL,
        });
    }
}

/// When to draw.
struct Pace {
    /// Whether what is on show is out of date.
    stale: bool,
    occluded: bool,
    /// The earliest start of the next frame, and the time between two of the display's.
    next: Instant,
    period: Duration,
    /// The time that the scene takes to draw, smoothed while it moves.
    milliseconds: Option<f32>,
}

impl Viewer {
    pub fn open(events: &ActiveEventLoop, args: &Args) -> Result<Self> {
        let attributes = Window::default_attributes()
            .with_title("inkstage")
            .with_inner_size(LogicalSize::<u32>::from(args.scene.size));
        let context = Context::in_window_multisampled(
            args.gl.gl.0,
            events,
            attributes,
            args.scene.samples.unwrap_or(DEFAULT_SAMPLES),
        )?;
        let scale = context.window().map_or(1.0, Window::scale_factor) as f32;
        let settings = ViewSettings::new(&args.scene, args.gl.backend, scale);
        let (next, period) = (Instant::now(), Duration::ZERO);
        let mut viewer = Self {
            current: None,
            settings,
            good_settings: settings,
            backend: args.gl.backend,
            messages: Messages::default(),
            input: input::State::default(),
            pace: Pace { stale: true, occluded: false, next, period, milliseconds: None },
            decals: Decals::default(),
            gl: args.gl.clone(),
            device: args.gl.device(&context)?,
            context,
        };
        viewer.find_rate();
        Ok(viewer)
    }

    fn window(&self) -> &Window {
        self.context.window().expect("the context was opened in a window")
    }

    fn size(&self) -> (u32, u32) {
        self.window().inner_size().into()
    }

    /// Not every driver waits for the display, so the viewer keeps to its rate by the clock too.
    fn find_rate(&mut self) {
        let rate =
            self.window().current_monitor().and_then(|monitor| monitor.refresh_rate_millihertz());
        self.pace.period =
            Duration::from_secs(1000) / rate.filter(|&rate| rate >= 20_000).unwrap_or(60_000);
    }

    /// Asks for a frame if one is due, and says when to come back if nothing else happens.
    pub fn schedule(&mut self) -> Option<Instant> {
        let now = Instant::now();
        self.pace.stale |= self.messages.notice.take_if(|notice| notice.until <= now).is_some();
        let moving = self.current.as_ref().is_some_and(|(_, playback)| playback.is_moving());
        if !(self.pace.stale || moving) {
            return self.messages.notice.as_ref().map(|notice| notice.until);
        }
        if now < self.pace.next {
            return Some(self.pace.next);
        }
        let (width, height) = self.size();
        let hidden = self.pace.occluded || width.min(height) == 0;
        if !hidden && self.window().is_minimized() != Some(true) {
            self.window().request_redraw();
        }
        None
    }

    /// An error ends the program only if there is no scene yet to fall back on.
    pub fn on_load_event(&mut self, event: LoadEvent) -> Result<()> {
        self.pace.stale = true;
        let outcome = match event {
            LoadEvent::Busy(task, done) => {
                self.messages.busy = Some((task, done));
                return Ok(());
            }
            LoadEvent::Refused(error) => {
                self.messages.busy = None;
                self.messages.refuse(error);
                return Ok(());
            }
            LoadEvent::Loaded(loaded) => self.show_scene(loaded.0, loaded.1),
            LoadEvent::Failed(error) => Err(error.into()),
        };
        self.messages.busy = None;
        self.messages.fault = match outcome {
            Ok(()) => None,
            Err(error) if self.current.is_none() => return Err(error),
            Err(error) => {
                output::tell(format_args!("error: {error}"));
                Some(error.to_string())
            }
        };
        Ok(())
    }

    /// Puts a scene on show, once it is known that it can be drawn.
    fn show_scene(&mut self, flags: SceneFlags, shot: Shot) -> Result<()> {
        let mut loaded = LoadedScene::new(flags, shot);
        // As the "before" alone it would hide a fault in its screens.
        loaded.prepare(&mut self.device, &ViewSettings { before: false, ..self.good_settings })?;
        let warning =
            loaded.shot.set.scene().warnings.first().map(|first| format!("warning: {first}"));
        let playback = match self.current.take() {
            Some((old, mut playback))
                if (&old.flags.scene, &old.flags.map)
                    == (&loaded.flags.scene, &loaded.flags.map) =>
            {
                self.messages.remark(format!("Reloaded {}", loader::name(&loaded.flags)));
                playback.reload(&loaded.shot);
                playback
            }
            _ => Playback::new(&loaded.flags, &loaded.shot),
        };
        if let Some(warning) = warning {
            self.messages.notice =
                Some(Notice { text: warning, is_error: false, until: Instant::now() + REFUSAL });
        }
        self.current = Some((loaded, playback));
        Ok(())
    }
}
