//! Lightmaps in every style, and the passes that they cost an old card.

use image::{Rgba, RgbaImage};
use inkstage::backend::{Api, Card, Device};
use inkstage::glam::{Vec2, Vec3};
use inkstage::render::{Renderer, Set, View};
use inkstage::scene::{Camera, Illumination, Light, Model, Part, Scene, Texture, Up};
use inkstage::screen::Pattern;
use inkstage::style::{Choices, Style};

use crate::rig;
use crate::shapes::{painted, rectangles};

const SIDE: u32 = 128;
const DIM: u8 = 40;

/// A square with a dark patch at its top. Its lightmap is dim at the left, and is read mirrored.
pub fn wall() -> Part {
    let mesh = rectangles(&[[Vec3::ZERO, Vec3::X, Vec3::Y]]);
    let mirrored = mesh.uvs().unwrap().iter().map(|uv| Vec2::new(1.0 - uv.x, uv.y)).collect();
    let mut part = painted(mesh.with_lightmap_uvs(mirrored).unwrap(), Vec3::ONE);
    let light = RgbaImage::from_fn(16, 16, |x, _| {
        Rgba(if x < 8 { [DIM, DIM, DIM, 255] } else { [255; 4] })
    });
    let paint = RgbaImage::from_fn(64, 64, |_, y| {
        Rgba(if (4..20).contains(&y) { [20, 20, 20, 255] } else { [240, 200, 160, 255] })
    });
    part.material = part.material.with_lightmap(Texture::new(light));
    part.material.texture = Some(Texture::new(paint));
    part
}

/// The same lightmap as ambient occlusion, under one light from the front.
fn occluded() -> Scene {
    let mut scene = Scene::new(Model::new(vec![wall()]));
    scene.parts[0].material.illumination = Illumination::Lights;
    scene.lights = vec![Light::directional(Vec3::Z)];
    scene
}

/// The picture, and the most passes that a draw took.
fn draw(device: &mut Device, set: &Set, style: Style) -> (RgbaImage, usize) {
    let mut camera = Camera::new(Vec3::Z, Vec3::ZERO);
    camera.fov = 90.0;
    let mut choices = Choices::default().style(style);
    // Left to itself, `gem` would take the flat texture as its screen.
    choices.screen = (style == Style::GEM).then(|| Pattern::Stripes.into());
    let mut renderer = Renderer::new(device, set, &choices).unwrap();
    let picture = renderer.picture(device, &View::new(camera, Up::Y), SIDE, SIDE).unwrap();
    let passes =
        renderer.pipelines(0).map(|it| it.fit(device.caps()).map_or(1, |plan| plan.passes().len()));
    (picture, passes.sum())
}

fn mean(picture: &RgbaImage, left: u32) -> f32 {
    let places = (64..112).flat_map(|y| (left..left + 40).map(move |x| (x, y)));
    places.map(|place| f32::from(picture[place][1])).sum::<f32>() / (48.0 * 40.0 * 255.0)
}

#[test]
fn plain_is_the_texture_times_the_lightmap() {
    let set = Set::baked(Scene::new(Model::new(vec![wall()])), |_| ());
    for route in rig::ROUTES {
        let (picture, _) = draw(&mut rig::device(route, SIDE), &set, Style::PLAIN);
        for (x, light) in [(30, 1.0), (100, f32::from(DIM) / 255.0)] {
            let expected = [240.0, 200.0, 160.0].map(|value: f32| value * light);
            assert!(
                (0..3).all(|at| (f32::from(picture[(x, 90)][at]) - expected[at]).abs() <= 1.0),
                "{route:?} at {x}"
            );
        }
    }
}

#[test]
fn every_lit_style_is_darker_where_its_lightmap_is() {
    for (kind, scene) in
        [("prelit", Scene::new(Model::new(vec![wall()]))), ("occluded", occluded())]
    {
        let set = Set::baked(scene, |_| ());
        for route in &rig::ROUTES[..3] {
            let mut device = rig::device(*route, SIDE);
            let can_draw = |style: &&Style| !style.needs_shaders() || *route != rig::ROUTES[0];
            for &style in Style::ALL.iter().filter(can_draw).filter(|&&style| style != Style::CEL) {
                let (picture, _) = draw(&mut device, &set, style);
                let (lit, dim) = (mean(&picture, 12), mean(&picture, 76));
                assert!(dim < 0.9 * lit, "{kind} {style} on {route:?}: {dim} and {lit}");
            }
        }
    }
}

#[test]
fn a_geforce2_takes_one_pass_for_vertex_light_and_two_with_a_lightmap() {
    let mut device =
        rig::context(Api::Compatibility, SIDE).device_within(&Card::GeForce2.caps()).unwrap();
    let mut vertex_lit = wall();
    vertex_lit.material.lightmap = None;
    vertex_lit.mesh =
        vertex_lit.mesh.with_colors(vec![Vec3::ONE, Vec3::ZERO, Vec3::ZERO, Vec3::ONE]).unwrap();
    for (part, most) in [(vertex_lit, 1), (wall(), 2)] {
        let set = Set::baked(Scene::new(Model::new(vec![part])), |_| ());
        for style in [Style::PLAIN, Style::GEM, Style::INK, Style::WOODCUT, Style::COMIC] {
            let (picture, passes) = draw(&mut device, &set, style);
            // The crossing strokes are a third texture.
            let crossing = usize::from(style == Style::INK);
            assert!(passes <= most + crossing, "{style} takes {passes} passes");
            assert!(mean(&picture, 76) < 0.9 * mean(&picture, 12), "{style}");
        }
    }
}
