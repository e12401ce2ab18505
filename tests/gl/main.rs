//! The emulation library on real drivers.

#![cfg(feature = "context")]

mod rig;
mod threshold;
