//! The bare library as a guest in a page's WebGL context, for ../library.test.mjs.

use std::rc::Rc;

use inkstage::backend::{Bindings, Device, Mesh, Primitive, Rect};
use inkstage::conform::{Report, seeds};
use inkstage::glam::{Vec2, Vec4};
use inkstage::glow::{self, HasContext};
use inkstage::legacy::{Legacy, gl};
use inkstage::pipeline::Source::{Previous, Texture};
use inkstage::pipeline::{Cascade, Env, Format, Image, Pipeline, Sampling, Scale, Stage, Target};
use wasm_bindgen::prelude::*;

type Result<T> = std::result::Result<T, JsError>;

#[wasm_bindgen]
pub struct Guest {
    glow: Rc<glow::Context>,
    device: Device,
}

#[wasm_bindgen]
impl Guest {
    /// With `from_glow` if `has_only_glow`, and else with `from_webgl`.
    #[wasm_bindgen(constructor)]
    pub fn new(context: JsValue, version: u32, has_only_glow: bool) -> Result<Guest> {
        let glow = Rc::new(match version {
            1 => glow::Context::from_webgl1_context(context.clone().unchecked_into()),
            _ => glow::Context::from_webgl2_context(context.clone().unchecked_into()),
        });
        // SAFETY: a WebGL context is always current, and the page makes no call during a frame.
        let device = unsafe {
            match has_only_glow {
                true => Device::from_glow(Rc::clone(&glow)),
                false => Device::from_webgl(Rc::clone(&glow), &context),
            }
        };
        Ok(Self { glow, device: device? })
    }

    pub fn dialect(&self) -> Option<String> {
        self.device.caps().glsl().map(|dialect| dialect.to_string())
    }

    /// 256 rows of 256 pixels, whose light grows with y and whose screen grows with x.
    pub fn threshold(&mut self) -> Result<Vec<u8>> {
        let (mut positions, mut colors, mut uvs) = (Vec::new(), Vec::new(), Vec::new());
        for light in 0..256 {
            for corner in [Vec2::ZERO, Vec2::X, Vec2::ONE, Vec2::ZERO, Vec2::ONE, Vec2::Y] {
                positions.push(Vec2::new(corner.x, (light as f32 + corner.y) / 256.0) * 2.0 - 1.0);
                colors.push(Vec4::splat(light as f32 / 255.0));
                uvs.push(corner);
            }
        }
        let mesh = Mesh::new(Primitive::Triangles, &positions).colors(&colors).coords(0, &uvs);
        let ramp = Image::new(Format::Intensity, 256, 1, Vec::from_iter(0..=255))?;
        let screen = self.device.texture(&ramp.with_sampling(Sampling::NEAREST))?;
        let pipeline = Pipeline::new(Cascade::new([
            Stage::subtract(Previous.inverted(), Texture).scale(Scale::Four),
            Stage::replace(Previous.inverted()),
        ]));
        let mut frame = self.device.frame();
        frame.set_viewport(Rect::sized(256, 256));
        frame.clear(Vec4::ZERO);
        frame.draw(&pipeline, &mesh, &Bindings::default().texture(0, &screen))?;
        Ok(frame.read(Rect::sized(256, 256))?)
    }

    /// The mismatches among so many random pipelines.
    pub fn conform(&mut self, cases: usize) -> Result<Vec<String>> {
        let (mut report, mut mismatches) = (Report::default(), Vec::new());
        for seed in seeds(1).take(cases) {
            mismatches.extend(report.check(&mut self.device, seed)?.map(|it| it.to_string()));
        }
        Ok(mismatches)
    }

    /// The pixel of a red square under GL's default light.
    pub fn legacy(&mut self) -> Result<Vec<u8>> {
        let mut gl = Legacy::new(4, 4);
        gl.clear(gl::COLOR_BUFFER_BIT | gl::DEPTH_BUFFER_BIT);
        gl.enable(gl::LIGHTING);
        gl.enable(gl::LIGHT0);
        gl.material(gl::FRONT, gl::AMBIENT_AND_DIFFUSE, [0.5, 0.0, 0.0, 1.0]);
        gl.begin(gl::QUADS);
        [[-1, -1], [1, -1], [1, 1], [-1, 1]].into_iter().for_each(|corner| gl.vertex(corner));
        gl.end();
        gl.flush(&mut self.device)?;
        Ok(self.device.frame().read(Rect::sized(1, 1))?)
    }

    /// Draws 51 into a canvas, and that onto the framebuffer before and after making another texture.
    pub fn through_canvas(&mut self) -> Result<Vec<u8>> {
        let canvas = self.device.canvas(2, 2, Sampling::NEAREST)?;
        let bindings = Bindings::default().texture(0, canvas.texture());
        let mut frame = self.device.frame();
        frame.draw_into(&canvas, |frame| {
            frame.clear(Vec4::ZERO);
            frame.draw(
                &Pipeline::default().color(Vec4::splat(0.2)),
                &square(),
                &Bindings::default(),
            )
        })?;
        frame.set_scissor(None);
        frame.set_viewport(Rect::sized(2, 2));
        frame.draw(&replace(), &square(), &bindings)?;
        let _other = frame.device().texture(&Image::new(Format::Luminance, 1, 1, [9])?)?;
        frame.clear(Vec4::ZERO);
        frame.draw(&replace(), &square(), &bindings)?;
        Ok(frame.read(Rect::sized(1, 1))?)
    }

    /// The pixel of a texture that the host made with glow.
    pub fn borrowed(&mut self) -> Result<Vec<u8>> {
        let (target, texel) =
            (glow::TEXTURE_2D, glow::PixelUnpackData::Slice(Some(&[1, 2, 3, 255])));
        // SAFETY: there is one texel, which makes the texture complete.
        let texture = unsafe {
            let name = self.glow.create_texture().map_err(|cause| JsError::new(&cause))?;
            self.glow.bind_texture(target, Some(name));
            self.glow.tex_image_2d(
                target,
                0,
                glow::RGBA as i32,
                1,
                1,
                0,
                glow::RGBA,
                glow::UNSIGNED_BYTE,
                texel,
            );
            self.device.borrow_texture(name, Target::D2, Format::Rgba)
        };
        let mut frame = self.device.frame();
        frame.clear(Vec4::ZERO);
        frame.draw(&replace(), &square(), &Bindings::default().texture(0, &texture))?;
        Ok(frame.read(Rect::sized(1, 1))?)
    }

    pub fn check(&self) -> Result<()> {
        Ok(self.device.check()?)
    }
}

fn replace() -> Pipeline {
    Cascade::new([Stage::new(Env::Replace)]).into()
}

fn square() -> Mesh {
    let uvs = [Vec2::ZERO, Vec2::X, Vec2::ONE, Vec2::Y];
    let mesh = Mesh::new(Primitive::Triangles, &uvs.map(|uv| uv * 2.0 - 1.0));
    mesh.coords(0, &uvs).indices(&[0, 1, 2, 0, 2, 3])
}
