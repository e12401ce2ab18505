//! From a file to a PNG: time and peak memory against F3D's plain picture, and as the model grows.

use std::f32::consts::TAU;
use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;
use std::process::Command;

use crate::{Result, median, report};

const RUNS: usize = 5;

pub fn run() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let [small, large, picture] =
        ["small.obj", "large.obj", "out.png"].map(|name| folder.path().join(name));
    write_torus(&small, 100_000)?;
    write_torus(&large, 1_000_000)?;
    let room =
        Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/scenes/kaykit_dungeon/room.obj");

    let ours = |model: &Path| {
        let mut command = render(&picture);
        command.arg(model);
        command
    };
    // The X server starts outside what is measured.
    let f3d = |model: &Path| {
        let mut command = Command::new("xvfb-run");
        command.args(["-a", "/usr/bin/time"]).args(FORMAT).arg("f3d").arg(model);
        command.args(["--resolution", "1280,720", "--output"]).arg(&picture);
        command
    };
    let mut rows = vec![
        ("a million triangles / F3D", [ours(&large), f3d(&large)], [1.5, 1.5]),
        ("a million triangles / 100,000", [ours(&large), ours(&small)], [12.0, 12.0]),
    ];
    match room.exists() {
        true => rows.insert(0, ("room.obj / F3D", [ours(&room), f3d(&room)], [0.6, 0.7])),
        false => println!("  {} is missing, so its row is left out", room.display()),
    }
    compare(rows)
}

/// From a game's archives to a picture of one of its maps, against the demo level.
pub fn map() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let [mut map, chapel] = [(); 2].map(|()| render(&folder.path().join("out.png")));
    map.args(["/usr/share/games/openarena/baseoa", "--map", "oa_dm4"]);
    compare(vec![("oa_dm4 / the chapel", [map, chapel], [2.0, 1.5])])
}

fn render(picture: &Path) -> Command {
    let mut command = Command::new("/usr/bin/time");
    command.args(FORMAT).args([env!("CARGO_BIN_EXE_inkstage"), "render", "-o"]).arg(picture);
    command
}

/// Each row has a name, two commands, and the limits of their ratios of time and of memory.
fn compare(rows: Vec<(&str, [Command; 2], [f64; 2])>) -> Result<()> {
    for (what, mut commands, limits) in rows {
        let mut runs = Vec::new();
        for _ in 0..RUNS {
            runs.push([measure(&mut commands[0])?, measure(&mut commands[1])?]);
        }
        for (figure, (name, unit)) in [("time", "ms"), ("memory", "MB")].into_iter().enumerate() {
            let [over, under] =
                [0, 1].map(|side| median(runs.iter().map(|run| run[side][figure]).collect()));
            report(&format!("{what}: {name}"), (over, under), unit, limits[figure]);
        }
    }
    Ok(())
}

const FORMAT: [&str; 2] = ["-f", "took %e %M"];

/// Milliseconds and peak megabytes.
fn measure(command: &mut Command) -> Result<[f64; 2]> {
    let needs = "this needs the packages f3d, xvfb, openarena and time";
    let output = command.output().map_err(|error| format!("{error}; {needs}"))?;
    let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    let figures = text.lines().find_map(|line| line.strip_prefix("took ")?.split_once(' '));
    match figures.filter(|_| output.status.success()) {
        Some((seconds, kilobytes)) => {
            Ok([1000.0 * seconds.parse::<f64>()?, kilobytes.parse::<f64>()? / 1024.0])
        }
        None => Err(format!("{command:?} failed ({needs}): {text}").into()),
    }
}

/// A knobbly torus with no normals or UVs, as a scan comes.
fn write_torus(path: &Path, triangles: u32) -> Result<()> {
    let round = (triangles as f32 / 4.0).sqrt() as u32;
    let along = triangles / 2 / round;
    let mut file = BufWriter::new(File::create(path)?);
    let grid = || (0..along).flat_map(|i| (0..round).map(move |j| (i, j)));
    for (i, j) in grid() {
        let (u, v) = (TAU * i as f32 / along as f32, TAU * j as f32 / round as f32);
        let radius = 0.4 + 0.04 * (14.0 * u).sin() * (7.0 * v).sin();
        let reach = 1.0 + radius * v.cos();
        writeln!(file, "v {:.6} {:.6} {:.6}", reach * u.cos(), radius * v.sin(), reach * u.sin())?;
    }
    for (i, j) in grid() {
        let at = |di: u32, dj: u32| (i + di) % along * round + (j + dj) % round + 1;
        writeln!(
            file,
            "f {} {} {}\nf {} {} {}",
            at(0, 0),
            at(0, 1),
            at(1, 1),
            at(0, 0),
            at(1, 1),
            at(1, 0)
        )?;
    }
    Ok(file.flush()?)
}
