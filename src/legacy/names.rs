//! Objects that are made when their name is first bound.

use rustc_hash::FxHashMap;

pub(super) struct Names<T> {
    pub(super) objects: FxHashMap<u32, T>,
    /// The last name that was given out.
    last: u32,
}

impl<T> Default for Names<T> {
    fn default() -> Self {
        Self { objects: FxHashMap::default(), last: 0 }
    }
}

impl<T> Names<T> {
    /// A name that no object has.
    pub(super) fn fresh(&mut self) -> u32 {
        loop {
            self.last = self.last.checked_add(1).unwrap_or(1);
            if !self.objects.contains_key(&self.last) {
                return self.last;
            }
        }
    }
}
