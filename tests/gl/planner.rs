//! Plans on real drivers held to each card: the styles' cascades, depth, ties, tiles and the cache.

use inkstage::backend::{
    Api, Backend, Bindings, Card, Device, Error, Feature, Mesh, Primitive, Rect, Unfit,
};
use inkstage::context::Context;
use inkstage::glam::{Mat4, Vec2, Vec3, Vec4};
use inkstage::pipeline::Source::{Constant, Previous, Texture};
use inkstage::pipeline::{
    Blend, Cascade, Compare, Coords, Depth, Env, Format, Function, Image, Normals, Pipeline,
    Sampling, Scale, Stage, Target,
};

use crate::rig::{context, draw, square};
use crate::threshold::{in_rgb, rows, worst_gap};

/// A device with a card's combiners, and GLSL to draw the unsplit picture with.
pub fn card_device(context: &Context, card: Card) -> Device {
    let mut device = context.device_within(&card.caps().with_glsl()).unwrap();
    device.set_backend(Backend::Combiner).unwrap();
    device
}

/// As the styles draw: no alpha is written, and the first of equals wins.
fn opaque(stages: &[(Stage, Format)]) -> Pipeline {
    let stages = stages.iter().map(|(stage, format)| stage.texture(Target::D2, *format));
    let mut pipeline = Pipeline::new(Cascade::new(stages));
    pipeline.raster.write_alpha = false;
    pipeline.raster.depth = Some(Depth { compare: Compare::Less, write: true });
    pipeline
}

fn threshold() -> Pipeline {
    opaque(&Vec::from_iter(in_rgb().cascade.stages().iter().map(|&s| (s, Format::Luminance))))
}

/// The ink is blue and the paper cream, so one channel falls where two rise.
const INK: Vec4 = Vec4::new(0.1, 0.2, 0.9, 1.0);
const PAPER: Vec4 = Vec4::new(1.0, 0.9, 0.7, 1.0);

fn ink(first: Format, last: Option<Stage>) -> Pipeline {
    let stages = [
        (Stage::new(Env::Modulate), first),
        (Stage::subtract(Previous, Texture).scale(Scale::Four), Format::Luminance),
    ];
    opaque(&Vec::from_iter(stages.into_iter().chain(last.map(|stage| (stage, Format::Rgb)))))
}

/// It takes a copy of the framebuffer on every card of one or two units.
fn ink_on_textured_paper() -> Pipeline {
    ink(Format::Luminance, Some(Stage::interpolate(Texture, Constant, Previous).constant(INK)))
}

/// Each with its passes on the cards, the least able first.
fn styles() -> Vec<(&'static str, Pipeline, [usize; 6])> {
    let (grey, modulate) = (Format::Luminance, Stage::new(Env::Modulate));
    let textured = opaque(&[(modulate, Format::Rgba)]);
    let inked = Function::subtract(Previous.inverted(), Texture);
    let in_alpha = opaque(&[
        (
            Stage::replace(Constant).constant(PAPER).alpha(inked).alpha_scale(Scale::Four),
            Format::Alpha,
        ),
        (Stage::interpolate(Constant, Previous, Previous.alpha()).constant(INK), grey),
    ]);
    let ball = Coords::normal_map().matrix(Mat4::from_scale(Vec3::splat(0.5)));
    let cel = opaque(&[
        (Stage::new(Env::Replace).coords(ball), Format::Rgb),
        (modulate, Format::Rgb),
        (Stage::add(Previous, Texture), Format::Rgb),
    ]);
    let tint = Stage::modulate(Previous, Constant).constant(PAPER);
    let cut_out = ink(Format::LuminanceAlpha, None).alpha_test(Compare::Greater, 0.5);
    vec![
        ("cut out", textured.clone().alpha_test(Compare::Greater, 0.5), [1; 6]),
        ("blended", textured.blend(Blend::ALPHA), [1; 6]),
        ("threshold", threshold(), [6, 5, 1, 1, 1, 1]),
        ("ink", ink(grey, None), [6, 6, 2, 1, 1, 1]),
        ("ink, cut out", cut_out, [6, 6, 2, 1, 1, 1]),
        ("ink, tinted", ink(grey, Some(tint)), [7, 7, 3, 2, 1, 1]),
        ("ink, times a texture", ink(grey, Some(modulate)), [7, 7, 3, 2, 1, 1]),
        ("ink on textured paper", ink_on_textured_paper(), [8, 8, 3, 2, 1, 1]),
        ("threshold in alpha", in_alpha, [8, 8, 2, 1, 1, 1]),
        ("painted ball", cel, [3, 2, 2, 2, 1, 1]),
    ]
}

