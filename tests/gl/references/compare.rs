//! Comparing a picture with its stored reference.

use std::fs;
use std::path::{Path, PathBuf};

use image::{DynamicImage, RgbaImage, imageops};
use inkstage::render::Difference;

/// Set this variable to rewrite the references instead of comparing with them.
const REMAKE: &str = "INKSTAGE_REMAKE_REFERENCES";

/// Drivers round texture filtering and mip levels differently, and the threshold multiplies that by
/// four. So a pixel counts as changed only past this many 255ths.
const ROUNDING: u8 = 24;
/// Drivers also differ on the pixels that lie just on a triangle's or a hard shadow's edge.
const CHANGED_SHARE: f64 = 0.002;
/// Rounding goes both ways, so it hardly moves the mean brightness, where a retune does. In 255ths.
const TONE_SHIFT: f64 = 0.3;

fn reference_path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/gl/references/pictures/{name}.png"))
}

fn reference(name: &str) -> Result<RgbaImage, String> {
    let image = image::open(reference_path(name));
    let image = image.map_err(|error| format!("{name}: {error}; set {REMAKE}=1 to make it"))?;
    Ok(image.into_rgba8())
}

/// Says how two pictures differ, unless it is by no more than two drivers do.
pub fn mismatch(expected: &RgbaImage, actual: &RgbaImage) -> Option<String> {
    let Some(difference) = Difference::between(expected, actual) else {
        return Some(format!("{:?} pixels, not {:?}", actual.dimensions(), expected.dimensions()));
    };
    let changed = difference.share_over(ROUNDING);
    let shift = brightness(actual) - brightness(expected);
    let figures = format!("{:.2}% of pixels changed, and tone by {shift:+.2}/255", 100.0 * changed);
    println!("{figures}");
    (changed > CHANGED_SHARE || shift.abs() > TONE_SHIFT).then_some(figures)
}

fn brightness(picture: &RgbaImage) -> f64 {
    let channels = picture.pixels().flat_map(|pixel| &pixel.0[..3]);
    channels.map(|&value| f64::from(value)).sum::<f64>() / (3 * picture.pixels().len()) as f64
}

/// Compares each picture with the reference of its name, and fails with a list of all that differ.
pub fn assert_match(pictures: impl IntoIterator<Item = (String, RgbaImage)>) {
    let faults: Vec<String> =
        pictures.into_iter().filter_map(|(name, picture)| check(&name, &picture).err()).collect();
    assert!(
        faults.is_empty(),
        "{}\nIf the change is meant, remake the references: {REMAKE}=1 cargo test references",
        faults.join("\n")
    );
}

fn check(name: &str, actual: &RgbaImage) -> Result<(), String> {
    if std::env::var_os(REMAKE).is_some() {
        save_small(actual, &reference_path(name));
    }
    let expected = reference(name)?;
    print!("{name}: ");
    let Some(figures) = mismatch(&expected, actual) else { return Ok(()) };
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("references/{name}.png"));
    save_small(&side_by_side(&expected, actual), &path);
    Err(format!("{name}: {figures}; expected, actual and difference are in {}", path.display()))
}

fn side_by_side(expected: &RgbaImage, actual: &RgbaImage) -> RgbaImage {
    let difference = Difference::between(expected, actual).map(|gaps| gaps.image(8, ROUNDING));
    let pitch = expected.width().max(actual.width()) + 4;
    let mut sheet = RgbaImage::new(3 * pitch - 4, expected.height().max(actual.height()));
    for (column, panel) in (0..).zip([expected, actual].into_iter().chain(&difference)) {
        imageops::overlay(&mut sheet, panel, i64::from(column * pitch), 0);
    }
    sheet
}

/// Saves a picture in grey if it has no colour, and with the best compression.
fn save_small(picture: &RgbaImage, path: &Path) {
    use image::codecs::png::{CompressionType, FilterType, PngEncoder};

    let is_grey = picture.pixels().all(|pixel| pixel[0] == pixel[1] && pixel[1] == pixel[2]);
    let picture = DynamicImage::from(picture.clone());
    let picture: DynamicImage =
        if is_grey { picture.into_luma8().into() } else { picture.into_rgb8().into() };
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    let file = fs::File::create(path).unwrap();
    let encoder = PngEncoder::new_with_quality(file, CompressionType::Best, FilterType::Adaptive);
    picture.write_with_encoder(encoder).unwrap();
}
