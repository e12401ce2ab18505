//! The `inkstage` program, run as its users run it.

#![cfg(feature = "cli")]

mod bad_files;
mod commands;
mod convert;
mod export;
mod file_cases;
mod files;
mod ink;
#[expect(dead_code, reason = "the tests of scenes use the rest")]
#[path = "../scene/map_writer.rs"]
mod map_writer;
mod maps;
mod program;
#[cfg(target_os = "linux")]
mod run;
mod samples;
mod shared_scenes;
mod values;
mod window;
mod yard;
