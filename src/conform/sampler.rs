//! Texture lookups on the CPU: sections 3.8.6 to 3.8.8. A case's textures have one level and one
//! filter, because drivers may choose the level of detail in their own way.

use glam::{Vec2, Vec4};

use crate::pipeline::{Filter, Format, Image, Target, Wrap};

/// The texel at `coords`, with the grey in red. `None` where GL's versions disagree: in the half
/// texel along a cube's edges, which some filter across.
pub(super) fn sample(image: &Image, coords: Vec4) -> Option<Vec4> {
    let (face, place) = match image.target() {
        Target::D1 => (0, Vec2::new(coords.x / coords.w, 0.5)),
        Target::D2 => (0, Vec2::new(coords.x, coords.y) / coords.w),
        Target::Cube => cube_face(coords),
    };
    let size = Vec2::new(image.size().0 as f32, image.size().1 as f32);
    let place = Some(place * size).filter(|place| place.abs().cmplt(Vec2::splat(1e3)).all())?;
    if image.sampling().magnify == Filter::Nearest {
        let last = if image.target() == Target::Cube { size - 1.0 } else { Vec2::MAX };
        return texel(image, face, place.floor().min(last));
    }
    let (low, share) = ((place - 0.5).floor(), (place - 0.5).fract_gl());
    if image.target() == Target::Cube && (low.min_element() < 0.0 || (low + 1.0).cmpge(size).any())
    {
        return None;
    }
    let row = |left: Vec2| {
        Some(texel(image, face, left)?.lerp(texel(image, face, left + Vec2::X)?, share.x))
    };
    Some(row(low)?.lerp(row(low + Vec2::Y)?, share.y))
}

/// Table 3.19.
fn cube_face(coords: Vec4) -> (usize, Vec2) {
    let [x, y, z, _] = coords.to_array();
    let axis = coords.truncate().abs().max_position();
    let face = 2 * axis + usize::from(coords[axis] < 0.0);
    let across = [(-z, -y), (z, -y), (x, z), (x, -z), (x, -y), (-x, -y)][face];
    (face, (Vec2::from(across) / coords[axis].abs() + 1.0) / 2.0)
}

fn texel(image: &Image, face: usize, place: Vec2) -> Option<Vec4> {
    let (width, height) = (image.size().0 as i32, image.size().1 as i32);
    let [along_s, along_t] = image.sampling().wrap;
    let (x, y) = (wrap(along_s, place.x as i32, width), wrap(along_t, place.y as i32, height));
    let index = (face as i32 * height + y) * width + x;
    let mut texels = image.levels().next()?.chunks_exact(image.format().components());
    let bytes = match *texels.nth(index as usize)? {
        [alpha] if image.format() == Format::Alpha => [0, 0, 0, alpha],
        [grey] => [grey, 0, 0, 0],
        [grey, alpha] => [grey, 0, 0, alpha],
        [red, green, blue] => [red, green, blue, 0],
        ref all => all.try_into().ok()?,
    };
    Some(Vec4::from(bytes.map(f32::from)) / 255.0)
}

fn wrap(wrap: Wrap, index: i32, side: i32) -> i32 {
    match wrap {
        Wrap::Repeat => index.rem_euclid(side),
        Wrap::Clamp => index.clamp(0, side - 1),
        Wrap::Mirror => index.rem_euclid(2 * side).min((-1 - index).rem_euclid(2 * side)),
    }
}
