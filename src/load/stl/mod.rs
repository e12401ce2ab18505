//! STL, text and binary.
//!
//! A facet's own normal is ignored: it is often zero or stale, and at best it would draw a curved
//! surface as flat facets. Normals are made, with creases, as for any other mesh that has none.

mod binary;
mod text;

use std::path::Path;

use super::file::{Files, leading_text};
use super::model;
use crate::scene::repair::Soup;
use crate::scene::{Error, Material, Model, Place};
pub(super) use binary::fills_file;
pub(super) use text::has_facet;

pub(super) fn read(path: &Path, files: &mut Files) -> Result<Model, Error> {
    let (head, length) = (files.head(path)?, files.open(path)?.1);
    // Many binary files start with `solid` too. But any count that is not absurd has a zero byte
    // at the top, which text has only if it is UTF-16 or pads a name.
    let start = leading_text(&head).to_ascii_lowercase();
    let solid = start.trim_ascii_start().starts_with("solid") && !start.contains('\0');
    let is_text = !fills_file(&head, length) && (solid || has_facet(&start));
    let facets = if is_text { None } else { Some(binary::facet_count(path, files)?) };
    model::build(Place::whole(path), files, |files, origin| {
        let mut soup = Soup { materials: vec![Material::unnamed()], ..Soup::default() };
        match facets {
            Some(count) => binary::read(path, files, count, origin, &mut soup)?,
            None => text::read(path, files, origin, &mut soup)?,
        }
        Ok(soup)
    })
}
