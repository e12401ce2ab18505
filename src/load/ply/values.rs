//! The numbers after a PLY file's header, in text or in binary.

use std::path::Path;

use super::header::Scalar;
use crate::load::file::{LineReader, number};
use crate::scene::error::quoted;
use crate::scene::{Error, Place};

/// Why a record was not read.
pub enum Stop {
    /// The file is over.
    End,
    /// The record is malformed. The next one may be sound.
    Fault(String),
    Error(Box<Error>),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Error(error.into())
    }
}

pub trait Values {
    /// Moves to the next record, and says if there is one.
    fn start_record(&mut self) -> Result<bool, Error>;

    /// Every integer that can be an index or a length is exact in an `f64`.
    fn next(&mut self, scalar: Scalar) -> Result<f64, Stop>;

    fn skip(&mut self, scalar: Scalar, count: u64) -> Result<(), Stop>;

    /// Whether the record has values that were not asked for.
    fn has_surplus(&self) -> bool;

    /// Whether all that is left of the file is padding.
    fn is_padding(&self) -> bool;

    /// Whether the next record can be found after a malformed one.
    fn can_resume(&self) -> bool;

    fn place(&self) -> Place;
}

pub struct Binary<'a> {
    path: &'a Path,
    rest: &'a [u8],
    big_endian: bool,
}

impl<'a> Binary<'a> {
    /// `bytes` is the whole file.
    pub fn new(path: &'a Path, bytes: &'a [u8], big_endian: bool) -> Self {
        const LAST: &[u8] = b"end_header";
        let is_line_end = |byte: &u8| matches!(byte, b'\n' | b'\r');
        let (mut rest, mut has_crlf) = (bytes, false);
        for line in bytes.split_inclusive(is_line_end) {
            rest = &rest[line.len()..];
            let start = line.trim_ascii_start().get(..LAST.len());
            if start.is_some_and(|start| start.eq_ignore_ascii_case(LAST)) {
                // The data may begin with 10, so that is a line feed only if the header has them.
                if has_crlf && line.ends_with(b"\r") {
                    rest = rest.strip_prefix(b"\n").unwrap_or(rest);
                }
                break;
            }
            has_crlf |= line.ends_with(b"\n");
        }
        Self { path, rest, big_endian }
    }

    /// The next bytes, with the lowest first.
    fn take<const N: usize>(&mut self) -> Result<[u8; N], Stop> {
        let (&(mut bytes), rest) = self.rest.split_first_chunk().ok_or(Stop::End)?;
        self.rest = rest;
        if self.big_endian {
            bytes.reverse();
        }
        Ok(bytes)
    }
}

impl Values for Binary<'_> {
    fn start_record(&mut self) -> Result<bool, Error> {
        Ok(!self.rest.is_empty())
    }

    #[inline]
    fn next(&mut self, scalar: Scalar) -> Result<f64, Stop> {
        Ok(match scalar {
            Scalar::I8 => i8::from_le_bytes(self.take()?).into(),
            Scalar::U8 => u8::from_le_bytes(self.take()?).into(),
            Scalar::I16 => i16::from_le_bytes(self.take()?).into(),
            Scalar::U16 => u16::from_le_bytes(self.take()?).into(),
            Scalar::I32 => i32::from_le_bytes(self.take()?).into(),
            Scalar::U32 => u32::from_le_bytes(self.take()?).into(),
            Scalar::I64 => i64::from_le_bytes(self.take()?) as f64,
            Scalar::U64 => u64::from_le_bytes(self.take()?) as f64,
            Scalar::F32 => f32::from_le_bytes(self.take()?).into(),
            Scalar::F64 => f64::from_le_bytes(self.take()?),
        })
    }

    fn skip(&mut self, scalar: Scalar, count: u64) -> Result<(), Stop> {
        let bytes = usize::try_from(count.saturating_mul(scalar.bytes() as u64));
        self.rest = bytes.ok().and_then(|bytes| self.rest.get(bytes..)).ok_or(Stop::End)?;
        Ok(())
    }

    fn has_surplus(&self) -> bool {
        false
    }

    fn is_padding(&self) -> bool {
        self.rest.iter().all(|&byte| byte == 0 || byte.is_ascii_whitespace())
    }

    fn can_resume(&self) -> bool {
        false
    }

    fn place(&self) -> Place {
        Place::whole(self.path)
    }
}

pub struct Text<'a> {
    lines: LineReader<'a>,
    /// How much of the line has been read.
    at: usize,
    /// Whether each record is one line.
    by_line: bool,
}

impl<'a> Text<'a> {
    pub fn new(mut lines: LineReader<'a>, header_lines: u64, by_line: bool) -> Result<Self, Error> {
        for _ in 0..header_lines {
            lines.advance()?;
        }
        Ok(Self { at: lines.line().len(), lines, by_line })
    }

    /// Whether the line has more than blanks and a comment left.
    fn has_word(&self) -> bool {
        let rest = self.lines.line().as_bytes()[self.at..].trim_ascii_start();
        !matches!(rest, [] | [b'#' | b'{', ..]) && !rest.starts_with(b"comment")
    }

    fn next_line(&mut self) -> Result<bool, Error> {
        self.at = 0;
        while self.lines.advance()? {
            if self.has_word() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn word(&mut self) -> Result<&str, Stop> {
        if !self.has_word() {
            if self.by_line && self.lines.has_line_end() {
                return Err(Stop::Fault(
                    "the line has fewer values than the header declares".into(),
                ));
            } else if self.by_line || !self.next_line()? {
                return Err(Stop::End);
            }
        }
        let line = self.lines.line();
        let rest = line[self.at..].trim_ascii_start();
        let length = rest.bytes().position(|it| it.is_ascii_whitespace()).unwrap_or(rest.len());
        self.at = line.len() - rest.len() + length;
        Ok(&rest[..length])
    }
}

impl Values for Text<'_> {
    fn start_record(&mut self) -> Result<bool, Error> {
        Ok((!self.by_line && self.has_word()) || self.next_line()?)
    }

    fn next(&mut self, _: Scalar) -> Result<f64, Stop> {
        let word = self.word()?;
        // Most words are indices, which are faster to read as integers.
        let value = word.parse::<u32>().ok().map(f64::from).or_else(|| number(word));
        value.ok_or_else(|| Stop::Fault(format!("{} is not a number", quoted(word))))
    }

    fn skip(&mut self, _: Scalar, count: u64) -> Result<(), Stop> {
        (0..count).try_for_each(|_| self.word().map(drop))
    }

    fn has_surplus(&self) -> bool {
        self.by_line && self.has_word()
    }

    fn is_padding(&self) -> bool {
        false
    }

    fn can_resume(&self) -> bool {
        self.by_line
    }

    fn place(&self) -> Place {
        self.lines.place()
    }
}
