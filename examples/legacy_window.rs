//! The threshold as it was written in 2002, running in a window that has no fixed function.
//! `set_up` and `draw` are GL 1.3, call for call.
//!
//!     cargo run --example legacy_window

use std::time::Instant;

use inkstage::backend::{Api, Device};
use inkstage::context::Context;
use inkstage::legacy::{Arrays, Legacy, gl};
use winit::application::ApplicationHandler;
use winit::dpi::LogicalSize;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::window::{Window, WindowId};

mod shared;
use shared::{Result, Shape};

fn set_up(gl: &mut Legacy) {
    let stroke: Vec<u8> = (0..64_u8).map(|texel| texel.abs_diff(32) * 6).collect();
    let screen = gl.gen_texture();

    // Unit 0: 4((1 - light) - screen)
    gl.active_texture(gl::TEXTURE0);
    gl.bind_texture(gl::TEXTURE_2D, screen);
    gl.build_2d_mipmaps(gl::TEXTURE_2D, 1, 64, 1, gl::LUMINANCE, gl::UNSIGNED_BYTE, &stroke);
    gl.tex_parameter(gl::TEXTURE_2D, gl::TEXTURE_MIN_FILTER, gl::LINEAR_MIPMAP_LINEAR);
    gl.tex_env(gl::TEXTURE_ENV, gl::TEXTURE_ENV_MODE, gl::COMBINE);
    gl.tex_env(gl::TEXTURE_ENV, gl::COMBINE_RGB, gl::SUBTRACT);
    gl.tex_env(gl::TEXTURE_ENV, gl::SOURCE0_RGB, gl::PREVIOUS);
    gl.tex_env(gl::TEXTURE_ENV, gl::OPERAND0_RGB, gl::ONE_MINUS_SRC_COLOR);
    gl.tex_env(gl::TEXTURE_ENV, gl::SOURCE1_RGB, gl::TEXTURE);
    gl.tex_env(gl::TEXTURE_ENV, gl::RGB_SCALE, 4);
    gl.enable(gl::TEXTURE_2D);
    gl.matrix_mode(gl::TEXTURE);
    gl.scale(300.0, 1.0, 1.0);

    // Unit 1: one minus that. It reads no texture, but without one GL skips the stage. Take out
    // the bind, and `explain` says so.
    gl.active_texture(gl::TEXTURE1);
    gl.bind_texture(gl::TEXTURE_2D, screen);
    gl.tex_env(gl::TEXTURE_ENV, gl::TEXTURE_ENV_MODE, gl::COMBINE);
    gl.tex_env(gl::TEXTURE_ENV, gl::COMBINE_RGB, gl::REPLACE);
    gl.tex_env(gl::TEXTURE_ENV, gl::SOURCE0_RGB, gl::PREVIOUS);
    gl.tex_env(gl::TEXTURE_ENV, gl::OPERAND0_RGB, gl::ONE_MINUS_SRC_COLOR);
    gl.enable(gl::TEXTURE_2D);

    gl.light(gl::LIGHT0, gl::POSITION, [-1.0, 1.2, 1.4, 0.0]);
    gl.light(gl::LIGHT0, gl::DIFFUSE, [0.7, 0.7, 0.7, 1.0]);
    gl.light_model(gl::LIGHT_MODEL_AMBIENT, [0.12, 0.12, 0.12, 1.0]);
    gl.material(gl::FRONT, gl::AMBIENT_AND_DIFFUSE, [1.0, 1.0, 1.0, 1.0]);
    gl.enable(gl::LIGHT0);
    gl.enable(gl::LIGHTING);
    gl.enable(gl::DEPTH_TEST);
    gl.enable(gl::CULL_FACE);
    gl.clear_color(1.0, 1.0, 1.0, 1.0);
}

fn draw(gl: &mut Legacy, knot: &Shape, [width, height]: [i32; 2], seconds: f32) {
    gl.viewport(0, 0, width, height);
    gl.clear(gl::COLOR_BUFFER_BIT | gl::DEPTH_BUFFER_BIT);
    gl.matrix_mode(gl::PROJECTION);
    gl.load_identity();
    gl.perspective(32.0, width as f32 / height as f32, 5.0, 25.0);
    gl.matrix_mode(gl::MODELVIEW);
    gl.load_identity();
    gl.look_at([0.0, 0.0, 14.0], [0.0, 0.0, 0.0], [0.0, 1.0, 0.0]);
    gl.rotate(seconds * 12.0, 0.3, 1.0, 0.0);

    let arrays = Arrays::new(&knot.positions).normals(&knot.normals);
    gl.draw_elements(gl::TRIANGLES, &knot.indices, &arrays.tex_coords(gl::TEXTURE0, &knot.coords));
}

/// The rest is the window.
struct App {
    gl: Legacy,
    knot: Shape,
    start: Instant,
    screen: Option<(Context, Device)>,
    outcome: Result,
}

impl App {
    fn open(&mut self, events: &ActiveEventLoop) -> Result {
        let window = Window::default_attributes()
            .with_title("GL 1.3 in a core context")
            .with_inner_size(LogicalSize::new(900, 900));
        let context = Context::in_window(Some(Api::Core), events, window)?;
        let device = context.device()?;
        self.screen = Some((context, device));
        Ok(())
    }

    fn redraw(&mut self) -> Result {
        let Some((context, device)) = &mut self.screen else { return Ok(()) };
        let window = context.window().ok_or("the context has no window")?;
        let size = <[i32; 2]>::from(window.inner_size()).map(|side| side.max(1));
        context.fit_window();
        draw(&mut self.gl, &self.knot, size, self.start.elapsed().as_secs_f32());
        self.gl.check()?;
        self.gl.flush(device)?;
        window.request_redraw();
        Ok(context.present()?)
    }

    fn stop_if_failed(&mut self, events: &ActiveEventLoop, outcome: Result) {
        if outcome.is_err() {
            self.outcome = outcome;
            events.exit();
        }
    }
}

impl ApplicationHandler for App {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        let outcome = self.open(events);
        self.stop_if_failed(events, outcome);
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        if event == WindowEvent::CloseRequested {
            events.exit();
        } else if event == WindowEvent::RedrawRequested {
            let outcome = self.redraw();
            self.stop_if_failed(events, outcome);
        }
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        // Textures keep their context alive, and it must go before the display does.
        (self.gl, self.screen) = (Legacy::new(0, 0), None);
    }
}

fn main() -> Result {
    let mut gl = Legacy::new(900, 900);
    set_up(&mut gl);
    gl.explain().iter().for_each(|note| eprintln!("note: {note}"));

    let (knot, start) = (shared::knot(), Instant::now());
    let mut app = App { gl, knot, start, screen: None, outcome: Ok(()) };
    EventLoop::new()?.run_app(&mut app)?;
    app.outcome
}
