//! Making Quake III maps and archives, from the published layout of IBSP 46.

use std::io::{Cursor, Write};

use image::{ImageFormat, Rgba, RgbaImage};
use inkstage::glam::{Vec2, Vec3};
use zip::write::SimpleFileOptions;

pub const SOLID: i32 = 1;
pub const NO_LIGHTMAP: i32 = -1;

/// The lumps that are written, by their numbers in the header.
pub const ENTITIES: usize = 0;
const SHADERS: usize = 1;
const MODELS: usize = 7;
pub const VERTICES: usize = 10;
pub const INDICES: usize = 11;
pub const FACES: usize = 13;
const LIGHTMAPS: usize = 14;

const POLYGON: i32 = 1;
const PATCH: i32 = 2;
const MESH: i32 = 3;

#[derive(Clone, Default)]
pub struct Map {
    pub lumps: [Vec<u8>; 17],
    /// The first face of the model that is being written.
    first_face: usize,
}

fn words(values: &[i32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

impl Map {
    fn count(&self, lump: usize, record: usize) -> i32 {
        (self.lumps[lump].len() / record) as i32
    }

    pub fn entity(&mut self, keys: &[(&str, &str)]) {
        let lines = keys.iter().map(|(key, value)| format!("\"{key}\" \"{value}\"\n"));
        self.lumps[ENTITIES].extend(format!("{{\n{}}}\n", String::from_iter(lines)).bytes());
    }

    pub fn shader(&mut self, name: &str, surface_flags: i32) -> i32 {
        self.lumps[SHADERS].extend(name.bytes().chain([0; 64]).take(64));
        self.lumps[SHADERS].extend(words(&[surface_flags, SOLID]));
        self.count(SHADERS, 72) - 1
    }

    pub fn lightmap(&mut self, light: impl Fn(u32, u32) -> [u8; 3]) -> i32 {
        self.lumps[LIGHTMAPS].extend((0..128 * 128).flat_map(|at| light(at % 128, at / 128)));
        self.count(LIGHTMAPS, 3 * 128 * 128) - 1
    }

    /// The texture repeats every 128 units, and the lightmap covers the face once.
    fn vertex(&mut self, position: Vec3, share: Vec2, size: Vec2, normal: Vec3, light: u8) {
        let floats = [
            &position.to_array()[..],
            &(share * size / 128.0).to_array(),
            &share.to_array(),
            &normal.to_array(),
        ];
        self.lumps[VERTICES].extend(floats.concat().iter().flat_map(|value| value.to_le_bytes()));
        self.lumps[VERTICES].extend([light, light, light, 255]);
    }

    fn face(&mut self, head: [i32; 8], patch_size: i32) {
        self.lumps[FACES].extend(words(&[&head[..], &[0; 16], &[patch_size; 2]].concat()));
    }

    /// A rectangle as it is seen from its front: its top left corner, and its sides to the right and down.
    /// One with no lightmap is a mesh, whose vertices have a light of 50.
    pub fn rectangle(&mut self, shader: i32, lightmap: i32, [corner, right, down]: [[i32; 3]; 3]) {
        let [corner, right, down] =
            [corner, right, down].map(|it| Vec3::from(it.map(|value| value as f32)));
        let (vertex, index) = (self.count(VERTICES, 44), self.count(INDICES, 4));
        let (size, normal) =
            (Vec2::new(right.length(), down.length()), down.cross(right).normalize());
        // The format's triangles are clockwise.
        for share in [Vec2::ZERO, Vec2::X, Vec2::ONE, Vec2::Y] {
            self.vertex(corner + share.x * right + share.y * down, share, size, normal, 50);
        }
        self.lumps[INDICES].extend(words(&[0, 1, 2, 0, 2, 3]));
        let kind = if lightmap == NO_LIGHTMAP { MESH } else { POLYGON };
        self.face([shader, -1, kind, vertex, 4, index, 6, lightmap], 0);
    }

    /// A wall 128 high that faces -x, and bulges to x = 200 - 64 (1 - (y - middle)² / 64²).
    pub fn bulge(&mut self, shader: i32, lightmap: i32, middle: f32) {
        let vertex = self.count(VERTICES, 44);
        for at in 0..9 {
            let share = Vec2::new((at % 3) as f32, (at / 3) as f32) / 2.0;
            let (x, y) = (if at % 3 == 1 { 72.0 } else { 200.0 }, 64.0 - 128.0 * share.x);
            let normal = Vec3::new(-1.0, y / 32.0, 0.0).normalize();
            self.vertex(
                Vec3::new(x, middle + y, 128.0 - 128.0 * share.y),
                share,
                Vec2::splat(128.0),
                normal,
                50,
            );
        }
        self.face([shader, -1, PATCH, vertex, 9, 0, 0, lightmap], 3);
    }

    /// Makes a model of the faces since the last. The first is the world.
    pub fn end_model(&mut self) {
        let (first, end) = (self.first_face as i32, self.count(FACES, 104));
        self.lumps[MODELS].extend(words(&[0, 0, 0, 0, 0, 0, first, end - first, 0, 0]));
        self.first_face = end as usize;
    }

    /// Overwrites the 32-bit word of this index in a lump.
    pub fn with_word(mut self, lump: usize, word: usize, value: i32) -> Self {
        self.lumps[lump][4 * word..][..4].copy_from_slice(&value.to_le_bytes());
        self
    }

    pub fn bytes(&self) -> Vec<u8> {
        let (mut header, mut body) = (b"IBSP\x2e\0\0\0".to_vec(), Vec::new());
        for lump in &self.lumps {
            header.extend(words(&[(8 + 8 * 17 + body.len()) as i32, lump.len() as i32]));
            body.extend(lump);
            body.resize(body.len().next_multiple_of(4), 0);
        }
        [header, body].concat()
    }
}

pub const SCRIPT: &str = "\
// The court's shaders.
textures/court/sky
{
    surfaceparm sky
    skyParms - 512 -
    { map textures/court/clouds.tga }
}
textures/court/caulk { surfaceparm nodraw }
Textures/Court/Grate
{
    cull none
    {
        map textures/court/grate.tga
        alphaFunc GE128
        depthWrite
    }
    {
        map $lightmap
        blendFunc filter
        depthFunc equal
    }
}
textures/court/glass
{
    {
        map textures/court/glass.tga
        blendFunc GL_SRC_ALPHA GL_ONE_MINUS_SRC_ALPHA
    }
}
textures/court/lamp
{
    {
        map $lightmap
    }
    {
        map textures/court/floor.tga
        blendFunc filter
    }
    {
        map textures/court/glow.tga
        blendFunc add
    }
}
";

/// A court 512 wide under an open sky, seen along +x from its first spawn point.
///
/// Its floor has a light of 40, and its walls one that rises from 0 at the left to 63 at the right.
pub fn court() -> Map {
    let mut map = Map::default();
    let [floor, brick, sky, caulk, grate, glass, lamp, door, statue] =
        ["floor", "BRICK", "sky", "caulk", "grate", "glass", "lamp", "door", "statue"]
            .map(|name| map.shader(&format!("textures/court/{name}"), 0));
    let (even, rising) = (map.lightmap(|_, _| [40; 3]), map.lightmap(|x, _| [x as u8 / 2; 3]));
    map.rectangle(floor, even, [[256, 256, 0], [0, -512, 0], [-512, 0, 0]]);
    map.rectangle(sky, NO_LIGHTMAP, [[-256, 256, 192], [0, -512, 0], [512, 0, 0]]);
    for [x, y] in [[1, 1], [1, -1], [-1, -1], [-1, 1]] {
        let right = [256 * (y - x), -256 * (x + y), 0];
        map.rectangle(brick, rising, [[256 * x, 256 * y, 192], right, [0, 0, -192]]);
    }
    let upright = |x: i32, y: i32| [[x, y + 32, 64], [0, -64, 0], [0, 0, -64]];
    map.rectangle(caulk, NO_LIGHTMAP, upright(-100, 0));
    map.rectangle(grate, even, upright(0, 120));
    map.rectangle(glass, NO_LIGHTMAP, upright(0, -120));
    map.rectangle(lamp, even, upright(250, 60));
    map.rectangle(statue, NO_LIGHTMAP, upright(100, -60));
    map.bulge(brick, even, -170.0);
    map.end_model();
    for _ in 0..2 {
        map.rectangle(door, even, upright(0, 0));
        map.end_model();
    }
    map.entity(&[("classname", "worldspawn")]);
    map.entity(&[("classname", "func_door"), ("model", "*1"), ("origin", "240 -20 100")]);
    map.entity(&[("classname", "trigger_multiple"), ("model", "*2")]);
    map.entity(&[("classname", "info_player_deathmatch"), ("origin", "-200 0 40")]);
    map.entity(&[
        ("classname", "info_player_deathmatch"),
        ("origin", "0 200 24"),
        ("angle", "270"),
    ]);
    map
}

pub fn picture(format: ImageFormat, texel: impl Fn(u32, u32) -> [u8; 4]) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    RgbaImage::from_fn(64, 64, |x, y| Rgba(texel(x, y))).write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

pub fn flat(texel: [u8; 4]) -> Vec<u8> {
    picture(ImageFormat::Png, |_, _| texel)
}

/// The court's files, with the map first. Its script asks for TGA images, and most are PNG.
pub fn court_files() -> Vec<(&'static str, Vec<u8>)> {
    let brick = |x: u32, y: u32| match y % 16 < 2 || (x + y / 16 * 16) % 32 < 2 {
        true => [60, 50, 45, 255],
        false => [190, 110, 80, 255],
    };
    let grate = |x: u32, y: u32| [150, 150, 150, 255 * u8::from(x % 16 < 6 || y % 16 < 6)];
    vec![
        ("maps/court.bsp", court().bytes()),
        ("scripts/court.shader", SCRIPT.into()),
        ("textures/court/Brick.TGA", picture(ImageFormat::Tga, brick)),
        ("textures/court/grate.png", picture(ImageFormat::Png, grate)),
        ("textures/court/floor.png", flat([200, 160, 120, 255])),
        ("textures/court/clouds.png", flat([60, 90, 220, 255])),
        ("textures/court/glass.png", flat([40, 200, 200, 100])),
        ("textures/court/glow.png", flat([0, 60, 0, 255])),
        ("textures/court/door.png", flat([120, 60, 30, 255])),
        ("textures/court/statue.png", flat([250, 250, 100, 255])),
    ]
}

pub fn archive(files: &[(&str, Vec<u8>)]) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        writer.start_file(*name, SimpleFileOptions::default()).unwrap();
        writer.write_all(bytes).unwrap();
    }
    writer.finish().unwrap().into_inner()
}
