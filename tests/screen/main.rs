//! Screens, read on the CPU as a card would read them.
#![cfg(feature = "ink")]

mod calibrated;
mod given;
