//! `glLight`, `glMaterial` and `glLightModel`.

use glam::Vec3;

use super::matrices::Matrices;
use crate::backend::Feature;
use crate::backend::gl::{Fixed, Gl, Named, changed, fixed};
use crate::pipeline::{ColorMaterial, Light, Lighting, MAX_LIGHTS, Material};

#[derive(Default)]
pub(super) struct Lights {
    enabled: bool,
    /// How many lights are on.
    count: usize,
    lights: [Option<Light>; MAX_LIGHTS],
    materials: Option<([Material; 2], Option<ColorMaterial>)>,
    ambient: Option<Vec3>,
    /// Two-sided, local viewer and separate specular.
    model: Option<[bool; 3]>,
}

impl Lights {
    pub(super) fn reset(gl: &Gl) -> Self {
        let lights = fixed::LIGHT0..fixed::LIGHT0 + MAX_LIGHTS as u32;
        lights
            .chain([fixed::LIGHTING, fixed::COLOR_MATERIAL])
            .for_each(|name| gl.switch(name, false));
        Self::default()
    }

    pub(super) fn set(
        &mut self,
        gl: &Gl,
        calls: &Fixed,
        matrices: &mut Matrices,
        lighting: Option<&Lighting>,
    ) {
        if changed(&mut self.enabled, lighting.is_some()) {
            gl.switch(fixed::LIGHTING, self.enabled);
        }
        let Some(lighting) = lighting else { return };

        let count = lighting.lights.len();
        for index in count.min(self.count)..count.max(self.count) {
            gl.switch(fixed::LIGHT0 + index as u32, index < count);
        }
        self.count = count;
        for (index, (slot, light)) in self.lights.iter_mut().zip(&lighting.lights).enumerate() {
            if changed(slot, Some(*light)) {
                matrices.enter_eye_space(calls);
                set_light(calls, fixed::LIGHT0 + index as u32, light);
            }
        }

        let before = self.materials;
        let (materials, tracking) = (materials(gl, lighting), lighting.color_material);
        let [front, back] = &materials;
        if changed(&mut self.materials, Some((materials, tracking))) {
            // While the vertex colour is tracked, GL overwrites that part and ignores glMaterial for it.
            let tracked = before.is_none_or(|(_, tracking)| tracking.is_some());
            if tracked {
                gl.switch(fixed::COLOR_MATERIAL, false);
            }
            let known = before.filter(|_| !tracked).map(|(materials, _)| materials);
            if front == back && known.is_none_or(|[front, back]| front == back) {
                set_material(calls, glow::FRONT_AND_BACK, front, known.map(|both| both[0]));
            } else {
                set_material(calls, glow::FRONT, front, known.map(|both| both[0]));
                set_material(calls, glow::BACK, back, known.map(|both| both[1]));
            }
            if let Some(tracking) = tracking {
                calls.color_material(tracking.face.gl(), tracking.tracked.gl());
                gl.switch(fixed::COLOR_MATERIAL, true);
            }
        }

        if changed(&mut self.ambient, Some(lighting.ambient)) {
            calls.light_model(fixed::LIGHT_MODEL_AMBIENT, &opaque(lighting.ambient));
        }
        let Lighting { two_sided, local_viewer, separate_specular, .. } = *lighting;
        if changed(&mut self.model, Some([two_sided, local_viewer, separate_specular])) {
            calls.light_model_mode(fixed::LIGHT_MODEL_TWO_SIDE, two_sided.into());
            calls.light_model_mode(fixed::LIGHT_MODEL_LOCAL_VIEWER, local_viewer.into());
            if gl.caps.has(Feature::SeparateSpecular) {
                let control = if separate_specular {
                    fixed::SEPARATE_SPECULAR_COLOR
                } else {
                    fixed::SINGLE_COLOR
                };
                calls.light_model_mode(fixed::LIGHT_MODEL_COLOR_CONTROL, control);
            }
        }
    }
}

/// The front and back material. With a shininess of exactly 0, Mesa gives an attenuated or spot
/// light a highlight of N·L to the power N·L, so there it is given one that is almost 0.
fn materials(gl: &Gl, lighting: &Lighting) -> [Material; 2] {
    let weakens = |light: &Light| light.spot.is_some() || light.attenuation != Default::default();
    let faulty = lighting.lights.iter().any(weakens) && gl.driver.is_mesa();
    let least = if faulty { 1e-6 } else { 0.0 };
    [lighting.front, lighting.back].map(|it| Material { shininess: it.shininess.max(least), ..it })
}

fn opaque(color: Vec3) -> [f32; 4] {
    color.extend(1.0).to_array()
}

fn set_light(calls: &Fixed, name: u32, light: &Light) {
    let w = if light.is_directional() { 0.0 } else { 1.0 };
    let values = [
        (fixed::POSITION, light.place().extend(w).to_array()),
        (fixed::AMBIENT, opaque(light.ambient)),
        (fixed::DIFFUSE, opaque(light.diffuse)),
        (fixed::SPECULAR, opaque(light.specular)),
        (fixed::CONSTANT_ATTENUATION, [light.attenuation.constant; 4]),
        (fixed::LINEAR_ATTENUATION, [light.attenuation.linear; 4]),
        (fixed::QUADRATIC_ATTENUATION, [light.attenuation.quadratic; 4]),
        (fixed::SPOT_CUTOFF, [light.spot.map_or(180.0, |spot| spot.cutoff); 4]),
    ];
    values.iter().for_each(|(parameter, value)| calls.light(name, *parameter, value));
    if let Some(spot) = light.spot {
        calls.light(name, fixed::SPOT_DIRECTION, &opaque(spot.direction.normalize_or_zero()));
        calls.light(name, fixed::SPOT_EXPONENT, &[spot.exponent; 4]);
    }
}

/// Sets the parts of `material` that differ from what is `known` to be set.
fn set_material(calls: &Fixed, face: u32, material: &Material, known: Option<Material>) {
    let parts = |material: &Material| {
        [
            (fixed::AMBIENT, opaque(material.ambient)),
            (fixed::DIFFUSE, material.diffuse.to_array()),
            (fixed::SPECULAR, opaque(material.specular)),
            (fixed::EMISSION, opaque(material.emission)),
            (fixed::SHININESS, [material.shininess; 4]),
        ]
    };
    let known = known.as_ref().map(parts);
    for (index, part) in parts(material).into_iter().enumerate() {
        if known.is_none_or(|known| known[index] != part) {
            calls.material(face, part.0, &part.1);
        }
    }
}
