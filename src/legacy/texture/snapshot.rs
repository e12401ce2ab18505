//! Draws wait for the flush, so each holds on to its textures as they were.

use std::cell::{Cell, OnceCell};
use std::rc::Rc;

use crate::backend::{Canvas, Caps, Error, Frame, Texture};
use crate::pipeline::{Format, Image, Target};

enum Content {
    /// The image until a flush first needs it, and then the texture.
    Own(Cell<Option<Image>>, OnceCell<Texture>),
    Texture(Rc<Texture>),
    Canvas(Rc<Canvas>),
}

/// A texture as it was at some draw. Later changes to the object do not reach it.
#[derive(Clone)]
pub(in crate::legacy) struct Snapshot {
    pub(in crate::legacy) target: Target,
    pub(in crate::legacy) format: Format,
    content: Rc<Content>,
}

impl PartialEq for Snapshot {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.content, &other.content)
    }
}

impl Snapshot {
    pub(in crate::legacy) fn of_image(image: Image) -> Self {
        let (target, format) = (image.target(), image.format());
        let content = Content::Own(Cell::new(Some(image)), OnceCell::new());
        Self { target, format, content: Rc::new(content) }
    }

    pub(in crate::legacy) fn of_texture(texture: Rc<Texture>) -> Self {
        let (target, format) = (texture.target(), texture.format());
        Self { target, format, content: Rc::new(Content::Texture(texture)) }
    }

    pub(in crate::legacy) fn of_canvas(canvas: Rc<Canvas>) -> Self {
        let (target, format) = (canvas.texture().target(), canvas.texture().format());
        Self { target, format, content: Rc::new(Content::Canvas(canvas)) }
    }

    /// The texture on the driver, which is uploaded the first time.
    pub(in crate::legacy) fn on(&self, frame: &mut Frame) -> Result<&Texture, Error> {
        match &*self.content {
            Content::Texture(texture) => Ok(texture),
            Content::Canvas(canvas) => Ok(canvas.texture()),
            Content::Own(waiting, uploaded) => {
                if let Some(image) = waiting.take() {
                    let texture =
                        frame.device().texture(&image).inspect_err(|_| waiting.set(Some(image)))?;
                    uploaded.get_or_init(|| texture);
                }
                uploaded.get().ok_or(Error::Unbound(0))
            }
        }
    }

    /// Names what a device with `caps` could only come near.
    pub(in crate::legacy) fn shortfall(&self, _caps: &Caps) -> Result<(), Error> {
        Ok(())
    }
}
