//! Comic dots with no texture: a dot of shade in each square cell.

use std::sync::Arc;

use glam::{UVec2, Vec2};
use image::{GrayImage, Luma};

use super::gauge::{self, Follows, Gauge, Site, Tiling};
use super::images::Shared;
use super::param::Kind;
use super::shading::{self, Gain, SPACE, Shading};
use super::{Anchor, Brief, Coat, Definition, EXPOSURE, Error, MadeOf, Param, Screens};
use crate::pipeline::Source::{Constant, One, Previous, Primary, Texture};
use crate::pipeline::{Blend, Compare, Format, Function, Sampling, Scale, Stage};
use crate::screen::from_greys;

pub(super) static STYLE: Definition = Definition {
    name: "dots",
    summary: "comic dots of shade over flat colour",
    params: &[SCALE, SHADE, RANGE, RIM, RIM_COLOR, SPACE, SOFTEN, EXPOSURE],
    outline: 0.0,
    made_of: MadeOf::ProgramOrLikeness,
    screens: Screens::None,
    grey: false,
    pattern: None,
    toned: |_, material| material,
    dress,
};

const SCALE: Param = Param {
    name: "scale",
    default: "0.02",
    kind: Kind::Number(0.001, 0.1),
    help: "the side of a cell, as a share of the window's width, the UVs or the scene's diagonal",
};

const SHADE: Param = Param {
    name: "shade",
    default: "0.5",
    kind: Kind::Shade,
    help: "what a dot multiplies the material's colour by",
};

const RANGE: Param = Param {
    name: "range",
    default: "0,1",
    kind: Kind::Pair(-4.0, 4.0),
    help: "a dot's radius in cells where N.L is 1, and where it is 0",
};

const RIM: Param = Param {
    name: "rim",
    default: "0",
    kind: Kind::Number(0.0, 1.0),
    help: "light dots toward the silhouette, whose radius in cells is this minus N.V",
};

const RIM_COLOR: Param = Param {
    name: "rim_color",
    default: "ffffff",
    kind: Kind::Shade,
    help: "the colour of those dots",
};

const SOFTEN: Param = Param {
    name: "soften",
    default: "0",
    kind: Kind::Number(0.0, 8.0),
    help: "the width of a dot's edge in pixels; 1 antialiases it",
};

/// Under automatic exposure. The meter reads all light, not the main light alone, and lamps need a
/// longer reach, or their dots are a thin ring around a pool.
const AUTOMATIC: Gain = Gain { color: 1.3, falloff: 4.0 };

fn dress(brief: &Brief) -> Result<Coat, Error> {
    let values = &brief.choice.values;
    let (cells, range) = (values.number(&SCALE).recip(), values.pair(&RANGE));
    let gain = Gain {
        color: shading::gain(brief, |gain| gain * AUTOMATIC.color),
        falloff: brief.gain.map_or(1.0, |_| AUTOMATIC.falloff),
    };
    let program = Shading::lit(brief, include_str!("dots.glsl"), gain)?
        .in_space(brief)
        .define("SOFT_SHADOWS")
        .set("u_penumbra", [0.0])
        .set("u_cells", [cells, range.x, range.y, values.number(&SOFTEN)])
        .set("u_shade", values.color(&SHADE).extend(shading::lightening(brief)).to_array())
        .set("u_rim", values.color(&RIM_COLOR).extend(values.number(&RIM)).to_array());
    gauge::either(brief, program.form(brief), || combiners(brief, cells, range, gain))
}

/// The vertex's alpha is the dot's radius, and the alpha test compares it with a cell of distances.
fn combiners(brief: &Brief, cells: f32, range: Vec2, gain: Gain) -> Result<Coat, Error> {
    let values = &brief.choice.values;
    let (cell, rim, shade) = (cell(brief)?, values.number(&RIM), values.color(&SHADE).extend(1.0));
    let tiling = Tiling { repeats: Vec2::splat(cells), offset: Vec2::ZERO, side: 0 };
    let tested = |blend: Option<Blend>| {
        let mut pass = gauge::later(brief, blend);
        pass.pipeline = pass.pipeline.alpha_test(Compare::Greater, 0.0);
        pass
    };
    let within = |stage: Stage| stage.alpha(Function::subtract(Previous, Texture));

    let flat = gauge::textured(brief, shading::surface_pass(brief), Scale::One)?;
    let dot = within(Stage::replace(Constant).constant(shade));
    let mut exact = vec![flat, tiling.add(brief, tested(Some(Blend::MULTIPLY)), dot, cell.clone())];
    if rim > 0.0 {
        let radius = Stage::replace(Previous).alpha(Function::replace(Texture));
        let ramp = gauge::ramp(brief, "straight", |place| (2.0 * place - 1.0).max(0.0))?;
        let pass = tested(None).with(radius.coords(Gauge::coords(0)), ramp, Anchor::Surface);
        let dot = within(Stage::replace(Constant).constant(values.color(&RIM_COLOR).extend(1.0)));
        exact.push(Tiling { offset: Vec2::splat(0.5), ..tiling }.add(
            brief,
            pass,
            dot,
            cell.clone(),
        ));
    }

    // A card that cannot subtract before its alpha test gets a gain of 64 instead, and no rim.
    let excess = Stage::subtract(Primary.alpha(), Texture).scale(Scale::Four);
    let gain_of_4 = Stage::replace(Previous).scale(Scale::Four);
    let steep = tiling.add(brief, shading::surface_pass(brief), excess, cell);
    let steep = (steep.then(gain_of_4).then(gain_of_4))
        .then(Stage::interpolate(Constant, One, Previous).constant(shade))
        .then(Stage::modulate(Previous, Primary));
    let steep = vec![gauge::textured(brief, steep, Scale::One)?];

    let (color, shoulder) =
        (brief.material.color * shading::lightening(brief), shading::shoulder(brief));
    let read = move |site: &Site| {
        let lit = site.rays.iter().map(|ray| gain.apply(ray)).map(|ray| match ray.facing {
            ..=0.0 => ray.facing,
            _ => ray.facing * ray.color.max_element() * ray.falloff * ray.clear,
        });
        let radius = range.x + (range.y - range.x) * (1.0 - lit.fold(-1.0, f32::max).min(1.0));
        let rim = rim - site.normal.dot(site.to_eye).max(0.0);
        (shoulder(color * site.color).extend(radius).saturate(), [0.5 + 0.499 * rim, 0.0])
    };
    Ok(Coat {
        forms: vec![gauge::glowing(brief, exact)?, gauge::glowing(brief, steep)?],
        tint: Gauge::tint(if rim > 0.0 { Follows::LightsAndEye } else { Follows::Lights }, read),
    })
}

/// One cell, whose greys are the distance from its middle. Mip levels would blur the dots' size.
fn cell(brief: &Brief) -> Shared {
    const SIDE: u32 = 128;
    brief.shelf.get("cell", || {
        let distances = GrayImage::from_fn(SIDE, SIDE, |x, y| {
            let place = (UVec2::new(x, y).as_vec2() + 0.5) / SIDE as f32;
            Luma([(255.0 * (place - 0.5).length()).round() as u8])
        });
        Ok(Arc::new(from_greys(Format::Intensity, &[distances])?.with_sampling(Sampling::LINEAR)))
    })
}
