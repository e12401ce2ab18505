//! Finished frames of the chapel's opening view, with its candles flickering.

use inkstage::backend::Backend;
use inkstage::context::Context;
use inkstage::glam::Vec4;
use inkstage::render::{Renderer, Set, View};
use inkstage::scene::Scene;
use inkstage::style::{Choices, Style};

use crate::{Result, SIZE, in_turn, report};

pub fn run() -> Result<()> {
    let scene = Scene::load(concat!(env!("CARGO_MANIFEST_DIR"), "/assets/chapel/chapel.toml"))?;
    let view = View::new(scene.camera.ok_or("the chapel has no camera")?, scene.up);
    let set = Set::baked(scene, |_| ());
    let mut device = Context::offscreen(None, SIZE.0, SIZE.1)?.device()?;

    let style = |style: Style| Choices::default().style(style);
    let cases = [
        (style(Style::PLAIN), Backend::Combiner),
        (style(Style::GEM), Backend::Combiner),
        (style(Style::INK), Backend::Combiner),
        (style(Style::INK).outline(0.0), Backend::Combiner),
        (style(Style::INK), Backend::Glsl),
    ];
    let renderers = cases.iter().map(|(choices, _)| Renderer::new(&device, &set, choices));
    let mut renderers = renderers.collect::<std::result::Result<Vec<_>, _>>()?;
    let [plain, gem, ink, bare, glsl] = in_turn(31, |index, round| {
        device.set_backend(cases[index].1)?;
        let mut frame = device.frame();
        frame.clear(Vec4::ONE);
        renderers[index].draw(&mut frame, &view.at(round as f32 / 60.0))?;
        frame.finish();
        Ok(())
    })?;
    report("gem / plain", (gem, plain), "ms", 1.15);
    report("ink with lines / plain", (ink, plain), "ms", 1.8);
    report("ink without lines / plain", (bare, plain), "ms", 1.8);
    report("GLSL / combiners, in ink", (glsl, ink), "ms", 1.1);
    Ok(())
}
