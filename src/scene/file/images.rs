//! Images, known by their content and measured before they are decoded.

use std::io::Cursor;
use std::path::Path;
use std::sync::Arc;

use image::{DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader, RgbaImage};

use super::{Files, Search};
use crate::scene::error::quoted;
use crate::scene::{Error, Place, limits};

/// Reads a PNG, JPEG, TGA, BMP, WebP or GIF image, whatever its name, within the
/// [`limits`](crate::scene::limits).
pub fn load_image(path: impl AsRef<Path>) -> Result<RgbaImage, Error> {
    let (path, mut files) = (path.as_ref(), Files::on_disk());
    let bytes = files.read(path)?;
    files.decode_image(&bytes, Place::whole(path))
}

impl Files<'_> {
    /// The image in a file, which is decoded only once.
    pub fn image(&mut self, path: &Path) -> Result<Arc<RgbaImage>, Error> {
        if let Some(image) = self.images.get(path) {
            return Ok(image.clone());
        }
        let bytes = self.read(path)?;
        let image = Arc::new(self.decode_image(&bytes, Place::whole(path))?);
        self.images.insert(path.into(), image.clone());
        Ok(image)
    }

    /// The texture that a model names at `place`, or a warning.
    pub fn texture(&mut self, place: &Place, name: &str) -> Result<Option<Arc<RgbaImage>>, Error> {
        let Some(path) = self.find(&place.file, name, Search::Texture) else {
            let message = format!("the texture {} is missing; drawing without it", quoted(name));
            self.warn(place.clone(), message);
            return Ok(None);
        };
        let image = self.image(&path);
        self.do_without(image)
    }

    /// Turns a broken texture into a warning. One that is past a limit stays an error.
    pub fn do_without<T>(&mut self, texture: Result<T, Error>) -> Result<Option<T>, Error> {
        let (place, cause) = match texture {
            Ok(texture) => return Ok(Some(texture)),
            Err(error @ Error::Limit { .. }) => return Err(error),
            Err(Error::Read { place, cause }) => (place, cause.to_string()),
            Err(Error::Invalid { place, cause } | Error::Unsupported { place, cause }) => {
                (place, cause)
            }
        };
        self.warn(place, format!("{cause}; drawing without this texture"));
        Ok(None)
    }

    /// Counts an image that is about to be made against the scene's limit.
    pub fn reserve_image(&mut self, width: u32, height: u32, place: &Place) -> Result<(), Error> {
        place.within(width.max(height).into(), limits::IMAGE_SIDE, "pixels on an image's side")?;
        self.pixels += u64::from(width) * u64::from(height);
        place.within(self.pixels, limits::IMAGE_PIXELS, "pixels in the images of a scene")
    }

    pub fn decode_image(&mut self, bytes: &[u8], place: Place) -> Result<RgbaImage, Error> {
        const KNOWN: &str = "PNG, JPEG, TGA, BMP, WebP or GIF";
        let format = match image::guess_format(bytes) {
            _ if bytes.is_empty() => return Err(place.invalid("the file is empty")),
            Ok(format) if format.reading_enabled() => format,
            _ if is_tga(bytes) => ImageFormat::Tga,
            Ok(format) => {
                let name = format!("{format:?}").to_uppercase();
                return Err(place.unsupported(format!("this image is {name}, not {KNOWN}")));
            }
            Err(_) => return Err(place.invalid(format!("this is not a {KNOWN} image"))),
        };
        let broken = |error: ImageError| {
            let error = error.to_string().split_whitespace().collect::<Vec<_>>().join(" ");
            place.clone().invalid(format!("the image is damaged or cut off ({error})"))
        };
        let decoder = ImageReader::with_format(Cursor::new(bytes), format).into_decoder();
        let decoder = decoder.map_err(broken)?;
        let (width, height) = decoder.dimensions();
        self.reserve_image(width, height, &place)?;
        if width == 0 || height == 0 {
            return Err(place.invalid("the image has no pixels"));
        } else if decoder.total_bytes() > most_bytes(format, bytes) {
            let cause = format!("the image is cut off: it cannot hold {width}x{height} pixels");
            return Err(place.invalid(cause));
        }
        let mut image = DynamicImage::from_decoder(decoder).map_err(broken)?.into_rgba8();
        // These two formats often have a fourth byte that is unused, and zero.
        if matches!(format, ImageFormat::Tga | ImageFormat::Bmp)
            && image.pixels().all(|texel| texel[3] == 0)
        {
            image.pixels_mut().for_each(|texel| texel[3] = u8::MAX);
        }
        Ok(image)
    }
}

/// TGA has no signature, so this asks whether the header's fields are possible.
fn is_tga(bytes: &[u8]) -> bool {
    bytes.len() > 18
        && matches!((bytes[1], bytes[2], bytes[16]), (0 | 1, 1..=3 | 9..=11, 8 | 15 | 16 | 24 | 32))
}

/// The most that a file can decode to, at its format's best compression.
fn most_bytes(format: ImageFormat, bytes: &[u8]) -> u64 {
    let ratio = match format {
        // Deflate reaches 1032 to 1, and one bit can index four bytes of palette.
        ImageFormat::Png => 1032 * 32,
        // Runs of 128 pixels in two bytes.
        ImageFormat::Tga => 64 * 4,
        // At least one bit for each block of 8x8, which may be subsampled 4x4.
        ImageFormat::Jpeg => 8 * 64 * 16 * 4,
        _ => u64::MAX,
    };
    ratio.saturating_mul(bytes.len() as u64)
}
