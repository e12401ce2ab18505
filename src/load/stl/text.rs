//! Text STL, read a word at a time, since exporters split, join and leave out its keywords.

use std::path::Path;

use glam::DVec3;

use crate::load::file::{Files, Statement, number};
use crate::load::flaws::{FaceCount, Tally};
use crate::load::model::{is_in_range, out_of_range};
use crate::scene::error::quoted;
use crate::scene::repair::{Polygons, Smoothing, Soup};
use crate::scene::{Error, Place, limits};

#[derive(Clone, Copy)]
enum Keyword {
    Vertex,
    /// One that comes between two facets' vertices. Any of them ends a facet.
    Boundary,
    /// One whose values are not used.
    Ignored,
    /// One that a name follows.
    Solid,
    EndSolid,
}

impl Keyword {
    fn of(word: &str) -> Option<Self> {
        const ALL: [(&str, Keyword); 14] = [
            ("vertex", Keyword::Vertex),
            ("facet", Keyword::Boundary),
            ("normal", Keyword::Ignored),
            ("outer", Keyword::Boundary),
            ("loop", Keyword::Boundary),
            ("endloop", Keyword::Boundary),
            ("endfacet", Keyword::Boundary),
            ("end", Keyword::Boundary),
            ("outerloop", Keyword::Boundary),
            ("end_loop", Keyword::Boundary),
            ("end_facet", Keyword::Boundary),
            ("facetnormal", Keyword::Ignored),
            ("color", Keyword::Ignored),
            ("solid", Keyword::Solid),
        ];
        let known = ALL.iter().find(|(name, _)| name.eq_ignore_ascii_case(word));
        // Some exporters leave no space before the name.
        let ends = || word.get(..8).is_some_and(|start| start.eq_ignore_ascii_case("endsolid"));
        known.map(|&(_, keyword)| keyword).or_else(|| ends().then_some(Keyword::EndSolid))
    }
}

/// Whether the start of a file, in lower case, has the words of a facet.
pub fn has_facet(start: &str) -> bool {
    let words = || start.split_ascii_whitespace();
    let is_vertex = |(word, next)| word == "vertex" && number(next).is_some();
    words().any(|word| word == "facet") && words().zip(words().skip(1)).any(is_vertex)
}

/// What the words that are not keywords mean just now.
#[derive(Clone, Copy, PartialEq)]
enum Expecting {
    Keyword,
    /// A coordinate, on this axis.
    Coordinate(usize),
    Ignored,
}

struct Reader<'a> {
    path: &'a Path,
    origin: DVec3,
    soup: &'a mut Soup,
    polygons: Polygons,
    expecting: Expecting,
    /// The facet in hand, the line of its last vertex, and the first thing wrong with it.
    corners: Vec<DVec3>,
    line: usize,
    fault: Option<Error>,
    faces: FaceCount,
    unknown: Tally,
    /// Whether a solid has been begun and not ended.
    is_open: bool,
}

pub fn read(path: &Path, files: &mut Files, origin: DVec3, soup: &mut Soup) -> Result<(), Error> {
    let mut reader = Reader {
        path,
        origin,
        soup,
        polygons: Polygons::default(),
        expecting: Expecting::Keyword,
        corners: Vec::new(),
        line: 1,
        fault: None,
        faces: FaceCount::default(),
        unknown: Tally::default(),
        is_open: false,
    };
    let (mut lines, mut last) = (files.lines(path)?, 1);
    while let Some(statement) = lines.statement()? {
        last = statement.line;
        if statement.keyword != "#" {
            reader.statement(&statement)?;
        }
    }
    // A facet that nothing ends may have lost digits, so it is not drawn.
    let cut_off = "the file is cut off before `endsolid`";
    if reader.faces.kept == 0 && (reader.is_open || !reader.unknown.is_empty()) {
        let fault = reader.faces.malformed.error().or(reader.faces.out_of_range.error());
        let fault = fault.or(reader.unknown.error().filter(|_| !reader.is_open));
        return Err(fault.unwrap_or_else(|| Place::new(path, last).invalid(cut_off)));
    } else if reader.is_open {
        files.warn(Place::new(path, last), format!("{cut_off}; drawing what is there"));
    }
    reader.unknown.warn(files, "skipping", "line");
    reader.faces.report(files)
}

