//! The records of an IBSP 46 file. They are read in place, and a face is checked before it is used.

use std::ops::Range;

use glam::{Vec2, Vec3};

use crate::load::file::decode;
use crate::load::model::out_of_range;
use crate::scene::{Error, Place, limits};

const VERSION: i32 = 46;
/// The signature, the version, and an offset and a length for each lump.
const HEADER_BYTES: usize = 8 + 8 * LUMPS.len();
const LUMPS: [&str; 17] = [
    "entities",
    "shaders",
    "planes",
    "nodes",
    "leaves",
    "leaf faces",
    "leaf brushes",
    "models",
    "brushes",
    "brush sides",
    "vertices",
    "indices",
    "fogs",
    "faces",
    "lightmaps",
    "light grid",
    "visibility data",
];

/// The texels along each side of a lightmap.
pub(super) const LIGHTMAP_SIDE: u32 = 128;
const LIGHTMAP_BYTES: usize = 3 * (LIGHTMAP_SIDE * LIGHTMAP_SIDE) as usize;

pub(super) struct Bsp<'a> {
    pub place: Place,
    pub entities: &'a [u8],
    pub shaders: Vec<ShaderEntry>,
    pub lightmaps: &'a [[u8; LIGHTMAP_BYTES]],
    planes: &'a [[u8; 16]],
    models: &'a [[u8; 40]],
    brushes: &'a [[u8; 12]],
    brush_sides: &'a [[u8; 8]],
    vertices: &'a [[u8; 44]],
    indices: &'a [[u8; 4]],
    faces: &'a [[u8; 104]],
}

/// A shader's name, and the flags that the compiler gave it.
pub(super) struct ShaderEntry {
    pub name: String,
    surface: i32,
    contents: i32,
}

impl ShaderEntry {
    pub fn is_sky(&self) -> bool {
        self.surface & 0x4 != 0
    }

    pub fn is_drawn(&self) -> bool {
        self.surface & 0x80 == 0
    }

    /// Whether it is fog, and not also lava, slime or water.
    pub fn is_fog(&self) -> bool {
        self.contents & 0x78 == 0x40
    }