#[test]
fn the_styles_take_few_passes() {
    for (name, pipeline, expected) in styles() {
        let plans = Card::ALL.iter().map(|card| pipeline.fit(&card.caps()).unwrap());
        let plans = Vec::from_iter(plans);
        let listing = plans.iter().map(|plan| plan.to_string()).collect::<Vec<_>>().join("\n");
        let passes = Vec::from_iter(plans.iter().map(|plan| plan.passes().len()));
        assert_eq!(passes, expected, "{name}:\n{listing}");
        assert!(plans.iter().all(|plan| plan.copies() <= 1), "{name}:\n{listing}");
        assert!(plans.iter().all(|plan| !plan.by_primitive()), "{name}");
    }
}

/// Texels in no order, with no alpha near a half.
fn noise(format: Format, seed: usize) -> Image {
    let count = 16 * 16 * format.components();
    let texels = (0..count).map(|index| ((index + 31 * seed).pow(2) * 37 / 7 % 64 * 4 + 1) as u8);
    Image::new(format, 16, 16, Vec::from_iter(texels)).unwrap().with_sampling(Sampling::NEAREST)
}

/// Draws with noise on every stage, on the combiners and as GLSL. Returns the widest gap.
fn gap_from_glsl(device: &mut Device, pipeline: &Pipeline, mesh: &Mesh, view: Bindings) -> u8 {
    let stages = pipeline.cascade.stages().iter().enumerate();
    let textures =
        Vec::from_iter(stages.map(|(i, s)| device.texture(&noise(s.format, i)).unwrap()));
    let bindings = (0..).zip(&textures).fold(view, |all, (unit, it)| all.texture(unit, it));
    let [whole, split] = [Backend::Glsl, Backend::Combiner].map(|backend| {
        device.set_backend(backend).unwrap();
        draw(device, pipeline, mesh, &bindings).concat()
    });
    assert!(whole.iter().any(|&byte| (20..235).contains(&byte)), "the picture shows nothing");
    whole.iter().zip(split).map(|(a, b)| a.abs_diff(b)).max().unwrap()
}

fn shaded_square() -> Mesh {
    let colors = [[0.2, 1.0, 0.5, 0.1], [1.0, 0.3, 0.9, 1.0], [0.7, 0.6, 0.1, 0.6], [1.0; 4]];
    let normals = [[-0.6, -0.5, 0.6], [0.7, -0.4, 0.5], [0.5, 0.7, 0.6], [-0.4, 0.6, 0.7]];
    square().colors(&colors).normals(&normals)
}

/// Half a step of rounding times a gain of 4, and a step for each of two products after it.
const STYLE_TOLERANCE: u8 = 4;

#[test]
fn the_styles_match_glsl_on_every_card() {
    let (context, mesh) = (context(Api::Compatibility, 32), shaded_square());
    for &card in Card::ALL {
        let mut device = card_device(&context, card);
        for (name, pipeline, _) in styles() {
            let gap = gap_from_glsl(&mut device, &pipeline, &mesh, Bindings::default());
            println!("{name} on {card}: {gap}/255");
            assert!(gap <= STYLE_TOLERANCE, "{name} on {card} is off by {gap}/255");
        }
    }
}

