//! Each style on a ball.

use std::sync::Arc;

use image::Rgba;
use inkstage::backend::Card;
use inkstage::scene::ScreenChoice;

use super::*;
use crate::drivers::{GL_2_1, on_softpipe};

const EYE: Vec3 = Vec3::new(1.0, 0.8, 3.0);
const LIGHT: Vec3 = Vec3::new(-0.48, 0.6, 0.64);
const FOUR: [Style; 4] = [Style::HALFTONE, Style::TOON, Style::DOTS, Style::CEL];

/// The normal and the direction to the eye where a pixel's ray meets the ball.
fn hit(lens: Lens, pixel: IVec2) -> Option<(Vec3, Vec3)> {
    let ray = lens.ray(pixel);
    let nearest = lens.eye - ray * lens.eye.dot(ray);
    let inside = 1.0 - nearest.length_squared();
    (inside > 0.0).then(|| (nearest - ray * inside.sqrt(), -ray))
}

fn smoothstep(from: f32, to: f32, x: f32) -> f32 {
    let t = ((x - from) / (to - from).max(1e-9)).clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}

/// The value at a pixel, and GLSL's `fwidth` of it: differences within its square of four.
fn with_width(pixel: IVec2, value: impl Fn(IVec2) -> Option<f32>) -> Option<(f32, f32)> {
    let own = value(pixel)?;
    let step = |across: IVec2| value(pixel ^ across).map_or(0.0, |other| (other - own).abs());
    Some((own, step(IVec2::X) + step(IVec2::Y)))
}

fn with_image(mut choices: Choices, color: impl Fn(Vec2) -> Vec3) -> Choices {
    let image = RgbaImage::from_fn(256, 256, |x, y| {
        let color = color((UVec2::new(x, 255 - y).as_vec2() + 0.5) / 256.0);
        Rgba(color.extend(1.0).to_array().map(|value| (255.0 * value).round() as u8))
    });
    choices.screen = Some(ScreenChoice::Image(Arc::new(image)));
    choices
}

/// A gradient that tiles, and is not the same upside down or mirrored.
fn waves(place: Vec2) -> f32 {
    0.5 + 0.3 * (TAU * place.x).sin() + 0.15 * (TAU * place.y).sin()
}

fn halftone(
    lens: Lens,
    tiling: Vec2,
    offset: Vec2,
    remap: [f32; 4],
) -> impl Fn(IVec2) -> Option<Vec3> {
    let [in_min, in_max, out_min, out_max] = remap;
    move |pixel| {
        let intensity = (hit(lens, pixel)?.0.dot(LIGHT) * 0.5 + 0.5).clamp(0.0, 1.0);
        let (h, width) = with_width(pixel, |pixel| {
            let h = waves((pixel.as_vec2() + 0.5) / lens.size.y as f32 * tiling + offset);
            Some(out_min + (h - in_min) / (in_max - in_min) * (out_max - out_min))
        })?;
        Some(BASE * smoothstep(h - width / 2.0, h + width / 2.0, intensity))
    }
}

#[derive(Clone, Copy)]
struct Toon {
    steps: f32,
    step_width: f32,
    size: f32,
    falloff: f32,
    specular: Vec3,
    tint: Vec3,
}

const TOON: Toon = Toon {
    steps: 2.0,
    step_width: 0.25,
    size: 0.1,
    falloff: 1.0,
    specular: Vec3::ONE,
    tint: Vec3::splat(0.5),
};

impl Toon {
    fn at(self, lens: Lens, lights: &[(Vec3, Vec3)], pixel: IVec2) -> Option<Vec3> {
        lights.iter().try_fold(BASE * self.tint, |sum, &(l, color)| {
            let (t, dt) = with_width(pixel, |p| Some(hit(lens, p)?.0.dot(l) / self.step_width))?;
            let i = ((t.floor() + smoothstep(0.0, dt, t - t.floor())) / self.steps).clamp(0.0, 1.0);
            let (r, dr) = with_width(pixel, |p| {
                hit(lens, p).map(|(n, v)| v.dot((-l).reflect(n)) * v.dot(n).powf(self.falloff))
            })?;
            let s = smoothstep(1.0 - self.size, 1.0 - self.size + dr, r);
            Some(sum + (BASE * i).lerp(self.specular, s) * color)
        })
    }
}

