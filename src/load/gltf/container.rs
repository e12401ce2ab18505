//! Finding the JSON and the binary chunk in a file.

use std::borrow::Cow;

use memchr::memmem;

use super::flaws::{Flaws, Remedy};
use crate::load::file::{LineReader, decode};
use crate::scene::error::quoted;
use crate::scene::{Error, Place};

const FILE_HEADER: usize = 12;
const CHUNK_HEADER: usize = 8;
const JSON: &[u8; 4] = b"JSON";
const BIN: &[u8; 4] = b"BIN\0";

pub(super) struct Container<'a> {
    pub text: Cow<'a, str>,
    pub is_glb: bool,
    pub chunk: Option<&'a [u8]>,
    /// What to say if data proves to be missing from a GLB file that is shorter than it says.
    pub cut_off: Option<Error>,
}

impl<'a> Container<'a> {
    pub fn open(bytes: &'a [u8], place: &Place, flaws: &Flaws) -> Result<Self, Error> {
        if bytes.starts_with(b"glTF") {
            return Self::glb(bytes, place, flaws);
        }
        // Embedded buffers make lines that are too long for the reader of other encodings.
        let text = if without_mark(bytes).trim_ascii_start().starts_with(b"{")
            && bytes.get(1) != Some(&0)
        {
            decode(without_mark(bytes))
        } else {
            LineReader::new(&place.file, Box::new(bytes))?.into_text()?.into()
        };
        Ok(Self { text, is_glb: false, chunk: None, cut_off: None })
    }

    fn glb(bytes: &'a [u8], place: &Place, flaws: &Flaws) -> Result<Self, Error> {
        let &[_, version, length, _, _, ..] = bytes.as_chunks::<4>().0 else {
            return Err(place.clone().invalid("the file is cut off in its header"));
        };
        let (version, length) = (u32::from_le_bytes(version), u32::from_le_bytes(length) as usize);
        if version != 2 {
            return Err(other_version(place, &version.to_string()));
        }
        let size = bytes.len();
        let sound = bytes.get(FILE_HEADER..length).and_then(chunks);
        let (json, chunk) =
            sound.filter(|found| found.1.is_some() || length == size).unwrap_or_else(|| {
                flaws.note(
                    "the lengths in the GLB file's headers are wrong",
                    Remedy::ReadWhatIsThere,
                );
                let body = &bytes[FILE_HEADER..];
                chunks(body).unwrap_or_else(|| chunks_by_name(body))
            });
        let cut_off = (length > size).then(|| {
            place.clone().invalid(format!("the file is cut off: it has {size} bytes, not {length}"))
        });
        Ok(Self { text: decode(without_mark(json)), is_glb: true, chunk, cut_off })
    }
}

/// The first JSON chunk and the first binary one, if the chunks' lengths add up to that of `body`.
fn chunks(mut body: &[u8]) -> Option<(&[u8], Option<&[u8]>)> {
    let (mut json, mut binary) = (None, None);
    while !body.is_empty() {
        let (length, rest) = body.split_first_chunk()?;
        let (kind, rest) = rest.split_first_chunk()?;
        let (data, rest) = rest.split_at_checked(u32::from_le_bytes(*length) as usize)?;
        match kind {
            JSON => json = json.or(Some(data)),
            BIN => binary = binary.or(Some(data)),
            _ => (),
        }
        body = rest;
    }
    Some((json?, binary))
}

/// The same where no length can be trusted. JSON holds no zero byte, so `BIN\0` is never in it.
fn chunks_by_name(body: &[u8]) -> (&[u8], Option<&[u8]>) {
    let body = &body[CHUNK_HEADER..];
    match memmem::find(body, BIN) {
        Some(at) => (&body[..at.saturating_sub(size_of::<u32>())], Some(&body[at + BIN.len()..])),
        None => (body, None),
    }
}

fn without_mark(bytes: &[u8]) -> &[u8] {
    bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes)
}

pub(super) fn other_version(place: &Place, version: &str) -> Error {
    let cause = format!("the file is glTF version {}; export it as 2.0", quoted(version));
    place.clone().unsupported(cause)
}
