//! Drawn detail at a distance.

use glam::vec2;
use image::{GrayImage, Luma, Rgba, RgbaImage};
use inkstage::screen::{Detail, ScreenError};

/// Two courses of mortar, two texels thick, about rows 37 and 165.
fn mortar() -> Detail {
    let lines = RgbaImage::from_fn(256, 256, |_, y| {
        Rgba([0, 0, 0, 255 * u8::from(matches!(y % 128, 36 | 37))])
    });
    Detail::from_layers(&[&lines], 256, 256).unwrap()
}

#[test]
fn mortar_stays_a_dark_line_in_its_place() {
    let detail = mortar();
    for lod in (0..=16).map(|step| step as f32 / 4.0) {
        let grey = |row: f32| detail.chain().sample(vec2(0.3, 1.0 - row / 256.0), lod);
        // An average would be 0.87 by the last of these levels.
        assert!(
            grey(37.0) < 0.2 && grey(101.0) > 0.99,
            "{} and {} at {lod}",
            grey(37.0),
            grey(101.0)
        );
    }
}

#[test]
fn lines_too_crowded_to_draw_become_their_mean_grey() {
    assert!(
        mortar().chain().levels()[6..].iter().all(|level| level.iter().all(|&grey| grey == 251))
    );
}

#[test]
fn detail_multiplies_a_grey_texture() {
    let chain = mortar().over(&GrayImage::from_pixel(3, 5, Luma([100])));
    assert_eq!([36, 100].map(|y| chain.levels()[0][(7, y)][0]), [0, 100]);
}

#[test]
fn an_empty_image_or_a_bad_size_is_refused() {
    assert_eq!(Detail::from_image(&RgbaImage::new(0, 0), 4, 4), Err(ScreenError::Blank));
    assert_eq!(
        Detail::from_image(&RgbaImage::new(4, 4), 4, 0),
        Err(ScreenError::Size { size: 0, least: 1 })
    );
}
