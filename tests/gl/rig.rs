//! Contexts and shapes for the tests to draw with.

use inkstage::backend::{Api, Backend, Bindings, Device, Mesh, Primitive, Rect};
use inkstage::context::Context;
use inkstage::glam::{Vec2, Vec4};
use inkstage::pipeline::Pipeline;

/// Only Linux is sure to have ES. macOS has none, and nor have Wine and many drivers for Windows.
pub const HAS_ES: bool = cfg!(target_os = "linux");

/// Each way that a pipeline can run.
pub const ROUTES: [(Api, Backend); 3 + HAS_ES as usize] = [
    (Api::Compatibility, Backend::Combiner),
    (Api::Compatibility, Backend::Glsl),
    (Api::Core, Backend::Glsl),
    #[cfg(target_os = "linux")]
    (Api::Es, Backend::Glsl),
];

/// An off-screen context. Where there is none, the error says how to get a driver.
pub fn context(api: Api, side: u32) -> Context {
    Context::offscreen(Some(api), side, side).unwrap_or_else(|error| panic!("{error}"))
}

pub fn device((api, backend): (Api, Backend), side: u32) -> Device {
    let mut device = context(api, side).device().unwrap();
    assert_eq!(device.caps().api(), api);
    device.set_backend(backend).unwrap();
    device
}

/// A square that fills the viewport, with coordinates from 0 to 1 in set 0.
pub fn square() -> Mesh {
    let uvs = [Vec2::ZERO, Vec2::X, Vec2::ONE, Vec2::Y];
    Mesh::new(Primitive::Triangles, &uvs.map(|uv| uv * 2.0 - 1.0))
        .coords(0, &uvs)
        .indices(&[0, 1, 2, 0, 2, 3])
}

/// The whole viewport after one draw over transparent black, the bottom row first.
pub fn draw(
    device: &mut Device,
    pipeline: &Pipeline,
    mesh: &Mesh,
    bindings: &Bindings,
) -> Vec<[u8; 4]> {
    let mut frame = device.frame();
    frame.clear(Vec4::ZERO);
    frame.draw(pipeline, mesh, bindings).unwrap();
    let viewport: Rect = frame.viewport();
    let pixels = frame.read(viewport).unwrap();
    drop(frame);
    device.check().unwrap();
    pixels.as_chunks().0.to_vec()
}
