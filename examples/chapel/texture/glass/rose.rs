//! The rose window's glass. The tracery is set out from the same figures.

use glam::dvec2;
use image::DynamicImage;

use super::{BLUE, GOLD, GREEN, Pane, RUBY, SKY, WHITE, flower, glaze, sector};
use crate::trig::direction;

pub const PETALS: usize = 12;
/// The radius of the central circle, as a share of the rose's.
pub const EYE: f64 = 0.26;
/// The radius of the roundels at the rim, and their distance from the centre.
pub const ROUNDEL: f64 = 0.095;
pub const ROUNDEL_REACH: f64 = 0.9;

pub fn rose() -> DynamicImage {
    glaze(512, 512, 3, |point| {
        let point = point * 2.0 - 1.0;
        let (petal, local) = sector(point, PETALS);
        let half = dvec2(local.x, local.y.abs());
        let roundel = half - direction(180.0 / PETALS as f64) * ROUNDEL_REACH;
        let medallion = local - dvec2(0.7, 0.0);
        let (ground, jewel) = if petal % 2 == 0 { (BLUE, RUBY) } else { (RUBY, BLUE) };
        let ray = 1.0 - (local.x - 0.47).abs() / 0.19;
        if point.length() < EYE {
            flower(point / EYE, 12, WHITE, SKY)
        } else if roundel.length() < ROUNDEL {
            Pane(if roundel.length() < 0.04 { RUBY } else { GOLD }, [0, 0, 0])
        } else if medallion.length() < 0.1 {
            flower(medallion / 0.1, 4, WHITE, jewel)
        } else if medallion.length() < 0.135 {
            Pane(GOLD, [1, petal, 0])
        } else if half.y < 0.06 * ray {
            Pane(WHITE, [2, petal, 0])
        } else if local.x > 0.93 - half.y * half.y * 10.0 {
            Pane(GREEN, [3, 0, 0])
        } else {
            Pane(
                ground.lerp(SKY, if ground == BLUE { 0.3 } else { 0.0 }),
                [4, petal, (local.x * 9.0) as i64],
            )
        }
    })
}
