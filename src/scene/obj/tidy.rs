//! The step in front of tobj: it checks each line of an OBJ file and writes it plainly.
//!
//! tobj is sent only `v`, `vt`, `vn`, `f` and `g`. A group holds faces of one material and one
//! form of corner, which keeps tobj's arrays aligned, and not too many of them, because tobj
//! spends a hundred bytes on each face until its group ends.

use std::fmt::Write;
use std::path::Path;
use std::sync::mpsc::SyncSender;

use glam::{DVec3, Vec3};
use rustc_hash::FxHashMap;

use super::corner::{Corner, KINDS};
use crate::scene::error::quoted;
use crate::scene::file::{Files, Statement};
use crate::scene::surface::{Smoothing, out_of_range};
use crate::scene::{Error, Place, limits};

const GROUP_FACES: usize = 1 << 14;
const BATCH_BYTES: usize = 1 << 17;

/// What tobj would lose.
#[derive(Default)]
pub(super) struct Notes {
    /// What follows each `mtllib`.
    pub libraries: Vec<(String, Place)>,
    /// The materials that faces use, and where each is first named. No name is no `usemtl`.
    pub materials: Vec<(String, Place)>,
    /// One for each of tobj's meshes.
    pub groups: Vec<Group>,
    /// For each face sent.
    pub smoothing: Vec<Smoothing>,
    /// For each corner sent, which `v` it names, from 0.
    pub corner_positions: Vec<u32>,
    /// For each `v` up to the last that has a colour; NaN for those that have none.
    pub colors: Vec<Vec3>,
    pub triangles: u64,
}

pub(super) struct Group {
    pub material: u32,
    pub first_face: usize,
    form: [bool; 3],
}

/// A face that names something further down the file.
struct EarlyFace {
    line: usize,
    corners: Vec<Corner>,
    material: u32,
    smoothing: Smoothing,
}

struct Tidy {
    origin: DVec3,
    out: String,
    notes: Notes,
    /// How many `v`, `vt` and `vn` there have been.
    counts: [u32; 3],
    /// The last `usemtl`, and its number once a face has used it.
    named: (String, Place),
    material: Option<u32>,
    numbers: FxHashMap<String, u32>,
    smoothing: Smoothing,
    corners: Vec<Corner>,
    early: Vec<EarlyFace>,
    /// Colours that come apart from their vertices, in the same order.
    painted: Vec<Vec3>,
}

