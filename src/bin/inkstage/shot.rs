//! From the flags to a scene that is ready to draw.

use std::path::{Path, PathBuf};

use inkstage::backend::Device;
use inkstage::context::Context;
use inkstage::glam::{DVec3, Vec3};
use inkstage::render::{Renderer, Set, View};
use inkstage::scene::{Bounds, Camera, Light, LoadOptions, Scene, ScreenChoice, load_image};
use inkstage::screen::Pattern;
use inkstage::style::{Choices, Style};

use crate::flags::{DEFAULT_SAMPLES, GlFlags, SceneFlags};
use crate::turntable::Turntable;
use crate::values::Background;
use crate::{Result, cameras, demo, output};

/// Pictures larger than this are drawn in tiles. Every driver's viewport and pbuffer can be this big.
pub const TILE: u32 = 2048;

/// A scene, a camera and the choice of a look.
#[derive(Clone)]
pub struct Shot {
    pub set: Set,
    pub camera: Camera,
    /// Where a turntable starts.
    pub turntable: Turntable,
    pub seconds: f32,
    pub choices: Choices,
    pub background: Option<Background>,
    pub exposure: f32,
    pub shower_door: bool,
    samples: Option<u32>,
}

impl Shot {
    /// Reads and prepares the scene, and prints its warnings. All that can be wrong with the flags is
    /// found before the slow part.
    pub fn load(flags: &SceneFlags) -> Result<Self> {
        let reading = output::Progress::new("reading");
        let (scene, choices) = read(flags, move |done| reading.set(done))?;
        let baking = output::Progress::new("baking light");
        let shot = Self::prepare(flags, scene, choices, move |done| baking.set(done))?;
        let tracing = output::Progress::new("drawing textures");
        shot.set.trace_textures(&shot.choices, |done| tracing.set(done))?;
        Ok(shot)
    }

    /// The slow part of loading, for what [`read`] gave.
    pub fn prepare(
        flags: &SceneFlags,
        scene: Scene,
        choices: Choices,
        progress: impl FnMut(f32),
    ) -> Result<Self> {
        let camera = camera(flags, &scene);
        View::new(camera, scene.up).check()?;
        let turntable = if flags.eye.or(flags.target).is_some() {
            Turntable::about_target(camera, scene.up)
        } else {
            // A scene with no camera of its own has been framed already.
            let aspect = flags.size.0 as f32 / flags.size.1 as f32;
            let start = scene.camera.map_or(camera, |_| scene.framing(aspect, camera.fov));
            Turntable::framing(&scene, start, aspect)
        };
        let set = if flags.light.is_some() {
            Set::direct(scene)
        } else {
            Set::baked_for(scene, camera, progress)
        };
        Ok(Self {
            set,
            camera,
            turntable,
            seconds: flags.time.unwrap_or(0.0),
            choices,
            background: flags.background,
            exposure: flags.exposure,
            shower_door: flags.shower_door,
            samples: flags.samples,
        })
    }

    /// Loads the scene while the driver starts, with room for a tile of up to `tile` pixels a side.
    /// `with_before` says whether it will also be drawn as it was [before].
    pub fn offscreen(
        flags: &SceneFlags,
        gl: &GlFlags,
        (tile, with_before): (u32, bool),
        device: fn(&GlFlags, &Context) -> Result<Device>,
    ) -> Result<(Self, Device)> {
        // Tiles start at the top, and a driver may count its squares of four pixels from the bottom,
        // so a tile's height must be odd if the picture's is.
        let (width, height) = flags.size;
        let size = (width.min(tile), height.min(tile - (tile ^ height) % 2));
        let flags = flags.clone();
        // A thread cannot start while the driver's libraries are being opened, so the pool starts
        // first. The job is not scoped: when the driver fails, nobody should wait for the bake.
        rayon::broadcast(|_| ());
        let (sender, loading) = std::sync::mpsc::channel();
        rayon::spawn(move || drop(sender.send(Self::load(&flags))));
        let first = device(gl, &gl.offscreen(size, 1)?)?;
        let shot = loading.recv()??;
        // Only the scene can tell whether its style has lines. A second context is quick to make.
        let samples = shot.samples(&shot.choices)?.max(if with_before {
            shot.samples(&before())?
        } else {
            1
        });
        if samples > 1 && gl.card.is_some() {
            output::tell(
                "warning: an old card cannot antialias off screen, so --samples is ignored",
            );
        }
        if samples == 1 || gl.card.is_some() {
            return Ok((shot, first));
        }
        drop(first);
        Ok((shot, device(gl, &gl.offscreen(size, samples)?)?))
    }

    fn samples(&self, choices: &Choices) -> Result<u32> {
        let scene = self.set.scene();
        // Lines cover the edges of strokes. Where there is colour, shadows and creases have edges too.
        let has_lines = choices.outline_of(scene)? > 0.0
            && choices.style_of(scene)?.pattern().is_some()
            && !choices.style_of(scene)?.is_per_pixel();
        Ok(self.samples.unwrap_or(if has_lines { 1 } else { DEFAULT_SAMPLES }))
    }

