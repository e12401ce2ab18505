//! Image formats.

use std::path::{Path, PathBuf};

use image::{DynamicImage, ImageFormat, RgbaImage};

use crate::inspect::assert_warned;
use crate::mtl::square;
use crate::samples::{encode, files_in, quarters};

const FORMATS: [ImageFormat; 5] =
    [ImageFormat::Png, ImageFormat::Jpeg, ImageFormat::Tga, ImageFormat::Bmp, ImageFormat::WebP];

/// The TIFF or DDS files that textures/make.py wrote.
pub fn textures(extension: &str) -> Vec<(PathBuf, Vec<u8>)> {
    let files =
        files_in(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/scene/textures"), extension);
    assert!(files.len() >= 10);
    files
}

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
fn tiff_and_dds_show_what_other_programs_say() {
    // Direct3D lets decoders round the colours between a block's two ends differently.
    for (extension, tolerance) in [("tif", 0), ("dds", 1)] {
        for (path, bytes) in textures(extension) {
            let expected = path.with_extension("").with_extension("png");
            let (expected, image) = (image::open(expected).unwrap().into_rgba8(), decoded(&bytes));
            assert_eq!(image.dimensions(), expected.dimensions());
            let worst = image.iter().zip(expected.iter()).map(|(a, b)| a.abs_diff(*b)).max();
            assert!(worst <= Some(tolerance), "{}: {worst:?}", path.display());

            let scene = square("map_Kd t.png", &[("t.png", &bytes[..bytes.len() - 20])]);
            assert_warned(&scene, &["t.png", "cut off"]);
        }
    }
}

#[test]
fn other_format_is_named_with_a_way_to_convert_it() {
    let (_, mut float) = textures("dds").into_iter().find(|it| it.0.ends_with("bc7.dds")).unwrap();
    float[128] = 95;
    let cases: [(&[u8], _); 6] = [
        (b"8BPS\0\x01", ["is PSD", "convert"]),
        (b"v/1\x01\x02\0", ["is EXR", "convert"]),
        (b"#?RADIANCE\n", ["is HDR", "convert"]),
        (b"\xabKTX 20\xbb\r\n", ["is KTX2", "ktx extract"]),
        (include_bytes!("textures/tiled-planes.tiff"), ["tiles in separate planes", "PNG"]),
        (&float, ["DXGI format 95", "PNG"]),
    ];
    for (bytes, words) in cases {
        assert_warned(&square("map_Kd t.png", &[("t.png", bytes)]), &words);
    }
}
