//! Text as editors and exporters save it, read a line at a time.
//!
//! This is the one place that knows about encodings, line ends, wrapped lines and comments.

use std::borrow::Cow;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::{Path, PathBuf};

use encoding_rs::{Decoder, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use unicode_normalization::UnicodeNormalization;

use crate::scene::error::quoted;
use crate::scene::{Error, Place, limits};

const BUFFER: usize = 1 << 16;

pub struct LineReader<'a> {
    file: PathBuf,
    reader: BufReader<Box<dyn Read + 'a>>,
    /// How many lines have been read.
    count: usize,
    after_cr: bool,
    ended: bool,
    raw: Vec<u8>,
    text: String,
    /// A line that was read to see if it continues the one before, and does not.
    ahead: Option<String>,
}

/// A keyword and what follows it, with any wrapped lines joined.
pub struct Statement<'a> {
    file: &'a Path,
    /// The line on which it starts.
    pub line: usize,
    /// In lower case. A comment has the keyword `#`.
    pub keyword: &'a str,
    /// The rest, trimmed, with any comment still in it.
    pub rest: &'a str,
    /// Whether a line end follows. If not, the file may have been cut off here.
    pub ended: bool,
}

impl<'a> LineReader<'a> {
    pub fn new(file: &Path, mut reader: Box<dyn Read + 'a>) -> Result<Self, Error> {
        let mut head = Vec::new();
        reader.by_ref().take(4).read_to_end(&mut head).map_err(|cause| Error::read(file, cause))?;
        if let [0xff, 0xfe, 0, 0] | [0, 0, 0xfe, 0xff] | [1..=255, 0, 0, 0] | [0, 0, 0, 1..=255] =
            head[..]
        {
            let cause = "the text is UTF-32, or not text at all; save it as UTF-8";
            return Err(Place::whole(file).unsupported(cause));
        }
        let wide = utf16_of(&head);
        let mut reader: Box<dyn Read> = Box::new(Cursor::new(head).chain(reader));
        if let Some(encoding) = wide {
            let decoder = Some(encoding.new_decoder_with_bom_removal());
            reader = Box::new(Utf16 { source: BufReader::new(reader), decoder });
        }
        Ok(Self {
            file: file.into(),
            reader: BufReader::with_capacity(BUFFER, reader),
            count: 0,
            after_cr: false,
            ended: true,
            raw: Vec::new(),
            text: String::new(),
            ahead: None,
        })
    }

    /// All the text, with every line end made `\n`.
    pub fn into_text(mut self) -> Result<String, Error> {
        while self.append_line()? {
            self.text.push('\n');
        }
        Ok(self.text)
    }

    /// Moves to the next line as it stands, for a format with no comments or wrapped lines. It is
    /// `false` once the file is over.
    pub fn advance(&mut self) -> Result<bool, Error> {
        self.text.clear();
        self.append_line()
    }

    /// The line that [`advance`](Self::advance) moved to.
    pub fn line(&self) -> &str {
        &self.text
    }

    /// Whether a line end follows it. If not, the file may have been cut off there.
    pub fn has_line_end(&self) -> bool {
        self.ended
    }

    /// Where that line is.
    pub fn place(&self) -> Place {
        Place::new(&self.file, self.count.max(1))
    }

