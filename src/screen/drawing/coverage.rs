//! Which texels of a texture the faces use. The rest of an atlas is padding, and shows nothing.

use glam::{IVec2, Vec2};
use rustc_hash::FxHashSet;

use super::plane::Grid;

/// How a scene uses a texture.
#[derive(Default)]
pub(crate) struct Usage {
    /// The texture coordinates of the faces, unless one of them spans a whole repeat.
    faces: Vec<[Vec2; 3]>,
    /// The bits of those, since the copies of a prop all have the same.
    known: FxHashSet<[u32; 6]>,
    pub(super) tiles: bool,
}

impl Usage {
    pub fn add(&mut self, faces: impl Iterator<Item = [Vec2; 3]>) {
        for [a, b, c] in faces {
            self.tiles |= (a.max(b).max(c) - a.min(b).min(c)).max_element() > 1.02;
            if self.tiles {
                return self.faces.clear();
            }
            if self.known.insert(bytemuck::cast([a, b, c])) {
                self.faces.push([a, b, c]);
            }
        }
    }

    /// For each texel, whether a face covers its centre or passes within half a texel of it.
    pub(super) fn covered(&self, grid: Grid) -> Vec<bool> {
        let mut covered = vec![self.tiles; grid.len()];
        for face in &self.faces {
            let repeat = if grid.repeats { face[0].floor() } else { Vec2::ZERO };
            let texel = |uv: Vec2| {
                Vec2::new(uv.x, 1.0 - uv.y).clamp(Vec2::splat(-2.0), Vec2::splat(3.0))
                    * grid.size.as_vec2()
                    - 0.5
            };
            let [a, b, c] = face.map(|uv| texel(uv - repeat));
            let (low, high) = (a.min(b).min(c), a.max(b).max(c));
            for y in (low.y - 0.4).ceil() as i32..=(high.y + 0.4).max((low.y - 0.4).ceil()) as i32 {
                // The triangle's extent within this row is that of its sides within it.
                let (mut left, mut right) = (high.x, low.x);
                for (from, to) in [(a, b), (b, c), (c, a)] {
                    let shares = (Vec2::new(-0.4, 0.4) + y as f32 - from.y) / (to.y - from.y);
                    let (first, last) =
                        (shares.min_element().max(0.0), shares.max_element().min(1.0));
                    for x in [first, last]
                        .map(|share| from.x + (to.x - from.x) * share)
                        .into_iter()
                        .filter(|_| first <= last)
                    {
                        (left, right) = (left.min(x), right.max(x));
                    }
                }
                let first = (left.min(right) - 0.4).ceil() as i32;
                (first..=first.max((right.max(left) + 0.4).floor() as i32))
                    .for_each(|x| covered[grid.index(IVec2::new(x, y))] = true);
            }
        }
        covered
    }
}
