//! State that stays the host's until a draw has its own.
//!
//! Most frames touch none of it, so the host's value is read only when it is first replaced.

use glow::HasContext;

use super::Api;
use super::gl::{Gl, Named, changed, fixed};
use crate::pipeline::{Raster, Stencil};

/// One value: the host's and the driver's present one, once they are known.
#[derive(Clone, Copy)]
pub(super) struct Override<T>(Option<(T, T)>);

impl<T> Default for Override<T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<T: Copy + PartialEq> Override<T> {
    /// Gives the driver `wanted`, or else the host's value again.
    #[inline]
    pub(super) fn set(
        &mut self,
        wanted: Option<T>,
        read: impl FnOnce() -> T,
        write: impl FnOnce(T),
    ) {
        if wanted.is_some() && self.0.is_none() {
            let host = read();
            self.0 = Some((host, host));
        }
        if let Some((host, now)) = &mut self.0
            && changed(now, wanted.unwrap_or(*host))
        {
            write(*now);
        }
    }
}

impl Override<bool> {
    pub(super) fn switch(&mut self, gl: &Gl, name: u32, wanted: Option<bool>) {
        // SAFETY: values alone.
        self.set(wanted, || unsafe { gl.glow.is_enabled(name) }, |on| gl.switch(name, on));
    }
}

/// The queries of the function, reference and mask, and of the three operations: for the front, then for the back.
const STENCIL: [[u32; 6]; 2] = {
    use glow::*;
    [
        [
            STENCIL_FUNC,
            STENCIL_REF,
            STENCIL_VALUE_MASK,
            STENCIL_FAIL,
            STENCIL_PASS_DEPTH_FAIL,
            STENCIL_PASS_DEPTH_PASS,
        ],
        [
            STENCIL_BACK_FUNC,
            STENCIL_BACK_REF,
            STENCIL_BACK_VALUE_MASK,
            STENCIL_BACK_FAIL,
            STENCIL_BACK_PASS_DEPTH_FAIL,
            STENCIL_BACK_PASS_DEPTH_PASS,
        ],
    ]
};

/// Before GL 2.0 the back has no stencil state of its own.
fn by_side<T: Copy>(gl: &Gl, [front, back]: [T; 2]) -> [T; 2] {
    [front, if gl.caps.since((2, 0), Some((2, 0))) { back } else { front }]
}

/// Those parts of a [`Raster`].
#[derive(Clone, Default)]
pub(super) struct Overrides {
    /// Whether draws leave the stencil buffer as it is, whatever their test says.
    pub(super) locks_stencil: bool,
    stencil_test: Override<bool>,
    stencil: Override<[[u32; 6]; 2]>,
    stencil_mask: Override<[u32; 2]>,
    logic_test: Override<bool>,
    logic_op: Override<u32>,
    blend_color: Override<[f32; 4]>,
    depth_range: Override<[f32; 2]>,
    point_size: Override<f32>,
    line_width: Override<f32>,
    /// Of points, lines and polygons.
    smooth: [Override<bool>; 3],
}

impl Overrides {
    /// With the default `raster`, all is the host's again.
    pub(super) fn set(&mut self, gl: &Gl, raster: &Raster) {
        self.set_stencil(gl, raster.stencil);
        let constant = raster
            .blend
            .filter(|it| it.reads_constant())
            .map(|_| raster.blend_color.saturate().to_array());
        // SAFETY: values alone.
        unsafe {
            self.blend_color.set(
                constant,
                || gl.floats(glow::BLEND_COLOR),
                |[r, g, b, a]| gl.glow.blend_color(r, g, b, a),
            );
            self.line_width.set(
                raster.line_width,
                || gl.floats::<1>(glow::LINE_WIDTH)[0],
                |it| gl.glow.line_width(it),
            );
            self.depth_range.set(
                raster.depth_range,
                || gl.floats(glow::DEPTH_RANGE),
                |[near, far]| match gl.caps.api() {
                    Api::Es => gl.glow.depth_range_f32(near, far),
                    _ => gl.glow.depth_range_f64(near.into(), far.into()),
                },
            );
        }
        if let Some(calls) = &gl.desktop_raster {
            self.logic_test.switch(gl, glow::COLOR_LOGIC_OP, raster.logic_op.map(|_| true));
            self.logic_op.set(
                raster.logic_op.map(|it| it.gl()),
                || gl.value(glow::LOGIC_OP_MODE),
                |it| calls.logic_op(it),
            );
            self.point_size.set(
                raster.point_size,
                || gl.floats::<1>(glow::POINT_SIZE)[0],
                |it| calls.point_size(it),
            );
        }
        let lacking = match gl.caps.api() {
            Api::Compatibility => 0,
            Api::Core => 1,
            Api::Es => 3,
        };
        let names = [fixed::POINT_SMOOTH, glow::LINE_SMOOTH, glow::POLYGON_SMOOTH];
        self.smooth
            .iter_mut()
            .zip(names)
            .skip(lacking)
            .for_each(|(it, name)| it.switch(gl, name, raster.smooth));
    }

    pub(super) fn set_stencil(&mut self, gl: &Gl, stencil: Option<Stencil>) {
        self.stencil_test.switch(gl, glow::STENCIL_TEST, stencil.map(|_| true));
        self.set_stencil_mask(
            gl,
            self.locks_stencil.then_some(0).or(stencil.map(|it| it.write_mask)),
        );
        let wanted = stencil.map(|it| {
            [[
                it.compare.gl(),
                it.reference.min(i32::MAX as u32),
                it.read_mask,
                it.fail.gl(),
                it.depth_fail.gl(),
                it.pass.gl(),
            ]; 2]
        });
        let read = || by_side(gl, STENCIL).map(|names| names.map(|name| gl.value(name)));
        // SAFETY: values alone.
        self.stencil.set(
            wanted,
            read,
            |[front @ [compare, reference, mask, fail, depth_fail, pass], back]| unsafe {
                gl.glow.stencil_func(compare, reference as i32, mask);
                gl.glow.stencil_op(fail, depth_fail, pass);
                if back != front {
                    gl.glow.stencil_func_separate(glow::BACK, back[0], back[1] as i32, back[2]);
                    gl.glow.stencil_op_separate(glow::BACK, back[3], back[4], back[5]);
                }
            },
        );
    }

    pub(super) fn set_stencil_mask(&mut self, gl: &Gl, mask: Option<u32>) {
        let read = || {
            by_side(gl, [glow::STENCIL_WRITEMASK, glow::STENCIL_BACK_WRITEMASK])
                .map(|name| gl.value(name))
        };
        // SAFETY: values alone.
        self.stencil_mask.set(mask.map(|mask| [mask; 2]), read, |[front, back]| unsafe {
            gl.glow.stencil_mask(front);
            if back != front {
                gl.glow.stencil_mask_separate(glow::BACK, back);
            }
        });
    }
}
