//! The outlines of a cut-out: where its alpha crosses the cutoff, by marching squares.

use glam::{IVec2, Vec2};

use super::plane::Grid;

/// The corners of a cell in order round it. Side n runs from corner n to the next.
const CORNERS: [IVec2; 4] = [IVec2::ZERO, IVec2::X, IVec2::ONE, IVec2::Y];
/// The step to the cell beyond each side.
const BEYOND: [IVec2; 4] = [IVec2::NEG_Y, IVec2::X, IVec2::Y, IVec2::NEG_X];

/// The contours of `height` at 0. On a grid that repeats they run on past its edges.
pub(super) fn contours(grid: Grid, height: impl Fn(IVec2) -> f32) -> Vec<Vec<Vec2>> {
    let ends =
        |cell: IVec2, side: usize| [side, (side + 1) % 4].map(|corner| cell + CORNERS[corner]);
    // A contour enters a cell by a side that rises through 0, and leaves by one that falls.
    let rises =
        |cell: IVec2, side: usize| ends(cell, side).map(|at| height(at) >= 0.0) == [false, true];
    let falls =
        |cell: IVec2, side: usize| ends(cell, side).map(|at| height(at) >= 0.0) == [true, false];
    let is_cell = |cell: IVec2| {
        grid.repeats || (cell.min_element() >= 0 && (cell + 1).cmplt(grid.size).all())
    };
    let crossing = |cell: IVec2, side: usize| {
        let [from, to] = ends(cell, side);
        from.as_vec2().lerp(to.as_vec2(), height(from) / (height(from) - height(to)))
    };
    let mut entered = vec![0_u8; grid.len()];
    let mut contours = Vec::new();
    // Those that start at the image's edge come first, so that none is begun in its middle.
    for from_edge in [true, false] {
        for (mut cell, mut side) in grid
            .texels()
            .filter(|&cell| is_cell(cell))
            .flat_map(|cell| (0..4).map(move |side| (cell, side)))
        {
            if (from_edge && is_cell(cell + BEYOND[side]))
                || entered[grid.index(cell)] >> side & 1 == 1
                || !rises(cell, side)
            {
                continue;
            }
            let mut points = vec![crossing(cell, side)];
            while is_cell(cell) && entered[grid.index(cell)] >> side & 1 == 0 {
                entered[grid.index(cell)] |= 1 << side;
                let Some(exit) =
                    (1..4).map(|turn| (side + turn) % 4).find(|&exit| falls(cell, exit))
                else {
                    break;
                };
                points.push(crossing(cell, exit));
                (cell, side) = (cell + BEYOND[exit], (exit + 2) % 4);
            }
            contours.push(points);
        }
    }
    contours
}
