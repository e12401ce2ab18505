//! The records of a PLY file. Memory grows with those that are there, and not with their count.

use glam::{DVec3, Vec2, Vec3};

use super::header::{Element, Header, Kind, Property, Role};
use super::values::{Stop, Values};
use crate::load::file::Files;
use crate::load::flaws::{FaceCount, Tally, counted};
use crate::scene::repair::{Soup, append};
use crate::scene::{Error, Place, limits};

/// The index that ends one triangle strip and begins the next.
const RESTART: f64 = -1.0;

/// The values of one record that have a role.
#[derive(Default)]
struct Record {
    position: DVec3,
    normal: Vec3,
    color: Vec3,
    uv: Vec2,
    texture: f64,
    corners: Vec<f64>,
    corner_uvs: Vec<f64>,
}

/// Polygons. An attribute is shorter than its list, or NaN, where a face lacks it.
#[derive(Default)]
pub struct Faces {
    pub sizes: Vec<u32>,
    pub colors: Vec<Vec3>,
    /// Negative for no texture.
    pub textures: Vec<i32>,
    /// Those of all the faces, one after another.
    pub corners: Vec<u32>,
    pub corner_uvs: Vec<Vec2>,
    triangles: u64,
}

#[derive(Default)]
pub struct Flaws {
    faces: FaceCount,
    vertices: Tally,
    /// Lines with too many values.
    surplus: Tally,
    /// Edges, and faces of one or two corners.
    undrawn: Tally,
    /// How the file's length disagrees with its header.
    length: Option<(Place, String)>,
}

impl Flaws {
    /// Whether any record is not as the header declares.
    pub fn has_misfits(&self) -> bool {
        let tallies = [&self.faces.malformed, &self.vertices, &self.surplus];
        self.length.is_some() || !tallies.into_iter().all(Tally::is_empty)
    }

    pub fn report(self, files: &mut Files) -> Result<(), Error> {
        let is_empty = self.faces.kept == 0;
        self.faces.report(files)?;
        match self.length {
            Some((place, cause)) if is_empty => return Err(place.invalid(cause)),
            Some((place, cause)) => files.warn(place, format!("{cause}; drawing the faces found")),
            None => {}
        }
        self.vertices.warn(files, "leaving out", "point");
        self.surplus.warn(files, "skipping the rest of", "line");
        self.undrawn.warn(files, "skipping", "record");
        Ok(())
    }
}

#[derive(Default)]
pub struct Body {
    /// It has no faces or materials yet, and its colours are in the file's own range.
    pub vertices: Soup,
    pub faces: Faces,
    pub flaws: Flaws,
}

/// Which attributes an element has.
#[derive(Clone, Copy)]
struct Attributes {
    normal: bool,
    color: bool,
    uv: bool,
    texture: bool,
}

struct Reader<V> {
    values: V,
    origin: DVec3,
    vertex_count: u64,
    record: Record,
    body: Body,
}

impl Body {
    pub fn read(header: &Header, values: impl Values, origin: DVec3) -> Result<Self, Error> {
        let vertex_count = header.vertices().map_or(0, |vertices| vertices.count);
        let (record, body) = Default::default();
        let mut reader = Reader { values, origin, vertex_count, record, body };
        let is_stored = |element: &&Element| element.count > 0 && !element.properties.is_empty();
        let mut elements = header.elements.iter().filter(is_stored).peekable();
        while let Some(element) = elements.next() {
            if !reader.element(element)? {
                break;
            } else if elements.peek().is_none() {
                reader.uncounted(element)?;
            }
        }
        let Body { vertices, flaws, .. } = &mut reader.body;
        match flaws.length.take_if(|_| (vertices.positions.len() as u64) < vertex_count) {
            Some((place, cause)) => Err(place.invalid(cause)),
            None => Ok(reader.body),
        }
    }
}

