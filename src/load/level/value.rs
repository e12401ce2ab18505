//! TOML values that know their line and their key, so that every complaint can name both.

use std::path::Path;

use glam::{DVec3, Vec3};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::scene::error::{nearest, quoted, suggestion};
use crate::scene::{Error, LEVEL_KEYS, MISPLACED_KEY_HINT, Place, limits};

/// A level file's text, for turning offsets into lines.
pub(super) struct LevelText<'a> {
    path: &'a Path,
    line_ends: Vec<usize>,
}

impl<'a> LevelText<'a> {
    pub fn new(path: &'a Path, text: &str) -> Self {
        Self { path, line_ends: memchr::memchr_iter(b'\n', text.as_bytes()).collect() }
    }

    pub fn place(&self, offset: usize) -> Place {
        let last = self.line_ends.len().max(1);
        Place::new(self.path, (self.line_ends.partition_point(|&end| end < offset) + 1).min(last))
    }
}

#[derive(Clone, Copy)]
pub(super) struct Entry<'a> {
    source: &'a LevelText<'a>,
    pub key: &'a str,
    offset: usize,
    value: &'a DeValue<'a>,
}

pub(super) struct Table<'a> {
    /// The table as a value, for complaints about the whole of it.
    pub whole: Entry<'a>,
    /// In the order written.
    pub entries: Vec<Entry<'a>>,
}

impl<'a> Table<'a> {
    pub fn get(&self, key: &str) -> Option<Entry<'a>> {
        self.entries.iter().copied().find(|entry| entry.key == key)
    }

    /// The value of `key`, if it is there, as `read` makes it.
    pub fn read<T>(
        &self,
        key: &str,
        read: impl FnOnce(Entry<'a>) -> Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        self.get(key).map(read).transpose()
    }

    pub fn require(&self, key: &str) -> Result<Entry<'a>, Error> {
        let missing = || format!("{} needs `{key}`", quoted(self.whole.key));
        self.get(key).ok_or_else(|| self.whole.place().invalid(missing()))
    }

    /// Refuses any key that is not among `keys`.
    pub fn only(self, keys: &[&str]) -> Result<Self, Error> {
        let Some(entry) = self.entries.iter().find(|entry| !keys.contains(&entry.key)) else {
            return Ok(self);
        };
        let within = match self.whole.key {
            "" => String::new(),
            table => format!(" in {}", quoted(table)),
        };
        let hint = if !within.is_empty() && LEVEL_KEYS.contains(&entry.key) {
            MISPLACED_KEY_HINT.into()
        } else if keys.contains(&"settings") && nearest(entry.key, keys).is_none() {
            let own = suggestion(entry.key, keys.iter().copied());
            format!("a style's parameter goes in `settings`, and else {own}")
        } else {
            suggestion(entry.key, keys.iter().copied())
        };
        Err(entry.place().invalid(format!("unknown key {}{within}; {hint}", quoted(entry.key))))
    }
}

impl<'a> Entry<'a> {
    pub fn root(source: &'a LevelText<'a>, value: &'a DeValue<'a>) -> Self {
        Self { source, key: "", offset: 0, value }
    }

    pub fn place(&self) -> Place {
        self.source.place(self.offset)
    }

    pub fn must_be(&self, what: &str) -> Error {
        self.place().invalid(format!("{} must be {what}", quoted(self.key)))
    }

