//! Light in flat steps with a hard highlight, after Ronja Böhringer's improved toon light.

use glam::Vec3;

use super::gauge::{self, Follows, Gauge, Ray, Site};
use super::param::Kind;
use super::shading::{self, Gain, Shading};
use super::{Anchor, Brief, Coat, Definition, EXPOSURE, Error, MadeOf, Param, Screens};
use crate::pipeline::Source::{Constant, Previous, Primary, Texture};
use crate::pipeline::{Blend, Scale, Stage};

pub(super) static STYLE: Definition = Definition {
    name: "toon",
    summary: "light in flat steps, with hard shadows and highlights",
    params: &[STEPS, STEP_WIDTH, SIZE, FALLOFF, SPECULAR, SHADOW_TINT, CUTOFF, EXPOSURE],
    outline: 0.0,
    made_of: MadeOf::ProgramOrLikeness,
    screens: Screens::None,
    grey: false,
    pattern: None,
    toned: |_, material| material,
    dress,
};

const STEPS: Param = Param {
    name: "steps",
    default: "2",
    kind: Kind::Count(1, 16),
    help: "how many steps lead from shadow to full light",
};

const STEP_WIDTH: Param = Param {
    name: "step_width",
    default: "0.25",
    kind: Kind::Number(0.01, 1.0),
    help: "the width of a step, in N.L",
};

const SIZE: Param = Param {
    name: "specular_size",
    default: "0.1",
    kind: Kind::Number(0.0, 1.0),
    help: "the size of the highlight; 0 for none",
};

const FALLOFF: Param = Param {
    name: "specular_falloff",
    default: "1",
    kind: Kind::Number(0.0, 2.0),
    help: "how much the highlight shrinks toward the silhouette",
};

const SPECULAR: Param = Param {
    name: "specular",
    default: "ffffff",
    kind: Kind::Shade,
    help: "the colour of the highlight",
};

const SHADOW_TINT: Param = Param {
    name: "shadow_tint",
    default: "0.5",
    kind: Kind::Shade,
    help: "the share of the material's colour that shows without light",
};

const CUTOFF: Param = Param {
    name: "cutoff",
    default: "0.15",
    kind: Kind::Number(0.001, 0.9),
    help: "the falloff at which the pool of a point or spot light ends",
};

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

fn dress(brief: &Brief) -> Result<Coat, Error> {
    let values = &brief.choice.values;
    let [steps, step_width, size, falloff, cutoff] =
        [STEPS, STEP_WIDTH, SIZE, FALLOFF, CUTOFF].map(|param| values.number(&param));
    // A light here has its full strength or none, so the meter's reading does not apply.
    let colors = brief.lights.iter().map(|light| light.color).enumerate();
    let key = colors.rev().max_by(|a, b| a.1.max_element().total_cmp(&b.1.max_element()));
    let key = key.unwrap_or((0, Vec3::ONE));
    let all: f32 = brief.lights.iter().map(|light| light.color.max_element()).sum();
    let most = key.1.max_element() * (1.0 - OVERLAP) + all * OVERLAP;
    let gain = shading::gain(brief, |_| KEY * shading::lightening(brief).powi(2) / most.max(1e-6));

    let program =
        Shading::lit(brief, include_str!("toon.glsl"), Gain { color: gain, falloff: 1.0 })?
            .set("u_steps", [steps, step_width, cutoff])
            .set("u_highlight", [size, falloff])
            .set("u_specular", specular(brief).to_array())
            .set("u_shadow_tint", values.color(&SHADOW_TINT).to_array());
    let toon = Toon { steps, step_width, size, falloff, cutoff, gain };
    gauge::either(brief, program.form(brief), || toon.combiners(brief, key))
}

/// Automatic exposure dims the lights to suit the steps, and the highlight is to stay bright.
fn specular(brief: &Brief) -> Vec3 {
    brief.choice.values.color(&SPECULAR) * brief.gain.map_or(1.0, |_| 1.5)
}

