//! Small valid files.

use std::io::Cursor;
use std::path::{Path, PathBuf};

use image::{DynamicImage, ImageFormat, RgbaImage};

pub const RED: [f32; 3] = [1.0, 0.0, 0.0];
pub const GREEN: [f32; 3] = [0.0, 1.0, 0.0];
pub const BLUE: [f32; 3] = [0.0, 0.0, 1.0];
pub const WHITE: [f32; 3] = [1.0; 3];

/// The unit square in the xy plane, of the material `m` in `a.mtl`.
pub const SQUARE: &str = "mtllib a.mtl\nv 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\n\
    vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nusemtl m\nf 1/1 2/2 3/3 4/4\n";

pub const OBJ: &str = "\
# A café table
mtllib a.mtl
o Table
v 0 0 0 1 0.5 0.25
v 1.5 0 0
v 1.5 1 0
v 0.75 0.25 0
v 0 1 0
v 0.5 0.5 -1e0
vt 0 0
vt 1 0
vt 1 1
vn 0 0 1
usemtl Grès poli
f 1/1/1 2/2/1 3/3/1 4/1/1 5/2/1
s 1
usemtl glass
f 2 1 -1
f 3 2 6
";

pub const MTL: &str = "\
# Matériaux
newmtl Grès poli
Kd 0.5 0.25 1
Ke 0.1 0.1 0.1
map_Kd -s 2 2 1 -o 0.5 0 0 -clamp on tex/carré.png
map_d tex/carré.png
newmtl glass
Kd 0.75
d 0.5
";

/// Version 1 as it was released. It must open whole in every release, so it is never edited.
pub const LEVEL: &str = r#"version = 1
# A café
style = "woodcut"
up = "z"
ambient = [0.1, 0.1, 0.25]
background = "ffeecc"
outline = 1.5

[settings]
spacing = 6.5

[[model]]
file = "a.obj"
translate = [1, 2, 3]
rotate = [0, 0, 90]
scale = 2

[camera]
eye = [0, -4, 2]
target = [0, 0, 1]
fov = 50

[[tour]]
eye = [0, -4, 2]
target = [0, 0, 1]
seconds = 2

[[light]]
kind = "spot"
position = [0, 0, 5]
direction = [0, 0, -2]
angle = 30
color = "ff8000"
intensity = 2

[material."Grès poli"]
screen = ["tex/carré.png", "tex/carré.png"]
texture = "tex/carré.png"
settings = { ink = "102030" }
"#;

const TETRAHEDRON: [[[f32; 3]; 3]; 4] = {
    let [o, x, y, z] = [[0.0; 3], RED, GREEN, BLUE];
    [[o, y, x], [o, x, z], [o, z, y], [x, y, z]]
};

pub fn text_stl() -> String {
    let facet = |corners: [[f32; 3]; 3]| {
        let vertices = corners.map(|[x, y, z]| format!("  vertex {x:e} {y:e} {z:e}\n")).concat();
        format!("facet normal 0 0 0\n outer loop\n{vertices} endloop\nendfacet\n")
    };
    format!("solid part\n{}endsolid part\n", TETRAHEDRON.map(facet).concat())
}

/// The same shape as [`text_stl`], with `spare` in each facet's last two bytes.
pub fn binary_stl(header: &[u8], spare: u16) -> Vec<u8> {
    let mut bytes = header.to_vec();
    bytes.resize(80, b' ');
    bytes.extend(4_u32.to_le_bytes());
    for corners in TETRAHEDRON {
        bytes.extend([0; 12]);
        bytes.extend(corners.as_flattened().iter().flat_map(|value| value.to_le_bytes()));
        bytes.extend(spare.to_le_bytes());
    }
    bytes
}

/// Red and green above, blue and white below.
pub fn quarters(side: u32) -> RgbaImage {
    RgbaImage::from_fn(side, side, |x, y| {
        let color = [RED, GREEN, BLUE, WHITE][(2 * x / side + 2 * (2 * y / side)) as usize];
        let [r, g, b] = color.map(|value| value as u8 * 255);
        [r, g, b, 255].into()
    })
}

pub fn encode(image: impl Into<DynamicImage>, format: ImageFormat) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    image.into().write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

pub fn quarters_png() -> Vec<u8> {
    encode(quarters(2), ImageFormat::Png)
}

/// A white image whose left and right halves have these alphas.
pub fn alpha_png(alphas: [u8; 2]) -> Vec<u8> {
    let texel = |x, _| [255, 255, 255, alphas[x as usize / 8]].into();
    encode(RgbaImage::from_fn(16, 16, texel), ImageFormat::Png)
}

/// A level, its model, and what those name; the level first.
pub fn level_files() -> Vec<(&'static str, Vec<u8>)> {
    let png = quarters_png();
    vec![
        ("a.toml", LEVEL.into()),
        ("a.obj", OBJ.into()),
        ("a.mtl", MTL.into()),
        ("tex/carré.png", png),
    ]
}

/// The files in `folder` that have this extension, in order, with their contents.
pub fn files_in(folder: &Path, extension: &str) -> Vec<(PathBuf, Vec<u8>)> {
    let paths = std::fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path());
    let mut paths =
        Vec::from_iter(paths.filter(|path| path.extension() == Some(extension.as_ref())));
    paths.sort();
    paths.into_iter().map(|path| (path.clone(), std::fs::read(path).unwrap())).collect()
}

pub fn borrowed<'a>(files: &'a [(&'a str, Vec<u8>)]) -> Vec<(&'a str, &'a [u8])> {
    files.iter().map(|(name, bytes)| (*name, &bytes[..])).collect()
}
