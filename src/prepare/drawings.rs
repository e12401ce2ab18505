//! The drawings of a scene's textures, each made once, when a style first asks for it.

use std::sync::{Arc, OnceLock};

use glam::Vec2;
use image::RgbaImage;
use rayon::prelude::*;

use crate::scene::{Alpha, Mesh, Scene, Texture};
use crate::screen::drawing::{Drawing, SegmentIndex, Subject, Usage, drawn_segments};

/// The most texels of one texture that are traced: the first of these that keeps all of a scene's
/// within the budget, or else the last. They let squares of 1024, 512 and 256 through.
const MOST_TEXELS: [u32; 3] = [1_100_000, 300_000, 180_000];
/// About a second's work on two cores.
const TEXEL_BUDGET: u64 = 4_500_000;

/// A texture's lines, and its flat colours.
#[derive(Debug)]
pub struct Drawn {
    pub lines: Arc<SegmentIndex>,
    pub fill: Texture,
}

impl Drawn {
    /// Whether it has enough lines to darken a picture, as masonry does.
    pub fn is_busy(&self) -> bool {
        /// In sides of the texture.
        const LENGTH: f32 = 6.0;
        let drawn = self.lines.segments().iter().filter(|segment| segment.least_amount <= 1.0);
        drawn.map(|segment| segment.ends[0].distance(segment.ends[1])).sum::<f32>() > LENGTH
    }
}

#[derive(Debug)]
pub struct Drawings {
    entries: Vec<Entry>,
    /// For each part, the lines of the `detail` that its level gives it.
    pub details: Vec<Option<Arc<SegmentIndex>>>,
    most_texels: u32,
}

/// A texture as some parts use it.
#[derive(Debug)]
struct Entry {
    texture: Texture,
    clamp: bool,
    cutoff: Option<f32>,
    parts: Vec<usize>,
    drawn: OnceLock<Drawn>,
}

impl Drawings {
    pub fn new(scene: &Scene) -> Self {
        let mut entries: Vec<Entry> = Vec::new();
        for (index, part) in
            scene.parts.iter().enumerate().filter(|(_, part)| part.mesh.uvs().is_some())
        {
            let cutoff = match part.material.solid_alpha() {
                Alpha::Opaque => None,
                Alpha::CutOut(cutoff) => Some(cutoff / part.material.opacity.max(1e-3)),
                Alpha::Blend => continue,
            };
            let replacement =
                scene.looks.get(&part.material.name).and_then(|look| look.texture.as_ref());
            for texture in part.material.texture.iter().chain(replacement) {
                let Some(clamp) = clamps(texture, &part.mesh).filter(|_| !texture.image.is_empty())
                else {
                    continue;
                };
                match entries.iter_mut().find(|entry| {
                    entry.is_of(texture) && (entry.clamp, entry.cutoff) == (clamp, cutoff)
                }) {
                    Some(entry) => entry.parts.push(index),
                    None => entries.push(Entry {
                        texture: texture.clone(),
                        clamp,
                        cutoff,
                        parts: vec![index],
                        drawn: OnceLock::new(),
                    }),
                }
            }
        }
        let total = |most: u32| {
            entries.iter().map(|entry| texels(&entry.texture.image).min(most.into())).sum::<u64>()
        };
        let most_texels = MOST_TEXELS.into_iter().find(|&most| total(most) <= TEXEL_BUDGET);
        let detail = |part: &crate::scene::Part| {
            let own = scene.looks.get(&part.material.name).and_then(|look| look.detail.as_ref());
            let images =
                own.or(scene.look.detail.as_ref()).filter(|_| part.mesh.uvs().is_some())?.images();
            let segments = drawn_segments(&Vec::from_iter(images.iter().map(|image| &**image)));
            Some(Arc::new(SegmentIndex::new(segments, true, face_size([&part.mesh]))))
        };
        let details = scene.parts.par_iter().map(detail).collect();
        Self { entries, details, most_texels: most_texels.unwrap_or(MOST_TEXELS[2]) }
    }

