//! One surface in one style: its meshes and its passes on the device.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::rc::Rc;
use std::sync::Arc;

use glam::{Mat4, Vec3, Vec4};

use super::chunk::Chunk;
use super::studio::{Shaded, runs_programs};
use super::tint::{Illumination, Tinter};
use super::view::{Extent, Projected};
use crate::backend::{self, Backend, Bindings, Device, Frame, Mesh, Primitive, Texture};
use crate::pipeline::{Coords, Image, Normals, Pipeline, Winding};
use crate::scene::prepare::Surface;
use crate::style::{self, Aim, Anchor, Tint};

/// The textures made so far, by the address of their images.
#[derive(Default)]
pub(super) struct Textures(HashMap<*const Image, Rc<Texture>>);

impl Textures {
    /// The texture of `image`, which is uploaded when it is first asked for.
    pub(super) fn get(
        &mut self,
        device: &Device,
        image: &Arc<Image>,
    ) -> Result<Rc<Texture>, backend::Error> {
        Ok(Rc::clone(match self.0.entry(Arc::as_ptr(image)) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(place) => place.insert(Rc::new(device.texture(image)?)),
        }))
    }
}

pub(super) struct Layer {
    pub(super) tinter: Tinter,
    pub(super) passes: Vec<Pass>,
    /// For each chunk.
    pub(super) meshes: Vec<Mesh>,
    /// The program that draws its one pass, if it has one.
    pub(super) shaded: Option<Shaded>,
    /// For each chunk, the count of changes to the light when its colours were worked out.
    tinted: Vec<Option<u64>>,
}

pub(super) struct Pass {
    pub(super) pipeline: Pipeline,
    maps: Vec<Option<Map>>,
    aims: Vec<Aim>,
}

struct Map {
    texture: Rc<Texture>,
    anchor: Anchor,
    /// As the style set them.
    coords: Coords,
    /// The image's height, which one unit of either coordinate spans.
    texels: f32,
}

/// How one object lies in one frame.
pub(super) struct Placing {
    pub(super) projected: Projected,
    pub(super) model_view: Mat4,
    /// How much the model matrix enlarges, and whether it mirrors.
    pub(super) scale: f32,
    pub(super) mirrored: bool,
    pub(super) shower_door: bool,
}

/// The first form whose passes the device can run, or why it cannot run the last. It is empty if
/// all are programs, and the device runs none.
pub(super) fn first_that_fits<'a>(
    device: &Device,
    forms: &'a [Vec<style::Pass>],
) -> Result<&'a [style::Pass], backend::Error> {
    let shaders = device.backend() != Backend::Combiner && device.caps().glsl().is_some();
    let fits = |form: &'a Vec<style::Pass>| {
        let mut passes = form.iter().filter(|_| !shaders);
        passes
            .try_for_each(|pass| pass.pipeline.fit(device.caps()).map(drop))
            .map(|()| form.as_slice())
    };
    let runs = |form: &&Vec<style::Pass>| form[0].shading.is_none() || runs_programs(device);
    // A plan that takes a few triangles at a time is the last resort.
    let is_quick = |form: &&Vec<style::Pass>| {
        let whole = |pass: &style::Pass| {
            pass.pipeline.fit(device.caps()).is_ok_and(|plan| !plan.by_primitive())
        };
        shaders || forms.len() == 1 || form.iter().all(whole)
    };
    match forms.iter().filter(runs).find(is_quick) {
        Some(form) => fits(form),
        None => forms.iter().filter(runs).map(fits).reduce(Result::or).unwrap_or(Ok(&[])),
    }
}

impl Layer {
    pub(super) fn new(
        device: &Device,
        textures: &mut Textures,
        (surface, chunks): (&Surface, &[Chunk]),
        form: &[style::Pass],
        tinter: Tinter,
        with_normals: bool,
    ) -> Result<Self, backend::Error> {
        let passes = form
            .iter()
            .map(|pass| Pass::new(device, textures, pass))
            .collect::<Result<Vec<_>, _>>()?;
        let maps = || passes.iter().flat_map(|pass| pass.maps.iter().flatten());
        let shaded = form.iter().any(|pass| pass.shading.is_some());
        let reads = |set: u8| {
            shaded || maps().any(|map| map.coords.set == set && map.coords.texgen.contains(&None))
        };
        let with_normals =
            with_normals || shaded || passes.iter().any(|pass| pass.pipeline.reads_normals());

        let source = surface.mesh();
        let mesh = |chunk: &Chunk| {
            let indices: Vec<u32> = chunk.indices.iter().map(|&index| index.into()).collect();
            let positions: Vec<Vec3> = chunk.gather(source.positions()).collect();
            let mut mesh = Mesh::new(Primitive::Triangles, &positions).indices(&indices);
            if with_normals {
                mesh.set_normals(&Vec::from_iter(chunk.gather(source.normals())));
            }
            for (set, coords) in [(0, source.uvs()), (1, Some(surface.screen_coords()))] {
                if let Some(coords) = coords.filter(|_| reads(set)) {
                    mesh.set_coords(set.into(), &Vec::from_iter(chunk.gather(coords)));
                }
            }
            mesh
        };
        Ok(Self {
            meshes: chunks.iter().map(mesh).collect(),
            tinter,
            passes,
            shaded: None,
            tinted: vec![None; chunks.len()],
        })
    }

