//! Finding out what a context offers, and loading its functions.

use std::borrow::Borrow;
use std::cell::{Cell, OnceCell};
use std::rc::Rc;

use glow::HasContext;

use super::{Gl, Glow, Platform, fixed};
use crate::backend::caps::parse_version;
use crate::backend::{Api, Caps, Driver, Error, Feature};

impl Gl {
    /// With no functions but glow's, and so no fixed function.
    ///
    /// # Safety
    /// As for [`Device::from_glow`](crate::backend::Device::from_glow).
    pub(in crate::backend) unsafe fn with_glow(
        glow: Box<dyn Borrow<glow::Context>>,
        platform: Platform,
    ) -> Result<Self, Error> {
        let glow = Glow(glow);
        // SAFETY: the context is current, so it has these strings.
        let [vendor, renderer, version] = [glow::VENDOR, glow::RENDERER, glow::VERSION]
            .map(|name| unsafe { glow.get_parameter_string(name) });
        let driver = describe(&glow, vendor, renderer, version)?;
        let mut caps = driver.caps.without_fixed_function().without(Feature::LogicOp);
        // glow takes the extension's calls in place of the core ones, but only on the web.
        if Platform::IS_WEB && glow.supported_extensions().contains("OES_vertex_array_object") {
            caps = caps.with(Feature::VertexArrays);
        }
        // glow lacks the calls of OES_texture_3D.
        if !caps.since((1, 2), Some((3, 0))) {
            caps = caps.without(Feature::Texture3d);
        }
        if caps.glsl().is_none() {
            return Err(Error::NoGlsl(caps.version()));
        }
        Ok(Self::new(glow, platform, driver, caps))
    }

    fn new(glow: Glow, platform: Platform, driver: Driver, caps: Caps) -> Self {
        Self {
            limits: OnceCell::new(),
            glow,
            platform,
            basic: None,
            attributes: None,
            fixed: None,
            fixed_units: None,
            multitexture: None,
            early_buffers: None,
            desktop_textures: None,
            early_volumes: None,
            desktop_raster: None,
            late_values: None,
            provoking: None,
            caps,
            driver,
            deletions: Cell::new(0),
            make_current: None,
            is_lost: None,
            in_frame: Rc::default(),
        }
    }

    /// # Safety
    /// As for [`Device::from_loader`](crate::backend::Device::from_loader).
    #[cfg(not(all(target_family = "wasm", target_os = "unknown")))]
    pub(crate) unsafe fn load(
        given: &mut super::Loader,
        limit: Option<&Caps>,
    ) -> Result<Self, Error> {
        use std::ffi::CStr;

        use super::entry_points::{
            Attributes, Basic, DesktopRaster, DesktopTextures, EarlyBuffers, EarlyVolumes, Fixed,
            FixedUnits, LateValues, Multitexture, Provoking,
        };

        // Some drivers' `wglGetProcAddress` gives these in place of null.
        let loader = &mut |name: &CStr| match given(name) {
            found if matches!(found.addr(), 1..=3 | usize::MAX) => std::ptr::null(),
            found => found,
        };
        // SAFETY: the caller vouches for the loader. Each table is one that the version promises.
        unsafe {
            let basic = Basic::load(loader, "")?;
            let string = |name: u32| {
                let text = basic.get_string(name);
                (!text.is_null()).then(|| CStr::from_ptr(text).to_string_lossy().into_owned())
            };
            // glow panics on a version that it cannot read, so this comes first.
            let version = string(glow::VERSION).unwrap_or_default();
            usable_version(&version)?;
            let glow = Glow(Box::new(glow::Context::from_loader_function_cstr(&mut *loader)));
            let [vendor, renderer] =
                [glow::VENDOR, glow::RENDERER].map(|name| string(name).unwrap_or_default());
            let driver = describe(&glow, vendor, renderer, version)?;
            if limit.is_some_and(|limit| limit.units() > 0) && driver.caps.units() == 0 {
                return Err(Error::NoCombiners(driver.caps.api()));
            }
            let caps = limit.map_or(driver.caps, |limit| driver.caps.within(limit));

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
                desktop_textures: (caps.api() != Api::Es)
                    .then(|| DesktopTextures::load(loader, ""))
                    .transpose()?,
                early_volumes: (caps.has(Feature::Texture3d) && !caps.since((1, 2), Some((3, 0))))
                    .then(|| EarlyVolumes::load(loader, "OES"))
                    .transpose()?,
                desktop_raster: (caps.api() != Api::Es)
                    .then(|| DesktopRaster::load(loader, ""))
                    .transpose()?,
                late_values: caps
                    .has(Feature::SecondaryColor)
                    .then(|| LateValues::load(loader, ""))
                    .transpose()?,
                provoking: caps
                    .since((3, 2), None)
                    .then(|| Provoking::load(loader, ""))
                    .transpose()?,
                basic: Some(basic),
                ..Self::new(glow, Platform::default(), driver, caps)
            })
        }
    }
}

/// Whether `GL_VERSION` is of ES, and its number.
fn usable_version(text: &str) -> Result<(bool, (u32, u32)), Error> {
    if text.is_empty() {
        return Err(Error::NoContext);
    }
    parse_version(text)
        .filter(|&(es, version)| version >= if es { (2, 0) } else { (1, 1) })
        .filter(|_| !text.contains(char::REPLACEMENT_CHARACTER))
        .ok_or_else(|| Error::Version(text.into()))
}

fn describe(
    glow: &glow::Context,
    vendor: String,
    renderer: String,
    version: String,
) -> Result<Driver, Error> {
    let (es, number) = usable_version(&version)?;
    let caps = offered(glow, es, number).with_faults_of(&renderer);
    Ok(Driver { vendor, renderer, version, caps })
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
    let prefix = if Platform::IS_WEB { "GL_" } else { "" };
    let extensions = Vec::from_iter(extensions.iter().map(|name| format!("{prefix}{name}")));
    let with = |units| Caps::new(api, version, extensions.iter().map(String::as_str), units, size);
    let single = with(1);
    let several = api == Api::Compatibility && single.has(Feature::Multitexture);
    if several { with(value(fixed::MAX_TEXTURE_UNITS) as usize) } else { single }
}
