//! PLY, text and binary.
//!
//! The [`header`] says what each record holds, [`values`] gives the numbers in either encoding,
//! [`body`] gathers those that are drawn, and [`mesh`] makes triangles of them.

mod body;
mod header;
mod mesh;
mod values;

use std::path::Path;

use glam::DVec3;

use super::file::Files;
use super::model;
use crate::scene::{Error, Model, Place};
use body::Body;
use header::{Encoding, Header};
use values::{Binary, Text};

pub(super) fn read(path: &Path, files: &mut Files) -> Result<Model, Error> {
    let header = Header::read(&mut files.lines(path)?)?;
    header.check(&Place::whole(path), files.open(path)?.1)?;
    model::build(Place::whole(path), files, |files, origin| {
        let mut body = read_body(path, files, &header, origin)?;
        std::mem::take(&mut body.flaws).report(files)?;
        mesh::soup(path, files, &header, body)
    })
}

fn read_body(
    path: &Path,
    files: &mut Files,
    header: &Header,
    origin: DVec3,
) -> Result<Body, Error> {
    if let Encoding::Binary { big_endian } = header.encoding {
        let bytes = files.read(path)?;
        return Body::read(header, Binary::new(path, &bytes, big_endian), origin);
    }
    let mut read_text = |by_line| {
        let text = Text::new(files.lines(path)?, header.lines, by_line)?;
        Body::read(header, text, origin)
    };
    // With a record on each line, a fault costs only its own. But a few writers wrap or join
    // records, which shows in that the file is flawless when its line ends are ignored.
    let by_line = read_text(true);
    if by_line.as_ref().is_ok_and(|body| !body.flaws.has_misfits()) {
        return by_line;
    }
    read_text(false).ok().filter(|body| !body.flaws.has_misfits()).map_or(by_line, Ok)
}
