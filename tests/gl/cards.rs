//! Under each card, no call, enum, unit or texture size goes past what the card has.

use inkstage::backend::{Backend, Bindings, Card, Device};
use inkstage::conform::Case;
use inkstage::pipeline::Source::{Previous, Texture};
use inkstage::pipeline::{
    Blend, Cascade, Env, Factor, Format, Image, Pipeline, Sampling, Scale, Stage, Wrap,
};

use crate::calls::{self, Watch};
use crate::conform::conforms;
use crate::drivers::{LATEST, on_softpipe};
use crate::rig::{draw, square};

/// A texture too large for every card, clamped, and of no power of two.
fn awkward_image() -> Image {
    let image = Image::new(Format::Luminance, 2100, 3, vec![128; 2100 * 3]).unwrap();
    image.with_sampling(Sampling::TRILINEAR.wrap(Wrap::Clamp))
}

fn draw_stages(device: &mut Device, pipeline: &Pipeline) {
    let texture = device.texture(&awkward_image()).unwrap();
    let bindings = (0..8).fold(Bindings::default(), |all, unit| all.texture(unit, &texture));
    draw(device, pipeline, &square(), &bindings);
}

fn check_every_card(make: fn(Card, u32) -> (Watch, Device), seed: u64) {
    for &card in Card::ALL {
        let (watch, mut device) = make(card, Case::SIZE.0);
        conforms(&mut device, seed, 12);
        draw_stages(&mut device, &Cascade::new([Stage::new(Env::Modulate)]).into());
        drop(device);
        watch.assert_legal();
    }
}

#[test]
fn device_limited_to_a_card_stays_within_it() {
    on_softpipe(LATEST, || check_every_card(calls::limited, 11));
}

#[test]
fn device_on_a_driver_that_poses_as_a_card_stays_within_it() {
    on_softpipe(LATEST, || check_every_card(calls::posing, 12));
}

#[test]
fn checker_catches_a_device_that_is_not_limited() {
    let one = |stage: Stage| Pipeline::new(Cascade::new([stage]));
    let square_blend = Blend::new(Factor::SrcColor, Factor::Zero);
    let signed = Stage::add_signed(Previous, Texture).scale(Scale::Four);
    let three = Cascade::new([Stage::new(Env::Modulate); 3]);
    let plain = || one(Stage::new(Env::Modulate));
    let cases = [
        (Card::I915, plain(), "glBindBuffer", "no such call"),
        (Card::Gdi, plain(), "glTexParameteri(0x0de1, 0x2802, 0x812f)", "no such enum"),
        (Card::Voodoo3, plain(), "glTexImage2D", "no power of two"),
        (Card::GeForce2, three.into(), "glActiveTexture(0x84c2)", "no such unit"),
        (Card::Gdi, one(Stage::new(Env::Add)), "glTexEnvi", "no mode ADD"),
        (Card::Tnt2, one(Stage::subtract(Previous, Texture)), "0x84e7", "no such enum"),
        (Card::Tnt2, one(Stage::interpolate(Previous, Texture, Texture)), "glDraw", "SRC_ALPHA"),
        (Card::Tnt2, one(signed), "glDraw", "scale 4 as 2"),
        (Card::Radeon7000, plain().blend(square_blend), "glBlendFunc", "its own factor"),
    ];
    for (card, pipeline, call, reason) in cases {
        let (watch, mut device) = calls::unlimited(card, 4);
        device.set_backend(Backend::Combiner).unwrap();
        draw_stages(&mut device, &pipeline);
        let found = watch.violations();
        let caught = found.iter().any(|line| line.contains(call) && line.contains(reason));
        assert!(caught, "{card}: no {call} with \"{reason}\" in {found:#?}");
    }
}

#[test]
fn checker_catches_a_texture_that_is_too_large() {
    let (watch, mut device) = calls::unlimited(Card::Voodoo3, 4);
    device.texture(&Image::new(Format::Alpha, 512, 1, [0; 512]).unwrap()).unwrap();
    draw(&mut device, &Pipeline::default(), &square(), &Bindings::default());
    assert!(watch.violations().iter().any(|line| line.contains("no texture so large")));
}
