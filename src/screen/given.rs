//! Turns a user's screen, of any size, into a tile that can stand at every mip level.

use super::calibrated::TILE;
use super::field::{Field, scatter};
use super::{Error, FULL_INK, Screen};

/// The mean distance between strokes in texels, from how often rows and columns pass between dark and light.
fn period(field: &Field) -> Option<f32> {
    let mean = field.mean();
    // A margin on each side of the mean keeps paper grain from counting as strokes.
    let margin = 0.4 * field.clone().map(|value| (value - mean).abs()).mean();
    let strokes = |line: &mut dyn Iterator<Item = f32>| {
        let sides: Vec<bool> =
            line.filter(|value| (value - mean).abs() > margin).map(|value| value > mean).collect();
        sides
            .iter()
            .zip(sides.iter().cycle().skip(1))
            .filter(|&(&this, &next)| this && !next)
            .count()
    };
    let (width, height) = (field.width as i32, field.height as i32);
    let in_rows: usize =
        (0..height).map(|y| strokes(&mut (0..width).map(|x| field.at(x, y)))).sum();
    let in_columns: usize =
        (0..width).map(|x| strokes(&mut (0..height).map(|y| field.at(x, y)))).sum();
    let apart = field.values.len() as f32 / (in_rows as f32).hypot(in_columns as f32);
    // A lone mark, however small, comes again with the tile.
    (in_rows + in_columns > 0).then(|| apart.min(width.max(height) as f32))
}

/// The screen's darkness on a square whose side is a power of two up to `size`, with strokes `spacing` texels apart.
pub(super) fn tile(screen: &Screen, size: u32, spacing: f32) -> Result<Field, Error> {
    let source = Field::from_image(screen.image()).map(|grey| 1.0 - grey);
    let scale = spacing / period(&source).ok_or(Error::Blank)?;
    let wanted = [source.width, source.height].map(|side| side as f32 * scale);
    let repeats =
        |side: usize| wanted.map(|wanted| (side as f32 / wanted).round().max(1.0) as usize);
    // Whole copies must fill the tile, so take the smallest tile that they fill with little stretching.
    let fits = |&side: &usize| {
        wanted
            .iter()
            .zip(repeats(side))
            .all(|(wanted, copies)| (wanted * copies as f32 / side as f32).ln().abs() < 0.2)
    };
    let sides =
        || (size.min(TILE / 2).ilog2()..=size.min(2 * TILE).ilog2()).map(|power| 1 << power);
    Ok(match sides().find(fits) {
        Some(side) => source.resampled([side; 2], repeats(side), 1.0),
        None => {
            // Only the corner that will be kept is scaled: all of a large, fine image might not fit in memory.
            let most = (2.0 * TILE as f32 / scale).ceil() as usize;
            let kept = [source.width, source.height].map(|side| side.min(most));
            let corner = Field::from_fn(kept[0], kept[1], |x, y| source.at(x as i32, y as i32));
            let scaled = kept.map(|side| (side as f32 * scale).round().max(1.0) as usize);
            crop(&corner.resampled(scaled, [1; 2], 1.0), size.min(TILE) as usize)
        }
    })
}

/// Slides a tile to where it best matches itself at twice the scale, which is where its strokes nest.
pub(super) fn nested(tile: &Field, spacing: f32) -> Field {
    let points: Vec<[i32; 2]> =
        scatter(512).map(|point| point.map(|p| (p * tile.width as f32) as i32)).collect();
    let likeness = |[dx, dy]: [i32; 2]| -> f32 {
        let fine = |x: i32, y: i32| {
            (0..4).map(|n| tile.at(2 * x + n % 2 + dx, 2 * y + n / 2 + dy)).sum::<f32>() / 4.0
        };
        -points.iter().map(|&[x, y]| (tile.at(x + dx, y + dy) - fine(x, y)).powi(2)).sum::<f32>()
    };
    let reach = (2.0 * spacing) as i32;
    let along = || (0..reach).step_by((reach as usize).div_ceil(24));
    let scores = along()
        .flat_map(|dy| along().map(move |dx| [dx, dy]))
        .map(|offset| (offset, likeness(offset)));
    let [dx, dy] = scores.max_by(|a, b| a.1.total_cmp(&b.1)).map_or([0, 0], |best| best.0);
    Field::from_fn(tile.width, tile.height, |x, y| tile.at(x as i32 + dx, y as i32 + dy))
}

/// A square of `side` texels from the corner of a field, which repeats without a seam.
///
/// It is cut where the field comes nearest to repeating, so as to hold whole strokes, and what lay past the cuts fades
/// into it.
pub(super) fn crop(field: &Field, side: usize) -> Field {
    let points: Vec<[i32; 2]> =
        scatter(128).map(|point| point.map(|p| (p * side as f32) as i32)).collect();
    let cut = |[across, down]: [i32; 2]| {
        let mismatch = |length: usize| -> f32 {
            let (dx, dy) = (across * length as i32, down * length as i32);
            let unlike: f32 = points
                .iter()
                .map(|&[x, y]| (field.at(x, y) - field.at(x + dx, y + dy)).powi(2))
                .sum();
            // A stroke more or fewer would not nest in the level above, so stretching has its price.
            unlike + 60.0 * length.abs_diff(side) as f32 / side as f32
        };
        let lengths = (side - side / 4..=side + side / 4).map(|length| (length, mismatch(length)));
        lengths.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(side, |best| best.0)
    };
    let [width, height] = [[1, 0], [0, 1]].map(cut);
    let band = (side as f32 / 4.0).min(16.0);
    let sources = |position: usize, length: usize| {
        let own = ((position as f32 + 0.5) / band).min(1.0);
        [(position as i32, own), ((position + length) as i32, 1.0 - own)]
    };
    let joined = Field::from_fn(width, height, |x, y| {
        sources(y, height)
            .into_iter()
            .flat_map(|(y, b)| sources(x, width).map(|(x, a)| a * b * field.at(x, y)))
            .sum()
    });
    joined.resampled([side; 2], [1; 2], 1.0)
}

/// Orders texels of equal grey, so that even a black and white image has every tone: strokes swell,
/// and what is far from any stroke fills with stripes. The more `layers`, the closer their greys and the gentler
/// this must be to leave them in order.
pub(super) fn swelling(darkness: Field, spacing: f32, layers: u8) -> Field {
    let side = darkness.width;
    let blurred = darkness.resampled([side; 2], [1; 2], 0.6 * spacing);
    // Swelling to one side holds tone between levels, as a skewed pen does.
    let lag = (spacing / 4.0).round() as i32;
    let stripes = (side as f32 / spacing).round();
    Field::from_fn(side, side, |x, y| {
        let stripe = (((y as f32 + 0.5) * stripes / side as f32).fract() - 0.5).abs();
        darkness.values[y * side + x]
            + (blurred.at(x as i32, y as i32 - lag) + 0.02 * stripe) / f32::from(layers)
    })
}

/// G for a texel of stroke layers. The last layer gets 0.5, so that it is still black in the least light, 0.25, when it
/// is blended half and half with the white of the next level.
pub(super) fn layer_threshold(darkness: f32, layers: u8) -> f32 {
    let last = 1.0 / f32::from(layers);
    if layers == 1 {
        darkness * FULL_INK
    } else if darkness < last {
        0.5 * darkness / last
    } else {
        0.5 + (FULL_INK - 0.5) * (darkness - last) / (1.0 - last)
    }
}
