//! What the legacy front adds to GL: batches, adopted textures, safe arrays and explanations.

use std::rc::Rc;

use inkstage::backend::{Api, Card, Device, Rect};
use inkstage::glam::{Mat4, Vec3, Vec4};
use inkstage::legacy::{Array, Arrays, Legacy, Note, Visual, gl};
use inkstage::pipeline::{Format, Image, Sampling};

use crate::heap::{ALLOCATIONS, BYTES};
use crate::rig::{ROUTES, context, device};

fn pixel(device: &mut Device) -> Vec<u8> {
    device.frame().read(Rect::sized(1, 1)).unwrap()
}

fn grey_texture(gl: &mut Legacy, name: u32, texels: [u8; 4]) {
    gl.bind_texture(gl::TEXTURE_2D, name);
    gl.pixel_store(gl::UNPACK_ALIGNMENT, 1);
    gl.build_2d_mipmaps(gl::TEXTURE_2D, 1, 2, 2, gl::LUMINANCE, gl::UNSIGNED_BYTE, &texels);
    gl.enable(gl::TEXTURE_2D);
}

#[test]
fn only_state_that_acts_on_a_draw_ends_a_batch() {
    let mut gl = Legacy::new(1, 1);
    grey_texture(&mut gl, 1, [0; 4]);
    gl.enable(gl::LIGHTING);
    gl.enable(gl::COLOR_MATERIAL);
    for shade in 0..10 {
        gl.bind_texture(gl::TEXTURE_2D, 1);
        gl.tex_parameter(gl::TEXTURE_2D, gl::TEXTURE_WRAP_S, gl::REPEAT);
        gl.fog(gl::FOG_END, i32::from(shade));
        gl.color([shade; 3]);
        gl.push_matrix();
        gl.translate(1.0, 0.0, 0.0);
        gl.pop_matrix();
        gl.rect(0.0, 0.0, 1.0, 1.0);
    }
    assert_eq!(gl.batches().len(), 1);
    gl.enable(gl::FOG);
    gl.rect(0.0, 0.0, 1.0, 1.0);
    gl.draw_arrays(gl::LINES, 0, 2, &Arrays::new(&[Vec3::ZERO; 2]));
    let corners: Vec<usize> = gl.batches().iter().map(|batch| batch.corners()).collect();
    assert_eq!(corners, [60, 6, 2]);
}

#[test]
fn steady_frame_allocates_nothing_and_compiles_nothing() {
    for route in ROUTES {
        let (mut device, mut gl) = (device(route, 4), Legacy::new(4, 4));
        (1..3).for_each(|name| grey_texture(&mut gl, name, [9; 4]));
        [gl::LIGHTING, gl::LIGHT0, gl::CLIP_PLANE0].into_iter().for_each(|it| gl.enable(it));
        let mut frame = || {
            let before = ALLOCATIONS.get();
            gl.clear(gl::COLOR_BUFFER_BIT);
            for object in 0..20 {
                gl.push_attrib(gl::ALL_ATTRIB_BITS);
                gl.rotate(1.0, 0.0, 0.0, 1.0);
                gl.bind_texture(gl::TEXTURE_2D, 1 + object % 2);
                gl.tex_parameter(gl::TEXTURE_2D, gl::TEXTURE_WRAP_S, gl::CLAMP + object / 10);
                gl.rect(0.0, 0.0, 1.0, 1.0);
                gl.draw_elements(gl::TRIANGLES, &[0_u8, 1, 2], &Arrays::new(&Vec3::AXES));
                gl.pop_attrib();
            }
            let stats = gl.flush(&mut device).unwrap();
            (ALLOCATIONS.get() - before, stats.compiled, stats.glsl_draws + stats.combiner_draws)
        };
        assert!(frame().0 > 0);
        assert_eq!(frame(), (0, 0, 20), "{route:?}");
    }
}

#[test]
fn large_batch_that_moves_through_the_queue_takes_its_memory_once() {
    let (mut gl, points) = (Legacy::new(1, 1), vec![Vec3::ZERO; 3000]);
    let mut frame = |large: usize| {
        let before = BYTES.get();
        for batch in 0..20 {
            gl.translate(1.0, 0.0, 0.0);
            gl.draw_arrays(
                gl::POINTS,
                0,
                if batch == large { 3000 } else { 1 },
                &Arrays::new(&points),
            );
        }
        gl.discard();
        BYTES.get().wrapping_sub(before)
    };
    assert!(frame(0) > size_of_val(&points[..]));
    assert_eq!((1..20).map(frame).sum::<usize>(), 0);
}

