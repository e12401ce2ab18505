//! Asking a driver for a kind of context, and checking what it gives.

use glutin::config::Config;
use glutin::context::{
    ContextApi, ContextAttributesBuilder, GlProfile, PossiblyCurrentContext, Robustness, Version,
};
use glutin::display::{Display, DisplayFeatures, GetGlDisplay};
use glutin::prelude::*;
use winit::raw_window_handle::RawWindowHandle;

use super::{CURRENT, Context, Error};
use crate::backend::Api;

/// The context of the kind that was asked for, or else the first that `make` gives for any kind.
pub(super) fn first_kind(
    api: Option<Api>,
    mut make: impl FnMut(Api) -> Result<Context, Error>,
) -> Result<Context, Error> {
    // Even an attempt that fails may leave another context current, or none.
    CURRENT.set(None);
    let Some(api) = api else {
        return make(Api::Compatibility)
            .or_else(|first| make(Api::Core).or_else(|_| make(Api::Es)).map_err(|_| first));
    };
    // Without the extension for profiles, a driver gives its one kind whatever it is asked for.
    let context = make(api)?;
    match context.0.api {
        given if given == api => Ok(context),
        Api::Core if cfg!(target_vendor = "apple") && context.window().is_some() => {
            let cause =
                "on macOS a window always gets a core one, so the combiners draw only off screen";
            Err(Error::NoSuchContext { api, cause: cause.into() })
        }
        given => Err(Error::NoSuchContext { api, cause: format!("it gave a {given} one instead") }),
    }
}

/// The versions to ask for. A driver may give exactly the one that it is asked for, so they go down from
/// the last that has anything of use here. GL 3.1 is left out, since it need not have fixed function.
fn versions(api: Api) -> &'static [(u8, u8)] {
    match api {
        Api::Compatibility => {
            &[(3, 3), (3, 2), (3, 0), (2, 1), (2, 0), (1, 5), (1, 4), (1, 3), (1, 2), (1, 1)]
        }
        Api::Core => &[(3, 3), (3, 2)],
        Api::Es => &[(3, 0), (2, 0)],
    }
}

/// Mesa always gives its latest version, and its GLX can make Xlib print a warning when it refuses one.
fn is_best_asked_for_least(display: &Display) -> bool {
    match display {
        #[cfg(all(unix, not(any(target_vendor = "apple", target_os = "android"))))]
        Display::Glx(glx) => glutin::display::GetDisplayExtensions::extensions(glx)
            .contains("GLX_MESA_query_renderer"),
        _ => false,
    }
}

/// # Safety
/// `window`, if there is one, must outlive the context.
pub(super) unsafe fn create(
    config: &Config,
    api: Api,
    window: Option<RawWindowHandle>,
) -> Result<PossiblyCurrentContext, Error> {
    let display = config.display();
    // Only a robust context is told when the GPU has been reset.
    let robustness: &[_] = match display.supported_features() {
        features if features.contains(DisplayFeatures::CONTEXT_ROBUSTNESS) => {
            &[Robustness::RobustLoseContextOnReset, Robustness::NotRobust]
        }
        _ => &[Robustness::NotRobust],
    };
    let mut cause = String::new();
    let versions = versions(api);
    let first = if is_best_asked_for_least(&display) { versions.len() - 1 } else { 0 };
    for &(major, minor) in &versions[first..] {
        let version = Some(Version::new(major, minor));
        let desktop = ContextAttributesBuilder::new().with_context_api(ContextApi::OpenGl(version));
        let builder = match api {
            Api::Compatibility => desktop.with_profile(GlProfile::Compatibility),
            Api::Core => desktop.with_profile(GlProfile::Core),
            Api::Es => ContextAttributesBuilder::new().with_context_api(ContextApi::Gles(version)),
        };
        for &robustness in robustness {
            let attributes = builder.clone().with_robustness(robustness).build(window);
            // SAFETY: the caller vouches for the window.
            match unsafe { display.create_context(config, &attributes) } {
                Ok(context) => return Ok(context.treat_as_possibly_current()),
                Err(error) => cause = error.to_string(),
            }
        }
    }
    Err(Error::NoSuchContext { api, cause })
}
