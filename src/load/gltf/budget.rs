//! How much one file may unpack.

use std::sync::atomic::{AtomicU64, Ordering};

use crate::scene::{Error, Place};

/// Enough for a model at the limit of triangles, with normals and two sets of coordinates.
const UNPACKED_BYTES: u64 = 1 << 30;

/// Many buffer views can name the same few bytes, so all of a file's draw on one budget.
#[derive(Default)]
pub(super) struct Budget {
    spent: AtomicU64,
}

impl Budget {
    pub fn spend(&self, bytes: u64, place: &Place) -> Result<(), Error> {
        let before = self.spent.fetch_add(bytes.min(UNPACKED_BYTES + 1), Ordering::Relaxed);
        place.within(before.saturating_add(bytes), UNPACKED_BYTES, "bytes of unpacked geometry")
    }
}
