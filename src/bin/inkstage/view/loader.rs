//! Loads scenes on a thread of its own, and again whenever one of their files is saved.
//!
//! It looks at the files by name a few times a second. That follows an editor that saves by
//! renaming, notices a missing texture that turns up, and works on network drives.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant, SystemTime};

use inkstage::scene;

use crate::Result;
use crate::flags::SceneFlags;
use crate::shot::{self, Shot};

const POLL: Duration = Duration::from_millis(200);
/// Each report costs the window a frame, which a software driver takes from the bake.
const REPORT: Duration = Duration::from_millis(250);

pub enum LoadEvent {
    /// What is being done, and the share of it that is done.
    Busy(String, f32),
    Loaded(Box<(SceneFlags, Shot)>),
    /// The scene's files, as they are now, do not load.
    Failed(String),
    /// Another scene does not load, so the present one stays.
    Refused(String),
}

pub struct SceneLoader(Sender<SceneFlags>);

impl SceneLoader {
    /// Starts on a first scene. The thread ends once the loader is dropped.
    pub fn start(flags: SceneFlags, tell: impl Fn(LoadEvent) + Send + 'static) -> Self {
        let (sender, requests) = mpsc::channel();
        std::thread::spawn(move || serve(flags, &requests, &tell));
        Self(sender)
    }

    /// Turns to another scene, if that loads.
    pub fn open(&self, flags: SceneFlags) {
        self.0.send(flags).ok();
    }
}

/// What a scene is called in the window.
pub fn name(flags: &SceneFlags) -> String {
    let file = flags.scene.as_deref().and_then(Path::file_name);
    let file = file.map_or("the demo level".into(), |name| name.to_string_lossy().into());
    flags.map.clone().unwrap_or(file)
}

fn serve(mut flags: SceneFlags, requests: &Receiver<SceneFlags>, tell: &dyn Fn(LoadEvent)) {
    let mut watch = Watch::default();
    tell(load(&flags, &mut watch, tell));
    loop {
        match requests.recv_timeout(POLL) {
            Ok(other) => {
                let mut others = Watch::default();
                match load(&other, &mut others, tell) {
                    LoadEvent::Failed(error) => tell(LoadEvent::Refused(error)),
                    loaded => {
                        (flags, watch) = (other, others);
                        tell(loaded);
                    }
                }
            }
            Err(RecvTimeoutError::Timeout) if watch.was_saved() => {
                tell(load(&flags, &mut watch, tell))
            }
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return,
        }
    }
}

fn load(flags: &SceneFlags, watch: &mut Watch, tell: &dyn Fn(LoadEvent)) -> LoadEvent {
    match prepare(flags, watch, tell) {
        Ok(shot) => LoadEvent::Loaded(Box::new((flags.clone(), shot))),
        Err(error) => {
            // The edit may have named a new file, which is the one to be mended.
            watch.add(error.downcast_ref().map(|error: &scene::Error| &error.place().file));
            LoadEvent::Failed(error.to_string())
        }
    }
}

fn prepare(flags: &SceneFlags, watch: &mut Watch, tell: &dyn Fn(LoadEvent)) -> Result<Shot> {
    let busy = |task: &str, done| tell(LoadEvent::Busy(format!("{task} {}", name(flags)), done));
    let mut reported = Instant::now();
    let mut report = |task: &str, done| {
        if reported.elapsed() >= REPORT {
            busy(task, done);
            reported = Instant::now();
        }
    };
    busy("Reading", 0.0);
    watch.add(flags.scene.iter().chain(&flags.screen));
    let (scene, choices) = shot::read(flags, |done| report("Reading", done))?;
    // The demo level's files are in the program.
    watch.add(scene.files.iter().filter(|_| flags.scene.is_some()));
    let shot = Shot::prepare(flags, scene, choices, |done| report("Baking the light of", done))?;
    shot.set.trace_textures(&shot.choices, |done| report("Drawing the textures of", done))?;
    Ok(shot)
}

/// A file's time and length, or `None` if it is missing.
type FileStamp = Option<(SystemTime, u64)>;

fn stamp(path: &Path) -> FileStamp {
    let metadata = path.metadata().ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

#[derive(Default)]
struct Watch {
    stamps: BTreeMap<PathBuf, FileStamp>,
    /// Whether the last look found a change.
    changing: bool,
}

impl Watch {
    /// A file that is known keeps its stamp, so that a save during a load is not missed.
    fn add<'a>(&mut self, paths: impl IntoIterator<Item = &'a PathBuf>) {
        for path in paths {
            self.stamps.entry(path.clone()).or_insert_with(|| stamp(path));
        }
    }

    /// Whether files have changed and then come to rest, so that none is read half written.
    fn was_saved(&mut self) -> bool {
        let mut changing = false;
        for (path, known) in &mut self.stamps {
            let now = stamp(path);
            changing |= std::mem::replace(known, now) != now;
        }
        std::mem::replace(&mut self.changing, changing) && !changing
    }
}

#[cfg(test)]
mod tests {
    use clap::Parser;

    use super::*;

    #[derive(Parser)]
    struct Line {
        #[command(flatten)]
        flags: SceneFlags,
    }

    #[test]
    fn a_dropped_file_opens_and_is_watched_unless_it_is_broken() {
        let folder = tempfile::tempdir().unwrap();
        let save = |name: &str, width: &str| {
            let path = folder.path().join(name);
            std::fs::write(&path, format!("v 0 0 0\nv {width} 0 0\nv 0 1 0\nf 1 2 3\n")).unwrap();
            Line::parse_from(["inkstage", path.to_str().unwrap(), "--light", "0,0,1"]).flags
        };
        let (sender, event) = mpsc::channel();
        let loader =
            SceneLoader::start(save("first.obj", "1"), move |event| drop(sender.send(event)));
        let next = || loop {
            match event.recv_timeout(Duration::from_secs(120)).unwrap() {
                LoadEvent::Busy(..) => {}
                LoadEvent::Loaded(loaded) => break Ok(loaded.1.set.bounds().max.x),
                LoadEvent::Refused(error) => break Err(error),
                LoadEvent::Failed(error) => panic!("{error}"),
            }
        };
        assert_eq!(next(), Ok(1.0));
        loader.open(save("second.obj", "2"));
        assert_eq!(next(), Ok(2.0));
        loader.open(save("broken.obj", "wide"));
        assert!(next().unwrap_err().contains("broken.obj:2"));
        save("second.obj", "30");
        assert_eq!(next(), Ok(30.0));
    }
}
