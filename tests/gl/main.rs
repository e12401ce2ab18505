//! The emulation library on real drivers.

#![cfg(feature = "context")]

mod calls;
#[cfg(feature = "ink")]
mod cameras;
mod cards;
#[cfg(feature = "ink")]
mod chapel;
mod conform;
#[cfg(feature = "ink")]
mod drawings;
mod drivers;
mod faults;
mod glsl;
mod guest;
mod heap;
#[cfg(feature = "ink")]
mod lightmaps;
mod limits;
#[cfg(feature = "ink")]
mod lines;
#[cfg(feature = "ink")]
mod modern;
mod offscreen;
mod pixel;
mod planner;
mod planner_random;
#[cfg(feature = "ink")]
mod plate;
#[cfg(feature = "cli")]
mod program;
#[cfg(feature = "ink")]
mod references;
mod rig;
#[cfg(feature = "ink")]
mod see_through;
mod shallow;
#[cfg(feature = "ink")]
mod shapes;
#[cfg(feature = "ink")]
mod sides;
#[cfg(feature = "ink")]
mod stage;
#[cfg(feature = "ink")]
mod strokes;
mod threshold;
#[cfg(feature = "ink")]
mod tone;
mod traps;
#[cfg(all(feature = "ink", target_os = "linux"))]
mod validator;
