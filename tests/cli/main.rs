//! The `inkstage` program, run as its users run it.

#![cfg(feature = "cli")]

mod bad_files;
mod files;