fn dots(
    lens: Lens,
    scale: f32,
    shade: Vec3,
    range: Vec2,
    rim: f32,
) -> impl Fn(IVec2) -> Option<Vec3> {
    move |pixel| {
        let (normal, to_eye) = hit(lens, pixel)?;
        let cells = (pixel.as_vec2() + 0.5) / (scale * lens.size.x as f32);
        let radius = range.x + (range.y - range.x) * (1.0 - normal.dot(LIGHT));
        let in_dot = radius - cells.distance(cells.floor() + 0.5);
        let in_rim = rim - normal.dot(to_eye) - cells.distance(cells.round());
        // A dot or a gap can be smaller than a pixel, and then no neighbour shows that it has an edge.
        let is_clear = in_dot.abs() > 0.005 && (rim == 0.0 || in_rim.abs() > 0.005);
        let color = if in_dot >= 0.0 { BASE * shade } else { BASE };
        is_clear.then_some(if in_rim > 0.0 { Vec3::ONE } else { color })
    }
}

/// Red grows to the right and green upward, and one quarter is blue.
fn paint(place: Vec2) -> Vec3 {
    place.extend(f32::from(place.x > 0.5 && place.y < 0.5))
}

fn check_formulas(api: Api) {
    let lens = Lens { eye: EYE, size: UVec2::new(240, 200) };
    let (mut device, set) =
        (device(api, lens.size), lit(vec![painted(ball(), BASE)], &[shadowless(LIGHT)]));
    let mut check = |name: &str, choices: Choices, formula: &dyn Fn(IVec2) -> Option<Vec3>| {
        assert_follows(name, lens, &lens.picture(&mut device, &set, &choices), 1, formula);
    };

    let screened =
        |settings| with_image(choose(Style::HALFTONE, settings), |place| Vec3::splat(waves(place)));
    check(
        "halftone",
        screened(&[]),
        &halftone(lens, Vec2::splat(6.0), Vec2::ZERO, [0.0, 1.0, 0.0, 1.0]),
    );
    let remapped = [
        ("tiling", "3,2"),
        ("offset", "0.25,0.6"),
        ("in_min", "0.1"),
        ("in_max", "0.9"),
        ("out_min", "0.95"),
        ("out_max", "0.3"),
    ];
    let formula = halftone(lens, Vec2::new(3.0, 2.0), Vec2::new(0.25, 0.6), [0.1, 0.9, 0.95, 0.3]);
    check("halftone, remapped", screened(&remapped), &formula);

    let lights = [(LIGHT, Vec3::ONE)];
    check("toon", choose(Style::TOON, &[]), &|pixel| TOON.at(lens, &lights, pixel));
    let settings = [
        ("steps", "5"),
        ("step_width", "0.18"),
        ("specular_size", "0.3"),
        ("specular_falloff", "0"),
        ("specular", "0033cc"),
        ("shadow_tint", "336600"),
    ];
    let (specular, tint) = (Vec3::new(0.0, 0.2, 0.8), Vec3::new(0.2, 0.4, 0.0));
    let toon = Toon { steps: 5.0, step_width: 0.18, size: 0.3, falloff: 0.0, specular, tint };
    check("toon, in five steps", choose(Style::TOON, &settings), &|pixel| {
        toon.at(lens, &lights, pixel)
    });

    check("dots", choose(Style::DOTS, &[]), &dots(lens, 0.02, Vec3::splat(0.5), Vec2::Y, 0.0));
    let settings = [("scale", "0.07"), ("shade", "cc3366"), ("range", "0.1,0.5"), ("rim", "0.6")];
    let formula = dots(lens, 0.07, Vec3::new(0.8, 0.2, 0.4), Vec2::new(0.1, 0.5), 0.6);
    check("dots, with a rim", choose(Style::DOTS, &settings), &formula);

    let [right, up, _] = lens.axes();
    let cel = |pixel| {
        let normal = hit(lens, pixel)?.0;
        Some(BASE * paint(Vec2::new(normal.dot(right), normal.dot(up)) * 0.5 + 0.5))
    };
    check("cel", with_image(choose(Style::CEL, &[]), paint), &cel);
    let halved = with_image(choose(Style::CEL, &[("exposure", "0.5")]), paint).outline(0.0);
    check("cel, dimmed", halved, &|pixel| Some(0.5 * cel(pixel)?));
}

