//! Each shader in use, with its faces: whether it is drawn, and how its stages are to be read.

use glam::{Vec3, Vec4};

use super::faces::{Faces, PlacedFace};
use super::lightmaps::brightened;
use super::lumps::Bsp;
use super::script::Definitions;
use super::shader::{AlphaTest, BLEND, Map, REPLACE, Shader, Stage};
use super::sprites;
use crate::scene::{Error, limits};

/// So many of a face's vertices are enough for its mean colour.
const SAMPLED_VERTICES: usize = 16;

pub(super) struct Surface<'a> {
    /// The shader's name, as the map writes it.
    pub name: &'a str,
    /// Without the stages that cannot be seen.
    pub shader: Shader,
    pub faces: &'a [PlacedFace],
    /// The mean of the vertices' light and alpha, from 0 to 1.
    pub mean_color: Vec4,
    pub is_floor: bool,
}

/// How much of what is behind a surface its stages hide.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Cover {
    Solid,
    CutOut(AlphaTest),
    Blended,
}

impl<'a> Surface<'a> {
    /// Those that are drawn, the sky's among them.
    pub fn all(
        bsp: &'a Bsp,
        faces: &'a Faces,
        definitions: &Definitions,
    ) -> Result<Vec<Self>, Error> {
        let (mut surfaces, mut triangles) = (Vec::new(), faces.triangles);
        for (name, faces) in &faces.by_shader {
            let (entry, body) = (&bsp.shaders[faces[0].face.shader], definitions.0.get(name));
            let mut shader = body.map_or_else(|| Shader::implicit(name), |it| Shader::parse(it));
            if entry.is_sky() {
                shader.sky.get_or_insert_default();
            }
            remove_unseen_stages(&mut shader);
            let is_solid = body.is_some() && shader.stages.first().is_some_and(Stage::is_opaque);
            let is_hidden =
                shader.no_draw || shader.stages.is_empty() || entry.is_fog() && !is_solid;
            if is_hidden && shader.sky.is_none() {
                continue;
            }
            if shader.sprite.is_some() {
                triangles += faces.iter().map(sprites::added_triangles).sum::<u64>();
                bsp.place.within(triangles, limits::TRIANGLES, "triangles")?;
            }
            let (mean_color, is_floor) = (mean_color(bsp, faces), entry.is_floor());
            surfaces.push(Self { name: &entry.name, shader, faces, mean_color, is_floor });
        }
        Ok(surfaces)
    }

    pub fn is_sky(&self) -> bool {
        self.shader.sky.is_some()
    }

    /// The image that the shader names as its lightmap.
    pub fn lightmap_image(&self) -> Option<&str> {
        match &self.shader.stages.iter().find(|stage| stage.is_lightmap())?.map {
            Map::Image(name) => Some(name),
            _ => None,
        }
    }

    /// Whether it reads the lightmaps that its faces give the numbers of.
    pub fn reads_face_lightmaps(&self) -> bool {
        self.shader.stages.iter().any(Stage::is_lightmap) && self.lightmap_image().is_none()
    }

    pub fn cover(&self) -> Cover {
        let Some(first) = self.shader.stages.first() else { return Cover::Solid };
        match first.test {
            // Nothing is behind a mirror or a portal but the void outside the map.
            _ if first.is_opaque() || self.shader.is_portal => Cover::Solid,
            Some(test) if first.blend == REPLACE => Cover::CutOut(test),
            Some(test @ AlphaTest::AtLeastHalf) if first.blend == BLEND => Cover::CutOut(test),
            _ => Cover::Blended,
        }
    }
}

fn remove_unseen_stages(shader: &mut Shader) {
    let stages = &mut shader.stages;
    if let Some(first) = stages.first_mut() {
        first.at_equal_depth = false;
    }
    stages.drain(..stages.iter().rposition(Stage::is_opaque).unwrap_or(0));
    // Further lightmap files are q3map2's flickering lights. A sky has no lightmap at all.
    let mut is_lit = false;
    stages.retain(|stage| {
        let is_further = is_lit && stage.map != Map::Lightmap;
        is_lit |= stage.is_lightmap();
        !(stage.is_lightmap() && (is_further || shader.sky.is_some()))
    });
    if stages.first().is_some_and(Stage::is_opaque) {
        shader.sky.iter_mut().for_each(|sky| sky.far_box = None);
    }
}

fn mean_color(bsp: &Bsp, faces: &[PlacedFace]) -> Vec4 {
    let numbers = faces.iter().flat_map(|it| it.face.vertices.clone().take(SAMPLED_VERTICES));
    let (mut sum, mut count) = (glam::DVec4::ZERO, 0.0_f64);
    for vertex in numbers.map(|number| bsp.vertex(number)) {
        let light: Vec3 = brightened(vertex.light);
        (sum, count) = (sum + light.extend(vertex.alpha).as_dvec4(), count + 1.0);
    }
    (sum / (255.0 * count.max(1.0))).as_vec4()
}
