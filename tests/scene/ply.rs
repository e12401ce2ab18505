//! PLY, in text and in both byte orders.

use glam::{DVec3, Vec3};
use inkstage::scene::{Scene, Up};

use crate::inspect::{
    area, areas, assert_near, assert_refused, assert_warned, color_at, load, try_load,
};
use crate::ply_writer::{FORMATS, RICH, edited, ply};
use crate::samples::{BLUE, GREEN, RED, WHITE, quarters_png};

const VERTICES: &str = "element vertex 4\nproperty float x\nproperty float y\nproperty float z\n";
const CORNERS: &str = "0 0 0\n1 0 0\n1 1 0\n0 1 0\n";

fn faces(count: u64) -> String {
    format!("element face {count}\nproperty list uchar int vertex_indices\n")
}

/// The unit square, as two triangles.
fn square(format: &str) -> Vec<u8> {
    ply(format, (&(VERTICES.to_owned() + &faces(2)), &format!("{CORNERS}3 0 1 2\n3 0 2 3\n")))
}

fn open(bytes: &[u8]) -> Scene {
    load(&[("a.ply", bytes), ("t.png", &quarters_png()), ("my u.png", &quarters_png())])
}

/// The scene, which must be the same in all three formats, and have no warning.
#[track_caller]
fn in_every_format(header: &str, rows: &str) -> Scene {
    let [text, little, big] = FORMATS.map(|format| open(&ply(format, (header, rows))));
    assert!(text == little && text == big, "{header}");
    assert_eq!(text.warnings, []);
    text
}

#[test]
fn square_is_that_of_an_obj() {
    let obj = load(&[("a.obj", b"v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3\nf 1 3 4\n")]);
    for format in FORMATS {
        let scene = open(&square(format));
        assert_eq!((&scene.parts, scene.up), (&obj.parts, Up::Y));
    }
}

#[test]
fn properties_and_elements_come_in_any_order_and_type() {
    for kind in ["char", "uint8", "short", "ushort", "int32", "uint", "float32", "double"] {
        let header = format!(
            "obj_info scanned\nelement face 1\nproperty uchar flags\n\
             property list {kind} {kind} vertex_index\nproperty list uchar double weights\n\
             element material 2\nproperty list int uchar name\nproperty float shine\n\
             element vertex 4\nproperty {kind} z\nproperty double confidence\n\
             property {kind} y\nproperty {kind} x\n"
        );
        let rows = "9 4 0 1 2 3 2 0.5 0.5\n2 65 66 1\n0 1\n7 1 0 0\n7 1 0 2\n7 1 3 2\n7 1 3 0\n";
        let scene = in_every_format(&header, rows);
        assert_eq!((area(&scene), scene.bounds().max), (6.0, Vec3::new(2.0, 3.0, 7.0)), "{kind}");
    }
}

#[test]
fn strips_alternate_their_winding_and_restart() {
    let header =
        VERTICES.replace('4', "7") + "element tristrips 1\nproperty list int int vertex_indices\n";
    let rows = format!("{CORNERS}2 0 0\n3 0 0\n3 1 0\n8 0 1 3 2 -1 4 5 6\n");
    assert_eq!(areas(&in_every_format(&header, &rows)), [Vec3::Z / 2.0; 3]);
}

#[test]
fn stated_normals_and_far_positions_are_kept() {
    let header = VERTICES.replace("float", "double")
        + "property float nx\nproperty float ny\nproperty float nz\n"
        + &faces(1);
    let corners = ["5000000 0", "5000000.01 0", "5000000.01 0.01", "5000000 0.01"];
    let rows = corners.map(|corner| format!("{corner} 0 0 3 4\n")).concat() + "4 0 1 2 3\n";
    let scene = in_every_format(&header, &rows);
    assert_near(scene.parts[0].mesh.normals()[0], [0.0, 0.6, 0.8]);
    let corner = scene.origin + scene.bounds().max.as_dvec3();
    assert!(corner.distance(DVec3::new(5_000_000.01, 0.01, 0.0)) < 1e-7, "{corner}");
}