    pub(super) fn is_blended(&self) -> bool {
        self.passes.first().is_some_and(|pass| pass.pipeline.raster.blend.is_some())
    }

    /// Brings a chunk's colours up to date. Those that the card lights never change.
    pub(super) fn tint(
        &mut self,
        (surface, index, chunk): (&Surface, usize, &Chunk),
        illumination: &Illumination,
        scratch: &mut Vec<Vec4>,
    ) {
        let on_card = self.passes.iter().any(|pass| pass.pipeline.lighting.is_some());
        let wanted = Some(if on_card { 0 } else { illumination.changes });
        if self.tinted[index] != wanted && !matches!(self.tinter.tint, Tint::Gauged(_)) {
            self.tinter.fill((surface, &chunk.vertices), illumination, on_card, scratch);
            self.meshes[index].set_colors(scratch);
            self.tinted[index] = wanted;
        }
    }

    pub(super) fn draw(
        &mut self,
        frame: &mut Frame,
        placing: &Placing,
        (index, chunk): (usize, &Chunk),
        extent: Extent,
    ) -> Result<(), backend::Error> {
        for Pass { pipeline, maps, aims } in &mut self.passes {
            let mut bindings = Bindings::new(placing.model_view, placing.projected.projection);
            for (unit, (stage, map)) in
                pipeline.cascade.stages_mut().iter_mut().zip(&*maps).enumerate()
            {
                if let Some(map) = map {
                    stage.coords = map.coords(placing, chunk, extent);
                    bindings = bindings.texture(unit, &map.texture);
                }
            }
            pipeline.raster.front_face =
                if placing.mirrored { Winding::Clockwise } else { Winding::CounterClockwise };
            pipeline.normals =
                if pipeline.reads_normals() { Normals::Normalize } else { Normals::AsGiven };
            for aim in &*aims {
                aim(pipeline, placing.projected.window(), placing.projected.size.as_vec2());
            }
            match &self.shaded {
                Some(shaded) => shaded.draw(frame, placing, &pipeline.raster, &self.meshes[index]),
                None => frame.draw(pipeline, &self.meshes[index], &bindings),
            }?;
        }
        Ok(())
    }
}

impl Pass {
    fn new(
        device: &Device,
        textures: &mut Textures,
        pass: &style::Pass,
    ) -> Result<Self, backend::Error> {
        let mut maps = Vec::new();
        for (stage, map) in pass.pipeline.cascade.stages().iter().zip(&pass.maps) {
            let Some((image, anchor)) = map else {
                maps.push(None);
                continue;
            };
            maps.push(Some(Map {
                texture: textures.get(device, image)?,
                anchor: *anchor,
                coords: stage.coords,
                texels: image.size().1 as f32,
            }));
        }
        Ok(Self { pipeline: pass.pipeline.clone(), maps, aims: pass.aims.clone() })
    }
}

/// A chunk that reaches the eye is scaled as if it began at this share of its farthest depth.
const NEAREST_SHARE: f32 = 1.0 / 16.0;

impl Map {
    fn coords(&self, placing: &Placing, chunk: &Chunk, extent: Extent) -> Coords {
        let square = |scale: f32| Mat4::from_scale(Vec3::new(scale, scale, 1.0));
        match self.anchor {
            Anchor::Screen | Anchor::Steady if placing.shower_door => {
                Coords::eye_linear(placing.projected.window()).matrix(square(self.texels.recip()))
            }
            Anchor::Surface | Anchor::Screen => self.coords,
            // The top mip levels are one tile repeated, so doubling the coordinates while dropping a
            // level changes no pixel. That keeps the nearest point between levels 0 and 1 at any
            // distance, and leaves the whole chain for what lies behind it.
            Anchor::Steady => {
                let depth = extent.near.max(NEAREST_SHARE * extent.far);
                let pixels = placing.projected.pixels_per_unit() * placing.scale / depth;
                let matrix =
                    square((pixels / self.texels).log2().ceil().exp2()) * self.coords.matrix;
                // Whole repeats come off, since old cards have few bits for them.
                let repeats = matrix.transform_point3(chunk.screen_origin.extend(0.0)).round();
                self.coords.matrix(Mat4::from_translation(-repeats) * matrix)
            }
        }
    }
}
