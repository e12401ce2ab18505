//! The `inkstage` program: `conform`, and its calls under each card as apitrace sees them.

use std::process::{Command, Output};

use inkstage::backend::Card;
use serde_json::{Value, json};

use crate::calls::rules::Rules;
use crate::calls::spy::{Arg, Call};
use crate::calls::{asks_what_the_driver_is, registry};
use crate::drivers::SOFTPIPE;

const PROGRAM: &str = env!("CARGO_BIN_EXE_inkstage");

fn conform(args: &str, environment: &[(&str, &str)]) -> Output {
    let mut command = Command::new(PROGRAM);
    command.arg("conform").args(args.split(' ')).envs(SOFTPIPE).envs(environment.iter().copied());
    command.output().unwrap()
}

#[test]
fn conform_checks_the_back_ends_that_the_flags_leave() {
    for (flags, backends) in [
        ("--gl compat", json!(["combiner", "glsl"])),
        #[cfg(target_os = "linux")]
        ("--gl es", json!(["glsl"])),
        ("--backend combiner", json!(["combiner"])),
        ("--card voodoo3", json!(["combiner"])),
    ] {
        let output = conform(&format!("--cases 4 --seed 9 --json {flags}"), &[]);
        assert_eq!(output.status.code(), Some(0), "{output:?}");
        let report: Value = serde_json::from_slice(&output.stdout).unwrap();
        assert_eq!((&report["cases"], &report["mismatches"]), (&json!(4), &json!(0)));
        assert_eq!(report["backends"], backends);
    }
}

#[test]
fn conform_exits_with_1_and_lists_the_case_on_a_faulty_driver() {
    // The driver claims GLSL 3.30 by its version, and its compiler stops at 1.20.
    let faulty = [("MESA_GL_VERSION_OVERRIDE", "3.3COMPAT"), ("MESA_GLSL_VERSION_OVERRIDE", "120")];
    let output = conform("--cases 1 --seed 77", &faulty);
    let text = String::from_utf8_lossy(&output.stdout);
    assert_eq!(output.status.code(), Some(1), "{output:?}");
    assert!(text.contains("seed 77") && text.contains("glsl: the driver cannot build"), "{text}");
}

#[test]
fn conform_exits_with_2_when_it_cannot_run() {
    for args in ["--cases 0", "--gl core --backend combiner", "--card gdi --backend glsl"] {
        let output = conform(args, &[]);
        assert_eq!((output.status.code(), output.stdout.len()), (Some(2), 0), "{args}");
    }
}

/// A line of `apitrace dump`, such as `12 glEnable(GL_BLEND)`.
fn parse(line: &str) -> Option<Call> {
    let (name, rest) = line.split_once(' ')?.1.split_once('(')?;
    let (args, _) = rest.split_once(") = ").or(rest.rsplit_once(')'))?;
    let takes_a_mask = name == "glClear" || name.starts_with("glPush");
    let arg = |text: &str| match text.trim_matches(['{', '}', '&']) {
        // The answer to a query, or a mask, is no enum that the program passed.
        _ if text.starts_with('&') && name.starts_with("glGet") || takes_a_mask => Arg::Pointer,
        name if name.starts_with("GL_") => Arg::Enum(registry::value(name)),
        number => number.parse().map_or(Arg::Pointer, Arg::Number),
    };
    let call = || Call { name: name.into(), args: args.split(", ").map(arg).collect() };
    name.starts_with("gl").then(call)
}

/// The GL calls that a small `render` of a textured model makes.
fn traced(flags: &[&str]) -> Vec<Call> {
    let folder = tempfile::tempdir().unwrap();
    let model = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/obj-cases/clean/model.obj");
    let apitrace = |args: &[&str]| {
        let mut command = Command::new("apitrace");
        let output = command.args(args).current_dir(&folder).envs(SOFTPIPE).output();
        let output = output.expect("apitrace is installed");
        assert!(output.status.success(), "{output:?}");
        String::from_utf8_lossy(&output.stdout).into_owned()
    };
    let trace = ["trace", "--api", "egl", "--output", "calls.trace", PROGRAM];
    apitrace(&[&trace, &["render", model, "--size", "48x32", "-o", "out.png"][..], flags].concat());
    let dump = apitrace(&["dump", "--verbose", "--arg-names=no", "--color=never", "calls.trace"]);
    // apitrace adds calls of its own, to record arrays in the program's memory.
    let calls = dump.lines().filter(|line| !line.ends_with("// fake")).filter_map(parse);
    let calls = Vec::from_iter(calls.filter(|call| !asks_what_the_driver_is(call)));
    assert!(calls.iter().any(|call| call.name.starts_with("glDraw")), "nothing was drawn");
    calls
}

#[test]
#[ignore = "needs apitrace, and EGL"]
fn apitrace_sees_plain_and_gem_stay_within_each_card() {
    for (&card, style) in Card::ALL.iter().flat_map(|card| [(card, "plain"), (card, "gem")]) {
        let calls = traced(&["--card", card.name(), "--style", style]);
        let violations = Rules::of(card).violations(&calls);
        assert!(violations.is_empty(), "{style} on the {card}: {violations:#?}");
    }
    let unlimited = Rules::of(Card::I915).violations(&traced(&["--style", "gem"]));
    assert!(unlimited.iter().any(|line| line.starts_with("glBindBuffer")), "{unlimited:#?}");
}
