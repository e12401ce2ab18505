//! Binary STL, whose count of facets is often wrong.

use std::io::{BufReader, Read};
use std::ops::RangeInclusive;
use std::path::Path;

use glam::{DVec3, Vec3};

use crate::load::file::Files;
use crate::load::flaws::counted;
use crate::scene::repair::{Face, Smoothing, Soup, append};
use crate::scene::{Error, Place, limits};

/// Eighty bytes of anything, and the number of facets.
const HEADER: usize = 84;
/// A normal, three positions and two spare bytes.
const FACET: usize = 50;
/// The sizes that a real coordinate has, unless it is zero. Nearly half of all bit patterns lie
/// outside, so nine in a row are seldom chance.
const LIKELY: RangeInclusive<f32> = 1e-30..=1e12;

fn stated_count(head: &[u8]) -> Option<u64> {
    Some(u32::from_le_bytes(*head.get(HEADER - 4..)?.first_chunk()?).into())
}

/// Whether a file has exactly the facets that its header counts. Binary STL has no other signature.
pub fn fills_file(head: &[u8], length: u64) -> bool {
    stated_count(head).is_some_and(|count| count > 0 && length == bytes_for(count))
}

fn bytes_for(count: u64) -> u64 {
    HEADER as u64 + FACET as u64 * count
}

fn corners(facet: &[u8; FACET]) -> [Vec3; 3] {
    let numbers = facet[12..48].as_chunks::<4>().0.as_chunks::<3>().0;
    [0, 1, 2].map(|corner| Vec3::from(numbers[corner].map(f32::from_le_bytes)))
}

/// How many records of a run look like facets, and how many like other data. Padding is neither.
#[derive(Clone, Copy, Default)]
struct Votes {
    facets: u64,
    other: u64,
}

impl Votes {
    fn add(&mut self, record: &[u8; FACET]) {
        let is_likely = |value: f32| value == 0.0 || LIKELY.contains(&value.abs());
        let is_text = record.iter().all(|it| it.is_ascii_graphic() || it.is_ascii_whitespace());
        if record.iter().all(|&byte| byte == record[0]) {
            return;
        }
        let likely = corners(record).iter().flat_map(Vec3::to_array).all(is_likely) && !is_text;
        *(if likely { &mut self.facets } else { &mut self.other }) += 1;
    }

    /// Three in four, which leaves room for a few facets that are not numbers.
    fn are_facets(self) -> bool {
        self.facets > 0 && self.facets >= 3 * self.other
    }
}

/// How many facets to read. Where the header and the file's length disagree, the bytes decide.
pub fn facet_count(path: &Path, files: &mut Files) -> Result<u32, Error> {
    let place = Place::whole(path);
    let Some(stated) = stated_count(&files.head(path)?) else {
        return Err(place.invalid("the file is cut off, or is not STL"));
    };
    let length = files.open(path)?.1;
    let held = length.saturating_sub(HEADER as u64) / FACET as u64;
    if stated == held {
        place.within(held, limits::TRIANGLES, "triangles")?;
        return Ok(held as u32);
    }
    let (mut within, mut beyond) = (Votes::default(), Votes::default());
    each_record(path, files, held, |index, record| {
        if index < stated { within.add(record) } else { beyond.add(record) }
    })?;
    let disagreement = format!(
        "the header counts {}, which take {} bytes, but there are {length}",
        counted(stated, "triangle"),
        bytes_for(stated)
    );
    let is_stl = if stated == 0 { beyond } else { within }.are_facets();
    if !is_stl || (stated > held && stated > limits::TRIANGLES) {
        return Err(place.invalid(format!("{disagreement}: the file is cut off, or is not STL")));
    }
    let count = if stated > held || beyond.are_facets() { held } else { stated };
    place.within(count, limits::TRIANGLES, "triangles")?;
    if count != stated {
        let cause = if stated > held { ": the file may be cut off" } else { "" };
        files.warn(place, format!("{disagreement}{cause}; drawing the {held} that it holds"));
    } else if beyond.facets + beyond.other > 0 {
        files.warn(place, format!("{disagreement}; skipping the rest, which is not triangles"));
    }
    Ok(count as u32)
}

fn each_record(
    path: &Path,
    files: &mut Files,
    count: u64,
    mut take: impl FnMut(u64, &[u8; FACET]),
) -> Result<(), Error> {
    let mut reader = BufReader::new(files.open(path)?.0);
    let mut fill = |bytes: &mut [u8]| reader.read_exact(bytes).map_err(|it| Error::read(path, it));
    fill(&mut [0; HEADER])?;
    let mut record = [0; FACET];
    for index in 0..count {
        fill(&mut record)?;
        take(index, &record);
    }
    Ok(())
}

pub fn read(
    path: &Path,
    files: &mut Files,
    count: u32,
    origin: DVec3,
    soup: &mut Soup,
) -> Result<(), Error> {
    let mut header = files.head(path)?;
    header.truncate(HEADER);
    let whole = header.windows(10).find_map(|bytes| bytes.strip_prefix(b"COLOR="));
    let whole = whole.map(|rgba| Vec3::from([0, 1, 2].map(|at| f32::from(rgba[at]))) / 255.0);
    soup.positions.reserve_exact(3 * count as usize);
    soup.faces.reserve_exact(count as usize);
    each_record(path, files, count.into(), |index, facet| {
        let first = 3 * index as u32;
        soup.positions.extend(corners(facet).map(|corner| (corner.as_dvec3() - origin).as_vec3()));
        if let Some(color) = facet_color(u16::from_le_bytes([facet[48], facet[49]]), whole) {
            append(&mut soup.colors, first as usize, Vec3::NAN, [color; 3].into_iter());
        }
        let vertices = [first, first + 1, first + 2];
        soup.faces.push(Face { vertices, material: 0, smoothing: Smoothing::BY_ANGLE });
    })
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
