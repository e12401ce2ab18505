//! A command that is misspelt, late or missing. The first word may also be a scene, so the parser's
//! own messages for these would mislead.

use std::ffi::OsString;
use std::path::Path;

use crate::Result;

/// `fault` is what the parser made of the same `words`.
pub fn check(
    program: &clap::Command,
    words: &[OsString],
    fault: Option<&clap::Error>,
) -> Result<()> {
    let names = || program.get_subcommands().map(clap::Command::get_name).chain(["help"]);
    let command = |word: &OsString| names().find(|name| word == name);
    let Some(first) = words.first().filter(|first| command(first).is_none()) else { return Ok(()) };
    let (path, text) = (Path::new(first), first.to_string_lossy());
    if !text.starts_with('-') && path.extension().is_none() && !path.exists() {
        let hint = match names().find(|name| strsim::damerau_levenshtein(name, &text) <= 2) {
            Some(name) => format!("did you mean `{name}`?"),
            None => "`inkstage help` lists the commands".into(),
        };
        return Err(format!("`{text}` is no file and no command; {hint}").into());
    }
    let refused = fault.is_some_and(clap::Error::use_stderr);
    match words.iter().find_map(command) {
        Some(name) if refused => {
            Err(format!("the command comes first: inkstage {name} ...").into())
        }
        None if refused && words.iter().any(|word| word == "-o" || word == "--output") => {
            Err("to write a picture, use `inkstage render SCENE -o FILE`".into())
        }
        _ => Ok(()),
    }
}
