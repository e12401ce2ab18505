//! Display lists: section 5.4.

use super::Legacy;

#[derive(Default)]
pub(super) struct Lists {}

impl Legacy {
    /// Whether a display list is open.
    pub(super) fn is_compiling(&self) -> bool {
        false
    }

    /// Runs `work`, or records it in the open list, or both.
    pub(super) fn record(&mut self, work: impl Fn(&mut Self) + 'static) {
        work(self);
    }
}
