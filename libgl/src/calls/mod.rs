//! One binding for each GL call: its C arguments, and what `Legacy` is told.
//!
//! The build script finds each line that starts with a GL function's name, takes the arguments' types from the
//! registry, and exports the function under all of its names.

use inkstage::legacy::{Legacy, gl};

/// Each body runs as `unsafe`, with pointers that are as the GL specification asks of the caller.
macro_rules! calls {
    ($gl:ident: $($name:ident($($argument:pat_param),*) => $body:expr;)*) => {
        $(
            #[allow(non_upper_case_globals, unused_unsafe)]
            // SAFETY: the program vouches for its pointers.
            pub const $name: super::signature::$name = |$gl, $($argument),*| unsafe { $body };
        )*
    };
}

pub mod array;
pub mod pixel;
pub mod pixel_buffer;
pub mod query;
pub mod special;
pub mod state;
pub mod texture;
pub mod vertex;

/// Whether a count is legal. If not, the call is refused, which no slice could tell `Legacy` to do.
fn is_count(legacy: &mut Legacy, call: &'static str, count: i32) -> bool {
    if count < 0 {
        legacy.refuse(call, gl::INVALID_VALUE, "a count is 0 or more");
    }
    count >= 0
}

mod signature {
    #![allow(non_camel_case_types)]

    use std::ffi::c_void;

    use crate::call::Call;

    include!(concat!(env!("OUT_DIR"), "/signatures.rs"));
}
