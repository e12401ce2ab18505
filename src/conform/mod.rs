//! Checks a driver, or this crate, with seeded random pipelines.
//!
//! Each [`Case`] is drawn by the driver's fixed function and by generated GLSL, and both pictures
//! are held to the CPU reference. The tolerance is worked out for every pixel, by carrying the
//! rounding of 8-bit hardware through the stages and their scales. A seed gives the same case
//! within one version of this crate.
//!
//! ```
//! use inkstage::conform::Report;
//! # #[cfg(not(feature = "context"))] fn main() {}
//! # #[cfg(feature = "context")] fn main() -> Result<(), Box<dyn std::error::Error>> {
//! # let (width, height) = inkstage::conform::Case::SIZE;
//! # let mut device = inkstage::context::Context::offscreen(None, width, height)?.device()?;
//!
//! let mut report = Report::default();
//! for seed in inkstage::conform::seeds(1).take(3) {
//!     if let Some(mismatch) = report.check(&mut device, seed)? {
//!         println!("{}", mismatch.shrunk(&mut device));
//!     }
//! }
//! assert_eq!((report.cases, report.mismatches), (3, 0));
//! # Ok(()) }
//! ```

mod case;
mod departures;
mod dice;
mod expected;
mod generate;
mod listing;
mod report;
mod sampler;
mod shrink;
mod tolerance;

pub use case::{Case, Picture};
pub use expected::{Samples, WrongPixel};
pub use report::{Mismatch, Report};

/// The seeds of a run's cases. The first is `seed` itself, so that any case can be run alone, and
/// runs whose seeds are below 2³² share no case.
pub fn seeds(seed: u64) -> impl Iterator<Item = u64> {
    (0..=u64::from(u32::MAX)).map(move |index| seed.wrapping_add(index << 32))
}
