//! The glass of one light: two square panels, which repeat upward.

use glam::{DVec2, DVec3, dvec2};
use image::DynamicImage;

use super::{BLUE, GOLD, GREEN, PALE, Pane, RUBY, SKY, WHITE, flower, glaze, quarry, sector};

/// The strip up each side, in blocks of two colours.
fn border(point: DVec2, colors: [DVec3; 2]) -> Option<Pane> {
    let block = (point.y * 4.0 + 0.5) as i64 % 8;
    ((point.x - 0.5).abs() > 0.385).then(|| Pane(colors[block as usize % 2], [0, block, 0]))
}

/// The panel that holds a point, and the point from that panel's middle.
fn panel(point: DVec2) -> (bool, DVec2) {
    (point.y < 1.0, dvec2(point.x, point.y.fract()) - 0.5)
}

/// A roundel and a quatrefoil on a blue lattice.
pub fn medallions() -> DynamicImage {
    glaze(256, 512, 5, |point| {
        let (upper, local) = panel(point);
        let (lobe, turned) = sector(local, 4);
        // How far outside the medallion's frame the point is.
        let outside =
            if upper { local.length() - 0.41 } else { turned.distance(dvec2(0.2, 0.0)) - 0.225 };
        let link = dvec2(local.x, 0.5 - local.y.abs());
        if outside < -0.075 {
            if upper {
                flower(local / 0.335, 8, WHITE, RUBY)
            } else {
                flower(local / 0.35, 4, GOLD, GREEN)
            }
        } else if outside < 0.0 {
            Pane(if upper { GOLD } else { WHITE }, [1, lobe, 0])
        } else if let Some(pane) = border(point, [RUBY, GOLD]) {
            pane
        } else if link.abs().element_sum() < 0.11 {
            Pane(WHITE, [2, 0, 0])
        } else {
            let [a, b] = quarry(link * 4.0);
            Pane(if (a + b) % 2 == 0 { BLUE } else { SKY.lerp(BLUE, 0.5) }, [3, a, b])
        }
    })
}

/// Pale quarries with a jewel and a small roundel, which let more light in.
pub fn grisaille() -> DynamicImage {
    glaze(256, 512, 4, |point| {
        let (upper, local) = panel(point);
        let lozenge = local.x.abs() * 3.0 + local.y.abs() * 2.0;
        if let Some(pane) = border(point, [BLUE, GOLD]) {
            pane
        } else if upper && local.length() < 0.25 {
            flower(local / 0.25, 6, GOLD, BLUE)
        } else if upper && local.length() < 0.31 {
            Pane(RUBY, [1, 0, 0])
        } else if !upper && lozenge < 0.5 {
            Pane(RUBY, [2, 0, 0])
        } else {
            let [a, b] = quarry(dvec2(local.x * 3.0, local.y.abs() * 2.0) + dvec2(0.5, 0.0));
            Pane(if (a + b) % 2 == 0 { WHITE } else { PALE }, [3, a, b])
        }
    })
}
