//! The `render` command for what the window shows.

use std::path::Path;

use inkstage::backend::Backend;
use inkstage::glam::{DVec3, Vec3};
use inkstage::scene::Up;

use super::loaded::LoadedScene;
use super::playback::Playback;
use super::settings::ViewSettings;
use crate::Result;
use crate::flags::GlFlags;
use crate::shot::TILE;
use crate::values::Background;

pub fn render(
    (loaded, playback, settings): (&LoadedScene, &Playback, &ViewSettings),
    gl: &GlFlags,
    (width, height): (u32, u32),
    output: &Path,
) -> Result<String> {
    let (flags, choices) = (&loaded.flags, settings.choices(&loaded.shot)?);
    let (camera, origin) = (playback.navigator.camera, loaded.shot.set.scene().origin);
    let (light, side) = (settings.light(&loaded.shot), width.max(height));
    let background = |Background(color)| match color {
        Some(color) => {
            (color * 255.0).round().to_array().map(|c| format!("{:02x}", c as u8)).concat()
        }
        None => "none".into(),
    };

    let mut options = vec![
        ("map", flags.map.clone()),
        ("style", choices.style.map(|style| style.to_string())),
        ("screen", choices.screen.and(flags.screen.as_deref()).map(path)),
    ];
    options.extend(
        choices
            .settings
            .iter()
            .map(|setting| ("set", Some(format!("{}={}", setting.key, setting.value)))),
    );
    options.extend([
        ("outline", choices.outline.map(|width| width.to_string())),
        (
            "samples",
            flags
                .samples
                .filter(|&samples| samples > 1 || gl.card.is_none())
                .map(|samples| samples.to_string()),
        ),
        ("background", flags.background.map(background)),
        ("light", flags.light.map(|toward| point(toward, DVec3::ZERO))),
        ("exposure", (light != 1.0).then(|| light.to_string())),
        ("size", Some(format!("{width}x{height}"))),
        ("tile", (side > TILE).then(|| side.min(8192).to_string())),
        // The light was metered through this camera, wherever the eye has gone since.
        ("camera", flags.camera.clone()),
        ("eye", Some(point(camera.eye, origin))),
        ("target", Some(point(camera.target, origin))),
        ("fov", Some(camera.fov.to_string())),
        ("up", flags.up.map(|up| if up == Up::Y { "y" } else { "z" }.into())),
        ("time", (playback.seconds != 0.0).then(|| playback.seconds.to_string())),
        ("backend", (settings.backend != Backend::Auto).then(|| settings.backend.to_string())),
        ("gl", gl.gl.0.map(|_| gl.gl.name().into())),
        ("card", gl.card.map(|card| card.name().into())),
    ]);

    let mut words = vec!["inkstage".to_owned(), "render".into()];
    words.extend(flags.scene.as_deref().map(path));
    for (name, value) in options {
        words.extend(value.into_iter().flat_map(|value| [format!("--{name}"), value]));
    }
    words.extend(settings.shower_door.then(|| "--shower-door".into()));
    words.extend(settings.shows_inset().then(|| "--inset".into()));
    words.extend(["-o".into(), path(output)]);
    Ok(Vec::from_iter(words.iter().map(|word| quoted(word))).join(" "))
}

/// A path that cannot be taken for a flag.
fn path(path: &Path) -> String {
    let text = path.to_string_lossy();
    if text.starts_with('-') { format!("./{text}") } else { text.into() }
}

/// In the model's own coordinates, with as few digits as give the same point back.
fn point(local: Vec3, origin: DVec3) -> String {
    if origin == DVec3::ZERO {
        local.to_array().map(|value| value.to_string()).join(",")
    } else {
        (local.as_dvec3() + origin).to_array().map(|value| value.to_string()).join(",")
    }
}

/// One word for the system's shell.
fn quoted(word: &str) -> String {
    let plain = |letter: char| letter.is_alphanumeric() || "-_.,/=:+".contains(letter);
    match word.chars().all(plain) {
        true => word.into(),
        false if cfg!(windows) => format!("\"{word}\""),
        false => format!("'{}'", word.replace('\'', r"'\''")),
    }
}
