//! A small window for the tests of pixels, on each kind of device.

use inkstage::backend::{Api, Backend, Card, Device};
use inkstage::legacy::{Legacy, Visual, gl};

use crate::rig::{context, device};

pub const SIDE: i32 = 16;

pub type Rgba = [u8; 4];
pub const CLEAR: Rgba = [0; 4];
pub const RED: Rgba = [255, 0, 0, 255];
pub const GREEN: Rgba = [0, 255, 0, 255];
pub const BLUE: Rgba = [0, 0, 255, 255];
pub const WHITE: Rgba = [255; 4];

pub struct Window {
    pub gl: Legacy,
    pub device: Device,
}

impl Window {
    /// A cleared window whose rows are tight, and whose coordinates are its pixels.
    pub fn new(mut device: Device) -> Self {
        let (side, mut gl) = (SIDE as u32, Legacy::new(SIDE as u32, SIDE as u32));
        gl.adapt_to(&mut device.frame(), Visual::new(side, side));
        gl.pixel_store(gl::PACK_ALIGNMENT, 1);
        gl.pixel_store(gl::UNPACK_ALIGNMENT, 1);
        gl.matrix_mode(gl::PROJECTION);
        gl.ortho(0.0, side as f32, 0.0, side as f32, 0.0, 1.0);
        gl.matrix_mode(gl::MODELVIEW);
        gl.clear(gl::COLOR_BUFFER_BIT | gl::DEPTH_BUFFER_BIT | gl::STENCIL_BUFFER_BIT);
        Self { gl, device }
    }

    pub fn core() -> Self {
        Self::new(device((Api::Core, Backend::Glsl), SIDE as u32))
    }

    pub fn read_into(&mut self, [x, y, w, h]: [i32; 4], format: u32, kind: u32, bytes: &mut [u8]) {
        self.gl.read_pixels(&mut self.device.frame(), x, y, w, h, format, kind, bytes).unwrap();
        self.gl.check().unwrap();
        self.device.check().unwrap();
    }

    pub fn read(&mut self, rect: [i32; 4], format: u32, kind: u32) -> Vec<u8> {
        let mut bytes = vec![0; self.gl.pack_length(format, kind, rect[2], rect[3], None)];
        self.read_into(rect, format, kind, &mut bytes);
        bytes
    }

    pub fn colors(&mut self, rect: [i32; 4]) -> Vec<Rgba> {
        self.read(rect, gl::RGBA, gl::UNSIGNED_BYTE).as_chunks().0.to_vec()
    }

    pub fn draw(&mut self, width: i32, colors: &[Rgba]) {
        let height = colors.len() as i32 / width;
        self.gl.draw_pixels(width, height, gl::RGBA, gl::UNSIGNED_BYTE, colors.as_flattened());
    }

    /// Checks every pixel to within 1/255.
    #[track_caller]
    pub fn expect(&mut self, color_at: impl Fn(i32, i32) -> Rgba) {
        for (at, found) in (0..).zip(self.colors([0, 0, SIDE, SIDE])) {
            let (x, y) = (at % SIDE, at / SIDE);
            let wanted = color_at(x, y);
            let is_close = found.iter().zip(wanted).all(|(a, b)| a.abs_diff(b) <= 1);
            assert!(
                is_close,
                "({x}, {y}) is {found:?}, not {wanted:?}, on {:?}",
                self.device.caps()
            );
        }
    }
}

/// Runs `test` on a core context, on the combiners of the least able card, and on ES 2.0.
pub fn on_every_device(test: impl Fn(&mut Window)) {
    test(&mut Window::core());
    let oldest = context(Api::Compatibility, SIDE as u32).device_within(&Card::Gdi.caps());
    test(&mut Window::new(oldest.unwrap()));
    #[cfg(target_os = "linux")]
    {
        let limit = inkstage::backend::Caps::new(Api::Es, (2, 0), [], 0, 64);
        test(&mut Window::new(context(Api::Es, SIDE as u32).device_within(&limit).unwrap()));
    }
}

pub fn floats(values: &[f32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_ne_bytes()).collect()
}
