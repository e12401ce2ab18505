//! Reading scenes from files. `Scene::load` is the way in, and each format has a reader here.
//!
//! A reader opens files only through `Files`. All but that of maps fill a `Soup` of triangles inside
//! `model::build`, which may run them twice. A new format is a reader, a variant of `ModelFormat`,
//! and a line in `FileKind::of`.

mod bsp;
mod color;
mod file;
mod gltf;
mod level;
mod model;
mod obj;
mod stl;

use std::path::Path;

use crate::scene::{Error, Model, Place, Placement, Scene, Up};
use bsp::Container;
pub use bsp::pack_map;
use file::Files;
pub use file::load_image;

/// The choices that a path alone does not make.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct LoadOptions {
    map: Option<String>,
}

impl LoadOptions {
    /// The same, for this map of a .pk3 file or of a game's folder. `maps/q3dm1.bsp`, `Q3DM1` and
    /// `q3dm1` all name the same one.
    #[must_use]
    pub fn map(mut self, name: impl Into<String>) -> Self {
        self.map = Some(name.into());
        self
    }
}

/// The names of the maps in a .bsp, a .pk3 or a game's folder, in order. Any other scene has none.
///
/// # Errors
/// If the file is missing, of a kind that is not read, or a damaged archive.
pub fn list_maps(path: impl AsRef<Path>) -> Result<Vec<String>, Error> {
    let (path, files) = (path.as_ref(), &mut Files::default());
    match FileKind::of(path, files)? {
        FileKind::Model(ModelFormat::Map(container)) => bsp::names(path, container, files),
        _ => Ok(Vec::new()),
    }
}

impl Scene {
    /// Reads a model (OBJ, glTF, GLB or STL), a Quake III map (a .bsp, a .pk3 or a game's folder) or
    /// a level file (TOML), and the files that it names.
    ///
    /// # Errors
    /// If a file that is needed is missing, malformed, of a kind that is not read, or past the
    /// [`limits`](crate::scene::limits). A missing texture or material library is only one of the
    /// [`warnings`](Self::warnings), which nothing prints for you.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::load_with(path, &LoadOptions::default(), |_| ())
    }

    /// The same as [`load`](Self::load), with options. `progress` is called on this thread with the
    /// share done, up to 1. A map reports many steps, and any other model is one.
    ///
    /// ```no_run
    /// use inkstage::scene::{LoadOptions, Scene};
    ///
    /// let options = LoadOptions::default().map("oa_dm4");
    /// let scene = Scene::load_with("openarena/baseoa", &options, |done| eprintln!("{done:.2}"))?;
    /// println!("{} spawn points and other cameras", scene.cameras.len());
    /// # Ok::<(), inkstage::scene::Error>(())
    /// ```
    ///
    /// # Errors
    /// Also if a map is named that is not there, or none is named where there are several.
    pub fn load_with(
        path: impl AsRef<Path>,
        options: &LoadOptions,
        mut progress: impl FnMut(f32),
    ) -> Result<Self, Error> {
        Self::read(path.as_ref(), options, Files::default(), &mut progress)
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
        Self::read(Path::new(entry), &LoadOptions::default(), Files::in_memory(files), &mut |_| ())
    }

    fn read(
        path: &Path,
        options: &LoadOptions,
        mut files: Files,
        progress: &mut dyn FnMut(f32),
    ) -> Result<Self, Error> {
        let wanted = options.map.as_deref();
        let mut scene = match FileKind::of(path, &mut files)? {
            FileKind::Level if wanted.is_some() => {
                let cause = "a level chooses its own maps; write map = \"NAME\" under [[model]]";
                return Err(Place::whole(path).invalid(cause));
            }
            FileKind::Level => level::read(path, &mut files, progress)?,
            FileKind::Model(format) => {
                let ((model, map), read) =
                    files.noting(|files| format.read(path, wanted, files, progress))?;
                let models = vec![Placement::new(path.into(), map, read, &model)];
                Self { up: format.up(), models, ..Self::new(model) }
            }
        };
        // Second coordinates were kept in case a level had a lightmap for them.
        for part in scene.parts.iter_mut().filter(|part| part.material.lightmap.is_none()) {
            part.mesh.lightmap_uvs = None;
        }
        (scene.files, scene.warnings) = files.finish();
        progress(1.0);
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
    Map(Container),
}

impl FileKind {
    fn of(path: &Path, files: &mut Files) -> Result<Self, Error> {
        if files.is_folder(path) {
            return Ok(FileKind::Model(ModelFormat::Map(Container::Folder)));
        }
        let map = |container| Ok(FileKind::Model(ModelFormat::Map(container)));
        let place = Place::whole(path);
        let head = files.head(path)?;
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        match extension.as_str() {
            _ if head.is_empty() => Err(place.invalid("the file is empty")),
            _ if head.starts_with(b"version https://git-lfs") => {
                Err(place.invalid("this is a Git LFS pointer, not the file; run `git lfs pull`"))
            }
            _ if head.starts_with(b"glTF") => Ok(FileKind::Model(ModelFormat::Gltf)),
            _ if head.starts_with(b"IBSP") => map(Container::Bsp),
            _ if head.starts_with(b"PK\x03\x04") => map(Container::Archive),
            "bsp" => map(Container::Bsp),
            "pk3" => map(Container::Archive),
            "gltf" => Ok(FileKind::Model(ModelFormat::Gltf)),
            "glb" => Err(place.invalid("this is not a GLB file: it does not start with `glTF`")),
            "toml" => Ok(FileKind::Level),
            "obj" => Ok(FileKind::Model(ModelFormat::Obj)),
            "stl" => Ok(FileKind::Model(ModelFormat::Stl)),
            "mtl" => Err(place.unsupported("this holds only materials; open the OBJ that uses it")),
            _ => Err(place.unsupported(
                "not a kind of file that inkstage reads; \
                 give it an .obj, .gltf, .glb or .stl model, a .toml level, \
                 or a Quake III map as a .bsp, a .pk3 or a game's folder",
            )),
        }
    }
}

impl ModelFormat {
    /// The model, and its name if it is a map.
    fn read(
        self,
        path: &Path,
        map: Option<&str>,
        files: &mut Files,
        progress: &mut dyn FnMut(f32),
    ) -> Result<(Model, Option<String>), Error> {
        let model = match self {
            ModelFormat::Map(container) => {
                let (model, name) = bsp::read(path, container, map, files, progress)?;
                return Ok((model, Some(name)));
            }
            _ if map.is_some() => {
                let cause = "this is a model, and has no maps to choose from; name none";
                return Err(Place::whole(path).invalid(cause));
            }
            ModelFormat::Obj => obj::read(path, files)?,
            ModelFormat::Gltf => gltf::read(path, files)?,
            ModelFormat::Stl => stl::read(path, files)?,
        };
        Ok((model, None))
    }

    /// STL states no axis, but the CAD programs and slicers that use it stand things on z = 0.
    fn up(self) -> Up {
        match self {
            ModelFormat::Stl | ModelFormat::Map(_) => Up::Z,
            ModelFormat::Obj | ModelFormat::Gltf => Up::Y,
        }
    }
}
