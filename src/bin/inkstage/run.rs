//! `inkstage run`: an unmodified GL 1.x program on the emulation.

use std::ffi::OsString;

use crate::flags::GlFlags;
use crate::{Result, Verdict};

#[derive(clap::Args)]
#[cfg_attr(not(target_os = "linux"), allow(dead_code))]
pub struct Args {
    /// The program, and its own arguments
    #[arg(value_name = "PROGRAM", required = true, trailing_var_arg = true, value_hint = clap::ValueHint::CommandWithArguments)]
    command: Vec<OsString>,

    /// Say why calls are refused and where the state may surprise, and list at exit what was unsupported
    #[arg(long)]
    explain: bool,

    /// Refuse contexts of OpenGL 2.0 or later and of ES, so that a program falls back to its OpenGL 1.x code
    #[arg(long)]
    only_gl1: bool,

    #[command(flatten)]
    driver: GlFlags,
}

#[cfg(not(target_os = "linux"))]
pub fn run(args: &Args) -> Result<Verdict> {
    args.driver.check()?;
    Err("`run` needs Linux; elsewhere, port the program to inkstage::legacy".into())
}

/// Becomes the program, so that its streams, signals and exit status need no passing on.
#[cfg(target_os = "linux")]
pub fn run(args: &Args) -> Result<Verdict> {
    use std::os::unix::process::CommandExt;

    let GlFlags { backend, gl, card } = args.driver;
    args.driver.check()?;
    let program = &args.command[0];
    let error = std::process::Command::new(program)
        .args(&args.command[1..])
        .env("LD_LIBRARY_PATH", crate::libgl::search_path()?)
        .env("INKSTAGE_GL", gl.name())
        .env("INKSTAGE_BACKEND", backend.to_string())
        .env("INKSTAGE_CARD", card.map_or("", |card| card.name()))
        .env("INKSTAGE_EXPLAIN", if args.explain { "1" } else { "0" })
        .env("INKSTAGE_ONLY_GL1", if args.only_gl1 { "1" } else { "0" })
        .exec();
    let (name, is_here) = (program.display(), std::path::Path::new(program).exists());
    Err(match (error.kind(), name.to_string().contains('/')) {
        (std::io::ErrorKind::NotFound, false) if is_here => {
            format!("`{name}` is not on PATH; for the one in this folder, write ./{name}")
        }
        (std::io::ErrorKind::NotFound, false) => {
            format!("there is no program `{name}` on PATH; install it, or give its path")
        }
        (std::io::ErrorKind::NotFound, true) if !is_here => {
            format!("there is no program `{name}`; check the path")
        }
        _ => format!("cannot run `{name}`: {error}; check that it is a program for this system, and executable"),
    }
    .into())
}