    /// Whether a player can stand on it: it is solid, or a clip for players.
    pub fn is_floor(&self) -> bool {
        self.contents & 0x1_0001 != 0 && !self.is_sky()
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Vertex {
    pub position: Vec3,
    /// In both sets of coordinates, t = 0 is an image's first row.
    pub uv: Vec2,
    pub lightmap_uv: Vec2,
    pub normal: Vec3,
    /// From 0 to 255, as is the alpha.
    pub light: Vec3,
    pub alpha: f32,
}

#[derive(Clone)]
pub(super) struct Face {
    pub shader: usize,
    pub lightmap: Option<usize>,
    pub vertices: Range<usize>,
    pub shape: Shape,
}

#[derive(Clone)]
pub(super) enum Shape {
    /// A polygon or a mesh: these indices, clockwise from the front.
    Triangles(Range<usize>),
    /// A grid of control points, with an odd number of columns and of rows.
    Patch([usize; 2]),
    /// A glare around a light, which has no surface.
    Flare,
}

fn integer(record: &[u8], word: usize) -> i32 {
    i32::from_le_bytes(record.as_chunks().0[word])
}

fn floats<const N: usize>(record: &[u8], word: usize) -> [f32; N] {
    std::array::from_fn(|index| f32::from_le_bytes(record.as_chunks().0[word + index]))
}

/// The range that a start at `word` and the count after it give, if it lies within `length`.
fn range(record: &[u8], word: usize, length: usize) -> Option<Range<usize>> {
    let count = usize::try_from(integer(record, word + 1)).ok()?;
    let start = if count == 0 { 0 } else { usize::try_from(integer(record, word)).ok()? };
    (start + count <= length).then_some(start..start + count)
}

impl<'a> Bsp<'a> {
    pub fn parse(bytes: &'a [u8], place: Place) -> Result<Self, Error> {
        check_version(bytes, &place)?;
        let mut lumps = [&[][..]; LUMPS.len()];
        for (index, name) in LUMPS.iter().enumerate() {
            let span = range(bytes, 2 + 2 * index, bytes.len());
            let span = span.filter(|span| span.is_empty() || span.start >= HEADER_BYTES);
            let cause =
                || format!("the map is cut off or damaged: its {name} lie outside the file");
            lumps[index] = &bytes[span.ok_or_else(|| place.clone().invalid(cause()))?];
        }
        place.within(lumps[0].len() as u64, limits::TEXT_BYTES, "bytes in a map's entities")?;
        let shaders: &[[u8; 72]] = records(&lumps, 1, &place)?;
        place.within(shaders.len() as u64, limits::MATERIALS, "materials")?;
        let shader = |record: &[u8; 72]| ShaderEntry {
            name: decode(until_nul(&record[..64])).into(),
            surface: integer(record, 16),
            contents: integer(record, 17),
        };
        let bsp = Self {
            entities: until_nul(lumps[0]),
            shaders: shaders.iter().map(shader).collect(),
            planes: records(&lumps, 2, &place)?,
            models: records(&lumps, 7, &place)?,
            brushes: records(&lumps, 8, &place)?,
            brush_sides: records(&lumps, 9, &place)?,
            vertices: records(&lumps, 10, &place)?,
            indices: records(&lumps, 11, &place)?,
            faces: records(&lumps, 13, &place)?,
            lightmaps: records(&lumps, 14, &place)?,
            place,
        };
        let is_sound = |vertex| is_in_range(Vec3::from(floats(vertex, 0)));
        match bsp.vertices.iter().position(|vertex| !is_sound(vertex)) {
            Some(index) => Err(bsp.damaged(format!("in vertex {index}, {}", out_of_range()))),
            None => Ok(bsp),
        }
    }

    pub fn damaged(&self, fault: impl std::fmt::Display) -> Error {
        self.place.clone().invalid(format!("the map is damaged: {fault}"))
    }

    /// The numbers of a model's faces. Model 0 is the world, and the others are doors and the like.
    pub fn model_faces(&self, model: usize) -> Result<Range<usize>, Error> {
        let record = self.models.get(model);
        let record = record.ok_or_else(|| self.damaged(format!("it has no model {model}")))?;
        let fault = || self.damaged(format!("model {model} names faces that it does not have"));
        range(record, 6, self.faces.len()).ok_or_else(fault)
    }

    /// One of the faces that [`model_faces`](Self::model_faces) gave.
    pub fn face(&self, number: usize) -> Result<Face, Error> {
        let record = &self.faces[number];
        let fault = |what: &str| self.damaged(format!("face {number} {what}"));
        let lacks = |what: &str| fault(&format!("names {what} that the map does not have"));
        let shader = usize::try_from(integer(record, 0)).ok().filter(|&it| it < self.shaders.len());
        let shader = shader.ok_or_else(|| lacks("a shader"))?;
        let vertices = range(record, 3, self.vertices.len()).ok_or_else(|| lacks("vertices"))?;
        let shape = match integer(record, 2) {
            1 | 3 => {
                let indices =
                    range(record, 5, self.indices.len()).ok_or_else(|| lacks("indices"))?;
                if !indices.len().is_multiple_of(3) {
                    return Err(fault("has indices that do not make whole triangles"));
                }
                Shape::Triangles(indices)
            }
            2 => {
                let [columns, rows] = [24, 25].map(|word| i64::from(integer(record, word)));
                let is_odd = |side: i64| side >= 3 && side % 2 == 1;
                if !(is_odd(columns) && is_odd(rows) && columns * rows == vertices.len() as i64) {
                    let count = vertices.len();
                    return Err(fault(&format!(
                        "is no patch: {columns}x{rows}, of {count} points"
                    )));
                }
                Shape::Patch([columns as usize, rows as usize])
            }
            4 => Shape::Flare,
            kind => return Err(fault(&format!("is of the unknown type {kind}"))),
        };
        Ok(Face { shader, lightmap: integer(record, 7).try_into().ok(), vertices, shape })
    }

    /// The triangles at `indices`. Each corner counts from its face's first vertex, and is unchecked.
    pub fn triangles(&self, indices: Range<usize>) -> impl Iterator<Item = [usize; 3]> {
        let triangles = self.indices[indices].as_chunks::<3>().0.iter();
        triangles.map(|corners| corners.map(|index| u32::from_le_bytes(index) as usize))
    }

    /// Compilers leave NaN in coordinates that they do not use, so those become zero.
    pub fn vertex(&self, number: usize) -> Vertex {
        let record = &self.vertices[number];
        let pair = |word| Some(Vec2::from(floats(record, word))).filter(|pair| pair.is_finite());
        let [.., red, green, blue, alpha] = *record;
        Vertex {
            position: floats(record, 0).into(),
            uv: pair(3).unwrap_or_default(),
            lightmap_uv: pair(5).unwrap_or_default(),
            normal: Vec3::from(floats(record, 7)).normalize_or_zero(),
            light: [red, green, blue].map(f32::from).into(),
            alpha: alpha.into(),
        }
    }

    /// Whether the vertices are all black or all white, as compilers leave them in an unlit map.
    pub fn lacks_vertex_light(&self) -> bool {
        let all = |value: u8| self.vertices.iter().all(|vertex| vertex[40..43] == [value; 3]);
        all(0) || all(u8::MAX)
    }

    /// The world's brushes that a player can stand on, each as the numbers of its sides.
    pub fn floor_brushes(&self) -> Result<Vec<Range<usize>>, Error> {
        let numbers = self.models.first().and_then(|world| range(world, 8, self.brushes.len()));
        let fault = || self.damaged("its brushes name things that it does not have");
        let has_plane = |side: &[u8; 8]| (integer(side, 0) as usize) < self.planes.len();
        if !self.brush_sides.iter().all(has_plane) {
            return Err(fault());
        }
        let mut floors = Vec::new();
        for brush in &self.brushes[numbers.ok_or_else(fault)?] {
            let shader = self.shaders.get(integer(brush, 2) as usize).ok_or_else(fault)?;
            let sides = range(brush, 0, self.brush_sides.len()).ok_or_else(fault)?;
            floors.extend(shader.is_floor().then_some(sides));
        }
        Ok(floors)
    }

    /// The outward normal of one of those sides, and its distance from the origin.
    pub fn plane(&self, side: usize) -> (Vec3, f32) {
        let [x, y, z, distance] =
            floats(&self.planes[integer(&self.brush_sides[side], 0) as usize], 0);
        (Vec3::new(x, y, z), distance)
    }
}

pub(super) fn is_in_range(point: Vec3) -> bool {
    point.abs().cmple(Vec3::splat(limits::COORDINATE as f32)).all()
}

fn until_nul(bytes: &[u8]) -> &[u8] {
    &bytes[..memchr::memchr(0, bytes).unwrap_or(bytes.len())]
}

fn records<'a, const N: usize>(
    lumps: &[&'a [u8]],
    lump: usize,
    place: &Place,
) -> Result<&'a [[u8; N]], Error> {
    match lumps[lump].as_chunks() {
        (whole, []) => Ok(whole),
        _ => Err(place.clone().invalid(format!(
            "the map is damaged: its {} are not a whole number of records",
            LUMPS[lump]
        ))),
    }
}

fn check_version(bytes: &[u8], place: &Place) -> Result<(), Error> {
    let cut_off = || place.clone().invalid("the map is cut off within its header");
    let head: &[u8; 8] = bytes.first_chunk().ok_or_else(cut_off)?;
    let other = match (&head[..4], integer(head, 1)) {
        (b"IBSP", VERSION) => {
            return (bytes.len() >= HEADER_BYTES).then_some(()).ok_or_else(cut_off);
        }
        (b"IBSP", 38) => "a Quake II map (IBSP 38)".into(),
        (b"IBSP", 47) => "a Wolfenstein or Quake Live map (IBSP 47)".into(),
        (b"IBSP", version @ (4 | 22 | 59)) => format!("a Call of Duty map (IBSP {version})"),
        (b"IBSP", version) => format!("a map of IBSP version {version}"),
        (b"RBSP", _) => "a Jedi Knight or Soldier of Fortune II map (RBSP)".into(),
        (b"FBSP", _) => "a Warsow map (FBSP)".into(),
        (b"VBSP", _) => "a Source map (VBSP)".into(),
        (b"\x1d\0\0\0" | b"BSP2" | b"2PSB", _) => "a Quake map".into(),
        (b"\x1e\0\0\0", _) => "a Half-Life map (BSP 30)".into(),
        _ => return Err(place.clone().invalid("this is not a map: it does not start with `IBSP`")),
    };
    let cause = format!("this is {other}, and inkstage reads only Quake III's (IBSP {VERSION})");
    Err(place.clone().unsupported(cause))
}
