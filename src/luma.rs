//! The one definition of a colour's grey, for scenes and screens alike.

use glam::Vec3;

/// The weights of red, green and blue in Rec. 601. They are applied to stored values.
pub(crate) const WEIGHTS: Vec3 = Vec3::new(0.299, 0.587, 0.114);
