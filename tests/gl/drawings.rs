//! Textures as drawings, on a square that fills the picture, with no choice made but the camera.

use image::{GrayImage, Rgba, RgbaImage};
use inkstage::backend::{Api, Backend};
use inkstage::glam::{Vec2, Vec3};
use inkstage::render::{Renderer, Set, View};
use inkstage::scene::{Alpha, Camera, Model, Part, Scene, ScreenChoice, Texture, Up};
use inkstage::style::{Choices, Style};

use crate::rig;
use crate::shapes::{painted, rectangles};

const SIDE: u32 = 1024;

fn square() -> Part {
    painted(rectangles(&[[Vec3::ZERO, Vec3::X, Vec3::Y]]), Vec3::ONE)
}

fn textured(image: RgbaImage) -> Part {
    let mut part = square();
    part.material.texture = Some(Texture::new(image));
    part
}

/// From this distance, the square is `SIDE / distance` pixels wide.
fn draw_from(scene: Scene, distance: f32, choices: &Choices) -> GrayImage {
    let mut camera = Camera::new(distance * Vec3::Z, Vec3::ZERO);
    camera.fov = 90.0;
    let mut device = rig::device((Api::Compatibility, Backend::Combiner), SIDE);
    let mut renderer =
        Renderer::new(&device, &Set::baked_for(scene, camera, |_| ()), choices).unwrap();
    let picture = renderer.picture(&mut device, &View::new(camera, Up::Y), SIDE, SIDE).unwrap();
    image::DynamicImage::from(picture).into_luma8()
}

fn scene(parts: impl Into<Vec<Part>>) -> Scene {
    Scene::new(Model::new(parts.into()))
}

fn draw(image: RgbaImage) -> GrayImage {
    draw_from(scene([textured(image)]), 1.0, &Choices::default())
}

/// An image whose colour at each place from 0 to 1 has noise of up to `grain` added.
fn grainy(side: u32, grain: i32, color: impl Fn(Vec2) -> [u8; 3]) -> RgbaImage {
    let mut random = fastrand::Rng::with_seed(3);
    RgbaImage::from_fn(side, side, |x, y| {
        let noise = random.i32(-grain..=grain);
        let color = color((Vec2::new(x as f32, y as f32) + 0.5) / side as f32);
        let [red, green, blue] = color.map(|value| (i32::from(value) + noise).clamp(0, 255) as u8);
        Rgba([red, green, blue, 255])
    })
}

/// Four courses. A bed joint lies along y = 0.375, and its upright joints at x = 0.25 and 0.75 above it.
fn bricks(side: u32, brick: [u8; 3], joint: [u8; 3]) -> RgbaImage {
    let half_width = (0.51 / side as f32).max(0.006);
    grainy(side, 10, |at| {
        let (course, at) = ((4.0 * at.y + 0.5) as u32, at + 0.001);
        let off = |value: f32, period: f32| (value - (value / period).round() * period).abs();
        let is_joint =
            off(at.y - 0.125, 0.25).min(off(at.x - 0.25 * (course % 2) as f32, 0.5)) < half_width;
        if is_joint { joint } else { brick }
    })
}

fn darkest_within_1(picture: &GrayImage, at: Vec2) -> f32 {
    let near =
        (0..9).map(|step| picture[(at.x as u32 + step % 3 - 1, at.y as u32 + step / 3 - 1)][0]);
    f32::from(near.min().unwrap())
}

/// 1 - line / parallels, at the best offset within 8 pixels. `line` gives a place in pixels, from the
/// share of the way along the line and the distance aside.
fn solidity(picture: &GrayImage, line: impl Fn(f32, f32) -> Vec2) -> f32 {
    let mean = |aside: i32| {
        (0..200)
            .map(|step| darkest_within_1(picture, line(step as f32 / 200.0, aside as f32)))
            .sum::<f32>()
            / 200.0
    };
    let at = |offset: i32| {
        let parallels = (13..=40).step_by(3).flat_map(|aside| [offset - aside, offset + aside]);
        1.0 - mean(offset) / (parallels.map(mean).sum::<f32>() / 20.0)
    };
    (-8..=8).map(at).fold(0.0, f32::max)
}

fn bed_joint(along: f32, aside: f32) -> Vec2 {
    Vec2::new(50.0 + 900.0 * along, 384.0 + aside)
}

fn circle(along: f32, aside: f32) -> Vec2 {
    512.0 + Vec2::from_angle(std::f32::consts::TAU * along) * (0.3 * 1024.0 + aside)
}

fn is_in_disc(at: Vec2) -> bool {
    at.distance(Vec2::splat(0.5)) < 0.3
}

/// The share of ink within a box, whose corners are in pixels.
fn ink(picture: &GrayImage, [left, top]: [u32; 2], [right, bottom]: [u32; 2]) -> f32 {
    let places = (top..bottom).flat_map(|y| (left..right).map(move |x| (x, y)));
    places.map(|place| 1.0 - f32::from(picture[place][0]) / 255.0).sum::<f32>()
        / ((right - left) * (bottom - top)) as f32
}

