//! TOML as people type it.

use toml::de::DeTable;

use super::value::LevelText;
use crate::scene::Error;
use crate::scene::error::quoted;

pub(super) fn parse<'a>(text: &'a str, source: &LevelText) -> Result<DeTable<'a>, Error> {
    DeTable::parse(text).map(toml::Spanned::into_inner).map_err(|error| {
        let place = source.place(error.span().map_or(0, |span| span.start));
        let line = text.lines().nth(place.line.unwrap_or(1) - 1).unwrap_or_default().trim();
        let culprit = error.span().and_then(|span| text.get(span));
        let hint = if line.contains(['“', '”', '‘', '’']) {
            "; use straight quotes"
        } else if text.contains("ink.") && culprit == Some("ink") {
            // Bare, such a key makes a table of the very name that the ink's colour has.
            "; beside `ink = COLOUR`, write that style's own keys in quotes: \"ink.spacing\" = 4"
        } else {
            ""
        };
        let cause = error.message().lines().collect::<Vec<_>>().join(", ");
        place.invalid(format!("{} is not valid TOML: {cause}{hint}", quoted(line)))
    })
}

/// Makes `"textures\new.png"` mean the Windows path that it looks like.
///
/// TOML would read a newline there, and refuse `"art\wall.png"`. No string in a level has any use
/// for a control character, so in a one-line string a backslash stands for itself, except in the
/// escapes that programs write: `\\`, `\"` and `\u` with four hex digits.
pub(super) fn keep_backslashes(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    // What will end the string or the comment that we are in.
    let mut until = None;
    let mut rest = text.chars();
    while let Some(c) = rest.next() {
        out.push(c);
        match (until, c) {
            (_, '\n') => until = None,
            (None, '"' | '\'') => until = Some(c),
            (None, '#') => until = Some('\n'),
            (Some('"'), '\\') => match rest.as_str().as_bytes() {
                [b'\\' | b'"', ..] => out.extend(rest.next()),
                [b'u', a, b, c, d, ..] if [a, b, c, d].into_iter().all(u8::is_ascii_hexdigit) => {}
                _ => out.push('\\'),
            },
            (Some(end), _) if end == c => until = None,
            _ => {}
        }
    }
    out
}
