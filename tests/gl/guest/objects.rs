//! Whose objects are whose, what is compiled when, and what a wrong draw is told.

use inkstage::backend::{Api, Backend, Bindings, Error, Mesh, Primitive};
use inkstage::glam::{Mat4, Vec2, Vec3, Vec4};
use inkstage::glow::{self, HasContext};
use inkstage::pipeline::Source::{Constant, Texture};
use inkstage::pipeline::{
    Cascade, Compare, Coords, Env, Fog, FogMode, Format, Image, Light, Lighting, Pipeline,
    Sampling, Stage, Target,
};

use super::host::Host;
use crate::calls::{self, spy};
use crate::rig::{ROUTES, context, device, draw, square};

fn textured() -> Pipeline {
    Cascade::new([Stage::new(Env::Replace)]).into()
}

fn grey() -> Image {
    Image::new(Format::Luminance, 1, 1, [51]).unwrap()
}

#[test]
fn borrowed_texture_is_drawn_as_it_changes_and_stays_the_hosts() {
    for (api, backend) in ROUTES {
        let host = Host::new(context(api, 1), api);
        let mut device = host.context.device().unwrap();
        device.set_backend(backend).unwrap();
        let (gl, flat, rgba) = (&host.glow, glow::TEXTURE_2D, glow::RGBA);
        // SAFETY: the context is current, and the texture is complete whenever it is drawn.
        unsafe {
            let name = gl.create_texture().unwrap();
            let borrowed = device.borrow_texture(name, Target::D2, Format::Rgba);
            for texel in [[10, 20, 30, 40], [200, 150, 100, 50]] {
                let data = glow::PixelUnpackData::Slice(Some(&texel));
                gl.bind_texture(flat, Some(name));
                gl.tex_image_2d(flat, 0, rgba as i32, 1, 1, 0, rgba, glow::UNSIGNED_BYTE, data);
                gl.bind_texture(flat, None);
                let bindings = Bindings::default().texture(0, &borrowed);
                assert_eq!(draw(&mut device, &textured(), &square(), &bindings), [texel]);
            }
            drop((borrowed, device));
            assert!(gl.is_texture(name));
        }
    }
}

#[test]
fn every_object_frees_itself() {
    let context = context(Api::Compatibility, 1);
    let (mut device, mesh) = (calls::device(&context, None), square());
    let texture = device.texture(&grey()).unwrap();
    let canvas = device.canvas(1, 1, Sampling::NEAREST).unwrap();
    for backend in [Backend::Combiner, Backend::Glsl] {
        device.set_backend(backend).unwrap();
        draw(&mut device, &textured(), &mesh, &Bindings::default().texture(0, &texture));
    }
    // The device goes first: what it made must not need it.
    drop((device, texture, canvas, mesh));

    let calls = spy::take_calls();
    let count = |name: String| calls.iter().filter(|call| call.name == name).count();
    let generated = ["Textures", "Buffers", "VertexArrays", "Framebuffers", "Renderbuffers"];
    let kinds = generated.map(|kind| ("Gen", kind)).into_iter();
    for (verb, kind) in kinds.chain([("Create", "Program"), ("Create", "Shader")]) {
        let made = count(format!("gl{verb}{kind}"));
        assert!(made > 0, "no {kind} made");
        assert_eq!(count(format!("glDelete{kind}")), made, "{kind}");
    }
}

#[test]
fn texture_that_takes_a_freed_name_is_bound_afresh() {
    for route in ROUTES {
        let mut device = device(route, 1);
        let mut frame = device.frame();
        for shade in [40, 80, 120] {
            let image = Image::new(Format::Luminance, 1, 1, [shade]).unwrap();
            let texture = frame.device().texture(&image).unwrap();
            frame.clear(Vec4::ZERO);
            frame.draw(&textured(), &square(), &Bindings::default().texture(0, &texture)).unwrap();
            assert_eq!(frame.read(frame.viewport()).unwrap()[0], shade, "{route:?}");
        }
    }
}

/// A pipeline with one of everything that has a number, each made from `n`.
fn numbered(n: f32) -> Pipeline {
    let coords =
        Coords::eye_linear(Mat4::from_scale(Vec3::splat(n))).matrix(Mat4::from_rotation_z(n));
    let stage = Stage::modulate(Constant, Texture).constant(Vec4::splat(n)).coords(coords);
    let mut lighting = Lighting::new([Light::point(Vec3::splat(n)).color(Vec3::splat(n))]);
    (lighting.front.shininess, lighting.color_material) = (n, Some(Default::default()));
    let mut pipeline = Pipeline::new(Cascade::new([stage]))
        .color(Vec4::splat(n))
        .lighting(lighting)
        .fog(Fog::new(FogMode::Exp { density: 1.0 - n }, Vec3::ZERO))
        .alpha_test(Compare::Greater, n / 2.0);
    pipeline.clip_planes = vec![Vec4::W * n];
    pipeline
}

