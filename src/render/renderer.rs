//! One set in one style, and the order in which a frame draws it.

use std::fmt;

use glam::{Mat4, Vec3};
use rayon::prelude::*;

use super::clearance::clearance;
use super::depth_sort::DepthSort;
use super::hull::Hull;
use super::lines::{self, LineRenderer};
use super::programs::Programs;
use super::sky::SkyRenderer;
use super::state::FrameState;
use super::surface::{StyledSurface, VisibleChunk, first_that_fits};
use super::textures::TextureCache;
use super::vertex_colors::{VertexBuffers, VertexShading, with_contrast};
use super::view::{Extent, Projected};
use super::{Error, Set, View};
use crate::backend::{Device, Frame, Stats};
use crate::pipeline::Pipeline;
use crate::prepare::{Drawn, Exposure, SceneLighting, ToneMaterial};
use crate::scene::{Body, Bounds, Light, Material, floats};
use crate::style::shared::{
    CONTRAST, Choice, EXPOSURE, INK, ImageCache, MaterialPasses, PAPER, StyleInput,
};
use crate::style::{Choices, Style};

/// With fewer bits of depth than this, it pays to search each frame for the nearest surface.
const AMPLE_DEPTH_BITS: u32 = 24;

/// Draws one [`Set`] in one style on one device.
///
/// It writes colour and depth, and leaves the framebuffer's alpha alone.
pub struct Renderer {
    pub(super) set: Set,
    style: Style,
    pub(super) background: Option<Vec3>,
    pub(super) stats: Stats,
    pub(super) samples: Option<u32>,
    auto_exposure: Exposure,
    /// For each of the set's surfaces.
    surfaces: Vec<StyledSurface>,
    programs: Programs,
    sky: Option<SkyRenderer>,
    lines: Option<LineRenderer>,
    hulls: Vec<Hull>,
    likeness: bool,
    pub(super) model: Mat4,
    shower_door: bool,
    exposure: f32,
    /// The lights as the user has set them, and as they were in the last frame.
    lighting: SceneLighting,
    current_lighting: SceneLighting,
    light_version: u64,
    // These are kept from frame to frame only for their memory.
    next_lighting: SceneLighting,
    visible: Vec<VisibleChunk>,
    in_phase: Vec<VisibleChunk>,
    depth_sort: DepthSort,
    buffers: VertexBuffers,
}

/// The parts of a frame, in the order in which they are drawn.
#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Sky,
    /// Shadow maps, solid surfaces from front to back, and hulls.
    Solids,
    /// If there are lines, the see-through surfaces that have some, which must not dim them.
    Glass,
    Lines,
    /// The other see-through surfaces.
    Blended,
}

