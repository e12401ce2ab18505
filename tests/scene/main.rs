//! Reading files into scenes.

#![cfg(feature = "ink")]

mod obj_cases;
