//! A device in someone else's context: its picture is right, and their state stays as it was.

mod host;
mod objects;

use inkstage::backend::{Api, Backend, Bindings, Card, Device, Feature, Rect};
use inkstage::conform::{Case, Report, seeds};
use inkstage::context::Context;
use inkstage::glam::Vec4;
use inkstage::glow;
use inkstage::pipeline::{Cascade, Env, Format, Image, Sampling, Stage};

use crate::conform::conforms;
use crate::drivers::{self, Driver, on_softpipe};
use crate::rig::{context, square};
use host::Host;

/// A texture that is drawn at its own size shows its first mip level, whatever the host's bias.
fn draws_the_first_mip_level(device: &mut Device) {
    let image = Image::new(Format::Luminance, 2, 2, [200; 4]).unwrap().with_level([9]).unwrap();
    let texture = device.texture(&image).unwrap();
    let pipeline = Cascade::new([Stage::new(Env::Replace)]).into();
    let mut frame = device.frame();
    frame.set_scissor(None);
    frame.set_viewport(Rect::sized(2, 2));
    frame.clear(Vec4::ZERO);
    frame.draw(&pipeline, &square(), &Bindings::default().texture(0, &texture)).unwrap();
    assert_eq!(frame.read(Rect::sized(1, 1)).unwrap(), [200, 200, 200, 255]);
}

fn draws_into_a_canvas(device: &mut Device) {
    let canvas = device.canvas(2, 2, Sampling::NEAREST).unwrap();
    let pixel = device.frame().draw_into(&canvas, |frame| {
        frame.clear(Vec4::ZERO);
        frame.draw(&Default::default(), &square(), &Bindings::default())?;
        frame.read(Rect::sized(1, 1))
    });
    assert_eq!(pixel.unwrap(), [255; 4]);
}

/// The first case with flat shading and few stages to hide it.
fn flat_seed(device: &Device) -> u64 {
    let plainly_flat = |seed: &u64| {
        let case = Case::fitting(*seed, device.caps());
        case.pipeline().flat && case.pipeline().cascade.stages().len() < 2
    };
    seeds(1).find(plainly_flat).unwrap()
}

fn visit(driver: Driver, api: Api) {
    visit_with(driver, api, |host| {
        // SAFETY: the loader is the host's, whose context stays current.
        unsafe { Device::from_loader(|it| host.context.get_proc_address(it)) }.unwrap()
    });
}

fn visit_with(driver: Driver, api: Api, make: fn(&Host) -> Device) {
    on_softpipe(driver, || {
        let host = Host::new(context(api, Case::SIZE.0), api);
        host.make_a_mess();
        let before = host.snapshot();
        assert!(before.len() > 500, "only {} queries were answered", before.len());

        let mut device = make(&host);
        conforms(&mut device, 21, 10);
        let flat = flat_seed(&device);
        conforms(&mut device, flat, 1);
        for backend in Report::backends(&device) {
            device.set_backend(backend).unwrap();
            draws_the_first_mip_level(&mut device);
            if device.caps().has(Feature::Framebuffers) {
                draws_into_a_canvas(&mut device);
            }
        }

        let after = host.snapshot();
        let changed = before.iter().filter(|(query, values)| after.get(*query) != Some(values));
        let changed = changed
            .map(|(query, values)| format!("{query}: {values:x?} to {:x?}", after.get(query)));
        let changed = Vec::from_iter(changed);
        assert!(changed.is_empty(), "{}", changed.join("\n"));
    });
}

#[test]
fn compatibility_host_keeps_its_state() {
    visit(drivers::LATEST, Api::Compatibility);
}

#[test]
fn core_host_keeps_its_state() {
    visit(drivers::LATEST, Api::Core);
}

#[test]
#[cfg(target_os = "linux")]
fn es_3_host_keeps_its_state() {
    visit(drivers::LATEST, Api::Es);
}

/// A device on a glow context that is shared, as a host's would be.
fn on_glow(context: &Context) -> Device {
    // SAFETY: the context stays current.
    unsafe {
        let glow = glow::Context::from_loader_function_cstr(|it| context.get_proc_address(it));
        Device::from_glow(std::rc::Rc::new(glow)).unwrap()
    }
}

#[cfg(target_os = "linux")]
#[test]
fn es_3_host_keeps_its_state_with_glow_alone() {
    visit_with(drivers::LATEST, Api::Es, |host| on_glow(&host.context));
}

#[test]
fn glow_alone_runs_glsl_in_every_kind_of_context() {
    for (driver, apis) in [
        (drivers::LATEST, &[Api::Compatibility, Api::Core][..]),
        (drivers::GL_2_1, &[Api::Compatibility]),
        #[cfg(target_os = "linux")]
        (drivers::ES_2_0, &[Api::Es]),
    ] {
        on_softpipe(driver, || {
            for &api in apis {
                let context = context(api, Case::SIZE.0);
                let mut device = on_glow(&context);
                assert_eq!(Report::backends(&device), [Backend::Glsl]);
                conforms(&mut device, 24, 10);
            }
        });
    }
}

#[test]
#[cfg(target_os = "linux")]
fn es_2_host_keeps_its_state() {
    visit(drivers::ES_2_0, Api::Es);
}

#[test]
fn gl_2_hosts_keep_their_state() {
    visit(drivers::GL_2_1, Api::Compatibility);
    visit(drivers::GL_2_0, Api::Compatibility);
}

#[test]
fn gl_1_hosts_keep_their_state() {
    visit(drivers::GL_1_4, Api::Compatibility);
    visit(drivers::GL_1_3, Api::Compatibility);
    visit(drivers::GL_1_1, Api::Compatibility);
}

/// A frame skips each call that it believes would change nothing, so one draw is a hostile host
/// to the next.
#[test]
fn draws_in_one_frame_leave_nothing_for_the_next() {
    for driver in [drivers::LATEST, drivers::GL_2_1] {
        on_softpipe(driver, || {
            let mut device = context(Api::Compatibility, Case::SIZE.0).device().unwrap();
            let (caps, mut frame) = (*device.caps(), device.frame());
            for (index, seed) in seeds(22).take(80).enumerate() {
                let case = Case::fitting(seed, &caps);
                frame
                    .set_backend(if index % 5 < 3 { Backend::Combiner } else { Backend::Glsl })
                    .unwrap();
                if let Err(difference) = case.compare(&case.draw_in(&mut frame).unwrap()) {
                    panic!("draw {index}: {difference}\n{case}");
                }
            }
        });
    }
}

#[test]
fn glsl_has_all_its_units_beside_a_card_with_one() {
    let context = context(Api::Compatibility, Case::SIZE.0);
    let caps = Card::Gdi.caps().with_glsl();
    let mut device = context.device_within(&caps).unwrap();
    device.set_backend(Backend::Glsl).unwrap();
    let cases = seeds(23).map(|seed| Case::random(seed, &caps));
    for case in cases.filter(|case| case.pipeline().cascade.stages().len() == 3).take(3) {
        case.compare(&case.draw(&mut device).unwrap()).unwrap();
    }
}
