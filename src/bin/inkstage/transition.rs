//! Being drawn into the comic: colour drains away as the ink spreads.

use image::RgbaImage;
use inkstage::glam::{FloatExt, Vec2, Vec3, Vec4};
use inkstage::scene::luma;
use rayon::prelude::*;

/// The ink starts this many stops overexposed, with strokes in only the deepest shadows.
const STOPS: f32 = 3.0;
/// How far the picture's corners lag behind its middle, as a share of the whole transition.
const LAG: f32 = 0.4;

/// What the ink's light is multiplied by when the transition is `done`, from 0 to 1.
pub fn exposure(done: f32) -> f32 {
    (STOPS * (1.0 - done).powf(1.5)).exp2()
}

/// Lays what is left of `before` under `after`, a picture of the same size.
pub fn mix(after: &mut RgbaImage, before: &RgbaImage, done: f32) {
    let middle = Vec2::new(after.width() as f32, after.height() as f32) / 2.0;
    let (row, corner) = (4 * after.width() as usize, middle.length());
    let rows = after.par_chunks_mut(row).zip(before.par_chunks(row));
    rows.enumerate().for_each(|(y, (after, before))| {
        let pixels = after.as_chunks_mut::<4>().0.iter_mut().zip(before.as_chunks::<4>().0);
        for (x, (after, before)) in pixels.enumerate() {
            let out = Vec2::new(x as f32, y as f32).distance(middle) / corner;
            let here = (done - LAG * out) / (1.0 - LAG);
            *after = pixel(floats(*after), *before, here);
        }
    });
}

fn pixel(after: Vec4, before: [u8; 4], done: f32) -> [u8; 4] {
    let phase = |from: f32, to: f32| {
        let share = f32::inverse_lerp(from, to, done).clamp(0.0, 1.0);
        share * share * (3.0 - 2.0 * share)
    };
    let (inked, greyed, faded) = (phase(0.0, 0.45), phase(0.25, 0.8), phase(0.1, 1.0));
    let grey = f32::from(luma([before[0], before[1], before[2]])) / 255.0;
    let before = floats(before);
    let wash = before.truncate().lerp(Vec3::splat(grey), greyed).lerp(Vec3::ONE, faded);
    let color = wash * Vec3::ONE.lerp(after.truncate(), inked);
    (color.extend(before.w.lerp(after.w, inked)) * 255.0 + 0.5).to_array().map(|value| value as u8)
}

fn floats(pixel: [u8; 4]) -> Vec4 {
    Vec4::from(pixel.map(f32::from)) / 255.0
}
