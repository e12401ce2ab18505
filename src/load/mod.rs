//! Reading scenes from files. `Scene::load` is the way in, and each format has a reader here.
//!
//! A reader fills a `Soup` of triangles, and opens files only through `Files`. It does so inside
//! `model::build`, which may run it twice. A new format is a reader, a variant of `ModelFormat`, and
//! a line in `FileKind::of`.

mod color;
mod file;
mod gltf;
mod level;
mod model;
mod obj;
mod stl;

use std::path::Path;

use crate::scene::{Error, Model, Place, Placement, Scene, Up};
use file::Files;
pub use file::load_image;

impl Scene {
    /// Reads a model (OBJ, glTF, GLB or STL) or a level file (TOML), and the files that it names.
    ///
    /// # Errors
    /// If a file that is needed is missing, malformed, of a kind that is not read, or past the
    /// [`limits`](crate::scene::limits). A missing texture or material library is only one of the
    /// [`warnings`](Self::warnings), which nothing prints for you.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::read(path.as_ref(), Files::default())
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

    fn read(path: &Path, mut files: Files) -> Result<Self, Error> {
        let mut scene = match FileKind::of(path, &mut files)? {
            FileKind::Level => level::read(path, &mut files)?,
            FileKind::Model(format) => {
                let (model, read) = files.noting(|files| format.read(path, files))?;
                let models = vec![Placement::new(path.into(), read, &model)];
                Self { up: format.up(), models, ..Self::new(model) }
            }
        };
        (scene.files, scene.warnings) = files.finish();
        Ok(scene)
    }
}

enum FileKind {
    Level,
    Model(ModelFormat),
}

#[derive(Clone, Copy)]
enum ModelFormat {
    Obj,
    Gltf,
    Stl,
}

impl FileKind {
    fn of(path: &Path, files: &mut Files) -> Result<Self, Error> {
        let place = Place::whole(path);
        let head = files.head(path)?;
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        match extension.as_str() {
            _ if head.is_empty() => Err(place.invalid("the file is empty")),
            _ if head.starts_with(b"version https://git-lfs") => {
                Err(place.invalid("this is a Git LFS pointer, not the file; run `git lfs pull`"))
            }
            _ if head.starts_with(b"glTF") => Ok(FileKind::Model(ModelFormat::Gltf)),
            "gltf" => Ok(FileKind::Model(ModelFormat::Gltf)),
            "glb" => Err(place.invalid("this is not a GLB file: it does not start with `glTF`")),
            "toml" => Ok(FileKind::Level),
            "obj" => Ok(FileKind::Model(ModelFormat::Obj)),
            "stl" => Ok(FileKind::Model(ModelFormat::Stl)),
            "mtl" => Err(place.unsupported("this holds only materials; open the OBJ that uses it")),
            _ => Err(place.unsupported(
                "not a kind of file that inkstage reads; \
                 give it an .obj, .gltf, .glb or .stl model, or a .toml level",
            )),
        }
    }
}

impl ModelFormat {
    fn read(self, path: &Path, files: &mut Files) -> Result<Model, Error> {
        match self {
            ModelFormat::Obj => obj::read(path, files),
            ModelFormat::Gltf => gltf::read(path, files),
            ModelFormat::Stl => stl::read(path, files),
        }
    }

    /// STL states no axis, but the CAD programs and slicers that use it stand things on z = 0.
    fn up(self) -> Up {
        match self {
            ModelFormat::Stl => Up::Z,
            ModelFormat::Obj | ModelFormat::Gltf => Up::Y,
        }
    }
}
