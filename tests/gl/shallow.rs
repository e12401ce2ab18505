//! Framebuffers with as few bits as old drivers give.

use glow::HasContext;
use inkstage::backend::{Api, Device, Error};
use inkstage::conform::{Case, Report};

use crate::conform::conforms;
use crate::drivers::{LATEST, on_softpipe};
use crate::rig::context;

/// A device whose host has bound a framebuffer with this format of colour, and 16 bits of depth.
pub fn device(api: Api, color: u32, (width, height): (u32, u32)) -> Device {
    let (context, target) = (context(api, 1), glow::RENDERBUFFER);
    // SAFETY: the loader is that of the context, which it makes current.
    unsafe {
        let gl = glow::Context::from_loader_function_cstr(|name| context.get_proc_address(name));
        gl.bind_framebuffer(glow::FRAMEBUFFER, gl.create_framebuffer().ok());
        for (point, format) in
            [(glow::COLOR_ATTACHMENT0, color), (glow::DEPTH_ATTACHMENT, glow::DEPTH_COMPONENT16)]
        {
            let buffer = gl.create_renderbuffer().ok();
            gl.bind_renderbuffer(target, buffer);
            gl.renderbuffer_storage(target, format, width as i32, height as i32);
            gl.framebuffer_renderbuffer(glow::FRAMEBUFFER, point, target, buffer);
        }
        assert_eq!(gl.check_framebuffer_status(glow::FRAMEBUFFER), glow::FRAMEBUFFER_COMPLETE);
        gl.viewport(0, 0, width as i32, height as i32);
    }
    context.device().unwrap()
}

#[test]
fn conform_finds_no_mismatch_for_want_of_alpha() {
    on_softpipe(LATEST, || {
        for api in [Api::Compatibility, Api::Core] {
            let samples = conforms(&mut device(api, glow::RGB8, Case::SIZE), 21, 30).samples;
            assert!(samples.telling * 2 > samples.total(), "{samples:?}");
        }
    });
}

#[test]
fn conform_refuses_16_bit_colour() {
    let mut device = device(Api::Compatibility, glow::RGB565, Case::SIZE);
    assert_eq!(Report::default().check(&mut device, 1), Err(Error::TooFewBits([5, 6, 5, 0])));
}
