//! One set in one style, and the order in which a frame draws it.

use std::fmt;

use glam::{Mat4, Vec3, Vec4};
use rayon::prelude::*;

use super::layer::{Layer, Placing, Textures, first_that_fits};
use super::outline::Outline;
use super::studio::{Moment, Studio};
use super::tint::{Illumination, Tinter};
use super::view::{Extent, Projected};
use super::{Error, Set, View};
use crate::backend::{Device, Frame, Stats};
use crate::pipeline::Pipeline;
use crate::scene::prepare::{Exposure, Lighting};
use crate::scene::{Bounds, Light, Material, floats};
use crate::style::{
    Brief, CONTRAST, Choice, Choices, Coat, EXPOSURE, INK, PAPER, Shelf, Style, Tint,
};

/// Draws one [`Set`] in one style on one device.
///
/// It writes colour and depth, and leaves the framebuffer's alpha alone.
pub struct Renderer {
    set: Set,
    style: Style,
    pub(super) background: Option<Vec3>,
    pub(super) stats: Stats,
    metered: Exposure,
    /// For each of the set's surfaces.
    layers: Vec<Layer>,
    outline: Option<Outline>,
    studio: Studio,
    likeness: bool,
    model: Mat4,
    shower_door: bool,
    exposure: f32,
    lighting: Lighting,
    /// The lights as they were at the last frame, and a count of the changes to what they give.
    now: Lighting,
    changes: u64,
    scratch: Scratch,
}

/// Memory that a frame needs and the next can use again.
#[derive(Default)]
struct Scratch {
    lighting: Lighting,
    /// The layer, chunk and place of each thing in view, the nearest first.
    visible: Vec<(usize, usize, Extent)>,
    colors: Vec<Vec4>,
}

