//! A file that is read here and there, and on several threads at once.

use std::fs::File;
use std::io::{self, BufReader, Cursor, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use path_clean::clean;

use super::Files;
use crate::scene::Error;

/// A clone starts at the beginning. On disk, it opens the file when it is first used.
pub enum Seekable<'a> {
    Memory(Cursor<&'a [u8]>),
    Disk(PathBuf, Option<BufReader<File>>),
}

trait ReadSeek: Read + Seek {}
impl<T: Read + Seek> ReadSeek for T {}

impl<'a> Files<'a> {
    /// The same as [`open`](Self::open), for a reader that can seek.
    pub fn open_seekable(&mut self, path: &Path) -> Result<(Seekable<'a>, u64), Error> {
        let (_, length) = self.open(path)?;
        let reader = match self.memory.as_ref().and_then(|memory| memory.get(&clean(path))) {
            Some(bytes) => Seekable::Memory(Cursor::new(bytes)),
            None => Seekable::Disk(path.into(), None),
        };
        Ok((reader, length))
    }
}

impl Seekable<'_> {
    fn reader(&mut self) -> io::Result<&mut dyn ReadSeek> {
        Ok(match self {
            Self::Memory(cursor) => cursor,
            Self::Disk(_, Some(file)) => file,
            Self::Disk(path, unopened) => unopened.insert(BufReader::new(File::open(path)?)),
        })
    }
}

impl Clone for Seekable<'_> {
    fn clone(&self) -> Self {
        match self {
            Self::Memory(cursor) => Self::Memory(Cursor::new(cursor.get_ref())),
            Self::Disk(path, _) => Self::Disk(path.clone(), None),
        }
    }
}

impl Read for Seekable<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.reader()?.read(out)
    }
}

impl Seek for Seekable<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.reader()?.seek(to)
    }

    // The default would seek, and so throw the buffer away.
    fn stream_position(&mut self) -> io::Result<u64> {
        self.reader()?.stream_position()
    }
}
