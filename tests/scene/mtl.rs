//! Materials, and finding the files that they name.

use std::sync::Arc;

use glam::{Vec2, Vec3};
use image::{GrayImage, ImageFormat};
use inkstage::scene::{Alpha, Material, Scene};

use crate::inspect::{assert_near, assert_warned, color_along, color_at, load};
use crate::samples::{BLUE, GREEN, RED, SQUARE, WHITE, alpha_png, encode, quarters, quarters_png};

/// The square, with these statements as its material.
pub fn square(statements: impl AsRef<[u8]>, images: &[(&str, &[u8])]) -> Scene {
    let mtl = [b"newmtl m\n", statements.as_ref(), b"\n"].concat();
    load(&[&[("a.obj", SQUARE.as_bytes()), ("a.mtl", &mtl[..])], images].concat())
}

fn material(statements: &str, images: &[(&str, &[u8])]) -> Material {
    square(statements, images).parts.remove(0).material
}

#[test]
fn kd_multiplies_the_map_whose_bottom_is_at_v_0() {
    let scene = square("Kd 0.5 0.25 1\nmap_Kd t.png", &[("t.png", &quarters_png())]);
    assert_near(color_at(&scene, 0.2, 0.7), [0.5, 0.0, 0.0]);
    assert_near(color_at(&scene, 0.7, 0.2), [0.5, 0.25, 1.0]);
}

#[test]
fn map_options_take_effect() {
    let cases = [
        ("-bm 0.5 -blendu off -mm 0 1", RED),
        ("-o 0.5 -bm 1", GREEN),
        ("-s 1 0.5 1", BLUE),
        ("-s 3 0.5 -o 0 1 0", WHITE),
        ("-o 1 0 0", RED),
        ("-o 1 0 0 -clamp on", GREEN),
    ];
    for (options, color) in cases {
        let scene = square(format!("map_Kd {options} 2 t.png"), &[("2 t.png", &quarters_png())]);
        assert_eq!(color_at(&scene, 0.2, 0.7), color.into(), "{options}");
    }
}

#[test]
fn metal_shows_its_specular_colour_and_black_paint_stays_black() {
    let cases =
        [("Ka 0.7\nKs 0.7", 0.7), ("Ks 0.9\nillum 5", 0.9), ("Ks 0.5", 0.0), ("Ka 1\nKs 1", 0.0)];
    for (statements, grey) in cases {
        assert_eq!(material(&format!("Kd 0 0 0\n{statements}"), &[]).color, Vec3::splat(grey));
    }
}

#[test]
fn d_outranks_tr() {
    let cases = [("d 0.25", 0.25), ("Tr 0.25", 0.75), ("d 1\nTr 0.5", 1.0), ("Tr 1", 1.0)];
    for (statements, opacity) in cases {
        let material = material(statements, &[]);
        assert_eq!((material.opacity, material.alpha == Alpha::Blend), (opacity, opacity < 1.0));
    }
}

#[test]
fn texture_alpha_is_a_cut_out_glass_or_nothing() {
    let cases =
        [([0, 255], Alpha::CutOut(0.5)), ([90, 90], Alpha::Blend), ([229, 255], Alpha::Opaque)];
    for (alphas, expected) in cases {
        assert_eq!(material("map_Kd t.png", &[("t.png", &alpha_png(alphas))]).alpha, expected);
    }
}

#[test]
fn map_d_cuts_holes_in_the_colour_map() {
    let mask =
        encode(GrayImage::from_fn(8, 8, |x, _| [255 * (x / 4) as u8].into()), ImageFormat::Png);
    let material =
        material("map_Kd t.png\nmap_d d.png", &[("t.png", &quarters_png()), ("d.png", &mask)]);
    let image = material.texture.unwrap().image;
    assert_eq!((image[(0, 0)].0, image[(7, 0)].0), ([255, 0, 0, 0], [0, 255, 0, 255]));
    assert_eq!(material.alpha, Alpha::CutOut(0.5));
}

#[test]
fn emission_comes_from_ke_and_its_map() {
    assert_eq!(material("Ke 17 0.5 0", &[]).emission, Vec3::new(1.0, 0.5, 0.0));
    let mapped = material("Ke 0 0 0\nmap_Ke t.png\nmap_Kd t.png", &[("t.png", &quarters_png())]);
    assert_eq!(mapped.emission, Vec3::ONE);
    assert!(Arc::ptr_eq(&mapped.emission_texture.unwrap().image, &mapped.texture.unwrap().image));
    assert_eq!(material("Ke 1 1 1\nmap_Ke gone.png", &[]).emission, Vec3::ZERO);
}

