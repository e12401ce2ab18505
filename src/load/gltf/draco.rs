//! Meshes packed by `KHR_draco_mesh_compression`.
//!
//! The draco-core crate decodes them. A stream of a few bytes can ask it for any amount of work,
//! so the counts in the stream's header are checked here first.

use draco_core::{
    DataType, DecodeLimits, DecoderBuffer, DracoError, ErrorKind, GeometryMetadata, MeshDecoder,
    PointAttribute, PointIndex,
};
use gltf::json::accessor::ComponentType;

use super::budget::Budget;
use crate::scene::error::quoted;
use crate::scene::{Error, Place, limits};

/// Triangles for each byte of a stream. A flat, regular grid of two million has fewer than 1,000.
const BEST_RATIO: u64 = 4096;
/// A stream's triangles times its tables of corners, which are most of the decoder's memory. This
/// is 11 million triangles with normals and texture coordinates.
const TABLE_ROWS: u64 = 1 << 25;
/// Bytes in all the attributes of a stream. The decoder widens each component to four bytes.
const ATTRIBUTE_BYTES: u64 = 1 << 28;
/// Bytes in all the attributes of a vertex: GL's 16 attributes of four floats.
const VERTEX_BYTES: u64 = 256;

/// The counts here are the true ones. Those of the file's accessors are often from before the
/// encoder split and merged vertices, even in Khronos's own samples.
pub(super) struct Mesh {
    pub indices: Array,
    /// By their unique ids.
    pub attributes: Vec<(u32, Array)>,
}

/// Items with no gaps between them, as a buffer view would hold them.
pub(super) struct Array {
    pub bytes: Vec<u8>,
    pub component: ComponentType,
    pub width: usize,
    pub normalized: bool,
}

/// What a stream says that it holds.
struct Header {
    triangles: u64,
    /// At most.
    vertices: u64,
    /// One for the positions, and one for each attribute that has seams of its own.
    tables: u64,
}

impl Header {
    fn read(stream: &[u8]) -> Result<Self, DracoError> {
        const EDGEBREAKER: u8 = 1;
        const HAS_METADATA: u16 = 0x8000;
        let mut buffer = DecoderBuffer::new(stream);
        let &[b'D', b'R', b'A', b'C', b'O', 2, 2, 1, method] = buffer.decode_slice(9)? else {
            return Err(DracoError::general("not a mesh of bitstream 2.2, which glTF requires"));
        };
        buffer.set_version(2, 2);
        if buffer.decode_u16()? & HAS_METADATA != 0 {
            GeometryMetadata::decode(&mut buffer)?;
        }
        if method != EDGEBREAKER {
            let (triangles, vertices) = (buffer.decode_varint()?, buffer.decode_varint()?);
            return Ok(Self { triangles, vertices, tables: 1 });
        }
        let _traversal = buffer.decode_u8()?;
        let (_positions, triangles) = (buffer.decode_varint()?, buffer.decode_varint()?);
        let tables = 1 + u64::from(buffer.decode_u8()?);
        Ok(Self { triangles, vertices: triangles.saturating_mul(3), tables })
    }
}

pub(super) fn decode(stream: &[u8], budget: &Budget, place: &Place) -> Result<Mesh, Error> {
    let invalid = |cause: String| place.clone().invalid(format!("its Draco data {cause}"));
    let damaged = |error: DracoError| invalid(format!("is damaged: {}", quoted(error.message())));
    let Header { triangles, vertices, tables } = Header::read(stream).map_err(damaged)?;
    if triangles.max(vertices / 3) > BEST_RATIO * stream.len() as u64 {
        return Err(invalid("counts more triangles or vertices than it can hold".into()));
    }
    place.within(triangles, limits::TRIANGLES, "triangles")?;
    let rows = triangles * tables;
    place.within(rows, TABLE_ROWS, "triangles times attributes in a Draco mesh")?;
    // Each triangle has three indices, and its rows are charged for the time that they take.
    budget.spend(4 * (3 * triangles + rows), place)?;

    let most = (vertices * VERTEX_BYTES).min(ATTRIBUTE_BYTES);
    let allowed = DecodeLimits::default().with_max_faces(triangles).with_max_decoded_bytes(most);
    let mut mesh = draco_core::Mesh::new();
    match MeshDecoder::new().decode(&mut DecoderBuffer::new(stream).with_limits(allowed), &mut mesh)
    {
        Ok(()) => (),
        Err(error) if error.kind() == ErrorKind::LimitExceeded && most == ATTRIBUTE_BYTES => {
            let what = "bytes of attributes in a Draco mesh";
            return Err(Error::Limit { place: place.clone(), what, limit: ATTRIBUTE_BYTES });
        }
        Err(error) => {
            // It may have unpacked that much before it failed.
            budget.spend(most, place)?;
            return Err(damaged(error));
        }
    }

    let mut attributes = Vec::new();
    for attribute in (0..mesh.num_attributes()).map(|number| mesh.attribute(number)) {
        budget.spend(mesh.num_points() as u64 * attribute.byte_stride().unsigned_abs(), place)?;
        let array = by_vertex(attribute, mesh.num_points());
        attributes.extend(array.map(|array| (attribute.unique_id(), array)));
    }
    let mut bytes = Vec::with_capacity(12 * mesh.num_faces());
    bytes.extend(mesh.faces().as_flattened().iter().flat_map(|corner| corner.0.to_le_bytes()));
    let indices = Array { bytes, component: ComponentType::U32, width: 1, normalized: false };
    Ok(Mesh { indices, attributes })
}

/// Vertices share values in a Draco mesh, and have one each in glTF. `None` if a value is missing,
/// or is of a type that glTF lacks.
fn by_vertex(attribute: &PointAttribute, vertices: usize) -> Option<Array> {
    let component = match attribute.data_type() {
        DataType::Int8 => ComponentType::I8,
        DataType::Uint8 => ComponentType::U8,
        DataType::Int16 => ComponentType::I16,
        DataType::Uint16 => ComponentType::U16,
        DataType::Uint32 => ComponentType::U32,
        DataType::Float32 => ComponentType::F32,
        _ => return None,
    };
    let width = usize::from(attribute.num_components());
    let (size, values) = (component.size() * width, attribute.buffer().data());
    let mut bytes = Vec::with_capacity(vertices * size);
    for vertex in 0..vertices as u32 {
        let start = (attribute.mapped_index(PointIndex(vertex)).0 as usize).checked_mul(size)?;
        bytes.extend_from_slice(values.get(start..)?.get(..size)?);
    }
    Some(Array { bytes, component, width, normalized: attribute.normalized() })
}
