//! `fractal` on a wall, as the eye comes closer.

use super::*;

/// The connected sets of pixels darker than `level` that do not touch the picture's edge.
pub(super) fn blots(lens: Lens, picture: &RgbaImage, level: f32) -> Vec<Vec<IVec2>> {
    let size = lens.size.as_ivec2();
    let mut dark: Vec<bool> =
        lens.pixels().map(|pixel| color_at(picture, pixel).x < level).collect();
    let mut take = |pixel: IVec2| {
        let inside = pixel.min_element() >= 0 && pixel.cmplt(size).all();
        inside && std::mem::take(&mut dark[(pixel.y * size.x + pixel.x) as usize])
    };
    let mut blots = Vec::new();
    for start in lens.pixels() {
        let (mut blot, mut pending) = (Vec::new(), vec![start]);
        while let Some(pixel) = pending.pop() {
            if take(pixel) {
                blot.push(pixel);
                pending.extend([IVec2::X, IVec2::Y, -IVec2::X, -IVec2::Y].map(|step| pixel + step));
            }
        }
        if !blot.is_empty()
            && blot.iter().all(|pixel| pixel.min_element() > 0 && pixel.cmplt(size - 1).all())
        {
            blots.push(blot);
        }
    }
    blots
}

pub(super) fn middle(blot: &[IVec2]) -> Vec2 {
    blot.iter().map(|pixel| pixel.as_vec2() + 0.5).sum::<Vec2>() / blot.len() as f32
}

/// Pictures of a wall of this tone, in `steps` equal ratios from 256 units away to 1.
fn zoom(device: &mut Device, tone: f32, steps: u32, choices: &Choices) -> Vec<(Lens, RgbaImage)> {
    let mesh = rectangles(&[[Vec3::ZERO, 100.0 * Vec3::X, 100.0 * Vec3::Y]]);
    let toward = Vec3::new((1.0 - tone * tone).sqrt(), 0.0, tone);
    let set = lit(vec![painted(mesh, Vec3::ONE)], &[shadowless(toward)]);
    let mut renderer = Renderer::new(device, &set, choices).unwrap();
    let lens =
        |step: u32| Lens::square(256.0_f32.powf(1.0 - step as f32 / steps as f32) * Vec3::Z, 160);
    (0..=steps).map(lens).map(|lens| (lens, lens.shoot(device, &mut renderer))).collect()
}

fn check_tones(api: Api, tones: &[f32], steps: u32) {
    let (mut device, mut worst) = (device(api, UVec2::splat(160)), 0.0_f32);
    for &tone in tones {
        for (lens, picture) in zoom(&mut device, tone, steps, &choose(Style::FRACTAL, &[])) {
            let sum: u32 = picture.pixels().map(|pixel| u32::from(pixel[0])).sum();
            let mean = sum as f32 / (255 * lens.size.element_product()) as f32;
            assert!((mean - tone).abs() <= 0.03, "{mean} for {tone} from {}", lens.eye.z);
            worst = worst.max((mean - tone).abs());
        }
    }
    println!("the worst error in tone is {worst:.4}");
}

#[test]
fn tone_holds_over_a_256_fold_zoom() {
    check_tones(
        Api::Core,
        &[0.0, 0.03, 0.08, 0.15, 0.25, 0.4, 0.5, 0.65, 0.8, 0.92, 0.98, 1.0],
        23,
    );
}

#[test]
#[cfg(target_os = "linux")]
fn tone_holds_on_es_2() {
    crate::drivers::on_softpipe(crate::drivers::ES_2_0, || check_tones(Api::Es, &[0.2, 0.7], 3));
}

#[test]
fn dots_keep_their_spacing_and_none_disappears() {
    let choices = choose(Style::FRACTAL, &[("spacing", "10")]);
    let pictures = zoom(&mut device(Api::Core, UVec2::splat(160)), 0.8, 53, &choices);
    let dots = |(lens, picture): &(Lens, RgbaImage)| {
        Vec::from_iter(blots(*lens, picture, 0.5).iter().map(|blot| middle(blot)))
    };
    let dots: Vec<Vec<Vec2>> = pictures.iter().map(dots).collect();

    let spacing = |dots: &Vec<Vec2>| {
        let nearest = |dot: &Vec2| {
            dots.iter()
                .filter(|other| *other != dot)
                .map(|other| other.distance(*dot))
                .fold(f32::MAX, f32::min)
        };
        dots.iter().map(nearest).sum::<f32>() / dots.len() as f32
    };
    let (least, most) =
        dots.iter().map(spacing).fold((f32::MAX, 0.0_f32), |(l, m), s| (l.min(s), m.max(s)));
    println!("dots are from {least:.2} to {most:.2} pixels apart");
    assert!(most <= 1.5 * least && (most - 10.0).abs() < 0.5, "from {least} to {most}");

    for (pair, dots) in pictures.windows(2).zip(&dots) {
        let ((far, _), (near, closer)) = (&pair[0], &pair[1]);
        let moved = dots.iter().map(|dot| (dot - 80.0) * far.eye.z / near.eye.z + 80.0);
        let seen = Vec::from_iter(moved.filter(|place| (place - 80.0).abs().max_element() < 78.0));
        assert!(seen.len() > 100);
        for place in seen {
            // A dot that has just appeared may fall between four pixels, and share its ink among them.
            let around = [IVec2::ZERO, IVec2::X, IVec2::Y, IVec2::ONE]
                .map(|step| (place - 0.5).as_ivec2() + step);
            let ink: f32 = around.iter().map(|&pixel| 1.0 - color_at(closer, pixel).x).sum();
            assert!(ink > 0.5, "the dot at {place} is gone from {}", near.eye.z);
        }
    }
}