#[test]
fn texture_is_found_however_its_path_was_written() {
    let cases: [(&[u8], &str); 11] = [
        (b"Gr\xe8s.png", "gre\u{300}s.png"),
        (br"art\Old Wall.png", "art/Old Wall.png"),
        (br#""art/old wall.PNG""#, "Art/Old Wall.png"),
        (br"C:\Users\me\art\wall.png", "art/wall.png"),
        (br"\\studio\share\wall.png", "wall.png"),
        (b"/home/me/wall.png", "textures/wall.png"),
        (b"file:///D:/old%20wall.png", "old wall.png"),
        (b"wall.tif", "wall.png"),
        (b"wall #2.png", "wall #2.png"),
        (b"\xf1\xf2\xe5\xed\xe0.png", "стена.png"),
        (b"\x95\xc7.png", "壁.png"),
    ];
    for (written, actual) in cases {
        let scene = square([b"map_Kd ", written].concat(), &[(actual, &quarters_png())]);
        assert_eq!((color_at(&scene, 0.2, 0.7), scene.warnings), (RED.into(), vec![]), "{actual}");
    }
}

#[test]
fn material_names_may_hold_any_character() {
    for name in ["Material #25", "01 - Default", "石 wall", r"a\b/c:d", "v"] {
        let obj = SQUARE.replace("usemtl m", &format!("usemtl {name}"));
        let mtl = format!("newmtl Material #26\nKd 0 1 0\nnewmtl {name}\nKd 1 0 0\n");
        let scene = load(&[("a.obj", obj.as_bytes()), ("a.mtl", mtl.as_bytes())]);
        let material = &scene.parts[0].material;
        assert_eq!((&*material.name, material.color), (name, RED.into()));
    }
}

#[test]
fn each_missing_thing_is_one_warning() {
    assert_warned(&square("map_Kd t.png\nmap_d t.png", &[]), &["a.mtl:2: ", "t.png"]);
    assert_warned(
        &square("map_Kd t.png\nmap_d t.png", &[("t.png", b"text")]),
        &["t.png", "not a PNG"],
    );
    let scene = load(&[("a.obj", SQUARE.as_bytes()), ("a.mtl", b"newmtl other\nmap_Kd t.png\n")]);
    assert_warned(&scene, &["a.obj:10: ", "`m`"]);
}

#[test]
fn texture_without_coordinates_gives_its_mean_colour() {
    let obj = SQUARE.replace("f 1/1 2/2 3/3 4/4", "f 1 2 3 4");
    let mtl = b"newmtl m\nmap_Kd t.png\n";
    let scene = load(&[("a.obj", obj.as_bytes()), ("a.mtl", mtl), ("t.png", &quarters_png())]);
    assert_near(color_at(&scene, 0.2, 0.7), [0.5; 3]);
}

#[test]
fn bad_line_is_skipped_and_named() {
    for statement in ["Kd 1 0", "Kd red", "Kd", "Ke nan 0 0", "d half", "Kd \0 1"] {
        for (between, line) in [("", "a.mtl:3: "), ("newmtl spare\n", "a.mtl:4: ")] {
            let scene = square(format!("Kd 1 0 0\n{between}{statement}"), &[]);
            assert_warned(&scene, &[line]);
            assert_eq!(color_at(&scene, 0.2, 0.7), RED.into());
        }
    }
}

#[test]
fn d_0_is_opaque_only_if_nothing_else_would_show() {
    let alone = square("d 0", &[]);
    assert_warned(&alone, &["a.mtl:2: ", "ignoring"]);
    assert_eq!(alone.parts, square("d 1", &[]).parts);

    let obj = format!("{SQUARE}v 0 0 1\nusemtl n\nf 1 2 5\n");
    let scene = load(&[("a.obj", obj.as_bytes()), ("a.mtl", b"newmtl m\nd 0\nnewmtl n\n")]);
    assert_warned(&scene, &["a.mtl:2: ", "invisible"]);
    assert_eq!(Vec::from_iter(scene.parts.iter().map(|it| it.material.opacity)), [0.0, 1.0]);
}

#[test]
fn map_ka_stands_in_for_map_kd() {
    let images = [("t.png", &quarters_png()[..]), ("u.png", &alpha_png([255; 2]))];
    let expected = material("map_Kd t.png", &images);
    assert_eq!(material("Kd 0 0 0\nmap_Ka t.png", &images), expected);
    assert_eq!(material("map_Kd t.png\nmap_Ka u.png", &images), expected);
}

#[test]
fn glass_is_seen_through_and_exporters_defaults_are_not() {
    let cases = [
        ("Kd 0 0 0\nTf 1 1 1\nNi 1.5\nillum 7", WHITE, 0.25),
        ("Kd 0 0 0\nTf 0 1 0\nd 1\nillum 6", GREEN, 0.25),
        ("Kd 0 0 0\nTf 1 1 1\nillum 4", WHITE, 0.25),
        ("Kd 1 0 0\nTf 0.5 0.5 0.5\nillum 9", RED, 0.5),
        ("Kd 1 0 0\nTf 1 1 1\nd 0.75\nillum 7", RED, 0.75),
        // Maya's glass and its black paint, and then 3ds Max's black paint.
        ("illum 4\nKd 0 0 1\nTf 0.75 0.75 0.75\nNi 1.00", BLUE, 0.75),
        ("illum 4\nKd 0 0 0\nTf 1.00 1.00 1.00\nNi 1.00", [0.0; 3], 1.0),
        ("Ni 1.5\nd 1\nTr 0\nTf 1 1 1\nillum 2\nKd 0 0 0", [0.0; 3], 1.0),
        ("illum 4\nKd 1 0 0\nTf 1 1 1", RED, 1.0),
    ];
    for (statements, color, opacity) in cases {
        let Material { color: found, opacity: share, alpha, .. } = material(statements, &[]);
        let expected = (color.into(), opacity, opacity < 1.0);
        assert_eq!((found, share, alpha == Alpha::Blend), expected, "{statements}");
    }
}

#[test]
fn first_library_wins_until_faces_come_before_another() {
    let colors = |obj: &str| {
        let (a, b) = (b"newmtl m\nKd 1 0 0\n", b"newmtl m\nKd 0 0 1\n");
        let scene = load(&[("a.obj", obj.as_bytes()), ("a.mtl", a), ("b.mtl", b)]);
        Vec::from_iter(scene.parts.iter().map(|part| part.material.color.to_array()))
    };
    assert_eq!(colors(&SQUARE.replace("a.mtl", "a.mtl b.mtl")), [RED]);
    assert_eq!(colors(&SQUARE.replace("a.mtl", "b.mtl\nmtllib a.mtl")), [BLUE]);
    assert_eq!(colors(&format!("{SQUARE}mtllib b.mtl\nv 0 0 1\nusemtl m\nf 1 2 5\n")), [RED, BLUE]);
}

/// Which of the [`quarters`] a map shows at a point of the square, or `None` near an edge.
fn quarter_at(point: Vec2, (scale, offset, clamp): (f32, f32, bool)) -> Option<[f32; 3]> {
    let uv = point * scale + offset;
    let uv = if clamp { uv.clamp(Vec2::splat(0.25), Vec2::splat(0.75)) } else { uv.fract_gl() };
    let is_clear = ((uv * 2.0).fract() - 0.5).abs().max_element() < 0.4;
    is_clear
        .then(|| [BLUE, WHITE, RED, GREEN][usize::from(uv.x > 0.5) + 2 * usize::from(uv.y > 0.5)])
}

#[test]
fn each_map_has_its_own_scale_offset_and_clamping() {
    let png = encode(quarters(64), ImageFormat::Png);
    let plain = (1.0, 0.0, false);
    let others = [(4.0, 0.0, false), (1.5, 0.3, false), (-2.63, 0.0, false), (3.0, -1.0, true)];
    for (color, other) in others.into_iter().flat_map(|other| [(plain, other), (other, plain)]) {
        let [first, second] = [color, other].map(|(s, o, clamp)| {
            format!("-s {s} {s} -o {o} {o} -clamp {}", if clamp { "on" } else { "off" })
        });
        let with = |map| {
            square(
                format!("map_Kd {first} t.png\n{map} {second} u.png"),
                &[("t.png", &png), ("u.png", &png)],
            )
        };
        let (mut glowing, mut masked) = (with("map_Ke"), with("map_d"));
        assert_eq!((&glowing.warnings, &masked.warnings), (&vec![], &vec![]));
        let material = &mut glowing.parts[0].material;
        material.texture = material.emission_texture.take();
        masked.parts[0].material.alpha = Alpha::CutOut(0.5);
        for point in
            (0..400).map(|at| Vec2::new((at % 20) as f32 + 0.3, (at / 20) as f32 + 0.6) / 20.0)
        {
            let Some((color, other)) = quarter_at(point, color).zip(quarter_at(point, other))
            else {
                continue;
            };
            assert_near(color_at(&glowing, point.x, point.y), other);
            let seen = color_along(&masked, point.extend(1.0), Vec3::NEG_Z);
            let is_bright = other == GREEN || other == WHITE;
            assert_eq!(seen, is_bright.then_some(color.into()), "{first}, {second} at {point}");
        }
    }
}

#[test]
fn maps_that_are_too_fine_to_join_say_so() {
    let images = [("t.png", &quarters_png()[..]), ("u.png", &alpha_png([0, 255]))];
    assert_warned(
        &square("map_Kd -s 9000 1 t.png\nmap_d u.png", &images),
        &["a.mtl:3: ", "detail"],
    );
}
