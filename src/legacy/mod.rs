//! GL 1.x calls for contexts that no longer have them.
//!
//! [`Legacy`] has GL's calls in snake case, with GL's enums, defaults and error codes, so an old
//! listing ports line by line. It makes no GL call itself. It turns what it is told into
//! [`Batch`]es, each a [`Pipeline`](crate::pipeline::Pipeline) and its vertices, and
//! [`Legacy::flush`] draws them on a [`Device`](crate::backend::Device) of any kind.
//!
//! ```
//! use inkstage::backend::{Api, Rect};
//! use inkstage::legacy::{Legacy, gl};
//! # #[cfg(not(feature = "context"))] fn main() {}
//! # #[cfg(feature = "context")] fn main() -> Result<(), Box<dyn std::error::Error>> {
//! let mut device = inkstage::context::Context::offscreen(Some(Api::Core), 64, 64)?.device()?;
//! let mut gl = Legacy::new(64, 64);
//!
//! gl.clear(gl::COLOR_BUFFER_BIT | gl::DEPTH_BUFFER_BIT);
//! gl.enable(gl::LIGHTING);
//! gl.enable(gl::LIGHT0);
//! gl.material(gl::FRONT, gl::AMBIENT_AND_DIFFUSE, [0.5, 0.0, 0.0, 1.0]);
//! gl.begin(gl::QUADS);
//! for corner in [[-1, -1], [1, -1], [1, 1], [-1, 1]] {
//!     gl.vertex(corner);
//! }
//! gl.end();
//! assert_eq!(gl.get_error(), gl::NO_ERROR);
//!
//! gl.flush(&mut device)?;
//! // 0.5 of the light, and 0.5 of the default ambient of 0.2
//! assert_eq!(device.frame().read(Rect::sized(1, 1))?, [153, 0, 0, 255]);
//! # Ok(()) }
//! ```
//!
//! Section and table numbers are those of the OpenGL 1.5 specification.

#![forbid(unsafe_code)]

mod answer;
mod arrays;
mod assembly;
mod attrib;
mod batch;
mod blend;
mod error;
mod eval;
mod explain;
mod feedback;
mod flush;
mod fog;
mod get;
pub mod gl;
mod hint;
mod immediate;
mod lighting;
mod list;
mod matrices;
mod names;
mod occlusion;
mod param;
mod pixel;
mod raster;
mod rasterization;
mod setup;
mod software;
mod state;
mod stencil;
mod strings;
mod texture;
mod vertices;
mod visual;

use std::fmt;

pub use answer::Answer;
pub use arrays::{Array, Arrays, Element, Memory};
pub use batch::Batch;
pub use error::Refusal;
pub use explain::Note;
pub use param::{Color, Coordinates, Param, Scalar};
pub use texture::object::Incomplete;
pub use visual::Visual;

/// The state of a GL 1.x context, and what has been drawn in it since the last [`Legacy::flush`].
///
/// As in GL, a call that is refused changes nothing and leaves a code for [`Legacy::get_error`].
/// When the picture is not the one you meant, ask [`Legacy::explain`].
pub struct Legacy {
    state: state::State,
    /// What `push_attrib` saved.
    saved: Vec<attrib::Saved>,
    matrices: matrices::Stacks,
    textures: texture::Textures,
    pixels: pixel::Unstacked,
    lists: list::Lists,
    pending: immediate::Pending,
    queue: batch::Queue,
    client: arrays::client::Client,
    saved_client: Vec<attrib::SavedClient>,
    buffers: arrays::buffer::Buffers,
    /// Those that are bound for packing and for unpacking.
    pixel_buffers: [Option<arrays::buffer::Buffer>; 2],
    maps: eval::map::Maps,
    reports: feedback::Reports,
    occlusion: occlusion::Occlusion,
    scratch: software::Scratch,
    strings: strings::Strings,
    limits: crate::backend::RasterLimits,
    /// Whether the state may differ from that of the last batch.
    changed: bool,
    refusal: Option<Refusal>,
    shortfalls: Vec<crate::backend::Error>,
    visual: Visual,
    caps: Option<crate::backend::Caps>,
}

impl Legacy {
    /// GL's initial state in a window of this size, which sets the viewport and the scissor box.
    pub fn new(width: u32, height: u32) -> Self {
        Self {
            state: state::State::new(crate::backend::Rect::sized(width, height)),
            saved: Vec::new(),
            matrices: Default::default(),
            textures: Default::default(),
            pixels: Default::default(),
            lists: Default::default(),
            pending: Default::default(),
            queue: Default::default(),
            client: Default::default(),
            saved_client: Default::default(),
            buffers: Default::default(),
            pixel_buffers: Default::default(),
            maps: Default::default(),
            reports: Default::default(),
            occlusion: Default::default(),
            scratch: Default::default(),
            limits: Default::default(),
            strings: strings::Strings::new(None),
            changed: true,
            refusal: None,
            shortfalls: Vec::new(),
            visual: Visual::new(width, height),
            caps: None,
        }
    }
}

impl Legacy {
    /// A new context that shares this one's textures, display lists and buffer objects. Flush both to one device.
    #[must_use]
    pub fn sharing(&self, width: u32, height: u32) -> Self {
        Self {
            textures: self.textures.share(),
            lists: self.lists.share(),
            buffers: self.buffers.clone(),
            ..Self::new(width, height)
        }
    }
}

impl fmt::Debug for Legacy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Legacy")
            .field("batches", &self.batches().len())
            .field("refusal", &self.refusal)
            .finish_non_exhaustive()
    }
}
