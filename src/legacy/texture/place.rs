//! Which image a call means, and which part of it.

use super::object::Outline;
use super::{LONGEST_SIDES, Textures};
use crate::backend::texture::{Region, Slot};
use crate::legacy::error::{Checked, bad_enum, bad_value, nth, require};
use crate::legacy::gl;
use crate::pipeline::Target;

/// One face of one level of a bound texture, or of a proxy.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub(super) target: Target,
    pub(super) slot: Slot,
    pub(super) is_proxy: bool,
}

/// What a target names: a kind of texture, and a face of it or else its proxy.
pub(super) fn face_named(target: u32) -> Option<(Target, Option<usize>)> {
    Some(match target {
        gl::TEXTURE_1D => (Target::D1, Some(0)),
        gl::TEXTURE_2D => (Target::D2, Some(0)),
        gl::TEXTURE_3D => (Target::D3, Some(0)),
        gl::PROXY_TEXTURE_1D => (Target::D1, None),
        gl::PROXY_TEXTURE_2D => (Target::D2, None),
        gl::PROXY_TEXTURE_3D => (Target::D3, None),
        gl::PROXY_TEXTURE_CUBE_MAP => (Target::Cube, None),
        _ => (Target::Cube, Some(nth(target, gl::TEXTURE_CUBE_MAP_POSITIVE_X, 6)?)),
    })
}

impl Place {
    /// For a call that takes images of these `dimensions`, or of any.
    pub(super) fn new(dimensions: Option<usize>, target: u32, level: i32) -> Checked<Self> {
        let fits =
            |(target, _): &(Target, _)| dimensions.is_none_or(|it| it == target.dimensions());
        let (target, face) = face_named(target).filter(fits).ok_or(bad_enum(match dimensions {
            Some(1) => "the target is TEXTURE_1D",
            Some(2) => "the target is TEXTURE_2D or a face of the cube map",
            Some(_) => "the target is TEXTURE_3D",
            None => "the target is TEXTURE_1D, TEXTURE_2D, TEXTURE_3D or a face of the cube map",
        }))?;
        let exists = (0..=LONGEST_SIDES[target as usize].ilog2() as i32).contains(&level);
        require(exists, bad_value("no texture has that level"))?;
        let slot = Slot { face: face.unwrap_or(0), level: level as usize };
        Ok(Self { target, slot, is_proxy: face.is_none() })
    }

    /// For a call that takes no proxy.
    pub(super) fn real(self) -> Checked<Self> {
        require(!self.is_proxy, bad_enum("a proxy has no texels")).map(|()| self)
    }
}

impl Textures {
    /// Whether an image of this size can be at that place.
    pub(super) fn has_room(&self, place: Place, size: [u32; 3]) -> bool {
        let longest = self.longest_sides[place.target as usize] >> place.slot.level;
        size.iter().all(|&side| side <= longest)
    }
}

/// The part of a call's box of pixels that falls within an image and not on its border.
pub(super) struct Overlap {
    pub(super) in_image: Region,
    pub(super) in_pixels: Region,
}

impl Outline {
    /// Where a box at `offset` meets the image, if anywhere. A border lies at -1.
    pub(super) fn overlap(&self, offset: [i32; 3], size: [u32; 3]) -> Checked<Option<Overlap>> {
        let (mut in_image, mut in_pixels) = (Region::default(), Region::default());
        for axis in 0..3 {
            let [room, border] = [self.size[axis], self.border[axis]].map(i64::from);
            let start = i64::from(offset[axis]);
            let end = start + i64::from(size[axis]);
            let inside = start >= -border && end <= room + border;
            require(inside, bad_value("the rectangle reaches outside the image"))?;
            let [first, last] = [start, end].map(|it| it.clamp(0, room));
            (in_image.at[axis], in_image.size[axis]) = (first as u32, (last - first) as u32);
            in_pixels.at[axis] = (first - start).max(0) as u32;
        }
        in_pixels.size = in_image.size;
        Ok((in_image.texels() > 0).then_some(Overlap { in_image, in_pixels }))
    }
}

pub(super) fn sides(size: [i32; 3]) -> Checked<[u32; 3]> {
    require(size.iter().all(|&side| side >= 0), bad_value("a width or a height is 0 or more"))?;
    Ok(size.map(|side| side as u32))
}