#[test]
fn colours_of_vertices_and_faces_are_read_in_each_form() {
    let forms = [
        ("uchar", ["red", "green", "blue"], "255 51 0"),
        ("uchar", ["diffuse_blue", "diffuse_green", "diffuse_red"], "0 51 255"),
        ("float", ["r", "g", "b"], "1 0.2 0"),
        ("float", ["red", "green", "blue"], "255 51 0"),
        ("ushort", ["red", "green", "blue"], "65535 13107 0"),
        ("int", ["red", "green", "blue"], "255 51 0"),
    ];
    for (kind, names, values) in forms {
        let colors = names.map(|name| format!("property {kind} {name}\n")).concat();
        let rows = CORNERS.replace('\n', &format!(" {values}\n")) + "4 0 1 2 3\n";
        let scene = in_every_format(&format!("{VERTICES}{colors}{}", faces(1)), &rows);
        assert_near(color_at(&scene, 0.3, 0.6), [1.0, 0.2, 0.0]);

        let rows = format!("{CORNERS}3 0 1 2 0 0 0\n3 0 2 3 {values}\n");
        let scene = in_every_format(&format!("{VERTICES}{}{colors}", faces(2)), &rows);
        assert_near(color_at(&scene, 0.3, 0.6), [1.0, 0.2, 0.0]);
        assert_near(color_at(&scene, 0.6, 0.3), [0.0; 3]);
    }
}

#[test]
fn texture_is_laid_by_the_coordinates_of_vertices() {
    for [u, v] in [["s", "t"], ["u", "v"], ["texture_u", "texture_v"]] {
        let header = format!(
            "comment TextureFile my u.png\n{VERTICES}property float {u}\nproperty float {v}\n{}",
            faces(1)
        );
        let scene =
            in_every_format(&header, "0 0 0 0 0\n1 0 0 1 0\n1 1 0 1 1\n0 1 0 0 1\n4 0 1 2 3\n");
        assert_eq!(
            [color_at(&scene, 0.2, 0.7), color_at(&scene, 0.7, 0.2)],
            [RED, WHITE].map(Vec3::from)
        );
    }
}

#[test]
fn faces_choose_their_texture_and_its_coordinates_and_it_hides_vertex_colours() {
    let header = format!(
        "comment TextureFile gone.png\ncomment TextureFile t.png\n{VERTICES}\
         property uchar red\nproperty uchar green\nproperty uchar blue\n{}\
         property list uchar float texcoord\nproperty int texnumber\n",
        faces(2)
    );
    let uvs = "6 0.75 0.75 0.75 0.75 0.75 0.75";
    let rows = CORNERS.replace('\n', " 0 0 255\n") + &format!("3 0 1 2 {uvs} 1\n3 0 2 3 {uvs} 0\n");
    for format in FORMATS {
        let scene = open(&ply(format, (&header, &rows)));
        assert_near(color_at(&scene, 0.6, 0.3), GREEN);
        assert_near(color_at(&scene, 0.3, 0.6), BLUE);
        assert_warned(&scene, &["a.ply:3: ", "gone.png"]);
    }
}

#[test]
fn line_ends_and_wrapping_change_nothing() {
    let expected = open(&ply("ascii", RICH));
    let text = String::from_utf8(ply("ascii", RICH)).unwrap();
    let mut files = Vec::from([
        text.replace('\n', "\r\n").into_bytes(),
        text.replace('\n', "\r").into(),
        format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        ply("ascii", (RICH.0, &RICH.1.replace(' ', "\n"))),
        ply("ascii", (RICH.0, &RICH.1.replace('\n', " "))),
        ply("ascii", (RICH.0, &RICH.1.replace('\n', " \t\n\n"))),
        ply("ascii", (&format!("comment C:\\scans\\\nMade by hand\n{}", RICH.0), RICH.1)),
    ]);
    let binary = ply(FORMATS[1], RICH);
    let header = String::from_utf8(ply(FORMATS[1], (RICH.0, ""))).unwrap();
    files.push([header.replace('\n', "\r\n").as_bytes(), &binary[header.len()..]].concat());
    files.push([&binary[..], b"\n"].concat());
    for bytes in files {
        assert!(open(&bytes) == expected, "{}", String::from_utf8_lossy(&bytes));
    }
}

