//! Texture lookups on the CPU: sections 3.8.6 to 3.8.8, and 3.8.14. A case's textures have one filter
//! and are read at one level, because drivers may choose the level of detail in their own way.

use glam::{UVec3, Vec2, Vec3, Vec4};

use crate::pipeline::{Filter, Format, Image, Target, Wrap};

fn level(image: &Image) -> usize {
    image.sampling().lod_range().map_or(0, |[least, _]| least as usize)
}

/// The size of the level that is read.
pub(super) fn size(image: &Image) -> Vec3 {
    UVec3::from(image.level_size(level(image))).as_vec3()
}

/// The texel at `coords`, with the grey in red. `None` where GL's versions disagree: in the half
/// texel along a cube's edges, which some filter across.
pub(super) fn sample(image: &Image, coords: Vec4) -> Option<Vec4> {
    let (target, size, projected) = (image.target(), size(image), coords.truncate() / coords.w);
    let (face, mut place) = match target {
        Target::D1 => (0, Vec3::new(projected.x, 0.5, 0.5)),
        Target::D2 => (0, projected.with_z(0.5)),
        Target::D3 => (0, projected),
        Target::Cube => {
            let (face, place) = cube_face(coords);
            (face, place.extend(0.5))
        }
    };
    let halves = image.sampling().wraps().map(|wrap| wrap == Wrap::HalfBorder).into();
    place = Vec3::select(halves, place.saturate(), place) * size;
    if !place.abs().cmplt(Vec3::splat(1e3)).all() {
        return None;
    }
    let read = |place: Vec3| Some(compared(image, texel(image, face, place)?, projected.z));
    if image.sampling().magnify == Filter::Nearest {
        let inside = place.floor().min(size - 1.0);
        let is_cube = target == Target::Cube;
        return read(if is_cube { inside } else { Vec3::select(halves, inside, place.floor()) });
    }
    let (low, share) = ((place - 0.5).floor(), (place - 0.5).fract_gl());
    let at_edge = low.min_element() < 0.0 || (low + 1.0).cmpge(size).bitmask() & 0b11 != 0;
    if target == Target::Cube && at_edge {
        return None;
    }
    let row = |left: Vec3| Some(read(left)?.lerp(read(left + Vec3::X)?, share.x));
    let layer = |low: Vec3| Some(row(low)?.lerp(row(low + Vec3::Y)?, share.y));
    Some(layer(low)?.lerp(layer(low + Vec3::Z)?, share.z))
}

fn compared(image: &Image, texel: Vec4, reference: f32) -> Vec4 {
    let Some(compare) = image.sampling().compare.filter(|_| image.is_compared()) else {
        return texel;
    };
    let depth = if image.format() == Format::Alpha { texel.w } else { texel.x };
    Vec4::splat(compare.holds(reference.clamp(0.0, 1.0), depth).into())
}

/// Table 3.19.
fn cube_face(coords: Vec4) -> (usize, Vec2) {
    let [x, y, z, _] = coords.to_array();
    let axis = coords.truncate().abs().max_position();
    let face = 2 * axis + usize::from(coords[axis] < 0.0);
    let across = [(-z, -y), (z, -y), (x, z), (x, -z), (x, -y), (-x, -y)][face];
    (face, (Vec2::from(across) / coords[axis].abs() + 1.0) / 2.0)
}

fn texel(image: &Image, face: usize, place: Vec3) -> Option<Vec4> {
    let (size, sampling) = (size(image).as_ivec3(), image.sampling());
    let [x, y, z] = [0, 1, 2].map(|it| wrap(sampling.wraps()[it], place[it] as i32, size[it]));
    let (Some(x), Some(y), Some(z)) = (x, y, z) else {
        let border = Vec4::from(sampling.border.map(f32::from)) / 255.0;
        return Some(if image.is_compared() { Vec4::splat(border.x) } else { border });
    };
    let index = ((face as i32 + z) * size.y + y) * size.x + x;
    let mut texels = image.levels().nth(level(image))?.chunks_exact(image.format().components());
    let bytes = match *texels.nth(index as usize)? {
        [alpha] if image.format() == Format::Alpha => [0, 0, 0, alpha],
        [grey] => [grey, 0, 0, 0],
        [grey, alpha] => [grey, 0, 0, alpha],
        [red, green, blue] => [red, green, blue, 0],
        ref all => all.try_into().ok()?,
    };
    Some(Vec4::from(bytes.map(f32::from)) / 255.0)
}

/// The texel that an index stands for, or `None` for the border.
fn wrap(wrap: Wrap, index: i32, side: i32) -> Option<i32> {
    Some(match wrap {
        Wrap::Repeat => index.rem_euclid(side),
        Wrap::Clamp => index.clamp(0, side - 1),
        Wrap::Mirror => index.rem_euclid(2 * side).min((-1 - index).rem_euclid(2 * side)),
        Wrap::Border | Wrap::HalfBorder => return (0..side).contains(&index).then_some(index),
    })
}
