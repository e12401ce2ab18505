//! The raster position, bitmaps, images, copies and the accumulation buffer.

use inkstage::backend::Api;
use inkstage::context::Context;
use inkstage::legacy::{Legacy, gl};

use crate::pixel_rig::*;

/// `color` in a rectangle, and nothing around it.
fn only([left, bottom, width, height]: [i32; 4], color: Rgba) -> impl Fn(i32, i32) -> Rgba {
    move |x, y| {
        let is_inside = (left..left + width).contains(&x) && (bottom..bottom + height).contains(&y);
        if is_inside { color } else { CLEAR }
    }
}

#[test]
fn raster_position_is_transformed_lit_and_clipped() {
    let mut gl = Legacy::new(100, 100);
    gl.depth_range(0.5, 1.0);
    gl.enable(gl::LIGHTING);
    gl.matrix_mode(gl::TEXTURE);
    gl.translate(1.0, 0.0, 0.0);
    gl.tex_coord([0.5, 0.25]);
    gl.raster_pos([0.0, 1.0, 0.0, 2.0]);
    assert_eq!(gl.get_float(gl::CURRENT_RASTER_POSITION), [50.0, 75.0, 0.75, 2.0]);
    assert_eq!(gl.get_float(gl::CURRENT_RASTER_TEXTURE_COORDS), [1.5, 0.25, 0.0, 1.0]);
    assert_eq!(gl.get_float(gl::CURRENT_RASTER_COLOR), [0.2 * 0.2, 0.2 * 0.2, 0.2 * 0.2, 1.0]);

    gl.push_attrib(gl::CURRENT_BIT);
    gl.raster_pos([2.0, 0.0]);
    assert_eq!(gl.get_integer(gl::CURRENT_RASTER_POSITION_VALID), [0]);
    gl.window_pos([-3.0, 4.0, 7.0]);
    gl.bitmap(0, 0, 0.0, 0.0, 1.0, 0.5, None);
    assert_eq!(gl.get_float(gl::CURRENT_RASTER_POSITION), [-2.0, 4.5, 1.0, 1.0]);
    assert_eq!(gl.get_float(gl::CURRENT_RASTER_COLOR), [1.0; 4]);
    gl.pop_attrib();
    assert_eq!(gl.get_integer(gl::CURRENT_RASTER_POSITION), [50, 75, 1, 2]);
}

#[test]
fn text_from_a_list_is_one_batch_in_the_raster_color() {
    const GLYPH: [u8; 3] = [0b1110_0000, 0b1010_0000, 0b1000_0000];
    on_every_device(|window| {
        let gl = &mut window.gl;
        gl.new_list(1, gl::COMPILE);
        gl.bitmap(3, 3, 1.0, 0.0, 4.0, 0.0, Some(&GLYPH));
        gl.end_list();
        gl.pixel_store(gl::UNPACK_LSB_FIRST, 1);
        gl.color(RED);
        gl.raster_pos([1, 2]);
        gl.color(GREEN);
        (0..5).for_each(|_| gl.call_list(1));
        assert_eq!(gl.batches().len(), 1);
        window.expect(|x, y| match y {
            2..5 if GLYPH[y as usize - 2] & 0x80 >> (x % 4) != 0 => RED,
            _ => CLEAR,
        });
    });
}

#[test]
fn images_ignore_what_acts_on_polygons_alone() {
    on_every_device(|window| {
        let gl = &mut window.gl;
        gl.viewport(0, 0, 1, 1);
        gl.cull_face(gl::FRONT_AND_BACK);
        gl.polygon_mode(gl::FRONT_AND_BACK, gl::POINT);
        gl.polygon_stipple(&[0; 128]);
        gl.clip_plane(gl::CLIP_PLANE0, [0.0, 0.0, 0.0, -1.0]);
        for switch in [gl::CULL_FACE, gl::POLYGON_STIPPLE, gl::CLIP_PLANE0, gl::LIGHTING] {
            gl.enable(switch);
        }
        gl.window_pos([5, 6]);
        gl.bitmap(3, 1, 0.0, 0.0, 0.0, 1.0, Some(&[0xFF]));
        window.draw(3, &[WHITE; 9]);
        window.expect(only([5, 6, 3, 4], WHITE));
    });
}

