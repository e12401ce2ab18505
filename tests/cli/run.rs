//! `inkstage run`, with an empty file for its library. libgl/tests draws with the real one.

use std::io::Write;
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};

use crate::program::{Desk, outcome};

fn desk() -> Desk {
    let mut desk = Desk::new();
    desk.write("library.so", "");
    let path = |name| desk.path(name).display().to_string();
    desk.environment =
        vec![("INKSTAGE_LIBGL", path("library.so")), ("XDG_CACHE_HOME", path("cache"))];
    desk
}

fn shell(desk: &Desk, flags: &str, script: &str) -> Command {
    let mut command = desk.command(&format!("run {flags} -- sh -c"));
    command.arg(script);
    command
}

#[test]
fn streams_and_exit_status_are_the_programs() {
    let desk = desk();
    let mut command = shell(&desk, "", "cat; echo complaint >&2; exit 7");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(b"input").unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(7));
    assert_eq!((&output.stdout[..], &output.stderr[..]), (&b"input"[..], &b"complaint\n"[..]));
}

#[test]
fn a_signal_that_ends_the_program_ends_the_command() {
    assert_eq!(shell(&desk(), "", "kill -TERM $$").status().unwrap().signal(), Some(15));
}

#[test]
fn words_after_the_program_are_its_own() {
    assert_eq!(desk().ok("run -- echo --gl es -- --help"), "--gl es -- --help\n");
    assert_eq!(desk().ok("run --gl es echo --explain"), "--explain\n");
}

#[test]
fn the_library_comes_first_under_each_name_and_the_loaders_variables_are_kept() {
    let desk = desk();
    let mut command = shell(&desk, "", r#"echo "$LD_PRELOAD"; echo "$LD_LIBRARY_PATH""#);
    let out = outcome(command.env("LD_PRELOAD", "libm.so.6").env("LD_LIBRARY_PATH", "/a:/b")).out;
    let (preload, path) = out.trim_end().split_once('\n').unwrap();
    let (links, rest) = path.split_once(':').unwrap();
    assert_eq!((preload, rest), ("libm.so.6", "/a:/b"));
    for name in ["libGL.so", "libGL.so.1", "libOpenGL.so.0", "libGLX.so.0", "libEGL.so.1"] {
        let target = std::fs::canonicalize(format!("{links}/{name}")).unwrap();
        assert_eq!(target, desk.path("library.so").canonicalize().unwrap());
    }
}

#[test]
fn flags_reach_the_library_and_replace_inherited_ones() {
    let desk = desk();
    let script = "echo $INKSTAGE_GL $INKSTAGE_BACKEND $INKSTAGE_CARD $INKSTAGE_EXPLAIN";
    let seen = |flags| outcome(shell(&desk, flags, script).env("INKSTAGE_CARD", "gdi")).out;
    assert_eq!(
        seen("--gl compat --backend combiner --card TNT2 --explain"),
        "compat combiner tnt2 1\n"
    );
    assert_eq!(seen(""), "auto auto 0\n");
}

#[test]
fn flags_that_contradict_are_refused_before_the_program_starts() {
    assert!(desk().refusal("run --gl core --card tnt2 -- true").contains("--gl compat"));
    assert!(desk().refusal("run --backend glsl --card tnt2 -- true").contains("no shaders"));
}

#[test]
fn a_missing_program_says_what_to_do() {
    let desk = desk();
    assert!(
        desk.refusal("run -- no-such-program").contains("`no-such-program` on PATH; install it")
    );
    assert!(desk.refusal("run -- square.obj").contains("write ./square.obj"));
    assert!(desk.refusal("run -- ./square.obj").contains("executable"));
    assert!(desk.refusal("run").contains("PROGRAM"));
}

#[test]
fn a_missing_library_says_how_to_get_it() {
    let desk = desk();
    std::fs::remove_file(desk.path("library.so")).unwrap();
    assert!(desk.refusal("run -- true").contains("INKSTAGE_LIBGL"));

    // A link, unlike a copy, is never open for writing while another test forks.
    let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
    let installed = folder.path().join("inkstage");
    std::fs::hard_link(env!("CARGO_BIN_EXE_inkstage"), &installed).unwrap();
    let refusal =
        outcome(Command::new(installed).args(["run", "true"]).env_remove("INKSTAGE_LIBGL"));
    assert_eq!(refusal.status, 2);
    assert!(refusal.errors.contains("cargo build --release --workspace"), "{}", refusal.errors);
}
