//! One surface in one style: its meshes and its passes on the device.

use std::ops::RangeInclusive;
use std::rc::Rc;

use glam::{Mat4, Vec3};

use super::chunk::Chunk;
use super::programs::{ProgramBinding, Programs};
use super::shades::ByShade;
use super::state::FrameState;
use super::textures::TextureCache;
use super::vertex_colors::{ColorInputs, VertexBuffers, VertexShading};
use super::view::Extent;
use crate::backend::{Backend, Bindings, Device, Error, Frame, Mesh, Plan, Texture};
use crate::pipeline::{Coords, Format, Normals, Pipeline, Scale, Stage};
use crate::prepare::Surface;
use crate::style::shared::{
    Anchor, EMISSION_SET, LIGHTMAP_SET, PipelineUpdate, Shade, StylePass, VertexOutput,
};

/// A chunk that reaches the eye is scaled as if it began at this share of its farthest depth.
const NEAREST_SHARE: f32 = 1.0 / 16.0;

pub(super) struct StyledSurface {
    shading: VertexShading,
    passes: Vec<BoundPass>,
    meshes: Vec<ChunkMesh>,
}

struct ChunkMesh {
    mesh: Mesh,
    /// What its colours were last worked out for.
    colored_for: Option<ColorInputs>,
    /// Its triangles, if some passes draw only some of them.
    by_shade: Option<ByShade>,
}

/// A style's pass, with its images uploaded.
struct BoundPass {
    pipeline: Pipeline,
    /// For each stage.
    textures: Vec<Option<BoundTexture>>,
    updates: Vec<PipelineUpdate>,
    /// The gain stage's unit, and that stage with no scale.
    gain_stage: Option<(usize, Stage)>,
    program: Option<ProgramBinding>,
    shades: RangeInclusive<Shade>,
}

struct BoundTexture {
    texture: Rc<Texture>,
    anchor: Anchor,
    /// As the style set them.
    coords: Coords,
    /// The image's height, which one unit of either coordinate spans.
    texels: f32,
}

/// A chunk that is in view.
#[derive(Clone, Copy)]
pub(super) struct VisibleChunk {
    pub surface: usize,
    pub chunk: usize,
    pub extent: Extent,
}

/// The first alternative that the device can run, or why it cannot run the last. `None` if all
/// need shaders that it lacks.
pub(super) fn first_that_fits<'a>(
    device: &Device,
    programs: &mut Programs,
    alternatives: &'a [Vec<StylePass>],
) -> Option<Result<&'a [StylePass], Error>> {
    let caps = device.caps();
    let shaders = device.backend() != Backend::Combiner && caps.glsl().is_some();
    if shaders {
        let runs = |passes: &&Vec<StylePass>| {
            passes[0].program.as_ref().is_none_or(|program| programs.can_run(device, program))
        };
        return alternatives.iter().find(runs).map(|passes| Ok(&passes[..]));
    }
    let runnable = alternatives.iter().filter(|passes| passes[0].program.is_none());
    // Passes that need no splitting are best, and a plan that takes a few triangles at a time is the last resort.
    let first_where = |suits: fn(&Plan) -> bool| {
        let suits = |pass: &StylePass| pass.pipeline.fit(caps).is_ok_and(|plan| suits(&plan));
        runnable.clone().find(|passes| passes.iter().all(suits))
    };
    let fits = |passes: &'a Vec<StylePass>| {
        passes.iter().try_for_each(|pass| pass.pipeline.fit(caps).map(drop)).map(|()| &passes[..])
    };
    let quick = first_where(|plan| plan.passes().len() == 1)
        .or_else(|| first_where(|plan| !plan.by_primitive()));
    quick.map(fits).or_else(|| runnable.map(fits).reduce(Result::or))
}

