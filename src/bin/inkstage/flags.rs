//! The flags that several subcommands share.

use std::path::PathBuf;

use inkstage::backend::{Api, Backend, Card, Device};
use inkstage::context::Context;
use inkstage::glam::{DVec3, Vec3};
use inkstage::scene::{Setting, Up};
use inkstage::style::Style;

use crate::Result;
use crate::values::{
    Background, background, between, direction, named, point, setting, size, styles, up,
};

/// Which driver, and how much of it.
#[derive(clap::Args, Clone, Debug)]
#[command(next_help_heading = "Driver")]
pub struct GlFlags {
    /// What runs the pipelines. `auto`: the combiners where the context has them and the style fits, else GLSL
    #[arg(long, default_value = "auto", value_parser = named(&BACKENDS))]
    pub backend: Backend,

    /// The kind of context. `auto` tries them in this order
    #[arg(long, default_value = "auto", value_parser = named(&KINDS))]
    pub gl: ContextKind,

    /// Use no more than this old card offers
    #[arg(long, value_name = "NAME", value_parser = named(&Vec::from_iter(Card::ALL.iter().map(|&card| (card.name(), card)))))]
    pub card: Option<Card>,
}

/// A kind of context, or any.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ContextKind(pub Option<Api>);

const BACKENDS: [(&str, Backend); 3] =
    [("auto", Backend::Auto), ("combiner", Backend::Combiner), ("glsl", Backend::Glsl)];

const KINDS: [(&str, ContextKind); 4] = [
    ("auto", ContextKind(None)),
    ("compat", ContextKind(Some(Api::Compatibility))),
    ("core", ContextKind(Some(Api::Core))),
    ("es", ContextKind(Some(Api::Es))),
];

impl ContextKind {
    /// Its name as a value of `--gl`.
    pub fn name(self) -> &'static str {
        KINDS.iter().find(|(_, kind)| *kind == self).map_or("auto", |(name, _)| name)
    }
}

impl GlFlags {
    pub fn offscreen(&self, (width, height): (u32, u32), samples: u32) -> Result<Context> {
        Ok(Context::offscreen_multisampled(self.gl.0, width, height, samples)?)
    }

    /// Refuses flags that no driver could satisfy together.
    pub fn check(&self) -> Result<()> {
        if let (Some(card), Backend::Glsl) = (self.card, self.backend) {
            return Err(format!(
                "the card {card} has no shaders; leave out --card or --backend glsl"
            )
            .into());
        }
        let needs_combiners = self.card.is_some() || self.backend == Backend::Combiner;
        match self.gl.0.filter(|&api| needs_combiners && api != Api::Compatibility) {
            Some(api) => Err(self.advised(inkstage::backend::Error::NoCombiners(api))),
            None => Ok(()),
        }
    }

    /// A device on the chosen back end, held to the card if there is one.
    pub fn device(&self, context: &Context) -> Result<Device> {
        self.check()?;
        let device = match self.card {
            Some(card) => context.device_within(&card.caps()),
            None => context.device(),
        };
        let mut device = device.map_err(|error| self.advised(error))?;
        device.set_backend(self.backend).map_err(|error| self.advised(error))?;
        Ok(device)
    }

    /// A device that has both back ends. A card limits its combiners and its textures.
    pub fn device_with_both(&self, context: &Context) -> Result<Device> {
        let device = match self.card {
            Some(card) => context.device_within(&card.caps().with_glsl()),
            None => context.device(),
        };
        device.map_err(|error| self.advised(error))
    }

    /// Where to get a context with combiners, when this one has none.
    pub fn way_to_combiners(&self) -> &'static str {
        match self.gl.0 {
            Some(_) => "use --gl compat",
            // `auto` has asked for a compatibility context already.
            None if cfg!(target_vendor = "apple") => {
                "macOS has them only off screen, so use `render`"
            }
            None => "this driver gives no compatibility context, so use another driver",
        }
    }

    fn advised(&self, error: inkstage::backend::Error) -> Box<dyn std::error::Error + Send + Sync> {
        match error {
            inkstage::backend::Error::NoCombiners(api) => format!(
                "this {api} context has no texture combiners; {}, or else --backend glsl with no --card",
                self.way_to_combiners()
            )
            .into(),
            error => advised(error),
        }
    }
}

/// The library's error, with the way out in terms of flags.
pub fn advised(error: inkstage::backend::Error) -> Box<dyn std::error::Error + Send + Sync> {
    match error {
        inkstage::backend::Error::NoGlsl((major, minor)) => format!(
            "this driver is GL {major}.{minor}, and shaders need 2.1; use --backend combiner"
        )
        .into(),
        error => error.into(),
    }
}

pub const MOST_EXPOSURE: f32 = 64.0;
/// For a style with no lines to cover its edges.
pub const DEFAULT_SAMPLES: u32 = 8;

