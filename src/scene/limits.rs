//! The most that a file may ask for. Each limit is checked before the memory is taken.
//! A later release may raise a limit, and will never lower one.

/// Bytes in a model, a glTF buffer, an archive or an image file.
pub const FILE_BYTES: u64 = 1 << 31;
/// Bytes in a level file, a shader script or a map's entities, and in one line of an OBJ, MTL, PLY
/// or STL file that is text.
pub const TEXT_BYTES: u64 = 1 << 24;
/// Triangles in a scene, counting every copy of a mesh that is placed more than once.
pub const TRIANGLES: u64 = 20_000_000;
/// Vertices in a model.
pub const VERTICES: u64 = 3 * TRIANGLES;
/// Corners of one face.
pub const FACE_CORNERS: u64 = 20_000;
/// Materials in a model.
pub const MATERIALS: u64 = 65_536;
/// Lines in the header of a PLY file, which bounds its elements, properties and textures.
pub const PLY_HEADER_LINES: u64 = 4096;
/// Pixels along either side of an image.
pub const IMAGE_SIDE: u64 = 16_384;
/// Pixels in all the images of a scene.
pub const IMAGE_PIXELS: u64 = 1 << 30;
/// Bytes that the samples of one TIFF image unpack to: the largest image, in 8-bit RGBA.
pub const TIFF_BYTES: u64 = 4 * IMAGE_SIDE * IMAGE_SIDE;
/// Levels of glTF nodes within nodes.
pub const NODE_DEPTH: u64 = 1024;
/// The size of a coordinate. Its square, an area, still fits an `f32` with room to spare.
pub const COORDINATE: f64 = 1e18;
/// Bytes that one file of a .pk3 archive unpacks to.
pub const ENTRY_BYTES: u64 = 1 << 28;
/// Bytes that are unpacked for one map: the map itself, its game's scripts and its images.
pub const UNPACKED_BYTES: u64 = 1 << 30;
/// Faces in a map, counting every copy of a model that is placed more than once.
pub const MAP_FACES: u64 = 1 << 20;
/// Control points in all the patches of a map, counted likewise.
pub const PATCH_POINTS: u64 = 1 << 21;
/// Lightmaps that a map uses.
pub const LIGHTMAPS: u64 = 4096;
/// Pixels in the textures that are composited from the layers of a map's shaders.
pub const COMPOSITE_PIXELS: u64 = 1 << 26;
