//! Random sequences of all GL 1.5's calls, with valid pointers and hostile values.
//!
//! `INKSTAGE_FUZZ_SECONDS` sets how long it runs, and `INKSTAGE_FUZZ_SEED` the first seed. A failure names its
//! seed. With `INKSTAGE_FUZZ_TRACE` set, it also lists its calls.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use crate::program::Program;
use crate::registry::{Command, Parameter, Registry, attribute, between};

/// The first seeds run with the other tests. The time goes in compiling shaders.
const FEW_CALLS: usize = 3_000;
const MANY_CALLS: usize = 20_000;

const DRIVERS: [&[(&str, &str)]; 6] = [
    &[("GL", "core")],
    &[("GL", "compat")],
    &[("GL", "es")],
    &[("CARD", "tnt2")],
    &[("GL", "core"), ("EXPLAIN", "1")],
    &[("CARD", "gdi")],
];

#[test]
fn no_sequence_of_calls_panics_crashes_or_hangs() {
    let number = |name| std::env::var(name).ok().map(|it| it.parse::<u64>().expect(name));
    let (first, seconds) =
        (number("INKSTAGE_FUZZ_SEED").unwrap_or(0), number("INKSTAGE_FUZZ_SECONDS"));
    let program = Program::new("fuzz.c", &["-lEGL", "-lGL"], &generated());
    let start = Instant::now();
    // By default the seeds are fixed, so that the test does the same on any machine.
    let goes_on = |&seed: &u64| match seconds {
        Some(seconds) => seed == first || start.elapsed() < Duration::from_secs(seconds),
        None => seed < first + DRIVERS.len() as u64,
    };
    let run = |seed: u64| {
        let calls = if seed < DRIVERS.len() as u64 { FEW_CALLS } else { MANY_CALLS };
        program.run(&format!("{seed} {calls}"), DRIVERS[seed as usize % DRIVERS.len()])
    };
    let seeds = (first..).take_while(goes_on).map(run).count();
    println!("{seeds} sequences in {:.0?}", start.elapsed());
}

/// C code: the tables of enums, and a function for each call.
fn generated() -> String {
    let registry = Registry::new(khronos_api::GL_XML);
    let names = |text: &'static str| {
        Vec::from_iter(text.split("<enum ").skip(1).filter_map(|it| attribute(it, "name")))
    };
    let all =
        names(between(registry.0, "name=\"GL_VERSION_1_0\"", "name=\"GL_VERSION_2_0\"").unwrap());
    let mut groups = BTreeMap::from_iter(registry.0.split("<group ").skip(1).filter_map(|text| {
        let mut members = names(text.split("</group>").next()?);
        members.retain(|name| all.contains(name));
        Some((attribute(text, "name")?, members)).filter(|(_, members)| !members.is_empty())
    }));
    groups.insert("Any", all);

    let mut code = String::new();
    for (group, members) in &groups {
        code += &format!("static const GLenum enums_{group}[] = {{{}}};\n", members.join(", "));
    }
    let (required, mut commands) = (registry.required_by("GL_VERSION_1_"), registry.commands());
    commands.retain(|command| required.contains(&command.name));
    for command @ Command { name, parameters, .. } in &commands {
        code += &format!("static void call_{name}(void) {{\n");
        for (index, parameter) in parameters.iter().enumerate() {
            let group = parameter.group.filter(|it| groups.contains_key(it)).unwrap_or("Any");
            code += &format!(
                "    __auto_type a{index} = {};\n",
                argument(command, parameter, index, group)
            );
        }
        code += &format!("    {name}({});\n}}\n", command.arguments());
    }
    let rows =
        String::from_iter(commands.iter().map(|it| format!("{{{0:?}, call_{0}}},\n", it.name)));
    code + &format!("static struct call calls[] = {{\n{rows}}};\n")
}

/// A value that may be anything, unless it says how much memory the call may touch or how long it may take.
fn argument(command: &Command, parameter: &Parameter, index: usize, group: &str) -> String {
    let Parameter { name, c_type, kind, .. } = *parameter;
    let has = |part| command.name.contains(part);
    let touches_memory =
        command.parameters.iter().any(|it| it.kind.pointers > 0) || has("DrawArrays");
    let choice = || format!("CHOICE({index}, enums_{group})");
    match (c_type, name) {
        (_, "indices") if kind.pointers == 2 => "index_lists()".into(),
        (_, "first" | "count") if kind.pointers == 1 => "counts()".into(),
        (_, "pointer") if kind.is_const => "source(GL_ARRAY_BUFFER_BINDING)".into(),
        (_, "indices") => "source(GL_ELEMENT_ARRAY_BUFFER_BINDING)".into(),
        _ if kind.pointers > 0 && kind.is_const => format!("INPUT({c_type})"),
        _ if kind.pointers > 0 => "output()".into(),
        (_, "param") if has("PixelStore") => "small()".into(),
        (_, "param" | "internalformat") if c_type != "GLenum" => {
            format!("({c_type})parameter({index})")
        }
        ("GLenum", _) => choice(),
        ("GLbitfield", _) => "bits()".into(),
        ("GLsizei", "width" | "height" | "depth") if has("TexImage") => "side()".into(),
        ("GLsizei" | "GLsizeiptr", _) if touches_memory => "small()".into(),
        ("GLint", "border" | "level") => "mostly_zero()".into(),
        ("GLint", "size") => "components()".into(),
        ("GLfloat" | "GLdouble", _) => "real()".into(),
        _ => format!("({c_type})integer()"),
    }
}
