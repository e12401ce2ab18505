//! A grid of colours that repeats or is clamped, and the filters that tracing needs.
//!
//! Positions are in texels, with texel centres at whole numbers and y downward.

use glam::{IVec2, Vec2, Vec3A};

/// The size of a grid, and what lies past its edges.
#[derive(Clone, Copy, Debug)]
pub(super) struct Grid {
    pub size: IVec2,
    pub repeats: bool,
}

impl Grid {
    pub fn len(self) -> usize {
        self.size.element_product() as usize
    }

    #[inline(always)]
    pub fn fold(self, at: i32, size: i32) -> usize {
        if (at as u32) < size as u32 { at as usize } else { self.fold_outside(at, size) }
    }

    #[cold]
    fn fold_outside(self, at: i32, size: i32) -> usize {
        (if self.repeats { at.rem_euclid(size) } else { at.clamp(0, size - 1) }) as usize
    }

    #[inline(always)]
    pub fn index(self, at: IVec2) -> usize {
        self.fold(at.y, self.size.y) * self.size.x as usize + self.fold(at.x, self.size.x)
    }

    /// The index of the texel nearest to a position.
    #[inline]
    pub fn nearest(self, at: Vec2) -> usize {
        self.index(floor(at + 0.5))
    }

    /// Whether a position is on the image, as every position is if it repeats.
    pub fn contains(self, at: Vec2) -> bool {
        self.repeats
            || (at.cmpge(Vec2::splat(-0.5)).all() && (at + 0.5).cmple(self.size.as_vec2()).all())
    }

    pub fn texels(self) -> impl Iterator<Item = IVec2> {
        let mut at = IVec2::NEG_X;
        (0..self.len()).map(move |_| {
            at = if at.x + 1 < self.size.x { at + IVec2::X } else { IVec2::new(0, at.y + 1) };
            at
        })
    }

    /// The position in `other`, a grid over the same image, of a position in this one.
    pub fn position_in(self, other: Grid, at: Vec2) -> Vec2 {
        (at + 0.5) * other.size.as_vec2() / self.size.as_vec2() - 0.5
    }

    /// Visits the texels within `width` of either side of a path, some more than once, each with the
    /// path's direction there.
    pub fn along(self, path: &[Vec2], width: f32, mut visit: impl FnMut(usize, Vec2)) {
        // Steps of under a texel's diagonal leave no gaps.
        const STEPS_A_TEXEL: f32 = 1.45;
        for &[from, to] in path.array_windows() {
            let (heading, length) = (to - from).normalize_and_length();
            let (along, across) =
                ((length * STEPS_A_TEXEL).ceil() as i32, (width * STEPS_A_TEXEL) as i32);
            for x in 0..along {
                let middle = from.lerp(to, x as f32 / along as f32);
                for at in
                    (-across..=across).map(|y| middle + heading.perp() * (y as f32 / STEPS_A_TEXEL))
                {
                    if self.contains(at) {
                        visit(self.nearest(at), heading);
                    }
                }
            }
        }
    }

    pub fn halved(self) -> Self {
        Self { size: (self.size + 1) / 2, ..self }
    }
}

/// `floor` is a library call on the oldest x86-64, and this is in every inner loop.
#[inline]
fn floor(at: Vec2) -> IVec2 {
    let whole = at.as_ivec2();
    whole - IVec2::from(at.cmplt(whole.as_vec2()))
}

#[derive(Clone)]
pub(super) struct Plane {
    pub grid: Grid,
    pub values: Vec<Vec3A>,
}

impl Plane {
    pub fn from_fn(grid: Grid, value: impl Fn(IVec2) -> Vec3A) -> Self {
        Self { grid, values: grid.texels().map(value).collect() }
    }

    #[inline]
    pub fn at(&self, at: IVec2) -> Vec3A {
        self.values[self.grid.index(at)]
    }

