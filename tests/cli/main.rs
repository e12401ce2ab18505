//! The `inkstage` program, run as its users run it.

#![cfg(feature = "cli")]

mod bad_files;
mod commands;
mod convert;
mod export;
mod files;
mod ink;
mod program;
mod shared_scenes;
mod window;
mod yard;
