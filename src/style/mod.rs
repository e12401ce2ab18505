//! The looks that a scene can be drawn in.
//!
//! Each [`Style`] has its [parameters](Style::params), and most take a screen. [`Choices`] picks all
//! three for a [`Renderer`](crate::render::Renderer); to switch, make another from the same set.
//!
//! ```
//! use inkstage::scene::Scene;
//! use inkstage::screen::Pattern;
//! use inkstage::style::{Choices, Style};
//!
//! let choices = Choices::default()
//!     .style(Style::WOODCUT)
//!     .screen(Pattern::Stipple) // or an image of your own
//!     .set("spacing", 6)
//!     .set("ink", "203040")
//!     .outline(2.5);
//! choices.check(&Scene::default())?;
//!
//! for param in Style::WOODCUT.params() {
//!     println!("{param}: {}", param.help());
//! }
//! # Ok::<(), inkstage::style::Error>(())
//! ```

// A style is one file here and one constant in `Style::ALL`. It turns a material into passes, which
// are pipeline values or GLSL, and makes no GL call. What styles have in common is in shared/.

mod cel;
mod comic;
mod dots;
mod fractal;
mod gem;
mod halftone;
mod ink;
mod plain;
pub(crate) mod shared;
mod toon;
mod woodcut;

use std::fmt;
use std::hash::{Hash, Hasher};
use std::str::FromStr;

pub use shared::choices::Choices;
pub use shared::param::Param;

use crate::scene::{Material, Place, suggestion};
use crate::screen::Pattern;
use shared::{Choice, HullOutline, MaterialPasses, ParamValues, StyleInput};

/// A look, such as pen and ink. It prints as its name, and parses from it.
#[derive(Clone, Copy)]
pub struct Style(pub(crate) &'static StyleDefinition);

impl Style {
    /// The conventional look: colour times coloured light.
    pub const PLAIN: Style = Style(&plain::STYLE);
    /// Real-time halftoning as Freudenberg and colleagues published it.
    pub const GEM: Style = Style(&gem::STYLE);
    /// Layered hatching and lines. This is the default.
    pub const INK: Style = Style(&ink::STYLE);
    /// Stripes that swell and thin, and lines.
    pub const WOODCUT: Style = Style(&woodcut::STYLE);
    /// Ink over flat colour.
    pub const COMIC: Style = Style(&comic::STYLE);
    /// Each light as printer's dots, per pixel.
    pub const HALFTONE: Style = Style(&halftone::STYLE);
    /// Light in flat steps, with hard shadows and highlights.
    pub const TOON: Style = Style(&toon::STYLE);
    /// Comic dots of shade over flat colour.
    pub const DOTS: Style = Style(&dots::STYLE);
    /// Colour times a painted ball, in an outline.
    pub const CEL: Style = Style(&cel::STYLE);
    /// Dots that stick to the surface and keep their spacing on screen. It needs shaders.
    pub const FRACTAL: Style = Style(&fractal::STYLE);

    /// Every style.
    pub const ALL: &[Style] = &[
        Self::PLAIN,
        Self::GEM,
        Self::INK,
        Self::WOODCUT,
        Self::COMIC,
        Self::HALFTONE,
        Self::TOON,
        Self::DOTS,
        Self::CEL,
        Self::FRACTAL,
    ];

    /// Its name on the command line and in a level file.
    pub fn name(self) -> &'static str {
        self.0.name
    }

    /// One line on what it looks like.
    pub fn summary(self) -> &'static str {
        self.0.summary
    }

    /// Whether it draws with a screen or a lookup image that can be [chosen](Choices::screen).
    pub fn takes_screen(self) -> bool {
        self.0.screens != Screens::None
    }

    /// Whether it also draws with a screen that a level chose for the style `other`.
    pub fn takes_screen_of(self, other: Style) -> bool {
        self == other || [self, other].iter().all(|style| style.0.screens == Screens::Shared)
    }

    /// The built-in screen that it draws every material with, unless another is chosen.
    pub fn pattern(self) -> Option<Pattern> {
        self.0.pattern
    }

    /// The parameters that it takes.
    pub fn params(self) -> &'static [Param] {
        self.0.params
    }

    /// Whether it is a hand-written program where there are shaders. On combiners such a style is a
    /// likeness of that, not the same picture.
    pub fn is_per_pixel(self) -> bool {
        self.0.made_of != MadeOf::Pipelines
    }

    /// Whether it has no form for the combiners.
    pub fn needs_shaders(self) -> bool {
        self.0.made_of == MadeOf::Program
    }

    /// Why it cannot be drawn, if it [needs shaders](Self::needs_shaders) and has none.
    pub(crate) fn without_shaders(self) -> Error {
        Error::new(format!(
            "`{self}` has no form for the combiners; it needs the GLSL back end, on GL 2.1 or on \
             ES 2.0 with GL_OES_standard_derivatives"
        ))
    }
}

