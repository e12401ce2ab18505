//! A map's cameras: what players see as they spawn, and between matches.

use glam::Vec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::entities::Entity;
use super::floor::Floors;
use super::lumps::Bsp;
use crate::scene::{Camera, Error, Mesh, NamedCamera};

const SPAWNS: [&str; 6] = [
    "info_player_deathmatch",
    "info_player_start",
    "team_ctf_redplayer",
    "team_ctf_blueplayer",
    "team_ctf_redspawn",
    "team_ctf_bluespawn",
];
const INTERMISSION: &str = "info_player_intermission";

/// A player's origin is this far above their feet, and their eyes this far above that.
const ORIGIN_HEIGHT: f32 = 24.0;
const VIEW_HEIGHT: f32 = 26.0;
/// The game lifts players by this as they spawn, so a spawn point may be sunk into its floor.
const SPAWN_LIFT: f32 = 9.0;
/// The game's 90° across, on a wide screen.
const FOV: f32 = 60.0;
/// How far ahead a camera's target is: about half way across a room, which suits an orbit.
const REACH: f32 = 256.0;
/// The most planes and triangles that are tried as floors, which takes about a second. It is many
/// times what a real map needs, and spawn points that are left over keep their own height.
const FLOOR_TESTS: u64 = 1 << 28;

pub(super) fn all(
    entities: &[Entity],
    bsp: &Bsp,
    floors: &[&Mesh],
) -> Result<Vec<NamedCamera>, Error> {
    let floors = Floors::new(bsp, floors)?;
    let dropped = FLOOR_TESTS / floors.cost().max(1);
    let spawns = Vec::from_iter(entities.iter().filter(|it| SPAWNS.contains(&it.class.as_str())));
    let spawn = |(number, spawn): (usize, &Entity)| {
        let start = spawn.origin + SPAWN_LIFT * Vec3::Z;
        let floor = ((number as u64) < dropped).then(|| floors.below(start)).flatten();
        let height = floor.map_or(spawn.origin.z, |floor| floor + ORIGIN_HEIGHT) + VIEW_HEIGHT;
        camera(format!("spawn-{number}"), spawn.origin.with_z(height), heading(spawn.yaw, 0.0))
    };
    let mut cameras: Vec<_> = spawns.into_par_iter().enumerate().filter_map(spawn).collect();

    let named = entities.iter().rev().filter_map(|it| Some((it.name.as_ref()?, it.origin)));
    let targets: FxHashMap<&String, Vec3> = named.collect();
    for (number, entity) in entities.iter().filter(|it| it.class == INTERMISSION).enumerate() {
        let target = entity.target.as_ref().and_then(|name| targets.get(name));
        let aim = target.and_then(|target| (target - entity.origin).try_normalize());
        let name =
            if number == 0 { "intermission".into() } else { format!("intermission-{number}") };
        cameras.extend(camera(
            name,
            entity.origin,
            aim.unwrap_or(heading(entity.yaw, entity.pitch)),
        ));
    }
    Ok(cameras)
}

fn heading(yaw: f32, pitch: f32) -> Vec3 {
    let (yaw, pitch) = (yaw.to_radians(), pitch.to_radians());
    Vec3::new(yaw.cos() * pitch.cos(), yaw.sin() * pitch.cos(), -pitch.sin())
}

/// `None` if it is so far out that its target rounds to its eye.
fn camera(name: String, eye: Vec3, forward: Vec3) -> Option<NamedCamera> {
    let target = eye + REACH * forward;
    (target != eye).then(|| NamedCamera::new(name, Camera { fov: FOV, ..Camera::new(eye, target) }))
}
