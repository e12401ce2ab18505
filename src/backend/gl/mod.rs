//! One context's functions and capabilities, shared by a device and all that it makes.
//!
//! Whoever makes a device vouches that its context is current whenever it, or anything it made, is
//! used or dropped. The `SAFETY` comments of the back end rely on that without repeating it.

mod entry_points;
pub(crate) mod fixed;
mod names;

use std::cell::Cell;
use std::ffi::CStr;
use std::num::NonZeroU32;
use std::rc::Rc;

use glow::HasContext;

pub(super) use entry_points::{Attributes, Basic, Fixed, FixedUnits, Loader};
use entry_points::{EarlyBuffers, Multitexture, Provoking};
pub(crate) use names::Named;

use super::caps::parse_version;
use super::{Api, Caps, Driver, Error, Feature};

pub(crate) struct Gl {
    pub(super) glow: glow::Context,
    pub(super) basic: Basic,
    /// Where there is GLSL, and on GL 2.0, where only the host can have any.
    pub(super) attributes: Option<Attributes>,
    /// In a compatibility context.
    pub(super) fixed: Option<Fixed>,
    pub(super) fixed_units: Option<FixedUnits>,
    pub(super) multitexture: Option<Multitexture>,
    /// Where a host can have buffer objects, and a device does not use them.
    pub(super) early_buffers: Option<EarlyBuffers>,
    pub(super) provoking: Option<Provoking>,
    pub(super) caps: Caps,
    pub(super) driver: Driver,
    /// Counts deletions. GL unbinds what is deleted and gives its name out again, so a cache of
    /// bindings holds only while this stays the same.
    pub(super) deletions: Cell<u64>,
    /// Makes the context current, for a context that this crate made.
    pub(crate) make_current: Option<Box<dyn Fn()>>,
    /// Whether the driver has lost the context, for one that this crate made.
    pub(crate) is_lost: Option<Box<dyn Fn() -> bool>>,
    /// Whether a frame is open. The devices of one context share this.
    pub(crate) in_frame: Rc<Cell<bool>>,
}

impl Gl {
    /// # Safety
    /// As for [`Device::from_loader`](super::Device::from_loader).
    pub(crate) unsafe fn load(loader: &mut Loader, limit: Option<&Caps>) -> Result<Self, Error> {
        // SAFETY: the caller vouches for the loader. Each table is one that the version promises.
        unsafe {
            let basic = Basic::load(loader, "")?;
            let string = |name: u32| {
                let text = basic.get_string(name);
                (!text.is_null()).then(|| CStr::from_ptr(text).to_string_lossy().into_owned())
            };
            // glow panics on a version that it cannot read, so this comes first.
            let text = string(glow::VERSION).ok_or(Error::NoContext)?;
            let (es, version) = parse_version(&text)
                .filter(|&(es, version)| version >= if es { (2, 0) } else { (1, 1) })
                .filter(|_| !text.contains(char::REPLACEMENT_CHARACTER))
                .ok_or_else(|| Error::Version(text.clone()))?;
            let glow = glow::Context::from_loader_function_cstr(&mut *loader);
            let renderer = string(glow::RENDERER).unwrap_or_default();
            let offered = offered(&glow, es, version).with_faults_of(&renderer);
            if limit.is_some_and(|limit| limit.units() > 0) && offered.units() == 0 {
                return Err(Error::NoCombiners(offered.api()));
            }
            let caps = limit.map_or(offered, |limit| offered.within(limit));

            let vendor = string(glow::VENDOR).unwrap_or_default();
            let (fixed, multitexture) = (caps.units() > 0, caps.has(Feature::Multitexture));
            let suffix = if caps.since((1, 3), Some((2, 0))) { "" } else { "ARB" };
            let early = caps.has(Feature::BuffersArb) && !caps.has(Feature::Buffers);
            Ok(Self {
                attributes: (caps.glsl().is_some() || caps.since((2, 0), None))
                    .then(|| Attributes::load(loader, ""))
                    .transpose()?,
                fixed: fixed.then(|| Fixed::load(loader, "")).transpose()?,
                fixed_units: (fixed && multitexture)
                    .then(|| FixedUnits::load(loader, suffix))
                    .transpose()?,
                multitexture: multitexture
                    .then(|| Multitexture::load(loader, suffix))
                    .transpose()?,
                early_buffers: early.then(|| EarlyBuffers::load(loader, "ARB")).transpose()?,
                provoking: caps
                    .since((3, 2), None)
                    .then(|| Provoking::load(loader, ""))
                    .transpose()?,
                driver: Driver { vendor, renderer, version: text, caps: offered },
                glow,
                basic,
                caps,
                deletions: Cell::new(0),
                make_current: None,
                is_lost: None,
                in_frame: Rc::default(),
            })
        }
    }

    /// Comes before the GL calls of anything that a user can call.
    pub(super) fn enter(&self) {
        if let Some(make_current) = &self.make_current {
            make_current();
        }
    }

