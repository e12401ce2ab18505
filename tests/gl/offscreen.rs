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
        for thread in 0..4_u8 {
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
            });
        }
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

    struct Program {
        has_drawn: bool,
    }

    impl ApplicationHandler for Program {
        fn resumed(&mut self, events: &ActiveEventLoop) {
            let window = Context::in_window(None, events, Window::default_attributes()).unwrap();
            let mut device = window.device().unwrap();
            draw_on_four_threads(KINDS);
            let _on_this_thread = context(Api::Compatibility, 1);
            device.frame().clear(Vec4::ONE);
            window.present().unwrap();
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
            // GL 2.1 refuses the later versions with X errors, which winit too has a handler for.
            let output = std::process::Command::new("xvfb-run")
                .arg("--auto-servernum")
                .arg(std::env::current_exe().unwrap())
                .args([std::thread::current().name().unwrap(), "--exact", "--ignored"])
                .envs(crate::drivers::GL_2_1.1.iter().copied())
                .envs([(CHILD, "1"), ("__EGL_VENDOR_LIBRARY_FILENAMES", "/dev/null")])
                .env_remove("WAYLAND_DISPLAY")
                .output()
                .expect("xvfb-run is installed");
            let out = String::from_utf8_lossy(&output.stdout);
            return assert!(out.contains(" 1 passed"), "{output:?}");
        }
        draw_on_four_threads(KINDS);
        let mut program = Program { has_drawn: false };
        EventLoop::builder().with_any_thread(true).build().unwrap().run_app(&mut program).unwrap();
        assert!(program.has_drawn);
        draw_on_four_threads(KINDS);
    }
}