    /// The drawing of each part's texture in `wanted`, of which those that are new are made on all
    /// cores. `meshes` has the parts' meshes. `progress` is called with the share done.
    pub fn get(
        &self,
        wanted: &[Option<Texture>],
        meshes: &[&Mesh],
        mut progress: impl FnMut(f32),
    ) -> Vec<Option<&Drawn>> {
        let entry = |(part, texture): (usize, &Option<Texture>)| {
            let texture = texture.as_ref()?;
            self.entries
                .iter()
                .position(|entry| entry.is_of(texture) && entry.parts.contains(&part))
        };
        let indices = Vec::from_iter(wanted.iter().enumerate().map(entry));
        let is_new = |index: &usize| {
            indices.contains(&Some(*index)) && self.entries[*index].drawn.get().is_none()
        };
        let mut new = Vec::from_iter(
            (0..self.entries.len()).filter(is_new).map(|index| &self.entries[index]),
        );
        // The largest first, so that those of one batch take about as long as each other.
        new.sort_by_key(|entry| std::cmp::Reverse(texels(&entry.texture.image)));
        let mut done = 0;
        for batch in new.chunks(6 * rayon::current_num_threads()) {
            batch
                .par_iter()
                .with_max_len(1)
                .for_each(|entry| _ = entry.drawn.set(entry.draw(meshes, self.most_texels)));
            done += batch.len();
            progress(done as f32 / new.len() as f32);
        }
        indices.into_iter().map(|index| self.entries[index?].drawn.get()).collect()
    }
}

impl Entry {
    fn is_of(&self, texture: &Texture) -> bool {
        self.texture.key() == texture.key()
    }

    fn draw(&self, meshes: &[&Mesh], most_texels: u32) -> Drawn {
        let meshes = self.parts.iter().map(|&part| meshes[part]);
        let (image, clamp) = (&self.texture.image, self.clamp);
        let mut usage = Usage::default();
        meshes.clone().for_each(|mesh| usage.add(face_uvs(mesh)));
        let subject = Subject { image, clamp, cutoff: self.cutoff, usage: &usage, most_texels };
        let Drawing { segments, fill } = Drawing::of(&subject);
        let lines = Arc::new(SegmentIndex::new(segments, !clamp, face_size(meshes)));
        Drawn { lines, fill: Texture { image: fill, ..self.texture.clone() } }
    }
}

/// Whether a drawing, which repeats along both axes or along neither, is to be clamped. `None` if
/// neither would be true to a texture that is clamped along one.
fn clamps(texture: &Texture, mesh: &Mesh) -> Option<bool> {
    let is_within =
        |axis: usize| mesh.uvs().into_iter().flatten().all(|uv| (-0.01..1.01).contains(&uv[axis]));
    match texture.clamped() {
        [u, v] if u == v => Some(u),
        [_, v] if is_within(usize::from(v)) => Some(false),
        [u, _] => is_within(usize::from(u)).then_some(true),
    }
}

fn texels(image: &RgbaImage) -> u64 {
    u64::from(image.width()) * u64::from(image.height())
}

fn face_uvs(mesh: &Mesh) -> impl Iterator<Item = [Vec2; 3]> {
    let triangles = mesh
        .uvs()
        .into_iter()
        .flat_map(|uvs| mesh.triangles().iter().map(move |triangle| (uvs, triangle)));
    triangles.map(|(uvs, triangle)| triangle.map(|vertex| uvs[vertex as usize]))
}

/// The mean size of a face in texture coordinates.
fn face_size<'a>(meshes: impl IntoIterator<Item = &'a Mesh>) -> f32 {
    let sizes = meshes
        .into_iter()
        .flat_map(face_uvs)
        .map(|[a, b, c]| (a.max(b).max(c) - a.min(b).min(c)).max_element());
    let (sum, count) =
        sizes.fold((0.0_f64, 0_u32), |(sum, count), size| (sum + f64::from(size), count + 1));
    (sum / f64::from(count.max(1))) as f32
}