#[test]
fn wrong_count_of_faces_is_one_warning() {
    for format in FORMATS {
        let whole = open(&square(format));
        for (count, cause) in [(1, "there are 2"), (3, "cut off after 2"), (20_000_000, "cut off")]
        {
            let scene = open(&edited(&square(format), "face 2", &format!("face {count}")));
            assert_eq!(scene.parts, whole.parts);
            assert_warned(&scene, &["a.ply:7: ", cause]);
        }
    }
}

#[test]
fn no_cut_loads_without_a_warning() {
    for format in FORMATS {
        let bytes = square(format);
        for length in 1..bytes.trim_ascii_end().len() {
            match try_load(&[("a.ply", &bytes[..length])]) {
                Ok(scene) => assert_warned(&scene, &["cut off"]),
                Err(error) => assert!(error.to_string().starts_with("a.ply")),
            }
        }
    }
}

#[test]
fn bad_record_costs_only_itself() {
    let header = VERTICES.replace('4', "5") + &faces(3);
    let cases = [
        ("2 2 2", "3 0 1 5", ["a.ply:17: ", "vertex 5"]),
        ("2 2 2", "3 0 1 -1", ["a.ply:17: ", "vertex -1"]),
        ("2 2 2", "3 0 one 2", ["a.ply:17: ", "`one`"]),
        ("2 2 2", "3 0 1", ["a.ply:17: ", "fewer values"]),
        ("2 2 2", "2 0 1", ["a.ply:7: ", "lines are not drawn"]),
        ("2 nan 2", "3 0 1 4", ["a.ply: ", "finite"]),
        ("2 two 2", "3 0 1 2", ["a.ply:14: ", "`two`"]),
    ];
    for (vertex, face, words) in cases {
        let rows = format!("{CORNERS}{vertex}\n3 0 1 2\n3 0 2 3\n{face}\n");
        let scene = open(&ply("ascii", (&header, &rows)));
        assert_eq!(areas(&scene), [Vec3::Z / 2.0; 2], "{face}");
        assert_warned(&scene, &words);
    }
}

#[test]
fn file_that_cannot_be_drawn_says_why() {
    let splat = format!("{VERTICES}property float f_dc_0\n");
    let cases = [
        (VERTICES.to_owned(), ["point cloud", "Poisson"]),
        (VERTICES.to_owned() + &faces(0), ["point cloud", "Poisson"]),
        (splat, ["Gaussian splat", "make a mesh"]),
        (VERTICES.replace("float y", "real y") + &faces(1), ["a.ply:5: ", "`property real y`"]),
        (VERTICES.replace('4', "-4") + &faces(1), ["a.ply:3: ", "COUNT"]),
        (VERTICES.replace('4', "40000") + &faces(1), ["a.ply:3: ", "cannot hold"]),
        (VERTICES.replace('4', "4000000000") + &faces(1), ["a.ply:3: ", "limit"]),
        (VERTICES.to_owned() + &faces(4_000_000_000), ["a.ply:7: ", "limit"]),
        ("comment\n".repeat(5000), ["a.ply:4097: ", "limit"]),
        (faces(1), ["a.ply: ", "no `vertex`"]),
    ];
    for (header, words) in cases {
        assert_refused(&[("a.ply", &ply("ascii", (&header, CORNERS)))], &words);
    }
}
