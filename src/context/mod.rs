//! GL contexts through glutin: off screen, or in a winit window.
//!
//! ```
//! use inkstage::context::Context;
//!
//! let context = Context::offscreen(None, 640, 480)?;
//! let device = context.device()?;
//! println!("{}", device.driver().renderer);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![allow(unsafe_code)]

mod offscreen;
mod window;

use std::ffi::{CStr, c_void};
use std::fmt;
use std::rc::Rc;

use glutin::config::{self, Config, ConfigTemplateBuilder};
use glutin::context::{
    ContextApi, ContextAttributesBuilder, GlProfile, NotCurrentContext, PossiblyCurrentContext,
    Version,
};
use glutin::display::GetGlDisplay;
use glutin::prelude::*;
use glutin::surface::{PbufferSurface, Surface, WindowSurface};
use winit::raw_window_handle::RawWindowHandle;
use winit::window::Window;

use crate::backend::gl::Gl;
use crate::backend::{self, Api, Caps, Device};

/// Why there is no context.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// No GL driver could be started. This says what was tried.
    #[error(
        "no OpenGL driver could be started ({0}); install one, such as Mesa's \
         (on Debian and Ubuntu: apt install libegl1 libgl1-mesa-dri)"
    )]
    NoDriver(String),
    /// The driver has no context of the kind that was asked for.
    #[error("this driver gives no {api} context ({cause}); ask for another kind")]
    NoSuchContext {
        /// The kind that was asked for.
        api: Api,
        /// What the driver said.
        cause: String,
    },
    /// The window or the off-screen buffer could not be made or shown.
    #[error("the driver cannot draw to a surface: {0}")]
    Surface(String),
}

impl Error {
    /// Not a `From`, which would make glutin's version part of the API.
    fn surface(cause: impl ToString) -> Self {
        Error::Surface(cause.to_string())
    }
}

/// A GL context with something to draw on.
///
/// Its devices keep it alive and make it current when they need to, so any number of contexts can
/// share a thread. After a context made elsewhere has been current, call [`Context::make_current`].
#[derive(Clone)]
pub struct Context(Rc<Parts>);

/// Fields drop in order: the context before its surface, and that before its window.
struct Parts {
    context: PossiblyCurrentContext,
    target: Target,
    /// Told apart from a later context at the same address.
    id: u64,
    in_frame: Rc<std::cell::Cell<bool>>,
}

enum Target {
    Buffer(Surface<PbufferSurface>),
    Window(Surface<WindowSurface>, Box<Window>),
}

thread_local! {
    /// The context that this module last made current on this thread, and how many it has made.
    /// Asking the driver instead would cost more than a small draw does.
    static CURRENT: std::cell::Cell<(u64, u64)> = const { std::cell::Cell::new((0, 0)) };
}

impl Context {
    fn new(context: NotCurrentContext, target: Target) -> Result<Self, Error> {
        let id = CURRENT.get().1 + 1;
        CURRENT.set((0, id));
        let context = Self(Rc::new(Parts {
            context: context.treat_as_possibly_current(),
            target,
            id,
            in_frame: Rc::default(),
        }));
        context.make_current()?;
        Ok(context)
    }

    /// Makes this the thread's current context.
    ///
    /// # Errors
    /// If the driver has lost the context or its surface.
    pub fn make_current(&self) -> Result<(), Error> {
        match &self.0.target {
            Target::Buffer(surface) => self.0.context.make_current(surface),
            Target::Window(surface, _) => self.0.context.make_current(surface),
        }
        .map_err(Error::surface)?;
        CURRENT.set((self.0.id, CURRENT.get().1));
        Ok(())
    }

    /// The same, unless it is current already. If it is lost, GL ignores the calls that follow.
    fn enter(&self) {
        if CURRENT.get().0 != self.0.id {
            self.make_current().ok();
        }
    }

    /// The address of a GL function, for glow or any other loader.
    pub fn get_proc_address(&self, name: &CStr) -> *const c_void {
        self.0.context.display().get_proc_address(name)
    }

    /// A device that may use all that the driver offers, and is [lent](Device::lend_stencil) the
    /// stencil buffer.
    ///
    /// A context may have several devices, but only one of them may have a frame at a time.
    ///
    /// # Errors
    /// If the driver is older than GL 1.1 or ES 2.0, or has lost the context.
    pub fn device(&self) -> Result<Device, backend::Error> {
        self.device_for(None)
    }

