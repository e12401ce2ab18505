//! Kinds of file that are not read, and the command that turns each into one that is.

use std::path::Path;

use crate::scene::error::quoted;
use crate::scene::{Error, Place};

#[derive(PartialEq)]
pub enum Foreign {
    /// A format that Assimp imports, by its name.
    Imported(&'static str),
    Blend,
    Usd,
    Step,
    /// An archive, with the name of a model in it.
    Zip(String),
    /// One file that this program has compressed.
    Compressed(&'static str),
    WebPage,
    Unknown,
}

impl Foreign {
    /// `text` is the `head` in lower case, from its first character that is not blank.
    pub fn by_signature(head: &[u8], text: &str, extension: &str) -> Option<Self> {
        let is_xml = |root: &str| text.starts_with('<') && text.contains(root);
        Some(match head {
            // Blender compresses its own files with either.
            [0x1f, 0x8b, 8, ..] | [0x28, 0xb5, 0x2f, 0xfd, ..] if extension == "blend" => {
                Self::Blend
            }
            [0x1f, 0x8b, 8, ..] => Self::Compressed("gzip"),
            [0x28, 0xb5, 0x2f, 0xfd, ..] => Self::Compressed("zstd"),
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Self::Compressed("xz"),
            // The main chunk, and in it that of the version or of the editor.
            [0x4d, 0x4d, _, _, _, _, 2, 0, ..] | [0x4d, 0x4d, _, _, _, _, 0x3d, 0x3d, ..] => {
                Self::Imported("3DS")
            }
            // The size of a pointer or of the header follows, which tells it from an STL's comment.
            [b'B', b'L', b'E', b'N', b'D', b'E', b'R', b'-' | b'_' | b'1', ..] => Self::Blend,
            _ if text.starts_with("kaydara fbx binary")
                || text.starts_with("; fbx")
                || text.contains("fbxheaderextension:") =>
            {
                Self::Imported("FBX")
            }
            _ if text.starts_with("pxr-usdc") || text.starts_with("#usda ") => Self::Usd,
            _ if text.starts_with("iso-10303-21") && text.contains("('ifc") => {
                Self::Imported("IFC")
            }
            _ if text.starts_with("iso-10303-21") => Self::Step,
            _ if is_xml("<collada") => Self::Imported("COLLADA"),
            _ if is_xml("<!doctype html") || is_xml("<html") => Self::WebPage,
            _ => return None,
        })
    }

    pub fn by_extension(extension: &str) -> Self {
        match extension {
            "fbx" => Self::Imported("FBX"),
            "dae" => Self::Imported("COLLADA"),
            "3ds" => Self::Imported("3DS"),
            "3mf" => Self::Imported("3MF"),
            "blend" => Self::Blend,
            "usd" | "usda" | "usdc" | "usdz" => Self::Usd,
            "step" | "stp" => Self::Step,
            _ => Self::Unknown,
        }
    }

    pub fn refusal(self, path: &Path) -> Error {
        let file = shell_word(path);
        let convert = |kind: &str, command: String| {
            format!("this is {kind}, which inkstage does not read; convert it with `{command}`")
        };
        let export = "bpy.ops.export_scene.gltf(filepath='out.glb')";
        Place::whole(path).unsupported(match self {
            Self::Imported(kind) => convert(kind, format!("assimp export {file} out.glb")),
            Self::Blend => convert(
                "a Blender file",
                format!("blender -b {file} --python-expr \"import bpy; {export}\""),
            ),
            Self::Usd => convert(
                "USD",
                format!(
                    "blender -b --python-expr \"import bpy, sys; \
                     bpy.ops.wm.read_homefile(use_empty=True); \
                     bpy.ops.wm.usd_import(filepath=sys.argv[-1]); {export}\" -- {file}"
                ),
            ),
            Self::Step => convert("STEP", format!("gmsh {file} -2 -o out.stl")),
            Self::Zip(model) => format!(
                "this is a zip archive; unpack it with `unzip {file}`, and open {}",
                quoted(&model)
            ),
            Self::Compressed(program) => format!(
                "this is compressed; unpack it with `{program} -dc < {file} > unpacked`, and open that"
            ),
            Self::WebPage => "this is a web page, not a model; download the raw file".into(),
            Self::Unknown => format!(
                "not a kind of file that inkstage reads; \
                 give it an .obj, .gltf, .glb, .ply or .stl model, a .toml level, \
                 or a Quake III map as a .bsp, a .pk3 or a game's folder; \
                 `assimp export {file} out.glb` converts many other kinds of model"
            ),
        })
    }
}

/// A path as one word of a command that is safe to paste into a POSIX shell.
fn shell_word(path: &Path) -> String {
    let path = path.to_string_lossy().replace(char::is_control, "?");
    let is_plain = path.chars().all(|c| c.is_alphanumeric() || "/._-+:".contains(c));
    if is_plain { path } else { format!("'{}'", path.replace('\'', r"'\''")) }
}