#[test]
fn each_style_follows_its_formula_in_core() {
    check_formulas(Api::Core);
}

#[test]
#[cfg(target_os = "linux")]
fn each_style_follows_its_formula_on_es_2() {
    on_softpipe(crate::drivers::ES_2_0, || check_formulas(Api::Es));
}

#[test]
fn each_style_follows_its_formula_on_gl_2_1() {
    on_softpipe(GL_2_1, || check_formulas(Api::Compatibility));
}

#[test]
fn toon_adds_its_shadow_tint_once_under_two_lights() {
    let lights =
        [(LIGHT, Vec3::new(0.5, 0.2, 0.1)), (Vec3::new(-0.8, 0.6, 0.0), Vec3::new(0.1, 0.3, 0.6))];
    let lamps = lights.map(|(toward, color)| {
        let mut light = shadowless(toward);
        light.color = color;
        light
    });
    let (lens, set) = (Lens::square(EYE, 200), lit(vec![painted(ball(), BASE)], &lamps));
    let picture = lens.picture(&mut device(Api::Core, lens.size), &set, &choose(Style::TOON, &[]));
    assert_follows("two lights", lens, &picture, 1, |pixel| TOON.at(lens, &lights, pixel));
    let unlit = lens.pixels().filter(|&pixel| gap(color_at(&picture, pixel), 0.5 * BASE) < 1.0);
    assert!(unlit.count() > 1000);
}

/// A white wall that fills the picture, on which N.L is `facing`.
fn wall(facing: f32) -> Set {
    let mesh = rectangles(&[[Vec3::ZERO, 9.0 * Vec3::X, 9.0 * Vec3::Y]]);
    let toward = Vec3::new((1.0 - facing * facing).sqrt(), 0.0, facing);
    lit(vec![painted(mesh, Vec3::ONE)], &[shadowless(toward)])
}

#[test]
fn dots_in_the_window_are_round_at_any_aspect() {
    let styles =
        [choose(Style::DOTS, &[("scale", "0.1")]), choose(Style::HALFTONE, &[("tiling", "0.6")])];
    for size in [UVec2::new(180, 180), UVec2::new(420, 180)] {
        let (lens, mut device) = (Lens { eye: 3.0 * Vec3::Z, size }, device(Api::Core, size));
        for choices in &styles {
            let picture = lens.picture(&mut device, &wall(0.7), choices);
            let blots = fractal::blots(lens, &picture, 0.75);
            assert!(blots.len() >= 4, "{choices:?}");
            for blot in blots {
                let middle = fractal::middle(&blot);
                let radius = (blot.len() as f32 / PI).sqrt();
                let farthest = blot
                    .iter()
                    .map(|pixel| middle.distance(pixel.as_vec2() + 0.5))
                    .fold(0.0, f32::max);
                assert!(
                    radius > 4.0 && farthest < radius + 0.6,
                    "{farthest} against {radius} at {size}"
                );
            }
        }
    }
}