#[test]
fn zoomed_pixels_cover_the_centres_in_their_rectangles() {
    let image: [Rgba; 15] = std::array::from_fn(|i| [i as u8 * 17, 0, 0, 255]);
    let places = [([2.5, 3.0], [1.0, 1.0]), ([15.0, 9.5], [-3.0, 2.0]), ([-1.3, 8.2], [2.5, -0.7])];
    on_every_device(|window| {
        for (origin, zoom) in places {
            window.gl.clear(gl::COLOR_BUFFER_BIT);
            window.gl.window_pos(origin);
            window.gl.pixel_zoom(zoom[0], zoom[1]);
            window.draw(5, &image);
            let source = |axis: usize, at: i32, count: usize| {
                (0..count).find(|&n| {
                    let [a, b] = [n, n + 1].map(|n| origin[axis] + zoom[axis] * n as f32);
                    (a.min(b)..a.max(b)).contains(&(at as f32 + 0.5))
                })
            };
            window.expect(|x, y| {
                source(0, x, 5).zip(source(1, y, 3)).map_or(CLEAR, |(n, m)| image[5 * m + n])
            });
        }
    });
}

#[test]
fn images_larger_than_a_texture_are_drawn_whole() {
    let color_at = |x: i32, y: i32| [x as u8, y as u8, 0, 255];
    let image = Vec::from_iter((0..80 * 80).map(|at| color_at(at % 80, at / 80)));
    on_every_device(|window| {
        window.gl.pixel_zoom(0.2, 0.2);
        window.draw(80, &image);
        window.expect(|x, y| color_at(5 * x + 2, 5 * y + 2));
    });
}

#[test]
fn fragments_of_images_are_textured_fogged_and_tested() {
    on_every_device(|window| {
        let (gl, texels) = (&mut window.gl, [WHITE, GREEN]);
        let texels = Some(texels.as_flattened());
        gl.tex_image_2d(gl::TEXTURE_2D, 0, gl::RGBA, 2, 1, 0, gl::RGBA, gl::UNSIGNED_BYTE, texels);
        gl.tex_parameter(gl::TEXTURE_2D, gl::TEXTURE_MIN_FILTER, gl::NEAREST);
        gl.tex_parameter(gl::TEXTURE_2D, gl::TEXTURE_MAG_FILTER, gl::NEAREST);
        gl.fog(gl::FOG_MODE, gl::LINEAR);
        gl.fog(gl::FOG_COLOR, [0.0, 0.0, 1.0, 1.0]);
        gl.alpha_func(gl::GREATER, 0.5);
        gl.enable(gl::FOG);
        gl.enable(gl::ALPHA_TEST);
        gl.tex_coord([0.75, 0.5]);
        gl.raster_pos([0.0, 0.0, -0.2]);
        window.draw(2, &[WHITE, [255, 255, 255, 9]]);
        window.gl.bitmap(0, 0, 0.0, 0.0, 0.0, 1.0, None);
        window.gl.enable(gl::TEXTURE_2D);
        window.draw(2, &[WHITE, [255, 255, 255, 9]]);
        window.gl.bitmap(1, 1, 0.0, -1.0, 0.0, 0.0, Some(&[0x80]));
        window.expect(|x, y| match (x, y) {
            (0, 0) => [204, 204, 255, 255],
            (0, 1 | 2) => [0, 204, 51, 255],
            _ => CLEAR,
        });
    });
}

