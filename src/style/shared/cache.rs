//! Images and screens that several materials need, each made once by whichever asks first.

use std::any::Any;
use std::collections::HashMap;
use std::hash::{Hash, Hasher};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

type Entry = Arc<OnceLock<Box<dyn Any + Send + Sync>>>;

#[derive(Default)]
pub(crate) struct ImageCache(Mutex<HashMap<Key, Entry>>);

/// Every byte that a key's `Hash` writes, so that keys of any type can be compared in full.
#[derive(Default, PartialEq, Eq, Hash)]
struct Key(Vec<u8>);

impl Hasher for Key {
    fn write(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }

    fn finish(&self) -> u64 {
        self.0.len() as u64
    }
}

impl ImageCache {
    /// The types of the key and of the value count as part of the key.
    /// `make` must not use the thread pool, whose workers may be waiting here for it.
    pub fn get<K: Hash, T: Clone + Send + Sync + 'static>(
        &self,
        key: K,
        make: impl Fn() -> T,
    ) -> T {
        let mut bytes = Key::default();
        (std::any::type_name::<(K, T)>(), key).hash(&mut bytes);
        let mut entries = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let entry = Arc::clone(entries.entry(bytes).or_default());
        drop(entries);
        entry.get_or_init(|| Box::new(make())).downcast_ref().cloned().unwrap_or_else(make)
    }
}
