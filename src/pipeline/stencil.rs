//! The stencil test: section 4.1.5.

use super::Compare;

/// What becomes of a pixel's stencil value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum StencilOp {
    /// It stays.
    Keep,
    /// It becomes 0.
    Zero,
    /// It becomes the reference.
    Replace,
    /// It grows by 1, up to the largest.
    Increment,
    /// It shrinks by 1, down to 0.
    Decrement,
    /// Its bits are inverted.
    Invert,
    /// It grows by 1, and the largest becomes 0.
    IncrementWrap,
    /// It shrinks by 1, and 0 becomes the largest.
    DecrementWrap,
}

impl StencilOp {
    pub(crate) const ALL: [StencilOp; 8] = [
        Self::Keep,
        Self::Zero,
        Self::Replace,
        Self::Increment,
        Self::Decrement,
        Self::Invert,
        Self::IncrementWrap,
        Self::DecrementWrap,
    ];
}

/// Keeps fragments by the stencil buffer, and changes it. Without such a buffer, all are kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[doc(alias("glStencilFunc", "glStencilOp", "glStencilMask"))]
pub struct Stencil {
    /// How the reference must stand to the stored value.
    pub compare: Compare,
    /// Clamped to what the buffer can hold.
    pub reference: u32,
    /// The bits of both that are compared.
    pub read_mask: u32,
    /// The bits that may change.
    pub write_mask: u32,
    /// What a fragment does that fails this test.
    pub fail: StencilOp,
    /// What one does that passes it and fails the depth test.
    pub depth_fail: StencilOp,
    /// What one does that passes both.
    pub pass: StencilOp,
}

impl Stencil {
    /// A test of all bits, which changes none.
    pub const fn new(compare: Compare, reference: u32) -> Self {
        let (keep, all) = (StencilOp::Keep, u32::MAX);
        Self {
            compare,
            reference,
            read_mask: all,
            write_mask: all,
            fail: keep,
            depth_fail: keep,
            pass: keep,
        }
    }

    /// The same test with these operations, as `glStencilOp` takes them.
    #[must_use]
    pub const fn ops(self, fail: StencilOp, depth_fail: StencilOp, pass: StencilOp) -> Self {
        Self { fail, depth_fail, pass, ..self }
    }

    /// Whether a fragment passes over the value `stored` of an 8-bit buffer, and what it leaves there.
    pub fn eval(&self, stored: u8, passes_depth: bool) -> (bool, u8) {
        let reference = self.reference.min(255) as u8;
        let read = |value: u8| f32::from(value & self.read_mask as u8);
        let passes = self.compare.holds(read(reference), read(stored));
        let op = if !passes {
            self.fail
        } else if passes_depth {
            self.pass
        } else {
            self.depth_fail
        };
        let new = match op {
            StencilOp::Keep => stored,
            StencilOp::Zero => 0,
            StencilOp::Replace => reference,
            StencilOp::Increment => stored.saturating_add(1),
            StencilOp::Decrement => stored.saturating_sub(1),
            StencilOp::Invert => !stored,
            StencilOp::IncrementWrap => stored.wrapping_add(1),
            StencilOp::DecrementWrap => stored.wrapping_sub(1),
        };
        (passes, new & self.write_mask as u8 | stored & !self.write_mask as u8)
    }
}
