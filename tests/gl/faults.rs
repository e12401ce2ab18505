//! What other emulators of fixed function have got wrong. Colours are in 255ths, so 51 is 0.2.

use inkstage::backend::{Api, Backend, Bindings, Mesh, Primitive};
use inkstage::glam::{Mat4, Vec2, Vec3, Vec4};
use inkstage::pipeline::Source::{Constant, Previous, Texture};
use inkstage::pipeline::{
    Cascade, ColorMaterial, Coords, Env, Face, Fog, FogMode, Format, Function, Image, Light,
    Lighting, Material, Pipeline, Sampling, Scale, Stage, Tracked, Vertex, Winding,
};

use crate::pixel::{Pixel, assert_near, bytes, everywhere, triangle};
use crate::rig::{ROUTES, device, draw};

const PRIMARY: [u8; 4] = [204, 102, 51, 153];
const TEXEL: [u8; 4] = [51, 153, 255, 102];

fn one(stage: Stage, format: Format) -> Pixel {
    Pixel::new(Cascade::new([stage]), PRIMARY).texel(format, TEXEL)
}

#[test]
fn alpha_texture_leaves_the_colour_alone_under_replace_and_modulate() {
    everywhere(&[
        (one(Stage::new(Env::Replace), Format::Alpha), [204.0, 102.0, 51.0, 102.0]),
        (one(Stage::new(Env::Modulate), Format::Alpha), [204.0, 102.0, 51.0, 61.2]),
    ]);
}

#[test]
fn blend_multiplies_the_two_alphas() {
    let stage = Stage::new(Env::Blend).constant(Vec4::ONE);
    everywhere(&[(one(stage, Format::Rgba), [214.2, 193.8, 255.0, 61.2])]);
}

#[test]
fn stage_may_read_its_texture_twice() {
    let square = Function::modulate(Texture, Texture);
    everywhere(&[(one(Stage::rgb(square).alpha(square), Format::Rgba), [10.2, 91.8, 255.0, 40.8])]);
}

#[test]
fn sum_is_clamped_before_the_next_stage() {
    let cascade = Cascade::new([
        Stage::add(Constant, Constant).constant(Vec4::splat(0.75)),
        Stage::modulate(Previous, Constant).constant(Vec4::splat(0.5)),
    ]);
    everywhere(&[(Pixel::new(cascade, PRIMARY), [127.5, 127.5, 127.5, 153.0])]);
}

#[test]
fn alpha_takes_its_own_scale() {
    let stage = Stage::replace(Previous).scale(Scale::Four).alpha_scale(Scale::Two);
    everywhere(&[(Pixel::new(Cascade::new([stage]), [10, 20, 30, 40]), [40.0, 80.0, 120.0, 80.0])]);
}

#[test]
fn dot3_is_four_times_the_dot_product_of_the_biased_colours() {
    let cascade = Cascade::new([Stage::dot3(Previous, Texture)]);
    let pixel = Pixel::new(cascade, [204, 102, 153, 77]).texel(Format::Rgb, [153, 153, 204, 0]);
    // 4 (0.3 * 0.1 - 0.1 * 0.1 + 0.1 * 0.3) is 0.2
    everywhere(&[(pixel, [51.0, 51.0, 51.0, 77.0])]);
}

fn lit(light: Light, material: Material, normal: Vec3) -> Pixel {
    let pipeline = Pipeline::default().lighting(Lighting::new([light]).material(material));
    Pixel { normal, ..Pixel::new(pipeline, [0; 4]) }
}

#[test]
fn zero_to_the_power_zero_is_a_full_highlight() {
    let material = Material::matt(Vec4::W).shiny(Vec3::splat(0.4), 0.0);
    // N·L is 0.6, and N·H is below 0.
    let pixel = lit(Light::directional(Vec3::X), material, Vec3::new(0.6, 0.0, -0.8));
    everywhere(&[(pixel, [102.0, 102.0, 102.0, 255.0])]);
}

#[test]
fn shininess_of_zero_is_a_full_highlight_under_an_attenuated_light() {
    let mut light = Light::point(Vec3::new(3.0, 0.0, 3.0));
    light.attenuation.constant = 2.0;
    let pixel = lit(light, Material::matt(Vec4::W).shiny(Vec3::splat(0.8), 0.0), Vec3::Z);
    everywhere(&[(pixel, [102.0, 102.0, 102.0, 255.0])]);
}

#[test]
fn back_material_alone_may_follow_the_vertex_colour() {
    let mut lighting = Lighting::new([Light::directional(Vec3::new(0.8, 0.0, 0.6))]);
    lighting.two_sided = true;
    lighting.color_material = Some(ColorMaterial { face: Face::Back, tracked: Tracked::Diffuse });
    let mut pipeline = Pipeline::default().lighting(lighting);
    pipeline.raster.front_face = Winding::Clockwise;
    let pixel = Pixel { normal: Vec3::NEG_Z, ..Pixel::new(pipeline, PRIMARY) };
    let found = pixel.on(&mut device((Api::Compatibility, Backend::Auto), 1));
    assert_near(found, [122.4, 61.2, 30.6, 153.0], 1.0, "auto");
}

