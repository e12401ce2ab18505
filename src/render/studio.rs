//! What the per-pixel styles need in a frame: their programs, lights, shadow maps and outlines.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use glam::{Mat4, Vec2, Vec4};

use super::hull::Hull;
use super::lamps::Lamps;
use super::layer::{Layer, Placing, Textures};
use super::set::Contents;
use super::shadows::Shadows;
use super::view::Projected;
use crate::backend::{
    Backend, Bindings, Canvas, Device, Error, Feature, Frame, Mesh, Program, Texture, Value,
};
use crate::pipeline::{Normals, Raster};
use crate::scene::Material;
use crate::scene::prepare::Lighting;
use crate::style::{Choice, Follows, Gauge, Shading, Stroke, Tint};

/// The unit that lights.glsl reads the shadow maps from.
const SHADOW_UNIT: usize = 3;

/// Whether the device is to run hand-written programs.
pub(super) fn runs_programs(device: &Device) -> bool {
    let caps = device.caps();
    device.backend() != Backend::Combiner && caps.glsl().is_some() && caps.has(Feature::Derivatives)
}

/// A program that materials share. It is built for the number of lights that it meets.
struct Script {
    shading: Shading,
    built: Option<((usize, usize), Program)>,
    shadows: Option<Rc<Canvas>>,
}

/// One material's use of a program.
pub(super) struct Shaded {
    script: Rc<RefCell<Script>>,
    uniforms: Vec<(&'static str, Vec4)>,
    textures: Vec<Rc<Texture>>,
}

impl Shaded {
    pub(super) fn draw(
        &self,
        frame: &mut Frame,
        placing: &Placing,
        raster: &Raster,
        mesh: &Mesh,
    ) -> Result<(), Error> {
        let Script { built, shadows, .. } = &mut *self.script.borrow_mut();
        let Some((_, program)) = built else { return Ok(()) };
        for &(name, value) in &self.uniforms {
            program.set(name, Value::Vec4(value));
        }
        let textures = self.textures.iter().map(|texture| &**texture).enumerate();
        let bindings =
            (textures.chain(shadows.as_ref().map(|atlas| (SHADOW_UNIT, atlas.texture())))).fold(
                Bindings::new(placing.model_view, placing.projected.projection),
                |all, (unit, texture)| all.texture(unit, texture),
            );
        frame.run(program, raster, mesh, &bindings)
    }
}

/// The count of changes to the light or else the exposure, the picture's height, and the eye.
type Stamp = (u64, u32, Vec4);

/// Empty, and idle, for a scene in the other styles.
#[derive(Default)]
pub(super) struct Studio {
    scripts: HashMap<(String, String), Rc<RefCell<Script>>>,
    lamps: Lamps,
    shadows: Shadows,
    hulls: Vec<Hull>,
    /// For each part, as its style has it.
    materials: Vec<Material>,
    /// The layers whose vertices a gauge fills, and what it last did so for.
    gauged: Vec<(usize, Option<Stamp>)>,
}

/// What a frame shows.
pub(super) struct Moment<'a> {
    pub(super) set: &'a Contents,
    pub(super) projected: &'a Projected,
    pub(super) model: Mat4,
    pub(super) lighting: &'a Lighting,
    /// What `lighting` has been multiplied by, for a style that reads no lights.
    pub(super) exposure: f32,
    /// Differs whenever the light on a vertex may.
    pub(super) changes: u64,
}

impl Moment<'_> {
    /// From the meshes to the space that the lights are in. Baked lights move with the set.
    pub(super) fn placing(&self) -> Mat4 {
        if self.set.baked { Mat4::IDENTITY } else { self.model }
    }

    /// In the lights' space: a position and 1, or for a parallel projection a direction and 0.
    pub(super) fn eye(&self) -> Vec4 {
        let Projected { view, whole, .. } = *self.projected;
        let view = if self.set.baked { view * self.model } else { view };
        view.inverse() * if whole.z_axis.w == 0.0 { Vec4::Z } else { Vec4::W }
    }
}

impl Studio {
    /// `outline` is the width in pixels that the user or the level asks for.
    pub(super) fn new(
        set: &Contents,
        parts: &[Choice],
        materials: &[Material],
        outline: Option<f32>,
    ) -> Self {
        let strokes = Vec::from_iter(parts.iter().map(|choice| Stroke::of(choice, outline)));
        Self { hulls: Hull::all(set, &strokes), materials: materials.to_vec(), ..Self::default() }
    }

