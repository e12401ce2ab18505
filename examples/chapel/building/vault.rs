//! Ribbed vaults over any convex plan.
//!
//! Every rib is one pointed curve, stretched to its own span. The webs between them then have
//! level courses, and meet each other and the walls at the very same points.

use glam::{DVec2, DVec3, dvec2, dvec3};

use crate::geometry::curve::{arc, haunch, joined, mirrored, points, scaled};
use crate::geometry::{Frame, Mesh};
use crate::material::Material;
use crate::trig::direction;

#[derive(Clone, Copy)]
pub struct Vault {
    /// The height of the capitals that carry it.
    pub spring: f64,
    /// From there to the crown.
    pub rise: f64,
    /// Segments from springing to crown.
    pub steps: usize,
    /// How far a diagonal rib stands out from the web.
    pub rib: f64,
}

impl Vault {
    /// The left half of the arch in which the vault meets a wall.
    pub fn haunch(self, half: f64) -> Vec<DVec2> {
        let stretch = |p: &DVec2| dvec2(p.x * half, self.spring + p.y / 1.3 * self.rise);
        haunch(1.0, 0.0, 1.3, self.steps).iter().map(stretch).collect()
    }

    /// The webs, diagonal ribs and boss of one bay. Corners are (x, z), clockwise from above.
    pub fn bay(self, mesh: &mut Mesh, corners: &[DVec2], centre: DVec2) {
        for (index, &corner) in corners.iter().enumerate() {
            let next = corners[(index + 1) % corners.len()];
            let middle = corner.midpoint(next);
            self.web(mesh, corner, [centre, middle], middle);
            self.web(mesh, next, [middle, centre], middle);
            let inward = dvec3(centre.x - corner.x, 0.0, centre.y - corner.y);
            let frame = Frame::upright(dvec3(centre.x, 0.0, centre.y), inward);
            mesh.sweep(Material::Stone, frame, &self.haunch(inward.length()), &rib(self.rib));
        }
        self.boss(mesh, centre, self.rib * 1.7);
    }

    /// The heavier rib that parts two bays.
    pub fn transverse(self, mesh: &mut Mesh, from: DVec2, to: DVec2) {
        let path = mirrored(&self.haunch(from.distance(to) / 2.0));
        mesh.sweep(Material::Stone, Frame::wall(from, to), &path, &rib(self.rib * 1.3));
    }

    /// The rib against a wall.
    pub fn wall_rib(self, mesh: &mut Mesh, wall: Frame, half: f64) {
        let profile = points(&[(-0.6, 0.0), (-0.55, 0.4), (0.05, 0.6)]);
        let path = mirrored(&self.haunch(half));
        mesh.sweep(Material::Stone, wall, &path, &scaled(&profile, self.rib));
    }

    /// The rib along the crown.
    pub fn ridge(self, mesh: &mut Mesh, from: DVec2, to: DVec2) {
        let (half, y) = (from.distance(to) / 2.0, self.spring + self.rise - 0.02);
        let path = points(&[(-half, y), (half, y)]);
        mesh.sweep(Material::Stone, Frame::wall(from, to), &path, &rib(self.rib * 0.8));
    }

    /// A carved rosette that hangs from the crown.
    pub fn boss(self, mesh: &mut Mesh, place: DVec2, radius: f64) {
        // (Radius, drop, depth of the petals), from the heart outward.
        let rings = [
            (0.0, 1.12, 0.0),
            (0.3, 0.86, 0.0),
            (0.85, 0.92, 0.22),
            (1.0, 0.55, 0.16),
            (0.8, 0.0, 0.0),
        ];
        let ring = |(reach, drop, petal): (f64, f64, f64)| {
            let point = |index: i32| {
                let notch = if index % 3 == 0 { petal } else { 0.0 };
                let spoke = direction(20.0 * f64::from(index)) * (reach - notch) * radius;
                let y = self.spring + self.rise - (drop - notch / 2.0) * radius;
                dvec3(place.x + spoke.y, y, place.y + spoke.x)
            };
            (0..=18).map(point).collect()
        };
        mesh.loft(Material::Stone, &rings.map(ring));
    }

    /// The masonry between two ribs that rise from one corner to two points of the crown.
    fn web(self, mesh: &mut Mesh, corner: DVec2, crown: [DVec2; 2], side: DVec2) {
        const SPANS: u32 = 2;
        let curve = self.haunch(1.0);
        let course = |p: &DVec2| -> Vec<DVec3> {
            let [left, right] = crown.map(|end| end + (end - corner) * p.x);
            let across = (0..=SPANS).map(|i| left.lerp(right, f64::from(i) / f64::from(SPANS)));
            across.map(|point| dvec3(point.x, p.y, point.y)).collect()
        };
        let rows: Vec<_> = curve.iter().map(course).collect();
        let ridge = (crown[1] - crown[0]).normalize();
        let section = self.haunch(corner.distance(side));
        let climb = |row: usize| section[..=row].windows(2).map(|s| s[0].distance(s[1])).sum();
        mesh.grid(Material::Vault, &rows, |row, at| {
            let point = rows[row][at];
            dvec2((dvec2(point.x, point.z) - side).dot(ridge), climb(row))
        });
    }
}

/// A rib's section: flat cheeks, then a roll. It has few arrises, since each becomes a line.
/// The cheeks reach well into the webs, which slope away from a diagonal.
fn rib(depth: f64) -> Vec<DVec2> {
    let roll = arc(dvec2(-0.62, 0.0), 0.38, 262.0, 98.0, 5);
    scaled(&joined(&[&[dvec2(0.3, -0.48)], &roll, &[dvec2(0.3, 0.48)]]), depth)
}
