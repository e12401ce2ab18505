//! The emulation library on real drivers.

#![cfg(feature = "context")]

mod calls;
mod cards;
mod conform;
mod drivers;
mod planner;
mod planner_random;
mod rig;
mod threshold;
