//! A case in words: the state that differs from the default, a line for each piece.

use std::fmt::{self, Formatter};

use glam::{Mat4, Vec4};

use super::Case;
use crate::pipeline::{Attenuation, Image, Lighting, Normals, Pipeline, Raster, Stage, Wrap};

impl fmt::Display for Case {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Pipeline {
            cascade, color, lighting, normals, flat, clip_planes, fog, alpha_test, ..
        } = &self.pipeline;
        writeln!(f, "projection: {}", if self.perspective { "perspective" } else { "parallel" })?;
        matrix(f, "model-view matrix", self.model_view)?;
        color.iter().try_for_each(|color| writeln!(f, "colour: {color:.3}"))?;
        line(f, *normals != Normals::AsGiven, format_args!("normals: {normals:?}"))?;
        line(f, *flat, format_args!("shading: flat"))?;
        lighting.iter().try_for_each(|lighting| lights(f, lighting))?;
        for (unit, (it, image)) in cascade.stages().iter().zip(&self.images).enumerate() {
            stage(f, unit, it, image)?;
        }
        clip_planes.iter().try_for_each(|plane| writeln!(f, "clip plane: {plane:.2}"))?;
        fog.iter().try_for_each(|fog| {
            writeln!(f, "fog: {:?} by {:?}, colour {:.3}", fog.mode, fog.source, fog.color)
        })?;
        line(f, self.pipeline.color_sum, format_args!("colour sum"))?;
        self.pipeline.stipple.iter().try_for_each(|rows| writeln!(f, "stipple: {rows:08x?}"))?;
        if let Some(test) = alpha_test {
            writeln!(f, "alpha test: {:?} {}/255", test.compare, test.level())?;
        }
        if let Some(stencil) = self.pipeline.raster.stencil {
            writeln!(f, "over the stencil value {}: {stencil:?}", self.stored_stencil)?;
        }
        raster(f, &self.pipeline.raster, self.background)
    }
}

fn line(f: &mut Formatter<'_>, wanted: bool, text: fmt::Arguments) -> fmt::Result {
    if wanted { writeln!(f, "{text}") } else { Ok(()) }
}

fn matrix(f: &mut Formatter<'_>, name: &str, matrix: Mat4) -> fmt::Result {
    line(f, matrix != Mat4::IDENTITY, format_args!("{name}, by rows: {:.3}", matrix.transpose()))
}

fn lights(f: &mut Formatter<'_>, lighting: &Lighting) -> fmt::Result {
    writeln!(f, "lighting: ambient {}", lighting.ambient)?;
    line(f, lighting.two_sided, format_args!("  two-sided"))?;
    line(f, lighting.local_viewer, format_args!("  local viewer"))?;
    line(f, lighting.separate_specular, format_args!("  separate specular"))?;
    if let Some(tracking) = lighting.color_material {
        writeln!(f, "  colour material: {:?} of {:?}", tracking.tracked, tracking.face)?;
    }
    let sides = [("front", lighting.front), ("back", lighting.back)];
    for (side, it) in &sides[..1 + usize::from(lighting.two_sided)] {
        write!(f, "  {side}: ambient {}, diffuse {}, ", it.ambient, it.diffuse)?;
        writeln!(f, "specular {} ^ {}, emission {}", it.specular, it.shininess, it.emission)?;
    }
    for (index, it) in lighting.lights.iter().enumerate() {
        write!(f, "light {index}: position {:.2}, ambient {}, ", it.position, it.ambient)?;
        writeln!(f, "diffuse {}, specular {}", it.diffuse, it.specular)?;
        line(f, it.attenuation != Attenuation::default(), format_args!("  {:?}", it.attenuation))?;
        if let Some(spot) = it.spot {
            let (cutoff, exponent) = (spot.cutoff, spot.exponent);
            writeln!(
                f,
                "  spot: along {:.2}, cutoff {cutoff}, exponent {exponent}",
                spot.direction
            )?;
        }
    }
    Ok(())
}

fn stage(f: &mut Formatter<'_>, unit: usize, stage: &Stage, image: &Image) -> fmt::Result {
    let ((width, height), sampling) = (image.size(), image.sampling());
    writeln!(f, "stage {unit}: {}", stage.env)?;
    write!(f, "  texture: {:?} {:?} {width}x{height}, ", stage.target, stage.format)?;
    writeln!(
        f,
        "{:?}, {:?}, coordinate set {}",
        sampling.magnify, sampling.wrap, stage.coords.set
    )?;
    let (depth, wraps) = (image.depth(), sampling.wraps());
    line(f, depth > 1, format_args!("  layers: {depth}, {:?}", wraps[2]))?;
    let has_border = wraps.iter().any(|wrap| matches!(wrap, Wrap::Border | Wrap::HalfBorder));
    line(f, has_border, format_args!("  border: {:?}", sampling.border))?;
    let compare = sampling.compare.filter(|_| image.is_compared());
    compare.iter().try_for_each(|compare| writeln!(f, "  compares depths: {compare:?}"))?;
    sampling
        .lod_range()
        .iter()
        .try_for_each(|range| writeln!(f, "  level of detail: {range:?}"))?;
    line(f, stage.constant != Vec4::ZERO, format_args!("  constant: {:.3}", stage.constant))?;
    for (axis, mode) in "strq".chars().zip(stage.coords.texgen) {
        mode.iter().try_for_each(|mode| writeln!(f, "  texgen {axis}: {mode:?}"))?;
    }
    matrix(f, "  texture matrix", stage.coords.matrix)
}

fn raster(f: &mut Formatter<'_>, raster: &Raster, background: Vec4) -> fmt::Result {
    raster
        .logic_op
        .iter()
        .try_for_each(|operation| writeln!(f, "logical operation: {operation:?}"))?;
    if let Some(blend) = raster.blend.filter(|blend| !blend.is_plain()) {
        let (equation, alpha, color) = (blend.equation, blend.alpha, raster.blend_color);
        writeln!(
            f,
            "blend equation: {equation:?}, alpha's factors {alpha:?}, constant {color:.3}"
        )?;
    }
    let Raster { cull, front_face, blend, write_rgb: [red, green, blue], write_alpha, .. } =
        *raster;
    let mask = [red, green, blue, write_alpha];
    line(f, front_face != Raster::default().front_face, format_args!("front: {front_face:?}"))?;
    cull.iter().try_for_each(|face| writeln!(f, "cull: {face:?}"))?;
    if let Some(blend) = blend {
        writeln!(f, "blend: {:?}, {:?}, over {background:.3}", blend.source, blend.destination)?;
    }
    line(f, mask != [true; 4], format_args!("colour mask: {mask:?}"))
}