#[test]
fn depths_are_tested_written_and_copied() {
    on_every_device(|window| {
        let gl = &mut window.gl;
        gl.clear_depth(0.6);
        gl.clear(gl::DEPTH_BUFFER_BIT);
        gl.enable(gl::DEPTH_TEST);
        gl.pixel_transfer(gl::DEPTH_SCALE, 0.5);
        gl.draw_pixels(3, 1, gl::DEPTH_COMPONENT, gl::FLOAT, &floats(&[0.4, 0.8, 1.6]));
        gl.pixel_transfer(gl::DEPTH_SCALE, 1.0);
        gl.window_pos([0, 1]);
        gl.copy_pixels(0, 0, 2, 1, gl::DEPTH);
        window.expect(only([0, 0, 2, 2], WHITE));
        let depths = window.read([0, 0, 3, 2], gl::DEPTH_COMPONENT, gl::UNSIGNED_BYTE);
        assert_eq!(depths, [51, 102, 153, 51, 102, 153]);
    });
}

#[test]
fn varied_depths_keep_their_24_bits_and_take_the_raster_color() {
    let depth_at = |x: i32, y: i32| (80 * y + x) as f32 / 6400.0;
    let image = floats(&Vec::from_iter((0..80 * 80).map(|at| depth_at(at % 80, at / 80))));
    on_every_device(|window| {
        let gl = &mut window.gl;
        gl.clear_depth(0.5);
        gl.clear(gl::DEPTH_BUFFER_BIT);
        gl.enable(gl::DEPTH_TEST);
        gl.color(GREEN);
        gl.window_pos([0, 0]);
        gl.pixel_zoom(0.2, 0.2);
        gl.draw_pixels(80, 80, gl::DEPTH_COMPONENT, gl::FLOAT, &image);
        window.expect(only([0, 0, SIDE, SIDE / 2], GREEN));
        let depths = window.read([0, 0, SIDE, SIDE / 2], gl::DEPTH_COMPONENT, gl::FLOAT);
        for (at, &bytes) in (0..).zip(depths.as_chunks().0) {
            let wanted = depth_at(at % SIDE * 5 + 2, at / SIDE * 5 + 2);
            assert!((f32::from_ne_bytes(bytes) - wanted).abs() <= 1.0 / (1 << 24) as f32, "{at}");
        }
    });
}

#[test]
fn stencil_indices_pass_the_write_mask_and_no_test() {
    on_every_device(|window| {
        let gl = &mut window.gl;
        gl.enable(gl::STENCIL_TEST);
        gl.stencil_func(gl::NEVER, 0, 0xFF);
        gl.stencil_mask(0x0F);
        gl.draw_pixels(3, 1, gl::STENCIL_INDEX, gl::UNSIGNED_BYTE, &[0x11, 0x22, 0xFF]);
        gl.window_pos([1, 0]);
        gl.copy_pixels(0, 0, 3, 1, gl::STENCIL);
        assert_eq!(
            window.read([0, 0, 5, 1], gl::STENCIL_INDEX, gl::UNSIGNED_BYTE),
            [1, 1, 2, 15, 0]
        );
        assert_eq!(window.read([0, 0, 5, 1], gl::STENCIL_INDEX, gl::BITMAP), [0b1101_0000]);
        window.expect(|_, _| CLEAR);
    });
}

#[test]
fn every_buffer_of_a_multisampled_framebuffer_can_be_drawn_and_read() {
    let side = SIDE as u32;
    let context = Context::offscreen_multisampled(Some(Api::Core), side, side, 4).unwrap();
    let mut window = Window::new(context.device().unwrap());
    assert_eq!(window.device.frame().samples(), 4);
    window.gl.enable(gl::DEPTH_TEST);
    window.gl.window_pos([2, 3]);
    window.gl.draw_pixels(1, 1, gl::DEPTH_COMPONENT, gl::UNSIGNED_BYTE, &[51]);
    window.gl.draw_pixels(1, 1, gl::STENCIL_INDEX, gl::UNSIGNED_BYTE, &[7]);
    window.expect(only([2, 3, 1, 1], WHITE));
    assert_eq!(window.read([1, 3, 2, 1], gl::DEPTH_COMPONENT, gl::UNSIGNED_BYTE), [255, 51]);
    assert_eq!(window.read([1, 3, 2, 1], gl::STENCIL_INDEX, gl::UNSIGNED_BYTE), [0, 7]);
}

