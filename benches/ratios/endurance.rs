//! Ten thousand frames with style switches and reloads, which must leave memory and GL objects flat.

use std::num::NonZeroU32;

use inkstage::backend::Backend;
use inkstage::context::Context;
use inkstage::glam::Vec4;
use inkstage::glow::{self, HasContext};
use inkstage::render::{Renderer, Set, View};
use inkstage::scene::Scene;
use inkstage::style::{Choices, Style};

use crate::{Result, report};

const RELOADS: usize = 20;
const FRAMES_PER_LOAD: usize = 500;
/// By this load, every style has run on both back ends, and the driver's caches are full.
const SETTLED: usize = 3;

pub fn run() -> Result<()> {
    let context = Context::offscreen(None, 160, 120)?;
    let mut device = context.device()?;
    // SAFETY: the context is current, and outlives this.
    let gl =
        unsafe { glow::Context::from_loader_function_cstr(|name| context.get_proc_address(name)) };
    let mut readings = Vec::new();
    for load in 0..RELOADS {
        let scene =
            Scene::load(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/obj-cases/clean/model.obj"))?;
        let view = View::new(scene.framing(4.0 / 3.0, 40.0), scene.up);
        let set = Set::baked(scene, |_| ());
        device.set_backend([Backend::Combiner, Backend::Glsl][load % 2])?;
        let styles = Style::ALL
            .iter()
            .filter(|style| device.backend() == Backend::Glsl || !style.needs_shaders());
        let styles: Vec<Style> = styles.copied().collect();
        for style in &styles {
            let mut renderer = Renderer::new(&device, &set, &Choices::default().style(*style))?;
            for _ in 0..FRAMES_PER_LOAD.div_ceil(styles.len()) {
                let mut frame = device.frame();
                frame.clear(Vec4::ONE);
                renderer.draw(&mut frame, &view)?;
                frame.finish();
            }
        }
        readings.push((megabytes()?, objects(&gl)));
    }
    let (early, late) = (readings[SETTLED], readings[RELOADS - 1]);
    report("memory: frame 10,000 / frame 2,000", (late.0, early.0), "MB", 1.05);
    report("GL objects: frame 10,000 / frame 2,000", (late.1, early.1), "objects", 1.0);
    Ok(())
}

/// The resident set. The allocator first gives back its free pages: how many it keeps of a freed
/// shadow atlas is chance, and swings the figure by half in either direction.
fn megabytes() -> Result<f64> {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        unsafe extern "C" {
            safe fn malloc_trim(pad: usize) -> std::ffi::c_int;
        }
        malloc_trim(0);
    }
    let status = std::fs::read_to_string("/proc/self/status")?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:")).ok_or("no VmRSS")?;
    Ok(line.trim().trim_end_matches(" kB").parse::<f64>()? / 1024.0)
}

/// Asks the driver about every name that it could have given out.
fn objects(gl: &glow::Context) -> f64 {
    // SAFETY: these take any number.
    let count = |name: NonZeroU32| unsafe {
        [
            gl.is_texture(glow::NativeTexture(name)),
            gl.is_buffer(glow::NativeBuffer(name)),
            gl.is_program(glow::NativeProgram(name)),
            gl.is_shader(glow::NativeShader(name)),
            gl.is_framebuffer(glow::NativeFramebuffer(name)),
            gl.is_renderbuffer(glow::NativeRenderbuffer(name)),
        ]
    };
    (1..100_000).filter_map(NonZeroU32::new).flat_map(count).filter(|&exists| exists).count() as f64
}
