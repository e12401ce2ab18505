//! The model as a list of faces. Shared vertices and normals are worked out when it is written.

use glam::{DVec2, DVec3, IVec3};

use crate::material::Material;

/// One corner of a face.
#[derive(Clone, Copy)]
pub struct Corner {
    pub position: DVec3,
    /// In metres; the material says how many make one tile.
    pub uv: DVec2,
}

impl Corner {
    /// The position in whole millimetres, by which corners are welded.
    pub fn millimetres(&self) -> IVec3 {
        // Dimensions often end in half a millimetre, where rounding noise would pick the side.
        (self.position * 1000.0 + 0.0137).round().as_ivec3()
    }
}

/// A triangle or a flat convex quadrilateral, anticlockwise from the front.
pub struct Face {
    pub material: Material,
    /// Normals are smoothed within one surface only.
    pub surface: usize,
    pub corners: Vec<Corner>,
}

impl Face {
    /// The normal, with the face's area as its length.
    pub fn area(&self) -> DVec3 {
        let at = |index: usize| self.corners[index % self.corners.len()].position;
        (at(2) - at(0)).cross(at(3) - at(1)) / 2.0
    }
}

#[derive(Default)]
pub struct Mesh {
    pub faces: Vec<Face>,
    surfaces: usize,
}

impl Mesh {
    /// Adds triangles and quadrilaterals as one surface, without those that have collapsed.
    pub fn surface(&mut self, material: Material, faces: impl IntoIterator<Item = Vec<Corner>>) {
        self.surfaces += 1;
        for mut corners in faces {
            corners.dedup_by_key(|corner| corner.millimetres());
            if corners[0].millimetres() == corners[corners.len() - 1].millimetres() {
                corners.pop();
            }
            let pieces = match corners[..] {
                [a, b, c, d] if !is_flat_and_convex([a, b, c, d]) => {
                    vec![vec![a, b, c], vec![a, c, d]]
                }
                [_, _, _, ..] => vec![corners],
                _ => continue,
            };
            let surface = self.surfaces;
            let faces = pieces.into_iter().map(|corners| Face { material, surface, corners });
            self.faces.extend(faces.filter(|face| face.area().length() > 1e-6));
        }
    }

    /// Builds something, and leaves out those of its faces whose corners are all buried.
    pub fn trimmed(&mut self, buried: impl Fn(DVec3) -> bool, build: impl FnOnce(&mut Self)) {
        let start = self.faces.len();
        build(self);
        let bare = |face: &Face| !face.corners.iter().all(|corner| buried(corner.position));
        let new = self.faces.split_off(start);
        self.faces.extend(new.into_iter().filter(bare));
    }

    pub fn triangle_count(&self) -> usize {
        self.faces.iter().map(|face| face.corners.len() - 2).sum()
    }
}

/// Whether either diagonal gives the same surface, so that a loader may choose.
fn is_flat_and_convex(corners: [Corner; 4]) -> bool {
    let turn = |index: usize| {
        let [a, b, c] = [0, 1, 2].map(|step| corners[(index + step) % 4].position);
        (b - a).cross(c - b).normalize_or_zero()
    };
    (1..4).all(|index| turn(0).dot(turn(index)) > 0.995)
}