impl Attributes {
    fn of(element: &Element) -> Self {
        Self {
            normal: element.has(Role::Normal, 3),
            color: element.has(Role::Color, 3),
            uv: element.has(Role::Uv, 2),
            texture: element.scalar(Role::Texture).is_some(),
        }
    }
}

impl<V: Values> Reader<V> {
    /// Reads an element's records, and says if it reached their end.
    fn element(&mut self, element: &Element) -> Result<bool, Error> {
        let has = Attributes::of(element);
        self.record = Record::default();
        for done in 0..element.count {
            let stop = match self.record(element) {
                Ok(()) => {
                    if self.values.has_surplus() {
                        let cause = "the line has more values than the header declares";
                        self.body.flaws.surplus.note(|| self.values.place().invalid(cause));
                    }
                    self.keep(element, has)?;
                    continue;
                }
                Err(Stop::Error(error)) => return Err(*error),
                Err(Stop::Fault(cause)) if self.values.can_resume() => {
                    self.lose(element.kind, cause);
                    continue;
                }
                Err(Stop::Fault(cause)) => format!("is damaged ({cause})"),
                Err(Stop::End) => "is cut off".into(),
            };
            let all = counted(element.count, "record");
            let cause = format!("the header counts {all} here, but the file {stop} after {done}");
            self.body.flaws.length = Some((element.place.clone(), cause));
            return Ok(false);
        }
        Ok(true)
    }

    /// Reads what follows the last element. Sound faces there are drawn: their count was too low.
    fn uncounted(&mut self, last: &Element) -> Result<(), Error> {
        let (mut more, has) = (0, Attributes::of(last));
        let mut is_clean = true;
        while !self.values.is_padding() && self.values.start_record()? {
            is_clean = last.kind == Kind::Faces
                && self.properties(last).is_ok()
                && !self.values.has_surplus()
                && self.record.corners.len() >= 3
                && self.record.corners.iter().all(|&index| self.is_vertex(index));
            if !is_clean {
                break;
            }
            self.keep(last, has)?;
            more += 1;
        }
        let all = counted(last.count, "record");
        let cause = match (more, is_clean) {
            (0, true) => return Ok(()),
            (_, true) => {
                format!("the header counts {all} here, but there are {}", last.count + more)
            }
            (_, false) => format!("the header counts {all} here, but the file goes on after them"),
        };
        self.body.flaws.length = Some((last.place.clone(), cause));
        Ok(())
    }

    fn record(&mut self, element: &Element) -> Result<(), Stop> {
        if self.values.start_record()? { self.properties(element) } else { Err(Stop::End) }
    }

    fn properties(&mut self, element: &Element) -> Result<(), Stop> {
        let Self { values, record, .. } = self;
        for &Property { role, scalar, length } in &element.properties {
            let count = match length.map(|length| values.next(length)).transpose()? {
                None => 1,
                Some(count) if count == count as u64 as f64 => count as u64,
                Some(count) => {
                    return Err(Stop::Fault(format!("a list cannot have {count} items")));
                }
            };
            match role {
                Role::Position(axis) => record.position[axis] = values.next(scalar)?,
                Role::Normal(axis) => record.normal[axis] = values.next(scalar)? as f32,
                Role::Color(channel) => record.color[channel] = values.next(scalar)? as f32,
                Role::Uv(axis) => record.uv[axis] = values.next(scalar)? as f32,
                Role::Texture => record.texture = values.next(scalar)?,
                Role::Unused => values.skip(scalar, count)?,
                Role::Corners | Role::CornerUvs => {
                    let (list, most) = match (role, element.kind) {
                        (Role::Corners, Kind::Strips) => (&mut record.corners, limits::VERTICES),
                        (Role::Corners, _) => (&mut record.corners, limits::FACE_CORNERS),
                        _ => (&mut record.corner_uvs, 2 * limits::FACE_CORNERS),
                    };
                    list.clear();
                    for _ in 0..count.min(most) {
                        list.push(values.next(scalar)?);
                    }
                    if count > most {
                        values.place().within(count, most, "items in a face's list")?;
                    }
                }
            }
        }
        Ok(())
    }

