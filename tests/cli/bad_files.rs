//! Input that must end in exit status 2, within 4 GB, with an earlier picture left as it was.

use std::fs;
use std::time::Duration;

use assert_cmd::Command;

use crate::program::Desk;

const OBJ: &[u8] = include_bytes!("../obj-cases/clean-ell/model.obj");
const GLB: &[u8] = include_bytes!("../scene/blender/still-life.glb");
const STL: &[u8] = include_bytes!("../scene/blender/still-life.stl");
const PNG: &[u8] = include_bytes!("../scene/blender/still-life.png");
const DDS: &[u8] = include_bytes!("../scene/textures/dxt1.dds");
const TIFF: &[u8] = include_bytes!("../scene/textures/color.float.tif");
const LEVEL: &str = "version = 1\n[[model]]\nfile = 'good.obj'\n";

fn capped_program() -> Command {
    let program = env!("CARGO_BIN_EXE_inkstage");
    if !cfg!(target_os = "linux") {
        return Command::new(program);
    }
    let mut shell = Command::new("sh");
    shell.args(["-c", "ulimit -v 4000000 && exec \"$0\" \"$@\"", program]);
    shell
}

/// Renders with `arguments`, in a folder that has `good.obj` and this file.
#[track_caller]
fn assert_refused((name, bytes): (&str, &[u8]), arguments: &str, cause: &str) {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in [("good.obj", OBJ), ("out.png", PNG), (name, bytes)] {
        fs::write(folder.path().join(name), bytes).unwrap();
    }
    let mut command = capped_program();
    command.current_dir(&folder).args(["render", "-o", "out.png"]).args(arguments.split(' '));
    // This only ends a hang; it is no measure of speed.
    let output = command.timeout(Duration::from_secs(60)).output().unwrap();
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.code() == Some(2) && said.contains(cause), "{arguments}: {said}");
    assert!(fs::read(folder.path().join("out.png")).unwrap() == PNG, "{arguments}");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 3, "{arguments} left a file");
}

#[test]
fn empty_file_is_refused() {
    for name in ["a.obj", "a.glb", "a.gltf", "a.ply", "a.stl", "a.toml"] {
        assert_refused((name, b""), name, &format!("{name}: the file is empty"));
    }
}

#[test]
fn cut_off_file_is_refused() {
    assert_refused(("a.obj", b"v 0 0 0\nv 1 0 0\nv 0 1"), "a.obj", "cut off");
    assert_refused(("a.glb", &GLB[..GLB.len() / 2]), "a.glb", "cut off");
    assert_refused(("a.stl", &STL[..100]), "a.stl", "cut off");
    assert_refused(("a.toml", &LEVEL.as_bytes()[..LEVEL.len() - 4]), "a.toml", "a.toml:3: ");
}

#[test]
fn impossible_size_is_refused() {
    for size in ["0x0", "100000x100000", "4294967296x1"] {
        assert_refused(("a.txt", b""), &format!("good.obj --size {size}"), "from 1 to 16384");
    }
    let stl = [&STL[..80], &[0xff; 4], &STL[84..]].concat();
    assert_refused(("a.stl", &stl), "a.stl", "4294967295 triangles");
    let tga = b"\0\0\x02\0\0\0\0\0\0\0\0\0\xff\xff\xff\xff\x20\0 one pixel";
    assert_refused(("a.tga", tga), "good.obj --screen a.tga", "past the limit");
}

#[test]
fn count_that_lies_is_refused() {
    let ply = |format: &str, vertices: u64, list: &str| {
        let header = format!(
            "ply\nformat {format} 1.0\nelement vertex {vertices}\n\
             property uchar x\nproperty uchar y\nproperty uchar z\n{list}\nend_header\n"
        );
        [header.as_bytes(), b"0 0 0\n1 0 0\n1 1 0\n4000000000 1 1\n"].concat()
    };
    let list = |element: &str| format!("element {element}\nproperty list uint uint vertex_indices");
    let endless = format!("{}\n{}", list("other 18446744073709551615"), list("face 1"));
    for format in ["ascii", "binary_little_endian"] {
        let cases = [
            (ply(format, 4_000_000_000, &list("face 1")), "past the limit"),
            (ply(format, 60_000_000, &list("face 1")), "cannot hold"),
            (ply(format, 3, &list("face 4000000000")), "past the limit"),
            (ply(format, 3, &list("face 20000000")), "a.ply:"),
            (ply(format, 3, &list("tristrips 1")), "a.ply:"),
            (ply(format, 3, &endless), "cut off"),
        ];
        for (bytes, cause) in cases {
            assert_refused(("a.ply", &bytes), "a.ply", cause);
        }
    }
    // The offsets are those of the width and the height, and in the TIFF of its rows per strip.
    let images: [(&[u8], &[usize]); 2] = [(DDS, &[12, 16]), (TIFF, &[18, 30, 102])];
    for (image, offsets) in images {
        for (side, cause) in [(16_384_u32, "cannot hold 16384x16384"), (4_000_000_000, "a.img: ")] {
            let mut bytes = image.to_vec();
            offsets.iter().for_each(|&at| bytes[at..at + 4].copy_from_slice(&side.to_le_bytes()));
            assert_refused(("a.img", &bytes), "good.obj --screen a.img", cause);
        }
    }
}

#[test]
fn tiff_tag_of_endless_text_is_one_message() {
    // The first tag, the width, becomes ASCII text of 4 GB.
    let bytes = [&TIFF[..12], b"\x02\0\xff\xff\xff\xff", &TIFF[18..]].concat();
    let desk = Desk::new();
    desk.write("a.tif", bytes);
    let said = desk.refusal("render square.obj --screen a.tif -o out.png");
    assert!(said.starts_with("error: a.tif: ") && said.lines().count() == 1, "{said}");
}

#[test]
fn screen_that_is_no_image_is_refused() {
    assert_refused(
        ("a.png", b"not a picture"),
        "good.obj --screen a.png",
        "a.png: the file is not a PNG",
    );
    assert_refused(("a.png", &PNG[..PNG.len() / 2]), "good.obj --screen a.png", "cut off");
    let level = format!("screen = 'good.obj'\n{LEVEL}");
    assert_refused(("a.toml", level.as_bytes()), "a.toml", "good.obj: the file is not a PNG");
}

#[test]
fn camera_whose_eye_is_its_target_is_refused() {
    assert_refused(("a.txt", b""), "good.obj --eye 1,2,3 --target 1,2,3", "target");
    let level = format!("{LEVEL}[camera]\neye = [1, 2, 3]\ntarget = [1, 2, 3]\n");
    assert_refused(
        ("a.toml", level.as_bytes()),
        "a.toml",
        "a.toml:6: the camera's eye is its target",
    );
}
