//! Objects and bindings in WebGL, whose objects are JavaScript values.
//!
//! glow keeps the objects that it made under keys, and a key's bits serve as the name. It cannot say
//! what is bound: its queries panic unless they find one of its own objects. So the host's bindings are
//! read and put back through the browser's context, if the device was given that.

use std::cell::{Cell, RefCell};

use glow::HasContext;
use slotmap::{Key, KeyData};
use wasm_bindgen::{JsCast, JsValue};
use web_sys::{OesVertexArrayObject, WebGl2RenderingContext};

use super::objects::{Binding, Handle, UNKNOWN};
use super::{Error, Gl};

/// 0 is no object. Below [`FIRST_KEY`] it counts the host's objects, from 1.
pub(in crate::backend) type Name = u64;

/// A key has its version, which is odd, in the upper half.
const FIRST_KEY: Name = 1 << 32;

macro_rules! handles {
    ($($handle:ident),*) => {$(
        impl Handle for glow::$handle {
            fn name(self) -> Name {
                self.data().as_ffi()
            }

            fn named(name: Name) -> Option<Self> {
                (FIRST_KEY..UNKNOWN).contains(&name).then(|| KeyData::from_ffi(name).into())
            }
        }
    )*};
}

handles!(WebTextureKey, WebBufferKey, WebProgramKey, WebVertexArrayKey);
handles!(WebFramebufferKey, WebRenderbufferKey, WebSamplerKey);

#[derive(Default)]
pub(in crate::backend) struct Platform {
    /// It may be of WebGL 1, whose methods have the same names.
    context: Option<WebGl2RenderingContext>,
    /// The objects that were found bound.
    found: RefCell<Vec<JsValue>>,
    /// The framebuffer that was last bound from here.
    framebuffer: Cell<Name>,
}

impl Platform {
    pub(super) const IS_WEB: bool = true;

    pub(in crate::backend) fn with_context(context: &JsValue) -> Self {
        Self { context: Some(context.clone().unchecked_into()), ..Self::default() }
    }
}

impl Gl {
    /// The object that a query such as `TEXTURE_BINDING_2D` gives, or [`UNKNOWN`].
    pub(in crate::backend) fn bound(&self, query: u32) -> Name {
        let Some(context) = &self.platform.context else {
            let is_framebuffer =
                matches!(query, glow::DRAW_FRAMEBUFFER_BINDING | glow::READ_FRAMEBUFFER_BINDING);
            return if is_framebuffer { self.inferred_framebuffer() } else { UNKNOWN };
        };
        let Some(object) = context.get_parameter(query).ok().filter(JsValue::is_object) else {
            return 0;
        };
        let mut found = self.platform.found.borrow_mut();
        let index = found.iter().position(|known| *known == object).unwrap_or_else(|| {
            found.push(object);
            found.len() - 1
        });
        index as Name + 1
    }

    /// Only the default framebuffer draws to `BACK`.
    fn inferred_framebuffer(&self) -> Name {
        let can_ask = self.caps.version() >= (3, 0)
            || self.glow.supported_extensions().contains("WEBGL_draw_buffers");
        match self.platform.framebuffer.get() {
            0 if can_ask && self.value(glow::DRAW_BUFFER0) != glow::BACK => UNKNOWN,
            ours => ours,
        }
    }

    /// [`UNKNOWN`] binds nothing in the place of what is there.
    pub(in crate::backend) fn bind(&self, binding: Binding, name: Name) {
        let found = self.platform.found.borrow();
        let object = (1..FIRST_KEY).contains(&name).then(|| found.get(name as usize - 1)).flatten();
        if let Some((context, object)) = self.platform.context.as_ref().zip(object) {
            return self.bind_with_context(context, binding, object);
        }
        match binding {
            Binding::Framebuffer(_) => self.platform.framebuffer.set(name),
            // An open frame may have a texture there, and must bind it again.
            Binding::Texture(_) if name == UNKNOWN => self.deletions.update(|count| count + 1),
            _ => {}
        }
        self.bind_with_glow(binding, name);
    }

    fn bind_with_context(&self, gl: &WebGl2RenderingContext, binding: Binding, object: &JsValue) {
        match binding {
            Binding::Texture(target) => gl.bind_texture(target, Some(object.unchecked_ref())),
            Binding::Buffer(target) => gl.bind_buffer(target, Some(object.unchecked_ref())),
            Binding::Program => gl.use_program(Some(object.unchecked_ref())),
            Binding::VertexArray if self.caps.version() >= (3, 0) => {
                gl.bind_vertex_array(Some(object.unchecked_ref()));
            }
            Binding::VertexArray => {
                if let Ok(Some(extension)) = gl.get_extension("OES_vertex_array_object") {
                    let extension: &OesVertexArrayObject = extension.unchecked_ref();
                    extension.bind_vertex_array_oes(Some(object.unchecked_ref()));
                }
            }
            Binding::Framebuffer(target) => {
                gl.bind_framebuffer(target, Some(object.unchecked_ref()))
            }
            Binding::Renderbuffer => {
                gl.bind_renderbuffer(glow::RENDERBUFFER, Some(object.unchecked_ref()));
            }
            Binding::Sampler(unit) => gl.bind_sampler(unit, Some(object.unchecked_ref())),
        }
    }

    /// Fails if `framebuffer`, which [`Gl::bound`] gave, could not be bound again.
    pub(in crate::backend) fn check_rebinding(&self, framebuffer: Name) -> Result<(), Error> {
        if framebuffer == UNKNOWN { Err(Error::UnknownFramebuffer) } else { Ok(()) }
    }

    /// Ends the use of the names that [`Gl::bound`] has given.
    pub(in crate::backend) fn release_names(&self) {
        self.platform.found.borrow_mut().clear();
    }
}
