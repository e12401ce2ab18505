//! `inkstage view`: a scene in a window.

mod command;
mod decal;
mod hud;
mod keys;
mod loaded;
mod loader;
mod navigator;
mod playback;
mod settings;
mod viewer;

use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop};
use winit::window::WindowId;

use crate::flags::{GlFlags, SceneFlags};
use crate::output::{Destination, print};
use crate::render::Offscreen;
use crate::shot::TILE;
use crate::{Result, Verdict};
use loader::{LoadEvent, SceneLoader};
use viewer::Viewer;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    scene: SceneFlags,

    #[command(flatten)]
    gl: GlFlags,

    #[arg(skip)]
    or_picture: bool,
}

impl Args {
    /// The same, but with no display a picture will do.
    pub fn or_picture(self) -> Self {
        Self { or_picture: true, ..self }
    }
}

pub fn run(args: &Args) -> Result<Verdict> {
    let args = &Args {
        scene: args.scene.aliased_if(args.gl.card.is_some()),
        gl: args.gl.clone(),
        ..*args
    };
    match EventLoop::with_user_event().build() {
        Ok(events) => {
            let proxy = events.create_proxy();
            // Sending fails only once the window has closed.
            let loader =
                SceneLoader::start(args.scene.clone(), move |event| drop(proxy.send_event(event)));
            let mut app = App { args, loader, viewer: None, outcome: Ok(()) };
            events.run_app(&mut app).map_err(|error| format!("the display failed: {error}"))?;
            app.outcome?;
        }
        Err(_) if args.or_picture => {
            let destination = Destination::for_new_picture()?;
            let mut offscreen = Offscreen::new(&args.scene, &args.gl, TILE, false)?;
            destination.save(offscreen.still(false)?, offscreen.is_transparent())?;
            let path = std::path::absolute(destination.path())?;
            print(format_args!("there is no display, so the picture is in {}", path.display()))?;
        }
        Err(error) if cfg!(any(windows, target_vendor = "apple")) => {
            return Err(format!(
                "no window can be opened ({error}); use `inkstage render -o FILE`"
            )
            .into());
        }
        Err(_) => {
            return Err("there is no display to open a window on; \
                        set DISPLAY or WAYLAND_DISPLAY, or use `inkstage render -o FILE`"
                .into());
        }
    }
    Ok(Verdict::Done)
}

struct App<'a> {
    args: &'a Args,
    loader: SceneLoader,
    viewer: Option<Viewer>,
    outcome: Result<()>,
}

impl App<'_> {
    /// Ends the program at the first error that the viewer cannot get over.
    fn attempt(&mut self, events: &ActiveEventLoop, work: impl FnOnce(&mut Viewer) -> Result<()>) {
        if let Some(Err(error)) = self.viewer.as_mut().filter(|_| !events.exiting()).map(work) {
            self.outcome = Err(error);
            events.exit();
        }
    }
}

impl ApplicationHandler<LoadEvent> for App<'_> {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        if self.viewer.is_none() {
            self.outcome = Viewer::open(events, self.args).map(|viewer| self.viewer = Some(viewer));
            if self.outcome.is_err() {
                events.exit();
            }
        }
    }

    fn user_event(&mut self, events: &ActiveEventLoop, event: LoadEvent) {
        self.attempt(events, |viewer| viewer.on_load_event(event));
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        match event {
            WindowEvent::CloseRequested | WindowEvent::Destroyed => events.exit(),
            WindowEvent::DroppedFile(path) => {
                self.loader.open(self.args.scene.for_other_scene(path));
            }
            event => self.attempt(events, |viewer| viewer.handle(events, event)),
        }
    }

    fn about_to_wait(&mut self, events: &ActiveEventLoop) {
        let wake = self.viewer.as_mut().and_then(Viewer::schedule);
        events.set_control_flow(wake.map_or(ControlFlow::Wait, ControlFlow::WaitUntil));
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        // The context must go before the connection to the display does.
        self.viewer = None;
    }
}
