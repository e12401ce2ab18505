//! A plan with its numbers left out, which serves every pipeline of one structure.

use glam::{Vec3, Vec4};

use super::draw::{Sampler, Shade, Want};
use super::graph::{Constants, Leaf};
use super::native::has_blend;
use super::schedule::Scheduler;
use super::split::{Sketch, by_depth, by_primitive, reads_backdrop};
use super::structure::Structure;
use super::{Input, Pass, Plan, Unfit};
use crate::backend::Caps;
use crate::pipeline::{Cascade, Fog, Format, Lighting, Pipeline, Raster, Stage, Tracked};

/// How far the planner may go.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::backend) enum Means {
    /// One pass.
    Rewriting,
    /// Any number, but no copy of the framebuffer.
    Blending,
    /// Everything.
    Spilling,
}

#[derive(Debug)]
pub(in crate::backend) struct Scheme {
    passes: Vec<Sketch>,
    by_primitive: bool,
    /// For each spill, the texture that holds it.
    slots: Vec<usize>,
    constants: Constants,
}

impl Scheme {
    pub(in crate::backend) fn new(
        structure: &Structure,
        caps: &Caps,
        means: Means,
    ) -> Result<Self, Unfit> {
        let (graph, meaning) = structure.analyse(caps)?;
        let want = structure.live(&meaning);
        let mut scheduler = Scheduler::new(graph, caps, structure);
        let may_spill = means == Means::Spilling;
        let blends = has_blend(structure.blend, caps) || !structure.writes_color();
        let single = blends.then(|| scheduler.draw(want)).flatten();
        let found = match single.map(|draw| Sketch::whole(structure, draw)) {
            Some(pass) if structure.writes_color() => Some((vec![pass], false)),
            Some(pass) => Some((vec![pass.colorless()], false)),
            None if structure.needs_one_pass => return Err(Unfit::Passes),
            None if means == Means::Rewriting => None,
            None => by_depth(&mut scheduler, &meaning, may_spill)
                .map(|passes| (passes, false))
                .or_else(|| Some((by_primitive(&mut scheduler, &meaning, may_spill)?, true))),
        };
        let (passes, by_primitive) = found.ok_or(match means {
            Means::Blending => Unfit::Spill,
            _ => Unfit::Units { units: caps.units() },
        })?;
        Ok(Self {
            slots: assign_slots(&passes),
            by_primitive: by_primitive && (passes.len() > 1 || reads_backdrop(&passes)),
            passes,
            constants: scheduler.graph.into_constants(),
        })
    }

    /// The plan for a pipeline of this scheme's structure.
    pub(in crate::backend) fn fill(&self, pipeline: &Pipeline) -> Plan {
        let stages = pipeline.cascade.stages();
        let color_of = self.constants.eval(|leaf| match leaf {
            Leaf::Quarters(count) => Vec3::splat(f32::from(count) / 4.0),
            Leaf::Constant(stage) => stages[stage].constant.truncate(),
            Leaf::ConstantAlpha(stage) => Vec3::splat(stages[stage].constant.w),
            _ => pipeline.fog.map_or(Vec3::ZERO, |fog| fog.color),
        });
        let both = |want: Want| -> Vec4 {
            want.rgb.map_or(Vec3::ONE, &color_of).extend(want.alpha.map_or(1.0, |a| color_of(a).x))
        };
        let pass = |sketch: &Sketch| {
            let Sketch { ref draw, blend, depth, write_rgb, write_alpha, .. } = *sketch;
            let blend = if pipeline.needs_one_pass() { pipeline.raster.blend } else { blend };
            let cascade = Cascade::new(draw.units.iter().map(|unit| {
                let (env, format, constant) = (unit.env, unit.format, both(unit.constant));
                match unit.sampler {
                    Sampler::Bound(stage) => Stage { env, constant, ..stages[stage] },
                    _ => Stage { format, constant, ..Stage::new(env) },
                }
            }));
            let inputs = draw.units.iter().map(|unit| match unit.sampler {
                Sampler::White => Input::White,
                Sampler::Bound(stage) => Input::Bound(stage),
                Sampler::Backdrop => Input::Backdrop,
                Sampler::Spill(index) => Input::Spill(self.slots[index]),
            });
            let solid = draw.shade == Shade::Solid;
            let lighting = pipeline.lighting.as_ref().filter(|_| !solid);
            Pass {
                pipeline: Pipeline {
                    cascade,
                    color: if solid { Some(both(draw.solid)) } else { pipeline.color },
                    lighting: lighting.map(|all| part_of(all, draw.shade, draw.adds_specular)),
                    normals: pipeline.normals,
                    flat: pipeline.flat,
                    color_sum: pipeline.adds_secondary(),
                    stipple: pipeline.stipple,
                    clip_planes: pipeline.clip_planes.clone(),
                    fog: pipeline
                        .fog
                        .zip(draw.fog)
                        .map(|(fog, to)| Fog { color: color_of(to), ..fog }),
                    alpha_test: pipeline.alpha_test.filter(|_| sketch.tested),
                    raster: Raster { blend, depth, write_rgb, write_alpha, ..pipeline.raster },
                },
                inputs: inputs.collect(),
                spill: sketch.spill.map(|(index, format)| (self.slots[index], format)),
            }
        };
        Plan { passes: self.passes.iter().map(pass).collect(), by_primitive: self.by_primitive }
    }
}

/// The lighting of a pass, which may want the highlights alone or all but them.
fn part_of(all: &Lighting, shade: Shade, adds_specular: bool) -> Lighting {
    let mut part = Lighting { separate_specular: adds_specular, ..all.clone() };
    if shade == Shade::Highlight {
        (part.ambient, part.front.emission, part.back.emission) = Default::default();
        part.color_material = all.color_material.filter(|c| c.tracked != Tracked::Emission);
        part.lights
            .iter_mut()
            .for_each(|light| (light.ambient, light.diffuse) = Default::default());
    } else if all.separate_specular && !adds_specular {
        part.lights.iter_mut().for_each(|light| light.specular = Vec3::ZERO);
    }
    part
}

/// Lets spills of one format share a texture once the earlier has had its last reader.
fn assign_slots(passes: &[Sketch]) -> Vec<usize> {
    let (mut slots, mut textures) = (Vec::new(), Vec::<(Format, usize)>::new());
    for (now, pass) in passes.iter().enumerate() {
        let Some((index, format)) = pass.spill else { continue };
        let until = passes.iter().rposition(|pass| pass.draw.reads(Sampler::Spill(index)));
        let free = textures.iter().position(|&(held, until)| held == format && until <= now);
        let slot = free.unwrap_or(textures.len());
        textures.resize(textures.len().max(slot + 1), (format, now));
        textures[slot].1 = until.unwrap_or(now);
        slots.resize(index + 1, 0);
        slots[index] = slot;
    }
    slots
}
