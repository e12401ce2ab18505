//! Drivers that have less than Mesa, or promise less than it gives.

use inkstage::backend::{Api, Backend, Bindings, Card, Device, Error, Mesh, Primitive, Rect};
use inkstage::conform::{Case, seeds};
use inkstage::glam::{Mat4, Vec3, Vec4};
use inkstage::glow;
use inkstage::pipeline::{
    Cascade, Compare, Coords, Depth, Env, Format, Image, Pipeline, Sampling, Stage,
};

use crate::calls::{self, spy};
use crate::drivers::{LATEST, on_softpipe};
use crate::rig::{context, draw, square};

#[test]
fn a_cube_map_keeps_to_the_limit_for_cube_maps() {
    let context = context(Api::Compatibility, 4);
    spy::limit(Some((glow::MAX_CUBE_MAP_TEXTURE_SIZE, 16)));
    let mut device = calls::device(&context, None);
    let flat = Image::new(Format::Luminance, 64, 64, [77; 64 * 64]).unwrap();
    let widest = |image: &Image| {
        spy::take_calls();
        let texture = device.texture(image).unwrap();
        let uploads = spy::take_calls().into_iter().filter(|call| call.name == "glTexImage2D");
        (uploads.map(|call| call.arg(3)).max(), texture)
    };
    assert_eq!(widest(&flat).0, Some(64));
    let (side, cube) = widest(&Image::cube(Format::Luminance, 64, [77; 6 * 64 * 64]).unwrap());
    assert_eq!(side, Some(16));
    let pipeline = Cascade::new([Stage::new(Env::Replace).coords(Coords::normal_map())]).into();
    let pixels = draw(&mut device, &pipeline, &square(), &Bindings::default().texture(0, &cube));
    assert_eq!(pixels[0], [77, 77, 77, 255]);
}

#[test]
fn a_loaders_small_numbers_are_no_addresses() {
    let context = context(Api::Compatibility, 4);
    for failure in [1, 2, 3, usize::MAX] {
        let loader = |name: &std::ffi::CStr| match name.to_bytes() {
            b"glActiveTexture" => std::ptr::without_provenance(failure),
            _ => context.get_proc_address(name),
        };
        // SAFETY: the loader is the context's, but for what Windows gives in place of null.
        let made = unsafe { Device::from_loader(loader) };
        assert_eq!(made.unwrap_err(), Error::EntryPoint("glActiveTexture"));
    }
}

#[test]
fn a_core_context_is_not_asked_for_the_indices_of_no_vertex_array() {
    let context = context(Api::Core, 4);
    let mut device = calls::device(&context, None);
    draw(&mut device, &Pipeline::default(), &square(), &Bindings::default());
    let queries = spy::take_calls().into_iter().filter(|call| call.name == "glGetIntegerv");
    let queries = Vec::from_iter(queries.map(|call| call.arg(0)));
    assert!(queries.contains(&glow::ARRAY_BUFFER_BINDING));
    assert!(!queries.contains(&glow::ELEMENT_ARRAY_BUFFER_BINDING));
}

#[test]
fn a_canvas_is_not_dithered_and_the_window_still_is() {
    let context = context(Api::Compatibility, 4);
    let mut device = calls::device(&context, None);
    let canvas = device.canvas(2, 2, Sampling::NEAREST).unwrap();
    let dithering = || {
        let switches = |call: &spy::Call| {
            matches!(&*call.name, "glEnable" | "glDisable") && call.arg(0) == glow::DITHER
        };
        Vec::from_iter(spy::take_calls().into_iter().filter(switches).map(|call| call.name))
    };
    let mut frame = device.frame();
    assert_eq!(dithering(), [""; 0]);
    let within = frame.draw_into(&canvas, |_| Ok::<_, Error>(dithering()));
    assert_eq!(within.unwrap(), ["glDisable"]);
    assert_eq!(dithering(), ["glEnable"]);
}

/// Two textures, which a card with one unit cannot combine in one pass.
fn two_stages() -> Pipeline {
    Cascade::new([Stage::new(Env::Modulate), Stage::new(Env::Modulate).coords(Coords::set(0))])
        .into()
}

