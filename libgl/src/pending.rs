//! Stand-ins for methods that `Legacy` does not have yet.
#![allow(dead_code)]

use inkstage::backend::Frame;
use inkstage::legacy::{Legacy, Param, gl};

pub trait Pending {
    fn refuse(&mut self, _: &'static str, _: u32, _: &'static str) {}
    fn is_due(&self) -> bool {
        false
    }
    fn get_string(&mut self, name: u32) -> Option<String> {
        Some(
            match name {
                gl::VERSION => "1.5",
                gl::EXTENSIONS => "GL_ARB_multitexture",
                _ => "inkstage",
            }
            .into(),
        )
    }
}
impl Pending for Legacy {}

pub trait PendingFrame {
    fn flush(&mut self);
}
impl PendingFrame for Frame<'_> {
    fn flush(&mut self) {
        self.finish()
    }
}

pub trait PendingParam {
    fn count(name: u32) -> usize {
        match name {
            gl::AMBIENT
            | gl::DIFFUSE
            | gl::SPECULAR
            | gl::POSITION
            | gl::EMISSION
            | gl::AMBIENT_AND_DIFFUSE
            | gl::FOG_COLOR
            | gl::LIGHT_MODEL_AMBIENT
            | gl::TEXTURE_ENV_COLOR
            | gl::TEXTURE_BORDER_COLOR
            | gl::OBJECT_PLANE
            | gl::EYE_PLANE => 4,
            gl::SPOT_DIRECTION | gl::COLOR_INDEXES => 3,
            _ => 1,
        }
    }
    fn integers(_: u32, values: &[i32]) -> Param {
        Vec::from_iter(values.iter().map(|&it| it as f32))[..].into()
    }
}
impl PendingParam for Param {}

pub trait Scalar: Copy {
    fn normalized(self) -> f32;
    fn widened(self) -> f32;
}
macro_rules! scalars {
    ($($type:ty: $most:expr),*) => { $(impl Scalar for $type {
        fn normalized(self) -> f32 { self as f32 / $most as f32 }
        fn widened(self) -> f32 { self as f32 }
    })* };
}
scalars!(i8: 127, u8: 255, i16: 32767, u16: 65535, i32: i32::MAX, u32: u32::MAX, f32: 1, f64: 1);
