//! GL objects under one kind of name, whatever the platform's handles are.

use std::rc::Rc;

use glow::HasContext;

use super::{Gl, Name};

/// A name that matches no object's, so that the next bind is made.
pub(in crate::backend) const UNKNOWN: Name = Name::MAX;

/// One of glow's handles.
pub(in crate::backend) trait Handle: Sized {
    fn name(self) -> Name;
    fn named(name: Name) -> Option<Self>;
}

/// A place that an object is bound to, with its target or its unit.
#[derive(Clone, Copy)]
pub(in crate::backend) enum Binding {
    Texture(u32),
    Buffer(u32),
    Program,
    VertexArray,
    Framebuffer(u32),
    Renderbuffer,
    Sampler(u32),
}

impl Gl {
    pub(super) fn bind_with_glow(&self, binding: Binding, name: Name) {
        let glow = &self.glow;
        // SAFETY: values alone.
        unsafe {
            match binding {
                Binding::Texture(target) => glow.bind_texture(target, Handle::named(name)),
                Binding::Buffer(target) => glow.bind_buffer(target, Handle::named(name)),
                Binding::Program => glow.use_program(Handle::named(name)),
                Binding::VertexArray => glow.bind_vertex_array(Handle::named(name)),
                Binding::Framebuffer(target) => glow.bind_framebuffer(target, Handle::named(name)),
                Binding::Renderbuffer => {
                    glow.bind_renderbuffer(glow::RENDERBUFFER, Handle::named(name));
                }
                Binding::Sampler(unit) => glow.bind_sampler(unit, Handle::named(name)),
            }
        }
    }
}

#[derive(Clone, Copy)]
pub(in crate::backend) enum Kind {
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
pub(in crate::backend) struct Object {
    pub(in crate::backend) gl: Rc<Gl>,
    kind: Kind,
    name: Name,
}

impl Object {
    pub(in crate::backend) fn adopt(gl: &Rc<Gl>, kind: Kind, handle: impl Handle) -> Self {
        Self { gl: Rc::clone(gl), kind, name: handle.name() }
    }

    pub(in crate::backend) fn id(&self) -> Name {
        self.name
    }

    /// glow's handle for it, which must be of the kind that was adopted.
    pub(in crate::backend) fn handle<H: Handle>(&self) -> H {
        H::named(self.name).expect("the name came from a handle")
    }

    pub(in crate::backend) fn belongs_to(&self, gl: &Rc<Gl>) -> bool {
        Rc::ptr_eq(&self.gl, gl)
    }
}

impl Drop for Object {
    fn drop(&mut self) {
        self.gl.enter();
        self.gl.deletions.update(|count| count + 1);
        let glow = &self.gl.glow;
        // SAFETY: the name is of this kind, and nothing else owns it.
        unsafe {
            match self.kind {
                Kind::Texture => glow.delete_texture(self.handle()),
                Kind::Buffer => glow.delete_buffer(self.handle()),
                Kind::Program => glow.delete_program(self.handle()),
                Kind::VertexArray => glow.delete_vertex_array(self.handle()),
                Kind::Framebuffer => glow.delete_framebuffer(self.handle()),
                Kind::Renderbuffer => glow.delete_renderbuffer(self.handle()),
                Kind::Borrowed => {}
            }
        }
    }
}