#[test]
fn auto_gives_a_mesh_the_same_depths_on_the_combiners_and_in_glsl() {
    let context = context(Api::Compatibility, 64);
    let mut device = calls::device(&context, Some(&Card::Gdi.caps().with_glsl()));
    // Mesa rounds a shader's own product as it does fixed function's. Another driver need not.
    let product = "u_model_view_projection * a_position";
    spy::rewrite_shaders(Some((
        product,
        "u_model_view_projection * a_position + vec4(0, 0, 1e-5, 0)",
    )));
    let grey = device.texture(&Image::new(Format::Luminance, 1, 1, [128]).unwrap()).unwrap();
    let (mut first, mut second) = (Pipeline::default(), two_stages());
    first.raster.depth = Some(Depth { compare: Compare::Less, write: true });
    second.raster.depth = Some(Depth { compare: Compare::Equal, write: true });

    let mut random = fastrand::Rng::with_seed(1);
    let mut point = || Vec3::new(random.f32(), random.f32(), random.f32()) * 2.0 - 1.0;
    let projection =
        inkstage::glam::camera::rh::proj::opengl::frustum(-0.4, 0.3, -0.3, 0.4, 0.7, 9.0);
    let mut covered = 0;
    for _ in 0..40 {
        let mesh = Mesh::new(Primitive::Triangles, &[point(), point(), point()]);
        let model_view = Mat4::from_translation(0.3 * point() - 3.0 * Vec3::Z)
            * Mat4::from_axis_angle(point().normalize(), 1.0);
        let bindings = Bindings::new(model_view, projection).texture(0, &grey).texture(1, &grey);
        let mut frame = device.frame();
        frame.clear(Vec4::ZERO);
        frame.draw(&first, &mesh, &bindings).unwrap();
        frame.draw(&second, &mesh, &bindings).unwrap();
        assert_eq!((frame.stats().combiner_draws, frame.stats().glsl_draws), (1, 1));
        let pixels = frame.read(Rect::sized(64, 64)).unwrap();
        assert!(pixels.chunks(4).all(|pixel| pixel[0] < 70), "the first draw shows through");
        covered += pixels.chunks(4).filter(|pixel| pixel[0] > 60).count();
    }
    assert!(covered > 4000, "{covered}");
    assert!(spy::take_shaders().iter().any(|text| text.contains("gl_Position = ftransform();")));
}

#[test]
fn the_shaders_of_auto_match_the_reference_and_none_is_refused() {
    on_softpipe(LATEST, || {
        let context = context(Api::Compatibility, Case::SIZE.0);
        let caps = Card::Gdi.caps().with_glsl();
        let mut device = context.device_within(&caps).unwrap();
        let mut frame = device.frame();
        for case in seeds(26).take(60).map(|seed| Case::random(seed, &caps)) {
            let picture = case.draw_in(&mut frame).unwrap();
            assert_eq!(picture.passes(), 1, "{case}");
            case.compare(&picture).unwrap_or_else(|wrong| panic!("{wrong}\n{case}"));
        }
        assert!(frame.stats().glsl_draws > 30);
    });
}

#[test]
fn auto_takes_several_passes_where_the_driver_refuses_the_shader() {
    let context = context(Api::Compatibility, 4);
    let mut device = calls::device(&context, Some(&Card::Gdi.caps().with_glsl()));
    let grey = device.texture(&Image::new(Format::Luminance, 1, 1, [128]).unwrap()).unwrap();
    let bindings = Bindings::default().texture(0, &grey).texture(1, &grey);
    spy::rewrite_shaders(Some(("void main", "too large")));
    for _ in 0..2 {
        assert_eq!(draw(&mut device, &two_stages(), &square(), &bindings)[0][..3], [64; 3]);
    }
    assert_eq!(spy::take_shaders().len(), 1, "the refusal is remembered");
    device.set_backend(Backend::Glsl).unwrap();
    assert!(matches!(device.draw(&two_stages(), &square(), &bindings), Err(Error::Shader(_))));
}
