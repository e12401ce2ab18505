//! Windows: a splayed reveal, bar tracery and a sheet of glass behind it.

use glam::{DVec2, dvec2};

use super::wall::{Opening, hood};
use crate::geometry::curve::{arch, circle, distance, foil};
use crate::geometry::curve::{joined, offset, points, shifted};
use crate::geometry::{Frame, Mesh};
use crate::material::Material;
use crate::texture::glass::rose::{EYE, PETALS, ROUNDEL, ROUNDEL_REACH};
use crate::trig::direction;

/// How much narrower the glass is than the opening on each side, and how far behind the wall.
const SPLAY: f64 = 0.2;
const DEPTH: f64 = 0.3;

/// Lines an opening, and returns the frame and the outline of its glass.
fn reveal(mesh: &mut Mesh, wall: Frame, outline: &[DVec2]) -> (Frame, Vec<DVec2>) {
    let profile = points(&[(-SPLAY, -DEPTH), (-0.02, -0.1), (0.0, 0.0)]);
    mesh.sweep(Material::Stone, wall, outline, &profile);
    (wall.at(0.0, 0.0, -DEPTH), offset(outline, -SPLAY))
}

/// A bar of tracery. It comes to an edge, so that bars that cross share no plane.
fn bar(mesh: &mut Mesh, glass: Frame, path: &[DVec2], half: f64) {
    let profile = points(&[(-half, 0.0), (0.0, 2.2 * half), (half, 0.0)]);
    mesh.sweep(Material::Tracery, glass, path, &profile);
}

/// Two lancets under a foiled circle.
pub fn traceried(mesh: &mut Mesh, wall: Frame, opening: Opening, glazing: Material) {
    let (glass, outline) = reveal(mesh, wall, &opening.outline());
    let (light, sill) = (opening.half - SPLAY, opening.sill + SPLAY);
    // The texture is one light wide and twice as high.
    mesh.mapped(glazing, glass, &outline, |p| dvec2(p.x, (p.y - sill) / 2.0) / light);

    let spring = opening.spring - 0.55 * light;
    let head = shifted(&arch(light / 2.0, spring, 0.85 * light, 4), dvec2(light / 2.0, 0.0));
    bar(mesh, glass, &points(&[(0.0, sill - 0.1), (0.0, spring + 0.15 * light)]), 0.055);
    // Each head runs on down its jamb.
    let foot = |x| [dvec2(x, sill - 0.1)];
    bar(mesh, glass, &joined(&[&head, &foot(light)]), 0.045);
    bar(mesh, glass, &joined(&[&foot(-light), &shifted(&head, dvec2(-light, 0.0))]), 0.045);

    // The largest circle that fits between the lancets and the arch.
    let room = |centre: &DVec2| distance(&outline, *centre).min(distance(&head, *centre));
    let centres = (0..100).map(|step| dvec2(0.0, opening.spring + light * f64::from(step) / 100.0));
    let centre = centres.max_by(|a, b| room(a).total_cmp(&room(b))).expect("there are centres");
    let radius = room(&centre);
    let ring = circle(centre, radius, 16);
    bar(mesh, glass, &ring, 0.05);
    bar(mesh, glass, &foil(centre, radius - 0.02, 4), 0.03);
    let eye = |p: DVec2| (p - centre) / radius * EYE / 2.0 + 0.5;
    mesh.mapped(Material::Rose, glass.at(0.0, 0.0, 0.025), &ring, eye);
}

/// One light with no tracery.
pub fn lancet(mesh: &mut Mesh, wall: Frame, opening: Opening, glazing: Material) {
    let (glass, outline) = reveal(mesh, wall, &opening.outline());
    let corner = dvec2(SPLAY - opening.half, opening.sill + SPLAY);
    mesh.mapped(glazing, glass, &outline, |p| (p - corner) / dvec2(2.0, 4.0) / -corner.x);
    hood(mesh, wall, &opening.outline());
}

/// A wheel of pointed petals round an eye, with a roundel between each two tips.
pub fn rose(mesh: &mut Mesh, wall: Frame, outline: &[DVec2], centre: DVec2) {
    let (glass, rim) = reveal(mesh, wall, outline);
    hood(mesh, wall, outline);
    let radius = rim[0].distance(centre);
    mesh.mapped(Material::Rose, glass, &rim, |p| (p - centre) / radius / 2.0 + 0.5);

    let hub = glass.at(centre.x, centre.y, 0.0);
    bar(mesh, hub, &circle(DVec2::ZERO, EYE * radius, 24), 0.07);
    bar(mesh, hub, &foil(DVec2::ZERO, EYE * radius - 0.03, 6), 0.035);
    let sector = 360.0 / PETALS as f64;
    let shoulder = direction(sector / 2.0) * 0.66 * radius;
    let head = arch(shoulder.y, shoulder.x, 0.27 * radius, 4);
    let knop = points(&[(0.13, 0.0), (0.11, 0.13), (0.0, 0.19)]);
    for petal in 0..PETALS {
        let frame = hub.rolled(sector * petal as f64);
        bar(mesh, frame, &head, 0.045);
        let frame = frame.rolled(sector / 2.0);
        bar(mesh, frame, &points(&[(0.0, EYE * radius), (0.0, 0.66 * radius)]), 0.055);
        mesh.lathe(Material::Tracery, frame.at(0.0, 0.66 * radius, 0.0).tilted(90.0), &knop, 4);
        bar(mesh, frame, &circle(dvec2(0.0, ROUNDEL_REACH * radius), ROUNDEL * radius, 12), 0.035);
    }
}