#[test]
fn every_pair_of_screen_and_light_is_exact_on_every_card() {
    let (context, (mesh, ramp)) = (context(Api::Compatibility, 256), rows());
    for &card in Card::ALL {
        let mut device = card_device(&context, card);
        let screen = device.texture(&ramp).unwrap();
        for pipeline in [threshold(), in_rgb()] {
            let bindings = Bindings::default().texture(0, &screen);
            let pixels = draw(&mut device, &pipeline, &mesh, &bindings);
            assert_eq!([0, 1, 2].map(|channel| worst_gap(&pixels, channel)), [0; 3], "{card}");
        }
    }
}

/// Squares over the whole viewport, each at a depth and of a colour.
fn layers(layers: &[(f32, Vec4)]) -> Mesh {
    let corners = [Vec2::ZERO, Vec2::X, Vec2::ONE, Vec2::ZERO, Vec2::ONE, Vec2::Y];
    let all = || layers.iter().flat_map(|&layer| corners.map(|corner| (corner, layer)));
    let positions = Vec::from_iter(all().map(|(uv, (z, _))| (uv * 2.0 - 1.0).extend(z)));
    Mesh::new(Primitive::Triangles, &positions)
        .colors(&Vec::from_iter(all().map(|(_, (_, color))| color)))
        .coords(0, &Vec::from_iter(all().map(|(uv, _)| uv)))
}

const DIM: Vec4 = Vec4::new(0.2, 0.4, 0.6, 0.4);
const BRIGHT: Vec4 = Vec4::new(0.8, 0.6, 1.0, 0.8);

#[test]
fn hidden_and_coincident_faces_are_not_blended_in() {
    let mesh = layers(&[(0.5, BRIGHT), (0.0, DIM), (0.0, BRIGHT), (0.25, BRIGHT)]);
    let mut device = card_device(&context(Api::Compatibility, 16), Card::Gdi);
    assert_eq!(gap_from_glsl(&mut device, &threshold(), &mesh, Bindings::default()), 0);
}

#[test]
fn a_tie_between_draws_goes_to_the_first_or_without_a_stencil_to_the_last() {
    let mut device = card_device(&context(Api::Compatibility, 16), Card::Gdi);
    let screen = device.texture(&noise(Format::Luminance, 0)).unwrap();
    let bindings = Bindings::default().texture(0, &screen);
    let meshes = [DIM, BRIGHT].map(|color| layers(&[(0.0, color)]));
    for (lent, winner) in [(true, 0), (false, 1)] {
        device.lend_stencil(lent);
        let alone = draw(&mut device, &threshold(), &meshes[winner], &bindings).concat();
        let mut frame = device.frame();
        frame.clear(Vec4::ZERO);
        meshes.iter().for_each(|mesh| frame.draw(&threshold(), mesh, &bindings).unwrap());
        assert_eq!(frame.read(Rect::sized(16, 16)).unwrap(), alone);
    }
}

#[test]
fn translucent_layers_of_one_mesh_blend_in_order() {
    let mesh = layers(&[(0.5, BRIGHT), (0.0, DIM), (0.25, BRIGHT), (-0.5, BRIGHT)]);
    let (context, pipeline) = (context(Api::Compatibility, 16), threshold().blend(Blend::ALPHA));
    for card in [Card::Gdi, Card::Voodoo3] {
        assert!(pipeline.fit(&card.caps()).unwrap().by_primitive());
        let gap =
            gap_from_glsl(&mut card_device(&context, card), &pipeline, &mesh, Bindings::default());
        // Each picture rounds two products in the last layer, and a fifth of that in those below.
        assert!(gap <= 2, "{card} is off by {gap}/255");
    }
}

#[test]
fn copies_work_in_perspective_and_past_the_largest_texture() {
    let (pipeline, card) = (ink_on_textured_paper(), Card::Voodoo3);
    assert!(pipeline.fit(&card.caps()).unwrap().copies() > 0);
    let mut device = card_device(&context(Api::Compatibility, 300), card);
    let tilt = Mat4::from_translation(Vec3::NEG_Z * 1.3) * Mat4::from_rotation_x(-0.5);
    let projection =
        inkstage::glam::camera::rh::proj::opengl::frustum(-0.5, 0.5, -0.5, 0.5, 0.5, 9.0);
    let gap =
        gap_from_glsl(&mut device, &pipeline, &shaded_square(), Bindings::new(tilt, projection));
    assert!(gap <= STYLE_TOLERANCE, "off by {gap}/255");
}

