//! The C interface of libGL and libEGL, over [`inkstage::legacy`]. It holds no GL semantics of its own.
//!
//! `inkstage run` puts this library on a program's `LD_LIBRARY_PATH`, under each name of the system's GL
//! libraries. A GL 1.x context is then a `Legacy` that draws through a context of the real driver. Every other
//! context is the driver's own, and its calls are passed on.
//!
//! | Module | Job |
//! |---|---|
//! | `exports` | The generated C functions |
//! | `calls` | One line for each GL call, from its C arguments to `Legacy`'s |
//! | `window` | GLX and EGL |
//! | `current`, `contexts` | The thread's context, and the life of all of them |
//! | `call`, `group` | Reaching the driver's context, which the contexts that share objects also share |
//! | `driver` | Finding the real libraries |

#![cfg(target_os = "linux")]
#![allow(non_snake_case, reason = "the functions have GL's names")]

mod call;
mod calls;
mod contexts;
mod current;
mod driver;
mod exports;
mod group;
mod pointers;
mod report;
mod settings;
mod window;
