//! A chunk's triangles sorted by how dark they are, so that the lighter ones are drawn with fewer screens.

use std::ops::RangeInclusive;

use glam::Vec4;

use crate::style::shared::Shade;

#[derive(Default)]
pub(super) struct ByShade {
    /// The lightest triangles first.
    indices: Vec<u32>,
    /// Where those of each shade start, and where the last end.
    starts: [usize; 4],
}

impl ByShade {
    /// `colors` has the light of the first family of strokes in red, and that of the crossing one in alpha.
    pub fn sort(&mut self, indices: &[u16], colors: &[Vec4]) {
        let shade = |corners: &[u16; 3]| {
            let [a, b, c] = corners.map(|corner| colors[usize::from(corner)]);
            match a.min(b).min(c) {
                least if least.w < 1.0 => Shade::Crossed as usize,
                least if least.x < 1.0 => Shade::Hatched as usize,
                _ => Shade::Paper as usize,
            }
        };
        let triangles = indices.as_chunks().0;
        self.starts = [0; 4];
        triangles.iter().for_each(|corners| self.starts[shade(corners) + 1] += 3);
        (1..4).for_each(|at| self.starts[at] += self.starts[at - 1]);
        let mut next = self.starts;
        self.indices.resize(indices.len(), 0);
        for corners in triangles {
            let next = &mut next[shade(corners)];
            self.indices[*next..*next + 3].copy_from_slice(&corners.map(u32::from));
            *next += 3;
        }
    }

    pub fn indices(&self, shades: &RangeInclusive<Shade>) -> &[u32] {
        &self.indices
            [self.starts[*shades.start() as usize]..self.starts[*shades.end() as usize + 1]]
    }
}