#[test]
fn changed_colour_or_matrix_compiles_nothing() {
    let context = context(Api::Core, 1);
    let (mut device, mesh) = (calls::device(&context, None), square());
    let texture = device.texture(&grey()).unwrap();
    let mut run = |pipeline: &Pipeline, n: f32| {
        let matrices =
            Bindings::new(Mat4::from_rotation_z(n), Mat4::from_scale(Vec3::splat(1.0 + n)));
        let red = draw(&mut device, pipeline, &mesh, &matrices.texture(0, &texture))[0][0];
        (spy::take_calls().iter().filter(|call| call.name == "glCompileShader").count(), red)
    };
    // The shaders compiled, and the constant times the texel of 51.
    assert_eq!(run(&numbered(1.0), 1.0), (2, 51));
    assert_eq!(run(&numbered(0.0).alpha_test(Compare::Always, 0.0), 0.0), (2, 0));
    assert_eq!(run(&numbered(0.4), 0.4), (0, 20));
    assert_eq!(run(&numbered(0.8), 0.8), (0, 41));
}

#[test]
fn bad_mesh_is_an_error_and_draws_nothing() {
    let three = || Mesh::new(Primitive::Triangles, &[Vec2::NEG_ONE, Vec2::X * 9.0, Vec2::Y * 9.0]);
    let length = |attribute, found| Error::MeshLength { attribute, positions: 3, found };
    let none = Mesh::new(Primitive::Points, &[Vec2::ZERO; 0]);
    let meshes = [
        (three().normals(&[Vec3::Z; 2]), length("normals", 2)),
        (three().colors(&[Vec4::ONE; 4]), length("colours", 4)),
        (three().coords(7, &[0.5; 1]), length("texture coordinates", 1)),
        (three().coords(8, &[Vec2::ZERO; 3]), Error::MeshSet(8)),
        (three().indices(&[0, 1, 3]), Error::MeshIndex { index: 3, positions: 3 }),
        (three().indices(&[0, 1, u32::MAX]), Error::MeshIndex { index: u32::MAX, positions: 3 }),
        (none.indices(&[0]), Error::MeshIndex { index: 0, positions: 0 }),
    ];
    for route in ROUTES {
        let mut device = device(route, 1);
        let mut frame = device.frame();
        frame.clear(Vec4::ZERO);
        for (mesh, error) in &meshes {
            let drawn = frame.draw(&Pipeline::default(), mesh, &Bindings::default());
            assert_eq!(drawn.as_ref(), Err(error));
        }
        assert_eq!(frame.read(frame.viewport()).unwrap(), [0; 4]);
    }
}

#[test]
fn texture_or_canvas_of_another_device_is_an_error() {
    let other = device(ROUTES[0], 1);
    let (texture, canvas) =
        (other.texture(&grey()).unwrap(), other.canvas(1, 1, Sampling::NEAREST).unwrap());
    for route in ROUTES {
        let mut device = device(route, 1);
        let drawn = device.draw(&textured(), &square(), &Bindings::default().texture(0, &texture));
        assert_eq!(drawn, Err(Error::Foreign("texture")));
        assert_eq!(device.frame().draw_into(&canvas, |_| Ok(())), Err(Error::Foreign("canvas")));
    }
}

#[test]
fn stage_with_no_texture_bound_is_an_error() {
    let pipeline = Cascade::new([Stage::new(Env::Modulate); 2]).into();
    for route in ROUTES {
        let mut device = device(route, 1);
        let texture = device.texture(&grey()).unwrap();
        let drawn = device.draw(&pipeline, &square(), &Bindings::default().texture(0, &texture));
        assert_eq!(drawn, Err(Error::Unbound(1)));
    }
}

#[test]
fn one_mesh_serves_devices_in_turn() {
    let (mesh, mut devices) = (square(), ROUTES.map(|route| device(route, 1)));
    for index in [0, 2, 0, ROUTES.len() - 1, 1, 2] {
        let pixels = draw(&mut devices[index], &Pipeline::default(), &mesh, &Bindings::default());
        assert_eq!(pixels, [[255; 4]]);
    }
}

#[test]
#[should_panic(expected = "has a frame open already")]
fn two_frames_at_once_in_one_context_are_refused() {
    let context = context(Api::Core, 1);
    let [mut first, mut second] = [(); 2].map(|()| context.device().unwrap());
    let _open = first.frame();
    second.frame();
}
