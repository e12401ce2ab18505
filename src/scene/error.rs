//! What can be wrong with a file, and where.

use std::fmt;
use std::path::{Path, PathBuf};

/// A file, and a line in it where there is one to point at. It prints as `file:line`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The file.
    pub file: PathBuf,
    /// The line, from 1.
    pub line: Option<usize>,
}

impl Place {
    /// A line of a file, counted from 1.
    pub fn new(file: impl Into<PathBuf>, line: usize) -> Self {
        Self { file: file.into(), line: Some(line) }
    }

    pub(crate) fn whole(file: &Path) -> Self {
        Self { file: file.into(), line: None }
    }

    pub(crate) fn invalid(self, cause: impl Into<String>) -> Error {
        Error::Invalid { place: self, cause: cause.into() }
    }

    pub(crate) fn unsupported(self, cause: impl Into<String>) -> Error {
        Error::Unsupported { place: self, cause: cause.into() }
    }

    /// Refuses a `count` of `what` that is over `limit`.
    pub(crate) fn within(&self, count: u64, limit: u64, what: &'static str) -> Result<(), Error> {
        if count > limit { Err(Error::Limit { place: self.clone(), what, limit }) } else { Ok(()) }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.file.display())?;
        self.line.map_or(Ok(()), |line| write!(f, ":{line}"))
    }
}

/// Why a scene or an image did not load. The message is complete: it has no separate source.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file is missing, or the system would not read it.
    #[error("{place}: {}", unreadable(cause))]
    Read {
        /// The file.
        place: Place,
        /// What the system said.
        cause: std::io::Error,
    },
    /// A file breaks the rules of its format.
    #[error("{place}: {cause}")]
    Invalid {
        /// Where.
        place: Place,
        /// What is wrong.
        cause: String,
    },
    /// A file needs a format, version or extension that this crate does not read.
    #[error("{place}: {cause}")]
    Unsupported {
        /// Where.
        place: Place,
        /// What it needs, and what to do instead.
        cause: String,
    },
    /// A file is past one of the [`limits`](super::limits).
    #[error("{place}: past the limit of {limit} {what}")]
    Limit {
        /// Where.
        place: Place,
        /// What there is too much of.
        what: &'static str,
        /// The most that is allowed.
        limit: u64,
    },
}

impl Error {
    /// The file at fault, and the line if there is one.
    pub fn place(&self) -> &Place {
        match self {
            Error::Read { place, .. }
            | Error::Invalid { place, .. }
            | Error::Unsupported { place, .. }
            | Error::Limit { place, .. } => place,
        }
    }

    /// Its place, and the rest of its message.
    pub(crate) fn into_parts(self) -> (Place, String) {
        let place = self.place().clone();
        let cause = self.to_string().split_off(format!("{place}: ").len());
        (place, cause)
    }

    pub(crate) fn read(file: &Path, cause: std::io::Error) -> Self {
        Error::Read { place: Place::whole(file), cause }
    }
}

fn unreadable(cause: &std::io::Error) -> String {
    match cause.kind() {
        std::io::ErrorKind::NotFound => "there is no such file; check the path".into(),
        _ => format!("cannot read the file: {cause}"),
    }
}

/// A fault that did not stop a scene from loading, such as a missing texture.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Warning {
    /// Where.
    pub place: Place,
    /// What is wrong, and what was done about it.
    pub message: String,
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.place, self.message)
    }
}

/// Text from a file, made short and safe to print on a terminal.
pub(crate) fn quoted(text: &str) -> String {
    const LONGEST: usize = 120;
    let shown = text.chars().take(LONGEST).map(|c| if c.is_control() { '\u{fffd}' } else { c });
    let more = if text.chars().nth(LONGEST).is_some() { "..." } else { "" };
    format!("`{}{more}`", shown.collect::<String>())
}

/// The one of `known` that `word` is most likely a misspelling of, if any is close.
pub(crate) fn nearest<'a>(word: &str, known: &[&'a str]) -> Option<&'a str> {
    /// Two words are close if fewer than half their letters must change.
    const CLOSE: f64 = 0.5;
    let plain = |name: &str| name.chars().take(100).collect::<String>().to_lowercase();
    let word = plain(word);
    let similarity = |name: &str| strsim::normalized_damerau_levenshtein(&word, &plain(name));
    let scored = known.iter().rev().map(|&name| (similarity(name), name));
    scored.filter(|it| it.0 > CLOSE).max_by(|a, b| a.0.total_cmp(&b.0)).map(|it| it.1)
}

/// The end of a message about an unknown `word`: the nearest of `known`, or else a list of them.
pub(crate) fn suggestion<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    const LISTED: usize = 16;
    let known: Vec<&str> = known.into_iter().collect();
    if let Some(name) = nearest(word, &known) {
        return format!("did you mean {}?", quoted(name));
    }
    let names: Vec<String> = known.iter().take(LISTED).map(|name| quoted(name)).collect();
    format!(
        "the choices are {}{}",
        names.join(", "),
        if known.len() > LISTED { ", ..." } else { "" }
    )
}
