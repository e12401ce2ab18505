//! The step in front of tobj: it checks each line of an OBJ file and writes it plainly.

use std::fmt::Write;
use std::path::Path;

use glam::{DVec3, Vec3};
use rustc_hash::FxHashMap;

use super::feed::Feed;
use super::flaws::Flaws;
use super::indices::{Attribute, Indices};
use crate::load::file::{Files, Statement};
use crate::load::model::is_in_range;
use crate::scene::error::quoted;
use crate::scene::repair::Smoothing;
use crate::scene::{Error, Place, limits};

/// A group ends after this many faces, so that the table of its vertices stays in the CPU's cache.
const GROUP_FACES: usize = 1 << 13;

/// What the faces under one `g` line have in common.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Group {
    pub material: u32,
    pub smoothing: Smoothing,
    /// Whether its corners have a position, a UV and a normal.
    form: [bool; 3],
}

/// A `usemtl`. No name is no `usemtl`.
#[derive(Clone)]
pub(super) struct UsedMaterial {
    pub name: String,
    /// Where it is first named.
    pub place: Place,
    /// Which `mtllib` to search first. In files that were joined end to end, each part has its own.
    pub library: usize,
}

/// What the file says besides its geometry.
#[derive(Default)]
pub(super) struct Notes {
    /// What follows each `mtllib`.
    pub libraries: Vec<(String, Place)>,
    /// The materials that faces use.
    pub materials: Vec<UsedMaterial>,
    /// Each is named by its place here.
    pub groups: Vec<Group>,
    /// For each `v` up to the last that has a colour; NaN for those that have none.
    pub colors: Vec<Vec3>,
    pub triangles: u64,
}

/// A face that names something further down the file.
struct EarlyFace {
    line: usize,
    corners: Vec<Indices>,
    material: u32,
    smoothing: Smoothing,
}

struct Tidy<'a> {
    path: &'a Path,
    origin: DVec3,
    /// The colours to write on the `v` lines.
    colors: &'a [Vec3],
    feed: Feed,
    faces_in_group: usize,
    notes: Notes,
    /// How many `v`, `vt` and `vn` there have been.
    counts: [u32; 3],
    /// The last `usemtl`, and its number once a face has used it.
    named: UsedMaterial,
    material: Option<u32>,
    numbers: FxHashMap<String, u32>,
    /// The number of each `mtllib`.
    libraries: FxHashMap<String, usize>,
    smoothing: Smoothing,
    corners: Vec<Indices>,
    early: Vec<EarlyFace>,
    /// Colours that come apart from their vertices, in the same order.
    painted: Vec<Vec3>,
    flaws: Flaws,
}

/// Sends the tidy text to `feed`, with `origin` taken from every position and `colors` added.
pub(super) fn run(
    path: &Path,
    files: &mut Files,
    origin: DVec3,
    colors: &[Vec3],
    feed: Feed,
) -> Result<Notes, Error> {
    let mut tidy = Tidy {
        path,
        origin,
        colors,
        feed,
        faces_in_group: 0,
        notes: Notes::default(),
        counts: [0; 3],
        named: UsedMaterial { name: String::new(), place: Place::whole(path), library: 0 },
        material: None,
        numbers: FxHashMap::default(),
        libraries: FxHashMap::default(),
        smoothing: Smoothing::BY_ANGLE,
        corners: Vec::new(),
        early: Vec::new(),
        painted: Vec::new(),
        flaws: Flaws::default(),
    };
    let mut lines = files.lines(path)?;
    let mut unknown = None;
    while let Some(statement) = lines.statement()? {
        match statement.keyword {
            "v" => tidy.position(&statement)?,
            "vt" => tidy.attribute::<2>(&statement, Attribute::Uv, 1)?,
            "vn" => tidy.attribute::<3>(&statement, Attribute::Normal, 3)?,
            "f" | "fo" => tidy.face(&statement)?,
            "s" => tidy.smoothing = smoothing(&statement),
            "l" | "p" | "curv" => tidy.undrawn(&statement),
            "vc" => {
                let (color, _) = tidy.numbers(&statement, 3);
                tidy.painted.push(DVec3::from(color).as_vec3());
            }
            "#" => tidy.polypaint(statement.rest),
            "mtllib" => tidy.library(&statement),
            "usemtl" => {
                (tidy.named.name, tidy.named.place) = (statement.name().into(), statement.place());
                tidy.material = None;
            }
            "surf" => {
                let message = "free-form surfaces are not drawn; export them as a polygon mesh";
                files.warn(statement.place(), message);
            }
            keyword if !is_undrawn(keyword) && unknown.is_none() => {
                unknown = Some((statement.place(), quoted(keyword)));
            }
            _ => {}
        }
    }
    if let Some((place, keyword)) = unknown {
        if tidy.counts[0] == 0 {
            return Err(place.invalid(format!("this is not an OBJ file: it starts with {keyword}")));
        }
        files.warn(place, format!("{keyword} is not an OBJ keyword; such lines are skipped"));
    }
    tidy.early_faces();
    std::mem::take(&mut tidy.flaws).report(files)?;
    Ok(tidy.finish())
}