impl Renderer {
    /// Gives every material of `set` the style that its level and `choices` say, in passes that the device's
    /// present back end can run.
    ///
    /// # Errors
    /// If a style, screen or setting is unknown or out of range, or the device cannot run a style.
    pub fn new(device: &Device, set: &Set, choices: &Choices) -> Result<Self, Error> {
        let (scene, prepared) = (&set.0.scene, &set.0.prepared);
        let (scene_choice, parts) = choices.resolve(scene)?;
        let width = choices.line_width(scene)?;
        let drawings = set.drawings(&parts, width, |_| ());
        let (mut materials, mut toned) = (Vec::new(), Vec::new());
        for ((choice, part), drawn) in parts.iter().zip(&scene.parts).zip(&drawings) {
            let material =
                materials.push_mut(choice.material(&part.material, drawn.map(|it| &it.fill)));
            let mut material = (choice.style.0.tone_material)(choice, material.clone());
            material.emission *= choice.values.number(&EXPOSURE);
            toned.push(ToneMaterial {
                material,
                is_drawn: drawn.is_some(),
                is_busy: drawn.is_some_and(Drawn::is_busy),
            });
        }
        let auto_exposure =
            if set.0.baked { prepared.exposure(&toned) } else { Exposure::neutral(&toned) };
        let all_passes =
            material_passes(device, set, &parts, &materials, &auto_exposure, width > 0.0)?;

        let (mut textures, mut programs) =
            (TextureCache::default(), Programs::new(device, materials));
        let (mut surfaces, mut likeness) = (Vec::new(), false);
        for ((surface, chunks), offered) in
            prepared.surfaces.iter().zip(&set.0.chunks).zip(&all_passes)
        {
            let (choice, material) = (&parts[surface.part], toned[surface.part].material.clone());
            let style = choice.style;
            let unfit = |cause| Error::Unfit { style, material: material.name.clone(), cause };
            let passes = first_that_fits(device, &mut programs, &offered.alternatives);
            let passes = passes.ok_or_else(|| style.without_shaders())?.map_err(unfit)?;
            let program = passes[0].program.as_ref();
            likeness |= style.is_per_pixel() && program.is_none();
            let shading = VertexShading {
                colors: program.map_or(&offered.vertex_colors, |it| &it.vertex_colors).clone(),
                material,
                exposure: choice.values.number(&EXPOSURE),
                contrast: choice.values.number(&CONTRAST),
                has_gain_stage: passes.iter().any(|pass| pass.gain_stage.is_some()),
            };
            let styled = StyledSurface::new(device, &mut textures, &mut programs, passes, shading)?;
            surfaces.push(styled.with_meshes(surface, chunks, set.0.baked));
        }

        let lines = (width > 0.0).then(|| {
            let drawn = lines::drawn_lines(&set.0, &parts, &drawings);
            let paper = scene_choice.style.0.halos.then(|| scene_choice.values.color(&PAPER));
            LineRenderer::new(device, width, scene_choice.values.color(&INK), paper, drawn)
        });
        let sky =
            scene.sky.as_ref().map(|sky| SkyRenderer::new(device, sky, !scene_choice.style.0.grey));
        let hulls = parts
            .iter()
            .map(|choice| choices.hull(scene, choice))
            .collect::<Result<Vec<_>, _>>()?;
        Ok(Self {
            set: set.clone(),
            style: scene_choice.style,
            background: Some(scene.background.map_or(scene_choice.values.color(&PAPER), floats)),
            stats: Stats::default(),
            samples: None,
            auto_exposure,
            surfaces,
            programs,
            sky: sky.transpose()?,
            lines: lines.transpose()?,
            hulls: Hull::all(&set.0, &hulls),
            likeness,
            model: Mat4::IDENTITY,
            shower_door: false,
            exposure: 1.0,
            lighting: prepared.lighting.clone(),
            current_lighting: SceneLighting::default(),
            light_version: 0,
            next_lighting: SceneLighting::default(),
            visible: Vec::new(),
            in_phase: Vec::new(),
            depth_sort: DepthSort::new(&set.0),
            buffers: VertexBuffers::default(),
        })
    }

    /// The style of the scene as a whole. Single materials may have others.
    pub fn style(&self) -> Style {
        self.style
    }

    /// Whether a [per-pixel](Style::is_per_pixel) style is drawn in its form for the combiners. The
    /// form is chosen once: for the other, change the device's back end and make a new renderer.
    pub fn is_likeness(&self) -> bool {
        self.likeness
    }

    /// The pipelines that draw the scene's part of this index, in order. That of a hand-written
    /// program has no stages. In `ink` they are those of its darkest triangles, and the rest take fewer stages.
    pub fn pipelines(&self, part: usize) -> impl Iterator<Item = &Pipeline> {
        let index = self.set.0.prepared.surfaces.iter().position(|it| it.part == part);
        index.into_iter().flat_map(|index| self.surfaces[index].pipelines())
    }

    /// The colour behind the scene: the level's, else the paper's. `None` is transparent.
    pub fn background(&self) -> Option<Vec3> {
        self.background
    }

    /// Chooses the colour behind the scene in a [picture](Self::picture).
    pub fn set_background(&mut self, background: Option<Vec3>) {
        self.background = background;
    }

    /// Chooses how many samples of each pixel antialias the edges of surfaces. Unless this is called, they
    /// are the framebuffer's.
    ///
    /// 1 switches multisampling off. More need a [multisampled](crate::backend::Frame::samples) framebuffer.
    /// If that has too few, a [picture](Self::picture) is drawn again, shifted by a part of a pixel,
    /// except in the styles whose strokes that would blur.
    pub fn set_samples(&mut self, samples: u32) {
        self.samples = Some(samples.max(1));
    }