/// Sends the tidy text to `parser`, with `origin` taken from every position.
pub(super) fn run(
    path: &Path,
    files: &mut Files,
    origin: DVec3,
    parser: SyncSender<String>,
) -> Result<Notes, Error> {
    let mut tidy = Tidy {
        origin,
        out: String::new(),
        notes: Notes::default(),
        counts: [0; 3],
        named: (String::new(), Place::whole(path)),
        material: None,
        numbers: FxHashMap::default(),
        smoothing: Smoothing::BY_ANGLE,
        corners: Vec::new(),
        early: Vec::new(),
        painted: Vec::new(),
    };
    // If the parser has stopped listening, it has an error of its own to report.
    let send = |out: &mut String| drop(parser.send(std::mem::take(out)));
    let mut lines = files.lines(path)?;
    let mut unknown = None;
    while let Some(statement) = lines.statement()? {
        match statement.keyword {
            "v" if origin == DVec3::ZERO && are_decimals(statement.rest, 3) => {
                tidy.copy(&statement, 0)?
            }
            "vt" if are_decimals(statement.rest, 2) => tidy.copy(&statement, 1)?,
            "vn" if are_decimals(statement.rest, 3) => tidy.copy(&statement, 2)?,
            "v" => tidy.position(&statement)?,
            "vt" => tidy.attribute::<2>(&statement, 1, 1)?,
            "vn" => tidy.attribute::<3>(&statement, 2, 3)?,
            "f" | "fo" => tidy.face(&statement)?,
            "s" => tidy.smoothing = smoothing(&statement),
            "vc" => tidy.painted.push(DVec3::from(statement.numbers(3)?.0).as_vec3()),
            "#" => tidy.polypaint(statement.rest),
            "mtllib" => tidy.notes.libraries.push((statement.name().into(), statement.place())),
            "usemtl" => {
                (tidy.named, tidy.material) = ((statement.name().into(), statement.place()), None);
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
        if tidy.out.len() >= BATCH_BYTES {
            send(&mut tidy.out);
        }
    }
    if let Some((place, keyword)) = unknown {
        if tidy.counts[0] == 0 {
            return Err(place.invalid(format!("this is not an OBJ file: it starts with {keyword}")));
        }
        files.warn(place, format!("{keyword} is not an OBJ keyword; such lines are skipped"));
    }
    tidy.early_faces(path)?;
    send(&mut tidy.out);
    Ok(tidy.finish())
}

/// Whether the OBJ specification has this keyword for something that is not a surface of ours.
fn is_undrawn(keyword: &str) -> bool {
    const OTHERS: &str = "o g l p vp mg cstype deg bmat step curv curv2 parm trim hole scrv sp \
        end con bevel c_interp d_interp lod maplib usemap shadow_obj trace_obj ctech stech";
    OTHERS.split(' ').any(|other| other == keyword)
}

/// Whether `text` is `count` numbers such as `-12.5`, one space apart. Nearly every line of a large
/// file is, and such a line is valid and in range without being parsed.
fn are_decimals(text: &str, count: usize) -> bool {
    let digits = |bytes: &[u8]| bytes.iter().take_while(|byte| byte.is_ascii_digit()).count();
    let mut rest = text.as_bytes();
    for index in 0..count {
        match rest {
            [b' ', more @ ..] if index > 0 => rest = more,
            _ if index > 0 => return false,
            _ => {}
        }
        rest = rest.strip_prefix(b"-").unwrap_or(rest);
        let whole = digits(rest);
        if !(1..=limits::COORDINATE.log10() as usize).contains(&whole) {
            return false;
        }
        rest = &rest[whole..];
        if let [b'.', fraction @ ..] = rest {
            rest = &fraction[digits(fraction)..];
        }
    }
    rest.is_empty()
}

fn smoothing(statement: &Statement) -> Smoothing {
    match statement.words().next() {
        Some(word) if word.eq_ignore_ascii_case("on") => Smoothing::group(1),
        word => Smoothing::group(word.and_then(|word| word.parse().ok()).unwrap_or(0)),
    }
}

impl Tidy {
    /// `v x y z`, then a weight that only curves use, or `r g b` and perhaps an alpha.
    fn position(&mut self, statement: &Statement) -> Result<(), Error> {
        let ([x, y, z, r, g, b, _], count) = statement.numbers(3)?;
        if ![x, y, z].iter().all(|value| value.abs() <= limits::COORDINATE) {
            return Err(statement.invalid(out_of_range()));
        } else if count == 5 {
            return Err(statement.invalid("`v` has 5 numbers: it takes x y z, or x y z r g b"));
        } else if count > 5 {
            self.notes.colors.resize(self.counts[0] as usize, Vec3::NAN);
            self.notes.colors.push(DVec3::new(r, g, b).as_vec3());
        }
        let position = (DVec3::new(x, y, z) - self.origin).to_array();
        self.write(statement, 0, &position, self.origin == DVec3::ZERO)
    }

    fn attribute<const N: usize>(
        &mut self,
        statement: &Statement,
        kind: usize,
        least: usize,
    ) -> Result<(), Error> {
        let (values, count) = statement.numbers::<N>(least)?;
        self.write(statement, kind, &values, count == N)
    }

    /// Starts a `v`, `vt` or `vn`.
    fn begin(&mut self, statement: &Statement, kind: usize) -> Result<(), Error> {
        self.counts[kind] += 1;
        if u64::from(self.counts[kind]) > limits::VERTICES {
            return statement.place().within(u64::MAX, limits::VERTICES, "vertices");
        }
        self.out.push_str(KINDS[kind].1);
        Ok(())
    }

    fn copy(&mut self, statement: &Statement, kind: usize) -> Result<(), Error> {
        self.begin(statement, kind)?;
        self.out.extend([" ", statement.rest, "\n"]);
        Ok(())
    }

    /// Copying a statement's words, where they will do, beats printing its numbers.
    fn write(
        &mut self,
        statement: &Statement,
        kind: usize,
        values: &[f64],
        as_written: bool,
    ) -> Result<(), Error> {
        self.begin(statement, kind)?;
        let plain = |byte: u8| matches!(byte, b'0'..=b'9' | b'.' | b'-' | b'e' | b'E' | b'+');
        for (word, value) in statement.words().chain(std::iter::repeat("")).zip(values) {
            self.out.push(' ');
            if as_written && word.bytes().all(plain) {
                self.out.push_str(word);
            } else {
                // Writing to a string cannot fail.
                let _ = write!(self.out, "{:e}", *value as f32);
            }
        }
        self.out.push('\n');
        Ok(())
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
        let (data, mut plain) = (statement.data(), true);
        let mut rest = data;
        while !rest.is_empty() {
            let (corner, same) =
                Corner::parse(&mut rest, self.counts).map_err(|e| statement.invalid(e))?;
            self.corners.push(corner);
            plain &= same;
            rest = rest.trim_ascii_start();
        }
        let size = self.corners.len() as u64;
        let uniform = self.corners.windows(2).all(|pair| pair[0].form() == pair[1].form());
        if !statement.ended && (size < 3 || !uniform) {
            return Err(statement.invalid("the last face is not complete"));
        } else if size < 3 {
            return Ok(());
        }
        self.notes.triangles += size - 2;
        if size > limits::FACE_CORNERS || self.notes.triangles > limits::TRIANGLES {
            statement.place().within(size, limits::FACE_CORNERS, "corners on a face")?;
            statement.place().within(self.notes.triangles, limits::TRIANGLES, "triangles")?;
        }
        let (material, smoothing) = (self.material()?, self.smoothing);
        let defined = |corner: &Corner| (0..3).all(|kind| corner.0[kind] <= self.counts[kind]);
        if self.corners.iter().all(defined) {
            self.write_face(material, smoothing, (plain && uniform).then_some(data));
        } else {
            let corners = self.corners.clone();
            self.early.push(EarlyFace { line: statement.line, corners, material, smoothing });
        }
        Ok(())
    }

    fn material(&mut self) -> Result<u32, Error> {
        if let Some(number) = self.material {
            return Ok(number);
        }
        let (name, place) = &self.named;
        let number = *self.numbers.entry(name.clone()).or_insert_with(|| {
            self.notes.materials.push(self.named.clone());
            self.notes.materials.len() as u32 - 1
        });
        place.within(self.numbers.len() as u64, limits::MATERIALS, "materials")?;
        Ok(*self.material.insert(number))
    }

    /// Writes the face in `corners`, with the attributes that all its corners have.
    fn write_face(&mut self, material: u32, smoothing: Smoothing, as_written: Option<&str>) {
        let form = [0, 1, 2].map(|kind| self.corners.iter().all(|corner| corner.form()[kind]));
        let first_face = self.notes.smoothing.len();
        if !self.notes.groups.last().is_some_and(|group| {
            (group.material, group.form) == (material, form)
                && first_face - group.first_face < GROUP_FACES
        }) {
            self.out.push_str("g\n");
            self.notes.groups.push(Group { material, first_face, form });
        }
        self.notes.smoothing.push(smoothing);
        self.notes.corner_positions.extend(self.corners.iter().map(|corner| corner.0[0] - 1));
        self.out.push_str("f ");
        match as_written {
            Some(words) => self.out.push_str(words),
            None => self.corners.iter().for_each(|corner| corner.write(form, &mut self.out)),
        }
        self.out.push('\n');
    }

    fn early_faces(&mut self, path: &Path) -> Result<(), Error> {
        for mut face in std::mem::take(&mut self.early) {
            for corner in &mut face.corners {
                for (kind, (index, count)) in corner.0.iter_mut().zip(self.counts).enumerate() {
                    if kind > 0 && count == 0 {
                        // Exporters that were told to leave out UVs or normals still index them.
                        *index = 0;
                    } else if *index > count {
                        let name = KINDS[kind].0;
                        let cause =
                            format!("the face names {name} {index}, but the file has {count}");
                        return Err(Place::new(path, face.line).invalid(cause));
                    }
                }
            }
            self.corners = face.corners;
            self.write_face(face.material, face.smoothing, None);
        }
        Ok(())
    }

    fn finish(mut self) -> Notes {
        if self.notes.colors.is_empty() {
            self.notes.colors = self.painted;
        }
        // Colours run to 1 or to 255. Baked light may pass 1 a little, so the line is at 2.
        if self.notes.colors.iter().any(|color| color.is_finite() && color.max_element() > 2.0) {
            self.notes.colors.iter_mut().for_each(|color| *color /= 255.0);
        }
        if self.notes.colors.is_empty() {
            self.notes.corner_positions = Vec::new();
        }
        self.notes
    }
}
