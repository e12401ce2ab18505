//! Finding the library that `run` needs, and giving it the names of the system's GL libraries.

use std::env;
use std::ffi::OsString;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::{fs, io};

use crate::Result;

const FILE: &str = "libinkstage_libgl.so";
const NAMES: [&str; 8] = [
    "libGL.so",
    "libGL.so.1",
    "libOpenGL.so",
    "libOpenGL.so.0",
    "libGLX.so",
    "libGLX.so.0",
    "libEGL.so",
    "libEGL.so.1",
];

/// `LD_LIBRARY_PATH`, with a folder in front where the library goes by all those names.
pub fn search_path() -> Result<OsString> {
    let mut path = OsString::from(links_to(&library()?)?);
    if let Some(rest) = env::var_os("LD_LIBRARY_PATH").filter(|rest| !rest.is_empty()) {
        path.push(":");
        path.push(rest);
    }
    Ok(path)
}

fn library() -> Result<PathBuf> {
    let file = |path: &Path| path.canonicalize().ok().filter(|path| path.is_file());
    if let Some(given) = env::var_os("INKSTAGE_LIBGL").filter(|given| !given.is_empty()) {
        return file(given.as_ref()).ok_or_else(|| {
            let given = given.display();
            format!("INKSTAGE_LIBGL is `{given}`, which is no file; set it to the path of {FILE}, or unset it").into()
        });
    }
    let program = env::current_exe()?;
    let folder = program.parent().unwrap_or(&program);
    [folder.join(FILE), folder.join("../lib").join(FILE)].iter().find_map(|path| file(path)).ok_or_else(|| {
        format!(
            "`run` needs the library {FILE}, which is not in {}. In inkstage's source, \
             `cargo build --release --workspace` builds it in target/release. `cargo install` leaves it out, \
             so for an installed inkstage, copy it to that folder or set INKSTAGE_LIBGL to its path",
            folder.display()
        )
        .into()
    })
}

/// A folder of links to the library. It is kept, because the program's children may outlive it.
fn links_to(library: &Path) -> Result<PathBuf> {
    let absolute = |name| env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
    let cache = absolute("XDG_CACHE_HOME").or_else(|| Some(absolute("HOME")?.join(".cache")));
    let mut hasher = DefaultHasher::new();
    library.hash(&mut hasher);
    let name = format!("libgl-{:016x}", hasher.finish());
    let folders = [
        cache.map(|cache| cache.join("inkstage").join(&name)),
        Some(library.with_file_name(&name)),
    ];
    // The loader has no way to quote these characters.
    let is_plain = |folder: &PathBuf| !folder.to_string_lossy().contains([':', ';', '$']);
    let found = folders.into_iter().flatten().filter(is_plain).find(|it| link(library, it).is_ok());
    found.ok_or_else(|| {
        "cannot make a folder of links to the library; set XDG_CACHE_HOME to a folder that can be written".into()
    })
}

fn link(library: &Path, folder: &Path) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    NAMES.iter().map(|name| folder.join(name)).try_for_each(|link| {
        std::os::unix::fs::symlink(library, &link)
            .or_else(|error| if fs::read_link(&link)? == library { Ok(()) } else { Err(error) })
    })
}
