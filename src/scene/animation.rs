//! The animations that a file holds.

/// One of a file's animations. A scene is drawn at rest, whatever it has.
#[derive(Clone, Debug, PartialEq)]
pub struct Animation {
    pub(crate) name: String,
    pub(crate) seconds: f32,
}

impl Animation {
    /// Its name, which may be empty.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The time of its last key.
    pub fn seconds(&self) -> f32 {
        self.seconds
    }
}
