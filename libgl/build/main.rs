//! Generates the exported functions from Khronos's registries.
//!
//! The registry gives each function's types, and the sources say which functions are written by hand.

mod families;
#[expect(dead_code, reason = "the fuzzer uses the rest")]
mod registry;

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::{env, fs};

use registry::{Command, Registry};

/// Its bias is in other units than those of `glPolygonOffset`.
const FALSE_ALIAS: &str = "glPolygonOffsetEXT";

fn main() {
    println!("cargo::rerun-if-changed=src/calls");
    println!("cargo::rerun-if-changed=src/window");
    if env::var("CARGO_CFG_TARGET_OS").as_deref() != Ok("linux") {
        return;
    }
    // With -Bsymbolic, the addresses that are handed out are ours, whatever is preloaded. With nodelete, contexts
    // outlive the dlclose that SDL makes between two windows.
    println!("cargo::rustc-cdylib-link-arg=-Wl,-soname,libGL.so.1,-Bsymbolic,-z,nodelete");

    let mut exported = BTreeSet::new();
    opengl(&mut exported);
    window_systems(&mut exported);
    let rows =
        exported.iter().map(|name| format!("({name:?}, Address({name} as *const c_void)),\n"));
    let rows = String::from_iter(rows);
    write("addresses.rs", &format!("static ADDRESSES: &[(&str, Address)] = &[\n{rows}];"));
}

fn opengl(exported: &mut BTreeSet<&'static str>) {
    let registry = Registry::new(khronos_api::GL_XML);
    let commands = registry.commands();
    let required = BTreeSet::from_iter(registry.required_by("GL_VERSION_1_"));
    let bound = names_in("src/calls", |line| line.starts_with("gl").then_some(line));

    let (mut signatures, mut bodies) = (String::new(), BTreeMap::new());
    for command in &commands {
        let Command { name, result, .. } = command;
        if let Some(file) = bound.get(*name) {
            let types = command.types();
            signatures +=
                &format!("pub type {name} = unsafe fn(&mut Call, {types}) -> {result};\n");
            let call = format!("calls::{file}::{name}(gl, {})", command.arguments());
            bodies.insert(*name, (command, format!("shared({name:?}, |gl| {call})")));
        } else if let Some(body) =
            required.contains(name).then(|| families::body(command)).flatten()
        {
            bodies.insert(*name, (command, body));
        }
    }
    let unbound = Vec::from_iter(required.iter().filter(|name| !bodies.contains_key(*name)));
    assert!(unbound.is_empty(), "src/calls has no binding for {unbound:?}");
    write("signatures.rs", &signatures);

    let (mut emulated, mut later) = (String::new(), String::new());
    for command in &commands {
        let name = command.name;
        let stem = name.strip_suffix("ARB").or(name.strip_suffix("EXT"));
        let known = [Some(name), command.alias, stem].into_iter().flatten().find_map(|known| {
            bodies.get(known).filter(|(it, _)| it.types() == command.types() && name != FALSE_ALIAS)
        });
        match known {
            Some((_, body)) => {
                let real = call_to(command, "Function::gl", "address");
                emulated += &export(command, &format!("{body}.unwrap_or_else(|| {real})"));
            }
            None => later += &export(command, &call_to(command, "Function::gl", "unless_emulated")),
        }
        exported.insert(name);
    }
    write("emulated.rs", &emulated);
    write("later.rs", &later);
}

fn window_systems(exported: &mut BTreeSet<&'static str>) {
    let by_hand = names_in("src/window", |line| line.strip_prefix("pub unsafe extern \"C\" fn "));
    let (glx, egl) = (Registry::new(khronos_api::GLX_XML), Registry::new(khronos_api::EGL_XML));
    // As in the system's own libEGL, EGL's extensions are found only through eglGetProcAddress.
    let core = egl.required_by("EGL_VERSION_");
    let is_wanted = |it: &Command| core.contains(&it.name) || by_hand.contains_key(it.name);
    let glx = glx.commands().into_iter().map(|command| (command, "Function::glx"));
    let egl =
        egl.commands().into_iter().filter(is_wanted).map(|command| (command, "Function::egl"));

    let (mut real, mut forwarded) = (String::new(), String::new());
    for (command, constructor) in glx.chain(egl) {
        let (name, call) = (command.name, call_to(&command, constructor, "address"));
        real += &format!("pub unsafe fn {name}{} {{ unsafe {{ {call} }} }}\n", command.signature());
        if by_hand.contains_key(name) {
            exported.insert(name);
        } else {
            forwarded += &export(&command, &format!("real::{name}({})", command.arguments()));
        }
    }
    write("real.rs", &real);
    write("forwarded.rs", &forwarded);
}

fn export(command: &Command, body: &str) -> String {
    let (name, signature) = (command.name, command.signature());
    format!(
        "#[unsafe(no_mangle)] pub unsafe extern \"C\" fn {name}{signature} {{ unsafe {{ {body} }} }}\n"
    )
}

/// A call to the address that `method` gives for the driver's function of the same name.
fn call_to(command: &Command, constructor: &str, method: &str) -> String {
    let Command { name, result, .. } = command;
    let (types, arguments) = (command.types(), command.arguments());
    format!(
        "{{ static REAL: Function = {constructor}(c{name:?}); \
         transmute::<*const c_void, unsafe extern \"C\" fn({types}) -> {result}>(REAL.{method}())({arguments}) }}"
    )
}

/// The function names that start what `find` leaves of the lines of a folder's files, each with its module.
fn names_in(folder: &str, find: fn(&str) -> Option<&str>) -> BTreeMap<String, String> {
    let mut names = BTreeMap::new();
    for entry in fs::read_dir(folder).expect("the folder is in the package") {
        let path = entry.expect("the folder can be read").path();
        let Some(module) = path.file_name().and_then(|name| name.to_str()?.strip_suffix(".rs"))
        else {
            continue;
        };
        for line in fs::read_to_string(&path).expect("the source can be read").lines() {
            if let Some((name, _)) = find(line.trim_start()).and_then(|rest| rest.split_once('(')) {
                names.insert(name.to_owned(), module.to_owned());
            }
        }
    }
    names
}

fn write(name: &str, code: &str) {
    let folder = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo runs this"));
    fs::write(folder.join(name), code).expect("OUT_DIR can be written");
}
