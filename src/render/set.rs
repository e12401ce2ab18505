//! A scene made ready to draw.

use std::sync::Arc;

use rayon::prelude::*;

use super::chunk::Chunk;
use crate::prepare::{Drawings, Drawn, Options, Prepared};
use crate::scene::{Bounds, Camera, Light, LightKind, Mesh, Part, Scene, Up};
use crate::style::Choices;
use crate::style::shared::Choice;

/// A scene with its light, lines and screen coordinates worked out, ready for any style.
///
/// It holds nothing of GL's, so it can be made on another thread. Clones share one copy.
#[derive(Clone, Debug)]
pub struct Set(pub(super) Arc<Contents>);

#[derive(Debug)]
pub(super) struct Contents {
    /// Without its meshes, whose place `prepared` takes.
    given: Scene,
    /// The same, with only the [edited](Scene::edited_texture) textures of its level.
    pub(super) scene: Scene,
    pub(super) prepared: Prepared,
    pub(super) baked: bool,
    pub(super) bounds: Bounds,
    /// For each of the prepared surfaces.
    pub(super) chunks: Vec<Vec<Chunk>>,
    /// For each of the scene's parts, its positions, UVs and triangles before subdivision.
    pub(super) originals: Vec<Mesh>,
    pub(super) drawings: Drawings,
}

impl Set {
    /// For a scene that stands still: bakes cast shadows and occlusion into its vertices on all
    /// cores, and exposes it automatically. Its lights may change in colour, but cannot move.
    ///
    /// `progress` is called on this thread with the share done, up to 1.
    pub fn baked(scene: Scene, progress: impl FnMut(f32)) -> Self {
        Self::new(scene, Options::default(), progress)
    }

    /// The same, for a picture through `camera`. A scene with no camera of its own is lit and exposed
    /// for a view from outside, unless this one is shut in a room that cannot be seen from there.
    pub fn baked_for(scene: Scene, camera: Camera, progress: impl FnMut(f32)) -> Self {
        Self::new(scene, Options { view: Some(camera), ..Options::default() }, progress)
    }

    /// For things and lights that move: each vertex gets plain N.L times the light's falloff, with no
    /// shadow, occlusion or automatic exposure. Per-pixel styles still get their shadow maps.
    ///
    /// Large faces are subdivided unless the scene has lights and all are directional.
    pub fn direct(scene: Scene) -> Self {
        let parallel = |light: &Light| matches!(light.kind, LightKind::Directional { .. });
        let mut options = Options { bake: false, ..Options::default() };
        if !scene.lights.is_empty() && scene.lights.iter().all(parallel) {
            options.budget = 0;
        }
        Self::new(scene, options, |_| ())
    }

    fn new(mut scene: Scene, options: Options, progress: impl FnMut(f32)) -> Self {
        // A lightmap with no coordinates to be read at is left out.
        for part in scene.parts.iter_mut().filter(|part| part.lightmap_uvs().is_none()) {
            part.material.lightmap = None;
        }
        for part in &mut scene.parts {
            if !part.is_visible() {
                part.mesh = Mesh::default();
            }
            part.material.body = part.body();
            part.material.has_emission_uvs = part.emission_uvs().is_some();
        }
        let bounds = scene.bounds();
        let prepared = Prepared::new(&scene, &options, progress);
        let looks = scene.looks.clone();
        for name in looks.keys() {
            let texture = scene.edited_texture(name).cloned();
            scene.looks.entry(name.clone()).and_modify(|look| look.texture = texture);
        }
        let drawings = Drawings::new(&scene);
        let take = |part: &mut Part| {
            let Mesh { positions, uvs, triangles, .. } = std::mem::take(&mut part.mesh);
            Mesh { positions, uvs, triangles, ..Mesh::default() }
        };
        let originals = scene.parts.iter_mut().map(take).collect();
        let split = |surface| Chunk::split(surface, bounds.diagonal());
        let chunks = prepared.surfaces.par_iter().map(split).collect();
        Self(Arc::new(Contents {
            given: Scene { looks, ..scene.clone() },
            scene,
            prepared,
            baked: options.bake,
            bounds,
            chunks,
            originals,
            drawings,
        }))
    }

    /// Turns the textures that `choices` will draw as lines into drawings, on all cores, and keeps those.
    ///
    /// [`Renderer::new`](super::Renderer::new) does this itself where it has not been done. Call it
    /// first to do that work on another thread, or to be told of its `progress`, from 0 to 1.
    ///
    /// # Errors
    /// As [`Choices::check`].
    pub fn trace_textures(
        &self,
        choices: &Choices,
        progress: impl FnMut(f32),
    ) -> Result<(), crate::style::Error> {
        let (_, parts) = choices.resolve(&self.0.scene)?;
        self.drawings(&parts, choices.line_width(&self.0.scene)?, progress);
        Ok(())
    }

    /// For each part, the drawing of its texture if it is to have one. With no lines, none is.
    pub(super) fn drawings(
        &self,
        parts: &[Choice],
        line_width: f32,
        progress: impl FnMut(f32),
    ) -> Vec<Option<&Drawn>> {
        let wanted = parts.iter().zip(&self.0.scene.parts).map(|(choice, part)| {
            choice.texture_to_draw(&part.material).filter(|_| line_width > 0.0)
        });
        self.0.drawings.get(&Vec::from_iter(wanted), &Vec::from_iter(&self.0.originals), progress)
    }

    /// The scene that it was made from, with every mesh emptied. Ask for a
    /// [framing](Scene::framing) before the scene becomes a set.
    #[expect(clippy::misnamed_getters, reason = "the field `scene` is the renderer's own copy")]
    pub fn scene(&self) -> &Scene {
        &self.0.given
    }

    /// The box around what is [visible](Part::is_visible) of it.
    pub fn bounds(&self) -> Bounds {
        self.0.bounds
    }

    /// The axis that points at the sky.
    pub fn up(&self) -> Up {
        self.0.scene.up
    }

    /// How many triangles it has after subdivision.
    pub fn triangles(&self) -> usize {
        self.0.prepared.surfaces.iter().map(|surface| surface.mesh.triangles().len()).sum()
    }

    /// Whether its picture changes with time, because a light flickers.
    pub fn flickers(&self) -> bool {
        self.0.prepared.lighting.flickers()
    }
}
