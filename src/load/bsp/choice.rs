//! From the path that was given to a game's files, and to one map among them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::archive::Archive;
use super::game::{Game, Location, archives_in, normalized};
use crate::load::file::Files;
use crate::scene::error::{nearest, quoted};
use crate::scene::{Error, Place};

/// What holds a map.
#[derive(Clone, Copy)]
pub(in crate::load) enum Container {
    Bsp,
    Archive,
    Folder,
}

pub(super) struct Map {
    /// In lower case, with no folder or extension.
    pub name: String,
    pub file: Location,
}

pub(super) fn open<'a>(
    path: &Path,
    container: Container,
    wanted: Option<&str>,
    files: &mut Files<'a>,
) -> Result<(Game<'a>, Map), Error> {
    let (game, maps) = game_and_maps(path, container, wanted.is_some(), files)?;
    Ok((game, choose(maps, wanted, Place::whole(path))?))
}

/// The names of the maps that there are to choose from.
pub(in crate::load) fn names(
    path: &Path,
    container: Container,
    files: &mut Files,
) -> Result<Vec<String>, Error> {
    Ok(game_and_maps(path, container, false, files)?.1.into_keys().collect())
}

/// An archive offers only its own maps, unless one `is_named`.
fn game_and_maps<'a>(
    path: &Path,
    container: Container,
    is_named: bool,
    files: &mut Files<'a>,
) -> Result<(Game<'a>, BTreeMap<String, Location>), Error> {
    let parent = path.parent().unwrap_or(Path::new(""));
    Ok(match container {
        Container::Bsp => {
            let name = normalized(&path.file_stem().unwrap_or_default().to_string_lossy());
            let game = with_neighbours(folder_of_loose_map(parent, files), path, files);
            (game, BTreeMap::from([(name, Location::Loose(path.into()))]))
        }
        Container::Archive => {
            let own = Archive::open(path, files)?;
            let mut game = with_neighbours(parent.into(), path, files);
            game.add(own, true);
            let mut maps = game.list("maps", ".bsp", files);
            maps.retain(|_, file| is_named || matches!(file, Location::Own { .. }));
            (game, maps)
        }
        Container::Folder => {
            let folder = game_folder(path, files)?;
            let mut game = Game::new(folder.clone());
            for archive in archives_in(&folder, files) {
                game.add(Archive::open(&archive, files)?, false);
            }
            let maps = game.list("maps", ".bsp", files);
            (game, maps)
        }
    })
}

/// The game in `folder`, without the file `own`. A map may lie among unrelated downloads, so an
/// archive that is broken is only a warning.
fn with_neighbours<'a>(folder: PathBuf, own: &Path, files: &mut Files<'a>) -> Game<'a> {
    let mut game = Game::new(folder.clone());
    for path in archives_in(&folder, files).iter().filter(|it| it.file_name() != own.file_name()) {
        match Archive::open(path, files) {
            Ok(archive) => game.add(archive, false),
            Err(error) => {
                let (place, cause) = error.into_parts();
                files.warn(place, format!("{cause}; drawing without its files"));
            }
        }
    }
    game
}

/// The folder above maps/, or else the map's own.
fn folder_of_loose_map(own: &Path, files: &Files) -> PathBuf {
    let is_maps = |path: &Path| path.file_name().is_some_and(|it| it.eq_ignore_ascii_case("maps"));
    match own.file_name() {
        Some(_) if is_maps(own) => own.with_file_name(""),
        None if files.real_path(own).is_some_and(|real| is_maps(&real)) => own.join(".."),
        _ => own.into(),
    }
}

/// `given`, or the one game's folder in it. Beside its mods, a game's own is called base-something.
fn game_folder(given: &Path, files: &mut Files) -> Result<PathBuf, Error> {
    let name = |path: &Path| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let is_game = |folder: &Path, files: &mut Files| {
        !archives_in(folder, files).is_empty()
            || !Game::new(folder.into()).list("maps", ".bsp", files).is_empty()
    };
    if is_game(given, files) {
        return Ok(given.into());
    }
    let mut games = files.children(given);
    games.retain(|child| is_game(child, files));
    let is_base = |game: &PathBuf| name(game).to_lowercase().starts_with("base");
    if games.iter().any(is_base) {
        games.retain(is_base);
    }
    match &games[..] {
        [only] => Ok(only.clone()),
        [] => Err(Place::whole(given).invalid(
            "this is a folder, and not a game's, which has .pk3 files or maps/*.bsp; \
             name a file in it",
        )),
        _ => {
            let names = Vec::from_iter(games.iter().map(|game| quoted(&name(game)))).join(", ");
            Err(Place::whole(given)
                .invalid(format!("this holds several games; open one of {names}")))
        }
    }
}

fn choose(
    mut maps: BTreeMap<String, Location>,
    wanted: Option<&str>,
    place: Place,
) -> Result<Map, Error> {
    let bare = wanted.map(normalized).map(|name| {
        let name = name.strip_prefix("maps/").unwrap_or(&name);
        name.strip_suffix(".bsp").unwrap_or(name).to_owned()
    });
    let found = match &bare {
        Some(name) => maps.remove_entry(name),
        None if maps.len() == 1 => maps.pop_first(),
        None => None,
    };
    if let Some((name, file)) = found {
        return Ok(Map { name, file });
    }
    let names = Vec::from_iter(maps.keys().map(String::as_str));
    let list = names.join(", ").replace(char::is_control, "\u{fffd}");
    Err(place.invalid(match wanted.zip(bare) {
        _ if names.is_empty() => "this holds no map: there is no maps/*.bsp in it".into(),
        None => format!(
            "this holds {} maps; choose one with --map NAME, or map = \"NAME\" in a level: {list}",
            names.len()
        ),
        Some((wanted, bare)) => match nearest(&bare, &names) {
            Some(near) => {
                format!("there is no map {}; did you mean {}?", quoted(wanted), quoted(near))
            }
            None => format!("there is no map {}; the maps are {list}", quoted(wanted)),
        },
    }))
}
