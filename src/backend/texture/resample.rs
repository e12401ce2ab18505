//! Brings an image to a size that a card can hold, and makes the mip levels that it lacks.

use std::borrow::Cow;

use crate::pipeline::Image;

type Size = [u32; 3];

/// One mip level, with all its faces.
pub(super) struct Level<'a> {
    pub(super) size: Size,
    pub(super) texels: Cow<'a, [u8]>,
}

/// The levels to upload: one without mipmaps, else all down to 1x1. No side is longer than
/// `most`, and each is a power of two unless `any_size`.
pub(super) fn levels<'a>(image: &'a Image, any_size: bool, most: u32) -> Vec<Level<'a>> {
    let side =
        |side: u32| if any_size { side } else { side.checked_next_power_of_two().unwrap_or(side) };
    let mut size = image.level_size(0).map(side);
    if image.levels().len() == 1 {
        size = size.map(|side| side.min(most));
    }
    // A chain that was given loses its top levels whole, so that the rest stay as they were drawn.
    let mut given =
        image.levels().enumerate().map(|(level, texels)| (image.level_size(level), texels));
    let mut source = given.next();
    while size.iter().any(|&side| side > most) {
        size = halved(size);
        source = given.next().or(source);
    }

    let components = image.format().components();
    let mut levels: Vec<Level> = Vec::new();
    loop {
        let texels = match (source, levels.last()) {
            (Some((from, texels)), _) if from == size => Cow::Borrowed(texels),
            (Some((from, texels)), _) => resized(texels, components, from, size).into(),
            (None, Some(last)) => resized(&last.texels, components, last.size, size).into(),
            (None, None) => return levels,
        };
        levels.push(Level { size, texels });
        if image.sampling().mipmap.is_none() || size == [1; 3] {
            return levels;
        }
        (size, source) = (halved(size), given.next());
    }
}

/// The size of the next mip level.
pub(crate) fn halved(size: Size) -> Size {
    size.map(|side| (side / 2).max(1))
}

/// The texels of an image, or of several faces, at another size.
pub(crate) fn resized(texels: &[u8], components: usize, from: Size, to: Size) -> Vec<u8> {
    let layers = resized_layers(texels, components, (from[0], from[1]), (to[0], to[1]));
    if from[2] == to[2] {
        return layers;
    }
    // Along r, each layer is filtered as one texel of many components.
    let (length, mut out) = (layers.len() / from[2] as usize, Vec::new());
    filter(&Vec::from_iter(layers.chunks(length)), length, (1, from[2]), (1, to[2]), &mut out);
    out
}

fn resized_layers(texels: &[u8], components: usize, from: (u32, u32), to: (u32, u32)) -> Vec<u8> {
    let faces = texels.chunks(from.0 as usize * from.1 as usize * components);
    let mut out = Vec::with_capacity(to.0 as usize * to.1 as usize * components * faces.len());
    for face in faces {
        let rows: Vec<&[u8]> = face.chunks(from.0 as usize * components).collect();
        match components {
            _ if from != (to.0 * 2, to.1 * 2) => filter(&rows, components, from, to, &mut out),
            1 => quarter::<1>(&rows, &mut out),
            2 => quarter::<2>(&rows, &mut out),
            3 => quarter::<3>(&rows, &mut out),
            _ => quarter::<4>(&rows, &mut out),
        }
    }
    out
}

/// The mean of each square of four: nearly all the work of making mip levels.
fn quarter<const N: usize>(rows: &[&[u8]], out: &mut Vec<u8>) {
    for pair in rows.chunks_exact(2) {
        for (upper, lower) in pair[0].chunks_exact(2 * N).zip(pair[1].chunks_exact(2 * N)) {
            let sum = |c: usize| [upper[c], upper[N + c], lower[c], lower[N + c]].map(u16::from);
            out.extend((0..N).map(|c| ((sum(c).iter().sum::<u16>() + 2) / 4) as u8));
        }
    }
}

fn filter(rows: &[&[u8]], components: usize, from: (u32, u32), to: (u32, u32), out: &mut Vec<u8>) {
    let columns: Vec<_> = (0..to.0).map(|x| weights(x, from.0, to.0)).collect();
    let mut row = vec![0.0; rows[0].len()];
    for y in 0..to.1 {
        row.fill(0.0);
        for (source, weight) in weights(y, from.1, to.1) {
            row.iter_mut().zip(rows[source]).for_each(|(sum, &v)| *sum += weight * f32::from(v));
        }
        for taps in &columns {
            let mean =
                |c: usize| taps.iter().map(|(x, w)| w * row[x * components + c]).sum::<f32>();
            out.extend((0..components).map(|c| (mean(c) + 0.5) as u8));
        }
    }
}

/// The source texels under a box at `index`, and their shares. The box is as wide as the larger of
/// the two texels, which is a mean when shrinking and linear interpolation when growing.
fn weights(index: u32, from: u32, to: u32) -> Vec<(usize, f32)> {
    let step = f64::from(from) / f64::from(to);
    let (centre, reach) = ((f64::from(index) + 0.5) * step, step.max(1.0) / 2.0);
    let (low, high) = ((centre - reach).max(0.0), (centre + reach).min(f64::from(from)));
    let share = |i: usize| (high.min(i as f64 + 1.0) - low.max(i as f64)) / (high - low);
    (low as usize..high.ceil() as usize).map(|i| (i, share(i) as f32)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::backend::Card;
    use crate::pipeline::{Format, Sampling};

    fn grey(width: u32, height: u32, texels: Vec<u8>) -> Image {
        Image::new(Format::Luminance, width, height, texels).unwrap()
    }

    #[test]
    fn missing_levels_are_means_of_the_last() {
        let image = grey(4, 2, vec![0, 40, 100, 100, 80, 120, 200, 200]);
        let levels = levels(&image, false, Card::Gdi.caps().max_texture_size());
        let texels: Vec<&[u8]> = levels.iter().skip(1).map(|level| &*level.texels).collect();
        assert_eq!(texels, [&[60, 150][..], &[105]]);
    }

    #[test]
    fn odd_size_grows_to_a_power_of_two_by_interpolation() {
        let image = grey(3, 1, vec![0, 80, 160]).with_sampling(Sampling::LINEAR);
        // Centres at 0.375, 1.125, 1.875 and 2.625 source texels.
        assert_eq!(
            *levels(&image, false, Card::Gdi.caps().max_texture_size())[0].texels,
            [0, 50, 110, 160]
        );
    }

    #[test]
    fn chain_too_large_for_the_card_starts_at_its_own_smaller_level() {
        let image = grey(512, 512, vec![10; 512 * 512]).with_level(vec![20; 256 * 256]).unwrap();
        let levels = levels(&image, false, Card::Voodoo3.caps().max_texture_size());
        assert_eq!((levels[0].size, levels[0].texels[0], levels.len()), ([256, 256, 1], 20, 9));
    }
}
