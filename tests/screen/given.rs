//! Screens as given: patterns, images and stroke layers.

use image::{GrayImage, Rgba, RgbaImage};
use inkstage::screen::{Error, Pattern, Screen};

/// The published smooth threshold.
fn gem(threshold: u8, light: f32) -> f32 {
    (4.0 * (f32::from(threshold) / 255.0 + light) - 3.0).clamp(0.0, 1.0)
}

fn layer(alphas: [u8; 5]) -> RgbaImage {
    RgbaImage::from_fn(5, 1, |x, _| Rgba([0, 0, 0, alphas[x as usize]]))
}

#[test]
fn three_layers_compose_to_three_greys_with_the_earlier_on_top() {
    let layers =
        [layer([255, 0, 0, 0, 51]), layer([255, 255, 0, 0, 0]), layer([255, 255, 255, 0, 255])];
    let screen = Screen::from_layers(&layers.each_ref()).unwrap();
    assert_eq!(screen.image().as_raw(), &[0, 85, 170, 255, 136]);
    assert_eq!(gem(screen.image().as_raw()[3], 0.0), 1.0, "white is never inked");
}

#[test]
fn a_layer_on_white_paper_reads_as_one_on_transparent() {
    let on_white =
        RgbaImage::from_fn(5, 1, |x, _| if x == 1 { Rgba([0, 0, 0, 255]) } else { Rgba([255; 4]) });
    assert_eq!(
        Screen::from_layers(&[&on_white]),
        Screen::from_layers(&[&layer([0, 255, 0, 0, 0])])
    );
}

#[test]
fn missing_or_mismatched_layers_are_refused() {
    assert_eq!(Screen::from_layers(&[]), Err(Error::LayerCount(0)));
    let error = Screen::from_layers(&[&layer([0; 5]), &RgbaImage::new(2, 3)]).unwrap_err();
    assert_eq!(
        error.to_string(),
        "stroke layer 2 is 2x3, but the first is 5x1; give all layers one size"
    );
}

#[test]
fn a_grey_image_is_taken_exactly_as_given() {
    let ramp = RgbaImage::from_fn(256, 1, |x, _| Rgba([x as u8, x as u8, x as u8, 255]));
    assert!(Screen::from_image(&ramp).image().iter().copied().eq(0..=255));
}

#[test]
fn a_texture_starts_with_the_bottom_row() {
    let ramp = RgbaImage::from_fn(2, 2, |x, y| Rgba([0, 0, 0, 85 * (x + 2 * y) as u8]));
    let texture = Screen::from_image(&ramp).to_texture().unwrap();
    assert!(texture.levels().eq([[85, 0, 255, 170]]));
    assert!(Screen::from_image(&RgbaImage::new(0, 0)).to_texture().is_err());
}

#[test]
fn names_parse_and_a_wrong_one_lists_them() {
    let message = "plaid".parse::<Pattern>().unwrap_err().to_string();
    for &pattern in Pattern::ALL {
        assert_eq!(pattern.name().parse(), Ok(pattern));
        assert!(message.contains(pattern.name()), "{message}");
    }
}

#[test]
fn patterns_run_from_solid_black_through_the_light_to_clean_paper() {
    for &pattern in Pattern::ALL {
        let screen = pattern.screen(1);
        assert!(
            screen.image().iter().all(|&h| gem(h, 0.0) == 0.0 && gem(h, 1.0) == 1.0),
            "{pattern}"
        );
        for light in (1..10).map(|step| step as f32 / 10.0) {
            let tone = screen.image().iter().map(|&h| gem(h, light)).sum::<f32>() / 65536.0;
            assert!((tone - light).abs() < 0.04, "{pattern}: {tone} in a light of {light}");
        }
    }
}

#[test]
fn patterns_follow_their_seed() {
    for &pattern in Pattern::ALL {
        assert!(
            pattern.screen(1) == pattern.screen(1) && pattern.screen(1) != pattern.screen(2),
            "{pattern}"
        );
    }
}

#[test]
fn patterns_have_no_seam() {
    let step = |image: &GrayImage, x: u32| -> u32 {
        (0..256).map(|y| u32::from(image[(x, y)][0].abs_diff(image[((x + 1) % 256, y)][0]))).sum()
    };
    for &pattern in Pattern::ALL {
        let image = pattern.screen(3).image().clone();
        for image in [image::imageops::rotate90(&image), image] {
            let roughest_inside = (0..255).map(|x| step(&image, x)).max().unwrap();
            assert!(step(&image, 255) <= roughest_inside, "{pattern}");
        }
    }
}
