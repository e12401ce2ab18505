//! The emulation library on real drivers.

#![cfg(feature = "context")]

mod calls;
mod cards;
mod conform;
mod drivers;
mod legacy_batches;
mod legacy_listings;
mod legacy_random;
mod legacy_traps;
mod legacy_twin;
mod planner;
mod planner_random;
mod rig;
mod threshold;
