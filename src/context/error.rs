//! Why there is no context, with advice that fits the platform.

use glutin::error::ErrorKind;

use crate::backend::Api;

const HOW_TO_GET_A_DRIVER: &str = cfg_select! {
    windows => "install the driver of your graphics card, or put Mesa's opengl32.dll beside the program",
    target_vendor = "apple" => "macOS has one built in, but may keep it from a user who is not logged in",
    _ => "install one, such as Mesa's (on Debian and Ubuntu: apt install libegl1 libgl1-mesa-dri)",
};

/// Why there is no context.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// No GL driver could be started. This says what was tried.
    #[error("no OpenGL driver could be started ({0}); {HOW_TO_GET_A_DRIVER}")]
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
    /// The variable `INKSTAGE_EGL_DEVICE` names no device that works. This says which there are.
    #[error("INKSTAGE_EGL_DEVICE names no device that works: {0}")]
    NoSuchDevice(String),
    /// The driver has lost the context, and all that was made in it.
    #[error("{}", crate::backend::Error::ContextLost)]
    Lost,
}

// These are not `From`s, which would make glutin's version part of the API.
impl Error {
    pub(super) fn surface(cause: impl ToString) -> Self {
        Error::Surface(cause.to_string())
    }

    /// For a context that has been made, and then cannot be made current or shown.
    pub(super) fn in_use(error: glutin::error::Error) -> Self {
        if error.error_kind() == ErrorKind::ContextLost {
            Error::Lost
        } else {
            Error::surface(error)
        }
    }
}
