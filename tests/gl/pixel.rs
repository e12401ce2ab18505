//! One pixel's colour, on every route and on the CPU, against a value from the specification.

use inkstage::backend::{Bindings, Device, Mesh, Primitive};
use inkstage::glam::{Mat4, Vec3, Vec4};
use inkstage::pipeline::{Format, Fragment, Image, Pipeline, Sampling, Vertex};

use crate::rig::{ROUTES, device, draw};

/// A draw whose one pixel lies at this depth, straight ahead.
pub struct Pixel {
    pub pipeline: Pipeline,
    /// Each stage's format and texel, with a grey in red.
    pub texels: Vec<(Format, [u8; 4])>,
    pub normal: Vec3,
    pub depth: f32,
}

/// A colour in 255ths.
pub fn bytes(color: [u8; 4]) -> Vec4 {
    Vec4::from(color.map(f32::from)) / 255.0
}

#[track_caller]
pub fn assert_near(found: Vec4, expected: [f32; 4], steps: f32, place: impl std::fmt::Debug) {
    let found = found * 255.0;
    assert!(found.abs_diff_eq(expected.into(), steps), "{place:?}: {found}, not {expected:?}");
}

/// A tiny triangle straight ahead, and the projection that makes it fill the viewport.
pub fn triangle(depth: f32, normal: Vec3) -> (Mesh, Mat4) {
    const SMALL: f32 = 1e-4;
    let corners = [(-1.0, -1.0), (3.0, -1.0), (-1.0, 3.0)];
    let corners = corners.map(|(x, y)| Vec3::new(x * SMALL, y * SMALL, -depth));
    let zoom = Mat4::from_scale(Vec3::new(1.0 / SMALL, 1.0 / SMALL, 0.01));
    (Mesh::new(Primitive::Triangles, &corners).normals(&[normal; 3]), zoom)
}

impl Pixel {
    pub fn new(pipeline: impl Into<Pipeline>, primary: [u8; 4]) -> Self {
        let pipeline = pipeline.into().color(bytes(primary));
        Self { pipeline, texels: Vec::new(), normal: Vec3::Z, depth: 1.0 }
    }

    /// The same with a texture of one texel for the next stage.
    pub fn texel(mut self, format: Format, texel: [u8; 4]) -> Self {
        let stage = &mut self.pipeline.cascade.stages_mut()[self.texels.len()];
        stage.format = format;
        self.texels.push((format, texel));
        self
    }

    pub fn on(&self, device: &mut Device) -> Vec4 {
        let textures = Vec::from_iter(self.texels.iter().map(|&(format, [r, g, b, a])| {
            let stored = match format {
                Format::Alpha => vec![a],
                Format::LuminanceAlpha => vec![r, a],
                _ => [r, g, b, a][..format.components()].to_vec(),
            };
            let image = Image::new(format, 1, 1, stored).unwrap();
            device.texture(&image.with_sampling(Sampling::NEAREST)).unwrap()
        }));
        let (mesh, zoom) = triangle(self.depth, self.normal);
        let matrices = Bindings::new(Mat4::IDENTITY, zoom);
        let bindings = (0..).zip(&textures).fold(matrices, |all, (unit, it)| all.texture(unit, it));
        bytes(draw(device, &self.pipeline, &mesh, &bindings)[0])
    }

    fn on_the_cpu(&self) -> Vec4 {
        let vertex = Vertex::new(-self.depth * Vec3::Z, self.normal);
        let varyings = self.pipeline.vertex(&vertex, Mat4::IDENTITY);
        let mut fragment = Fragment::new(varyings.primary[0]);
        (fragment.secondary, fragment.eye) = (varyings.secondary[0], varyings.eye);
        for (slot, &(_, texel)) in fragment.texels.iter_mut().zip(&self.texels) {
            *slot = bytes(texel);
        }
        self.pipeline.fragment(&fragment).unwrap_or(Vec4::ZERO)
    }
}

/// Each pixel has its colour, in 255ths: exactly on the CPU, and to one step on every route.
#[track_caller]
pub fn everywhere(pixels: &[(Pixel, [f32; 4])]) {
    for (index, (pixel, expected)) in pixels.iter().enumerate() {
        assert_near(pixel.on_the_cpu(), *expected, 0.06, ("the CPU", index));
    }
    for route in ROUTES {
        let mut device = device(route, 1);
        for (index, (pixel, expected)) in pixels.iter().enumerate() {
            assert_near(pixel.on(&mut device), *expected, 1.0, (route, index));
        }
    }
}
