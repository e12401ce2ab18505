//! The `inkstage` program.

fn main() {}
