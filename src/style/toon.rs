//! Light in flat steps with a hard highlight, after Ronja Böhringer's improved toon light.

use glam::Vec3;

use super::shared::program::Gain;
use super::shared::{
    Anchor, ArrivingLight, DependsOn, EXPOSURE, LitVertex, MaterialPasses, ParamKind, StyleInput,
    StyleProgram, VertexColors, VertexOutput, likeness, program,
};
use super::{Error, MadeOf, Param, StyleDefinition};
use crate::pipeline::Source::{Constant, Previous, Primary, Texture};
use crate::pipeline::{Blend, Scale, Stage};

pub(super) static STYLE: StyleDefinition = StyleDefinition {
    name: "toon",
    summary: "light in flat steps, with hard shadows and highlights",
    params: &[STEPS, STEP_WIDTH, SIZE, FALLOFF, SPECULAR, SHADOW_TINT, CUTOFF, EXPOSURE],
    made_of: MadeOf::ProgramOrLikeness,
    passes,
    ..StyleDefinition::BASE
};

const STEPS: Param = Param::new("steps", "2", ParamKind::Count(1, 16))
    .meaning("how many steps lead from shadow to full light");
const STEP_WIDTH: Param = Param::new("step_width", "0.25", ParamKind::Number(0.01, 1.0))
    .meaning("the width of a step, in N.L");
const SIZE: Param = Param::new("specular_size", "0.1", ParamKind::Number(0.0, 1.0))
    .meaning("the size of the highlight; 0 for none");
const FALLOFF: Param = Param::new("specular_falloff", "1", ParamKind::Number(0.0, 2.0))
    .meaning("how much the highlight shrinks toward the silhouette");
const SPECULAR: Param =
    Param::new("specular", "ffffff", ParamKind::Shade).meaning("the colour of the highlight");
const SHADOW_TINT: Param = Param::new("shadow_tint", "0.5", ParamKind::Shade)
    .meaning("the share of the material's colour that shows without light");
const CUTOFF: Param = Param::new("cutoff", "0.15", ParamKind::Number(0.001, 0.9))
    .meaning("the falloff at which the pool of a point or spot light ends");

/// What automatic exposure makes of the light on a place: about what the shadow tint leaves room for.
const KEY: f32 = 0.45;
/// The share of the other lights that is taken to fall on a place as well.
const OVERLAP: f32 = 0.05;

#[derive(Clone, Copy)]
struct Toon {
    steps: f32,
    step_width: f32,
    size: f32,
    falloff: f32,
    cutoff: f32,
    gain: f32,
}

fn passes(input: &StyleInput) -> Result<MaterialPasses, Error> {
    let values = &input.choice.values;
    let [steps, step_width, size, falloff, cutoff] =
        [STEPS, STEP_WIDTH, SIZE, FALLOFF, CUTOFF].map(|param| values.number(&param));
    // Only the lit parts of a dark scene are lightened, so the lights get that factor twice.
    // A light here has its full strength or none, so the metered gain does not apply.
    let colors = input.lights.iter().map(|light| light.color).enumerate();
    let key = colors.rev().max_by(|a, b| a.1.max_element().total_cmp(&b.1.max_element()));
    let key = key.unwrap_or((0, Vec3::ONE));
    let all: f32 = input.lights.iter().map(|light| light.color.max_element()).sum();
    let most = key.1.max_element() * (1.0 - OVERLAP) + all * OVERLAP;
    let gain = program::gain(input, |_| KEY * program::lightening(input).powi(2) / most.max(1e-6));

    let program =
        StyleProgram::lit(input, include_str!("toon.glsl"), Gain { color: gain, falloff: 1.0 })?
            .set("u_steps", [steps, step_width, cutoff, program::lightening(input)])
            .set("u_highlight", [size, falloff])
            .set("u_specular", specular(input).to_array())
            .set("u_shadow_tint", values.color(&SHADOW_TINT).to_array());
    let toon = Toon { steps, step_width, size, falloff, cutoff, gain };
    likeness::program_or_likeness(input, program.into_passes(input), || {
        toon.on_combiners(input, key)
    })
}

/// Automatic exposure dims the lights to suit the steps, and the highlight is to stay bright.
fn specular(input: &StyleInput) -> Vec3 {
    input.choice.values.color(&SPECULAR) * input.gain.map_or(1.0, |_| 1.5)
}

