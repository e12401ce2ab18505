//! Results to standard output, all else to standard error, and files whole or not at all.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufWriter, ErrorKind, IsTerminal, Seek, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use image::codecs::jpeg::JpegEncoder;
use image::codecs::png::PngEncoder;
use image::{ColorType, ImageEncoder, ImageFormat, RgbaImage};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use tempfile::NamedTempFile;

use crate::Result;

/// At the usual 75, the paper beside each stroke is speckled with grey.
const JPEG_QUALITY: u8 = 92;

/// Prints a result. A reader that has gone away, as `head` does, is no error.
pub fn print(text: impl Display) -> Result<()> {
    match writeln!(std::io::stdout(), "{text}") {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(format!("cannot print: {error}").into())
        }
        _ => Ok(()),
    }
}

/// Prints a warning, an error or a remark. If that fails, there is nowhere left to say so.
pub fn tell(text: impl Display) {
    writeln!(std::io::stderr(), "{text}").ok();
}

/// A number and its noun, with the ending `plural` unless the number is 1.
pub fn count(count: usize, noun: &str, plural: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { plural })
}

/// A progress bar on a terminal, which appears once the work has proved slow.
pub struct Progress {
    bar: ProgressBar,
    start: Instant,
}

impl Progress {
    const STEPS: f32 = 1000.0;

    pub fn new(task: &'static str) -> Self {
        let style = ProgressStyle::with_template("{msg} {wide_bar} {percent:>3}%");
        let bar = ProgressBar::new(Self::STEPS as u64)
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
            .with_message(task)
            .with_finish(ProgressFinish::AndClear);
        Self { bar, start: Instant::now() }
    }

    /// `done` is from 0 to 1.
    pub fn set(&self, done: f32) {
        if self.start.elapsed() > Duration::from_millis(400) {
            self.bar.set_position((done * Self::STEPS) as u64);
        }
    }
}