    /// Takes on the program and the gauge of the layer `index`, if it has them.
    pub(super) fn adopt(
        &mut self,
        device: &Device,
        textures: &mut Textures,
        (index, layer): (usize, &mut Layer),
        shading: Option<&Shading>,
    ) -> Result<(), Error> {
        if matches!(layer.tinter.tint, Tint::Gauged(_)) {
            self.gauged.push((index, None));
        }
        let Some(shading) = shading else { return Ok(()) };
        let key = (shading.defines.clone(), shading.fragment.clone());
        let script = Rc::clone(self.scripts.entry(key).or_insert_with(|| {
            Rc::new(RefCell::new(Script { shading: shading.clone(), built: None, shadows: None }))
        }));
        let own = shading
            .images
            .iter()
            .map(|image| textures.get(device, image))
            .collect::<Result<_, _>>()?;
        layer.shaded = Some(Shaded { script, uniforms: shading.uniforms.clone(), textures: own });
        Ok(())
    }

    /// Makes ready to draw the layers for which `seen` holds, and draws what comes before them.
    pub(super) fn begin(
        &mut self,
        frame: &mut Frame,
        moment: &Moment,
        layers: &mut [Layer],
        seen: impl Fn(usize) -> bool,
    ) -> Result<(), Error> {
        let height = moment.projected.size.y;
        for (index, done) in self.gauged.iter_mut().filter(|(index, _)| seen(*index)) {
            let Tint::Gauged(gauge) = layers[*index].tinter.tint.clone() else { continue };
            let wanted = match gauge.follows {
                Follows::Nothing => (moment.exposure.to_bits().into(), 0, Vec4::ZERO),
                Follows::Lights => (moment.changes, height, Vec4::ZERO),
                Follows::LightsAndEye => (moment.changes, height, moment.eye()),
            };
            if done.replace(wanted) != Some(wanted) {
                fill(&gauge, moment, *index, &mut layers[*index]);
            }
        }
        if !self.scripts.is_empty() {
            self.prompt(frame, moment)?;
        }
        self.draw_hulls(frame, moment.projected, moment.model, true)
    }

    /// Draws the outlines that come before the surfaces, or those that come after.
    pub(super) fn draw_hulls(
        &mut self,
        frame: &mut Frame,
        projected: &Projected,
        model: Mat4,
        first: bool,
    ) -> Result<(), Error> {
        let mut hulls = self.hulls.iter_mut().filter(|hull| hull.stroke.first == first);
        hulls.try_for_each(|hull| hull.draw(frame, projected, model))
    }

    /// Brings the shadow maps and every program up to date.
    fn prompt(&mut self, frame: &mut Frame, moment: &Moment) -> Result<(), Error> {
        let (placing, eye) = (moment.placing(), moment.eye());
        if self.scripts.values().any(|script| script.borrow().shading.lit) {
            let can_cast = frame.device().caps().has(Feature::Framebuffers);
            self.lamps.choose(&moment.lighting.lights, eye, can_cast);
            self.shadows.update(frame, moment, &self.materials, self.lamps.casters())?;
        }
        let counts = (self.lamps.count(), self.lamps.casters().len());
        let viewport = frame.viewport();
        let shift = moment.projected.corner - Vec2::new(viewport.x as f32, viewport.y as f32);
        let size = moment.projected.size.as_vec2();

        for script in self.scripts.values() {
            let Script { shading, built, shadows } = &mut *script.borrow_mut();
            let program = match built {
                Some((made_for, program)) if *made_for == counts => program,
                _ => {
                    let ((lights, casters), own) = (counts, &shading.defines);
                    let defines =
                        format!("#define LIGHTS {lights}\n#define CASTERS {casters}\n{own}");
                    let [vertex, fragment] =
                        [Shading::VERTEX, &shading.fragment].map(|code| defines.clone() + code);
                    &mut built.insert((counts, frame.device().program(&vertex, &fragment)?)).1
                }
            };
            program.set("u_window", Value::Vec4(Vec4::new(shift.x, shift.y, size.x, size.y)));
            program.set("u_placing", Value::Mat4(placing));
            program.set("u_placing_normals", Value::Mat3(Normals::Normalize.matrix(placing)));
            program.set("u_exposure", Value::Float(moment.exposure));
            if shading.lit {
                program.set("u_eye", Value::Vec4(eye));
                program.set("u_ambient", Value::Vec4(moment.lighting.ambient.extend(0.0)));
                self.lamps.set_uniforms(program);
                *shadows = self.shadows.set_uniforms(program);
            }
        }
        Ok(())
    }
}

/// Gives each vertex of a layer what its gauge reads there.
fn fill(gauge: &Gauge, moment: &Moment, index: usize, layer: &mut Layer) {
    let (colors, places) =
        super::lamps::read(gauge, moment, &moment.set.prepared.surfaces()[index]);
    let (mut own_colors, mut own_places) = (Vec::<Vec4>::new(), Vec::<[f32; 2]>::new());
    for (mesh, chunk) in layer.meshes.iter_mut().zip(&moment.set.chunks[index]) {
        own_colors.clear();
        own_colors.extend(chunk.gather(&colors));
        mesh.set_colors(&own_colors);
        if gauge.follows != Follows::Nothing {
            own_places.clear();
            own_places.extend(chunk.gather(&places));
            mesh.set_coords(Gauge::SET.into(), &own_places);
        }
    }
}