impl StyledSurface {
    /// A surface with no meshes yet.
    pub fn new(
        device: &Device,
        textures: &mut TextureCache,
        programs: &mut Programs,
        passes: &[StylePass],
        shading: VertexShading,
    ) -> Result<Self, Error> {
        let bind = |pass: &StylePass| {
            let mut bound = Vec::new();
            for (stage, map) in pass.pipeline.cascade.stages().iter().zip(&pass.textures) {
                bound.push(match map {
                    Some((image, anchor)) => Some(BoundTexture {
                        texture: textures.get(device, image)?,
                        anchor: *anchor,
                        coords: stage.coords,
                        texels: image.size().1 as f32,
                    }),
                    None => None,
                });
            }
            let program = pass.program.as_ref().map(|it| programs.bind(device, textures, it));
            let (pipeline, updates) = (pass.pipeline.clone(), pass.updates.clone());
            let gain_stage = pass.gain_stage.map(|unit| (unit, pipeline.cascade.stages()[unit]));
            Ok(BoundPass {
                pipeline,
                textures: bound,
                updates,
                gain_stage,
                program: program.transpose()?,
                shades: pass.shades.clone(),
            })
        };
        let passes = passes.iter().map(bind).collect::<Result<_, Error>>()?;
        Ok(Self { shading, passes, meshes: Vec::new() })
    }

    /// Gives it a mesh for each chunk, with only the attributes that its passes read.
    pub fn with_meshes(mut self, surface: &Surface, chunks: &[Chunk], is_baked: bool) -> Self {
        let has_program = self.passes.iter().any(|pass| pass.program.is_some());
        let reads = |set: u8| {
            let mut all = self.passes.iter().flat_map(|pass| pass.textures.iter().flatten());
            has_program || all.any(|it| it.coords.set == set && it.coords.texgen.contains(&None))
        };
        let with_normals =
            !is_baked || has_program || self.pipelines().any(Pipeline::reads_normals);
        let source = &surface.mesh;
        let mesh = |chunk: &Chunk| {
            let mut mesh = chunk.mesh(source.positions());
            if with_normals {
                mesh.set_normals(&chunk.gather(source.normals()));
            }
            let screen = Some(&surface.screen_coords[..]);
            for (set, coords) in [
                (0, source.uvs()),
                (1, screen),
                (LIGHTMAP_SET, source.lightmap_uvs()),
                (EMISSION_SET, source.emission_uvs.as_deref()),
            ] {
                if let Some(coords) = coords.filter(|_| reads(set)) {
                    mesh.set_coords(set.into(), &chunk.gather(coords));
                }
            }
            let is_sorted = self.passes.iter().any(|pass| pass.shades != Shade::ALL);
            ChunkMesh { mesh, colored_for: None, by_shade: is_sorted.then(ByShade::default) }
        };
        self.meshes = chunks.iter().map(mesh).collect();
        self
    }

    /// Those that draw its darkest triangles.
    pub fn pipelines(&self) -> impl Iterator<Item = &Pipeline> {
        self.passes
            .iter()
            .filter(|pass| pass.shades.contains(&Shade::Crossed))
            .map(|pass| &pass.pipeline)
    }

    pub fn is_blended(&self) -> bool {
        self.pipelines().next().is_some_and(|pipeline| pipeline.raster.blend.is_some())
    }

    /// Sets what holds for all its chunks in a frame.
    pub fn update_pipelines(&mut self, state: &FrameState) {
        for BoundPass { pipeline, program, gain_stage, .. } in &mut self.passes {
            if let Some((unit, stage)) = *gain_stage {
                pipeline.cascade.stages_mut()[unit] = match self.shading.gain_scale(state) {
                    Scale::One => stage,
                    scale if matches!(stage.format, Format::Intensity | Format::LuminanceAlpha) => {
                        stage.scale(scale).alpha_scale(scale)
                    }
                    scale => stage.scale(scale),
                };
            }
            if program.is_none() {
                self.shading.light_on_card(state, &mut pipeline.lighting);
            }
            pipeline.raster.front_face = state.front_face();
            pipeline.normals =
                if pipeline.reads_normals() { Normals::Normalize } else { Normals::AsGiven };
        }
    }

