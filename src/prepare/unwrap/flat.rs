//! Coordinates on flat faces: a projection whose axes keep to the faces' own edges. All faces of one
//! plane share it, so strokes run on from one to the next.

use std::f32::consts::FRAC_PI_2;

use glam::{IVec3, Vec2, Vec3};
use rustc_hash::FxHashMap;

use crate::prepare::topology::Topology;
use crate::prepare::weld::Welded;

/// A face whose normal is nearer than this cosine to the vertical is a floor or a ceiling.
const LEVEL: f32 = 0.9;
/// Planes are told apart in this many steps along the scene's diagonal.
const PLANE_STEPS: f32 = 500.0;
/// Edges' directions are counted in this many steps of a right angle.
const ANGLE_STEPS: f32 = 90.0;
/// Level and upright edges count this many times, so a gable is hatched like the wall below it.
const UPRIGHT_FAVOUR: f32 = 3.0;
/// No edges decide unless this share of them agree, as those of a disc do not.
const LEAST_AGREEMENT: f32 = 0.2;

/// Strokes are off their edges by this many radians. If they ran exactly along rows of pixels, all would
/// fall alike between those at some distances, and their tone would be off.
const TILT: f32 = 1.0 / 128.0;

/// A normal in coarse steps, so that the rounding in a file does not tell coplanar faces apart.
pub(super) fn rounded(normal: Vec3) -> IVec3 {
    (normal * 24.0).round().as_ivec3()
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Plane {
    normal: IVec3,
    offset: i32,
}

impl Plane {
    pub fn through(point: Vec3, normal: Vec3) -> Self {
        Self { normal: rounded(normal), offset: (point.dot(normal) * PLANE_STEPS).round() as i32 }
    }
}

pub(super) struct Projector<'a> {
    pub welded: &'a Welded<'a>,
    pub topology: &'a Topology,
    pub up: Vec3,
    /// The axis that runs most nearly across the first view, as strokes on a floor do.
    pub across: Vec3,
}

impl Projector<'_> {
    /// Fills in the coordinates, in the scene's units, of faces that lie in these planes.
    pub fn map(&self, faces: &[(u32, Plane)], coords: &mut [[Vec2; 3]]) {
        for faces in self.by_plane(faces) {
            let [u, v] = self.along_edges(&faces).map(|axis| axis * self.welded.space.size);
            for face in faces {
                coords[face] =
                    self.welded.corners(face).map(|point| Vec2::new(point.dot(u), point.dot(v)));
            }
        }
    }

    /// A quick stand-in on a face of a curved patch: strokes are level slices, which run on from face to face.
    pub fn sliced(&self, face: usize) -> [Vec2; 3] {
        let (normal, ahead) = (self.welded.normals[face], self.up.cross(self.across));
        let [u, v] = match normal.dot(self.up).abs() > LEVEL {
            true => [self.across, ahead],
            false if normal.dot(ahead).abs() > normal.dot(self.across).abs() => {
                [self.across, self.up]
            }
            false => [ahead, self.up],
        };
        self.welded
            .corners(face)
            .map(|point| Vec2::new(point.dot(u), point.dot(v)) * self.welded.space.size)
    }

    fn by_plane(&self, faces: &[(u32, Plane)]) -> impl Iterator<Item = Vec<usize>> {
        let mut planes: FxHashMap<Plane, Vec<usize>> = FxHashMap::default();
        faces
            .iter()
            .for_each(|&(face, plane)| planes.entry(plane).or_default().push(face as usize));
        planes.into_values()
    }

    /// The directions of u and v: the usual ones, turned by under 45° onto the most of the faces' edges.
    fn along_edges(&self, faces: &[usize]) -> [Vec3; 2] {
        let Self { welded, topology, .. } = self;
        let normal: Vec3 = faces.iter().map(|&face| welded.normals[face] * welded.area(face)).sum();
        let [u, v] = self.usual_axes(normal.normalize_or(self.up));
        let is_rim = |&edge: &usize| {
            !topology.smooth[edge]
                || rounded(welded.normals[edge / 3])
                    != rounded(welded.normals[topology.across(edge) / 3])
        };
        // For each step, the length of its edges, and that times their angle.
        let mut steps = [Vec2::ZERO; ANGLE_STEPS as usize];
        for edge in faces.iter().flat_map(|face| 3 * face..3 * face + 3).filter(is_rim) {
            let [a, b, _] = welded.edge(edge).map(|point| welded.points[point as usize]);
            let turns = Vec2::new((b - a).dot(u), (b - a).dot(v)).to_angle() / FRAC_PI_2;
            let step = (turns * ANGLE_STEPS).round().rem_euclid(ANGLE_STEPS) as usize;
            // Diagonal edges all turn the axes the same way.
            steps[step] += a.distance(b) * Vec2::new(1.0, turns - (turns - 0.01).round());
        }
        let best =
            steps.iter().copied().reduce(|a, b| if b.x > a.x { b } else { a }).unwrap_or_default();
        let all = steps.iter().sum::<Vec2>().x;
        let decides = best.x > (UPRIGHT_FAVOUR * steps[0].x).max(LEAST_AGREEMENT * all);
        let Vec2 { x: cos, y: sin } =
            Vec2::from_angle(TILT + if decides { best.y / best.x * FRAC_PI_2 } else { 0.0 });
        [cos * u + sin * v, cos * v - sin * u]
    }

    /// Strokes are level on a wall, where they show its perspective, and run across the view on a floor.
    fn usual_axes(&self, normal: Vec3) -> [Vec3; 2] {
        if normal.dot(self.up).abs() > LEVEL {
            let u = self.across.reject_from_normalized(normal).normalize_or(self.across);
            return [u, normal.cross(u) * normal.dot(self.up).signum()];
        }
        let level = self.up.cross(normal).normalize();
        [level, normal.cross(level)]
    }
}
