//! What the calls that make and change images have in common: sections 3.8.1, 3.8.2 and 3.8.11.

use std::rc::Rc;

use super::LONGEST_SIDES;
use super::format::Internal;
use super::level::Level;
use super::object::Outline;
use super::place::{Overlap, Place, face_named, sides};
use super::store::Change;
use crate::backend::texture::{Region, Storage};
use crate::legacy::error::{Checked, Fault, bad_operation, bad_value, require};
use crate::legacy::pixel::{Layout, Pixels};
use crate::legacy::{Legacy, gl};
use crate::pipeline::Target;

/// A system may promise more memory than it has, and end the program when that is written to.
const MOST_BYTES: usize = 1 << 30;
const TOO_LARGE: Fault = bad_value("it is too large");

/// The arguments that say which pixels a call gives to which image.
pub(super) struct Upload<'a> {
    pub(super) call: &'static str,
    pub(super) dimensions: usize,
    pub(super) target: u32,
    pub(super) level: i32,
    pub(super) size: [i32; 3],
    pub(super) format: u32,
    pub(super) kind: u32,
    pub(super) bytes: Option<&'a [u8]>,
}

/// Those arguments, checked. A fault in the pixels comes after those that GL itself defines.
pub(super) struct Given<'a> {
    pub(super) place: Place,
    size: [u32; 3],
    layout: Layout,
    pixels: Checked<Option<Pixels<'a>>>,
}

impl Outline {
    /// That of a new image, whose `size` includes its border.
    pub(super) fn new(target: Target, internal: u32, size: [u32; 3], border: i32) -> Checked<Self> {
        let internal = Internal::new(internal)?;
        require(matches!(border, 0 | 1), bad_value("the border is 0 or 1"))?;
        let border =
            [0, 1, 2].map(|axis| if axis < target.dimensions() { border as u32 } else { 0 });
        let has_room = (0..3).all(|axis| size[axis] >= 2 * border[axis]);
        require(has_room, bad_value("the size includes the border"))?;
        let square = target != Target::Cube || size[0] == size[1];
        require(square, bad_value("a face of a cube map is square"))?;
        // Cube maps of depths came with GL 3.0, and programs that find both extensions expect them.
        let is_deep = target == Target::D3 && internal.storage == Storage::Depth;
        require(!is_deep, bad_operation("a 3D texture holds no depths"))?;
        Ok(Self { internal, size: [0, 1, 2].map(|axis| size[axis] - 2 * border[axis]), border })
    }

    fn bytes(&self) -> usize {
        Region::sized(self.size).texels().saturating_mul(self.internal.storage.bytes())
    }

    /// Texels of 0, which take no memory until they are written to.
    pub(super) fn blank(&self) -> Checked<Vec<u8>> {
        let fits = self.bytes() <= MOST_BYTES && Vec::<u8>::new().try_reserve(self.bytes()).is_ok();
        require(fits, Fault(gl::OUT_OF_MEMORY, "there is no room for so large an image"))?;
        Ok(vec![0; self.bytes()])
    }
}

impl Legacy {
    /// Runs `work`, or records it with a copy of the pixels. No list records a proxy's call.
    pub(super) fn upload(
        &mut self,
        upload: Upload,
        work: impl Fn(&mut Self, &Given) -> Checked + 'static,
    ) {
        let (call, is_proxy) = (upload.call, matches!(face_named(upload.target), Some((_, None))));
        let given = self.given(upload);
        if is_proxy || !self.is_compiling() {
            return self.set_now(call, |this| work(this, &given?));
        }
        let given = given.map(|Given { place, size, layout, pixels }| Given {
            place,
            size,
            layout,
            pixels: pixels.map(|it| it.map(Pixels::into_owned)),
        });
        self.set(call, move |this| work(this, given.as_ref().map_err(|&fault| fault)?));
    }

