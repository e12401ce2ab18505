//! One context's functions and capabilities, shared by a device and all that it makes.
//!
//! Whoever makes a device vouches that its context is current whenever it, or anything it made, is
//! used or dropped. The `SAFETY` comments of the back end rely on that without repeating it.

mod entry_points;
pub(crate) mod fixed;
mod limits;
mod names;
mod objects;
#[cfg_attr(all(target_family = "wasm", target_os = "unknown"), path = "web.rs")]
#[cfg_attr(not(all(target_family = "wasm", target_os = "unknown")), path = "native.rs")]
mod platform;
mod start;

use std::borrow::Borrow;
use std::cell::{Cell, OnceCell};
use std::ops::Deref;
use std::rc::Rc;

use glow::HasContext;

#[cfg(not(all(target_family = "wasm", target_os = "unknown")))]
pub(super) use entry_points::Loader;
use entry_points::{
    Attributes, Basic, DesktopRaster, DesktopTextures, EarlyBuffers, EarlyVolumes, LateValues,
    Multitexture, Provoking,
};
pub(super) use entry_points::{Fixed, FixedUnits};
pub(crate) use limits::{Limits, RasterLimits};
pub(crate) use names::Named;
pub(super) use objects::{Binding, Kind, Object, UNKNOWN};
pub(super) use platform::{Name, Platform};

use super::{Caps, Driver, Error, Feature};

/// A glow context, owned or shared with the host.
pub(super) struct Glow(Box<dyn Borrow<glow::Context>>);

impl Deref for Glow {
    type Target = glow::Context;

    fn deref(&self) -> &glow::Context {
        (*self.0).borrow()
    }
}

/// The tables of entry points are there only if a loader was given.
pub(crate) struct Gl {
    pub(super) glow: Glow,
    #[cfg_attr(not(target_family = "wasm"), expect(dead_code))]
    platform: Platform,
    pub(super) basic: Option<Basic>,
    /// Where there is GLSL, and on GL 2.0, where only the host can have any.
    pub(super) attributes: Option<Attributes>,
    /// In a compatibility context.
    pub(super) fixed: Option<Fixed>,
    pub(super) fixed_units: Option<FixedUnits>,
    multitexture: Option<Multitexture>,
    /// Where a host can have buffer objects, and a device does not use them.
    pub(super) early_buffers: Option<EarlyBuffers>,
    pub(super) desktop_textures: Option<DesktopTextures>,
    pub(super) early_volumes: Option<EarlyVolumes>,
    pub(super) desktop_raster: Option<DesktopRaster>,
    pub(super) late_values: Option<LateValues>,
    pub(super) provoking: Option<Provoking>,
    pub(super) caps: Caps,
    limits: OnceCell<Limits>,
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
    /// Comes before the GL calls of anything that a user can call.
    pub(super) fn enter(&self) {
        if let Some(make_current) = &self.make_current {
            make_current();
        }
    }

    #[cfg(feature = "context")]
    pub(crate) fn api(&self) -> super::Api {
        self.caps.api()
    }

    pub(super) fn is_llvmpipe(&self) -> bool {
        self.driver.renderer.starts_with("llvmpipe")
    }

    /// They are read at their first use, so that a context's own probing asks nothing that a card lacks.
    pub(super) fn limits(&self) -> Limits {
        *self.limits.get_or_init(|| Limits::read(&self.glow, &self.caps))
    }

    pub(super) fn is_web(&self) -> bool {
        Platform::IS_WEB
    }

    pub(super) fn require(&self, what: &'static str, feature: Feature) -> Result<(), Error> {
        if self.caps.has(feature) { Ok(()) } else { Err(Error::Missing { what, feature }) }
    }

    pub(super) fn switch(&self, capability: u32, on: bool) {
        // SAFETY: values alone.
        unsafe { if on { self.glow.enable(capability) } else { self.glow.disable(capability) } }
    }

    /// Selects a texture unit, where there are several.
    pub(super) fn active_texture(&self, unit: u32) {
        match &self.multitexture {
            Some(calls) => calls.active_texture(glow::TEXTURE0 + unit),
            // SAFETY: values alone.
            None => unsafe { self.glow.active_texture(glow::TEXTURE0 + unit) },
        }
    }

    /// A query of one flag, which WebGL does not give as a number.
    pub(super) fn flag(&self, name: u32) -> bool {
        // SAFETY: the query returns one value.
        unsafe { self.glow.get_parameter_bool(name) }
    }

    /// A query of up to 16 integers.
    pub(super) fn integers<const N: usize>(&self, name: u32) -> [i32; N] {
        let mut values = [0; 16];
        // SAFETY: no query made here returns more than a matrix.
        unsafe { self.glow.get_parameter_i32_slice(name, &mut values[..N]) };
        std::array::from_fn(|i| values[i])
    }

    /// A query of up to 16 floats.
    pub(super) fn floats<const N: usize>(&self, name: u32) -> [f32; N] {
        let mut values = [0.0; 16];
        // SAFETY: no query made here returns more than a matrix.
        unsafe { self.glow.get_parameter_f32_slice(name, &mut values[..N]) };
        std::array::from_fn(|i| values[i])
    }

    /// A query of one enum or number.
    pub(super) fn value(&self, name: u32) -> u32 {
        self.integers::<1>(name)[0] as u32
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
