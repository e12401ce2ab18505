//! Draws wait for the flush, so each holds on to its textures as they were.

use std::cell::OnceCell;
use std::rc::Rc;

use super::store::Store;
use crate::backend::texture::View;
use crate::backend::{Canvas, Caps, Error, Feature, Frame, Texture};
use crate::pipeline::{Format, Target};

enum Content {
    Own { store: Rc<Store>, version: u64, view: View, shortfall: OnceCell<Result<(), Error>> },
    Texture(Rc<Texture>),
    Canvas(Rc<Canvas>),
}

/// A texture as it was at some draw. Later changes to the object do not reach it.
#[derive(Clone)]
pub(in crate::legacy) struct Snapshot {
    pub(in crate::legacy) target: Target,
    pub(in crate::legacy) format: Format,
    /// Whether its unit has a bias on the level of detail, which the device cannot add.
    pub(super) lacks_bias: bool,
    content: Rc<Content>,
}

impl PartialEq for Snapshot {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.content, &other.content) && self.lacks_bias == other.lacks_bias
    }
}

impl Snapshot {
    fn new(target: Target, format: Format, content: Content) -> Self {
        Self { target, format, lacks_bias: false, content: Rc::new(content) }
    }

    pub(super) fn of_store(store: &Rc<Store>, view: View) -> Self {
        let (version, shortfall) = (store.version(), OnceCell::new());
        let content = Content::Own { store: Rc::clone(store), version, view, shortfall };
        Self::new(store.target, view.format, content)
    }

    pub(in crate::legacy) fn of_texture(texture: Rc<Texture>) -> Self {
        Self::new(texture.target(), texture.format(), Content::Texture(texture))
    }

    pub(super) fn of_canvas(canvas: Rc<Canvas>) -> Self {
        Self::new(canvas.texture().target(), canvas.texture().format(), Content::Canvas(canvas))
    }

    /// The texture on the driver, made ready for the next draw.
    pub(in crate::legacy) fn on(&self, frame: &mut Frame) -> Result<&Texture, Error> {
        match &*self.content {
            Content::Own { store, version, view, .. } => store.prepare(frame, *version, view),
            Content::Texture(texture) => Ok(texture),
            Content::Canvas(canvas) => Ok(canvas.texture()),
        }
    }

    /// Names what a device with `caps` could only come near.
    pub(in crate::legacy) fn shortfall(&self, caps: &Caps) -> Result<(), Error> {
        if self.lacks_bias {
            let what = "a bias on the level of detail";
            return Err(Error::Missing { what, feature: Feature::LodBias });
        }
        let Content::Own { view, shortfall, .. } = &*self.content else { return Ok(()) };
        shortfall.get_or_init(|| view.check(self.target, caps)).clone()
    }
}
