//! Single-sided faces.

use inkstage::glam::Vec3;
use inkstage::scene::{Mesh, Part, Sides};
use inkstage::style::Style;

use crate::rig::{ROUTES, device};
use crate::shapes::{ball, cube, painted};
use crate::stage::{MIDDLE, SIDE, baked, count, evenly_lit, from, picture};

/// A solid, scaled, that is drawn only from within.
fn inverted(solid: &Mesh, scale: f32, color: Vec3) -> Part {
    let positions = solid.positions().iter().map(|&point| scale * point).collect();
    let normals = solid.normals().iter().map(|&normal| -normal).collect();
    let triangles = solid.triangles().iter().map(|&[a, b, c]| [a, c, b]).collect();
    let mut part = painted(Mesh::new(positions, normals, triangles).unwrap(), color);
    part.material.sides = Sides::Front;
    part
}

#[test]
fn an_inverted_hull_is_an_outline_and_casts_no_shadow_on_its_model() {
    let device = &mut device(ROUTES[2], SIDE);
    let own = painted(ball(), Vec3::new(0.9, 0.5, 0.2));
    let sets = [baked(vec![own.clone()]), baked(vec![own, inverted(&ball(), 1.15, Vec3::ZERO)])];
    for style in [Style::PLAIN, Style::TOON] {
        let [bare, hulled] =
            sets.each_ref().map(|set| picture(device, set, style, from([1.0, 1.5, 4.0])));
        let lit = (MIDDLE.0 - 8, MIDDLE.1 - 8);
        assert!(
            hulled[lit][0].abs_diff(bare[lit][0]) < 25,
            "{style}: {:?}, {:?}",
            hulled[lit],
            bare[lit]
        );
        // At this distance the ring between the two balls has about 1,100 pixels.
        let [before, after] = [&bare, &hulled].map(|it| count(it, |pixel| pixel[..3] != [255; 3]));
        assert!(after > before + 800, "{style}: {before} and {after} pixels");
    }
}

#[test]
fn a_cutaway_room_has_an_outline() {
    let device = &mut device(ROUTES[0], SIDE);
    let (solid, camera) = (cube(Vec3::ZERO, 1.0), from([3.0, 2.5, 5.0]));
    let [outside, inside] = [painted(solid.clone(), Vec3::ONE), inverted(&solid, 1.0, Vec3::ONE)]
        .map(|part| picture(device, &baked(vec![part]), Style::INK, camera));
    // Both have one silhouette, which is the last ink in each row.
    for (y, rows) in outside.rows().zip(inside.rows()).enumerate().skip(30).take(40) {
        let [a, b] = [rows.0, rows.1].map(|mut row| row.rposition(|pixel| pixel[0] < 128).unwrap());
        assert!(a.abs_diff(b) <= 1, "row {y}: {a} and {b}");
    }
}

#[test]
fn a_sheet_with_a_face_for_each_side_is_drawn_as_one_sheet() {
    let device = &mut device(ROUTES[0], SIDE);
    let whole = ball();
    let is_low =
        |triangle: &&[u32; 3]| triangle.iter().all(|&at| whole.positions()[at as usize].y < 0.3);
    let triangles = whole.triangles().iter().filter(is_low).copied().collect();
    let bowl = Mesh::new(whole.positions().to_vec(), whole.normals().to_vec(), triangles).unwrap();
    let mut outer = painted(bowl.clone(), Vec3::ONE);
    let sheet = vec![outer.clone()];
    outer.material.sides = Sides::Front;
    let [single, double] = [sheet, vec![outer, inverted(&bowl, 1.0, Vec3::ONE)]]
        .map(|parts| picture(device, &evenly_lit(parts), Style::INK, from([1.0, 2.0, 3.0])))
        .map(|picture| count(&picture, |pixel| pixel[0] < 128));
    assert!(
        single > 200 && double.abs_diff(single) < single / 10,
        "{double} pixels of ink, not {single}"
    );
}