    /// The files that it was made from.
    pub fn inputs<'a>(&'a self, flags: &'a SceneFlags) -> impl Iterator<Item = &'a PathBuf> {
        // The demo level's files are not on the disk, whatever is there under their names.
        let scene = self.set.scene().files.iter().filter(|_| flags.scene.is_some());
        scene.chain(&flags.screen).filter(|path| path.exists())
    }

    pub fn view(&self) -> View {
        View::new(self.camera, self.set.up()).at(self.seconds)
    }

    pub fn renderer(&self, device: &Device) -> Result<Renderer> {
        self.renderer_with(device, &self.choices)
    }

    /// A renderer for other choices than the shot's own.
    pub fn renderer_with(&self, device: &Device, choices: &Choices) -> Result<Renderer> {
        let mut renderer = Renderer::new(device, &self.set, choices)?;
        renderer.set_exposure(self.exposure);
        renderer.set_shower_door(self.shower_door);
        renderer.set_samples(self.samples(choices)?);
        if let Some(Background(background)) = self.background {
            renderer.set_background(background);
        }
        Ok(renderer)
    }
}

/// The conventional look, which shows a scene as it was before the ink.
pub fn before() -> Choices {
    Choices::default().style(Style::PLAIN)
}

/// The scene with the flags' axis, camera and light, and the flags' choices, which are checked against it.
pub fn read(flags: &SceneFlags, progress: impl FnMut(f32)) -> Result<(Scene, Choices)> {
    let mut choices = Choices::default();
    choices.style = flags.style;
    choices.screen = flags.screen.as_deref().map(screen).transpose()?;
    choices.settings.clone_from(&flags.set);
    choices.outline = flags.outline;

    let mut scene = read_scene(flags.scene.as_deref(), flags.map.as_deref(), progress)?;
    let styles = choices.styles_of(&scene)?;
    if choices.screen.is_some() && !styles.iter().any(|style| style.takes_screen()) {
        output::tell(format_args!(
            "warning: `{}` takes no screen, and ignores --screen",
            styles[0]
        ));
    }
    scene.up = flags.up.unwrap_or(scene.up);
    if let Some(choice) = &flags.camera {
        scene.camera = cameras::chosen(&scene.cameras, choice)?;
    }
    if let Some(toward) = flags.light {
        scene.remove_prelit_light();
        let mut light = Light::directional(toward);
        light.shadow = false;
        (scene.lights, scene.ambient) = (vec![light], Some(Vec3::ZERO));
        // The level set these to suit the lights that have gone.
        for look in scene.looks.values_mut().chain([&mut scene.look]) {
            let grades =
                |key: &str| matches!(key.rsplit('.').next(), Some("exposure" | "contrast"));
            look.settings.retain(|setting| !grades(&setting.key));
        }
    }
    Ok((scene, choices))
}

/// Reads a scene, or else the demo level, and prints its warnings once `progress` has been dropped.
pub fn read_scene(
    path: Option<&Path>,
    map: Option<&str>,
    progress: impl FnMut(f32),
) -> Result<Scene> {
    let options = map.into_iter().fold(LoadOptions::default(), LoadOptions::map);
    let scene = path.map_or_else(demo::scene, |path| Scene::load_with(path, &options, progress))?;
    scene.warnings.iter().for_each(|warning| output::tell(format_args!("warning: {warning}")));
    Ok(scene)
}

/// A built-in screen's name comes before a file's, which can be written `./dots`.
pub fn screen(given: &Path) -> Result<ScreenChoice> {
    let name = given.to_string_lossy();
    let built_in = name == "texture" || name.parse::<Pattern>().is_ok();
    Ok(if built_in || !(given.exists() || name.contains(['.', '/', '\\'])) {
        ScreenChoice::Named(name.into(), None)
    } else {
        ScreenChoice::Image(load_image(given)?.into())
    })
}

fn camera(flags: &SceneFlags, scene: &Scene) -> Camera {
    let local = |point: DVec3| (point - scene.origin).as_vec3();
    let on_tour = flags.time.filter(|_| flags.camera.is_none());
    let own = on_tour.and_then(|seconds| scene.tour.camera_at(seconds)).or(scene.camera);
    let fov = flags.fov.or(own.map(|camera| camera.fov)).unwrap_or(Camera::DEFAULT_FOV);
    let mut camera = own.unwrap_or_else(|| match (flags.eye, flags.target) {
        (Some(eye), _) => {
            Camera::new(local(eye), Bounds::from_iter(scene.visible_positions()).center())
        }
        (None, target) => {
            let framing = scene.framing(flags.size.0 as f32 / flags.size.1 as f32, fov);
            let target = target.map_or(framing.target, local);
            Camera::new(framing.eye + (target - framing.target), target)
        }
    });
    camera.eye = flags.eye.map_or(camera.eye, local);
    camera.target = flags.target.map_or(camera.target, local);
    camera.fov = fov;
    if flags.eye.or(flags.target).is_none() {
        return camera;
    }
    // A file's camera is rolled, parallel or cut only where it stands.
    let is_here = |other: &Camera| (other.eye, other.target) == (camera.eye, camera.target);
    let mut known = own.into_iter().chain(scene.cameras.iter().map(|it| it.camera));
    let mut camera = known.find(is_here).unwrap_or(camera.plain());
    camera.fov = fov;
    camera
}
