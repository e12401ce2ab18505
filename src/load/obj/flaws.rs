//! The faults of an OBJ file that cost only some of its faces.

use std::path::Path;

use rustc_hash::FxHashMap;

use super::indices::Indices;
use crate::load::file::Files;
use crate::load::flaws::{FaceCount, Tally};
use crate::load::model::out_of_range;
use crate::scene::{Error, Place};

/// What is wrong with the file, short of a reason to refuse it.
#[derive(Default)]
pub(super) struct Flaws {
    pub faces: FaceCount,
    /// The line of each vertex that cannot be used, by its index, and whether its numbers were read.
    pub vertices: FxHashMap<u32, (usize, bool)>,
    /// Statements whose numbers cannot be read.
    pub lines: Tally,
    /// What is wrong with the first `v` among them.
    pub first_vertex: Option<(usize, String)>,
    /// Faces that name a UV or a normal that is not there.
    pub attributes: Tally,
    /// Points and polylines.
    pub undrawn: Tally,
}

impl Flaws {
    /// Counts a face as lost if it has a vertex that cannot be used, and says whether it has.
    pub fn spoil(&mut self, path: &Path, corners: &[Indices]) -> bool {
        let mut faults = corners.iter().filter_map(|corner| self.vertices.get(&corner.0[0]));
        let Some(&(line, were_read)) = faults.next() else { return false };
        let place = || Place::new(path, line);
        if were_read {
            self.faces.out_of_range.note(|| place().invalid(out_of_range()));
        } else {
            let first = self.first_vertex.as_ref().filter(|(first, _)| *first == line);
            let cause = first.map_or("the vertex is not three numbers", |(_, cause)| cause);
            self.faces.malformed.note(|| place().invalid(cause));
        }
        true
    }

    pub fn report(self, files: &mut Files) -> Result<(), Error> {
        let is_empty = self.faces.kept == 0;
        let vertices_are_reported = !self.faces.malformed.is_empty();
        self.faces.report(files)?;
        if is_empty && let Some(error) = self.lines.error() {
            return Err(error);
        }
        // One bad vertex is one warning: the one about its faces, if it has any.
        if !(vertices_are_reported && self.first_vertex.is_some() && self.lines.count() == 1) {
            self.lines.warn(files, "skipping", "line");
        }
        self.attributes.warn(files, "doing without it on", "face");
        self.undrawn.warn(files, "skipping", "statement");
        Ok(())
    }
}