#[test]
fn separate_specular_is_added_under_two_sided_lighting() {
    let material = Material::matt(Vec4::W).shiny(Vec3::splat(0.4), 8.0);
    let mut pixel = lit(Light::directional(Vec3::Z), material, Vec3::Z);
    let lighting = pixel.pipeline.lighting.as_mut().unwrap();
    (lighting.two_sided, lighting.separate_specular) = (true, true);
    everywhere(&[(pixel, [102.0, 102.0, 102.0, 255.0])]);
}

#[test]
fn directional_light_is_normalised() {
    let light = Light::directional(Vec3::new(0.0, 40.0, 30.0));
    everywhere(&[(lit(light, Material::matt(Vec4::ONE), Vec3::Z), [153.0, 153.0, 153.0, 255.0])]);
}

/// At the point (0, 0, -1) with this normal, the coordinates are `expected`, and the texture is
/// read at `expected.xy / expected.w`.
#[track_caller]
fn reads_at(coords: Coords, normal: Vec3, expected: Vec4) {
    let pipeline = Pipeline::new(Cascade::new([Stage::replace(Texture).coords(coords)]));
    let found = pipeline.vertex(&Vertex::new(-Vec3::Z, normal), Mat4::IDENTITY).coords[0];
    assert!(found.abs_diff_eq(expected, 1e-6), "{found}");

    let ramps = (0..64 * 64).flat_map(|index| [(index % 64) as u8, (index / 64) as u8, 0]);
    let image = Image::new(Format::Rgb, 64, 64, Vec::from_iter(ramps)).unwrap();
    let texel = (expected.project() * 64.0).floor();
    for route in ROUTES {
        let (mut device, (mesh, zoom)) = (device(route, 1), triangle(1.0, normal));
        let texture = device.texture(&image.clone().with_sampling(Sampling::NEAREST)).unwrap();
        let bindings = Bindings::new(Mat4::IDENTITY, zoom).texture(0, &texture);
        let pixels = draw(&mut device, &pipeline, &mesh, &bindings);
        assert_eq!(pixels, [[texel.x as u8, texel.y as u8, 0, 255]], "{route:?}");
    }
}

#[test]
fn r_and_q_planes_are_not_swapped() {
    let strq = Vec4::new(0.6, 1.4, 5.0, 2.0);
    let planes = Mat4::from_cols(Vec4::ZERO, Vec4::ZERO, -strq, Vec4::ZERO);
    reads_at(Coords::object_linear(planes), Vec3::Z, strq);
    reads_at(Coords::eye_linear(planes), Vec3::Z, strq);
}

#[test]
fn projective_texture_matrix_is_divided_by_q() {
    let strq = Vec4::new(0.9, 2.1, 0.0, 3.0);
    reads_at(
        Coords::set(0).matrix(Mat4::from_cols(Vec4::X, Vec4::Y, Vec4::Z, strq)),
        Vec3::Z,
        strq,
    );
}

#[test]
fn reflection_vector_leaves_the_surface() {
    // u - 2 n (n·u), with u = (0, 0, -1) and n·u = -0.8
    let normal = Vec3::new(0.36, 0.48, 0.8);
    reads_at(Coords::reflection_map(), normal, Vec4::new(0.576, 0.768, 0.28, 1.0));
}

fn fogged(depth: f32) -> Pixel {
    let fog = Fog::new(FogMode::Linear { start: 2.0, end: 7.0 }, Vec3::splat(0.4));
    Pixel { depth, ..Pixel::new(Pipeline::default().fog(fog), PRIMARY) }
}

#[test]
fn fog_factor_is_clamped() {
    everywhere(&[
        (fogged(0.5), [204.0, 102.0, 51.0, 153.0]),
        (fogged(10.0), [102.0, 102.0, 102.0, 153.0]),
    ]);
}

#[test]
fn fog_leaves_alpha_alone() {
    everywhere(&[(fogged(5.0), [142.8, 102.0, 81.6, 153.0])]);
}

#[test]
fn lighting_is_per_vertex() {
    // Right under the lamp a fragment would be white. Each corner has N·L = 1 / 3.
    let lighting = Lighting::new([Light::point(Vec3::Z * 0.5)]);
    let pipeline = Pipeline::default().lighting(lighting);
    let corners = [Vec2::NEG_ONE, Vec2::new(1.0, -1.0), Vec2::ONE, Vec2::new(-1.0, 1.0)];
    let third = [85.0, 85.0, 85.0, 255.0];
    for corner in corners {
        let varyings = pipeline.vertex(&Vertex::new(corner.extend(0.0), Vec3::Z), Mat4::IDENTITY);
        assert_near(varyings.primary[0], third, 0.01, "the CPU");
    }
    let mesh = Mesh::new(Primitive::Triangles, &corners).indices(&[0, 1, 2, 0, 2, 3]);
    for route in ROUTES {
        let pixels = draw(&mut device(route, 3), &pipeline, &mesh, &Bindings::default());
        assert_near(bytes(pixels[4]), third, 1.0, route);
    }
}