/// What to draw, and how.
#[derive(clap::Args, Clone, Debug)]
pub struct SceneFlags {
    /// A model (OBJ, glTF, GLB, STL, PLY), a Quake III map (BSP, PK3, a game's folder) or a level file (TOML) [default: the demo level]
    pub scene: Option<PathBuf>,

    /// Which map of a PK3 or of a game's folder [default: the only one]
    #[arg(long, value_name = "NAME", requires = "scene")]
    pub map: Option<String>,

    /// The look [default: the level's, else ink]
    #[arg(long, value_name = "NAME", value_parser = styles(), ignore_case = true, help_heading = "Look")]
    pub style: Option<Style>,

    /// The style's screen or lookup image, for every material: a pattern's name, `texture`, or a file
    #[arg(long, value_name = "NAME|FILE", help_heading = "Look")]
    pub screen: Option<PathBuf>,

    /// A parameter of the style; may be repeated. `info --style NAME` lists them
    #[arg(long, value_name = "KEY=VALUE", value_parser = setting, help_heading = "Look")]
    pub set: Vec<Setting>,

    /// The width of lines in pixels; 0 for none [default: the style's]
    #[arg(long, value_name = "PX", value_parser = between(0.0, 256.0), allow_negative_numbers = true, help_heading = "Look")]
    pub outline: Option<f32>,

    /// Samples a pixel that antialias edges, where the driver has them; 1 for none [default: 8; 1 for `ink`, `woodcut` and `comic` with lines, with --card, and in `compare` and `bench`]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=64), help_heading = "Look")]
    pub samples: Option<u32>,

    /// What lies behind the scene: a colour such as `ffcc88`, `#fff` or `white`, or `none` or `transparent` [default: the paper, which is white]
    #[arg(long, value_name = "COLOUR|none", value_parser = background, help_heading = "Look")]
    pub background: Option<Background>,

    /// One white light from this direction replaces all others, with no ambient light, shadow or automatic exposure
    #[arg(long, value_name = "X,Y,Z", value_parser = direction, allow_hyphen_values = true, help_heading = "Look")]
    pub light: Option<Vec3>,

    /// Multiply all light by this, on top of the level's own exposure
    #[arg(long, value_name = "FACTOR", default_value = "1", value_parser = between(0.0, MOST_EXPOSURE), allow_negative_numbers = true, help_heading = "Look")]
    pub exposure: f32,

    /// Fix the screens to the window, so that objects swim behind them
    #[arg(long, help_heading = "Look")]
    pub shower_door: bool,

    /// The picture's size in pixels
    #[arg(long, value_name = "WxH", default_value = "1280x720", value_parser = size, help_heading = "Camera")]
    pub size: (u32, u32),

    /// `auto` frames the model; else one of the file's cameras, such as a map's spawn points, by name or counted from 0
    #[arg(long, value_name = "auto|N|NAME", help_heading = "Camera")]
    pub camera: Option<String>,

    /// Where the camera stands, in the model's coordinates [default: the level's, else a view that frames the model]
    #[arg(long, value_name = "X,Y,Z", value_parser = point, allow_hyphen_values = true, help_heading = "Camera")]
    pub eye: Option<DVec3>,

    /// The point in the middle of the picture
    #[arg(long, value_name = "X,Y,Z", value_parser = point, allow_hyphen_values = true, help_heading = "Camera")]
    pub target: Option<DVec3>,

    /// The vertical angle of view [default: the level's, else 40]
    #[arg(long, value_name = "DEG", value_parser = between(0.01, 179.0), allow_negative_numbers = true, help_heading = "Camera")]
    pub fov: Option<f32>,

    /// The model's axis that points at the sky [default: the level's, else z for STL and maps, and y for the rest]
    #[arg(long, value_name = "y|z", value_parser = up, allow_hyphen_values = true, help_heading = "Camera")]
    pub up: Option<Up>,

    /// The moment on the level's tour, which also decides how its lights flicker
    #[arg(long, value_name = "SECONDS", value_parser = between(0.0, 1e6), allow_negative_numbers = true, help_heading = "Camera")]
    pub time: Option<f32>,
}

impl SceneFlags {
    /// The same flags, with no antialiasing by default if `is_off`.
    pub fn aliased_if(&self, is_off: bool) -> Self {
        Self { samples: self.samples.or(is_off.then_some(1)), ..self.clone() }
    }

    /// The same look for another scene, without the flags that name things or places in this one.
    pub fn for_other_scene(&self, path: PathBuf) -> Self {
        Self {
            scene: Some(path),
            map: None,
            camera: None,
            eye: None,
            target: None,
            up: None,
            time: None,
            ..self.clone()
        }
    }
}
