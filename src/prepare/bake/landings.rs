//! Where the shadows of small things fall, which could otherwise lie wholly between vertices.

use glam::Vec3;

use super::Baker;
use crate::prepare::rays::{BEYOND, CLEARANCE};
use crate::prepare::topology::Topology;
use crate::scene::{Bounds, Light};

/// The most shells whose shadows are looked for, and the most shadows. The thickest are taken.
const MOST_SHELLS: usize = 512;
const MOST_LANDINGS: usize = 48;
/// A shadow this many target lengths wide is sure to hold a vertex.
const SURE: f32 = 2.0;
/// The most of its own faces that a ray passes on its way out of a shell.
const OWN_FACES: usize = 6;

/// A place within a shadow, and about how wide that is.
pub(in crate::prepare) struct Landing {
    pub point: Vec3,
    pub width: f32,
}

impl Baker<'_> {
    pub fn landings(&self, topology: &Topology) -> Vec<Landing> {
        let (welded, shells) = (self.tracer.welded, topology.shells.members());
        let caster = |faces: &[u32]| {
            let sample =
                || faces.iter().step_by(faces.len().div_ceil(200)).map(|&face| face as usize);
            let bounds: Bounds = sample().flat_map(|face| welded.corners(face)).collect();
            let area = sample().map(|face| welded.area(face)).sum::<f32>()
                * faces.len().div_ceil(200) as f32;
            let largest = sample().max_by(|&a, &b| welded.area(a).total_cmp(&welded.area(b)))?;
            // A rod's diameter, or about a cube's side.
            let width = area / (3.0 * bounds.diagonal());
            (width > CLEARANCE && width < SURE * super::LONGEST).then_some((width, largest))
        };
        let mut casters = Vec::from_iter(shells.iter().filter_map(caster));
        casters.sort_by(|a, b| b.0.total_cmp(&a.0));
        let lights = || self.lighting.lights.iter().filter(|light| light.shadow && self.shadows);
        let landing = |width: f32, face: usize, light: &Light| {
            let mut point = welded.corners(face).iter().sum::<Vec3>() / 3.0;
            let away = -light.incidence(point).toward;
            for _ in 0..OWN_FACES {
                let hit = self.tracer.first_within(point + CLEARANCE * away, away, BEYOND)?;
                point += (CLEARANCE + hit.distance) * away;
                if topology.shells.of[hit.face] != topology.shells.of[face] {
                    return (width < SURE * self.target_length_at(point))
                        .then_some(Landing { point, width });
                }
            }
            None
        };
        let all = casters.iter().take(MOST_SHELLS).flat_map(|&(width, face)| {
            lights().filter_map(move |light| landing(width, face, light))
        });
        all.take(MOST_LANDINGS).collect()
    }
}