#[test]
fn gl_1_1_reflects_and_rescales_on_the_cpu() {
    let mut pipeline =
        opaque(&[(Stage::new(Env::Modulate).coords(Coords::reflection_map()), Format::Rgb)]);
    pipeline.normals = Normals::Rescale;
    let view = Mat4::from_translation(Vec3::NEG_Z * 0.5) * Mat4::from_scale(Vec3::splat(2.0));
    let mut device = card_device(&context(Api::Compatibility, 16), Card::Gdi);
    let bindings = Bindings::new(view, Mat4::IDENTITY);
    assert!(gap_from_glsl(&mut device, &pipeline, &shaded_square(), bindings) <= 1);
}

#[test]
fn a_changed_colour_is_drawn_without_planning_again() {
    let mut device = card_device(&context(Api::Compatibility, 1), Card::Gdi);
    let (mesh, mut frame) = (square(), device.frame());
    for (primary, constant, product) in [(1.0, 0.2, 51), (0.4, 1.0, 102), (0.6, 0.0, 0)] {
        let stage = Stage::modulate(Previous, Constant).constant(Vec4::splat(constant));
        let pipeline = opaque(&[(stage, Format::Rgb)]).color(Vec4::splat(primary));
        frame.clear(Vec4::ONE);
        frame.draw(&pipeline, &mesh, &Bindings::default()).unwrap();
        assert_eq!(frame.read(Rect::sized(1, 1)).unwrap()[0], product);
    }
    assert_eq!(frame.stats().planned, 1);
}

#[test]
fn auto_prefers_one_pass_then_glsl_then_several() {
    let context = context(Api::Compatibility, 1);
    let cases = [
        (Card::Tnt2.caps().with_glsl(), (1, 0, 1)),
        (Card::Gdi.caps().with_glsl(), (0, 1, 1)),
        (Card::Gdi.caps(), (1, 0, 6)),
    ];
    for (caps, expected) in cases {
        let mut device = context.device_within(&caps).unwrap();
        let screen = device.texture(&noise(Format::Luminance, 0)).unwrap();
        let mut frame = device.frame();
        frame.draw(&threshold(), &square(), &Bindings::default().texture(0, &screen)).unwrap();
        let stats = frame.stats();
        assert_eq!((stats.combiner_draws, stats.glsl_draws, stats.most_passes), expected);
    }
}

#[test]
fn a_refusal_names_the_stage_and_what_is_missing() {
    let stages = [Stage::new(Env::Modulate), Stage::dot3(Previous, Texture)];
    let error = Cascade::new(stages).fit(&Card::Tnt2.caps()).unwrap_err();
    let Error::Unfit(Unfit::Stage { stage, what, feature, .. }) = error else { panic!("{error}") };
    assert_eq!((stage, what, feature), (1, "DOT3_RGB", Feature::Dot3));
    let unused = Cascade::new([stages[1], Stage::new(Env::Replace)]);
    assert_eq!(unused.fit(&Card::Gdi.caps()).unwrap().passes().len(), 1);
}

#[test]
fn lines_are_refused_a_plan_that_reads_the_framebuffer() {
    let mut device = card_device(&context(Api::Compatibility, 1), Card::Gdi);
    let texture = device.texture(&noise(Format::Rgb, 0)).unwrap();
    let bindings = (0..3).fold(Bindings::default(), |all, unit| all.texture(unit, &texture));
    let line = Mesh::new(Primitive::Lines, &[Vec2::NEG_ONE, Vec2::ONE]);
    device.draw(&threshold(), &line, &bindings).unwrap();
    let refused = device.draw(&ink_on_textured_paper(), &line, &bindings);
    assert_eq!(refused, Err(Error::Unfit(Unfit::Spill)));
}
