//! How stones are laid. A colour texture and its stroke layers share one bond, and so align.

use glam::{DVec2, dvec2};

use super::noise::random;

/// One stone. It may reach past the tile's right edge, and goes on at the left.
pub struct Stone {
    pub min: DVec2,
    pub max: DVec2,
    pub id: i64,
}

impl Stone {
    /// How far inside the stone a point is; negative outside.
    pub fn depth(&self, point: DVec2) -> f64 {
        (point - self.min).min(self.max - point).min_element()
    }
}

/// Level courses that fill the unit square.
pub struct Bond {
    pub stones: Vec<Stone>,
}

impl Bond {
    pub fn ashlar() -> Self {
        Self::new(1, &[4; 8], 0.2)
    }

    pub fn flagstones() -> Self {
        Self::new(2, &[3, 4, 3, 4], 0.14)
    }

    pub fn webbing() -> Self {
        Self::new(3, &[4; 10], 0.16)
    }

    /// Courses with the given numbers of stones, whose ends stray by a share of their length.
    fn new(seed: i64, courses: &[i64], stray: f64) -> Self {
        let mut stones = Vec::new();
        for (row, &count) in (0..).zip(courses) {
            let joint = |index: i64| {
                let shift =
                    0.25 + 0.5 * (row % 2) as f64 + stray * random(&[seed, row, index % count]);
                (index as f64 + shift) / count as f64
            };
            let [top, bottom] = [row, row + 1].map(|line| line as f64 / courses.len() as f64);
            stones.extend((0..count).map(|index| Stone {
                min: dvec2(joint(index), top),
                max: dvec2(joint(index + 1), bottom),
                id: seed * 1000 + row * 10 + index,
            }));
        }
        Self { stones }
    }

    /// The stone under a point, and the same point moved by whole tiles to lie within it.
    pub fn find(&self, point: DVec2) -> (&Stone, DVec2) {
        let point = point - point.floor();
        let holds = |(stone, point): &(&Stone, DVec2)| stone.depth(*point) >= -1e-12;
        let places =
            self.stones.iter().flat_map(|stone| [(stone, point), (stone, point + DVec2::X)]);
        places.into_iter().find(holds).expect("the stones fill the tile")
    }
}
