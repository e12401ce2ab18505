//! JSON that is read an item at a time, so that a fault costs only the property that has it.
//!
//! A sound item goes straight from text to its type. Only one that fails is made a tree, mended
//! and tried again.

use std::collections::BTreeMap;
use std::fmt;

use serde::de::{DeserializeOwned, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::Value;
use serde_json::value::RawValue;
use serde_path_to_error::Segment;

use super::budget::Budget;
use super::flaws::{Flaws, Remedy};
use crate::scene::error::quoted;
use crate::scene::{Error, Place};

/// The longest item that is mended. Its tree may take 16 times as much memory.
const MENDED_BYTES: usize = 1 << 24;
/// Faults that are mended in one item, each at the cost of reading it again.
const MENDS: usize = 16;
/// What mending an item costs the budget, so that a list of nonsense ends in seconds.
const MENDING_COST: u64 = 1024;

/// Without these the same bytes would be misread, so a fault in one breaks its whole item.
const ESSENTIAL: [&str; 9] = [
    "bufferView",
    "byteOffset",
    "byteStride",
    "filter",
    "indices",
    "mode",
    "normalized",
    "sparse",
    "uri",
];
/// Lists whose order means nothing, so that one bad entry can be taken out.
const SETS: [&str; 2] = ["children", "nodes"];
/// What a camera must state, but can do without.
const STAND_INS: [(&str, f32); 3] = [("znear", 0.0), ("zfar", f32::MAX), ("xmag", 1.0)];

/// An object whose values are still text.
pub(super) type Object<'a> = BTreeMap<String, &'a RawValue>;

/// An item, or why it cannot be read, which matters only if it is used.
pub(super) type Item<T> = Result<T, String>;

pub(super) struct Reader<'a> {
    pub place: &'a Place,
    pub flaws: &'a Flaws,
    pub budget: &'a Budget,
}

impl Reader<'_> {
    /// `name` is for messages.
    pub fn item<T: DeserializeOwned>(
        &self,
        text: &RawValue,
        name: fmt::Arguments,
    ) -> Result<Item<T>, Error> {
        if let Ok(item) = serde_json::from_str(text.get()) {
            return Ok(Ok(item));
        }
        self.budget.spend(MENDING_COST, self.place)?;
        let tree = (text.get().len() <= MENDED_BYTES).then(|| serde_json::from_str(text.get()));
        let Some(Ok(mut tree)) = tree else { return Ok(Err(format!("{name} is not valid glTF"))) };
        make_integers(&mut tree);
        let mut causes = Vec::new();
        loop {
            let error = match serde_path_to_error::deserialize(&tree) {
                Ok(item) => {
                    causes.into_iter().for_each(|cause| self.flaws.note(cause, Remedy::UseDefault));
                    return Ok(Ok(item));
                }
                Err(error) => error,
            };
            let path: Vec<_> = error.path().iter().collect();
            let at = match path[..] {
                [] => String::new(),
                _ => format!(" at {}", quoted(&error.path().to_string())),
            };
            let fault = error.inner().to_string();
            causes.push(format!("{name} has a fault{at}: {}", printable(&fault)));
            if causes.len() > MENDS || mend(&mut tree, &path, &fault).is_none() {
                return Ok(Err(causes.swap_remove(0)));
            }
        }
    }

    /// An item, or else what an empty object gives.
    pub fn item_or_default<T: DeserializeOwned>(
        &self,
        text: &RawValue,
        name: fmt::Arguments,
    ) -> Result<T, Error> {
        self.item(text, name)?.or_else(|cause| {
            self.flaws.note(&cause, Remedy::UseDefault);
            serde_json::from_str("{}").map_err(|_| self.place.clone().invalid(cause))
        })
    }

    /// The list under `key`, each entry made by `read` from its text and its number.
    pub fn list<'t, T>(
        &self,
        object: &Object<'t>,
        key: &str,
        mut read: impl FnMut(&'t RawValue, usize) -> Result<T, Error>,
    ) -> Result<Vec<T>, Error> {
        let Some(text) = object.get(key).filter(|text| text.get() != "null") else {
            return Ok(Vec::new());
        };
        let (mut list, mut stopped) = (Vec::new(), None);
        let each = Each(|text| {
            let room = self.budget.spend(size_of::<T>() as u64, self.place);
            let item = room.and_then(|()| read(text, list.len()));
            item.map(|item| list.push(item)).map_err(|error| stopped = Some(error)).is_ok()
        });
        if serde_json::Deserializer::from_str(text.get()).deserialize_seq(each).is_err() {
            self.flaws.note(format!("`{key}` is not a list"), Remedy::SkipList);
        }
        list.shrink_to_fit();
        stopped.map_or(Ok(list), Err)
    }

    pub fn items<T: DeserializeOwned>(
        &self,
        object: &Object,
        key: &str,
        what: &str,
    ) -> Result<Vec<Item<T>>, Error> {
        self.list(object, key, |text, number| self.item(text, format_args!("{what} {number}")))
    }

    pub fn items_or_defaults<T: DeserializeOwned>(
        &self,
        object: &Object,
        key: &str,
        what: &str,
    ) -> Result<Vec<T>, Error> {
        let read = |text, number| self.item_or_default(text, format_args!("{what} {number}"));
        self.list(object, key, read)
    }

    /// The value under `key`, if there is one and it can be read.
    pub fn property<T: DeserializeOwned>(
        &self,
        object: &Object,
        key: &str,
    ) -> Result<Option<T>, Error> {
        let Some(text) = object.get(key) else { return Ok(None) };
        let item: Item<Option<T>> = self.item(text, format_args!("`{key}`"))?;
        Ok(item.map_err(|cause| self.flaws.note(cause, Remedy::UseDefault)).ok().flatten())
    }
}

