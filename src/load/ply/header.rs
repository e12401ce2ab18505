//! The header of a PLY file: its elements, their properties, and what each of those is for.

use crate::load::file::LineReader;
use crate::scene::error::quoted;
use crate::scene::{Error, Place, limits};

#[derive(Clone, Copy)]
pub enum Encoding {
    Text,
    Binary { big_endian: bool },
}

#[derive(Clone, Copy, PartialEq)]
pub enum Scalar {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    I64,
    U64,
    F32,
    F64,
}

impl Scalar {
    fn named(name: &str) -> Option<Self> {
        Some(match name {
            "char" | "int8" => Self::I8,
            "uchar" | "uint8" => Self::U8,
            "short" | "int16" => Self::I16,
            "ushort" | "uint16" => Self::U16,
            "int" | "int32" => Self::I32,
            "uint" | "uint32" => Self::U32,
            "int64" => Self::I64,
            "uint64" => Self::U64,
            "float" | "float32" => Self::F32,
            "double" | "float64" => Self::F64,
            _ => return None,
        })
    }

    pub fn bytes(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::I32 | Self::U32 | Self::F32 => 4,
            Self::I64 | Self::U64 | Self::F64 => 8,
        }
    }
}

/// What a property is used as. A number is an axis or a channel.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Position(usize),
    Normal(usize),
    Color(usize),
    Uv(usize),
    /// Which of the header's textures a face has.
    Texture,
    /// The list of a face's or a strip's vertices.
    Corners,
    /// The list of a face's texture coordinates, two to a corner.
    CornerUvs,
    Unused,
}

impl Role {
    fn of_scalar(name: &str) -> Self {
        match name {
            "x" => Self::Position(0),
            "y" => Self::Position(1),
            "z" => Self::Position(2),
            "nx" | "normal_x" => Self::Normal(0),
            "ny" | "normal_y" => Self::Normal(1),
            "nz" | "normal_z" => Self::Normal(2),
            "red" | "r" | "diffuse_red" => Self::Color(0),
            "green" | "g" | "diffuse_green" => Self::Color(1),
            "blue" | "b" | "diffuse_blue" => Self::Color(2),
            "s" | "u" | "texture_u" | "texture_s" => Self::Uv(0),
            "t" | "v" | "texture_v" | "texture_t" => Self::Uv(1),
            "texnumber" => Self::Texture,
            _ => Self::Unused,
        }
    }

    fn of_list(name: &str, element: Kind) -> Self {
        match (name, element) {
            ("vertex_indices" | "vertex_index", Kind::Faces | Kind::Strips) => Self::Corners,
            ("texcoord", Kind::Faces) => Self::CornerUvs,
            _ => Self::Unused,
        }
    }
}

pub struct Property {
    pub role: Role,
    pub scalar: Scalar,
    /// The type of its length, if it is a list.
    pub length: Option<Scalar>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Vertices,
    Faces,
    Strips,
    Edges,
    Other,
}

pub struct Element {
    pub kind: Kind,
    pub count: u64,
    pub properties: Vec<Property>,
    /// Where the header declares it.
    pub place: Place,
}

impl Element {
    /// The type of the property with this role.
    pub fn scalar(&self, role: Role) -> Option<Scalar> {
        self.properties.iter().find(|it| it.role == role).map(|it| it.scalar)
    }

    /// Whether it has the first `count` of a role's axes or channels.
    pub fn has(&self, role: fn(usize) -> Role, count: usize) -> bool {
        (0..count).all(|axis| self.scalar(role(axis)).is_some())
    }

    pub fn is_surface(&self) -> bool {
        matches!(self.kind, Kind::Faces | Kind::Strips)
    }

    /// Adds the property that `words` declare, if they are well formed.
    fn add(&mut self, words: &[&str]) -> Option<()> {
        let (role, scalar, length) = match *words {
            ["list", length, scalar, name, ..] => {
                (Role::of_list(name, self.kind), scalar, Some(Scalar::named(length)?))
            }
            [scalar, name, ..] => (Role::of_scalar(name), scalar, None),
            _ => return None,
        };
        let role = if self.scalar(role).is_some() { Role::Unused } else { role };
        self.properties.push(Property { role, scalar: Scalar::named(scalar)?, length });
        Some(())
    }
}

pub struct Header {
    pub encoding: Encoding,
    pub elements: Vec<Element>,
    /// The name in each `comment TextureFile`.
    pub textures: Vec<(Place, String)>,
    pub lines: u64,
    is_splat: bool,
}