    /// Bilinear filtering.
    #[inline(always)]
    pub fn sample(&self, at: Vec2) -> Vec3A {
        let (corner, grid) = (floor(at), self.grid);
        let (share, width) = (at - corner.as_vec2(), grid.size.x as usize);
        let (left, right) =
            (grid.fold(corner.x, grid.size.x), grid.fold(corner.x + 1, grid.size.x));
        let (top, bottom) =
            (grid.fold(corner.y, grid.size.y), grid.fold(corner.y + 1, grid.size.y));
        let row =
            |y: usize| self.values[y * width + left].lerp(self.values[y * width + right], share.x);
        row(top).lerp(row(bottom), share.y)
    }

    /// At each texel, the sum of the texels at these offsets from it, each times its weight.
    pub fn filtered(&self, taps: &[(IVec2, f32)]) -> Self {
        let (grid, width) = (self.grid, self.grid.size.x);
        let mut values = vec![Vec3A::ZERO; grid.len()];
        for (y, out) in (0..).zip(values.chunks_mut(width as usize)) {
            for &(offset, weight) in taps {
                let row = &self.values[grid.index(IVec2::new(0, y + offset.y))..][..width as usize];
                // Only the few texels that read past an end of the row need their places folded.
                let (first, last) =
                    ((-offset.x).clamp(0, width), (width - offset.x).clamp(0, width));
                let inner = out[first as usize..last as usize].iter_mut();
                inner
                    .zip(&row[offset.x.clamp(0, width) as usize..])
                    .for_each(|(sum, value)| *sum += weight * value);
                for x in (0..first).chain(last..width) {
                    out[x as usize] += weight * row[grid.fold(x + offset.x, width)];
                }
            }
        }
        Self { grid, values }
    }

    /// The same image on another grid that is no coarser than half this one.
    pub fn resampled(&self, grid: Grid) -> Self {
        Self::from_fn(grid, |at| self.sample(grid.position_in(self.grid, at.as_vec2())))
    }

    /// At twice the size, by Catmull and Rom's spline, which keeps edges steeper than `resampled` would.
    pub fn doubled(&self) -> Self {
        let along = |plane: &Self, axis: IVec2| {
            Self::from_fn(Grid { size: plane.grid.size * (axis + 1), ..plane.grid }, |at| {
                let (own, toward) = (at / (axis + 1), axis * (2 * (at.dot(axis) % 2) - 1));
                let weights = [(-1, -0.0703), (0, 0.8672), (1, 0.2266), (2, -0.0235)];
                let sum: Vec3A = weights
                    .iter()
                    .map(|&(step, weight)| weight * plane.at(own + step * toward))
                    .sum();
                sum.clamp(Vec3A::ZERO, Vec3A::ONE)
            })
        };
        along(&along(self, IVec2::X), IVec2::Y)
    }

    /// Blurred by the binomial filter whose standard deviation is one texel.
    pub fn blurred(&self) -> Self {
        let taps = |axis: IVec2| {
            [(-2, 1.0), (-1, 4.0), (0, 6.0), (1, 4.0), (2, 1.0)]
                .map(|(step, weight)| (step * axis, weight / 16.0))
        };
        self.filtered(&taps(IVec2::X)).filtered(&taps(IVec2::Y))
    }

    /// Replaces each texel that is not `known` by a blend of the known ones around it, so that no
    /// edge is left where they meet. This is the pull-push of Gortler and colleagues.
    pub fn fill_unknown(&mut self, known: &[bool]) {
        if known.iter().all(|&known| known) || self.grid.len() == 1 {
            return;
        }
        let (grid, coarse_grid) = (self.grid, self.grid.halved());
        let mut counts = vec![0.0_f32; coarse_grid.len()];
        let mut coarse = Self { grid: coarse_grid, values: vec![Vec3A::ZERO; counts.len()] };
        for (at, _) in grid.texels().zip(known).filter(|(_, known)| **known) {
            coarse.values[coarse_grid.index(at / 2)] += self.at(at);
            counts[coarse_grid.index(at / 2)] += 1.0;
        }
        coarse.values.iter_mut().zip(&counts).for_each(|(sum, count)| *sum /= count.max(1.0));
        coarse.fill_unknown(&Vec::from_iter(counts.iter().map(|&count| count > 0.0)));
        for ((at, value), _) in
            grid.texels().zip(&mut self.values).zip(known).filter(|(_, known)| !**known)
        {
            *value = coarse.sample(grid.position_in(coarse_grid, at.as_vec2()));
        }
    }
}
