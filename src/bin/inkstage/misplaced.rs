//! A command that is misspelt, late or missing, or has several scenes. The first word may also be a scene, so the parser's
//! own messages for these would mislead.

use std::ffi::OsString;
use std::path::Path;

use clap::error::{ContextKind, ErrorKind};

use crate::Result;

/// `fault` is what the parser made of the same `words`.
pub fn check(
    program: &clap::Command,
    words: &[OsString],
    fault: Option<&clap::Error>,
) -> Result<()> {
    let names = || program.get_subcommands().map(clap::Command::get_name).chain(["help"]);
    let command = |word: &OsString| names().find(|name| word == name);
    let Some(first) = words.first().filter(|first| command(first).is_none()) else {
        return several_scenes(fault);
    };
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
        _ => several_scenes(fault),
    }
}

/// Refuses a second file where there is room for one, as a shell's `*.obj` gives.
fn several_scenes(fault: Option<&clap::Error>) -> Result<()> {
    let unexpected = |it: &&clap::Error| {
        matches!(
            it.kind(),
            ErrorKind::UnknownArgument | ErrorKind::InvalidSubcommand | ErrorKind::ArgumentConflict
        )
    };
    let word = fault.filter(unexpected).and_then(|fault| {
        fault.get(ContextKind::InvalidArg).or(fault.get(ContextKind::InvalidSubcommand))
    });
    let Some(word) = word.map(ToString::to_string).filter(|word| !word.starts_with('-')) else {
        return Ok(());
    };
    match Path::new(&word) {
        path if image::ImageFormat::from_path(path).is_ok() => {
            Err(format!("`{word}` is one file too many; to write a picture, use `inkstage render SCENE -o {word}`").into())
        }
        path if path.exists() => Err(format!(
            "`{word}` is one file too many: a command takes one scene. Run it once for each, \
             or to draw them together, list each under [[model]] in a level file"
        )
        .into()),
        _ => Ok(()),
    }
}