#[test]
fn halftone_edges_are_about_a_pixel_of_grey() {
    let lens = Lens::square(3.0 * Vec3::Z, 200);
    let choices = choose(Style::HALFTONE, &[("tiling", "0.5")]);
    let picture = lens.picture(&mut device(Api::Core, lens.size), &wall(0.7), &choices);
    let blots = fractal::blots(lens, &picture, 0.99);
    assert!(!blots.is_empty());
    for blot in blots {
        let greys = blot.iter().filter(|&&pixel| color_at(&picture, pixel).x > 0.01).count();
        let width = greys as f32 / (TAU * (blot.len() as f32 / PI).sqrt());
        assert!((0.6..1.6).contains(&width), "{width}");
    }
}

#[test]
fn combiners_of_a_geforce2_come_within_6_of_glsl() {
    let lens = Lens::square(EYE, 320);
    let context = crate::rig::context(Api::Compatibility, 320);
    let (mut glsl, mut card) =
        (context.device().unwrap(), context.device_within(&Card::GeForce2.caps()).unwrap());
    let mut others = [Style::TOON, Style::DOTS].map(|style| choose(style, &[]));
    others[0] =
        others[0].clone().set("steps", 4).set("specular", "0033cc").set("specular_size", 0.3);
    others[1] = others[1].clone().set("rim", 0.6).set("shade", "cc3366").set("range", "0.1,0.5");
    for color in [BASE, Vec3::ONE] {
        let set = lit(vec![painted(ball(), color)], &[shadowless(LIGHT)]);
        for choices in FOUR.map(|style| choose(style, &[])).iter().chain(&others) {
            let [program, likeness] =
                [(&mut glsl, false), (&mut card, true)].map(|(device, likeness)| {
                    let mut renderer = Renderer::new(device, &set, choices).unwrap();
                    assert_eq!(renderer.is_likeness(), likeness);
                    lens.shoot(device, &mut renderer)
                });
            let on_ball = lens.pixels().filter(|&pixel| hit(lens, pixel).is_some());
            let gaps = Vec::from_iter(
                on_ball.map(|pixel| gap(color_at(&program, pixel), color_at(&likeness, pixel))),
            );
            let mean = gaps.iter().sum::<f32>() / gaps.len() as f32;
            println!("{:?} in {color}: a mean of {mean:.2}/255", choices.style);
            assert!(mean <= 6.0, "{choices:?}: {mean}");
        }
    }
}

#[test]
fn texture_holes_emission_and_mesh_colours_show_in_both_forms() {
    let mesh = rectangles(&[[Vec3::ZERO, 2.0 * Vec3::X, 2.0 * Vec3::Y]]);
    let (own, texel) = (Vec3::new(0.5, 1.0, 0.8), Vec3::new(1.0, 0.6, 0.4));
    let mut part = painted(mesh.with_colors(vec![own; 4]).unwrap(), BASE);
    let image =
        RgbaImage::from_fn(64, 64, |_, y| Rgba([255, 153, 102, if y < 32 { 255 } else { 0 }]));
    part.material.texture = Some(inkstage::scene::Texture::new(image));
    part.material.alpha = inkstage::scene::Alpha::CutOut(0.5);
    part.material.emission = Vec3::new(0.0, 0.0, 0.2);
    let (lens, set) = (Lens::square(3.0 * Vec3::Z, 32), lit(vec![part], &[shadowless(LIGHT)]));
    let context = crate::rig::context(Api::Compatibility, 32);
    let grey = |style| with_image(choose(style, &[]), |_| Vec3::splat(0.6));
    for (choices, light) in [
        (grey(Style::HALFTONE), 1.0),
        (choose(Style::TOON, &[("specular_size", "0")]), 1.5),
        (choose(Style::DOTS, &[("range", "1,1")]), 0.5),
        (grey(Style::CEL), 0.6),
    ] {
        for mut device in
            [context.device(), context.device_within(&Card::GeForce2.caps())].map(Result::unwrap)
        {
            let picture = lens.picture(&mut device, &set, &choices);
            let expected = BASE * own * texel * light + Vec3::new(0.0, 0.0, 0.2);
            let found = color_at(&picture, IVec2::new(16, 24));
            assert!(gap(found, expected) <= 4.0, "{:?}: {found}, not {expected}", choices.style);
            assert_eq!(color_at(&picture, IVec2::new(16, 8)), BACKGROUND);
        }
    }
}