impl Toon {
    fn intensity(self, facing: f32) -> f32 {
        ((facing / self.step_width).ceil() / self.steps).clamp(0.0, 1.0)
    }

    fn arriving(self, ray: &Ray) -> Vec3 {
        ray.color * self.gain * ray.clear * f32::from(ray.falloff > self.cutoff)
    }

    /// The strongest light has its steps and its highlight in two ramps. The vertex colour is the
    /// surface without that light, and its alpha is how much that light adds.
    fn combiners(self, brief: &Brief, (key, hue): (usize, Vec3)) -> Result<Coat, Error> {
        let (material, values) = (brief.material, &brief.choice.values);
        let ramp_key = [self.steps, self.step_width].map(f32::to_bits);
        let steps = gauge::ramp(brief, ramp_key, |place| self.intensity(2.0 * place - 1.0))?;
        let spot = gauge::ramp(brief, "highlight", |place| f32::from(place > 0.5))?;
        let at_spot = |stage: Stage| stage.coords(Gauge::coords(1));

        // Light may exceed 1 until a texture darkens it, so it is carried at half strength.
        let scale = if material.texture.is_some() { Scale::Two } else { Scale::One };
        let (added, has_colors) = (material.color * hue, brief.has_colors);
        let colored = match has_colors {
            true => Stage::modulate(Previous, Primary).scale(Scale::Two),
            false => Stage::modulate(Previous, Constant)
                .constant((added / added.max_element().max(1e-6)).extend(1.0)),
        };
        let stepped = Stage::modulate(Texture, Primary.alpha()).coords(Gauge::coords(0));
        let mut pass = shading::surface_pass(brief).with(stepped, steps, Anchor::Surface);
        if self.size > 0.0 {
            let dulled = at_spot(Stage::modulate(Previous, Texture.inverted()));
            pass = pass.with(dulled, spot.clone(), Anchor::Surface);
        }
        let pass = pass.then(colored).then(Stage::add(Previous, Primary));
        let mut form = vec![gauge::textured(brief, pass, scale)?];
        if self.size > 0.0 {
            let color = specular(brief) * hue * self.gain;
            let stage = at_spot(Stage::modulate(Texture, Constant).constant(color.extend(1.0)));
            let pass = gauge::later(brief, Some(Blend::ADD));
            form.push(pass.with(stage, spot, Anchor::Surface));
        }

        let (color, tint) = (material.color, values.color(&SHADOW_TINT));
        let shoulder = shading::shoulder(brief);
        let read = move |site: &Site| {
            let others = site.rays.iter().enumerate().filter(|&(index, _)| index != key);
            let others = others.map(|(_, ray)| self.arriving(ray) * self.intensity(ray.facing));
            let light = tint + others.sum::<Vec3>();
            let seen = |light: Vec3| shoulder(color * site.color * light) / scale.factor();
            let dark = seen(light);
            let Some(ray) = site.rays.get(key) else { return (dark.extend(0.0), [0.0; 2]) };

            let arriving = self.arriving(ray);
            let more = (seen(light + arriving) - dark).max_element();
            let more = if has_colors { 0.5 * more / dark.max_element().max(1e-6) } else { more };
            let mirrored = 2.0 * ray.facing * site.normal - ray.toward;
            let r = site.to_eye.dot(mirrored)
                * site.to_eye.dot(site.normal).max(1e-4).powf(self.falloff);
            let beyond = if arriving == Vec3::ZERO { -0.5 } else { r - 1.0 + self.size };
            let places = [0.5 * ray.facing, beyond].map(|place| 0.5 + place.clamp(-0.499, 0.499));
            (dark.extend(more).saturate(), places)
        };
        let follows = if self.size > 0.0 { Follows::LightsAndEye } else { Follows::Lights };
        Ok(Coat { forms: vec![gauge::glowing(brief, form)?], tint: Gauge::tint(follows, read) })
    }
}