impl Reader<'_> {
    fn statement(&mut self, statement: &Statement) -> Result<(), Error> {
        let mut words = std::iter::once(statement.keyword).chain(statement.words()).peekable();
        let (mut after_end, mut is_reported) = (false, false);
        if self.expecting == Expecting::Ignored && number(statement.keyword).is_none() {
            self.expecting = Expecting::Keyword;
        }
        while let Some(word) = words.next() {
            let is_number = word.starts_with(|c: char| !c.is_ascii_alphabetic());
            let keyword = if is_number { None } else { Keyword::of(word) };
            match (keyword, self.expecting) {
                (None, Expecting::Coordinate(axis)) => self.coordinate(word, axis, statement),
                (None, Expecting::Ignored) => {}
                (None, Expecting::Keyword) if std::mem::replace(&mut is_reported, true) => {}
                (None, Expecting::Keyword) => self
                    .unknown
                    .note(|| statement.invalid(format!("{} is not an STL keyword", quoted(word)))),
                (Some(Keyword::Vertex), _) => {
                    self.end_vertex(Expecting::Coordinate(0));
                    self.corners.push(DVec3::ZERO);
                    (self.line, self.is_open) = (statement.line, true);
                    let count = self.corners.len() as u64;
                    statement.within(count, limits::FACE_CORNERS, "corners on a face")?;
                }
                (Some(Keyword::Ignored), _) => self.end_vertex(Expecting::Ignored),
                (Some(Keyword::Boundary), _) => self.end_facet(statement)?,
                (Some(keyword @ (Keyword::Solid | Keyword::EndSolid)), _) => {
                    self.end_facet(statement)?;
                    self.is_open = matches!(keyword, Keyword::Solid) && !after_end;
                    // The name runs to the line's end, unless the whole file is on one line.
                    while words.next_if(|word| !word.eq_ignore_ascii_case("facet")).is_some() {}
                    self.expecting = Expecting::Ignored;
                }
            }
            after_end = word.eq_ignore_ascii_case("end");
        }
        Ok(())
    }

    fn coordinate(&mut self, word: &str, axis: usize, statement: &Statement) {
        match (number(word), self.corners.last_mut()) {
            (Some(value), Some(corner)) => corner[axis] = value,
            _ => {
                let fault = || statement.invalid(format!("{} is not a number", quoted(word)));
                self.fault.get_or_insert_with(fault);
            }
        }
        self.expecting =
            if axis < 2 { Expecting::Coordinate(axis + 1) } else { Expecting::Keyword };
    }

    fn invalid(&self, cause: String) -> Error {
        Place::new(self.path, self.line).invalid(cause)
    }

    fn end_vertex(&mut self, next: Expecting) {
        if let Expecting::Coordinate(count) = std::mem::replace(&mut self.expecting, next)
            && self.fault.is_none()
        {
            self.fault = Some(self.invalid(format!("`vertex` needs 3 numbers, but has {count}")));
        }
    }

    fn end_facet(&mut self, statement: &Statement) -> Result<(), Error> {
        self.end_vertex(Expecting::Keyword);
        let count = self.corners.len();
        if count == 0 {
            return Ok(());
        } else if let Some(fault) = self.fault.take() {
            self.faces.malformed.note(|| fault);
        } else if count < 3 {
            let fault = self.invalid(format!("a facet needs 3 vertices, but has {count}"));
            self.faces.malformed.note(|| fault);
        } else if !self.corners.iter().copied().all(is_in_range) {
            let fault = self.invalid(out_of_range());
            self.faces.out_of_range.note(|| fault);
        } else {
            let positions = &mut self.soup.positions;
            let vertices = Vec::from_iter((positions.len() as u32..).take(count));
            positions.extend(self.corners.iter().map(|corner| (corner - self.origin).as_vec3()));
            statement.within(positions.len() as u64, limits::VERTICES, "vertices")?;
            self.polygons.add(self.soup, &vertices, 0, Smoothing::BY_ANGLE);
            statement.within(self.soup.faces.len() as u64, limits::TRIANGLES, "triangles")?;
            self.faces.kept += 1;
        }
        self.corners.clear();
        Ok(())
    }
}
