//! Ink on a white square: its tone and its strokes over a 64-fold range of distance.

use image::RgbaImage;
use inkstage::backend::{Api, Backend, Device};
use inkstage::glam::Vec3;
use inkstage::render::{Renderer, Set, View};
use inkstage::scene::{Camera, Light, Scene, Up};
use inkstage::style::{Choices, Style};

use crate::rig;

const SIDE: u32 = 512;
/// The middle of the picture, which the square covers even from four times as far.
const MIDDLE: std::ops::Range<u32> = 196..316;

struct Square {
    device: Device,
    renderer: Renderer,
}

impl Square {
    fn new(style: Style) -> Self {
        let text = b"v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nf 1 2 3 4\n";
        let mut scene = Scene::from_files("square.obj", &[("square.obj", text)]).unwrap();
        (scene.lights, scene.ambient) = (vec![Light::directional(Vec3::Z)], Some(Vec3::ZERO));
        let device = rig::device((Api::Compatibility, Backend::Combiner), SIDE);
        let renderer =
            Renderer::new(&device, &Set::direct(scene), &Choices::default().style(style)).unwrap();
        Self { device, renderer }
    }

    /// The middle's brightness, row by row. At a distance of 1 the square just fills the picture.
    fn middle(&mut self, light: f32, distance: f32) -> Vec<f32> {
        self.renderer.lights_mut()[0] =
            Light::directional(Vec3::new((1.0 - light * light).sqrt(), 0.0, light));
        let mut camera = Camera::new(Vec3::Z * distance, Vec3::ZERO);
        camera.fov = 90.0;
        let picture: RgbaImage =
            self.renderer.picture(&mut self.device, &View::new(camera, Up::Y), SIDE, SIDE).unwrap();
        let places = MIDDLE.flat_map(|y| MIDDLE.map(move |x| (x, y)));
        places.map(|place| f32::from(picture[place][0]) / 255.0).collect()
    }
}

/// From 16 times closer to 4 times farther, in steps that do not repeat with the octave.
fn distances() -> impl Iterator<Item = f32> {
    (0..=25).map(|step| (step as f32 * 6.0 / 25.0 - 4.0).exp2())
}

fn mean(values: impl ExactSizeIterator<Item = f32>) -> f32 {
    let count = values.len() as f32;
    values.sum::<f32>() / count
}

#[test]
fn mean_brightness_is_the_light_at_any_distance() {
    for style in [Style::INK, Style::WOODCUT] {
        let (mut square, mut worst) = (Square::new(style), 0.0_f32);
        for distance in distances() {
            assert!(
                square.middle(0.0, distance).iter().all(|&tone| tone == 0.0),
                "{style} at {distance}"
            );
            assert!(
                square.middle(1.0, distance).iter().all(|&tone| tone == 1.0),
                "{style} at {distance}"
            );
            for light in (1..10).map(|step| step as f32 / 10.0) {
                worst = worst.max((mean(square.middle(light, distance).into_iter()) - light).abs());
            }
        }
        println!("{style}: tone within {worst:.3}");
        assert!(worst <= 0.04, "{style} is off by {worst}");
    }
}

/// The mean distance between strokes, from how often rows and columns cross half brightness.
fn spacing(tones: &[f32]) -> f32 {
    let side = MIDDLE.len();
    let crossings = |step: usize| {
        let pairs = (0..tones.len() - side)
            .filter(|at| at % side + 1 < side)
            .map(|at| (tones[at], tones[at + step]));
        pairs.filter(|(a, b)| (*a < 0.5) != (*b < 0.5)).count() as f32 / (side - 1).pow(2) as f32
    };
    2.0 / crossings(1).hypot(crossings(side))
}

#[test]
fn strokes_keep_their_spacing_and_fade_in() {
    for style in [Style::INK, Style::WOODCUT] {
        let mut square = Square::new(style);
        let spacings: Vec<f32> =
            distances().map(|distance| spacing(&square.middle(0.5, distance))).collect();
        let (least, most) = spacings
            .iter()
            .fold((f32::MAX, 0.0_f32), |(low, high), &it| (low.min(it), high.max(it)));

        // Every step of 2% over the whole range, so that no jump can lie between two samples.
        let steps = (0..=210)
            .map(|step| square.middle(0.5, 1.02_f32.powi(step) / 16.0))
            .collect::<Vec<_>>();
        let centre = |tones: &[f32]| {
            Vec::from_iter(
                tones.chunks(120).skip(28).take(64).flat_map(|row| &row[28..92]).copied(),
            )
        };
        let change = |pair: &[Vec<f32>]| {
            mean(centre(&pair[0]).iter().zip(centre(&pair[1])).map(|(a, b)| (a - b).abs()))
        };
        let jump = steps.windows(2).map(change).fold(0.0, f32::max);
        println!(
            "{style}: strokes {least:.1} to {most:.1} pixels apart; a 2% step changes at most {jump:.3}"
        );
        assert!(most / least < 1.8 && (2.5..10.0).contains(&least) && jump <= 0.2, "{style}");
    }
}

#[test]
fn a_programs_own_matrices_draw_as_the_camera_does() {
    use inkstage::glam::Mat4;
    use inkstage::glam::camera::rh::proj::opengl::perspective;

    let mut square = Square::new(Style::INK);
    let expected = square.middle(0.5, 1.5);
    let view = View::from_matrices(
        Mat4::from_translation(-1.5 * Vec3::Z),
        perspective(90_f32.to_radians(), 1.0, 0.1, 10.0),
    );
    let picture = square.renderer.picture(&mut square.device, &view, SIDE, SIDE).unwrap();
    let places = MIDDLE.flat_map(|y| MIDDLE.map(move |x| (x, y)));
    let gaps = places
        .zip(expected)
        .map(|(place, tone)| (f32::from(picture[place][0]) / 255.0 - tone).abs());
    assert!(mean(Vec::from_iter(gaps).into_iter()) < 1.0 / 255.0);
}
