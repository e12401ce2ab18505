//! One binding for each GL call: its C arguments, and what `Legacy` is told.
//!
//! The build script finds each line that starts with a GL function's name, takes the arguments' types from the
//! registry, and exports the function under all of its names.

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

pub mod pixel;
pub mod state;
pub mod texture;
pub mod vertex;

mod signature {
    #![allow(non_camel_case_types)]

    use std::ffi::c_void;

    use crate::call::Call;

    include!(concat!(env!("OUT_DIR"), "/signatures.rs"));
}
