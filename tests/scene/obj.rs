//! The geometry of OBJ files.

use glam::{DVec3, Vec3};
use inkstage::scene::Scene;

use crate::inspect::{area, areas, assert_near, assert_refused, assert_warned, color_at, load};

const CORNERS: &str = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\n";

fn obj(text: &str) -> Scene {
    load(&[("a.obj", text.as_bytes())])
}

/// The distinct normals on the ridge of a roof whose sides meet at `degrees` from flat.
fn ridge_normals(degrees: f32, before: [&str; 2]) -> Vec<Vec3> {
    let (z, [left, right]) = (-(degrees / 2.0).to_radians().tan(), before);
    let scene = obj(&format!(
        "v 0 0 0\nv 0 1 0\nv -1 0 {z}\nv 1 0 {z}\nvt 0 0\nvt 1 1\n\
         {left}\nf 1/1 2/1 3/1\n{right}\nf 2/2 1/2 4/2\n"
    ));
    let mesh = &scene.parts[0].mesh;
    let vertices = mesh.positions().iter().zip(mesh.normals());
    let mut normals: Vec<_> =
        vertices.filter(|(p, _)| **p == Vec3::ZERO).map(|(_, n)| *n).collect();
    normals.dedup();
    normals
}

#[test]
fn concave_face_is_filled_exactly_from_any_first_corner_in_any_plane() {
    let comb = [(0, 0), (5, 0), (5, 3), (4, 3), (4, 1), (3, 1), (3, 3), (1, 3), (1, 1), (0, 1)];
    for (first, axis) in (0..comb.len()).zip((0..3).cycle()) {
        let (u, v) = (Vec3::AXES[axis], Vec3::AXES[(axis + 1) % 3]);
        let points = comb.iter().cycle().skip(first).take(comb.len());
        let points = points.map(|&(x, y)| u * x as f32 + v * y as f32);
        let text: String = points.map(|p| format!("v {} {} {}\n", p.x, p.y, p.z)).collect();
        let scene = obj(&(text + "f 1 2 3 4 5 6 7 8 9 10\n"));
        assert_eq!(area(&scene), 11.0);
        assert_near(areas(&scene).into_iter().sum(), u.cross(v) * 11.0);
    }
}

#[test]
fn unusable_normals_are_made_and_others_brought_to_unit_length() {
    let cases =
        ["0 0 0", "nan nan nan", "-1.#IND 1.#QNAN -nan(ind)", "inf 0 0", "0 0 1e-30", "0 0 7"];
    for normal in cases {
        let scene = obj(&format!("{CORNERS}vn {normal}\nf 1//1 2//1 3//1\n"));
        assert_eq!(scene.parts[0].mesh.normals(), [Vec3::Z; 3], "{normal}");
    }
}

#[test]
fn tip_of_a_sliver_has_a_unit_normal() {
    let scene = obj("v 0 0 0\nv 1 0 0\nv 1 1e-22 0\nf 1 2 3\n");
    assert_eq!(scene.parts[0].mesh.normals(), [Vec3::Z; 3]);
}

#[test]
fn smoothing_groups_decide_which_edges_are_sharp() {
    assert_eq!(ridge_normals(90.0, ["s 1", ""]), [Vec3::Z]);
    assert_eq!(ridge_normals(10.0, ["s 1", "s 2"]).len(), 2);
    assert_eq!(ridge_normals(10.0, ["s off", ""]).len(), 2);
}

#[test]
fn without_groups_the_crease_angle_decides_even_across_uv_seams() {
    assert_eq!(ridge_normals(35.0, ["", ""]), [Vec3::Z]);
    assert_eq!(ridge_normals(45.0, ["", ""]).len(), 2);
}

#[test]
fn vertex_colours_are_read_in_each_form() {
    let inline = |color: &str| CORNERS.replace('\n', &format!(" {color}\n"));
    let forms = [
        inline("1 0.2 0"),
        inline("1 0.2 0 1"),
        inline("255 51 0"),
        format!("{CORNERS}{}", "vc 1 0.2 0\n".repeat(4)),
        format!("{CORNERS}#MRGB {}\n", "ffff3300".repeat(4)),
    ];
    for form in forms {
        assert_near(color_at(&obj(&(form + "f 1 2 3 4\n")), 0.3, 0.6), [1.0, 0.2, 0.0]);
    }
    assert_eq!(obj(&(inline("0.5") + "f 1 2 3\n")).parts[0].mesh.colors(), None);
}

