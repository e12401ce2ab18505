//! `glGet`, for every enum that Khronos's registry gives GL 1.5.

use std::collections::BTreeMap;

use inkstage::legacy::gl;

use crate::twin::Twin;

/// The value of the attribute `key` in a line of the registry.
fn attribute<'a>(line: &'a str, key: &str) -> Option<&'a str> {
    line.split_once(&format!(" {key}=\""))?.1.split('"').next()
}

fn enums_of_gl_1_5() -> BTreeMap<u32, &'static str> {
    let registry = std::str::from_utf8(khronos_api::GL_XML).unwrap();
    let defined = registry.lines().filter(|line| line.contains("<enum ")).filter_map(|line| {
        let value = u32::from_str_radix(attribute(line, "value")?.strip_prefix("0x")?, 16).ok()?;
        Some((attribute(line, "name")?, value))
    });
    let values = BTreeMap::from_iter(defined);
    let versions =
        registry.split("<feature ").skip(1).take_while(|it| !it.contains("number=\"2.0\""));
    let names = versions.flat_map(str::lines).filter_map(|line| attribute(line, "name"));
    names.filter_map(|name| Some((*values.get(name)?, name))).collect()
}

#[test]
fn every_query_has_as_many_values_as_the_drivers_and_starts_with_the_same() {
    let (mut twin, mut answered, mut faults) = (Twin::new(), 0, Vec::new());
    for (value, name) in enums_of_gl_1_5() {
        let Some(expected) = twin.driver_answer(value) else { continue };
        let found = Vec::from_iter(twin.front.query(value).doubles());
        // Limits, the window's buffers and the compressed formats are each driver's own.
        let own = ["MAX", "_BITS", "RANGE", "GRANULARITY", "COMPRESSED", "_BUFFER"];
        let is_own = own.iter().any(|part| name.contains(part)) && !name.contains("DEPTH_RANGE")
            || name == "GL_DOUBLEBUFFER";
        // Masks of all ones are of any width.
        let near = |(a, b): (&f64, &f64)| {
            (a - b).abs() < 1e-6 || name.ends_with("MASK") && *a as i64 & 255 == *b as i64 & 255
        };
        let is_counted = found.len() == expected.len() || value == gl::COMPRESSED_TEXTURE_FORMATS;
        if twin.front.check().is_err()
            || !is_counted
            || !(is_own || found.iter().zip(&expected).all(near))
        {
            faults.push(format!("{name}: {found:?}, but the driver has {expected:?}"));
        }
        answered += 1;
    }
    assert!(faults.is_empty() && answered > 300, "of {answered}: {faults:#?}");
}