#[test]
fn built_mip_levels_are_means_and_run_on_the_oldest_card() {
    let mut device = context(Api::Compatibility, 1).device_within(&Card::Gdi.caps()).unwrap();
    let mut gl = Legacy::new(1, 1);
    grey_texture(&mut gl, 1, [0, 40, 80, 200]);
    assert_eq!(gl.get_tex_level_parameter(gl::TEXTURE_2D, 1, gl::TEXTURE_WIDTH), 1);
    gl.tex_parameter(gl::TEXTURE_2D, gl::TEXTURE_BASE_LEVEL, 1);
    gl.rect(-1.0, -1.0, 1.0, 1.0);
    gl.flush(&mut device).unwrap();
    assert_eq!(pixel(&mut device), [80, 80, 80, 255]);
}

#[test]
fn adopted_texture_and_canvas_are_drawn_with() {
    let (mut device, mut gl) = (context(Api::Core, 1).device().unwrap(), Legacy::new(1, 1));
    let image = Image::new(Format::Rgb, 1, 1, [100, 200, 50]).unwrap();
    let canvas = Rc::new(device.canvas(1, 1, Sampling::NEAREST).unwrap());
    let texture = gl.adopt_texture(device.texture(&image).unwrap());
    let drawn = gl.adopt_canvas(Rc::clone(&canvas));
    gl.enable(gl::TEXTURE_2D);
    gl.color([0.5, 0.5, 1.0]);
    gl.bind_texture(gl::TEXTURE_2D, texture);
    gl.rect(-1.0, -1.0, 1.0, 1.0);
    device.frame().draw_into(&canvas, |frame| gl.flush_into(frame)).unwrap();
    gl.bind_texture(gl::TEXTURE_2D, drawn);
    gl.rect(-1.0, -1.0, 1.0, 1.0);
    gl.delete_textures(&[drawn]);
    gl.flush(&mut device).unwrap();
    assert_eq!(pixel(&mut device), [25, 50, 50, 255]);
    assert_eq!(Rc::strong_count(&canvas), 1);
}

#[test]
fn batch_that_cannot_be_drawn_is_reported_and_the_rest_are_drawn() {
    let (context, mut gl) = (context(Api::Core, 1), Legacy::new(1, 1));
    let (mut device, other) = (context.device().unwrap(), context.device().unwrap());
    let image = Image::new(Format::Rgb, 1, 1, [100, 200, 50]).unwrap();
    let texture = gl.adopt_texture(other.texture(&image).unwrap());
    gl.bind_texture(gl::TEXTURE_2D, texture);
    gl.enable(gl::TEXTURE_2D);
    gl.rect(-1.0, -1.0, 1.0, 1.0);
    gl.disable(gl::TEXTURE_2D);
    gl.rect(-1.0, -1.0, 1.0, 1.0);
    assert!(gl.flush(&mut device).unwrap_err().to_string().contains("another device"));
    assert_eq!((pixel(&mut device), gl.batches().len()), (vec![255; 4], 0));
}