    fn lose(&mut self, kind: Kind, cause: String) {
        let (Body { vertices, flaws, .. }, fault) =
            (&mut self.body, || self.values.place().invalid(cause));
        match kind {
            Kind::Vertices => {
                // It keeps its number, and its faces are dropped with the others that are NaN.
                vertices.positions.push(Vec3::NAN);
                flaws.vertices.note(fault);
            }
            Kind::Faces | Kind::Strips => flaws.faces.malformed.note(fault),
            Kind::Edges | Kind::Other => {}
        }
    }

    fn keep(&mut self, element: &Element, has: Attributes) -> Result<(), Error> {
        let corners = std::mem::take(&mut self.record.corners);
        match element.kind {
            Kind::Vertices => self.add_vertex(has),
            Kind::Faces if corners.len() >= 3 => self.add_face(&corners, has)?,
            Kind::Faces | Kind::Edges => {
                let fault = || element.place.clone().invalid("points and lines are not drawn");
                self.body.flaws.undrawn.note(fault);
            }
            Kind::Strips => {
                // An unsigned list has the same bits for a restart.
                let ends = |&index: &f64| index == RESTART || index == f64::from(u32::MAX);
                for strip in corners.split(ends) {
                    for (at, &[a, b, c]) in strip.array_windows().enumerate() {
                        self.add_face(&if at % 2 == 0 { [a, b, c] } else { [b, a, c] }, has)?;
                    }
                }
            }
            Kind::Other => {}
        }
        self.record.corners = corners;
        Ok(())
    }

    fn add_vertex(&mut self, has: Attributes) {
        let (soup, record) = (&mut self.body.vertices, &self.record);
        let at = soup.positions.len();
        soup.positions.push((record.position - self.origin).as_vec3());
        append(&mut soup.normals, at, Vec3::NAN, has.normal.then_some(record.normal).into_iter());
        append(&mut soup.colors, at, Vec3::NAN, has.color.then_some(record.color).into_iter());
        append(&mut soup.uvs, at, Vec2::NAN, has.uv.then_some(record.uv).into_iter());
    }

    fn is_vertex(&self, index: f64) -> bool {
        index == f64::from(index as u32) && index < self.vertex_count as f64
    }

    fn add_face(&mut self, corners: &[f64], has: Attributes) -> Result<(), Error> {
        if let Some(index) = corners.iter().find(|&&index| !self.is_vertex(index)) {
            let count = self.vertex_count;
            let cause = || format!("a face names vertex {index}, but the file has {count}, from 0");
            self.body.flaws.faces.malformed.note(|| self.values.place().invalid(cause()));
            return Ok(());
        }
        let (faces, record) = (&mut self.body.faces, &self.record);
        faces.triangles += corners.len() as u64 - 2;
        if faces.triangles > limits::TRIANGLES {
            self.values.place().within(faces.triangles, limits::TRIANGLES, "triangles")?;
        }
        let (at, texture) = (faces.sizes.len(), has.texture.then_some(record.texture as i32));
        append(&mut faces.colors, at, Vec3::NAN, has.color.then_some(record.color).into_iter());
        append(&mut faces.textures, at, 0, texture.into_iter());
        if record.corner_uvs.len() == 2 * corners.len() {
            let uvs =
                record.corner_uvs.as_chunks().0.iter().map(|uv| Vec2::from(uv.map(|it| it as f32)));
            append(&mut faces.corner_uvs, faces.corners.len(), Vec2::NAN, uvs);
        }
        faces.sizes.push(corners.len() as u32);
        faces.corners.extend(corners.iter().map(|&index| index as u32));
        self.body.flaws.faces.kept += 1;
        Ok(())
    }
}
