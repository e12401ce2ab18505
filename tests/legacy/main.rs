//! The GL 1.x front on real drivers.

#![cfg(feature = "context")]

mod batches;
mod client_arrays;
mod degenerate;
#[path = "../gl/drivers.rs"]
#[expect(dead_code, reason = "the old drivers are for the other tests")]
mod drivers;
mod evaluators;
mod fragments;
#[path = "../gl/heap.rs"]
mod heap;
mod listings;
mod lists;
mod pixel_drawing;
mod pixel_formats;
mod pixel_rig;
mod queries;
mod random;
mod rasterization;
mod reports;
#[path = "../gl/rig.rs"]
#[expect(dead_code, reason = "the shapes are for the other tests")]
mod rig;
mod texture_images;
mod texture_rig;
mod texture_sampling;
mod texture_state;
mod traps;
mod twin;