#[test]
fn of_too_many_lights_the_strongest_at_the_eye_shine() {
    let lamp = |x: f32, color: Vec3| {
        let mut light = Light::point(Vec3::new(x, 0.0, 3.0), 20.0);
        (light.color, light.shadow) = (color, false);
        light
    };
    // Each of them would reach the wall.
    let lights = [[lamp(8.0, 0.05 * Vec3::X); 16], [lamp(0.0, 0.05 * Vec3::Y); 16]].concat();
    let set = lit(vec![painted(cube(Vec3::ZERO, 1.0), Vec3::ONE)], &lights);
    let choices = choose(Style::TOON, &[("specular_size", "0"), ("shadow_tint", "0")]);
    let lens = Lens::square(3.0 * Vec3::Z, 8);
    let picture = lens.picture(&mut device(Api::Core, lens.size), &set, &choices);
    assert!(gap(color_at(&picture, IVec2::splat(4)), 0.8 * Vec3::Y) <= 1.0);
}

#[test]
fn every_card_draws_the_four_and_refuses_fractal() {
    let (lens, set) =
        (Lens::square(EYE, 96), lit(vec![painted(ball(), BASE)], &[shadowless(LIGHT)]));
    let context = crate::rig::context(Api::Compatibility, 96);
    let mean = |picture: RgbaImage| {
        let colors = Vec::from_iter(
            lens.pixels().filter_map(|pixel| hit(lens, pixel).map(|_| color_at(&picture, pixel))),
        );
        colors.iter().sum::<Vec3>() / colors.len() as f32
    };
    for style in FOUR {
        let choices = if style == Style::HALFTONE {
            choose(style, &[("tiling", "1")])
        } else {
            choose(style, &[])
        };
        let expected = mean(lens.picture(&mut context.device().unwrap(), &set, &choices));
        for card in Card::ALL {
            let mut device = context.device_within(&card.caps()).unwrap();
            let found = mean(lens.picture(&mut device, &set, &choices));
            assert!(gap(found, expected) < 6.0, "{style} on {card}: {found} against {expected}");
            let error = Renderer::new(&device, &set, &choose(Style::FRACTAL, &[])).unwrap_err();
            assert!(error.to_string().contains("needs the GLSL back end"), "{error}");
        }
    }
}

#[test]
fn tiles_join_without_a_seam() {
    let (lens, set) =
        (Lens::square(EYE, 128), lit(vec![painted(ball(), BASE)], &[Light::directional(LIGHT)]));
    let [mut whole, mut tiled] = [128, 50].map(|side| device(Api::Core, UVec2::splat(side)));
    for style in FOUR {
        let [a, b] =
            [&mut whole, &mut tiled].map(|device| lens.picture(device, &set, &choose(style, &[])));
        let differing = inkstage::render::Difference::between(&a, &b).unwrap().share_over(8);
        assert!(differing < 0.002, "{style}: {differing}");
    }
}

#[test]
fn a_pattern_on_the_object_stays_there_when_the_eye_moves() {
    // From twice as far and with twice the pixels, the wall is the same size.
    let (near, far) = (Lens::square(6.0 * Vec3::Z, 100), Lens::square(12.0 * Vec3::Z, 200));
    let (mut device, set) = (device(Api::Core, far.size), wall(0.7));
    for (style, size) in [(Style::HALFTONE, ("tiling", "3")), (Style::DOTS, ("scale", "0.03"))] {
        for (space, stays) in [("uv", true), ("object", true), ("window", false)] {
            let [a, b] = [near, far].map(|lens| {
                lens.picture(&mut device, &set, &choose(style, &[size, ("space", space)]))
            });
            let moved = near
                .pixels()
                .filter(|&pixel| gap(color_at(&a, pixel), color_at(&b, pixel + 50)) > 32.0)
                .count();
            assert!(a.pixels().any(|pixel| pixel[0] < 200));
            assert_eq!(moved < 100, stays, "{style} in {space}: {moved}");
        }
    }
}