#[test]
fn doubled_and_degenerate_faces_go() {
    let extras =
        ["f 1 2 3\nf 3 4 1", "f 4 3 2 1", "f 1 4 2\nf 2 4 3", "f 1 1 2\nf 1 2", "l 1 2 3\np 1"];
    for extra in extras {
        let scene = obj(&format!("{CORNERS}f 1 2 3 4\n{extra}\n"));
        assert_eq!(areas(&scene), [Vec3::Z / 2.0; 2], "{extra}");
    }
}

#[test]
fn winding_follows_the_normals_or_else_the_majority() {
    let stated = obj(&format!("{CORNERS}vn 0 0 -1\nf 1//1 2//1 3//1\n"));
    assert_eq!(areas(&stated), [Vec3::NEG_Z / 2.0]);
    let mixed = obj(&format!("{CORNERS}v 2 0 0\nf 3 2 1\nf 1 3 4\nf 2 5 3\n"));
    assert_eq!(areas(&mixed), [Vec3::Z / 2.0; 3]);
}

#[test]
fn tiny_huge_and_far_models_keep_their_shape() {
    for (size, offset) in [(1e-12, 0.0), (1e15, 0.0), (0.01, 6_378_137.0)] {
        let (low, high) = (offset, offset + size);
        let scene = obj(&format!("v {low} 0 0\nv {high} 0 0\nv {high} {size} 0\nf 1 2 3\n"));
        let far_corner = scene.origin + scene.bounds().max.as_dvec3();
        assert!(far_corner.distance(DVec3::new(high, size, 0.0)) < size * 1e-5, "{size}");
        assert_eq!(scene.parts[0].mesh.normals(), [Vec3::Z; 3]);
    }
}

#[test]
fn indices_may_count_backward_or_point_ahead() {
    let expected = obj(&format!("{CORNERS}f 2 3 4\n")).parts;
    assert_eq!(obj(&format!("{CORNERS}f -3 -2 -1\nv 9 9 9\n")).parts, expected);
    assert_eq!(obj(&format!("f 2 3 4\n{CORNERS}")).parts, expected);
    assert_eq!(obj(&format!("{CORNERS}f 2/2/2 3/3/3 4/4/4\n")).parts, expected);
}

#[test]
fn faces_may_come_between_vertices_and_bring_few_new_corners() {
    let apart =
        "v 0 0 0\nv 1 0 0\nv 1 1 0\nf 1 2 3\nv 0 1 0\nf 1 3 4\nv 2 0 0\nv 2 1 0\nf 2 5 6 3\n";
    let together = format!("{CORNERS}v 2 0 0\nv 2 1 0\nf 1 2 3\nf 1 3 4\nf 2 5 6 3\n");
    assert_eq!((obj(apart).parts, area(&obj(apart))), (obj(&together).parts, 2.0));
}

#[test]
fn vertex_takes_the_coordinates_that_each_face_gives_it() {
    let faces = "f 1/1 2/1 3/1\nf 1/2 3/2 4/2\nf 2/1 5/1 3/1\n";
    let scene = obj(&format!("{CORNERS}v 2 0 0\nvt 0 0\nvt 1 0\n{faces}"));
    let mesh = &scene.parts[0].mesh;
    let u = |corners: &[u32; 3]| corners.map(|at| mesh.uvs().unwrap()[at as usize].x);
    assert_eq!(Vec::from_iter(mesh.triangles().iter().map(u)), [[0.0; 3], [1.0; 3], [0.0; 3]]);
}

#[test]
fn long_file_is_one_smooth_surface() {
    const SIDE: usize = 150;
    let vertex = |at: usize| format!("v {} {} 0 0.5 0.5 0.5\n", at % SIDE, at / SIDE);
    let face = |at: usize| format!("f {at} {} {} {}\n", at + 1, at + SIDE + 1, at + SIDE);
    let faces = (1..SIDE * (SIDE - 1)).filter(|at| at % SIDE != 0).map(face);
    let scene = obj(&(0..SIDE * SIDE).map(vertex).chain(faces).collect::<String>());
    assert_eq!(scene.parts[0].mesh.colors().unwrap(), [Vec3::splat(0.5); SIDE * SIDE]);
    assert_eq!(area(&scene), (SIDE - 1).pow(2) as f32);
}

