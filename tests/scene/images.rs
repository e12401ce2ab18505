//! Image formats.

use image::{DynamicImage, ImageFormat, RgbaImage};

use crate::inspect::assert_warned;
use crate::mtl::square;
use crate::samples::{encode, quarters};

const FORMATS: [ImageFormat; 5] =
    [ImageFormat::Png, ImageFormat::Jpeg, ImageFormat::Tga, ImageFormat::Bmp, ImageFormat::WebP];

fn decoded(bytes: &[u8]) -> RgbaImage {
    let scene = square("map_Kd t.jpg", &[("t.jpg", bytes)]);
    assert_eq!(scene.warnings, []);
    (*scene.parts[0].material.texture.clone().unwrap().image).clone()
}

#[test]
fn format_is_known_by_content_and_not_by_name() {
    let expected = quarters(30);
    for format in FORMATS {
        let image = decoded(&encode(DynamicImage::from(expected.clone()).to_rgb8(), format));
        let tolerance = if format == ImageFormat::Jpeg { 8 } else { 0 };
        for at in [(3, 3), (27, 3), (3, 27), (27, 27)] {
            let close = |channel| image[at][channel].abs_diff(expected[at][channel]) <= tolerance;
            assert!((0..4).all(close), "{format:?} at {at:?}: {:?}", image[at]);
        }
    }
}

#[test]
fn sixteen_bit_and_palette_images_are_read() {
    let deep = encode(DynamicImage::from(quarters(2)).to_rgba16(), ImageFormat::Png);
    assert_eq!(decoded(&deep), quarters(2));
    assert_eq!(decoded(include_bytes!("palette.png")), quarters(2));
}

#[test]
fn unused_fourth_byte_is_not_alpha() {
    let mut image = quarters(2);
    image.pixels_mut().for_each(|texel| texel[3] = 0);
    assert_eq!(decoded(&encode(image, ImageFormat::Tga)), quarters(2));
}

#[test]
fn cut_off_image_is_never_half_drawn() {
    let mut random = fastrand::Rng::with_seed(1);
    let noise = image::RgbImage::from_fn(64, 64, |_, _| [(); 3].map(|()| random.u8(..)).into());
    for format in FORMATS {
        let bytes = encode(noise.clone(), format);
        let scene = square("map_Kd t.png", &[("t.png", &bytes[..bytes.len() * 2 / 3])]);
        assert_warned(&scene, &["t.png", "cut off"]);
        assert_eq!(scene.parts[0].material.texture, None, "{format:?}");
    }
}

#[test]
fn other_format_is_named() {
    assert_warned(&square("map_Kd t.dds", &[("t.dds", b"DDS |\0\0\0")]), &["t.dds", "is DDS"]);
}