    pub fn table(self) -> Result<Table<'a>, Error> {
        let DeValue::Table(table): &'a DeValue<'a> = self.value else {
            return Err(
                self.must_be(&format!("a table, under one pair of brackets: [{}]", self.key))
            );
        };
        let table: &DeTable = table;
        let mut entries: Vec<Entry> = (table.iter())
            .map(|(key, value)| Entry {
                source: self.source,
                key: key.get_ref(),
                offset: key.span().start,
                value: value.get_ref(),
            })
            .collect();
        entries.sort_by_key(|entry| entry.offset);
        Ok(Table { whole: self, entries })
    }

    /// The tables of `[[key]]`, or the one of `[key]`.
    pub fn tables(self) -> Result<Vec<Table<'a>>, Error> {
        let what = format!("tables, each under [[{}]]", self.key);
        let items = self.items().unwrap_or_else(|| vec![self]);
        items.into_iter().map(|item| item.table().map_err(|_| item.must_be(&what))).collect()
    }

    pub fn items(self) -> Option<Vec<Self>> {
        let DeValue::Array(items) = self.value else { return None };
        let item = |item: &'a Spanned<DeValue>| Self {
            offset: item.span().start,
            value: item.get_ref(),
            ..self
        };
        Some(items.iter().map(item).collect())
    }

    pub fn string(self) -> Result<&'a str, Error> {
        self.value.as_str().ok_or_else(|| self.must_be("text in quotes"))
    }

    pub fn boolean(self) -> Result<bool, Error> {
        self.value.as_bool().ok_or_else(|| self.must_be("true or false, with no quotes"))
    }

    fn as_number(self) -> Option<f64> {
        let number = match self.value {
            DeValue::Integer(value) => {
                i64::from_str_radix(value.as_str(), value.radix()).ok()? as f64
            }
            DeValue::Float(value) => value.as_str().parse().ok()?,
            _ => return None,
        };
        (number.abs() <= limits::COORDINATE).then_some(number)
    }

    /// A number that is `valid`, which `what` puts in words.
    pub fn number(self, what: &str, valid: impl Fn(f32) -> bool) -> Result<f32, Error> {
        let number = self.as_number().map(|number| number as f32);
        number.filter(|&number| valid(number)).ok_or_else(|| self.must_be(what))
    }

    pub fn positive(self) -> Result<f32, Error> {
        self.number("a number above 0", |number| number > 0.0)
    }

    pub fn not_negative(self) -> Result<f32, Error> {
        self.number("a number, 0 or more", |number| number >= 0.0)
    }

    fn as_vector(self) -> Option<DVec3> {
        let [x, y, z] = self.items()?[..] else { return None };
        Some(DVec3::new(x.as_number()?, y.as_number()?, z.as_number()?))
    }

    pub fn vector(self) -> Result<DVec3, Error> {
        self.as_vector().ok_or_else(|| self.must_be("three finite numbers, such as [0, 1.5, -2]"))
    }

    pub fn direction(self) -> Result<Vec3, Error> {
        let unit = self.vector()?.try_normalize();
        Ok(unit.ok_or_else(|| self.must_be("a direction, which [0, 0, 0] is not"))?.as_vec3())
    }

    /// One factor for all the axes, or one each.
    pub fn scale(self) -> Result<DVec3, Error> {
        let scale = self.as_number().map(DVec3::splat).or_else(|| self.as_vector());
        let scale = scale.filter(|scale| scale.abs().min_element() > 1.0 / limits::COORDINATE);
        scale.ok_or_else(|| self.must_be("a number or three, and none of them 0"))
    }

    pub fn color(self) -> Result<Vec3, Error> {
        let hex = |text: &str| crate::scene::parse_color(text).map(Vec3::as_dvec3);
        let color = self.value.as_str().map_or_else(|| self.as_vector(), hex);
        let color = color.filter(|color| color.min_element() >= 0.0 && color.max_element() <= 1.0);
        let what = "a colour: \"ffcc88\", or three numbers from 0 to 1";
        Ok(color.ok_or_else(|| self.must_be(what))?.as_vec3())
    }

    /// The value as it would follow `--set KEY=`.
    pub fn setting(self) -> Result<String, Error> {
        let scalar = |item: Self| match item.value {
            DeValue::String(text) => Some(text.to_string()),
            DeValue::Boolean(flag) => Some(flag.to_string()),
            _ => item.as_number().map(|number| number.to_string()),
        };
        let items = self.items().unwrap_or_else(|| vec![self]);
        let words: Option<Vec<String>> = items.into_iter().map(scalar).collect();
        let what = "a finite number, true or false, text, or a list of those";
        Ok(words.ok_or_else(|| self.must_be(what))?.join(","))
    }
}