    #[cfg(feature = "context")]
    pub(crate) fn api(&self) -> Api {
        self.caps.api()
    }

    pub(super) fn is_llvmpipe(&self) -> bool {
        self.driver.renderer.starts_with("llvmpipe")
    }

    pub(super) fn require(&self, what: &'static str, feature: Feature) -> Result<(), Error> {
        if self.caps.has(feature) { Ok(()) } else { Err(Error::Missing { what, feature }) }
    }

    pub(super) fn switch(&self, capability: u32, on: bool) {
        // SAFETY: values alone.
        unsafe { if on { self.glow.enable(capability) } else { self.glow.disable(capability) } }
    }

    /// A query of up to 16 integers.
    pub(super) fn integers<const N: usize>(&self, name: u32) -> [i32; N] {
        let mut values = [0; 16];
        // SAFETY: no query made here returns more than a matrix.
        unsafe { self.glow.get_parameter_i32_slice(name, &mut values) };
        std::array::from_fn(|i| values[i])
    }

    /// A query of up to 16 floats.
    pub(super) fn floats<const N: usize>(&self, name: u32) -> [f32; N] {
        let mut values = [0.0; 16];
        // SAFETY: no query made here returns more than a matrix.
        unsafe { self.glow.get_parameter_f32_slice(name, &mut values) };
        std::array::from_fn(|i| values[i])
    }

    /// A query of one enum, name or flag.
    pub(super) fn value(&self, name: u32) -> u32 {
        self.integers::<1>(name)[0] as u32
    }
}

/// What the current context offers.
fn offered(glow: &glow::Context, es: bool, version: (u32, u32)) -> Caps {
    // SAFETY: each of these queries returns one value.
    let value = |name: u32| unsafe { glow.get_parameter_i32(name) } as u32;
    let extensions = glow.supported_extensions();
    let api = if es {
        Api::Es
    } else if version < (3, 0) {
        Api::Compatibility
    } else {
        let forward = value(glow::CONTEXT_FLAGS) & glow::CONTEXT_FLAG_FORWARD_COMPATIBLE_BIT != 0;
        let core = match version {
            (3, 0) => false,
            (3, 1) => !extensions.contains("GL_ARB_compatibility"),
            _ => value(glow::CONTEXT_PROFILE_MASK) & glow::CONTEXT_CORE_PROFILE_BIT != 0,
        };
        if core || forward { Api::Core } else { Api::Compatibility }
    };
    let size = value(glow::MAX_TEXTURE_SIZE);
    let with = |units| Caps::new(api, version, extensions.iter().map(String::as_str), units, size);
    let single = with(1);
    let several = api == Api::Compatibility && single.has(Feature::Multitexture);
    if several { with(value(fixed::MAX_TEXTURE_UNITS) as usize) } else { single }
}

#[derive(Clone, Copy)]
pub(super) enum Kind {
    Texture,
    Buffer,
    Program,
    VertexArray,
    Framebuffer,
    Renderbuffer,
    /// The host's, and so not ours to delete.
    Borrowed,
}

/// A GL object that frees itself.
pub(super) struct Object {
    pub(super) gl: Rc<Gl>,
    kind: Kind,
    pub(super) name: NonZeroU32,
}

impl Object {
    pub(super) fn adopt(gl: &Rc<Gl>, kind: Kind, name: NonZeroU32) -> Self {
        Self { gl: Rc::clone(gl), kind, name }
    }

    pub(super) fn id(&self) -> u32 {
        self.name.get()
    }

    pub(super) fn belongs_to(&self, gl: &Rc<Gl>) -> bool {
        Rc::ptr_eq(&self.gl, gl)
    }
}

impl Drop for Object {
    fn drop(&mut self) {
        self.gl.enter();
        self.gl.deletions.set(self.gl.deletions.get() + 1);
        let (glow, name) = (&self.gl.glow, self.name);
        // SAFETY: the name is of this kind, and nothing else owns it.
        unsafe {
            match self.kind {
                Kind::Texture => glow.delete_texture(glow::NativeTexture(name)),
                Kind::Buffer => glow.delete_buffer(glow::NativeBuffer(name)),
                Kind::Program => glow.delete_program(glow::NativeProgram(name)),
                Kind::VertexArray => glow.delete_vertex_array(glow::NativeVertexArray(name)),
                Kind::Framebuffer => glow.delete_framebuffer(glow::NativeFramebuffer(name)),
                Kind::Renderbuffer => glow.delete_renderbuffer(glow::NativeRenderbuffer(name)),
                Kind::Borrowed => {}
            }
        }
    }
}

/// Stores `value` and says whether that changed anything, so that a repeated call can be skipped.
pub(super) fn changed<T: PartialEq>(slot: &mut T, value: T) -> bool {
    let differs = *slot != value;
    if differs {
        *slot = value;
    }
    differs
}
