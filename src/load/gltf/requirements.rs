//! The version and the extensions that a file says it needs.

use serde_json::Value;

use super::container::other_version;
use super::flaws::Remedy;
use super::lenient::{self, Object, Reader};
use crate::scene::Error;
use crate::scene::error::quoted;

const SUPPORTED: [&str; 13] = [
    "KHR_draco_mesh_compression",
    "KHR_lights_punctual",
    "KHR_materials_emissive_strength",
    "KHR_materials_pbrSpecularGlossiness",
    "KHR_materials_transmission",
    "KHR_materials_unlit",
    "KHR_mesh_quantization",
    "KHR_meshopt_compression",
    "KHR_node_visibility",
    "KHR_texture_transform",
    "EXT_mesh_gpu_instancing",
    "EXT_meshopt_compression",
    "EXT_texture_webp",
];

/// Formats of image that are not read, each with what converts it.
const TEXTURE_FORMATS: [(&str, &str); 2] = [
    (
        "KHR_texture_basisu",
        "KTX-Software and `npx @gltf-transform/cli ktxdecompress IN.glb OUT.glb`",
    ),
    ("EXT_texture_avif", "`npx @gltf-transform/cli png --formats avif IN.glb OUT.glb`"),
];

/// How the names start of extensions that leave the shapes as they are.
const HARMLESS: [&str; 40] = [
    // Shading.
    "ADOBE_materials_",
    "EXT_lights_",
    "EXT_materials_",
    "EXT_texture_",
    "GOOGLE_texture_",
    "KHR_blend",
    "KHR_lights_",
    "KHR_materials_",
    "KHR_technique",
    "KHR_texture_",
    "MOZ_lightmap",
    "MSFT_packing_",
    "MSFT_texture_",
    "NV_materials_",
    // Animation, behaviour and sound.
    "AGI_",
    "KHR_animation_",
    "KHR_audio",
    "KHR_collision_shapes",
    "KHR_implicit_shapes",
    "KHR_interactivity",
    "KHR_node_hoverability",
    "KHR_node_selectability",
    "KHR_physics_",
    "MOZ_hubs_components",
    "MSFT_audio_",
    "MSFT_physics",
    "MSFT_rigid_bodies",
    "OMI_",
    "VRM",
    // Metadata, and what is only added to a whole mesh.
    "CESIUM_RTC",
    "CESIUM_primitive_outline",
    "EXT_feature_metadata",
    "EXT_instance_features",
    "EXT_mesh_features",
    "EXT_mesh_manifold",
    "EXT_structural_metadata",
    "FB_geometry_metadata",
    "GRIFFEL_bim_data",
    "KHR_xmp",
    "MSFT_lod",
];

/// Checked first, since an old version or an unknown extension explains any other fault.
pub(super) fn check(reader: &Reader, top: &Object) -> Result<(), Error> {
    check_version(reader, top)?;
    for name in reader.items::<String>(top, "extensionsRequired", "required extension")? {
        match name {
            Ok(name) => check_extension(reader, &name)?,
            Err(cause) => reader.flaws.note(cause, Remedy::SkipExtensions),
        }
    }
    Ok(())
}

fn check_version(reader: &Reader, top: &Object) -> Result<(), Error> {
    let asset = top.get("asset").and_then(|text| lenient::object(text)).unwrap_or_default();
    let stated = |key: &str| match serde_json::from_str(asset.get(key)?.get()) {
        Ok(Value::String(version)) => Some(version),
        Ok(Value::Number(version)) => Some(version.to_string()),
        _ => None,
    };
    // Version 1 need not say so, but it keeps its meshes by name.
    let by_name = top.get("meshes").is_some_and(|text| text.get().starts_with('{'));
    match stated("version") {
        Some(version) if version.split('.').next() == Some("2") => (),
        Some(version) => return Err(other_version(reader.place, &version)),
        None if by_name => return Err(other_version(reader.place, "1.0")),
        None => reader.flaws.note("the file has no `asset.version`", Remedy::AssumeVersion),
    }
    if let Some(least) = stated("minVersion").filter(|least| !matches!(&**least, "2" | "2.0")) {
        let cause = format!("the file needs glTF version {}", quoted(&least));
        reader.flaws.note(cause, Remedy::AssumeVersion);
    }
    Ok(())
}

fn check_extension(reader: &Reader, name: &str) -> Result<(), Error> {
    if SUPPORTED.contains(&name) {
        return Ok(());
    }
    let unread =
        format!("the file requires the extension {}, which inkstage does not read", quoted(name));
    if let Some((_, converter)) = TEXTURE_FORMATS.iter().find(|format| format.0 == name) {
        let cause = format!("{unread} (convert it with {converter})");
        reader.flaws.note(cause, Remedy::SkipTextures);
    } else if HARMLESS.iter().any(|start| name.starts_with(start)) {
        reader.flaws.note(unread, Remedy::SkipExtensions);
    } else {
        let cause = format!("{unread}; export it again without that");
        return Err(reader.place.clone().unsupported(cause));
    }
    Ok(())
}
