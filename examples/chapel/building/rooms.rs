//! The rooms, put together bay by bay from walls, piers, windows and vaults.

use glam::{DVec2, DVec3, dvec2};

use super::door::{DOORWAY, PORTAL, doorway, portal};
use super::pier::{nook_shaft, pier, respond};
use super::vault::Vault;
use super::wall::{Opening, footing, gallery, hood, level, moulded_arch, string_course, wall};
use super::window::{lancet, rose, traceried};
use crate::geometry::curve::{arc, mirrored};
use crate::geometry::{Frame, Mesh};
use crate::material::Material;
use crate::plan::{AISLE, AISLE_RISE, APSE_CENTRE, APSE_SIDE, BAY, BAYS, CLERESTORY, IMPOST};
use crate::plan::{NAVE, NAVE_RISE, PIER, SACRISTY_BAY, SACRISTY_CENTRE, SANCTUARY, TRIFORIUM};
use crate::plan::{WALL, WEST, apse_corners, bay_line, bay_middle};

const HIGH_VAULT: Vault = Vault { spring: CLERESTORY, rise: NAVE_RISE, steps: 9, rib: 0.22 };
const AISLE_VAULT: Vault = Vault { spring: IMPOST, rise: AISLE_RISE, steps: 6, rib: 0.17 };
const SACRISTY_VAULT: Vault = Vault { spring: 2.0, rise: 2.7, steps: 8, rib: 0.16 };

const HALF_BAY: f64 = BAY / 2.0;
const ARCADE: Opening = Opening { half: 1.8, sill: IMPOST, spring: IMPOST, rise: 2.5 };
/// The string course under the aisles' windows.
const DADO: f64 = 1.7;

/// A frame on the axis at `z` that faces the south (-1) or the north (+1) side.
fn facing(side: f64, z: f64) -> Frame {
    Frame::WORLD.at(0.0, 0.0, z).turned(90.0 * side)
}

/// The corners of a bay between two values of x, clockwise from above.
fn corners(xs: [f64; 2], bay: usize) -> [DVec2; 4] {
    let (north, south) = (xs[0].min(xs[1]), xs[0].max(xs[1]));
    let (east, west) = (bay_line(bay), bay_line(bay + 1));
    [dvec2(north, west), dvec2(north, east), dvec2(south, east), dvec2(south, west)]
}

/// Whether a point is inside the masonry at either end of the arcades.
fn in_end_wall(point: DVec3) -> bool {
    point.z > WEST || (point.z < -WEST && point.x.abs() > NAVE + 1e-6)
}

/// Three storeys on each side: arcade, triforium and clerestory.
pub fn nave(mesh: &mut Mesh) {
    let window = Opening { half: 1.05, sill: CLERESTORY + 0.2, spring: 10.5, rise: 1.6 };
    for side in [-1.0, 1.0] {
        for bay in 0..BAYS {
            let face = facing(side, bay_middle(bay)).at(0.0, 0.0, -NAVE);
            wall(mesh, face, IMPOST, &level(HALF_BAY, TRIFORIUM), &[ARCADE.cut()]);
            moulded_arch(mesh, face, &ARCADE.path(), WALL, 0.32);
            hood(mesh, face, &ARCADE.path());
            string_course(mesh, face, HALF_BAY, TRIFORIUM);
            gallery(mesh, face, HALF_BAY, [TRIFORIUM, CLERESTORY], 0.4);
            string_course(mesh, face, HALF_BAY, CLERESTORY);
            wall(mesh, face, CLERESTORY, &HIGH_VAULT.haunch(HALF_BAY), &[window.cut()]);
            traceried(mesh, face, window, Material::Grisaille);
            HIGH_VAULT.wall_rib(mesh, face, HALF_BAY);
        }
        for line in 0..=BAYS {
            let axis = facing(side, bay_line(line));
            mesh.trimmed(in_end_wall, |mesh| {
                pier(mesh, axis.at(0.0, 0.0, -PIER), IMPOST);
                respond(mesh, axis.at(0.0, IMPOST, -NAVE), CLERESTORY - IMPOST, false);
            });
        }
    }
    for bay in 0..BAYS {
        let corners = corners([-NAVE, NAVE], bay);
        HIGH_VAULT.bay(mesh, &corners, dvec2(0.0, bay_middle(bay)));
        HIGH_VAULT.transverse(mesh, corners[1], corners[2]);
    }
    HIGH_VAULT.ridge(mesh, dvec2(0.0, WEST), APSE_CENTRE);
}

/// The portal, a gallery and the rose.
pub fn west_front(mesh: &mut Mesh) {
    const GALLERY: [f64; 2] = [5.2, TRIFORIUM];
    let face = Frame::wall(dvec2(NAVE, WEST), dvec2(-NAVE, WEST));
    wall(mesh, face, 0.0, &level(NAVE, GALLERY[0]), &[PORTAL.cut()]);
    portal(mesh, face);
    footing(mesh, face, -NAVE, -PORTAL.half - 0.1);
    footing(mesh, face, PORTAL.half + 0.1, NAVE);
    gallery(mesh, face, NAVE, GALLERY, 0.3);
    for height in GALLERY {
        string_course(mesh, face, NAVE, height);
    }
    let centre = dvec2(0.0, 9.55);
    let cut = arc(centre, 2.35, 270.0, 90.0, 24);
    rose(mesh, face, &mirrored(&cut), centre);
    wall(mesh, face, TRIFORIUM, &HIGH_VAULT.haunch(NAVE), &[cut]);
    HIGH_VAULT.wall_rib(mesh, face, NAVE);
}