    fn given<'a>(&self, upload: Upload<'a>) -> Checked<Given<'a>> {
        let place = Place::new(Some(upload.dimensions), upload.target, upload.level)?;
        let (layout, size) = (Layout::new(upload.format, upload.kind)?, sides(upload.size)?);
        let longest = LONGEST_SIDES[place.target as usize] + 2;
        let pixels = upload.bytes.filter(|_| !place.is_proxy).map(|bytes| match place.target {
            _ if size.iter().any(|&side| side > longest) => Err(TOO_LARGE),
            Target::D3 => self.unpacked_3d(bytes, layout, size),
            _ => self.unpacked(bytes, layout, (size[0], size[1])),
        });
        Ok(Given { place, size, layout, pixels: pixels.transpose() })
    }

    /// The texels that the given pixels have for an image, if any were given.
    fn texels(&self, given: &Given, internal: Internal, part: Region) -> Checked<Option<Vec<u8>>> {
        let Some(pixels) = given.pixels.as_ref().map_err(|&fault| fault)? else { return Ok(None) };
        let texels = internal.texels(pixels, given.layout.content, self.transfer())?;
        let whole = Level::new(internal.storage, given.size, texels);
        Ok(Some(if part.size == given.size { whole.texels } else { whole.part(part).into_owned() }))
    }

    /// `glTexImage`.
    pub(super) fn define(&mut self, given: &Given, internal: u32, border: i32) -> Checked {
        let place = given.place;
        let outline = Outline::new(place.target, internal, given.size, border)?;
        outline.internal.admit(given.layout.content)?;
        let has_room = self.textures.has_room(place, outline.size);
        if place.is_proxy {
            let (proxies, key) = (&mut self.textures.proxies, (place.target, place.slot.level));
            match has_room && outline.bytes().saturating_mul(place.target.faces()) <= MOST_BYTES {
                true => proxies.insert(key, outline),
                false => proxies.remove(&key),
            };
            return Ok(());
        }
        require(has_room, TOO_LARGE)?;
        let inside = Region { at: outline.border, size: outline.size };
        let texels = self.texels(given, outline.internal, inside)?;
        self.replace_image(place, outline, texels.map_or_else(|| outline.blank(), Ok)?);
        self.follow_change(place);
        Ok(())
    }

    pub(super) fn replace_image(&mut self, place: Place, outline: Outline, texels: Vec<u8>) {
        self.bound(place.target).set_outline(place.slot, outline);
        let level = Level::new(outline.internal.storage, outline.size, texels);
        self.change_texels(place.target, Change::Define(place.slot, level));
    }

    pub(super) fn outline_at(&self, place: Place) -> Checked<Outline> {
        let outline = self.bound(place.real()?.target).outline(place.slot);
        outline.ok_or(bad_operation("that level has no image"))
    }

    /// `glTexSubImage`.
    pub(super) fn patch(&mut self, given: &Given, offset: [i32; 3]) -> Checked {
        let (place, outline) = (given.place, self.outline_at(given.place)?);
        let overlap = outline.overlap(offset, given.size)?;
        outline.internal.admit(given.layout.content)?;
        if let Some(Overlap { in_image, in_pixels }) = overlap
            && let Some(texels) = self.texels(given, outline.internal, in_pixels)?
        {
            let change = Change::Write(place.slot, outline.internal.storage, in_image, texels);
            self.change_texels(place.target, change);
            self.follow_change(place);
        }
        Ok(())
    }

    /// Makes the levels that follow an image, as far as `most`.
    pub(super) fn derive_levels(&mut self, place: Place, most: usize) {
        let last = self.bound(place.target).outline_smaller(place.slot, most);
        last.into_iter()
            .for_each(|last| self.change_texels(place.target, Change::Derive(place.slot, last)));
    }

    pub(super) fn follow_change(&mut self, place: Place) {
        let last = self.bound(place.target).follow_change(place.slot);
        last.into_iter()
            .for_each(|last| self.change_texels(place.target, Change::Derive(place.slot, last)));
    }

    fn change_texels(&mut self, target: Target, change: Change) {
        let (mut object, bytes) = (self.bound(target), change.bytes());
        let is_read = object.touch();
        if object.store.push(change, is_read) {
            let (store, version) = (Rc::clone(&object.store), object.store.version());
            drop(object);
            self.queue.defer(move |frame| store.catch_up(frame, version));
            self.queue.weigh(bytes);
        }
    }
}
