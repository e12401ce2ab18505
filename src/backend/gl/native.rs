//! Objects and bindings on a native driver, which names each object with a number.

use std::num::NonZeroU32;

use super::objects::{Binding, Handle};
use super::{Error, Gl};

/// 0 is no object.
pub(in crate::backend) type Name = u32;

macro_rules! handles {
    ($($handle:ident),*) => {$(
        impl Handle for glow::$handle {
            fn name(self) -> Name {
                self.0.get()
            }

            fn named(name: Name) -> Option<Self> {
                NonZeroU32::new(name).map(Self)
            }
        }
    )*};
}

handles!(NativeTexture, NativeBuffer, NativeProgram, NativeVertexArray);
handles!(NativeFramebuffer, NativeRenderbuffer, NativeSampler);

/// Every object can be queried and bound by its name, so there is nothing to keep.
#[derive(Default)]
pub(in crate::backend) struct Platform(());

impl Platform {
    pub(super) const IS_WEB: bool = false;
}

impl Gl {
    /// The object that a query such as `TEXTURE_BINDING_2D` gives.
    pub(in crate::backend) fn bound(&self, query: u32) -> Name {
        self.value(query)
    }

    pub(in crate::backend) fn bind(&self, binding: Binding, name: Name) {
        self.bind_with_glow(binding, name);
    }

    /// Fails if `framebuffer`, which [`Gl::bound`] gave, could not be bound again.
    pub(in crate::backend) fn check_rebinding(&self, _framebuffer: Name) -> Result<(), Error> {
        Ok(())
    }

    /// Ends the use of the names that [`Gl::bound`] has given.
    pub(in crate::backend) fn release_names(&self) {}
}
