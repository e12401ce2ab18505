//! From a scene's parts to what a fixed-function card draws: subdivided surfaces with light in
//! their vertices, coordinates for screens, and lines. Nothing here touches GL.
//!
//! [`Prepared::new`] runs the steps in order. Lengths are in unit space (see `weld`) unless stated.

mod bake;
mod curvature;
mod default_lights;
mod drawings;
mod exposure;
mod lighting;
mod lines;
mod occlusion;
mod rays;
mod sampling;
mod sides;
mod stroke_layers;
mod surface;
mod tessellation;
#[cfg(test)]
mod tests;
mod texel;
mod tone_curve;
mod topology;
mod tree;
mod unwrap;
mod views;
mod weld;

use glam::Vec3;

use crate::scene::{Camera, Scene};
use bake::Baker;
use curvature::Wedges;
pub use drawings::{Drawings, Drawn};
use exposure::MeterSample;
pub use exposure::{Exposure, ToneMaterial};
pub use lighting::SceneLighting;
pub use lines::{DrawnLines, Lines, Pen, Ribbons, Strips};
use rays::Tracer;
use sides::Back;
pub use surface::Surface;
use tessellation::Tessellation;
pub(crate) use texel::glows;
use tone_curve::FirstView;
use topology::Topology;
use views::{Views, VisiblePoint};
use weld::{Welded, blend};

/// Enough for sharp shadows in a room, and few enough to bake in a fraction of a second.
const SUBDIVISION_BUDGET: usize = 120_000;

/// How to prepare a scene.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Options {
    /// Whether shadows and occlusion are baked. Without them lights and objects may move, and
    /// every face has triangles for both its sides.
    pub bake: bool,
    /// The most triangles that subdivision may add. Unbaked directional light needs none.
    pub budget: usize,
    /// The camera that will be used. It becomes the viewpoint only if the scene has no camera and
    /// this one is in a closed room. Otherwise moving it changes neither the light nor the strokes.
    pub view: Option<Camera>,
}

impl Default for Options {
    fn default() -> Self {
        Self { bake: true, budget: SUBDIVISION_BUDGET, view: None }
    }
}

/// A scene's parts, ready to draw.
#[derive(Clone, Debug)]
pub struct Prepared {
    /// In the order of the scene's parts.
    pub surfaces: Vec<Surface>,
    pub lines: Lines,
    /// The scene's lights, or those made for it.
    pub lighting: SceneLighting,
    /// For each part, whether light passes through the backs of its faces.
    pub cutaways: Vec<bool>,
    samples: Vec<MeterSample>,
    first_view: FirstView,
}

impl Prepared {
    /// Prepares a scene on all cores. The result does not depend on how many there are.
    ///
    /// The scene's camera and tour say where it will be seen from, and so where detail goes, what
    /// exposure is metered on, and where a scene without lights gets them. With neither, that is
    /// a three-quarter view. `progress` is called on this thread with the share done, up to 1.
    pub fn new(scene: &Scene, options: &Options, mut progress: impl FnMut(f32)) -> Self {
        let welded = Welded::new(&scene.parts);
        let (mut tracer, (topology, wedges)) = rayon::join(
            || Tracer::new(&welded),
            || {
                let topology = Topology::new(&welded);
                let wedges = Wedges::new(&welded, &topology);
                (topology, wedges)
            },
        );
        progress(0.15);
        let views = Views::new(scene, options.view, &tracer);
        let cutaways = sides::cutaways(&tracer, &views);
        tracer.open(&cutaways);
        let needs_lights = scene.parts.iter().any(|part| !part.material.is_prelit());
        let lighting = match needs_lights {
            true => SceneLighting::for_scene(scene, &tracer, &views),
            false => SceneLighting::default(),
        };
        let backs = sides::backs(&topology, &tracer, &views);

        let (lines, mut mesh) = rayon::join(
            || Lines::new(&topology, &tracer, &wedges, &views, &backs),
            || {
                let screen = unwrap::screen_coords(&welded, &topology, &wedges, &views);
                Tessellation::new(&welded, &screen, |face| match backs[face] {
                    Back::Hidden | Back::Open if !options.bake => Back::Seen,
                    back => back,
                })
            },
        );
        let mut baker = Baker::new(&tracer, &views, &lighting, options.bake);
        let landings = baker.landings(&topology);
        drop((topology, wedges));
        progress(0.3);

        let seen = views.visible.iter().zip(baker.survey());
        let samples = seen.map(|(seen, light)| sample(&welded, seen, light)).collect();
        let bake = |()| {
            baker
                .bake(&mut mesh, &landings, options.budget, &mut |done| progress(0.3 + 0.65 * done))
        };
        let baked = needs_lights.then_some(()).and_then(bake);
        drop(tracer);
        drop(welded);
        let surfaces = Surface::all(&scene.parts, mesh, baked);
        progress(1.0);
        let sky = if scene.sky.is_some() { views.empty_share() } else { 0.0 };
        Self {
            surfaces,
            lines,
            lighting,
            cutaways,
            samples,
            first_view: FirstView { samples: views.in_first, sky, is_prelit: !needs_lights },
        }
    }

    /// Meters the scene, for a drawing of clean paper, hatching where the light fails, and some black.
    /// `materials` has one for each part.
    pub fn exposure(&self, materials: &[ToneMaterial]) -> Exposure {
        Exposure::metered(materials, &self.surfaces, &self.samples, self.first_view)
    }
}

fn sample(
    welded: &Welded,
    &VisiblePoint { face, weights, .. }: &VisiblePoint,
    light: Vec3,
) -> MeterSample {
    let (part, vertices) = welded.source(face);
    let color = |colors: &[Vec3]| blend(vertices.map(|vertex| colors[vertex]), weights);
    let color = part.mesh.colors().map_or(Vec3::ONE, color);
    let (light, color) =
        part.material.prelit_gain().map_or((light, color), |gain| (gain * color, Vec3::ONE));
    let mapped = part.lightmap_uvs().map_or(Vec3::ONE, |uvs| {
        let uv = blend(vertices.map(|vertex| uvs[vertex]), weights);
        texel::texel(part.material.lightmap.as_ref(), uv).truncate()
    });
    let uv = welded.uv(face, weights);
    MeterSample {
        part: welded.part_index(face),
        uv,
        emission_uv: part
            .emission_uvs()
            .map_or(uv, |uvs| blend(vertices.map(|at| uvs[at]), weights)),
        color,
        light: light * mapped,
    }
}
