//! Halftone screens: grey textures of thresholds.
