//! What is wrong with a file that is drawn anyway.
//!
//! An exporter repeats its mistake in every mesh, so each remedy gives one warning, with its first
//! cause and a count of the others.

use std::collections::BTreeMap;
use std::hash::BuildHasher;
use std::sync::{Mutex, PoisonError};

use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::load::file::Files;
use crate::scene::{Error, Place};

/// What is done about a flaw. The earlier of two is the likelier reason for an empty picture.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Remedy {
    SkipPrimitive,
    SkipTriangles,
    SkipMesh,
    SkipNode,
    SkipPointsAndLines,
    SkipList,
    UseDefault,
    SkipAttribute,
    SkipSkin,
    SkipJoint,
    SkipMorphTargets,
    SkipLight,
    SkipCamera,
    SkipTextures,
    SkipNormalMap,
    SkipShaders,
    SkipExtensions,
    UseMean,
    UseFallback,
    UseOtherScene,
    RepeatNode,
    ReadWhatIsThere,
    AssumeVersion,
}

impl Remedy {
    fn may_lose_geometry(self) -> bool {
        self <= Remedy::SkipList
    }

    fn words(self) -> &'static str {
        match self {
            Remedy::SkipPrimitive => "drawing without that primitive",
            Remedy::SkipTriangles => "drawing without those triangles",
            Remedy::SkipMesh => "drawing without that mesh",
            Remedy::SkipNode => "drawing without that link",
            Remedy::SkipPointsAndLines => "only triangles are drawn",
            Remedy::SkipList => "drawing without it",
            Remedy::UseDefault => "using the default",
            Remedy::SkipAttribute => "drawing without that attribute",
            Remedy::SkipSkin => "drawing the mesh without its skin",
            Remedy::SkipJoint => "posing the mesh without those joints",
            Remedy::SkipMorphTargets => "drawing without the lightest",
            Remedy::SkipLight => "drawing without that light",
            Remedy::SkipCamera => "leaving that camera out",
            Remedy::SkipTextures => "drawing without those textures",
            Remedy::SkipExtensions => "drawing without that extension",
            Remedy::SkipNormalMap => "drawing the surface smooth",
            Remedy::SkipShaders => "drawing its base colour",
            Remedy::UseMean => "using that map's mean",
            Remedy::UseFallback => "using the uncompressed copy",
            Remedy::UseOtherScene => "drawing that instead",
            Remedy::RepeatNode => "drawing it under each",
            Remedy::ReadWhatIsThere => "reading what is there",
            Remedy::AssumeVersion => "reading it as glTF 2.0",
        }
    }
}

#[derive(Default)]
pub(super) struct Flaws {
    found: Mutex<BTreeMap<Remedy, Causes>>,
}

struct Causes {
    first: String,
    /// The hash of each, since a mesh is read once for each copy and for each origin.
    all: FxHashSet<u64>,
}

impl Flaws {
    pub fn note(&self, cause: impl Into<String>, remedy: Remedy) {
        let first = cause.into();
        let hash = FxBuildHasher.hash_one(&first);
        let mut found = self.found.lock().unwrap_or_else(PoisonError::into_inner);
        found.entry(remedy).or_insert(Causes { first, all: FxHashSet::default() }).all.insert(hash);
    }

    /// Turns an error into a flaw. One that is past a limit stays an error.
    pub fn tolerate<T>(
        &self,
        result: Result<T, Error>,
        remedy: Remedy,
    ) -> Result<Option<T>, Error> {
        Ok(within_limits(result)?.map_err(|cause| self.note(cause, remedy)).ok())
    }

    /// Why a file has no triangles left, if a flaw explains it.
    pub fn cause_of_loss(&self) -> Option<String> {
        let found = self.found.lock().unwrap_or_else(PoisonError::into_inner);
        let (remedy, causes) = found.first_key_value()?;
        remedy.may_lose_geometry().then(|| causes.first.clone())
    }

    pub fn warn(&self, files: &mut Files, place: &Place) {
        for (remedy, causes) in &*self.found.lock().unwrap_or_else(PoisonError::into_inner) {
            let others = match causes.all.len() - 1 {
                0 => String::new(),
                count => format!(" (and {count} more like it)"),
            };
            files.warn(place.clone(), format!("{}; {}{others}", causes.first, remedy.words()));
        }
    }
}

/// Parts an error that stops the reading, the outer one, from the cause of one that need not.
pub(super) fn within_limits<T>(result: Result<T, Error>) -> Result<Result<T, String>, Error> {
    match result {
        Err(error @ Error::Limit { .. }) => Err(error),
        other => Ok(other.map_err(|error| error.into_parts().1)),
    }
}
