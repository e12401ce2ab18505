//! What is seen where a level is open to the sky.

use super::{Mesh, Part};

/// A backdrop, and the openings through which it is seen.
///
/// The styles of ink on paper leave it as paper.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Sky {
    /// Unlit surfaces around the origin, such as the six sides of a box, that face inward. They are
    /// drawn centred on the eye and behind everything, so their size does not matter.
    pub backdrop: Vec<Part>,
    /// Faces that show the backdrop from their fronts, and hide whatever lies behind them.
    pub openings: Mesh,
}

impl Sky {
    /// `backdrop`, seen through `openings` and wherever nothing else is drawn.
    pub fn new(backdrop: Vec<Part>, openings: Mesh) -> Self {
        Self { backdrop, openings }
    }
}
