//! Off-screen contexts on several threads, and beside a program's own event loop.

use std::sync::Barrier;

use inkstage::backend::{Api, Bindings, Rect};
use inkstage::context::Context;
use inkstage::glam::Vec4;
use inkstage::pipeline::Pipeline;

use crate::rig::{context, draw, square};

/// Each thread has two contexts of different kinds, and all are alive before any draws.
fn draw_on_four_threads(kinds: [Api; 2]) {
    let all_made = &Barrier::new(4);
    std::thread::scope(|scope| {
        let threads = [0, 1, 2, 3_u8].map(|thread| {
            scope.spawn(move || {
                let contexts = kinds.map(|api| Context::offscreen(Some(api), 8, 8));
                all_made.wait();
                let mut devices = contexts.map(|context| context.unwrap().device().unwrap());
                for turn in 0..6 {
                    let color = [60 * thread, 40 * turn, 255, 51];
                    let pipeline =
                        Pipeline::default().color(Vec4::from(color.map(f32::from)) / 255.0);
                    let device = &mut devices[usize::from(turn % 2)];
                    assert_eq!(
                        draw(device, &pipeline, &square(), &Bindings::default()),
                        [color; 64]
                    );
                }
            })
        });
        // A scope alone does not wait for a thread to end, and EGL cleans up after each one as it does.
        threads.into_iter().for_each(|thread| thread.join().unwrap());
    });
}

#[test]
fn threads_draw_at_once_in_contexts_of_their_own() {
    draw_on_four_threads([Api::Compatibility, Api::Core]);
}

#[test]
fn buffer_has_its_size_even_if_no_screen_is_so_large() {
    let mut device = Context::offscreen(None, 4000, 3).unwrap().device().unwrap();
    let mut frame = device.frame();
    assert_eq!(frame.viewport(), Rect::sized(4000, 3));
    frame.clear(Vec4::ONE);
    assert!(frame.read(Rect::sized(4000, 3)).unwrap().iter().all(|&byte| byte == 255));
}

#[test]
fn buffer_has_alpha_a_stencil_and_24_bits_of_depth() {
    use glow::HasContext;
    let context = context(Api::Compatibility, 4);
    // SAFETY: the loader is that of the context, which it makes current.
    let [alpha, stencil, depth] = unsafe {
        let gl = glow::Context::from_loader_function_cstr(|name| context.get_proc_address(name));
        [glow::ALPHA_BITS, glow::STENCIL_BITS, glow::DEPTH_BITS].map(|it| gl.get_parameter_i32(it))
    };
    assert!(alpha == 8 && stencil == 8 && depth >= 24, "{alpha}, {stencil}, {depth}");
}

/// macOS allows an event loop only on the main thread, where no test runs.
#[cfg(any(windows, target_os = "linux"))]
mod beside_an_event_loop {
    use winit::application::ApplicationHandler;
    use winit::event::WindowEvent;
    use winit::event_loop::{ActiveEventLoop, EventLoop};
    #[cfg(windows)]
    use winit::platform::windows::EventLoopBuilderExtWindows;
    #[cfg(target_os = "linux")]
    use winit::platform::x11::EventLoopBuilderExtX11;
    use winit::window::{Window, WindowId};

    use super::*;

    const KINDS: [Api; 2] = [Api::Compatibility; 2];

    /// GLX refuses with an X error, for which both winit and the library have a handler.
    fn ask_for_too_much() {
        #[cfg(target_os = "linux")]
        assert!(Context::offscreen(Some(Api::Core), 1, 1).is_err(), "the driver is GL 2.1");
    }

    struct Program {
        has_drawn: bool,
    }

    impl ApplicationHandler for Program {
        fn resumed(&mut self, events: &ActiveEventLoop) {
            let mut before = context(Api::Compatibility, 1).device().unwrap();
            let window = Context::in_window(None, events, Window::default_attributes()).unwrap();
            let mut on_screen = window.device().unwrap();
            let mut after = context(Api::Compatibility, 1).device().unwrap();
            draw_on_four_threads(KINDS);
            ask_for_too_much();
            // On Linux the window is GLX's, and these are EGL's if there is any.
            for device in [&mut before, &mut after] {
                let white = draw(device, &Pipeline::default(), &square(), &Bindings::default());
                assert_eq!(white, [[255; 4]]);
                on_screen.frame().clear(Vec4::ZERO);
                window.present().unwrap();
            }
            self.has_drawn = true;
            events.exit();
        }

        fn window_event(&mut self, _: &ActiveEventLoop, _: WindowId, _: WindowEvent) {}
    }

    #[test]
    #[cfg_attr(target_os = "linux", ignore = "needs Xvfb")]
    fn threads_draw_before_during_and_after_it() {
        const CHILD: &str = "INKSTAGE_TEST_DISPLAY";
        if cfg!(target_os = "linux") && std::env::var_os(CHILD).is_none() {
            for hidden in [None, Some(("__EGL_VENDOR_LIBRARY_FILENAMES", "/dev/null"))] {
                let output = std::process::Command::new("xvfb-run")
                    .arg("--auto-servernum")
                    .arg(std::env::current_exe().unwrap())
                    .args([std::thread::current().name().unwrap(), "--exact", "--ignored"])
                    .envs(crate::drivers::GL_2_1.1.iter().copied())
                    .envs(hidden)
                    .env(CHILD, "1")
                    .env_remove("WAYLAND_DISPLAY")
                    .output()
                    .expect("xvfb-run is installed");
                let out = String::from_utf8_lossy(&output.stdout);
                assert!(out.contains(" 1 passed"), "{hidden:?}: {output:?}");
            }
            return;
        }
        draw_on_four_threads(KINDS);
        ask_for_too_much();
        let mut program = Program { has_drawn: false };
        EventLoop::builder().with_any_thread(true).build().unwrap().run_app(&mut program).unwrap();
        assert!(program.has_drawn);
        draw_on_four_threads(KINDS);
    }
}
