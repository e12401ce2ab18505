//! Stroke layers for a scene's textures, at the scale at which each is usually seen.

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::DVec2;
use image::RgbaImage;
use rayon::prelude::*;

use super::drawings::{Drawings, Drawn};
use super::rays::Tracer;
use super::views::Views;
use super::weld::Welded;
use crate::scene::{Mesh, Scene};
use crate::screen::drawing::stroke_layers;

/// The height in pixels of the picture that the strokes are made for.
const PICTURE_HEIGHT: f32 = 720.0;
/// A texture whose side would cover more pixels than this is a palette, with no room for strokes.
const LARGEST_REPEAT: f32 = 8000.0;

impl Scene {
    /// Draws the materials' textures as stroke layers, as an artist would for [`gem`](crate::style::Style::GEM).
    ///
    /// Each material's name gets four images of black on white, for [`ScreenChoice::Layers`](crate::scene::ScreenChoice::Layers):
    /// the outlines of what its texture shows, and then more and more hatching. Set `gem`'s parameter
    /// `lightest` to 0.5 to keep the outlines in full light. Strokes are spaced for the scene's own views.
    ///
    /// A material is left out if it is see-through, if its texture is a palette, or if it has none or
    /// several. `progress` is called on this thread with the share done.
    pub fn stroke_layers(
        &self,
        progress: impl FnMut(f32),
    ) -> BTreeMap<String, Vec<Arc<RgbaImage>>> {
        let texture = |part: &crate::scene::Part| {
            self.edited_texture(&part.material.name).or(part.material.texture.as_ref()).cloned()
        };
        let wanted = Vec::from_iter(self.parts.iter().map(texture));
        if wanted.iter().all(Option::is_none) {
            return BTreeMap::new();
        }
        let (drawings, meshes) =
            (Drawings::new(self), Vec::from_iter(self.parts.iter().map(|part| &part.mesh)));
        let drawn = drawings.get(&wanted, &meshes, progress);

        let mut by_name: BTreeMap<&str, Option<*const Drawn>> = BTreeMap::new();
        let mut areas: BTreeMap<*const Drawn, (&Drawn, DVec2)> = BTreeMap::new();
        for (part, drawn) in self.parts.iter().zip(drawn) {
            let address = drawn.map(std::ptr::from_ref);
            by_name
                .entry(&part.material.name)
                .or_insert(address)
                .take_if(|it| Some(*it) != address);
            if let Some(drawn) = drawn {
                areas.entry(drawn).or_insert((drawn, DVec2::ZERO)).1 += areas_of(&part.mesh);
            }
        }
        let pixel = self.usual_pixel();
        let layers = |(drawn, areas): (&Drawn, DVec2)| {
            let repeat = Some((areas.x / areas.y).sqrt() as f32 / pixel)
                .filter(|it| (1e-3..LARGEST_REPEAT).contains(it))?;
            Some(Vec::from(
                stroke_layers(drawn.lines.segments(), &drawn.fill.image, repeat).map(Arc::new),
            ))
        };
        let made: Vec<_> =
            Vec::from_iter(areas.values().copied()).into_par_iter().map(layers).collect();
        let made = BTreeMap::from_iter(areas.keys().zip(made));
        by_name
            .into_iter()
            .filter_map(|(name, drawn)| Some((name.into(), made[&drawn?].clone()?)))
            .collect()
    }

    /// The length that a pixel covers at the median distance of what is seen.
    fn usual_pixel(&self) -> f32 {
        let welded = Welded::new(&self.parts);
        let views = Views::new(self, None, &Tracer::new(&welded));
        2.0 * views.first().spread * views.depth * welded.space.size / PICTURE_HEIGHT
    }
}

/// Twice a mesh's area, in space and in its texture.
fn areas_of(mesh: &Mesh) -> DVec2 {
    let uvs = mesh.uvs().unwrap_or_default();
    let of = |triangle: &[u32; 3]| {
        let [a, b, c] = triangle.map(|vertex| mesh.positions()[vertex as usize].as_dvec3());
        let [p, q, r] = triangle.map(|vertex| uvs[vertex as usize].as_dvec2());
        DVec2::new((b - a).cross(c - a).length(), (q - p).perp_dot(r - p).abs())
    };
    mesh.triangles().iter().map(of).sum()
}
