//! The traps in the specifications. Colours are in 255ths, so 51 is 0.2.

use inkstage::backend::{Bindings, Card, Error};
use inkstage::glam::{Mat4, Vec3, Vec4};
use inkstage::pipeline::Source::{Constant, Previous, Primary, Texture, Unit};
use inkstage::pipeline::{
    Cascade, Coords, Dot3, Env, Format, Function, Image, Invalid, Pipeline, RgbFunction, Sampling,
    Scale, Stage, Target,
};

use crate::calls;
use crate::pixel::{Pixel, assert_near, bytes, everywhere};
use crate::rig::{ROUTES, device, draw, square};

const PRIMARY: [u8; 4] = [204, 102, 51, 153];
const TEXEL: [u8; 4] = [51, 153, 255, 102];

fn one(stage: Stage) -> Pixel {
    Pixel::new(Cascade::new([stage]), PRIMARY).texel(Format::Rgba, TEXEL)
}

#[test]
fn stage_that_reads_no_texture_runs_without_one() {
    let inverse = Cascade::new([Stage::replace(Previous.inverted())]);
    everywhere(&[(Pixel::new(inverse, PRIMARY), [51.0, 153.0, 204.0, 153.0])]);
}

#[test]
fn texture_with_mip_levels_missing_does_not_skip_its_stage() {
    let image = Image::new(Format::Luminance, 4, 4, [51; 16]).unwrap().with_level([51; 4]).unwrap();
    for route in ROUTES {
        let mut device = device(route, 1);
        let texture = device.texture(&image).unwrap();
        let pipeline = Cascade::new([Stage::new(Env::Replace)]).into();
        let bindings = Bindings::default().texture(0, &texture);
        assert_eq!(draw(&mut device, &pipeline, &square(), &bindings), [[51, 51, 51, 255]]);
    }
}

#[test]
fn crossbar_to_a_unit_with_no_stage_is_refused() {
    let pipeline = Pipeline::new(Cascade::new([Stage::modulate(Previous, Unit(1))]));
    let refusal = Invalid::Crossbar { stage: 0, unit: 1 };
    assert_eq!(pipeline.validate(), Err(refusal.clone()));
    for route in ROUTES {
        let drawn = device(route, 1).draw(&pipeline, &square(), &Bindings::default());
        assert_eq!(drawn, Err(Error::Invalid(refusal.clone())));
    }
}

/// The pixel is right everywhere, and on a TNT2 by calls that the card has and gets right.
#[track_caller]
fn right_on_the_tnt2(pixel: Pixel, expected: [f32; 4]) {
    {
        let (watch, mut device) = calls::limited(Card::Tnt2, 1);
        assert_near(pixel.on(&mut device), expected, 1.0, "the TNT2");
        watch.assert_legal();
    }
    everywhere(&[(pixel, expected)]);
}

#[test]
fn subtract_runs_where_combine_has_no_subtract() {
    right_on_the_tnt2(one(Stage::subtract(Texture, Previous)), [0.0, 51.0, 204.0, 153.0]);
}

#[test]
fn interpolating_by_a_colour_runs_where_the_third_operand_must_be_alpha() {
    let stage = Stage::interpolate(Constant, Previous, Texture).constant(Vec4::ZERO);
    // 0.8 * 0.8, 0.4 * 0.4 and 0.2 * 0
    right_on_the_tnt2(one(stage), [163.2, 40.8, 0.0, 153.0]);
}

#[test]
fn add_signed_keeps_its_scale_of_four_on_a_card_that_would_halve_it() {
    let stage = Cascade::new([Stage::add_signed(Previous, Texture).scale(Scale::Four)]);
    let pixel = Pixel::new(stage, [100, 100, 100, 255]).texel(Format::Rgb, [40, 60, 80, 0]);
    right_on_the_tnt2(pixel, [50.0, 130.0, 210.0, 255.0]);
}

#[test]
fn operands_are_in_the_order_of_the_default_sources() {
    let constant = bytes([255, 0, 102, 51]);
    let by_alpha = Stage::interpolate(Texture, Previous, Constant.alpha()).constant(constant);
    let by_color = Stage::interpolate(Texture, Previous, Constant).constant(constant);
    everywhere(&[
        // GL's defaults: a fifth of the texture and four fifths of the previous colour.
        (one(by_alpha), [173.4, 112.2, 91.8, 153.0]),
        // The third operand does not stay at its default of SRC_ALPHA.
        (one(by_color), [51.0, 102.0, 132.6, 153.0]),
    ]);
}

