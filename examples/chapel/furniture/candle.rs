//! Candles and what holds them. Each holder returns a place for its light, clear of all faces.

use glam::{DVec2, DVec3, dvec2};

use crate::geometry::curve::{arc, circle, joined, points, rectangle, scaled};
use crate::geometry::{Frame, Mesh};
use crate::material::Material;

/// A candle with its flame and glow. Returns the middle of the flame.
fn candle(mesh: &mut Mesh, frame: Frame, height: f64) -> DVec3 {
    const GLOW: f64 = 0.42;
    mesh.lathe(Material::Wax, frame, &points(&[(0.024, 0.0), (0.022, height), (0.0, height)]), 11);
    let flame = points(&[(0.0, 0.005), (0.018, 0.04), (0.0, 0.11)]);
    mesh.lathe(Material::Flame, frame.at(0.0, height, 0.0), &flame, 5);
    let middle = frame.at(0.0, height + 0.05, 0.0);
    // The same two planes for every candle, so that the glows of a group look alike.
    for turn in [0.0, 90.0] {
        let quad = Frame { origin: middle.origin, ..Frame::WORLD }.turned(turn);
        mesh.mapped(Material::Glow, quad, &rectangle(GLOW, GLOW), |p| p / GLOW + 0.5);
    }
    middle.origin
}

/// A candle in a drip pan.
fn socket(mesh: &mut Mesh, material: Material, frame: Frame, height: f64) -> DVec3 {
    mesh.lathe(material, frame, &points(&[(0.0, -0.03), (0.062, 0.012), (0.0, 0.004)]), 11);
    candle(mesh, frame, height)
}

/// Wax burns down unevenly.
fn burnt(index: usize) -> f64 {
    [0.26, 0.19, 0.3, 0.22, 0.16][index % 5]
}

/// A turned brass stick. Returns the middle of its flame.
pub fn candlestick(mesh: &mut Mesh, frame: Frame, height: f64) -> DVec3 {
    let profile = points(&[
        (0.24, 0.0),
        (0.22, 0.05),
        (0.06, 0.18),
        (0.05, 0.45),
        (0.11, 0.52),
        (0.05, 0.59),
        (0.05, 0.97),
    ]);
    mesh.lathe(Material::Brass, frame, &scaled(&profile, height), 11);
    socket(mesh, Material::Brass, frame.at(0.0, height, 0.0), 0.3)
}

/// A wrought-iron tripod with four branches round a tall candle.
pub fn stand(mesh: &mut Mesh, frame: Frame) -> DVec3 {
    const TOP: f64 = 1.62;
    let knop = |y: f64| points(&[(0.018, y - 0.05), (0.045, y), (0.018, y + 0.05)]);
    let stem =
        joined(&[&[dvec2(0.0, 0.2)], &knop(0.3), &knop(0.8), &knop(1.2), &[dvec2(0.018, TOP)]]);
    mesh.lathe(Material::Iron, frame, &stem, 6);
    let leg = joined(&[
        &arc(dvec2(0.0, 0.02), 0.29, 90.0, 10.0, 5),
        &points(&[(0.33, 0.035), (0.39, -0.03)]),
    ]);
    for index in 0..3 {
        mesh.rod(Material::Iron, frame.turned(120.0 * f64::from(index) + 20.0), &leg, 0.018);
    }
    let branch = arc(dvec2(0.0, 1.47), 0.3, -90.0, 0.0, 5);
    for index in 0..4 {
        let arm = frame.turned(90.0 * index as f64 + 25.0);
        mesh.rod(Material::Iron, arm, &branch, 0.014);
        socket(mesh, Material::Iron, arm.at(0.3, 1.49, 0.0), burnt(index) * 0.85);
    }
    socket(mesh, Material::Iron, frame.at(0.0, TOP, 0.0), 0.28) + DVec3::Y * 0.25
}

/// A pierced crown of twelve candles on four stays, hung by a chain from the height `crown`.
pub fn chandelier(mesh: &mut Mesh, frame: Frame, crown: f64) -> DVec3 {
    const RADIUS: f64 = 1.0;
    const STAYS: f64 = 1.9;
    for height in [0.0, -0.2] {
        let hoop = circle(DVec2::ZERO, RADIUS, 24);
        mesh.rod(Material::Iron, frame.at(0.0, height, 0.0).plan(), &hoop, 0.028);
    }
    for index in 0..12 {
        let spoke = frame.turned(30.0 * index as f64);
        socket(mesh, Material::Iron, spoke.at(0.0, 0.05, RADIUS), burnt(index));
        for turn in [0.0, 15.0] {
            let ring = circle(dvec2(0.0, -0.1), 0.09, 8);
            mesh.rod(Material::Brass, spoke.turned(turn).at(0.0, 0.0, RADIUS), &ring, 0.013);
        }
    }
    for index in 0..4 {
        let side = frame.turned(90.0 * f64::from(index) + 45.0);
        mesh.rod(Material::Iron, side, &points(&[(0.0, STAYS), (RADIUS, 0.0)]), 0.014);
    }
    let boss = points(&[(0.0, -0.16), (0.09, -0.02), (0.09, 0.03), (0.0, 0.16)]);
    mesh.lathe(Material::Brass, frame.at(0.0, STAYS, 0.0), &boss, 11);
    let length = crown - frame.origin.y - STAYS;
    let link = points(&[(0.0, -0.02), (-0.04, 0.1), (0.0, 0.32), (0.04, 0.1), (0.0, -0.02)]);
    for index in 0..(length / 0.28).ceil() as u32 {
        let place = frame.at(0.0, STAYS + 0.28 * f64::from(index), 0.0);
        mesh.board(Material::Iron, place.turned(90.0 * f64::from(index)), &link, 0.02);
    }
    frame.at(0.0, 0.35, 0.0).origin
}