impl Renderer {
    /// Dresses every material of `set` as its level and `choices` say, in passes that the device's
    /// present back end can run.
    ///
    /// # Errors
    /// If a style, screen or setting is unknown or out of range, or the device cannot run a style.
    pub fn new(device: &Device, set: &Set, choices: &Choices) -> Result<Self, Error> {
        let (scene, prepared) = (&set.0.scene, &set.0.prepared);
        let (whole, parts) = choices.resolve(scene)?;
        let materials: Vec<Material> = parts
            .iter()
            .zip(&scene.parts)
            .map(|(choice, part)| choice.material(&part.material))
            .collect();
        let mut toned: Vec<Material> = (parts.iter().zip(&materials))
            .map(|(choice, material)| (choice.style.0.toned)(choice, material.clone()))
            .collect();
        for (choice, material) in parts.iter().zip(&mut toned) {
            material.emission *= choice.values.number(&EXPOSURE);
        }
        let metered =
            if set.0.baked { prepared.exposure(&toned) } else { Exposure::neutral(&toned) };
        let width = if whole.style.has_hull() { 0.0 } else { choices.outline_of(scene)? };
        let coats = dress(
            set,
            &parts,
            &materials,
            &metered,
            device.caps().max_texture_size(),
            width > 0.0,
        )?;

        let asked = choices.outline.or(scene.outline);
        let (mut studio, mut likeness) = (Studio::new(&set.0, &parts, &materials, asked), false);

        let mut textures = Textures::default();
        let mut layers = Vec::new();
        for ((surface, chunks), coat) in prepared.surfaces().iter().zip(&set.0.chunks).zip(&coats) {
            let (choice, material) = (&parts[surface.part()], toned[surface.part()].clone());
            let unfit = |cause| Error::Unfit {
                style: choice.style,
                material: material.name.clone(),
                cause,
            };
            let form = first_that_fits(device, &coat.forms).map_err(unfit)?;
            let shading =
                form.first().ok_or_else(|| choice.style.without_shaders())?.shading.as_ref();
            let tint = shading.map_or(&coat.tint, |shading| &shading.tint).clone();
            likeness |= choice.style.is_per_pixel() && shading.is_none();
            let [exposure, contrast] =
                [EXPOSURE, CONTRAST].map(|param| choice.values.number(&param));
            let tinter = Tinter { tint, material, exposure, contrast };
            let mut layer =
                Layer::new(device, &mut textures, (surface, chunks), form, tinter, !set.0.baked)?;
            studio.adopt(device, &mut textures, (layers.len(), &mut layer), shading)?;
            layers.push(layer);
        }

        let outline = (width > 0.0).then(|| Outline::new(device, width, whole.values.color(&INK)));
        let background = scene.background.map(floats);
        Ok(Self {
            set: set.clone(),
            style: whole.style,
            background: Some(background.unwrap_or(whole.values.color(&PAPER))),
            stats: Stats::default(),
            metered,
            layers,
            outline: outline.transpose()?,
            studio,
            likeness,
            model: Mat4::IDENTITY,
            shower_door: false,
            exposure: 1.0,
            lighting: prepared.lighting().clone(),
            now: Lighting::default(),
            changes: 0,
            scratch: Scratch::default(),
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
    /// program has no stages.
    pub fn pipelines(&self, part: usize) -> impl Iterator<Item = &Pipeline> {
        let surface =
            self.set.0.prepared.surfaces().iter().position(|surface| surface.part() == part);
        surface
            .into_iter()
            .flat_map(|surface| &self.layers[surface].passes)
            .map(|pass| &pass.pipeline)
    }

    /// The colour behind the scene: the level's, else the paper's. `None` is transparent.
    pub fn background(&self) -> Option<Vec3> {
        self.background
    }

    /// Chooses the colour behind the scene in a [picture](Self::picture).
    pub fn set_background(&mut self, background: Option<Vec3>) {
        self.background = background;
    }

    /// Moves the set. Baked light moves with it; [direct](Set::direct) light stays where it is.
    pub fn set_model(&mut self, model: Mat4) {
        self.changes += u64::from(model != self.model && !self.set.0.baked);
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
        let projected = view.project(bounds, frame.viewport())?;
        for renderer in renderers.iter_mut() {
            renderer.survey(&projected);
            renderer.light(&projected, view.seconds);
            renderer.draw_solids(frame, &projected)?;
        }
        for renderer in renderers.iter_mut() {
            if let Some(outline) = &mut renderer.outline {
                let clip = projected.projection * projected.view * renderer.model;
                outline.draw(frame, renderer.set.0.prepared.lines(), clip)?;
            }
        }
        renderers
            .iter_mut()
            .try_for_each(|renderer| renderer.draw_surfaces(frame, &projected, true))
    }

    /// Lists the chunks in view, from front to back.
    fn survey(&mut self, projected: &Projected) {
        let clip = projected.projection * projected.view * self.model;
        let visible = &mut self.scratch.visible;
        visible.clear();
        for (layer, chunks) in self.set.0.chunks.iter().enumerate() {
            let seen = chunks.iter().map(|chunk| Extent::of(chunk.bounds, clip)).enumerate();
            visible.extend(seen.filter_map(|(chunk, extent)| Some((layer, chunk, extent?))));
        }
        // Ties go by number, so that every tile of a picture has the same order.
        visible.sort_unstable_by(|a, b| {
            a.2.order.total_cmp(&b.2.order).then((a.0, a.1).cmp(&(b.0, b.1)))
        });
    }

    /// Brings the lights up to date, and hands unbaked ones to the card where it can take them.
    fn light(&mut self, projected: &Projected, seconds: f32) {
        let lighting = &mut self.scratch.lighting;
        self.lighting.flicker(seconds, lighting);
        lighting.ambient *= self.exposure;
        lighting.lights.iter_mut().for_each(|light| light.color *= self.exposure);
        if *lighting != self.now {
            std::mem::swap(lighting, &mut self.now);
            self.changes += 1;
        }

        let per_vertex = |layer: &&mut Layer| {
            layer.shaded.is_none() && !matches!(layer.tinter.tint, Tint::Gauged(_))
        };
        for layer in self.layers.iter_mut().filter(|_| !self.set.0.baked).filter(per_vertex) {
            for pass in &mut layer.passes {
                layer.tinter.lighting(&self.now, projected.view, &mut pass.pipeline.lighting);
            }
        }
    }

    /// The solid surfaces, with what the per-pixel styles need before and after them.
    fn draw_solids(&mut self, frame: &mut Frame, projected: &Projected) -> Result<(), Error> {
        let (set, model, changes) = (&*self.set.0, self.model, self.changes);
        let (lighting, exposure) = (&self.now, self.exposure);
        let moment = Moment { set, projected, model, lighting, exposure, changes };
        let seen = |layer: usize| self.scratch.visible.iter().any(|seen| seen.0 == layer);
        self.studio.begin(frame, &moment, &mut self.layers, seen)?;
        self.draw_surfaces(frame, projected, false)?;
        Ok(self.studio.draw_hulls(frame, projected, model, false)?)
    }

    /// The solid surfaces from front to back, or the blended ones from back to front.
    fn draw_surfaces(
        &mut self,
        frame: &mut Frame,
        projected: &Projected,
        blended: bool,
    ) -> Result<(), Error> {
        let volume = self.model.determinant();
        let placing = Placing {
            projected: *projected,
            model_view: projected.view * self.model,
            scale: volume.abs().cbrt(),
            mirrored: volume < 0.0,
            shower_door: self.shower_door,
        };
        let illumination = Illumination {
            metered: &self.metered,
            lighting: &self.now,
            model: self.model,
            changes: self.changes,
        };
        let (contents, Scratch { visible, colors, .. }) = (&*self.set.0, &mut self.scratch);
        let mut draw = |&(surface, index, extent): &(usize, usize, Extent)| {
            let (layer, chunk) = (&mut self.layers[surface], &contents.chunks[surface][index]);
            if layer.is_blended() != blended {
                return Ok(());
            }
            layer.tint(
                (&contents.prepared.surfaces()[surface], index, chunk),
                &illumination,
                colors,
            );
            layer.draw(frame, &placing, (index, chunk), extent)
        };
        let mut visible = visible.iter();
        Ok(if blended {
            visible.rev().try_for_each(&mut draw)
        } else {
            visible.try_for_each(&mut draw)
        }?)
    }
}

/// A coat for each surface, made on all cores.
fn dress(
    set: &Set,
    parts: &[Choice],
    materials: &[Material],
    metered: &Exposure,
    max_texture_size: u32,
    has_lines: bool,
) -> Result<Vec<Coat>, Error> {
    let shelf = Shelf::default();
    let coats = set.0.prepared.surfaces().par_iter().map(|surface| {
        let part = surface.part();
        let lift = |grey: usize| (255.0 * metered.lift(part, grey as f32 / 255.0)).round() as u8;
        (parts[part].style.0.dress)(&Brief {
            choice: &parts[part],
            material: &materials[part],
            has_uvs: surface.mesh().uvs().is_some(),
            has_colors: surface.mesh().colors().is_some(),
            lift: set.0.baked.then(|| std::array::from_fn(lift)),
            gain: set.0.baked.then(|| metered.gain()),
            lightest: metered.lightest(),
            lights: &set.0.prepared.lighting().lights,
            scene_size: set.bounds().diagonal(),
            max_texture_size,
            has_lines,
            shelf: &shelf,
        })
    });
    // Collected in order first, so that the error is the same on every run.
    Ok(coats.collect::<Vec<_>>().into_iter().collect::<Result<_, _>>()?)
}

impl fmt::Debug for Renderer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Renderer").field("style", &self.style).finish_non_exhaustive()
    }
}