    /// Moves the set. Baked light moves with it; [direct](Set::direct) light stays where it is.
    pub fn set_model(&mut self, model: Mat4) {
        self.light_version += u64::from(model != self.model && !self.set.0.baked);
        self.model = model;
    }

    /// The lights: the scene's, or those that were made for it.
    pub fn lights(&self) -> &[Light] {
        &self.lighting.lights
    }

    /// The lights, to move or recolour. Of a [baked](Set::baked) light only the colour counts.
    pub fn lights_mut(&mut self) -> &mut [Light] {
        &mut self.lighting.lights
    }

    /// Multiplies all light, on top of the parameter `exposure`.
    pub fn set_exposure(&mut self, exposure: f32) {
        self.exposure = exposure;
    }

    /// Fixes the screens to the window instead of to the objects, which then seem to swim behind
    /// them: the shower-door effect, which these styles exist to avoid.
    pub fn set_shower_door(&mut self, shower_door: bool) {
        self.shower_door = shower_door;
    }

    /// Draws the set into the frame's viewport, over whatever is there.
    ///
    /// # Errors
    /// If the view [shows nothing](View::check), or the frame is another device's.
    pub fn draw(&mut self, frame: &mut Frame, view: &View) -> Result<(), Error> {
        Self::draw_together(&mut [self], frame, view)
    }

    /// Draws several sets as one scene, so that each one's lines lie over the others' surfaces.
    pub fn draw_together(
        renderers: &mut [&mut Self],
        frame: &mut Frame,
        view: &View,
    ) -> Result<(), Error> {
        let corners = |renderer: &&mut Self| {
            renderer.set.bounds().corners().map(|corner| renderer.model.transform_point3(corner))
        };
        let bounds: Bounds = renderers.iter().flat_map(corners).collect();
        let mut projected = view.project(bounds, frame.viewport())?;
        if frame.depth_bits() < AMPLE_DEPTH_BITS {
            let clip = projected.uncropped * projected.view;
            let nearer = |least, it: &&mut Self| clearance(&it.set.0, clip * it.model, least);
            let view = view.tightened(|| renderers.iter().fold(f32::INFINITY, nearer));
            projected = view.project(bounds, frame.viewport())?;
        }
        for renderer in renderers.iter_mut() {
            renderer.cull(&projected);
            renderer.update_lighting(view.seconds);
        }
        if let Some(samples) = renderers.iter().filter_map(|renderer| renderer.samples).max() {
            frame.set_multisampling(samples > 1);
        }
        for phase in [Phase::Sky, Phase::Solids, Phase::Glass, Phase::Lines, Phase::Blended] {
            renderers.iter_mut().try_for_each(|it| it.draw_phase(frame, &projected, phase))?;
        }
        Ok(())
    }

    /// Lists the chunks in view, from front to back.
    fn cull(&mut self, projected: &Projected) {
        let clip = projected.projection * projected.view * self.model;
        self.visible.clear();
        for (surface, chunks) in self.set.0.chunks.iter().enumerate() {
            self.visible.extend(chunks.iter().enumerate().filter_map(|(chunk, it)| {
                Some(VisibleChunk { surface, chunk, extent: Extent::of(it.bounds, clip)? })
            }));
        }
        // Ties go by number, so that every tile of a picture has the same order.
        self.visible.sort_unstable_by(|a, b| {
            let by_number = (a.surface, a.chunk).cmp(&(b.surface, b.chunk));
            a.extent.order.total_cmp(&b.extent.order).then(by_number)
        });
    }

    /// Applies flicker and exposure to the lights, and notes whether that changed them.
    fn update_lighting(&mut self, seconds: f32) {
        let next = &mut self.next_lighting;
        self.lighting.flicker(seconds, next);
        next.ambient *= self.exposure;
        next.lights.iter_mut().for_each(|light| light.color *= self.exposure);
        if *next != self.current_lighting {
            std::mem::swap(next, &mut self.current_lighting);
            self.light_version += 1;
        }
    }