    /// A device that uses nothing beyond `limit`, such as a [`Card`](backend::Card)'s.
    ///
    /// # Errors
    /// As [`Context::device`], and if `limit` has texture combiners and the context has none.
    pub fn device_within(&self, limit: &Caps) -> Result<Device, backend::Error> {
        self.device_for(Some(limit))
    }

    fn device_for(&self, limit: Option<&Caps>) -> Result<Device, backend::Error> {
        let mut gl = self.load(limit)?;
        gl.in_frame = Rc::clone(&self.0.in_frame);
        let context = self.clone();
        gl.make_current = Some(Box::new(move || context.enter()));
        let mut device = Device::new(gl)?;
        device.lend_stencil(true);
        Ok(device)
    }

    fn load(&self, limit: Option<&Caps>) -> Result<Gl, backend::Error> {
        self.make_current().map_err(|_| backend::Error::NoContext)?;
        // SAFETY: the loader is this context's, which is current now, and which the hook that a
        // device is given keeps alive and current.
        unsafe { Gl::load(&mut |name| self.get_proc_address(name), limit) }
    }
}

impl fmt::Debug for Context {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Context({:?})", self.0.context.context_api())
    }
}

/// The first of the kinds that `make` succeeds with: the one asked for, else each in turn.
fn first_kind(
    api: Option<Api>,
    mut make: impl FnMut(Api) -> Result<Context, Error>,
) -> Result<Context, Error> {
    match api {
        Some(api) => make(api),
        None => make(Api::Compatibility)
            .or_else(|first| make(Api::Core).or_else(|_| make(Api::Es)).map_err(|_| first)),
    }
}

fn template(api: Api) -> ConfigTemplateBuilder {
    let renderable = if api == Api::Es { config::Api::GLES2 } else { config::Api::OPENGL };
    ConfigTemplateBuilder::new().with_api(renderable).with_depth_size(16).with_stencil_size(0)
}

/// Prefers a driver for the GPU, 8 bits a channel, 24 of depth, a stencil, and the most samples up to
/// `samples`, or else the fewest.
fn merit(config: &Config, samples: u32) -> impl Ord + use<> {
    let own = u32::from(config.num_samples()).max(1);
    let eight = config::ColorBufferType::Rgb { r_size: 8, g_size: 8, b_size: 8 };
    (
        config.hardware_accelerated(),
        config.color_buffer_type() == Some(eight) && !config.float_pixels(),
        // ES encodes all that is drawn to a buffer that can be sRGB, and cannot be told not to.
        !config.srgb_capable(),
        ((own > 1) == (samples > 1), own <= samples, std::cmp::Reverse(own.abs_diff(samples))),
        config.depth_size() == 24,
        // A see-through window would show the desktop wherever alpha is not 1.
        config.supports_transparency() != Some(true),
        config.stencil_size() == 8,
    )
}

fn create(
    config: &Config,
    api: Api,
    window: Option<RawWindowHandle>,
) -> Result<NotCurrentContext, Error> {
    let attempt = |context_api: ContextApi, profile: Option<GlProfile>| {
        let builder = ContextAttributesBuilder::new().with_context_api(context_api);
        let builder = profile.into_iter().fold(builder, ContextAttributesBuilder::with_profile);
        // SAFETY: the window, if there is one, outlives the context.
        unsafe { config.display().create_context(config, &builder.build(window)) }
    };
    let desktop = |major, minor| ContextApi::OpenGl(Some(Version::new(major, minor)));
    match api {
        // Asking for no version fails on GL 1.x drivers. Asking for 1.1 gives the highest.
        Api::Compatibility => attempt(desktop(1, 1), Some(GlProfile::Compatibility)),
        Api::Core => attempt(desktop(3, 3), Some(GlProfile::Core))
            .or_else(|_| attempt(desktop(3, 2), Some(GlProfile::Core))),
        Api::Es => attempt(ContextApi::Gles(Some(Version::new(2, 0))), None),
    }
    .map_err(|error| Error::NoSuchContext { api, cause: error.to_string() })
}