#[test]
fn slices_that_are_too_short_or_of_the_wrong_shape_are_refused() {
    const POINTS: &[Vec3] = &[Vec3::ZERO; 3];
    const BYTE: u32 = gl::UNSIGNED_BYTE;
    let refused = |code: u32, call: &dyn Fn(&mut Legacy)| {
        let mut gl = Legacy::new(1, 1);
        call(&mut gl);
        assert_eq!((gl.get_error(), gl.batches().len()), (code, 0));
    };
    let arrays = Arrays::new(POINTS);
    for (code, arrays) in [
        (gl::INVALID_OPERATION, arrays.normals(&POINTS[1..])),
        (gl::INVALID_OPERATION, Arrays::new(Array::floats(2, usize::MAX, &[0.0; 6]))),
        (gl::INVALID_VALUE, arrays.colors(&[0.0; 3])),
        (gl::INVALID_ENUM, arrays.normals(&[[0_u8; 3]; 3])),
        (gl::INVALID_ENUM, arrays.tex_coords(0, POINTS)),
    ] {
        refused(code, &|gl| gl.draw_arrays(gl::TRIANGLES, 0, 3, &arrays));
    }
    refused(gl::INVALID_OPERATION, &|gl| gl.draw_arrays(gl::POINTS, usize::MAX, 9, &arrays));
    refused(gl::INVALID_OPERATION, &|gl| gl.draw_elements(gl::POINTS, &[0, u32::MAX], &arrays));
    refused(gl::INVALID_ENUM, &|gl| gl.light(gl::LIGHT0, gl::DIFFUSE, 1.0));
    // Two rows of two RGB pixels take 8 + 6 bytes at the default alignment.
    refused(gl::INVALID_OPERATION, &|gl| {
        gl.tex_image_2d(gl::TEXTURE_2D, 0, 3, 2, 2, 0, gl::RGB, BYTE, Some(&[0; 13]));
    });
    refused(gl::INVALID_VALUE, &|gl| {
        gl.tex_image_2d(gl::TEXTURE_2D, 0, 3, i32::MAX, i32::MAX, 0, gl::RGB, BYTE, None);
    });
}

#[test]
fn perspective_and_look_at_put_the_target_in_the_middle_of_the_view() {
    let mut gl = Legacy::new(1, 1);
    gl.perspective(90.0, 2.0, 1.0, 3.0);
    gl.look_at([5.0, 0.0, 0.0], [4.0, 0.0, 0.0], [0.0, 0.0, 7.0]);
    let matrix = Mat4::from_cols_array(&gl.get_float(gl::MODELVIEW_MATRIX));
    let seen = |point: [f32; 3]| matrix.project_point3(point.into());
    assert!(seen([4.0, 0.0, 0.0]).abs_diff_eq(Vec3::NEG_Z, 1e-5));
    assert!(seen([2.0, 6.0, 3.0]).abs_diff_eq(Vec3::ONE, 1e-5));
}

#[test]
fn explain_names_the_usual_mistakes_and_is_silent_once_they_are_mended() {
    let mut device = context(Api::Compatibility, 1).device_within(&Card::GeForce2.caps()).unwrap();
    let mut gl = Legacy::new(1, 1);
    gl.adapt_to(&mut device.frame(), Visual::new(1, 1));
    assert_eq!(gl.explain(), []);
    grey_texture(&mut gl, 1, [0; 4]);
    gl.tex_env(gl::TEXTURE_ENV, gl::COMBINE_RGB, gl::ADD);
    gl.enable(gl::LIGHTING);
    gl.enable(gl::COLOR_SUM);
    gl.color(Vec4::X);
    gl.scale(2.0, 2.0, 2.0);
    use Note::{ColorIgnored, CombinerUnused, NoLights, NotEmulated, ScaledNormals};
    let sum = NotEmulated("COLOR_SUM");
    assert_eq!(gl.explain(), [CombinerUnused(0), NoLights, ColorIgnored, ScaledNormals, sum]);

    gl.tex_env(gl::TEXTURE_ENV, gl::TEXTURE_ENV_MODE, gl::COMBINE);
    [gl::LIGHT0, gl::COLOR_MATERIAL, gl::RESCALE_NORMAL].into_iter().for_each(|it| gl.enable(it));
    gl.disable(gl::COLOR_SUM);
    assert_eq!(gl.explain(), []);
}

#[test]
fn nested_pops_restore_their_own_groups_and_enable_bit_has_the_lights() {
    let mut gl = Legacy::new(1, 1);
    gl.push_attrib(gl::ENABLE_BIT | gl::TRANSFORM_BIT);
    gl.push_attrib(gl::FOG_BIT);
    gl.enable(gl::LIGHT7);
    gl.enable(gl::FOG);
    gl.matrix_mode(gl::TEXTURE);
    gl.pop_attrib();
    assert_eq!([gl::LIGHT7, gl::FOG].map(|it| gl.is_enabled(it)), [true, false]);
    gl.pop_attrib();
    assert!(!gl.is_enabled(gl::LIGHT7));
    assert_eq!(gl.get_integer(gl::MATRIX_MODE), [gl::MODELVIEW as i32]);
}