impl Toon {
    fn intensity(self, facing: f32) -> f32 {
        ((facing / self.step_width).ceil() / self.steps).clamp(0.0, 1.0)
    }

    fn arriving(self, light: &ArrivingLight) -> Vec3 {
        light.color * self.gain * light.visibility * f32::from(light.falloff > self.cutoff)
    }

    /// The strongest light has its steps and its highlight in two ramps. The vertex colour is the
    /// surface without that light, and its alpha is how much that light adds.
    fn on_combiners(
        self,
        input: &StyleInput,
        (key, hue): (usize, Vec3),
    ) -> Result<MaterialPasses, Error> {
        let (material, values) = (input.material, &input.choice.values);
        if material.is_prelit() {
            let stepped = move |light: f32| self.intensity(light - 1.5 * self.step_width);
            return likeness::prelit(input, stepped, None, values.color(&SHADOW_TINT));
        }
        let ramp_key = [self.steps, self.step_width].map(f32::to_bits);
        let steps = likeness::ramp(input, ramp_key, |place| self.intensity(2.0 * place - 1.0))?;
        let spot = likeness::ramp(input, "highlight", |place| f32::from(place > 0.5))?;
        let at_spot = |stage: Stage| stage.coords(likeness::ramp_coords(1));

        // Light may exceed 1 until a texture darkens it, so it is carried at half strength.
        let scale = if material.texture.is_some() { Scale::Two } else { Scale::One };
        let (added, has_colors) = (material.color * hue, input.has_colors);
        let colored = match has_colors {
            true => Stage::modulate(Previous, Primary).scale(Scale::Two),
            false => Stage::modulate(Previous, Constant)
                .constant((added / added.max_element().max(1e-6)).extend(1.0)),
        };
        let stepped = Stage::modulate(Texture, Primary.alpha()).coords(likeness::ramp_coords(0));
        let mut pass = program::surface_pass(input).textured_stage(stepped, steps, Anchor::Surface);
        if self.size > 0.0 {
            let dulled = at_spot(Stage::modulate(Previous, Texture.inverted()));
            pass = pass.textured_stage(dulled, spot.clone(), Anchor::Surface);
        }
        let pass = pass.stage(colored).stage(Stage::add(Previous, Primary));
        let mut form = vec![likeness::textured(input, pass, scale)?];
        if self.size > 0.0 {
            let color = specular(input) * hue * self.gain;
            let stage = at_spot(Stage::modulate(Texture, Constant).constant(color.extend(1.0)));
            let pass = likeness::later_pass(input, Some(Blend::ADD));
            form.push(pass.textured_stage(stage, spot, Anchor::Surface));
        }

        let (color, tint) = (material.color, values.color(&SHADOW_TINT));
        let shoulder = program::shoulder(input);
        let read = move |vertex: &LitVertex| {
            let others = vertex.lights.iter().enumerate().filter(|&(index, _)| index != key);
            let others =
                others.map(|(_, light)| self.arriving(light) * self.intensity(light.facing));
            let rest = tint + others.sum::<Vec3>();
            let seen = |light: Vec3| shoulder(color * vertex.color * light) / scale.factor();
            let dark = seen(rest);
            let Some(light) = vertex.lights.get(key) else {
                return VertexOutput::color(dark.extend(0.0));
            };

            let arriving = self.arriving(light);
            let more = (seen(rest + arriving) - dark).max_element();
            let more = if has_colors { 0.5 * more / dark.max_element().max(1e-6) } else { more };
            let mirrored = 2.0 * light.facing * vertex.normal - light.toward;
            let r = vertex.to_eye.dot(mirrored)
                * vertex.to_eye.dot(vertex.normal).max(1e-4).powf(self.falloff);
            let beyond = if arriving == Vec3::ZERO { -0.5 } else { r - 1.0 + self.size };
            let ramps = [0.5 * light.facing, beyond].map(|place| 0.5 + place.clamp(-0.499, 0.499));
            VertexOutput { color: dark.extend(more).saturate(), ramps }
        };
        let depends_on = if self.size > 0.0 { DependsOn::LightsAndEye } else { DependsOn::Lights };
        Ok(MaterialPasses {
            alternatives: vec![likeness::with_emission(input, form)?],
            vertex_colors: VertexColors::formula(depends_on, read),
        })
    }
}