#[test]
fn automatic_exposure_keeps_a_white_model_off_a_white_background() {
    let set =
        Set::baked(Scene::new(Model::new(vec![painted(cube(Vec3::ZERO, 0.6), Vec3::ONE)])), |_| ());
    let lens = Lens::square(Vec3::new(2.0, 1.6, 2.6), 96);
    for style in [Style::TOON, Style::DOTS] {
        let picture = lens.picture(&mut device(Api::Core, lens.size), &set, &choose(style, &[]));
        let colors = lens.pixels().map(|pixel| color_at(&picture, pixel));
        let greys =
            Vec::from_iter(colors.filter(|&color| color != BACKGROUND).map(|color| color.x));
        let share =
            |test: fn(&&f32) -> bool| greys.iter().filter(test).count() as f32 / greys.len() as f32;
        assert!(share(|grey| **grey > 0.95) < 0.05 && share(|grey| **grey > 0.75) > 0.1, "{style}");
    }
}

#[test]
fn a_level_mixes_styles_material_by_material() {
    let model = b"mtllib m.mtl\nv -2 -2 0\nv 0 -2 0\nv 0 2 0\nv -2 2 0\nv 2 -2 0\nv 2 2 0\n\
        usemtl left\nf 1 2 3 4\nusemtl right\nf 2 5 6 3\n";
    let materials = b"newmtl left\nKd 0.8 0.4 0.2\nnewmtl right\nKd 0.2 0.6 0.4\n";
    let level = b"version = 1\nstyle = \"ink\"\noutline = 0\n[[model]]\nfile = \"m.obj\"\n\
        [[light]]\nkind = \"directional\"\nfrom = [1, 0, 0.5]\n\
        [material.left]\nstyle = \"toon\"\n\
        [material.right]\nstyle = \"dots\"\nsettings = { scale = 0.1, shade = 0.25 }\n";
    let files: [(&str, &[u8]); 3] = [("level.toml", level), ("m.obj", model), ("m.mtl", materials)];
    let set = Set::direct(Scene::from_files("level.toml", &files).unwrap());
    let lens = Lens::square(4.0 * Vec3::Z, 80);
    let mut device = device(Api::Compatibility, lens.size);
    let mixed = lens.picture(&mut device, &set, &Choices::default());
    let [toon, dots] = [Style::TOON, Style::DOTS]
        .map(|style| lens.picture(&mut device, &set, &choose(style, &[])));
    assert_ne!(toon, dots);
    for pixel in lens.pixels() {
        assert_eq!(
            color_at(&mixed, pixel),
            color_at(if pixel.x < 40 { &toon } else { &dots }, pixel)
        );
    }
}

#[test]
fn a_bad_setting_lists_the_good_ones() {
    let scene = Scene::new(Model::new(vec![painted(cube(Vec3::ZERO, 1.0), BASE)]));
    let refusal = |style, setting| choose(style, &[setting]).check(&scene).unwrap_err().to_string();
    assert!(refusal(Style::TOON, ("steps", "2.5")).contains("a whole number from 1 to 16"));
    assert!(refusal(Style::DOTS, ("scale", "0.2")).contains("from 0.001 to 0.1"));
    assert!(refusal(Style::HALFTONE, ("space", "world")).contains("window, uv, object"));
    assert!(refusal(Style::CEL, ("steps", "2")).contains("stroke_width = 0"));
}
