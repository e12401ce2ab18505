//! Why a device cannot be made, or cannot draw.

use super::{Api, Feature, Unfit};
use crate::pipeline::{Invalid, MAX_UNITS};

/// Why a device cannot be made, or cannot draw.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// `glGetString` gives no version.
    #[error("no GL context is current on this thread; make one current first")]
    NoContext,
    /// The GPU has been reset or removed, or the context's surface has gone.
    #[error("the driver has lost the GL context, as it does when the GPU is reset; start again")]
    ContextLost,
    /// The driver is too old, or of a kind that is not handled.
    #[error("the driver is \"{0}\", and inkstage needs OpenGL 1.1 or OpenGL ES 2.0, or later")]
    Version(String),
    /// The loader has no address for a function that the driver's version promises.
    #[error("the GL loader has no {0}, which the driver's version includes")]
    EntryPoint(&'static str),
    /// The combiners were asked for where there are none.
    #[error("this {0} context has no texture combiners; use a compatibility context, or GLSL")]
    NoCombiners(Api),
    /// GLSL was asked for where there is none.
    #[error("GL {}.{} has no GLSL 1.20; use the combiners, or a driver of GL 2.1 or later", .0.0, .0.1)]
    NoGlsl((u32, u32)),
    /// The driver lacks what a texture or a canvas needs.
    #[error("{what} needs {feature}")]
    Missing {
        /// What was asked for.
        what: &'static str,
        /// What it needs.
        feature: Feature,
    },
    /// The driver lacks something that is no [`Feature`].
    #[error("{what} needs {needs}")]
    Unsupported {
        /// What was asked for.
        what: &'static str,
        /// What it needs.
        needs: &'static str,
    },
    /// The pipeline means nothing on any driver.
    #[error(transparent)]
    Invalid(#[from] Invalid),
    /// The combiners cannot run the pipeline.
    #[error(transparent)]
    Unfit(#[from] Unfit),
    /// A stage's texture is read, and the bindings have none for it.
    #[error("the texture of stage {0} is read, but none is bound to it")]
    Unbound(usize),
    /// A texture or another object belongs to another device.
    #[error("a {0} was made by another device")]
    Foreign(&'static str),
    /// An attribute of a mesh has another length than its positions.
    #[error("the mesh has {positions} positions but {found} {attribute}")]
    MeshLength {
        /// Which attribute.
        attribute: &'static str,
        /// How many positions there are.
        positions: usize,
        /// How many values the attribute has.
        found: usize,
    },
    /// A program reads an attribute that the mesh lacks.
    #[error("the program reads {0}, which the mesh does not have")]
    NoAttribute(String),
    /// A mesh was given a set of texture coordinates past the last.
    #[error("the mesh has the coordinate set {0}, and the last is {last}", last = MAX_UNITS - 1)]
    MeshSet(usize),
    /// An index of a mesh names a vertex that does not exist.
    #[error("the mesh names vertex {index}, but has {positions} vertices")]
    MeshIndex {
        /// The largest index.
        index: u32,
        /// How many positions there are.
        positions: usize,
    },
    /// Something is larger than the driver allows.
    #[error("{0} is too large for this driver")]
    TooLarge(String),
    /// The framebuffer has these bits of red, green, blue and alpha, which are too few to check a driver by.
    #[error(
        "the framebuffer has {0:?} bits of red, green, blue and alpha, and this needs 8 of each, \
         or else no alpha; set the display to 32-bit colour"
    )]
    TooFewBits([u32; 4]),
    /// The driver refuses a shader. This is its log.
    #[error("the driver cannot build a shader: {0}")]
    Shader(String),
    /// The driver reports an error, or cannot make an object.
    #[error("the driver reports an error: {0}")]
    Driver(String),
    /// A [`Legacy`](crate::legacy::Legacy) was flushed between its `begin` and its `end`.
    #[error("nothing can be flushed between begin and end")]
    InsideBegin,
    /// On the web, a device that has only a glow context would have to leave the host's framebuffer.
    #[error(
        "glow cannot bind this framebuffer again after a canvas; make the device with from_webgl"
    )]
    UnknownFramebuffer,
}
