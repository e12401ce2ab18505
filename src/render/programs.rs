//! The hand-written programs of the per-pixel styles: compiling them, and setting their uniforms.

use std::rc::Rc;

use glam::{Vec2, Vec4};

use super::lights::PixelLights;
use super::shadows::ShadowMaps;
use super::state::FrameState;
use super::textures::TextureCache;
use crate::backend::{Bindings, Device, Error, Feature, Frame, Mesh, Program, Texture, Value};
use crate::pipeline::{Normals, Raster};
use crate::scene::Material;
use crate::style::shared::StyleProgram;

/// The unit that lights.glsl reads the shadow maps from.
const SHADOW_UNIT: usize = 3;
/// The unit that program.glsl reads the lightmap from.
const LIGHTMAP_UNIT: usize = 4;

/// Empty for a scene with no per-pixel style.
pub(super) struct Programs {
    shared: Vec<SharedProgram>,
    /// Those that the driver cannot build even for one light.
    refused: Vec<StyleProgram>,
    lights: PixelLights,
    shadows: ShadowMaps,
}

/// A program that several materials may use.
struct SharedProgram {
    source: StyleProgram,
    /// With the macros for the numbers of lights and shadow maps that it was compiled for.
    compiled: Option<(String, Program)>,
}

/// One material's use of a shared program.
pub(super) struct ProgramBinding {
    index: usize,
    uniforms: Vec<(&'static str, Vec4)>,
    /// Each with its unit.
    textures: Vec<(usize, Rc<Texture>)>,
}

impl Programs {
    /// `materials` has one for each part, and decides what casts shadows.
    pub fn new(device: &Device, materials: Vec<Material>) -> Self {
        Self {
            shared: Vec::new(),
            refused: Vec::new(),
            lights: PixelLights::new(device),
            shadows: ShadowMaps::new(materials),
        }
    }

    /// Whether the device can run a program. Only early cards, whose shaders may be very small, are asked.
    pub fn can_run(&mut self, device: &Device, source: &StyleProgram) -> bool {
        let caps = device.caps();
        // Without `highp`, positions and depths have ten bits.
        if !caps.has(Feature::Derivatives) || !device.limits().high_precision {
            return false;
        }
        if caps.version() >= (3, 0) || self.shared.iter().any(|it| it.source.has_code_of(source)) {
            return true;
        }
        let is_known = self.refused.iter().any(|it| it.has_code_of(source));
        let builds = !is_known && compile(device, &self.lights.defines(), source).is_ok();
        self.refused.extend((!builds && !is_known).then(|| source.clone()));
        builds
    }

    /// Uploads a material's images, and adds its program unless another material has the same.
    pub fn bind(
        &mut self,
        device: &Device,
        textures: &mut TextureCache,
        source: &StyleProgram,
    ) -> Result<ProgramBinding, Error> {
        let is_same = |known: &SharedProgram| known.source.has_code_of(source);
        let index = self.shared.iter().position(is_same).unwrap_or_else(|| {
            self.shared.push(SharedProgram { source: source.clone(), compiled: None });
            self.shared.len() - 1
        });
        let images = source
            .images
            .iter()
            .enumerate()
            .chain(source.lightmap.iter().map(|it| (LIGHTMAP_UNIT, it)));
        let textures = images.map(|(unit, image)| Ok((unit, textures.get(device, image)?)));
        let textures = textures.collect::<Result<_, Error>>()?;
        Ok(ProgramBinding { index, uniforms: source.uniforms.clone(), textures })
    }

    /// Brings the shadow maps up to date, and sets the uniforms that hold for a whole frame.
    pub fn update(&mut self, frame: &mut Frame, state: &FrameState) -> Result<(), Error> {
        if self.shared.is_empty() {
            return Ok(());
        }
        let (model, eye) = (state.model_to_lights(), state.eye());
        let is_lit = self.shared.iter().any(|shared| shared.source.lit);
        loop {
            if is_lit {
                self.lights.choose(&state.lighting.lights, eye);
            }
            match self.compile(frame.device()) {
                Err(Error::Shader(_)) if is_lit && self.lights.lessen() => {}
                result => break result?,
            }
        }
        self.shadows.update(frame, state, self.lights.casters())?;
        let viewport = frame.viewport();
        let shift = state.projected.corner - Vec2::new(viewport.x as f32, viewport.y as f32);
        let size = state.projected.size.as_vec2();

        for SharedProgram { source, compiled } in &mut self.shared {
            let Some((_, program)) = compiled else { continue };
            program.set("u_window", Value::Vec4(Vec4::new(shift.x, shift.y, size.x, size.y)));
            program.set("u_model_to_lights", Value::Mat4(model));
            program.set("u_normals_to_lights", Value::Mat3(Normals::Normalize.matrix(model)));
            program.set("u_exposure", Value::Float(state.exposure));
            program.set("u_eye", Value::Vec4(eye));
            if source.lit {
                program.set("u_ambient", Value::Vec4(state.lighting.ambient.extend(0.0)));
                self.lights.set_uniforms(program);
                self.shadows.set_uniforms(program);
            }
        }
        Ok(())
    }

    /// Builds each program that is not built for the lights that are chosen.
    fn compile(&mut self, device: &Device) -> Result<(), Error> {
        let counts = self.lights.defines();
        for SharedProgram { source, compiled } in &mut self.shared {
            if compiled.as_ref().is_none_or(|(made_for, _)| *made_for != counts) {
                *compiled = Some((counts.clone(), compile(device, &counts, source)?));
            }
        }
        Ok(())
    }

    pub fn draw(
        &mut self,
        frame: &mut Frame,
        state: &FrameState,
        binding: &ProgramBinding,
        raster: &Raster,
        mesh: &Mesh,
    ) -> Result<(), Error> {
        let Some((_, program)) = &mut self.shared[binding.index].compiled else { return Ok(()) };
        binding
            .uniforms
            .iter()
            .for_each(|&(name, value)| _ = program.set(name, Value::Vec4(value)));
        let textures = binding.textures.iter().map(|(unit, texture)| (*unit, &**texture));
        let bindings = textures.chain(self.shadows.atlas().map(|atlas| (SHADOW_UNIT, atlas))).fold(
            Bindings::new(state.model_view(), state.projected.projection),
            |all, (unit, texture)| all.texture(unit, texture),
        );
        frame.run(program, raster, mesh, &bindings)
    }
}

fn compile(device: &Device, counts: &str, source: &StyleProgram) -> Result<Program, Error> {
    let [vertex, fragment] = [StyleProgram::VERTEX, &source.fragment]
        .map(|code| [counts, &source.defines, code].concat());
    device.program(&vertex, &fragment)
}