    /// The next line that is not blank.
    pub fn statement(&mut self) -> Result<Option<Statement<'_>>, Error> {
        let line = loop {
            if let Some(ahead) = self.ahead.take() {
                self.text = ahead;
            } else if !self.advance()? {
                return Ok(None);
            }
            let line = self.count;
            while let Some(length) = wrapped(&self.text) {
                self.text.truncate(length);
                self.text.push(' ');
                if !self.append_line()? {
                    self.ended = false;
                    break;
                } else if starts_statement(&self.text[length..]) {
                    self.ahead = Some(self.text.split_off(length));
                    break;
                }
            }
            if !self.text.trim_ascii().is_empty() {
                break line;
            }
        };
        let start = self.text.len() - self.text.trim_ascii_start().len();
        let text = &mut self.text[start..];
        let end = text.bytes().position(|byte| byte.is_ascii_whitespace()).unwrap_or(text.len());
        let (keyword, rest) = text.split_at_mut(if text.starts_with('#') { 1 } else { end });
        keyword.make_ascii_lowercase();
        let (file, ended) = (&*self.file, self.ended || self.ahead.is_some());
        Ok(Some(Statement { file, line, keyword, rest: rest.trim_ascii(), ended }))
    }

    /// Adds the next line to `text`, unless the file is over.
    fn append_line(&mut self) -> Result<bool, Error> {
        self.raw.clear();
        let ended = loop {
            let bytes = self.reader.fill_buf().map_err(|cause| Error::read(&self.file, cause))?;
            let Some(&first) = bytes.first() else { break false };
            if std::mem::take(&mut self.after_cr) && first == b'\n' {
                self.reader.consume(1);
                continue;
            }
            let end = memchr::memchr2(b'\n', b'\r', bytes);
            let length = end.unwrap_or(bytes.len());
            if (self.text.len() + self.raw.len() + length) as u64 > limits::TEXT_BYTES {
                let place = Place::new(&self.file, self.count + 1);
                return Err(Error::Limit {
                    place,
                    what: "bytes of text",
                    limit: limits::TEXT_BYTES,
                });
            }
            self.raw.extend_from_slice(&bytes[..length]);
            self.after_cr = bytes.get(length) == Some(&b'\r');
            self.reader.consume(length + usize::from(end.is_some()));
            if end.is_some() {
                break true;
            }
        };
        // DOS ends a file with Ctrl-Z, and some exporters pad a name or the file with zeros.
        while matches!(self.raw.last(), Some(0x1a | 0)) {
            self.raw.pop();
        }
        if !ended && self.raw.is_empty() {
            return Ok(false);
        }
        (self.count, self.ended) = (self.count + 1, ended);
        if memchr::memchr(0, &self.raw).is_some() {
            let cause = "this is binary data, not text: the file is damaged or of another kind";
            return Err(Place::new(&self.file, self.count).invalid(cause));
        }
        // Files that were joined end to end have byte-order marks in the middle.
        let line = decode(self.raw.strip_prefix(b"\xef\xbb\xbf").unwrap_or(&self.raw));
        if line.is_ascii() {
            self.text.push_str(&line);
            return Ok(true);
        }
        // Text pasted from a web page has no-break spaces. After a character that is not ASCII,
        // the same byte may be half of a character in an Asian code page.
        // macOS writes an accent apart from its letter, so they are joined for names to compare.
        let mut previous = ' ';
        for c in line.nfc() {
            previous = if c == '\u{a0}' && previous.is_ascii() { ' ' } else { c };
            self.text.push(previous);
        }
        Ok(true)
    }
}

/// The start of a file as text, in any encoding that is read. Binary data keeps its zeros.
pub fn leading_text(head: &[u8]) -> String {
    let encoding = utf16_of(head).unwrap_or(UTF_8);
    encoding.decode_with_bom_removal(head).0.into_owned()
}

/// Without a byte-order mark, the zero half of the first ASCII character gives UTF-16 away.
fn utf16_of(head: &[u8]) -> Option<&'static Encoding> {
    match head {
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] | [0, 1..=255, ..] => Some(UTF_16BE),
        _ => None,
    }
}

/// UTF-8 where it is valid, else Windows-1252.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    match std::str::from_utf8(bytes) {
        Ok(text) => text.into(),
        Err(_) => WINDOWS_1252.decode_without_bom_handling(bytes).0,
    }
}

/// Where the backslash is, if `text` goes on in the next line. One that ends a comment is the
/// end of a Windows path, and one after a non-ASCII byte is half of a Shift JIS character.
fn wrapped(text: &str) -> Option<usize> {
    let before = text.trim_ascii_end().strip_suffix('\\')?;
    let plain = before.bytes().next_back().is_none_or(|byte| byte.is_ascii());
    (plain && memchr::memchr(b'#', before.as_bytes()).is_none()).then_some(before.len())
}

/// Whether a line after a backslash is a statement of its own. Then the backslash only ended a
/// name, as in `g parts\lid\`.
fn starts_statement(line: &str) -> bool {
    const KEYWORDS: &str = "v vt vn vp vc f fo l p g o s usemtl mtllib newmtl ka kd ks ke ns ni \
        d tr tf illum bump disp refl map_ka map_kd map_ks map_ke map_ns map_d map_bump \
        solid facet endsolid";
    let word = line.split_ascii_whitespace().next().unwrap_or_default();
    word.starts_with('#') || KEYWORDS.split(' ').any(|keyword| keyword.eq_ignore_ascii_case(word))
}

