//! The faces that a map shows, where its entities put them. All are counted and checked here.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use glam::Vec3;

use super::entities::Entity;
use super::game::{image_stem, normalized};
use super::lumps::{Bsp, Face, Shape, Vertex};
use super::patch::{self, Grid};
use crate::scene::{Error, limits};

pub(super) struct PlacedFace {
    pub face: Face,
    pub offset: Vec3,
    /// For a patch, how finely it is cut.
    grid: Option<Box<Grid>>,
}

pub(super) struct Faces {
    /// By their shader's normalized name, which has no extension.
    pub by_shader: BTreeMap<String, Vec<PlacedFace>>,
    pub triangles: u64,
}

impl Faces {
    pub fn new(bsp: &Bsp, entities: &[Entity]) -> Result<Self, Error> {
        let models = shown_models(bsp, entities)?;
        let each = || {
            let faces =
                models.iter().flat_map(|(faces, offset)| faces.clone().map(|it| (it, *offset)));
            faces.map(|(number, offset)| Ok::<_, Error>((number, bsp.face(number)?, offset)))
        };
        // Faces may share their indices and entities their models, so a small file can ask for much.
        let (mut triangles, mut patch_points) = (0, 0);
        for face in each() {
            let (_, face, _) = face?;
            match &face.shape {
                Shape::Triangles(indices) => triangles += indices.len() as u64 / 3,
                Shape::Patch(_) => patch_points += face.vertices.len() as u64,
                Shape::Flare => {}
            }
            bsp.place.within(triangles, limits::TRIANGLES, "triangles")?;
            bsp.place.within(patch_points, limits::PATCH_POINTS, "control points of patches")?;
        }

        let mut placed = Vec::new();
        for face in each() {
            let (number, face, offset) = face?;
            if let Shape::Triangles(indices) = &face.shape
                && bsp.triangles(indices.clone()).flatten().any(|it| it >= face.vertices.len())
            {
                return Err(
                    bsp.damaged(format!("face {number} names a vertex that it does not have"))
                );
            }
            if !matches!(face.shape, Shape::Flare) && bsp.shaders[face.shader].is_drawn() {
                placed.push(PlacedFace { face, offset, grid: None });
            }
        }
        let grids = patch::grids(bsp, placed.iter().map(|it| &it.face));
        triangles += grids.iter().map(Grid::triangle_count).sum::<u64>();
        bsp.place.within(triangles, limits::TRIANGLES, "triangles")?;
        let patches = placed.iter_mut().filter(|it| matches!(it.face.shape, Shape::Patch(_)));
        patches.zip(grids).for_each(|(patch, grid)| patch.grid = Some(grid.into()));

        let names = Vec::from_iter(bsp.shaders.iter().map(|shader| shader_name(&shader.name)));
        let mut by_shader: BTreeMap<String, Vec<PlacedFace>> = BTreeMap::new();
        for face in placed {
            by_shader.entry(names[face.face.shader].clone()).or_default().push(face);
        }
        Ok(Self { by_shader, triangles })
    }

    pub fn shader_names(&self) -> BTreeSet<&str> {
        self.by_shader.keys().map(String::as_str).collect()
    }
}

/// A shader's name as the game looks it up.
pub(super) fn shader_name(written: &str) -> String {
    image_stem(&normalized(written)).into()
}

/// The faces of the world and of each inline model that can be seen, with its origin.
fn shown_models(bsp: &Bsp, entities: &[Entity]) -> Result<Vec<(Range<usize>, Vec3)>, Error> {
    let mut models = vec![(bsp.model_faces(0)?, Vec3::ZERO)];
    for entity in entities.iter().filter(|entity| !entity.class.starts_with("trigger_")) {
        if let Some(model @ 1..) = entity.model {
            models.push((bsp.model_faces(model)?, entity.origin));
        }
    }
    let count = models.iter().map(|(faces, _)| faces.len() as u64).sum();
    bsp.place.within(count, limits::MAP_FACES, "faces in a map")?;
    Ok(models)
}

impl PlacedFace {
    /// Calls `visit` with each triangle, anticlockwise from the front and not yet moved by the offset.
    pub fn for_each_triangle(&self, bsp: &Bsp, mut visit: impl FnMut([Vertex; 3])) {
        let vertex = |index: usize| bsp.vertex(self.face.vertices.start + index);
        match (&self.face.shape, &self.grid) {
            (Shape::Triangles(indices), _) => {
                bsp.triangles(indices.clone()).for_each(|[a, b, c]| visit([a, c, b].map(vertex)));
            }
            (_, Some(grid)) => grid.for_each_triangle(vertex, visit),
            (_, None) => {}
        }
    }
}