/// What a style's passes are.
#[derive(Clone, Copy, PartialEq, Eq)]
enum MadeOf {
    /// Pipelines, which both back ends draw alike.
    Pipelines,
    /// A program where there are shaders, and elsewhere pipelines that resemble it.
    ProgramOrLikeness,
    /// A program alone.
    Program,
}

/// Which screens a style draws with.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Screens {
    None,
    /// Those that were chosen for it.
    Own,
    /// Also those that a level gives its materials for another style that shares them.
    Shared,
}

/// What a style is made of. Each style's file has one.
pub(crate) struct StyleDefinition {
    name: &'static str,
    summary: &'static str,
    params: &'static [Param],
    /// The width of its lines in pixels, unless the user chooses.
    pub(crate) outline: f32,
    /// Whether a hair of paper lies beside each line, to keep it apart from strokes.
    pub(crate) halos: bool,
    made_of: MadeOf,
    screens: Screens,
    /// Whether it sees textures in grey, and so takes the grey ones that a level puts in their place.
    pub(crate) grey: bool,
    /// The built-in screen that it draws with, unless another is chosen.
    pattern: Option<Pattern>,
    /// The part of a material that goes into the tone, and so into automatic exposure.
    pub(crate) tone_material: fn(&Choice, Material) -> Material,
    pub(crate) passes: fn(&StyleInput) -> Result<MaterialPasses, Error>,
    /// If it is outlined by a hull and not by lines, that hull for a width in pixels.
    pub(crate) hull: Option<fn(&ParamValues, f32) -> HullOutline>,
}

impl StyleDefinition {
    /// What a style is where it says nothing else.
    const BASE: Self = Self {
        name: "",
        summary: "",
        params: &[],
        outline: 0.0,
        halos: false,
        made_of: MadeOf::Pipelines,
        screens: Screens::None,
        grey: false,
        pattern: None,
        tone_material: |_, material| material,
        passes: shared::conventional,
        hull: None,
    };
}

impl Default for Style {
    fn default() -> Self {
        Style::INK
    }
}

impl PartialEq for Style {
    fn eq(&self, other: &Self) -> bool {
        self.name() == other.name()
    }
}

impl Eq for Style {}

impl Hash for Style {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.name().hash(state);
    }
}

impl fmt::Debug for Style {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Style({})", self.name())
    }
}

impl fmt::Display for Style {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Style {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let styles = || Self::ALL.iter().copied();
        styles().find(|style| style.name().eq_ignore_ascii_case(name)).ok_or_else(|| {
            let hint = suggestion(name, styles().map(Style::name));
            Error::new(format!("there is no style named `{name}`; {hint}"))
        })
    }
}

/// A style, screen or setting that cannot be used. The message says what can.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}{cause}", place.as_ref().map_or(String::new(), |place| format!("{place}: ")))]
pub struct Error {
    place: Option<Place>,
    cause: String,
}

impl Error {
    fn new(cause: impl ToString) -> Self {
        Self { place: None, cause: cause.to_string() }
    }

    fn at(self, place: Option<&Place>) -> Self {
        Self { place: place.cloned(), ..self }
    }

    /// Where the fault is written, if in a level file.
    pub fn place(&self) -> Option<&Place> {
        self.place.as_ref()
    }
}

impl From<crate::screen::Error> for Error {
    fn from(error: crate::screen::Error) -> Self {
        Self::new(error)
    }
}

impl From<crate::pipeline::ImageError> for Error {
    fn from(error: crate::pipeline::ImageError) -> Self {
        Self::new(error)
    }
}
