//! A .pk3 file, which is a zip archive. Its entries are unpacked in memory, on any thread.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use zip::ZipArchive;
use zip::result::ZipError;

use crate::load::file::{Files, Seekable, decode};
use crate::scene::{Error, Place, limits};

/// Deflate cannot pack more bytes than this into one (RFC 1951: 258 bytes in two bits).
const BEST_RATIO: u64 = 1032;

pub(super) struct Archive<'a> {
    path: PathBuf,
    length: u64,
    /// Each reading takes a clone, which shares the directory and opens the file for itself.
    zip: ZipArchive<Seekable<'a>>,
}

impl<'a> Archive<'a> {
    pub fn open(path: &Path, files: &mut Files<'a>) -> Result<Self, Error> {
        let (reader, length) = files.open_seekable(path)?;
        let zip = ZipArchive::new(reader).map_err(|error| {
            let cause = format!("the archive is damaged or cut off, or is no zip file ({error})");
            Place::whole(path).invalid(cause)
        })?;
        // The clone holds no open file, so a folder may have more archives than a process may open.
        Ok(Self { path: path.into(), length, zip: zip.clone() })
    }

    /// The name of each entry, in the order of their numbers.
    pub fn names(&self) -> impl Iterator<Item = String> {
        self.zip.file_names_raw().map(|name| decode(name).into_owned())
    }

    /// An entry's place, as if the archive were a folder.
    pub fn place(&self, entry: usize) -> Place {
        let data = self.zip.by_index_data(entry);
        let name = data.map(|data| decode(data.name_raw()).replace(char::is_control, "\u{fffd}"));
        let mut file = self.path.clone().into_os_string();
        file.extend(["/".as_ref(), name.unwrap_or_default().as_ref()]);
        Place::whole(file.as_ref())
    }

    /// The size that an entry is said to unpack to, if that is possible and allowed.
    pub fn size(&self, entry: usize) -> Result<u64, Error> {
        let data = self.zip.by_index_data(entry).map_err(|error| self.fault(entry, error))?;
        let (size, packed, place) = (data.size(), data.compressed_size(), self.place(entry));
        place.within(size, limits::ENTRY_BYTES, "bytes in a file of an archive")?;
        if packed > self.length || size > packed.saturating_mul(BEST_RATIO) {
            let cause = format!("the archive is damaged: it cannot hold this file's {size} bytes");
            return Err(place.invalid(cause));
        }
        Ok(size)
    }

    pub fn unpack(&self, entry: usize) -> Result<Vec<u8>, Error> {
        let size = self.size(entry)?;
        let (mut zip, mut bytes) = (self.zip.clone(), Vec::new());
        let reader = zip.by_index(entry).map_err(|error| self.fault(entry, error))?;
        // One byte more than is declared shows a lie, and lets the reader reach its checksum.
        let room = bytes.try_reserve_exact(size as usize + 1).map_err(io::Error::from);
        room.and_then(|()| reader.take(size + 1).read_to_end(&mut bytes))
            .map_err(|error| self.fault(entry, error.into()))?;
        if bytes.len() as u64 != size {
            let cause = format!("the archive is damaged: this file does not have its {size} bytes");
            return Err(self.place(entry).invalid(cause));
        }
        Ok(bytes)
    }

    fn fault(&self, entry: usize, error: ZipError) -> Error {
        let place = self.place(entry);
        match error {
            ZipError::UnsupportedArchive(_) | ZipError::CompressionMethodNotSupported(_) => place
                .unsupported(format!(
                    "a .pk3 may only store or deflate its files, with no password ({error})"
                )),
            ZipError::Io(error) => {
                place.invalid(format!("the archive is damaged or cut off ({error})"))
            }
            _ => place.invalid(format!("the archive is damaged or cut off ({error})")),
        }
    }
}
