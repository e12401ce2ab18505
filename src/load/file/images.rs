//! Images, known by their content and measured before they are decoded.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::io::Cursor;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use image::{DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader, Rgba, RgbaImage};
use rayon::prelude::*;

use super::dds::Dds;
use super::tiff::Tiff;
use super::{Files, Search};
use crate::scene::error::quoted;
use crate::scene::{Error, Place, limits};

/// Reads a PNG, JPEG, TGA, BMP, WebP, GIF, TIFF or DDS image, whatever its name, within the
/// [`limits`](crate::scene::limits).
pub fn load_image(path: impl AsRef<Path>) -> Result<RgbaImage, Error> {
    Files::default().measure_file(path.as_ref())?.decode()
}

/// An image whose header is sound, and whose pixels are counted against the limits.
pub struct Encoded<'a> {
    bytes: Cow<'a, [u8]>,
    format: ImageFormat,
    place: Place,
    /// What a message calls it.
    subject: String,
}

/// Why a decoder gave no image.
pub enum Fault {
    Damaged(String),
    /// The image is of this kind, which is not read.
    Unsupported(String),
}

impl From<ImageError> for Fault {
    fn from(error: ImageError) -> Self {
        Self::Damaged(error.to_string())
    }
}

/// What an image's header says.
struct Measure {
    size: (u32, u32),
    /// Whether the file is long enough for so many pixels, at its format's best compression.
    may_be_whole: bool,
    /// The bytes of a TIFF's samples, which may be far more than those of its pixels.
    tiff_bytes: u64,
}

/// A texture, or `None` where there was a warning instead.
pub type LoadedImage = Option<Arc<RgbaImage>>;

impl Files<'_> {
    /// The image in a file, which is decoded only once.
    pub fn image(&mut self, path: &Path) -> Result<Arc<RgbaImage>, Error> {
        if let Some(image) = self.images.get(path) {
            return Ok(image.clone());
        }
        let image = Arc::new(self.measure_file(path)?.decode()?);
        self.images.insert(path.into(), image.clone());
        Ok(image)
    }

    /// The textures that a model names, each at a place. All are measured before any is decoded.
    pub fn textures(&mut self, names: &[(&Place, &str)]) -> Result<Vec<LoadedImage>, Error> {
        let mut paths = Vec::new();
        for &(place, name) in names {
            let path = self.find(&place.file, name, Search::Texture);
            if path.is_none() {
                let name = quoted(name);
                self.warn(
                    place.clone(),
                    format!("the texture {name} is missing; drawing without it"),
                );
            }
            paths.push(path);
        }
        let new: BTreeSet<&PathBuf> =
            paths.iter().flatten().filter(|path| !self.images.contains_key(*path)).collect();
        let mut encoded = Vec::new();
        for path in &new {
            let measured = self.measure_file(path);
            encoded.push(self.do_without(measured)?);
        }
        for (path, image) in new.into_iter().zip(self.decode_textures(encoded)?) {
            self.images.extend(image.map(|image| (path.clone(), image)));
        }
        Ok(paths.iter().map(|path| self.images.get(path.as_ref()?).cloned()).collect())
    }

    /// Decodes on all cores.
    pub fn decode_textures(
        &mut self,
        encoded: Vec<Option<Encoded>>,
    ) -> Result<Vec<LoadedImage>, Error> {
        let decode = |image: Option<Encoded>| image.map(Encoded::decode).transpose();
        let decoded: Vec<_> = encoded.into_par_iter().with_max_len(1).map(decode).collect();
        let found = |image| Ok(self.do_without::<Option<_>>(image)?.flatten().map(Arc::new));
        decoded.into_iter().map(found).collect()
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

    fn measure_file(&mut self, path: &Path) -> Result<Encoded<'static>, Error> {
        // The first bytes are enough to turn away a film or an archive, unread.
        let (place, subject) = (Place::whole(path), "the file");
        format_of(&self.head(path)?, place.clone(), subject)?;
        let bytes = self.read(path)?;
        self.measure(bytes.into(), place, subject.into())
    }

    /// Checks an image as far as can be done without decoding it.
    pub fn measure<'b>(
        &mut self,
        bytes: Cow<'b, [u8]>,
        place: Place,
        subject: String,
    ) -> Result<Encoded<'b>, Error> {
        let format = format_of(&bytes, place.clone(), &subject)?;
        let image = Encoded { bytes, format, place, subject };
        let Measure { size: (width, height), may_be_whole, tiff_bytes } =
            image.measure().map_err(|fault| image.error(fault))?;
        self.reserve_image(width, height, &image.place)?;
        if width == 0 || height == 0 {
            Err(image.invalid("has no pixels"))
        } else if !may_be_whole {
            Err(image.invalid(&format!("is cut off: it cannot hold {width}x{height} pixels")))
        } else if format == ImageFormat::Jpeg && jpeg_is_cut_off(&image.bytes) {
            Err(image.invalid("is cut off before the end of its picture"))
        } else {
            image.place.within(
                tiff_bytes,
                limits::TIFF_BYTES,
                "bytes of samples in a TIFF image",
            )?;
            Ok(image)
        }
    }
}