/// Whether the OBJ specification has this keyword for something that is not a surface of ours.
fn is_undrawn(keyword: &str) -> bool {
    const OTHERS: &str = "o g vp mg cstype deg bmat step curv2 parm trim hole scrv sp \
        end con bevel c_interp d_interp lod maplib usemap shadow_obj trace_obj ctech stech";
    OTHERS.split(' ').any(|other| other == keyword)
}

fn smoothing(statement: &Statement) -> Smoothing {
    match statement.words().next() {
        Some(word) if word.eq_ignore_ascii_case("on") => Smoothing::group(1),
        word => Smoothing::group(word.and_then(|word| word.parse().ok()).unwrap_or(0)),
    }
}

impl Tidy<'_> {
    /// `v x y z`, then a weight that only curves use, or `r g b` and perhaps an alpha.
    fn position(&mut self, statement: &Statement) -> Result<(), Error> {
        let ([x, y, z, r, g, b, _], count) = statement.numbers(3).unwrap_or_else(|fault| {
            let (_, cause) = fault.into_parts();
            self.flaws.lines.note(|| statement.place().invalid(&cause));
            // What follows a sound position may be lost without losing the vertex.
            let Ok(([x, y, z], count)) = statement.numbers(3) else {
                self.flaws.first_vertex.get_or_insert((statement.line, cause));
                return ([f64::NAN; 7], 0);
            };
            ([x, y, z, 0.0, 0.0, 0.0, 0.0], count)
        });
        let is_sound = is_in_range(DVec3::new(x, y, z));
        if !is_sound {
            self.flaws.vertices.insert(self.counts[0] + 1, (statement.line, count > 0));
        } else if count == 5 {
            let cause = "`v` has 5 numbers: it takes x y z, or x y z r g b";
            self.flaws.lines.note(|| statement.invalid(cause));
        } else if count > 5 {
            self.notes.colors.resize(self.counts[0] as usize, Vec3::NAN);
            self.notes.colors.push(DVec3::new(r, g, b).as_vec3());
        }
        let position = (DVec3::new(x, y, z) - self.origin).to_array();
        let color = self.colors.get(self.counts[0] as usize).copied().unwrap_or(Vec3::NAN);
        let has_colors = !self.colors.is_empty();
        let as_written = is_sound && self.origin == DVec3::ZERO;
        let line = self.write(statement, Attribute::Position, &position, as_written)?;
        if has_colors {
            let _ = write!(line, " {} {} {}", color.x, color.y, color.z);
        }
        Ok(())
    }

    fn attribute<const N: usize>(
        &mut self,
        statement: &Statement,
        kind: Attribute,
        least: usize,
    ) -> Result<(), Error> {
        let (values, count) = self.numbers::<N>(statement, least);
        self.write(statement, kind, &values, count == N).map(drop)
    }

    /// A statement's numbers and their count, or else NaN, so that later ones keep their indices.
    fn numbers<const N: usize>(
        &mut self,
        statement: &Statement,
        least: usize,
    ) -> ([f64; N], usize) {
        statement.numbers(least).unwrap_or_else(|fault| {
            self.flaws.lines.note(|| fault);
            ([f64::NAN; N], 0)
        })
    }

    fn undrawn(&mut self, statement: &Statement) {
        self.flaws.undrawn.note(|| statement.invalid("points and lines are not drawn"));
    }

    fn library(&mut self, statement: &Statement) {
        let libraries = &mut self.notes.libraries;
        let library = *self.libraries.entry(statement.name().into()).or_insert_with(|| {
            libraries.push((statement.name().into(), statement.place()));
            libraries.len() - 1
        });
        // Of those that no face comes between, the first is searched first.
        if !self.numbers.is_empty() && library != self.named.library {
            self.numbers.clear();
            self.named.library = library;
        }
    }

    /// Writes a `v`, `vt` or `vn`. Copying a statement's words, where they will do, is faster than
    /// printing its numbers.
    fn write(
        &mut self,
        statement: &Statement,
        kind: Attribute,
        values: &[f64],
        as_written: bool,
    ) -> Result<&mut String, Error> {
        self.counts[kind as usize] += 1;
        statement.within(self.counts[kind as usize].into(), limits::VERTICES, "vertices")?;
        let line = self.feed.line(["v", "vt", "vn"][kind as usize]);
        let plain = |byte: u8| matches!(byte, b'0'..=b'9' | b'.' | b'-' | b'e' | b'E' | b'+');
        for (word, value) in statement.words().chain(std::iter::repeat("")).zip(values) {
            if as_written && word.bytes().all(plain) {
                line.extend([" ", word]);
            } else {
                // Writing to a string cannot fail.
                let _ = write!(line, " {:e}", *value as f32);
            }
        }
        Ok(line)
    }

    /// ZBrush writes colours as comments: `#MRGB`, then a mask and a colour in hex for each vertex.
    fn polypaint(&mut self, comment: &str) {
        let Some(digits) = comment.strip_prefix("MRGB ") else { return };
        for word in digits.trim_ascii().as_bytes().chunks_exact(8) {
            let word =
                str::from_utf8(word).ok().and_then(|word| u32::from_str_radix(word, 16).ok());
            self.painted.push(word.map_or(Vec3::NAN, |word| {
                let [_, rgb @ ..] = word.to_be_bytes();
                Vec3::from(rgb.map(f32::from)) / 255.0
            }));
        }
    }

    fn face(&mut self, statement: &Statement) -> Result<(), Error> {
        self.corners.clear();
        let mut rest = statement.data();
        while !rest.is_empty() {
            match Indices::parse(&mut rest, self.counts) {
                Ok(corner) => self.corners.push(corner),
                Err(cause) => {
                    self.flaws.faces.malformed.note(|| statement.invalid(cause));
                    return Ok(());
                }
            }
            rest = rest.trim_ascii_start();
        }
        let size = self.corners.len() as u64;
        let uniform = || self.corners.windows(2).all(|pair| pair[0].form() == pair[1].form());
        if !statement.ended && (size < 3 || !uniform()) {
            self.flaws.faces.malformed.note(|| statement.invalid("the last face is not complete"));
            return Ok(());
        } else if size < 3 {
            self.undrawn(statement);
            return Ok(());
        }
        self.notes.triangles += size - 2;
        statement.within(size, limits::FACE_CORNERS, "corners on a face")?;
        statement.within(self.notes.triangles, limits::TRIANGLES, "triangles")?;
        let (material, smoothing) = (self.material()?, self.smoothing);
        if self.corners.iter().all(|corner| corner.is_within(self.counts)) {
            self.write_face(material, smoothing);
        } else {
            let corners = self.corners.clone();
            self.early.push(EarlyFace { line: statement.line, corners, material, smoothing });
        }
        Ok(())
    }

    /// Writes the face in `corners`, with the attributes that all of them have.
    fn write_face(&mut self, material: u32, smoothing: Smoothing) {
        if self.flaws.spoil(self.path, &self.corners) {
            return;
        }
        self.flaws.faces.kept += 1;
        let group = Group { material, smoothing, form: Indices::common_form(&self.corners) };
        if self.notes.groups.last() != Some(&group) || self.faces_in_group == GROUP_FACES {
            self.feed.line("g ").push_str(&self.notes.groups.len().to_string());
            self.notes.groups.push(group);
            self.faces_in_group = 0;
        }
        self.faces_in_group += 1;
        let line = self.feed.line("f");
        self.corners.iter().for_each(|corner| corner.write(group.form, line));
    }

    fn material(&mut self) -> Result<u32, Error> {
        if let Some(number) = self.material {
            return Ok(number);
        }
        let UsedMaterial { name, place, .. } = &self.named;
        let number = *self.numbers.entry(name.clone()).or_insert_with(|| {
            self.notes.materials.push(self.named.clone());
            self.notes.materials.len() as u32 - 1
        });
        place.within(self.notes.materials.len() as u64, limits::MATERIALS, "materials")?;
        Ok(*self.material.insert(number))
    }

    fn early_faces(&mut self) {
        for EarlyFace { line, mut corners, material, smoothing } in std::mem::take(&mut self.early)
        {
            // Every corner is resolved, even after one has failed.
            let mut fault = |kind| {
                let faults = corners.iter_mut().map(|it| it.resolve(kind, self.counts).err());
                let cause = faults.fold(None, Option::or)?;
                Some(Place::new(self.path, line).invalid(cause))
            };
            if let Some(fault) = fault(Attribute::Position) {
                self.flaws.faces.malformed.note(|| fault);
                continue;
            } else if let Some(fault) = fault(Attribute::Uv).or(fault(Attribute::Normal)) {
                self.flaws.attributes.note(|| fault);
            }
            self.corners = corners;
            self.write_face(material, smoothing);
        }
    }

    fn finish(mut self) -> Notes {
        if self.notes.colors.is_empty() {
            self.notes.colors = self.painted;
        }
        // Colours run to 1 or to 255. Baked light may pass 1 a little, so the line is at 2.
        if self.notes.colors.iter().any(|color| color.is_finite() && color.max_element() > 2.0) {
            self.notes.colors.iter_mut().for_each(|color| *color /= 255.0);
        }
        self.notes
    }
}
