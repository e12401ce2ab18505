//! What stands in the chapel, and where.

mod altar;
mod candle;
mod joinery;
mod stonework;

use glam::DVec3;

use crate::geometry::{Frame, Mesh};
use crate::material::Material;
use crate::plan::{BAY, CLERESTORY, NAVE_RISE, SACRISTY_CENTRE, SANCTUARY, bay_middle};

/// The light of a group of candles.
pub struct Lamp {
    pub name: &'static str,
    pub position: DVec3,
    pub intensity: f64,
    /// The distance at which it has half its strength.
    pub radius: f64,
}

/// Furnishes the chapel, and returns the lights of its candles.
pub fn build(mesh: &mut Mesh) -> Vec<Lamp> {
    let at = |x, y, z| Frame::WORLD.at(x, y, z);
    for row in 0..6 {
        for x in [-1.75, 1.75] {
            joinery::pew(mesh, at(x, 0.0, -3.1 + 1.05 * f64::from(row)), 1.9);
        }
    }
    joinery::lectern(mesh, at(-1.75, SANCTUARY, -7.75).turned(200.0));
    stonework::font(mesh, at(-5.4, 0.0, 6.2));
    stonework::tomb(mesh, at(6.3, 0.0, bay_middle(1)).turned(-90.0));
    let sacristy = at(SACRISTY_CENTRE.x, 0.0, SACRISTY_CENTRE.y);
    let table = joinery::table(mesh, sacristy.at(-0.9, 0.0, -0.35).turned(90.0));
    joinery::book(mesh, table.at(-0.15, 0.0, 0.05).turned(-12.0));
    joinery::chest(mesh, sacristy.at(0.0, 0.0, 1.65).turned(180.0));
    let over_chest = sacristy.at(0.0, 1.5, BAY / 2.0 - 0.02);
    mesh.board(Material::Oak, over_chest, &altar::cross(1.4, 0.42), 0.06);

    let mut lamps = Vec::new();
    let mut lamp = |name, position, intensity, radius| {
        lamps.push(Lamp { name, position, intensity, radius });
    };
    lamp("The altar", altar::altar(mesh, at(0.0, SANCTUARY, -11.0)), 1.5, 2.0);
    let crown = CLERESTORY + NAVE_RISE - 0.3;
    lamp("The chandelier", candle::chandelier(mesh, at(0.0, 6.7, bay_middle(1)), crown), 1.7, 3.2);
    for (name, place, intensity, radius) in [
        ("The sanctuary, north", at(-2.1, SANCTUARY, -9.3), 0.95, 1.9),
        ("The sanctuary, south", at(2.1, SANCTUARY, -9.3), 0.95, 1.9),
        ("The north aisle, by the sacristy", at(-6.3, 0.0, -5.2), 1.5, 1.9),
        ("The north aisle, by the font", at(-6.3, 0.0, 3.3), 1.3, 1.8),
        ("The south aisle", at(5.6, 0.0, -5.6), 1.4, 1.8),
        ("Behind the pews", at(-2.7, 0.0, 3.05).turned(-16.0), 1.5, 1.9),
        ("The west door", at(2.2, 0.0, 7.65), 1.2, 1.9),
    ] {
        lamp(name, candle::stand(mesh, place), intensity, radius);
    }
    let flame = candle::candlestick(mesh, table.at(0.5, 0.0, -0.05), 0.26);
    lamp("The sacristy", flame + DVec3::Y * 0.2, 1.8, 1.6);
    lamps
}