impl Encoded<'_> {
    fn invalid(&self, fault: &str) -> Error {
        self.place.clone().invalid(format!("{} {fault}", self.subject))
    }

    fn error(&self, fault: Fault) -> Error {
        let printable = |text: String| text.replace(char::is_control, " ");
        match fault {
            Fault::Damaged(cause) => {
                self.invalid(&format!("is damaged or cut off ({})", printable(cause).trim()))
            }
            Fault::Unsupported(kind) => {
                unread(self.place.clone(), &self.subject, &printable(kind), MAGICK)
            }
        }
    }

    fn decoder(&self) -> Result<impl ImageDecoder + '_, ImageError> {
        ImageReader::with_format(Cursor::new(&self.bytes[..]), self.format).into_decoder()
    }

    fn measure(&self) -> Result<Measure, Fault> {
        let (size, may_be_whole, tiff_bytes) = match self.format {
            ImageFormat::Dds => Dds::open(&self.bytes).map(|dds| (dds.size, dds.is_whole(), 0))?,
            ImageFormat::Tiff => {
                let tiff = Tiff::open(&self.bytes)?;
                (tiff.size, tiff.may_be_whole(), tiff.unpacked_bytes())
            }
            format => {
                let decoder = self.decoder()?;
                (decoder.dimensions(), decoder.total_bytes() <= most_bytes(format, &self.bytes), 0)
            }
        };
        Ok(Measure { size, may_be_whole, tiff_bytes })
    }

    fn pixels(&self) -> Result<RgbaImage, Fault> {
        Ok(match self.format {
            ImageFormat::Dds => Dds::open(&self.bytes)?.decode(),
            ImageFormat::Tiff => Tiff::open(&self.bytes)?.decode()?,
            _ => DynamicImage::from_decoder(self.decoder()?)?.into_rgba8(),
        })
    }

    fn decode(self) -> Result<RgbaImage, Error> {
        let mut image = self.pixels().map_err(|fault| self.error(fault))?;
        // These formats often have a fourth byte that is unused, and zero.
        if matches!(self.format, ImageFormat::Tga | ImageFormat::Bmp | ImageFormat::Dds)
            && image.pixels().all(|texel| texel[3] == 0)
        {
            image.pixels_mut().for_each(|texel| texel[3] = u8::MAX);
        }
        Ok(image)
    }
}

/// Undoes premultiplied alpha.
pub fn divide_by_alpha(image: &mut RgbaImage) {
    for Rgba([color @ .., alpha]) in image.pixels_mut().filter(|texel| texel[3] > 0) {
        let alpha = u16::from(*alpha);
        *color = color.map(|value| ((u16::from(value) * 255 + alpha / 2) / alpha).min(255) as u8);
    }
}

/// The command that converts most images. `[0]` takes the merged picture of one with layers.
const MAGICK: &str = "ImageMagick's `convert 'FILE[0]' out.png`";

fn unread(place: Place, subject: &str, kind: &str, command: &str) -> Error {
    place.unsupported(format!(
        "{subject} is {kind}, which is not read; make it a PNG with {command}"
    ))
}

fn format_of(bytes: &[u8], place: Place, subject: &str) -> Result<ImageFormat, Error> {
    const KNOWN: &str = "PNG, JPEG, TGA, BMP, WebP, GIF, TIFF or DDS";
    let starts = |signature: &[u8]| bytes.starts_with(signature);
    let (kind, command) = match image::guess_format(bytes) {
        _ if bytes.is_empty() => return Err(place.invalid(format!("{subject} is empty"))),
        Ok(format @ (ImageFormat::Tiff | ImageFormat::Dds)) => return Ok(format),
        Ok(format) if format.reading_enabled() => return Ok(format),
        // BigTIFF.
        _ if starts(b"II+\0") || starts(b"MM\0+") => return Ok(ImageFormat::Tiff),
        _ if is_tga(bytes) => return Ok(ImageFormat::Tga),
        _ if starts(b"8BPS") => ("PSD".into(), MAGICK),
        _ if starts(b"gimp xcf") => ("XCF".into(), MAGICK),
        _ if starts(b"#?RGBE") => ("HDR".into(), MAGICK),
        _ if starts(b"\0\0\0\x0cjP  ") => ("JPEG 2000".into(), MAGICK),
        _ if bytes.get(4..11) == Some(b"ftyphei") => ("HEIC".into(), MAGICK),
        _ if starts(b"\xabKTX 20") => ("KTX2".into(), "KTX-Software's `ktx extract FILE out.png`"),
        _ if starts(b"\xabKTX 11") => ("KTX".into(), "a texture tool, such as PVRTexTool"),
        Ok(ImageFormat::OpenExr) => ("EXR".into(), MAGICK),
        Ok(format) => (format!("{format:?}").to_uppercase(), MAGICK),
        Err(_) => return Err(place.invalid(format!("{subject} is not a {KNOWN} image"))),
    };
    Err(unread(place, subject, &kind, command))
}

/// The decoder would paint the missing part grey and say nothing. Segments are skipped up to the
/// first scan, because a thumbnail in one has an end marker of its own (ITU-T T.81, B.1.1).
fn jpeg_is_cut_off(bytes: &[u8]) -> bool {
    let mut rest = bytes.get(2..).unwrap_or_default();
    while let [0xff, 0xc0..=0xd9 | 0xdb..=0xfe, high, low, ..] = *rest {
        rest = rest.get(2 + usize::from(u16::from_be_bytes([high, low]))..).unwrap_or_default();
    }
    memchr::memmem::find(rest, b"\xff\xd9").is_none()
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
        // Unless the header's compression is one of the two run-length kinds.
        ImageFormat::Bmp if !matches!(bytes.get(30), Some(1 | 2)) => 32,
        _ => u64::MAX,
    };
    ratio.saturating_mul(bytes.len() as u64)
}