#[test]
fn copies_may_overlap_and_start_outside_the_window() {
    on_every_device(|window| {
        window.draw(3, &[RED, GREEN, BLUE]);
        window.gl.copy_pixels(-1, 0, 4, 1, gl::COLOR);
        assert_eq!(window.colors([0, 0, 5, 1]), [RED, RED, GREEN, BLUE, CLEAR]);
    });
}

#[test]
fn lists_keep_images_as_they_were_stored_and_transfer_them_when_called() {
    let mut window = Window::core();
    window.gl.new_list(1, gl::COMPILE);
    window.gl.window_pos([4, 4]);
    window.draw(1, &[WHITE]);
    window.gl.end_list();
    window.expect(|_, _| CLEAR);
    window.gl.pixel_store(gl::UNPACK_SKIP_ROWS, 9);
    window.gl.pixel_transfer(gl::RED_SCALE, 0.0);
    window.gl.call_list(1);
    window.gl.pixel_transfer(gl::RED_SCALE, 1.0);
    window.expect(only([4, 4, 1, 1], [0, 255, 255, 255]));
}

#[test]
fn accumulation_obeys_only_the_scissor_and_the_color_mask() {
    on_every_device(|window| {
        let gl = &mut window.gl;
        gl.clear_accum(0.1, -0.1, 0.0, 0.0);
        gl.clear_color(0.8, 0.8, 0.8, 0.8);
        gl.clear(gl::COLOR_BUFFER_BIT | gl::ACCUM_BUFFER_BIT);
        gl.accum(gl::ACCUM, 0.5);
        gl.accum(gl::MULT, 0.5);
        gl.accum(gl::ADD, 0.05);
        gl.clear_color(0.0, 0.0, 0.0, 0.0);
        gl.clear(gl::COLOR_BUFFER_BIT);
        gl.scissor(2, 3, 4, 5);
        gl.color_mask(true, true, false, true);
        gl.alpha_func(gl::NEVER, 0.0);
        gl.depth_func(gl::NEVER);
        gl.stencil_func(gl::NEVER, 0, 0);
        gl.blend_func(gl::ZERO, gl::ONE);
        for switch in
            [gl::SCISSOR_TEST, gl::ALPHA_TEST, gl::DEPTH_TEST, gl::STENCIL_TEST, gl::BLEND]
        {
            gl.enable(switch);
        }
        gl.accum(gl::RETURN, 2.0);
        window.expect(only([2, 3, 4, 5], [153, 102, 0, 128]));
    });
}

#[test]
fn wild_positions_and_zooms_draw_nothing_wrong() {
    let mut window = Window::core();
    for wild in [f32::NAN, f32::INFINITY, -1e30, 1e30] {
        window.gl.pixel_zoom(1.0, 1.0);
        window.gl.window_pos([wild, wild]);
        window.draw(1, &[RED]);
        window.gl.bitmap(1, 1, 0.0, 0.0, 0.0, 0.0, Some(&[0xFF]));
        window.gl.window_pos([0, 0]);
        window.gl.pixel_zoom(wild, 0.0);
        window.draw(1, &[RED]);
        window.gl.copy_pixels(i32::MIN, i32::MIN, i32::MAX, i32::MAX, gl::COLOR);
    }
    window.expect(|_, _| CLEAR);
    window.gl.pixel_zoom(1e30, 1e30);
    window.draw(2, &[RED, GREEN]);
    window.expect(|_, _| RED);
}