impl Header {
    pub fn read(reader: &mut LineReader) -> Result<Self, Error> {
        let (mut encoding, mut elements, mut textures) = (None, Vec::<Element>::new(), Vec::new());
        let (mut lines, mut has_begun, mut is_splat) = (0, false, false);
        loop {
            if !reader.advance()? {
                return Err(reader.place().invalid("the file is cut off before `end_header`"));
            }
            lines += 1;
            let (line, place) = (reader.line().trim_ascii(), reader.place());
            place.within(lines, limits::PLY_HEADER_LINES, "lines in a PLY header")?;
            let lower = line.to_ascii_lowercase();
            let malformed =
                |form: &str| place.clone().invalid(format!("{} is not {form}", quoted(line)));
            match Vec::from_iter(lower.split_ascii_whitespace().take(6))[..] {
                [] => {}
                ["ply", ..] => has_begun = true,
                _ if !has_begun => return Err(malformed("`ply`, with which a PLY file starts")),
                ["end_header", ..] => break,
                ["format", "ascii", ..] => encoding = Some(Encoding::Text),
                ["format", name @ ("binary_little_endian" | "binary_big_endian"), ..] => {
                    encoding = Some(Encoding::Binary { big_endian: name.contains("big") });
                }
                ["format", ..] => return Err(malformed("one of PLY's three formats")),
                ["element", ref rest @ ..] => {
                    let count = rest.get(1).and_then(|count| count.parse().ok());
                    let count = count.ok_or_else(|| malformed("`element NAME COUNT`"))?;
                    let has_vertices = elements.iter().any(|it| it.kind == Kind::Vertices);
                    let kind = match rest[0] {
                        "vertex" | "vertices" if !has_vertices => Kind::Vertices,
                        "face" | "faces" | "polygon" => Kind::Faces,
                        "tristrips" => Kind::Strips,
                        "edge" => Kind::Edges,
                        _ => Kind::Other,
                    };
                    elements.push(Element { kind, count, properties: Vec::new(), place });
                }
                ["property", ref rest @ ..] => {
                    is_splat |= matches!(rest.last(), Some(&("f_dc_0" | "packed_position")));
                    let added = elements.last_mut().and_then(|element| element.add(rest));
                    added.ok_or_else(|| malformed("an element's `property TYPE NAME`"))?;
                }
                ["comment", "texturefile", _, ..] => {
                    let name = lower.split_once("texturefile").map_or("", |(_, name)| name);
                    textures.push((place, line[line.len() - name.len()..].trim_ascii().into()));
                }
                // Blender 2.4 wrote its comment without the keyword, so any other line is one.
                _ => {}
            }
        }
        let encoding =
            encoding.ok_or_else(|| reader.place().invalid("the header has no `format`"))?;
        for element in elements.iter_mut().filter(|element| element.is_surface()) {
            // Under whatever name, a face's first list is its vertices.
            let is_named = element.scalar(Role::Corners).is_some();
            let mut lists = element.properties.iter_mut().filter(|it| it.length.is_some());
            if let Some(list) = lists.find(|list| !is_named && list.role == Role::Unused) {
                list.role = Role::Corners;
            }
        }
        Ok(Self { encoding, elements, textures, lines, is_splat })
    }

    pub fn vertices(&self) -> Option<&Element> {
        self.elements.iter().find(|element| element.kind == Kind::Vertices)
    }

    /// Refuses a file that has no surface, or that counts more than is allowed or than its
    /// `length` can hold. Faces may be fewer than counted, since the rest can still be drawn.
    pub fn check(&self, file: &Place, length: u64) -> Result<(), Error> {
        let surfaces = || self.elements.iter().filter(|it| it.is_surface() && it.count > 0);
        if surfaces().next().is_none() {
            let what = if self.is_splat { "a Gaussian splat" } else { "a point cloud" };
            return Err(file.clone().unsupported(format!(
                "this is {what}, with no faces to draw; make a mesh of it first, \
                 as with Screened Poisson surface reconstruction in MeshLab"
            )));
        }
        let Some(vertices) = self.vertices().filter(|element| element.has(Role::Position, 2))
        else {
            return Err(file.clone().invalid("the header has no `vertex` element with x, y and z"));
        };
        vertices.place.within(vertices.count, limits::VERTICES, "vertices")?;
        let bytes = |property: &Property| match self.encoding {
            Encoding::Text => 1,
            Encoding::Binary { .. } => property.length.unwrap_or(property.scalar).bytes() as u64,
        };
        if vertices.count * vertices.properties.iter().map(bytes).sum::<u64>() > length {
            return Err(vertices.place.clone().invalid(format!(
                "the header counts {} vertices, which {length} bytes cannot hold: \
                 the file is cut off or damaged",
                vertices.count
            )));
        }
        surfaces().try_for_each(|element| {
            element.place.within(element.count, limits::TRIANGLES, "triangles")?;
            let fault =
                || element.place.clone().invalid("the faces have no list of `vertex_indices`");
            element.scalar(Role::Corners).map(drop).ok_or_else(fault)
        })
    }
}