impl<'a> Statement<'a> {
    pub fn place(&self) -> Place {
        Place::new(self.file, self.line)
    }

    pub fn invalid(&self, cause: impl Into<String>) -> Error {
        let hint = if self.ended { "" } else { "; the file seems to be cut off" };
        self.place().invalid(cause.into() + hint)
    }

    /// Refuses a `count` of `what` that is over `limit`.
    pub fn within(&self, count: u64, limit: u64, what: &'static str) -> Result<(), Error> {
        // The place is a copy of the path, which is too dear to make for every line.
        if count > limit { self.place().within(count, limit, what) } else { Ok(()) }
    }

    /// What follows the keyword, up to any comment. The `#` in `1.#QNAN` starts none.
    pub fn data(&self) -> &'a str {
        let bytes = self.rest.as_bytes();
        let comment = memchr::memchr_iter(b'#', bytes).find(|&at| !bytes[..at].ends_with(b"1."));
        &self.rest[..comment.unwrap_or(bytes.len())]
    }

    pub fn words(&self) -> std::str::SplitAsciiWhitespace<'a> {
        self.data().split_ascii_whitespace()
    }

    /// What follows the keyword, as a name. Only a `#` that stands alone starts a comment, since
    /// 3ds Max calls its materials `Material #25`.
    pub fn name(&self) -> &'a str {
        let bytes = self.rest.as_bytes();
        let blank = |at: usize| bytes.get(at).is_none_or(u8::is_ascii_whitespace);
        let alone = |&at: &usize| blank(at.wrapping_sub(1)) && blank(at + 1);
        let comment = memchr::memchr_iter(b'#', bytes).find(alone);
        self.rest[..comment.unwrap_or(bytes.len())].trim_ascii_end()
    }

    /// The first `N` words as numbers, and how many there are, which is at least `least`.
    pub fn numbers<const N: usize>(&self, least: usize) -> Result<([f64; N], usize), Error> {
        let (mut values, mut count) = ([0.0; N], 0);
        for (value, word) in values.iter_mut().zip(self.words()) {
            let unreadable = || self.invalid(format!("{} is not a number", quoted(word)));
            *value = number(word).ok_or_else(unreadable)?;
            count += 1;
        }
        if count < least {
            let (keyword, plural) = (self.keyword, if least == 1 { "" } else { "s" });
            let cause = format!("`{keyword}` needs {least} number{plural}, but has {count}");
            return Err(self.invalid(cause));
        }
        Ok((values, count))
    }
}

/// A number as some program prints it, in some locale. It may be infinite or NaN.
pub fn number(word: &str) -> Option<f64> {
    word.parse().ok().or_else(|| {
        let word = word.strip_suffix(',').unwrap_or(word).to_ascii_lowercase();
        // Microsoft's C library prints `1.#QNAN`, `-1.#IND` and `-nan(ind)`.
        let unsigned = word.trim_start_matches(['-', '+']);
        if ["1.#qnan", "1.#snan", "1.#in", "nan("].iter().any(|nan| unsigned.starts_with(nan)) {
            return Some(f64::NAN);
        }
        let word = word.split_once(".#").map_or(&*word, |(number, _comment)| number);
        // A decimal comma, Fortran's exponent, and the minus sign of Nordic locales.
        word.replace(',', ".").replace('d', "e").replace('\u{2212}', "-").parse().ok()
    })
}

/// UTF-16 in, UTF-8 out.
struct Utf16<R> {
    source: R,
    /// `None` once the source is over, because a finished decoder must not be used again.
    decoder: Option<Decoder>,
}

impl<R: BufRead> Read for Utf16<R> {
    /// `out` is always a whole [`BUFFER`], so a character always fits.
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while let Some(decoder) = &mut self.decoder {
            let bytes = self.source.fill_buf()?;
            let last = bytes.is_empty();
            let (_, read, written, _) = decoder.decode_to_utf8(bytes, out, last);
            self.source.consume(read);
            if last {
                self.decoder = None;
            }
            if written > 0 {
                return Ok(written);
            }
        }
        Ok(0)
    }
}
