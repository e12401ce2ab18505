//! Trigonometry in degrees, from the `libm` crate.
//!
//! Each platform's own sine differs in its last digit, which would be enough to renumber the
//! vertices of the model. All other arithmetic here is exact by IEEE 754.

use glam::{DVec2, dvec2};

/// The unit vector at an angle anticlockwise from +x.
pub fn direction(degrees: f64) -> DVec2 {
    let (sin, cos) = libm::sincos(degrees.to_radians());
    dvec2(cos, sin)
}

/// The angle of a vector anticlockwise from +x, within ±180.
pub fn angle(vector: DVec2) -> f64 {
    libm::atan2(vector.y, vector.x).to_degrees()
}

/// The sine of an angle.
pub fn sin(degrees: f64) -> f64 {
    direction(degrees).y
}
