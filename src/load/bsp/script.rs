//! Finding shaders' definitions in a game's scripts.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;

use super::faces::shader_name;
use super::game::Game;
use super::tokens::{Token, Tokens};
use crate::load::file::{Files, decode};
use crate::scene::error::quoted;
use crate::scene::{Error, Place, limits};

/// The text of each shader that is wanted and defined, from its first brace to its last.
pub(super) struct Definitions(pub BTreeMap<String, String>);

struct Definition {
    name: String,
    line: usize,
    /// `None` if its braces do not close.
    body: Option<String>,
}

impl Definitions {
    /// Of several definitions, that in the file which overrides the others counts; within one
    /// archive that in the script last by name; and within one script the first.
    pub fn read(
        wanted: &BTreeSet<&str>,
        game: &mut Game,
        files: &mut Files,
    ) -> Result<Self, Error> {
        let mut scripts = Vec::from_iter(game.list("scripts", ".shader", files).into_values());
        scripts.sort_by_key(|script| script.rank());
        let contents = game.read_all(&Vec::from_iter(scripts.iter().rev()), files)?;
        let mut texts = Vec::new();
        for (script, bytes) in scripts.iter().rev().zip(contents) {
            let place = game.place(script);
            match bytes {
                Ok(bytes) => {
                    place.within(bytes.len() as u64, limits::TEXT_BYTES, "bytes in a script")?;
                    texts.push((place, bytes));
                }
                Err(error @ Error::Limit { .. }) => return Err(error),
                Err(error) => {
                    files.warn(
                        place,
                        format!("{}; drawing without its shaders", error.into_parts().1),
                    );
                }
            }
        }
        let found: Vec<_> = texts.par_iter().map(|(_, text)| scan(&decode(text), wanted)).collect();
        let mut bodies = BTreeMap::new();
        for ((place, _), definitions) in texts.iter().zip(found) {
            for Definition { name, line, body } in definitions {
                match body {
                    _ if bodies.contains_key(&name) => {}
                    Some(body) => drop(bodies.insert(name, body)),
                    None => files.warn(
                        Place::new(&place.file, line),
                        format!("the shader {} lacks a `}}`; drawing without it", quoted(&name)),
                    ),
                }
            }
        }
        Ok(Self(bodies))
    }
}

fn scan(text: &str, wanted: &BTreeSet<&str>) -> Vec<Definition> {
    let (mut tokens, mut found, mut last_word) = (Tokens::new(text), Vec::new(), None);
    loop {
        let start = tokens.rest();
        match tokens.next() {
            None => return found,
            Some(Token::Word(word)) => last_word = Some((word, tokens.line)),
            Some(Token::Close) => last_word = None,
            Some(Token::Open) => {
                let left = skip_body(&mut tokens);
                let named = last_word.take().map(|(word, line)| (shader_name(word), line));
                if let Some((name, line)) = named.filter(|(name, _)| wanted.contains(&**name)) {
                    let body = left.map(|left| start[..start.len() - left].into());
                    found.push(Definition { name, line, body });
                }
            }
        }
    }
}

/// Goes past a shader's closing brace, and returns the length of the text after it.
///
/// Stages do not nest. One that seems to is a later shader, and this one was left open. The tokens
/// are then put back to that shader's name, so that the fault costs no other shader.
fn skip_body(tokens: &mut Tokens) -> Option<usize> {
    let (mut in_stage, mut before_name) = (false, None);
    loop {
        let last_line = tokens.line;
        let (left, before) = (tokens.rest().len(), tokens.clone());
        match (tokens.next()?, in_stage) {
            // A name starts its line, and is a path. No keyword is.
            (Token::Word(word), _) if before.line > last_line && word.contains(['/', '\\']) => {
                before_name = Some(before)
            }
            (Token::Word(_), _) => {}
            (Token::Close, false) => return Some(left - 1),
            (Token::Close, true) => in_stage = false,
            (Token::Open, false) => in_stage = true,
            (Token::Open, true) => {
                *tokens = before_name.unwrap_or(before);
                return None;
            }
        }
    }
}
