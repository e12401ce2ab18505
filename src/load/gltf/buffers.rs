//! A glTF file's buffers and their views, which are unpacked when they are first used.

use std::borrow::Cow;
use std::sync::OnceLock;

use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};
use percent_encoding::percent_decode_str;

use super::document::Document;
use super::flaws::{Remedy, within_limits};
use super::lenient::{Item, Object, Reader};
use super::root::{Buffer, View};
use super::{draco, meshopt};
use crate::load::file::{Files, Search};
use crate::scene::error::quoted;
use crate::scene::{Error, limits};

/// What is made once, or why it could not be.
pub(super) type Once<T> = OnceLock<Box<Item<T>>>;

pub(super) struct Buffers<'a> {
    contents: Vec<Item<Cow<'a, [u8]>>>,
    views: Vec<Item<View>>,
    /// Each view's buffer and offset, sorted.
    starts: OnceLock<Vec<(u32, u64)>>,
    /// These two run beside the views.
    meshopt: Vec<Once<meshopt::Unpacked>>,
    draco: Vec<Once<draco::Mesh>>,
}

/// The bytes of a buffer view.
pub(super) struct Span<'a> {
    pub bytes: &'a [u8],
    pub stride: Option<usize>,
    /// Its buffer and offset, unless it was unpacked.
    start: Option<(u32, u64)>,
}

impl<'a> Buffers<'a> {
    /// `chunk` is the binary chunk of a GLB file.
    pub fn read(
        reader: &Reader,
        top: &Object,
        chunk: Option<&'a [u8]>,
        files: &mut Files,
    ) -> Result<Self, Error> {
        let (place, mut total) = (reader.place, 0);
        let mut beside = |uri: &str| {
            let file = files.find(&place.file, uri, Search::Exported).ok_or_else(|| {
                let cause =
                    format!("the buffer {} is missing; put it beside this file", quoted(uri));
                place.clone().invalid(cause)
            })?;
            total += files.open(&file)?.1;
            place.within(total, limits::FILE_BYTES, "bytes of buffers")?;
            files.read(&file)
        };
        let mut contents = reader.list(top, "buffers", |text, number| {
            let buffer: Item<Buffer> = reader.item(text, format_args!("buffer {number}"))?;
            Ok(match buffer.map(|buffer| buffer.uri.filter(|uri| !uri.is_empty())) {
                Ok(Some(uri)) if uri.starts_with("data:") => embedded(&uri).map(Cow::from),
                Ok(Some(uri)) => within_limits(beside(&uri))?.map(Cow::from),
                Ok(None) => (chunk.filter(|_| number == 0).map(Cow::from))
                    .ok_or_else(|| format!("buffer {number} has no data")),
                Err(cause) => Err(cause),
            })
        })?;
        if let (Some(chunk), []) = (chunk, &contents[..]) {
            contents.push(Ok(chunk.into()));
        }
        let views = reader.items(top, "bufferViews", "buffer view")?;
        let meshopt = views.iter().map(|_| Once::new()).collect();
        let draco = views.iter().map(|_| Once::new()).collect();
        Ok(Self { contents, views, starts: OnceLock::new(), meshopt, draco })
    }

    /// Whether the first buffer, which is a GLB file's own, holds all that the views want of it.
    pub fn first_is_whole(&self) -> bool {
        let held = self.contents.first().and_then(|bytes| bytes.as_ref().ok());
        let held = held.map_or(0, |bytes| bytes.len() as u64);
        self.views.iter().flatten().all(|view| {
            let (buffer, start, length) = match &view.extensions.meshopt {
                Some(packed) => (packed.buffer, packed.byte_offset, packed.byte_length),
                None => (view.buffer, view.byte_offset, view.byte_length.unwrap_or(0)),
            };
            buffer != 0 || start.saturating_add(length) <= held
        })
    }
}