/// Whether the name of an output stands for standard output. A file of that name is `./-`.
pub fn is_standard_output(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// A file to be written. Making one checks that it can be, so that this is known before the work.
pub struct Destination {
    path: PathBuf,
    /// Whether a file that is there already may be replaced.
    replaces: bool,
}

impl Destination {
    pub fn new(path: &Path) -> Result<Self> {
        let destination = Self { path: path.into(), replaces: true };
        if path.is_dir() {
            return Err(destination.fault("it is a folder; name a file"));
        }
        destination.temporary()?;
        Ok(destination)
    }

    /// A file whose extension must name a kind of picture, or standard output for a PNG.
    pub fn for_picture(path: &Path) -> Result<Self> {
        if is_standard_output(path) {
            return match io::stdout().is_terminal() {
                true => {
                    Err("`-o -` would put a PNG on the terminal; redirect it, or name a file"
                        .into())
                }
                false => Ok(Self { path: path.into(), replaces: true }),
            };
        }
        let destination = Self::new(path)?;
        destination.format()?;
        Ok(destination)
    }

    /// The first of `inkstage.png`, `inkstage-2.png` and so on that the present folder lacks.
    pub fn for_new_picture() -> Result<Self> {
        let mut path = PathBuf::from("inkstage.png");
        for number in 2_u64.. {
            if path.symlink_metadata().is_err() {
                break;
            }
            path = format!("inkstage-{number}.png").into();
        }
        Ok(Self { replaces: false, ..Self::new(&path)? })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Refuses to replace a file that the command also reads or writes.
    pub fn refuse_if_among<'a>(&self, others: impl IntoIterator<Item = &'a PathBuf>) -> Result<()> {
        let own = self.real_path();
        let is_own = |other: &PathBuf| {
            *other == self.path || other.canonicalize().is_ok_and(|real| real == own)
        };
        match others.into_iter().any(is_own) {
            true => Err(self.fault("this command also uses that file; choose another name")),
            false => Ok(()),
        }
    }

    fn fault(&self, cause: impl Display) -> Box<dyn std::error::Error + Send + Sync> {
        format!("cannot write {}: {cause}", self.path.display()).into()
    }

    pub fn format(&self) -> Result<ImageFormat> {
        if is_standard_output(&self.path) {
            return Ok(ImageFormat::Png);
        }
        let format = ImageFormat::from_path(&self.path).ok().filter(ImageFormat::writing_enabled);
        format.ok_or_else(|| self.fault("end the name with .png, .jpg, .webp, .gif, .bmp or .tga"))
    }

    /// Where a link leads, so that the link itself is not replaced.
    fn real_path(&self) -> PathBuf {
        self.path.canonicalize().unwrap_or_else(|_| self.path.clone())
    }

    fn folder(&self) -> Result<PathBuf> {
        let path = self.real_path();
        let folder =
            path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
        match folder.is_dir() {
            true => Ok(folder.into()),
            false => {
                Err(self.fault(format!("there is no folder {}; make it first", folder.display())))
            }
        }
    }

    /// A new file beside the destination, since a rename is atomic only within one file system.
    fn temporary(&self) -> Result<NamedTempFile> {
        // With the usual permissions, which tempfile's own files do not get.
        let made = tempfile::Builder::new()
            .prefix(".inkstage")
            .make_in(self.folder()?, |path| File::create_new(path));
        made.map_err(|error| self.fault(error.kind()))
    }

    /// Replaces the file with what `write` makes, or leaves it as it was.
    pub fn write(&self, write: impl FnOnce(&mut BufWriter<&File>) -> Result<()>) -> Result<()> {
        // The slow part goes to a file with no name, so that Ctrl-C leaves nothing behind.
        let mut draft = tempfile::tempfile_in(self.folder()?).map_err(|e| self.fault(e.kind()))?;
        let mut writer = BufWriter::new(&draft);
        write(&mut writer).and_then(|()| Ok(writer.flush()?)).map_err(|error| self.fault(error))?;
        drop(writer);
        let mut temporary = self.temporary()?;
        let copied = draft.rewind().and_then(|()| io::copy(&mut draft, temporary.as_file_mut()));
        copied.map_err(|error| self.fault(error))?;
        let persist =
            if self.replaces { NamedTempFile::persist } else { NamedTempFile::persist_noclobber };
        persist(temporary, self.real_path()).map_err(|error| self.fault(error.error))?;
        Ok(())
    }

    /// Saves a picture, without its alpha channel unless it is `transparent`.
    pub fn save(&self, picture: RgbaImage, transparent: bool) -> Result<()> {
        let (format, (width, height)) = (self.format()?, picture.dimensions());
        if transparent && format == ImageFormat::Jpeg {
            return Err(self.fault("JPEG has no transparency; use .png, or a background colour"));
        }
        let mut bytes = picture.into_raw();
        if !transparent {
            // In place: a poster has a gigabyte of these.
            let pixels = bytes.len() / 4;
            (0..pixels).for_each(|pixel| bytes.copy_within(4 * pixel..4 * pixel + 3, 3 * pixel));
            bytes.truncate(3 * pixels);
        }
        let color = if transparent { ColorType::Rgba8 } else { ColorType::Rgb8 };
        if is_standard_output(&self.path) {
            let mut png = Vec::new();
            PngEncoder::new(&mut png).write_image(&bytes, width, height, color.into())?;
            let mut out = io::stdout().lock();
            return match out.write_all(&png).and_then(|()| out.flush()) {
                Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(self.fault(error)),
                _ => Ok(()),
            };
        }
        self.write(|file| {
            Ok(if format == ImageFormat::Jpeg {
                let mut encoder = JpegEncoder::new_with_quality(file, JPEG_QUALITY);
                encoder.encode(&bytes, width, height, color.into())
            } else {
                image::write_buffer_with_format(file, &bytes, width, height, color, format)
            }?)
        })
    }
}
