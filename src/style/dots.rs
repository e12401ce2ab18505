//! Comic dots with no texture: a dot of shade in each square cell.

use std::sync::Arc;

use glam::{UVec2, Vec2};
use image::{GrayImage, Luma};

use super::shared::images::CachedImage;
use super::shared::likeness::Tiling;
use super::shared::program::{Gain, SPACE};
use super::shared::{
    Anchor, DependsOn, EXPOSURE, LitVertex, MaterialPasses, ParamKind, StyleInput, StyleProgram,
    VertexColors, VertexOutput, likeness, program,
};
use super::{Error, MadeOf, Param, StyleDefinition};
use crate::pipeline::Source::{Constant, One, Previous, Primary, Texture};
use crate::pipeline::{Blend, Compare, Format, Function, Sampling, Scale, Stage};
use crate::screen::from_greys;

pub(super) static STYLE: StyleDefinition = StyleDefinition {
    name: "dots",
    summary: "comic dots of shade over flat colour",
    params: &[SCALE, SHADE, RANGE, RIM, RIM_COLOR, SPACE, SOFTEN, EXPOSURE],
    made_of: MadeOf::ProgramOrLikeness,
    passes,
    ..StyleDefinition::BASE
};

const SCALE: Param = Param::new("scale", "0.02", ParamKind::Number(0.001, 0.1)).meaning(
    "the side of a cell, as a share of the window's width, the UVs or the scene's diagonal",
);
const SHADE: Param = Param::new("shade", "0.5", ParamKind::Shade)
    .meaning("what a dot multiplies the material's colour by");
const RANGE: Param = Param::new("range", "0,1", ParamKind::Pair(-4.0, 4.0))
    .meaning("a dot's radius in cells where N.L is 1, and where it is 0");
const RIM: Param = Param::new("rim", "0", ParamKind::Number(0.0, 1.0))
    .meaning("light dots toward the silhouette, whose radius in cells is this minus N.V");
const RIM_COLOR: Param =
    Param::new("rim_color", "ffffff", ParamKind::Shade).meaning("the colour of those dots");
const SOFTEN: Param = Param::new("soften", "0", ParamKind::Number(0.0, 8.0))
    .meaning("the width of a dot's edge in pixels; 1 antialiases it");

/// Under automatic exposure. The meter reads all light, not the main light alone, and lamps need a
/// longer reach, or their dots are a thin ring around a pool.
const AUTOMATIC: Gain = Gain { color: 1.3, falloff: 4.0 };

fn passes(input: &StyleInput) -> Result<MaterialPasses, Error> {
    let values = &input.choice.values;
    let (cells, range) = (values.number(&SCALE).recip(), values.pair(&RANGE));
    let gain = Gain {
        color: program::gain(input, |gain| gain * AUTOMATIC.color),
        falloff: input.gain.map_or(1.0, |_| AUTOMATIC.falloff),
    };
    let program = StyleProgram::lit(input, include_str!("dots.glsl"), gain)?
        .in_space(input)
        .define("SOFT_SHADOWS")
        .set("u_penumbra", [0.0])
        .set("u_cells", [cells, range.x, range.y, values.number(&SOFTEN)])
        .set("u_shade", values.color(&SHADE).extend(program::lightening(input)).to_array())
        .set("u_rim", values.color(&RIM_COLOR).extend(values.number(&RIM)).to_array());
    likeness::program_or_likeness(input, program.into_passes(input), || {
        on_combiners(input, cells, range, gain)
    })
}

