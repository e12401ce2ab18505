//! The promise that programs keep working: all that a release made public is still there.
//!
//! released.txt lists the last release's API. At a release, add to it with
//! `INKSTAGE_RECORD_API=1 cargo test --test api -- --ignored`.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn cargo(arguments: &str) -> Vec<u8> {
    let mut command = Command::new(env!("CARGO"));
    // Only a nightly rustdoc writes JSON. This variable lets a stable one do it for our crate alone.
    command.current_dir(ROOT).args(arguments.split(' ')).env("RUSTC_BOOTSTRAP", "inkstage");
    let output = command.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    output.stdout
}

/// A line for each type that users can build or match in full, and for each trait's required items.
/// Adding to one of those breaks them, though nothing has gone.
fn closed_types(rustdoc: &Value) -> impl Iterator<Item = String> {
    let index = &rustdoc["index"];
    index.as_object().unwrap().values().filter(|item| item["crate_id"] == 0).filter_map(|item| {
        let (inner, item_of) = (&item["inner"], |id: &Value| &index[id.to_string()]);
        let fields =
            |kind: &Value| (kind["has_stripped_fields"] == false).then(|| kind["fields"].clone());
        let members = fields(&inner["struct"]["kind"]["plain"])
            .or_else(|| fields(&inner["variant"]["kind"]["struct"]))
            .or_else(|| {
                [&inner["enum"]["variants"], &inner["trait"]["items"]]
                    .into_iter()
                    .find(|it| it.is_array())
                    .cloned()
            })?;
        let required = members
            .as_array()?
            .iter()
            .map(item_of)
            .filter(|it| it["inner"]["function"]["has_body"] != true);
        let names: Vec<&str> = required.filter_map(|member| member["name"].as_str()).collect();
        let is_open = item["attrs"].to_string().contains("non_exhaustive");
        (!is_open).then(|| {
            format!("closed {} {{ {} }}", item["name"].as_str().unwrap(), names.join(", "))
        })
    })
}

fn current_api() -> BTreeSet<String> {
    let metadata: Value =
        serde_json::from_slice(&cargo("metadata --no-deps --format-version 1")).unwrap();
    cargo("rustdoc --locked --lib --all-features -- -Z unstable-options --output-format json");
    let json =
        PathBuf::from(metadata["target_directory"].as_str().unwrap()).join("doc/inkstage.json");
    let items =
        public_api::Builder::from_rustdoc_json(&json).omit_blanket_impls(true).build().unwrap();
    let rustdoc: Value = serde_json::from_slice(&std::fs::read(json).unwrap()).unwrap();
    let mut packages = metadata["packages"].as_array().unwrap().iter();
    let package = packages.find(|package| package["name"] == "inkstage").unwrap();
    let features = package["features"].as_object().unwrap().keys();
    (items.items().map(ToString::to_string))
        .chain(closed_types(&rustdoc))
        .chain(features.map(|name| format!("feature {name}")))
        .collect()
}

#[test]
#[ignore = "runs rustdoc"]
fn nothing_that_was_released_has_gone_or_changed() {
    let (path, current) = (Path::new(ROOT).join("tests/api/released.txt"), current_api());
    let released = std::fs::read_to_string(&path).unwrap();
    // A type that gains an auto trait breaks no program.
    let promised = released.lines().filter(|line| !line.starts_with("impl !"));
    let broken: Vec<&str> = promised.filter(|line| !current.contains(*line)).collect();
    assert!(broken.is_empty(), "these have gone or changed:\n{}", broken.join("\n"));
    if std::env::var_os("INKSTAGE_RECORD_API").is_some() {
        std::fs::write(path, String::from_iter(current.iter().map(|line| format!("{line}\n"))))
            .unwrap();
    } else {
        assert!(released.lines().count() > 1000, "released.txt is cut off");
    }
}
