//! A whole scene, and which reader a file goes to.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use glam::{DVec3, Vec3};

use super::file::Files;
use super::{
    Bounds, Camera, Error, Light, Look, Model, Part, Place, Placement, Tour, Up, Warning, gltf,
    level, obj, stl,
};

/// Everything there is to draw, and how its level asks for it to be drawn.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Scene {
    /// All the models, placed and merged: one part a material.
    pub parts: Vec<Part>,
    /// The model files that those came from.
    pub models: Vec<Placement>,
    /// The lights. There may be none.
    pub lights: Vec<Light>,
    /// The light that comes from everywhere, if the level gives it.
    pub ambient: Option<Vec3>,
    /// The level's camera, else the start of its tour, else a model's first camera.
    pub camera: Option<Camera>,
    /// The camera path, which may be empty.
    pub tour: Tour,
    /// The axis that points at the sky: the level's choice, else Z for STL and Y for the rest.
    pub up: Up,
    /// What to add to any position here, of a vertex, a light or a camera, to get the file's own
    /// coordinates. It is zero unless the scene lies too far out for `f32` to hold its detail.
    pub origin: DVec3,
    /// The colour behind everything.
    pub background: Option<[u8; 3]>,
    /// The width of lines, in pixels.
    pub outline: Option<f32>,
    /// The choices for the whole level.
    pub look: Look,
    /// The choices for single materials, by name.
    pub looks: BTreeMap<String, Look>,
    /// The faults that did not stop the scene from loading.
    pub warnings: Vec<Warning>,
    /// Every file that was read or missed. When one changes, so may the scene.
    pub files: Vec<PathBuf>,
}

impl Scene {
    /// A scene of one model, with its lights and camera.
    pub fn new(model: Model) -> Self {
        let Model { parts, lights, camera, origin } = model;
        Self { parts, lights, camera, origin, ..Self::default() }
    }

    /// Reads a model (OBJ, glTF, GLB or STL) or a level file (TOML), and the files that it names.
    ///
    /// # Errors
    /// If a file that is needed is missing, malformed, of a kind that is not read, or past the
    /// [`limits`](super::limits). A missing texture or material library is only one of the
    /// [`warnings`](Self::warnings), which nothing prints for you.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::read(path.as_ref(), Files::on_disk())
    }

    /// Reads `entry` as [`load`](Self::load) does, but from `files`, which are paths with their
    /// contents. It never touches the disk.
    ///
    /// ```
    /// use inkstage::scene::Scene;
    ///
    /// let square = b"v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3 4\n";
    /// let scene = Scene::from_files("square.obj", &[("square.obj", square)])?;
    /// assert_eq!(scene.parts[0].mesh.triangles().len(), 2);
    /// # Ok::<(), inkstage::scene::Error>(())
    /// ```
    pub fn from_files(entry: &str, files: &[(&str, &[u8])]) -> Result<Self, Error> {
        Self::read(Path::new(entry), Files::in_memory(files))
    }

    /// The box around all the parts.
    pub fn bounds(&self) -> Bounds {
        self.parts.iter().flat_map(|part| part.mesh.positions.iter().copied()).collect()
    }

    fn read(path: &Path, mut files: Files) -> Result<Self, Error> {
        let mut scene = match Format::of(path, &mut files)? {
            Format::Level => level::read(path, &mut files)?,
            Format::Model(format) => {
                let (model, read) = files.noting(|files| format.read(path, files))?;
                let models = vec![Placement::new(path.into(), read, &model)];
                Self { up: format.up(), models, ..Self::new(model) }
            }
        };
        (scene.files, scene.warnings) = files.finish();
        Ok(scene)
    }
}

pub(super) enum Format {
    Level,
    Model(ModelFormat),
}

#[derive(Clone, Copy)]
pub(super) enum ModelFormat {
    Obj,
    Gltf,
    Stl,
}

impl Format {
    pub(super) fn of(path: &Path, files: &mut Files) -> Result<Self, Error> {
        let place = Place::whole(path);
        let head = files.head(path)?;
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        match extension.as_str() {
            _ if head.is_empty() => Err(place.invalid("the file is empty")),
            _ if head.starts_with(b"version https://git-lfs") => {
                Err(place.invalid("this is a Git LFS pointer, not the file; run `git lfs pull`"))
            }
            _ if head.starts_with(b"glTF") => Ok(Format::Model(ModelFormat::Gltf)),
            "gltf" => Ok(Format::Model(ModelFormat::Gltf)),
            "glb" => Err(place.invalid("this is not a GLB file: it does not start with `glTF`")),
            "toml" => Ok(Format::Level),
            "obj" => Ok(Format::Model(ModelFormat::Obj)),
            "stl" => Ok(Format::Model(ModelFormat::Stl)),
            "mtl" => Err(place.unsupported("this holds only materials; open the OBJ that uses it")),
            _ => Err(place.unsupported(
                "not a kind of file that inkstage reads; \
                 give it an .obj, .gltf, .glb or .stl model, or a .toml level",
            )),
        }
    }
}

impl ModelFormat {
    pub(super) fn read(self, path: &Path, files: &mut Files) -> Result<Model, Error> {
        match self {
            ModelFormat::Obj => obj::read(path, files),
            ModelFormat::Gltf => gltf::read(path, files),
            ModelFormat::Stl => stl::read(path, files),
        }
    }

    /// STL states no axis, but the CAD programs and slicers that use it stand things on z = 0.
    pub(super) fn up(self) -> Up {
        match self {
            ModelFormat::Stl => Up::Z,
            _ => Up::Y,
        }
    }
}