/// Calls a function with each entry of a list, until it gives `false`.
struct Each<F>(F);

impl<'t, F: FnMut(&'t RawValue) -> bool> Visitor<'t> for Each<F> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a list")
    }

    fn visit_seq<A: SeqAccess<'t>>(mut self, mut entries: A) -> Result<(), A::Error> {
        while entries.next_element()?.is_some_and(&mut self.0) {}
        Ok(())
    }
}

pub(super) fn object(text: &RawValue) -> Option<Object<'_>> {
    serde_json::from_str(text.get()).ok()
}

/// Takes out the property or entry at fault, or puts in a stand-in. `None` if neither will do.
fn mend(tree: &mut Value, path: &[&Segment], fault: &str) -> Option<()> {
    let is_one_of = |segment: &Segment, keys: &[&str]| matches!(segment, Segment::Map { key } if keys.contains(&key.as_str()));
    let missing = fault.strip_prefix("missing field ").map(|name| name.trim_matches('`'));
    if let Some(&(key, value)) = STAND_INS.iter().find(|(key, _)| Some(*key) == missing) {
        follow(tree, path)?.as_object_mut()?.insert(key.into(), value.into());
        return Some(());
    }
    if let [set, Segment::Seq { index }] = path
        && is_one_of(set, &SETS)
    {
        follow(tree, &[set])?.as_array_mut()?.remove(*index);
        return Some(());
    }
    let last = path.iter().rposition(|segment| matches!(segment, Segment::Map { .. }))?;
    let Segment::Map { key } = path[last] else { return None };
    let removed = follow(tree, &path[..last])?.as_object_mut()?.remove(key)?;
    (removed.is_null() || !is_one_of(path[last], &ESSENTIAL)).then_some(())
}

fn follow<'a>(tree: &'a mut Value, path: &[&Segment]) -> Option<&'a mut Value> {
    path.iter().try_fold(tree, |tree, segment| match segment {
        Segment::Map { key } => tree.get_mut(key),
        Segment::Seq { index } => tree.get_mut(index),
        _ => None,
    })
}

/// The specification lets an integer be written as `8.0` or `8e0`.
fn make_integers(tree: &mut Value) {
    match tree {
        Value::Array(items) => items.iter_mut().for_each(make_integers),
        Value::Object(items) => items.values_mut().for_each(make_integers),
        Value::Number(number) if number.is_f64() => {
            let whole =
                |value: &f64| value.fract() == 0.0 && (0.0..u64::MAX as f64).contains(value);
            if let Some(value) = number.as_f64().filter(whole) {
                *number = (value as u64).into();
            }
        }
        _ => (),
    }
}

/// Reads a tree in which whole numbers are integers, however they are written.
pub(super) fn tree<'t, D: Deserializer<'t>>(deserializer: D) -> Result<Value, D::Error> {
    let mut tree = Value::deserialize(deserializer)?;
    make_integers(&mut tree);
    Ok(tree)
}

/// The text with `null` for each `NaN` and `Infinity`, which Python's writer allows and JSON does
/// not. `None` if it has none.
pub(super) fn without_non_finite(text: &str) -> Option<String> {
    let (mut mended, mut copied) = (String::new(), 0);
    let (mut in_string, mut escaped) = (false, false);
    for (at, byte) in text.bytes().enumerate() {
        if in_string {
            (in_string, escaped) = (escaped || byte != b'"', !escaped && byte == b'\\');
        } else if byte == b'"' {
            in_string = true;
        } else if at >= copied {
            let starts = |word: &&str| text.as_bytes()[at..].starts_with(word.as_bytes());
            if let Some(word) = ["NaN", "Infinity", "-Infinity"].into_iter().find(starts) {
                mended.extend([&text[copied..at], "null"]);
                copied = at + word.len();
            }
        }
    }
    (copied > 0).then(|| mended + &text[copied..])
}

/// A parser's message, which may quote the file, made short and safe to print.
pub(super) fn printable(message: &str) -> String {
    const LONGEST: usize = 200;
    message.chars().filter(|letter| !letter.is_control()).take(LONGEST).collect()
}
