//! STL, text and binary.
//!
//! A facet's own normal is ignored: it is often zero or stale, and at best it would draw a curved
//! surface as flat facets. Normals are made, with creases, as for any other mesh that has none.

use std::io::{BufReader, Read};
use std::path::Path;

use glam::{DVec3, Vec3};

use super::file::Files;
use super::model::{self, out_of_range};
use crate::scene::error::quoted;
use crate::scene::repair::{Face, Polygons, Smoothing, Soup, append};
use crate::scene::{Error, Material, Model, Place, limits};

/// Eighty bytes of anything, and the number of facets.
const HEADER: usize = 84;
/// A normal, three positions and two spare bytes.
const FACET: usize = 50;

pub(super) fn read(path: &Path, files: &mut Files) -> Result<Model, Error> {
    let head = files.head(path)?;
    let length = files.open(path)?.1;
    let count = head.get(80..).and_then(<[u8]>::first_chunk).map(|&n| u32::from_le_bytes(n));
    let needed = count.map(|count| HEADER as u64 + FACET as u64 * u64::from(count));
    // Many binary files start with `solid` too. But any count that is not absurd has a zero or
    // control byte at the top, which text has only if it is UTF-16, where zeros alternate.
    let letters = head.iter().filter(|byte| byte.is_ascii_graphic()).take(5);
    let solid = letters.map(u8::to_ascii_lowercase).eq(*b"solid");
    let wide = head.len() > 3 && head[2..4].contains(&0);
    let text = needed != Some(length) && solid && (wide || !head.contains(&0));
    model::build(Place::whole(path), |origin| {
        let mut soup = Soup { materials: vec![Material::unnamed()], ..Soup::default() };
        match count.zip(needed) {
            _ if text => read_text(path, files, origin, &mut soup)?,
            Some((count, needed)) if needed <= length => {
                read_binary(path, files, count, origin, &mut soup)?;
            }
            Some((count, needed)) => {
                return Err(Place::whole(path).invalid(format!(
                    "the header counts {count} triangles, which take {needed} bytes, but there \
                     are {length}: the file is cut off, or is not STL"
                )));
            }
            None => return Err(Place::whole(path).invalid("the file is cut off, or is not STL")),
        }
        Ok(soup)
    })
}

fn read_binary(
    path: &Path,
    files: &mut Files,
    count: u32,
    origin: DVec3,
    soup: &mut Soup,
) -> Result<(), Error> {
    Place::whole(path).within(count.into(), limits::TRIANGLES, "triangles")?;
    let mut reader = BufReader::new(files.open(path)?.0);
    let (mut header, mut facet) = ([0; HEADER], [0; FACET]);
    reader.read_exact(&mut header).map_err(|cause| Error::read(path, cause))?;
    let whole = header.windows(10).find_map(|bytes| bytes.strip_prefix(b"COLOR="));
    let whole = whole.map(|rgba| Vec3::from([0, 1, 2].map(|at| f32::from(rgba[at]))) / 255.0);
    soup.positions.reserve_exact(3 * count as usize);
    soup.faces.reserve_exact(count as usize);
    for first in (0..3 * count).step_by(3) {
        reader.read_exact(&mut facet).map_err(|cause| Error::read(path, cause))?;
        for position in facet[12..48].as_chunks::<4>().0.as_chunks::<3>().0 {
            let position = Vec3::from(position.map(f32::from_le_bytes));
            soup.positions.push((position.as_dvec3() - origin).as_vec3());
        }
        if let Some(color) = facet_color(u16::from_le_bytes([facet[48], facet[49]]), whole) {
            append(&mut soup.colors, first as usize, Vec3::NAN, [color; 3].into_iter());
        }
        let vertices = [first, first + 1, first + 2];
        soup.faces.push(Face { vertices, material: 0, smoothing: Smoothing::BY_ANGLE });
    }
    Ok(())
}

/// The spare bytes hold five bits a channel in two conventions. Materialise's has a colour for
/// the `whole` in the header, red lowest, and the top bit clear on a facet with its own colour;
/// VisCAM's has blue lowest and the top bit set.
fn facet_color(bits: u16, whole: Option<Vec3>) -> Option<Vec3> {
    let channels =
        |shifts: [u16; 3]| Vec3::from(shifts.map(|by| f32::from(bits >> by & 31))) / 31.0;
    match (whole, bits >> 15) {
        (Some(_), 0) if bits != 0 => Some(channels([0, 5, 10])),
        (None, 1) => Some(channels([10, 5, 0])),
        _ => whole,
    }
}

fn read_text(path: &Path, files: &mut Files, origin: DVec3, soup: &mut Soup) -> Result<(), Error> {
    let mut lines = files.lines(path)?;
    let (mut polygons, mut corners) = (Polygons::default(), Vec::new());
    let mut open = None;
    while let Some(statement) = lines.statement()? {
        match statement.keyword {
            "vertex" => {
                let (position, _) = statement.numbers::<3>(3)?;
                if !position.iter().all(|value| value.abs() <= limits::COORDINATE) {
                    return Err(statement.invalid(out_of_range()));
                }
                corners.push(soup.positions.len() as u32);
                soup.positions.push((DVec3::from(position) - origin).as_vec3());
                statement.within(
                    corners.len() as u64,
                    limits::FACE_CORNERS,
                    "corners on a face",
                )?;
            }
            "endloop" if corners.len() < 3 => {
                let cause = format!("a facet needs 3 vertices, but has {}", corners.len());
                return Err(statement.invalid(cause));
            }
            "endloop" => {
                polygons.add(soup, &corners, 0, Smoothing::BY_ANGLE);
                corners.clear();
                statement.within(soup.faces.len() as u64, limits::TRIANGLES, "triangles")?;
            }
            "facet" | "outer" | "endfacet" | "endsolid" if !corners.is_empty() => {
                return Err(statement.invalid("the facet before this has no `endloop`"));
            }
            "solid" | "facet" | "outer" | "endfacet" | "color" => {}
            "#" => continue,
            keyword
                if keyword.starts_with("endsolid")
                    || (keyword == "end" && !statement.rest.is_empty()) =>
            {
                open = None;
                continue;
            }
            keyword => {
                return Err(statement.invalid(format!("{} is not an STL keyword", quoted(keyword))));
            }
        }
        open = Some(statement.line);
    }
    match open {
        Some(line) => Err(Place::new(path, line).invalid("the file is cut off before `endsolid`")),
        None => Ok(()),
    }
}