/// The same for all but the square's own border.
fn inner_ink(picture: &GrayImage) -> f32 {
    ink(picture, [8, 8], [SIDE - 8, SIDE - 8])
}

const DARK_BRICK: [u8; 3] = [70, 42, 36];
const DARK_JOINT: [u8; 3] = [35, 24, 22];

#[test]
fn joints_and_edges_of_colour_are_solid_lines() {
    // Both colours have a luma of 96.
    let disc = grainy(256, 10, |at| if is_in_disc(at) { [226, 40, 40] } else { [40, 135, 40] });
    for style in [Style::INK, Style::WOODCUT, Style::COMIC] {
        let draw =
            |image| draw_from(scene([textured(image)]), 1.0, &Choices::default().style(style));
        let figures = [
            solidity(&draw(bricks(256, DARK_BRICK, DARK_JOINT)), bed_joint),
            solidity(&draw(bricks(256, [150, 70, 55], [200, 195, 180])), bed_joint),
            solidity(&draw(disc.clone()), circle),
        ];
        println!("{style}: dark joints, pale mortar and a red disc on green: {figures:.2?}");
        assert!(figures.iter().all(|&figure| figure >= 0.7), "{style}: {figures:?}");
    }
}

#[test]
fn pixel_art_and_large_scans_get_lines_of_a_pens_width() {
    for side in [32, 100, 4096] {
        let picture = draw(bricks(side, DARK_BRICK, DARK_JOINT));
        let width = 100.0 * ink(&picture, [60, 334], [200, 434]);
        assert!((1.2..2.0).contains(&width), "{width} pixels for {side} texels");
    }
}

#[test]
fn a_line_keeps_its_width_near_and_far_and_goes_before_it_crowds() {
    let from = |distance| {
        draw_from(
            scene([textured(bricks(256, DARK_BRICK, DARK_JOINT))]),
            distance,
            &Choices::default(),
        )
    };
    for distance in [0.3_f32, 4.0] {
        let [x, y] = [0.4, 0.375].map(|share| (512.0 + (share - 0.5) * 1024.0 / distance) as u32);
        let width = 40.0 * ink(&from(distance), [x - 5, y - 20], [x + 5, y + 20]);
        assert!((1.2..2.0).contains(&width), "{width} pixels at {distance}");
    }
    let repeated = |times: f32| {
        let wall = with_uvs(textured(bricks(256, DARK_BRICK, DARK_JOINT)), |uv| times * uv);
        inner_ink(&draw_from(scene([wall]), 1.0, &Choices::default()))
    };
    // Courses of four pixels would be over half ink if every joint were drawn.
    assert!(repeated(64.0) < 0.2 && repeated(256.0) == 0.0);
}

#[test]
fn grain_and_stains_get_no_lines() {
    let stain = |at: Vec2| {
        (120.0
            + 18.0
                * (at.x * std::f32::consts::TAU).sin()
                * (2.0 * at.y * std::f32::consts::TAU).cos()) as u8
    };
    for (side, grain) in [(32, 20), (128, 40), (256, 12), (256, 60), (1024, 50)] {
        assert_eq!(
            inner_ink(&draw(grainy(side, grain, |at| [stain(at); 3]))),
            0.0,
            "{side} texels, grain {grain}"
        );
    }
}

#[test]
fn specks_streaks_and_enlarged_grain_get_no_lines() {
    let noise = grainy(256, 40, |_| [128; 3]);
    let speck = |x, y| match noise[(x, y)][0] {
        ..90 => Rgba([0, 0, 0, 255]),
        167.. => Rgba([255; 4]),
        _ => Rgba([128, 128, 128, 255]),
    };
    assert_eq!(inner_ink(&draw(RgbaImage::from_fn(256, 256, |x, _| noise[(x, 0)]))), 0.0);
    assert_eq!(inner_ink(&draw(RgbaImage::from_fn(256, 256, |x, y| noise[(x / 8, y / 8)]))), 0.0);
    // Of some 1,600 black specks, the few that clump leave a dot. One line across would be 0.0015.
    assert!(inner_ink(&draw(RgbaImage::from_fn(256, 256, speck))) < 0.001);
}

#[test]
fn the_smallest_textures_have_their_edges() {
    let grey =
        |is_dark: bool| Rgba(if is_dark { [150, 150, 150, 255] } else { [230, 230, 230, 255] });
    for image in [
        RgbaImage::from_fn(1, 8, |_, y| grey(y < 3)),
        RgbaImage::from_fn(8, 8, |x, y| grey((x + y) % 2 == 0)),
        RgbaImage::from_fn(64, 64, |x, y| grey((x / 4 + y / 4) % 2 == 0)),
    ] {
        let size = image.dimensions();
        assert!(solidity(&draw(image), bed_joint) >= 0.7, "{size:?}");
    }
}