#[test]
fn faults_name_their_line_and_cause() {
    let cases = [
        ("v 1 2\n", "needs 3 numbers"),
        ("v 1 nan 2\nf 1 2 5\n", "finite"),
        ("v 1e39 0 0\nf 1 2 5\n", "finite"),
        ("v 2000000000000000000 0 0\nf 1 2 -1\n", "finite"),
        ("v 1 two 2\nf 1 2 5\n", "`two`"),
        ("f 1 2 9\n", "vertex 9"),
        ("f 0 1 2\n", "vertex 0"),
        ("v 1.2.3 0 0\n", "not a number"),
        ("f 1 2 3/1/1/1\n", "`3/1/1/1`"),
        ("vt u v\n", "`u` is not a number"),
        ("f 1 2 -5\n", "vertex -5"),
        ("f 1 2 99999999999\n", "too large"),
        ("f 1 2 3/a\n", "`3/a`"),
        ("f 1 2", "cut off"),
    ];
    for (line, cause) in cases {
        assert_refused(&[("a.obj", format!("{CORNERS}{line}").as_bytes())], &["a.obj:5: ", cause]);
        let scene = obj(&format!("{CORNERS}f 1 2 3\nf 1 3 4\n{line}"));
        assert_warned(&scene, &["a.obj:7: ", cause]);
        assert_eq!((area(&scene), scene.bounds().max), (1.0, Vec3::new(1.0, 1.0, 0.0)));
    }
    assert_refused(&[("a.obj", b"v 0 0 0\nv 1 \0 2\n")], &["a.obj:2: ", "binary"]);
}

#[test]
fn many_faults_are_one_warning_until_they_are_half_the_faces() {
    let text = |bad| format!("{CORNERS}{}{}", "f 1 2 3\n".repeat(100), "f 1 2 9\n".repeat(bad));
    assert_warned(&obj(&text(99)), &["a.obj:105: ", "99 faces"]);
    assert_refused(&[("a.obj", text(100).as_bytes())], &["a.obj:105: "]);
}

#[test]
fn face_does_without_a_normal_or_coordinates_that_are_not_there() {
    for corner in ["3/7/1", "3/1/7", "3/-7/1"] {
        let scene = obj(&format!("{CORNERS}vt 0 0\nvn 0 0 1\nf 1/1/1 2/1/1 {corner}\n"));
        assert_eq!(areas(&scene), [Vec3::Z / 2.0]);
        assert_warned(&scene, &["a.obj:7: ", "without it"]);
    }
}

#[test]
fn backslash_that_ends_a_name_takes_no_statement_with_it() {
    for name in [r"g parts\lid\", r"o C:\models\ ", "usemtl None \\", "g a \\\n b\\"] {
        let scene = obj(&format!("{CORNERS}f 1 2 3\n{name}\nf 1 3 4\n"));
        assert_eq!((area(&scene), scene.warnings), (1.0, vec![]), "{name}");
    }
    assert_warned(&obj(&format!("{CORNERS}f 1 2 3\ng a\\\nvt u\n")), &["a.obj:7: "]);
}

#[test]
fn file_with_nothing_to_draw_says_why() {
    let cases = [
        ("", "empty"),
        (CORNERS, "no faces"),
        ("v 0 0 0\nf 1 1 1\n", "area"),
        ("Dear reader\n", "not an OBJ"),
        ("version https://git-lfs.github.com/spec/v1\n", "Git LFS"),
    ];
    for (text, cause) in cases {
        assert_refused(&[("a.obj", text.as_bytes())], &["a.obj", cause]);
    }
}

#[test]
fn what_is_skipped_is_one_warning() {
    assert_warned(
        &obj(&format!("{CORNERS}f 1 2 3\nsurf 0 1\nsurf 0 1\n")),
        &["a.obj:6", "free-form"],
    );
    assert_warned(&obj(&format!("{CORNERS}f 1 2 3\nface 1\nface 2\n")), &["a.obj:6", "`face`"]);
    let scene = obj(&format!("{CORNERS}f 1 2 3\nl 1 2\np 1\nf 1 2\ncurv 0 1 1 2\n"));
    assert_warned(&scene, &["a.obj:6", "points and lines", "4 statements"]);
}

#[test]
fn large_file_loads_on_a_single_thread() {
    let count = 30_000;
    let vertices = (0..count + 2).map(|at| format!("v {at} {} 0\n", at % 2));
    let faces = (1..=count).map(|at| format!("f {at} {} {}\n", at + 1, at + 2));
    let text = String::from_iter(vertices.chain(faces));
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let scene = pool.install(|| load(&[("a.obj", text.as_bytes())]));
    assert_eq!(scene.parts[0].mesh.triangles().len(), count);
}
