//! Faults that a reader steps over. A file may have millions, so each kind is one warning.

use super::file::Files;
use crate::scene::{Error, Place};

/// The first fault of a kind, and how many there were.
#[derive(Default)]
pub(super) struct Tally {
    first: Option<(Place, String)>,
    count: u64,
}

impl Tally {
    /// Counts a fault. Only the first is put into words.
    pub fn note(&mut self, fault: impl FnOnce() -> Error) {
        self.first.get_or_insert_with(|| fault().into_parts());
        self.count += 1;
    }

    pub fn count(&self) -> u64 {
        self.count
    }

    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// The first fault, as a reason to refuse the file.
    pub fn error(&self) -> Option<Error> {
        self.first.clone().map(|(place, cause)| place.invalid(cause))
    }

    /// Warns of the first fault, and says what is done about each `thing` that has one.
    pub fn warn(self, files: &mut Files, doing: &str, thing: &str) {
        if let Some((place, cause)) = self.first {
            files.warn(place, format!("{cause}; {doing} {}", counted(self.count, thing)));
        }
    }
}

/// `1 face` or `2 faces`.
pub(super) fn counted(count: u64, thing: &str) -> String {
    format!("{count} {thing}{}", if count == 1 { "" } else { "s" })
}

/// What became of a model's faces.
#[derive(Default)]
pub(super) struct FaceCount {
    pub kept: u64,
    /// Those that break their format's rules: a bad index, or a word for a number.
    pub malformed: Tally,
    /// Those that are well written, but have a corner that is NaN or too far away.
    pub out_of_range: Tally,
}

impl FaceCount {
    /// Warns of the faces that are left out. A file with no more sound faces than malformed ones
    /// is refused: what is left of it would be no picture of the model.
    pub fn report(self, files: &mut Files) -> Result<(), Error> {
        let refusal = match self.kept {
            kept if kept <= self.malformed.count => self.malformed.error(),
            _ => None,
        };
        if let Some(error) = refusal.or(self.out_of_range.error().filter(|_| self.kept == 0)) {
            return Err(error);
        }
        self.malformed.warn(files, "leaving out", "face");
        self.out_of_range.warn(files, "leaving out", "face");
        Ok(())
    }
}