#[test]
fn a_lone_lit_wall_is_clean_paper() {
    for color in [0.1, 1.0] {
        let wall = painted(square().mesh, Vec3::splat(color));
        assert_eq!(inner_ink(&draw_from(scene([wall]), 1.0, &Choices::default())), 0.0, "{color}");
    }
}

fn with_uvs(mut part: Part, place: impl Fn(Vec2) -> Vec2) -> Part {
    let uvs = part.mesh.uvs().unwrap().iter().copied().map(place).collect();
    part.mesh = part.mesh.with_uvs(uvs).unwrap();
    part
}

#[test]
fn a_tiles_seam_and_a_palettes_cells_make_no_line() {
    let ramp = grainy(128, 4, |at| [(150.0 + 60.0 * at.x) as u8; 3]);
    let palette = grainy(64, 0, |at| [250 - 50 * (4.0 * at.x) as u8, 50 * (4.0 * at.y) as u8, 99]);
    for part in
        [with_uvs(textured(ramp), |uv| 3.0 * uv), with_uvs(textured(palette), |uv| 0.25 + uv / 4.0)]
    {
        assert_eq!(inner_ink(&draw_from(scene([part]), 1.0, &Choices::default())), 0.0);
    }
}

#[test]
fn a_cut_out_gets_an_outline() {
    let leaf = |x: u32, y: u32| {
        Rgba([
            90,
            160,
            60,
            255 * u8::from(is_in_disc((Vec2::new(x as f32, y as f32) + 0.5) / 256.0)),
        ])
    };
    let mut part = textured(RgbaImage::from_fn(256, 256, leaf));
    part.material.alpha = Alpha::CutOut(0.5);
    let figure = solidity(&draw_from(scene([part]), 1.0, &Choices::default()), circle);
    assert!(figure >= 0.7, "{figure}");
}

/// The square in two materials, which meet along y = 384.
fn halves(upper: Vec3, lower: Vec3) -> Scene {
    let band = |middle: f32, half: f32, color| {
        painted(rectangles(&[[middle * Vec3::Y, Vec3::X, half * Vec3::Y]]), color)
    };
    scene([band(0.625, 0.375, upper), band(-0.375, 0.625, lower)])
}

#[test]
fn a_change_of_material_gets_a_line_and_the_darker_one_strokes() {
    let alike = draw_from(
        halves(Vec3::new(0.9, 0.6, 0.6), Vec3::new(0.6, 0.75, 0.6)),
        1.0,
        &Choices::default(),
    );
    assert!(solidity(&alike, bed_joint) >= 0.7);
    let unlike = draw_from(halves(Vec3::splat(0.15), Vec3::splat(0.8)), 1.0, &Choices::default());
    let (dark, pale) = (ink(&unlike, [8, 8], [1000, 370]), ink(&unlike, [8, 400], [1000, 1000]));
    assert!(dark > 0.2 && pale < 0.02, "{dark} and {pale}");
}

#[test]
fn a_drawing_of_0_has_no_lines_of_textures() {
    let wall = || scene([textured(bricks(256, [150, 70, 55], [200, 195, 180]))]);
    // The texture's greys then reach the strokes, and its darkest grain leaves specks.
    assert!(inner_ink(&draw_from(wall(), 1.0, &Choices::default().set("drawing", 0))) < 0.001);
    assert!(inner_ink(&draw_from(wall(), 1.0, &Choices::default().set("drawing", 0.5))) > 0.005);
}

#[test]
fn a_levels_detail_takes_the_place_of_the_traced_lines() {
    let mut wall = scene([textured(bricks(256, DARK_BRICK, DARK_JOINT))]);
    let ring = grainy(256, 0, |at| {
        [255 * u8::from((at.distance(Vec2::splat(0.5)) - 0.3).abs() > 0.004); 3]
    });
    wall.look.detail = Some(ScreenChoice::Image(ring.into()));
    let picture = draw_from(wall, 1.0, &Choices::default());
    assert!(solidity(&picture, circle) >= 0.7 && solidity(&picture, bed_joint) < 0.1);
}

#[test]
fn stroke_layers_are_outlines_and_then_more_and_more_hatching() {
    let mut wall = scene([textured(bricks(256, DARK_BRICK, DARK_JOINT))]);
    wall.camera = Some(Camera::new(3.0 * Vec3::Z, Vec3::ZERO));
    let layers = wall.stroke_layers(|_| ()).remove("").unwrap();
    let cover = Vec::from_iter(layers.iter().map(|it| {
        it.pixels().filter(|texel| texel[0] < 128).count() as f32 / it.pixels().len() as f32
    }));
    assert!(cover.is_sorted() && cover[0] < 0.05 && cover[3] > 0.6, "{cover:?}");
    wall.look.screen = Some(ScreenChoice::Layers(layers));
    let picture = draw_from(wall, 1.0, &Choices::default().style(Style::GEM).set("lightest", 0.75));
    assert!(solidity(&picture, bed_joint) >= 0.7);
}
