//! Khronos's own list of the calls and enums in each version and extension: gl.xml.

use std::collections::{HashMap, HashSet};
use std::sync::LazyLock;

/// The registry has one element to a line.
static XML: LazyLock<&str> = LazyLock::new(|| str::from_utf8(khronos_api::GL_XML).unwrap());

static VALUES: LazyLock<HashMap<&str, u32>> = LazyLock::new(|| {
    let enums = XML.lines().filter(|line| line.trim_start().starts_with("<enum value="));
    let entry = |line| {
        let text = attribute(line, "value")?;
        let value =
            text.strip_prefix("0x").map_or(text.parse(), |hex| u32::from_str_radix(hex, 16));
        Some((attribute(line, "name")?, value.ok()?))
    };
    enums.filter_map(entry).collect()
});

fn attribute<'a>(line: &'a str, name: &str) -> Option<&'a str> {
    line.split_once(&format!(" {name}=\""))?.1.split('"').next()
}

/// The value of an enum such as `GL_ADD`.
pub fn value(name: &str) -> u32 {
    *VALUES.get(name).unwrap_or_else(|| panic!("gl.xml has no {name}"))
}

/// What some versions and extensions define between them.
#[derive(Default)]
pub struct Defined {
    pub calls: HashSet<&'static str>,
    pub enums: HashSet<u32>,
}

impl Defined {
    /// `parts` are names such as `GL_VERSION_1_2` and `GL_ARB_multitexture`.
    pub fn by(parts: &[String]) -> Self {
        let (mut defined, mut inside, mut found) = (Self::default(), false, 0);
        for line in XML[XML.find("<feature ").unwrap()..].lines().map(str::trim_start) {
            let name = || attribute(line, "name").unwrap();
            if line.starts_with("<feature ") || line.starts_with("<extension ") {
                let name = name();
                inside = parts.iter().any(|part| part == name);
                found += usize::from(inside);
            } else if inside && line.starts_with("<command ") {
                defined.calls.insert(name());
            } else if inside && line.starts_with("<enum ") {
                defined.enums.insert(value(name()));
            }
        }
        assert_eq!(found, parts.len(), "gl.xml lacks one of {parts:?}");
        defined
    }
}

/// Each value that an enum has, with its shortest name. The last few hundred are left out: they
/// name no state of a context, and softpipe crashes when it is asked for a device's UUID.
pub fn names() -> impl Iterator<Item = (&'static str, u32)> {
    static NAMES: LazyLock<Vec<(u32, usize, &str)>> = LazyLock::new(|| {
        let all = VALUES.iter().map(|(name, value)| (*value, name.len(), *name));
        let mut names = Vec::from_iter(all.filter(|(value, ..)| *value < 0x9500));
        names.sort();
        names.dedup_by_key(|(value, ..)| *value);
        names
    });
    NAMES.iter().map(|&(value, _, name)| (name, value))
}
