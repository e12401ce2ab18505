//! The emulation library on real drivers.

#![cfg(feature = "context")]

mod calls;
mod cards;
mod conform;
mod drivers;
mod rig;
mod threshold;
