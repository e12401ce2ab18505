//! A row of eight pixels to read textures through, on each kind of device.

use inkstage::backend::{Api, Card, Device, Error, Rect};
use inkstage::legacy::{Legacy, Param, Visual, gl};

use crate::drivers::{LATEST, on_softpipe};
use crate::rig::{HAS_ES, context};

pub const WIDTH: u32 = 8;
pub const FLAT: u32 = gl::TEXTURE_2D;

pub struct Rig {
    pub gl: Legacy,
    pub device: Device,
}

pub fn card(card: Card) -> Device {
    context(Api::Compatibility, WIDTH).device_within(&card.caps()).unwrap()
}

/// Runs `test` in a core context, on the combiners, and on ES 3 and ES 2.0.
pub fn everywhere(test: impl Fn(&mut Rig)) {
    let run = |device: Device| {
        println!("on {:?}", device.caps());
        let mut rig = Rig::new(device);
        test(&mut rig);
        rig.gl.check().unwrap();
        rig.device.check().unwrap();
    };
    on_softpipe(LATEST, || {
        run(context(Api::Core, WIDTH).device().unwrap());
        run(card(Card::I915));
        if HAS_ES {
            run(context(Api::Es, WIDTH).device().unwrap());
        }
    });
    #[cfg(target_os = "linux")]
    on_softpipe(crate::drivers::ES_2_0, || {
        // Without the extension for borders, which GLSL then draws.
        let extensions =
            ["GL_OES_standard_derivatives", "GL_OES_texture_3D", "GL_OES_depth_texture"];
        let limit = inkstage::backend::Caps::new(Api::Es, (2, 0), extensions, 0, 2048);
        run(context(Api::Es, WIDTH).device_within(&limit).unwrap());
    });
}

impl Rig {
    pub fn new(mut device: Device) -> Self {
        let mut gl = Legacy::new(WIDTH, WIDTH);
        gl.adapt_to(&mut device.frame(), Visual::new(WIDTH, WIDTH));
        gl.pixel_store(gl::UNPACK_ALIGNMENT, 1);
        gl.pixel_store(gl::PACK_ALIGNMENT, 1);
        gl.tex_env(gl::TEXTURE_ENV, gl::TEXTURE_ENV_MODE, gl::REPLACE);
        gl.bind_texture(FLAT, 1);
        gl.enable(FLAT);
        let mut rig = Self { gl, device };
        rig.filter(FLAT, gl::NEAREST);
        rig
    }

    pub fn filter(&mut self, target: u32, filter: u32) {
        self.gl.tex_parameter(target, gl::TEXTURE_MIN_FILTER, filter);
        self.gl.tex_parameter(target, gl::TEXTURE_MAG_FILTER, filter);
    }

    pub fn set(&mut self, name: u32, value: impl Into<Param>) {
        self.gl.tex_parameter(FLAT, name, value);
    }

    /// Gives a level one row of greys.
    pub fn row(&mut self, level: i32, internal: u32, greys: &[u8]) {
        let (width, kind) = (greys.len() as i32, gl::UNSIGNED_BYTE);
        self.gl.tex_image_2d(FLAT, level, internal, width, 1, 0, gl::LUMINANCE, kind, Some(greys));
    }

    pub fn patch(&mut self, x: i32, greys: &[u8]) {
        let (width, kind) = (greys.len() as i32, gl::UNSIGNED_BYTE);
        self.gl.tex_sub_image_2d(FLAT, 0, x, 0, width, 1, gl::LUMINANCE, kind, greys);
    }

    /// Draws over the window's row `y`, with s running through `span` at a t of a half.
    pub fn strip(&mut self, y: i32, span: [f32; 2], r: f32) {
        self.gl.viewport(0, y, WIDTH as i32, 1);
        self.gl.begin(gl::QUADS);
        for [x, y] in [[-1, -1], [1, -1], [1, 1], [-1, 1]] {
            self.gl.tex_coord([span[usize::from(x > 0)], 0.5, r]);
            self.gl.vertex([x, y]);
        }
        self.gl.end();
    }

    pub fn flush(&mut self) -> Result<(), Error> {
        self.gl.flush(&mut self.device).map(drop)
    }

    /// One channel of a row of the window, after a flush.
    pub fn channel(&mut self, y: i32, channel: usize) -> Vec<u8> {
        self.flush().unwrap();
        let pixels = self.device.frame().read(Rect { y, ..Rect::sized(WIDTH, 1) }).unwrap();
        pixels.chunks(4).map(|pixel| pixel[channel]).collect()
    }

    /// The reds of a strip.
    pub fn reds(&mut self, span: [f32; 2], r: f32) -> Vec<u8> {
        self.strip(0, span, r);
        self.channel(0, 0)
    }

    /// `N` bytes of `get_tex_image`.
    pub fn image<const N: usize>(&mut self, target: u32, level: i32, format: u32) -> [u8; N] {
        let (mut bytes, frame) = ([0; N], &mut self.device.frame());
        self.gl.get_tex_image(frame, target, level, format, gl::UNSIGNED_BYTE, &mut bytes).unwrap();
        bytes
    }
}

/// A linear filter may round each way.
#[track_caller]
pub fn assert_near(found: &[u8], expected: [u8; WIDTH as usize]) {
    let is_near = found.iter().zip(expected).all(|(found, it)| found.abs_diff(it) <= 1);
    assert!(is_near, "{found:?} is not {expected:?}");
}
