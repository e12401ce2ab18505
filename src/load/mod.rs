//! Reading scenes from files. `Scene::load` is the way in, and each format has a reader here.
//!
//! A reader opens files only through `Files`. All but that of maps fill a `Soup` of triangles inside
//! `model::build`, which may run them twice. A new format is a reader, a variant of `ModelFormat`,
//! and a way to know it in kind/mod.rs.

mod bsp;
mod color;
mod file;
mod flaws;
mod gltf;
mod kind;
mod level;
mod model;
mod obj;
mod ply;
mod stl;

use std::path::Path;

use crate::scene::{Error, Model, Place, Placement, Scene, Up};
use bsp::Container;
pub use bsp::pack_map;
use file::Files;
pub use file::load_image;
use kind::FileKind;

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
    /// Reads a model (OBJ, glTF, GLB, PLY or STL), a Quake III map (a .bsp, a .pk3 or a game's
    /// folder) or a level file (TOML), and the files that it names.
    ///
    /// # Errors
    /// If a file that is needed is missing, malformed, of a kind that is not read, or past the
    /// [`limits`](crate::scene::limits). A missing texture or material library, or a bad face, is
    /// only one of the [`warnings`](Self::warnings), which nothing prints for you.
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

#[derive(Clone, Copy)]
enum ModelFormat {
    Obj,
    Gltf,
    Ply,
    Stl,
    Map(Container),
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
            ModelFormat::Ply => ply::read(path, files)?,
            ModelFormat::Stl => stl::read(path, files)?,
        };
        Ok((model, None))
    }

    /// STL states no axis, but the CAD programs and slicers that use it stand things on z = 0.
    /// Nor does PLY, whose viewers show +Y as up.
    fn up(self) -> Up {
        match self {
            ModelFormat::Stl | ModelFormat::Map(_) => Up::Z,
            ModelFormat::Obj | ModelFormat::Gltf | ModelFormat::Ply => Up::Y,
        }
    }
}