impl Document<'_> {
    pub fn span(&self, index: u32) -> Result<Span<'_>, Error> {
        let view = self.item(&self.buffers.views, index, "buffer view")?;
        let stride = view.byte_stride.filter(|&stride| stride > 0).map(|stride| stride as usize);
        let plain = || {
            let bytes = self.slice(index, view.buffer, view.byte_offset, view.byte_length)?;
            Ok(Span { bytes, stride, start: Some((view.buffer, view.byte_offset)) })
        };
        let Some(packing) = &view.extensions.meshopt else { return plain() };
        let unpacked = self.once(&self.buffers.meshopt[index as usize], || {
            let length = Some(packing.byte_length);
            let packed = self.slice(index, packing.buffer, packing.byte_offset, length)?;
            self.about_view(index, packing.unpack(packed, &self.budget, &self.place()))
        });
        match within_limits(unpacked)? {
            Ok(unpacked) => Ok(Span { bytes: unpacked.bytes(), stride, start: None }),
            Err(cause) => {
                let fallback = plain().map_err(|_: Error| self.invalid(&cause))?;
                self.flaws.note(cause, Remedy::UseFallback);
                Ok(fallback)
            }
        }
    }

    /// A view's bytes, and those after it that no other view starts in.
    pub fn widened<'b>(&'b self, span: &Span<'b>) -> &'b [u8] {
        let Some((buffer, start)) = span.start else { return span.bytes };
        let starts = self.buffers.starts.get_or_init(|| {
            let views = self.buffers.views.iter().flatten();
            let mut starts: Vec<_> = views.map(|view| (view.buffer, view.byte_offset)).collect();
            starts.sort_unstable();
            starts
        });
        let next = starts.get(starts.partition_point(|&other| other <= (buffer, start)));
        let room = next.filter(|next| next.0 == buffer).map_or(u64::MAX, |next| next.1 - start);
        let Ok(all) = &self.buffers.contents[buffer as usize] else { return span.bytes };
        let rest = &all[start as usize..];
        &rest[..room.min(rest.len() as u64) as usize]
    }

    /// The Draco mesh in a buffer view.
    pub fn draco_mesh(&self, index: u32) -> Result<&draco::Mesh, Error> {
        let stream = self.span(index)?.bytes;
        self.once(&self.buffers.draco[index as usize], || {
            self.about_view(index, draco::decode(stream, &self.budget, &self.place()))
        })
    }

    /// As much of a range of a buffer as is there. `view` is for messages.
    fn slice(
        &self,
        view: u32,
        buffer: u32,
        start: u64,
        length: Option<u64>,
    ) -> Result<&[u8], Error> {
        let bytes = self.item(&self.buffers.contents, buffer, "buffer")?;
        let past = || format!("buffer view {view} runs past its buffer, which may be cut off");
        let rest = usize::try_from(start).ok().and_then(|start| bytes.get(start..));
        let rest = rest.filter(|rest| !rest.is_empty()).ok_or_else(|| self.invalid(past()))?;
        match length {
            Some(length) if length <= rest.len() as u64 => return Ok(&rest[..length as usize]),
            Some(_) => self.flaws.note(past(), Remedy::ReadWhatIsThere),
            None => self
                .flaws
                .note(format!("buffer view {view} has no length"), Remedy::ReadWhatIsThere),
        }
        Ok(rest)
    }

    fn about_view<T>(&self, index: u32, result: Result<T, Error>) -> Result<T, Error> {
        within_limits(result)?
            .map_err(|cause| self.invalid(format!("buffer view {index}: {cause}")))
    }
}

/// The contents of a `data:` URI (RFC 2397).
pub(super) fn embedded(uri: &str) -> Result<Vec<u8>, String> {
    let (kind, data) = uri.split_once(',').ok_or("a data URI has no data")?;
    let unescaped = || percent_decode_str(data).collect::<Vec<u8>>();
    if !kind.to_ascii_lowercase().ends_with("base64") {
        return Ok(unescaped());
    }
    let lax = GeneralPurposeConfig::new()
        .with_decode_padding_mode(DecodePaddingMode::Indifferent)
        .with_decode_allow_trailing_bits(true);
    let engine = GeneralPurpose::new(&base64::alphabet::STANDARD, lax);
    let bytes = engine.decode(data).or_else(|_| {
        // It may be escaped, wrapped into lines, or in the alphabet for URLs.
        let digits = unescaped().into_iter().filter_map(|digit| match digit {
            b'-' => Some(b'+'),
            b'_' => Some(b'/'),
            _ => Some(digit).filter(|digit| !digit.is_ascii_whitespace()),
        });
        engine.decode(digits.collect::<Vec<u8>>())
    });
    bytes.map_err(|error| format!("a data URI is damaged: {error}"))
}