#[test]
fn each_stage_scales_and_then_clamps() {
    let cascade = Cascade::new([
        Stage::replace(Primary).scale(Scale::Four),
        Stage::modulate(Previous, Constant).constant(Vec4::splat(0.2)),
    ]);
    // 3.2, 1.6 and 0.8 are clamped to 1, 1 and 0.8.
    everywhere(&[(Pixel::new(cascade, PRIMARY), [51.0, 51.0, 40.8, 153.0])]);
}

/// 4 (0.3 * 0.1 + 0.1 * 0.1 + 0.1 * 0.1) is 0.2.
fn dot3(form: Dot3, scale: Scale) -> Pixel {
    let stage = Stage::rgb(RgbFunction::Dot3(form, Previous.into(), Texture.into()))
        .alpha(Function::replace(Texture))
        .scale(scale)
        .alpha_scale(if form == Dot3::Rgba { scale } else { Scale::One });
    Pixel::new(Cascade::new([stage]), [204, 153, 153, 0]).texel(Format::Rgba, [153, 153, 153, 230])
}

#[test]
fn arb_dot3_takes_the_scale_and_ext_dot3_ignores_it() {
    everywhere(&[
        (dot3(Dot3::Rgb, Scale::Four), [204.0, 204.0, 204.0, 230.0]),
        (dot3(Dot3::RgbExt, Scale::Four), [51.0, 51.0, 51.0, 230.0]),
    ]);
}

#[test]
fn dot3_rgba_overrides_the_alpha_function() {
    everywhere(&[
        (dot3(Dot3::Rgba, Scale::Two), [102.0; 4]),
        (dot3(Dot3::RgbaExt, Scale::Two), [51.0; 4]),
    ]);
}

#[test]
fn alpha_texture_is_black_under_combine_and_absent_under_replace() {
    let with = |stage| Pixel::new(Cascade::new([stage]), PRIMARY).texel(Format::Alpha, TEXEL);
    everywhere(&[
        (with(Stage::replace(Texture)), [0.0, 0.0, 0.0, 153.0]),
        (with(Stage::new(Env::Replace)), [204.0, 102.0, 51.0, 102.0]),
    ]);
}

#[test]
fn combine3_multiplies_its_first_and_third_operands() {
    let with = |function| one(Stage::rgb(function).constant(Vec4::splat(0.2)));
    // The products are 40.8, 61.2 and 51.
    everywhere(&[
        (with(Function::modulate_add(Previous, Constant, Texture)), [91.8, 112.2, 102.0, 153.0]),
        (with(Function::modulate_subtract(Previous, Constant, Texture)), [0.0, 10.2, 0.0, 153.0]),
        (
            with(Function::modulate_signed_add(Previous, Texture, Texture)),
            [0.0, 86.7, 178.5, 153.0],
        ),
    ]);
}

#[test]
fn combine4_adds_two_products() {
    let with = |function| one(Stage::rgb(function).alpha(function).constant(Vec4::splat(0.4)));
    let sum = Function::add4(Previous, Texture, Constant, Texture);
    let signed = Function::add_signed4(Previous, Texture, Constant, Texture);
    everywhere(&[(with(sum), [61.2, 122.4, 153.0, 102.0]), (with(signed), [0.0, 0.0, 25.5, 0.0])]);
}

#[test]
fn one_units_texture_matrix_holds_when_only_anothers_changes() {
    for route in ROUTES {
        let mut device = device(route, 2);
        let texture = |texels: [u8; 2]| {
            let image = Image::new(Format::Luminance, 2, 1, texels).unwrap();
            device.texture(&image.with_sampling(Sampling::NEAREST)).unwrap()
        };
        let (halves, white) = (texture([0, 255]), texture([255; 2]));
        let stage = |shift: f32| {
            let coords = Coords::set(0).matrix(Mat4::from_translation(shift * Vec3::X));
            Stage::new(Env::Modulate).texture(Target::D2, Format::Luminance).coords(coords)
        };
        let (bindings, mut frame) =
            (Bindings::default().texture(0, &halves).texture(1, &white), device.frame());
        for shift in [0.1, 0.2, 0.3] {
            frame.clear(Vec4::ZERO);
            frame
                .draw(
                    &Pipeline::new(Cascade::new([stage(0.5), stage(shift)])),
                    &square(),
                    &bindings,
                )
                .unwrap();
        }
        let pixels = frame.read(frame.viewport()).unwrap();
        assert_eq!([pixels[0], pixels[4]], [255, 0], "{route:?}");
    }
}