/// The vertex's alpha is the dot's radius, and the alpha test compares it with a cell of distances.
fn on_combiners(
    input: &StyleInput,
    cells: f32,
    range: Vec2,
    gain: Gain,
) -> Result<MaterialPasses, Error> {
    let values = &input.choice.values;
    let (cell, rim, shade) =
        (cell_image(input, false)?, values.number(&RIM), values.color(&SHADE).extend(1.0));
    let tiling = Tiling { repeats: Vec2::splat(cells), offset: Vec2::ZERO, side: 0 };
    let tested = |blend: Option<Blend>| {
        let mut pass = likeness::later_pass(input, blend);
        pass.pipeline = pass.pipeline.alpha_test(Compare::Greater, 0.0);
        pass
    };
    if input.material.is_prelit() {
        // Lit where the distance from the middle of the cell is more than the dot's radius.
        let radius = move |light: f32| range.x + (range.y - range.x) * (1.0 - light.min(1.0));
        return likeness::prelit(
            input,
            move |light| 1.0 - radius(light),
            Some((tiling, cell_image(input, true)?)),
            shade.truncate(),
        );
    }
    let within = |stage: Stage| stage.alpha(Function::subtract(Previous, Texture));

    let flat = likeness::textured(input, program::surface_pass(input), Scale::One)?;
    let dot = within(Stage::replace(Constant).constant(shade));
    let mut exact = vec![flat, tiling.add(input, tested(Some(Blend::MULTIPLY)), dot, cell.clone())];
    if rim > 0.0 {
        let radius = Stage::replace(Previous).alpha(Function::replace(Texture));
        let ramp = likeness::ramp(input, "straight", |place| (2.0 * place - 1.0).max(0.0))?;
        let pass = tested(None).textured_stage(
            radius.coords(likeness::ramp_coords(0)),
            ramp,
            Anchor::Surface,
        );
        let dot = within(Stage::replace(Constant).constant(values.color(&RIM_COLOR).extend(1.0)));
        exact.push(Tiling { offset: Vec2::splat(0.5), ..tiling }.add(
            input,
            pass,
            dot,
            cell.clone(),
        ));
    }

    // A card that cannot subtract before its alpha test gets a gain of 64 instead, and no rim.
    let excess = Stage::subtract(Primary.alpha(), Texture).scale(Scale::Four);
    let gain_of_4 = Stage::replace(Previous).scale(Scale::Four);
    let steep = tiling.add(input, program::surface_pass(input), excess, cell);
    let steep = (steep.stage(gain_of_4).stage(gain_of_4))
        .stage(Stage::interpolate(Constant, One, Previous).constant(shade))
        .stage(Stage::modulate(Previous, Primary));
    let steep = vec![likeness::textured(input, steep, Scale::One)?];

    let (color, shoulder) =
        (input.material.color * program::lightening(input), program::shoulder(input));
    let read = move |vertex: &LitVertex| {
        let lit =
            vertex.lights.iter().map(|light| gain.apply(light)).map(|light| match light.facing {
                ..=0.0 => light.facing,
                _ => light.facing * light.color.max_element() * light.falloff * light.visibility,
            });
        let radius = range.x + (range.y - range.x) * (1.0 - lit.fold(-1.0, f32::max).min(1.0));
        let rim = rim - vertex.normal.dot(vertex.to_eye).max(0.0);
        let color = shoulder(color * vertex.color).extend(radius).saturate();
        VertexOutput { color, ramps: [0.5 + 0.499 * rim, 0.0] }
    };
    Ok(MaterialPasses {
        alternatives: vec![
            likeness::with_emission(input, exact)?,
            likeness::with_emission(input, steep)?,
        ],
        vertex_colors: VertexColors::formula(
            if rim > 0.0 { DependsOn::LightsAndEye } else { DependsOn::Lights },
            read,
        ),
    })
}

/// One cell, whose greys are the distance from its middle, or 1 minus that.
/// Mip levels would blur the dots' size.
fn cell_image(input: &StyleInput, inverted: bool) -> CachedImage {
    const SIDE: u32 = 128;
    input.cache.get(("cell", inverted), || {
        let distances = GrayImage::from_fn(SIDE, SIDE, |x, y| {
            let place = (UVec2::new(x, y).as_vec2() + 0.5) / SIDE as f32;
            let distance = (255.0 * (place - 0.5).length()).round() as u8;
            Luma([if inverted { 255 - distance } else { distance }])
        });
        Ok(Arc::new(from_greys(Format::Intensity, &[distances])?.with_sampling(Sampling::LINEAR)))
    })
}
