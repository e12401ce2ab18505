//! The chapel's main dimensions, in metres. The altar is to the east, at -z; south is +x.

use glam::{DVec2, dvec2};

/// From pier to pier along the nave.
pub const BAY: f64 = 4.2;
pub const BAYS: usize = 4;
/// The z of the west wall. The aisles end as far to the east.
pub const WEST: f64 = BAY * BAYS as f64 / 2.0;

/// The thickness of the arcades and of the sacristy's wall.
pub const WALL: f64 = 0.7;
/// From the axis to the nave's wall, the middle of the piers and the aisle's outer wall.
pub const NAVE: f64 = 3.2;
pub const PIER: f64 = NAVE + WALL / 2.0;
pub const AISLE: f64 = 7.1;

/// The top of the piers' capitals, where the arcades and the aisles' vaults spring.
pub const IMPOST: f64 = 3.9;
pub const AISLE_RISE: f64 = 3.0;
/// The foot of the triforium.
pub const TRIFORIUM: f64 = 6.9;
/// The foot of the clerestory, where the high vault springs.
pub const CLERESTORY: f64 = 8.7;
pub const NAVE_RISE: f64 = 4.2;

/// The height of the apse's floor, three steps up.
pub const SANCTUARY: f64 = 0.51;
/// The apse is five sides of an octagon as wide as the nave; this is one side's length.
pub const APSE_SIDE: f64 = 2.0 * NAVE * (std::f64::consts::SQRT_2 - 1.0);
/// The octagon's centre, as (x, z).
pub const APSE_CENTRE: DVec2 = dvec2(0.0, -WEST - APSE_SIDE / 2.0);

/// The bay of the north aisle that opens into the sacristy, which is one bay square.
pub const SACRISTY_BAY: usize = 1;
pub const SACRISTY_CENTRE: DVec2 = dvec2(-AISLE - WALL - BAY / 2.0, bay_middle(SACRISTY_BAY));

/// The z of a pair of piers, counted from the east.
pub const fn bay_line(index: usize) -> f64 {
    BAY * index as f64 - WEST
}

/// The z of a bay's middle, counted from the east.
pub const fn bay_middle(index: usize) -> f64 {
    bay_line(index) + BAY / 2.0
}

/// The apse's corners as (x, z), from north to south.
pub fn apse_corners() -> [DVec2; 6] {
    let (far, near) = (NAVE, APSE_SIDE / 2.0);
    [(-far, near), (-far, -near), (-near, -far), (near, -far), (far, -near), (far, near)]
        .map(|corner| APSE_CENTRE + DVec2::from(corner))
}