pub fn aisles(mesh: &mut Mesh) {
    let window = Opening { half: 1.15, sill: DADO + 0.15, spring: 4.3, rise: 1.8 };
    let top = AISLE_VAULT.haunch(HALF_BAY);
    for side in [-1.0, 1.0] {
        for bay in 0..BAYS {
            let axis = facing(side, bay_middle(bay));
            let arcade = axis.at(0.0, 0.0, -NAVE - WALL).turned(180.0);
            wall(mesh, arcade, IMPOST, &top, &[ARCADE.cut()]);

            let outer = axis.at(0.0, 0.0, -AISLE);
            if side > 0.0 && bay == SACRISTY_BAY {
                wall(mesh, outer, 0.0, &top, &[DOORWAY.cut()]);
                doorway(mesh, outer);
                footing(mesh, outer, -HALF_BAY, -DOORWAY.half - 0.1);
                footing(mesh, outer, DOORWAY.half + 0.1, HALF_BAY);
            } else {
                wall(mesh, outer, 0.0, &top, &[window.cut()]);
                traceried(mesh, outer, window, Material::Glass);
                string_course(mesh, outer, HALF_BAY, DADO);
                footing(mesh, outer, -HALF_BAY, HALF_BAY);
            }
            AISLE_VAULT.wall_rib(mesh, outer, HALF_BAY);

            let corners = corners([-side * (NAVE + WALL), -side * AISLE], bay);
            AISLE_VAULT.bay(mesh, &corners, corners[0].midpoint(corners[2]));
            if bay > 0 {
                AISLE_VAULT.transverse(mesh, corners[1], corners[2]);
                respond(mesh, facing(side, bay_line(bay)).at(0.0, 0.0, -AISLE), IMPOST, true);
            }
        }
        for turn in [0.0, 180.0] {
            aisle_end(mesh, Frame::WORLD.turned(turn).at(0.0, 0.0, -WEST), side);
        }
    }
}

/// The wall that closes an aisle, on one side of the frame `end`.
fn aisle_end(mesh: &mut Mesh, end: Frame, side: f64) {
    let half = (AISLE - NAVE - WALL) / 2.0;
    let face = end.at(side * (AISLE - half), 0.0, 0.0);
    let window = Opening { half: 0.62, sill: DADO + 0.35, spring: 4.7, rise: 1.1 };
    wall(mesh, face, 0.0, &AISLE_VAULT.haunch(half), &[window.cut()]);
    lancet(mesh, face, window, Material::Glass);
    string_course(mesh, face, half, DADO);
    footing(mesh, face, -half, half);
    AISLE_VAULT.wall_rib(mesh, face, half);
    nook_shaft(mesh, face, side * half, IMPOST);
}

/// Five tall windows over a blind arcade.
pub fn apse(mesh: &mut Mesh) {
    const SILL: f64 = 3.0;
    const ARCADE_FOOT: f64 = SANCTUARY + 0.3;
    let (corners, half) = (apse_corners(), APSE_SIDE / 2.0);
    let window = Opening { half: 0.93, sill: SILL + 0.15, spring: 9.6, rise: 1.7 };
    for ends in corners.windows(2) {
        let face = Frame::wall(ends[0], ends[1]);
        footing(mesh, face.at(0.0, SANCTUARY, 0.0), -half, half);
        gallery(mesh, face, half, [ARCADE_FOOT, SILL], 0.16);
        string_course(mesh, face, half, SILL);
        wall(mesh, face, SILL, &HIGH_VAULT.haunch(half), &[window.cut()]);
        traceried(mesh, face, window, Material::Glass);
        HIGH_VAULT.wall_rib(mesh, face, half);
    }
    for three in corners.windows(3) {
        let across = Frame::wall(three[0], three[2]).x;
        let foot = Frame::WORLD.at(three[1].x, SANCTUARY, three[1].y).origin;
        respond(
            mesh,
            Frame::upright(foot, across).at(0.0, 0.0, 0.07),
            CLERESTORY - SANCTUARY,
            true,
        );
    }
    HIGH_VAULT.bay(mesh, &corners, APSE_CENTRE);
}

/// A low vaulted room off the north aisle.
pub fn sacristy(mesh: &mut Mesh) {
    let centre = Frame::WORLD.at(SACRISTY_CENTRE.x, 0.0, SACRISTY_CENTRE.y);
    let top = SACRISTY_VAULT.haunch(HALF_BAY);
    let window = Opening { half: 0.58, sill: 1.35, spring: 2.9, rise: 0.95 };
    let [east, north, west, south] =
        [0.0, 90.0, 180.0, 270.0].map(|turn| centre.turned(turn).at(0.0, 0.0, -HALF_BAY));
    for face in [east, north] {
        wall(mesh, face, 0.0, &top, &[window.cut()]);
        lancet(mesh, face, window, Material::Grisaille);
    }
    wall(mesh, west, 0.0, &top, &[]);
    wall(mesh, south, 0.0, &top, &[DOORWAY.cut()]);
    footing(mesh, south, -HALF_BAY, -DOORWAY.half - 0.1);
    footing(mesh, south, DOORWAY.half + 0.1, HALF_BAY);
    for face in [east, north, west] {
        footing(mesh, face, -HALF_BAY, HALF_BAY);
    }
    for face in [east, north, west, south] {
        SACRISTY_VAULT.wall_rib(mesh, face, HALF_BAY);
        nook_shaft(mesh, face, HALF_BAY, SACRISTY_VAULT.spring);
    }
    let corners = corners([-AISLE - WALL - BAY, -AISLE - WALL], SACRISTY_BAY);
    SACRISTY_VAULT.bay(mesh, &corners, SACRISTY_CENTRE);
}
