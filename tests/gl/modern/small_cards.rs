//! ES 2.0 cards whose shaders are too small for all that a style would do.

use inkstage::glow;

use super::*;
use crate::calls::{self, spy};
use crate::drivers::{ES_2_0, on_softpipe};
use crate::rig::context;

/// A ball in `toon` under twelve lights: whether it is a likeness, and the counts of the last shader.
fn drawn() -> (bool, String) {
    let lights = (0..12).map(|step| Light::directional(Vec3::new(0.1 * step as f32, 0.5, 1.0)));
    let set = lit(vec![painted(ball(), BASE)], &Vec::from_iter(lights));
    let context = context(Api::Es, 16);
    let mut device = calls::device(&context, None);
    let mut renderer = Renderer::new(&device, &set, &choose(Style::TOON, &[])).unwrap();
    renderer.set_background(Some(BACKGROUND));
    let view = View::new(Camera::new(4.0 * Vec3::Z, Vec3::ZERO), Up::Y);
    let [red, _, blue, _] = renderer.picture(&mut device, &view, 16, 16).unwrap()[(8, 8)].0;
    assert!(red > 100 && red >= blue, "the ball is not lit");
    let shaders = spy::take_shaders();
    let last = shaders.iter().rfind(|text| text.contains("#define LIGHTS"));
    let counts = last.into_iter().flat_map(|text| text.lines()).filter_map(|line| {
        line.strip_prefix("#define LIGHTS ").or(line.strip_prefix("#define CASTERS "))
    });
    (renderer.is_likeness(), Vec::from_iter(counts).join(" "))
}

#[test]
fn lights_are_as_many_as_the_uniforms_allow() {
    on_softpipe(ES_2_0, || {
        assert_eq!(drawn(), (false, "12 12".into()));
        // A light and its shadow take nine vectors, and the style itself up to 24.
        spy::limit(Some((glow::MAX_FRAGMENT_UNIFORM_VECTORS, 64)));
        assert_eq!(drawn(), (false, "4 4".into()));
    });
}

#[test]
fn a_refused_shader_is_tried_with_fewer_lights_then_no_shadows_then_as_a_likeness() {
    on_softpipe(ES_2_0, || {
        let main = "void add_lights() {";
        spy::rewrite_shaders(Some((main, "#if LIGHTS > 5\n#error\n#endif\nvoid add_lights() {")));
        assert_eq!(drawn(), (false, "3 3".into()));
        spy::rewrite_shaders(Some((main, "#if CASTERS > 0\n#error\n#endif\nvoid add_lights() {")));
        assert_eq!(drawn(), (false, "1 0".into()));
        spy::rewrite_shaders(Some((main, "#error\nvoid add_lights() {")));
        assert!(drawn().0);
    });
}

#[test]
fn a_card_without_highp_draws_a_likeness() {
    on_softpipe(ES_2_0, || {
        spy::hide_highp(true);
        assert_eq!(drawn(), (true, String::new()));
    });
}