    fn draw_phase(
        &mut self,
        frame: &mut Frame,
        projected: &Projected,
        phase: Phase,
    ) -> Result<(), Error> {
        let state = &FrameState {
            set: &self.set.0,
            projected,
            model: self.model,
            auto_exposure: &self.auto_exposure,
            lighting: &self.current_lighting,
            exposure: self.exposure,
            light_version: self.light_version,
            shower_door: self.shower_door,
        };
        if phase == Phase::Solids {
            self.programs.update(frame, state)?;
            self.surfaces.iter_mut().for_each(|surface| surface.update_pipelines(state));
        }
        let mut draw_hulls = |frame: &mut Frame, first: bool| {
            let mut hulls = self.hulls.iter_mut().filter(|hull| hull.outline.first == first);
            hulls.try_for_each(|hull| hull.draw(frame, state))
        };
        let phase_of = |surfaces: &[StyledSurface], index: usize| {
            let part = &state.set.scene.parts[state.set.prepared.surfaces[index].part];
            match surfaces[index].is_blended() {
                false => Phase::Solids,
                true if self.lines.is_some() && part.material.body != Body::Film => Phase::Glass,
                true => Phase::Blended,
            }
        };
        let (surfaces, programs, buffers) =
            (&mut self.surfaces, &mut self.programs, &mut self.buffers);
        self.in_phase.clear();
        self.in_phase
            .extend(self.visible.iter().filter(|it| phase_of(surfaces, it.surface) == phase));
        Ok(match phase {
            Phase::Sky => self.sky.iter_mut().try_for_each(|sky| sky.draw(frame, state)),
            Phase::Solids => {
                draw_hulls(frame, true)?;
                for &chunk in &self.in_phase {
                    surfaces[chunk.surface].draw(frame, state, programs, chunk, buffers)?;
                }
                draw_hulls(frame, false)
            }
            Phase::Lines => self.lines.iter_mut().try_for_each(|lines| lines.draw(frame, state)),
            Phase::Glass | Phase::Blended => self.depth_sort.for_each_run(
                state.set,
                &self.in_phase,
                state.sight(),
                |chunk, indices| {
                    surfaces[chunk.surface].set_indices(chunk.chunk, indices);
                    surfaces[chunk.surface].draw(frame, state, programs, chunk, buffers)
                },
            ),
        }?)
    }
}

/// Asks each surface's style for its passes, on all cores.
fn material_passes(
    device: &Device,
    set: &Set,
    parts: &[Choice],
    materials: &[Material],
    auto_exposure: &Exposure,
    has_lines: bool,
) -> Result<Vec<MaterialPasses>, Error> {
    let (cache, max_texture_size) = (ImageCache::default(), device.caps().max_texture_size());
    let passes = set.0.prepared.surfaces.par_iter().map(|surface| {
        let part = surface.part;
        let lift =
            |grey: usize| (255.0 * auto_exposure.lift(part, grey as f32 / 255.0)).round() as u8;
        let [exposure, contrast] = [EXPOSURE, CONTRAST].map(|it| parts[part].values.number(&it));
        let lightmap_tones = |gain: f32| {
            let tone =
                |grey: usize| auto_exposure.tone_under(part, gain * exposure * grey as f32 / 255.0);
            std::array::from_fn(|grey| with_contrast(tone(grey), contrast))
        };
        let lightmap = materials[part].lightmap.as_ref();
        (parts[part].style.0.passes)(&StyleInput {
            choice: &parts[part],
            material: &materials[part],
            has_uvs: surface.mesh.uvs().is_some(),
            has_colors: surface.mesh.colors().is_some(),
            texel_curve: set.0.baked.then(|| std::array::from_fn(lift)),
            gain: set.0.baked.then(|| auto_exposure.gain()),
            lightest: auto_exposure.lightest(),
            lightmap_tones: lightmap.and(materials[part].prelit_gain()).map(lightmap_tones),
            lights: &set.0.prepared.lighting.lights,
            scene_size: set.bounds().diagonal(),
            max_texture_size,
            has_lines,
            cache: &cache,
        })
    });
    // Collected in order first, so that the error is the same on every run.
    Ok(passes.collect::<Vec<_>>().into_iter().collect::<Result<_, _>>()?)
}

impl fmt::Debug for Renderer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Renderer").field("style", &self.style).finish_non_exhaustive()
    }
}
