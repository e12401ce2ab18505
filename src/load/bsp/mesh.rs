//! Gathering triangles into a mesh that keeps its promises, with equal vertices shared.

use glam::{Vec2, Vec3};
use rustc_hash::{FxHashMap, FxHashSet};

use super::lumps::is_in_range;
use crate::scene::Mesh;
use crate::scene::distinct::bits;

/// A normal is replaced by its face's unless their cosine is above this, which is clear of rounding.
const LEAST_AGREEMENT: f32 = 0.01;

/// All the corners of one mesh have the same attributes.
#[derive(Clone, Copy, Default)]
pub(super) struct Corner {
    pub position: Vec3,
    /// Of unit length, or zero.
    pub normal: Vec3,
    pub uv: Option<Vec2>,
    pub lightmap_uv: Option<Vec2>,
    pub color: Option<Vec3>,
}

#[derive(Default)]
pub(super) struct MeshBuilder {
    mesh: Mesh,
    vertices: FxHashMap<[[u32; 3]; 5], u32>,
    /// Each starts at its lowest index.
    triangles: FxHashSet<[u32; 3]>,
}

impl MeshBuilder {
    /// Adds a triangle that is anticlockwise from its front, moved by `lift` along its normals.
    /// One that has no area, or is there already, is left out.
    pub fn add(&mut self, mut corners: [Corner; 3], lift: f32) {
        let Some(unlifted) = face_normal(&corners) else { return };
        // The game culls by the winding, so that is right where the normals disagree with it.
        let agreeing = |normal: Vec3, face: Vec3| match normal.dot(face) {
            LEAST_AGREEMENT.. => normal,
            cosine if cosine < -LEAST_AGREEMENT => -normal,
            _ => face,
        };
        corners.iter_mut().for_each(|it| it.position += lift * agreeing(it.normal, unlifted));
        let Some(face) = face_normal(&corners) else { return };
        let mut triangle =
            corners.map(|it| self.vertex(Corner { normal: agreeing(it.normal, face), ..it }));
        let lowest = (0..3).min_by_key(|&corner| triangle[corner]).unwrap_or(0);
        triangle.rotate_left(lowest);
        if self.triangles.insert(triangle) {
            self.mesh.triangles.push(triangle);
        }
    }

    fn vertex(&mut self, Corner { position, normal, uv, lightmap_uv, color }: Corner) -> u32 {
        let padded = |uv: Option<Vec2>| uv.unwrap_or_default().extend(0.0);
        let key = [position, normal, padded(uv), padded(lightmap_uv), color.unwrap_or_default()];
        let mesh = &mut self.mesh;
        *self.vertices.entry(key.map(bits)).or_insert_with(|| {
            fn push<T>(attribute: &mut Option<Vec<T>>, value: Option<T>) {
                value.into_iter().for_each(|value| attribute.get_or_insert_default().push(value));
            }
            push(&mut mesh.uvs, uv);
            push(&mut mesh.lightmap_uvs, lightmap_uv);
            push(&mut mesh.colors, color);
            mesh.normals.push(normal);
            mesh.positions.push(position);
            mesh.positions.len() as u32 - 1
        })
    }

    pub fn finish(self) -> Mesh {
        self.mesh
    }
}

/// `None` if the triangle has no area, or a script has moved it out of all bounds.
fn face_normal(corners: &[Corner; 3]) -> Option<Vec3> {
    let [a, b, c] = corners.map(|corner| corner.position.as_dvec3());
    let normal = (b - a).cross(c - a).try_normalize()?.as_vec3();
    corners.iter().all(|corner| is_in_range(corner.position)).then_some(normal)
}