    /// Makes a chunk draw only these triangles, in this order.
    pub fn set_indices(&mut self, chunk: usize, indices: &[u32]) {
        self.meshes[chunk].mesh.set_indices(indices);
    }

    /// Draws one chunk, whose vertex colours are first worked out again if they are out of date.
    pub fn draw(
        &mut self,
        frame: &mut Frame,
        state: &FrameState,
        programs: &mut Programs,
        visible: VisibleChunk,
        buffers: &mut VertexBuffers,
    ) -> Result<(), Error> {
        let chunk = &state.set.chunks[visible.surface][visible.chunk];
        let on_card = self.pipelines().any(|pipeline| pipeline.lighting.is_some());
        let inputs = self.shading.inputs(state, on_card);
        let ChunkMesh { mesh, colored_for, by_shade } = &mut self.meshes[visible.chunk];
        if colored_for.replace(inputs) != Some(inputs) {
            let surface = &state.set.prepared.surfaces[visible.surface];
            self.shading.fill(surface, &chunk.vertices, state, on_card, buffers);
            mesh.set_colors(&buffers.colors);
            by_shade.iter_mut().for_each(|sorted| sorted.sort(&chunk.indices, &buffers.colors));
            if !buffers.ramps.is_empty() {
                mesh.set_coords(VertexOutput::RAMP_SET.into(), &buffers.ramps);
            }
        }
        for BoundPass { pipeline, textures, updates, program, shades, .. } in &mut self.passes {
            match by_shade.as_ref().map(|sorted| sorted.indices(shades)) {
                Some([]) => continue,
                Some(indices) => mesh.set_indices(indices),
                None => {}
            }
            let mut bindings = Bindings::new(state.model_view(), state.projected.projection);
            for (unit, stage) in pipeline.cascade.stages_mut().iter_mut().enumerate() {
                if let Some(bound) = &textures[unit] {
                    stage.coords = bound.coords(state, chunk, visible.extent);
                    bindings = bindings.texture(unit, &bound.texture);
                }
            }
            for update in &*updates {
                update(pipeline, state.projected.window(), state.projected.size.as_vec2());
            }
            match program {
                Some(binding) => programs.draw(frame, state, binding, &pipeline.raster, mesh),
                None => frame.draw(pipeline, mesh, &bindings),
            }?;
        }
        Ok(())
    }
}

impl BoundTexture {
    fn coords(&self, state: &FrameState, chunk: &Chunk, extent: Extent) -> Coords {
        let square = |scale: f32| Mat4::from_scale(Vec3::new(scale, scale, 1.0));
        match self.anchor {
            Anchor::Screen | Anchor::CalibratedScreen { .. } if state.shower_door => {
                let turn =
                    if self.anchor == Anchor::Screen { Mat4::IDENTITY } else { self.coords.matrix };
                Coords::eye_linear(state.projected.window())
                    .matrix(square(self.texels.recip()) * turn)
            }
            Anchor::Surface | Anchor::Screen => self.coords,
            // The top mip levels are one tile repeated, so doubling the coordinates while dropping a
            // level changes no pixel. That keeps the nearest point between levels 0 and 1 at any
            // distance, and leaves the whole chain for what lies behind it.
            Anchor::CalibratedScreen { spare_levels } => {
                let depth = extent.near.max(NEAREST_SHARE * extent.far);
                let pixels = state.projected.pixels_per_unit() * state.scale() / depth;
                let matrix =
                    square(((pixels / self.texels).log2().ceil() + spare_levels as f32).exp2())
                        * self.coords.matrix;
                // Whole repeats come off, since old cards have few bits for them.
                let repeats = matrix.transform_point3(chunk.screen_origin.extend(0.0)).round();
                self.coords.matrix(Mat4::from_translation(-repeats) * matrix)
            }
        }
    }
}
